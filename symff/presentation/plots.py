"""Figures fit for a paper. They are built without pyplot, so no backend is chosen or changed."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from symff.errors import InputError
from symff.evaluation.pair_double import Reals
from symff.runtime.files import write_atomically

FORMATS = ("pdf", "png", "svg", "eps")
LABELLED = 9  # channels in a legend
Curves = Sequence[tuple[str, Reals]]


class Plot(Figure):
    """A figure that shows itself in a notebook."""

    def _repr_png_(self) -> bytes:
        output = io.BytesIO()
        self.savefig(output, format="png", dpi=110)
        return output.getvalue()


def check_plot_path(path: Path) -> str:
    suffix = path.suffix.lower().lstrip(".")
    if suffix not in FORMATS:
        raise InputError(
            f"the name of a plot must end in .{', .'.join(FORMATS)}; not {path.name!r}"
        )
    return suffix


def save_plot(figure: Figure, path: Path) -> None:
    suffix, output = check_plot_path(path), io.BytesIO()
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(suffix)
    figure.savefig(output, format=suffix, dpi=200, metadata=undated)
    write_atomically(path, output.getvalue())


def _plain(text: str) -> str:
    """A user's text, which Matplotlib must neither typeset nor hide."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def _axes(title: str, xlabel: str, ylabel: str, width: float = 5.6) -> tuple[Plot, Any]:
    figure = Plot(figsize=(width, 3.9), layout="constrained")
    FigureCanvasAgg(figure)
    axes = figure.add_subplot()
    axes.set_title(_plain(title), fontsize=10)
    axes.set(xlabel=xlabel, ylabel=ylabel)
    axes.tick_params(which="both", direction="in", top=True, right=True)
    return figure, axes


def convergence(
    title: str, states: list[str], terms: Reals, errors: Reals, exact: float | None
) -> Plot:
    figure, axes = _axes(
        title, "channel, by threshold", "size", max(5.6, min(0.2 * len(states), 12))
    )
    places = np.arange(len(states))
    sizes = np.where(terms != 0, np.abs(terms), np.nan)
    axes.errorbar(places, sizes, errors, fmt="o", ms=3.5, color="#0072B2", label="|term|")
    if exact is not None:
        remainder = np.abs(exact - np.cumsum(terms))
        axes.step(places, remainder, where="post", color="#D55E00", label="|exact − running sum|")
    axes.set_yscale("log")
    every = -(-len(states) // 60)
    axes.set_xticks(places[::every], map(_plain, states[::every]), rotation=90, fontsize=7)
    axes.legend(frameon=False)
    return figure


def partial_sums(title: str, distances: Reals, curves: Curves, xlabel: str) -> Plot:
    figure, axes = _axes(title, xlabel, "connected correlator")
    order = np.argsort(distances)
    sums = np.cumsum([values[order] for _, values in curves], axis=0)
    if np.iscomplexobj(sums):
        axes.plot(distances[order], sums[-1].imag, c="#D55E00", lw=1.4, label="imaginary part")
        sums = sums.real
    marker = "o" if len(distances) < 12 else ""
    counts = [count for count in (1, 2, 3, 6, 12) if count < len(curves)]
    for count, colour in zip(
        counts, colormaps["viridis"](np.linspace(0.8, 0.15, len(counts))), strict=True
    ):
        label = f"through the channel ({_plain(curves[count - 1][0])})"
        axes.plot(
            distances[order], sums[count - 1], ls="--", lw=1, marker=marker, c=colour, label=label
        )
    axes.plot(
        distances[order],
        sums[-1],
        c="k",
        lw=1.4,
        marker=marker,
        label=f"all {len(curves)} channels",
    )
    if distances.max() > 30 * distances.min():
        axes.set_xscale("log")
    axes.legend(frameon=False, fontsize=9)
    return figure


def spectrum(
    title: str,
    omega: Reals,
    curves: Curves,
    peaks: Sequence[tuple[str, float, float]],
    broadened: Reals | None,
    xlabel: str,
) -> Plot:
    """`peaks` are (label, energy, weight); a sharp one is a stem as high as its weight."""
    figure, axes = _axes(title, xlabel, r"$S(\omega, q)$", 7.2)
    order = np.argsort(omega)
    omega, total = omega[order], sum((values[order] for _, values in curves), np.zeros(len(omega)))
    strongest = sorted(curves, key=lambda curve: -np.abs(curve[1]).sum())[:LABELLED]
    colours = iter(colormaps["tab10"].colors)  # type: ignore[attr-defined]
    for label, values in curves:
        if any(label == name for name, _ in strongest):
            axes.plot(omega, np.abs(values[order]), lw=1, c=next(colours), label=_plain(label))
        else:
            axes.plot(omega, np.abs(values[order]), lw=0.5, c="0.8", zorder=0)
    shown = np.abs(total if broadened is None else broadened[order])
    axes.plot(omega, shown, c="k", lw=1.4, label="continuum" if broadened is None else "total")
    heights = [shown.max()]
    for label, energy, weight in peaks:
        if omega[0] <= energy <= omega[-1] and weight:
            heights.append(abs(weight) if broadened is None else np.interp(energy, omega, shown))
            if broadened is None:
                axes.plot(
                    [energy] * 2,
                    [1e-300, heights[-1]],
                    c="k",
                    lw=0.8,
                    marker="^",
                    ms=4,
                    markevery=[1],
                )
            axes.annotate(
                _plain(label),
                (energy, heights[-1]),
                (0, 5),
                textcoords="offset points",
                ha="center",
            )
    if max(heights) > 0:
        axes.set_ylim(max(heights) * 3e-6, max(heights) * 4)
        axes.set_yscale("log")
    axes.margins(x=0)
    note = "channels" + ("\n▲ peak weights" if broadened is None and len(heights) > 1 else "")
    figure.legend(
        loc="outside right upper", frameon=False, fontsize=8, title=note, title_fontsize=8
    )
    return figure

"""Figures fit for a paper. They are built without pyplot, so no backend is chosen or changed."""

import io
import re
from collections.abc import Sequence
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from symff.domains.domain import Array, Reals
from symff.errors import InputError
from symff.presentation.scales import is_logarithmic
from symff.presentation.tables import Cell
from symff.runtime.files import write_atomically

FORMATS = ("pdf", "png", "svg", "eps")
# Grey is kept for the curves that have no label of their own.
COLOURS = [
    f"tab:{name}"
    for name in ["blue", "orange", "green", "red", "purple", "brown", "pink", "olive", "cyan"]
]
MOST_TICKS = 45
FEW_POINTS = 12  # fewer are marked one by one
BLUE, RED = "#0072B2", "#D55E00"
Curves = Sequence[tuple[Cell, Array]]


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
    suffix = check_plot_path(path)
    output = io.BytesIO()
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(suffix)
    figure.savefig(output, format=suffix, dpi=200, metadata=undated)
    write_atomically(path, output.getvalue())


def plain(text: str) -> str:
    """A user's text, which Matplotlib must neither typeset nor hide."""
    escaped = text.replace("$", r"\$").replace("𝒯", r"$\mathcal{T}$")  # the text font lacks it
    return " " + escaped if text.startswith("_") else escaped


def title_of(text: str) -> str:
    """Return a title, with the subscripts of S_n and ⟨O⟩_R lowered."""
    return re.sub(r"(\bS|δS|⟩)_([0-9.nR]+)(?=[( ])", r"\1$_{\2}$", plain(text))


def typeset(cell: Cell) -> str:
    """A cell's LaTeX, if Matplotlib knows all of it, and otherwise its text."""
    is_simple = re.fullmatch(r"\$(\w|[{} ]|\\,|\\bar )+\$", cell.latex)
    return cell.latex if is_simple else plain(cell.text)


def new_axes() -> Any:
    figure = Plot(figsize=(6.4, 3.9), layout="constrained")
    FigureCanvasAgg(figure)
    axes = figure.add_subplot()
    axes.tick_params(which="both", direction="in", top=True, right=True)
    return axes


WIDEST_BAND = 0.1  # of a level's error, in lightest masses
BESIDE = {"frameon": False, "fontsize": 8, "loc": "center left", "bbox_to_anchor": (1, 0.5)}


def convergence(
    axes: Any, states: list[Cell], terms: Array, errors: Reals, exact: float | None, omitted: Any
) -> None:
    """The size of each term of a sum rule, and of what is still missing."""
    places = np.arange(len(states))
    sizes = np.where(terms != 0, np.abs(terms), np.nan)
    axes.errorbar(places, sizes, errors, fmt="o", ms=3.5, color=BLUE, label="|term|")
    if exact is not None:
        remainder = np.abs(exact - np.cumsum(terms))
        axes.step(places, remainder, where="post", color=RED, label="|exact − running sum|")
    if omitted:
        size = abs(omitted)
        axes.axhspan(size / 3, size * 3, color="0.5", alpha=0.2, lw=0, label="|omitted|, within ×3")
    axes.set(xlabel="channel, by threshold", ylabel="modulus", yscale="log")
    every = ceil(len(states) / MOST_TICKS)
    axes.set_xticks(places[::every], map(typeset, states[::every]), rotation=90, fontsize=7)
    axes.legend(frameon=False)


def partial_sums(
    axes: Any, points: Reals, curves: Curves, labels: tuple[str, str], omitted: Array | None
) -> None:
    """A sum of functions, with a few of its partial sums, and a band for what it leaves out."""
    order = np.argsort(points)
    points = points[order]
    sums = np.cumsum([values[order] for _, values in curves], axis=0)
    marker = "o" if len(points) < FEW_POINTS else ""
    counts = [count for count in (1, 2, 3, 6, 12) if count < len(curves)]
    colours = colormaps["viridis"](np.linspace(0.8, 0.15, len(counts)))
    for count, colour in zip(counts, colours, strict=True):
        label = f"through {typeset(curves[count - 1][0])}"
        axes.plot(points, sums[count - 1].real, ls="--", lw=1, marker=marker, c=colour, label=label)
    label = f"all {len(curves)} channels" if len(curves) > 1 else typeset(curves[0][0])
    axes.plot(points, sums[-1].real, c="k", lw=1.4, marker=marker, label=label)
    if omitted is not None:
        reach = sums[-1].real + 2 * np.ravel(omitted)[order].real
        axes.fill_between(
            points, sums[-1].real, reach, color="0.5", alpha=0.3, lw=0, label="omitted"
        )
    if np.iscomplexobj(sums):
        axes.plot(points, sums[-1].imag, c=RED, lw=1.4, marker=marker, label="imaginary part")
    axes.set(
        xlabel=labels[0], ylabel=labels[1], xscale="log" if is_logarithmic(points) else "linear"
    )
    axes.legend(**BESIDE)


def levels(axes: Any, lines: Sequence[tuple[str, Reals]]) -> None:
    """Each line has the rows L, energy, correction and error. Its band shows the error.

    The lightest contents have a colour each, and the rest are grey. Where the correction fails, the
    Bethe-Yang energy is dashed.
    """
    lengths = {length for _, rows in lines for length in rows[0]}
    if len(lengths) > 1:  # a level that appears at one length alone would be a stray dot
        lines = [line for line in lines if line[1].shape[1] > 1] or lines
    by_energy = sorted(lines, key=lambda line: line[1][1].min())
    colours = dict(zip(dict.fromkeys(name for name, _ in by_energy), COLOURS, strict=False))
    style = {"ms": 3, "marker": "o" if len(lengths) < FEW_POINTS else ""}
    legend: dict[str, Any] = {}
    for name, (length, energy, correction, error) in by_energy:
        colour, gap = colours.get(name, "0.7"), energy + correction
        gap = np.where(error < WIDEST_BAND, gap, np.nan)
        [line] = axes.plot(length, gap, c=colour, lw=1.2, zorder=1 + (name in colours), **style)
        label = name if name in colours else "heavier"
        if legend.setdefault(label, line) is line:
            line.set_label(label)
        if error.max() > WIDEST_BAND / 100:
            axes.fill_between(length, gap - error, gap + error, color=colour, alpha=0.2, lw=0)
        if np.isnan(gap).any():
            axes.plot(length, energy, ls=(0, (3, 2)), c=colour, lw=0.7, mfc="none", **style)
    if any((rows[3] >= WIDEST_BAND).any() for _, rows in lines):
        axes.plot([], [], ls=(0, (3, 2)), c="k", lw=0.7, label="uncorrected")
    axes.set(xlabel="length $mL$", ylabel="gap $E/m$")
    axes.legend(**BESIDE)


def spectrum(
    axes: Any,
    omega: Reals,
    curves: Curves,
    peaks: Sequence[tuple[Cell, float, Any]],
    broadened: Reals | None,
    labels: tuple[str, str],
) -> None:
    """`peaks` are (label, energy, weight); a sharp one is a stem as high as its weight."""
    axes.set(xlabel=labels[0], ylabel=labels[1])
    order = np.argsort(omega)
    omega, total = omega[order], sum((values[order] for _, values in curves), np.zeros(len(omega)))
    curves = [curve for curve in curves if curve[1].any()]
    strongest = sorted(curves, key=lambda curve: -np.abs(curve[1]).sum())[: len(COLOURS)]
    colours = iter(COLOURS)
    for label, values in curves:
        if any(label == name for name, _ in strongest):
            axes.plot(omega, np.abs(values[order]), lw=1, c=next(colours), label=typeset(label))
        else:
            axes.plot(omega, np.abs(values[order]), lw=0.5, c="0.8", zorder=0)
    shown = np.abs(total if broadened is None else broadened[order])
    axes.plot(omega, shown, c="k", lw=1.4, label="continuum" if broadened is None else "total")
    heights = [shown.max()]
    for label, energy, weight in peaks:
        if omega[0] <= energy <= omega[-1] and weight:
            heights.append(abs(weight) if broadened is None else np.interp(energy, omega, shown))
            _mark_peak(axes, label, energy, heights[-1], stem=broadened is None)
    if max(heights) > 0:
        axes.set_ylim(max(heights) * 3e-6, max(heights) * 4)
        axes.set_yscale("log")
    axes.margins(x=0)
    note = "channels\n▲ peak weights" if broadened is None and len(heights) > 1 else "channels"
    place = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
    axes.legend(**place, frameon=False, fontsize=8, title=note, title_fontsize=8)


def _mark_peak(axes: Any, label: Cell, energy: float, height: float, *, stem: bool) -> None:
    if stem:  # it starts below any logarithmic axis
        axes.plot([energy] * 2, [1e-300, height], c="k", lw=0.8, marker="^", ms=4, markevery=[1])
    axes.annotate(typeset(label), (energy, height), (0, 5), textcoords="offset points", ha="center")


def plain_line(axes: Any, x: Reals, y: Reals, labels: tuple[str, str]) -> None:
    order = np.argsort(x)
    axes.plot(x[order], y[order], lw=1.2, ms=3, marker="o" if len(x) < FEW_POINTS else "")
    axes.set(
        xlabel=labels[0], ylabel=labels[1], xscale="log" if is_logarithmic(x[order]) else "linear"
    )

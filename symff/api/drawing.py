"""What every `plot` method does with its arguments."""

from collections.abc import Callable
from typing import Any

from symff.api.arguments import expect, path_of
from symff.runtime.files import check_destination


def drawn(title: str, draw: Callable[[Any], None], path: Any, ax: Any) -> Any:
    """The figure that `draw(axes)` makes, on the user's axes or on new ones."""
    from matplotlib.axes import Axes

    from symff.presentation import plots

    if path is not None:
        plots.check_plot_path(path_of(path))
        check_destination(path_of(path))
    axes = plots.new_axes() if ax is None else expect("ax", ax, Axes)
    axes.set_title(plots.title_of(title), fontsize=10)
    draw(axes)
    figure = axes.figure
    while figure is not figure.figure:  # out of any subfigure
        figure = figure.figure
    if path is not None:
        plots.save_plot(figure, path_of(path))
    return figure

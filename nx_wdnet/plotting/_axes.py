"""The argument ``ax``."""

from matplotlib import pyplot
from matplotlib.axes import Axes

from .._util.checks import show


def axes(ax: Axes | None) -> Axes:
    """The axes to draw on."""
    if ax is not None and not isinstance(ax, Axes):
        raise TypeError(f"ax must be a matplotlib Axes or None, got {show(ax)}")
    return pyplot.gca() if ax is None else ax

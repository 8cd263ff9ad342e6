"""The axes that a plot draws on, and its legend."""

from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

from matplotlib import pyplot
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from .._util.checks import show

# The kind of plot that was last drawn on each of the axes.
_KINDS: WeakKeyDictionary[Axes, str] = WeakKeyDictionary()
_LABEL_ATTRIBUTE = "_nx_wdnet_label"


def axes(ax: Axes | None, *, kind: str) -> Axes:
    """The axes for a plot of this kind.

    By default they are the current ones, so that two plots of one kind overlay. But if another kind
    of plot is on those, they are the axes of a new figure.
    """
    if ax is None:
        ax = pyplot.gca()
        if ax.has_data() and _KINDS.get(ax, kind) != kind:
            ax = pyplot.figure().gca()
    elif not isinstance(ax, Axes):
        raise TypeError(f"ax must be a matplotlib Axes or None, got {show(ax)}")
    _KINDS[ax] = kind
    return ax


def as_text(label: object) -> str:
    """A user's label, escaped so that matplotlib finds no mathematics in it."""
    return str(label).replace("$", r"\$")


def name_in_legend(artist: Artist, label: str) -> None:
    """Give an artist a label that `legend` shows, even if it begins with an underscore."""
    artist.set_label(label)
    setattr(artist, _LABEL_ATTRIBUTE, label)


def legend(ax: Axes, **options: Any) -> None:
    """Show the legend, with the labels of `name_in_legend` that matplotlib would leave out."""
    handles: Sequence[Artist]
    handles, labels = ax.get_legend_handles_labels()
    hidden = [
        artist
        for artist in ax.get_children()
        if hasattr(artist, _LABEL_ATTRIBUTE) and artist not in handles
    ]
    labels += [getattr(artist, _LABEL_ATTRIBUTE) for artist in hidden]
    # Some versions of matplotlib drop even a given label that begins with an underscore.
    shown = ax.legend([*handles, *hidden], ["label"] * len(labels), **options)
    for text, label in zip(shown.get_texts(), labels, strict=True):
        text.set_text(label)


def make_room(ax: Axes) -> None:
    """Give the figure the tight layout if the labels would be cut, unless it has a layout."""
    figure = ax.figure.figure  # The whole figure, if the axes are in a subfigure.
    if figure.get_layout_engine() is not None or ax.get_subplotspec() is None:
        return
    box = ax.get_tightbbox() or ax.bbox
    sticks_out = box.x0 < 0 or box.y1 > figure.bbox.y1
    if sticks_out or len(figure.axes) > 1:
        figure.set_layout_engine("tight")

"""Places the frames of a figure from the sizes of their labels, each measured once.

matplotlib's constrained layout does the same for any figure, but measures every tick many times over.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

# In points:
_EDGE = 3.0
_ABOVE_FRAME = 4.0


@dataclass(frozen=True)
class Stack:
    """The frames of one column, from the top down."""

    frames: Sequence[Axes]
    heights: Sequence[float]
    legend: Legend | None
    """The one that stands above the top frame."""


class _Ruler:
    """Measures labels in points, and remembers each size."""

    def __init__(self, figure: Figure) -> None:
        canvas: Any = figure.canvas
        self._renderer, self._scale = canvas.get_renderer(), 72 / figure.dpi
        self.size, self.ticks = cache(self._size), cache(self._ticks)

    def _size(self, artist: Any) -> tuple[float, float]:
        if artist is None or not artist.get_visible() or (hasattr(artist, "get_text") and not artist.get_text()):
            return 0.0, 0.0
        box = artist.get_window_extent(self._renderer)
        return box.width * self._scale, box.height * self._scale

    def _ticks(self, axis: Any) -> float:
        """Return the distance from the frame to the far side of the tick labels."""
        if not axis.axes.axison:
            return 0.0
        low, high = sorted(axis.get_view_interval())
        along = 0 if axis.axis_name == "x" else 1
        shown = [each for each in axis.get_majorticklabels() if low <= each.get_position()[along] <= high]
        longest = sorted(shown, key=lambda each: len(each.get_text()))[-2:]
        tick = axis.majorTicks[0]
        return (
            tick.get_pad() + tick.get_tick_padding() + max((self.size(each)[1 - along] for each in longest), default=0)
        )


def _above(axes: Axes, ruler: _Ruler, for_letter: float) -> float:
    """Return the room that a frame's title or letter needs."""
    return _ABOVE_FRAME + max(ruler.size(axes.title)[1], for_letter)


def _place_stack(
    stack: Stack, box: tuple[float, float, float, float], ruler: _Ruler, figure: Figure, for_letters: float
) -> None:
    """`box` is left, right, bottom and top in points. The legend and the x axis lie outside it."""
    outer, right, bottom, top = box
    width, height = figure.get_size_inches() * 72
    beside = max(ruler.ticks(axes.yaxis) for axes in stack.frames) + stack.frames[0].yaxis.labelpad
    left = outer + beside + max(ruler.size(axes.yaxis.label)[0] for axes in stack.frames)
    gaps = [0.0, *(_above(axes, ruler, for_letters) for axes in stack.frames[1:])]
    right = max(right, left + 1)
    unit = max(top - bottom - sum(gaps), 1.0) / sum(stack.heights)
    for axes, share, gap in zip(stack.frames, stack.heights, gaps, strict=True):
        top -= gap + share * unit
        axes.set_position((left / width, top / height, (right - left) / width, share * unit / height))
        axes.yaxis.set_label_coords(-beside / (right - left), 0.5)
        below = ruler.ticks(axes.xaxis) + axes.xaxis.labelpad if axes is stack.frames[-1] else 0.0
        axes.xaxis.set_label_coords(0.5, -below / (share * unit))


def lay_out(figure: Figure, stacks: Sequence[Stack], at_right: float, at_foot: float, for_letters: float) -> None:
    """All columns begin and end level. The margins are in points: beside each column, below all, above each frame."""
    ruler = _Ruler(figure)
    width, height = figure.get_size_inches() * 72
    lowest = [stack.frames[-1].xaxis for stack in stacks]
    bottom = _EDGE + at_foot + max(ruler.ticks(axis) + axis.labelpad + ruler.size(axis.label)[1] for axis in lowest)
    above = max(_above(stack.frames[0], ruler, max(for_letters, ruler.size(stack.legend)[1])) for stack in stacks)
    top = height - _EDGE - above - sum(ruler.size(each)[1] for each in figure.legends)
    share = width / len(stacks)
    for index, stack in enumerate(stacks):
        box = (index * share + _EDGE, (index + 1) * share - _EDGE - at_right, bottom, top)
        _place_stack(stack, box, ruler, figure, for_letters)

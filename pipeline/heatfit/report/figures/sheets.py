"""Figures with empty frames. Frames and ticks are slow to make, so a sheet is wiped and used again."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from heatfit.report.figures.canvas import Canvas
from heatfit.report.figures.plots import Look

Heights = tuple[tuple[float, ...], ...]
"""Of the panels, column by column."""

_MOST_KEPT = 6
_kept: dict[tuple[tuple[int, ...], str], "Sheet"] = {}


@dataclass(frozen=True)
class Sheet:
    figure: Figure
    columns: list[list[Axes]]
    """The frames of each, from the top down. They share their x axis."""


def _cells(figure: Figure, heights: Heights) -> list[list[Any]]:
    """Columns that are built alike share one grid, so that their frames stand level and read across."""
    if all(each == heights[0] for each in heights):
        grid = figure.add_gridspec(len(heights[0]), len(heights), height_ratios=heights[0], hspace=0.02)
        return [[grid[row, column] for row in range(len(heights[0]))] for column in range(len(heights))]
    outer = figure.add_gridspec(1, len(heights))
    grids = [outer[n].subgridspec(len(each), 1, height_ratios=each, hspace=0.02) for n, each in enumerate(heights)]
    return [[grid[row] for row in range(grid.nrows)] for grid in grids]


def new_sheet(heights: Heights) -> Sheet:
    figure, columns = Figure(), []
    for cells in _cells(figure, heights):
        top = figure.add_subplot(cells[0])
        stack = [top, *(figure.add_subplot(cell, sharex=top) for cell in cells[1:])]
        for axes in stack[:-1]:
            axes.xaxis.set_tick_params(label1On=False)
        columns.append(stack)
    return Sheet(figure, columns)


def _wipe_frame(axes: Axes) -> None:
    """Unlike `Axes.clear`, this keeps the ticks."""
    for artist in (*axes.lines, *axes.collections, *axes.patches, *axes.texts):
        artist.remove()
    if legend := axes.get_legend():
        legend.remove()
    axes.title.set_text("")
    axes.set_axis_on()
    axes.set_prop_cycle(None)
    axes.dataLim = Bbox.null()
    axes.ignore_existing_data_limits = True
    if axes.get_xscale() != "linear":
        axes.set_xscale("linear")
    if axes.get_yscale() != "linear":
        axes.set_yscale("linear")
    # Labels are measured where they stand, and another place would change the last digit of their size.
    axes.set_position((0, 0, 1, 1))
    axes.xaxis.set_label_coords(0, 0)
    axes.yaxis.set_label_coords(0, 0)
    axes.set_xlim(0, 1, auto=True)
    axes.set_ylim(0, 1, auto=True)


def _wipe(sheet: Sheet) -> None:
    for artist in (*sheet.figure.legends, *sheet.figure.texts):
        artist.remove()
    for axes in sheet.figure.axes:
        _wipe_frame(axes)


@contextmanager
def borrowed_sheet(heights: Heights, look: Look) -> Iterator[Sheet]:
    """Its frames are yet to be placed. It draws what a new one would; one on which a drawing has failed is not kept."""
    key = (tuple(map(len, heights)), repr(look))
    sheet = _kept.pop(key, None)
    if sheet is None:
        sheet = new_sheet(heights)
        Canvas(sheet.figure, repr(look))
        _wipe(sheet)
    yield sheet
    _wipe(sheet)
    _kept[key] = sheet
    for oldest in list(_kept)[:-_MOST_KEPT]:
        del _kept[oldest]

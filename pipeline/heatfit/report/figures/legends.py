"""Legends. One stands in a free corner of its frame, or else above the frames, so that it never hides data."""

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from heatfit.arrays import Array, floats
from heatfit.report.figures import style
from heatfit.report.figures.equations import with_subscripts
from heatfit.report.figures.plots import Band, Layer, Level, Math, Note, Panel, Series, Span

_HANDLE_LETTERS = 7  # the room that a sample of the line takes
_SMALLEST_SAMPLE = 6  # points; a reading's dot is too small to show its colour
_CLEARANCE = 1.8  # font sizes: from the frame to the legend, and from there to the data
_MOST_HEADROOM = 0.6  # of the y axis, by which it may grow to make room
_STEPS_ALONG_A_LINE = 200
_HALF_A_NOTE = (0.12, 0.07)  # of the frame's width and height


def label_of(layer: Layer) -> str:
    is_listed = isinstance(layer, Series | Span) or (isinstance(layer, Band) and layer.in_legend)
    return with_subscripts(getattr(layer, "label", "")) if is_listed else ""


def labels_of(panels: Sequence[Panel]) -> list[str]:
    return list(dict.fromkeys(filter(None, (label_of(layer) for panel in panels for layer in panel.layers))))


def shape(labels: Sequence[str], letters: float) -> tuple[int, int]:
    """Return the numbers of columns and rows of a legend above the frames, if so many letters fit across."""
    columns = max(1, min(len(labels), int(letters // (max(map(len, labels), default=0) + _HANDLE_LETTERS))))
    return columns, math.ceil(len(labels) / columns)


def wrapped(text: str, letters: float) -> str:
    """Break a long name into lines, so that it does not push its frame aside."""
    return text if isinstance(text, Math) else "\n".join(textwrap.fill(line, int(letters)) for line in text.split("\n"))


def _add(over: Axes | Figure, handles: Mapping[str, Any], title: str, letters: float, **place: Any) -> Legend:
    labels = [" " + wrapped(label, letters) for label in handles]  # matplotlib drops one that starts with an underscore
    legend = over.legend(list(handles.values()), labels, title=wrapped(title, letters) or None, **place)
    for text, label in zip([*legend.get_texts(), legend.get_title()], [*handles, title], strict=True):
        text.set_parse_math(isinstance(label, Math))
    for sample in legend.legend_handles:
        if isinstance(sample, Line2D) and sample.get_markersize() == style.DOT_SIZE:
            sample.set_markersize(_SMALLEST_SAMPLE)
    return legend


def add_above(over: Axes | Figure, handles: Mapping[str, Any], title: str, letters: float) -> Legend:
    place: dict[str, Any] = {"loc": "outside upper center"}
    if isinstance(over, Axes):
        place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "alignment": "left"}
    columns, _ = shape(list(handles), letters)
    return _add(over, handles, title, letters, borderaxespad=0.1, borderpad=0.1, ncols=columns, **place)


def _covered(axes: Axes, layers: Sequence[Layer]) -> Array:
    """Return the points of the frame that the data cover, as fractions of its width and its height."""
    axes.get_xlim(), axes.get_ylim()  # asking for the limits fits them to the data
    to_frame = axes.transScale + axes.transLimits

    def at(x: Any, y: Any) -> Array:
        return floats(to_frame.transform(np.column_stack([x, y])))

    def along(points: Array) -> Array:
        steps, corners = np.linspace(0, len(points) - 1, _STEPS_ALONG_A_LINE), np.arange(len(points))
        between = np.column_stack([np.interp(steps, corners, each) for each in points.T]) if len(points) else points
        return np.vstack([points, between])

    found: list[Array] = [np.empty((0, 2))]
    for layer in layers:
        match layer:
            case Series():
                points = at(layer.x, layer.y)
                found.append(along(points) if layer.style in ("line", "dashed", "thin") else points)
                found += [at(layer.x, ends) for ends in layer.interval or ()]
            case Band():
                found += [along(at(layer.x, layer.low)), along(at(layer.x, layer.high))]
            case Level():
                found.append(along(at(axes.get_xlim(), [layer.y, layer.y])))
            case Note():
                found.append(at([layer.x], [layer.y]) + floats(list(product((-1, 0, 1), repeat=2))) * _HALF_A_NOTE)
            case Span():
                pass
            case _:  # contours and drawings fill their frame
                found.append(floats(list(product((0, 1), repeat=2))))
    covered = np.vstack(found)
    return covered[np.isfinite(covered).all(axis=1)]


def text_width(axes: Axes, text: str, size: float | str) -> float:
    """Return the width in points of one line."""
    canvas: Any = axes.figure.canvas
    font = FontProperties(size=size)
    width, _, _ = canvas.get_renderer().get_text_width_height_descent(text, font, isinstance(text, Math))
    return float(width * 72 / axes.figure.dpi)


def _sizes(axes: Axes, labels: Sequence[str]) -> Iterator[tuple[int, float, float]]:
    """For one, two and three columns, give the width and the height in points that the legend needs around it."""
    settings = matplotlib.rcParams
    em = FontProperties(size=settings["legend.fontsize"]).get_size_in_points()
    widths = [text_width(axes, label, em) + em / 3 for label in labels]
    beside = em * (settings["legend.handlelength"] + settings["legend.handletextpad"])
    for count in range(1, min(len(labels), 3) + 1):
        columns = np.array_split(widths, count)
        width = sum(column.max() + beside for column in columns) + (count - 1) * em * settings["legend.columnspacing"]
        height = len(columns[0]) * em * (1.05 + settings["legend.labelspacing"])
        yield count, width + _CLEARANCE * em, height + _CLEARANCE * em


@dataclass(frozen=True)
class _Corner:
    headroom: float
    """The share by which the y axis must grow on this side."""
    columns: int
    is_upper: bool
    is_left: bool


def _corners(axes: Axes, panel: Panel, labels: Sequence[str], frame: tuple[float, float]) -> Iterator[_Corner]:
    x, y = _covered(axes, panel.layers).T
    for count, width, height in _sizes(axes, labels):
        across, left_free = width / frame[0], 1 - height / frame[1]
        if across > 1 or left_free <= 0:
            continue
        for is_upper, is_left in product((True, False), repeat=2):
            beneath = y[x < across] if is_left else y[x > 1 - across]
            reach = (beneath if is_upper else 1 - beneath).max(initial=0.0)
            yield _Corner(max(min(reach, 1.0) / left_free - 1, 0.0), count, is_upper, is_left)


def add_inside(axes: Axes, panel: Panel, handles: Mapping[str, Any], frame: tuple[float, float]) -> bool:
    """Put the legend into the corner that needs the least headroom, if there is one. `frame` is its size in points."""
    if any("\n" in label for label in handles):
        return False
    best = min(_corners(axes, panel, list(handles), frame), key=lambda corner: corner.headroom, default=None)
    if best is None or best.headroom > (0.0 if panel.y.limits else _MOST_HEADROOM):
        return False
    if best.headroom:
        ends = [(0, 0), (0, 1 + best.headroom)] if best.is_upper else [(0, -best.headroom), (0, 1)]
        axes.set_ylim(*(axes.transScale + axes.transLimits).inverted().transform(ends)[:, 1])
    corner = f"{'upper' if best.is_upper else 'lower'} {'left' if best.is_left else 'right'}"
    place = {"loc": corner, "ncols": best.columns, "borderaxespad": 0.5, "borderpad": 0.3}
    # The box keeps its markers from being read as points.
    legend = _add(axes, handles, "", max(map(len, handles)), frameon=True, fancybox=False, **place)
    legend.get_frame().set_linewidth(0.4)
    return True

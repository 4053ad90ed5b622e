"""Legends. They stand above the frames, where they can hide no data."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from heatfit.report.figures import style
from heatfit.report.figures.plots import Band, Layer, Math, Panel, Series, Span

_HANDLE_LETTERS = 7  # the room that a sample of the line takes
_SMALLEST_SAMPLE = 6  # points; a reading's dot is too small to show its colour


def label_of(layer: Layer) -> str:
    return layer.label if isinstance(layer, Series | Band | Span) else ""


def labels_of(panels: Sequence[Panel]) -> list[str]:
    return list(dict.fromkeys(filter(None, (label_of(layer) for panel in panels for layer in panel.layers))))


def shape(labels: Sequence[str], letters: float) -> tuple[int, int]:
    """Return a legend's numbers of columns and rows, if so many letters fit across."""
    columns = max(1, min(len(labels), int(letters // (max(map(len, labels), default=0) + _HANDLE_LETTERS))))
    return columns, math.ceil(len(labels) / columns)


def wrapped(text: str, letters: float) -> str:
    """Break a long name into lines, so that it does not push its frame aside."""
    return text if isinstance(text, Math) else "\n".join(textwrap.fill(line, int(letters)) for line in text.split("\n"))


def _finish(legend: Legend, labels: Sequence[str], title: str) -> None:
    for text, label in zip([*legend.get_texts(), legend.get_title()], [*labels, title], strict=True):
        text.set_parse_math(isinstance(label, Math))
    for sample in legend.legend_handles:
        if isinstance(sample, Line2D) and sample.get_markersize() == style.DOT_SIZE:
            sample.set_markersize(_SMALLEST_SAMPLE)


def add_legend(over: Axes | Figure, handles: Mapping[str, Any], title: str, letters: float) -> None:
    labels = list(handles)
    place: dict[str, Any] = {"loc": "outside upper center"}
    if isinstance(over, Axes):
        place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "alignment": "left"}
    legend = over.legend(
        list(handles.values()),
        [" " + wrapped(label, letters) for label in labels],  # matplotlib drops a label that starts with an underscore
        title=wrapped(title, letters) or None,
        borderaxespad=0.1,
        borderpad=0.1,
        ncols=shape(labels, letters)[0],
        **place,
    )
    _finish(legend, labels, title)

"""The numbers that a figure shows, as a table."""

from collections.abc import Iterator

import numpy as np

from heatfit.arrays import Array
from heatfit.report.figures.equations import as_plain_text
from heatfit.report.figures.plots import Axis, Band, Contours, Layer, Plot, Series, Span
from heatfit.report.tables.table import Cell, DataTable, Field

_NUMBERS = ("x", "y", "low", "high", "value")


def _numbers(layer: Layer) -> dict[str, Array]:
    match layer:
        case Series():
            ends = dict(zip(("low", "high"), layer.interval, strict=True)) if layer.interval else {}
            return {"x": layer.x, "y": layer.y, **ends}
        case Band():
            return {"x": layer.x, "low": layer.low, "high": layer.high}
        case Span():
            return {"x": np.array([layer.start, layer.stop])}
        case Contours():
            x, y = np.meshgrid(layer.x, layer.y)
            return {"x": x.ravel(), "y": y.ravel(), "value": layer.values.ravel()}
    return {}


def axis_heading(axis: Axis) -> str:
    return Field(as_plain_text(axis.label), axis.unit).heading


def _name(layer: Layer) -> str:
    return Field(layer.label, layer.unit).heading if isinstance(layer, Contours) else getattr(layer, "label", "")


def _rows(plot: Plot) -> Iterator[list[Cell]]:
    for letter, panel in plot.lettered.items():
        axes = axis_heading(panel.x), axis_heading(panel.y)
        for number, layer in enumerate(panel.layers, 1):
            drawn_as = layer.style if isinstance(layer, Series) else type(layer).__name__.lower()
            told: list[Cell] = [letter, number, as_plain_text(_name(layer)), drawn_as, *axes]
            numbers, ids = _numbers(layer), layer.ids if isinstance(layer, Series) else ()
            for row in range(len(numbers.get("x", ()))):
                values = [float(numbers[key][row]) if key in numbers else None for key in _NUMBERS]
                yield [*told, *values, ids[row] if ids else None]


def plotted_table(plot: Plot) -> DataTable:
    """One row to a point. `low` and `high` are the ends of an error bar or a band; `value` is a contour map's."""
    names = ("panel", "curve", "label", "drawn as", "x axis", "y axis", *_NUMBERS, "run or point")
    return DataTable(plot.name, plot.caption, [Field(name) for name in names], list(_rows(plot)))

"""A report in technical or US units."""

from dataclasses import dataclass, replace
from typing import Any

from heatfit.fit.estimate import Estimate
from heatfit.report.document import Report, Rewriter
from heatfit.report.figures.plots import Arrow, Axis, Band, Contours, Layer, Level, Note, Panel, Series, Span
from heatfit.report.tables.table import Cell, DataTable, Field, WithUnit
from heatfit.sentences import Change, converted
from heatfit.units.systems import change_of


def _moved(values: Any, change: Change) -> Any:
    if (change.factor, change.offset) == (1, 0):  # a count stays an integer
        return values
    if isinstance(values, Estimate):
        return values.scaled(change.factor, change.offset)
    if isinstance(values, tuple):
        return tuple(_moved(each, change) for each in values)
    return None if values is None else values * change.factor + change.offset


@dataclass(frozen=True)
class _Converter(Rewriter):
    system: str

    def _change(self, unit: str) -> Change:
        return change_of(unit, self.system)

    def text(self, text: str) -> str:
        return converted(text, self._change)

    def rewrite(self, value: Any) -> Any:
        value = super().rewrite(value)
        match value:
            case DataTable():
                rows = [list(map(self._cell, row, value.fields)) for row in value.rows]
                fields = [replace(field, unit=self._change(field.unit).unit) for field in value.fields]
                return replace(value, fields=fields, rows=rows)
            case Panel():
                x, across = self._axis(value.x)
                y, up = self._axis(value.y)
                return replace(value, x=x, y=y, layers=[self._layer(layer, across, up) for layer in value.layers])
        return value

    def _cell(self, cell: Cell, field: Field) -> Cell:
        if isinstance(cell, str):
            return cell
        if isinstance(cell, WithUnit):
            own = self._change(cell.unit)
            return WithUnit(_moved(cell.value, own), own.unit)
        return _moved(cell, self._change(field.unit))

    def _axis(self, axis: Axis) -> tuple[Axis, Change]:
        change = self._change(axis.unit)
        if axis.log and change.offset:  # a power of the Celsius temperature is straight on no other scale
            change = Change(axis.unit)
        return replace(axis, unit=change.unit, limits=_moved(axis.limits, change)), change

    def _layer(self, layer: Layer, x: Change, y: Change) -> Layer:
        match layer:
            case Series():
                return replace(layer, x=_moved(layer.x, x), y=_moved(layer.y, y), interval=_moved(layer.interval, y))
            case Band():
                return replace(layer, x=_moved(layer.x, x), low=_moved(layer.low, y), high=_moved(layer.high, y))
            case Span():
                return replace(layer, start=_moved(layer.start, x), stop=_moved(layer.stop, x))
            case Level():
                return replace(layer, y=_moved(layer.y, y))
            case Note():
                return replace(layer, x=_moved(layer.x, x), y=_moved(layer.y, y))
            case Arrow():
                start, stop = ((_moved(end[0], x), _moved(end[1], y)) for end in (layer.start, layer.stop))
                return replace(layer, start=start, stop=stop)
            case Contours():
                own = self._change(layer.unit)
                return replace(layer, values=_moved(layer.values, own), limits=_moved(layer.limits, own), unit=own.unit)


def in_units(report: Report, system: str) -> Report:
    if system == "si":
        return replace(report, for_system=None)
    if report.for_system:
        report = report.for_system(system)
    shown: Report = _Converter(system).rewrite(replace(report, for_system=None))
    return shown

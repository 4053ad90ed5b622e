"""A report in technical or US units."""

from dataclasses import dataclass, replace
from typing import Any

from heatfit.fit.estimate import Estimate
from heatfit.messages import Notice
from heatfit.report.document import Block, Chapter, Content, Formula, Report
from heatfit.report.headlines import Headline
from heatfit.report.plots import Arrow, Axis, Band, Contours, Layer, Level, Note, Panel, Plot, Series, Span
from heatfit.report.tables import Cell, DataTable, Field, WithUnit
from heatfit.sentences import Change, converted
from heatfit.units.systems import change_of

_NAMES = {"technical": "technical", "us": "US"}


def _moved(values: Any, change: Change) -> Any:
    if (change.factor, change.offset) == (1, 0):  # a count stays an integer
        return values
    if isinstance(values, Estimate):
        return values.scaled(change.factor, change.offset)
    if isinstance(values, tuple):
        return tuple(_moved(each, change) for each in values)
    return None if values is None else values * change.factor + change.offset


@dataclass(frozen=True)
class _Converter:
    system: str

    def _change(self, unit: str) -> Change:
        return change_of(unit, self.system)

    def _text(self, text: str) -> str:
        return converted(text, self._change)

    def _cell(self, cell: Cell, field: Field) -> Cell:
        if isinstance(cell, str):
            return self._text(cell)
        if isinstance(cell, WithUnit):
            own = self._change(cell.unit)
            return WithUnit(_moved(cell.value, own), own.unit)
        return _moved(cell, self._change(field.unit))

    def _table(self, table: DataTable) -> DataTable:
        fields = [replace(each, name=self._text(each.name), unit=self._change(each.unit).unit) for each in table.fields]
        rows = [list(map(self._cell, row, table.fields)) for row in table.rows]
        return replace(table, caption=self._text(table.caption), fields=fields, rows=rows)

    def _axis(self, axis: Axis) -> tuple[Axis, Change]:
        change = self._change(axis.unit)
        if axis.log and change.offset:  # a power of the Celsius temperature is straight on no other scale
            change = Change(axis.unit)
        return replace(axis, label=self._text(axis.label), unit=change.unit, limits=_moved(axis.limits, change)), change

    def _layer(self, layer: Layer, x: Change, y: Change) -> Layer:
        if isinstance(layer, Series | Band | Span):
            layer = replace(layer, label=self._text(layer.label))
        match layer:
            case Series():
                return replace(layer, x=_moved(layer.x, x), y=_moved(layer.y, y), interval=_moved(layer.interval, y))
            case Band():
                return replace(layer, x=_moved(layer.x, x), low=_moved(layer.low, y), high=_moved(layer.high, y))
            case Span():
                return replace(layer, start=_moved(layer.start, x), stop=_moved(layer.stop, x))
            case Level():
                return Level(_moved(layer.y, y))
            case Note():
                return Note(_moved(layer.x, x), _moved(layer.y, y), self._text(layer.text))
            case Arrow():
                start, stop = ((_moved(end[0], x), _moved(end[1], y)) for end in (layer.start, layer.stop))
                return replace(layer, start=start, stop=stop, text=self._text(layer.text))
            case Contours():
                own = self._change(layer.unit)
                return replace(layer, values=_moved(layer.values, own), limits=_moved(layer.limits, own), unit=own.unit)

    def _panel(self, panel: Panel) -> Panel:
        x, across = self._axis(panel.x)
        y, up = self._axis(panel.y)
        layers = [self._layer(layer, across, up) for layer in panel.layers]
        return replace(panel, x=x, y=y, layers=layers, title=self._text(panel.title))

    def block(self, block: Block) -> Block:
        match block:
            case Plot():
                columns = [[self._panel(panel) for panel in column] for column in block.columns]
                return replace(block, caption=self._text(block.caption), columns=columns)
            case DataTable():
                return self._table(block)
            case Formula():
                return Formula(self._text(block.text))
        return self._text(block)

    def chapter(self, chapter: Chapter) -> Chapter:
        return Chapter(self._text(chapter.title), [self.block(block) for block in chapter.blocks])

    def headline(self, line: Headline) -> Headline:
        return Headline(self._text(line.subject), self._text(line.result), self._text(line.detail))

    def notice(self, notice: Notice) -> Notice:
        return Notice(notice.code, self._text(notice.where), self._text(notice.message))


def in_units(report: Report, system: str) -> Report:
    if system == "si":
        return report
    to = _Converter(system)
    own = report.content
    note = (
        f"Results, warnings, figures and tables are in {_NAMES[system]} units wherever they say so. "
        "results.json stays in SI."
    )
    content = Content(
        [to.headline(line) for line in own.headlines_in.get(system, own.headlines)],
        [*map(to.block, own.answer), note],
        [to.chapter(chapter) for chapter in own.evidence],
    )
    left_out = tuple(map(to.notice, report.left_out))
    return replace(report, content=content, left_out=left_out, warnings=tuple(map(to.notice, report.warnings)))

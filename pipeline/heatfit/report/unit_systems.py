"""A report in technical or US units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from heatfit.fit.estimate import Estimate
from heatfit.report.document import Block, Chapter, Content, Report
from heatfit.report.headlines import Headline
from heatfit.report.plots import Axis, Band, Contours, Layer, Level, Math, Note, Panel, Plot, Series, Span
from heatfit.report.tables import Cell, DataTable
from heatfit.sentences import number_text
from heatfit.units.systems import CONVERTED_UNITS, Change, change_of

_NUMBER = r"-?\d+(?:\.\d+)?(?:e[+-]?\d+)?"
_UNIT = "|".join(map(re.escape, sorted(CONVERTED_UNITS, key=len, reverse=True)))
_QUANTITY = rf"(?<![\w.^])(?P<first>{_NUMBER})(?:(?P<link> ± | to )(?P<second>{_NUMBER}))? (?P<unit>{_UNIT})(?![\w/])"
_NAMES = {"technical": "technical", "us": "US"}


def _number(text: str, change: Change, offset: float) -> str:
    """To as many digits as it had. A round number, which does not show how many that is, gets three."""
    value, digits = float(text) * change.factor + offset, len(re.sub(r"^[-0.]*|\.|e.*", "", text))
    digits = max(len(text.strip("-0")), 3) if re.fullmatch(r"-?\d+0", text) else digits
    return f"{value:.{len(text.partition('.')[2])}f}" if offset else number_text(value, max(digits, 2))


@dataclass(frozen=True)
class _Converter:
    system: str
    verbatim: Sequence[str]

    def _quantity(self, match: re.Match[str]) -> str:
        if not match["unit"] or (change := change_of(match["unit"], self.system)).unit == match["unit"]:
            return match[0]
        if match["link"] == " ± ":
            value, u = float(match["first"]), float(match["second"])
            return f"{Estimate(value, u, (value, value)).scaled(change.factor, change.offset)} {change.unit}"
        numbers = [_number(text, change, change.offset) for text in (match["first"], match["second"]) if text]
        return f"{' to '.join(numbers)} {change.unit}"

    def text(self, text: str) -> str:
        """The quantities in our own sentences. What the user wrote within them is passed over."""
        kept = [re.escape(each) for each in self.verbatim if each in text and re.search(_QUANTITY, each)]
        return text if isinstance(text, Math) else re.sub("|".join([*kept, _QUANTITY]), self._quantity, text)

    def table(self, table: DataTable) -> DataTable:
        def cell(value: Cell, change: Change) -> Cell:
            if isinstance(value, Estimate):
                return value.scaled(change.factor, change.offset)
            is_number = isinstance(value, int | float) and (change.factor, change.offset) != (1, 0)
            return value * change.factor + change.offset if is_number else value  # type: ignore[operator]

        changes = [change_of(field.unit, self.system) for field in table.fields]
        fields = [replace(field, unit=change.unit) for field, change in zip(table.fields, changes, strict=True)]
        rows = [list(map(cell, row, changes)) for row in table.rows]
        return replace(table, caption=self.text(table.caption), fields=fields, rows=rows)

    def _axis(self, axis: Axis) -> tuple[Axis, Change]:
        change = change_of(axis.unit, self.system)
        if axis.log and change.offset:  # a power of the Celsius temperature is straight on no other scale
            return axis, Change(axis.unit)
        limits = axis.limits and (_moved(axis.limits[0], change), _moved(axis.limits[1], change))
        return replace(axis, unit=change.unit, limits=limits), change

    def _layer(self, layer: Layer, x: Change, y: Change) -> Layer:
        match layer:
            case Series():
                ends = layer.interval and (_moved(layer.interval[0], y), _moved(layer.interval[1], y))
                return replace(
                    layer, x=_moved(layer.x, x), y=_moved(layer.y, y), label=self.text(layer.label), interval=ends
                )
            case Band():
                return replace(layer, x=_moved(layer.x, x), low=_moved(layer.low, y), high=_moved(layer.high, y))
            case Span():
                return replace(layer, start=_moved(layer.start, x), stop=_moved(layer.stop, x))
            case Level():
                return Level(_moved(layer.y, y))
            case Note():
                return replace(layer, x=_moved(layer.x, x), y=_moved(layer.y, y))
            case Contours():
                own = change_of(layer.unit, self.system)
                limits = _moved(layer.limits[0], own), _moved(layer.limits[1], own)
                return replace(layer, values=_moved(layer.values, own), limits=limits, unit=own.unit)
        return layer

    def _panel(self, panel: Panel) -> Panel:
        (x, across), (y, up) = self._axis(panel.x), self._axis(panel.y)
        return replace(panel, x=x, y=y, layers=[self._layer(layer, across, up) for layer in panel.layers])

    def block(self, block: Block) -> Block:
        if isinstance(block, Plot):
            columns = [[self._panel(panel) for panel in column] for column in block.columns]
            return replace(block, caption=self.text(block.caption), columns=columns)
        return self.table(block) if isinstance(block, DataTable) else block

    def headline(self, line: Headline) -> Headline:
        return replace(line, result=self.text(line.result), detail=self.text(line.detail))


def _moved(values: Any, change: Change) -> Any:
    return values * change.factor + change.offset


def in_units(report: Report, system: str) -> Report:
    if system == "si":
        return report
    content, to = report.content, _Converter(system, sorted(report.verbatim, key=len, reverse=True))
    note = (
        f"Results, figures and tables are in {_NAMES[system]} units wherever they say so. "
        "Warnings, uncertainty budgets and results.json stay in SI."
    )
    headlines = content.headlines_in.get(system, content.headlines)
    chapters = [Chapter(each.title, [to.block(block) for block in each.blocks]) for each in content.evidence]
    return replace(
        report, content=Content([*map(to.headline, headlines)], [*map(to.block, content.answer), note], chapters)
    )

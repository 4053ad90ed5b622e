"""One walk over everything that a report says, for whatever changes its text or its numbers."""

from dataclasses import fields, replace
from typing import Any, TypeVar

from heatfit.messages import Notice
from heatfit.report.document import Block, Chapter, Content, Formula, Report
from heatfit.report.figures.plots import Panel, Plot
from heatfit.report.tables.table import Cell, DataTable, Field

Worded = TypeVar("Worded")

_NOT_TEXT = frozenset({"name", "unit", "style"})


class Rewriter:
    """Copies a report unchanged. A subclass overrides the methods for the things that it changes."""

    def text(self, text: str) -> str:
        return text

    def field(self, field: Field) -> Field:
        return replace(field, name=self.text(field.name))

    def cell(self, cell: Cell, field: Field) -> Cell:
        return self.text(cell) if isinstance(cell, str) else cell

    def notice(self, notice: Notice) -> Notice:
        return Notice(notice.code, self.text(notice.where), self.text(notice.message))

    def worded(self, part: Worded) -> Worded:
        """Rewrite every string of a dataclass, so that a new field needs no line here."""
        own: Any = part
        values = {each.name: getattr(part, each.name) for each in fields(own) if each.name not in _NOT_TEXT}
        return replace(own, **{key: self.text(text) for key, text in values.items() if isinstance(text, str)})

    def panel(self, panel: Panel) -> Panel:
        layers = [self.worded(layer) for layer in panel.layers]
        worded = self.worded(panel)
        return replace(worded, x=self.worded(panel.x), y=self.worded(panel.y), layers=layers)

    def plot(self, plot: Plot) -> Plot:
        return replace(self.worded(plot), columns=[[self.panel(each) for each in column] for column in plot.columns])

    def table(self, table: DataTable) -> DataTable:
        rows = [list(map(self.cell, row, table.fields)) for row in table.rows]
        return replace(self.worded(table), fields=[self.field(each) for each in table.fields], rows=rows)

    def block(self, block: Block) -> Block:
        match block:
            case Plot():
                return self.plot(block)
            case DataTable():
                return self.table(block)
            case Formula():
                return replace(block, text=self.text(block.sentence))
        return self.text(block)

    def chapter(self, chapter: Chapter) -> Chapter:
        return replace(chapter, title=self.text(chapter.title), blocks=[self.block(each) for each in chapter.blocks])

    def content(self, content: Content) -> Content:
        return replace(
            content,
            headlines=[self.worded(line) for line in content.headlines],
            answer=[self.block(block) for block in content.answer],
            evidence=[self.chapter(chapter) for chapter in content.evidence],
        )

    def report(self, report: Report) -> Report:
        return replace(
            report,
            description=self.text(report.description),
            content=self.content(report.content),
            left_out=tuple(map(self.notice, report.left_out)),
            warnings=tuple(map(self.notice, report.warnings)),
        )

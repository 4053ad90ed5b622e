"""A table's cells as the page shows them, cut into as many grids as it takes to fit across a sheet of A4."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from heatfit.report.tables.table import Cell, DataTable, Field, Links, cell_text

PAGE_DIGITS = 108  # that fit across 180 mm in the print style's font for tables
_PADDING = 1.4  # digits, between two columns
_NARROW = 0.5  # the width of a point, a blank, a bracket or a slim letter, in digits
_BOLD = 1.12  # a heading's width over that of plain text
_LONGEST_WORD = 24  # letters; a longer one, such as a path, may be broken anywhere
_MOST_LINES = 2.5  # into which a cell of text may be wrapped
_WIDTH_OF_PROSE = 22  # digits, in which even a long text can be read
_BRIEF = 16  # letters; a column of such texts, as "Conclusion 1", keeps each on one line
_BREAKS = r"(?<!±) (?!±)"  # the blanks at which a text may be wrapped
_WIDEST_LINK = "Figure 10,"


@dataclass(frozen=True)
class Column:
    field: Field
    texts: Sequence[str]
    is_numeric: bool
    links: Sequence[Sequence[str]]
    """For each cell, the names of the figures and tables whose numbers it shows in place of its text."""

    @property
    def has_long_words(self) -> bool:
        return any(len(word) > _LONGEST_WORD for text in (self.field.shown_name, *self.texts) for word in text.split())

    @property
    def is_brief(self) -> bool:
        return not any(self.links) and all(len(text) <= _BRIEF for text in self.texts)

    @property
    def least_width(self) -> float:
        """A number is never broken, and text only between its words."""
        words = [*self.field.shown_name.split(), *(word for text in self.texts for word in re.split(_BREAKS, text))]
        widest_word = min(_BOLD * max(map(_width, words), default=0), _LONGEST_WORD)
        widest_cell = max(map(_width, self.texts), default=0)
        if not (self.is_numeric or self.is_brief):
            widest_cell = min(widest_cell / _MOST_LINES, _WIDTH_OF_PROSE)
        return max(widest_word, widest_cell, _width(f"({self.field.unit})")) + _PADDING


def _width(text: str) -> float:
    return sum(_NARROW if letter in " .,()/ilftr" else 1.0 for letter in text)


def _column(field: Field, cells: Sequence[Cell]) -> Column:
    texts = [cell_text(cell, field) for cell in cells]
    texts = [text if isinstance(cell, str) else text.replace("-", "−") for cell, text in zip(cells, texts, strict=True)]
    links = [cell.names if isinstance(cell, Links) else () for cell in cells]
    texts = [_WIDEST_LINK if names else text for names, text in zip(links, texts, strict=True)]
    return Column(field, texts, not any(isinstance(cell, str) and cell for cell in cells), links)


def grids(table: DataTable) -> list[list[Column]]:
    """Columns without any entry are left out. Each further grid repeats the columns that name a row."""
    columns = []
    for index, field in enumerate(table.fields):
        cells = [row[index] for row in table.rows]
        is_empty = index > 0 and bool(cells) and all(cell in (None, "") for cell in cells)
        if not (is_empty or field.in_files_only):
            columns.append(_column(field, cells))
    names = columns[: 1 if len(set(columns[0].texts)) == len(table.rows) else 2]
    others = columns[len(names) :]
    room = PAGE_DIGITS - sum(column.least_width for column in names)
    found, used = [list(names)], 0.0
    total = sum(column.least_width for column in others)
    even_share = total / (total // room + 1)
    for column in others:
        if used and (used + column.least_width > room or used >= even_share):
            found, used = [*found, list(names)], 0.0
        found[-1].append(column)
        used += column.least_width
    return found

"""A merged cell of a workbook stands for every cell of its range."""

from collections.abc import Iterable

from heatfit.ingest.text.cells import VALUE_KINDS, kind
from heatfit.ingest.text.grid import Row
from heatfit.messages import Notice, line_list
from heatfit.units import is_unit

Range = tuple[tuple[int, int], tuple[int, int]]
"""The row and column of its first cell and of its last, counted from 0."""


def _is_caption(row: Row, left: int, right: int, margin: int) -> bool:
    """A title or a remark starts at the table's edge and has its row to itself. Repeated, it would pass for names."""
    return left <= margin and right > left and sum(map(bool, row)) == 1 and not is_unit(row[left])


def spread(rows: list[Row], ranges: Iterable[Range]) -> tuple[Notice, ...]:
    """Repeat each merged cell over its range, in place."""
    filled = [(top, left, bottom, right) for (top, left), (bottom, right) in ranges if _cell_at(rows, top, left)]
    if not filled:
        return ()
    margin = next(column for column in range(len(rows[0])) if any(row[column] for row in rows))
    lines: set[int] = set()
    for top, left, bottom, right in filled:
        cell = rows[top][left]
        if _is_caption(rows[top], left, right, margin):
            continue
        for line, row in enumerate(rows[top : bottom + 1], top + 1):
            width = len(row[left : right + 1])
            row[left : right + 1] = [cell] * width
            if kind(cell) in VALUE_KINDS and (line > top + 1 or width > 1):
                lines.add(line)
    if not lines:
        return ()
    message = "The value of a merged cell was given to every cell that it covers."
    return (Notice("label_carried_down", line_list(sorted(lines)), message),)


def _cell_at(rows: list[Row], row: int, column: int) -> str:
    return rows[row][column] if row < len(rows) and column < len(rows[row]) else ""

"""Points that were given twice, and would narrow the intervals without adding anything."""

from collections.abc import Sequence

import numpy as np

from heatfit.arrays import stretches
from heatfit.ingest.table import Table
from heatfit.messages import Notice, counted, line_list

_SHORTEST_COPY = 3  # different rows; fewer may agree by rounding


def _contents(table: Table, names: Sequence[str]) -> list[tuple[str, ...]]:
    """Return each row as text, with the twelve digits that survive a spreadsheet."""
    columns = {column.name: column for column in table.columns}
    cells = [
        [f"{value:.12g}" for value in column.values] if column.role == "readings" else column.cells
        for column in map(columns.__getitem__, names)
    ]
    return list(zip(*(own for own in cells if len(own) == len(table.lines)), strict=True))


def without_copies(tables: Sequence[Table]) -> tuple[list[int], list[Notice]]:
    """Return the positions of the tables that are no copy of an earlier one, and a warning for each copy."""
    if len(tables) == 1:
        return [0], []
    firsts: dict[object, int] = {}
    notices = []
    for place, table in enumerate(tables):
        rows = _contents(table, [column.name for column in table.columns])
        first = firsts.setdefault((*(column.label for column in table.columns), *rows), place)
        if first != place:
            message = f"Table {place + 1} is the same as table {first + 1}, {tables[first].path}, and was counted once."
            notices.append(Notice("same_readings", table.path, message))
    return list(firsts.values()), notices


def repeated_rows(tables: Sequence[Table]) -> list[Notice]:
    """Stretches that repeat earlier rows in every column that all the tables have."""
    names = sorted(set.intersection(*({column.name for column in table.columns} for table in tables)))
    seen: set[tuple[str, ...]] = set()
    notices = []
    for table in tables:
        rows = _contents(table, names)
        is_repeat = np.zeros(len(rows), bool)
        for place, row in enumerate(rows):
            is_repeat[place] = row in seen
            seen.add(row)
        copies = [part for part in stretches(is_repeat) if len(set(rows[part])) >= _SHORTEST_COPY]
        if lines := [line for part in copies for line in table.lines[part].tolist()]:
            message = (
                f"{counted(len(lines), 'row')} repeat earlier ones exactly, and were kept. If they are copies, the "
                "intervals are too narrow; remove them."
            )
            notices += table.placed([Notice("same_readings", line_list(lines), message)])
    return notices

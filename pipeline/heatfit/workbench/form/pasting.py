"""Cells from a spreadsheet's clipboard, laid over the table of runs."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from heatfit.messages import InputError, counted, quoted

_RUN_HEADINGS = ("run", "id", "name", "run id")


@dataclass(frozen=True)
class PastedCell:
    run: str
    column: str
    text: str
    unit: str = ""
    """It comes from a pasted heading."""


def clipboard_rows(text: str) -> list[list[str]]:
    """Excel ends each row with a line break, the last one too, which begins no further row."""
    rows = csv.reader(io.StringIO(text, newline=""), delimiter="\t")
    return [[cell.strip() for cell in row] or [""] for row in rows]


def _heading(cell: str) -> tuple[str, str]:
    found = re.fullmatch(r"(.*?)\s*(?:[(\[](.*)[)\]])?", cell, re.DOTALL)
    assert found
    return found[1].casefold(), found[2] or ""


def _by_headings(rows: Sequence[list[str]], runs: Sequence[str], columns: Mapping[str, str]) -> list[PastedCell]:
    """A run sheet names its runs and its columns, so its order does not matter."""
    headings = [_heading(cell) for cell in rows[0]]
    place = next(index for index, (name, _) in enumerate(headings) if name in _RUN_HEADINGS)
    body = [row for row in rows[1:] if len(row) > place and row[place]]
    if strangers := [row[place] for row in body if row[place] not in runs]:
        message = f"Nothing was pasted, because there is no run {quoted(strangers, 3)}. The runs are {quoted(runs)}."
        raise InputError("bad_value", "", message)
    return [
        PastedCell(row[place], columns[name], text, unit)
        for row in body
        for (name, unit), text in zip(headings, row, strict=False)
        if name in columns
    ]


def pasted_cells(
    text: str, runs: Sequence[str], columns: Mapping[str, str], start: tuple[str, str] | None
) -> list[PastedCell]:
    """`columns` has the table's columns by their headings in lower case. `start` is the run and column clicked."""
    rows = clipboard_rows(text)
    names = [_heading(cell)[0] for cell in rows[0]] if rows else []
    if set(names) & set(_RUN_HEADINGS) and set(names) & set(columns):
        return _by_headings(rows, runs, columns)
    if start is None or not rows:
        message = 'Click the first cell to fill, and paste again. Or paste a table with the headings "Run" and "{}".'
        raise InputError("bad_value", "", message.format(next(iter(columns), "from").capitalize()))
    order = list(columns.values())
    targets = order[order.index(start[1]) :]
    units = [""] * len(targets)
    if names[0] in columns or (len(rows) > 1 and _heading(rows[0][0])[1] and not rows[0][0][0].isdigit()):
        units = [_heading(cell)[1] for cell in rows.pop(0)] + units
    below = runs[runs.index(start[0]) :]
    if len(rows) > len(below) or any(any(row[len(targets) :]) for row in rows):
        message = (
            f"Nothing was pasted, because {counted(len(rows), 'row')} of {counted(len(rows[0]), 'cell')} do not fit: "
            f"from {start[0]} on there is room for {len(below)} of {len(targets)}. Copy only the cells for these."
        )
        raise InputError("bad_value", "", message)
    return [
        PastedCell(run, column, cell, unit)
        for run, row in zip(below, rows, strict=False)
        for column, cell, unit in zip(targets, row, units, strict=False)
    ]

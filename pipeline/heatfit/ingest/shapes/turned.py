"""Sheets with a quantity to each row, whose columns are times or runs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.shapes.unit_columns import UNIT_WORD
from heatfit.ingest.text.cells import VALUE_KINDS, CellKind, cell_at, kind, kinds
from heatfit.ingest.text.grid import Grid, Row
from heatfit.ingest.text.headers import TIME_WORD, bare_unit, split_heading
from heatfit.ingest.text.scan import find_profile
from heatfit.messages import InputError, Notice, counted, line_list
from heatfit.units import is_unit

_FEWEST_TIMES = 4
_MOST_TITLES = 30  # rows above the times
_MOST_CHANNELS = 200
_MOST_QUANTITIES = 200  # in a sheet for which turning is suggested
_RUN = re.compile(r"(?i)(?:run|test|trial|exp(?:eriment|t)?|point|case|versuch|essai|ensayo)\W*(?:no\W*)?\d+")
_CORNER = re.compile(r"(?i)(?:quantit|param|variable|measure|reading|item|name|description|größe|grandeur).*|")


def _label_and_readings(row: Row) -> tuple[str, int]:
    """A name, perhaps its unit, and then numbers or times; else no label."""
    cells = [cell for cell in row if cell]
    if not cells or kind(cells[0]) != CellKind.TEXT:
        return "", 0
    readings = sum(kind(cell) in (CellKind.NUMBER, CellKind.TIME) for cell in cells)
    return (cells[0], readings) if 2 * readings > len(cells) else ("", 0)


def _is_row_of_times(row: Row) -> bool:
    label, count = _label_and_readings(row)
    return count >= _FEWEST_TIMES and bool(TIME_WORD.search(label) or split_heading(label).name in ("t", "τ"))


def turned_upright(grid: Grid, options: ReadOptions) -> Grid:
    """The grid as it is, unless all its readings stand in named rows below a row of times."""
    is_described = any(each is not None for each in (options.header_line, options.first_line, options.last_line))
    if is_described or grid.header_rows or len(grid.rows) > _MOST_TITLES + _MOST_CHANNELS:
        return grid
    top = next((index for index, row in enumerate(grid.rows[:_MOST_TITLES]) if _is_row_of_times(row)), None)
    if top is None:
        return grid
    below = [row for row in grid.rows[top + 1 :] if any(row)]
    channels = [row for row in below if _label_and_readings(row)[0]]
    others = [row for row in below if not _label_and_readings(row)[0]]
    if not channels or any(kind(cell) == CellKind.NUMBER for row in others for cell in row):
        return grid
    rows = [list(cells) for cells in zip_longest(grid.rows[top], *channels, fillvalue="")]
    message = "The time runs across the columns, so each row was read as a channel. Line numbers count the columns."
    if others:
        message += f' Rows without readings were left out, such as "{next(filter(None, others[0]))[:40]}".'
    notices = (*grid.notices, Notice("table_turned", "", message))
    return replace(
        grid, rows=rows, lines=list(range(1, len(rows) + 1)), spaced_text=None, ends_mid_line=False, notices=notices
    )


@dataclass(frozen=True)
class _TurnedSheet:
    rows: list[int]
    """Indices of the grid's rows that become columns."""
    names: range
    runs: range
    units: int | None


def _filled(row: Row, columns: range) -> list[str]:
    return [cell for cell in row[columns.start : columns.stop] if cell]


def _names_runs(row: Row, runs: range) -> bool:
    cells = _filled(row, runs)
    return 2 * len(cells) > len(runs) and all(kind(cell) == CellKind.TEXT for cell in cells)


def _is_header(row: Row, label: int, runs: range) -> bool:
    """Whether a row names the runs, and is no quantity whose values are words."""
    is_known = _CORNER.fullmatch(cell_at(row, label)) or any(map(_RUN.fullmatch, _filled(row, runs)))
    return bool(is_known) and _names_runs(row, runs)


def _top(rows: Sequence[Row], start: int, label: int, runs: range) -> int:
    """Go up from a row of readings to the names of the runs. What stands above a gap there is a preamble."""
    top = start
    for index in range(start - 1, -1, -1):
        row = rows[index]
        is_wide = 2 * len(_filled(row, runs)) > len(runs)
        if is_wide and (cell_at(row, label) or not any(row[: runs.start]) or _names_runs(row, runs)):
            top = index
        elif _is_header(rows[top], label, runs):
            break
    return top


def _holds_units(rows: Sequence[Row], column: int) -> bool:
    cells = [cell for row in rows if kind(cell := cell_at(row, column)) > CellKind.MARKER]
    return 2 * sum(is_unit(bare_unit(cell)) for cell in cells) > len(cells)


def _sheet(rows: Sequence[Row], top: int | None = None) -> _TurnedSheet | None:
    """Finds the sheet's names and runs; None unless the largest block of readings has names to its left."""
    profile = find_profile([kinds(row) for row in rows])
    if profile is None or CellKind.TEXT not in profile.kinds:
        return None
    label = profile.kinds.index(CellKind.TEXT)
    if not (values := [column for column in profile.value_columns if column > label]):
        return None
    runs = range(values[0], values[-1] + 1)
    top = _top(rows, profile.block.start, label, runs) if top is None else top
    kept = [index for index in range(top, len(rows)) if _filled(rows[index], runs)]
    last = max(column for index in kept for column, each in enumerate(kinds(rows[index])) if each in VALUE_KINDS)
    runs = range(runs.start, max(runs.stop, last + 1))
    block = [rows[index] for index in profile.block]
    beside = (*range(runs.start - 1, label, -1), runs.stop)
    return _TurnedSheet(kept, range(label, runs.start), runs, next((c for c in beside if _holds_units(block, c)), None))


def _heading(row: Row, sheet: _TurnedSheet) -> str:
    words = (cell_at(row, column) for column in sheet.names if column != sheet.units)
    name = " ".join(word for word in words if any(map(str.isalnum, word)))
    unit = "" if sheet.units is None else bare_unit(cell_at(row, sheet.units))
    has_unit = unit and not (_names_runs(row, sheet.runs) or UNIT_WORD.fullmatch(unit))
    return f"{name} ({unit})" if has_unit else name


def _chosen_rows(grid: Grid, options: ReadOptions) -> list[Row]:
    """The rows, with those outside the stated lines emptied. Lines count as in the typed sheet."""
    first, last = options.first_line or options.header_line or 1, options.last_line or max(grid.lines, default=0)
    numbered = zip(grid.lines, grid.rows, strict=True)
    return [row if first <= line <= last or line == options.header_line else [] for line, row in numbered]


def transposed(grid: Grid, options: ReadOptions) -> Grid:
    """Turns a sheet of runs. The result has one row of names, and each row's line is its column's number."""
    rows = _chosen_rows(grid, options)
    if not (sheet := _sheet(rows, 0 if options.header_line or options.first_line else None)):
        message = f"No rows were found that hold a name and then readings. Leave out {option('transpose', 'true')}."
        raise InputError("not_a_table", "", message)
    names = [_heading(rows[index], sheet) for index in sheet.rows]
    if _CORNER.fullmatch(names[0]) and (not names[0] or _names_runs(rows[sheet.rows[0]], sheet.runs)):
        names[0] = "Run"
    body = [[cell_at(rows[index], column) for index in sheet.rows] for column in sheet.runs]
    notices = [Notice("table_turned", "", "Each row was read as a channel. Line numbers count the columns.")]
    if others := [i for i, row in enumerate(rows) if i not in sheet.rows and CellKind.NUMBER in kinds(row)]:
        example = " ".join(filter(None, rows[others[0]]))[:60]
        message = (
            f'Left out {counted(len(others), "row")} of the sheet that did not fit the table, such as "{example}".'
        )
        notices.append(Notice("lines_skipped", line_list(grid.lines[index] for index in others), message))
    return Grid(
        [names, *body],
        [1, *(column + 1 for column in sheet.runs)],
        grid.details,
        decimal=grid.decimal,
        header_rows=1,
        overloads=grid.overloads,
        notices=(*grid.notices, *notices),
    )


def with_turning_suggested(grid: Grid) -> Grid:
    """Suggests `transpose` if each row has its own name, and the rows differ in unit or the columns are runs."""
    if grid.header_rows or len(grid.rows) > _MOST_QUANTITIES or not (sheet := _sheet(grid.rows)):
        return grid
    rows = [grid.rows[index] for index in sheet.rows]
    headings = [split_heading(_heading(row, sheet)) for row in rows if not _names_runs(row, sheet.runs)]
    if len(sheet.runs) < 2 or not 1 < len({heading.text for heading in headings}) == len(headings):
        return grid
    units = [heading.unit for heading in headings if heading.unit and is_unit(heading.unit)]
    differ_in_unit = len(set(units)) > 1 and 2 * len(units) > len(headings)
    if not (differ_in_unit or all(map(_RUN.fullmatch, _filled(rows[0], sheet.runs)))):
        return grid
    message = (
        f'Each row, such as "{headings[-1].text[:40]}", seems to hold a quantity, and each column a run. '
        f"If so, set {option('transpose', 'true')}."
    )
    notice = Notice("runs_in_columns", f"from line {grid.lines[sheet.rows[0]]}", message)
    return replace(grid, notices=(*grid.notices, notice))

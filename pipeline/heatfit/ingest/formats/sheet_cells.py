"""A sheet's stored values as text that means what the sheet shows."""

import datetime
import re
from decimal import Decimal
from typing import Any

from heatfit.ingest.formats.cell_styles import Place, Styles
from heatfit.ingest.text.grid import Row, number_cell
from heatfit.messages import Notice, line_list

Values = list[list[Any]]

_PLAIN_RATIO = re.compile(r"(?:^|[(\[/] ?)[-–][)\]]?$|[(\[]1[)\]]$")  # the unit of "Yield (-)"
_PERCENT_HEADING = re.compile(r"(?<![\d.])(?<!\d )%")  # but not the sign in "Glycol 30 %"
_HOURS_UNIT = re.compile(r"(?i)\[h+\]:mm(?::ss)?|\bh+:mm(?::ss)?\b")
_MINUTES_UNIT = re.compile(r"(?i)(?<!:)\bm+:ss\b")
_LARGEST_FRACTION = 1.5  # a meter may pass 100 %, but not by half


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _duration(value: Any) -> datetime.timedelta | None:
    """A time that has passed midnight comes as a date just after the workbook's epoch, in 1900 or in 1904."""
    if isinstance(value, datetime.timedelta):
        return value
    if not isinstance(value, datetime.date) or (value.year > 1900 and value.year != 1904):
        return None
    whole = value if isinstance(value, datetime.datetime) else datetime.datetime.combine(value, datetime.time())
    if value.year == 1904:
        return whole - datetime.datetime(1904, 1, 1)
    after_leap_day = value.year == 1900 and value.month > 2  # spreadsheets count a 29 February 1900
    return whole - datetime.datetime(1899, 12, 30 if after_leap_day else 31)


def _cell(value: Any, decimal: str | None) -> str:
    if isinstance(value, str):
        return " ".join(value.replace("\x00", "").split())
    if _is_number(value):
        return number_cell(value, decimal)
    if (duration := _duration(value)) is not None:
        minutes, seconds = divmod(round(duration.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(value)


def _seconds(value: Any, stored_days: float | None) -> float | None:
    if isinstance(value, datetime.time):
        on_clock = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
        value = on_clock if stored_days is None else datetime.timedelta(days=stored_days)
    duration = _duration(value)
    return None if duration is None else round(duration.total_seconds(), 3)


def _keep_negative_times(rows: list[Row], values: Values, stored: dict[Place, float], decimal: str | None) -> None:
    """No clock shows a negative time, so a column that holds one is given in seconds."""
    columns = {column for row, column in stored if isinstance(values[row][column], datetime.time)}
    for line in values:
        columns.update(at for at, value in enumerate(line) if isinstance(value, datetime.timedelta) and value.days < 0)
    for column in columns:
        times = [_seconds(line[column], stored.get((row, column))) for row, line in enumerate(values)]
        # Under "m:ss", whole minutes may be seconds that the spreadsheet mistook; that unit is left to conflict.
        has_seconds = any(seconds % 60 for seconds in times if seconds)
        for cells, seconds in zip(rows, times, strict=True):
            if seconds is not None:
                cells[column] = f"{number_cell(seconds, decimal)} s"
            else:
                heading = _HOURS_UNIT.sub("s", cells[column])
                cells[column] = _MINUTES_UNIT.sub("s", heading) if has_seconds else heading


def _may_be_fraction(values: Values, row: int, column: int) -> bool:
    return 0 <= row < len(values) and _is_number(value := values[row][column]) and 0 < abs(value) <= _LARGEST_FRACTION


def _keep_percentages(rows: list[Row], values: Values, percent: set[Place], decimal: str | None) -> list[int]:
    """Returns the lines of plain numbers beside them that could be fractions."""
    shown = {
        (row, column)
        for row, column in percent
        if row < len(values) and column < len(values[row]) and _is_number(values[row][column])
    }
    columns = {column for _, column in shown}
    ratios = {c for c in columns if any(_PLAIN_RATIO.search(cells[c]) for cells in rows[: _first_row(shown, c)])}
    doubtful = set()
    for row, column in shown:
        if column not in ratios:
            hundredths = float(Decimal(repr(values[row][column])) * 100)  # so that 0.07 gives 7 exactly
            rows[row][column] = f"{number_cell(hundredths, decimal)} %"
            beside = (other for other in (row - 1, row + 1) if (other, column) not in shown)
            doubtful.update(other + 1 for other in beside if _may_be_fraction(values, other, column))
    return sorted(doubtful)


def _first_row(places: set[Place], column: int) -> int:
    return min(row for row, each in places if each == column)


def _unknown_percentages(values: Values) -> tuple[Notice, ...]:
    """Where the cells' formats cannot be seen, small numbers under a percent sign may be shown a hundred times so."""
    notices = []
    for column in zip(*values, strict=True):
        top = next((row for row, cell in enumerate(column) if isinstance(cell, str) and "%" in cell), None)
        if top is None or not _PERCENT_HEADING.search(column[top]):
            continue
        largest = max((abs(value) for value in column[top:] if _is_number(value)), default=0)
        if 0 < largest <= _LARGEST_FRACTION:
            message = (
                f'Under "{column[top]}", {largest:g} was read as {largest:g} %. If the sheet shows it as '
                f"{100 * largest:g} %, save the workbook as xlsx: percent cells cannot be told apart in xls or xlsb."
            )
            notices.append(Notice("percent_assumed", f"line {top + 1}", message))
    return tuple(notices)


def text_rows(values: Values, styles: Styles | None, decimal: str | None) -> tuple[list[Row], tuple[Notice, ...]]:
    rows = [[_cell(value, decimal) for value in line] for line in values]
    _keep_negative_times(rows, values, styles.negative if styles else {}, decimal)
    if styles is None:
        return rows, _unknown_percentages(values)
    if doubtful := _keep_percentages(rows, values, styles.percent, decimal):
        message = "A plain number among percent cells was read as percent: 0.5 as 0.5 %. Format the whole column alike."
        return rows, (Notice("percent_assumed", line_list(doubtful), message),)
    return rows, ()

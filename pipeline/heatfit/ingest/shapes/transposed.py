"""A sheet in which the time runs across the columns, and each row is a channel."""

from dataclasses import replace
from itertools import zip_longest

from heatfit.ingest.options import ReadOptions
from heatfit.ingest.text.cells import Kind, kind
from heatfit.ingest.text.grid import Grid, Row
from heatfit.ingest.text.headers import TIME_WORD, split_heading
from heatfit.messages import Notice

_FEWEST_TIMES = 4
_MOST_TITLES = 30  # rows above the times
_MOST_CHANNELS = 200


def _label_and_readings(row: Row) -> tuple[str, int]:
    """A name, perhaps its unit, and then numbers or times; else no label."""
    cells = [cell for cell in row if cell]
    if not cells or kind(cells[0]) != Kind.TEXT:
        return "", 0
    readings = sum(kind(cell) in (Kind.NUMBER, Kind.TIME) for cell in cells)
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
    if not channels or any(kind(cell) == Kind.NUMBER for row in others for cell in row):
        return grid
    rows = [list(cells) for cells in zip_longest(grid.rows[top], *channels, fillvalue="")]
    message = "The time runs across the columns, so each row was read as a channel. Line numbers count the columns."
    if others:
        message += f' Rows without readings were left out, such as "{next(filter(None, others[0]))[:40]}".'
    notices = (*grid.notices, Notice("table_turned", "", message))
    return replace(
        grid, rows=rows, lines=list(range(1, len(rows) + 1)), spaced_text=None, ends_mid_line=False, notices=notices
    )

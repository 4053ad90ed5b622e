"""What the order of the numbers says about the rows: where a footer starts, and whether two quantities take turns."""

import math
from itertools import pairwise
from statistics import median

from heatfit.ingest.text.cells import Kind, cell_at
from heatfit.ingest.text.grid import Row
from heatfit.ingest.text.profile import kind_at
from heatfit.ingest.text.scan import Scan
from heatfit.messages import Notice

_LONGEST_FOOTER = 30  # rows; more are readings of a few channels
_SAMPLE_ROWS = 200
_LEAST_TURNS = 4
_MOST_IN_TURN = 4
_LEAP = 10  # times the change from one turn to the next, which no noise or real swing keeps up row after row


def _number(row: Row, column: int) -> float:
    try:
        return float(cell_at(row, column).replace(",", "."))
    except ValueError:
        return math.nan


def footer_start(scan: Scan, body: list[int]) -> int:
    """Where in `body` a tail of stray numbers starts: rows that are mostly empty and do not carry the time on."""
    rows, key, width = scan.grid.rows, scan.profile.key, len(scan.profile.value_columns)

    def is_stray(index: int) -> bool:
        filled = sum(map(bool, rows[index]))
        is_short = filled == 1 < width or 2 * len(rows[index]) <= width
        return is_short and kind_at(scan.kinds[index], key) == Kind.NUMBER

    end = len(body)
    while end > 0 and is_stray(body[end - 1]):
        end -= 1
    is_torn = scan.grid.ends_mid_line and body[end:] == [len(rows) - 1]
    if end < 2 or is_torn:
        return len(body)
    if scan.profile.kinds[key] == Kind.NUMBER:
        times = [_number(rows[index], key) for index in body[max(end - _SAMPLE_ROWS, 0) : end]]
        if not all(earlier <= later for earlier, later in pairwise(times)):
            return len(body)  # no time, so this may be a channel that outlasts the others
        last, span = times[-1], times[-1] - times[0]
        while end < len(body) and last <= (time := _number(rows[body[end]], key)) <= last + _LEAP * span:
            last, end = time, end + 1
    return end if len(body) - end <= _LONGEST_FOOTER else len(body)


def _take_turns(values: list[float], period: int) -> bool:
    if len(values) < _LEAST_TURNS * period or not all(map(math.isfinite, values)):
        return False
    changes = [median(abs(b - a) for a, b in pairwise(values[phase::period])) for phase in range(period)]
    leaps = [
        median(abs(b - a) for a, b in zip(values[p::period], values[p + 1 :: period], strict=False))
        for p in range(period)
    ]
    levels = sorted(set(values))
    if len(levels) <= period:  # a flag that switches between fixed values is one quantity
        return False
    # So is a steady reading whose last digit flickers, although it may not change at all from turn to turn.
    resolution = min(high - low for low, high in pairwise(levels))
    return min(leaps) > _LEAP * max(*changes, resolution)


def alternation_notices(scan: Scan, body: list[int]) -> list[Notice]:
    """Only for one column of readings, with or without a time, and no labels that would tell the rows apart."""
    columns = scan.profile.value_columns
    if len(columns) > 2 or Kind.TEXT in scan.profile.kinds:
        return []
    values = [_number(scan.grid.rows[index], columns[-1]) for index in body[:_SAMPLE_ROWS]]
    period = next((n for n in range(2, _MOST_IN_TURN + 1) if _take_turns(values, n)), None)
    if period is None:
        return []
    example = ", ".join(f"{value:g}" for value in values[: 2 * period])
    message = (
        f"{period} quantities seem to alternate from line to line ({example}), but were read as one. "
        "Save each in a column of its own."
    )
    return [Notice("alternating_lines", f"from line {scan.grid.lines[body[0]]}", message)]

"""Which rows of a grid are the header, the readings and a footer."""

import math
import re
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from statistics import median

from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.text.cells import VALUE_KINDS, CellKind, bare_number, cell_at
from heatfit.ingest.text.grid import Grid
from heatfit.ingest.text.header_rows import find_header, foreign_header, header_doubts, read_headings
from heatfit.ingest.text.headers import Heading
from heatfit.ingest.text.scan import Scan, heads, kind_at, scan_grid
from heatfit.messages import InputError, Notice, counted, line_list

_SUMMARY = re.compile(
    r"(?i)(?:grand |sub)?(?:total|sum|summe|mean|average|avg|mittel(?:wert)?|median|min(?:imum)?|max(?:imum)?"
    r"|st(?:d|andard)?\.? ?dev\w*\.?|std|count)s?:?"
)
_LONGEST_FOOTER = 30  # rows; more are readings of a few channels
_SAMPLE_ROWS = 200
_LEAST_TURNS = 4
_MOST_IN_TURN = 4
_LEAP = 10  # times the change from one turn to the next, which no noise or real swing keeps up row after row


@dataclass(frozen=True)
class GridLayout:
    headings: list[Heading]
    body: list[int]
    """Indices of the grid's rows that hold readings."""
    header: list[int]
    named: bool
    notices: list[Notice]


def _table_span(scan: Scan, notices: list[Notice]) -> range:
    """The rows of the main table. A different full header starts another table; the same one only repeats."""
    profile, rows = scan.profile, scan.grid.rows
    typical, all_names = cache(profile.is_typical), cache(profile.is_all_names)
    starts, after_names = [], True
    for index, row in enumerate(scan.kinds):
        # A narrow table further up is a preamble, but one further down ends the readings.
        is_narrow = after_names and index > profile.block.start and heads(scan.kinds[index - 1], row)
        if is_narrow or (after_names and (typical(row) or index == profile.block.start)):
            starts.append(scan.section_start(index))
            after_names = False
        elif not typical(row) and len(profile.value_columns) > 1 and not "".join(rows[index][:1]).startswith("#"):
            after_names |= all_names(row) or heads(row, scan.kinds[min(index + 1, len(rows) - 1)])
    headers = [
        [[cell for cell in rows[i] if cell] for i in scan.rows_above(scan.above_hidden(start))[-1:]] for start in starts
    ]
    first = last = max(i for i, start in enumerate(starts) if start <= profile.block.stop - 1 or i == 0)
    while first > 0 and headers[first - 1] == headers[first]:
        first -= 1
    while last + 1 < len(starts) and headers[last + 1] == headers[first]:
        last += 1
    span = range(starts[first], starts[last + 1] if last + 1 < len(starts) else len(rows))
    others = [scan.grid.lines[i] for i, row in enumerate(scan.kinds) if i not in span and typical(row)]
    below = enumerate(scan.kinds[span.stop :], span.stop)
    narrower = [scan.grid.lines[i] for i, row in below if not typical(row) and profile.holds_readings(row)]
    if len(others) > 1 or narrower:
        message = f"These rows stand under another header and were not read. To read them, set {option('first_line')}."
        notices.append(Notice("other_table", line_list(sorted(others + narrower)), message))
    return span


def _body(scan: Scan, span: range, header: list[int], notices: list[Notice]) -> list[int]:
    grid = scan.grid
    repeated = {tuple(filter(None, grid.rows[index])) for index in range(span.start)}
    header_kinds = {scan.kinds[index] for index in header}
    holds_readings = cache(scan.profile.holds_readings)
    body, skipped = [], []
    for index in span:
        row, row_kinds = grid.rows[index], scan.kinds[index]
        if holds_readings(row_kinds) and not (row_kinds in header_kinds and tuple(filter(None, row)) in repeated):
            body.append(index)
        elif not scan.is_blank(index) and tuple(filter(None, row)) not in repeated:
            skipped.append(index)
    while len(body) > 1 and _is_summary(scan, body[-1]):
        skipped.append(body.pop())
    end = footer_start(scan, body)
    body, skipped = body[:end], skipped + body[end:]
    # Words below the table are a footer. Numbers there, and anything inside the table, are worth a mention.
    last = body[-1] if body else 0
    skipped = sorted(i for i in skipped if i < last or any(kind in VALUE_KINDS for kind in scan.kinds[i]))
    if skipped:
        example = " ".join(filter(None, grid.rows[skipped[0]]))[:60]
        message = f'Left out {counted(len(skipped), "line")} that did not fit the table, such as "{example}".'
        notices.append(Notice("lines_skipped", line_list(grid.lines[i] for i in skipped), message))
    return body


def _is_summary(scan: Scan, index: int) -> bool:
    label = next(cell for cell in scan.grid.rows[index] if cell)
    return bool(_SUMMARY.fullmatch(label)) and scan.kinds[index][scan.profile.key] != CellKind.TIME


def find_layout(grid: Grid, options: ReadOptions) -> GridLayout:
    scan = scan_grid(grid, options)
    notices: list[Notice] = []
    span = _table_span(scan, notices)
    if options.first_line:
        span = range(max(span.start, sum(line < options.first_line for line in grid.lines)), span.stop)
    top = scan.above_hidden(span.start)
    header = find_header(scan, top, options)
    body = _body(scan, span, header.rows, notices)
    if not body:
        raise InputError("not_a_table", "", f"No rows of numbers were found. Check {option('first_line')}.")
    named = bool(options.names or (header.names is not None and scan.cells(header.names)))
    if not named and options.header_line is None:
        advice = f"The columns are called column 1, column 2 and so on; {option('names')} names them."
        notices.append(Notice("no_header", "", f"No line of names fits the columns. {advice}"))
    headings, assumed = read_headings(scan, header, max(len(grid.rows[index]) for index in body), options)
    notices += [
        *assumed,
        *header_doubts(scan, header, top, options),
        *foreign_header(scan, header, top),
        *alternation_notices(scan, body),
    ]
    return GridLayout(headings, body, header.rows, named, notices)


def footer_start(scan: Scan, body: list[int]) -> int:
    """Where in `body` a tail of stray numbers starts: rows that are mostly empty and do not carry the time on."""
    rows, key, width = scan.grid.rows, scan.profile.key, len(scan.profile.value_columns)

    def is_stray(index: int) -> bool:
        filled = sum(map(bool, rows[index]))
        is_short = filled == 1 < width or 2 * len(rows[index]) <= width
        return is_short and kind_at(scan.kinds[index], key) == CellKind.NUMBER

    end = len(body)
    while end > 0 and is_stray(body[end - 1]):
        end -= 1
    is_torn = scan.grid.ends_mid_line and body[end:] == [len(rows) - 1]
    if end < 2 or is_torn:
        return len(body)
    if scan.profile.kinds[key] == CellKind.NUMBER:
        times = [bare_number(cell_at(rows[index], key)) for index in body[max(end - _SAMPLE_ROWS, 0) : end]]
        if not all(earlier <= later for earlier, later in pairwise(times)):
            return len(body)  # no time, so this may be a channel that outlasts the others
        last, span = times[-1], times[-1] - times[0]
        while end < len(body) and last <= (time := bare_number(cell_at(rows[body[end]], key))) <= last + _LEAP * span:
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
    if len(columns) > 2 or CellKind.TEXT in scan.profile.kinds:
        return []
    values = [bare_number(cell_at(scan.grid.rows[index], columns[-1])) for index in body[:_SAMPLE_ROWS]]
    period = next((n for n in range(2, _MOST_IN_TURN + 1) if _take_turns(values, n)), None)
    if period is None:
        return []
    example = ", ".join(f"{value:g}" for value in values[: 2 * period])
    message = (
        f"{period} quantities seem to alternate from line to line ({example}), but were read as one. "
        "Save each in a column of its own."
    )
    return [Notice("alternating_lines", f"from line {scan.grid.lines[body[0]]}", message)]

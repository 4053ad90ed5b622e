"""Which rows of a grid are the header and which are readings."""

import re
from dataclasses import dataclass, replace
from functools import cache

from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.text.cells import VALUE_KINDS, Kind, kinds
from heatfit.ingest.text.grid import Grid, Row
from heatfit.ingest.text.headers import Heading, build_headings, is_unit_row, respace
from heatfit.ingest.text.profile import Kinds, Profile, find_profile, kind_at
from heatfit.messages import InputError, Notice, counted, line_list

_SUMMARY = re.compile(
    r"(?i)(?:grand |sub)?(?:total|sum|summe|mean|average|avg|mittel(?:wert)?|median|min(?:imum)?|max(?:imum)?"
    r"|st(?:d|andard)?\.? ?dev\w*\.?|std|count)s?:?"
)


@dataclass(frozen=True)
class Layout:
    headings: list[Heading]
    body: list[int]
    """Indices of the grid's rows that hold readings."""
    header: list[int]
    named: bool
    notices: list[Notice]


@dataclass(frozen=True)
class _Scan:
    grid: Grid
    kinds: list[Kinds]
    profile: Profile

    def is_blank(self, index: int) -> bool:
        return max(self.kinds[index], default=Kind.EMPTY) <= Kind.MARKER or bool(
            re.fullmatch(r"[-=_+|:\s]*", "".join(self.grid.rows[index]))
        )

    def cells(self, index: int) -> Row:
        """A header row's cells, one to a column."""
        if self.grid.spaced_text is None:
            return self.grid.rows[index]
        text, width = self.grid.spaced_text[index], len(self.profile.kinds)
        if cells := respace(text, width):
            return cells
        untitled_time = self.profile.kinds[0] == Kind.TIME and respace(text, width - 1)
        return ["", *untitled_time] if untitled_time else []

    def rows_above(self, start: int) -> list[int]:
        """The rows just above `start` that span the table, top first."""
        columns = self.profile.value_columns
        found: list[int] = []
        for index in range(start - 1, max(start - 12, -1), -1):
            if self.profile.is_typical(kinds(self.grid.rows[index])):
                break
            if self.is_blank(index):
                continue
            cells = self.cells(index)
            filled = sum(column < len(cells) and bool(cells[column]) for column in columns)
            under_blank_time = filled == len(columns) - 1 > 0 and kind_at(kinds(cells), self.profile.key) == Kind.EMPTY
            if 2 * filled > len(columns) or under_blank_time or (not found and is_unit_row(cells, columns)):
                found.insert(0, index)
            elif found and not is_unit_row(self.cells(found[0]), columns):
                break
        return found

    def section_start(self, index: int) -> int:
        """Go up from a typical row over rows that hold readings too, though fewer."""
        key = self.profile.key
        for above in range(index - 1, -1, -1):
            if kind_at(self.kinds[above], key) == self.profile.kinds[key] and not self._is_title(above):
                index = above
            elif not self.is_blank(above):
                break
        return index

    def _is_title(self, index: int) -> bool:
        row = self.kinds[index]
        return len(row) == 1 < len(self.profile.value_columns) and index == 0


def _header_rows(scan: _Scan, start: int, options: ReadOptions) -> tuple[int | None, int | None, int | None]:
    """Indices of the rows of groups, names and units."""
    grid, columns = scan.grid, scan.profile.value_columns
    fixed = grid.header_rows if not any(map(scan.profile.is_typical, scan.kinds[grid.header_rows : start])) else None
    above = list(range(fixed)) if fixed else scan.rows_above(start)
    units = next((i for i in reversed(above[1:]) if fixed or is_unit_row(scan.cells(i), columns)), None)
    names = next((i for i in reversed(above) if units is None or i < units), None)
    if options.unit_line is not None:
        units = _index_of(grid, options.unit_line)
        names = next((i for i in reversed(above) if units is None or i < units), None)
    if options.header_line is not None:
        names = _index_of(grid, options.header_line)
        if options.unit_line is None and (names is None or (units is not None and units <= names)):
            units = None
    groups = None
    if names and not fixed:
        own = [cell for cell in scan.cells(names) if cell]
        labels = {cell for cell in scan.cells(names - 1) if cell}
        repeats = len(own) - len(set(own))
        if 2 * repeats >= len(own) and 1 < len(labels) <= len(own) / 2:  # runs side by side
            groups = names - 1
    return groups, names, units


def _index_of(grid: Grid, line: int) -> int | None:
    if line == 0:
        return None
    if line not in grid.lines:
        raise InputError("bad_value", f"line {line}", "No row starts on this line. Correct the line number.")
    return grid.lines.index(line)


def _table_span(scan: _Scan, notices: list[Notice]) -> range:
    """The rows of the main table. A different full header starts another table; the same one only repeats."""
    profile, rows = scan.profile, scan.grid.rows
    typical, all_names = cache(profile.is_typical), cache(profile.is_all_names)
    starts, after_names = [], True
    for index, row in enumerate(scan.kinds):
        if after_names and (typical(row) or index == profile.block.start):
            starts.append(scan.section_start(index))
            after_names = False
        elif all_names(row) and len(profile.value_columns) > 1 and not rows[index][0].startswith("#"):
            after_names = True
    headers = [[[cell for cell in rows[i] if cell] for i in scan.rows_above(start)[-1:]] for start in starts]
    first = last = max(i for i, start in enumerate(starts) if start <= profile.block.stop - 1 or i == 0)
    while first > 0 and headers[first - 1] == headers[first]:
        first -= 1
    while last + 1 < len(starts) and headers[last + 1] == headers[first]:
        last += 1
    span = range(starts[first], starts[last + 1] if last + 1 < len(starts) else len(rows))
    others = [scan.grid.lines[i] for i, row in enumerate(scan.kinds) if i not in span and typical(row)]
    if len(others) > 1:
        message = f"These rows stand under another header and were not read. To read them, set {option('first_line')}."
        notices.append(Notice("other_table", line_list(others), message))
    return span


def _body(scan: _Scan, span: range, header: list[int], notices: list[Notice]) -> list[int]:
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
    # Words below the table are a footer. Numbers there, and anything inside the table, are worth a mention.
    last = body[-1] if body else 0
    skipped = sorted(i for i in skipped if i < last or any(kind in VALUE_KINDS for kind in scan.kinds[i]))
    if skipped:
        example = " ".join(filter(None, grid.rows[skipped[0]]))[:60]
        message = f'Left out {counted(len(skipped), "line")} that did not fit the table, such as "{example}".'
        notices.append(Notice("lines_skipped", line_list(grid.lines[i] for i in skipped), message))
    return body


def _is_summary(scan: _Scan, index: int) -> bool:
    label = next(cell for cell in scan.grid.rows[index] if cell)
    return bool(_SUMMARY.fullmatch(label)) and scan.kinds[index][scan.profile.key] != Kind.TIME


def _scan(grid: Grid, options: ReadOptions) -> _Scan:
    after = max(options.header_line or 0, options.unit_line or 0, (options.first_line or 1) - 1)
    last = options.last_line or grid.lines[-1]
    if after >= min(last, grid.lines[-1]) and after:
        message = f"The stated lines leave no readings; the file has {grid.lines[-1]} lines. Correct the line numbers."
        raise InputError("bad_value", "", message)
    row_kinds = [kinds(row) if line <= last else () for row, line in zip(grid.rows, grid.lines, strict=True)]
    visible = [
        row if line > after and index >= (grid.header_rows or 0) else ()
        for index, (row, line) in enumerate(zip(row_kinds, grid.lines, strict=True))
    ]
    profile = find_profile(visible)
    prose = profile and grid.spaced_text and profile.kinds.count(Kind.TEXT) > 2 * len(profile.value_columns)
    if profile is None or prose:
        advice = f"Check that the file holds readings. If it does, set {option('delimiter')} or export it as CSV."
        raise InputError("not_a_table", "", f"No rows of numbers were found. {advice}")
    scan = _Scan(grid, row_kinds, profile)
    return scan if visible == row_kinds else replace(scan, kinds=_hide_readings(row_kinds, visible, profile))


def _hide_readings(row_kinds: list[Kinds], visible: list[Kinds], profile: Profile) -> list[Kinds]:
    return [
        row if shown or not profile.holds_readings(row) else () for row, shown in zip(row_kinds, visible, strict=True)
    ]


def find_layout(grid: Grid, options: ReadOptions) -> Layout:
    scan = _scan(grid, options)
    notices: list[Notice] = []
    span = _table_span(scan, notices)
    if options.first_line:
        span = range(max(span.start, sum(line < options.first_line for line in grid.lines)), span.stop)
        notices.clear()
    top = span.start
    while top > 0 and not scan.kinds[top - 1]:  # over rows that first_line hides
        top -= 1
    groups, names, units = _header_rows(scan, top, options)
    header = [index for index in (groups, names, units) if index is not None]
    body = _body(scan, span, header, notices)
    if not body:
        raise InputError("not_a_table", "", f"No rows of numbers were found. Check {option('first_line')}.")
    name_row, unit_row, group_row = (scan.cells(i) if i is not None else [] for i in (names, units, groups))
    name_row = list(options.names or name_row)
    width = max(len(grid.rows[index]) for index in body)
    if not name_row and options.header_line is None:
        advice = f"The columns are called column 1, column 2 and so on; {option('names')} names them."
        notices.append(Notice("no_header", "", f"No line of names fits the columns. {advice}"))
    headings = build_headings(max(width, len(name_row)), name_row, unit_row, group_row)
    return Layout(headings, body, header, bool(name_row), notices)

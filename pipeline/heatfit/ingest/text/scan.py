"""What a row of readings looks like in this file, and how each other row compares with it."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, zip_longest

from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.text.cells import VALUE_KINDS, CellKind, cell_at, kinds
from heatfit.ingest.text.delimited import cell_spans
from heatfit.ingest.text.fixed_widths import cut_at_edges, recut, respace
from heatfit.ingest.text.grid import Grid, Row
from heatfit.ingest.text.headers import is_unit_row, names_time, states_unit
from heatfit.messages import InputError

Kinds = tuple[CellKind, ...]
_HEADER_REACH = 12  # rows; what stands further above the readings is a preamble


def kind_at(row: Kinds, column: int) -> CellKind:
    return row[column] if column < len(row) else CellKind.EMPTY


@dataclass(frozen=True)
class RowProfile:
    kinds: Kinds
    block: range
    key: int
    """The column that tells a row of readings from a label or a note: the time, or else the first number."""

    @property
    def value_columns(self) -> list[int]:
        return [column for column, kind in enumerate(self.kinds) if kind in VALUE_KINDS]

    def _count(self, row: Kinds, *wanted: CellKind) -> int:
        return sum(kind_at(row, column) in wanted for column in self.value_columns)

    def holds_readings(self, row: Kinds) -> bool:
        key = kind_at(row, self.key)
        if key in VALUE_KINDS:
            return True
        return key != CellKind.TEXT and self._count(row, *VALUE_KINDS) > self._count(row, CellKind.TEXT)

    def is_typical(self, row: Kinds) -> bool:
        filled = self._count(row, *VALUE_KINDS, CellKind.MARKER)
        return (
            kind_at(row, self.key) == self.kinds[self.key]
            and 2 * filled > len(self.value_columns)
            and not _conflict(self.kinds, row)
        )

    def is_all_names(self, row: Kinds) -> bool:
        others = [column for column in self.value_columns if column != self.key] or [self.key]
        return kind_at(row, self.key) not in VALUE_KINDS and all(kind_at(row, c) == CellKind.TEXT for c in others)


def _conflict(first: Kinds, second: Kinds) -> bool:
    return any(a != b and min(a, b) >= CellKind.TEXT for a, b in zip(first, second, strict=False))


def heads(row: Kinds, below: Kinds) -> bool:
    """Whether a row has a name over each of the next row's values, as a header of any width has."""
    values = [column for column, kind in enumerate(below) if kind in VALUE_KINDS]
    is_text = max(row, default=CellKind.EMPTY) == CellKind.TEXT
    return len(values) > 1 and is_text and all(kind_at(row, column) == CellKind.TEXT for column in values)


def _worth(row: Kinds) -> float:
    """Settings tables in a preamble are mostly text and hold no timestamps."""
    values = sum(kind in VALUE_KINDS for kind in row)
    timed = CellKind.TIME in row and CellKind.NUMBER in row
    return max(values - row.count(CellKind.TEXT) / 2, values / 8) * (3 if timed else 1)


def find_profile(rows: list[Kinds]) -> RowProfile | None:
    best: tuple[float, Kinds, range] = (0.0, (), range(0))
    merged: Kinds = ()
    worth, start, index = 0.0, 0, 0
    for row, repeats in groupby(rows):
        count = sum(1 for _ in repeats)
        has_values = any(kind in VALUE_KINDS for kind in row)
        if (CellKind.TEXT in row and not has_values) or _conflict(merged, row):
            merged, worth = (), 0.0
        if has_values:
            start = start if merged else index
            merged = tuple(max(pair) for pair in zip_longest(merged, row, fillvalue=CellKind.EMPTY))
            worth += count * _worth(row)
            if worth >= best[0]:
                best = (worth, merged, range(start, index + count))
        index += count
    _, kinds, block = best
    if not kinds:
        return None
    return RowProfile(kinds, block, kinds.index(CellKind.TIME if CellKind.TIME in kinds else CellKind.NUMBER))


@dataclass(frozen=True)
class Scan:
    grid: Grid
    kinds: list[Kinds]
    profile: RowProfile

    def is_blank(self, index: int) -> bool:
        return max(self.kinds[index], default=CellKind.EMPTY) <= CellKind.MARKER or bool(
            re.fullmatch(r"[-=_+|:\s]*", "".join(self.grid.rows[index]))
        )

    def cells(self, index: int) -> Row:
        """A header row's cells, one to a column."""
        row, width = self.grid.rows[index], len(self.profile.kinds)
        if self.grid.spaced_text is None:
            used = max(column + 1 for column, kind in enumerate(self.profile.kinds) if kind != CellKind.EMPTY)
            is_uncut = len(row) == 1 < used and "delimiter" in self.grid.details
            return (recut(row[0], used, self.profile.key) if is_uncut else None) or row
        text = self.grid.spaced_text[index]
        if cells := respace(text, width) or (self._spans and cut_at_edges(text, self._spans)):
            return cells
        untitled_time = self.profile.kinds[0] == CellKind.TIME and respace(text, width - 1)
        return ["", *untitled_time] if untitled_time else []

    @cached_property
    def _spans(self) -> list[tuple[int, int]]:
        """Where the cells of a whole row stand, if blanks pad them to fixed widths."""
        texts, width = self.grid.spaced_text or [], len(self.profile.kinds)
        whole = next((texts[i] for i in self.profile.block if len(self.grid.rows[i]) == width > 1), "")
        return cell_spans(whole) if "  " in whole.expandtabs() else []

    def rows_above(self, start: int) -> list[int]:
        """The rows just above `start` that span the table, top first."""
        columns = self.profile.value_columns
        found: list[int] = []
        for index in range(start - 1, max(start - _HEADER_REACH, -1), -1):
            if self.profile.is_typical(kinds(self.grid.rows[index])):
                break
            if self.is_blank(index):
                continue
            cells = self.cells(index)
            filled = sum(column < len(cells) and bool(cells[column]) for column in columns)
            under_blank_time = (
                filled == len(columns) - 1 > 0 and kind_at(kinds(cells), self.profile.key) == CellKind.EMPTY
            )
            if 2 * filled > len(columns) or under_blank_time or (not found and is_unit_row(cells, columns)):
                found.insert(0, index)
            elif found and not is_unit_row(self.cells(found[0]), columns):
                break
        return found

    def section_start(self, index: int) -> int:
        """Go up from a typical row over rows that hold readings too, though fewer."""
        key = self.profile.key
        for above in range(index - 1, -1, -1):
            timed = kind_at(self.kinds[above], key) == self.profile.kinds[key] and not self._is_title(above)
            if timed or self._lacks_only_its_time(above):
                index = above
            elif not self.is_blank(above):
                break
        return index

    def above_hidden(self, index: int) -> int:
        """Go up over the readings that stated lines hide."""
        for above in range(index - 1, -1, -1):
            if not self.kinds[above]:
                index = above
            elif any(self.kinds[above]):
                break
        return index

    def _lacks_only_its_time(self, index: int) -> bool:
        """Whether a row such as "start, 80.0" stands under a whole header, and so is not one like "Time, 101"."""
        profile = self.profile
        others = [column for column in profile.value_columns if column != profile.key]
        found = {kind_at(self.kinds[index], column) for column in others}
        label = cell_at(self.grid.rows[index], profile.key)
        heads_the_time = names_time(label) or (label.islower() and states_unit(label))
        if CellKind.NUMBER not in found or CellKind.TEXT in found or heads_the_time:
            return False
        for above in range(index - 1, max(index - _HEADER_REACH, -1), -1):
            cells = self.cells(above)
            if profile.is_all_names(kinds(cells)):
                names = {cell_at(cells, column) for column in profile.value_columns}
                return len(names) == len(profile.value_columns) or is_unit_row(cells, others)
        return False

    def _is_title(self, index: int) -> bool:
        row = self.kinds[index]
        return len(row) == 1 < len(self.profile.value_columns) and index == 0


def _first_section(visible: list[Kinds], largest: RowProfile) -> RowProfile:
    """Stated lines mean the table that starts there, though a larger may follow. A list of settings is no table."""
    start = next(index for index, row in enumerate(visible) if any(kind in VALUE_KINDS for kind in row))
    stop = next((i for i in range(start + 1, largest.block.start) if heads(visible[i], visible[i + 1])), None)
    first = find_profile(visible[:stop]) if stop else None
    if not first:
        return largest
    is_table = len(first.value_columns) > 1 and len(first.block) > 1 and first.kinds[0] != CellKind.TEXT
    return first if is_table or first.kinds == largest.kinds else largest


def scan_grid(grid: Grid, options: ReadOptions) -> Scan:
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
    if profile and after:
        profile = _first_section(visible, profile)
    prose = profile and grid.spaced_text and profile.kinds.count(CellKind.TEXT) > 2 * len(profile.value_columns)
    if profile is None or prose:
        advice = f"Check that the file holds readings. If it does, set {option('delimiter')} or export it as CSV."
        raise InputError("not_a_table", "", f"No rows of numbers were found. {advice}")
    scan = Scan(grid, row_kinds, profile)
    return scan if visible == row_kinds else replace(scan, kinds=_hide_readings(row_kinds, visible, profile))


def _hide_readings(row_kinds: list[Kinds], visible: list[Kinds], profile: RowProfile) -> list[Kinds]:
    return [
        row if shown or not profile.holds_readings(row) else () for row, shown in zip(row_kinds, visible, strict=True)
    ]

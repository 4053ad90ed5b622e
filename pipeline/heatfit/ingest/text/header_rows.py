"""Which of the rows above the readings hold groups, names and units, and the headings that they give.

A group's label, such as "Hot water (°C)" over "In" and "Out", is repeated over its columns or stands over the first.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.text import headers
from heatfit.ingest.text.cells import VALUE_KINDS, CellKind, cell_at, kind, kinds
from heatfit.ingest.text.grid import Grid, Row
from heatfit.ingest.text.scan import Scan
from heatfit.messages import InputError, Notice, line_list, quoted
from heatfit.units import is_unit


@dataclass(frozen=True)
class Header:
    """Indices of the grid's rows."""

    names: int | None
    units: int | None
    groups: int | None = None

    @property
    def rows(self) -> list[int]:
        return [index for index in (self.groups, self.names, self.units) if index is not None]


def _index_of(grid: Grid, line: int) -> int | None:
    if line == 0:
        return None
    if line not in grid.lines:
        raise InputError("bad_value", f"line {line}", "No row starts on this line. Correct the line number.")
    return grid.lines.index(line)


def find_header(scan: Scan, start: int, options: ReadOptions) -> Header:
    grid, columns = scan.grid, scan.profile.value_columns
    fixed = grid.header_rows if not any(map(scan.profile.is_typical, scan.kinds[grid.header_rows : start])) else None
    above = list(range(fixed)) if fixed else scan.rows_above(start)
    units = next((i for i in reversed(above[1:]) if fixed or headers.is_unit_row(scan.cells(i), columns)), None)
    if options.unit_line is not None:
        units = _index_of(grid, options.unit_line)
    names = next((i for i in reversed(above) if units is None or i < units), None)
    if options.header_line is not None:
        names = _index_of(grid, options.header_line)
        if options.unit_line is None and (names is None or (units is not None and units <= names)):
            units = None
    if names is None or fixed:
        return Header(names, units)
    detected = options.header_line is None and options.unit_line is None and not options.names
    if detected and names + 1 < start and subdivides(scan.cells(names), scan.cells(names + 1), columns):
        names += 1
        units = None if units == names else units
    labels, own = scan.cells(names - 1) if names else [], scan.cells(names)
    has_groups = runs_side_by_side(labels, own) or (not options.names and completes(labels, own))
    return Header(names, units, names - 1 if has_groups else None)


def _carried_unit_notices(labels: Row, plain: list[headers.Heading], headings: list[headers.Heading]) -> list[Notice]:
    carried = [
        f"{heading.full_name} ({heading.unit})"
        for column, heading in enumerate(headings)
        if heading.unit and not plain[column].unit and not cell_at(labels, column)
    ]
    if not carried:
        return []
    message = f"The unit of the label to the left was taken for {quoted(carried)}. If wrong, set {option('names')}."
    return [Notice("header_assumed", "", message)]


def _former_names(scan: Scan, header: Header, width: int) -> list[list[str]]:
    """What the columns are called if only one row of the header is read, as release 0.1 did with some headers."""
    if header.names is None:
        return []
    names, units = scan.cells(header.names), scan.cells(header.units) if header.units is not None else []
    rows = []
    if len(names) != len(scan.grid.rows[header.names]):
        rows += [[], units]
    if header.groups is not None and not runs_side_by_side(labels := scan.cells(header.groups), names):
        firsts = ["" if label == left else label for left, label in zip(["", *labels], labels, strict=False)]
        is_plain = 2 * sum(bool(name) and not headers.states_unit(name) for name in names) > len(names)
        rows += [names] if is_plain else [names, firsts]
    return [headers.unique_names(headers.build_headings(width, row, [], [])) for row in rows]


def read_headings(
    scan: Scan, header: Header, width: int, options: ReadOptions
) -> tuple[list[headers.Heading], list[Notice]]:
    labels, names, units = (scan.cells(i) if i is not None else [] for i in (header.groups, header.names, header.units))
    names = list(options.names or names)
    width = max(width, len(names))
    groups, folded = fold_lone_labels(labels, names)
    plain = headers.build_headings(width, folded, units, groups)
    former = _former_names(scan, header, width) if not options.names else []
    headings = []
    for column, heading in enumerate(plain):
        aliases = (*heading.aliases, *(row[column] for row in former))
        headings.append(with_group_unit(replace(heading, aliases=aliases)))
    return headings, _carried_unit_notices(labels, plain, headings)


def _could_be_names(scan: Scan, index: int, header: Header) -> bool:
    row, columns = scan.grid.rows[index], scan.profile.value_columns
    if scan.is_blank(index) or any(cell_kind in VALUE_KINDS for cell_kind in kinds(row)):
        return False
    if all(headers.states_unit(cell) for cell in scan.cells(min(header.rows)) if cell):
        # Only units were found, so these may be names that could not be cut into columns.
        return len(" ".join(row).split()) >= len(columns)
    cells = scan.cells(index)
    labels = {cell_at(cells, column) for column in columns}
    # Two cells are as likely a setting and its value.
    return len(labels - {""}) > 1 and (not cell_at(cells, columns[0]) or (len(columns) > 2 and "" not in labels))


def _is_caption(scan: Scan, index: int) -> bool:
    """A line such as "Sampling Data", too short to name the columns."""
    first, *others = scan.grid.rows[index]
    return not any(others) and len(first.split()) < len(scan.profile.value_columns) and not any(map(str.isdigit, first))


def foreign_header(scan: Scan, header: Header, start: int) -> list[Notice]:
    """A stated header that has readings of its own, while those that are read stand under another."""
    grid, own = scan.grid, scan.rows_above(start)
    if header.names is None or not own or any(scan.cells(index) == scan.cells(header.names) for index in own):
        return []
    between = grid.rows[min(header.names, own[0]) : max(header.names, own[0])]
    if not any(scan.profile.is_typical(kinds(row)) for row in between):
        return []
    message = (
        f"The readings stand under this header, but got the names on line {grid.lines[header.names]}. "
        f"Check {option('header_line')} and {option('first_line')}."
    )
    return [Notice("other_header", f"line {grid.lines[own[0]]}", message)]


def header_doubts(scan: Scan, header: Header, start: int, options: ReadOptions) -> list[Notice]:
    """Lines beside the header that were not used, and names that look like readings."""
    stated = options.names or options.header_line is not None or options.first_line or scan.grid.header_rows
    if header.names is None or stated:
        return []
    grid, top, notices = scan.grid, min(header.rows), []
    unused = [top - 1] if top and _could_be_names(scan, top - 1, header) else []
    below = [index for index in range(top, start) if index not in header.rows and not scan.is_blank(index)]
    unused += [index for index in below if not _is_caption(scan, index)]
    if unused and options.unit_line is None:
        example = " ".join(filter(None, grid.rows[unused[0]]))[:60]
        message = (
            f'"{example}" stands beside the header and was not used. '
            f"If it holds names or units, set {option('header_line')}, unit_line or names."
        )
        notices.append(Notice("header_line_unused", line_list(grid.lines[index] for index in unused), message))
    names, key = scan.cells(header.names), scan.profile.key
    others = {kind(cell_at(names, column)) for column in scan.profile.value_columns if column != key}
    if others == {CellKind.NUMBER} and len(header.rows) == 1 and not headers.names_time(cell_at(names, key)):
        message = f"These numbers were taken as the columns' names. If they are readings, set {option('names')}."
        notices.append(Notice("header_assumed", f"line {grid.lines[header.names]}", message))
    return notices


def _is_bracketed_unit(cell: str) -> bool:
    return headers.bare_unit(cell) != cell and is_unit(headers.bare_unit(cell))


def _spread(labels: Row, names: Row) -> Row:
    """The label that each column stands under."""
    merged = any(left == right != "" for left, right in pairwise(labels))
    spread = [cell_at(labels, column) for column in range(max(len(labels), len(names)))]
    for column in range(1, len(spread)):
        left, below = spread[column - 1], cell_at(names, column - 1)
        is_name = left == below or (headers.names_time(left) and (not below or names.count(below) == 1))
        is_name = is_name or (_is_bracketed_unit(below) and bool(headers.named_unit(cell_at(names, column))))
        if not (merged or spread[column] or is_name) and cell_at(names, column):
            spread[column] = left
    return spread


def _unit_of(label: str) -> str | None:
    unit = headers.split_heading(label).unit
    return unit if unit and is_unit(unit) and not unit[0].isdigit() else None


def subdivides(upper: Row, lower: Row, columns: list[int]) -> bool:
    """Whether `lower` names a column that has no name of its own in `upper`, and so is no mere row of units."""
    shared = [
        column
        for column in columns
        if column > 0
        and cell_at(upper, column) in ("", cell_at(upper, column - 1))
        and cell_at(lower, column - 1) not in ("", cell_at(lower, column))
        and any(map(str.isalnum, cell_at(lower, column)))
        and not headers.states_unit(lower[column])
    ]
    if not headers.is_unit_row(lower, columns) or len(set(upper)) == 1:
        return bool(shared)
    # Among units, an unknown word is one more unit, unless it or the label above it has its own.
    return any(_unit_of(cell_at(upper, column - 1)) or headers.named_unit(lower[column]) for column in shared)


def runs_side_by_side(labels: Row, names: Row) -> bool:
    own = list(filter(None, names))
    return 2 * len(set(own)) <= len(own) and 1 < len(set(labels) - {""}) <= len(own) / 2


def completes(labels: Row, names: Row) -> bool:
    """Whether the names need the row above them, which is otherwise a title or a setting."""
    spread = _spread(labels, names)
    pairs = [(label, cell_at(names, column)) for column, label in enumerate(spread) if label or cell_at(names, column)]
    if not pairs or len({label for label, _ in pairs}) < 2 or any(kind in VALUE_KINDS for kind in kinds(labels)):
        return False
    own = [name for _, name in pairs if name]
    first_label, first_name = pairs[0]
    starts_like_a_note = first_label not in ("", first_name) and not headers.names_time(first_label)
    starts_like_a_note = starts_like_a_note and not _is_bracketed_unit(first_name)
    if len(set(own)) < len(own) and len(set(pairs)) == len(pairs):  # the labels tell like names apart
        return not (starts_like_a_note and headers.names_time(first_name) and own.count(first_name) == 1)
    if starts_like_a_note:
        return False
    return any(
        name in ("", label)
        or headers.bare_unit(name) != name
        or (_unit_of(label) and not headers.split_heading(name).unit)
        for label, name in pairs
        if label
    )


def fold_lone_labels(labels: Row, names: Row) -> tuple[Row, Row]:
    """Each column's group and name. A label over no name, or over a unit, is itself the name."""
    groups = _spread(labels, names)
    folded = [cell_at(names, column) for column in range(len(groups))]
    for column, (label, name) in enumerate(zip(list(groups), folded, strict=True)):
        alone = label not in groups[max(column - 1, 0) : column] + groups[column + 1 : column + 2]
        if not label or not (alone or name == label):
            continue
        if name in ("", label):
            groups[column], folded[column] = "", label
        elif headers.states_unit(name) and name.casefold() != "in" and not _unit_of(label) and name != "t":
            groups[column], folded[column] = "", f"{label} ({headers.bare_unit(name)})"
        elif headers.names_time(label) and not headers.names_time(name):
            groups[column], folded[column] = "", f"{label} {name}"
    return groups, folded


def with_group_unit(heading: headers.Heading) -> headers.Heading:
    """A column without a unit takes that of its group."""
    label = heading.group
    if heading.unit or not (unit := _unit_of(label)):
        return heading
    group = headers.split_heading(label).name
    aliases = (*heading.aliases, f"{label} {heading.name}")
    return replace(heading, group="" if group == label else group, unit=unit, aliases=aliases)

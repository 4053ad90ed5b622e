"""A row of labels above the names, such as "Hot water (°C)" over "In" and "Out".

A label is either repeated over each of its columns, as a merged cell is, or stands over the first of them.
"""

from dataclasses import replace
from itertools import pairwise

from heatfit.ingest.text.cells import VALUE_KINDS, cell_at, kinds
from heatfit.ingest.text.grid import Row
from heatfit.ingest.text.headers import (
    Heading,
    bare_unit,
    is_unit_row,
    named_unit,
    names_time,
    split_heading,
    states_unit,
)
from heatfit.units import is_unit


def _is_bracketed_unit(cell: str) -> bool:
    return bare_unit(cell) != cell and is_unit(bare_unit(cell))


def _spread(labels: Row, names: Row) -> Row:
    """The label that each column stands under."""
    merged = any(left == right != "" for left, right in pairwise(labels))
    spread = [cell_at(labels, column) for column in range(max(len(labels), len(names)))]
    for column in range(1, len(spread)):
        left, below = spread[column - 1], cell_at(names, column - 1)
        is_name = left == below or (names_time(left) and (not below or names.count(below) == 1))
        is_name = is_name or (_is_bracketed_unit(below) and bool(named_unit(cell_at(names, column))))
        if not (merged or spread[column] or is_name) and cell_at(names, column):
            spread[column] = left
    return spread


def _unit_of(label: str) -> str | None:
    unit = split_heading(label).unit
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
        and not states_unit(lower[column])
    ]
    if not is_unit_row(lower, columns) or len(set(upper)) == 1:
        return bool(shared)
    # Among units, an unknown word is one more unit, unless it or the label above it has its own.
    return any(_unit_of(cell_at(upper, column - 1)) or named_unit(lower[column]) for column in shared)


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
    starts_like_a_note = first_label not in ("", first_name) and not names_time(first_label)
    starts_like_a_note = starts_like_a_note and not _is_bracketed_unit(first_name)
    if len(set(own)) < len(own) and len(set(pairs)) == len(pairs):  # the labels tell like names apart
        return not (starts_like_a_note and names_time(first_name) and own.count(first_name) == 1)
    if starts_like_a_note:
        return False
    return any(
        name in ("", label) or bare_unit(name) != name or (_unit_of(label) and not split_heading(name).unit)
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
        elif states_unit(name) and name.casefold() != "in" and not _unit_of(label) and name != "t":
            groups[column], folded[column] = "", f"{label} ({bare_unit(name)})"
        elif names_time(label) and not names_time(name):
            groups[column], folded[column] = "", f"{label} {name}"
    return groups, folded


def with_group_unit(heading: Heading) -> Heading:
    """A column without a unit takes that of its group."""
    label = heading.group
    if heading.unit or not (unit := _unit_of(label)):
        return heading
    group = split_heading(label).name
    aliases = (*heading.aliases, f"{label} {heading.name}")
    return replace(heading, group="" if group == label else group, unit=unit, aliases=aliases)

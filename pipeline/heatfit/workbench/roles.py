"""Which role a column has in the study, and the changes that give it another."""

from collections.abc import Sequence
from typing import Any

from heatfit.ingest.table import Column, matching
from heatfit.workbench.edits import Changes, Key, value_at
from heatfit.workbench.fields import is_unfilled


def _names(spec: Any) -> list[Any]:
    if isinstance(spec, dict):
        return _names(spec.get("columns", spec.get("column")))
    if isinstance(spec, list):
        return spec
    return [] if spec is None or is_unfilled(spec) else [spec]


def _means(name: Any, column: Column, columns: Sequence[Column]) -> bool:
    return any(each is column for each in matching(columns, str(name)))


def role_of(column: Column, columns: Sequence[Column], roles: Sequence[Key], data: Any) -> Key | None:
    named = (role for role in roles for name in _names(value_at(data, role)) if _means(name, column, columns))
    return next(named, None)


def _naming(role: Key, names: list[Any], spec: Any) -> Changes:
    """A channel's other keys, such as its unit, stay as long as it has a column."""
    if not (isinstance(spec, dict) and names):
        return {role: names[0] if len(names) == 1 else names or None}
    if len(names) == 1 and "columns" not in spec:
        return {(*role, "column"): names[0], (*role, "value"): None}
    return {(*role, "columns"): names, (*role, "column"): None, (*role, "value"): None}


def with_role(column: Column, role: Key | None, columns: Sequence[Column], roles: Sequence[Key], data: Any) -> Changes:
    """The column joins those that have the role already, and replaces a stated value."""
    changes: dict[Key, Any] = {}
    before = role_of(column, columns, roles, data)
    if before == role:
        return changes
    if before:
        spec = value_at(data, before)
        changes |= _naming(before, [name for name in _names(spec) if not _means(name, column, columns)], spec)
    if role:
        spec = value_at(data, role)
        others = [name for name in _names(spec) if matching(columns, str(name))]
        own = column.name if len(matching(columns, column.name)) == 1 else column.label
        changes |= _naming(role, [*others, own], spec)
    return changes

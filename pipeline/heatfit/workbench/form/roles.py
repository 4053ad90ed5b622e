"""Which role and unit a column has in the study, and the changes that give it others."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from heatfit.ingest.study_file import FILL_IN
from heatfit.ingest.table import Column, Table, matching
from heatfit.studies.authoring.splits import side_by_side
from heatfit.studies.common.page.guide import columns_of, value_at
from heatfit.studies.common.page.overview import Key
from heatfit.units import dimensions as dim
from heatfit.units import fits, is_unit, pressure_reference
from heatfit.workbench.form.fields import Form, FormField
from heatfit.workbench.form.run_entries import RunEntries
from heatfit.workbench.form.study_form import StudyForm, with_key
from heatfit.workbench.study.edits import Changes, applied, is_unfilled
from heatfit.workbench.study.files import DataFile


def starred_names(table: Table) -> dict[Column, str]:
    """For runs side by side, return each column's name with * in place of its run's label."""
    return {column: name for run in side_by_side(table, is_known=True).values() for name, column in run.items()}


def renamed(spec: Any, names: Sequence[str]) -> Any:
    """Return a channel with other columns. Its other keys, such as its unit, stay as long as it has one."""
    if not names:
        return None
    options = {}
    if isinstance(spec, dict) and "value" not in spec:
        options = {key: value for key, value in spec.items() if key not in ("column", "columns")}
    if not options:
        return names[0] if len(names) == 1 else list(names)
    return ({"column": names[0]} if len(names) == 1 else {"columns": list(names)}) | options


def with_columns(form: StudyForm, key: Key, names: Sequence[str]) -> Changes:
    """A list with one entry for each column, such as the depths, follows."""
    spec = value_at(form.data, key)
    changes = dict(with_key(form.data, key, renamed(spec, names)))
    for listed in (listed for listed, channel in form.guide.paired.items() if channel == key):
        if entries := value_at(form.data, listed):
            known = dict(zip(columns_of(spec), entries, strict=False))
            changes[listed] = [known.get(name, FILL_IN) for name in names] or None
    return changes


@dataclass(frozen=True, eq=False)
class ColumnRoles:
    """The roles in one file."""

    file: DataFile
    table: Table
    files: Sequence[DataFile]
    runs: RunEntries

    @property
    def _form(self) -> StudyForm:
        return self.runs.form

    @cached_property
    def _own_entry(self) -> dict[str, Any]:
        entry = self.runs.entry(self.file.runs[0]) if self.file.runs else {}
        return {key: entry[key] for key in ("channels", "streams") if key in entry}

    def _spec(self, role: FormField) -> Any:
        return value_at(self._own_entry, role.key) or value_at(self._form.data, role.key)

    @cached_property
    def _starred(self) -> dict[Column, str]:
        if not value_at(self._form.data, ("find_runs", "side_by_side")):
            return {}
        listed = [self.runs.listing.runs[run] for run in self.file.runs if run in self.runs.listing.runs]
        in_use = {name: pattern for run in listed for name, pattern in run.part.renamed.items()}
        return starred_names(self.table) | {
            each: in_use[each.name] for each in self.table.columns if each.name in in_use
        }

    def name_of(self, column: Column) -> str:
        is_unique = len(matching(self.table.columns, column.name)) == 1
        return self._starred.get(column) or (column.name if is_unique else column.label)

    def _means(self, name: str, column: Column) -> bool:
        return name == self._starred.get(column) or column in matching(self.table.columns, name)

    @cached_property
    def by_column(self) -> dict[Column, FormField]:
        found: dict[Column, FormField] = {}
        for role in self._form.roles:
            for name in columns_of(self._spec(role)):
                meant = [each for each, own in self._starred.items() if own == name]
                found |= {column: role for column in meant or matching(self.table.columns, name) if column not in found}
        return found

    def unit_of(self, column: Column) -> str:
        """Return the unit in which the study takes a column, or an empty text if that is still open."""
        role = self.by_column.get(column)
        stated = value_at(self._spec(role), ("unit",)) if role else None
        return "" if is_unfilled(stated) else stated or column.unit or ""

    def has_wrong_unit(self, column: Column) -> bool:
        """A channel with further keys, such as a calibration, may well turn one quantity into another."""
        role, unit = self.by_column[column], self.unit_of(column)
        spec = self._spec(role)
        is_plain = not isinstance(spec, dict) or spec.keys() <= {"column", "columns", "unit", "uncertainty"}
        return (
            bool(is_plain and unit)
            and is_unit(unit)
            and not any(fits(unit, dimension) for dimension in role.dimensions)
        )

    def _is_only_for_this_file(self, role: FormField) -> bool:
        """Where the other logs call a column otherwise, they must keep theirs."""
        if value_at(self._own_entry, role.key):
            return True
        names = columns_of(value_at(self._form.data, role.key))
        if role.form is not Form.CHANNEL or not self.file.runs or self._starred:
            return False
        holders = [
            file for file in self.files if file.table and any(matching(file.table.columns, name) for name in names)
        ]
        return bool(holders) and not any(set(file.runs) & set(self.file.runs) for file in holders)

    def _for_own_runs(self, role: FormField, spec: Any) -> list[Changes]:
        return self.runs.changes({run: {role.key: spec} for run in self.file.runs})

    def _open_options(self, role: FormField, column: Column) -> dict[str, str]:
        """Ask for what the header leaves open."""
        unit = column.unit if column.unit and is_unit(column.unit) else None
        if role.form is not Form.CHANNEL or role.name.endswith("duration"):
            return {}
        if not unit:
            return {"unit": FILL_IN}
        if dim.PRESSURE in role.dimensions and not pressure_reference(unit):
            return {"reading": FILL_IN}
        if dim.TEMPERATURE in role.dimensions and fits(unit, dim.VOLTAGE):
            return {"thermocouple": FILL_IN, "cold_junction": FILL_IN}
        return {}

    def without_role(self, column: Column) -> list[Changes]:
        if not (role := self.by_column.get(column)):
            return []
        names = [name for name in columns_of(self._spec(role)) if not self._means(name, column)]
        if self._is_only_for_this_file(role):
            return self._for_own_runs(role, renamed(self._spec(role), names))
        return [with_columns(self._form, role.key, names)]

    def _exists(self, name: str) -> bool:
        return "*" in name or any(file.table and matching(file.table.columns, name) for file in self.files)

    def with_role(self, column: Column, role: FormField) -> list[Changes]:
        """A thermometer joins those that have the role already. Any other column replaces the one before."""
        steps = self.without_role(column)
        form = self._form
        for changes in steps:
            form = StudyForm(applied(form.data, changes))
        is_own = self._is_only_for_this_file(role)
        spec = value_at(self._own_entry if is_own else form.data, role.key)
        joins = dim.TEMPERATURE in role.dimensions or (role.takes_several and len(role.key) == 1)
        others = [name for name in columns_of(spec) if joins and self._exists(name)]
        names = [*others, self.name_of(column)]
        if others and not is_own:
            return [*steps, with_columns(form, role.key, names)]
        options = self._open_options(role, column)
        new = renamed(spec if others else options, names)
        if is_own:
            runs = RunEntries(form, self.runs.listing, self.runs.folder)
            return [*steps, *runs.changes({run: {role.key: new} for run in self.file.runs})]
        return [*steps, {**with_columns(form, role.key, names), **with_key(form.data, role.key, new)}]

    def with_unit(self, column: Column, unit: str) -> list[Changes]:
        """The other channels that lack the unit of the same quantity get it too."""
        role = self.by_column[column]
        if self._is_only_for_this_file(role):
            spec = self._spec(role)
            table = spec if isinstance(spec, dict) else {"columns": columns_of(spec)}
            return self._for_own_runs(role, table | {"unit": unit})
        data = self._form.data
        changes = dict(with_key(data, (*role.key, "unit"), None if unit == column.unit else unit))
        if pressure_reference(unit) and value_at(data, (*role.key, "reading")):  # the unit now tells
            changes[(*role.key, "reading")] = None
        for other in self._form.roles:
            if other.dimensions == role.dimensions and is_unfilled(value_at(data, (*other.key, "unit"))):
                changes[(*other.key, "unit")] = unit
        return [changes]

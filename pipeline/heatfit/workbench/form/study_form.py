"""One study as a form: its fields, the questions that are still open, and the change that an answer makes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from heatfit.ingest.options import ReadOptions
from heatfit.ingest.signals.specs import ChannelSpec
from heatfit.ingest.study_file import FILL_IN
from heatfit.schema import Section
from heatfit.studies import KINDS, load_kind
from heatfit.studies.common.page.guide import Entry, Group, Guide, columns_of, value_at
from heatfit.studies.common.page.overview import Key
from heatfit.workbench.form.fields import FieldFinder, Form, FormField
from heatfit.workbench.study.edits import Changes, is_unfilled, unfilled_keys

_NAMED_TABLES = ("series", "streams")


def page_kinds() -> dict[str, Guide]:
    """List the kinds that the page serves. One without a guide gets a plain one."""
    kinds = {name: load_kind(name) for name in KINDS}
    return {name: kind.guide or Guide(name.capitalize()) for name, kind in kinds.items() if kind.guide or kind.plan}


def is_about_reading(key: Key) -> bool:
    """Whether the key says how a file or a column is read. A wrong guess there would give a wrong number."""
    return key[-1] in ReadOptions.model_fields or key[-1] in ChannelSpec.model_fields


def needless_gaps(data: dict[str, Any]) -> Changes:
    """A draft marks keys to be filled in or deleted. On the page an empty field says as much, so they go."""
    return {key: None for key in unfilled_keys(data) if isinstance(key[-1], str) and not is_about_reading(key)}


def _spelled_out(parent: Key, short: Any) -> dict[str, Any]:
    """A file or a channel may be written as its name alone, to which no further key can be added."""
    if parent == ("points",):
        return {"path": short}
    if not columns_of(short):
        return {"value": short}
    return {"columns" if isinstance(short, list) else "column": short}


def with_key(data: Any, key: Key, value: Any) -> Changes:
    """Return the changes that set one key, or remove it together with a table that it leaves empty."""
    parent = value_at(data, key[:-1])
    if isinstance(key[-1], int):
        entries = list(parent) if isinstance(parent, list) else []
        entries[key[-1] : key[-1] + 1] = [] if value is None else [value]
        return {key[:-1]: entries or None}
    if isinstance(parent, str | list):
        return {} if value is None else {key[:-1]: _spelled_out(key[:-1], parent) | {key[-1]: value}}
    is_last = value is None and isinstance(parent, dict) and list(parent) == [key[-1]]
    if is_last and len(key) > 2 and key[-3] not in _NAMED_TABLES:
        return {key[:-1]: None}
    return {key: value}


@dataclass(frozen=True)
class Question:
    field: FormField
    is_about_data: bool


@dataclass(frozen=True, eq=False)
class StudyForm:
    data: dict[str, Any]

    @cached_property
    def kind(self) -> str | None:
        stated = self.data.get("kind")
        return stated if isinstance(stated, str) and stated in page_kinds() else None

    @cached_property
    def guide(self) -> Guide:
        return page_kinds()[self.kind] if self.kind else Guide("")

    @property
    def has_table(self) -> bool:
        """Whether a table of points stands in place of logs."""
        return "points" in self.data

    @property
    def reading_key(self) -> Key:
        return ("points",) if self.has_table else ("read",)

    def fields_of(self, model: type[Section], key: Key = ()) -> list[FormField]:
        return list(FieldFinder(self.guide, self.data).fields(model, key))

    @cached_property
    def fields(self) -> dict[Key, FormField]:
        if not self.kind:
            return {each.key: each for each in self.fields_of(ReadOptions, ("read",))}
        unused = {"read", "find_runs"} if self.has_table else {"points"}
        if "find_runs" not in self.data:
            unused.add("find_runs")
        return {each.key: each for each in self.fields_of(load_kind(self.kind).spec) if each.key[0] not in unused}

    @cached_property
    def groups(self) -> list[Group]:
        if self.kind and not load_kind(self.kind).guide:
            required = [name for name, info in load_kind(self.kind).spec.model_fields.items() if info.is_required()]
            return [Group("Rig", [Entry(key) for key in self.fields if key[0] in required])]
        return [group for group in self.guide.groups(self.data) if group.entries]

    def field_of(self, entry: Entry) -> FormField:
        """A paired list has an entry for each column, even before the study states any."""
        field = self.fields.get(entry.key) or replace(self.fields[(*entry.key[:-1], 0)], key=entry.key)
        return replace(field, title=entry.title, place="") if entry.title else field

    @cached_property
    def roles(self) -> list[FormField]:
        """These are the keys that a column can be given to."""
        fields = [each for each in self.fields.values() if each.form in (Form.CHANNEL, Form.COLUMN)]
        for key in self.guide.column_keys(self.data):
            if key not in self.fields:
                fields.append(replace(self.fields[key[:-1]], key=key, form=Form.COLUMN))
        return [each for each in fields if each.name != "cold_junction"]

    def changes_for(self, key: Key, value: Any) -> Changes:
        if channel := self.guide.paired.get(key[:-1]):
            return {key[:-1]: self._paired_list(key, value, channel)}
        if outdated := self.guide.resets.get(key):
            return {**with_key(self.data, key, value), outdated: None}
        stated = value_at(self.data, key)
        if isinstance(stated, dict) and "value" in stated and value is not None:  # its uncertainty stays
            return {(*key, "value"): value}
        return with_key(self.data, key, value)

    def _paired_list(self, key: Key, value: Any, channel: Key) -> list[Any]:
        count = len(columns_of(value_at(self.data, channel)))
        entries = [value_at(self.data, (*key[:-1], index)) or FILL_IN for index in range(count)]
        return [(value or FILL_IN) if index == key[-1] else entry for index, entry in enumerate(entries)]

    def _is_open(self, key: Key) -> bool:
        value = value_at(self.data, key)
        return value is None or is_unfilled(value)

    def _about_reading(self, key: Key) -> FormField:
        """The key may belong to a single run's file or channel, which has no field of its own."""
        if key in self.fields:
            return self.fields[key]
        model = ReadOptions if key[-1] in ReadOptions.model_fields else ChannelSpec
        like = next((each for each in self.fields_of(model) if each.name == key[-1]), None)
        like = like or FormField(key, str, "Unit" if key[-1] == "unit" else "File", "", Form.TEXT)
        owner = self.fields.get(key[:-1])
        return replace(
            like, key=key, place=owner.label if owner else str(value_at(self.data, (*key[:-1], "path")) or "")
        )

    @cached_property
    def questions(self) -> list[Question]:
        """List what must be answered before there can be a result, those about the data first."""
        needed = [key for key in self.guide.needed_columns(self.data) if self._is_open(key)]
        found = [Question(self.fields[key], True) for key in needed]
        found += [Question(self._about_reading(key), True) for key in unfilled_keys(self.data) if is_about_reading(key)]
        for entry in (entry for group in self.groups for entry in group.entries):
            if entry.is_needed and entry.key not in needed and self._is_open(entry.key):
                found.append(Question(self.field_of(entry), False))
        return found

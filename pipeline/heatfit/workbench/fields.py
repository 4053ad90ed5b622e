"""The keys of a study as the fields of a form, taken from its schema."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import tomlkit
from pydantic import create_model
from pydantic.fields import FieldInfo

from heatfit.ingest.signals.specs import ChannelSpec, FileSpec
from heatfit.ingest.study_file import FILL_IN, StudyFile
from heatfit.messages import InputError
from heatfit.schema import Section
from heatfit.workbench.edits import Key, value_at

# These have places of their own on the page, or are left to an editor.
_ELSEWHERE = {"format", "kind", "runs", "id", "window", "settings", "exclude", "published", "overview", "labels"}
_PATH_KEYS = {"logs", "with_logs", "path", "calibration", "style"}


def _types(annotation: Any) -> list[Any]:
    is_union = get_origin(annotation) in (Union, UnionType)
    return [each for each in (get_args(annotation) if is_union else [annotation]) if each is not NoneType]


def _is_a(annotation: Any, base: type) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, base)


def is_unfilled(value: Any) -> bool:
    return isinstance(value, str) and value.startswith(FILL_IN)


def as_typed(value: Any) -> str:
    """A value of the study file as a user would type it into a field."""
    if value is None or is_unfilled(value):
        return ""
    if isinstance(value, str):
        return value
    line = tomlkit.array()  # within which a table is written on one line
    line.append(value)
    return line.as_string()[1:-1]


def _readings_of(typed: str) -> list[Any]:
    """As a number, a truth value, a list or a table; or else as text."""
    try:
        value = tomllib.loads(f"value = {typed}")["value"]
    except (ValueError, RecursionError):
        return [typed]
    if isinstance(value, str | list | dict):
        return [value]
    return [value, typed] if isinstance(value, int | float) else [typed]


def _paths_in(value: Any, are_paths: bool) -> Iterator[str]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _paths_in(inner, are_paths or name in _PATH_KEYS)
    elif isinstance(value, list):
        for inner in value:
            yield from _paths_in(inner, are_paths)
    elif isinstance(value, str) and are_paths:
        yield value


@dataclass(frozen=True)
class FormField:
    key: Key
    info: FieldInfo | None
    """None where the user types the name of a new table, such as a series."""

    @property
    def types(self) -> list[Any]:
        return _types(self.info.annotation) if self.info else []

    @property
    def is_channel(self) -> bool:
        return ChannelSpec in self.types

    @property
    def choices(self) -> list[str]:
        if self.types == [bool]:
            return ["true", "false"]
        is_literal = len(self.types) == 1 and get_origin(self.types[0]) is Literal
        return list(get_args(self.types[0])) if is_literal else []

    def _validate(self, value: Any, folder: Path) -> None:
        assert self.info
        is_file = self.key[-1] in _PATH_KEYS or any(_is_a(each, FileSpec) for each in self.types)
        for name in _paths_in(value, is_file):
            if "\0" in name or not (folder / name.replace("\\", "/")).resolve().is_relative_to(folder.resolve()):
                raise InputError("bad_value", "", "The page reads only this folder. Copy the file into it.")
        if not (self.key[0] == "find_runs" and isinstance(value, dict) and "from" in value):  # each run has its own
            annotation: Any = self.info.annotation
            model = create_model("Typed", value=(annotation, self.info))
            StudyFile(folder, "", {}).validate(model, {"value": value})

    def read(self, typed: str, folder: Path) -> Any:
        """The value for the study file; None for an empty field. Raises what the command line would say of it."""
        errors = []
        for value in _readings_of(typed.strip()) if typed.strip() else []:
            try:
                self._validate(value, folder)
                return value
            except InputError as error:
                errors.append(error)
        if errors:
            raise errors[-1]
        return None


def fields_of(model: type[Section], data: Any, key: Key = ()) -> Iterator[FormField]:
    """`data` is the whole study, which tells the names of its series and streams."""
    for name, info in model.model_fields.items():
        own = (*key, name)
        first, *others = _types(info.annotation)
        inner = get_args(first)
        if name in _ELSEWHERE or (get_origin(first) is tuple and _is_a(inner[0], Section)):
            continue
        if _is_a(first, Section) and not (others or _is_a(first, ChannelSpec) or _is_a(first, FileSpec)):
            yield from fields_of(first, data, own)
        elif get_origin(first) is dict and _is_a(inner[1], Section):
            tables = value_at(data, own)
            for table in tables if isinstance(tables, dict) else ():
                yield from fields_of(inner[1], data, (*own, table))
            yield FormField(own, None)
        else:
            yield FormField(own, info)

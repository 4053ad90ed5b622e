"""Changing keys in the text of a study file, with its comments and its order kept."""

import tomllib
from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Item

from heatfit.ingest.study_file import FILL_IN
from heatfit.messages import InputError
from heatfit.studies.common.page.guide import value_at
from heatfit.studies.common.page.overview import Key

Changes = Mapping[Key, Any]
"""None removes a key. An index just beyond a list's end adds an entry."""

_GUESS = "guess:"


def is_unfilled(value: Any) -> bool:
    return isinstance(value, str) and value.startswith(FILL_IN)


def unfilled_keys(data: Any, key: Key = ()) -> Iterator[Key]:
    if is_unfilled(data):
        yield key
    elif isinstance(data, dict | list):
        for step, inner in data.items() if isinstance(data, dict) else enumerate(data):
            yield from unfilled_keys(inner, (*key, step))


def _comment_of(item: Any) -> str:
    return item.trivia.comment.lstrip("# ") if isinstance(item, Item) else ""


def _nested(key: Key, value: Any) -> Any:
    for step in reversed(key):
        value = [value] if isinstance(step, int) else {step: value}
    return value


def _inline(value: Any) -> Any:
    """A table of a key's options stays on the key's line."""
    if not isinstance(value, dict):
        return value
    table = tomlkit.inline_table()
    table.update(value)
    return table


def _remove(data: Any, key: Key) -> None:
    if value_at(data, key) is None:
        return
    parent = value_at(data, key[:-1])
    del parent[key[-1]]
    if isinstance(parent, list) and not parent:
        _remove(data, key[:-1])


def _put(data: Any, key: Key, value: Any) -> None:
    depth = max(depth for depth in range(len(key)) if value_at(data, key[:depth]) is not None)
    parent: Any = value_at(data, key[:depth])
    step: Any = key[depth]
    if not isinstance(parent, list if isinstance(step, int) else dict):
        place = ".".join(map(str, key[:depth]))
        raise InputError("bad_value", place, "This is written in a form that the page cannot extend. Use an editor.")
    if isinstance(data, tomlkit.TOMLDocument) and value and isinstance(key[-1], str) and len(key) > 1:
        value = _inline(value)
    if isinstance(parent, list) and step == len(parent):
        parent.append(_nested(key[depth + 1 :], value))
    else:
        parent[step] = _nested(key[depth + 1 :], value)


def _apply(data: Any, changes: Changes) -> None:
    for key, value in changes.items():
        if value is None:
            _remove(data, key)
        else:
            _put(data, key, value)


def applied(data: dict[str, Any], changes: Changes) -> dict[str, Any]:
    """Return a copy of plain data with the changes made."""
    copy = deepcopy(data)
    _apply(copy, deepcopy(changes))
    return copy


def changed(text: str, changes: Changes) -> str:
    """The same changes are made to the plain data, so that an odd layout cannot make the text say something else."""
    expected = applied(tomllib.loads(text), changes)
    try:
        document = tomlkit.parse(text)
        _apply(document, changes)
        for key in changes:
            item = value_at(document, key)
            if _comment_of(item).startswith(_GUESS):  # a draft's reason, which the new value outdates
                item.trivia.comment = item.trivia.comment_ws = ""
        new = tomlkit.dumps(document)
        if tomllib.loads(new) == expected:
            return new
    except (TOMLKitError, ValueError):
        pass
    raise InputError("bad_value", "", "The page cannot make this change in the file's layout. Make it in an editor.")

"""Changing keys in the text of a study file, with its comments and its order kept."""

import tomllib
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Item

from heatfit.messages import InputError

Key = tuple[str | int, ...]
Changes = Mapping[Key, Any]
"""None removes a key. An index just beyond a list's end adds an entry."""

_GUESS = "guess:"


def value_at(data: Any, key: Key) -> Any:
    for step in key:
        is_entry = isinstance(data, list) and isinstance(step, int) and step < len(data)
        if not (is_entry or (isinstance(data, dict) and step in data)):
            return None
        data = data[step]
    return data


def _comment_of(item: Any) -> str:
    return item.trivia.comment.lstrip("# ") if isinstance(item, Item) else ""


@lru_cache(maxsize=2)
def _document(text: str) -> tomlkit.TOMLDocument:
    try:
        return tomlkit.parse(text)
    except TOMLKitError:
        return tomlkit.document()


def comment_at(text: str, key: Key) -> str:
    return _comment_of(value_at(_document(text), key))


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


def changed(text: str, changes: Changes) -> str:
    """The same changes are made to the plain data, so that an odd layout cannot make the text say something else."""
    expected = tomllib.loads(text)
    _apply(expected, changes)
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

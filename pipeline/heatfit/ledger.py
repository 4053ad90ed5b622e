"""Which stated uncertainties the calculations of one study have carried.

A statement is known by the place where it was made, since two may read alike. Its text bears that place, and hands it
on to whatever stands for it in a calculation. A calculation cannot forget to report here, because `Perturbation` does
it whenever an uncertainty is asked for. What a study states and the ledger lacks was therefore dropped.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Value = TypeVar("Value", str, float)
Place = tuple[str | int, ...]
"""A key of the study file, or a row of a run sheet followed by the key within that row."""


class _Stated:
    places: tuple[Place, ...] = ()


class StatedText(_Stated, str):
    """A text that knows which statements it stands for. A text made from it is a plain one."""


class StatedNumber(_Stated, float):
    """A number that knows which statements it stands for. A number calculated from it is a plain one."""


_CARRIED: ContextVar[set[Place] | None] = ContextVar("ledger", default=None)


def with_places(data: Any, place: Place = ()) -> Any:
    """Copy a study's data, so that each text in it knows its place."""
    if isinstance(data, Mapping):
        return {name: with_places(value, (*place, name)) for name, value in data.items()}
    if isinstance(data, list | tuple):
        items = [with_places(item, (*place, index)) for index, item in enumerate(data)]
        return items if isinstance(data, list) else tuple(items)
    if isinstance(data, str):
        data = StatedText(data)
        data.places = (place,)
    return data


def _places(statements: tuple[object, ...]) -> tuple[Place, ...]:
    return tuple(place for each in statements if isinstance(each, _Stated) for place in each.places)


def standing_for(value: Value, *statements: object) -> Value:
    """Return an equal text or number, such as a source's name in a budget, that is carried for these statements."""
    if not (places := _places(statements)):
        return value
    stated = StatedText(value) if isinstance(value, str) else StatedNumber(value)
    stated.places = places
    return stated


@contextmanager
def keeping_ledger() -> Iterator[set[Place]]:
    carried: set[Place] = set()
    token = _CARRIED.set(carried)
    try:
        yield carried
    finally:
        _CARRIED.reset(token)


def carry(*statements: object) -> None:
    """Note that a calculation varies these. A plain text or number, such as a default, stands for no statement."""
    if (carried := _CARRIED.get()) is not None:
        carried.update(_places(statements))

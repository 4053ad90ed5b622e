"""Arguments of the wrong kind, refused by their names."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from heatfit.messages import InputError


def _refusal(argument: str, wanted: str, value: Any) -> InputError:
    return InputError("bad_value", argument, f"Give {wanted}, not {' '.join(repr(value).split())[:40]}.")


def require_texts(**arguments: Any) -> None:
    for argument, value in arguments.items():
        if not isinstance(value, str) and (value is not None or argument == "y"):
            raise _refusal(argument, "a formula as text" if argument == "model" else "a column's name", value)


def listed(argument: str, value: Any) -> list[str]:
    if value is None:
        return []
    names = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if not all(isinstance(name, str) for name in names):
        raise _refusal(argument, "text, or a list of texts", value)
    return names


def _is_pair(value: Any) -> bool:
    ends = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else []
    return len(ends) == 2 and all(end is None or isinstance(end, Real) for end in ends)


def require_mappings(fix: Any, guess: Any, bounds: Any, uncertainty: Any) -> None:
    for argument, value, suits, wanted in (
        ("fix", fix, lambda each: isinstance(each, Real | str), 'numbers by name, as in {"Pr": "1/3"}'),
        ("guess", guess, lambda each: isinstance(each, Real | str), 'numbers by name, as in {"a": 0.7}'),
        ("bounds", bounds, _is_pair, 'pairs by name, as in {"a": (0, None)}'),
        ("uncertainty", uncertainty, lambda each: isinstance(each, str), 'their columns, as in {"h": "u (%)"}'),
    ):
        is_fine = isinstance(value, Mapping) and all(isinstance(key, str) and suits(value[key]) for key in value)
        if value is not None and not is_fine:
            raise _refusal(argument, wanted, value)

"""The symbols of a kind of study, and the names of the two notations."""

from dataclasses import dataclass

from heatfit.messages import InputError

_NOTATIONS = {"k": "k", "u": "U"}


def notation_named(name: str) -> str:
    if name.lower() not in _NOTATIONS:
        raise InputError("bad_value", "notation", f'"{name}" is not known. Choose k or U.')
    return _NOTATIONS[name.lower()]


@dataclass(frozen=True)
class Symbol:
    written: str
    """In the k notation, as the code writes it."""
    meaning: str
    english: str | None = None
    """In the U notation, if it differs."""


@dataclass(frozen=True)
class Verbatim(Symbol):
    """Words of a message in which a letter is a key of the study file. They stay as they must be typed."""

    meaning: str = ""

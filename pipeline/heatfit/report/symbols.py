"""The symbols of a kind of study."""

from dataclasses import dataclass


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

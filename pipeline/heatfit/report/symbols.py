"""The symbols of a kind of study."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Symbol:
    written: str
    """In the k notation, as the code writes it."""
    meaning: str
    english: str | None = None
    """In the U notation, if it differs."""

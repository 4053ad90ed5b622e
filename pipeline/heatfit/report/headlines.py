"""The few lines that stand for a study in the index and on the terminal."""

from dataclasses import dataclass

AGREES, DIFFERS, RECOVERED, UNCHECKED = "agrees", "differs", "recovered from simulation", "not checkable"


@dataclass(frozen=True)
class Headline:
    """One of a study's answers: what it is about, the result, and a line on how far it holds."""

    subject: str
    result: str
    detail: str = ""


@dataclass(frozen=True)
class Comparison:
    result: str
    printed: str
    computed: str
    deviation: float | None
    """Computed over printed, minus one."""
    verdict: str
    note: str
    group: str

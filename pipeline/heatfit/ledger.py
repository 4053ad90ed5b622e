"""Which stated uncertainties the calculations of one study have carried.

A calculation cannot forget to report here, because `Shift` does it whenever an uncertainty is asked for. What a study
states and the ledger lacks was therefore dropped.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass
class Ledger:
    carried: set[str] = field(default_factory=set)
    """The texts of quantities, and the names that sources have in a budget."""
    sources: dict[str, set[str]] = field(default_factory=dict)
    """For a statement that reaches the calculations through a channel, its names in a budget."""

    def has(self, statement: str) -> bool:
        return statement in self.carried or not self.carried.isdisjoint(self.sources.get(statement, ()))


_CURRENT: ContextVar[Ledger | None] = ContextVar("ledger", default=None)


@contextmanager
def keeping_ledger() -> Iterator[Ledger]:
    ledger = Ledger()
    token = _CURRENT.set(ledger)
    try:
        yield ledger
    finally:
        _CURRENT.reset(token)


def carry(*names: str) -> None:
    if ledger := _CURRENT.get():
        ledger.carried.update(names)


def passes_as(statement: str, source: str) -> str:
    """Note that a statement goes on under the name `source`, and return that name."""
    if ledger := _CURRENT.get():
        ledger.sources.setdefault(statement, set()).add(source)
    return source


def offset_statement(sensor: str, uncertainty: str) -> str:
    """What stands for a channel's `uncertainty` key. `sensor` is the column or the value as the study writes it."""
    return f"{sensor} +/- {uncertainty}"

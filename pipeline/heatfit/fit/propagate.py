"""Carries declared uncertainties through a whole calculation, by moving each input in turn."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Generic, Protocol, TypeVar

from heatfit.arrays import Array
from heatfit.fit.estimate import Contribution
from heatfit.ledger import carry

STEP = 0.01  # of a standard uncertainty: small enough to be linear, large enough to outweigh rounding

Result = TypeVar("Result")
Other = TypeVar("Other")
Source = tuple[str, str]
"""An input's name, and the run that it belongs to ("" if all runs share it)."""


class CommonDefault(str):
    """The name in a budget of an error that the study does not declare, and that all runs of its rig share."""


class Undeclared(CommonDefault):
    """The name in a budget of the usual error of a quantity that is stated without one."""

    SUFFIX = " (undeclared)"

    @classmethod
    def of(cls, quantity: str) -> "Undeclared":
        return cls(quantity + cls.SUFFIX)

    @property
    def quantity(self) -> str:
        return self.removesuffix(self.SUFFIX)


class Uncertain(Protocol):
    @property
    def value(self) -> float: ...
    @property
    def u(self) -> float: ...
    @property
    def text(self) -> str: ...


@dataclass
class Perturbation:
    """A calculation asks this for each uncertain input. It moves at most one of them, and remembers all."""

    moved: Source | None = None
    seen: dict[Source, None] = field(default_factory=dict)
    doubts_bare_values: bool = False
    """Whether an input that is stated without an uncertainty has the usual one for its kind."""

    def __call__(self, name: str, u: float, run: str = "") -> float:
        if u:
            self.seen[name, run] = None
            carry(name, u)
        return STEP * u if (name, run) == self.moved else 0.0

    def of(self, name: str, quantity: Uncertain, run: str = "") -> float:
        carry(quantity.text)
        return quantity.value + self(name, quantity.u, run)

    def undeclared(self, name: str, usual_u: float) -> float:
        """Move a value that has no stated uncertainty. Its error is common to all runs, as that of one scale is."""
        return self(Undeclared.of(name), usual_u) if self.doubts_bare_values else 0.0


@dataclass(frozen=True)
class Varied(Generic[Result]):
    """A result, and the same result with each input moved."""

    nominal: Result
    moved: Mapping[Source, Result]

    def map(self, change: Callable[[Result], Other]) -> "Varied[Other]":
        return Varied(change(self.nominal), {source: change(result) for source, result in self.moved.items()})

    def paired(self, other: "Varied[Other]") -> "Varied[tuple[Result, Other]]":
        sources = {**self.moved, **other.moved}
        moved = {each: (self.moved.get(each, self.nominal), other.moved.get(each, other.nominal)) for each in sources}
        return Varied((self.nominal, other.nominal), moved)

    def also(self, name: str, moved: Callable[[float], Result]) -> "Varied[Result]":
        """Add one more input. `moved` gives the result when that is off by so many standard uncertainties."""
        return Varied(self.nominal, {**self.moved, (name, ""): moved(STEP)})

    def effects(self, extract: Callable[[Result], Array]) -> dict[Source, Array]:
        """The change of what `extract` returns, per standard uncertainty of each input."""
        base = extract(self.nominal)
        return {source: (extract(result) - base) / STEP for source, result in self.moved.items()}

    def contributions(self, extract: Callable[[Result], float], *scatters: Contribution) -> list[Contribution]:
        """List each input's share of the uncertainty. An input that is among `scatters` has its degrees of freedom."""
        base = extract(self.nominal)
        dof = {each.source: each.dof for each in scatters}
        return [
            Contribution(name, abs(extract(result) - base) / STEP, dof.get(name, math.inf))
            for (name, _), result in self.moved.items()
        ]


def vary(calculation: Callable[[Perturbation], Result], doubts_bare_values: bool = False) -> Varied[Result]:
    """Make a calculation as it stands, and again with each of its uncertain inputs moved."""
    first = Perturbation(doubts_bare_values=doubts_bare_values)
    nominal = calculation(first)
    return Varied(nominal, {source: calculation(replace(first, moved=source, seen={})) for source in first.seen})


def gather(parts: list[Varied[Result]], join: Callable[[list[Result]], Other]) -> Varied[Other]:
    """Join several runs' results. An input that they share moves in all of them at once."""
    sources = dict.fromkeys(source for part in parts for source in part.moved)
    moved = {source: join([part.moved.get(source, part.nominal) for part in parts]) for source in sources}
    return Varied(join([part.nominal for part in parts]), moved)

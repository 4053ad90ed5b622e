"""A result with its uncertainty."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

SCATTER = "scatter"


@dataclass(frozen=True)
class Contribution:
    """One source's share of a standard uncertainty, in the result's unit. A declared input has infinite `dof`."""

    source: str
    u: float
    dof: float = math.inf
    side: int = 0
    """+1 if the source can only put the truth above the result, −1 if only below, and 0 if either way."""


@lru_cache(maxsize=256)
def coverage_factor(dof: float, chance: float = 0.05) -> float:
    """Return Student's t, which an error exceeds either way with this chance."""
    from scipy.special import stdtrit

    return float(stdtrit(min(max(dof, 1.0), 1e9), 1 - chance / 2))


@dataclass(frozen=True)
class Estimate:
    """A value with its uncertainty.

    Attributes
    ----------
    value : float
        In the unit of the quantity, as are `u` and `ci95`.
    u : float
        The standard uncertainty.
    ci95 : tuple of float
        The 95 % interval, which need not be symmetric.
    dof : float
        The effective degrees of freedom of `u`, by Welch and Satterthwaite.
    budget : tuple of Contribution
        Each `source` with its `u`, largest first. They add in quadrature.

    Examples
    --------
    >>> k = heatfit.Estimate(512.34, u=4.1, ci95=(504.3, 520.38))
    >>> print(k)
    512.3 ± 4.1
    """

    value: float
    u: float
    ci95: tuple[float, float]
    dof: float = math.inf
    budget: tuple[Contribution, ...] = ()

    @classmethod
    def exact(cls, value: float) -> "Estimate":
        return cls(float(value), 0.0, (float(value), float(value)))

    @classmethod
    def combined(cls, value: float, contributions: Iterable[Contribution]) -> "Estimate":
        """Add independent contributions.

        Each enters the interval with its own Student's t. One t for Welch and Satterthwaite's `dof` covers too little
        when a scatter known from a few runs happens to come out small beside a declared uncertainty. A
        contribution with a `side` widens only that end.
        """
        parts = [part for part in contributions if part.u]
        u = math.hypot(*(part.u for part in parts))
        spread = sum((part.u / u) ** 4 / part.dof for part in parts)
        dof = 1 / spread if spread else math.inf
        by_source: dict[str, Contribution] = {}
        for part in parts:
            if earlier := by_source.get(part.source):
                side = part.side if part.side == earlier.side else 0
                part = Contribution(part.source, math.hypot(earlier.u, part.u), min(earlier.dof, part.dof), side)
            by_source[part.source] = part
        budget = tuple(sorted(by_source.values(), key=lambda part: -part.u))
        below = math.hypot(*(coverage_factor(part.dof) * part.u for part in parts if part.side <= 0))
        above = math.hypot(*(coverage_factor(part.dof) * part.u for part in parts if part.side >= 0))
        value = float(value)
        return cls(value, u, (value - below, value + above), dof, budget)

    def _mapped(self, value: float, slope: float, ends: Iterable[float]) -> "Estimate":
        low, high = sorted(ends)
        turn = -1 if slope < 0 else 1
        budget = tuple(
            Contribution(part.source, part.u * abs(slope), part.dof, turn * part.side) for part in self.budget
        )
        return Estimate(value, self.u * abs(slope), (low, high), self.dof, budget)

    def exp(self) -> "Estimate":
        """Turn the estimate of a logarithm into that of the number. The interval is no longer symmetric."""
        value, *ends = (math.exp(min(number, 700.0)) for number in (self.value, *self.ci95))
        return self._mapped(value, value, ends)

    def scaled(self, factor: float, offset: float = 0.0) -> "Estimate":
        return self._mapped(self.value * factor + offset, factor, (end * factor + offset for end in self.ci95))

    @property
    def decimals(self) -> int:
        """The decimal place of the uncertainty's second digit."""
        return 1 - math.floor(math.log10(max(float(f"{self.u:.1e}"), 1e-12 * abs(self.value), 1e-300)))

    def rounded(self, number: float) -> str:
        """A number written to as many places as this estimate deserves."""
        if not self.u:
            return f"{number:.5g}"
        if self.decimals > 12 or abs(number) >= 1e12:
            return f"{number:.{min(max(self.decimals + math.floor(math.log10(abs(number) or 1)), 1), 12)}e}"
        return f"{round(number, self.decimals) + 0.0:.{max(self.decimals, 0)}f}"

    @property
    def interval_text(self) -> str:
        return f"{self.rounded(self.ci95[0])} to {self.rounded(self.ci95[1])}"

    def __str__(self) -> str:
        return f"{self.rounded(self.value)} ± {self.rounded(self.u)}" if self.u else self.rounded(self.value)

    def to_json(self) -> dict[str, Any]:
        return {"value": self.value, "u": self.u, "ci95": list(self.ci95)}

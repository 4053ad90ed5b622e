"""What is fitted.

A model turns *settings*, each with one value for every curve, into readings. Parameters and run effects add to the
settings. A reading depends on its own curve's settings only, so one evaluation gives a setting's derivative for all
curves at once, and the cost of a fit grows no faster than the number of runs. A setting may also have a row for each
of several trials, and the model's output then has those rows too.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Protocol, Self

from heatfit.arrays import Array, Indices

Settings = Mapping[str, Array]


@dataclass(frozen=True)
class Output:
    readings: Array
    results: Mapping[str, Array]
    """Any other quantities that are wanted with an uncertainty, each with one value for each curve."""


class CurveModel(Protocol):
    def __call__(self, settings: Settings) -> Output: ...

    def refreshed(self, settings: Settings) -> Self:
        """Bring whatever the model holds fixed during a round, such as the properties, up to these settings."""


class Role(Enum):
    FITTED = auto()
    CARRIED = auto()
    """It stays at its expected value, and its spread is carried into the results."""
    CANDIDATE = auto()
    """It is left out, and the residuals are tested for it."""


@dataclass(frozen=True)
class Parameter:
    """A parameter that runs share. Its prior is normal, with the mean `expected` and the deviation `spread`."""

    name: str
    source: str
    """The name under which it appears in a budget."""
    acts_on: Settings
    """Its weight in each curve, for each setting that it enters."""
    expected: float
    spread: float
    low: float = -math.inf
    high: float = math.inf
    role: Role = Role.FITTED


@dataclass(frozen=True)
class VarianceComponent:
    """A standard deviation that is estimated from the residuals. One object serves all that share it."""

    name: str
    source: str
    expected: float
    weight: float = math.inf
    """The degrees of freedom for which the expected value counts; infinite if it is known."""
    start: float | None = None
    """The value at which the search begins, if that is not the expected one."""
    largest: float = math.inf

    def __hash__(self) -> int:
        return hash(self.name)

    def scaled(self, factor: float) -> Self:
        expected = factor * self.expected
        start = expected * ((self.start or self.expected) / self.expected)
        return replace(self, expected=expected, start=start, largest=factor * self.largest)


@dataclass(frozen=True)
class RunEffect:
    """A run's own departure from zero in one setting of some of its curves."""

    setting: str
    curves: tuple[int, ...]
    scatter: VarianceComponent
    is_linear: bool = False
    """Whether the readings are linear in it. It then enters the fit only as a covariance of the run's readings.

    That matters where a parameter scales the effect, as the lag scales the probe's first error. Left in the model, the
    effects of many runs would pull that parameter up, since smaller effects would then do.
    """


@dataclass(frozen=True)
class RunRows:
    rows: slice
    """The run's place among the readings."""
    effects: Sequence[RunEffect]
    noises: Sequence[tuple[VarianceComponent, Array]]
    """Each component with the covariance of the run's readings that a standard deviation of 1 would give."""


@dataclass(frozen=True)
class CurveProblem:
    readings: Array
    curve_of_reading: Indices
    runs: Sequence[RunRows]
    parameters: Sequence[Parameter]
    known: Settings
    """Every setting, with the value that it has before parameters and run effects are added."""
    sizes: Mapping[str, float]
    """The usual size of each setting that varies, from which its derivative's step is taken."""

    def having(self, role: Role) -> list[Parameter]:
        return [parameter for parameter in self.parameters if parameter.role is role and parameter.spread]

    def settings(self, values: Mapping[str, float], effects: Sequence[Array]) -> Settings:
        """`values` has the parameters by name, and `effects` each run's own."""
        settings = {name: known.copy() for name, known in self.known.items()}
        for parameter in self.parameters:
            for name, weights in parameter.acts_on.items():
                settings[name] += weights * values.get(parameter.name, parameter.expected)
        for run, own in zip(self.runs, effects, strict=False):
            for effect, value in zip(run.effects, own, strict=True):
                for curve in effect.curves:
                    settings[effect.setting][curve] += value
        return settings

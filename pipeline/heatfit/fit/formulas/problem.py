"""A formula, the points that it is to meet, and what is left to fit."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from heatfit.arrays import Array, Indices, Mask, floats
from heatfit.fit.formulas.formula import Formula

Space = Literal["log", "linear"]


@dataclass(frozen=True)
class Points:
    y: Array
    columns: Mapping[str, Array]
    groups: Indices
    """The group of each point, counted from 0."""
    runs: Indices | None = None
    y_uncertainty: Array | None = None
    uncertainties: Mapping[str, Array] = field(default_factory=dict)
    """Standard ones, of the columns that have any."""

    def __getitem__(self, rows: Mask | Indices) -> "Points":
        return Points(
            self.y[rows],
            {name: values[rows] for name, values in self.columns.items()},
            self.groups[rows],
            None if self.runs is None else self.runs[rows],
            None if self.y_uncertainty is None else self.y_uncertainty[rows],
            {name: values[rows] for name, values in self.uncertainties.items()},
        )

    def as_one_group(self) -> "Points":
        return replace(self, groups=np.zeros(len(self.y), int))

    @property
    def is_weighted(self) -> bool:
        return self.y_uncertainty is not None or bool(self.uncertainties)


@dataclass(frozen=True)
class Form:
    formula: Formula
    free: tuple[str, ...]
    fixed: Mapping[str, float] = field(default_factory=dict)
    start: Mapping[str, float] = field(default_factory=dict)
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    powers: Mapping[str, str] | None = None
    """For a plain power law, each exponent's column. Its logarithms are fitted without iterating."""


def in_space(values: Array, space: Space) -> Array:
    with np.errstate(all="ignore"):
        return np.log(values) if space == "log" else values


@dataclass(frozen=True)
class Problem:
    """The parameters are one vector, with one place for a shared constant and one in each group for any other."""

    form: Form
    points: Points
    space: Space
    shared: Collection[str] = ()
    group_count: int = 1

    @cached_property
    def places(self) -> dict[str, Indices]:
        """The place of each free constant in each group."""
        found: dict[str, Indices] = {}
        first = 0
        for name in self.form.free:
            found[name] = first + np.arange(self.group_count) * (name not in self.shared)
            first = found[name][-1] + 1
        return found

    @property
    def names(self) -> list[str]:
        """The name of the constant at each place."""
        return [name for name, places in self.places.items() for _ in np.unique(places)]

    def predicted(self, values: Array, columns: Mapping[str, Array] | None = None) -> Array:
        constants = {name: values[places][self.points.groups] for name, places in self.places.items()}
        y = self.form.formula({**(columns or self.points.columns), **self.form.fixed, **constants})
        return floats(np.broadcast_to(y, self.points.y.shape))

    def curve(self, values: Array, columns: Mapping[str, Array] | None = None) -> Array:
        return in_space(self.predicted(values, columns), self.space)

    def misses(self, values: Array) -> Array:
        return in_space(self.points.y, self.space) - self.curve(values)

    def spreads(self, values: Array) -> Array:
        """Each miss's standard uncertainty, with those of the columns carried through the formula (Orear, 1982)."""
        points = self.points
        if not points.is_weighted:
            return np.ones(len(points.y))
        variance = np.zeros(len(points.y))
        if points.y_uncertainty is not None:
            variance += (points.y_uncertainty / (points.y if self.space == "log" else 1.0)) ** 2
        for name, u in points.uncertainties.items():
            above, below = (
                self.curve(values, {**points.columns, name: points.columns[name] + sign * u / 100}) for sign in (1, -1)
            )
            variance += (50 * (above - below)) ** 2
        return np.sqrt(variance)

    def weighted_misses(self, values: Array) -> Array:
        with np.errstate(all="ignore"):
            return self.misses(values) / self.spreads(values)

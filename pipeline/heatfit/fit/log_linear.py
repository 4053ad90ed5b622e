"""y = coefficient · x₁^p₁ · x₂^p₂ · …, by least squares on the logarithms of a table of points."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from heatfit.arrays import Array, Indices, Mask
from heatfit.fit.clustered import clustered_fit
from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Varied
from heatfit.fit.regression import Regression, least_squares, ordinary_fit, tied_columns
from heatfit.messages import InputError, counted

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Factor:
    column: str | None = None
    """A coefficient has no column."""
    exponent: float | None = None
    """None if it is to be fitted."""
    rows: Mask | None = None
    """The rows in which it acts, if not all. Series can so have their own coefficients, and share an exponent."""

    def logarithm(self, points: "pd.DataFrame") -> Array:
        values = np.log(points[self.column].to_numpy(float)) if self.column else np.ones(len(points))
        return values if self.rows is None else np.where(self.rows, values, 0.0)


@dataclass(frozen=True)
class LogLinearFit:
    names: tuple[str, ...]
    """The names of the regression's parameters: the logarithms of the coefficients, and the free exponents."""
    regression: Regression
    design: Array

    def parameter(self, name: str) -> Estimate:
        return self.regression.parameter(self.names.index(name))


def _require_separable(design: Array, free: Mapping[str, Factor]) -> None:
    is_level = np.array([factor.column is None for factor in free.values()])
    levels, exponents = design[:, is_level], design[:, ~is_level]
    within_levels = exponents - levels @ least_squares(levels, exponents)
    columns = [factor.column for factor in free.values() if factor.column]
    if tied := dict.fromkeys(columns[index] for index in tied_columns(within_levels)):
        message = f"{' and '.join(tied)} vary together, so their exponents cannot be told apart. Fix one of them."
        raise InputError("exponents_tied", "", message)


def fit_log_linear(
    points: Varied["pd.DataFrame"], y: str, factors: Mapping[str, Factor], runs: Indices | None = None
) -> LogLinearFit:
    """All values must be positive. Points of one run share their errors; without `runs`, all are independent."""
    free = {name: factor for name, factor in factors.items() if factor.exponent is None}
    if len(points.nominal) <= len(free):
        message = (
            f"{counted(len(points.nominal), 'point')} cannot give {counted(len(free), 'constant')} and an "
            "uncertainty. Add points, or fix an exponent."
        )
        raise InputError("too_few_points", "", message)

    def design_of(table: "pd.DataFrame") -> Array:
        return np.column_stack([factor.logarithm(table) for factor in free.values()])

    def ordinate_of(table: "pd.DataFrame") -> Array:
        fixed = [each.exponent * each.logarithm(table) for each in factors.values() if each.exponent is not None]
        return np.log(table[y].to_numpy(float)) - sum(fixed)

    design, ordinate = design_of(points.nominal), ordinate_of(points.nominal)
    _require_separable(design, free)
    regression = ordinary_fit(design, ordinate)
    if runs is not None or points.moved:
        values = regression.values
        effects = points.effects(lambda moved: ordinate_of(moved) - design_of(moved) @ values)
        regression = clustered_fit(design, ordinate, np.arange(len(ordinate)) if runs is None else runs, effects)
    return LogLinearFit(tuple(free), regression, design)

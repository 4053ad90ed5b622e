"""Fitted parameters with their covariance, kept apart by source so that every derived number has a budget."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.estimate import SCATTER, Contribution, Estimate

MOST_INFLATION = 100.0  # beyond it, ten times the plain uncertainty comes from the tie alone
_NO_SPREAD = 1e-10


@dataclass(frozen=True)
class Component:
    source: str
    covariance: Array
    dof: float = math.inf
    direction: Array | None = None
    """If the source can only err one way, this is the direction from the parameters to their true values."""

    def contribution(self, weights: Array) -> Contribution:
        """To a linear combination of the parameters."""
        u = math.sqrt(max(float(weights @ self.covariance @ weights), 0.0))
        side = 0 if self.direction is None else int(np.sign(weights @ self.direction))
        return Contribution(self.source, u, self.dof, side)

    def part(self, places: Sequence[int]) -> "Component":
        direction = None if self.direction is None else self.direction[list(places)]
        return replace(self, covariance=self.covariance[np.ix_(places, places)], direction=direction)


@dataclass(frozen=True)
class Regression:
    values: Array
    components: tuple[Component, ...]
    residuals: Array
    new_point: tuple[Contribution, ...]
    """The scatter that one more point would have."""

    @property
    def covariance(self) -> Array:
        return floats(sum(component.covariance for component in self.components))

    def estimate(self, weights: Array, offset: float = 0.0, predict: bool = False) -> Estimate:
        """A linear combination of the parameters; with `predict`, a new point there."""
        parts = [component.contribution(weights) for component in self.components]
        return Estimate.combined(float(weights @ self.values) + offset, [*parts, *(self.new_point if predict else ())])

    def part(self, places: Sequence[int]) -> "Regression":
        """Keep only the parameters at these places."""
        components = [component.part(places) for component in self.components]
        return replace(self, values=self.values[list(places)], components=tuple(components))

    def parameter(self, index: int) -> Estimate:
        return self.estimate(np.eye(len(self.values))[index])


def independent_scatter(values: Array, covariance: Array, residuals: Array) -> Regression:
    dof = len(residuals) - len(values)
    deviation = math.sqrt(residuals @ residuals / dof)
    return Regression(
        values, (Component(SCATTER, covariance, dof),), residuals, (Contribution(SCATTER, deviation, dof),)
    )


def ordinary_fit(design: Array, y: Array) -> Regression:
    """Least squares for independent points. `design` holds a column of ones where an intercept is wanted."""
    from statsmodels.regression.linear_model import OLS

    fitted = OLS(y, design).fit(method="qr")
    return independent_scatter(fitted.params, fitted.cov_params(), fitted.resid)


def slope_weights(x: Array) -> Array:
    """The weights whose product with y is the least-squares slope."""
    centred = x - x.mean()
    return centred / (centred @ centred)


def least_squares(design: Array, y: Array) -> Array:
    """The parameters alone. `y` may have several columns."""
    return floats(np.linalg.lstsq(design, y)[0])


def variance_inflation(columns: Array, index: int) -> float:
    """1 for a column that the others cannot mimic, and infinite for one that they can, or that is constant."""
    from statsmodels.stats.outliers_influence import variance_inflation_factor

    spreads = columns.std(axis=0)
    varies = spreads > _NO_SPREAD * np.maximum(np.abs(columns).max(axis=0), 1.0)
    if not varies[index]:
        return math.inf
    if varies.sum() == 1:
        return 1.0
    standardised = (columns[:, varies] - columns[:, varies].mean(axis=0)) / spreads[varies]
    with warnings.catch_warnings(), np.errstate(divide="ignore"):
        warnings.simplefilter("ignore")  # of collinear columns, which is what is being asked
        return abs(float(variance_inflation_factor(standardised, int(varies[:index].sum()))))


def tied_columns(columns: Array) -> list[int]:
    """List the columns whose coefficients cannot be told from the others', or from a constant."""
    return [index for index in range(columns.shape[1]) if not variance_inflation(columns, index) < MOST_INFLATION]


def left_out_residuals(design: Array, y: Array) -> tuple[Array, Array]:
    """Each row's distance from the fit to all the others, and the standard deviation of those about it.

    A row that alone determines a parameter cannot be judged, and gets 0.
    """
    from statsmodels.regression.linear_model import OLS

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a design of lower rank is fitted all the same
        fitted = OLS(y, design).fit()
        leverage = fitted.get_influence().hat_matrix_diag
    is_alone = leverage > 1 - 1e-9
    misses = np.where(is_alone, 0.0, fitted.resid) / np.where(is_alone, 1.0, 1 - leverage)
    squares = np.maximum(fitted.ssr - fitted.resid * misses, 0.0)
    return misses, np.sqrt(squares / max(fitted.df_resid - 1, 1))

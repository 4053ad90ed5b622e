"""Fitted parameters with their covariance, kept apart by source so that every derived number has a budget."""

import math
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.estimate import SCATTER, Contribution, Estimate


@dataclass(frozen=True)
class Component:
    source: str
    covariance: Array
    dof: float = math.inf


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
        parts = [
            Contribution(part.source, math.sqrt(max(float(weights @ part.covariance @ weights), 0.0)), part.dof)
            for part in self.components
        ]
        return Estimate.combined(float(weights @ self.values) + offset, [*parts, *(self.new_point if predict else ())])

    def transformed(self, matrix: Array, offset: Array) -> "Regression":
        """In terms of other parameters, matrix @ values + offset."""
        components = tuple(replace(part, covariance=matrix @ part.covariance @ matrix.T) for part in self.components)
        return Regression(matrix @ self.values + offset, components, self.residuals, self.new_point)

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


def unexplained_share(design: Array, column: int) -> float:
    """The share of a column's spread that the other columns cannot mimic: 1 if independent, 0 if tied."""
    own, others = design[:, column], np.delete(design, column, axis=1)
    spread = np.linalg.norm(own - own.mean())
    left = own - others @ np.linalg.lstsq(others, own)[0]
    return float(np.linalg.norm(left) / spread) if spread > 1e-12 * np.linalg.norm(own) else 0.0


def outlier(design: Array, residuals: Array, least: float = 0.06) -> tuple[int, float] | None:
    """The row furthest from a fit to all others, if far beyond their scatter, and its miss; from logarithms."""
    found = []
    for row in range(len(residuals)) if len(residuals) > design.shape[1] + 2 else ():
        others = np.arange(len(residuals)) != row
        left = residuals - design @ np.linalg.lstsq(design[others], residuals[others])[0]
        spread = np.sqrt((left[others] ** 2).sum() / (others.sum() - design.shape[1]))
        if abs(left[row]) > max(least, 4.5 * spread):
            found.append((abs(left[row]) / (spread + 1e-12), row, float(np.expm1(left[row]))))
    return max(found)[1:] if found else None

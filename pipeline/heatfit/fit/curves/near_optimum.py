"""The fit made linear about its solution, and what can be asked of it without fitting again."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from heatfit.arrays import Array, Mask, floats
from heatfit.fit.curves.linear import design_matrix, posterior_covariance, whitened, whitener_of
from heatfit.fit.curves.problem import Parameter, Role
from heatfit.fit.curves.solve import CurveSolution, linearised

Gradient = Mapping[str, float]
"""The derivatives of some function by the parameters, under their names."""


def in_spreads(gradients: Sequence[Gradient], parameters: Sequence[Parameter]) -> Array:
    """A row for each gradient, with each parameter counted in the spreads of its prior."""
    return floats([[row.get(each.name, 0.0) * each.spread for each in parameters] for row in gradients])


class NearOptimum:
    def __init__(self, solution: CurveSolution[Any]) -> None:
        problem = solution.problem
        self.solution = solution
        self.fitted = problem.having(Role.FITTED)
        self.carried = problem.having(Role.CARRIED)
        self.linear = linearised(solution, [*self.fitted, *self.carried, *problem.having(Role.CANDIDATE)])
        self.result_keys = list(next(iter(self.linear.slopes.values())).results)
        self.whiteners = [run.whitener(solution.variances) for run in self.linear.runs]
        self.design = design_matrix(problem, self.linear.slopes, self.fitted)
        self.white_design = self.whitened(self.design)
        self.covariance = posterior_covariance(self.white_design)

    def whitened(self, rows: Array) -> Array:
        return whitened(self.linear.runs, self.whiteners, rows)

    def white_design_of(self, parameters: Sequence[Parameter]) -> Array:
        return self.whitened(design_matrix(self.solution.problem, self.linear.slopes, parameters))

    def result_slopes(self, key: str, parameter: Parameter) -> Array:
        """Return how far one spread of a parameter moves one of the model's results, for each curve."""
        slopes = self.linear.slopes
        return parameter.spread * floats(
            sum(slopes[name].results[key] * own for name, own in parameter.acts_on.items())
        )

    def without_prior(self, name: str) -> tuple[float, float]:
        """Return the value and the standard uncertainty that a fitted parameter would have without its own prior."""
        index = [each.name for each in self.fitted].index(name)
        parameter = self.fitted[index]
        from_data = max(1 - self.covariance[index, index], 1e-12)  # the data's share of the precision
        value = parameter.expected + (self.solution.values[name] - parameter.expected) / from_data
        return value, parameter.spread * math.sqrt(self.covariance[index, index] / from_data)

    @property
    def deviance(self) -> float:
        """−2·ln of the readings' probability, less a constant. Of two fits to the same readings, the lower wins."""
        misses, departures = self.whitened(self.linear.residuals), self.solution.departures(self.fitted)
        noise = -2 * sum(np.log(np.diag(whitener)).sum() for whitener in self.whiteners)
        return float(misses @ misses + departures @ departures + noise - np.linalg.slogdet(self.covariance)[1])

    def evidence_for(self, parameter: Parameter) -> float:
        """Return the standard uncertainties by which a candidate would move if it were fitted too."""
        departure, u = self.if_fitted(parameter)
        return departure / u

    def if_fitted(self, parameter: Parameter) -> tuple[float, float]:
        """The departure from its prior that a parameter would have, and its standard uncertainty, both in spreads."""
        free = self.solution.inside_bounds(self.fitted)
        design, departures = self.white_design[:, free], self.solution.departures(self.fitted)[free]
        column = self.white_design_of([parameter])[:, 0]
        mimicked = posterior_covariance(design) @ (design.T @ column)
        distinct = np.concatenate([column - design @ mimicked, -mimicked])
        residuals = np.concatenate([self.whitened(self.linear.residuals), -departures])
        precision = float(distinct @ distinct) + 1
        return float(distinct @ residuals) / precision, 1 / math.sqrt(precision)

    def refit(self, kept: Mask, gradients: Sequence[Gradient]) -> tuple[Array, Array]:
        """How far functions of the parameters move if only these readings are fitted, and their covariance then.

        The scatters stay as they are, and a parameter that lies on a bound stays there.
        """
        free = self.solution.inside_bounds(self.fitted)
        designs, misses = [], []
        for run in self.linear.runs:
            own = kept[run.run.rows]
            whitener = whitener_of(run.covariance(self.solution.variances)[np.ix_(own, own)])
            designs.append(whitener @ self.design[run.run.rows][np.ix_(own, free)])
            misses.append(whitener @ self.linear.residuals[run.run.rows][own])
        design = np.concatenate(designs)
        covariance = posterior_covariance(design)
        step = covariance @ (design.T @ np.concatenate(misses) - self.solution.departures(self.fitted)[free])
        weights = in_spreads(gradients, self.fitted)[:, free]
        return weights @ step, weights @ covariance @ weights.T

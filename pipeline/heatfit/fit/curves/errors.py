"""The uncertainty of whatever follows from a fit, by source.

To first order an estimate is a weighted sum of the readings and of the priors' means. Each source's share of its
variance follows from those weights.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.curves.linear import design_matrix
from heatfit.fit.curves.near_optimum import Gradient, NearOptimum, in_spreads
from heatfit.fit.curves.problem import Output, Parameter, VarianceComponent
from heatfit.fit.estimate import Contribution, Estimate
from heatfit.fit.regression import Component


@dataclass(frozen=True)
class Declared:
    """An input that is not fitted, with what one standard uncertainty of it does to the model's output."""

    source: str
    effect: Output
    each_runs_own: bool = False
    is_one_sided: bool = False
    """Whether the truth can only lie above the value that was taken."""


class Errors:
    def __init__(self, near: NearOptimum, declared: Sequence[Declared], carried: Sequence[Parameter] = ()) -> None:
        self._near, self._solution, self._linear = near, near.solution, near.linear
        weighted = [
            whitener.T @ near.white_design[run.rows]
            for run, whitener in zip(near.solution.problem.runs, near.whiteners, strict=True)
        ]
        # How far each fitted parameter moves with each reading.
        self._gain = near.covariance @ np.concatenate(weighted).T
        self._declared = [*declared, *map(self._as_declared, carried)]
        self._carried = carried
        self._by_parameters = {
            key: floats([near.result_slopes(key, each) for each in near.fitted]) for key in near.result_keys
        }
        self._dof = self._dof_by_source()
        self._scatter = self._scatter_by_source()
        self._pulls = [self._pull(each) for each in self._declared]

    def _as_declared(self, carried: Parameter) -> Declared:
        slopes = self._linear.slopes
        results = {key: self._near.result_slopes(key, carried) for key in self._near.result_keys}
        readings = design_matrix(self._solution.problem, slopes, [carried])[:, 0]
        return Declared(carried.source, Output(readings, results), is_one_sided=carried.expected == carried.low)

    def _dof_by_source(self) -> dict[str, float]:
        dof = defaultdict[str, float](float)
        for scatter, given in self._solution.dof.items():
            dof[scatter.source] += given + scatter.weight
        return dict(dof)

    def _scatter_by_source(self) -> dict[str, Array]:
        """The covariance that noise and run effects give the fitted parameters."""
        found: dict[str, Array] = {}
        for run in self._linear.runs:
            gain = self._gain[:, run.run.rows]
            for scatter, pattern in run.patterns.items():
                part = self._solution.variances[scatter] * gain @ pattern @ gain.T
                found[scatter.source] = found.get(scatter.source, 0.0) + part
        return found

    def _pull(self, declared: Declared) -> Array:
        """Return how far the fitted parameters make up for an input, with a column for each run that has its own."""
        parts = [run.rows for run in self._solution.problem.runs] if declared.each_runs_own else [slice(None)]
        return np.column_stack([self._gain[:, rows] @ declared.effect.readings[rows] for rows in parts])

    def dof(self, source: str) -> float:
        return self._dof.get(source, math.inf)

    def deviation(self, scatter: VarianceComponent) -> Contribution:
        return Contribution(scatter.source, math.sqrt(self._solution.variances[scatter]), self.dof(scatter.source))

    def components(self, gradients: Sequence[Gradient]) -> tuple[Component, ...]:
        """The covariance of several functions of the parameters, each given by its derivatives by them."""
        fitted = in_spreads(gradients, self._near.fitted)
        found = [Component(name, fitted @ part @ fitted.T, self.dof(name)) for name, part in self._scatter.items()]
        for parameter, column in zip(self._near.fitted, (fitted @ self._near.covariance).T, strict=True):
            found.append(Component(parameter.source, np.outer(column, column)))
        direct = np.zeros((len(self._declared), len(gradients), 1))
        direct[len(direct) - len(self._carried) :, :, 0] = in_spreads(gradients, self._carried).T
        for declared, pull, own in zip(self._declared, self._pulls, direct, strict=True):
            moved = own - fitted @ pull
            direction = moved[:, 0] if declared.is_one_sided else None
            found.append(Component(declared.source, moved @ moved.T, direction=direction))
        return tuple(found)

    def of_parameters(self, value: float, gradient: Gradient) -> Estimate:
        return Estimate.combined(value, [part.contribution(np.ones(1)) for part in self.components([gradient])])

    def of_result(self, key: str, value: float, run_index: int, curve: int) -> Estimate:
        """One of the model's results for one curve, which depends on its run's own effects too."""
        run, slopes = self._linear.runs[run_index], self._linear.slopes
        whitener, rows, variances = self._near.whiteners[run_index], run.run.rows, self._solution.variances
        by_effects = floats(
            [slopes[each.setting].results[key][curve] * (curve in each.curves) for each in run.run.effects]
        )
        # The run's own effects are fitted to its readings, less what the parameters explain of them.
        own_weights = whitener.T @ (whitener @ (run.own_design @ (run.own_variances(variances) * by_effects)))
        gradient = self._by_parameters[key][:, curve] - own_weights @ self._near.design[rows]
        shared_weights = gradient @ self._gain[:, rows]
        weights = shared_weights + own_weights
        scatter = {source: float(gradient @ part @ gradient) for source, part in self._scatter.items()}
        for each, pattern in run.patterns.items():  # this run's share is replaced, now with its own weights
            scatter[each.source] -= variances[each] * float(shared_weights @ pattern @ shared_weights)
        for each, pattern in run.run.noises:
            scatter[each.source] += variances[each] * float(weights @ pattern @ weights)
        for effect, missed in zip(run.run.effects, weights @ run.own_design - by_effects, strict=True):
            scatter[effect.scatter.source] += variances[effect.scatter] * missed**2
        parts = [Contribution(name, math.sqrt(max(part, 0.0)), self.dof(name)) for name, part in scatter.items()]
        for parameter, moved in zip(self._near.fitted, self._near.covariance @ gradient, strict=True):
            parts.append(Contribution(parameter.source, abs(moved)))
        for declared, pull in zip(self._declared, self._pulls, strict=True):
            moves = -gradient @ pull
            own = declared.effect.results[key][curve] - own_weights @ declared.effect.readings[rows]
            moves[run_index if declared.each_runs_own else 0] += own
            side = int(np.sign(moves[0])) if declared.is_one_sided else 0
            parts.append(Contribution(declared.source, float(np.linalg.norm(moves)), side=side))
        return Estimate.combined(value, parts)

"""The uncertainty of whatever follows from a fit, by source.

To first order an estimate is a weighted sum of the readings and of the priors' means. Each source's share of its
variance follows from those weights.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.curves.linear import design_matrix, posterior_covariance, whitened
from heatfit.fit.curves.problem import Output, Role, Scatter, Unknown
from heatfit.fit.curves.solve import Solution, linearised
from heatfit.fit.estimate import Contribution, Estimate
from heatfit.fit.regression import Component


@dataclass(frozen=True)
class Declared:
    """An input that is not fitted, with what one standard uncertainty of it does to the model's output."""

    source: str
    effect: Output
    each_runs_own: bool = False


class Errors:
    def __init__(self, solution: Solution[Any], declared: Sequence[Declared]) -> None:
        problem = solution.problem
        self._solution, self._fitted = solution, problem.having(Role.FITTED)
        self._held = problem.having(Role.HELD)
        self._linear = linearised(solution, [*self._fitted, *self._held, *problem.having(Role.SUSPECT)])
        self._whiteners = [run.whitener(solution.variances) for run in self._linear.runs]
        self._design = design_matrix(problem, self._linear.slopes, self._fitted)
        self._white_design = self._whitened(self._design)
        self._covariance = posterior_covariance(self._white_design)
        weighted = [
            whitener.T @ self._white_design[run.rows]
            for run, whitener in zip(problem.runs, self._whiteners, strict=True)
        ]
        # How far each fitted unknown moves with each reading.
        self._gain = self._covariance @ np.concatenate(weighted).T
        self._declared = [*declared, *(Declared(each.source, self._effect_of(each)) for each in self._held)]
        self._dof = self._dof_by_source()
        self._scatter = self._scatter_by_source()
        self._pulls = [self._pull(each) for each in self._declared]

    def _whitened(self, rows: Array) -> Array:
        return whitened(self._linear.runs, self._whiteners, rows)

    def _effect_of(self, unknown: Unknown) -> Output:
        """Of one spread."""
        slopes = self._linear.slopes
        results = {
            key: floats(sum(slopes[name].results[key] * weights for name, weights in unknown.acts_on.items()))
            for key in next(iter(slopes.values())).results
        }
        readings = design_matrix(self._solution.problem, slopes, [unknown])[:, 0]
        return Output(readings, {key: unknown.spread * value for key, value in results.items()})

    def _dof_by_source(self) -> dict[str, float]:
        dof = defaultdict[str, float](float)
        for scatter, given in self._solution.dof.items():
            dof[scatter.source] += given + scatter.weight
        return dict(dof)

    def _scatter_by_source(self) -> dict[str, Array]:
        """The covariance that noise and run effects give the fitted unknowns."""
        found: dict[str, Array] = {}
        for run in self._linear.runs:
            gain = self._gain[:, run.run.rows]
            for scatter, pattern in run.patterns.items():
                part = self._solution.variances[scatter] * gain @ pattern @ gain.T
                found[scatter.source] = found.get(scatter.source, 0.0) + part
        return found

    def _pull(self, declared: Declared) -> Array:
        """By how much the fitted unknowns make up for an input: one column, or one for each run that has its own."""
        parts = [run.rows for run in self._solution.problem.runs] if declared.each_runs_own else [slice(None)]
        return np.column_stack([self._gain[:, rows] @ declared.effect.readings[rows] for rows in parts])

    def dof(self, source: str) -> float:
        return self._dof.get(source, math.inf)

    def deviation(self, scatter: Scatter) -> Contribution:
        return Contribution(scatter.source, math.sqrt(self._solution.variances[scatter]), self.dof(scatter.source))

    def components(self, gradients: Sequence[Mapping[str, float]]) -> tuple[Component, ...]:
        """The covariance of several functions of the unknowns, each given by its derivatives by them."""

        def matrix(unknowns: Sequence[Unknown]) -> Array:
            return floats([[row.get(each.name, 0.0) * each.spread for each in unknowns] for row in gradients])

        fitted = matrix(self._fitted)
        found = [Component(name, fitted @ part @ fitted.T, self.dof(name)) for name, part in self._scatter.items()]
        for unknown, column in zip(self._fitted, (fitted @ self._covariance).T, strict=True):
            found.append(Component(unknown.source, np.outer(column, column)))
        direct = np.zeros((len(self._declared), len(gradients), 1))
        direct[len(direct) - len(self._held) :, :, 0] = matrix(self._held).T
        for declared, pull, own in zip(self._declared, self._pulls, direct, strict=True):
            moved = own - fitted @ pull
            found.append(Component(declared.source, moved @ moved.T))
        return tuple(found)

    def of_unknowns(self, value: float, gradient: Mapping[str, float]) -> Estimate:
        parts = self.components([gradient])
        return Estimate.combined(value, [_contribution(p.source, p.covariance[0, 0], p.dof) for p in parts])

    def of_result(self, key: str, value: float, run_index: int, curve: int) -> Estimate:
        """One of the model's results for one curve, which depends on its run's own effects too."""
        run, slopes = self._linear.runs[run_index], self._linear.slopes
        whitener, rows, variances = self._whiteners[run_index], run.run.rows, self._solution.variances
        by_unknowns = [
            each.spread
            * sum(slopes[name].results[key][curve] * weights[curve] for name, weights in each.acts_on.items())
            for each in self._fitted
        ]
        by_effects = floats(
            [slopes[each.setting].results[key][curve] * (curve in each.curves) for each in run.run.effects]
        )
        # The run's own effects are fitted to its readings, less what the unknowns explain of them.
        own_weights = whitener.T @ (whitener @ (run.own_design @ (run.own_variances(variances) * by_effects)))
        gradient = floats(by_unknowns) - own_weights @ self._design[rows]
        shared_weights = gradient @ self._gain[:, rows]
        weights = shared_weights + own_weights
        scatter = {source: float(gradient @ part @ gradient) for source, part in self._scatter.items()}
        for each, pattern in run.patterns.items():  # this run's share is replaced, now with its own weights
            scatter[each.source] -= variances[each] * float(shared_weights @ pattern @ shared_weights)
        for each, pattern in run.run.noises:
            scatter[each.source] += variances[each] * float(weights @ pattern @ weights)
        for effect, missed in zip(run.run.effects, weights @ run.own_design - by_effects, strict=True):
            scatter[effect.scatter.source] += variances[effect.scatter] * missed**2
        parts = [_contribution(source, variance, self.dof(source)) for source, variance in scatter.items()]
        for unknown, moved in zip(self._fitted, self._covariance @ gradient, strict=True):
            parts.append(Contribution(unknown.source, abs(moved)))
        for declared, pull in zip(self._declared, self._pulls, strict=True):
            moves = -gradient @ pull
            own = declared.effect.results[key][curve] - own_weights @ declared.effect.readings[rows]
            moves[run_index if declared.each_runs_own else 0] += own
            parts.append(Contribution(declared.source, float(np.linalg.norm(moves))))
        return Estimate.combined(value, parts)

    def without_prior(self, name: str) -> tuple[float, float]:
        """What the readings and the other priors say of a fitted unknown: its value and its standard uncertainty."""
        index = [each.name for each in self._fitted].index(name)
        unknown = self._fitted[index]
        from_data = max(1 - self._covariance[index, index], 1e-12)  # the data's share of the precision
        value = unknown.expected + (self._solution.values[name] - unknown.expected) / from_data
        return value, unknown.spread * math.sqrt(self._covariance[index, index] / from_data)

    @property
    def deviance(self) -> float:
        """−2·ln of the readings' probability, less a constant. Of two fits to the same readings, the lower wins."""
        misses, departures = self._whitened(self._linear.residuals), self._solution.departures(self._fitted)
        noise = -2 * sum(np.log(np.diag(whitener)).sum() for whitener in self._whiteners)
        return float(misses @ misses + departures @ departures + noise - np.linalg.slogdet(self._covariance)[1])

    def evidence_for(self, unknown: Unknown) -> float:
        """By how many standard uncertainties a suspect would leave its expected value if it were fitted too."""
        free = self._solution.inside_bounds(self._fitted)
        design, departures = self._white_design[:, free], self._solution.departures(self._fitted)[free]
        column = self._whitened(self._effect_of(unknown).readings)
        mimicked = posterior_covariance(design) @ (design.T @ column)
        distinct = np.concatenate([column - design @ mimicked, -mimicked])
        residuals = np.concatenate([self._whitened(self._linear.residuals), -departures])
        return float(distinct @ residuals / math.sqrt(distinct @ distinct + 1))


def _contribution(source: str, variance: float, dof: float) -> Contribution:
    return Contribution(source, math.sqrt(max(variance, 0.0)), dof)

"""How well a fit would know its results with readings that have not been taken yet."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.curves.linear import LinearRun, derivatives, design_matrix, posterior_covariance, settings_of
from heatfit.fit.curves.near_optimum import Gradient, NearOptimum, in_spreads
from heatfit.fit.curves.problem import CurveModel, CurveProblem, Parameter, RunRows

_REFRESHES = 2  # enough for a derivative


def curves_of_runs(problem: CurveProblem, runs: Sequence[int]) -> list[int]:
    return [int(curve) for run in runs for curve in np.unique(problem.curve_of_reading[problem.runs[run].rows])]


def _copies(problem: CurveProblem, templates: Sequence[int]) -> CurveProblem:
    """A problem with a copy of each of these runs, which may be listed more than once."""
    runs: list[RunRows] = []
    curve_of_reading: list[int] = []
    for run in (problem.runs[index] for index in templates):
        own = problem.curve_of_reading[run.rows]
        offset = max(curve_of_reading, default=-1) + 1 - int(own[0])
        effects = [replace(each, curves=tuple(curve + offset for curve in each.curves)) for each in run.effects]
        runs.append(RunRows(slice(len(curve_of_reading), len(curve_of_reading) + len(own)), effects, run.noises))
        curve_of_reading += list(own + offset)
    curves = curves_of_runs(problem, templates)
    parameters = [
        replace(each, acts_on={name: weights[curves] for name, weights in each.acts_on.items()})
        for each in problem.parameters
    ]
    known = {name: values[curves] for name, values in problem.known.items()}
    return CurveProblem(
        np.zeros(len(curve_of_reading)), np.array(curve_of_reading), runs, parameters, known, problem.sizes
    )


@dataclass(frozen=True)
class PlannedFit:
    """New readings are given as rows of a whitened design, with a column for each of `parameters`."""

    near: NearOptimum
    fitted: Sequence[Parameter]
    carried: Sequence[Parameter]

    @property
    def parameters(self) -> list[Parameter]:
        return [*self.fitted, *self.carried]

    @cached_property
    def _design(self) -> Array:
        return self.near.white_design_of(self.parameters)

    def rows_of_runs(self, templates: Sequence[int], model: CurveModel) -> list[Array]:
        """Return the rows of each new run, which is logged as its template was. `model` has their curves in order."""
        solution = self.near.solution
        problem = _copies(solution.problem, templates)
        settings = problem.settings(solution.values, [])
        for _ in range(_REFRESHES):
            model = model.refreshed(settings)
        copied = {each.name: each for each in problem.parameters}
        parameters = [replace(each, acts_on=copied[each.name].acts_on) for each in self.parameters]
        own_settings = [effect.setting for run in problem.runs for effect in run.effects]
        slopes = derivatives(problem, model, settings, [*settings_of(parameters), *own_settings])
        design = design_matrix(problem, slopes, parameters)
        whiteners = [LinearRun.of(run, problem, slopes).whitener(solution.variances) for run in problem.runs]
        return [whitener @ design[run.rows] for run, whitener in zip(problem.runs, whiteners, strict=True)]

    def variances(self, gradients: Sequence[Gradient], rows: Array | None = None, known: Collection[str] = ()) -> Array:
        """Return the variances of functions of the parameters, with these rows added and those in `known` exact."""
        design = self._design if rows is None else np.vstack([self._design, rows])
        by_fitted, by_carried = np.hsplit(design, [len(self.fitted)])
        weights = in_spreads(gradients, self.fitted)
        gain = weights @ posterior_covariance(by_fitted)
        moved = in_spreads(gradients, self.carried) - gain @ (by_fitted.T @ by_carried)
        is_open = np.array([each.name not in known for each in self.carried], bool)
        return (gain * weights).sum(axis=1) + (moved[:, is_open] ** 2).sum(axis=1)

"""The fit, in rounds.

Each round makes the runs' own effects linear and folds them into the covariance of each run's readings, as Lindstrom
and Bates do for nonlinear mixed models. lmfit is then left with the few unknowns that the runs share.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from heatfit.arrays import Array, Mask, floats
from heatfit.fit.curves.linear import (
    LinearRun,
    Variances,
    derivatives,
    design_matrix,
    posterior_covariance,
    settings_of,
    whitened,
)
from heatfit.fit.curves.problem import Model, Output, Problem, Role, Scatter, Settings, Unknown
from heatfit.fit.curves.scatter import estimate_variances

SomeModel = TypeVar("SomeModel", bound=Model)

_MOST_ROUNDS = 30
_SCATTER_ROUNDS = 12  # variances that still swing then are held at the larger of their last two values
_MOST_EVALUATIONS = 25  # in one round
_SETTLED = 0.1  # standard uncertainties by which an unknown or an effect may still move in the last round
_SHORTEST_STRIDE = 1 / 8
_SMALLEST_GAIN = 1e-4  # of the sum of squares, for which lmfit takes another step
_FAR = 0.3  # spreads of its prior; with more, a hard fit stops short of its best
_ON_BOUND = 1e-4  # spreads
_FAR_OFF = 1e6  # stands in for a residual that the model cannot compute


@dataclass(frozen=True)
class Solution(Generic[SomeModel]):
    problem: Problem
    model: SomeModel
    values: Mapping[str, float]
    effects: Sequence[Array]
    variances: Variances
    dof: Mapping[Scatter, float] = field(default_factory=dict)
    last_step: Array = field(default_factory=lambda: np.zeros(0))
    """Of the unknowns and the effects in the last round, in standard uncertainties."""
    stride: float = 1.0
    """The share of that step that was taken."""
    converged: bool = False

    @cached_property
    def settings(self) -> Settings:
        return self.problem.settings(self.values, self.effects)

    def departures(self, unknowns: Sequence[Unknown]) -> Array:
        """From the priors, in their spreads."""
        return floats([(self.values[each.name] - each.expected) / each.spread for each in unknowns])

    def inside_bounds(self, unknowns: Sequence[Unknown]) -> Mask:
        room = [min(self.values[each.name] - each.low, each.high - self.values[each.name]) for each in unknowns]
        return floats(room) > _ON_BOUND * floats([each.spread for each in unknowns])


@dataclass(frozen=True)
class Linearised:
    slopes: Mapping[str, Output]
    runs: Sequence[LinearRun]
    own_part: Array
    """What the runs' own effects add to the readings."""
    residuals: Array
    """With that part left in."""


def linearised(solution: Solution[SomeModel], unknowns: Sequence[Unknown]) -> Linearised:
    problem, settings = solution.problem, solution.settings
    own_settings = [effect.setting for run in problem.runs for effect in run.effects]
    slopes = derivatives(problem, solution.model, settings, [*settings_of(unknowns), *own_settings])
    runs = [LinearRun.of(run, problem, slopes) for run in problem.runs]
    own_part = np.concatenate([run.own_design @ own for run, own in zip(runs, solution.effects, strict=True)])
    return Linearised(slopes, runs, own_part, problem.readings - solution.model(settings).readings + own_part)


def _fit_shared(solution: Solution[SomeModel], linear: Linearised, whiteners: Sequence[Array]) -> dict[str, float]:
    """The unknowns, with the runs' own effects and the variances as they stand."""
    import lmfit

    problem, model, unknowns = solution.problem, solution.model, solution.problem.having(Role.FITTED)
    spreads = floats([unknown.spread for unknown in unknowns])
    taken_at, design = solution.departures(unknowns), design_matrix(problem, linear.slopes, unknowns)

    def objective(parameters: Any) -> Array:
        trial = replace(solution, values=parameters.valuesdict())
        misses = model(trial.settings).readings - linear.own_part - problem.readings
        white = np.nan_to_num(whitened(linear.runs, whiteners, misses), nan=_FAR_OFF, posinf=_FAR_OFF, neginf=-_FAR_OFF)
        return np.concatenate([white, trial.departures(unknowns)])

    def jacobian(parameters: Any) -> Array:
        """The derivatives are costly, so those at hand serve until an unknown has moved far."""
        nonlocal taken_at, design
        trial = replace(solution, values=parameters.valuesdict())
        if np.abs(trial.departures(unknowns) - taken_at).max() > _FAR:
            taken_at = trial.departures(unknowns)
            design = design_matrix(
                problem, derivatives(problem, model, trial.settings, settings_of(unknowns)), unknowns
            )
        return np.vstack([whitened(linear.runs, whiteners, design), np.eye(len(unknowns))]) / spreads

    parameters = lmfit.Parameters()
    for unknown in unknowns:
        parameters.add(unknown.name, solution.values[unknown.name], min=unknown.low, max=unknown.high)
    minimizer = lmfit.Minimizer(objective, parameters)
    result = minimizer.least_squares(jac=jacobian, x_scale=spreads, ftol=_SMALLEST_GAIN, max_nfev=_MOST_EVALUATIONS)
    return dict(result.params.valuesdict())


def _round(solution: Solution[SomeModel], count: int) -> Solution[SomeModel]:
    problem, unknowns = solution.problem, solution.problem.having(Role.FITTED)
    solution = replace(solution, model=solution.model.refreshed(solution.settings))
    linear = linearised(solution, unknowns)
    design, scatter_settled = design_matrix(problem, linear.slopes, unknowns), count >= _SCATTER_ROUNDS
    if 0 < count < _SCATTER_ROUNDS:  # before the first fit, the residuals say nothing of the scatter
        free = solution.inside_bounds(unknowns)
        variances, dof, scatter_settled = estimate_variances(
            linear.runs, design[:, free], linear.residuals, solution.departures(unknowns)[free], solution.variances
        )
        if count == _SCATTER_ROUNDS - 1:
            variances = {scatter: max(value, solution.variances[scatter]) for scatter, value in variances.items()}
        solution = replace(solution, variances=variances, dof=dof)
    whiteners = [run.whitener(solution.variances) for run in linear.runs]
    fitted = replace(solution, values=_fit_shared(solution, linear, whiteners))
    left = problem.readings - fitted.model(fitted.settings).readings + linear.own_part
    effects = [
        run.own_variances(solution.variances) * ((whitener @ run.own_design).T @ (whitener @ left[run.run.rows]))
        for run, whitener in zip(linear.runs, whiteners, strict=True)
    ]
    uncertainties = np.sqrt(np.diag(posterior_covariance(whitened(linear.runs, whiteners, design))))
    steps = [(fitted.departures(unknowns) - solution.departures(unknowns)) / uncertainties]
    for run, before, after in zip(linear.runs, solution.effects, effects, strict=True):
        steps.append((after - before) / np.sqrt(run.own_variances(solution.variances)))
    step = np.concatenate(steps)
    turned_back = count > 0 and step @ solution.last_step < 0
    # A first reversal is usual. Later ones mean that the rounds circle the answer, and the stride stays short.
    stride = solution.stride if count > _SCATTER_ROUNDS / 2 else 1.0
    stride = max(stride / 2, _SHORTEST_STRIDE) if turned_back else stride
    values = {name: before + stride * (fitted.values[name] - before) for name, before in solution.values.items()}
    effects = [before + stride * (after - before) for before, after in zip(solution.effects, effects, strict=True)]
    converged = scatter_settled and stride * float(np.abs(step).max()) < _SETTLED
    return replace(solution, values=values, effects=effects, last_step=step, stride=stride, converged=converged)


def _starting_point(problem: Problem, model: SomeModel) -> Solution[SomeModel]:
    scatters = [scatter for run in problem.runs for scatter, _ in run.noises]
    scatters += [effect.scatter for run in problem.runs for effect in run.effects]
    return Solution(
        problem,
        model,
        {unknown.name: unknown.expected for unknown in problem.having(Role.FITTED)},
        [np.zeros(len(run.effects)) for run in problem.runs],
        {scatter: (scatter.start or scatter.expected) ** 2 for scatter in scatters},
    )


def solve(problem: Problem, model: SomeModel) -> Solution[SomeModel]:
    """The most probable unknowns and run effects. `converged` says whether they can be trusted to be that."""
    solution = _starting_point(problem, model)
    for count in range(_MOST_ROUNDS):
        try:
            with np.errstate(all="ignore"):
                solution = _round(solution, count)
        except (np.linalg.LinAlgError, ValueError):  # the model has left the range in which it can be computed
            break
        if solution.converged:
            break
    return solution

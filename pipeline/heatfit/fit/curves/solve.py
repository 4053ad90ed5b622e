"""The fit, in rounds.

Each round makes the runs' own effects linear and folds them into the covariance of each run's readings, as Lindstrom
and Bates do for nonlinear mixed models. lmfit is then left with the few parameters that the runs share. Close to
the answer, the step of the linear model takes its place.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic, TypeVar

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
from heatfit.fit.curves.problem import CurveModel, CurveProblem, Output, Parameter, Role, Settings, VarianceComponent
from heatfit.fit.curves.resuming import fit_memory
from heatfit.fit.curves.variances import estimate_variances
from heatfit.fit.nonlinear import minimise

SomeModel = TypeVar("SomeModel", bound=CurveModel)

_MOST_ROUNDS = 30
_SCATTER_ROUNDS = 12  # variances that still swing then are held at the larger of their last two values
_MOST_EVALUATIONS = 25  # in one round
_SETTLED = 0.15  # standard uncertainties by which a parameter or an effect may still move in the last round
_SETTLED_AT_FIRST_LOOK = 0.7  # the same for a fit that resumes, which another is to confirm
_LINEAR = 2.0  # standard uncertainties, over which the linear model serves and lmfit is not needed
_FREE_ROUNDS = 3  # in which the scatters still change so much that one step says nothing of the next
_STRIDES = (1 / 4, 2.0)  # the smallest and the largest share of a step that is taken
_SMALLEST_GAIN = 1e-3  # of the sum of squares, for which lmfit takes another step
_NEAR = 0.05  # spreads of its prior, within which a parameter has reached its bound
_FAR = 0.5  # spreads, after which the derivatives are taken anew
_SHORTEST_STEP = 1e-3  # spreads
_ORIGIN = 1.0  # added to each departure, since SciPy takes its first trust radius from the size of the start
_ON_BOUND = 1e-4  # spreads
_FAR_OFF = 1e6  # stands in for a residual that the model cannot compute


@dataclass(frozen=True)
class CurveSolution(Generic[SomeModel]):
    problem: CurveProblem
    model: SomeModel
    values: Mapping[str, float]
    effects: Sequence[Array]
    variances: Variances
    dof: Mapping[VarianceComponent, float] = field(default_factory=dict)
    last_step: Array = field(default_factory=lambda: np.zeros(0))
    """The step of the parameters and the effects in the last round, in standard uncertainties."""
    stride: float = 1.0
    """The share of that step that was taken."""
    converged: bool = False

    @cached_property
    def settings(self) -> Settings:
        return self.problem.settings(self.values, self.effects)

    @cached_property
    def nonlinear_effects(self) -> list[Array]:
        """The runs' effects, with zero in place of each linear one."""
        pairs = zip(self.problem.runs, self.effects, strict=True)
        return [np.where([effect.is_linear for effect in run.effects], 0.0, own) for run, own in pairs]

    def settings_in_fit(self, values: Mapping[str, float]) -> Settings:
        return self.problem.settings(values, self.nonlinear_effects)

    def departures(self, parameters: Sequence[Parameter]) -> Array:
        """Return the parameters' departures from their priors, in spreads."""
        return floats([(self.values[each.name] - each.expected) / each.spread for each in parameters])

    def inside_bounds(self, parameters: Sequence[Parameter]) -> Mask:
        room = [min(self.values[each.name] - each.low, each.high - self.values[each.name]) for each in parameters]
        return floats(room) > _ON_BOUND * floats([each.spread for each in parameters])


@dataclass(frozen=True)
class Linearised:
    slopes: Mapping[str, Output]
    runs: Sequence[LinearRun]
    own_part: Array
    """The amount that the runs' own nonlinear effects add to the readings."""
    residuals: Array
    """The readings less the model without those effects."""


def linearised(solution: CurveSolution[SomeModel], parameters: Sequence[Parameter]) -> Linearised:
    problem, settings = solution.problem, solution.settings_in_fit(solution.values)
    own_settings = [effect.setting for run in problem.runs for effect in run.effects]
    slopes = derivatives(problem, solution.model, settings, [*settings_of(parameters), *own_settings])
    runs = [LinearRun.of(run, problem, slopes) for run in problem.runs]
    own_part = np.concatenate([run.own_design @ own for run, own in zip(runs, solution.nonlinear_effects, strict=True)])
    return Linearised(slopes, runs, own_part, problem.readings - solution.model(settings).readings + own_part)


class _OutOfRange(ArithmeticError):
    """The search has left the range in which the model can be computed."""


def _require_finite(*arrays: Array) -> None:
    if not all(np.isfinite(each).all() for each in arrays):
        raise _OutOfRange


def _bounds(parameters: Sequence[Parameter]) -> tuple[Array, Array]:
    """Return the bounds as departures from the priors, in their spreads."""
    low = floats([(each.low - each.expected) / each.spread for each in parameters])
    high = floats([(each.high - each.expected) / each.spread for each in parameters])
    return low, high


def _values(parameters: Sequence[Parameter], departures: Array) -> dict[str, float]:
    pairs = zip(parameters, departures, strict=True)
    return {each.name: each.expected + float(departure) * each.spread for each, departure in pairs}


def _linear_optimum(
    parameters: Sequence[Parameter], design: Array, residuals: Array, start: Array
) -> tuple[Array, Mask]:
    """The departures that would be best if the model were linear, and which of them lie on a bound."""
    from scipy.optimize import lsq_linear

    matrix = np.vstack([design, np.eye(len(parameters))])
    target = np.concatenate([residuals + design @ start, np.zeros(len(parameters))])
    found = lsq_linear(matrix, target, _bounds(parameters), method="bvls")
    return found.x, found.active_mask != 0


def _fit_shared(
    solution: CurveSolution[SomeModel], linear: Linearised, whiteners: Sequence[Array], optimum: Array, on_bound: Mask
) -> Array:
    """The parameters' departures from their priors, with the runs' own effects and the variances as they stand.

    lmfit is given these, so that its tolerances mean the same for watts and for exponents.
    """
    problem, model, parameters = solution.problem, solution.model, solution.problem.having(Role.FITTED)
    taken_at = solution.departures(parameters)
    design = whitened(linear.runs, whiteners, design_matrix(problem, linear.slopes, parameters))
    # A search creeps when it leans on a bound, so a parameter that has reached its bound is held there for this round.
    varies = ~on_bound | (np.abs(optimum - taken_at) > _NEAR)

    start = _ORIGIN + np.where(varies, taken_at, optimum)

    def departures_of(trial: Array) -> Array:
        every = start.copy()
        every[varies] = trial
        return every - _ORIGIN

    def residuals(trial: Array) -> Array:
        """Each prior counts as one more reading, whose residual is the departure."""
        departures = departures_of(trial)
        settings = solution.settings_in_fit(_values(parameters, departures))
        white = whitened(linear.runs, whiteners, model(settings).readings - linear.own_part - problem.readings)
        return np.concatenate([np.nan_to_num(white, nan=_FAR_OFF, posinf=_FAR_OFF, neginf=-_FAR_OFF), departures])

    def jacobian(trial: Array) -> Array:
        """The derivatives are costly, so those at hand serve until a parameter has moved far."""
        nonlocal taken_at, design
        if np.abs(departures_of(trial) - taken_at).max() > _FAR:
            taken_at = departures_of(trial)
            settings = solution.settings_in_fit(_values(parameters, taken_at))
            slopes = derivatives(problem, model, settings, settings_of(parameters))
            design = whitened(linear.runs, whiteners, design_matrix(problem, slopes, parameters))
            _require_finite(design)
        return np.vstack([design, np.eye(len(parameters))])[:, varies]

    low, high = (_ORIGIN + ends[varies] for ends in _bounds(parameters))
    options = {"ftol": _SMALLEST_GAIN, "xtol": _SHORTEST_STEP, "max_nfev": _MOST_EVALUATIONS}
    return departures_of(minimise(residuals, start[varies], (low, high), jacobian, **options)[0])


def _stride(solution: CurveSolution[SomeModel], step: Array) -> float:
    """The share of a step to take, by Aitken's rule: less where the rounds circle the answer, more where they creep."""
    change = step - solution.last_step
    stride = -solution.stride * float(solution.last_step @ change) / max(float(change @ change), 1e-12)
    return float(np.clip(stride if stride > 0 else 1.0, _STRIDES[0], _STRIDES[1]))


def _towards(
    solution: CurveSolution[SomeModel], goal: CurveSolution[SomeModel], share: float
) -> CurveSolution[SomeModel]:
    """Move the parameters and the effects by this share of the way, as far as the bounds allow."""
    values = {}
    for parameter in solution.problem.having(Role.FITTED):
        before, after = solution.values[parameter.name], goal.values[parameter.name]
        values[parameter.name] = min(max(before + share * (after - before), parameter.low), parameter.high)
    effects = [before + share * (after - before) for before, after in zip(solution.effects, goal.effects, strict=True)]
    return replace(solution, values=values, effects=effects)


def _with_new_variances(
    solution: CurveSolution[SomeModel], linear: Linearised, design: Array, count: int
) -> tuple[CurveSolution[SomeModel], bool]:
    """Estimate the variance components anew, and say whether they have settled."""
    if count == 0 or count >= _SCATTER_ROUNDS:  # before the first fit, the residuals say nothing of the scatter
        return solution, count > 0
    parameters = solution.problem.having(Role.FITTED)
    free = solution.inside_bounds(parameters)
    variances, dof, settled = estimate_variances(
        linear.runs, design[:, free], linear.residuals, solution.departures(parameters)[free], solution.variances
    )
    if count == _SCATTER_ROUNDS - 1:
        variances = {scatter: max(value, solution.variances[scatter]) for scatter, value in variances.items()}
    return replace(solution, variances=variances, dof=dof), settled


def _own_effects(solution: CurveSolution[SomeModel], linear: Linearised, whiteners: Sequence[Array]) -> list[Array]:
    """Return the run effects that best explain what the parameters leave of each run's readings."""
    modelled = solution.model(solution.settings_in_fit(solution.values)).readings
    left = solution.problem.readings - modelled + linear.own_part
    return [
        run.own_variances(solution.variances) * ((whitener @ run.own_design).T @ (whitener @ left[run.run.rows]))
        for run, whitener in zip(linear.runs, whiteners, strict=True)
    ]


def _round(solution: CurveSolution[SomeModel], count: int) -> CurveSolution[SomeModel]:
    problem, parameters = solution.problem, solution.problem.having(Role.FITTED)
    solution = replace(solution, model=solution.model.refreshed(solution.settings))
    linear = linearised(solution, parameters)
    design = design_matrix(problem, linear.slopes, parameters)
    _require_finite(design, linear.residuals, *(run.own_design for run in linear.runs))
    solution, scatter_settled = _with_new_variances(solution, linear, design, count)

    whiteners = [run.whitener(solution.variances) for run in linear.runs]
    white_design = whitened(linear.runs, whiteners, design)
    white_residuals = whitened(linear.runs, whiteners, linear.residuals)
    uncertainties = np.sqrt(np.diag(posterior_covariance(white_design)))
    start = solution.departures(parameters)
    optimum, on_bound = _linear_optimum(parameters, white_design, white_residuals, start)
    is_near = np.abs((optimum - start) / uncertainties).max() < _LINEAR
    if is_near and count < _SCATTER_ROUNDS:  # if they go on for longer, the model bends even here
        departures = optimum
    else:
        departures = _fit_shared(solution, linear, whiteners, optimum, on_bound)
    fitted = replace(solution, values=_values(parameters, departures))
    fitted = replace(fitted, effects=_own_effects(fitted, linear, whiteners))

    steps = [(departures - start) / uncertainties]
    for run, before, after in zip(linear.runs, solution.effects, fitted.effects, strict=True):
        is_in_fit = [not effect.is_linear for effect in run.run.effects]
        steps.append(((after - before) / np.sqrt(run.own_variances(solution.variances)))[is_in_fit])
    step = np.concatenate(steps)
    # The full step decides. That of the linear model must be short too, since lmfit may have stopped early.
    converged = bool(scatter_settled and is_near and np.abs(step).max() < _SETTLED)
    if fit_memory().was_resumed and count > 0:
        converged = bool(is_near and np.abs(step).max() < _SETTLED_AT_FIRST_LOOK)
    stride = _stride(solution, step) if count >= _FREE_ROUNDS else 1.0
    return replace(_towards(solution, fitted, stride), last_step=step, stride=stride, converged=converged)


def _starting_point(problem: CurveProblem, model: SomeModel) -> CurveSolution[SomeModel]:
    scatters = [scatter for run in problem.runs for scatter, _ in run.noises]
    scatters += [effect.scatter for run in problem.runs for effect in run.effects]
    return CurveSolution(
        problem,
        model,
        {parameter.name: parameter.expected for parameter in problem.having(Role.FITTED)},
        [np.zeros(len(run.effects)) for run in problem.runs],
        {scatter: (scatter.start or scatter.expected) ** 2 for scatter in scatters},
    )


def _resumed(start: CurveSolution[SomeModel], earlier: CurveSolution[SomeModel]) -> CurveSolution[SomeModel]:
    """Take over whatever the earlier solution has under the same name."""
    values = {
        each.name: min(max(earlier.values.get(each.name, each.expected), each.low), each.high)
        for each in start.problem.having(Role.FITTED)
    }
    by_name = {scatter.name: variance for scatter, variance in earlier.variances.items()}
    variances = {
        scatter: by_name.get(scatter.name, variance) if np.isfinite(scatter.weight) else variance
        for scatter, variance in start.variances.items()
    }
    has_same_runs = list(map(len, start.effects)) == list(map(len, earlier.effects))
    effects = earlier.effects if has_same_runs else start.effects
    return replace(start, values=values, effects=effects, variances=variances)


def solve(
    problem: CurveProblem, model: SomeModel, earlier: CurveSolution[SomeModel] | None = None
) -> CurveSolution[SomeModel]:
    """The most probable parameters and run effects. `converged` says whether they can be trusted to be that.

    The search starts from the priors, or from an `earlier` solution of a like problem.
    """
    start = _starting_point(problem, model)
    solution = computable = _resumed(start, earlier) if earlier else start
    for count in range(_MOST_ROUNDS):
        fit_memory().between_rounds()
        try:
            with np.errstate(all="ignore"):
                computable, solution = solution, _round(solution, count)
        except (np.linalg.LinAlgError, _OutOfRange):
            solution = _towards(computable, solution, 1 / 2)
        if solution.converged:
            return solution
    return computable

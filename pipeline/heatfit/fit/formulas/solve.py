"""Least squares for a formula, with the same account of uncertainty as a study's fits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.clustered import clustered_fit
from heatfit.fit.estimate import SCATTER, Contribution
from heatfit.fit.formulas.problem import Problem
from heatfit.fit.formulas.starts import likely_starts
from heatfit.fit.log_linear import Factor, fit_log_linear
from heatfit.fit.nonlinear import jacobian, minimise, undetermined
from heatfit.fit.propagate import Varied
from heatfit.fit.regression import Component, Regression
from heatfit.messages import InputError, counted, quoted

STATED = "stated uncertainties"

_SEARCH = {"x_scale": "jac", "xtol": 1e-14, "ftol": 1e-14, "gtol": None, "max_nfev": 400}  # for each start
_FAR_OFF = 1e30  # stands in for a miss that the formula cannot compute


@dataclass(frozen=True)
class Solved:
    problem: Problem
    regression: Regression

    @property
    def fitted(self) -> Array:
        return self.problem.predicted(self.regression.values)


def _from_logarithms(problem: Problem) -> Array:
    """A power law's values. The first of its free constants is the coefficient."""
    import pandas as pd

    form, points = problem.form, problem.points
    assert form.powers is not None
    factors = {f"fixed {name}": Factor(form.powers[name], value) for name, value in form.fixed.items()}
    for name, places in problem.places.items():
        for place in np.unique(places):
            factors[str(place)] = Factor(form.powers.get(name), rows=places[points.groups] == place)
    y_name = " "  # no column of the user's is called so
    table = Varied(pd.DataFrame({y_name: points.y, **points.columns}), {})
    values = fit_log_linear(table, y_name, factors).regression.values.copy()
    coefficients = np.unique(problem.places[form.free[0]])
    values[coefficients] = np.exp(values[coefficients])
    return values


def _unit(start: float, low: float, high: float) -> float:
    """lmfit takes bounds within 1e-13 for equal, and keeps 1e-10 away from each. So small constants are scaled up."""
    return 1.0 if (low, high) == (-np.inf, np.inf) else min(abs(float(start)) or high - low, 1.0)


def refined(problem: Problem, start: Array) -> Array | None:
    """Return the best values near `start`, or None if the search does not converge from there."""
    low, high = floats([problem.form.bounds.get(name, (-np.inf, np.inf)) for name in problem.names]).T
    units = floats(list(map(_unit, start, low, high)))

    def misses(values: Array) -> Array:
        return np.nan_to_num(problem.weighted_misses(values), nan=_FAR_OFF, posinf=_FAR_OFF, neginf=-_FAR_OFF)

    def derivatives(scaled: Array) -> Array:
        values = scaled * units
        if problem.points.uncertainties:  # the weights then change with the constants
            return np.nan_to_num(jacobian(misses, values)) * units
        return np.nan_to_num(-jacobian(problem.curve, values) / problem.spreads(values)[:, None]) * units

    try:
        bounds = (low / units, high / units)
        scaled, converged = minimise(lambda each: misses(each * units), start / units, bounds, derivatives, **_SEARCH)
    except (ValueError, np.linalg.LinAlgError):
        return None
    return scaled * units if converged and np.isfinite(problem.weighted_misses(scaled * units)).all() else None


def _starts(problem: Problem) -> list[Array]:
    found = likely_starts(problem.form, problem.points, problem.space)
    if not found:
        remedy = "or fit y itself, since a logarithm needs a positive result" if problem.space == "log" else "or bounds"
        message = f"The formula cannot be computed for these points. Give starting values, {remedy}."
        raise InputError("no_fit", "", message)
    return [floats([values[problem.form.free.index(name)] for name in problem.names]) for values in found]


def best_values(problem: Problem, starts: Sequence[Array] = ()) -> Array:
    points, count = problem.points, len(problem.names)
    if len(points.y) <= count:
        message = (
            f"{counted(len(points.y), 'point')} cannot give {counted(count, 'constant')} and an uncertainty. Add "
            "points, or fix a constant."
        )
        raise InputError("too_few_points", "", message)
    if problem.form.powers is not None:
        starts = [_from_logarithms(problem)]
        if problem.space == "log" and not points.is_weighted:
            return starts[0]
    if not count:
        return np.zeros(0)
    starts = starts or _starts(problem)
    found = [values for start in starts if (values := refined(problem, start)) is not None]
    if not found:
        _require_determined(problem, jacobian(problem.curve, starts[0]))
        message = "The fit did not converge. Give starting values or bounds, or use a formula with fewer constants."
        raise InputError("no_fit", "", message)
    return min(found, key=lambda values: float(np.sum(problem.weighted_misses(values) ** 2)))


def _require_determined(problem: Problem, design: Array) -> None:
    design = np.nan_to_num(design, posinf=0.0, neginf=0.0)
    sizes = np.linalg.norm(design, axis=0)
    if design.size and (blind := dict.fromkeys(undetermined(design / np.where(sizes, sizes, 1.0), problem.names))):
        what = "cannot be told apart" if len(blind) > 1 else "has no effect"
        message = f"In these points {quoted(blind)} {what}. Fix one, or simplify the formula."
        raise InputError("exponents_tied", "", message)


def _independent(solver: Array, misses: Array, spreads: Array, is_weighted: bool) -> tuple[Component, Contribution]:
    """Stated uncertainties are widened to the scatter, and never narrowed to it."""
    dof = len(misses) - len(solver)
    ratio = float(np.sum((misses / spreads) ** 2)) / dof
    source, known = (STATED, np.inf) if is_weighted and ratio < 1 else (SCATTER, dof)
    variances = max(ratio, float(is_weighted)) * spreads**2
    new_point = Contribution(source, float(np.sqrt(np.median(variances))), known)
    return Component(source, (solver * variances) @ solver.T, known), new_point


def _regression(problem: Problem, values: Array) -> Regression:
    points, misses, spreads = problem.points, problem.misses(values), problem.spreads(values)
    design = jacobian(problem.curve, values)
    _require_determined(problem, design / spreads[:, None])
    sizes = np.linalg.norm(design / spreads[:, None], axis=0)
    # How far each point moves each constant.
    solver = np.linalg.pinv(design / spreads[:, None] / sizes) / spreads / sizes[:, None]
    if points.runs is None or not values.size:
        component, new_point = _independent(solver, misses, spreads, points.is_weighted)
        return Regression(values, (component,), misses, (new_point,))
    clustered = clustered_fit(design / sizes, misses, points.runs, {}, solver)
    return replace(clustered, values=values, residuals=misses)


def solve(problem: Problem) -> Solved:
    values = best_values(problem)
    with np.errstate(over="ignore", invalid="ignore"):
        regression = _regression(problem, values)
    if not all(np.isfinite(part.covariance).all() for part in regression.components):
        message = "The constants end too large or too small to be given an uncertainty. Check the bounds and the units."
        raise InputError("no_fit", "", message)
    return Solved(problem, regression)

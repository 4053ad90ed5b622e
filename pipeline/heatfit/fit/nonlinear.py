"""Nonlinear least squares, with the same account of uncertainty as the linear fits."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from heatfit.arrays import Array, Indices, Values, floats
from heatfit.fit.clustered import clustered_fit
from heatfit.fit.propagate import Varied
from heatfit.fit.regression import Regression
from heatfit.messages import InputError

_STEP = 1e-6  # of a value
_VISIBLE = 1e-8  # of the result; a smaller change is mostly rounding
_MOST_WIDENINGS = 12

Data = TypeVar("Data")

_SMALLEST_SINGULAR_SHARE = 1e-6


def jacobian(function: Callable[[Array], Array], values: Array) -> Array:
    """Differentiate by central differences. The step of a value near zero grows until the function shows it."""
    least = _VISIBLE * np.nanmax(np.abs(function(values)), initial=0.0)
    columns = []
    for index, value in enumerate(values):
        step = np.zeros(len(values))
        step[index] = _STEP * abs(value) or _STEP**2
        for _ in range(_MOST_WIDENINGS):
            change = function(values + step) - function(values - step)
            if np.nanmax(np.abs(change), initial=0.0) > least or step[index] > 1:
                break
            step *= 30
        else:
            step /= 30
        columns.append(change / (2 * step[index]))
    return np.column_stack(columns) if columns else np.zeros((function(values).size, 0))


def minimise(
    residuals: Callable[[Array], Array],
    start: Array,
    bounds: tuple[Values, Values] = (-np.inf, np.inf),
    derivatives: Callable[[Array], Array] | None = None,
    **options: Any,
) -> tuple[Array, bool]:
    """Find the values with the least sum of squared residuals, and say whether the search converged.

    This is the one place that calls lmfit. `options` are the tolerances of its method `least_squares`.
    """
    import lmfit

    parameters = lmfit.Parameters()
    for place, (value, low, high) in enumerate(zip(*np.broadcast_arrays(start, *bounds), strict=True)):
        parameters.add(f"p{place}", value, min=low, max=high)

    def values_of(trial: Any) -> Array:
        return floats([parameter.value for parameter in trial.values()])

    if derivatives:
        options["jac"] = lambda trial: derivatives(values_of(trial))
    minimizer = lmfit.Minimizer(lambda trial: residuals(values_of(trial)), parameters, calc_covar=False)
    with np.errstate(all="ignore"):
        result = minimizer.least_squares(**options)
    return values_of(result.params), bool(result.success)


def undetermined(design: Array, names: list[str]) -> list[str]:
    """The parameters in a combination that the data say nothing about. lmfit would report success all the same."""
    _, singular, directions = np.linalg.svd(design, full_matrices=len(design) < len(names))
    blind = directions[np.count_nonzero(singular > _SMALLEST_SINGULAR_SHARE * singular[0]) :]
    return [name for name, weight in zip(names, np.linalg.norm(blind, axis=0), strict=True) if weight > 0.1]


def nonlinear_fit(
    residuals: Callable[[Array, Data], Array], data: Varied[Data], start: Mapping[str, float], runs: Indices
) -> Regression:
    """`residuals(values, data)` is measured minus modelled, and the parameters are of order one."""
    names = list(start)

    def nominal(values: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.nan_to_num(residuals(values, data.nominal), nan=1e3, posinf=1e3, neginf=-1e3)

    if len(runs) <= len(names):
        raise InputError(
            "too_few_points",
            "",
            f"{len(runs)} readings cannot give {', '.join(names)} and their uncertainty. Add points.",
        )
    values, converged = minimise(
        nominal, floats(list(start.values())), xtol=1e-12, ftol=1e-12, gtol=1e-12, max_nfev=3000
    )
    left = nominal(values)
    design = -jacobian(nominal, values)
    if not converged or np.abs(left).max() >= 1e3:
        raise InputError("no_fit", "", "The fit did not converge. Check the readings, or fix an exponent.")
    if blind := undetermined(design, names):
        message = f"The readings cannot determine {', '.join(blind)}. Vary the conditions more, or state one of them."
        raise InputError("exponents_tied", "", message)
    effects = data.effects(lambda moved: residuals(values, moved))
    return replace(clustered_fit(design, left, runs, effects), values=values, residuals=left)

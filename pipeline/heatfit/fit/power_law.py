"""y = coefficient · x₁^p₁ · x₂^p₂ · … through independent points."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.estimate import Estimate
from heatfit.fit.regression import Regression, independent_scatter, ordinary_fit, unexplained_share
from heatfit.messages import InputError, counted

Space = Literal["log", "linear"]

NARROWEST_RANGE = 1.02  # largest over smallest x; below it an exponent would only describe noise
TIED_SHARE = 0.1  # see `unexplained_share`; the same as a variance inflation of 100


@dataclass(frozen=True)
class PowerLaw:
    coefficient: Estimate
    exponents: dict[str, Estimate | None]
    """None where x does not vary; its factor is then part of the coefficient."""
    regression: Regression
    fitted: Array


def _refined(design: Array, known: Array, y: Array, start: Array) -> Regression:
    """Least squares on y itself. The first parameter is the coefficient, no longer its logarithm."""
    import lmfit

    scale = np.abs(y).max()

    def shape(parameters: Any) -> tuple[float, Array]:
        coefficient, *exponents = parameters.valuesdict().values()
        return coefficient, np.exp(start[0] + design[:, 1:] @ np.array(exponents) + known) / scale

    def residual(parameters: Any) -> Array:
        coefficient, curve = shape(parameters)
        return coefficient * curve - y / scale

    def jacobian(parameters: Any) -> Array:
        coefficient, curve = shape(parameters)
        return np.column_stack([curve, coefficient * curve[:, None] * design[:, 1:]])

    parameters = lmfit.create_params(**{f"p{i}": float(value) for i, value in enumerate([1.0, *start[1:]])})
    result = lmfit.minimize(residual, parameters, Dfun=jacobian, xtol=1e-14, ftol=1e-14)
    if not result.success and result.ier not in (6, 7, 8):  # those three only say that it cannot get any closer
        raise InputError("no_fit", "", "The fit on y itself did not converge. Fit the logarithms instead.")
    units = np.concatenate([[np.exp(start[0])], np.ones(len(start) - 1)])
    solver = np.linalg.pinv(jacobian(result.params)) * units[:, None]
    values = np.array(list(result.params.valuesdict().values())) * units
    misfit = residual(result.params)
    return independent_scatter(values, solver @ solver.T * (misfit @ misfit) / (len(y) - len(values)), -misfit * scale)


def fit_power_law(y: Array, x: Mapping[str, Array], fixed: Mapping[str, float], space: Space = "log") -> PowerLaw:
    """All values must be positive. `space` says whether the squares are those of ln y or of y."""
    varying = [name for name in x if x[name].max(initial=0) >= NARROWEST_RANGE * x[name].min(initial=np.inf)]
    free = [name for name in varying if name not in fixed]
    if len(y) < len(free) + 2:
        message = f"{counted(len(y), 'point')} cannot give a fit and its uncertainty."
        raise InputError("too_few_points", "", f"{message} Add points, or fix an exponent.")
    design = np.column_stack([np.ones(len(y)), *(np.log(x[name]) for name in free)])
    if tied := [name for index, name in enumerate(free, 1) if unexplained_share(design, index) < TIED_SHARE]:
        message = f"{' and '.join(tied)} vary together, so their exponents cannot be told apart. Fix one of them."
        raise InputError("exponents_tied", "", message)
    known = np.zeros(len(y)) + sum(exponent * np.log(x[name]) for name, exponent in fixed.items())
    regression = ordinary_fit(design, np.log(y) - known)
    coefficient, fitted = regression.parameter(0).exp(), y / np.exp(regression.residuals)
    if space == "linear":
        regression = _refined(design, known, y, regression.values)
        coefficient, fitted = regression.parameter(0), y - regression.residuals
    exponents: dict[str, Estimate | None] = {name: Estimate.exact(fixed[name]) if name in fixed else None for name in x}
    exponents |= {name: regression.parameter(index) for index, name in enumerate(free, 1)}
    return PowerLaw(coefficient, exponents, regression, fitted)

"""y = coefficient · x₁^p₁ · x₂^p₂ · … through independent points."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.estimate import Estimate
from heatfit.fit.log_linear import Factor, LogLinearFit, fit_log_linear
from heatfit.fit.nonlinear import named_parameters
from heatfit.fit.propagate import Varied
from heatfit.fit.regression import Regression, independent_scatter
from heatfit.messages import InputError

Space = Literal["log", "linear"]

NARROWEST_RANGE = 1.02  # largest over smallest x; below it an exponent would only describe noise
_CANNOT_GET_CLOSER = (6, 7, 8)  # MINPACK's codes for a tolerance that is finer than the arithmetic


@dataclass(frozen=True)
class PowerLaw:
    coefficient: Estimate
    exponents: dict[str, Estimate | None]
    """None where x does not vary; its factor is then part of the coefficient."""
    fitted: Array


def _on_y_itself(start: LogLinearFit, y: Array) -> Regression:
    """Least squares on y. The first parameter is the coefficient, no longer its logarithm."""
    import lmfit

    logarithms, first_exponents = start.design[:, 1:], start.regression.values[1:]
    first_curve, scale = y / np.exp(start.regression.residuals), float(np.abs(y).max())

    def factor_and_curve(parameters: Any) -> tuple[float, Array]:
        """The coefficient is a factor on the first one, and y is in units of its largest: all are of order one."""
        factor, *exponents = parameters.valuesdict().values()
        return factor, first_curve * np.exp(logarithms @ (np.array(exponents) - first_exponents)) / scale

    def residual(parameters: Any) -> Array:
        factor, curve = factor_and_curve(parameters)
        return factor * curve - y / scale

    def jacobian(parameters: Any) -> Array:
        factor, curve = factor_and_curve(parameters)
        return np.column_stack([curve, factor * curve[:, None] * logarithms])

    exponents = zip(start.names[1:], first_exponents, strict=True)
    parameters = named_parameters({"factor": 1.0} | {f"exponent of {name}": value for name, value in exponents})
    result = lmfit.minimize(residual, parameters, Dfun=jacobian, xtol=1e-14, ftol=1e-14)
    if not result.success and result.ier not in _CANNOT_GET_CLOSER:
        raise InputError("no_fit", "", "The fit on y itself did not converge. Fit the logarithms instead.")
    units = np.ones(len(parameters))
    units[0] = np.exp(start.regression.values[0])
    values = np.array(list(result.params.valuesdict().values())) * units
    misfit, solver = residual(result.params), np.linalg.pinv(jacobian(result.params)) * units[:, None]
    variance = misfit @ misfit / (len(y) - len(values))
    return independent_scatter(values, variance * solver @ solver.T, -misfit * scale)


def fit_power_law(y: Array, x: Mapping[str, Array], fixed: Mapping[str, float], space: Space = "log") -> PowerLaw:
    """All values must be positive. `space` says whether the squares are those of ln y or of y."""
    import pandas as pd

    # The columns' names are the user's, and none of them can be empty or a blank.
    coefficient_name, y_name = "", " "
    factors = {coefficient_name: Factor()}
    for name, values in x.items():
        if name in fixed or values.max(initial=0) >= NARROWEST_RANGE * values.min(initial=np.inf):
            factors[name] = Factor(name, fixed.get(name))
    fit = fit_log_linear(Varied(pd.DataFrame({y_name: y, **x}), {}), y_name, factors)
    regression = fit.regression
    coefficient, fitted = regression.parameter(0).exp(), y / np.exp(regression.residuals)
    if space == "linear":
        regression = _on_y_itself(fit, y)
        coefficient, fitted = regression.parameter(0), y - regression.residuals
    exponents: dict[str, Estimate | None] = {name: Estimate.exact(fixed[name]) if name in fixed else None for name in x}
    exponents |= {name: regression.parameter(index) for index, name in enumerate(fit.names[1:], 1)}
    return PowerLaw(coefficient, exponents, fitted)

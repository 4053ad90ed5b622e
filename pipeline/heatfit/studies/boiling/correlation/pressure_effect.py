"""How α rises with the pressure by each published correlation, and how far that is from the fitted rise."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array
from heatfit.messages import InputError
from heatfit.physics.boiling import METHODS
from heatfit.studies.boiling.correlation.power_law import BoilingCorrelation
from heatfit.studies.boiling.correlation.published import Reference
from heatfit.studies.boiling.inputs.schema import BoilingStudy

CONSTANT_FACTORS = ("aladiev_b", "rohsenow_csf", "roughness_rz", "gorenflo_alpha0")
NO_CURVE = {"tolubinsky": "Its w changes with the pressure, and a single value would give a false trend."}


@dataclass(frozen=True)
class PressureDeviation:
    """The published rise from the reference pressure over the fitted one, minus one."""

    at_highest: float
    largest: float
    """The largest size over the series' pressures."""


def shows_pressure_effect(correlation: BoilingCorrelation, reference: Reference) -> bool:
    return bool(correlation.exponent("m")) and correlation.covers(reference.pressure, 2.0)


def pressure_ratio(
    name: str, correlation: BoilingCorrelation, study: BoilingStudy, pressure: Array, reference: Reference
) -> Array:
    """α over that at the reference pressure. A constant factor cancels, so it need not be known."""
    if name in NO_CURVE:
        raise InputError("missing_key", "", NO_CURVE[name])
    inputs = dict.fromkeys(CONSTANT_FACTORS, 1.0) | study.series[correlation.series.name].inputs
    state = correlation.series.fluid.at_pressure(np.append(pressure, reference.pressure))
    alpha = METHODS[name].predict(reference.flux, state, inputs).alpha
    return alpha[:-1] / alpha[-1]


def pressure_deviations(
    correlation: BoilingCorrelation, study: BoilingStudy, reference: Reference
) -> dict[str, PressureDeviation]:
    """Compare each published correlation that can be evaluated with the fit."""
    if not shows_pressure_effect(correlation, reference):
        return {}
    pressures = correlation.series.fitted.pressure
    grid = np.geomspace(pressures.min(), pressures.max(), 30)
    fitted = correlation.curve(np.ones(len(grid)), grid) / correlation.curve(np.ones(1), reference.pressure)
    found = {}
    for name in METHODS:
        with suppress(InputError):
            deviation = pressure_ratio(name, correlation, study, grid, reference) / fitted - 1
            found[name] = PressureDeviation(float(deviation[-1]), float(np.abs(deviation).max()))
    return found

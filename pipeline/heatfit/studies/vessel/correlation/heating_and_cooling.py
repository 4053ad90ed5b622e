"""Whether the exponent e of the viscosity ratio puts heating and cooling on one line."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.regression import least_squares
from heatfit.studies.vessel.correlation.power_law import VesselCorrelation
from heatfit.studies.vessel.energy_balance import priors
from heatfit.studies.vessel.energy_balance.grid import Route

USUAL_E = priors.ASSUMED_E.expected


@dataclass(frozen=True)
class HeatingOverCooling:
    """Each gap is Y of heating over Y of cooling at the same Re, minus one."""

    gap: float
    gap_at_usual_e: float
    e_without_gap: float


def _line(correlation: VesselCorrelation) -> Array:
    reynolds = correlation.points.reynolds
    return np.column_stack([np.ones(len(reynolds)), np.log(reynolds)])


def _ln_y(correlation: VesselCorrelation, e: float) -> Array:
    return np.log(correlation.points.reduced_nusselt(correlation.values["b"], e))


def deviations_at(correlation: VesselCorrelation, e: float) -> Array:
    """Each point's Y with this e, over the straight line through all of them, minus one."""
    line, ln_y = _line(correlation), _ln_y(correlation, e)
    return np.expm1(ln_y - line @ least_squares(line, ln_y))


def heating_over_cooling(correlation: VesselCorrelation) -> HeatingOverCooling | None:
    """Only wall sensors can tell. Without them, each mode's outer resistance is fitted too and takes up the gap."""
    if correlation.method is not Route.WALL or len(correlation.modes) < 2:
        return None
    design = np.column_stack([_line(correlation), correlation.points.flux > 0])

    def step(values: Array) -> float:
        return float(least_squares(design, values)[-1])

    by_viscosity = step(np.log(correlation.points.viscosity_ratio))
    if not by_viscosity > 0:  # the viscosity is constant
        return None
    own, usual = (step(_ln_y(correlation, e)) for e in (correlation.values["e"], USUAL_E))
    return HeatingOverCooling(float(np.expm1(own)), float(np.expm1(usual)), USUAL_E + usual / by_viscosity)

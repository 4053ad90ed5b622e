"""A liquid's or a vapour's thermometer against the boiling point at the measured pressure."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Mask
from heatfit.fit.propagate import Perturbation, vary
from heatfit.ingest.signals.signal import Trace
from heatfit.physics.fluids.saturation import SaturatedFluid
from heatfit.physics.fluids.water import STANDARD_ATMOSPHERE

_TOLERANCE = 0.5  # K


@dataclass(frozen=True)
class Pool:
    """The verdict on each point."""

    below: Array
    """K by which the thermometer reads less than the boiling point."""
    from_pressure: Mask
    """The thermometer does not show the saturation temperature, which is therefore taken from the pressure."""
    is_off: Mask
    """It differs from the boiling point by more than the tolerance."""

    @property
    def agrees(self) -> bool:
        return bool(np.isfinite(self.below).all() and not self.is_off.any())


def _boiling_point(pressure: Array, fluid: SaturatedFluid) -> Array:
    return fluid.at_pressure(np.where(pressure > 0, pressure, np.nan)).temperature


def judge_pool(traces: Mapping[str, Trace], superheat: Array, fluid: SaturatedFluid) -> Pool | None:
    """Compares the thermometer with the boiling point. `superheat` is counted from the thermometer."""
    if not ("saturation" in traces and "pressure" in traces and "pressure" in fluid.curves):
        return None

    def below_boiling(perturb: Perturbation) -> Array:
        return _boiling_point(traces["pressure"].mean(perturb), fluid) - traces["saturation"].mean(perturb)

    varied = vary(below_boiling)
    below = np.nan_to_num(varied.nominal)
    declared = np.sqrt(sum(np.nan_to_num(effect) ** 2 for effect in varied.effects(lambda each: each).values()))
    tolerance = _TOLERANCE + 2 * declared
    is_cold = below > tolerance
    if is_cold.any():
        one_atmosphere_less = _boiling_point(traces["pressure"].mean() - STANDARD_ATMOSPHERE, fluid)
        is_unit_slip = np.mean(np.abs(one_atmosphere_less - traces["saturation"].mean()) <= tolerance) > 0.5
        could_boil = "wall" not in traces or (superheat > below).any()
        is_cold &= bool(could_boil and not is_unit_slip)
    # Where most points are subcooled, the thermometer is no measure of the boiling point at the others either.
    from_pressure = is_cold | (np.mean(is_cold) > 0.5)
    return Pool(varied.nominal, from_pressure, np.abs(below) > tolerance)

"""A liquid's or a vapour's thermometer against the boiling point at the measured pressure."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.propagate import Perturbation, vary
from heatfit.ingest.signals.signal import Trace
from heatfit.messages import Notice
from heatfit.physics.fluids.saturation import SaturatedFluid
from heatfit.physics.fluids.water import STANDARD_ATMOSPHERE
from heatfit.sentences import extent, say

_TOLERANCE = 0.5  # K


@dataclass(frozen=True)
class Pool:
    subcooling: Array | None = None
    """K, for each point. Where it is given, the thermometer does not show the saturation temperature."""
    notices: tuple[Notice, ...] = ()
    agrees: bool = False


def _boiling_point(pressure: Array, fluid: SaturatedFluid) -> Array:
    return fluid.at_pressure(np.where(pressure > 0, pressure, np.nan)).temperature


def judge_pool(where: str, traces: Mapping[str, Trace], superheat: Array, fluid: SaturatedFluid) -> Pool:
    """Compares the thermometer with the boiling point. `superheat` is counted from the thermometer."""
    if not ("saturation" in traces and "pressure" in traces and "pressure" in fluid.curves):
        return Pool()

    def below_boiling(perturb: Perturbation) -> Array:
        return _boiling_point(traces["pressure"].mean(perturb), fluid) - traces["saturation"].mean(perturb)

    varied = vary(below_boiling)
    below = np.nan_to_num(varied.nominal)
    declared = np.sqrt(sum(np.nan_to_num(effect) ** 2 for effect in varied.effects(lambda each: each).values()))
    tolerance = _TOLERANCE + 2 * declared
    if (np.abs(below) <= tolerance).all():
        return Pool(agrees=bool(np.isfinite(varied.nominal).all()))

    one_atmosphere_less = _boiling_point(traces["pressure"].mean() - STANDARD_ATMOSPHERE, fluid)
    is_unit_slip = (np.abs(one_atmosphere_less - traces["saturation"].mean()) <= tolerance).all()
    could_boil = "wall" not in traces or (superheat > below).any()
    if (below >= -tolerance).all() and could_boil and not is_unit_slip:
        message = say(
            "The liquid is subcooled by {span:.1f K}, so the saturation temperature is taken from the pressure. If it "
            "is the pressure that is wrong, remove that channel.",
            span=extent(below),
        )
        return Pool(varied.nominal, (Notice("subcooled", where, message),))
    worst = float(below[np.argmax(np.abs(below))])
    message = say(
        "The thermocouple reads up to {worst:.1f K} {side} the boiling point of {fluid} at the measured "
        "pressure, and was used. Look for air in the vessel, or a gauge pressure.",
        worst=abs(worst),
        side="below" if worst > 0 else "above",
        fluid=fluid.name,
    )
    return Pool(notices=(Notice("saturation_mismatch", where, message),))

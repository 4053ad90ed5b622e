"""Flow meters that need converting: a rotameter on another fluid, and the level in an upright round tank."""

from collections.abc import Sequence

import numpy as np

from heatfit.arrays import Array
from heatfit.ingest.signals.signal import Effects, Signal, each_effect
from heatfit.ingest.signals.specs import ChannelSpec
from heatfit.ledger import standing_for
from heatfit.messages import InputError
from heatfit.physics.rotameter import mass_flow_factor
from heatfit.units import Dimension, Quantity, fits
from heatfit.units import dimensions as dim

_AS_LEVEL = {dim.VOLUME: dim.LENGTH, dim.VOLUME_FLOW: dim.VELOCITY}


def density_correction(spec: ChannelSpec, by_volume: bool, stream_density: float) -> float:
    """The factor on the indicated flow; 1 unless the channel states its calibration's density."""
    if not (spec.calibration_density and spec.float_density):
        return 1.0
    density = spec.density.value if spec.density else stream_density
    calibrated = spec.calibration_density.value
    if spec.float_density.value <= max(density, calibrated):
        message = "The float must be denser than both fluids. Check the densities."
        raise InputError("bad_value", "float_density", message)
    by_mass = float(mass_flow_factor(density, calibrated, spec.float_density.value))
    return by_mass * (calibrated / density) if by_volume else by_mass


def corrected_flow(flow: Signal, spec: ChannelSpec, stream_density: float) -> Signal:
    factor = density_correction(spec, flow.dimension == dim.VOLUME_FLOW, stream_density)
    return flow.converted(lambda values: factor * values, flow.dimension)


def read_as(unit: str, spec: ChannelSpec, wanted: Sequence[Dimension]) -> Sequence[Dimension]:
    """What a reading in `unit` may be: in a tank, a level stands for a volume."""
    levels = [_AS_LEVEL[each] for each in wanted if each in _AS_LEVEL]
    if spec.tank_diameter and not levels:
        raise InputError("bad_value", "tank_diameter", "This is for condensate or a flow. Remove it here.")
    if levels and not spec.tank_diameter and fits(unit, dim.LENGTH):
        message = f'"{unit}" is a length. For a level in a tank, give the channel tank_diameter = "0.3 m" (its own).'
        raise InputError("wrong_dimension", "", message)
    if dim.MASS_FLOW in wanted and fits(unit, dim.PRESSURE_DIFFERENCE):
        message = (
            f'"{unit}" is a pressure, not a flow. For the drop across an orifice, give the channel a calibration, or '
            'give an exchanger\'s stream orifice = { bore = "16 mm", coefficient = 0.62 } (its own).'
        )
        raise InputError("wrong_dimension", "", message)
    accepted = levels if spec.tank_diameter else wanted
    if levels and dim.VOLUME not in wanted and any(fits(unit, each) for each in (dim.LENGTH, dim.VOLUME, dim.MASS)):
        message = (
            f'"{unit}" is an amount, not a flow. Use, for example, {accepted[0].examples}; or, for a stream of an '
            "exchanger, give the time in which it was collected as duration."
        )
        raise InputError("wrong_dimension", "", message)
    return accepted


def as_volume(
    level: Array, effects: Effects, dimension: Dimension, diameter: Quantity
) -> tuple[Array, dict[str, Array], Dimension]:
    area = np.pi / 4 * diameter.value**2
    volume = area * level
    moved = each_effect(effects, lambda effect: area * effect)
    if diameter.u:
        source = standing_for(f"tank diameter, {diameter.text}", diameter.text)
        moved[source] = volume * 2 * diameter.u / diameter.value
    return volume, moved, dim.VOLUME if dimension == dim.LENGTH else dim.VOLUME_FLOW

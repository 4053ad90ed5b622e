"""All that the model needs and does not fit, at each time of a curve's grid."""

import math
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.fit.columns import Columns
from heatfit.fit.propagate import Shift
from heatfit.physics.batch import impeller_reynolds
from heatfit.physics.side_heat import evaporation_drive, stirrer_power
from heatfit.studies.vessel.energy.curves import Curve, Route
from heatfit.studies.vessel.offsets import channel_offsets
from heatfit.studies.vessel.overall import capacity_rate, stream_effectiveness
from heatfit.studies.vessel.run_readings import STEAM
from heatfit.studies.vessel.schema import FitSpec

BATCH_THERMOMETER = "properties at the batch's true temperature"
_LEAST_LOAD = 0.05  # of the largest driving force; Nusselt's film would vanish with the flux


@dataclass(frozen=True)
class Conditions(Columns):
    """SI, temperatures in °C."""

    time: Array
    driver: Array
    """The service's temperature, or the wall sensors', as read."""
    batch: Array
    """The latest estimate of the batch's temperature, at which properties and losses are taken."""
    heat_capacity: Array
    area: Array
    capacity_rate: Array
    """Wc′; infinite for a service of one temperature."""
    speed: Array
    film_scale: Array
    """λ/D."""
    ln_reynolds: Array
    ln_prandtl: Array
    inside: Array
    """The resistance from the inner face to where the wall stores its heat."""
    outer_factor: Array
    """R itself where it is stated, and 1 where it is fitted."""
    film_load: Array
    """What the outer film's resistance is proportional to."""
    stated_power: Array
    turbulent_power: Array
    """ρn³d⁵."""
    evaporation_drive: Array
    demand: Array
    """The square of the driving force over its largest, as the pressure drop in a steam line goes."""


def _stream(curve: Curve, shift: Shift) -> Values:
    """Wc′ from the flow, or else from the stream's rise and the heat that the batch takes."""
    line, batch_constants = curve.run.line, curve.run.batch_constants
    if curve.by_wall:
        return np.inf
    if (known := capacity_rate(curve.grid, batch_constants, shift)) is not None:
        return known
    effectiveness = stream_effectiveness(line.readings, shift)
    if effectiveness <= 0:
        return np.inf
    wall = curve.run.rig.vessel.wall_heat_capacity if curve.run.rig else None
    # The wall lies between batch and service, so it follows about half of the batch's change.
    stored = float(batch_constants.heat_capacity(line.temperature, shift)) + (wall.value / 2 if wall else 0.0)
    return line.rate.value * stored / effectiveness


def _agitation(curve: Curve, batch: Array, shift: Shift) -> dict[str, Values]:
    rig = curve.run.rig
    if rig is None:
        unused = ("speed", "ln_reynolds", "ln_prandtl", "stated_power", "turbulent_power")
        return {"film_scale": 1.0, **dict.fromkeys(unused, 0.0)}
    speed = rig.speed(shift) if rig.speed else curve.grid.others["speed"].mean(shift)
    density = rig.property_at("density", batch, shift)
    viscosity = rig.property_at("viscosity", batch, shift)
    conductivity = rig.property_at("conductivity", batch, shift)
    cp = rig.batch_constants.heat_capacity(batch, shift) / rig.batch_constants.mass(shift)
    return {
        "speed": speed,
        "film_scale": conductivity / rig.diameter(shift),
        "ln_reynolds": np.log(impeller_reynolds(rig.impeller(shift), speed, density, viscosity)),
        "ln_prandtl": np.log(viscosity * cp / conductivity),
        "stated_power": rig.stirrer_power(shift) if rig.stirrer_power else 0.0,
        "turbulent_power": 0.0 if rig.stirrer_power else stirrer_power(1.0, density, speed, rig.impeller(shift)),
    }


def _wall(curve: Curve, flux: Array, shift: Shift) -> dict[str, Values]:
    rig = curve.run.rig
    if rig is None:
        return {"inside": 0.0, "outer_factor": 1.0}
    if curve.by_wall:
        to_sensors = rig.wall_resistance(None, shift)
        return {"inside": (rig.wall_resistance(0.0, shift) + to_sensors) / 2, "outer_factor": to_sensors}
    outer: Values = 1.0
    if curve.run.route is Route.STATED:
        outer = rig.stated_outer(curve.grid.service_role == STEAM, flux, curve.grid.service.mean(), shift)
    return {"inside": rig.wall_resistance(0.5, shift), "outer_factor": outer}


def conditions_of(curve: Curve, batch: Array, fit: FitSpec, shift: Shift) -> Conditions:
    """The thermometers' offsets are unknowns of the fit, so `shift` moves only the properties with them."""
    grid, batch_constants = curve.grid, curve.run.batch_constants
    force = np.abs(grid.force)
    flux = curve.run.line.k.value * np.maximum(force, _LEAST_LOAD * force.max())
    true_batch = batch
    if fit.corrections or grid.batch.effects:
        true_batch = batch + shift(BATCH_THERMOMETER, math.hypot(*channel_offsets(grid.batch).values()))
    stream = _stream(curve, shift)
    load: Values = 1.0
    if grid.service_role == STEAM:
        load = flux ** (1 / 3)
    elif np.isfinite(stream).all():
        load = floats(stream) ** -fit.coolant_exponent
    columns = {
        "time": grid.time,
        "driver": curve.driver(grid).mean(),
        "batch": batch,
        "heat_capacity": batch_constants.heat_capacity(true_batch, shift),
        "area": batch_constants.area(shift),
        "capacity_rate": stream,
        "film_load": load,
        "evaporation_drive": evaporation_drive(batch),
        "demand": (force / force.max()) ** 2,
        **_agitation(curve, true_batch, shift),
        **_wall(curve, flux, shift),
    }
    return Conditions(**{name: np.zeros(len(batch)) + values for name, values in columns.items()})

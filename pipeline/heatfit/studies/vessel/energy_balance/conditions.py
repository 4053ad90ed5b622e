"""All that the model needs and does not fit, at each time of a curve's grid."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from heatfit.arrays import Array, Columns, Values, floats
from heatfit.campaign.transient.offsets import channel_offsets
from heatfit.fit.propagate import Perturbation
from heatfit.physics.vessel.batch import impeller_reynolds
from heatfit.physics.vessel.side_heat import evaporation_drive, stirrer_power
from heatfit.studies.vessel.energy_balance.grid import FitCurve, Route
from heatfit.studies.vessel.inputs import side_streams
from heatfit.studies.vessel.inputs.batch_constants import capacity_rate, stream_effectiveness
from heatfit.studies.vessel.inputs.channels import STEAM, has_pulse
from heatfit.studies.vessel.inputs.schema import VesselFit
from heatfit.studies.vessel.uncorrected.ln_time_line import LineEstimate

BATCH_THERMOMETER = "properties at the batch's true temperature"
WARMER = 0.1  # K, over which the losses' slope is taken
_LEAST_LOAD = 0.05  # of the largest driving force; Nusselt's film would vanish with the flux
_LEAST_FORCE = 1e-6  # K, for a batch that rests at the service's temperature
# These two set only the level of an α that is not reported. Its course in the run is what they serve.
_USUAL_TIP_SPEED = 1.5  # m/s
_USUAL_BUOYANCY = 9.81 * 5e-4  # m/(s² K), gravity times a liquid's expansion


@dataclass(frozen=True)
class Conditions(Columns):
    """All are in SI, with temperatures in °C."""

    time: Array
    driver: Array
    """The service's temperature, or the wall sensors', as read."""
    batch: Array
    """The latest estimate of the batch's temperature, at which properties and losses are taken."""
    viscosity_term: Array
    """ln(μ/μ_wall)·α·F/(Gc) at that estimate. The readings fix the flux, so ln(μ/μ_wall) goes with 1/α."""
    is_first: Array
    """1 at the first time of a curve, and 0 elsewhere."""
    reading: Array
    read_warming: Array
    """The batch's reading, and its rate of change in K/s. Using that keeps a delay apart from the first state."""
    heat_capacity: Array
    area: Array
    """The area that is wetted while the liquid is at rest."""
    vortex_area: Array
    """The area that the usual vortex of a vessel without baffles adds to it."""
    capacity_rate: Array
    """Wc′; infinite for a service of one temperature."""
    speed: Array
    film_scale: Array
    """λ over the length in Nu."""
    ln_reynolds: Array
    ln_prandtl: Array
    inside: Array
    """The resistance from the inner face to where the wall stores its heat."""
    in_tubes: Array
    """1 where the service runs in tubes. The wall that stores heat is then the vessel's, which follows the batch."""
    outer_factor: Array
    """R itself where it is stated, and 1 where it is fitted."""
    film_load: Array
    """The quantity to which the outer film's resistance is proportional."""
    free_load: Array
    """The flux to the power −1/4, to which that resistance is proportional in free convection."""
    stated_power: Array
    turbulent_power: Array
    """ρn³d⁵."""
    unheld: Array
    """1, or 0 in a held bath, where whatever holds it makes up for all losses and sources."""
    metered_power: Array
    metered_conductance: Array
    """A heater, a feed and a metered coil give metered_power − metered_conductance·t."""
    coil_inlet: Array
    coil_rate: Array
    """The temperature and the capacity rate of a coil that is not metered."""
    demand: Array
    """The square of the driving force over its largest, as the pressure drop in a steam line goes."""

    @property
    def ln_usual_film(self) -> Array:
        """ln α by the usual exponents, less a constant."""
        return np.log(self.film_scale) + 2 / 3 * self.ln_reynolds + self.ln_prandtl / 3

    @cached_property
    def evaporation_drives(self) -> tuple[Array, Array]:
        return evaporation_drive(self.batch), evaporation_drive(self.batch + WARMER)


def _stream(curve: FitCurve, perturb: Perturbation) -> Values:
    """Wc′ from the flow, or else from the stream's rise and the heat that the batch takes."""
    line, batch_constants = curve.run.uncorrected, curve.run.batch_constants
    if curve.by_wall:
        return np.inf
    if (known := capacity_rate(curve.grid, batch_constants, perturb)) is not None:
        return known
    effectiveness = stream_effectiveness(line.readings, perturb)
    if effectiveness <= 0:
        return np.inf
    outlet = line.readings.others["coolant_out"]
    if not (outlet.effects or has_pulse(line.readings)):  # a declared offset has been moved already
        ((source, kelvins),) = channel_offsets(outlet).items()
        effectiveness += perturb(source, kelvins) / float(np.abs(line.readings.force).mean())
    wall = curve.run.rig.vessel.wall_heat_capacity if curve.run.rig and isinstance(line, LineEstimate) else None
    # The wall lies between batch and service, so it follows about half of the batch's change.
    stored = float(batch_constants.heat_capacity(line.temperature, perturb)) + (wall.value / 2 if wall else 0.0)
    return line.rate.value * stored / effectiveness


def _agitation(
    curve: FitCurve, batch: Array, heat_capacity: Array, force: Array, perturb: Perturbation
) -> dict[str, Values]:
    rig = curve.run.rig
    if rig is None:
        unused = ("speed", "ln_reynolds", "ln_prandtl", "stated_power", "turbulent_power", "vortex_area")
        return {"film_scale": 1.0, **dict.fromkeys(unused, 0.0)}
    density = rig.property_at("density", batch, perturb)
    viscosity = rig.property_at("viscosity", batch, perturb)
    conductivity = rig.property_at("conductivity", batch, perturb)
    cp = heat_capacity / rig.batch_constants.mass(perturb)
    impeller = rig.sizes.impeller(perturb)
    speed: Values = 0.0
    if curve.run.speed:
        speed = rig.speed(perturb) if rig.speed else curve.grid.others["speed"].mean(perturb)
        viscosity = viscosity * rig.thinning(speed, perturb)
        reynolds = impeller_reynolds(impeller, speed, density, viscosity)
    elif curve.run.speed is None:
        reynolds = impeller_reynolds(impeller, _USUAL_TIP_SPEED / (np.pi * impeller), density, viscosity)
    else:  # free convection has Nu ~ (Gr·Pr)^(1/3), which is the same law with √Gr for Re
        reynolds = np.sqrt(_USUAL_BUOYANCY * force * rig.sizes.diameter(perturb) ** 3) * density / viscosity
    return {
        "speed": speed,
        "vortex_area": rig.vortex_area(speed, reynolds),
        "film_scale": conductivity / rig.sizes.nusselt_length(perturb),
        "ln_reynolds": np.log(reynolds),
        "ln_prandtl": np.log(viscosity * cp / conductivity),
        "stated_power": rig.stirrer_power(perturb) if rig.stirrer_power else 0.0,
        "turbulent_power": 0.0 if rig.stirrer_power else stirrer_power(1.0, density, speed, impeller),
    }


def _wall(curve: FitCurve, flux: Array, perturb: Perturbation) -> dict[str, Values]:
    rig = curve.run.rig
    if rig is None:
        return {"inside": 0.0, "in_tubes": 0.0, "outer_factor": 1.0}
    in_tubes = float(bool(rig.tubes))
    if curve.by_wall:
        to_sensors = rig.wall_resistance(None, perturb)
        inside = (rig.wall_resistance(0.0, perturb) + to_sensors) / 2
        return {"inside": inside, "in_tubes": in_tubes, "outer_factor": to_sensors}
    outer: Values = 1.0
    if curve.run.route is Route.STATED:
        outer = rig.stated_outer(curve.grid.service_role == STEAM, flux, curve.grid.service.mean(), perturb)
    return {"inside": rig.wall_resistance(0.5, perturb), "in_tubes": in_tubes, "outer_factor": outer}


def _metered(curve: FitCurve, perturb: Perturbation) -> dict[str, Values]:
    grid, batch_constants = curve.grid, curve.run.batch_constants
    power = side_streams.heater_power(grid, perturb)
    conductance: Values = 0.0
    for stream in side_streams.streams(grid, batch_constants, perturb):
        power = power + stream.capacity_rate * stream.inlet.mean()
        if stream.outlet:
            power = power - stream.capacity_rate * stream.outlet.mean()
        else:
            conductance = conductance + stream.capacity_rate
    has_coil = side_streams.has_unmetered_coil(grid)
    return {
        "unheld": 0.0 if grid.is_held else 1.0,
        "metered_power": power,
        "metered_conductance": conductance,
        "coil_inlet": grid.others[side_streams.COIL].mean() if has_coil else 0.0,
        "coil_rate": side_streams.coil_capacity_rate(grid, batch_constants, perturb) if has_coil else np.inf,
    }


def conditions_of(
    curve: FitCurve, latest: tuple[Array, Array, Array], fit: VesselFit, perturb: Perturbation
) -> Conditions:
    """The thermometers' offsets are parameters of the fit, so `perturb` moves only the properties with them."""
    grid, batch_constants = curve.grid, curve.run.batch_constants
    batch, outer_flux, viscosity_term = latest
    force = np.maximum(np.abs(grid.force), _LEAST_FORCE)
    load_force = np.maximum(force, _LEAST_LOAD * force.max())
    flux = curve.run.uncorrected.k.value * load_force
    true_batch = batch
    if fit.corrections or grid.body.effects:
        true_batch = batch + perturb(BATCH_THERMOMETER, math.hypot(*channel_offsets(grid.body).values()))
    stream = _stream(curve, perturb)
    load: Values = 1.0
    if grid.service_role == STEAM:
        load = flux ** (1 / 3)
    elif np.isfinite(stream).all():
        load = floats(stream) ** -fit.coolant_exponent
    heat_capacity = batch_constants.heat_capacity(true_batch, perturb)
    columns = {
        "time": grid.time,
        "driver": curve.driver(grid).mean(),
        "batch": batch,
        "viscosity_term": viscosity_term,
        "is_first": grid.time == grid.time[0],
        "reading": grid.body.mean(),
        "read_warming": curve.warming,
        "heat_capacity": heat_capacity,
        "area": batch_constants.area(perturb),
        "capacity_rate": stream,
        "film_load": load,
        "free_load": (np.abs(outer_flux) + _LEAST_LOAD * flux.max()) ** (-1 / 4),
        "demand": (force / force.max()) ** 2,
        **_agitation(curve, true_batch, heat_capacity, load_force, perturb),
        # The usual error of the wall's constants is a parameter of its own, in `rig_parameters`.
        **_wall(curve, flux, replace(perturb, doubts_bare_values=False)),
        **_metered(curve, perturb),
    }
    table = np.empty((len(columns), len(batch)))
    for row, values in zip(table, columns.values(), strict=True):
        row[:] = values
    return Conditions(**dict(zip(columns, table, strict=True)))

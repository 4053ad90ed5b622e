"""The equations of the energy balance, as docs/methods/energy-balance.md gives them.

    (Gc + C_i)·dt/dτ = F·(w − t)/(1/α + R_w/2) + P − losses + metered heat
    C_w·dw/dτ        = F·(T − w)/(R + R_stream + R_s − R_w/2) − F·(w − t)/(1/α + R_w/2)
    lag·dy/dτ        = t − y

Each term is a function of the fitted `Constants` and the given `Conditions`, and `follow` puts them together. All
temperatures are on the scale of the batch's thermometer, so an offset is what the service or the wall reads above it.
Where the constants have a row for each of several trials, so has whatever follows from them.
"""

from dataclasses import dataclass, fields

import numpy as np

from heatfit.arrays import Array, Columns
from heatfit.physics.vessel.batch import stream_resistance
from heatfit.physics.vessel.heated_batch import HeatPath, batch_and_wall, lagging_reading
from heatfit.physics.vessel.side_heat import room_loss
from heatfit.studies.vessel.energy_balance import priors
from heatfit.studies.vessel.energy_balance.conditions import WARMER, Conditions
from heatfit.studies.vessel.inputs.side_streams import coil_removal

TREND_SPAN = 30.0  # K, over which trends with temperature are stated
_LEAST_RESISTANCE = 1e-9  # m² K/W
_WIDEST_VISCOSITY_RATIO = 6.0  # its logarithm; only a wild trial step gets there
_DRAUGHT = 5.0  # K; without it, the fit circles when a run rests at the room's temperature
_FOLLOWS_BATCH = 0.01  # of 1/k, between the batch and a wall that only follows it


@dataclass(frozen=True)
class Constants(Columns):
    """The model's settings, with one value for each curve or for each time. SI, temperatures in °C."""

    # The batch's film: C = exp(ln_coefficient)/film_resistance, the latter being relative to a first guess.
    ln_coefficient: Array
    film_resistance: Array
    a: Array
    b: Array
    e: Array
    film_trend: Array
    film_bend: Array
    film_centre: Array
    # The outer resistance, at the centres of its trends and at its typical load.
    outer: Array
    ln_outer_factor: Array
    outer_trend: Array
    outer_bend: Array
    outer_centre: Array
    service_trend: Array
    service_centre: Array
    load_share: Array
    typical_load: Array
    free_share: Array
    """The share of R that follows the flux, as free convection in a liquid's jacket does."""
    typical_free_load: Array
    even_wall: Array
    """0 if the wall's temperature follows a stream along its path, 1 if it is the same all over."""
    typical_k: Array
    supply_share: Array
    """The resistance from a logged bath to the jacket, as a share of the typical 1/k. It is no part of k."""
    vortex: Array
    """The area that the vortex adds, over that which the usual one does."""
    # Heat that is stored, lost or added.
    wall_capacity: Array
    insert_capacity: Array
    loss: Array
    loss_bend: Array
    room: Array
    evaporation: Array
    source: Array
    power_number: Array
    laminar_power: Array
    """Po·Re in creeping flow."""
    coil: Array
    """The conductance of an unmetered coil beside the jacket, where ln α is `coil_centre`."""
    coil_centre: Array
    coil_film_share: Array
    ln_coil_factor: Array
    # The instruments.
    offset: Array
    supply_loss: Array
    """The share of its excess over the room that the service loses between its thermometer and the wall."""
    meter_error: Array
    """The W by which offsets make the metered heat read too large."""
    sag: Array
    lag: Array
    """The probe's lag at `typical_speed`."""
    lag_exponent: Array
    lead: Array
    """The seconds by which the batch's readings are ahead of the driver's, for its lag, the mixing or the clocks."""
    lead_slope: Array
    typical_speed: Array
    # How a curve begins: off its first reading, and with wall and probe 0 if settled, 1 if still at the batch's.
    first_batch: Array
    wall_unsettled: Array
    probe_unsettled: Array


@dataclass(frozen=True)
class BalanceState(Columns):
    """The model at each time of the grids."""

    area: Array
    """The wetted area, including that which the vortex adds."""
    heat_capacity: Array
    """The heat capacity of the batch and the inserts."""
    service: Array
    wall: Array
    batch: Array
    probe: Array
    bulk_alpha: Array
    """α without the factor for the viscosity ratio."""
    alpha: Array
    outer: Array
    total: Array
    """1/α + R, and what a stream's warming adds."""
    untrended: Array
    """1/α + R without their trends in temperature."""
    flux: Array
    """The heat flux from the wall into the batch."""
    outer_flux: Array
    """The heat flux from the service into the wall."""
    side_power: Array
    """All the heat that reaches the batch by other ways than the wall."""
    metered_power: Array
    stirrer_power: Array
    coil: Array


SETTING_NAMES = tuple(field.name for field in fields(Constants))


def film(c: Constants, given: Conditions) -> tuple[Array, Array, Array]:
    """α = (λ/D)·C·Re^a·Pr^b·(μ/μ_wall)^e·trend. Return α without the viscosity ratio, α, and the trend."""
    by_batch = (given.batch - c.film_centre) / TREND_SPAN
    trend = np.exp(c.film_trend * by_batch + c.film_bend * by_batch**2)
    nusselt = np.exp(c.ln_coefficient + c.a * given.ln_reynolds + c.b * given.ln_prandtl) / c.film_resistance
    bulk = nusselt * given.film_scale * trend
    ln_ratio = given.viscosity_term * given.heat_capacity / (bulk * given.area)
    return bulk, bulk * np.exp(c.e * np.clip(ln_ratio, -_WIDEST_VISCOSITY_RATIO, _WIDEST_VISCOSITY_RATIO)), trend


def outer_resistance(c: Constants, given: Conditions) -> tuple[Array, Array]:
    """R = R₀·[1 + share·(load/typical − 1)]·(q/typical)^(−s/4)·trend. Return R and the trend."""
    by_batch = (given.batch - c.outer_centre) / TREND_SPAN
    by_service = (given.driver - c.service_centre) / TREND_SPAN
    trend = np.exp(c.outer_trend * by_batch + c.outer_bend * by_batch**2 + c.service_trend * by_service)
    load = 1 + c.load_share * (given.film_load / c.typical_load - 1)
    load = load * (given.free_load / c.typical_free_load) ** c.free_share
    outer = c.outer * given.outer_factor * np.exp(c.ln_outer_factor) * load * trend
    return outer + _LEAST_RESISTANCE, trend


def warming_stream(c: Constants, given: Conditions, k: Array) -> Array:
    """R_stream = (F/Wc′)/[1 − exp(−kF/Wc′)] − 1/k. Behind an even wall it does not change with the run's k."""
    if np.isinf(given.capacity_rate).all():
        return np.zeros(len(given))
    following = stream_resistance(k, given.area, given.capacity_rate)
    even = stream_resistance(c.typical_k, given.area, given.capacity_rate)
    return following + c.even_wall * (even - following)


def service_temperature(c: Constants, given: Conditions) -> Array:
    """T = reading − offset − sag·(force/largest force)² − h·(reading − t_room)."""
    return given.driver - c.offset - c.sag * given.demand - c.supply_loss * (given.driver - c.room)


def stirrer_heat(c: Constants, given: Conditions) -> Array:
    """P = (Po + A/Re)·ρn³d⁵, or the stated power."""
    power_number = c.power_number + c.laminar_power * np.exp(-given.ln_reynolds)
    return given.unheld * (given.stated_power + power_number * given.turbulent_power)


def unmetered_heat(c: Constants, given: Conditions) -> tuple[Array, Array]:
    """A source less the losses, made linear about the latest t. Return P and S of the heat P − S·t."""
    drive, warmer_drive = given.evaporation_drives
    lost = room_loss(given.batch, c.room, c.loss, c.loss_bend, _DRAUGHT) + c.evaporation * drive
    more = room_loss(given.batch + WARMER, c.room, c.loss, c.loss_bend, _DRAUGHT) + c.evaporation * warmer_drive
    slope = (more - lost) / WARMER
    power = c.source - lost + slope * given.batch
    return given.unheld * power, given.unheld * slope


def metered_heat(c: Constants, given: Conditions) -> tuple[Array, Array, Array]:
    """A heater, a feed and a coil. Return P and S of their heat P − S·t, and an unmetered coil's conductance."""
    power = given.metered_power - c.meter_error
    if not c.coil.any():
        return power, given.metered_conductance, c.coil
    # The batch's film on the coil changes as that on the jacket does; the rest of its resistance stays.
    resistance = 1 + c.coil_film_share * np.expm1(c.coil_centre - given.ln_usual_film)
    coil = c.coil * np.exp(c.ln_coil_factor) / resistance
    removal = coil_removal(coil, given.coil_rate)
    return power + removal * given.coil_inlet, given.metered_conductance + removal, coil


def lag_and_lead(c: Constants, given: Conditions) -> tuple[Array, Array]:
    """The probe's lag follows a power of the speed, and the lead of the batch's readings follows its logarithm."""
    ln_speed = np.log(np.where(given.speed > 0, given.speed / c.typical_speed, 1.0))
    return c.lag * np.exp(-c.lag_exponent * ln_speed), c.lead + c.lead_slope * ln_speed


def follow(c: Constants, given: Conditions) -> BalanceState:
    """Follow batch, wall and probe through time."""
    area = given.area + c.vortex * given.vortex_area
    heat_capacity = given.heat_capacity + c.insert_capacity
    bulk_alpha, alpha, film_trend = film(c, given)
    outer, outer_trend = outer_resistance(c, given)
    total = 1 / alpha + outer + warming_stream(c, given, 1 / (1 / alpha + outer)) + c.supply_share / c.typical_k
    # The wall's middle lies inside R, also where the fit finds less than the stated wall alone would have.
    to_wall = 1 / alpha + np.minimum(given.inside, priors.LARGEST_INNER_SHARE * outer)
    to_wall = np.where(given.in_tubes > 0, _FOLLOWS_BATCH * total, to_wall)

    service = service_temperature(c, given)
    stirrer = stirrer_heat(c, given)
    unmetered, loss_slope = unmetered_heat(c, given)
    metered, metered_slope, coil = metered_heat(c, given)
    begins = given.is_first > 0
    path = HeatPath(
        time=given.time,
        begins=begins,
        service=service,
        outer=area / (total - to_wall),
        inner=area / to_wall,
        wall_capacity=c.wall_capacity * area / given.area,
        batch_capacity=heat_capacity,
        side_power=stirrer + unmetered + metered,
        side_conductance=loss_slope + metered_slope,
    )
    first_batch = given.reading[begins] + c.first_batch[..., begins]
    settled_flux = (service[..., begins] - first_batch) / total[..., begins]
    first_wall = first_batch + (1 - c.wall_unsettled[..., begins]) * settled_flux * to_wall[..., begins]
    batch, wall = batch_and_wall(path, first_batch, first_wall)
    side_power = path.side_power - (loss_slope + metered_slope) * batch

    lag, lead = lag_and_lead(c, given)
    settled_slope = (settled_flux * area[..., begins] + side_power[..., begins]) / heat_capacity[..., begins]
    first_probe = first_batch - (1 - c.probe_unsettled[..., begins]) * lag[..., begins] * settled_slope
    # A reading of the service that is late drives a batch that is late alike. The true one is that much further.
    probe = lagging_reading(given.time, begins, batch, lag, first_probe) + lead * given.read_warming
    return BalanceState(
        area=area,
        heat_capacity=heat_capacity,
        service=service,
        wall=wall,
        batch=batch,
        probe=probe,
        bulk_alpha=bulk_alpha,
        alpha=alpha,
        outer=outer,
        total=total,
        untrended=film_trend / alpha + outer / outer_trend,
        flux=(wall - batch) / to_wall,
        outer_flux=(service - wall) / (total - to_wall),
        side_power=side_power,
        metered_power=metered - metered_slope * batch,
        stirrer_power=stirrer,
        coil=coil,
    )

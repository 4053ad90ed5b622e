"""The readings that a set of constants would give.

    α = (λ/D)·C·Re^a·Pr^b·(μ/μ_wall)^e          the batch's film
    R                                           wall, fouling and the service's film
    k = 1/(1/α + R)

`physics.heated_batch` then follows batch, wall and probe through time. All temperatures are on the scale of the
batch's thermometer, so an offset is what the service or the wall reads above it.
Where the settings have a row for each of several trials, so has whatever follows from them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from heatfit.arrays import Array, Indices, Mask, floats
from heatfit.fit.columns import Columns
from heatfit.fit.curves.problem import Output, Settings
from heatfit.fit.propagate import Perturbation
from heatfit.physics.vessel.batch import conductance_from_rate, stream_resistance
from heatfit.physics.vessel.heated_batch import HeatPath, batch_and_wall, lagging_reading
from heatfit.physics.vessel.side_heat import evaporation_drive, room_loss
from heatfit.studies.vessel.energy.conditions import Conditions, conditions_of
from heatfit.studies.vessel.energy.curves import Curve
from heatfit.studies.vessel.schema import FitSpec
from heatfit.studies.vessel.side_streams import coil_removal

TREND_SPAN = 30.0  # K, over which trends with temperature are stated
_LEAST_RESISTANCE = 1e-9  # m² K/W
_WIDEST_VISCOSITY_RATIO = 6.0  # its logarithm; only a wild trial step gets there
_WARMER = 0.1  # K, over which the losses' slope is taken
_DRAUGHT = 5.0  # K; without it, the fit circles when a run rests at the room's temperature
_NO_COIL = 1e-9  # W/K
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
    """At the speed `typical_speed`."""
    lag_exponent: Array
    lead: Array
    """The seconds by which the batch's readings are ahead of the driver's, for its lag, the mixing or the clocks."""
    lead_slope: Array
    typical_speed: Array
    # How a curve begins: off its first reading, and with wall and probe 0 if settled, 1 if still at the batch's.
    first_batch: Array
    wall_unsettled: Array
    probe_unsettled: Array


SETTING_NAMES = tuple(field.name for field in fields(Constants))


@dataclass(frozen=True)
class State(Columns):
    """The model at each time of the grids."""

    area: Array
    """With what the vortex adds."""
    heat_capacity: Array
    """With that of the inserts."""
    service: Array
    wall: Array
    batch: Array
    probe: Array
    bulk_alpha: Array
    """Without the viscosity ratio."""
    alpha: Array
    outer: Array
    total: Array
    """1/α + R, and what a stream's warming adds."""
    untrended: Array
    """1/α + R without their trends in temperature."""
    flux: Array
    """Into the batch."""
    outer_flux: Array
    """Into the wall."""
    side_power: Array
    """All that reaches the batch past the wall."""
    metered_power: Array
    stirrer_power: Array
    coil: Array


@dataclass(frozen=True)
class VesselModel:
    curves: Sequence[Curve]
    fit: FitSpec
    averaging: Any
    """The sparse matrix that takes the probe from the grids to the means that are fitted."""
    batch: Array
    """The latest estimate on the grids, as in `Conditions`."""
    outer_flux: Array
    """From the service into the wall at that estimate, which on a ramp is far more than reaches the batch."""
    viscosity_term: Array
    """ln(μ/μ_wall)·α·F/(Gc) at that estimate. The readings fix the flux, so ln(μ/μ_wall) goes with 1/α."""
    shifts: Sequence[Perturbation] | None = None
    """One for each curve, where a declared input is to be moved."""

    @classmethod
    def from_readings(cls, curves: Sequence[Curve], fit: FitSpec) -> "VesselModel":
        from scipy.sparse import block_diag

        averaging = block_diag([curve.averaging for curve in curves], format="csr")
        averaging.eliminate_zeros()
        batch = np.concatenate([curve.grid.batch.mean() for curve in curves])
        flux = np.concatenate([curve.run.plain.k.value * curve.grid.force for curve in curves])
        return cls(curves, fit, averaging, batch, flux, np.zeros(len(batch)))

    @cached_property
    def rows(self) -> list[slice]:
        """Each curve's place on the joined grids."""
        ends = np.cumsum(self._lengths)
        return [slice(end - len(curve.grid.time), end) for curve, end in zip(self.curves, ends, strict=True)]

    @cached_property
    def _lengths(self) -> Indices:
        return np.array([len(curve.grid.time) for curve in self.curves])

    @cached_property
    def _begins(self) -> Mask:
        return np.diff(np.repeat(np.arange(len(self.curves)), self._lengths), prepend=-1) > 0

    @cached_property
    def _at_temperature(self) -> Array:
        return np.concatenate([curve.at_temperature for curve in self.curves])

    @cached_property
    def _first_readings(self) -> Array:
        return floats([curve.grid.batch.mean()[0] for curve in self.curves])

    @cached_property
    def _read_warming(self) -> Array:
        """K/s. It is taken from the readings, which keeps a delay apart from the wall's state at the beginning."""
        return np.concatenate([curve.warming for curve in self.curves])

    @cached_property
    def _evaporation_drives(self) -> tuple[Array, Array]:
        return evaporation_drive(self.batch), evaporation_drive(self.batch + _WARMER)

    @cached_property
    def conditions(self) -> Conditions:
        shifts = self.shifts or [Perturbation() for _ in self.curves]
        parts = zip(self.curves, self.rows, shifts, strict=True)
        return Conditions.joined(
            [
                conditions_of(curve, self.batch[rows], self.outer_flux[rows], self.fit, shift)
                for curve, rows, shift in parts
            ]
        )

    def _film(self, c: Constants) -> tuple[Array, Array, Array]:
        """α without the viscosity ratio, α, and the factor by which its trend has changed it."""
        given = self.conditions
        by_batch = (given.batch - c.film_centre) / TREND_SPAN
        trend = np.exp(c.film_trend * by_batch + c.film_bend * by_batch**2)
        nusselt = np.exp(c.ln_coefficient + c.a * given.ln_reynolds + c.b * given.ln_prandtl) / c.film_resistance
        bulk = nusselt * given.film_scale * trend
        ln_ratio = self.viscosity_term * given.heat_capacity / (bulk * given.area)
        return bulk, bulk * np.exp(c.e * np.clip(ln_ratio, -_WIDEST_VISCOSITY_RATIO, _WIDEST_VISCOSITY_RATIO)), trend

    def _outer(self, c: Constants) -> tuple[Array, Array]:
        """R, and the factor by which its trends have changed it."""
        given = self.conditions
        by_batch = (given.batch - c.outer_centre) / TREND_SPAN
        by_service = (given.driver - c.service_centre) / TREND_SPAN
        trend = np.exp(c.outer_trend * by_batch + c.outer_bend * by_batch**2 + c.service_trend * by_service)
        load = 1 + c.load_share * (given.film_load / c.typical_load - 1)
        load = load * (given.free_load / c.typical_free_load) ** c.free_share
        outer = c.outer * given.outer_factor * np.exp(c.ln_outer_factor) * load * trend
        return outer + _LEAST_RESISTANCE, trend

    def _stream(self, c: Constants, k: Array) -> Array:
        """With an even wall, the stream's resistance does not depend on the batch's side, and so not on k."""
        given = self.conditions
        if np.isinf(given.capacity_rate).all():
            return np.zeros(len(given))
        following = stream_resistance(k, given.area, given.capacity_rate)
        even = stream_resistance(c.typical_k, given.area, given.capacity_rate)
        return following + c.even_wall * (even - following)

    def _stirrer_power(self, c: Constants) -> Array:
        given = self.conditions
        power_number = c.power_number + c.laminar_power * np.exp(-given.ln_reynolds)
        return given.unheld * (given.stated_power + power_number * given.turbulent_power)

    def _unmetered(self, c: Constants) -> tuple[Array, Array]:
        """P and S in the heat P − S·t of a source less the losses, made linear at the latest estimate."""
        given = self.conditions
        drive, warmer_drive = self._evaporation_drives
        lost = room_loss(given.batch, c.room, c.loss, c.loss_bend, _DRAUGHT) + c.evaporation * drive
        more = room_loss(given.batch + _WARMER, c.room, c.loss, c.loss_bend, _DRAUGHT) + c.evaporation * warmer_drive
        slope = (more - lost) / _WARMER
        power = c.source - lost + slope * given.batch
        return given.unheld * power, given.unheld * slope

    def _lag_and_lead(self, c: Constants) -> tuple[Array, Array]:
        speed = self.conditions.speed
        ln_speed = np.log(np.where(speed > 0, speed / c.typical_speed, 1.0))
        return c.lag * np.exp(-c.lag_exponent * ln_speed), c.lead + c.lead_slope * ln_speed

    def _metered(self, c: Constants) -> tuple[Array, Array, Array]:
        """P and S in the metered heat P − S·t, and the conductance of an unmetered coil."""
        given = self.conditions
        power, conductance = given.metered_power - c.meter_error, given.metered_conductance
        if not c.coil.any():
            return power, conductance, c.coil
        # The batch's film on the coil changes as that on the jacket does; the rest of its resistance stays.
        resistance = 1 + c.coil_film_share * np.expm1(c.coil_centre - given.ln_usual_film)
        coil = c.coil * np.exp(c.ln_coil_factor) / resistance
        removal = coil_removal(coil, given.coil_rate)
        return power + removal * given.coil_inlet, conductance + removal, coil

    def state(self, settings: Settings) -> State:
        given, begins = self.conditions, self._begins
        c = Constants(*(settings[name].repeat(self._lengths, axis=-1) for name in SETTING_NAMES))
        area = given.area + c.vortex * given.vortex_area
        heat_capacity = given.heat_capacity + c.insert_capacity
        bulk_alpha, alpha, film_trend = self._film(c)
        outer, outer_trend = self._outer(c)
        total = 1 / alpha + outer + self._stream(c, 1 / (1 / alpha + outer)) + c.supply_share / c.typical_k
        stirrer = self._stirrer_power(c)
        unmetered, loss_slope = self._unmetered(c)
        metered, metered_slope, coil = self._metered(c)
        # The wall's middle lies inside R, also where the fit finds less than the stated wall alone would have.
        to_wall = 1 / alpha + np.minimum(given.inside, 0.9 * outer)
        to_wall = np.where(given.in_tubes > 0, _FOLLOWS_BATCH * total, to_wall)
        service = given.driver - c.offset - c.sag * given.demand - c.supply_loss * (given.driver - c.room)
        side_power = stirrer + unmetered + metered
        side_conductance = loss_slope + metered_slope
        path = HeatPath(
            time=given.time,
            begins=begins,
            service=service,
            outer=area / (total - to_wall),
            inner=area / to_wall,
            wall_capacity=c.wall_capacity * area / given.area,
            batch_capacity=heat_capacity,
            side_power=side_power,
            side_conductance=side_conductance,
        )
        first_batch = self._first_readings + settings["first_batch"]
        settled_flux = (service[..., begins] - first_batch) / total[..., begins]
        first_wall = first_batch + (1 - settings["wall_unsettled"]) * settled_flux * to_wall[..., begins]
        batch, wall = batch_and_wall(path, first_batch, first_wall)
        side_power = side_power - side_conductance * batch
        flux = (wall - batch) / to_wall
        lag, lead = self._lag_and_lead(c)
        settled_slope = (settled_flux * area[..., begins] + side_power[..., begins]) / heat_capacity[..., begins]
        first_probe = first_batch - (1 - settings["probe_unsettled"]) * lag[..., begins] * settled_slope
        # A reading of the service that is late drives a batch that is late alike. The true one is that much further.
        probe = lagging_reading(given.time, begins, batch, lag, first_probe) + lead * self._read_warming
        return State(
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
            flux=flux,
            outer_flux=(service - wall) / (total - to_wall),
            side_power=side_power,
            metered_power=metered - metered_slope * batch,
            stirrer_power=stirrer,
            coil=coil,
        )

    def _where_k_holds(self, values: Array) -> Array:
        """For each curve, at the temperature for which k is stated."""
        return floats(np.add.reduceat(self._at_temperature * values, np.flatnonzero(self._begins), axis=-1))

    def __call__(self, settings: Settings) -> Output:
        state, at = self.state(settings), self._where_k_holds
        area, heat_capacity = at(state.area), at(state.heat_capacity)
        per_capacity_rate = at(1 / self.conditions.capacity_rate)
        removal = area / (at(state.total) - settings["supply_share"] / settings["typical_k"])
        # kF as the paper defines it, for a stream in plug flow.
        conductance = conductance_from_rate(removal, 1.0, removal * per_capacity_rate)
        results = {
            "ln_k": np.log(conductance / area),
            "ln_UA": np.log(conductance),
            "ln_rate": np.log(conductance / heat_capacity),
            "ln_film": np.log(at(state.alpha) * area),
        }
        if state.coil.any():
            results["ln_coil"] = np.log(np.maximum(self._where_k_holds(state.coil), _NO_COIL))
        return Output((self.averaging @ state.probe.T).T, results)

    def refreshed(self, settings: Settings) -> "VesselModel":
        state, given = self.state(settings), self.conditions
        ln_ratio = np.zeros(len(state))
        for curve, rows in zip(self.curves, self.rows, strict=True):
            if curve.run.rig:
                viscosity, batch = curve.run.rig.liquid.viscosity, state.batch[rows]
                ln_ratio[rows] = np.log(viscosity(batch) / viscosity(batch + state.flux[rows] / state.alpha[rows]))
        term = ln_ratio * state.bulk_alpha * given.area / given.heat_capacity
        # The flux of a curve's first instant may be that of a wall which settles long before the first step ends.
        later = np.arange(len(term)) + self._begins
        return replace(self, batch=state.batch, outer_flux=state.outer_flux[later], viscosity_term=term[later])

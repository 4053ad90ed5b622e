"""The readings that a set of constants would give.

    α = (λ/D)·C·Re^a·Pr^b·(μ/μ_wall)^e          the batch's film
    R                                           wall, fouling and the service's film
    k = 1/(1/α + R)

`physics.heated_batch` then follows batch, wall and probe through time. All temperatures are on the scale of the
batch's thermometer, so an offset is what the service or the wall reads above it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from heatfit.arrays import Array, Indices, Mask, floats
from heatfit.fit.columns import Columns
from heatfit.fit.curves.problem import Output, Settings
from heatfit.fit.propagate import Shift
from heatfit.physics.batch import conductance_from_rate, stream_resistance
from heatfit.physics.heated_batch import HeatPath, batch_and_wall, lagging_reading
from heatfit.physics.side_heat import room_loss
from heatfit.studies.vessel.energy.conditions import Conditions, conditions_of
from heatfit.studies.vessel.energy.curves import Curve
from heatfit.studies.vessel.schema import FitSpec
from heatfit.studies.vessel.side_streams import coil_removal

TREND_SPAN = 30.0  # K, over which trends with temperature are stated
_LEAST_RESISTANCE = 1e-9  # m² K/W
_WIDEST_VISCOSITY_RATIO = 6.0  # its logarithm; only a wild trial step gets there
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
    even_wall: Array
    """0 if the wall's temperature follows a stream along its path, 1 if it is the same all over."""
    typical_k: Array
    # Heat that is stored, lost or added.
    wall_capacity: Array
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
    meter_error: Array
    """The W by which offsets make the metered heat read too large."""
    sag: Array
    lag: Array
    driver_lag: Array
    # How a curve begins: off its first reading, and with wall and probe 0 if settled, 1 if still at the batch's.
    first_batch: Array
    wall_unsettled: Array
    probe_unsettled: Array


SETTING_NAMES = tuple(field.name for field in fields(Constants))


@dataclass(frozen=True)
class State(Columns):
    """The model at each time of the grids."""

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
    viscosity_term: Array
    """ln(μ/μ_wall)·α·F/(Gc) at that estimate. The readings fix the flux, so ln(μ/μ_wall) goes with 1/α."""
    shifts: Sequence[Shift] | None = None
    """One for each curve, where a declared input is to be moved."""

    @classmethod
    def from_readings(cls, curves: Sequence[Curve], fit: FitSpec) -> "VesselModel":
        from scipy.sparse import block_diag

        averaging = block_diag([curve.averaging for curve in curves], format="csr")
        averaging.eliminate_zeros()
        batch = np.concatenate([curve.grid.batch.mean() for curve in curves])
        return cls(curves, fit, averaging, batch, np.zeros(len(batch)))

    @cached_property
    def rows(self) -> list[slice]:
        """Each curve's place on the joined grids."""
        ends = np.cumsum(self._lengths)
        return [slice(end - len(curve.grid.time), end) for curve, end in zip(self.curves, ends, strict=True)]

    @cached_property
    def _lengths(self) -> Indices:
        return np.array([len(curve.grid.time) for curve in self.curves])

    @cached_property
    def _curve_of_row(self) -> Indices:
        return np.repeat(np.arange(len(self.curves)), self._lengths)

    @cached_property
    def _begins(self) -> Mask:
        return np.diff(self._curve_of_row, prepend=-1) > 0

    @cached_property
    def _at_temperature(self) -> Array:
        return np.concatenate([curve.at_temperature for curve in self.curves])

    @cached_property
    def _first_readings(self) -> Array:
        return floats([curve.grid.batch.mean()[0] for curve in self.curves])

    @cached_property
    def conditions(self) -> Conditions:
        shifts = self.shifts or [Shift() for _ in self.curves]
        parts = zip(self.curves, self.rows, shifts, strict=True)
        return Conditions.joined(
            [conditions_of(curve, self.batch[rows], self.fit, shift) for curve, rows, shift in parts]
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
        outer = c.outer * given.outer_factor * np.exp(c.ln_outer_factor) * load * trend
        return outer + _LEAST_RESISTANCE, trend

    def _stream(self, c: Constants, k: Array) -> Array:
        """With an even wall, the stream's resistance does not depend on the batch's side, and so not on k."""
        given = self.conditions
        if np.isinf(given.capacity_rate).all():
            return np.zeros(len(k))
        following = stream_resistance(k, given.area, given.capacity_rate)
        even = stream_resistance(c.typical_k, given.area, given.capacity_rate)
        return following + c.even_wall * (even - following)

    def _side_power(self, c: Constants) -> tuple[Array, Array]:
        """What reaches the batch past the wall and is not metered, and the stirrer's part of it."""
        given = self.conditions
        power_number = c.power_number + c.laminar_power * np.exp(-given.ln_reynolds)
        stirrer = given.stated_power + power_number * given.turbulent_power
        lost = room_loss(given.batch, c.room, c.loss, c.loss_bend) + c.evaporation * given.evaporation_drive
        return given.unheld * (stirrer + c.source - lost), given.unheld * stirrer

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
        c = Constants(*np.repeat([settings[name] for name in SETTING_NAMES], self._lengths, axis=1))
        bulk_alpha, alpha, film_trend = self._film(c)
        outer, outer_trend = self._outer(c)
        total = 1 / alpha + outer + self._stream(c, 1 / (1 / alpha + outer))
        unmetered, stirrer = self._side_power(c)
        metered, side_conductance, coil = self._metered(c)
        # The wall's middle lies inside R, also where the fit finds less than the stated wall alone would have.
        to_wall = 1 / alpha + np.minimum(given.inside, 0.9 * outer)
        to_wall = np.where(given.in_tubes > 0, _FOLLOWS_BATCH * total, to_wall)
        service = given.driver - c.offset - c.sag * given.demand
        path = HeatPath(
            time=given.time,
            begins=begins,
            service=service,
            outer=given.area / (total - to_wall),
            inner=given.area / to_wall,
            wall_capacity=c.wall_capacity,
            batch_capacity=given.heat_capacity,
            side_power=unmetered + metered,
            side_conductance=side_conductance,
        )
        first_batch = self._first_readings + settings["first_batch"]
        settled_flux = (service[begins] - first_batch) / total[begins]
        first_wall = first_batch + (1 - settings["wall_unsettled"]) * settled_flux * to_wall[begins]
        batch, wall = batch_and_wall(path, first_batch, first_wall)
        metered = metered - side_conductance * batch
        side_power = unmetered + metered
        settled_slope = (settled_flux * given.area[begins] + side_power[begins]) / given.heat_capacity[begins]
        # A lagging reading of the service drives a batch that lags alike. The true one is that much further.
        flux = (wall - batch) / to_wall
        true_batch = batch + c.driver_lag * (flux * given.area + side_power) / given.heat_capacity
        first_probe = true_batch[begins] - (1 - settings["probe_unsettled"]) * settings["lag"] * settled_slope
        return State(
            service=service,
            wall=wall,
            batch=batch,
            probe=lagging_reading(given.time, begins, true_batch, c.lag, first_probe),
            bulk_alpha=bulk_alpha,
            alpha=alpha,
            outer=outer,
            total=total,
            untrended=film_trend / alpha + outer / outer_trend,
            flux=flux,
            side_power=side_power,
            metered_power=metered,
            stirrer_power=stirrer,
            coil=coil,
        )

    def _where_k_holds(self, values: Array) -> Array:
        """For each curve, at the temperature for which k is stated."""
        return floats(np.bincount(self._curve_of_row, self._at_temperature * values))

    @cached_property
    def _sizes(self) -> tuple[Array, Array, Array]:
        """F, Gc and 1/Wc′ of each curve."""
        given, at = self.conditions, self._where_k_holds
        return at(given.area), at(given.heat_capacity), at(1 / given.capacity_rate)

    def __call__(self, settings: Settings) -> Output:
        state = self.state(settings)
        area, heat_capacity, per_capacity_rate = self._sizes
        removal = area / self._where_k_holds(state.total)
        # kF as the paper defines it, for a stream in plug flow.
        conductance = conductance_from_rate(removal, 1.0, removal * per_capacity_rate)
        results = {
            "ln_k": np.log(conductance / area),
            "ln_UA": np.log(conductance),
            "ln_rate": np.log(conductance / heat_capacity),
        }
        if state.coil.any():
            results["ln_coil"] = np.log(np.maximum(self._where_k_holds(state.coil), _NO_COIL))
        return Output(self.averaging @ state.probe, results)

    def refreshed(self, settings: Settings) -> "VesselModel":
        state, given = self.state(settings), self.conditions
        ln_ratio = np.zeros(len(state))
        for curve, rows in zip(self.curves, self.rows, strict=True):
            if curve.run.rig:
                viscosity, batch = curve.run.rig.liquid.viscosity, state.batch[rows]
                ln_ratio[rows] = np.log(viscosity(batch) / viscosity(batch + state.flux[rows] / state.alpha[rows]))
        term = ln_ratio * state.bulk_alpha * given.area / given.heat_capacity
        return replace(self, batch=state.batch, viscosity_term=term)

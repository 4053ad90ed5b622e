"""What the fit found besides k, and how much each finding changes the k of the ln-time line."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, between, running_integral
from heatfit.fit.estimate import Estimate
from heatfit.fit.ln_time import line_weights
from heatfit.physics.vessel.batch import conductance_from_rate
from heatfit.physics.vessel.side_heat import BEND_EXCESS
from heatfit.studies.vessel.energy_balance.fitting import EnergyFit
from heatfit.studies.vessel.energy_balance.grid import FitRun
from heatfit.studies.vessel.energy_balance.rig_parameters import SERVICE_LEAD
from heatfit.studies.vessel.uncorrected.metered_heat import MeteredEstimate, balance_design

_SAMPLES = 60


@dataclass(frozen=True)
class Disturbances:
    """The rig as the fit finds it. A field is None if the fit did not use it."""

    heat_loss: Estimate | None = None
    """W/K, at the runs' typical distance from the room."""
    probe_lag: Estimate | None = None
    offset: Estimate | None = None
    """What the service reads above the batch's thermometer, as a mean over the runs."""
    wall_heat_capacity: Estimate | None = None
    room_temperature: Estimate | None = None


@dataclass(frozen=True)
class Corrections:
    """Relative changes that lead, one after another, from the line's k to the corrected one."""

    offset: float
    probe_lag: float
    side_heat: float
    """The loss to the room, and the heat of the stirrer or of a source."""
    wall: float
    """The heat that the wall and any stated inserts store."""
    vortex: float
    rest: float
    """A line gives a mean over its window and follows the noise in it, while k holds at one temperature."""


def _not_negative(estimate: Estimate) -> Estimate:
    low, high = estimate.ci95
    return Estimate(estimate.value, estimate.u, (max(low, 0.0), high), estimate.dof, estimate.budget)


def _probe_lag(fit: EnergyFit, curves: list[int]) -> Estimate:
    """Readings of the batch that are simply late can hardly be told from those of a slow probe, so both count."""
    lag, gradient = fit.linear_sum({"lag": 1.0}, curves)
    lead = fit.solution.values.get(SERVICE_LEAD, 0.0)
    if lead < 0 and "lag" in fit.solution.values:
        return fit.errors.of_parameters(lag - lead, gradient | {SERVICE_LEAD: -1.0})
    return fit.errors.of_parameters(lag, gradient)


def disturbances(fit: EnergyFit) -> Disturbances:
    if not fit.model.fit.corrections:
        return Disturbances()
    main = [fit.curves_of(run)[0] for run in fit.runs]
    offset = fit.setting("offset", main)
    if all(run.readings.is_held for run in fit.runs):
        return Disturbances(offset=offset)
    room = fit.setting("room", main)
    # Each run counts by the heat that it loses.
    excess = np.abs([run.uncorrected.temperature - room.value for run in fit.runs])
    bend_weight = float(excess @ np.cbrt(excess / BEND_EXCESS) / max(excess.sum(), 1e-9))
    heat_loss = _not_negative(fit.settings_sum({"loss": 1.0, "loss_bend": bend_weight}, main))
    if all(run.is_steady for run in fit.runs):
        return Disturbances(heat_loss=heat_loss, offset=offset, room_temperature=room)
    return Disturbances(
        heat_loss=heat_loss,
        probe_lag=_not_negative(_probe_lag(fit, main)),
        offset=offset,
        wall_heat_capacity=_not_negative(fit.setting("wall_capacity", main)),
        room_temperature=room,
    )


def _uncorrected_rate(run: FitRun, fit: EnergyFit, warming: Array, force: Array) -> float:
    """Return the rate that the uncorrected method would find in this warming and this driving force."""
    curve = fit.model.curves[fit.curves_of(run)[0]]
    if run.is_steady:
        return float(warming[-1] / force[-1])
    if isinstance(run.uncorrected, MeteredEstimate):
        slope_weights = np.linalg.pinv(balance_design(curve.grid, force))[0]
        return float(slope_weights @ running_integral(warming, curve.grid.time))
    time = np.linspace(*run.uncorrected.fitted_readings.window, _SAMPLES)
    local_rate = np.interp(time, curve.grid.time, warming) / np.interp(time, curve.grid.time, force)
    return float(line_weights(time) @ local_rate)


def corrections(run: FitRun, fit: EnergyFit) -> Corrections:
    """The line is drawn through the fitted curves again and again, each time with one more disturbance taken out."""
    curve = fit.curves_of(run)[0]
    given, state = fit.along(curve)
    near = between(given.time, run.uncorrected.fitted_readings.window)
    heat_capacity = float(fit.model.curves[curve].at_temperature @ given.heat_capacity)
    stream = float(given.capacity_rate[near].mean())

    def conductance(warming: Array, force: Array) -> float:
        rate = _uncorrected_rate(run, fit, warming, force)
        return float(conductance_from_rate(rate, heat_capacity, rate * heat_capacity / stream))

    force, probe_slope = state.service - state.batch, np.gradient(state.probe, given.time)
    metered = state.metered_power / state.heat_capacity
    metered_as_read = metered + fit.settings["meter_error"][curve] / state.heat_capacity
    through_wall = state.flux * state.area / state.heat_capacity
    with np.errstate(all="ignore"):
        steps = np.array(
            [
                conductance(probe_slope - metered_as_read, given.driver - state.probe),
                conductance(probe_slope - metered, state.service - state.probe),
                conductance(np.gradient(state.batch, given.time) - metered, force),
                conductance(through_wall, force),
                conductance(force / state.total * state.area / given.heat_capacity, force),
                conductance(force / state.total * given.area / given.heat_capacity, force),
            ]
        )
    if run.is_steady and len(run.uncorrected.stretches.parts) > 1:  # its uncorrected k has a baseline taken off
        steps[0] = run.uncorrected.k.value * given.area[-1]
    offset, lag, side_heat, wall, vortex = (float(change) for change in steps[1:] / steps[:-1] - 1)
    whole = np.exp(fit.output.results["ln_k"][curve]) / run.uncorrected.k.value
    return Corrections(offset, lag, side_heat, wall, vortex, float(whole * steps[0] / steps[-1] - 1))

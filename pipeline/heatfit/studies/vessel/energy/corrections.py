"""What the fit found besides k, and how much each finding changes the k of the ln-time line."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, between
from heatfit.fit.estimate import Estimate
from heatfit.fit.ln_time import line_weights
from heatfit.physics.batch import conductance_from_rate
from heatfit.physics.side_heat import BEND_EXCESS
from heatfit.studies.vessel.energy.curves import FitRun
from heatfit.studies.vessel.energy.fitting import EnergyFit

_SAMPLES = 60


@dataclass(frozen=True)
class Disturbances:
    """None where it was not used."""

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
    rest: float
    """A line gives a mean over its window and follows the noise in it, while k holds at one temperature."""


def _not_negative(estimate: Estimate) -> Estimate:
    low, high = estimate.ci95
    return Estimate(estimate.value, estimate.u, (max(low, 0.0), high), estimate.dof, estimate.budget)


def disturbances(fit: EnergyFit) -> Disturbances:
    if not fit.model.fit.corrections:
        return Disturbances()
    main = [fit.curves_of(run)[0] for run in fit.runs]
    room = fit.setting("room", main)
    # Each run counts by the heat that it loses.
    excess = np.abs([run.line.temperature - room.value for run in fit.runs])
    bend_weight = float(excess @ np.cbrt(excess / BEND_EXCESS) / max(excess.sum(), 1e-9))
    return Disturbances(
        heat_loss=_not_negative(fit.settings_sum({"loss": 1.0, "loss_bend": bend_weight}, main)),
        probe_lag=_not_negative(fit.setting("lag", main)),
        offset=fit.setting("offset", main),
        wall_heat_capacity=_not_negative(fit.setting("wall_capacity", main)),
        room_temperature=room,
    )


def corrections(run: FitRun, fit: EnergyFit) -> Corrections:
    """The line is drawn through the fitted curves again and again, each time with one more disturbance taken out."""
    curve = fit.curves_of(run)[0]
    given, state = fit.along(curve)
    time = np.linspace(*run.line.fitted_readings.window, _SAMPLES)
    near = between(given.time, (time[0], time[-1]))
    heat_capacity = float(fit.model.curves[curve].at_temperature @ given.heat_capacity)
    stream = float(given.capacity_rate[near].mean())

    def conductance(warming: Array, force: Array) -> float:
        rate = line_weights(time) @ (np.interp(time, given.time, warming) / np.interp(time, given.time, force))
        return float(conductance_from_rate(rate, heat_capacity, rate * heat_capacity / stream))

    force, probe_slope = state.service - state.batch, np.gradient(state.probe, given.time)
    through_wall = state.flux * given.area / given.heat_capacity
    with np.errstate(all="ignore"):
        steps = np.array(
            [
                conductance(probe_slope, given.driver - state.probe),
                conductance(probe_slope, state.service - state.probe),
                conductance(np.gradient(state.batch, given.time), force),
                conductance(through_wall, force),
                conductance(force / state.total * given.area / given.heat_capacity, force),
            ]
        )
    offset, lag, side_heat, wall = (float(change) for change in steps[1:] / steps[:-1] - 1)
    whole = np.exp(fit.output.results["ln_k"][curve]) / run.line.k.value
    return Corrections(offset, lag, side_heat, wall, float(whole * steps[0] / steps[-1] - 1))

"""The heat that the service side gave or took, over the heat that the batch and the wall needed."""

import numpy as np

from heatfit.arrays import Array, floats, running_integral
from heatfit.campaign.transient.readings import CurveReadings
from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Perturbation, vary
from heatfit.ingest.signals.steam import heat_given_up
from heatfit.studies.vessel.energy_balance.fitting import EnergyFit
from heatfit.studies.vessel.energy_balance.grid import FitRun
from heatfit.studies.vessel.inputs.batch_constants import BatchConstants, capacity_rate
from heatfit.studies.vessel.inputs.channels import STEAM
from heatfit.studies.vessel.inputs.condensate import Drain
from heatfit.studies.vessel.uncorrected.metered_heat import MeteredEstimate
from heatfit.studies.vessel.uncorrected.steady_point import SteadyEstimate


def _beside_the_batch(run: FitRun, fit: EnergyFit, time: Array) -> Array:
    """The joules that the wall stored and that were lost, less those of the stirrer, up to each time."""
    curve = fit.curves_of(run)[0]
    given, state = fit.along(curve)
    # The fit's first wall temperature also takes up noise. A real one lies between the batch's and a settled wall's.
    first_wall = np.clip(state.wall[0], *sorted([state.batch[0], state.wall[1]]))
    wall = np.append(first_wall, state.wall[1:])
    stored = fit.settings["wall_capacity"][curve] * wall + fit.settings["insert_capacity"][curve] * state.batch
    heat = stored - running_integral(state.side_power, given.time)
    # A lagging probe shows less than the batch has stored.
    return np.interp(time, given.time, heat + given.heat_capacity * (state.batch - state.probe))


def _beside_the_whole_heating(run: FitRun, fit: EnergyFit, heating: CurveReadings) -> Array:
    """Return the joules of `_beside_the_batch` for readings that reach beyond the fitted curve."""
    curve = fit.curves_of(run)[0]
    given, state = fit.along(curve)
    wall_capacity = fit.settings["wall_capacity"][curve]
    batch = heating.body.mean()
    # The heat that the probe does not show: none in the rig at rest before, and fading with the driving force after.
    unseen = wall_capacity * (state.wall - state.probe) + given.heat_capacity * (state.batch - state.probe)
    last_force = np.interp(given.time[-1], heating.time, heating.force)
    left = np.clip(heating.force / last_force, 0, 1) if last_force > 0 else 0.0
    fading = np.where(heating.time > given.time[-1], left, 1.0)
    unseen = fading * np.interp(heating.time, given.time, unseen, left=0.0)
    rising = np.argsort(state.batch)
    side_power = np.interp(batch, state.batch[rising], state.side_power[rising])
    return floats(
        (wall_capacity + fit.settings["insert_capacity"][curve]) * batch
        + unseen
        - running_integral(side_power, heating.time)
    )


def _condensing_heat(readings: CurveReadings, drain: Drain, perturb: Perturbation) -> tuple[Array, ...]:
    inside = drain.condensate.within(*readings.window)
    # One total is weighted by the batch's rise, since steam condenses only while the batch takes up heat.
    time = readings.time if drain.whole_heating else (inside.start + inside.stop) / 2
    steam = np.interp(time, readings.time, readings.service.mean(perturb))
    heat = heat_given_up(steam, drain.temperature.held(time).mean(perturb) if drain.temperature else steam)
    if drain.whole_heating:
        heat = running_integral(heat, readings.body.mean())[-1:] / readings.change
    return inside.start, inside.stop, inside.shifted_mass(perturb) * heat


def _service_heat(
    readings: CurveReadings, batch_constants: BatchConstants, drain: Drain | None, perturb: Perturbation
) -> tuple[Array, ...] | None:
    """The start, the stop and the heat of each interval in which the service side was measured."""
    if readings.service_role == STEAM and drain:
        return _condensing_heat(readings, drain, perturb)
    rate = capacity_rate(readings, batch_constants, perturb)
    if rate is None or "coolant_out" not in readings.others:
        return None
    power = rate * (readings.service.mean(perturb) - readings.others["coolant_out"].mean(perturb))
    return readings.time[:-1], readings.time[1:], np.diff(readings.time) * (power[1:] + power[:-1]) / 2


def heat_balance(run: FitRun, drain: Drain | None, fit: EnergyFit) -> Estimate | None:
    """1 if it closes; None if the service side was not measured inside the window."""
    if isinstance(run.uncorrected, SteadyEstimate):
        return run.uncorrected.heat_balance
    readings = run.uncorrected.fitted_readings
    if isinstance(run.uncorrected, MeteredEstimate) and not fit.solution.converged:
        return None
    if readings.service_role == STEAM and drain and drain.whole_heating:
        readings = drain.whole_heating
        beside = _beside_the_whole_heating(run, fit, readings) if fit.solution.converged else 0.0
    else:
        beside = _beside_the_batch(run, fit, readings.time) if fit.solution.converged else 0.0

    def ratio(perturb: Perturbation) -> float:
        service = _service_heat(readings, run.batch_constants, drain, perturb)
        if service is None or not (known := np.isfinite(service[2])).any():
            return np.nan
        start, stop, heat = (column[known] for column in service)
        batch = readings.body.mean(perturb)
        needed = running_integral(run.batch_constants.heat_capacity(batch, perturb), batch) + beside
        return float(
            heat.sum() / (np.interp(stop, readings.time, needed) - np.interp(start, readings.time, needed)).sum()
        )

    varied = vary(ratio)
    if not np.isfinite(varied.nominal):
        return None
    return Estimate.combined(varied.nominal, varied.contributions(float))

"""The heat that the service side gave or took, over the heat that the batch and the wall needed."""

import numpy as np

from heatfit.arrays import Array, running_integral
from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Shift, vary
from heatfit.ingest.signals.steam import Condensate
from heatfit.physics.water import latent_heat
from heatfit.studies.vessel.course import STEAM, Course
from heatfit.studies.vessel.energy.curves import FitRun
from heatfit.studies.vessel.energy.fitting import EnergyFit
from heatfit.studies.vessel.overall import Charge, capacity_rate


def _beside_the_batch(run: FitRun, fit: EnergyFit, time: Array) -> Array:
    """The joules that the wall stored and that were lost, less those of the stirrer, up to each time."""
    curve = fit.curves_of(run)[0]
    given, state = fit.along(curve)
    heat = fit.settings["wall_capacity"][curve] * state.wall - running_integral(state.side_power, given.time)
    # A lagging probe shows less than the batch has stored.
    return np.interp(time, given.time, heat + given.heat_capacity * (state.batch - state.probe))


def _service_heat(
    course: Course, charge: Charge, condensate: Condensate | None, shift: Shift
) -> tuple[Array, ...] | None:
    """The start, the stop and the heat of each interval in which the service side was measured."""
    if course.service_role == STEAM and condensate:
        inside = condensate.within(*course.window)
        steam = np.interp((inside.start + inside.stop) / 2, course.time, course.service.mean(shift))
        return inside.start, inside.stop, inside.shifted_mass(shift) * latent_heat(steam)
    rate = capacity_rate(course, charge, shift)
    if rate is None or "coolant_out" not in course.others:
        return None
    power = rate * (course.service.mean(shift) - course.others["coolant_out"].mean(shift))
    return course.time[:-1], course.time[1:], np.diff(course.time) * (power[1:] + power[:-1]) / 2


def heat_balance(run: FitRun, condensate: Condensate | None, fit: EnergyFit) -> Estimate | None:
    """1 if it closes; None if the service side was not measured inside the window."""
    course = run.line.fitted_course
    beside = _beside_the_batch(run, fit, course.time) if fit.solution.converged else 0.0

    def ratio(shift: Shift) -> float:
        service = _service_heat(course, run.charge, condensate, shift)
        if service is None or not (known := np.isfinite(service[2])).any():
            return np.nan
        start, stop, heat = (column[known] for column in service)
        batch = course.batch.mean(shift)
        needed = running_integral(run.charge.heat_capacity(batch, shift), batch) + beside
        return float(heat.sum() / (np.interp(stop, course.time, needed) - np.interp(start, course.time, needed)).sum())

    varied = vary(ratio)
    if not np.isfinite(varied.nominal):
        return None
    return Estimate.combined(varied.nominal, varied.contributions(float))

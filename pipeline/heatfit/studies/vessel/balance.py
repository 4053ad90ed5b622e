"""The heat that the service side gave or took, over the heat that the batch and the wall stored."""

import numpy as np

from heatfit.arrays import Array, running_integral
from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Shift, vary
from heatfit.ingest.steam import Condensate
from heatfit.physics.water import latent_heat
from heatfit.studies.vessel.course import STEAM, Course
from heatfit.studies.vessel.overall import capacity_rate
from heatfit.studies.vessel.points import Points, Rig


def _wall_temperature(course: Course, points: Points, shift: Shift) -> Array:
    """Measured, or else placed between batch and service as α implies; halfway if that is not known either."""
    batch = course.batch.mean(shift)
    wall = course.others["wall"].mean(shift) if "wall" in course.others else np.full(len(batch), np.nan)
    if (known := np.isfinite(wall)).mean() > 0.7:
        return np.interp(course.time, course.time[known], wall[known])
    shares = points.flux * (1 / points.alpha + points.half_wall) / (points.service - points.batch)
    share = np.interp(course.time, points.time, shares) if len(points) and np.isfinite(shares).all() else 0.5
    return batch + share * (course.service.mean(shift) - batch)


def _needed_heat(course: Course, rig: Rig, points: Points, shift: Shift) -> Array:
    """Joules at each reading, from the start of the window."""
    batch, wall = course.batch.mean(shift), _wall_temperature(course, points, shift)
    stored = running_integral(rig.charge.heat_capacity(batch, shift), batch) + rig.wall_heat_capacity(shift) * wall
    return stored - running_integral(rig.charge.side_power(batch, shift), course.time)


def _service_heat(course: Course, rig: Rig, condensate: Condensate | None, shift: Shift) -> tuple[Array, ...] | None:
    """The start, the stop and the heat of each interval in which the service side was measured."""
    if course.service_role == STEAM and condensate:
        inside = condensate.within(*course.window)
        steam = np.interp((inside.start + inside.stop) / 2, course.time, course.service.mean(shift))
        return inside.start, inside.stop, inside.shifted_mass(shift) * latent_heat(steam)
    rate = capacity_rate(course, rig.charge, shift)
    if rate is None or "coolant_out" not in course.others:
        return None
    power = rate * (course.service.mean(shift) - course.others["coolant_out"].mean(shift))
    return course.time[:-1], course.time[1:], np.diff(course.time) * (power[1:] + power[:-1]) / 2


def heat_balance(course: Course, rig: Rig, condensate: Condensate | None, points: Points) -> Estimate | None:
    """1 if it closes; None if the service side was not measured inside the window."""

    def ratio(shift: Shift) -> float:
        service = _service_heat(course, rig, condensate, shift)
        if service is None or not (known := np.isfinite(service[2])).any():
            return np.nan
        start, stop, heat = (column[known] for column in service)
        needed = _needed_heat(course, rig, points, shift)
        return float(heat.sum() / (np.interp(stop, course.time, needed) - np.interp(start, course.time, needed)).sum())

    varied = vary(ratio)
    if not np.isfinite(varied.nominal):
        return None
    return Estimate.combined(varied.nominal, varied.contributions(float))

"""The heat that the service side gave or took, over the heat that the batch and the wall stored."""

import numpy as np

from heatfit.arrays import Array, floats, running_integral
from heatfit.fit.propagate import Shift
from heatfit.ingest.steam import Condensate
from heatfit.physics.water import latent_heat
from heatfit.studies.vessel.course import STEAM, Course
from heatfit.studies.vessel.overall import capacity_rate
from heatfit.studies.vessel.points import Rig


def _stored_heat(course: Course, rig: Rig, wall_share: float) -> Array:
    """Joules at each reading, from the start of the window."""
    batch = course.batch.mean()
    wall = course.others["wall"].mean() if "wall" in course.others else np.full(len(batch), np.nan)
    known = np.isfinite(wall)
    if known.mean() > 0.7:
        wall = np.interp(course.time, course.time[known], wall[known])
    else:
        wall = batch + wall_share * (course.service.mean() - batch)
    in_batch = rig.charge.mass(Shift()) * running_integral(rig.liquid.cp(batch), batch)
    return in_batch + rig.wall_heat_capacity(Shift()) * (wall - wall[0])


def _service_heat(course: Course, rig: Rig, condensate: Condensate | None) -> tuple[Array, Array, Array] | None:
    """The start, the stop and the heat of each interval in which the service side was measured."""
    if course.service_role == STEAM and condensate:
        inside = condensate.within(*course.window)
        steam = np.interp((inside.start + inside.stop) / 2, course.time, course.service.mean())
        return inside.start, inside.stop, inside.mass * latent_heat(steam)
    rate = capacity_rate(course, rig.charge, Shift())
    if rate is None or "coolant_out" not in course.others:
        return None
    power = rate * (course.service.mean() - course.others["coolant_out"].mean())
    return course.time[:-1], course.time[1:], np.diff(course.time) * (power[1:] + power[:-1]) / 2


def heat_balance(course: Course, rig: Rig, condensate: Condensate | None, wall_share: float = 0.5) -> float | None:
    """1 if it closes; None if the service side was not measured inside the window.

    Without wall sensors, the wall is taken to lie `wall_share` of the way from the batch to the service.
    """
    service = _service_heat(course, rig, condensate)
    if service is None or not (known := np.isfinite(service[2])).any():
        return None
    start, stop, heat = (floats(column)[known] for column in service)
    stored = _stored_heat(course, rig, wall_share)
    return float(heat.sum() / (np.interp(stop, course.time, stored) - np.interp(start, course.time, stored)).sum())

"""Closing the loop: a run's temperature as its series' correlation predicts it."""

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.propagate import Shift
from heatfit.physics.agitated import heat_transfer
from heatfit.physics.batch import approach_rate
from heatfit.physics.heating_time import batch_temperature
from heatfit.studies.vessel.correlation import Correlation
from heatfit.studies.vessel.run import RunResult

_TIMES = 60


def predicted_course(run: RunResult, correlation: Correlation) -> tuple[Array, Array] | None:
    """Times across the window, and the batch's temperature then. Only the first reading and the service are used."""
    course, rig, points, shift = run.course, run.input.rig, run.points.nominal, Shift()
    if course.mode not in correlation.outer or not len(points):
        return None
    readings, service, area = course.batch.mean(), course.service.mean(), rig.charge.area(shift)
    batch = np.linspace(readings[0], readings[-1], 20)
    order = np.argsort(points.batch)
    # k depends a little on the driving force, so each temperature is paired with the service that it met.
    met = np.interp(batch, points.batch[order], points.service[order])
    met = batch + np.sign(course.change) * np.maximum(np.sign(course.change) * (met - batch), 0.1)
    stream, heat_capacity = float(points.capacity_rate.mean()), rig.charge.heat_capacity(batch, shift)
    transfer = heat_transfer(
        batch,
        met,
        correlation.law.film(rig.liquid, rig.diameter(shift), rig.impeller(shift), run.speed),
        lambda flux: correlation.outer[course.mode].value,
        rig.wall_resistance(0.5, shift),
        rig.wall_heat_capacity(shift) / heat_capacity,
        stream / area,
    )
    rates, rising = approach_rate(transfer.k * area, heat_capacity, stream), np.argsort(batch)
    if not np.isfinite(rates).all():
        return None
    time = np.linspace(*course.window, _TIMES)
    return time, batch_temperature(
        time,
        float(readings[0]),
        lambda now: np.interp(now, course.time, service),
        lambda temperature: np.interp(temperature, batch[rising], rates[rising]),
        lambda temperature: rig.charge.side_warming(temperature, shift),
    )

"""A power that was noted once or twice for each step. The steps then show only in the surface's temperature."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from heatfit.arrays import Array, Indices, Mask, length_of
from heatfit.campaign.steady.noted import is_noted, noted_rows
from heatfit.ingest.signals.signal import Sensor, Signal, each_effect
from heatfit.messages import Notice
from heatfit.segment.stationary import Monitored
from heatfit.segment.steps import find_steps

POWER_ROLES = ("flux", "power", "voltage", "current")

_MOST_PER_STEP = 3  # with more readings, a line between them does little harm
_SURFACE_STEP = 0.2  # K


def _held(sensor: Sensor, clock: Array, step_of_row: Indices, rows: list[Mask]) -> Sensor:
    def spread(values: Array) -> Array:
        return np.array([values[own].mean() for own in rows])[step_of_row]

    return Sensor(sensor.name, clock, spread(sensor.values), each_effect(sensor.effects, spread))


def with_held_power(signals: Mapping[str, Signal], where: str) -> dict[str, Signal]:
    """Each step gets the readings that were noted in it, on the logger's clock."""
    found = dict(signals)
    surface = signals.get("wall") or signals.get("superheat")
    noted = [role for role in POWER_ROLES if surface and role in signals and is_noted(signals[role], surface.time)]
    if surface is None or not any(np.ptp(signals[role].sensors[0].values) for role in noted):
        return found
    temperature = surface.on(surface.time).mean()
    clock, temperature = surface.time[np.isfinite(temperature)], temperature[np.isfinite(temperature)]
    monitored = [Monitored(temperature, floor=_SURFACE_STEP)]
    steps = find_steps(monitored, monitored) if len(clock) else []
    if sum(length_of(step.whole) for step in steps) <= len(clock) / 2:
        return found  # a ramp
    ends = [step.whole.stop for step in steps[:-1]]
    step_of_row = np.searchsorted(ends, np.arange(len(clock)), side="right")
    spans = [(float(own[0]), float(own[-1])) for own in np.split(clock, ends)]
    for role in noted:
        signal, notices = signals[role], list[Notice]()
        if len(signal.time) > _MOST_PER_STEP * len(steps):
            continue
        sensors = []
        for sensor in signal.sensors:
            chosen = noted_rows(sensor.time, spans)
            sensors.append(_held(sensor, clock, step_of_row, [each.rows for each in chosen]))
            for number, each in enumerate(chosen, 1):
                notices += each.notices(replace(signal, sensors=(sensor,)), f"{where}, step {number}")
        found[role] = Signal(signal.dimension, tuple(sensors), (*signal.notices, *notices))
    return found

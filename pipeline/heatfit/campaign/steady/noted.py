"""Settings that were written down now and then, while the logger ran. No line is drawn between such readings."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from heatfit.arrays import Array, Indices, Mask, between, length_of
from heatfit.ingest.signals.signal import Sensor, Signal, each_effect
from heatfit.messages import Notice
from heatfit.segment.stationary import Monitored
from heatfit.segment.steps import find_steps

_MOST_PER_STEP = 3  # readings; with more, a line between them does little harm
_SPARSE = 10  # steps of the log between two rows of a sheet
_MARGIN = 0.1  # of a step at either end, in which a noted value may belong to the neighbour

Span = tuple[float, float]


@dataclass(frozen=True)
class NotedRows:
    rows: Mask
    is_assumed: bool
    """None lies well inside the step."""

    def notices(self, signal: Signal, where: str) -> list[Notice]:
        if not self.is_assumed:
            return []
        message = (
            f'"{signal.sensors[0].name}" has no reading well inside this step, so that of '
            f"{signal.time[self.rows][0]:g} s was taken to hold. Note it in the middle of each step."
        )
        return [Notice("flow_assumed", where, message)]


def is_noted(signal: Signal, clock: Array) -> bool:
    return signal.is_logged and len(signal.time) * _SPARSE < len(clock)


def _one_to_each(time: Array, spans: Sequence[Span]) -> bool:
    """Whether there is one reading for each step, and none lies beyond the middle of a neighbour."""
    if len(time) != len(spans):
        return False
    middles = [np.mean(span) for span in spans]
    return all(
        later > first and earlier < second
        for (earlier, later), (first, second) in zip(pairwise(time), pairwise(middles), strict=True)
    )


def noted_rows(time: Array, spans: Sequence[Span]) -> list[NotedRows]:
    """The readings that hold in each step. Without one inside it, that is its own by count, or else the last before."""
    is_paired = _one_to_each(time, spans)
    found = []
    for index, (start, stop) in enumerate(spans):
        margin = _MARGIN * (stop - start)
        rows = between(time, (start + margin, stop - margin))
        is_assumed = not rows.any()
        if is_assumed:
            rows[index if is_paired else max(int(np.searchsorted(time, start + margin)) - 1, 0)] = True
        found.append(NotedRows(rows, is_assumed))
    return found


def _held(sensor: Sensor, clock: Array, step_of_row: Indices, noted: Sequence[NotedRows]) -> Sensor:
    def spread(values: Array) -> Array:
        return np.array([values[step.rows].mean() for step in noted])[step_of_row]

    return Sensor(sensor.name, clock, spread(sensor.values), each_effect(sensor.effects, spread))


def held_through_steps(
    signals: Mapping[str, Signal], roles: Collection[str], response: Signal, least_step: float, where: str
) -> dict[str, Signal]:
    """Puts the noted ones among `roles` on the logger's clock, each held through the steps that `response` shows."""
    found = dict(signals)
    noted = [role for role in roles if role in signals and is_noted(signals[role], response.time)]
    if not any(np.ptp(signals[role].sensors[0].values) for role in noted):
        return found
    values = response.on(response.time).mean()
    clock, values = response.time[np.isfinite(values)], values[np.isfinite(values)]
    monitored = [Monitored(values, floor=least_step)]
    steps = find_steps(monitored, monitored) if len(clock) else []
    if sum(length_of(step.whole) for step in steps) <= len(clock) / 2:
        return found  # a ramp
    ends = [step.whole.stop for step in steps[:-1]]
    step_of_row = np.searchsorted(ends, np.arange(len(clock)), side="right")
    spans = [(float(own[0]), float(own[-1])) for own in np.split(clock, ends)]
    for role in noted:
        signal = signals[role]
        if len(signal.time) > _MOST_PER_STEP * len(steps):
            continue
        sensors, notices = [], list(signal.notices)
        for sensor in signal.sensors:
            chosen = noted_rows(sensor.time, spans)
            sensors.append(_held(sensor, clock, step_of_row, chosen))
            for number, each in enumerate(chosen, 1):
                notices += each.notices(replace(signal, sensors=(sensor,)), f"{where}, step {number}")
        found[role] = Signal(signal.dimension, tuple(sensors), tuple(notices))
    return found

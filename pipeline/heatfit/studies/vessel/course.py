"""The course of one run: whether it heats or cools, against which service, and over which window."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from heatfit.arrays import Array, Indices, Limits, between
from heatfit.fit.noise import noise_level
from heatfit.fit.window import FEWEST_READINGS, find_window
from heatfit.ingest.signals import Sensor, Signal, Trace
from heatfit.messages import InputError, Notice
from heatfit.studies.sensors import Screening
from heatfit.studies.vessel.schema import Mode

STEAM, JACKET, STREAM = "steam", "jacket", "coolant_in"


def screening() -> Screening:
    others = dict.fromkeys((JACKET, STREAM, "coolant_out", STEAM))
    return Screening({"batch": None, "wall": "batch", **others}, moving=("batch", "wall"))


@dataclass(frozen=True)
class Course:
    """The readings inside the window, on the batch thermometer's clock."""

    mode: Mode
    service_role: str
    time: Array
    batch: Trace
    service: Trace
    others: Mapping[str, Trace] = field(default_factory=dict)
    """The wall, the coolant's outlet and flow, and the speed, as far as the run has them."""
    notices: tuple[Notice, ...] = ()

    @property
    def window(self) -> tuple[float, float]:
        return float(self.time[0]), float(self.time[-1])

    @property
    def change(self) -> float:
        return float(np.diff(self.batch.mean()[[0, -1]])[0])

    def __getitem__(self, rows: slice | Indices) -> "Course":
        others = {role: trace[rows] for role, trace in self.others.items()}
        return replace(self, time=self.time[rows], batch=self.batch[rows], service=self.service[rows], others=others)


def _service_roles(signals: Mapping[str, Signal], mode: Mode) -> list[str]:
    """In order of preference. A stream's inlet says little unless its flow or its outlet is known too."""
    stream_known = "coolant_flow" in signals or "coolant_out" in signals
    roles = [STREAM, JACKET] if stream_known else [JACKET, STREAM]
    return [role for role in ([STEAM, *roles] if mode == "heating" else roles) if role in signals]


def _stated_rows(course: Course, limits: Limits) -> slice | None:
    start, stop = limits
    first = 0 if start is None else int(np.searchsorted(course.time, start - 1e-6))
    last = len(course.time) if stop is None else int(np.searchsorted(course.time, stop + 1e-6, "right"))
    inside = course[first:last]
    if start is None or stop is None:
        found = find_window(inside.time, inside.batch.mean(), inside.service.mean(), course.mode == "heating")
        if found is None:
            return None
        return slice(first + found.start if start is None else first, first + found.stop if stop is None else last)
    return slice(first, last)


def _before_steam_falls(steam: Array) -> int:
    """After the valve shuts, the jacket follows the wall down, and the ln-time line may hardly show it."""
    usual = steam[len(steam) // 2 : -len(steam) // 6]
    return int(np.flatnonzero(steam >= usual.min() - max(0.1, 3 * noise_level(steam)))[-1]) + 1


def _candidate(signals: Mapping[str, Signal], role: str, mode: Mode, limits: Limits) -> Course | None:
    time = signals["batch"].time
    batch, service = signals["batch"].on(time), signals[role].on(time, steady=role != JACKET)
    known = np.isfinite(batch.mean() + service.mean())
    whole = Course(mode, role, time[known], batch[known], service[known])
    rows = _stated_rows(whole, limits)
    if rows is None or rows.stop - rows.start < FEWEST_READINGS:
        return None
    if role == STEAM and limits[1] is None:
        rows = slice(rows.start, rows.start + max(FEWEST_READINGS, _before_steam_falls(whole[rows].service.mean())))
    course, sign = whole[rows], 1 if mode == "heating" else -1
    driven = (sign * (course.service.mean() - course.batch.mean()) > 0).all()
    return course if driven and sign * course.change > 0 else None


def _no_window(signals: Mapping[str, Signal], limits: Limits, where: str) -> InputError:
    time = signals["batch"].time
    inside = time[between(time, limits)]
    if limits != (None, None) and len(inside) < FEWEST_READINGS:
        message = (
            f"The stated window holds {len(inside)} readings and needs {FEWEST_READINGS}. The log runs from "
            f"{time[0]:g} to {time[-1]:g} s. Correct the window, or the unit of the log's time."
        )
        return InputError("no_window", where, message)
    ranges = []
    for role in ("batch", STEAM, JACKET, STREAM):
        values = signals[role].on(inside, steady=True).mean() if role in signals else np.array([])
        if (values := values[np.isfinite(values)]).size:
            ranges.append(f"{role} {values.min():.1f} to {values.max():.1f} °C")
    problem, remedy = "The batch never clearly approaches", "state"
    if limits != (None, None):
        problem, remedy = "In the stated window the batch does not keep approaching", "shorten"
    advice = f"Check the columns and their units, or {remedy} the window."
    message = f"{problem} the service temperature ({', '.join(ranges)}). {advice}"
    return InputError("no_window", where, message)


def _held(signal: Signal, time: Array) -> Trace:
    """A flow or a speed, from the readings inside the window: one taken before the valve opened says nothing."""

    def inside_window(sensor: Sensor, values: Array) -> Array:
        used = (sensor.time >= time[0]) & (sensor.time <= time[-1])
        if not used.any():
            distance = np.nan_to_num(np.abs(sensor.time - time.mean())) + 1e12 * (sensor.values <= 0)
            used[np.argmin(distance)] = True
        return np.interp(time, np.nan_to_num(sensor.time[used]), values[used])

    return signal.resampled(inside_window)


def find_course(signals: Mapping[str, Signal], mode: Mode | None, limits: Limits, where: str) -> Course:
    """`signals` holds "batch" and at least one of "steam", "jacket" and "coolant_in", all in °C."""
    if "batch" not in signals:
        raise InputError("no_readings", where, "No reading of the batch is left. Check its sensors and the exclusions.")
    found = []
    for each in ("heating", "cooling") if mode is None else (mode,):
        candidates = (_candidate(signals, role, each, limits) for role in _service_roles(signals, each))
        found += [course for course in [next(filter(None, candidates), None)] if course]
    if not found:
        raise _no_window(signals, limits, where)
    course, *rivals = sorted(found, key=lambda course: -abs(course.change))
    notices = [
        Notice(
            "both_modes",
            where,
            f"The log also holds {rival.mode} from {rival.window[0]:g} to {rival.window[1]:g} s. "
            f"Only the {course.mode} was used; state a window to use the other part.",
        )
        for rival in rivals
        if abs(rival.change) > 0.2 * abs(course.change)
    ]
    stream = ("coolant_out", "coolant_flow") if course.service_role == STREAM else ()
    others = {}
    for role in ("wall", "speed", *stream):
        if role in signals:
            held = role in ("speed", "coolant_flow")
            others[role] = _held(signals[role], course.time) if held else signals[role].on(course.time)
    return replace(course, others=others, notices=tuple(notices))

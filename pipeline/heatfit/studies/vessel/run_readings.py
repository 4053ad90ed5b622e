"""The course of one run: whether it heats or cools, against which service, and over which window."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from operator import itemgetter

import numpy as np

from heatfit.arrays import Array, Indices, Limits, Mask, between, length_of, stretches
from heatfit.campaign.screening import Screening
from heatfit.fit.noise import block_means, noise_level
from heatfit.ingest.signals.signal import Sensor, Signal, Trace
from heatfit.messages import Notice
from heatfit.segment.stationary import Monitored
from heatfit.segment.steps import find_steps
from heatfit.segment.window import FEWEST_READINGS, find_window
from heatfit.studies.vessel.schema import Mode

STEAM, JACKET, STREAM = "steam", "jacket", "coolant_in"
HEATER = "heater"
SETTINGS = ("speed", "coolant_flow")
"""Channels that the operator sets and holds."""


def screening() -> Screening:
    others = dict.fromkeys((JACKET, STREAM, "coolant_out", STEAM, "feed_temperature", "coil_in", "coil_out"))
    return Screening({"batch": None, "wall": "batch", **others}, moving=("batch", "wall"))


_KEPT_READINGS = 1500  # of a window, so that a campaign of long logs fits in memory
_SPARSE_WALL = 3  # readings of the batch to one of the wall
_SHUT = 0.1  # of the largest flow
_PULSE = 0.5  # of a heater's largest power
_SETTING_STEP = 0.03  # of a speed, a flow or a power
_AT_ZERO = 2e-3  # of its highest


@dataclass(frozen=True)
class RunReadings:
    """Readings of one run, on the batch thermometer's clock."""

    mode: Mode
    service_role: str
    time: Array
    batch: Trace
    service: Trace
    others: Mapping[str, Trace] = field(default_factory=dict)
    """The wall, the coolant's outlet and flow, the speed and any metered heat, as far as the run has them."""
    notices: tuple[Notice, ...] = ()
    is_held: bool = False
    """Something that is not metered holds the batch's temperature, so the service's stream measures the heat."""

    @property
    def window(self) -> tuple[float, float]:
        return float(self.time[0]), float(self.time[-1])

    @property
    def change(self) -> float:
        return float(np.diff(self.batch.mean()[[0, -1]])[0])

    @property
    def sign(self) -> int:
        """That of the heat flow from the service into the batch."""
        return 1 if self.mode == "heating" else -1

    @property
    def has_pulse(self) -> bool:
        """Whether a heater is switched, so that the readings have a baseline."""
        power = self.others[HEATER].mean() if HEATER in self.others else np.zeros(1)
        return bool(np.ptp(power) > _PULSE * power.max())

    @property
    def force(self) -> Array:
        return self.service.mean() - self.batch.mean()

    def mapped(self, time: Array, change: Callable[[Array], Array]) -> "RunReadings":
        """On another clock, to which `change` brings each channel's rows."""
        others = {role: trace.mapped(change) for role, trace in self.others.items()}
        batch, service = self.batch.mapped(change), self.service.mapped(change)
        return replace(self, time=time, batch=batch, service=service, others=others)

    def __getitem__(self, rows: slice | Mask | Indices) -> "RunReadings":
        return self.mapped(self.time[rows], itemgetter(rows))

    def averaged(self, size: int) -> "RunReadings":
        """With every `size` readings taken together. The first and the last stay, and so does the window."""
        if size == 1:
            return self

        def blocks(rows: Array) -> Array:
            return np.concatenate([rows[:1], block_means(rows[1:-1], size), rows[-1:]])

        return self.mapped(blocks(self.time), blocks)

    def abridged(self) -> "RunReadings":
        return self.averaged(-(-len(self.time) // _KEPT_READINGS))


def as_setting(trace: Trace) -> Monitored:
    values = trace.mean()
    return Monitored(values, _SETTING_STEP, _AT_ZERO * float(np.abs(values).max()), is_set=True)


def speed_steps(speed: Signal, time: Array) -> list[slice]:
    """The rows of `time` in which the speed stays at one level."""
    if len(time) < 2 * FEWEST_READINGS:
        return []
    setting = as_setting(speed.held(time))
    return [step.whole for step in find_steps([setting], [setting]) if length_of(step.whole) >= FEWEST_READINGS]


def whole_readings(signals: Mapping[str, Signal], role: str, mode: Mode) -> RunReadings:
    """Every time at which the batch and this service are both known."""
    time = signals["batch"].time
    batch, service = signals["batch"].on(time), signals[role].on(time, steady=role != JACKET)
    known = np.isfinite(batch.mean() + service.mean())
    return RunReadings(mode, role, time[known], batch[known], service[known])


def service_roles(signals: Mapping[str, Signal], mode: Mode) -> list[str]:
    """In order of preference. A stream's inlet says little unless its flow or its outlet is known too."""
    stream_known = "coolant_flow" in signals or "coolant_out" in signals
    roles = [STREAM, JACKET] if stream_known else [JACKET, STREAM]
    return [role for role in ([STEAM, *roles] if mode == "heating" else roles) if role in signals]


def _stated_rows(readings: RunReadings, limits: Limits) -> slice | None:
    start, stop = limits
    first = 0 if start is None else int(np.searchsorted(readings.time, start - 1e-6))
    last = len(readings.time) if stop is None else int(np.searchsorted(readings.time, stop + 1e-6, "right"))
    inside = readings[first:last]
    if start is None or stop is None:
        found = find_window(inside.time, inside.batch.mean(), inside.service.mean(), readings.mode == "heating")
        if found is None:
            return None
        return slice(first + found.start if start is None else first, first + found.stop if stop is None else last)
    return slice(first, last)


def _before_steam_falls(steam: Array) -> int:
    """After the valve shuts, the jacket follows the wall down, and the ln-time line may hardly show it."""
    usual = steam[len(steam) // 2 : -len(steam) // 6]
    return int(np.flatnonzero(steam >= usual.min() - max(0.1, 3 * noise_level(steam)))[-1]) + 1


def _while_flowing(readings: RunReadings, flow: Signal) -> RunReadings:
    """The wall carries the line on for a moment after the valve has shut, and a flow of zero has no k."""
    sensor = flow.sensors[0]
    inside = sensor[between(sensor.time, readings.window)]
    is_open = inside.values > _SHUT * inside.values.max(initial=0.0)
    if is_open.all() or not is_open.any():
        return readings
    longest = max(stretches(is_open), key=length_of)
    start = inside.time[longest.start] if longest.start else None
    stop = inside.time[longest.stop - 1] if longest.stop < len(is_open) else None
    kept = readings[between(readings.time, (start, stop))]
    return kept if len(kept.time) >= FEWEST_READINGS else readings


def _approaches(readings: RunReadings) -> bool:
    return bool((readings.sign * readings.force > 0).all() and readings.sign * readings.change > 0)


def _candidate(signals: Mapping[str, Signal], role: str, mode: Mode, limits: Limits) -> RunReadings | None:
    whole = whole_readings(signals, role, mode)
    rows = _stated_rows(whole, limits)
    if rows is None or length_of(rows) < FEWEST_READINGS:
        return None
    if role == STEAM and limits[1] is None:
        rows = slice(rows.start, rows.start + max(FEWEST_READINGS, _before_steam_falls(whole[rows].service.mean())))
    readings = whole[rows]
    if role == STREAM and "coolant_flow" in signals:
        readings = _while_flowing(readings, signals["coolant_flow"])
    if _approaches(readings):
        return readings
    # In a fast and noisy log, single readings stray past the service long before their means do.
    if _approaches(means := readings.abridged()):
        return means
    # Rows at rest, or a reading that strays past the service, have no logarithm. The line lies within the rest.
    rows = find_window(readings.time, readings.batch.mean(), readings.service.mean(), mode == "heating")
    return readings[rows] if rows and _approaches(readings[rows]) else None


def _held(signal: Signal, time: Array) -> Trace:
    """A flow or a speed, from the readings inside the window: one taken before the valve opened says nothing."""

    def inside_window(sensor: Sensor, values: Array) -> Array:
        if sensor.scan is not None:
            return sensor.held(time, values)
        used = (sensor.time >= time[0]) & (sensor.time <= time[-1])
        if not used.any():
            distance = np.nan_to_num(np.abs(sensor.time - time.mean())) + 1e12 * (sensor.values <= 0)
            used[np.argmin(distance)] = True
        return np.interp(time, np.nan_to_num(sensor.time[used]), values[used])

    return signal.resampled(inside_window)


def _along_the_run(wall: Trace, signal: Signal, readings: RunReadings) -> Trace:
    """Between sparse readings the wall keeps its place between batch and service; a line would cut the curve."""
    time, batch, force = readings.time, readings.batch.mean(), readings.force
    values = wall.values.copy()
    for column, sensor in enumerate(signal.sensors):
        own = sensor[between(sensor.time, readings.window)]
        if len(own.time) < 3 or len(own.time) * _SPARSE_WALL > len(time):
            continue
        above_batch = own.values - np.interp(own.time, time, batch)
        own_force = np.interp(own.time, time, force)
        share = float(above_batch @ own_force) / max(float(own_force @ own_force), 1e-12)
        followed = batch + share * force + np.interp(time, own.time, above_batch - share * own_force)
        values[:, column] = np.where(np.isfinite(values[:, column]), followed, np.nan)
    return replace(wall, values=values)


def with_other_channels(readings: RunReadings, signals: Mapping[str, Signal]) -> RunReadings:
    roles = ["wall", "speed"]
    if readings.service_role == STREAM:
        roles += ["coolant_out", "coolant_flow"]
    others = {}
    for role in roles:
        if role in signals:
            others[role] = _held(signals[role], readings.time) if role in SETTINGS else signals[role].on(readings.time)
    if "wall" in others:
        others["wall"] = _along_the_run(others["wall"], signals["wall"], readings)
    return replace(readings, others=others)


def find_readings(signals: Mapping[str, Signal], mode: Mode | None, limits: Limits) -> RunReadings | None:
    """The window of the ln-time line. `signals` holds "batch" and "steam", "jacket" or "coolant_in", all in °C."""
    found = []
    for each in ("heating", "cooling") if mode is None else (mode,):
        candidates = (_candidate(signals, role, each, limits) for role in service_roles(signals, each))
        if readings := next(filter(None, candidates), None):
            found.append(readings)
    if not found:
        return None
    readings, *rivals = sorted(found, key=lambda readings: -abs(readings.change))
    notices = [
        Notice(
            "both_modes",
            "",
            f"The log also holds {rival.mode} from {rival.window[0]:g} to {rival.window[1]:g} s. "
            f"Only the {readings.mode} was used; state a window to use the other part.",
        )
        for rival in rivals
        if abs(rival.change) > 0.2 * abs(readings.change)
    ]
    return replace(with_other_channels(readings, signals), notices=tuple(notices))

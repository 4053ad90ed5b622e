"""The roles of a vessel's channels, and how its steam, coolant and wall sensors bear on a run's window."""

from dataclasses import replace

import numpy as np

from heatfit.arrays import Array, Limits, Mask, between, length_of, stretches
from heatfit.campaign.transient.readings import CurveReadings, CurveRules, Mode, Signals
from heatfit.fit.noise import noise_level
from heatfit.ingest.signals.signal import Sensor, Signal, Trace
from heatfit.segment.window import FEWEST_READINGS

STEAM, JACKET, STREAM = "steam", "jacket", "coolant_in"
HEATER = "heater"
SETTINGS = ("speed", "coolant_flow")
"""Channels that the operator sets and holds."""


_SPARSE_WALL = 3  # readings of the batch to one of the wall
_SHUT = 0.1  # of the largest flow
_PULSE = 0.5  # of a heater's largest power
_SETTING_TOLERANCE = 0.1  # by which a speed or a flow may leave its range in the window
_STEAM_TOLERANCE = 0.5  # K below its lowest in the window


def _before_steam_falls(steam: Array) -> int:
    """After the valve shuts, the jacket follows the wall down, and the ln-time line may hardly show it."""
    usual = steam[len(steam) // 2 : -len(steam) // 6]
    return int(np.flatnonzero(steam >= usual.min() - max(0.1, 3 * noise_level(steam)))[-1]) + 1


def _while_flowing(readings: CurveReadings, flow: Signal) -> CurveReadings:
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


def _held(signal: Signal, time: Array) -> Trace:
    """Take a flow or a speed from the readings inside the window, since one before the valve opened says nothing."""

    def inside_window(sensor: Sensor, values: Array) -> Array:
        if sensor.scan is not None:
            return sensor.held(time, values)
        used = (sensor.time >= time[0]) & (sensor.time <= time[-1])
        if not used.any():
            distance = np.nan_to_num(np.abs(sensor.time - time.mean())) + 1e12 * (sensor.values <= 0)
            used[np.argmin(distance)] = True
        return np.interp(time, np.nan_to_num(sensor.time[used]), values[used])

    return signal.resampled(inside_window)


def _along_the_run(wall: Trace, signal: Signal, readings: CurveReadings) -> Trace:
    """Between sparse readings the wall keeps its place between batch and service; a line would cut the curve."""
    time, batch, force = readings.time, readings.body.mean(), readings.force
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


class _VesselCurves(CurveRules):
    def service_roles(self, signals: Signals, mode: Mode) -> list[str]:
        """A stream's inlet says little unless its flow or its outlet is known too. Steam can only heat."""
        stream_known = "coolant_flow" in signals or "coolant_out" in signals
        roles = [STREAM, JACKET] if stream_known else [JACKET, STREAM]
        if mode == "heating":
            roles.insert(0, STEAM)
        return [role for role in roles if role in signals]

    def has_valve(self, role: str) -> bool:
        return role != JACKET

    def while_driven(self, readings: CurveReadings, signals: Signals, limits: Limits) -> CurveReadings:
        if readings.service_role == STEAM and limits[1] is None:
            return readings[: max(FEWEST_READINGS, _before_steam_falls(readings.service.mean()))]
        if readings.service_role == STREAM and "coolant_flow" in signals:
            return _while_flowing(readings, signals["coolant_flow"])
        return readings

    def as_in_window(self, near: CurveReadings, window: CurveReadings, signals: Signals) -> Mask:
        same = np.ones(len(near.time), bool)
        if window.service_role == STEAM:
            same &= near.service.mean() > window.service.mean().min() - _STEAM_TOLERANCE
        for role in set(SETTINGS) & set(window.others):
            inside = window.others[role].mean()
            logged = signals[role].on(near.time, steady=True).mean()
            same &= ~(logged < (1 - _SETTING_TOLERANCE) * inside.min())
            same &= ~(logged > (1 + _SETTING_TOLERANCE) * inside.max())
        return same

    def with_other_channels(self, readings: CurveReadings, signals: Signals) -> CurveReadings:
        roles = ["wall", "speed"]
        if readings.service_role == STREAM:
            roles += ["coolant_out", "coolant_flow"]
        others = {}
        for role in (role for role in roles if role in signals):
            others[role] = _held(signals[role], readings.time) if role in SETTINGS else signals[role].on(readings.time)
        if "wall" in others:
            others["wall"] = _along_the_run(others["wall"], signals["wall"], readings)
        return replace(readings, others=others)


CURVES = _VesselCurves("batch", (STEAM, JACKET, STREAM))


def has_pulse(readings: CurveReadings) -> bool:
    """Whether a heater is switched on and off, so that the readings have a baseline."""
    power = readings.others[HEATER].mean() if HEATER in readings.others else np.zeros(1)
    return bool(np.ptp(power) > _PULSE * power.max())

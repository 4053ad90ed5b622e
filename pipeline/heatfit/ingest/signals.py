"""Channels in SI: each sensor's readings at its own times, and the same readings on a common clock."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, Indices, Mask
from heatfit.messages import Notice
from heatfit.units import Dimension

LONGEST_BRIDGED_GAP = 5  # in usual steps


@dataclass(frozen=True)
class Sensor:
    name: str
    time: Array
    values: Array
    offset: Array
    """How far each value moves if the sensor is off by its declared standard uncertainty."""

    def __getitem__(self, rows: Mask | Indices) -> "Sensor":
        return Sensor(self.name, self.time[rows], self.values[rows], self.offset[rows])

    def without(self, rows: Mask) -> "Sensor":
        return self[~rows]

    def at(self, time: Array, values: Array, steady: bool) -> Array:
        if not len(self.time):
            return np.full(time.shape, np.nan)
        if len(self.time) == 1:
            return np.full(time.shape, values[0] if steady or np.isnan(self.time[0]) else np.nan)
        if np.array_equal(time, self.time):
            return values
        step = np.quantile(np.diff(self.time), 0.75)
        reach = (1.5 if steady else 1e-6) * step
        after = np.clip(np.searchsorted(self.time, time), 1, len(self.time) - 1)
        before_gap, after_gap = time - self.time[after - 1], self.time[after] - time
        in_gap = (before_gap + after_gap > LONGEST_BRIDGED_GAP * step) & (np.minimum(before_gap, after_gap) > reach)
        outside = (time < self.time[0] - reach) | (time > self.time[-1] + reach)
        return np.where(in_gap | outside, np.nan, np.interp(time, self.time, values))


@dataclass(frozen=True)
class Trace:
    """A channel on a run's clock: one row per time and one column per sensor, NaN where a sensor has no reading."""

    names: tuple[str, ...]
    values: Array
    offsets: Array

    def __getitem__(self, rows: slice | Mask | Indices) -> "Trace":
        return Trace(self.names, self.values[rows], self.offsets[rows])

    def shifted(self, shift: Callable[[str, float], float] | None) -> Array:
        """The values. `shift` says by how many standard uncertainties a named sensor is to be moved."""
        if shift is None or not self.offsets.any():
            return self.values
        amounts = [shift(name, float(offset.any())) for name, offset in zip(self.names, self.offsets.T, strict=True)]
        return self.values + self.offsets * amounts if any(amounts) else self.values

    def mean(self, shift: Callable[[str, float], float] | None = None) -> Array:
        return self.shifted(shift).mean(axis=1)

    def averaged(self, parts: Sequence[slice]) -> "Trace":
        """One row for each part: its mean."""
        values, offsets = (
            np.array([rows[part].mean(axis=0) for part in parts]) for rows in (self.values, self.offsets)
        )
        return Trace(self.names, values, offsets)


@dataclass(frozen=True)
class Signal:
    dimension: Dimension
    sensors: tuple[Sensor, ...]
    notices: tuple[Notice, ...] = ()

    @property
    def time(self) -> Array:
        """The times of the sensor with the most readings."""
        return max((sensor.time for sensor in self.sensors), key=len)

    def on(self, time: Array, steady: bool = False) -> Trace:
        """Interpolated to `time`. A `steady` quantity, such as a flow, also holds a step beyond its readings."""
        values = np.column_stack([sensor.at(time, sensor.values, steady) for sensor in self.sensors])
        offsets = np.column_stack([sensor.at(time, sensor.offset, steady) for sensor in self.sensors])
        return Trace(tuple(sensor.name for sensor in self.sensors), values, np.nan_to_num(offsets))

    def converted(self, function: Callable[[Array], Array], dimension: Dimension) -> "Signal":
        sensors = []
        for sensor in self.sensors:
            values = function(sensor.values)
            sensors.append(replace(sensor, values=values, offset=function(sensor.values + sensor.offset) - values))
        return Signal(dimension, tuple(sensors), self.notices)

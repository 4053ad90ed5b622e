"""Channels in SI: each sensor's readings at its own times, and the same readings on a common clock."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from operator import itemgetter

import numpy as np

from heatfit.arrays import Array, Indices, Mask
from heatfit.messages import Notice
from heatfit.units import Dimension

LONGEST_BRIDGED_GAP = 5  # in usual steps
# A change larger than either of these is a jump:
_DEADBAND_STEPS = 3.0  # times the usual change
_DEADBAND_SHARE = 0.2  # of the sensor's range
_FEWEST_FOR_DEADBAND = 20  # readings; with fewer, every change is one


Effects = Mapping[str, Array]
"""For each declared input, how far each value moves if that input is off by its standard uncertainty.

A sensor's own offset has the sensor's name. Others, such as a cold junction, may be shared by several sensors.
"""


def each_effect(effects: Effects, change: Callable[[Array], Array]) -> dict[str, Array]:
    return {name: change(effect) for name, effect in effects.items()}


@dataclass(frozen=True)
class Sensor:
    name: str
    time: Array
    values: Array
    effects: Effects = field(default_factory=dict)
    scan: float | None = None
    """Where a reading is stored only when it changes, the seconds from one look at it to the next."""

    def __getitem__(self, rows: Mask | Indices) -> "Sensor":
        effects = each_effect(self.effects, itemgetter(rows))
        return replace(self, time=self.time[rows], values=self.values[rows], effects=effects)

    def held(self, time: Array, values: Array) -> Array:
        """Interpolates across every gap, and holds the first and the last reading beyond the ends."""
        if self.scan is None or len(self.time) < 2:
            return np.interp(time, np.nan_to_num(self.time), values)
        # Small steps are a deadband's, crossed little by little. Before a larger one the value stood still.
        changes = np.abs(np.diff(self.values))
        small = min(_DEADBAND_STEPS * np.median(changes), _DEADBAND_SHARE * np.ptp(self.values))
        if len(self.time) < _FEWEST_FOR_DEADBAND:
            small = 0.0
        jumps = np.flatnonzero((changes > small) & (np.diff(self.time) > self.scan))
        knots = np.insert(self.time, jumps + 1, self.time[jumps + 1] - self.scan)
        return np.interp(time, knots, np.insert(values, jumps + 1, values[jumps]))

    def without(self, rows: Mask) -> "Sensor":
        return self[~rows]

    def at(self, time: Array, values: Array, steady: bool) -> Array:
        if not len(self.time):
            return np.full(time.shape, np.nan)
        if self.scan is not None:
            return np.where(time < self.time[0] - self.scan, np.nan, self.held(time, values))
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
    effects: Effects = field(default_factory=dict)

    @classmethod
    def of_columns(cls, names: Sequence[str], values: Sequence[Array], effects: Sequence[Effects]) -> "Trace":
        """From each sensor's values and effects, all on one clock."""
        joined = {}
        for source in dict.fromkeys(source for own in effects for source in own):
            columns = [own.get(source, np.zeros(len(values[0]))) for own in effects]
            joined[source] = np.nan_to_num(np.column_stack(columns))
        return cls(tuple(names), np.column_stack(values), joined)

    def mapped(self, change: Callable[[Array], Array]) -> "Trace":
        """With the same linear change, such as a selection or an average, made to the values and to the effects."""
        return Trace(self.names, change(self.values), each_effect(self.effects, change))

    def __getitem__(self, rows: slice | Mask | Indices) -> "Trace":
        return self.mapped(itemgetter(rows))

    def shifted(self, perturb: Callable[[str, float], float] | None) -> Array:
        """The values. `perturb` says by how many standard uncertainties a named input is to be moved."""
        values = self.values
        for source, effect in self.effects.items():
            if perturb and (amount := perturb(source, float(effect.any()))):
                values = values + amount * effect
        return values

    def mean(self, perturb: Callable[[str, float], float] | None = None) -> Array:
        return self.shifted(perturb).mean(axis=1)

    def averaged(self, parts: Sequence[slice]) -> "Trace":
        """One row for each part: its mean."""
        return self.mapped(lambda rows: np.array([rows[part].mean(axis=0) for part in parts]))


@dataclass(frozen=True)
class Signal:
    dimension: Dimension
    sensors: tuple[Sensor, ...]
    notices: tuple[Notice, ...] = ()

    @property
    def time(self) -> Array:
        """The times of the sensor with the most readings."""
        return max((sensor.time for sensor in self.sensors), key=len)

    @property
    def is_logged(self) -> bool:
        """Whether the channel comes from a log, and is no stated value."""
        return bool(np.isfinite(self.time).all())

    def on(self, time: Array, steady: bool = False) -> Trace:
        """Interpolated to `time`. A `steady` quantity, such as a flow, also holds a step beyond its readings."""
        return self.resampled(lambda sensor, values: sensor.at(time, values, steady))

    def held(self, time: Array) -> Trace:
        """Interpolated across every gap, and constant beyond the first and the last reading."""
        return self.resampled(lambda sensor, values: sensor.held(time, values))

    def resampled(self, resample: Callable[[Sensor, Array], Array]) -> Trace:
        """`resample` brings a sensor's values, or one of its effects, to the common clock."""
        return Trace.of_columns(
            [sensor.name for sensor in self.sensors],
            [resample(sensor, sensor.values) for sensor in self.sensors],
            [each_effect(sensor.effects, partial(resample, sensor)) for sensor in self.sensors],
        )

    def converted(self, function: Callable[[Array], Array], dimension: Dimension) -> "Signal":
        sensors = []
        for sensor in self.sensors:
            values = function(sensor.values)
            effects = {source: function(sensor.values + effect) - values for source, effect in sensor.effects.items()}
            sensors.append(replace(sensor, values=values, effects=effects))
        return Signal(dimension, tuple(sensors), self.notices)

"""Sensors that measure the same thing at different places. They differ steadily; a fault is a break in that pattern.

Each sensor's excess over a reference, such as the wall's over the batch, is taken as gain·mean + offset, where the mean
is that of all sensors' excesses.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np

from heatfit.arrays import Array, Mask

_FLOOR = 0.7  # K
_SHARE = 0.06  # of the excess
_UNKNOWN_SHARE = 0.3  # where no run shows all sensors in order
_OPEN_CIRCUIT = 300.0  # K from the other sensors
_MOST_CANDIDATES = 16


class Symptom(StrEnum):
    OPEN = auto()
    STUCK = auto()
    REVERSED = auto()
    LOOSE = auto()


@dataclass(frozen=True)
class SensorReadings:
    """One run's readings, one column per sensor. Without a reference, the excess is over 0 °C."""

    values: Array
    reference: Array | None

    @property
    def excess(self) -> Array:
        return self.values if self.reference is None else self.values - self.reference[:, None]


@dataclass(frozen=True)
class Fault:
    sensor: int | None
    """None if the sensors disagree and nothing tells which is wrong."""
    kind: Symptom
    rows: Mask


def _row_statistic(values: Array, median: bool) -> Array:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a row without any reading is NaN, as it should be
        return np.nanmedian(values, axis=1) if median else np.nanmean(values, axis=1)


def _symptom(own: Array, others: Array) -> Symptom:
    """Names a sensor's fault from the rows in which it is off."""
    known = np.isfinite(own + others)
    own, others = own[known], others[known]
    if np.abs(own - others).mean() > _OPEN_CIRCUIT:
        return Symptom.OPEN
    if len(own) <= 2:
        return Symptom.LOOSE
    if np.ptp(others) <= _FLOOR:
        return Symptom.STUCK if np.ptp(own) == 0 < np.ptp(others) else Symptom.LOOSE
    if np.ptp(own) < 0.1 * np.ptp(others):
        return Symptom.STUCK
    return Symptom.REVERSED if np.polyfit(others, own, 1)[0] < -0.5 else Symptom.LOOSE


@dataclass(frozen=True)
class Pattern:
    gain: Array
    offset: Array
    learnt: bool = True

    def means(self, sample: SensorReadings) -> Array:
        """The mean excess according to each sensor."""
        return (sample.excess - self.offset) / self.gain

    def completed(self, sample: SensorReadings) -> Array:
        """The values, with each missing one put where the others say it would be."""
        excess = self.gain * _row_statistic(self.means(sample), median=False)[:, None] + self.offset
        implied = excess if sample.reference is None else excess + sample.reference[:, None]
        return np.where(np.isfinite(sample.values), sample.values, implied)

    def _breaks(self, means: Array, has_reference: bool) -> tuple[Array, Mask]:
        """Each sensor's distance from the others in tolerances, and the sensors for which that is too much."""
        middle = _row_statistic(means, median=True)
        known = np.isfinite(middle)
        if not known.any():
            return np.zeros_like(means), np.zeros(means.shape[1], bool)
        size = np.abs(middle) if has_reference else np.full(len(middle), np.ptp(middle[known]) / 3)
        tolerance = np.maximum(_FLOOR, _SHARE * size) * (1 if self.learnt else _UNKNOWN_SHARE / _SHARE)
        pair = np.isfinite(means).sum(axis=1) == 2  # the middle of two is only half as far from each
        distance = np.nan_to_num(np.abs(means - middle[:, None]) * ((1 + pair) / tolerance)[:, None])
        active = np.count_nonzero(size > 0.2 * np.nanmax(size))
        return distance, ((distance > 1).sum(axis=0) > max(3, 0.08 * active)) | ((distance > 3).sum(axis=0) > 3)

    def faults(self, sample: SensorReadings) -> list[Fault]:
        means, found = self.means(sample), list[Fault]()
        while True:
            distance, broken = self._breaks(means, sample.reference is not None)
            if not broken.any():
                return found
            worst = int(np.argmax(np.where(broken, distance.sum(axis=0), -1)))
            rows, alive = distance[:, worst] > 1, np.isfinite(means).sum(axis=0) > 0

            def symptom(sensor: int, rows: Mask = rows, alive: Mask = alive) -> Symptom:
                others = sample.values[rows][:, alive & (np.arange(len(alive)) != sensor)]
                return _symptom(sample.values[rows, sensor], _row_statistic(others, median=True))

            if np.median(np.isfinite(means[rows]).sum(axis=1)) <= 2:
                # With no majority, only a sensor that has stopped moving gives itself away.
                stuck = [int(sensor) for sensor in np.flatnonzero(broken) if symptom(int(sensor)) is Symptom.STUCK]
                if len(stuck) != 1:
                    return [*found, Fault(None, symptom(worst), rows)]
                worst = stuck[0]
            elif len(found) + 1 >= len(alive) / 2 and found:  # half of them cannot all be the odd one out
                return [Fault(None, Symptom.LOOSE, rows)]
            found.append(Fault(worst, symptom(worst), rows))
            means[:, worst] = np.nan


def _fitted(excess: Array, has_reference: bool) -> Pattern | None:
    excess = excess[np.isfinite(excess).all(axis=1)]
    if len(excess) < 5:
        return None
    mean = excess.mean(axis=1)
    if has_reference:  # where the excess is zero the sensors must nearly agree, even if no row shows that
        excess, mean = np.vstack([excess, np.zeros(excess.shape[1])]), np.append(mean, 0.0)
    gain = np.polyfit(mean, excess, 1)[0] if np.ptp(mean) > 2 * _FLOOR else np.ones(excess.shape[1])
    offset = (excess - np.outer(mean, gain)).mean(axis=0)
    low, high = (0.6, 1.4) if has_reference else (0.9, 1.1)
    return Pattern(gain, offset) if ((gain > low) & (gain < high)).all() else None


def learn_pattern(samples: Sequence[SensorReadings]) -> Pattern:
    """Of the patterns that many runs share, the one in which the sensors lie closest together."""
    has_reference, width = samples[0].reference is not None, samples[0].values.shape[1]
    judges = samples[:: len(samples) // _MOST_CANDIDATES | 1]
    heads = [
        SensorReadings(
            s.values[: len(s.values) // 3], None if s.reference is None else s.reference[: len(s.values) // 3]
        )
        for s in judges
    ]
    for pool in (judges, heads):
        groups = []
        for sample in pool:
            pattern = _fitted(sample.excess, has_reference)
            if pattern and not pattern.faults(sample):
                agreeing = [
                    other.excess
                    for other in pool
                    if np.isfinite(other.excess).all(axis=1).any() and not pattern.faults(other)
                ]
                size = max(np.nanmean(np.abs(sample.excess)), 1) if has_reference else 1
                spread = np.nanmean(np.ptp(sample.excess, axis=1)) / size
                groups.append((len(agreeing), float(spread), agreeing))
                if len(agreeing) == len(pool):
                    break
        if groups:
            most = max(support for support, _, _ in groups)
            chosen = min((group for group in groups if 3 * group[0] >= most), key=lambda group: group[1])
            if pattern := _fitted(np.vstack(chosen[2]), has_reference):
                return pattern
    return Pattern(np.ones(width), np.zeros(width), learnt=False)

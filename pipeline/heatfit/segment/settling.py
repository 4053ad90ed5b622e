"""The settled stretch of one step."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Mask, length_of, stretches, within
from heatfit.fit.noise import robust_deviation, without_spikes
from heatfit.segment.stationary import Monitored, drift, line_change, moving_mean, period_of, wander

_WINDOWS = 10  # of a step, for the moving mean that is held against the final level
_CLOSE = 1 / 8  # of the tolerance: how near to its final level a quiet signal must have come
_DEVIATIONS = 4.0
_DISTURBED = 6.0  # robust standard deviations
_TAIL = 0.2  # of an approach, or of what follows if that is shorter: in it the last trace dies away
_END = 0.03  # of a step, in which the next may already be starting
_SLOWING = 0.8  # a change that slows less than this from third to third is a mere drift
_SHORTEST = 1 / 8  # of a step


@dataclass(frozen=True)
class Step:
    whole: slice
    settled: slice
    is_steady: bool
    is_ramp: bool = False
    """It is a part of a ramp, and all of it counts."""
    approach_matters: bool = False
    """A mean over the whole step would differ from the settled one."""
    set_aside: tuple[slice, ...] = ()
    """Stretches of the log that were passed over for a reason that the user should hear of."""

    def window(self, time: Array) -> tuple[float, float]:
        return float(time[self.settled][0]), float(time[self.settled][-1])


def _undisturbed(values: Array, signal: Monitored) -> Array:
    """Clips the values to the range of their noise, so that a lifted probe does not pass for noise."""
    level = float(np.median(values))
    reach = max(_DISTURBED * robust_deviation(values - level), signal.tolerance(level))
    return np.clip(values, level - reach, level + reach)


def _period(signals: Sequence[Monitored], rows: slice) -> float | None:
    """The period of the first signal that hunts by enough to matter."""
    for signal in signals:
        values = signal.values[rows]
        matters = values.std() > _CLOSE * signal.tolerance(float(values.mean()))
        if matters and (period := period_of(values)):
            return period
    return None


def _at_final_level(signal: Monitored, rows: slice, width: int) -> Mask:
    """The readings that lie in a window whose mean is the step's final one, and in none whose mean is not."""
    values = without_spikes(signal.values[rows])
    late = _undisturbed(values[len(values) // 2 :], signal)
    if len(late) < width:  # a whole cycle must fit in
        late = _undisturbed(values[-width:], signal)
    level = float(late[-width * max(1, len(late) // (2 * width)) :].mean())
    place = np.linspace(0, 1, len(late))
    about_line = moving_mean(late - line_change(late) * place, width)
    deviation = max(wander(late) / np.sqrt(width), float(about_line.std()))
    band = max(_CLOSE * signal.tolerance(level), min(_DEVIATIONS * deviation, signal.most_noise(level) / 2))
    is_off = np.abs(moving_mean(values, width) - level) > band
    return moving_mean(np.pad(is_off.astype(float), width - 1), width) == 0


def _slowing(values: Array) -> float:
    """The change from the middle third to the last, over that from the first; 0 unless it shows an approach."""
    first, middle, last = (float(third.mean()) for third in np.array_split(values, 3))
    ratio = (last - middle) / (middle - first) if middle != first else 0.0
    return ratio if 0 < ratio < _SLOWING else 0.0


def _is_level(signal: Monitored, third: slice, earliest: int, period: float | None) -> bool:
    """Whether the drift in this last third, and what an approach would add to it, are within the tolerance."""
    cycle = round(period) if period and third.stop - earliest >= 1.5 * period else 1
    values = _undisturbed(signal.values[max(third.start - cycle + 1, earliest) : third.stop], signal)
    level = float(values.mean())
    change = drift(moving_mean(values, cycle), signal.most_noise(level) / 2, signal.wander)
    if change and cycle == 1:
        change /= 1 - _slowing(signal.values[earliest : third.stop])  # the sum of a geometric series
    return change <= signal.tolerance(level)


def _approach_matters(signal: Monitored, whole: slice, settled: slice) -> bool:
    level = float(signal.values[settled].mean())
    return abs(float(signal.values[whole].mean()) - level) > signal.tolerance(level) / 2


def _disturbances(signals: Sequence[Monitored], since: slice, settled: slice) -> tuple[slice, ...]:
    """The rows in which a signal that had reached its final level left it by more than any noise."""
    is_off = np.zeros(length_of(since), bool)
    for signal in signals:
        level = float(signal.values[settled].mean())
        is_off |= np.abs(without_spikes(signal.values[since]) - level) > signal.most_noise(level)
    return tuple(within(since, part) for part in stretches(is_off))


def thermostat_period(settings: Sequence[Monitored]) -> float | None:
    """The period of a hunting thermostat, from the whole log, since one step may be too short to show it."""
    return _period([signal for signal in settings if not signal.is_set], slice(0, None))


def settle(
    whole: slice, settings: Sequence[Monitored], responses: Sequence[Monitored], thermostat: float | None
) -> Step:
    """The last long stretch in which all signals are at their final levels, in whole cycles of any hunting."""
    signals = [*settings, *responses]
    stop = whole.stop
    if stop < len(signals[0].values):
        stop -= int(_END * length_of(whole))
    rows, count = slice(whole.start, stop), stop - whole.start
    period = _period(signals, slice(whole.start + count // 3, stop)) or _period(settings, rows)
    if period is None and thermostat and thermostat <= count / 1.5:
        period = thermostat
    width = max(1, count // _WINDOWS)
    if period:
        width = min(count, round(period * max(1, round(width / period))))

    is_final = np.logical_and.reduce([_at_final_level(signal, rows, width) for signal in signals])
    lasting = [part for part in stretches(is_final) if length_of(part) >= max(3, _SHORTEST * count)]
    first, last = (lasting[-1].start, lasting[-1].stop) if lasting else (count - max(3, count // 4), count)
    if lasting:
        first += int(_TAIL * min(first, last - first))
    if period and last - first >= period:
        first = last - round(period * ((last - first) // period))

    last_third = slice(whole.start + max(last - max(3, count // 3), 0), whole.start + last)
    settled = slice(whole.start + first, whole.start + last)
    earliest = whole.start + (count // 5 if period else 0)  # clear of the approach
    is_steady = all(_is_level(signal, last_third, earliest, period) for signal in signals)
    matters = any(_approach_matters(signal, whole, settled) for signal in responses)
    disturbed = _disturbances(signals, slice(whole.start + lasting[0].stop, stop), settled) if lasting else ()
    return Step(whole, settled, is_steady, approach_matters=matters, set_aside=disturbed)

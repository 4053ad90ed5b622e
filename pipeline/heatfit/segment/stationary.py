"""What a signal does while nothing is changed: its slow noise, its cycles and its swings."""

import math
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.noise import block_means, slow_noise
from heatfit.fit.regression import least_squares, slope_weights

FEWEST_READINGS = 8
MOST_SAMPLES = 4000  # longer logs are searched as block means

# A larger swing is a change of setting, however often it comes.
_MOST_TOLERANCES = 10
_MOST_FAST_NOISE = 20
_PADDING = 64  # puts frequencies between those that fit a stretch exactly
_SHORT = 32  # readings
_RETURNS = 4  # peaks and troughs; what turns back this often is noise or a hunting controller
_FEWEST_CYCLES = 2.5
_SHORTEST_PERIOD = 3  # readings
_CYCLE_SHARE = 0.5  # of the variance
_CHANCE = 3.4  # standard uncertainties: Student's t for 99 % and the eight degrees of freedom of slow noise


@dataclass(frozen=True)
class Monitored:
    """A quantity that must be steady: within `share` of its value, or `floor`, or its own noise, whichever is most."""

    values: Array
    share: float = 0.0
    floor: float = 0.0
    is_set: bool = False
    """The operator sets it, as a power or a flow. The others come from thermometers, which lag and can be lifted."""
    noise: float = 0.0
    """From reading to reading; `find_steps` measures it."""
    wander: float = 0.0
    """The slow noise that most steps show. One short step may show far less by chance."""

    def tolerance(self, level: float) -> float:
        return max(self.share * abs(level), self.floor)

    def most_noise(self, level: float) -> float:
        return _MOST_TOLERANCES * self.tolerance(level) + _MOST_FAST_NOISE * self.noise


def moving_mean(values: Array, width: int) -> Array:
    """The mean of `width` readings from each one on, so the result is shorter than `values`."""
    sums = np.concatenate([[0.0], np.cumsum(values)])
    return (sums[width:] - sums[:-width]) / width


def local_scatter(values: Array) -> float:
    """The usual standard deviation of a short stretch about its own line."""
    count = len(values) // _SHORT
    if count < 3:
        return 0.0
    rows = values[: count * _SHORT].reshape(count, _SHORT).T
    design = np.vander(np.linspace(0, 1, _SHORT), 2)
    return float(np.median((rows - design @ least_squares(design, rows)).std(axis=0)))


def swing(values: Array, width: int, below: float = np.inf) -> float:
    """The recurring height from trough to peak of the means of `width` readings; 0 for a staircase or a ramp."""
    from scipy.signal import find_peaks

    means = moving_mean(values, max(1, min(width, len(values))))
    heights = [find_peaks(sign * means, prominence=0)[1]["prominences"] for sign in (1, -1)]
    ordered = np.sort(np.concatenate(heights))
    ordered = ordered[ordered < below]
    return float(ordered[-_RETURNS]) if len(ordered) >= _RETURNS else 0.0


def period_of(values: Array) -> float | None:
    """The period in readings, if one sine explains most of what a straight line leaves."""
    from scipy.signal import periodogram

    block = math.ceil(len(values) / MOST_SAMPLES)
    values = block_means(values, block)
    count = len(values)
    if count < _FEWEST_CYCLES * _SHORTEST_PERIOD or not np.ptp(values):
        return None
    frequencies, power = periodogram(values, nfft=_PADDING * count, detrend="linear", scaling="spectrum")
    peak = int(np.argmax(power))
    variance = power.sum() / _PADDING
    if not _FEWEST_CYCLES / count <= frequencies[peak] <= 1 / _SHORTEST_PERIOD:
        return None
    return float(block / frequencies[peak]) if power[peak] >= _CYCLE_SHARE * variance else None


def line_change(values: Array) -> float:
    """The change from the first reading to the last, along the least-squares line."""
    return float(slope_weights(np.linspace(0, 1, len(values))) @ values) if len(values) > 1 else 0.0


def wander(values: Array) -> float:
    """The slow noise about a line, per reading.

    Where the slowest cosines hold nearly all of the scatter, the noise is slower than the stretch can show. A line
    has then taken up most of it, and what is left counts up to three times.
    """
    place = np.linspace(0, 1, len(values))
    noise, terms = slow_noise(values, np.vander(place, 2))
    squares = len(values) * float(np.var(values - line_change(values) * place))
    slow_share = min(terms * noise**2 / squares, 1.0) if squares else 0.0
    return noise * (1 + 2 * slow_share**2)


def chance_difference(first: Array, second: Array) -> float:
    """The difference that slow noise alone could make between the means of two level stretches."""
    longer = max(first, second, key=len)
    noise, _ = slow_noise(longer, np.vander(np.linspace(0, 1, len(longer)), 2))
    return _CHANCE * noise * math.sqrt(1 / len(first) + 1 / len(second))


def drift(values: Array, most_noise: float, least_wander: float = 0.0) -> float:
    """The size of `line_change`, less what the slow noise could explain."""
    if len(values) < 3:
        return 0.0
    place = np.linspace(0, 1, len(values))
    by_chance = _CHANCE * max(wander(values), least_wander) * float(np.linalg.norm(slope_weights(place)))
    return max(abs(line_change(values)) - min(by_chance, most_noise), 0.0)

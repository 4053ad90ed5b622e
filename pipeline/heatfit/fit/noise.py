"""The noise of a series of readings."""

import numpy as np

from heatfit.arrays import Array, Indices

FEW_READINGS = 20
_DEVIATIONS_PER_MEDIAN = 1.4826  # of the absolute values of a normal distribution


def robust_deviation(misses: Array) -> float:
    """The standard deviation of residuals about zero, from their median size, so that outliers do not count."""
    return _DEVIATIONS_PER_MEDIAN * float(np.median(np.abs(misses)))


def noise_level(values: Array) -> float:
    """The standard deviation of the reading-to-reading noise, blind to smooth trends and to a few steps or spikes."""
    if len(values) < 5:
        return 0.0
    third = np.sort(np.abs(np.diff(values, 3)))
    kept = third[: max(1, int(0.9 * len(third)))]
    level = np.sqrt(np.mean(kept**2) / 20) / 0.789  # what dropping the largest tenth leaves of a normal spread
    steps = np.abs(np.diff(values))
    if np.mean(steps == 0) > 0.2 and steps.any() and np.count_nonzero(steps) > 4:  # a coarse display
        level = max(level, steps[steps > 0].min() / np.sqrt(12))
    return float(level)


def last_digit_of(values: Array) -> float:
    """The step to which temperatures were read: 1, 0.5, 0.1 K and so on."""
    steps = np.diff(values)
    if np.ptp(steps) == 0:  # round temperatures, at which a stopwatch was read
        return 0.1
    for digit in (1.0, 0.5, 0.25, 0.2, 0.1, 0.05):
        if np.allclose(steps / digit, np.round(steps / digit), rtol=0, atol=1e-6):
            return digit
    return 0.01


def reading_noise(values: Array) -> float:
    """The noise of the readings; for a few, between which a curve bends too much to show it, their rounding."""
    if len(values) >= FEW_READINGS:
        return noise_level(values)
    return last_digit_of(values) / np.sqrt(12) if np.ptp(values) else 0.0


def without_spikes(values: Array, width: int = 5) -> Array:
    """A running median, which leaves a steady rise or fall as it is."""
    from scipy.ndimage import median_filter

    if len(values) < 4 * width:
        return values
    return median_filter(values, width, mode="nearest")


def block_means(values: Array, size: int) -> Array:
    starts = np.arange(0, len(values), size)
    return (np.add.reduceat(values, starts).T / np.diff(starts, append=len(values))).T


def local_lines(time: Array, y: Array, reach: Indices | int) -> tuple[Array, Array]:
    """The value and slope of the least-squares line over each sample's neighbours, which move inwards at the ends."""
    count = len(time)
    first = np.clip(np.arange(count) - reach, 0, np.maximum(count - 2 * reach - 1, 0))
    last = np.minimum(first + 2 * reach + 1, count)
    time, size = time - time.mean(), last - first
    sums = [np.concatenate([[0.0], np.cumsum(term)]) for term in (time, y, time * time, time * y)]
    x, y_sum, xx, xy = (total[last] - total[first] for total in sums)
    slope = (size * xy - x * y_sum) / (size * xx - x * x)
    return y_sum / size + slope * (time - x / size), slope


def slow_noise(y: Array, trend: Array, terms: int = 8) -> tuple[float, int]:
    """The noise that a mean or a slope feels, per reading, and its degrees of freedom. `trend` holds what is no noise.

    Only the slow part of the noise survives averaging, so that part is measured, by projecting on the slowest cosines
    that the trend leaves free. This allows for autocorrelation without a model of it.
    """
    count, used = trend.shape
    terms = min(terms, count - used)
    if terms < 1:
        return 0.0, 1
    cosines = np.cos(np.pi * np.outer((np.arange(count) + 0.5) / count, np.arange(used, used + terms)))
    slow = np.linalg.qr(np.hstack([trend, cosines]))[0][:, used:].T @ y
    return float(np.sqrt(np.mean(slow**2))), terms


def lasting_correlation(times: Array, memory: float) -> Array:
    """Return the correlation between these times of something that forgets itself in `memory` seconds."""
    return np.exp(-np.abs(times[:, None] - times) / memory)


def decay_response(times: Array, edges: Array, rate: float) -> Array:
    """Return how much of an error in the driving force between two edges is still in a body at each time."""
    return np.diff(np.exp(-rate * np.maximum(times[:, None] - edges, 0.0)), axis=1)

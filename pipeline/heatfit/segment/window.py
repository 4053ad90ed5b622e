"""The usable window of a heating or cooling run.

While the service acts through a settled wall, the ln-time line's local slope is a smooth function of the batch's
temperature. The window is the stretch that follows the trend seen in the middle of the run. Cooling is mirrored, so
that here the batch always rises and the driving force is positive.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from heatfit.arrays import Array, Indices, Mask, cut_at, length_of, running_integral, stretches, within
from heatfit.fit import noise
from heatfit.fit.ln_time import smoothed_service
from heatfit.physics.vessel.batch import ln_driving_force

FEWEST_READINGS = 5

_MOST_SAMPLES = 1500  # longer logs are searched as block means
_NOISE_MARGIN = 10  # a driving force or a temperature change must be this many times the noise
_SPARSE_NOISE_MARGIN = 5  # where readings are few, each one is needed
_SMALLEST_CHANGE = 0.5  # K
_TAIL_SHARE = 0.05  # of the largest driving force; below it a sensor's offset would dominate
_BUILT_UP = 3  # times the usual driving force: more has gathered while nothing flowed

_MIDDLE = (0.2, 0.8)  # of the temperature change: clear of the start and of the tail
_SLOPE_PRECISION = 0.01  # what a local slope should be known to; it sets how many samples one takes
_IDLE_SHARE = 0.25  # of the usual rate
_TOLERANCE = 0.02  # of a local slope about the trend, unless noise needs more
_DEVIATIONS = 3
_TREND_DEVIATIONS = 4.5 / 1.4826  # robust standard deviations; this is 4.5 times the median miss
_TREND_DEGREE = 2
_TREND_PASSES = 3  # from the middle outwards; more would let the trend creep into the start

_ROUGH_STEPS = 30
_STANDSTILL_SHARE = 0.1  # of the usual rate

_SMALLEST_PART = 2.0  # K
_PART_NOISE_MARGIN = 30
_READINGS_PER_PART = 6


@dataclass(frozen=True)
class _Samples:
    time: Array
    rise: Array
    force: Array

    def __getitem__(self, part: slice) -> "_Samples":
        return _Samples(self.time[part], self.rise[part], self.force[part])


def _gain(rise: Array) -> float:
    return float((rise - np.minimum.accumulate(rise)).max())


def _stretch_of_most_gain(rise: Array, mask: Mask) -> slice | None:
    parts = [part for part in stretches(mask) if length_of(part) >= FEWEST_READINGS]
    return max(parts, key=lambda part: _gain(rise[part]), default=None)


def _progress(rise: Array) -> Array:
    """The share of the temperature change done so far."""
    done = np.maximum.accumulate(rise - np.minimum.accumulate(rise))
    return done / max(done[-1], 1e-12)


@dataclass(frozen=True)
class _LocalRates:
    """The ln-time line's slope at each sample, from `reach` neighbours on either side."""

    rate: Array
    relative_noise: Array
    reach: Indices


def _local_rates(samples: _Samples, batch_noise: float) -> _LocalRates | None:
    service = smoothed_service(samples.time, samples.rise + samples.force, samples.rise, longest_reach=4)
    line = -ln_driving_force(samples.rise, service)
    first, last = np.searchsorted(_progress(samples.rise), _MIDDLE)
    if last - first < 2 or line[last] <= line[first]:
        return None
    rise_per_sample = (line[last] - line[first]) / (last - first) * samples.force

    # A slope through n even samples has the relative uncertainty (noise / rise per sample) √(12 / n³).
    noise_ratio = batch_noise / rise_per_sample
    samples_needed = (12 * (noise_ratio / _SLOPE_PRECISION) ** 2) ** (1 / 3)
    longest_reach = max(1, (last - first) // 5)
    reach = np.clip(np.ceil(samples_needed / 2), 1, longest_reach).astype(int)
    samples_used = 2.0 * reach + 1
    _, rate = noise.local_lines(samples.time, line, reach)
    return _LocalRates(rate, noise_ratio * np.sqrt(12 / samples_used**3), reach)


def _on_trend(rate: Array, progress: Array, tolerance: Array, reach: Indices) -> slice | None:
    """Each pass fits the trend to the samples that agreed with the one before."""
    log_rate = np.log(rate)
    trusted = (progress >= _MIDDLE[0]) & (progress <= _MIDDLE[1])
    window = None
    for _ in range(_TREND_PASSES):
        if np.unique(progress[trusted]).size < _TREND_DEGREE + 2:
            return window or slice(0, len(rate))
        trend = Polynomial.fit(progress[trusted], log_rate[trusted], _TREND_DEGREE)
        miss = np.abs(log_rate - trend(progress))
        agrees = miss < np.maximum(tolerance, _TREND_DEVIATIONS * noise.robust_deviation(miss[trusted]))
        # A slope that only crosses the trend on its way down is no agreement.
        lasting = [part for part in stretches(agrees) if length_of(part) > reach[part.start]]
        if not lasting:
            return window
        window = slice(lasting[0].start, lasting[-1].stop)
        trusted = np.zeros_like(agrees)
        trusted[window] = agrees[window]
    return window


def _part_on_trend(samples: _Samples, batch_noise: float) -> slice | None:
    """The part of a clearly driven stretch whose local slope follows the trend."""
    local = _local_rates(samples, batch_noise)
    if local is None:
        return None
    at_even_gains = np.searchsorted(_progress(samples.rise), np.linspace(0.1, 0.9, 17))
    usual_rate = float(np.median(local.rate[at_even_gains]))
    active = _stretch_of_most_gain(samples.rise, local.rate > max(_IDLE_SHARE * usual_rate, 0))
    if active is None:
        return None
    tolerance = np.maximum(_TOLERANCE, _DEVIATIONS * local.relative_noise)
    found = _on_trend(local.rate[active], _progress(samples.rise[active]), tolerance[active], local.reach[active])
    if found is None:
        return None

    # A slope just inside the tolerance already leans on samples beyond it.
    window = within(active, found)
    start, stop = window.start, window.stop
    if start > 0:
        start += local.reach[start]
    if stop < len(samples.time):
        stop -= local.reach[stop - 1]
    return slice(start, stop)


def _moving_part(samples: _Samples) -> slice | None:
    """A driven stretch without the idle steps at its ends, for logs that are too sparse or too rough for a trend."""
    edges = np.unique(np.linspace(0, len(samples.time) - 1, _ROUGH_STEPS + 1).astype(int))
    rate = np.diff(samples.rise[edges]) / np.diff(running_integral(samples.force, samples.time)[edges])
    if not (rate > 0).any():
        return None
    moving = np.flatnonzero(rate > _STANDSTILL_SHARE * np.median(rate[rate > 0]))
    return slice(edges[moving[0]], edges[moving[-1] + 1] + 1)


def _largest_working_force(samples: _Samples) -> float:
    """The largest force that moves the batch, but not one that built up while a pump stood still."""
    progress = _progress(samples.rise)
    largest = float(samples.force[progress > 0.05].max(initial=0.0))
    at_even_gains = np.searchsorted(progress, progress[-1] * np.linspace(0.05, 0.95, 19))
    return min(largest, _BUILT_UP * float(np.median(samples.force[at_even_gains])))


def find_window(time: Array, batch: Array, service: Array, heating: bool) -> slice | None:
    """The rows to fit, or None if the batch never clearly approaches the service temperature in that direction."""
    if len(time) < FEWEST_READINGS:
        return None
    is_sparse = len(time) < noise.FEW_READINGS
    block = math.ceil(len(time) / _MOST_SAMPLES)
    sign = 1 if heating else -1
    samples = _Samples(
        time=noise.block_means(time, block),
        rise=noise.block_means(noise.without_spikes(sign * batch), block),
        force=noise.block_means(noise.without_spikes(sign * (service - batch)), block),
    )

    margin = _SPARSE_NOISE_MARGIN if is_sparse else _NOISE_MARGIN
    smallest_force = margin * np.hypot(noise.reading_noise(batch), noise.reading_noise(service))
    driven = _stretch_of_most_gain(samples.rise, samples.force > smallest_force)
    if driven is None:
        return None
    if block > 1 and length_of(driven) < len(samples.time) / 2:  # mostly idle, so look again more closely
        near = slice(block * max(driven.start - 2, 0), block * (driven.stop + 2))
        found = find_window(time[near], batch[near], service[near], heating)
        return found and within(near, found)

    smallest_force = max(smallest_force, _TAIL_SHARE * _largest_working_force(samples[driven]))
    driven = _stretch_of_most_gain(samples.rise, samples.force > smallest_force)
    if driven is None or _gain(samples.rise[driven]) < max(
        _SMALLEST_CHANGE, _NOISE_MARGIN * noise.reading_noise(batch)
    ):
        return None

    candidates = []
    if not is_sparse:
        block_noise = max(noise.noise_level(noise.block_means(batch, block)), noise.noise_level(batch) / np.sqrt(block))
        candidates.append(_part_on_trend(samples[driven], block_noise))
    candidates.append(_moving_part(samples[driven]))
    for candidate in filter(None, candidates):
        blocks = within(driven, candidate)
        rows = slice(int(block * blocks.start), int(min(block * blocks.stop, len(time))))
        if length_of(rows) >= FEWEST_READINGS:
            return rows
    return None


def split_evenly(batch: Array, most: int) -> list[slice]:
    """Cut a window into parts of equal temperature change, each large enough to give a slope of its own."""
    change = batch[-1] - batch[0]
    smallest_change = max(_SMALLEST_PART, _PART_NOISE_MARGIN * noise.noise_level(batch))
    count = int(np.clip(min(abs(change) / smallest_change, len(batch) / _READINGS_PER_PART), 1, most))
    progress = _progress(noise.without_spikes(batch * np.sign(change)))
    edges = np.searchsorted(progress, np.arange(1, count) / count)
    return cut_at(edges, len(batch), _READINGS_PER_PART // 2)

"""The usable window of a heating or cooling run.

While the service acts through a settled wall, the ln-time line's local slope is a smooth function of the batch's
temperature. The window is the stretch that follows the trend seen in the middle of the run.
"""

import numpy as np

from heatfit.arrays import Array, Indices, Mask, running_integral, stretches
from heatfit.fit.ln_time import calm_service
from heatfit.fit.noise import FEW_READINGS, block_means, local_lines, noise_level, reading_noise, without_spikes
from heatfit.physics.batch import ln_driving_force

FEWEST_READINGS = 5

_MOST_SAMPLES = 1500
_NOISE_MARGIN = 10  # a driving force or a temperature change must be this many times the noise
_SPARSE_NOISE_MARGIN = 5  # where readings are few, each one is needed
_ROUGH_STEPS = 30
_IDLE_SHARE = 0.25  # of the usual rate
_STANDSTILL_SHARE = 0.1
_SMALLEST_CHANGE = 0.5  # K
_TAIL_SHARE = 0.05  # of the largest driving force; below it a sensor's offset would dominate
_SLOPE_PRECISION = 0.01
_TOLERANCE = 0.02


def _gain(rise: Array, part: slice) -> float:
    return float((rise[part] - np.minimum.accumulate(rise[part])).max())


def _best_stretch(rise: Array, mask: Mask) -> slice | None:
    parts = [part for part in stretches(mask) if part.stop - part.start >= FEWEST_READINGS]
    return max(parts, key=lambda part: _gain(rise, part), default=None)


def _progress(rise: Array) -> Array:
    """The share of the temperature change done so far."""
    done = np.maximum.accumulate(rise - np.minimum.accumulate(rise))
    return done / max(done[-1], 1e-12)


def _on_trend(rate: Array, progress: Array, tolerance: Array, reach: Indices) -> slice | None:
    basis = (progress >= 0.2) & (progress <= 0.8)
    window = None
    for _ in range(3):
        if np.unique(progress[basis]).size < 4:
            return window or slice(0, len(rate))
        misfit = np.log(rate) - np.polynomial.Polynomial.fit(progress[basis], np.log(rate[basis]), 2)(progress)
        wander = 1.5 * np.median(np.abs(misfit[basis]))
        good = np.abs(misfit) < np.maximum(tolerance, 3 * wander)
        # A slope that only crosses the trend on its way down is no agreement.
        lasting = [part for part in stretches(good) if part.stop - part.start > reach[part.start]]
        if not lasting:
            return window
        window = slice(lasting[0].start, lasting[-1].stop)
        basis = np.zeros_like(good)
        basis[window] = good[window]
    return window


def _search(time: Array, rise: Array, force: Array, batch_noise: float) -> slice | None:
    """Within a stretch that has a clear driving force throughout."""
    progress = _progress(rise)
    line = -ln_driving_force(rise, calm_service(time, rise + force, rise, longest_reach=4))
    first, last = np.searchsorted(progress, [0.2, 0.8])
    if last - first < 2 or line[last] <= line[first]:
        return None
    step = (line[last] - line[first]) / (last - first) * force  # the temperature change per sample
    wanted = (12 * (batch_noise / (_SLOPE_PRECISION * step)) ** 2) ** (1 / 3)
    reach = np.clip(np.ceil(wanted / 2), 1, max(1, (last - first) // 5)).astype(int)
    rate = local_lines(time, line, reach)[1]
    typical = float(np.median(rate[np.searchsorted(progress, np.linspace(0.1, 0.9, 17))]))
    active = _best_stretch(rise, rate > max(_IDLE_SHARE * typical, 0))
    if active is None:
        return None
    rate_noise = batch_noise / step * np.sqrt(12 / (2 * reach + 1.0) ** 3)
    tolerance = np.maximum(_TOLERANCE, 3 * rate_noise)
    found = _on_trend(rate[active], _progress(rise[active]), tolerance[active], reach[active])
    if found is None:
        return None
    start, stop = active.start + found.start, active.start + found.stop
    # A slope just inside the tolerance already leans on samples beyond it.
    return slice(start + reach[start] * (start > 0), stop - reach[stop - 1] * (stop < len(time)))


def _moving_part(time: Array, rise: Array, force: Array) -> slice | None:
    """A driven stretch without the idle steps at its ends, for logs that are too sparse or too rough for a trend."""
    edges = np.unique(np.linspace(0, len(time) - 1, _ROUGH_STEPS + 1).astype(int))
    rate = np.diff(rise[edges]) / np.diff(running_integral(force, time)[edges])
    if not (rate > 0).any():
        return None
    moving = np.flatnonzero(rate > _STANDSTILL_SHARE * np.median(rate[rate > 0]))
    return slice(edges[moving[0]], edges[moving[-1] + 1] + 1)


def _usual_largest(rise: Array, force: Array) -> float:
    """The largest force that moves the batch, but not one that built up while a pump stood still."""
    progress = _progress(rise)
    at_even_gains = force[np.searchsorted(progress, progress[-1] * np.linspace(0.05, 0.95, 19))]
    return min(float(force[progress > 0.05].max(initial=0.0)), 3 * float(np.median(at_even_gains)))


def find_window(time: Array, batch: Array, service: Array, heating: bool) -> slice | None:
    """The rows to fit, or None if the batch never clearly approaches the service temperature in that direction."""
    if len(time) < FEWEST_READINGS:
        return None
    size, is_sparse = -(-len(time) // _MOST_SAMPLES), len(time) < FEW_READINGS
    margin = _SPARSE_NOISE_MARGIN if is_sparse else _NOISE_MARGIN
    floor = margin * np.hypot(reading_noise(batch), reading_noise(service))
    sign = 1 if heating else -1
    batch_noise = max(noise_level(block_means(batch, size)), noise_level(batch) / np.sqrt(size))
    rise = block_means(without_spikes(sign * batch), size)
    force = block_means(without_spikes(sign * (service - batch)), size)
    driven = _best_stretch(rise, force > floor)
    if driven is None:
        return None
    if size > 1 and driven.stop - driven.start < len(rise) / 2:  # mostly idle, so look again more closely
        near = slice(size * max(driven.start - 2, 0), size * (driven.stop + 2))
        found = find_window(time[near], batch[near], service[near], heating)
        return found and slice(near.start + found.start, near.start + found.stop)
    driven = _best_stretch(rise, force > max(floor, _TAIL_SHARE * _usual_largest(rise[driven], force[driven])))
    if driven is None or _gain(rise, driven) < max(_SMALLEST_CHANGE, _NOISE_MARGIN * reading_noise(batch)):
        return None
    samples = block_means(time, size)[driven], rise[driven], force[driven]
    for found in (None if is_sparse else _search(*samples, batch_noise), _moving_part(*samples)):
        if found is not None:
            start, stop = size * (driven.start + found.start), min(size * (driven.start + found.stop), len(time))
            if stop - start >= FEWEST_READINGS:
                return slice(int(start), int(stop))
    return None


def split_evenly(batch: Array, most: int) -> list[slice]:
    """Cut a window into parts of equal temperature change, each large enough to give a slope of its own."""
    change = abs(batch[-1] - batch[0])
    count = int(np.clip(min(change / max(2.0, 30 * noise_level(batch)), len(batch) / 6), 1, most))
    progress = _progress(without_spikes(batch * np.sign(batch[-1] - batch[0])))
    edges = [0]
    for edge in np.searchsorted(progress, np.arange(1, count) / count):
        if edge - edges[-1] >= 3 and len(batch) - edge >= 3:
            edges.append(int(edge))
    return [slice(start, stop) for start, stop in zip(edges, [*edges[1:], len(batch)], strict=True)]

"""Faults that show in one sensor's own readings."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from heatfit.arrays import Array, Mask, stretches
from heatfit.fit.noise import robust_deviation

_SMALLEST_SPIKE = 0.5  # K
_SPIKE_DEVIATIONS = 2.7  # of the second differences, which is 6.6 standard deviations of the noise
_SIDE = 5  # readings on each side that a spike is judged against
_SHORTEST_FREEZE = 20
_COLDEST, _HOTTEST = -200.0, 800.0  # °C
_ABSOLUTE_ZERO = -273.15
_ONE_WIRE_CODE = -127.0  # what a disconnected DS18B20 is logged as
_CODE_DISTANCE = 100.0  # K


def spikes(values: Array) -> Mask:
    """Up to two readings that leave the curve, by far more than it moves there, after which it goes on as before."""
    found = np.zeros(len(values), bool)
    if len(values) < 4 * _SIDE:
        return found
    steps = np.abs(np.diff(values))
    smallest = max(_SMALLEST_SPIKE, _SPIKE_DEVIATIONS * robust_deviation(np.diff(values, 2)))
    if (steps == 0).any():  # a coarse display, whose last digit flickers
        smallest = max(smallest, 1.5 * float(steps[steps > 0].min(initial=np.inf)))
    jumps = np.flatnonzero(steps > smallest)
    rows = np.unique(np.clip(np.concatenate([jumps, jumps + 1]), 0, len(values) - 1))
    around = sliding_window_view(np.pad(values, _SIDE, mode="reflect"), 2 * _SIDE + 1)[rows]
    before, after = np.median(around[:, :_SIDE], axis=1), np.median(around[:, -_SIDE:], axis=1)
    height = np.maximum(values[rows] - np.maximum(before, after), np.minimum(before, after) - values[rows])
    pace = np.median(np.abs(np.diff(around, axis=1)), axis=1)
    # At the log's ends one side is a mirror image, in which the start of a fast rise would look like a spike.
    pace = np.where((rows < 2) | (rows >= len(values) - 2), 8 * pace, pace)
    found[rows] = (height > np.maximum(smallest, 8 * pace)) & (height > 3 * (np.abs(after - before) - 6 * pace))
    return found


def error_codes(values: Array) -> Mask:
    """Temperatures that cannot be, and one that no rig has, far from all others: a logger's signs for a lost sensor."""
    found = np.zeros(len(values), bool)
    for code in (values.min(initial=0.0), values.max(initial=0.0)):
        others = values[values != code]
        is_extreme = code <= _COLDEST or code >= _HOTTEST or code == _ONE_WIRE_CODE
        if is_extreme and others.size and np.abs(others - code).min() > _CODE_DISTANCE:
            found |= values == code
    beyond = values < _ABSOLUTE_ZERO
    return found if beyond.all() else found | beyond


def frozen(values: Array) -> Mask:
    """Long stretches of one and the same value, from a sensor that otherwise shows noise."""
    found = np.zeros(len(values), bool)
    steps = np.diff(values)
    for part in stretches(steps == 0):
        found[part.start + 1 : part.stop + 1] = part.stop - part.start >= max(_SHORTEST_FREEZE, len(values) // 20)
    live = steps[~found[1:]]
    if not found.any() or len(live) < _SHORTEST_FREEZE or np.mean(live == 0) > 0.35:
        return np.zeros_like(found)
    resolution = np.diff(np.unique(values)).min()
    return found & bool(
        np.median(np.abs(np.diff(live))) > 1.5 * resolution and np.mean(live[1:] * live[:-1] < 0) > 0.05
    )

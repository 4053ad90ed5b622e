"""Ramps in a log: a setting that is swept, where a step would hold it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from heatfit.arrays import Array, Mask, cut_at, within
from heatfit.fit.noise import noise_level, without_spikes
from heatfit.segment.settling import Step
from heatfit.segment.stationary import Monitored

_FEWEST_READINGS = 30
_NARROWEST = 1.5  # the highest value over the lowest
_LOWEST = 1e-3  # of the highest value; below it the setting is off
_NOISE_MARGIN = 5
_MOST_HELD = 0.4  # of the readings; with more in steps it is a staircase
_LAST_PIECE = 0.85  # of a log; what begins later and never settles is where a ramp was broken off
_SLOWING = 0.5  # the second half's change over the first's; a lagging approach to a step does less
_PART_RATIO = 1.25  # over which a power law is as good as straight
_PARTS = (4, 20)
_READINGS_PER_PART = 3


def _legs(logarithm: Array) -> list[slice]:
    """Cuts the log at each trough and peak."""
    from scipy.signal import find_peaks

    turns = [find_peaks(sign * logarithm, prominence=np.log(_NARROWEST))[0] for sign in (1, -1)]
    edges = np.unique(np.concatenate([[0, len(logarithm)], *turns]))
    return [slice(int(start), int(stop)) for start, stop in pairwise(edges)]


def _ramp_in(leg: slice, values: Array, is_held: Mask, is_on: Mask, is_set: bool) -> slice | None:
    """The leg without the holds at its ends, if the rest is a ramp."""
    moving = np.flatnonzero(is_on[leg] & ~is_held[leg])
    if len(moving) < _FEWEST_READINGS:
        return None
    ramp = slice(leg.start + int(moving[0]), leg.start + int(moving[-1]) + 1)
    first, middle, last = values[[ramp.start, (ramp.start + ramp.stop) // 2, ramp.stop - 1]]
    is_wide = max(first, last) >= _NARROWEST * min(first, last)
    is_approach = not is_set and abs(last - middle) < _SLOWING * abs(middle - first)
    return ramp if is_wide and not is_approach and is_held[ramp].mean() <= _MOST_HELD else None


def find_ramps(setting: Monitored, steps: Sequence[Step]) -> list[slice]:
    """Finds the ramps of a setting that is positive while it is on, such as a power."""
    values = without_spikes(setting.values)
    if values.max() <= 0:
        return []
    lowest = max(
        _LOWEST * float(values.max()), _NOISE_MARGIN * noise_level(setting.values[values < 0.1 * values.max()])
    )
    is_held = np.zeros(len(values), bool)
    for step in steps:
        is_top_of_ramp = step is steps[-1] and not step.is_steady and step.whole.start > _LAST_PIECE * len(values)
        is_held[step.whole] = not is_top_of_ramp
    legs = _legs(np.log(np.maximum(values, lowest)))
    return list(filter(None, (_ramp_in(leg, values, is_held, values > lowest, setting.is_set) for leg in legs)))


def ramp_parts(ramp: slice, setting: Monitored) -> list[Step]:
    """Parts in which the setting changes by equal factors."""
    values = without_spikes(setting.values[ramp])
    logarithm = np.log(np.maximum(values, _LOWEST * values.max()))
    progress = np.maximum.accumulate(logarithm * np.sign(logarithm[-1] - logarithm[0]))
    count = int(np.clip(np.ptp(progress) / np.log(_PART_RATIO), *_PARTS))
    edges = np.searchsorted(progress, np.linspace(progress[0], progress[-1], count + 1)[1:-1])
    parts = [within(ramp, part) for part in cut_at(edges, len(values), _READINGS_PER_PART)]
    return [Step(part, part, is_steady=True, is_ramp=True) for part in parts]

"""Ramps in a log: a setting that is swept, where a step would hold it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from heatfit.arrays import Array, Mask, cut_at, length_of, stretches, within
from heatfit.fit.noise import noise_level, without_spikes
from heatfit.segment.settling import Step
from heatfit.segment.stationary import Monitored

_FEWEST_READINGS = 30
_NARROWEST = 1.5  # the highest value over the lowest
_LOWEST = 1e-3  # of the highest value; below it the setting is off
_NOISE_MARGIN = 5
_MOST_HELD = 0.4  # of the readings; with more in steps it is a staircase
_LAST_PIECE = 0.85  # of a log; what begins later and never settles is where a ramp was broken off
_LAST_HOLD = 0.95  # of a log; what begins later looks settled only because it is brief
_LONG_HOLD = 0.1  # of a leg; a ramp does not rest that long by chance
_LAGGING_HOLD = 1 / 3  # of a move; a lagging signal does not stay this long where a ramp ends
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


def _course(setting: Monitored) -> tuple[Array, Mask, list[slice]]:
    """The setting without spikes, the rows in which it is on, and its legs."""
    values = without_spikes(setting.values)
    if values.max() <= 0:
        return values, np.zeros(len(values), bool), []
    noise = noise_level(setting.values[values < 0.1 * values.max()])
    lowest = max(_LOWEST * float(values.max()), _NOISE_MARGIN * noise)
    return values, values > lowest, _legs(np.log(np.maximum(values, lowest)))


def _trimmed(part: slice, is_moving: Mask, fewest: int) -> slice | None:
    rows = np.flatnonzero(is_moving[part])
    return within(part, slice(int(rows[0]), int(rows[-1]) + 1)) if len(rows) >= fewest else None


def _is_wide(values: Array, setting: Monitored) -> bool:
    low, high = sorted(values[[0, -1]])
    return bool(high >= _NARROWEST * low and high - low > setting.most_noise(0.0))


def _slows_down(values: Array, is_set: bool) -> bool:
    """Whether it arrives as a lagging signal does. A knob that is turned down by equal factors only seems to."""
    ends = values[[0, len(values) // 2, -1]]
    scales = (ends, np.log(np.maximum(ends, _LOWEST * ends.max()))) if is_set else (ends,)
    return all(abs(last - middle) < _SLOWING * abs(middle - first) for first, middle, last in scales)


def _hold_after(move: slice, values: Array, is_on: Mask, setting: Monitored) -> int:
    """The number of readings for which the setting then stays near where it arrived."""
    level, later = values[move.stop - 1], values[move.stop :]
    reach = max((_PART_RATIO - 1) * level, setting.most_noise(0.0))
    has_left = (np.abs(later - level) > reach) | ~is_on[move.stop :]
    return int(np.argmax(has_left)) if has_left.any() else len(later)


def _moves(leg: slice, holds: Sequence[slice], is_held: Mask, is_on: Mask, fewest: int) -> list[slice]:
    """The parts of a leg between its long holds, unless they are staircases."""
    is_free = np.ones(len(is_held), bool)
    for hold in holds:
        is_free[hold] = length_of(hold) < _LONG_HOLD * length_of(leg)
    parts = [_trimmed(within(leg, part), is_on & ~is_held, fewest) for part in stretches(is_free[leg])]
    return [part for part in parts if part and is_held[part].mean() <= _MOST_HELD]


def find_ramps(
    setting: Monitored, steps: Sequence[Step], is_broken_off: bool = False
) -> tuple[list[slice], list[slice]]:
    """Finds the ramps of a setting that is positive while it is on, such as a power.

    A move that slows down is an approach, unless the log `is_broken_off` before it led to a settled step. So is one
    that is shorter than the hold that follows it. Those might have been meant as ramps, and are returned second.
    """
    values, is_on, legs = _course(setting)
    holds = [step.whole for step in steps]
    if steps:
        latest = _LAST_HOLD if steps[-1].is_steady and not is_broken_off else _LAST_PIECE
        if holds[-1].start > latest * len(values):
            holds.pop()
    is_held = np.zeros(len(values), bool)
    for hold in holds:
        is_held[hold] = True
    last_settled = max((step.whole.start for step in steps if step.is_steady), default=-1)
    fewest = _PARTS[0] * _READINGS_PER_PART if is_broken_off else _FEWEST_READINGS
    ramps: list[slice] = []
    doubtful: list[slice] = []
    for move in (move for leg in legs for move in _moves(leg, holds, is_held, is_on, fewest)):
        if not _is_wide(values[move], setting):
            continue
        least_hold = length_of(move) * (1 if setting.is_set else _LAGGING_HOLD)
        is_then_held = _hold_after(move, values, is_on, setting) > least_hold
        if is_broken_off and (move.start > last_settled or len(values) - move.stop < length_of(move) / 2):
            ramps.append(move)
        elif length_of(move) >= _FEWEST_READINGS and not _slows_down(values[move], setting.is_set):
            (doubtful if is_then_held else ramps).append(move)
    return ramps, doubtful


def stated_ramps(setting: Monitored) -> list[slice]:
    """Each rise and each fall of a log that is said to hold ramps."""
    _, is_on, legs = _course(setting)
    return list(filter(None, (_trimmed(leg, is_on, _READINGS_PER_PART) for leg in legs)))


def ramp_parts(ramp: slice, setting: Monitored) -> list[Step]:
    """Parts in which the setting changes by equal factors."""
    values = without_spikes(setting.values[ramp])
    logarithm = np.log(np.maximum(values, _LOWEST * values.max()))
    progress = np.maximum.accumulate(logarithm * np.sign(logarithm[-1] - logarithm[0]))
    count = int(np.clip(np.ptp(progress) / np.log(_PART_RATIO), *_PARTS))
    edges = np.searchsorted(progress, np.linspace(progress[0], progress[-1], count + 1)[1:-1])
    parts = [within(ramp, part) for part in cut_at(edges, len(values), _READINGS_PER_PART)]
    return [Step(part, part, is_steady=True, is_ramp=True) for part in parts]

"""The steps of a sheet with a few rows for each setting."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from heatfit.arrays import length_of
from heatfit.segment.settling import Step
from heatfit.segment.stationary import FEWEST_READINGS, Monitored

_MOST_ROWS = 200
_SPREAD = 4  # tolerances, within which the readings of one steady state lie
_MOST_VISITS = 3  # to one setting
_TURN = 2  # tolerances, from one row to the next


def _typed_step(part: slice, signals: Sequence[Monitored]) -> Step:
    """A few readings of one setting, of which the last that agree are averaged."""

    def agree(start: int) -> bool:
        rows = [(signal, signal.values[start : part.stop]) for signal in signals]
        return all(np.ptp(values) <= _SPREAD * signal.tolerance(values.mean()) for signal, values in rows)

    start = next(row for row in range(part.start, part.stop) if agree(row))
    count = length_of(part)
    is_steady = part.stop - start >= min(count, max(2, count // 2))
    return Step(part, slice(start, part.stop) if is_steady else part, is_steady)


def _are_typed(parts: Sequence[slice], knobs: Sequence[Monitored]) -> bool:
    """Whether the parts are typed settings. A sticking valve or coarse meter jumps between a few levels instead."""
    lengths = [length_of(part) for part in parts]
    if np.median(lengths) < 2 or np.quantile(lengths, 0.25) >= FEWEST_READINGS:
        return False
    for signal in knobs:
        if any(np.ptp(signal.values[part]) > _TURN * signal.tolerance(signal.values[part].mean()) for part in parts):
            return False
    is_wide = any(np.ptp(signal.values) > signal.most_noise(signal.values.min()) for signal in knobs)
    levels = {tuple(round(float(signal.values[part].mean()), 12) for signal in knobs) for part in parts}
    return is_wide and len(parts) <= _MOST_VISITS * len(levels)


def typed_steps(settings: Sequence[Monitored], responses: Sequence[Monitored]) -> list[Step]:
    """The steps of a typed sheet; none unless the settings jump between short, level stretches or never change."""
    count = len(settings[0].values)
    if count > _MOST_ROWS:
        return []
    knobs = [signal for signal in settings if signal.is_set]
    is_turn = np.zeros(count - 1, bool)
    for signal in knobs:
        is_turn |= np.abs(np.diff(signal.values)) > _TURN * np.array([*map(signal.tolerance, signal.values[1:])])
    parts = [slice(int(start), int(stop)) for start, stop in pairwise([0, *(np.flatnonzero(is_turn) + 1), count])]
    if not _are_typed(parts, knobs):
        parts = [slice(0, count)] if count < FEWEST_READINGS else []
    return [_typed_step(part, [*settings, *responses]) for part in parts]

"""Where a continuous log turns from heating to cooling and back."""

from itertools import pairwise

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.noise import reading_noise, without_spikes

_LEAST_SHARE = 0.1  # of the log's range; a controller's overshoot is less
LEAST_SWING = 2.0  # K
_NOISES = 10.0
_HOLD_BAND = 0.05  # of the least swing
_HOLD_SHARE = 0.4  # of the readings near a peak, that must lie within that band


def least_swing(values: Array) -> float:
    """The least change of temperature that counts as a heating or a cooling."""
    return max(_LEAST_SHARE * float(np.ptp(without_spikes(values))), LEAST_SWING, _NOISES * reading_noise(values))


def _end_of_hold(values: Array, least: float, near: float) -> int:
    """`values` begin at a peak. After an overshoot, the hold lies a little below it."""
    top = values[values > values[0] - least]
    level = float(np.median(top))
    is_hold = np.mean(np.abs(top - level) < near + _HOLD_BAND * least) > _HOLD_SHARE
    return int(np.flatnonzero(values >= (level if is_hold else values[0]) - near)[-1])


def turning_rows(values: Array) -> list[int]:
    """The rows at which the log turns. A hold stays with the stretch that led to it, whose goal it shows."""
    from scipy.signal import find_peaks

    smooth, least = without_spikes(values), least_swing(values)
    near = 3 * reading_noise(values)
    turns = sorted((row, sign) for sign in (1, -1) for row in find_peaks(sign * smooth, prominence=least)[0].tolist())
    rows = []
    for (row, sign), (following, next_sign) in pairwise([*turns, (len(values), 0)]):
        if sign != next_sign:  # of two equal peaks on one hold, the later serves
            rows.append(row + _end_of_hold(sign * smooth[row:following], least, near))
    return rows

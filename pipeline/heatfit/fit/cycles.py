"""Where a continuous log turns from heating to cooling and back."""

from itertools import pairwise

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.noise import reading_noise, without_spikes

_LEAST_SHARE = 0.1  # of the log's range; a controller's overshoot is less
_LEAST_SWING = 2.0  # K
_NOISES = 10.0


def least_swing(values: Array) -> float:
    """By which a temperature must move to count as a heating or a cooling."""
    return max(_LEAST_SHARE * float(np.ptp(without_spikes(values))), _LEAST_SWING, _NOISES * reading_noise(values))


def turning_rows(values: Array) -> list[int]:
    """A hold at a peak or a trough stays with the stretch that led to it, since it shows where that was heading."""
    from scipy.signal import find_peaks

    smooth, least = without_spikes(values), least_swing(values)
    near = 3 * reading_noise(values)
    turns = sorted((row, sign) for sign in (1, -1) for row in find_peaks(sign * smooth, prominence=least)[0].tolist())
    rows = []
    for (row, sign), (following, next_sign) in pairwise([*turns, (len(values), 0)]):
        if sign != next_sign:  # of two equal peaks on one hold, the later serves
            rows.append(row + int(np.flatnonzero(sign * (smooth[row:following] - smooth[row]) >= -near)[-1]))
    return rows

"""The plateaus of a temperature that lags behind an unseen knob, as inside a heater that a controller holds.

It approaches each level ever more slowly, and leaves it at speed. So a plateau is a stretch that it stays in for much
longer than it then takes to get away. That holds for no part of an approach or of a ramp.
"""

import math
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Mask, length_of, stretches, within
from heatfit.fit.noise import block_means, without_spikes
from heatfit.segment.stationary import swing

_MOST_SAMPLES = 2000  # longer logs are searched as block means
_FEWEST_READINGS = 5
_SWINGS = 1.5  # times the recurring swing, so that the band holds the largest too
_LARGEST_SWING = 10  # bands; a larger one is a change of setting, however often it comes
_LEFT_SOONER = 3  # times
_AWAY = 1.5  # bands from its middle
_BRIEF = 0.25  # of its neighbour
_PAUSE = 0.1  # of its neighbour, for one that is on the way to it
_ARRIVAL = 5  # bands. A lag covers four of them in 1.6 time constants, and a fifth of the last is left after as many.


@dataclass(frozen=True)
class Plateau:
    rows: slice
    has_arrived: bool
    """It lasts at least as long as the end of the approach to it."""


def _reaches(values: Array, band: float) -> list[int]:
    """For each row, the end of the longest stretch from it that stays within the band."""
    ends, stop = [], 0
    for start in range(len(values)):
        stop = max(stop, start + 1)
        while stop < len(values) and np.ptp(values[start : stop + 1]) <= band:
            stop += 1
        ends.append(stop)
    return ends


def _longest_stays(values: Array, band: float, parts: list[slice]) -> list[slice]:
    """The longest stretch within the band in each part, then the longest on either side of it, and so on."""
    reaches = np.array(_reaches(values, band))
    stays, waiting = [], list(parts)
    while waiting:
        part = waiting.pop()
        if length_of(part) >= _FEWEST_READINGS:
            lengths = np.minimum(reaches[part], part.stop) - np.arange(part.start, part.stop)
            first = int(np.argmax(lengths))
            stay = within(part, slice(first, first + int(lengths[first])))
            if length_of(stay) >= _FEWEST_READINGS:
                stays.append(stay)
                waiting += [slice(part.start, stay.start), slice(stay.stop, part.stop)]
    return sorted(stays, key=lambda stay: stay.start)


def _rows_within(values: Array, level: float, reach: float) -> int:
    is_beyond = np.abs(values - level) > reach
    return int(np.argmax(is_beyond)) if is_beyond.any() else len(values)


def _is_left_at_speed(stay: slice, values: Array, band: float) -> bool:
    leaving = _rows_within(values[stay.stop :], values[stay].mean(), _AWAY * band)
    return _LEFT_SOONER * (leaving + 1) <= length_of(stay)


def _with_lead_ins(stays: list[slice], values: Array, band: float, is_sound: Mask) -> list[slice]:
    """Extends each back over a slight overshoot, or the last trace of its approach."""
    sound = np.where(is_sound, values, np.inf)
    extended, earliest = [], 0
    for stay in stays:
        lead_in = _rows_within(sound[earliest : stay.start][::-1], values[stay].mean(), band)
        extended.append(slice(stay.start - lead_in, stay.stop))
        earliest = stay.stop
    return extended


def _is_passing(index: int, stays: list[slice], values: Array) -> bool:
    """Whether it is a mere pause, a brief overshoot, the end of the setting before the log began, or a shutdown."""
    neighbours = stays[index + 1 : index + 3] or stays[-2:]
    share = length_of(stays[index]) / max(map(length_of, neighbours))
    if index == len(stays) - 1:
        return share < _BRIEF
    if index == 0:
        return share < _BRIEF or (stays[0].start == 0 and length_of(stays[0]) < stays[1].start - stays[0].stop)
    before, own, after = (values[stay].mean() for stay in stays[index - 1 : index + 2])
    is_overshoot = (own - before) * (after - own) < 0
    return share < (_BRIEF if is_overshoot else _PAUSE)


def find_plateaus(readings: Array, band: float, is_faulty: Mask) -> list[Plateau]:
    """A plateau stays within `band`, or within the readings' own noise and hunting if that is more."""
    block = math.ceil(len(readings) / _MOST_SAMPLES)
    values = without_spikes(block_means(readings, block))
    is_sound = block_means(is_faulty.astype(float), block) == 0
    if not is_sound.any():
        return []
    band = max(band, _SWINGS * swing(values[is_sound], 1, below=_LARGEST_SWING * band))
    parts = stretches(is_sound)
    ends = {part.stop for part in parts}
    stays = [s for s in _longest_stays(values, band, parts) if s.stop in ends or _is_left_at_speed(s, values, band)]
    stays = _with_lead_ins(stays, values, band, is_sound)
    plateaus, earliest = [], 0
    for index, stay in enumerate(stays):
        if not _is_passing(index, stays, values):
            before = values[earliest : stay.start][is_sound[earliest : stay.start]]
            arrival = _rows_within(before[::-1], values[stay].mean(), _ARRIVAL * band)
            rows = slice(block * stay.start, min(block * stay.stop, len(readings)))
            plateaus.append(Plateau(rows, has_arrived=length_of(stay) >= arrival))
        earliest = stay.stop
    return plateaus

"""The settings of a boiling log.

Thermometers wander, jump and fail. Where the flux or the pressure is known only from them, a new level is no proof
that anything was set. It counts as a new setting only if the heater's temperature went with it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, length_of
from heatfit.segment.plateaus import Plateau, find_plateaus
from heatfit.segment.stationary import Monitored
from heatfit.studies.boiling.points.sweep import Sweep

FLUX_STEP = 0.02
PRESSURE_STEP = 0.05
_WANDER = 0.6  # K, within which a thermocouple in a rod stays for an hour
_NEW_LEVEL = 1.5  # times that
_AFTER_A_FAULT = 3  # times as much again, since a sensor that was put back has another offset
_FOLLOWS = 0.5  # of the change in the boiling point, which the surface must share
_CYCLE = 0.11  # from trough to peak, which is a little over 5 % about the set point
_FEWEST_TURNS = 2  # the top of a sweep up and down is one
_COLD = 0.5  # K below the pool's warmest rest


@dataclass(frozen=True)
class Setting:
    rows: slice
    """In which its point is looked for."""
    has_arrived: bool
    set_aside: tuple[slice, ...]
    """Its rests that were disturbed, or that came before a disturbance."""


def rod_plateaus(sweep: Sweep) -> list[Plateau]:
    """The plateaus of a rod's hot end, which shows a new setting far more clearly than the flux does."""
    assert sweep.rod is not None
    excess = sweep.rod[:, -1] - np.median(sweep.rows.saturation)
    # On this scale, 1 is the wander near the pool's temperature, and a step of the flux far above it.
    scaled = np.arcsinh(FLUX_STEP * excess / _WANDER) / FLUX_STEP
    return find_plateaus(scaled, 1.0, sweep.is_faulty)


def _level(values: Array, rest: slice) -> float:
    return float(np.median(values[rest][length_of(rest) // 2 :]))


def _change(values: Array, before: slice, after: slice) -> float:
    return _level(values, after) - _level(values, before)


def _has_new_pressure(sweep: Sweep, before: slice, after: slice) -> bool:
    rows = sweep.rows
    if abs(_change(rows.pressure, before, after)) <= PRESSURE_STEP / 2 * _level(rows.pressure, before):
        return False
    if sweep.has_gauge:
        return True
    boiling_point = _change(rows.saturation, before, after)
    return bool(_change(rows.surface, before, after) * np.sign(boiling_point) > _FOLLOWS * abs(boiling_point))


def _has_new_flux(sweep: Sweep, drive: Monitored, before: slice, after: slice, by_hot_end: bool) -> bool:
    change = _change(drive.values, before, after)
    if abs(change) <= drive.tolerance(_level(drive.values, before)) / 2:
        return False
    if not by_hot_end or sweep.rod is None:
        return True
    least = _NEW_LEVEL * _WANDER
    if sweep.is_faulty[before.start : after.start].any():
        least *= _AFTER_A_FAULT
    return bool(_change(sweep.rod[:, -1], before, after) * np.sign(change) > least)


def _setting_of(group: Sequence[Plateau], sweep: Sweep) -> Setting:
    """Joins the last rests that no fault and no cold pool divides. A pool can only be colder than it boils."""
    rests = [plateau.rows for plateau in group]
    pools = [_level(sweep.rows.saturation, rest) for rest in rests]
    warm = [index for index, pool in enumerate(pools) if pool >= max(pools) - _COLD]
    first = last = warm[-1]
    while first - 1 in warm and not sweep.is_faulty[rests[first - 1].start : rests[first].start].any():
        first -= 1
    rows = slice(rests[first].start, rests[last].stop)
    others = (slice(rests[0].start, rows.start), slice(rows.stop, rests[-1].stop))
    has_arrived = any(plateau.has_arrived for plateau in group[first : last + 1])
    return Setting(rows, has_arrived, tuple(part for part in others if length_of(part)))


def _cycle_end(first: int, settings: Sequence[Setting], sweep: Sweep, drive: Monitored) -> int:
    """The index behind the last setting of a cycle that begins with this one; the next index if there is none."""
    levels: list[float] = []
    for setting in settings[first:]:
        level = float(drive.values[setting.rows].mean())
        if np.ptp([*levels, level]) > _CYCLE * abs(level) or _has_new_pressure(
            sweep, settings[first].rows, setting.rows
        ):
            break
        levels.append(level)
    turns = np.count_nonzero(np.diff(np.sign(np.diff(levels))))
    return first + (len(levels) if turns >= _FEWEST_TURNS else 1)


def cycles_of(settings: Sequence[Setting], sweep: Sweep, drive: Monitored) -> list[Sequence[Setting]]:
    """Groups the levels between which a power goes to and fro, too slowly to pass for noise. Others stand alone."""
    cycles, first = [], 0
    while first < len(settings):
        stop = _cycle_end(first, settings, sweep, drive)
        cycles.append(settings[first:stop])
        first = stop
    return cycles


def settings_of(rests: Sequence[Plateau], sweep: Sweep, drive: Monitored, by_hot_end: bool) -> list[Setting]:
    """Goes back from the end, so that each rest is held against the one at which its setting ended."""

    def is_new(before: slice, after: slice) -> bool:
        return _has_new_flux(sweep, drive, before, after, by_hot_end) or _has_new_pressure(sweep, before, after)

    groups: list[list[Plateau]] = []
    for rest in reversed(rests):
        if groups and not is_new(rest.rows, groups[-1][-1].rows):
            groups[-1].insert(0, rest)
        else:
            groups.append([rest])
    return [_setting_of(group, sweep) for group in reversed(groups)]

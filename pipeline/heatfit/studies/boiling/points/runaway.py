"""The boiling crisis in a log: a surface that was calm heats up far more than its flux explains."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Indices
from heatfit.fit.noise import without_spikes
from heatfit.physics.fluids.saturation import SaturatedFluid
from heatfit.segment.settling import Step
from heatfit.studies.boiling.points.crisis import (
    RUNAWAY_KELVIN,
    Crisis,
    could_precede,
    crisis_after,
    has_run_away,
    most_superheat,
)
from heatfit.studies.boiling.points.sweep import Sweep

_CALM = 3  # times as long as the rise; no heater's delay is that long beside its own rise
_CALM_FLUX = 1.1  # the highest over the lowest in that time
_SECOND_SENSOR = 2.0  # K, by which another of a rod's sensors must warm, or else the first has failed
_WIDER = 1.4  # each span of time that is tried, over the last
_NEARLY = 0.95  # of the excursion's height
_GRADUAL = 0.25  # of the time from the last step to the crisis, in which the flux was on its way
_MIDWAY = 0.4  # of the rise, on either side of its middle
_SAME_FLUX = 1.02


@dataclass(frozen=True)
class Runaway:
    """Three rows of a log."""

    start: int
    """The first that is off the nucleate curve."""
    seen: int
    """The first at which the surface has clearly run away."""
    hottest: int


def _highest(values: Array, width: int) -> Array:
    """The highest of each value and the `width` before it."""
    from scipy.ndimage import maximum_filter1d

    return np.asarray(maximum_filter1d(values, width + 1, origin=width // 2, mode="nearest"))


def _rises(superheat: Array, surface: Array, flux: Array, rod: Array | None, width: int) -> Indices:
    """The calm rows from which the surface has run away `width` rows later."""
    calm = _CALM * width
    now, later = slice(calm, len(flux) - width), slice(calm + width, None)
    is_boiling = (flux[now] > 0) & (superheat[now] > 0)
    more_flux = _highest(flux, width)[later] / np.where(is_boiling, flux[now], np.inf)
    most = most_superheat(superheat[now], more_flux)
    found = is_boiling & has_run_away(superheat[later], most)
    found &= surface[later] > surface[now] + RUNAWAY_KELVIN  # and it is not the vapour that has cooled
    if found.any():
        found &= _highest(flux, calm)[now] < -_CALM_FLUX * _highest(-flux, calm)[now]
        moved = _highest(superheat, calm) + _highest(-superheat, calm)
        found &= moved[now] < superheat[later] - most
    if rod is not None and found.any():
        found &= np.sort(rod[later] - rod[now], axis=1)[:, -2] > _SECOND_SENSOR
    return np.flatnonzero(found) + calm


def _hottest(superheat: Array, seen: int) -> int:
    """The row at which the first excursion has all but reached its height."""
    after = superheat[seen:]
    has_fallen = after < np.maximum.accumulate(after) - RUNAWAY_KELVIN
    first = after[: np.argmax(has_fallen)] if has_fallen.any() else after
    return seen + int(np.argmax(first >= _NEARLY * first.max()))


def find_runaway(sweep: Sweep, fluid: SaturatedFluid) -> Runaway | None:
    """The first runaway, at whatever speed. A curve that flattens, or an approach to a step, was not calm before."""
    rows = sweep.rows
    superheat, surface, flux = (without_spikes(values) for values in (rows.superheat, rows.surface, rows.flux))
    if np.ptp(superheat) < RUNAWAY_KELVIN:
        return None
    found, width = [], 1
    while (_CALM + 1) * width < len(rows):
        calm = _rises(superheat, surface, flux, sweep.rod, width)
        calm = calm[~(sweep.is_faulty[calm] | sweep.is_faulty[calm + width])]
        if calm.size and (possible := could_precede(rows[calm], fluid)).any():
            found.append((int(calm[possible][0]) + width, width))
        width = max(width + 1, int(_WIDER * width))
    if not found:
        return None
    seen, width = min(found)
    first = seen - (_CALM + 1) * width
    lead_up = superheat[first : seen + 1]
    knee = first + int(np.argmax((np.linspace(lead_up[0], lead_up[-1], len(lead_up)) - lead_up)[:-1]))
    return Runaway(knee + 1, seen, _hottest(superheat, seen))


def _flux_beyond(sweep: Sweep, held: slice, runaway: Runaway) -> float:
    """The flux that was set when the surface ran away. A rod's never gets there, so it is judged by the power."""
    lead_up = slice(held.start, runaway.seen + 1)
    if sweep.power is None or sweep.power[held].mean() <= 0:
        return 0.0
    return float(sweep.rows.flux[held].mean() * without_spikes(sweep.power[lead_up]).max() / sweep.power[held].mean())


def crisis_of(run: str, sweep: Sweep, runaway: Runaway, before: Sequence[Step], fluid: SaturatedFluid) -> Crisis:
    """The critical flux is the largest before the runaway. If a power jumped there, only the step before is sure."""
    rows, held = sweep.rows, [step for step in before if step.is_steady]
    since = held[-1].settled.start if held else 0
    # The rise is smoothed by itself, so that the fall does not round off its peak.
    flux = without_spikes(rows.flux[: runaway.start if sweep.rod is None else runaway.seen + 1])
    peak = since + int(np.argmax(flux[since:]))
    largest = float(flux[peak])
    if not held or held[-1].is_ramp:
        return crisis_after(run, rows[peak : peak + 1], largest, largest, fluid)
    last = max((rows[step.settled].mean() for step in held), key=lambda point: point.flux[0])
    carried = float(last.flux[0])
    between = flux[held[-1].settled.stop :]
    on_its_way = np.abs(between - (carried + largest) / 2) < _MIDWAY * (largest - carried)
    was_followed = sweep.rod is not None or on_its_way.sum() > max(_GRADUAL * len(between), _CALM)
    if was_followed and largest > _SAME_FLUX * carried:
        last, carried = rows[peak : peak + 1], largest
    beyond = _flux_beyond(sweep, held[-1].settled, runaway)
    return crisis_after(run, last, carried, beyond if beyond > _SAME_FLUX * carried else carried, fluid)

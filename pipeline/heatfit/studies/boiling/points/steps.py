"""What counts as a point in a boiling log: steps, parts of a ramp, and what follows a crisis."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, floats, length_of, stretches, within
from heatfit.physics.fluids.saturation import SaturatedFluid
from heatfit.segment.plateaus import Plateau
from heatfit.segment.ramps import find_ramps, ramp_parts, stated_ramps
from heatfit.segment.settling import Step
from heatfit.segment.stationary import FEWEST_READINGS, Monitored
from heatfit.segment.steps import find_rests, find_steps, last_step, settled_steps
from heatfit.segment.typed_steps import typed_steps
from heatfit.studies.boiling.inputs.schema import LogHolds
from heatfit.studies.boiling.points.crisis import Crisis
from heatfit.studies.boiling.points.runaway import Runaway, crisis_of, find_runaway
from heatfit.studies.boiling.points.settings import (
    FLUX_STEP,
    PRESSURE_STEP,
    Setting,
    cycles_of,
    rod_plateaus,
    settings_of,
)
from heatfit.studies.boiling.points.sweep import Sweep

_FLUX_DRIFT = 0.01
_SUPERHEAT_DRIFT = 0.02
_DRIFT_KELVIN = 0.1  # in the superheat, or along a rod
_POOL_DRIFT_KELVIN = 0.2  # which moves the pressure by under 1 %
_FOLLOWS = 0.5  # of the change that the power would give,
_MOST = 0.75  # in this share of the steps; not in all, since the flux falls in a crisis
_SET_BY_HAND = 0.8  # of a log lies in the power's steps and ramps; a controller's output is on its way for longer
_OFF = 2e-4  # of the highest flux or power


def _least_flux(sweep: Sweep) -> float:
    return max(_OFF * float(np.abs(sweep.rows.flux).max()), _DRIFT_KELVIN * sweep.flux_per_kelvin)


def _signals(sweep: Sweep, drive: Monitored) -> tuple[list[Monitored], list[Monitored]]:
    """The settings, and all else that enters a point."""
    rows = sweep.rows
    responses = [
        Monitored(rows.superheat, _SUPERHEAT_DRIFT, _DRIFT_KELVIN),
        Monitored(rows.flux, _FLUX_DRIFT, _least_flux(sweep)),
    ]
    if sweep.pool is not None:
        share_of_superheat = _SUPERHEAT_DRIFT * float(np.median(rows.superheat))
        responses.append(Monitored(sweep.pool, floor=max(_POOL_DRIFT_KELVIN, share_of_superheat)))
    return [drive, Monitored(rows.pressure, PRESSURE_STEP)], responses


def _power_drive(power: Array) -> Monitored:
    return Monitored(power, FLUX_STEP, _OFF * float(np.abs(power).max()), is_set=True)


def _with_ramps(steps: Sequence[Step], ramps: Sequence[slice], drive: Monitored) -> list[Step]:
    parts = [part for ramp in ramps for part in ramp_parts(ramp, drive)]
    return sorted([*steps, *parts], key=lambda step: step.whole.start)


def _overlaps(part: slice, others: Sequence[slice]) -> bool:
    return any(part.start < other.stop and other.start < part.stop for other in others)


def _settled(settings: Sequence[Setting], sweep: Sweep, drive: Monitored) -> list[Step]:
    found = settled_steps([setting.rows for setting in settings], *_signals(sweep, drive))
    steps = []
    for setting, step in zip(settings, found, strict=True):
        is_steady = step.is_steady and setting.has_arrived and sweep.is_faulty[step.settled].mean() < 0.5
        steps.append(replace(step, is_steady=is_steady, set_aside=step.set_aside + setting.set_aside))
    return steps


def _step_of_cycle(cycle: Sequence[Setting], own: Sequence[Step], sweep: Sweep, drive: Monitored) -> Step:
    """The mean of whole cycles if that is steady, or else the last level that settled by itself."""
    rows = slice(cycle[0].rows.start, cycle[-1].rows.stop)
    (step,) = _settled([Setting(rows, has_arrived=True, set_aside=())], sweep, drive)
    steady = [each for each in own if each.is_steady]
    return replace(steady[-1], whole=rows) if steady and not step.is_steady else step


def _held_steps(drive: Monitored, sweep: Sweep, holds: LogHolds | None) -> list[Step]:
    """One step for each setting. Where the log is said to hold steps, each level of the flux is one."""
    by_hot_end = not drive.is_set and holds != "steps"
    if by_hot_end:
        rests = rod_plateaus(sweep)
    else:
        rests = [Plateau(rows, has_arrived=True) for rows in find_rests(*_signals(sweep, drive))]
    settings = settings_of(rests, sweep, drive, by_hot_end)
    steps = _settled(settings, sweep, drive)
    if holds == "steps":
        return steps
    found = []
    for cycle in cycles_of(settings, sweep, drive):
        own, steps = steps[: len(cycle)], steps[len(cycle) :]
        found.append(own[0] if len(cycle) == 1 else _step_of_cycle(cycle, own, sweep, drive))
    return found


def _steps_by(drive: Monitored, sweep: Sweep, holds: LogHolds | None, ends_in_crisis: bool) -> list[Step]:
    if holds == "ramp":
        return _with_ramps([], stated_ramps(drive), drive)
    if typed := typed_steps(*_signals(sweep, drive)):
        return typed
    steps = _held_steps(drive, sweep, holds)
    faults = stretches(sweep.is_faulty)
    ramps, doubtful = find_ramps(drive, steps, ends_in_crisis) if holds is None else ([], [])
    # A sensor that recovers from a fault is no ramp either.
    ramps = [ramp for ramp in ramps if not _overlaps(slice(ramp.start - length_of(ramp), ramp.stop + 1), faults)]
    if sweep.rod is not None:  # as a ramp, such a move would be too fast for the heat that the rod stores
        doubtful = []
    steps = [step for step in steps if not _overlaps(step.whole, ramps)]
    found = _with_ramps(steps, ramps, drive)
    if found:
        found[0] = replace(found[0], set_aside=(*found[0].set_aside, *faults, *doubtful))
    return found


def _follow_the_power(steps: Sequence[Step], power: Array, flux: Array) -> bool:
    """Whether a rod's flux follows the power's steps. It does not where a controller holds a temperature."""
    if sum(length_of(step.whole) for step in steps) < _SET_BY_HAND * len(power):
        return False
    if not any(step.is_steady for step in steps):
        return False
    powers, fluxes = (floats([values[step.settled].mean() for step in steps]) for values in (power, flux))
    expected = np.diff(powers) * np.abs(fluxes).max() / powers.max() if powers.max() > 0 else np.zeros(len(steps) - 1)
    follows = np.diff(fluxes) * np.sign(expected) > _FOLLOWS * np.abs(expected)
    return bool(follows.sum() >= _MOST * len(follows))


def _steps(sweep: Sweep, holds: LogHolds | None, ends_in_crisis: bool = False) -> list[Step]:
    steps = []
    if sweep.power is not None:
        steps = _steps_by(_power_drive(sweep.power), sweep, holds, ends_in_crisis)
    if sweep.power is None or (sweep.rod is not None and not _follow_the_power(steps, sweep.power, sweep.rows.flux)):
        steps = _steps_by(Monitored(sweep.rows.flux, FLUX_STEP, _least_flux(sweep)), sweep, holds, ends_in_crisis)
    return last_step(steps, len(sweep.rows)) if holds == "one point" else steps


def _after_crisis(sweep: Sweep, runaway: Runaway) -> list[Step]:
    """The excursion, and each level that was held after it. Together they cover the rest of the log."""
    count = len(sweep.rows)
    rest = slice(runaway.hottest + 1, count)
    held = []
    if length_of(rest) >= FEWEST_READINGS:
        after = sweep[rest]
        drive = _power_drive(after.rows.flux if after.power is None else after.power)
        held = [within(rest, step.settled) for step in find_steps(*_signals(after, drive)) if step.is_steady]
    edges = [runaway.start, *(part.start for part in held), count]
    shown = [slice(runaway.seen, runaway.hottest + 1), *held]
    return [Step(slice(*edges[index : index + 2]), part, is_steady=index > 0) for index, part in enumerate(shown)]


@dataclass(frozen=True)
class LogSteps:
    steps: list[Step]
    crisis: Crisis | None = None
    crisis_row: int | None = None


def boiling_steps(run: str, sweep: Sweep, fluid: SaturatedFluid, holds: LogHolds | None) -> LogSteps:
    """The crisis is looked for first, in the readings themselves, so that it does not depend on how they are cut."""
    runaway = find_runaway(sweep, fluid)
    if runaway is None:
        return LogSteps(_steps(sweep, holds))
    before = _steps(sweep[: runaway.start], holds, ends_in_crisis=True)
    crisis = crisis_of(run, sweep, runaway, before, fluid)
    return LogSteps([*before, *_after_crisis(sweep, runaway)], crisis, runaway.start)

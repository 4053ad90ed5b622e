"""What counts as a point in a boiling log: steps, parts of a ramp, and what follows a crisis."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, floats, length_of, within
from heatfit.fit.noise import without_spikes
from heatfit.physics.fluids.saturation import SaturatedFluid
from heatfit.segment.ramps import find_ramps, ramp_parts
from heatfit.segment.settling import Step
from heatfit.segment.stationary import FEWEST_READINGS, Monitored
from heatfit.segment.steps import find_steps
from heatfit.studies.boiling.points.crisis import Crisis, crisis_after, find_runaway
from heatfit.studies.boiling.points.surface import SurfacePoints

_FLUX_STEP = 0.02
_PRESSURE_STEP = 0.05
_FLUX_DRIFT = 0.01
_SUPERHEAT_DRIFT = 0.02
_SUPERHEAT_DRIFT_KELVIN = 0.1
_FOLLOWS = 0.5  # of the change that the power would give,
_MOST = 0.75  # in this share of the steps; not in all, since the flux falls in a crisis
_OFF = 2e-4  # of the highest flux or power


@dataclass(frozen=True)
class Sweep:
    """A log's readings."""

    rows: SurfacePoints
    power: Array | None
    """What the operator set, in any unit, if it is logged."""
    is_rod: bool
    """Its flux comes from thermometers, and not from the power."""

    def __getitem__(self, part: slice) -> "Sweep":
        return Sweep(self.rows[part], None if self.power is None else self.power[part], self.is_rod)


def _steps_by(drive: Array, is_set: bool, rows: SurfacePoints) -> list[Step]:
    setting = Monitored(drive, _FLUX_STEP, _OFF * float(np.abs(drive).max()), is_set)
    responses = [
        Monitored(rows.superheat, _SUPERHEAT_DRIFT, _SUPERHEAT_DRIFT_KELVIN),
        Monitored(rows.flux, _FLUX_DRIFT, _OFF * float(np.abs(rows.flux).max())),
    ]
    steps = find_steps([setting, Monitored(rows.pressure, _PRESSURE_STEP)], responses)
    for ramp in find_ramps(setting, steps):
        steps = [step for step in steps if step.whole.stop <= ramp.start or step.whole.start >= ramp.stop]
        steps += ramp_parts(ramp, setting)
    return sorted(steps, key=lambda step: step.whole.start)


def _follow_the_power(steps: Sequence[Step], power: Array, flux: Array) -> bool:
    """Whether a rod's flux follows the power's steps. It does not where a controller holds the flux."""
    if sum(length_of(step.whole) for step in steps) < len(power) / 2:
        return False
    if not any(step.is_steady for step in steps):
        return False
    powers, fluxes = (floats([values[step.settled].mean() for step in steps]) for values in (power, flux))
    expected = np.diff(powers) * fluxes.max() / powers.max() if powers.max() > 0 else np.zeros(len(steps) - 1)
    follows = np.diff(fluxes) * np.sign(expected) > _FOLLOWS * np.abs(expected)
    return bool(follows.sum() >= _MOST * len(follows))


def _steps(sweep: Sweep) -> list[Step]:
    if sweep.power is not None:
        steps = _steps_by(sweep.power, True, sweep.rows)
        if not sweep.is_rod or _follow_the_power(steps, sweep.power, sweep.rows.flux):
            return steps
    return _steps_by(sweep.rows.flux, False, sweep.rows)


@dataclass(frozen=True)
class LogSteps:
    steps: list[Step]
    crisis: Crisis | None = None
    crisis_row: int | None = None


def boiling_steps(run: str, sweep: Sweep, fluid: SaturatedFluid) -> LogSteps:
    steps, rows = _steps(sweep), sweep.rows
    runaway = find_runaway(rows, steps, fluid)
    before = _steps(sweep[: runaway.start]) if runaway else []
    held = [step for step in before if step.is_steady]
    if runaway is None or not held:
        return LogSteps(steps)

    hottest = runaway.stop - 1 + int(np.argmax(rows.superheat[runaway.stop - 1 :]))
    excursion = slice(runaway.start, hottest + 1)
    after = [Step(excursion, slice(runaway.stop - 1, hottest + 1), is_steady=False)]
    if len(rows) - excursion.stop >= FEWEST_READINGS:
        rest = slice(excursion.stop, len(rows))
        for step in _steps(sweep[rest]):
            after.append(replace(step, whole=within(rest, step.whole), settled=within(rest, step.settled)))

    flux = without_spikes(rows.flux)
    last = max((rows[step.settled].mean() for step in held), key=lambda point: point.flux[0])
    carried, beyond = float(last.flux[0]), float(flux[held[-1].settled.start : runaway.stop].max())
    if held[-1].is_ramp:  # the flux was followed up to the very crisis
        carried = beyond = max(carried, float(flux[held[-1].settled.start : runaway.start].max()))
    return LogSteps([*before, *after], crisis_after(run, last, carried, beyond, fluid), runaway.start)

"""Steady points from the steps of a run's logs."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatfit.arrays import Array, Mask, between, floats
from heatfit.campaign.context import StudyContext
from heatfit.campaign.plan import RunSignals
from heatfit.campaign.points import Reading, SteadyPoint
from heatfit.campaign.runs import is_excluded
from heatfit.fit.noise import slow_noise
from heatfit.fit.settling import Step
from heatfit.ingest.signals.signal import Signal, Trace
from heatfit.ingest.signals.steam import read_condensate
from heatfit.messages import InputError
from heatfit.units import Dimension
from heatfit.units import dimensions as dim

_SPARSE = 10  # steps of the log between two rows of a sheet
_STEP_MARGIN = 0.1  # of a step at either end, in which a noted value may belong to the neighbour
_NOTED_SPREAD = 0.1  # by which the values noted in one step may differ


@dataclass(frozen=True)
class SteadyPlan:
    responses: Collection[str]
    """The roles that answer to the settings. The one with the most readings gives the clock."""
    find_steps: Callable[[Mapping[str, Trace]], Sequence[Step]]
    usable: Callable[[Mapping[str, Trace]], Mask]
    """The readings from which a point can be computed."""
    noted: Collection[str] = ()
    """Those that may be written down only now and then. No line is drawn between such rows."""
    totals: Collection[str] = ()
    """Those that collect, as a bucket does."""


@dataclass(frozen=True)
class RunPoints:
    id: str
    points: Sequence[SteadyPoint]
    time: Array
    traces: Mapping[str, Trace]
    """The logged channels on that clock."""


def is_logged(signal: Signal) -> bool:
    """And not a stated value."""
    return bool(np.isfinite(signal.time).all())


def _mean(trace: Trace, dimension: Dimension) -> Reading:
    count = len(trace.values)
    noise = slow_noise(trace.mean(), np.ones((count, 1)))[0] if np.ptp(trace.mean()) else 0.0
    return Reading(trace.averaged([slice(0, count)]), dimension, noise / np.sqrt(count))


def _collected(signal: Signal, reading: str | None, time: Array, where: str, context: StudyContext) -> Reading | None:
    """A total's rate over the intervals that lie within `time`."""
    whole = read_condensate(signal, reading, where)
    context.warnings += whole.notices
    part = whole.within(time[0], time[-1])
    known = np.isfinite(part.mass)
    if not known.any():
        context.warn("no_heat_balance", where, "No interval between two condensate readings lies in the settled part.")
        return None
    mass, duration = part.mass[known], (part.stop - part.start)[known]
    effects = {source: floats([[effect[known].sum() / duration.sum()]]) for source, effect in part.effects.items()}
    trace = Trace((signal.sensors[0].name,), floats([[mass.sum() / duration.sum()]]), effects)
    # The errors of a running total cancel from one interval to the next.
    averaging = len(mass) if reading == "cumulative" else np.sqrt(len(mass))
    return Reading(trace, dim.MASS_FLOW, float(np.std(mass / duration) / averaging))


def _noted(signal: Signal, step_time: Array, where: str, context: StudyContext) -> tuple[Reading, bool]:
    """A value that was written down now and then, and whether it held still."""
    start, stop = step_time[[0, -1]]
    margin = _STEP_MARGIN * (stop - start)
    rows = between(signal.time, (start + margin, stop - margin))
    if not rows.any():
        rows[max(np.searchsorted(signal.time, start + margin) - 1, 0)] = True
        message = (
            f'"{signal.sensors[0].name}" has no reading well inside this step, so that of {signal.time[rows][0]:g} s '
            "was taken to hold. Note each flow in the middle of its step."
        )
        context.warn("flow_assumed", where, message)
    trace = signal.on(signal.time[rows], steady=True)
    return _mean(trace, signal.dimension), bool(np.ptp(trace.mean()) <= _NOTED_SPREAD * trace.mean().mean())


def _steps(run: RunSignals[Any], plan: SteadyPlan, traces: Mapping[str, Trace], count: int) -> Sequence[Step]:
    steps = plan.find_steps(traces)
    if None not in run.limits and len(steps) < 2:
        return [Step(slice(0, count), slice(0, count), True)]
    return steps


def log_points(run: RunSignals[Any], plan: SteadyPlan, context: StudyContext) -> RunPoints:
    """One point for each step that is not excluded. Their ids are the run's, with .1, .2, … if there are several."""
    signals = run.signals
    time = max((signals[role].time for role in plan.responses if role in signals), key=len)
    logged = [role for role, signal in signals.items() if is_logged(signal)]
    totals = [role for role in logged if role in plan.totals]
    noted = [r for r in logged if r in plan.noted and r not in totals and len(signals[r].time) * _SPARSE < len(time)]
    traces = {
        role: signal.on(time, steady=role not in plan.responses)
        for role, signal in signals.items()
        if role not in totals + noted
    }
    used = plan.usable(traces) & between(time, run.limits)
    if not used.any():
        raise InputError("no_readings", run.where, "The channels have no time in common. Check the logs and window.")
    time = time[used]
    traces = {role: trace[used] for role, trace in traces.items()}
    steps, points = _steps(run, plan, traces, len(time)), []
    for number, step in enumerate(steps, 1):
        name = f"{run.id}.{number}" if len(steps) > 1 else run.id
        if is_excluded(name, context):
            continue
        where, is_steady = f"point {name}", step.is_steady
        readings = {role: _mean(trace[step.settled], signals[role].dimension) for role, trace in traces.items()}
        for role in noted:
            readings[role], held_still = _noted(signals[role], time[step.whole], where, context)
            is_steady = is_steady and held_still
        for role in totals:
            if rate := _collected(signals[role], run.channels[role].spec.reading, time[step.settled], where, context):
                readings[role] = rate
        points.append(SteadyPoint(name, run.where, readings, step.window(time), is_steady))
    return RunPoints(run.id, points, time, traces)

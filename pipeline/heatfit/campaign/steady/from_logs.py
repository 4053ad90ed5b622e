"""Steady points from the steps of a run's logs."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatfit.arrays import Array, Mask, between, floats
from heatfit.campaign.context import StudyContext
from heatfit.campaign.plan import RunSignals
from heatfit.campaign.runs import is_excluded
from heatfit.campaign.steady.noted import NotedRows, is_noted, noted_rows
from heatfit.campaign.steady.point import Reading, SteadyPoint
from heatfit.campaign.steady.unused import unused_notices
from heatfit.fit.noise import slow_noise
from heatfit.ingest.signals.signal import Signal, Trace
from heatfit.ingest.signals.steam import read_condensate
from heatfit.messages import InputError
from heatfit.segment.settling import Step
from heatfit.units import Dimension
from heatfit.units import dimensions as dim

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
    advice: str = "To use such a stretch, give it a run of its own with a window."
    """What to do about readings that gave no point."""


@dataclass(frozen=True)
class RunPoints:
    id: str
    points: Sequence[SteadyPoint]
    time: Array
    traces: Mapping[str, Trace]
    """The logged channels on that clock."""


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


def _noted(signal: Signal, noted: NotedRows) -> tuple[Reading, bool]:
    """Returns the mean of a step's noted readings, and whether they agree."""
    trace = signal.on(signal.time[noted.rows], steady=True)
    return _mean(trace, signal.dimension), bool(np.ptp(trace.mean()) <= _NOTED_SPREAD * trace.mean().mean())


def _steps(
    run: RunSignals[Any], plan: SteadyPlan, traces: Mapping[str, Trace], time: Array, context: StudyContext
) -> Sequence[Step]:
    steps = plan.find_steps(traces)
    if None in run.limits or len(steps) > 1:
        return steps
    if not (steps and steps[0].is_steady and not steps[0].approach_matters):
        message = "The readings in the stated window are not steady. It was averaged as stated, and is fitted."
        if steps and steps[0].is_steady:
            message += f" They settle from {steps[0].window(time)[0]:g} s; start the window there."
        context.warn("unsteady_window", f"run {run.id}", message)
    return [Step(slice(0, len(time)), slice(0, len(time)), True)]


def log_points(run: RunSignals[Any], plan: SteadyPlan, context: StudyContext) -> RunPoints:
    """One point for each step that is not excluded. Their ids are the run's, with .1, .2, … if there are several."""
    signals = run.signals
    time = max((signals[role].time for role in plan.responses if role in signals), key=len)
    logged = [role for role, signal in signals.items() if signal.is_logged]
    totals = [role for role in logged if role in plan.totals]
    noted = [r for r in logged if r in plan.noted and r not in totals and is_noted(signals[r], time)]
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
    steps, points = _steps(run, plan, traces, time, context), []
    context.warnings += unused_notices(steps, time, f"run {run.id}", plan.advice)
    spans = [(float(time[step.whole][0]), float(time[step.whole][-1])) for step in steps]
    rows = {role: noted_rows(signals[role].time, spans) for role in noted}
    for number, step in enumerate(steps, 1):
        name = f"{run.id}.{number}" if len(steps) > 1 else run.id
        if is_excluded(name, context):
            continue
        where, is_steady = f"point {name}", step.is_steady
        readings = {role: _mean(trace[step.settled], signals[role].dimension) for role, trace in traces.items()}
        for role in noted:
            readings[role], held_still = _noted(signals[role], rows[role][number - 1])
            context.warnings += rows[role][number - 1].notices(signals[role], where)
            is_steady = is_steady and held_still
        for role in totals:
            if rate := _collected(signals[role], run.channels[role].spec.reading, time[step.settled], where, context):
                readings[role] = rate
        points.append(SteadyPoint(name, run.where, readings, step.window(time), is_steady))
    return RunPoints(run.id, points, time, traces)

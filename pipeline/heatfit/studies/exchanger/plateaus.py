"""Operating points from the plateaus of a run's logs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from heatfit.arrays import Array, Limits, between, floats
from heatfit.campaign.runs import open_logs, overridden, without_excluded
from heatfit.campaign.work import Work
from heatfit.fit.noise import slow_noise
from heatfit.fit.steady import FEWEST_READINGS, Step, Watched, find_steps
from heatfit.ingest.signals.channels import read_signal
from heatfit.ingest.signals.signal import Signal, Trace
from heatfit.ingest.signals.steam import read_condensate, steam_temperature
from heatfit.messages import InputError, Notice
from heatfit.report.plots import thinned
from heatfit.studies.exchanger.readings import TEMPERATURES, Key, Reading, Setting, channel_dimensions
from heatfit.studies.exchanger.schema import (
    ArrangementColumn,
    ExchangerRun,
    ExchangerStudy,
    StreamChannels,
    arrangement_of,
)
from heatfit.units import Dimension
from heatfit.units import dimensions as dim

_SPARSE = 10  # log steps between the rows of a sheet


@dataclass(frozen=True)
class RunLog:
    id: str
    curves: Mapping[Key, tuple[Array, Array, Dimension]]
    """Each channel's times and values, thinned for drawing."""
    settings: Sequence[Setting]


@dataclass(frozen=True)
class RunInput:
    run: ExchangerRun
    streams: Mapping[str, StreamChannels]
    where: str
    signals: Mapping[str, Signal] = field(repr=False)
    limits: Limits


def read_run(run: ExchangerRun, study: ExchangerStudy, work: Work) -> RunInput:
    for name in run.streams:
        study.require_stream(name, "streams")
    logs = open_logs(run, work)
    streams = {n: overridden(each, run.streams.get(n)) for n, each in study.streams.items()}
    signals = {
        f"{name} {role}": read_signal(f"{name} {role}", spec, logs, work.folder, *channel_dimensions(role, stream))
        for name, stream in streams.items()
        for role, spec in stream.channels.items()
    }
    return RunInput(run, streams, logs.names, without_excluded(run, signals, logs, work), logs.window(run.window))


def _steps(values: Mapping[Key, Array], unlogged: bool) -> list[Step]:
    temperatures = {key: each for key, each in values.items() if key[1] in TEMPERATURES}
    span = float(np.ptp(list(temperatures.values()), axis=0).max())
    settings = [Watched(each, 0.0, 0.04 * span) for key, each in temperatures.items() if key[1] != "outlet"]
    settings += [Watched(v, 0.03, 2e-3 * float(np.abs(v).max())) for key, v in values.items() if key[1] == "flow"]
    responses = [Watched(each, 0.0, max(0.1, 0.003 * span)) for each in temperatures.values()]
    steps, count = find_steps(settings, responses, unlogged), len(responses[0].values)
    fewest = min(2 * FEWEST_READINGS, count / 20)  # in a long log, a handful of readings can look level by chance
    steps = [replace(s, is_steady=s.is_steady and bool(s.whole.stop - s.whole.start >= fewest)) for s in steps]
    return steps or [Step(slice(0, count), slice(count - max(FEWEST_READINGS, count // 4), count), False)]


def _mean(trace: Trace, dimension: Dimension) -> Reading:
    count = len(trace.values)
    noise = slow_noise(trace.mean(), np.ones((count, 1)))[0] if np.ptp(trace.mean()) else 0.0
    return Reading(trace.averaged([slice(0, count)]), dimension, noise / np.sqrt(count))


def _collected(signal: Signal, reading: str | None, time: Array, where: str, work: Work) -> Reading | None:
    """The condensate's rate over the intervals that lie within a plateau."""
    whole = read_condensate(signal, reading, where)
    work.warnings += whole.notices
    part = whole.within(time[0], time[-1])
    known = np.isfinite(part.mass)
    if not known.any():
        work.warn("no_heat_balance", where, "No interval between two condensate readings lies in the settled part.")
        return None
    mass, duration = part.mass[known], (part.stop - part.start)[known]
    rate = mass.sum() / duration.sum()
    effects = {source: floats([[effect[known].sum() / duration.sum()]]) for source, effect in part.effects.items()}
    scatter = float(np.std(mass / duration)) / (len(mass) if reading == "cumulative" else np.sqrt(len(mass)))
    return Reading(Trace((signal.sensors[0].name,), floats([[rate]]), effects), dim.MASS_FLOW, scatter)


def _noted(signal: Signal, step: Step, time: Array, where: str, work: Work) -> tuple[Reading, bool]:
    """A flow that was written down now and then, and whether it held still. No line is drawn between its rows."""
    start, stop = time[step.whole][[0, -1]]
    margin = 0.1 * (stop - start)
    rows = between(signal.time, (start + margin, stop - margin))
    if not rows.any():
        rows[max(np.searchsorted(signal.time, start + margin) - 1, 0)] = True
        message = (
            f'"{signal.sensors[0].name}" has no reading well inside this step, so that of {signal.time[rows][0]:g} s '
            "was taken to hold. Note each flow in the middle of its step."
        )
        work.warn("flow_assumed", where, message)
    trace = signal.on(signal.time[rows], steady=True)
    return _mean(trace, signal.dimension), bool(np.ptp(trace.mean()) <= 0.1 * trace.mean().mean())


def _run_signals(run: RunInput) -> dict[Key, Signal]:
    signals = {}
    for name, role in ((name, role) for name, stream in run.streams.items() for role in stream.channels):
        if not (signal := run.signals.get(f"{name} {role}")):
            raise InputError("no_readings", run.where, f"No reading of the {name} {role} is left. Check its sensor.")
        is_pressure = role == "steam_pressure"
        signals[name, "steam_temperature" if is_pressure else role] = (
            steam_temperature(signal, run.where) if is_pressure else signal
        )
    return signals


def _run_arrangement(run: RunInput, study: ExchangerStudy) -> str | None:
    stated = run.run.arrangement or study.exchanger.arrangement
    if isinstance(stated, ArrangementColumn):
        raise InputError("bad_value", "arrangement", "A column is for a table of points. Give each run its own.")
    return arrangement_of(stated, "arrangement") if stated else None


def _check_stated_flows(
    run: RunInput, signals: Mapping[Key, Signal], values: Mapping[Key, Array], steps: Sequence[Step], work: Work
) -> None:
    stated = [key[0] for key, signal in signals.items() if key[1] == "flow" and np.isnan(signal.time).all()]
    if stated and len(steps) > len(_steps(values, unlogged=False)):
        message = (
            f"The outlets take steps that no logged channel explains, but the flow of {stated[0]} is stated as one "
            "value. If it changed, give each step its own run with a window and its flow."
        )
        work.warn("flow_assumed", f"run {run.run.id}", message)


def _without_stuck(settings: Sequence[Setting], work: Work) -> list[Setting]:
    """An outlet cannot stay where it was, to the last digit, when a flow changes."""
    kept = list(settings[:1])
    for before, now in pairwise(settings):
        values = {
            key: (before.readings[key].trace.mean()[0], each.trace.mean()[0])
            for key, each in now.readings.items()
            if key in before.readings
        }
        turned = any(key[1] == "flow" and old > 0 and abs(new / old - 1) > 0.2 for key, (old, new) in values.items())
        still = [key for key, (old, new) in values.items() if key[1] == "outlet" and abs(new - old) < 0.095]
        stuck = [now.readings[k] for k in still if not (now.readings[k].scatter or now.streams[k[0]].is_steam)]
        if turned and stuck:
            message = f'"{stuck[0].trace.names[0]}" repeats one value although a flow has changed. Check its wiring.'
            work.left_out.append(Notice("sensor_stuck", f"point {now.id}", message))
        else:
            kept.append(now)
    return kept


def find_settings(run: RunInput, study: ExchangerStudy, work: Work) -> RunLog:
    signals, arrangement = _run_signals(run), _run_arrangement(run, study)
    time = max((signal.time for key, signal in signals.items() if key[1] == "outlet"), key=len)
    timed = {key: signal for key, signal in signals.items() if np.isfinite(signal.time).all()}
    buckets = {key: each for key, each in timed.items() if key[1] == "condensate" and not run.streams[key[0]].duration}
    sparse = {
        key: each
        for key, each in timed.items()
        if key not in buckets and key[1] not in TEMPERATURES and len(each.time) * _SPARSE < len(time)
    }
    traces = {
        key: each.on(time, steady=key[1] != "outlet") for key, each in signals.items() if key not in buckets | sparse
    }
    used = np.isfinite(sum(trace.mean() for trace in traces.values())) & between(time, run.limits)
    if not used.any():
        raise InputError("no_readings", run.where, "The channels have no time in common. Check the logs and window.")
    time, traces = time[used], {key: trace[used] for key, trace in traces.items()}
    values = {key: trace.mean() for key, trace in traces.items()}
    unlogged = any(
        not s.is_steam and ((n, "flow") not in timed or (n, "flow") in sparse) for n, s in run.streams.items()
    )
    steps = _steps(values, unlogged)
    if unlogged and not sparse:
        _check_stated_flows(run, signals, values, steps, work)
    if None not in run.limits and len(steps) < 2:
        steps = [Step(slice(0, len(time)), slice(0, len(time)), True)]
    work.warnings += [notice for signal in run.signals.values() for notice in signal.notices]
    settings = []
    for number, step in enumerate(steps, 1):
        name, is_steady = run.run.id + f".{number}" * (len(steps) > 1), step.is_steady
        readings = {key: _mean(trace[step.settled], signals[key].dimension) for key, trace in traces.items()}
        for key, signal in sparse.items():
            readings[key], held = _noted(signal, step, time, f"point {name}", work)
            is_steady &= held
        for key, signal in buckets.items():
            reading = run.streams[key[0]].channels["condensate"].reading
            if rate := _collected(signal, reading, time[step.settled], f"point {name}", work):
                readings[key] = rate
        settings.append(Setting(name, readings, arrangement, run.streams, step.window(time), is_steady))
    curves = {key: (*thinned(time, each), signals[key].dimension) for key, each in values.items()}
    return RunLog(run.run.id, curves, _without_stuck(settings, work))

"""Operating points, from the plateaus of a run's logs or from the rows of a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from heatfit.arrays import Array, Mask, floats
from heatfit.fit.estimate import SCATTER
from heatfit.fit.noise import slow_noise
from heatfit.fit.propagate import Shift
from heatfit.fit.steady import FEWEST_READINGS, Step, Watched, find_steps
from heatfit.ingest.channels import read_signal
from heatfit.ingest.signals import Signal, Trace
from heatfit.ingest.steam import CONDENSATE_DIMENSIONS, read_condensate
from heatfit.ingest.table import Table, matching
from heatfit.messages import InputError
from heatfit.report.plots import thinned
from heatfit.studies.exchanger.schema import (
    ArrangementColumn,
    ExchangerRun,
    ExchangerStudy,
    StreamChannels,
    arrangement_named,
    unknown_arrangement,
)
from heatfit.studies.kind import Work
from heatfit.studies.rows import last_digit, row_trace
from heatfit.studies.runs import open_logs, overridden, without_excluded
from heatfit.units import Dimension
from heatfit.units import dimensions as dim

Key = tuple[str, str]
"""A stream and one of its channels."""
TEMPERATURES = ("inlet", "outlet", "steam_temperature")


def _dimensions(role: str, stream: StreamChannels) -> tuple[Dimension, ...]:
    if role in ("flow", "condensate") and stream.duration:
        return dim.MASS, dim.VOLUME
    others = {"flow": (dim.MASS_FLOW, dim.VOLUME_FLOW), "condensate": CONDENSATE_DIMENSIONS}
    return (others | {"duration": (dim.TIME,), "steam_pressure": (dim.PRESSURE,)}).get(role, (dim.TEMPERATURE,))


@dataclass(frozen=True)
class Reading:
    """One channel at one operating point."""

    trace: Trace
    dimension: Dimension
    scatter: float

    def value(self, name: str, shift: Shift) -> float:
        """Declared offsets belong to the sensor. The scatter belongs to this point alone."""
        return float(self.trace.mean(shift)[0]) + shift(f"{SCATTER} of {name}", self.scatter)


@dataclass(frozen=True)
class Setting:
    """An operating point as it was read."""

    id: str
    readings: Mapping[Key, Reading]
    arrangement: str | None
    streams: Mapping[str, StreamChannels]
    window: tuple[float, float] | None = None
    is_steady: bool = True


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
    limits: tuple[float | None, float | None]


def _arrangement(text: str, where: str) -> str:
    if found := arrangement_named(text):
        return found
    raise unknown_arrangement(text, where)


def read_run(run: ExchangerRun, study: ExchangerStudy, work: Work) -> RunInput:
    for name in run.streams:
        study.require_stream(name, "streams")
    logs = open_logs(run, work)
    streams = {n: overridden(each, run.streams.get(n)) for n, each in study.streams.items()}
    signals = {
        f"{name} {role}": read_signal(f"{name} {role}", spec, logs, work.folder, *_dimensions(role, stream))
        for name, stream in streams.items()
        for role, spec in stream.channels.items()
    }
    return RunInput(run, streams, logs.names, without_excluded(run, signals, logs, work), logs.window(run.window))


def _steps(values: Mapping[Key, Array]) -> list[Step]:
    temperatures = {key: each for key, each in values.items() if key[1] in TEMPERATURES}
    span = float(np.ptp(list(temperatures.values()), axis=0).max())
    settings = [Watched(each, 0.0, 0.04 * span) for key, each in temperatures.items() if key[1] != "outlet"]
    settings += [
        Watched(each, 0.03, 2e-3 * float(np.abs(each).max()))
        for key, each in values.items()
        if key[1] in ("flow", "steam_pressure")
    ]
    responses = [Watched(each, 0.0, max(0.1, 0.003 * span)) for each in temperatures.values()]
    has_flow = any(role == "flow" for _, role in values)
    # Without any flow, only the outlets show that a valve was turned.
    outlets = [] if has_flow else [replace(each, floor=4 * each.floor) for each in responses]
    steps = find_steps(settings + outlets, responses)
    # In a long log, a handful of readings can look level by chance.
    fewest = min(2 * FEWEST_READINGS, len(responses[0].values) / 20)
    return [replace(s, is_steady=s.is_steady and bool(s.whole.stop - s.whole.start >= fewest)) for s in steps]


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
    rate, sensor = mass.sum() / duration.sum(), signal.sensors[0]
    share = (
        np.ptp(sensor.offset) / np.ptp(sensor.values) if np.ptp(sensor.values) else sensor.offset[0] / sensor.values[0]
    )
    scatter = float(np.std(mass / duration)) / (len(mass) if reading == "cumulative" else np.sqrt(len(mass)))
    return Reading(Trace((sensor.name,), floats([[rate]]), floats([[rate * share]])), dim.MASS_FLOW, scatter)


def _usable(run: RunInput, traces: Mapping[Key, Trace], time: Array) -> Mask:
    start, stop = run.limits
    used = np.isfinite(sum(trace.mean() for trace in traces.values()))
    used &= (time >= (-np.inf if start is None else start)) & (time <= (np.inf if stop is None else stop))
    if not used.any():
        raise InputError("no_readings", run.where, "The channels have no time in common. Check the logs and window.")
    return np.asarray(used)


def find_settings(run: RunInput, study: ExchangerStudy, work: Work) -> RunLog:
    keys = [(name, role) for name, stream in run.streams.items() for role in stream.channels]
    if lost := [key for key in keys if " ".join(key) not in run.signals]:
        raise InputError("no_readings", run.where, f"No reading of the {' '.join(lost[0])} is left. Check its sensor.")
    signals, stated = (
        {key: run.signals[" ".join(key)] for key in keys},
        run.run.arrangement or study.exchanger.arrangement,
    )
    if isinstance(stated, ArrangementColumn):
        raise InputError("bad_value", "arrangement", "A column is for a table of points. Give each run its own.")
    arrangement = _arrangement(stated, "arrangement") if stated else None
    buckets = {
        (name, role): signals.pop((name, role))
        for name, role in keys
        if role == "condensate" and not run.streams[name].duration and np.isfinite(signals[name, role].time).all()
    }
    time = max((signal.time for key, signal in signals.items() if key[1] == "outlet"), key=len)
    traces = {key: signal.on(time, steady=key[1] != "outlet") for key, signal in signals.items()}
    used = _usable(run, traces, time)
    time, traces = time[used], {key: trace[used] for key, trace in traces.items()}
    values, count = {key: trace.mean() for key, trace in traces.items()}, len(time)
    steps = _steps(values)
    if None not in run.limits and len(steps) < 2:
        steps = [Step(slice(0, count), slice(0, count), True)]
    steps = steps or [Step(slice(0, count), slice(count - max(FEWEST_READINGS, count // 4), count), False)]
    work.warnings += [notice for signal in run.signals.values() for notice in signal.notices]
    settings = []
    for number, step in enumerate(steps, 1):
        name, settled = run.run.id + f".{number}" * (len(steps) > 1), time[step.settled]
        readings = {key: _mean(trace[step.settled], signals[key].dimension) for key, trace in traces.items()}
        for key, signal in buckets.items():
            reading = run.streams[key[0]].channels["condensate"].reading
            if rate := _collected(signal, reading, settled, f"point {name}", work):
                readings[key] = rate
        settings.append(Setting(name, readings, arrangement, run.streams, step.window(time), step.is_steady))
    curves = {key: (*thinned(time, each), signals[key].dimension) for key, each in values.items()}
    return RunLog(run.run.id, curves, settings)


def _labels(table: Table, column: str, work: Work) -> list[str]:
    labels, notices = table.column(column).carried_down()
    work.warnings += table.placed(notices)
    return labels


def _row_arrangements(study: ExchangerStudy, table: Table, work: Work) -> Sequence[str | None]:
    stated = study.exchanger.arrangement
    if isinstance(stated, ArrangementColumn):
        return _labels(table, stated.column, work)
    if stated and not arrangement_named(stated) and matching(table.columns, stated):
        return _labels(table, stated, work)
    return [stated and _arrangement(stated, work.file.place("exchanger", "arrangement"))] * len(table.lines)


def _row_ids(labels: Sequence[str]) -> list[str]:
    return [f"{x}.{labels[: i + 1].count(x)}" if labels.count(x) > 1 else x for i, x in enumerate(labels)]


def table_settings(study: ExchangerStudy, work: Work) -> list[Setting]:
    assert study.points
    table, columns = work.folder.log(study.points), {}
    for name, stream in study.streams.items():
        for role, spec in stream.channels.items():
            wanted = _dimensions("flow" if role == "condensate" else role, stream)
            trace, dimension, notices = row_trace(f"{name} {role}", spec, table, work.folder, wanted)
            columns[name, role] = trace, dimension, last_digit(trace, table) / np.sqrt(12)
            work.warnings += notices
    numbers = [str(row + 1) for row in range(len(table.lines))]
    ids = _row_ids(_labels(table, study.points.id_column, work)) if study.points.id_column else numbers
    settings = []
    for row, (name, arrangement) in enumerate(zip(ids, _row_arrangements(study, table, work), strict=True)):
        with work.attempt(f"point {name}"):
            where = f"{table.path}, line {table.lines[row]}"
            readings = {key: Reading(trace[row : row + 1], *rest) for key, (trace, *rest) in columns.items()}  # type: ignore[arg-type]
            for key in [key for key, reading in readings.items() if np.isnan(reading.trace.values).any()]:
                if key[1] != "condensate":
                    raise InputError("no_readings", where, f"The {' '.join(key)} has no reading. Fill it in.")
                work.warn("no_heat_balance", where, "The condensate has no reading.")
                del readings[key]
            settings.append(Setting(name, readings, arrangement and _arrangement(arrangement, where), study.streams))
    return settings

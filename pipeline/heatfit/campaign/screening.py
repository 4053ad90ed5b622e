"""Screening a campaign's thermometers: first each by itself, then against its neighbours across all runs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from heatfit.arrays import Array, Mask
from heatfit.fit.noise import block_means
from heatfit.ingest.signals.signal import Sensor, Signal, Trace
from heatfit.messages import Notice, counted, quoted
from heatfit.segment.sensor_agreement import Fault, Pattern, SensorReadings, learn_pattern
from heatfit.segment.sensor_faults import error_codes, frozen, spikes
from heatfit.sentences import say
from heatfit.units import dimensions as dim

Signals = Mapping[str, Signal]

_SAMPLE_ROWS = 150
_FAULTS = {
    "stuck": ("sensor_stuck", "stands still while the others move", "Check its wiring and the logger's input."),
    "reversed": ("sensor_reversed", "moves against the others", "Its leads are probably swapped."),
    "open": ("sensor_open", "reads far out of range", "Its circuit is probably open."),
    "loose": ("sensor_loose", "breaks its usual pattern with the others", "Check that it is still in its place."),
}


def _span(time: Array, rows: Mask) -> str:
    return f"from {time[rows][0]:.0f} to {time[rows][-1]:.0f} s"


def _self_checked(where: str, role: str, signal: Signal, must_move: bool) -> Signal:
    if signal.dimension != dim.TEMPERATURE:
        return signal
    sensors, notices = [], list(signal.notices)
    for sensor in signal.sensors:
        place = f'{where}, {role} sensor "{sensor.name}"'
        if (rows := spikes(sensor.values)).any():
            times = ", ".join(f"{time:g}" for time in sensor.time[rows][:5])
            times += ", …" if rows.sum() > 5 else ""
            message = f"Left out {counted(int(rows.sum()), 'spike')}, at {times} s. Check its contacts and shielding."
            if not rows[1:].any():
                message = (
                    "Left out its first reading, which lies far from the next, as when a valve or a logger starts."
                )
            notices.append(Notice("sensor_spikes", place, message))
            sensor = sensor.without(rows)
        if (rows := error_codes(sensor.values)).any():
            message = say(
                "It reads {code:g °C} {span}, which is a logger's code for a lost sensor. "
                "Left out {readings}. Check its wiring.",
                code=sensor.values[rows][0],
                span=_span(sensor.time, rows),
                readings=counted(int(rows.sum()), "reading"),
            )
            notices.append(Notice("sensor_open", place, message))
            sensor = sensor.without(rows)
        if must_move and (rows := frozen(sensor.values)).any():
            message = (
                f"It repeats one value {_span(sensor.time, rows)}; those readings were left out. Check its wiring."
            )
            notices.append(Notice("sensor_stuck", place, message))
            sensor = sensor.without(rows)
        sensors.append(sensor)
    return Signal(signal.dimension, tuple(sensors), tuple(notices))


def _without_dead(signal: Signal) -> Signal:
    return replace(signal, sensors=tuple(sensor for sensor in signal.sensors if sensor.time.size))


@dataclass
class _RunSample:
    time: Array
    values: dict[str, Array]
    names: dict[str, tuple[str, ...]]
    patterns: dict[str, Pattern] = field(default_factory=dict)
    faults: dict[str, list[Fault]] = field(default_factory=dict)


@dataclass
class Screening:
    """Which of a study's channels are checked, and how."""

    references: Mapping[str, str | None]
    """For each channel with redundant sensors, the channel that their excess is taken over, which must come first."""
    moving: tuple[str, ...] = ()
    """The channels in which a constant reading means a fault."""
    keep: tuple[str, ...] = ()
    """The channels that keep their empty sensors, because each sensor's position matters."""
    _runs: dict[str, _RunSample] = field(default_factory=dict)

    def apply(self, runs: Mapping[str, Signals]) -> list[dict[str, Signal]]:
        """Each run's signals without their faulty readings. The keys name the runs in messages."""
        checked = {where: self.self_checked(where, signals) for where, signals in runs.items()}
        for where, signals in checked.items():
            self.first_look(where, signals)
        self.compare()
        return [self.repaired(where, signals) for where, signals in checked.items()]

    def self_checked(self, where: str, signals: Signals) -> dict[str, Signal]:
        return {role: _self_checked(where, role, signal, role in self.moving) for role, signal in signals.items()}

    def first_look(self, where: str, signals: Signals) -> None:
        own = {role: signals[role] for role in self.references if role in signals}
        time = max((signal.time for signal in own.values()), key=len, default=np.empty(0))
        if len(time) > 1:
            size = math.ceil(len(time) / _SAMPLE_ROWS)
            traces = {role: signal.on(time) for role, signal in own.items()}
            values = {role: np.column_stack([block_means(c, size) for c in t.values.T]) for role, t in traces.items()}
            self._runs[where] = _RunSample(
                block_means(time, size), values, {role: t.names for role, t in traces.items()}
            )

    def compare(self) -> None:
        for role, reference in self.references.items():
            layouts = dict.fromkeys(run.names[role] for run in self._runs.values() if len(run.names.get(role, ())) > 1)
            for names in layouts:
                runs = [run for run in self._runs.values() if run.names.get(role) == names]
                runs = [run for run in runs if reference is None or reference in run.values]
                samples = [
                    SensorReadings(r.values[role], r.values[reference].mean(axis=1) if reference else None)
                    for r in runs
                ]
                pattern = learn_pattern(samples) if samples else None
                for run, sample in zip(runs, samples, strict=True):
                    assert pattern
                    run.patterns[role], run.faults[role] = pattern, pattern.faults(sample)
                    sample.values[:, [fault.sensor for fault in run.faults[role] if fault.sensor is not None]] = np.nan
                    run.values[role] = pattern.completed(sample)

    def repaired(self, where: str, signals: Signals) -> dict[str, Signal]:
        """A faulty or missing sensor is replaced by what the others imply, so that the mean does not shift."""
        run, mended = self._runs.get(where), dict(signals)
        for role in run.patterns if run else ():
            assert run
            reference = self.references[role]
            mended[role] = _mended(where, role, mended[role], mended[reference] if reference else None, run)
        alive = {role: signal if role in self.keep else _without_dead(signal) for role, signal in mended.items()}
        return {role: signal for role, signal in alive.items() if signal.sensors}


def _fault_notice(where: str, role: str, fault: Fault, run: _RunSample) -> Notice:
    names, span = run.names[role], _span(run.time, fault.rows)
    if fault.sensor is None:
        gap = np.nanmax(np.ptp(np.nan_to_num(run.values[role][fault.rows]), axis=1))
        hint = " One may be reversed." if fault.kind == "reversed" else ""
        message = say(
            "{names} disagree by up to {gap:.1f K} {span}, and all were kept.{hint} If one is wrong, exclude it.",
            names=quoted(names),
            gap=gap,
            span=span,
            hint=hint,
        )
        return Notice("sensors_disagree", f"{where}, {role}", message)
    code, symptom, remedy = _FAULTS[fault.kind]
    return Notice(
        code,
        f'{where}, {role} sensor "{names[fault.sensor]}"',
        f"It {symptom}, {span}, and was left out of this run. {remedy}",
    )


def _effects_throughout(trace: Trace, column: int) -> dict[str, Array]:
    """A sensor's effects, also where it is filled in. One that gave no reading at all is as uncertain as the others."""
    name = trace.names[column]
    sizes = {source: effect[:, column].max(initial=0) for source, effect in trace.effects.items()}
    if name in sizes and not sizes[name]:
        sizes[name] = max(trace.effects[other].max(initial=0) for other in trace.names if other in sizes)
    others = set(trace.names) - {name}
    return {source: np.full(len(trace.values), size) for source, size in sizes.items() if source not in others}


def _mended(where: str, role: str, signal: Signal, reference: Signal | None, run: _RunSample) -> Signal:
    pattern, faults, time = run.patterns[role], run.faults[role], signal.time
    notices = [*signal.notices, *(_fault_notice(where, role, fault, run) for fault in faults)]
    trace = signal.on(time)
    values = trace.values.copy()
    values[:, [fault.sensor for fault in faults if fault.sensor is not None]] = np.nan
    gaps = np.isnan(values) & np.isfinite(values).any(axis=1, keepdims=True)
    if not gaps.any():
        return replace(signal, notices=tuple(notices))
    values = pattern.completed(SensorReadings(values, reference.on(time, steady=True).mean() if reference else None))
    sensors = []
    for column, name in enumerate(trace.names):
        sensors.append(
            Sensor(name, time, values[:, column], _effects_throughout(trace, column)).without(
                np.isnan(values[:, column])
            )
        )
        if gaps[:, column].sum() > 2:
            how = (
                "at its usual place among them, so the mean does not shift"
                if pattern.learnt
                else "as their mean. Its usual place is not known, so the mean may shift"
            )
            message = f"It was filled in {_span(time, gaps[:, column])} from the other sensors, {how}."
            notices.append(Notice("sensor_filled_in", f'{where}, {role} sensor "{name}"', message))
    return Signal(signal.dimension, tuple(sensors), tuple(notices))

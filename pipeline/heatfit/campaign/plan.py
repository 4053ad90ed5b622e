"""What a kind wants of each run, and one run's signals as they are read."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic

import numpy as np

from heatfit.arrays import Limits, between
from heatfit.campaign.channels import Channels, ChannelUse, Needs, read_signals
from heatfit.campaign.context import StudyContext
from heatfit.campaign.finding.parts import Part
from heatfit.campaign.finding.settings import Recogniser
from heatfit.campaign.runs import Run
from heatfit.campaign.screening import Screening
from heatfit.campaign.steady.noted import is_noted
from heatfit.ingest.folder import Folder
from heatfit.ingest.signals.join import Logs, join_logs
from heatfit.ingest.signals.signal import Sensor, Signal
from heatfit.ingest.signals.specs import FileSpec

_FEWEST_OWN_READINGS = 5

Signals = dict[str, Signal]


@dataclass(frozen=True)
class RunSignals(Generic[Run]):
    spec: Run
    where: str
    """The names of its logs."""
    channels: Channels
    """The channels of which the run has readings."""
    signals: Mapping[str, Signal] = field(repr=False)
    limits: Limits = (None, None)
    """The stated window."""
    spans: tuple[Limits, ...] = ()
    """Further stated times, on the run's clock."""

    @property
    def id(self) -> str:
        return self.spec.id


@dataclass(frozen=True)
class Cycle:
    name: str
    span: tuple[float, float]
    settings: Mapping[str, Any]


@dataclass(frozen=True)
class Plan(Generic[Run]):
    run_model: type[Run]
    channels: Callable[[Run], Channels]
    needs: Callable[[Channels], Needs]
    screening: Screening
    exclusive: Collection[str] = ()
    """The roles whose columns can serve no other."""
    derive: Callable[[Signals, str], Signals] = lambda signals, where: signals
    """Makes channels of channels, such as the steam's temperature of its pressure, before anything is screened."""
    spans: Callable[[Run], Sequence[Sequence[Any]]] = lambda run: ()
    implied: Mapping[str, Recogniser] = field(default_factory=dict)
    """The keys that a found run may state in its name or in its log's header."""
    cycles: Callable[[RunSignals[Run], StudyContext], Sequence[Cycle]] | None = None
    """Finds the runs in a continuous log."""
    settings: Collection[str] = ()
    """The roles that the operator sets and holds."""


def _without_excluded(run_id: str, signals: Signals, logs: Logs, context: StudyContext) -> Signals:
    for exclusion in [each for each in context.exclusions if each.sensor or each.span]:
        if exclusion.run in (None, run_id) and (kept := exclusion.applied(signals, logs)):
            signals = kept
            context.exclusions[exclusion] = True
    return {role: signal for role, signal in signals.items() if signal.time.size}


def _with_last_before(sensor: Sensor, span: Limits) -> Sensor:
    """A value that is stored only when it changes holds from its last change."""
    rows = between(sensor.time, span)
    if span[0] is not None and (before := np.flatnonzero(sensor.time < span[0])).size:
        rows[before[-1]] = True
    return sensor[rows]


def with_settings_held(signals: Mapping[str, Signal], settings: Collection[str]) -> Signals:
    """In a continuous log, a setting that is typed only now and then holds until it is typed again."""
    clock, held = max((signal.time for signal in signals.values()), key=len), dict(signals)
    for role in set(settings) & set(signals):
        if signals[role].is_logged and is_noted(signals[role], clock):
            scan = float(np.median(np.diff(clock)))
            held[role] = replace(
                signals[role], sensors=tuple(replace(each, scan=scan) for each in signals[role].sensors)
            )
    return held


def cropped(signals: Mapping[str, Signal], span: Limits) -> Signals:
    """A channel that is noted only now and then keeps its readings from outside the span, which may still hold."""
    kept = dict(signals)
    for role, signal in signals.items():
        if any(sensor.scan is not None for sensor in signal.sensors):
            kept[role] = replace(signal, sensors=tuple(_with_last_before(sensor, span) for sensor in signal.sensors))
        elif signal.is_logged and between(signal.time, span).sum() >= _FEWEST_OWN_READINGS:
            kept[role] = replace(signal, sensors=tuple(sensor[between(sensor.time, span)] for sensor in signal.sensors))
    return kept


def logs_of(files: Sequence[FileSpec], part: Part, folder: Folder) -> Logs:
    first, *others = (folder.log(file) for file in files)
    return join_logs([part.of(first, folder.log_options.overridden_by(files[0])), *others])


def read_run(
    run: Run, part: Part, plan: Plan[Run], context: StudyContext, use: ChannelUse | None = None
) -> RunSignals[Run]:
    """Read a run's signals, before any screening. `part` is the run's share of its first log."""
    logs, wanted = logs_of(run.logs, part, context.folder), plan.channels(run)
    needs = plan.needs(wanted)
    present = (use or ChannelUse()).present(wanted, needs, plan.exclusive, logs)
    signals = read_signals(present, needs, logs, context)
    if part.span:
        signals = cropped(with_settings_held(signals, plan.settings), part.span)
    signals = _without_excluded(run.id, signals, logs, context)
    channels = {role: present[role] for role in signals}
    spans = tuple(logs.window(ends) for ends in plan.spans(run))
    return RunSignals(run, logs.names, channels, plan.derive(signals, logs.names), logs.window(run.window), spans)

"""The one way from a study's runs to their screened signals. A kind says what it wants in a `Plan`."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from heatfit.arrays import Limits
from heatfit.campaign.channels import Channels, ChannelUse, Needs, read_signals
from heatfit.campaign.context import StudyContext
from heatfit.campaign.runs import Run, each_run
from heatfit.campaign.screening import Screening
from heatfit.ingest.signals.join import Logs, join_logs
from heatfit.ingest.signals.signal import Signal

HELD_READINGS = 600_000

Result = TypeVar("Result")
Signals = dict[str, Signal]


@dataclass(frozen=True)
class RunSignals(Generic[Run]):
    spec: Run
    where: str
    """The names of its logs."""
    channels: Channels
    """Those of which it has readings."""
    signals: Mapping[str, Signal] = field(repr=False)
    limits: Limits = (None, None)
    """The stated window."""

    @property
    def id(self) -> str:
        return self.spec.id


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


def _without_excluded(run_id: str, signals: Signals, logs: Logs, context: StudyContext) -> Signals:
    for exclusion in [each for each in context.exclusions if each.sensor or each.span]:
        if exclusion.run in (None, run_id) and (kept := exclusion.applied(signals, logs)):
            signals = kept
            context.exclusions[exclusion] = True
    return {role: signal for role, signal in signals.items() if signal.time.size}


def _read(run: Run, plan: Plan[Run], use: ChannelUse, context: StudyContext) -> RunSignals[Run]:
    wanted = plan.channels(run)
    needs, logs = plan.needs(wanted), join_logs([context.folder.log(file) for file in run.logs])
    present = use.present(wanted, needs, plan.exclusive, logs)
    signals = _without_excluded(run.id, read_signals(present, needs, logs, context), logs, context)
    channels = {role: present[role] for role in signals}
    signals = plan.screening.self_checked(f"run {run.id}", plan.derive(signals, logs.names))
    return RunSignals(run, logs.names, channels, signals, logs.window(run.window))


def _screened(
    runs: Iterable[Run], plan: Plan[Run], use: ChannelUse, context: StudyContext
) -> Iterator[RunSignals[Run]]:
    """A faulty sensor shows only against all the runs, so they are passed twice.

    Those that do not fit in a fixed amount of memory are read again.
    """
    usable: list[Run] = []
    held: dict[str, RunSignals[Run]] = {}
    room = HELD_READINGS
    for run in runs:
        with context.attempt(f"run {run.id}"):
            found = _read(run, plan, use, context)
            plan.screening.first_look(f"run {run.id}", found.signals)
            room -= sum(sensor.time.size for signal in found.signals.values() for sensor in signal.sensors)
            if room > 0 or not usable:
                held[run.id] = found
            usable.append(run)
    plan.screening.compare()
    for run in usable:
        again = held.pop(run.id, None)
        with context.attempt(f"run {run.id}"):
            again = again or _read(run, plan, use, context)
        if again:
            yield replace(again, signals=plan.screening.repaired(f"run {run.id}", again.signals))


def reduce_each(
    runs: Any, plan: Plan[Run], reduce: Callable[[RunSignals[Run]], Result], context: StudyContext
) -> list[Result]:
    """`runs` is the study's key of that name. Bad input costs only the run that it concerns."""
    use, results, any_read = ChannelUse(), [], False
    for run in _screened(each_run(runs, plan.run_model, context), plan, use, context):
        any_read = True
        with context.attempt(f"run {run.id}", run.signals.values()):
            results.append(reduce(run))
    if any_read:
        context.left_out += use.never_found(context)
    return results

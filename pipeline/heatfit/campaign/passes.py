"""The one way from a study's runs to their screened signals, and on to the kind's own reduction."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any, Protocol, TypeVar

from heatfit.campaign.channels import ChannelUse
from heatfit.campaign.context import StudyContext
from heatfit.campaign.finding.parts import Part
from heatfit.campaign.finding.spec import FindRuns
from heatfit.campaign.listing import each_run
from heatfit.campaign.plan import Plan, RunSignals, read_run
from heatfit.campaign.runs import Run

HELD_READINGS = 600_000

Result = TypeVar("Result")


class HasRuns(Protocol):
    @property
    def runs(self) -> Any: ...
    @property
    def find_runs(self) -> FindRuns | None: ...


def _self_checked(run: Run, part: Part, plan: Plan[Run], use: ChannelUse, context: StudyContext) -> RunSignals[Run]:
    found = read_run(run, part, plan, context, use)
    return replace(found, signals=plan.screening.self_checked(f"run {run.id}", dict(found.signals)))


def _screened(
    runs: Iterable[tuple[Run, Part]], plan: Plan[Run], use: ChannelUse, context: StudyContext
) -> Iterator[RunSignals[Run]]:
    """A faulty sensor shows only against all the runs, so they are passed twice.

    Those that do not fit in a fixed amount of memory are read again.
    """
    usable: list[tuple[Run, Part]] = []
    held: dict[str, RunSignals[Run]] = {}
    room = HELD_READINGS
    for run, part in runs:
        with context.attempt(f"run {run.id}"):
            found = _self_checked(run, part, plan, use, context)
            plan.screening.first_look(f"run {run.id}", found.signals)
            room -= sum(sensor.time.size for signal in found.signals.values() for sensor in signal.sensors)
            if room > 0 or not usable:
                held[run.id] = found
            usable.append((run, part))
    plan.screening.compare()
    for run, part in usable:
        again = held.pop(run.id, None)
        with context.attempt(f"run {run.id}"):
            again = again or _self_checked(run, part, plan, use, context)
        if again:
            yield replace(again, signals=plan.screening.repaired(f"run {run.id}", again.signals))


def reduce_each(
    study: HasRuns, plan: Plan[Run], reduce: Callable[[RunSignals[Run]], Result], context: StudyContext
) -> list[Result]:
    """Bad input costs only the run that it concerns."""
    use, results, any_read = ChannelUse(), [], False
    for run in _screened(each_run(study.runs, study.find_runs, plan, context), plan, use, context):
        any_read = True
        with context.attempt(f"run {run.id}", run.signals.values()):
            results.append(reduce(run))
    if any_read:
        context.left_out += use.never_found(context)
    return results

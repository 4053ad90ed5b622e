"""A study's runs and their curves, also while the study is only half filled in."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from heatfit.arrays import Array, between
from heatfit.campaign.context import StudyContext
from heatfit.campaign.finding.parts import Part
from heatfit.campaign.listing import each_run
from heatfit.campaign.plan import logs_of
from heatfit.campaign.runs import RunSpec
from heatfit.ingest.folder import Folder
from heatfit.ingest.signals.join import Logs
from heatfit.ingest.study_file import StudyFile
from heatfit.ingest.table import Column
from heatfit.messages import InputError, Notice
from heatfit.report.figures.plots import thinned
from heatfit.studies.common.page.guide import value_at
from heatfit.studies.common.reduction import kind_of
from heatfit.workbench.form.study_form import StudyForm
from heatfit.workbench.study.edits import applied, unfilled_keys

_FINDING = ("read", "runs", "find_runs", "series")


@dataclass(frozen=True)
class PlottedColumn:
    column: Column
    time: Array
    values: Array

    def within(self, start: float, stop: float) -> tuple[Array, Array]:
        """As many readings as a screen can show, with one beyond each end."""
        first, last = np.searchsorted(self.time, [start, stop])
        rows = slice(max(first - 1, 0), last + 1)
        return thinned(self.time[rows], self.values[rows])


@dataclass(frozen=True)
class ListedRun:
    spec: RunSpec
    part: Part
    folder: Folder

    @cached_property
    def logs(self) -> Logs:
        return replace(logs_of(self.spec.logs, self.part, self.folder), assume_units=True)

    @cached_property
    def curves(self) -> list[PlottedColumn]:
        """On the run's clock, in the files' own units."""
        found = []
        for table in self.logs.tables:
            for column in table.channels:
                time = self.logs.times(table, column)[0]
                rows = np.flatnonzero(np.isfinite(time + column.values) & between(time, self.part.span or (None, None)))
                rows = rows[np.argsort(time[rows], kind="stable")]
                found.append(PlottedColumn(column, time[rows], column.values[rows]))
        return found


@dataclass(frozen=True)
class Listing:
    runs: Mapping[str, ListedRun] = field(default_factory=dict)
    run_model: type[RunSpec] = RunSpec
    finds_cycles: bool = False
    problem: Notice | None = None
    """This says why no run was found."""

    def run_of(self, name: str) -> str | None:
        """A steady point has its run's id, with .1, .2, … added."""
        return next((each for each in (name, name.rpartition(".")[0]) if each in self.runs), None)


def _without_gaps(form: StudyForm) -> dict[str, Any]:
    """Finding the runs needs no liquid, but the schema may insist on one. This one is never used."""
    gaps: dict[Any, Any] = {key: None for key in unfilled_keys(form.data) if isinstance(key[-1], str)}
    asked = [entry.key for group in form.groups for entry in group.entries if entry.key[-1] == "fluid"]
    return applied(form.data, gaps | {key: "water" for key in asked if not value_at(form.data, key)})


def list_runs(form: StudyForm, file: StudyFile, folder: Folder, progress: Callable[[str], None]) -> Listing:
    """Excluded runs are listed too. If the study is too incomplete to tell, an `InputError` is raised."""
    kind = kind_of(file)
    if not kind.plan:
        return Listing()
    # A mistake in an optional section must not hide the runs.
    needed = {*_FINDING, "points", *(key for key, info in kind.spec.model_fields.items() if info.is_required())}
    spec = file.validate(kind.spec, {key: value for key, value in _without_gaps(form).items() if key in needed})
    plan, context = kind.plan(spec), StudyContext(file, folder, progress)
    listing = Listing(run_model=plan.run_model, finds_cycles=plan.cycles is not None)
    if form.has_table:
        return listing
    try:
        found = list(each_run(spec.runs, spec.find_runs, plan, context))
    except InputError as error:
        return replace(listing, problem=error.notice)
    if not found:
        return replace(listing, problem=next(iter(context.left_out), None))
    return replace(listing, runs={run.id: ListedRun(run, part, folder) for run, part in found})

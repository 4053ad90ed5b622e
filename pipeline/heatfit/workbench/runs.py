"""A study's runs and their curves, also while the study is only half filled in."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from heatfit.arrays import Array, between
from heatfit.campaign.context import StudyContext
from heatfit.campaign.finding.parts import Part
from heatfit.campaign.listing import each_run
from heatfit.campaign.plan import logs_of
from heatfit.campaign.runs import RunSpec
from heatfit.ingest.folder import Folder, TableCache
from heatfit.ingest.signals.join import Logs
from heatfit.ingest.signals.specs import FileSpec
from heatfit.ingest.study_file import StudyFile
from heatfit.ingest.table import Column
from heatfit.messages import InputError
from heatfit.report.figures.plots import thinned
from heatfit.studies.authoring.survey import survey_folder
from heatfit.studies.common.reduction import kind_of
from heatfit.workbench.fields import is_unfilled

_FINDING = ("read", "runs", "find_runs", "points", "series")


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

    def logs(self) -> Logs:
        return replace(logs_of(self.spec.logs, self.part, self.folder), assume_units=True)

    def curves(self) -> list[PlottedColumn]:
        """On the run's clock, in the files' own units."""
        logs, found = self.logs(), []
        for table in logs.tables:
            for column in table.channels:
                time = logs.times(table, column)[0]
                rows = np.flatnonzero(np.isfinite(time + column.values) & between(time, self.part.span or (None, None)))
                rows = rows[np.argsort(time[rows], kind="stable")]
                found.append(PlottedColumn(column, time[rows], column.values[rows]))
        return found


@dataclass(frozen=True)
class Listing:
    runs: dict[str, ListedRun]
    columns: list[Column]
    """Of a table of points, if the study has that in place of logs."""
    run_model: type[RunSpec] = RunSpec


def _without_gaps(value: Any) -> Any:
    """Finding the runs needs no liquid, but the schema insists on one. This one is never used."""
    if not isinstance(value, dict):
        return value
    stand_in = {"fluid": "water"} if is_unfilled(value.get("fluid")) else {}
    return {key: _without_gaps(inner) for key, inner in value.items() if not is_unfilled(inner)} | stand_in


def _listed(file: StudyFile, cache: TableCache, progress: Callable[[str], None]) -> Listing:
    kind = kind_of(file)
    assert kind.plan
    # A mistake in an optional section must not hide the runs.
    needed = {*_FINDING, *(key for key, field in kind.spec.model_fields.items() if field.is_required())}
    spec = file.validate(kind.spec, _without_gaps({key: value for key, value in file.data.items() if key in needed}))
    folder = Folder(file.path.parent, spec.read, cache=cache)
    plan = kind.plan(spec)
    if points := getattr(spec, "points", None):
        return Listing({}, folder.table(points).channels)
    found = each_run(spec.runs, spec.find_runs, plan, StudyContext(file, folder, progress))
    return Listing({run.id: ListedRun(run, part, folder) for run, part in found}, [], plan.run_model)


def _surveyed(file: StudyFile, cache: TableCache) -> Iterator[ListedRun]:
    folder = Folder(file.path.parent, cache=cache)
    for name, tables in survey_folder(file.path.parent).runs.items():
        yield ListedRun(RunSpec(id=name, logs=tuple(FileSpec(path=table.path) for table in tables)), Part(), folder)


def list_runs(file: StudyFile, cache: TableCache, progress: Callable[[str], None], before: Listing) -> Listing:
    """Excluded runs are listed too. Where the study does not yield any, those before stay, or else each log is one."""
    listing = before
    with suppress(InputError):
        found = _listed(file, cache, progress)
        listing = found if found.runs or found.columns else before
    if not (listing.runs or listing.columns):
        listing = Listing({run.spec.id: run for run in _surveyed(file, cache)}, [])
    for run in listing.runs.values():
        progress(f"reading {run.spec.id}")
        with suppress(InputError):  # the page says so when the run is chosen
            for log in run.spec.logs:
                run.folder.log(log)
    return listing

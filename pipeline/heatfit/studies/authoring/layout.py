"""A folder's readings as a draft sees them: the runs, the columns that could be channels, and their curves."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.ingest.signals.join import join_logs
from heatfit.ingest.table import Column, Table
from heatfit.messages import InputError
from heatfit.segment.sensor_faults import error_codes
from heatfit.studies.authoring import words
from heatfit.studies.authoring.behaviour import Behaviour, ColumnCurve, Sample
from heatfit.studies.authoring.splits import Split, like_sheets, restarts, side_by_side, split_of
from heatfit.studies.authoring.survey import Survey
from heatfit.studies.authoring.words import says
from heatfit.units import dimensions as dim
from heatfit.units import fits, to_si

_MOST_READINGS = 2000  # of a curve; more do not change its shape
_NEW_SPEED = 0.03  # a tachometer flickers by less
_BETTER_COLUMNS = ((r"(?i)\b(?:last|min|max)\b\.?", ("Ave.", "Ave", "Avg", "Mean")), (r"$", ("cal", " cal", "_cal")))
"""A logger's mean outranks its extremes, and a calibrated reading the raw one."""


@dataclass(frozen=True)
class RunFiles:
    """The files of one run, or of several that share them."""

    tables: Sequence[Table]
    split: Split
    columns: Mapping[str, Column]
    samples: Sequence[Sample]
    sheets: Sequence[str] = ()


@dataclass(frozen=True)
class Layout:
    survey: Survey
    runs: Mapping[str, RunFiles]
    points: Table | None = None
    """The table of steady points, if the study has that in place of logs."""

    @cached_property
    def columns(self) -> dict[str, Column]:
        """One column of each name, from the first run that has it."""
        found: dict[str, Column] = {}
        for log in self.runs.values():
            found |= {name: column for name, column in log.columns.items() if name not in found}
        return found

    @cached_property
    def behaviour(self) -> Behaviour:
        return Behaviour([sample for log in self.runs.values() for sample in log.samples], is_timed=not self.points)

    def has(self, run: str, *columns: str) -> bool:
        return all(name in self.runs[run].columns for name in columns)

    def only(self, runs: Iterable[str]) -> "Layout":
        kept = set(runs)
        return replace(self, runs={name: log for name, log in self.runs.items() if name in kept})

    def with_columns(self, columns: Sequence[str]) -> "Layout":
        return self.only(name for name in self.runs if self.has(name, *columns))


def _could_be_channel(column: Column, names: set[str]) -> bool:
    readings = column.values[np.isfinite(column.values)]
    is_counter = not column.unit and len(readings) > 2 and bool((np.diff(readings) == 1).all())
    is_outranked = any(
        re.sub(worse, better, column.name) in names - {column.name}
        for worse, choices in _BETTER_COLUMNS
        for better in choices
    )
    return bool(readings.size) and not (is_counter or is_outranked or says(column.name, words.NO_READING))


def _curve(time: Array, column: Column, rows: slice) -> ColumnCurve | None:
    time, values = time[rows], column.values[rows]
    if column.unit and fits(column.unit, dim.TEMPERATURE):
        values = to_si(values, column.unit, dim.TEMPERATURE)
    known = np.flatnonzero(np.isfinite(time + values))
    known = known[~error_codes(values[known])]
    known = known[np.argsort(time[known], kind="stable")][:: len(known) // _MOST_READINGS + 1]
    return ColumnCurve(time[known], values[known]) if known.size else None


def _times(tables: Sequence[Table], table: Table, column: Column) -> Array:
    """A column's times, on the run's clock if the logs can be joined, and otherwise on its own."""
    if column.time is None:
        return floats(np.arange(len(column.values)))
    if len(tables) > 1:
        with suppress(InputError):
            return join_logs(tables, assume_units=True).times(table, column)[0]
    return column.time.seconds


def _log(tables: Sequence[Table], split: Split) -> RunFiles:
    first = tables[0]
    holders = {column: table for table in tables for column in table.channels}
    names = {column.name for column in holders}
    usable = {column for column in holders if _could_be_channel(column, names)}
    usable -= {column for column in usable if column.name == split.by and not column.unit}
    runs = list(side_by_side(first).values()) if split.side_by_side else [{}]
    in_a_run = {column for run in runs for column in run.values()}
    shared = {column.name: column for column in holders if column not in in_a_run}
    runs = [{name: column for name, column in (run | shared).items() if column in usable} for run in runs]
    times = {column: _times(tables, holders[column], column) for column in usable}
    samples = []
    for run in runs:
        for rows in restarts(first) if len(tables) == 1 else [slice(None)]:
            curves = {name: _curve(times[column], column, rows) for name, column in run.items()}
            samples.append({name: curve for name, curve in curves.items() if curve})
    return RunFiles(tables, split, {name: column for run in reversed(runs) for name, column in run.items()}, samples)


def _split_log(tables: Sequence[Table], survey: Survey) -> RunFiles:
    sheets = like_sheets(tables[0], survey.root)
    if len(sheets) < 2:
        return _log(tables, split_of(tables[0]))
    split = Split(sheets=True)
    samples = [sample for sheet in sheets.values() for sample in _log([sheet], split).samples]
    return replace(_log(tables, split), samples=samples, sheets=list(sheets))


def _has_a_speed_to_a_row(table: Table) -> bool:
    """Whether the speed changes in every row, so that the time only notes when each steady point was read."""
    speeds = [column.values for column in table.channels if fits(column.unit or "", dim.SPEED)]
    return any(len(values) > 1 and bool((np.abs(np.diff(values)) > _NEW_SPEED * values[1:]).all()) for values in speeds)


def table_layout(survey: Survey, holds_points: Callable[[Table], bool] = _has_a_speed_to_a_row) -> Layout | None:
    """For a folder without logs, its widest table. `holds_points` says whether a file with a time is no log."""
    logs = [table for tables in survey.runs.values() for table in tables]
    if not all(map(holds_points, logs)):
        return None
    tables = logs + survey.other_tables + survey.calibrations
    if not tables:
        return None
    table = max(tables, key=lambda table: len(table.channels))
    return Layout(survey, {table.path: _log([table], Split())}, table)


def log_layout(survey: Survey) -> Layout:
    """Where no file has a time, the tables are taken for logs, and the draft asks for their interval."""
    if not survey.runs:
        survey.add_runs(survey.other_tables + survey.calibrations)
    if not survey.runs:
        raise InputError("missing_file", "", "No log and no table was found. `heatfit inspect FILE` says why.")
    return Layout(survey, {name: _split_log(tables, survey) for name, tables in survey.runs.items()})


def any_layout(survey: Survey) -> Layout:
    return table_layout(survey) or log_layout(survey)

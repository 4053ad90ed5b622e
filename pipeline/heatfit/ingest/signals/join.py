"""A run's logs on one clock."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, Limits
from heatfit.ingest.options import option
from heatfit.ingest.signals.durations import holds_stopwatch
from heatfit.ingest.table import Column, Table, TimeAxis, TimeReading, matching, single_column
from heatfit.ingest.time.forms import dated_readings
from heatfit.ingest.time.stamps import DAY, split_stamps
from heatfit.messages import InputError, Notice, quoted
from heatfit.units import dimensions, parse_quantity
from heatfit.units.quantity import split_quantity


def _span(seconds: Array) -> tuple[float, float]:
    return float(np.nanmin(seconds)), float(np.nanmax(seconds))


def _origin(first: TimeReading) -> float:
    """A run's time counts from its first row, unless the first log counts elapsed time itself."""
    return 0.0 if first.kind == "elapsed" else _span(first.seconds)[0]


def _placements(first: TimeReading, other: TimeReading) -> list[Array]:
    """The ways to put another log's times on the run's clock, likeliest first."""
    start, stop = _span(first.seconds)
    if other.kind == "elapsed":
        if first.kind != "elapsed":
            return [other.seconds]
        same_clock = start <= 0.02 * (stop - start) or _span(other.seconds)[0] >= start
        return [other.seconds] if same_clock else [other.seconds + start]
    if first.kind == "elapsed":
        return []
    days = 0 if first.kind == other.kind == "dated" else round(((start + stop) / 2 - np.nanmean(other.seconds)) / DAY)
    return [other.seconds + days * DAY - start]


def _overlap(run: tuple[float, float], seconds: Array) -> float:
    """The share of the two spans that they have in common; negative if they do not meet."""
    start, stop = _span(seconds)
    return (min(stop, run[1]) - max(start, run[0])) / (max(stop, run[1]) - min(start, run[0]) or 1.0)


@dataclass(frozen=True)
class Logs:
    tables: tuple[Table, ...]
    first_axis: TimeAxis
    assume_units: bool = False

    @property
    def names(self) -> str:
        return ", ".join(table.path for table in self.tables)

    @property
    def columns(self) -> list[Column]:
        return [column for table in self.tables for column in table.columns if column.role != "time"]

    def has(self, name: str) -> bool:
        return bool(matching(self.columns, name))

    def find(self, name: str) -> tuple[Table, Column]:
        meant = matching(self.columns, name)
        holders = [table for table in self.tables if any(column is each for column in table.columns for each in meant)]
        if len(holders) > 1:
            message = f'Each has a column "{name}". Rename one with {option("names")}, or list one log less.'
            raise InputError("ambiguous_column", quoted(table.path for table in holders), message)
        column = single_column(self.columns, name, self.names)
        if column.role == "text" and not holds_stopwatch(column):
            column = holders[0].readings(name)  # which refuses it
        return holders[0], column

    def times(self, table: Table, column: Column) -> tuple[Array, list[Notice]]:
        """The column's times in seconds on the run's clock, and what had to be assumed."""
        axis, first = _axis_of(table, column), self.first_axis.readings[0]
        doubt = axis.doubt
        if table is self.tables[0]:
            seconds = axis.seconds - _origin(first)
        else:
            reading, seconds = self._joined(table, axis)
            if doubt and doubt.code != "time_unit_assumed":
                # Meeting the first log in time settles a date or a time of day; any elapsed time would meet it.
                message = f"Its times were read as {reading.form}. If they are not, set {option('time_format')}."
                doubt = Notice("time_assumed", "", message) if reading.kind == "elapsed" else None
        if doubt and doubt.code == "ambiguous_date":
            raise InputError(doubt.code, table.path, doubt.message)
        if doubt and doubt.code == "time_unit_assumed" and not self.assume_units:
            name = table.columns[axis.columns[0]].name
            raise InputError("missing_unit", table.path, f'"{name}" states no unit. Set {option("time_unit", "s")}.')
        return seconds, table.placed([*filter(None, [doubt]), *axis.notices])

    def _joined(self, table: Table, axis: TimeAxis) -> tuple[TimeReading, Array]:
        best: tuple[float, TimeReading, Array] | None = None
        for first in self.first_axis.readings:
            run = _span(first.seconds - _origin(first))
            if not np.isclose(run[1] - run[0], np.ptp(_span(self.first_axis.seconds))):
                continue
            for reading in axis.readings:
                for seconds in _placements(first, reading):
                    share = _overlap(run, seconds)
                    # A less likely reading must do clearly better. 09:04 is no elapsed time just because it fits.
                    as_clock = reading.kind == "elapsed" and axis.readings[0].kind == "clock"
                    if as_clock and (_span(seconds)[0] > (run[0] + run[1]) / 2 or _span(reading.seconds)[0] >= 3600):
                        continue
                    if as_clock and reading.form == "elapsed m:ss":
                        continue
                    if share >= 0 and (best is None or share > 2 * best[0] + 1e-9):
                        best = (share, reading, seconds)
        if best is None:
            first_path = self.tables[0].path
            remedy = "Check that both belong to this run and that their clocks agree."
            if self.first_axis.readings[0].kind == "elapsed":
                remedy = f'Say when that log began: {{ path = "{first_path}", start = "09:04:00" }}.'
            message = f"Its times ({axis.readings[0].form}) do not meet those of {first_path}. {remedy}"
            raise InputError("logs_do_not_overlap", table.path, message)
        return best[1], best[2]

    def window(self, ends: Sequence[object] | None) -> Limits:
        """A stated window on the run's clock. None stands for an end that is to be found."""
        try:
            start, stop = (None if end in (None, "auto") else self.moment(str(end)) for end in ends or (None, None))
        except InputError as error:
            raise error.within("window") from None
        return start, stop

    def moment(self, text: str) -> float:
        """A time that the user wrote, on the run's clock: "20 min", "09:06:30", or a number as in the log."""
        first = self.first_axis.readings[0]
        stamps = split_stamps([text.strip()])
        if np.isnan(stamps.first[0]):
            if (parts := split_quantity(text)) and not parts[1]:
                return parts[0] * self.first_axis.unit_seconds
            return parse_quantity(text, dimensions.TIME).value
        if first.kind == "elapsed":
            return float(stamps.seconds(minutes_first="h:" not in first.form)[0])
        run = _span(first.seconds - _origin(first))
        if stamps.date[0]:
            readings = dated_readings(stamps, None)[0]
        else:
            readings = [TimeReading("clock", stamps.seconds(), "")]
            readings.append(replace(readings[0], kind="elapsed"))
        options = [float(_placements(first, reading)[0][0]) for reading in readings]
        return min(options, key=lambda seconds: max(run[0] - seconds, seconds - run[1], 0))


def _axis_of(table: Table, column: Column) -> TimeAxis:
    if column.time is None:
        advice = f"Name its column with {option('time')}, or give the sample interval with {option('interval')}."
        raise InputError("no_time", table.path, f"No column of advancing time was found. {advice}")
    return column.time


def join_logs(tables: Sequence[Table], assume_units: bool = False) -> Logs:
    return Logs(tuple(tables), _axis_of(tables[0], tables[0].columns[0]), assume_units)

"""A run's logs on one clock."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, Limits
from heatfit.ingest.options import option
from heatfit.ingest.signals.durations import holds_stopwatch
from heatfit.ingest.signals.placing import best_placement, origin, placements, span
from heatfit.ingest.signals.scale import require_clear_scale
from heatfit.ingest.table import Column, Table, TimeAxis, TimeReading, matching, single_column
from heatfit.ingest.time.forms import dated_readings, stated_offset
from heatfit.ingest.time.stamps import split_stamps
from heatfit.messages import InputError, Notice, quoted
from heatfit.units import dimensions, parse_quantity
from heatfit.units.quantity import split_quantity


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
        clocks = [column for table in self.tables for column in table.columns if column.role == "time"]
        if not meant and any(clock.name == name or len(name) > 1 for clock in matching(clocks, name)):  # T is not t
            message = (
                f'"{name}" was taken for the log\'s clock, so it is no channel. If each row is one steady point, write '
                f'points = "FILE" in place of the runs; otherwise name the clock with {option("time")}.'
            )
            raise InputError("missing_column", self.names, message)
        column = single_column(self.columns, name, self.names)
        if column.role == "text" and not holds_stopwatch(column):
            column = holders[0].readings(name)  # which refuses it
        return holders[0], column

    def times(self, table: Table, column: Column) -> tuple[Array, list[Notice]]:
        """The column's times in seconds on the run's clock, and what had to be assumed."""
        axis, first = _axis_of(table, column), self.first_axis.readings[0]
        doubt, about_zone = axis.doubt, list[Notice]()
        if table is self.tables[0] and axis.readings[0].kind == first.kind:
            seconds = axis.seconds - origin(first)
        else:
            reading, seconds, about_zone = self._joined(table, axis)
            if doubt and doubt.code != "time_unit_assumed":
                # Meeting the first log in time settles a date or a time of day; any elapsed time would meet it.
                message = f"Its times were read as {reading.form}. If they are not, set {option('time_format')}."
                doubt = Notice("time_assumed", "", message) if reading.kind == "elapsed" else None
        for place in axis.columns:
            require_clear_scale(table, table.columns[place])
        if doubt and doubt.code == "ambiguous_date":
            raise InputError(doubt.code, table.path, doubt.message)
        if doubt and doubt.code == "time_unit_assumed" and not self.assume_units:
            name = table.columns[axis.columns[0]].name
            raise InputError("missing_unit", table.path, f'"{name}" states no unit. Set {option("time_unit", "s")}.')
        return seconds, table.placed([*filter(None, [doubt]), *about_zone, *axis.notices])

    def _run_axis(self, axis: TimeAxis) -> TimeAxis:
        """The run's time. If that has no start, it borrows one, so that logs with a start keep their distance."""
        first = self.first_axis
        if axis.clock.began is None or first.clock.began is not None or first.readings[0].kind != "elapsed":
            return first
        anchor = next(each for table in self.tables for each in table.axes if each.clock.began is not None)
        moved = np.nanmin(placements(first.readings[0], anchor.readings[0])[0]) - np.nanmin(anchor.seconds)
        return replace(first, clock=replace(anchor.clock, began=(anchor.clock.began or 0.0) - float(moved)))

    def _joined(self, table: Table, axis: TimeAxis) -> tuple[TimeReading, Array, list[Notice]]:
        try:
            return best_placement(self._run_axis(axis), axis, self.tables[0].path)
        except InputError as error:
            raise error.within(table.path) from None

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
                seconds = parts[0] * self.first_axis.unit_seconds
            else:
                seconds = parse_quantity(text, dimensions.TIME).value
            if not np.isfinite(seconds):
                raise InputError("bad_value", "", f'"{text}" is too large for a time. Correct it.')
            return seconds
        if first.kind == "elapsed":
            return float(stamps.seconds(minutes_first=first.time_format != "h:mm")[0])
        run = span(first.seconds - origin(first))
        own, written = self.first_axis.clock.utc_offset, stated_offset(stamps)
        shift = 0.0 if own is None or written is None else own - written
        if stamps.date[0]:
            readings = [replace(each, seconds=each.seconds + shift) for each in dated_readings(stamps, None)[0]]
            if np.isnan(readings[0].seconds[0]):
                raise InputError("bad_value", "", f'"{text}" has a date that does not exist. Correct it.')
        else:
            readings = [
                TimeReading("clock", stamps.seconds() + shift, ""),
                TimeReading("elapsed", stamps.seconds(), ""),
            ]
        options = [float(placements(first, reading)[0][0]) for reading in readings]
        return min(options, key=lambda seconds: max(run[0] - seconds, seconds - run[1], 0))


def _axis_of(table: Table, column: Column) -> TimeAxis:
    if column.time is None:
        advice = f"Name its column with {option('time')}, or give the sample interval with {option('interval')}."
        raise InputError("no_time", table.path, f"No column of advancing time was found. {advice}")
    return column.time


def join_logs(tables: Sequence[Table], assume_units: bool = False) -> Logs:
    return Logs(tuple(tables), _axis_of(tables[0], tables[0].columns[0]), assume_units)

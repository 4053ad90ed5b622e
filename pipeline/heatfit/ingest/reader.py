"""From a file to a table: the one reader that logs, sheets and property tables all go through."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from heatfit.arrays import Indices
from heatfit.ingest.files import out_of_memory
from heatfit.ingest.formats import long_text, open_source, source_grid
from heatfit.ingest.formats.source import ByteSource
from heatfit.ingest.frame import is_frame, untimed_frame
from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.shapes.long_table import Pivoted, pivoted, without_doubted
from heatfit.ingest.shapes.quality import with_flags_heeded
from heatfit.ingest.shapes.tags import find_long_layout
from heatfit.ingest.shapes.turned import transposed, turned_upright, with_turning_suggested
from heatfit.ingest.shapes.unit_columns import with_own_units
from heatfit.ingest.signals.durations import holds_stopwatch
from heatfit.ingest.table import Column, Table
from heatfit.ingest.text.columns import Untimed, untimed_table
from heatfit.ingest.time.axis import attach_time
from heatfit.ingest.unused_options import unused, unused_by_format, unused_by_frame, unused_by_time
from heatfit.messages import FRAME_NAME, InputError, Notice, quoted

if TYPE_CHECKING:
    import pandas as pd

LONG_FILE = 400_000  # bytes, from which loading pyarrow pays


def _from_source(source: ByteSource, given: ReadOptions) -> Untimed:
    options = source.options
    if not options.transpose and (data := long_text(source, LONG_FILE)):
        from heatfit.ingest.text.long_file import read_long

        if table := read_long(data, options):
            return table
    grid = source_grid(source)
    if grid.details["format"] == "TDMS":  # its numbers are stored, and have no mark
        options = options.model_copy(update={"decimal": None})
    if options.transpose:
        used_up = dict.fromkeys(("header_line", "unit_line", "first_line", "last_line"))
        grid = transposed(grid, options)
        ignored = unused(given, ["unit_line"], "the units of a turned sheet stand in a column")
        return untimed_table(replace(grid, notices=(*grid.notices, *ignored)), options.model_copy(update=used_up))
    return untimed_table(with_turning_suggested(turned_upright(grid, given)), options)


def _untimed(path: Path, options: ReadOptions) -> Untimed:
    source = open_source(path, options)
    table = _from_source(source, options)
    details = source.described(table.details)
    notices = (*source.notices, *table.notices, *unused_by_format(options, source.options, details))
    return replace(table, details=details, notices=notices)


def _channels(table: Untimed, options: ReadOptions) -> Pivoted:
    """One column to each channel, with its time."""
    columns, lines, layout = table.columns, table.lines, None
    if options.tags != ("none",):
        columns, layout = find_long_layout(columns, options)
    if layout and (long := pivoted(columns, lines, layout, options, table.notes)):
        return long
    columns = without_doubted(columns, lines, layout) if layout else with_own_units(columns, lines)
    columns = attach_time(columns, lines, options, table.interval, table.clock, table.notes)
    notices: list[Notice] = []
    if not layout:
        columns, notices = with_flags_heeded(columns, lines, options.missing)
    if options.tags != ("none",):
        notices += unused(options, ["tags"], "the table has no tags with a column of numbers beside them")
    return Pivoted(columns, lines, tuple(notices))


def _unused(table: Untimed, columns: Sequence[Column], options: ReadOptions, *, in_study: bool) -> list[Notice]:
    notices = unused_by_time(options, [*dict.fromkeys(column.time for column in columns if column.time)])
    if table.details["format"] == "DataFrame":
        notices += unused_by_frame(options, in_study=in_study)
    codes = {notice.code for column in (*table.columns, *columns) for notice in column.notices}
    if not in_study and "missing_readings" not in codes:  # a study's markers need not occur in each of its logs
        notices += unused(options, ["missing"], "no reading is marked in that way")
    return notices


def _timed(table: Untimed, options: ReadOptions, path: str, *, in_study: bool) -> Table:
    found = _channels(table, options)
    details = dict(table.details)
    details.setdefault("readings", f"lines {table.lines[0]} to {table.lines[-1]}")
    columns, lines = found.columns, found.lines
    notices = (*table.notices, *found.notices, *_unused(table, columns, options, in_study=in_study))
    if axis := next((column.time for column in columns if column.time), None):
        source = quoted(columns[index].name for index in axis.columns)
        details["time"] = f"{source}: {axis.readings[0].form}" if source else axis.readings[0].form
    if not any(column.role == "readings" or (column.role == "text" and holds_stopwatch(column)) for column in columns):
        advice = f"Check {option('delimiter')} and {option('header_line')}."
        if table.details["format"] == "DataFrame":
            advice = "Give it a column of numbers."
        names = quoted(column.name for column in columns)
        raise InputError("not_a_table", "", f"No column of readings was found among {names}. {advice}")
    return Table(path, tuple(columns), lines, details, notices, table.simulated, table.notes)


def _notes_of(table: Table, rows: Indices) -> dict[int, str]:
    """The notes right above these rows, and those at the file's top that hold for all of it."""
    previous = table.lines[rows[0] - 1] if rows[0] else 0
    shared = table.preamble
    return {
        line: text
        for line, text in table.notes.items()
        if previous < line < table.lines[rows[0]] or (line < table.lines[0] and text in shared)
    }


def table_part(table: Table, rows: Indices, options: ReadOptions) -> Table:
    """Some rows as a table of their own. Their time is read anew, since a restart may have passed for midnight."""
    columns = []
    for column in table.columns:
        role = column.role
        if role == "time":
            role = "readings" if np.isfinite(column.values).any() else "text"
        columns.append(replace(column.at(rows), time=None, role=role))
    counted = next((axis for axis in table.axes if not axis.columns), None)
    interval = float(np.diff(counted.seconds[:2]).sum()) if counted else None
    try:
        clock = table.axes[0].clock if table.axes else None
        timed = attach_time(columns, table.lines[rows], options, interval, clock, table.notes)
    except InputError as error:
        raise error.within(table.path) from None
    return replace(table, columns=tuple(timed), lines=table.lines[rows], notes=_notes_of(table, rows))


def read_log(path: "str | Path | pd.DataFrame", options: ReadOptions | None = None) -> Table:
    r"""Read a log or a table as it was saved, or a DataFrame.

    Parameters
    ----------
    path : str, Path or DataFrame
        Delimited text, a workbook, TDMS, Parquet, JSON Lines or a MATLAB file; any of them in a zip or gzip.
        A DataFrame has its units in its column names, as in "T (°C)", and its time in a column or the index.
    options : ReadOptions, optional
        Overrides for what would otherwise be detected.

    Returns
    -------
    Table
        Its `channels` and `column(name)` have `name`, `unit` and `values`, in the file's own unit. `duration` is in s,
        `warnings` says what was assumed, and `to_frame()` gives a DataFrame.

    Raises
    ------
    InputError
        If the file cannot be read as a table.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("log.csv").write_text("time [min];batch [degC]\n0;20,5\n1;31,0\n2;39,5\n")
    >>> log = heatfit.read_log("log.csv")
    >>> log.column("batch").values
    array([20.5, 31. , 39.5])
    >>> log.duration
    120.0
    """
    if is_frame(path):
        return read_frame(path, options or ReadOptions(), FRAME_NAME, in_study=False)
    if not isinstance(path, str | os.PathLike):
        message = f"Give a file's path or a pandas DataFrame, not a {type(path).__name__}."
        raise InputError("bad_value", "", message)
    return read_named(Path(path), options or ReadOptions(), str(path), in_study=False)


def read_frame(frame: "pd.DataFrame", options: ReadOptions, name: str, *, in_study: bool = True) -> Table:
    """Messages speak of rows if the name holds `FRAME_NAME`."""
    try:
        return _timed(untimed_frame(frame, options), options, name, in_study=in_study)
    except InputError as error:
        raise error.within(name) from None


def read_named(path: Path, options: ReadOptions, name: str, *, in_study: bool = True) -> Table:
    """As `read_log`, with the name by which messages call the file."""
    try:
        return _timed(_untimed(path, options), options, name, in_study=in_study)
    except InputError as error:
        raise error.within(name) from None
    except MemoryError:
        pass  # the error is raised outside, once the rows that were read have been freed
    raise out_of_memory().within(name)

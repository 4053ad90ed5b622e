"""From a file to a table: the one reader that logs, sheets and property tables all go through."""

from pathlib import Path

from heatfit.ingest.formats import long_text, read_grid
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.table import Table
from heatfit.ingest.text.columns import Untimed, untimed_table
from heatfit.ingest.time.axis import attach_time
from heatfit.messages import InputError, quoted

LONG_FILE = 400_000  # bytes, from which loading pyarrow pays


def _untimed(path: Path, options: ReadOptions) -> Untimed:
    if data := long_text(path, LONG_FILE):
        from heatfit.ingest.text.long_file import read_long

        if table := read_long(data, options):
            return table
    return untimed_table(read_grid(path, options), options)


def _timed(table: Untimed, options: ReadOptions, path: str) -> Table:
    columns, lines = attach_time(table.columns, table.lines, options, table.interval), table.lines
    details = table.details | {"readings": f"lines {lines[0]} to {lines[-1]}"}
    if axis := next((column.time for column in columns if column.time), None):
        source = quoted(columns[index].name for index in axis.columns)
        details["time"] = f"{source}: {axis.readings[0].form}" if source else axis.readings[0].form
    return Table(path, tuple(columns), lines, details, table.notices, table.simulated)


def read_log(path: str | Path, options: ReadOptions | None = None) -> Table:
    """Read a log or a table as it was saved. Raises `InputError`; what was assumed is in the table's `warnings`."""
    return read_named(Path(path), options or ReadOptions(), str(path))


def read_named(path: Path, options: ReadOptions, name: str) -> Table:
    """As `read_log`, with the name by which messages call the file."""
    try:
        return _timed(_untimed(path, options), options, name)
    except InputError as error:
        raise error.within(name) from None

"""How a file was read and what is in it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from heatfit.arrays import floats
from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.reader import read_log
from heatfit.ingest.table import Column, Table
from heatfit.ingest.text.headers import TIME_WORD
from heatfit.messages import Notice, counted, line_list, quoted
from heatfit.report.tables.table import DataTable, Field, spreadsheet_safe
from heatfit.segment.sensor_faults import error_codes
from heatfit.units import dimensions as dim
from heatfit.units import to_si
from heatfit.units.spelling import is_temperature_unit

if TYPE_CHECKING:
    import pandas as pd

    from heatfit.report.page.notebook import Figure

_LONG_LOG = 30  # readings; in fewer, one repeated value means little
_USUAL, _NEAR = 300.0, 100.0  # °C and K; a column from −100 to 700 °C needs no closer look


@dataclass(frozen=True)
class ChannelSummary:
    """A column's statistics in the file's own unit, without its missing readings."""

    name: str
    unit: str | None
    count: int
    missing: int
    first: float | None
    last: float | None
    min: float | None
    max: float | None
    duration_s: float | None
    """Of its own time axis."""


@dataclass(frozen=True)
class Inspection:
    detected: dict[str, str]
    rows: int
    duration_s: float | None
    channels: tuple[ChannelSummary, ...]
    warnings: tuple[Notice, ...]
    _table: Table = field(repr=False)

    @property
    def data(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def _repr_html_(self) -> str:
        from heatfit.report.page.notebook import summary_html

        fields = [Field(name, digits=6) for name in ChannelSummary.__annotations__]
        table = DataTable("channels", f"{self.rows} rows.", fields, [list(vars(c).values()) for c in self.channels])
        return summary_html([table], self.warnings, self._table.simulated)

    def figure(self) -> "Figure":
        from heatfit.quick.log_figure import log_plot
        from heatfit.report.page.notebook import Figure

        return Figure(log_plot(self._table), self._table.simulated)

    def to_csv(self) -> str:
        frame = self._table.to_frame(timestamps=False).rename(columns=spreadsheet_safe)
        for position, dtype in enumerate(frame.dtypes):
            if dtype.kind != "f":
                frame.isetitem(position, frame.iloc[:, position].map(spreadsheet_safe))
        return str(frame.to_csv(index=False, lineterminator="\n", float_format="%.15g"))


def _summary(column: Column) -> ChannelSummary:
    known = np.isfinite(column.values)
    values = np.where(known, column.values, np.nan) if np.isinf(column.values).any() else column.values
    count = int(np.count_nonzero(known))
    first = last = low = high = None
    if count:
        first, last = float(values[np.argmax(known)]), float(values[-1 - np.argmax(known[::-1])])
        low, high = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
    duration = column.time.duration if column.time else None
    return ChannelSummary(column.name, column.unit, count, len(known) - count, first, last, low, high, duration)


def _impossible(table: Table, column: Column) -> list[Notice]:
    """A column without a unit is judged only by readings far below the rest, and below zero."""
    is_told = any(notice.code == "suspect_value" for notice in column.notices)
    if is_told or not np.isfinite(column.values).any() or (column.unit and not is_temperature_unit(column.unit)):
        return []
    ends = floats([np.fmin.reduce(column.values), np.fmax.reduce(column.values)])
    if (np.abs(to_si(ends, column.unit or "°C", dim.TEMPERATURE) - _USUAL) < _USUAL + _NEAR).all():
        return []
    rows = np.flatnonzero(np.isfinite(column.values))
    celsius = to_si(column.values[rows], column.unit or "°C", dim.TEMPERATURE)
    coded = error_codes(celsius) & (bool(column.unit) | (celsius < 0))
    sound = celsius[~coded]
    is_far = coded.any() and sound.size and np.abs(celsius[coded] - np.median(sound)).min() > _NEAR + 2 * np.ptp(sound)
    if not (coded.any() and (column.unit or is_far)):
        return []
    code = f"{column.values[rows[coded][0]]:.10g}"
    message = (
        f"{counted(int(coded.sum()), 'reading')} such as {code} lie far from the rest, where no temperature of a rig "
        "can be. They are shown here; a reduction leaves them out of a temperature."
    )
    where = f'column "{column.name}", {line_list(table.lines_of(column)[rows[coded]])}'
    return table.placed([Notice("suspect_value", where, message)])


def inspect_log(log: "str | Path | pd.DataFrame", options: ReadOptions | None = None) -> Inspection:
    r"""What was detected in a file, each channel's range, and anything suspicious.

    Parameters
    ----------
    log : str, Path or DataFrame
        Anything that `read_log` reads.
    options : ReadOptions, optional
        Overrides for what would otherwise be detected.

    Returns
    -------
    Inspection
        `detected`, `rows`, `duration_s`, `warnings`, and `channels` with their ranges in the file's own units.
        `to_csv()` gives the table as plain CSV text, and `figure()` draws it with its runs and faults.

    Raises
    ------
    InputError
        If the file cannot be read as a table.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("log.csv").write_text("time [s],batch [degC]\n0,20.5\n60,31.0\n120,39.5\n")
    >>> found = heatfit.inspect_log("log.csv")
    >>> found.rows, found.duration_s, found.channels[0].max
    (3, 120.0, 39.5)
    """
    table = read_log(log, options)
    channels = tuple(map(_summary, table.channels))
    notices = table.warnings + [notice for column in table.channels for notice in _impossible(table, column)]
    if not table.axes and (named := [c.name for c in table.columns if TIME_WORD.search(c.name)]):
        message = f"{quoted(named)} is no advancing time that heatfit can read. If it should be, set {option('time')}."
        notices.append(Notice("no_time", table.path, message))
    frozen = [c.name for c in channels if c.count >= _LONG_LOG and c.min == c.max and is_temperature_unit(c.unit or "")]
    if frozen:
        message = f"{quoted(frozen)} never change. That is right for a set point; a sensor may be stuck."
        notices.append(Notice("constant_channel", table.path, message))
    return Inspection(table.details, len(table.lines), table.duration, channels, tuple(notices), table)

"""How a file was read and what is in it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.reader import read_log
from heatfit.ingest.table import Column, Table
from heatfit.ingest.text.headers import TIME_WORD
from heatfit.messages import Notice, quoted
from heatfit.report.tables import DataTable, Field, spreadsheet_safe
from heatfit.units.spelling import is_temperature_unit

if TYPE_CHECKING:
    from heatfit.report.notebook import Figure

_LONG_LOG = 30  # readings; in fewer, one repeated value means little


@dataclass(frozen=True)
class ChannelSummary:
    """In the file's own unit, missing readings left out."""

    name: str
    unit: str | None
    count: int
    missing: int
    first: float | None
    last: float | None
    min: float | None
    max: float | None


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
        from heatfit.report.notebook import summary_html

        fields = [Field(name, digits=6) for name in ChannelSummary.__annotations__]
        table = DataTable("channels", f"{self.rows} rows.", fields, [list(vars(c).values()) for c in self.channels])
        return summary_html([table], self.warnings, self._table.simulated)

    def figure(self) -> "Figure":
        from heatfit.quick.log_figure import log_plot
        from heatfit.report.notebook import Figure

        return Figure(log_plot(self._table), self._table.simulated)

    def to_csv(self) -> str:
        frame = self._table.to_frame().rename(columns=spreadsheet_safe)
        for position, dtype in enumerate(frame.dtypes):
            if dtype.kind != "f":
                frame.isetitem(position, frame.iloc[:, position].map(spreadsheet_safe))
        return str(frame.to_csv(index=False, lineterminator="\n", float_format="%.15g"))


def _summary(column: Column) -> ChannelSummary:
    known = np.isfinite(column.values)
    values = column.values if known.all() else column.values[known]
    ends = (
        [float(value) for value in (values[0], values[-1], values.min(), values.max())] if values.size else [None] * 4
    )
    return ChannelSummary(column.name, column.unit, len(values), len(known) - len(values), *ends)


def inspect_log(log: str | Path, options: ReadOptions | None = None) -> Inspection:
    r"""What was detected in a file, each channel's range, and anything suspicious.

    Parameters
    ----------
    log : str or Path
        Any file that `read_log` reads.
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
    notices = table.warnings
    if not table.axes and (named := [c.name for c in table.columns if TIME_WORD.search(c.name)]):
        message = f"{quoted(named)} is no advancing time that heatfit can read. If it should be, set {option('time')}."
        notices.append(Notice("no_time", table.path, message))
    frozen = [c.name for c in channels if c.count >= _LONG_LOG and c.min == c.max and is_temperature_unit(c.unit or "")]
    if frozen:
        message = f"{quoted(frozen)} never change. That is right for a set point; a sensor may be stuck."
        notices.append(Notice("constant_channel", table.path, message))
    return Inspection(table.details, len(table.lines), table.duration, channels, tuple(notices), table)

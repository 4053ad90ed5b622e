"""Overrides for what the reader would otherwise detect."""

from typing import Literal

from pydantic import field_validator

from heatfit.ingest.time.zones import parse_zone
from heatfit.messages import option
from heatfit.schema import Duration, Name, Names, Section, optional

__all__ = ["ReadOptions", "TimeFormat", "option"]

TimeFormat = Literal[
    "day-first", "month-first", "year-first", "h:mm", "m:ss", "time-of-day", "elapsed", "unix", "serial"
]


class ReadOptions(Section):
    r"""How to read a file. Whatever is left out is detected. Lines count from 1, as an editor shows them.

    Parameters
    ----------
    encoding : str, optional
        Any that Python knows, such as "cp1252".
    delimiter : str, optional
        One character, or "tab", "comma", "semicolon", "bar" or "space".
    decimal : str, optional
        "." or ",".
    sheet : str or int, optional
        A workbook's sheet, a TDMS group, a file in a zip or a MATLAB table, by name or position.
    header_line, unit_line : int, optional
        The lines of the names and of the units; 0 for none.
    first_line, last_line : int, optional
        The range of the readings.
    names : list of str, optional
        Column names in place of the header's, with units in brackets.
    missing : list of str, optional
        Further markers of a missing reading, such as "-999".
    time : str or list of str, optional
        The time column, or a date and a clock column.
    time_unit : str, optional
        Of an elapsed time whose header has none, such as "min".
    time_format : str, optional
        "day-first", "month-first", "year-first", "h:mm", "m:ss", "time-of-day", "elapsed", "unix" or "serial".
    interval : str, optional
        The time between rows with its unit, such as "2 s", for a log without a time.
    start : str, optional
        The time of day at which the elapsed time was zero.
    time_zone : str, optional
        Of the lab's clocks, such as "Europe/Berlin" or "+01:00". Times in UTC are converted to it.
    tags : str or list of str, optional
        In a long table, the column that names each row's channel; "none" for an ordinary table.
    transpose : bool, optional
        Turns a sheet that has a quantity to each row and a run to each column. Lines are those of the typed sheet.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("bare.csv").write_text("batch [degC]\n20.5\n31.0\n39.5\n")
    >>> heatfit.read_log("bare.csv", heatfit.ReadOptions(interval="30 s")).duration
    60.0
    """

    encoding: str | None = optional("Text encoding", "The file's letters are read in this encoding, such as cp1252.")
    delimiter: str | None = optional("Separator", "This character stands between the cells of a row.")
    decimal: Literal[".", ","] | None = optional("Decimal mark", "The numbers are written with this mark.")
    sheet: Name | None = optional("Sheet", "This sheet, group or file within the file is read.")
    header_line: int | None = optional(
        "Row of the names", "The names of the columns stand in this row; 0 means that there is none.", ge=0
    )
    unit_line: int | None = optional(
        "Row of the units", "The units stand in this row; 0 means that there is none.", ge=0
    )
    first_line: int | None = optional("First row of readings", "The readings begin in this row.", ge=1)
    last_line: int | None = optional("Last row of readings", "The readings end in this row.", ge=1)
    names: Names | None = optional("Column names", "These names replace the header's, with their units in brackets.")
    missing: Names = optional(
        "Marks of missing readings", "These entries, such as -999, stand for a missing reading.", default=()
    )
    time: Names | None = optional(
        "Time column", "This column holds the time, or two columns hold the date and the clock."
    )
    time_unit: str | None = optional(
        "Unit of the time", "An elapsed time without a unit in its header is in this unit."
    )
    time_format: TimeFormat | None = optional("Form of the time", "The dates and times are written in this way.")
    interval: Duration | None = optional(
        "Time between rows", "A log without a time has one row after each such interval."
    )
    start: str | None = optional("Time of the start", "The elapsed time was zero at this time of day.")
    tags: Names | None = optional("Column of tags", "In a long table, this column names the channel of each row.")
    time_zone: str | None = optional("Time zone", "The lab's clocks keep this zone, such as Europe/Berlin.")
    transpose: bool = optional(
        "Rows and columns exchanged", "The sheet has a quantity in each row and a run in each column.", default=False
    )

    @field_validator("time_zone")
    @classmethod
    def _is_a_zone(cls, name: str | None) -> str | None:
        if name is not None:
            parse_zone(name)
        return name

    def overridden_by(self, other: "ReadOptions") -> "ReadOptions":
        keys = other.model_fields_set & set(ReadOptions.model_fields)
        return self.model_copy(update={key: getattr(other, key) for key in keys})

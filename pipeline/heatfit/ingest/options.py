"""Overrides for what the reader would otherwise detect."""

from typing import Literal

from pydantic import Field

from heatfit.schema import Duration, Name, Names, Section

TimeFormat = Literal[
    "day-first", "month-first", "year-first", "h:mm", "m:ss", "time-of-day", "elapsed", "unix", "serial"
]


class ReadOptions(Section):
    """How to read a file. Whatever is left out is detected. Lines count from 1, as an editor shows them."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None
    sheet: Name | None = None
    header_line: int | None = Field(default=None, ge=0)
    unit_line: int | None = Field(default=None, ge=0)
    first_line: int | None = Field(default=None, ge=1)
    last_line: int | None = Field(default=None, ge=1)
    names: Names | None = None
    missing: Names = ()
    time: Names | None = None
    time_unit: str | None = None
    time_format: TimeFormat | None = None
    interval: Duration | None = None
    start: str | None = None

    def overridden_by(self, other: "ReadOptions") -> "ReadOptions":
        keys = other.model_fields_set & set(ReadOptions.model_fields)
        return self.model_copy(update={key: getattr(other, key) for key in keys})


def option(key: str, value: str = "") -> str:
    """How a message names an option, for both kinds of user."""
    setting = f'{key} = "{value}"' if value else key
    return f"{setting} under [read] (--{key.replace('_', '-')}{' ' + value if value else ''} on the command line)"

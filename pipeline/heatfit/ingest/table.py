"""A file as read: named columns in the file's own units, their time, and what the reader had to say."""

import datetime
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from heatfit.arrays import Array, Indices
from heatfit.ingest.text.cells import cells_at
from heatfit.ingest.text.headers import Heading
from heatfit.ingest.time.checks import rows_in_use
from heatfit.ingest.time.zones import WallClock, offset_at_local
from heatfit.messages import InputError, Notice, quoted, suggest

if TYPE_CHECKING:
    import pandas as pd


SIMULATED_MARK = "# Simulated by heatfit; not a measurement."
SECONDS_LABEL, STAMPS_LABEL = "time (s)", "timestamp"


@dataclass(frozen=True)
class TimeReading:
    """One way to read a time column. Seconds count from 1970 (`dated`), midnight (`clock`) or a start (`elapsed`)."""

    kind: Literal["dated", "clock", "elapsed"]
    seconds: Array
    form: str
    """In words, for messages."""
    time_format: str | None = None
    """The value of that option which asks for this reading."""
    assumes_half_days: bool = False


@dataclass(frozen=True, eq=False)
class TimeAxis:
    columns: tuple[int, ...]
    readings: tuple[TimeReading, ...]
    """The likeliest first. Joining logs may settle on another."""
    doubt: Notice | None = None
    """What the first reading assumes. With the code `ambiguous_date` it is too weak to build on."""
    unit_seconds: float = 1.0
    notices: tuple[Notice, ...] = ()
    scan: float | None = None
    """Where a reading is stored only when it changes, the seconds from one look at it to the next."""
    clock: WallClock = field(default_factory=WallClock)
    as_written: tuple[TimeReading, ...] = ()
    """The readings before the option `start` put them on the clock."""

    @property
    def seconds(self) -> Array:
        return self.readings[0].seconds

    @cached_property
    def duration(self) -> float:
        """From the first timed row to the last."""
        timed = self.seconds[rows_in_use(self.seconds)]
        return round(abs(float(timed[-1] - timed[0])), 12 if self.readings[0].kind == "elapsed" else 6)

    def timestamps(self) -> "pd.Series":
        """To the microsecond: datetimes, with their offset from UTC if it is known, or a clock's times of day."""
        import pandas as pd

        moments = pd.Series(pd.to_datetime(pd.array(np.round(self.seconds * 1e6), dtype="Int64"), unit="us"))
        if self.readings[0].kind == "clock":
            return moments.dt.time
        offset = self.clock.utc_offset
        if offset is None and self.clock.zone:
            offset = offset_at_local(self.clock.zone, float(np.nanmin(self.seconds)))
        if offset is None:
            return moments
        return moments.dt.tz_localize(datetime.timezone(datetime.timedelta(seconds=offset)))


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    unit: str | None
    values: Array
    """One per row, NaN where there is no reading."""
    heading: Heading
    cells: Sequence[str] = field(default=(), repr=False)
    time: TimeAxis | None = field(default=None, repr=False)
    role: Literal["readings", "time", "text"] = "readings"
    notices: tuple[Notice, ...] = ()
    lines: Indices | None = field(default=None, repr=False)
    """In a long table, each channel has its own."""
    is_duration: bool = False
    """Stored as a duration, so that its seconds are never taken for dates."""

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def at(self, rows: Indices) -> "Column":
        return replace(self, values=self.values[rows], cells=cells_at(self.cells, rows))

    def carried_down(self) -> tuple[list[str], list[Notice]]:
        """The cells as labels. A sheet often names a group on its first row only, so an empty cell repeats the last."""
        labels: list[str] = []
        for cell in self.cells:
            labels.append(cell or "".join(labels[-1:]))
        if labels == list(self.cells):
            return labels, []
        message = "Empty cells were given the label above them. Fill them in if that is wrong."
        return labels, [Notice("label_carried_down", f'column "{self.name}"', message)]

    def labels(self) -> tuple[list[str], list[Notice]]:
        """The labels of `carried_down`, with a number as one label whichever way it is written."""
        if self.role != "readings":
            return self.carried_down()
        values, place = np.unique(self.values, return_inverse=True)
        texts = [f"{value:.12g}" if np.isfinite(value) else "" for value in values]
        cells = [texts[index] for index in place.tolist()]
        for row in np.flatnonzero(np.isnan(self.values)).tolist() if len(self.cells) else ():
            cells[row] = self.cells[row]
        return replace(self, cells=cells).carried_down()


def is_restated(note: str, later: str) -> bool:
    """Whether two notes differ in their numbers alone."""
    return note != later and re.sub(r"[\d.,]+", "", note) == re.sub(r"[\d.,]+", "", later)


def _folded(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold()
    return re.sub(r"\s+", " ", text.replace("[", "(").replace("]", ")")).replace(" (", "(").strip()


def matching(columns: Sequence[Column], name: str) -> list[Column]:
    """The columns that a name means: with or without the unit, in any letter case, the most exact match winning."""

    def spellings(column: Column) -> list[str]:
        heading = column.heading
        return [column.name, column.label, heading.full_name, f"{heading.group} {heading.text}".strip()]

    tests = (
        lambda column: name in spellings(column),
        lambda column: _folded(name) in map(_folded, spellings(column)),
        lambda column: _folded(name) in (_folded(column.name).split("(")[0], _folded(column.heading.name)),
        lambda column: re.match(rf"{re.escape(_folded(name))} (?:<|lgr s/n)", _folded(column.name)),
        lambda column: any(
            _folded(name) in (_folded(alias), _folded(f"{alias} ({column.unit})")) for alias in column.heading.aliases
        ),
    )
    return next((found for test in tests if (found := [column for column in columns if test(column)])), [])


def single_column(columns: Sequence[Column], name: str, where: str) -> Column:
    found = matching(columns, name)
    if not found:
        advice = suggest(name, [column.name for column in columns])
        raise InputError("missing_column", where, f'There is no column "{name}". {advice}')
    if len(found) > 1:
        choices = quoted(column.label for column in found)
        raise InputError("ambiguous_column", where, f'"{name}" fits several columns. Name one of {choices}.')
    return found[0]


@dataclass(frozen=True, eq=False)
class Table:
    """What `read_log` returns. Values are in the file's own units."""

    path: str
    columns: tuple[Column, ...]
    lines: Indices = field(repr=False)
    details: dict[str, str]
    notices: tuple[Notice, ...]
    """About the file as a whole; each column and time axis has its own too."""
    simulated: bool = False
    notes: Mapping[int, str] = field(default_factory=dict, repr=False)
    """By their numbers, the lines that are neither header nor readings, with tabs between their cells."""

    @property
    def preamble(self) -> list[str]:
        """The notes above the readings, but for those that a later block of readings states otherwise."""
        start, stop = int(self.lines.min()), int(self.lines.max())
        later = [text for line, text in self.notes.items() if start < line < stop]
        above = [text for line, text in self.notes.items() if line < start]
        return [text for text in above if not any(is_restated(text, other) for other in later)]

    @property
    def channels(self) -> list[Column]:
        return [column for column in self.columns if column.role == "readings"]

    @property
    def axes(self) -> list[TimeAxis]:
        return list(dict.fromkeys(column.time for column in self.columns if column.time))

    @property
    def duration(self) -> float | None:
        return max((axis.duration for axis in self.axes), default=None)

    @property
    def warnings(self) -> list[Notice]:
        """Everything that the reader assumed or found suspicious."""
        about_time = [notice for axis in self.axes for notice in (axis.doubt, *axis.notices) if notice]
        about_columns = [notice for column in self.columns for notice in column.notices]
        return self.placed([*self.notices, *about_time, *about_columns])

    def placed(self, notices: Sequence[Notice]) -> list[Notice]:
        return [
            Notice(n.code, ", ".join(filter(None, [self.path, n.where])), n.message) for n in dict.fromkeys(notices)
        ]

    def lines_of(self, column: Column) -> Indices:
        return self.lines if column.lines is None else column.lines

    def column(self, name: str) -> Column:
        readings = [column for column in self.columns if column.role != "time"]
        turning = next((notice for notice in self.notices if notice.code == "runs_in_columns"), None)
        if turning and not matching(self.columns, name):
            raise InputError("missing_column", self.path, f'There is no column "{name}". {turning.message}')
        return single_column(readings if matching(readings, name) else self.columns, name, self.path)

    def readings(self, name: str) -> Column:
        """A column that must hold numbers."""
        column = self.column(name)
        if column.role == "text":
            example = next((cell for cell in column.cells if cell), "")
            message = f'It holds text, such as "{example[:40]}", not readings. Name another column.'
            raise InputError("not_numbers", f'{self.path}, column "{column.name}"', message)
        return column

    def to_frame(self, *, timestamps: bool = True) -> "pd.DataFrame":
        """A clean table: each time axis in seconds (from the first row, for a date or a clock), then the columns.

        The `timestamps` of a date or a clock come last, so that `read_log` can put the frame on the same clock.
        """
        import pandas as pd

        data: list[tuple[str, object]] = []
        stamps: list[tuple[str, object]] = []
        shown = set()
        starts = [np.nanmin(axis.seconds) for axis in self.axes if axis.readings[0].kind != "elapsed"]
        for column in self.columns:
            if column.time and column.time not in shown:
                shown.add(column.time)
                seconds, group = column.time.seconds, column.heading.group
                is_elapsed = column.time.readings[0].kind == "elapsed"
                origin = 0.0 if is_elapsed else min(starts)
                data.append((f"{group} {SECONDS_LABEL}".strip(), np.round(seconds - origin, 12 if not origin else 6)))
                if timestamps and not is_elapsed:
                    stamps.append((f"{group} {STAMPS_LABEL}".strip(), column.time.timestamps()))
            if column.role != "time":
                data.append((column.label, column.values if column.role == "readings" else list(column.cells)))
        data += stamps
        frame = pd.DataFrame(dict(enumerate(values for _, values in data)))
        frame = frame.set_axis([label for label, _ in data], axis="columns")
        if self.simulated:
            frame.attrs["simulated"] = True
        return frame

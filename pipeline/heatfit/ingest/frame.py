"""A pandas DataFrame as named columns. Its header and its rows are known, so nothing about its layout is guessed."""

import hashlib
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np

from heatfit.arrays import Indices
from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.table import SECONDS_LABEL, STAMPS_LABEL, Column
from heatfit.ingest.text.columns import ALL_NINES, Untimed, is_text, lone_column_numbers, number_column
from heatfit.ingest.text.grid import Grid
from heatfit.ingest.text.headers import Heading, build_headings, states_unit, unique_names
from heatfit.ingest.text.numbers import Numbers, is_overloaded
from heatfit.messages import InputError, Notice

if TYPE_CHECKING:
    import pandas as pd

import datetime
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real

from heatfit.arrays import Array, floats

_Named = tuple[str, Any]  # a header and its Series
_SAME_TIME = 1e-5  # s


def is_frame(value: object) -> TypeGuard["pd.DataFrame"]:
    """Tests for a DataFrame without importing pandas, which whoever has one has already done."""
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def _header(label: object) -> str:
    """The levels of a MultiIndex are joined, and the last may be the unit."""
    if not isinstance(label, tuple):
        return "" if label is None else str(label)
    levels = [str(level) for level in label if str(level) and not str(level).startswith("Unnamed: ")]
    if len(levels) > 1 and states_unit(levels[-1]) and not levels[-1].endswith((")", "]")):
        levels[-1] = f"[{levels[-1]}]"
    return " ".join(levels)


def _named_series(frame: "pd.DataFrame") -> list[_Named]:
    """The index comes first, unless it only numbers the rows or repeats a column."""
    own = [(_header(label), with_plain_dtype(series.reset_index(drop=True))) for label, series in frame.items()]
    levels = []
    for level, name in enumerate(frame.index.names):
        series = with_plain_dtype(frame.index.get_level_values(level).to_series().reset_index(drop=True))
        if name is None and series.dtype.kind in "iu":
            continue
        header = _header(name) or ("time" if series.dtype.kind in "mM" else "index")
        if not any(header == other and series.equals(values) for other, values in own):
            levels.append((header, series))
    return levels + own


def _counts_along(seconds: Any, stamps: Any) -> bool:
    import pandas as pd

    if seconds.dtype.kind != "f":
        return False
    if stamps.dtype.kind == "M":
        apart = (stamps - stamps.min()).dt.total_seconds() - seconds
    else:
        apart = pd.to_timedelta(text_cells(stamps), errors="coerce").total_seconds().to_numpy() - seconds
        apart = (apart - apart.max() + 43200) % 86400  # a clock starts again at midnight
    return bool(apart.max() - apart.min() < _SAME_TIME)


def _without_restated_time(named: list[_Named]) -> list[_Named]:
    """`Table.to_frame` gives a time both in seconds and as stamps. The stamps take the place of the seconds."""
    kept = list(named)
    for stamps in [each for each in named if each[0].endswith(STAMPS_LABEL)]:
        header = stamps[0].removesuffix(STAMPS_LABEL) + SECONDS_LABEL
        twin = next((each for each in kept if each[0] == header and _counts_along(each[1], stamps[1])), None)
        if twin:
            kept = [stamps if each is twin else each for each in kept if each is not stamps]
    return kept


def _row_numbers(frame: "pd.DataFrame") -> Indices:
    """The row numbers that pandas prints, even after rows were dropped; with any other index, positions from 0."""
    index = frame.index
    if index.name is None and index.dtype.kind in "iu" and index.is_unique and index.is_monotonic_increasing:
        return np.array(index, dtype=np.intp)
    return np.arange(len(frame))


def _numbers_in_text(name: str, series: Any, cells: Sequence[str], options: ReadOptions) -> tuple[Numbers, list[str]]:
    """Parses a column of text and stored numbers, and says what was assumed of the decimal mark."""
    stored = {row: float(value) for row, value in enumerate(series) if is_number(value)}
    texts = ["" if row in stored else cell for row, cell in enumerate(cells)]
    numbers, assumed = lone_column_numbers(name, texts, options)
    numbers.values[list(stored)] = list(stored.values())
    return numbers, assumed


def _column(name: str, heading: Heading, series: Any, rows: Indices, options: ReadOptions) -> Column:
    cells: Sequence[str]
    assumed: list[str] = []
    if (values := stored_numbers(series)) is not None:
        cells, numbers = NumberCells(values.copy()), Numbers(values, [], [])
    else:
        cells = text_cells(series)
        if is_text(cells, options.missing):
            return Column(name, heading.unit, np.full(len(rows), np.nan), heading, cells, role="text")
        numbers, assumed = _numbers_in_text(name, series, cells, options)
    if series.dtype.kind == "m":
        heading = replace(heading, unit="s")
    marked = np.flatnonzero(is_overloaded(numbers.values, options.missing, ALL_NINES))
    numbers.values[marked] = np.nan
    numbers = replace(numbers, markers=sorted([*numbers.markers, *marked.tolist()]))
    column = number_column(name, heading, cells, numbers, rows)
    doubts = [Notice("decimal_assumed", "", f"{text} If not, set {option('decimal')}.") for text in assumed]
    return replace(column, notices=(*column.notices, *doubts), is_duration=series.dtype.kind == "m")


def untimed_frame(frame: "pd.DataFrame", options: ReadOptions) -> Untimed:
    if frame.empty:
        raise InputError("not_a_table", "", "It has no rows or no columns. Check the steps that made it.")
    named, rows = _named_series(frame), _row_numbers(frame)
    if not options.time:
        named = _without_restated_time(named)
    headings = build_headings(len(named), [header for header, _ in named], [], [])
    columns = [
        _column(name, heading, series, rows, options)
        for name, heading, (_, series) in zip(unique_names(headings), headings, named, strict=True)
    ]
    details = {"format": "DataFrame", "readings": f"rows {rows[0]} to {rows[-1]}"}
    return Untimed(columns, range(len(columns)), rows, details, simulated=bool(frame.attrs.get("simulated")))


def frame_grid(frame: "pd.DataFrame") -> Grid:
    """The frame as text, for a run sheet, whose cells are keys of a study file."""
    named = _named_series(frame)
    numbers = [stored_numbers(series) for _, series in named]
    cells = [
        text_cells(series) if values is None else NumberCells(values)
        for (_, series), values in zip(named, numbers, strict=True)
    ]
    headers = [f"{header} (s)" if series.dtype.kind == "m" else header for header, series in named]
    return Grid([headers, *map(list, zip(*cells, strict=True))], [-1, *_row_numbers(frame).tolist()])


def frame_digest(frame: "pd.DataFrame") -> str:
    """SHA-256 of the names and the values, which does not depend on how pandas stores them."""
    digest = hashlib.sha256()
    for header, series in _named_series(frame):
        digest.update(repr((header, len(series), series.dtype.kind == "m")).encode())
        if (values := stored_numbers(series)) is None:
            digest.update(repr(text_cells(series)).encode())
        else:
            digest.update(np.where(np.isnan(values), np.nan, values).astype("<f8").tobytes())
    return digest.hexdigest()


@dataclass(frozen=True, eq=False)
class NumberCells(Sequence[str]):
    """Stored numbers, written out only where a label or a message needs one."""

    values: Array

    def __len__(self) -> int:
        return len(self.values)

    def at(self, rows: Indices) -> "NumberCells":
        return NumberCells(self.values[rows])

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[row] for row in range(*index.indices(len(self)))]
        value = float(self.values[index])
        return "" if np.isnan(value) else repr(value).removesuffix(".0")


def is_number(value: object) -> bool:
    return isinstance(value, Real | Decimal | np.bool_) and not isinstance(value, np.timedelta64)


def with_plain_dtype(series: Any) -> Any:
    """Categories as their values, and objects that are all of one sort with that sort's dtype."""
    import pandas as pd

    if isinstance(series.dtype, pd.PeriodDtype):
        return series.dt.to_timestamp()
    if series.dtype.kind in "biuf" or (series.dtype.kind in "mM" and not isinstance(series.dtype, pd.ArrowDtype)):
        return series
    values = [None if absent else value for value, absent in zip(series.tolist(), series.isna(), strict=True)]
    present = [value for value in values if value is not None]
    if all(map(is_number, present)):
        return pd.Series(floats([np.nan if value is None else float(value) for value in values]))
    if all(isinstance(value, datetime.datetime | datetime.timedelta | np.timedelta64) for value in present):
        return pd.Series(values)
    return pd.Series(values, dtype=object)


def stored_numbers(series: Any) -> Array | None:
    """A copy of a column's numbers, with durations in seconds; None for text and timestamps."""
    if series.dtype.kind == "m":
        return floats(series.to_numpy() / np.timedelta64(1, "s"))
    if series.dtype.kind in "biuf":
        return np.array(series.to_numpy(dtype=float, na_value=np.nan))
    return None


def _stamp_cells(series: Any) -> list[str]:
    """The first row's offset from UTC holds throughout, as in a file, so that the end of summer time is no jump."""
    suffix = ""
    if series.dt.tz is not None and series.notna().any():
        first = series.dropna().iloc[0]
        series = series.dt.tz_convert(datetime.timezone(first.utcoffset()))
        suffix = first.strftime("%z")
    moments = series.dt.tz_localize(None).to_numpy()
    is_whole = (np.isnat(moments) | (moments == moments.astype("datetime64[s]"))).all()
    texts = np.datetime_as_string(moments, unit="s" if is_whole else None).tolist()
    return ["" if text == "NaT" else text.replace("T", " ") + suffix for text in texts]


def text_cells(series: Any) -> list[str]:
    if series.dtype.kind == "M":
        return _stamp_cells(series)
    return ["" if value is None else " ".join(str(value).split()) for value in series.tolist()]

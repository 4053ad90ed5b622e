"""One column of a DataFrame as numbers or as text, whatever its dtype."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from heatfit.arrays import Array, Indices, floats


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
    """A copy, with durations in seconds. None for text and timestamps."""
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

"""Fractions of a second that stand in a column of their own, beside a time in whole seconds."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from heatfit.ingest.table import Column, TimeAxis
from heatfit.ingest.time.parts import clock_part, seconds_in

_FRACTION = re.compile(r"(?i)frac\w*\W*(?:of (?:a )?)?sec|sub\W?sec|sec\w*\W*frac|sekundenbruch")
_SMALL_UNITS = (
    (1e-3, r"msecs?|milli\W?sec\w*|millitm"),
    (1e-6, r"[uµμ]s(?:ecs?)?|micros|micro\W?sec\w*"),
    (1e-9, r"ns(?:ecs?)?|nanos|nano\W?sec\w*"),
)


def _size_by_name(column: Column) -> float | None:
    if _FRACTION.search(column.name):
        return seconds_in(column.unit) or 1.0
    if clock_part(column.heading) == 1e-3:
        return 1e-3
    return next((size for size, names in _SMALL_UNITS if re.fullmatch(names, column.heading.name, re.I)), None)


def fraction_size(column: Column) -> float | None:
    """Seconds to one of the column's units, if it has a unit of time and stays below a second."""
    size = (_size_by_name(column) or seconds_in(column.unit)) if column.role == "readings" else None
    return size if size and not ((column.values < 0) | (column.values >= 1 / size)).any() else None


def is_fraction(column: Column) -> bool:
    """Such a column is no time by itself."""
    return bool(_FRACTION.search(column.name) and fraction_size(column))


def with_fraction(axis: TimeAxis, columns: Sequence[Column]) -> TimeAxis:
    """The axis with the fractions added, if the next column holds them and the sum still runs like a clock."""
    after = max(axis.columns) + 1
    size = fraction_size(columns[after]) if after < len(columns) else None
    if not size or (axis.seconds % 1 > 0).any():
        return axis
    fraction = np.nan_to_num(columns[after].values) * size
    timed = np.isfinite(axis.seconds)
    whole, finer = np.diff(axis.seconds[timed]), np.diff(fraction[timed])
    within_a_second = finer[whole == 0] * (-1 if whole.sum() < 0 else 1)
    if _size_by_name(columns[after]):
        belongs = (within_a_second < 0).sum() <= (within_a_second > 0).sum()
    else:  # "Delay (ms)" is a reading, unless it is what tells the rows of each second apart
        belongs = within_a_second.size > 0 and (within_a_second > 0).all() and (finer[whole != 0] <= 0).all()
    if not belongs:
        return axis
    readings = tuple(replace(reading, seconds=reading.seconds + fraction) for reading in axis.readings)
    return replace(axis, columns=(*axis.columns, after), readings=readings)

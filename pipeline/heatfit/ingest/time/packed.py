"""Clocks that are written as plain numbers: 1257, 125700, 20240305125700, or a year, a day and 1257."""

import re
from collections.abc import Sequence

import numpy as np

from heatfit.arrays import Array
from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.table import Column, TimeAxis, TimeReading
from heatfit.ingest.time.stamps import DAY
from heatfit.messages import Notice, quoted

HHMM_HEADER = re.compile(r"(?i)(?<![a-z])(?:hhmm|h?h:mm|h(?:ou)?r[ _/]?min(?:ute)?)(?![a-z:])")
_YEAR_HEADER = re.compile(r"(?i)year|yr|yyyy|jahr")
_MIDNIGHT = 2400
_MINUTES_A_DAY = 1440


def fits_hhmm(values: Array) -> bool:
    """Whether all values could be a clock written hhmm. The first rows are tried first, to spare a long log."""
    return all(
        not ((part < 0) | (part > _MIDNIGHT) | (part % 1 > 0) | (part % 100 >= 60)).any()
        for part in (values[:200], values)
    )


def _minutes(hhmm: Array) -> Array:
    return hhmm // 100 * 60 + hhmm % 100


def steps_like_hhmm(values: Array) -> bool:
    """Whether the values pass a full hour, and step evenly only if they are read as a clock."""
    if not fits_hhmm(values):
        return False
    values = values[np.isfinite(values)]
    counted, steps = np.abs(np.diff(values)), np.diff(_minutes(values)) % _MINUTES_A_DAY
    steps = np.minimum(steps, _MINUTES_A_DAY - steps)
    if np.count_nonzero(steps) < 3:
        return False
    even = steps == np.median(steps[steps > 0])
    is_skewed = (counted[even] != steps[even]).any() and np.ptp(counted[even]) > 0
    return bool(is_skewed and even[steps > 0].mean() > 0.8)


def _jumps(values: Array) -> bool:
    """Counted seconds would step evenly; a clock jumps by 40 more whenever its last two digits start again."""
    steps, carries = np.diff(values), np.diff(values // 100) > 0
    return bool(carries.any() and not carries.all() and steps[carries].min() >= steps[~carries].max() + 39)


def _layout(column: Column, values: Array, options: ReadOptions) -> str | None:
    """Which digits stand for what, if the numbers are a clock."""
    if ((values > 1.97e13) & (values < 2.1e13)).all():
        return "####-##-## ##:##:##"
    if values.max() >= 1e6:
        return None
    header, stated = f"{column.heading.text} {column.label}", None if column.unit else options.time_format
    if "hhmmss" in header.lower():
        return "##:##:##"
    is_clock = stated == "time-of-day" or (not column.unit and values.min() >= 1000 and _jumps(values))
    has_six_digits = any(re.fullmatch(r"\d{6}", cell) for cell in column.cells[:1])
    if has_six_digits or not fits_hhmm(values):
        return "##:##:##" if is_clock else None
    # A study's time_format may be meant for another of its logs than its time_unit is.
    declared = HHMM_HEADER.search(header) or (stated == "h:mm" and not options.time_unit)
    declared = declared and (values.max() >= 100 or "hhmm" in header.lower())  # 1, 2, 3 may be whole hours
    return "##:##" if is_clock or declared or (not column.unit and steps_like_hhmm(values)) else None


def packed_stamps(column: Column, options: ReadOptions) -> list[str] | None:
    """The numbers written out as dates or clock times; None if they are no such thing."""
    values = column.values[np.isfinite(column.values)]
    if not values.size or (values % 1).any():
        return None
    digits = values % 1e6
    if not ((digits % 100 < 60) & (digits // 100 % 100 < 60) & (digits < 240000) & (values >= 0)).all():
        return None
    if not (layout := _layout(column, values, options)):
        return None
    template, width = layout.replace("#", "{}"), layout.count("#")
    return [template.format(*f"{value:0{width}.0f}") if value >= 0 else "" for value in column.values.tolist()]


def _is_whole_within(column: Column, low: int, high: int) -> bool:
    first, values = column.values[0], column.values
    return bool(low <= first <= high and not ((values < low) | (values > high) | (values % 1 > 0)).any())


def _counts_seconds(column: Column, minutes: Array) -> bool:
    """Whether the column rises within each minute, and starts again with the next."""
    if column.role != "readings" or column.unit not in (None, "s") or not (column.values < 60).all():
        return False
    steps, same_minute = np.diff(column.values), np.diff(minutes) == 0
    return bool(same_minute.any() and (steps[same_minute] > 0).all() and (steps[~same_minute] <= 0).all())


def day_of_year_axis(columns: Sequence[Column]) -> TimeAxis | None:
    """A year, the day of that year, hhmm and perhaps seconds, in neighbouring columns."""
    for index, (year, day, clock) in enumerate(zip(columns, columns[1:], columns[2:], strict=False)):
        may_be_year = not year.heading.text or _YEAR_HEADER.search(year.heading.text)
        if not (may_be_year and _is_whole_within(year, 1980, 2099) and _is_whole_within(day, 1, 366)):
            continue
        is_hour = re.fullmatch(r"(?i)h|hrs?|hours?|stunde", clock.heading.name) or not (clock.values > 24).any()
        if is_hour or not fits_hhmm(clock.values):
            continue
        since_1970 = np.nan_to_num(year.values - 1970).astype(int)
        years = since_1970.astype("datetime64[Y]").astype("datetime64[D]").astype(float)
        days = np.where(np.isnan(year.values), np.nan, years + day.values - 1)
        seconds, parts = DAY * days + 60 * _minutes(clock.values), [index, index + 1, index + 2]
        if index + 3 < len(columns) and _counts_seconds(columns[index + 3], seconds):
            seconds, parts = seconds + columns[index + 3].values, [*parts, index + 3]
        message = f"They were read as a year, its day and a clock written hhmm. If they are not, set {option('time')}."
        notice = Notice("time_assumed", f"columns {quoted(columns[part].name for part in parts)}", message)
        reading = TimeReading("dated", seconds, "year, day of the year and hhmm")
        return TimeAxis(tuple(parts), (reading,), notices=() if year.heading.text else (notice,))
    return None

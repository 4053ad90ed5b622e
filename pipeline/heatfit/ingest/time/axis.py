"""Finding a table's time: which columns hold it, and in what form."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import islice
from typing import Any

import numpy as np

from heatfit.arrays import Array, Indices, floats
from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.table import Column, TimeAxis, TimeReading, single_column
from heatfit.ingest.text.cells import CellKind, kind, tidy
from heatfit.ingest.text.headers import TIME_WORD
from heatfit.ingest.time.checks import spread_repeats, time_notices
from heatfit.ingest.time.forms import clock_readings, dated_readings, half_day_notices, stated_offset
from heatfit.ingest.time.groups import grouped_axes
from heatfit.ingest.time.packed import HHMM_HEADER, day_of_year_axis, fits_hhmm, packed_stamps, steps_like_hhmm
from heatfit.ingest.time.parts import (
    clock_part,
    fraction_size,
    has_stated_step,
    is_fraction,
    runs_like_a_clock,
    seconds_in,
    split_clock,
    with_fraction,
)
from heatfit.ingest.time.stamps import DATE, DAY, split_stamps
from heatfit.ingest.time.wall_clock import on_wall_clock
from heatfit.ingest.time.zones import WallClock, stated_zone, zone_named_in
from heatfit.messages import InputError, Notice
from heatfit.units import dimensions, step_size
from heatfit.units.spelling import factors

_SERIAL_1970 = 25569  # a spreadsheet's number for 1 January 1970
_TIME_SYMBOLS = ("t", "τ", "tau")
_FEWEST_IRREGULAR = 20  # rows; fewer, at odd times and in no order, are a sheet of runs and no log


def holds_stamps(column: Column) -> bool:
    cells = [cell for cell in column.cells[:: len(column.cells) // 200 + 1] if cell]
    return 2 * sum(kind(cell) == CellKind.TIME for cell in cells) > len(cells)


def _steps(seconds: Array) -> Array:
    return np.diff(seconds[np.isfinite(seconds)])


def _is_regular(values: Array) -> bool:
    steps = _steps(values)
    return steps.size > 1 and bool(np.mean(np.abs(steps - np.median(steps)) < 0.2 * np.median(steps)) > 0.8)


def _runs_on(axis: TimeAxis) -> bool:
    """Whether the times advance, as stopwatch readings and the like do not."""
    steps = _steps(axis.seconds)
    forward, back = (steps > 0).sum(), (steps < 0).sum()
    if back > forward and axis.readings[0].kind != "elapsed":
        forward, back = back, forward
    return bool(forward > 0 and back <= forward / 4) or (steps.size == 0 and bool(np.isfinite(axis.seconds).any()))


def _runs_on_once_sorted(axis: TimeAxis) -> bool:
    times = np.unique(axis.seconds[np.isfinite(axis.seconds)])
    is_log = times.size >= _FEWEST_IRREGULAR or _is_regular(times)
    return bool(axis.readings[0].kind == "dated" and is_log and np.median(np.diff(times)) < DAY)


def _number_axis(column: Column, index: int, options: ReadOptions) -> TimeAxis:
    values, stated = column.values, "elapsed" if column.is_duration else options.time_format
    cells = packed_stamps(column, options) if stated != "elapsed" else None
    if cells and (axis := _text_axis([replace(column, cells=cells, role="text")], [0], options)):
        return replace(axis, columns=(index,))
    unit, notices = seconds_in(column.unit) or seconds_in(column.name), []
    if options.time_unit and unit and not np.isclose(unit, step_size(options.time_unit, dimensions.TIME)):
        # One setting serves all logs of a study, so it must not turn one sheet's minutes into seconds.
        message = f"The unit in the header was used, not time_unit. To change it, set {option('names')}."
        notices.append(Notice("unit_overridden", f'column "{column.name}"', message))
    elif options.time_unit:
        unit = step_size(options.time_unit, dimensions.TIME)
    typical = float(np.nanmedian(values))
    steps = np.abs(_steps(values))
    step = float(np.median(steps)) if steps.size else 0.0
    # A serial number's step is a small fraction of a day, and not the round number that seconds would step by.
    odd_step = 0 < step < 0.5 and abs(step * 1000 - round(step * 1000)) > 1e-3
    like_serial = not stated and not options.time_unit and 25000 < typical < 80000 and odd_step
    if stated == "serial" or (like_serial and (unit in (None, DAY) or (unit == 1 and step < 1e-3))):
        is_dated = typical > 2
        seconds = np.round((values - _SERIAL_1970 if is_dated else values) * DAY, 3)
        reading = TimeReading("dated" if is_dated else "clock", seconds, "spreadsheet serial number", "serial")
        message = (
            f"The header says seconds, but the numbers were read as dates. If not, set {option('time_unit', 's')}."
        )
        return TimeAxis((index,), (reading,), Notice("time_assumed", "", message) if unit == 1 and not stated else None)
    per_second = next((scale for scale in (1, 1e3, 1e6, 1e9) if 6e8 < typical / scale < 4.2e9), None)
    if stated == "unix" or (not stated and per_second and (not unit or np.isclose(unit * per_second, 1))):
        reading = TimeReading("dated", values / (per_second or 1), "Unix time (UTC)", "unix")
        return TimeAxis((index,), (reading,), clock=WallClock(utc_offset=0.0))
    unit = unit or (1.0 if column.name.casefold().startswith("x_value") else None)
    message = f'"{column.name}" states no unit, so seconds were assumed. Set {option("time_unit")} to s, min or h.'
    if not unit and typical >= 100 and fits_hhmm(values):
        message += f" If it is a clock written hhmm, set {option('time_format', 'h:mm')} instead."
    doubt = None if unit else Notice("time_unit_assumed", "", message)
    reading = TimeReading("elapsed", values * (unit or 1), "elapsed", "elapsed")
    return TimeAxis((index,), (reading,), doubt, unit or 1.0, tuple(notices))


def _companions(columns: Sequence[Column], index: int) -> list[int]:
    """A date's clock column, on either side of it, then a column of AM and PM."""

    def example(position: int) -> str:
        return next(filter(None, islice(columns[position].cells, 1000)), "") if position < len(columns) else ""

    parts = [index]
    if ":" not in example(index):
        clocks = [i for i, column in enumerate(columns) if holds_stamps(column) and re.search(r"\d:", example(i))]
        dotted = re.fullmatch(r"\d\d?\.\d\d\.\d\d", example(index + 1))  # as in Finland
        clocks = [index + 1] if dotted else [i for i in clocks if not re.match(DATE, example(i))]
        parts += sorted(clocks, key=lambda i: (abs(i - index), i < index))[:1]
    if example(parts[-1] + 1).upper() in ("AM", "PM"):
        parts.append(parts[-1] + 1)
    return parts


def _stamp_texts(texts: list[Sequence[str]], stated: str | None) -> Any:
    packed: list[Any] = [getattr(cells, "packed", None) for cells in texts]
    if (
        all(each is not None for each in packed)
        and stated != "time-of-day"
        and not any(cell.endswith(" 00:00:00") for cell in texts[0][: len(texts) - 1])
    ):
        return reduce(lambda left, right: np.strings.strip(left + b" " + right), packed)
    if len(texts) > 1:  # a workbook may pad a date with a midnight
        texts[0] = [cell.removesuffix(" 00:00:00") for cell in texts[0]]
    elif stated == "time-of-day":
        texts[0] = [re.sub(r"^(\d\d?)\.(\d\d)\.(\d\d)$", r"\1:\2:\3", cell) for cell in texts[0]]
    return [" ".join(filter(None, map(tidy, cells))) for cells in zip(*texts, strict=True)]


def _text_axis(columns: Sequence[Column], parts: list[int], options: ReadOptions) -> TimeAxis | None:
    texts = [columns[part].cells for part in parts if columns[part].role == "text"]
    if not texts:
        return None
    stamps = split_stamps(_stamp_texts(texts, options.time_format))
    if stamps.date.any():
        readings, doubt = dated_readings(stamps, options.time_format)
    elif np.isfinite(stamps.first).any():
        header = HHMM_HEADER.sub("h:mm", f"{columns[parts[0]].heading.text} {columns[parts[0]].label}")
        readings, doubt = clock_readings(stamps, header, options.time_format)
    else:
        return None
    clock = WallClock(utc_offset=stated_offset(stamps))
    axis = TimeAxis(tuple(parts), tuple(readings), doubt, notices=half_day_notices(readings[0]), clock=clock)
    if len(texts) == len(parts):
        return axis
    # Numbers that the user lists after a clock are its fractions, in milliseconds unless they say otherwise.
    numbers = [columns[part] for part in parts if columns[part].role != "text"]
    fraction = sum(np.nan_to_num(column.values) * (fraction_size(column) or 1e-3) for column in numbers)
    return replace(axis, readings=tuple(replace(r, seconds=r.seconds + fraction) for r in readings))


def _is_time_symbol(column: Column, columns: Sequence[Column]) -> bool:
    """Alone, t_tank may be a temperature. Beside T_tank it is that temperature's time."""
    name = column.heading.name
    return name in _TIME_SYMBOLS or (name[:1] == "t" and f"T{name[1:]}" in [each.heading.name for each in columns])


def _named_like_time(columns: Sequence[Column], index: int) -> bool:
    column = columns[index]
    if column.role != "readings" or not np.isfinite(column.values).any() or is_fraction(column):
        return False
    if seconds_in(column.unit) or (len(column.name) > 1 and seconds_in(column.name) and index == 0):
        return True
    if column.unit and factors(column.unit) and column.unit != "m":  # someone's short form of minutes
        return False
    if TIME_WORD.search(column.heading.name) or HHMM_HEADER.search(column.heading.name):
        return True
    if not column.heading.text:
        return (index == 0 and _is_regular(column.values)) or steps_like_hhmm(column.values)
    return _is_time_symbol(column, columns) and _is_regular(column.values)


def _candidates(columns: Sequence[Column], options: ReadOptions) -> list[TimeAxis]:
    pieced = split_clock(columns)
    axes = [pieced if pieced and runs_like_a_clock(pieced, columns) else None, day_of_year_axis(columns)]
    for index, column in enumerate(columns):
        if column.role == "text" and holds_stamps(column):
            axes.append(_text_axis(columns, _companions(columns, index), options))
        elif _named_like_time(columns, index):
            axes.append(_number_axis(column, index, options))
    whole = [with_fraction(axis, columns) for axis in axes if axis]
    found = [axis for axis in whole if _runs_on(axis)]
    if all(axis.doubt and axis.readings[0].kind == "elapsed" for axis in found):
        found += [axis for axis in whole if axis not in found and _runs_on_once_sorted(axis)]
    numbering = [axis for axis in found if axis.doubt and not columns[axis.columns[0]].heading.text]
    found = [axis for axis in found if axis not in numbering] or found  # a nameless 0, 1, 2… may only count rows
    return [a for a in found if not any(set(a.columns) < set(other.columns) for other in found)]


def _with_clock_written_out(columns: Sequence[Column], parts: list[int], options: ReadOptions) -> list[Column]:
    """Numbers that the user lists after a bare date are its clock."""
    written = list(columns)
    if len(parts) == 2 and not any(":" in cell for cell in columns[parts[0]].cells[:200]):
        as_clock = options.model_copy(update={"time_format": "time-of-day"})
        if cells := packed_stamps(columns[parts[1]], as_clock):
            written[parts[1]] = replace(columns[parts[1]], cells=cells, role="text")
    return written


def _stated_axis(columns: Sequence[Column], names: Sequence[str], options: ReadOptions) -> TimeAxis:
    parts = [columns.index(single_column(columns, name, "")) for name in names]
    first = columns[parts[0]]
    by_day = day_of_year_axis(columns) if options.time_format != "elapsed" else None
    if by_day and by_day.columns[2] in parts and set(parts) <= set(by_day.columns):
        return replace(by_day, notices=())
    if len(parts) > 1 and first.role == "readings":
        if (split := split_clock([columns[part] for part in parts])) is None or len(split.columns) < len(parts):
            raise InputError(
                "no_time", "", f"Several columns in {option('time')} must be a date and a clock, or h, min, s."
            )
        if not np.isfinite(split.seconds).any():
            raise InputError("no_time", "", f"No row has a number in every column of {option('time')}. Name others.")
        return replace(split, columns=tuple(parts))
    if first.role == "readings" and np.isfinite(first.values).any():
        return with_fraction(_number_axis(first, parts[0], options), columns)
    columns = _with_clock_written_out(columns, parts, options)
    axis = _text_axis(columns, parts if len(parts) > 1 else _companions(columns, parts[0]), options)
    if axis is None or not np.isfinite(axis.seconds).any():
        advice = f"Name another column in {option('time')}, or check {option('time_format')}."
        raise InputError("no_time", f'column "{first.name}"', f"It holds no times that heatfit can read. {advice}")
    return with_fraction(axis, columns)


def _is_called_time(column: Column) -> bool:
    """Whether a column's name means time; a unit of time, or a letter such as h, m or D, is not enough."""
    name = column.heading.name
    is_spelled_unit = len(name) > 1 and bool(clock_part(column.heading))
    return column.role == "text" or name in _TIME_SYMBOLS or is_spelled_unit or bool(TIME_WORD.search(name))


def _rank(axis: TimeAxis, columns: Sequence[Column]) -> tuple[bool, bool, bool, int]:
    """Best is a time that resolves every row; then one that is called so; then a date, to which logs can be joined."""
    coarse = bool(np.mean(_steps(axis.seconds) == 0) > 0.2) if _steps(axis.seconds).size else False
    unnamed = not any(_is_called_time(columns[index]) for index in axis.columns)
    return coarse, unnamed, axis.doubt is not None, ["dated", "clock", "elapsed"].index(axis.readings[0].kind)


def _checked(axis: TimeAxis, served: Sequence[Column], lines: Indices) -> TimeAxis:
    notices = list(axis.notices)
    if axis.readings[0].kind != "elapsed" and spread_repeats(axis.seconds) is not None:
        spread = [(reading, spread_repeats(reading.seconds)) for reading in axis.readings]
        axis = replace(axis, readings=tuple(replace(r, seconds=s) for r, s in spread if s is not None))
        message = "The clock is coarser than the logging, so rows that share a time were spaced evenly within it."
        notices.append(Notice("time_spread", "", message))
    untimed = np.flatnonzero(~np.isfinite(axis.seconds))
    has_readings = np.zeros(len(lines), bool)
    has_readings[untimed] = np.any([np.isfinite(column.values[untimed]) for column in served], axis=0)
    return replace(axis, notices=(*notices, *time_notices(axis.seconds, lines, has_readings)))


def _axes(
    columns: Sequence[Column], rows: int, options: ReadOptions, interval: float | None, preamble: Sequence[str]
) -> list[tuple[TimeAxis, range]]:
    """Each axis with the positions of the columns that it serves."""
    every = range(len(columns))
    if options.interval:
        interval = options.interval.value
    elif options.time:
        return [(_stated_axis(columns, options.time, options), every)]
    elif found := _candidates(columns, options):
        best = min(found, key=lambda axis: _rank(axis, columns)) if found[1:] else found[0]
        return grouped_axes(best, found, columns)
    if not interval:
        has_step = columns and has_stated_step(columns[0], preamble)
        axis = _number_axis(columns[0], 0, options) if has_step else None
        return [(axis, every)] if axis and _runs_on(axis) else []
    return [(TimeAxis((), (TimeReading("elapsed", interval * floats(range(rows)), f"every {interval:g} s"),)), every)]


def attach_time(
    columns: Sequence[Column],
    lines: Indices,
    options: ReadOptions,
    interval: float | None,
    clock: WallClock | None = None,
    notes: Mapping[int, str] | None = None,
) -> list[Column]:
    """The columns, each with its time axis. `interval`, `clock` and `notes` are what the file itself states."""
    timed = list(columns)
    preamble = [text.replace("\t", " ") for line, text in (notes or {}).items() if line < lines[0]]
    axes = _axes(columns, len(lines), options, interval, preamble)
    if axes and axes[0][0].columns not in ((), (0,)):
        clock = None  # some other column is the time, and its zero is unknown
    for axis, served in axes:
        header = " ".join(f"{columns[index].heading.text} {columns[index].label}" for index in axis.columns)
        axis = on_wall_clock(axis, options, clock, zone_named_in(header) or stated_zone(preamble))
        axis = _checked(axis, columns[served.start : served.stop], lines)
        for index in served:
            timed[index] = replace(
                columns[index], time=axis, role="time" if index in axis.columns else columns[index].role
            )
    return timed

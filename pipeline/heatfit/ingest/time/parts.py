"""Time in pieces: columns of hours, minutes, seconds or fractions, or a stated interval."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from heatfit.ingest.table import Column, TimeAxis, TimeReading
from heatfit.ingest.text.headers import Heading
from heatfit.ingest.time.stamps import DAY
from heatfit.units.scale import split_power
from heatfit.units.spelling import factors

_SECONDS = {"microsecond": 1e-6, "millisecond": 1e-3, "second": 1.0, "minute": 60.0, "hour": 3600.0, "day": DAY}
_PARTS = (
    (DAY, r"d|dd|days?|tag"),
    (3600.0, r"h|hh|hrs?|hours?|stunden?|std"),
    (60.0, r"m|mm|mins?|minute[sn]?"),
    (1.0, r"s|ss|secs?|seconds?|sek(?:unden?)?"),
    (1e-3, r"ms|millis(?:econds?)?"),
)
_LARGEST_ON_A_DIAL = 100  # hours and minutes are written with two digits
_INTERVAL = re.compile(
    r"(?i)(?:(?:sampl\w{0,9}|scan|log\w{0,9})[ _](?:interval|period|rate|time|frequency)|interval\w{0,20}|測定間隔"
    r"|time[ _]?(?:step|increment))\W+(.{0,80})"  # every length is bounded, since a preamble's line may be very long
)
_FRACTION = re.compile(r"(?i)frac\w*\W*(?:of (?:a )?)?sec|sub\W?sec|sec\w*\W*frac|sekundenbruch")
_SMALL_UNITS = (
    (1e-3, r"msecs?|milli\W?sec\w*|millitm"),
    (1e-6, r"[uµμ]s(?:ecs?)?|micros|micro\W?sec\w*"),
    (1e-9, r"ns(?:ecs?)?|nanos|nano\W?sec\w*"),
)


def seconds_in(unit: str | None) -> float | None:
    power, unit = split_power(unit or "")
    parts = factors(unit) if unit else None
    if parts and len(parts) == 1 and parts[0][1] == 1 and parts[0][0] in _SECONDS:
        return _SECONDS[parts[0][0]] * 10.0**power
    return None


def _size(unit: str) -> float | None:
    return next((size for size, names in _PARTS if re.fullmatch(names, unit, re.IGNORECASE)), None)


def stated_interval(preamble: Sequence[Sequence[str]]) -> float | None:
    """Seconds between rows, from a line such as "Sample interval: 1 min 30 s" or "Scan rate (Hz), 10"."""
    for match in filter(None, (_INTERVAL.search(" ".join(row)) for row in preamble)):
        text = re.sub(r"^([A-Za-z]+)\W+(\S+)", r"\2 \1", match[1].replace(",", "."))
        text = re.sub(r"^(\d+):(\d\d):(\d\d(?:\.\d+)?)(?![\d:])", r"\1 h \2 min \3 s", text)
        seconds = 0.0
        while term := re.match(r"\s*(\d+(?:\.\d+)?)\s*([A-Za-z]+)(?![/A-Za-z])", text):
            number, text = float(term[1]), text[term.end() :]
            seconds += 1 / number if term[2].casefold() == "hz" and number else number * (_size(term[2]) or 0.0)
        if seconds:
            return seconds
    return None


def has_stated_step(column: Column, preamble: Sequence[str]) -> bool:
    """Whether the column rises by the bare number in a line such as "Time step 50"."""
    numbers = [re.fullmatch(r"\d+(?:\.\d+)?", match[1]) for match in map(_INTERVAL.search, preamble) if match]
    if column.role != "readings" or column.unit or len(column.values) < 3:
        return False
    return any(np.allclose(np.diff(column.values), float(step[0]), rtol=0.01, atol=0) for step in numbers if step)


def clock_part(heading: Heading) -> float | None:
    return _size(re.sub(r"(?i)^(?:time|zeit)\W*|\W+$", "", heading.text))


def split_clock(columns: Sequence[Column]) -> TimeAxis | None:
    """Neighbouring columns of ever smaller units, each of which stays below the one before."""
    found: list[tuple[int, float]] = []
    for index, column in enumerate(columns):
        size = clock_part(column.heading) if column.role == "readings" else None
        if size and found and size < found[-1][1] and not (column.values * size >= found[-1][1]).any():
            found.append((index, size))
        elif len(found) > 1:
            break
        else:
            found = [(index, size)] if size else []
    if len(found) < 2:
        return None
    seconds = np.sum([columns[index].values * size for index, size in found], axis=0)
    readings = [TimeReading("elapsed", seconds, "one column for each unit")]
    if found[0][1] >= 3600:
        midnights = np.cumsum(np.diff(seconds, prepend=seconds[0]) < -DAY / 2)
        turns = midnights if found[0][1] == 3600 else 0  # a column of days counts them itself
        readings.insert(0, TimeReading("clock", seconds + DAY * turns, readings[0].form))
    return TimeAxis(tuple(index for index, _ in found), tuple(readings))


def runs_like_a_clock(axis: TimeAxis, columns: Sequence[Column]) -> bool:
    """h, m, s and D also stand for a coefficient, a mass, an entropy and a diameter."""
    pieces = [columns[index] for index in axis.columns]
    sizes, every_size = [clock_part(piece.heading) for piece in pieces], [size for size, _ in _PARTS]
    skips_a_unit = sizes != [size for size in every_size if size <= (sizes[0] or 0)][: len(sizes)]
    other_unit = any(piece.unit and factors(piece.unit) and not _size(piece.unit) for piece in pieces)
    if skips_a_unit or other_unit or any((piece.values < 0).any() for piece in pieces):
        return False
    if any((piece.values % 1 > 0).any() for piece in pieces[:-1]):
        return False
    if len(pieces) > 2 or any(len(piece.heading.text) > 1 for piece in pieces):
        return True
    # Two bare letters say little, so the first must mostly stand still, or the second must start again as on a dial.
    large, small = (np.diff(piece.values[np.isfinite(axis.seconds)]) for piece in pieces)
    fits_a_dial = not (pieces[0].values >= _LARGEST_ON_A_DIAL).any()
    return bool(2 * (large == 0).sum() >= large.size or (fits_a_dial and ((small < 0).any() or not small.any())))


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
    """Whether the column holds fractions of a second, and so is no time by itself."""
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

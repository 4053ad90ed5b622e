"""The ways in which a column of dates or clock times can be read."""

import re
from dataclasses import replace

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.ingest.options import option
from heatfit.ingest.table import TimeReading
from heatfit.ingest.time.stamps import DAY, ORDERS, Stamps, day_number
from heatfit.messages import Notice

_MINUTES_HEADER = r"(?i)(?<![:\w])m+(?:in)?:s"

Readings = tuple[list[TimeReading], Notice | None]
_HALF_DAY = DAY / 2
_LONGEST_PAUSE = 7200.0  # seconds; across a longer pause, the half of the day is anyone's guess


def _longest_step(reading: TimeReading) -> float:
    return float(np.abs(np.diff(reading.seconds[np.isfinite(reading.seconds)])).max(initial=0))


def _orders(example: str, stated: str | None) -> list[str]:
    if re.match(r"\d{4}", example) or re.search(r"[^\W\d年月日]", example):
        return ["year-first"]  # a leading year or a month's name leaves no choice
    if stated in ORDERS:
        return [stated]
    orders = ["day-first"] if "." in example else ["day-first", "month-first"]
    return orders if re.search(r"\d{4}$", example) else [*orders, "year-first"]


def stated_offset(stamps: Stamps) -> float | None:
    """Seconds by which the readings are ahead of UTC, if the stamps say so."""
    if not stamps.has_zone:
        return None
    return float(stamps.zone[np.argmax(np.isfinite(stamps.first))])


def dated_readings(stamps: Stamps, stated: str | None) -> Readings:
    dated = stamps.date if stamps.date.all() else stamps.date[stamps.date > 0]
    example, clock, date = stamps.dates[dated[0]], stamps.seconds(), stamps.date
    timed = np.isfinite(clock)
    if (timed & (date == 0)).any():  # a typed sheet gives the date only where it changes
        date = date[np.maximum.accumulate(np.where(timed & (date == 0), 0, np.arange(len(date))))]
    if stamps.zone.any():  # keeping the first row's zone keeps the lab's own clock
        clock -= stamps.zone - stamps.zone[np.argmax(timed)]
    clock[~timed] = 0.0  # a spreadsheet writes midnight as the bare date
    readings = []
    for order in _orders(example, stated):
        days = floats([day_number(each, order) for each in stamps.dates])
        readings.append(TimeReading("dated", (DAY * days)[date] + clock, f"date, {order}", order))
    if not stamps.has_zone and on_a_dial(stamps):
        readings = [each for reading in readings for each in with_half_days(reading)]
    if len(readings) == 1:
        return readings, None
    most = max(np.isfinite(reading.seconds).sum() for reading in readings)
    readings = [reading for reading in readings if np.isfinite(reading.seconds).sum() == most]
    readings.sort(key=_longest_step)
    # A log that runs on through midnight settles the order: any other would put a month between two rows.
    rivals = [
        r for r in readings[1:] if r.time_format != "year-first" and _longest_step(r) != _longest_step(readings[0])
    ]
    if not rivals or _longest_step(readings[0]) < DAY:
        return readings, None
    changed = stamps.dates[dated[np.argmax(dated != dated[0])]]
    message = (
        f'"{example}" and "{changed}" can be read day first or month first, and the time between them differs. '
        f"Set {option('time_format', 'day-first')}, or month-first."
    )
    return readings, Notice("ambiguous_date", "", message)


def _unwrapped(seconds: Array, period: float, slack: float) -> Array:
    """Carry a clock on past the point where it starts again."""
    timed = np.isfinite(seconds)
    steps = np.diff(seconds[timed])
    turns = np.cumsum(steps < slack - period) - (np.cumsum(steps > period - slack) if _runs_back(steps) else 0)
    unwrapped = seconds.copy()
    unwrapped[timed] += period * np.concatenate([[0], turns])
    return unwrapped


def _runs_back(steps: Array) -> bool:
    return bool((steps < 0).sum() > (steps > 0).sum())


def _time_of_day(stamps: Stamps, form: str) -> list[TimeReading]:
    seconds = stamps.seconds()
    if not on_a_dial(stamps):
        return [TimeReading("clock", _unwrapped(seconds, DAY, DAY / 3), form)]
    seconds = _unwrapped(seconds, DAY / 2, 7200)
    return [TimeReading("clock", seconds, form), TimeReading("clock", seconds + DAY / 2, f"{form}, after noon")]


def clock_readings(stamps: Stamps, header: str, stated: str | None) -> Readings:
    typed_as_minutes = stated == "m:ss" or re.search(_MINUTES_HEADER, header)
    if typed_as_minutes and (stamps.third[np.isfinite(stamps.first)] == 0).all():  # a spreadsheet took 1:30 for 1:30:00
        message = (
            "The times end in :00 and the header says minutes, so 1:30:00 was read as "
            f"90 s. If not, set {option('time_format', 'h:mm')}."
        )
        if stated in (None, "m:ss"):
            reading = TimeReading("elapsed", stamps.seconds() / 60, "elapsed m:ss", "m:ss")
            return [reading], None if stated else Notice("time_assumed", "", message)
    two_parts = np.isnan(stamps.third[np.isfinite(stamps.first)])
    hours = "h:mm" if two_parts.all() else "h:mm:ss"
    by_hours = [] if stated == "elapsed" or np.nanmax(stamps.first) > 24 else _time_of_day(stamps, hours)
    if (stated != "time-of-day" and not stamps.has_half_day) or not by_hours:
        by_hours.append(TimeReading("elapsed", stamps.seconds(), f"elapsed {hours}", "h:mm"))
    if not two_parts.any() or stamps.has_half_day or stated in ("h:mm", "time-of-day"):
        return by_hours, None
    minutes = stamps.seconds(minutes_first=True)
    minutes = _unwrapped(minutes, 3600, 600) if np.nanmax(minutes) < 3600 else minutes
    by_minutes = [TimeReading("elapsed", minutes, "elapsed m:ss", "m:ss")]
    says_minutes = re.search(rf"{_MINUTES_HEADER}|[(\[](?:s|sec)[)\]]", header)
    if stated == "m:ss" or says_minutes or stamps.has_fraction:
        return by_minutes, None
    if re.search(r"(?i)\bh+:m", header):
        return by_hours, None
    if not two_parts.all():  # 59:58 then 1:00:02, or 09:04 beside 09:04:30: the smoother reading is meant
        return min(by_minutes, by_hours, key=lambda readings: _longest_step(readings[0])), None
    first = stamps.first[np.isfinite(stamps.first)]
    if ((first[:-1] == 23) & (first[1:] == 0)).any():
        return by_hours, None
    likely_minutes = first[0] == 0 or first.max() > 24
    taken, other = ("minutes and seconds", "h:mm") if likely_minutes else ("hours and minutes", "m:ss")
    message = f"Times with one colon were taken as {taken}. If they are not, set {option('time_format', other)}."
    return by_minutes + by_hours if likely_minutes else by_hours + by_minutes, Notice("time_assumed", "", message)


def on_a_dial(stamps: Stamps) -> bool:
    return bool(not stamps.has_half_day and np.fmin.reduce(stamps.first) >= 1 and np.fmax.reduce(stamps.first) <= 12)


def with_half_days(reading: TimeReading) -> list[TimeReading]:
    """The ways to run on through 12:59 and 1:00 that keep each row on its date; failing any, the reading itself."""
    timed = np.isfinite(reading.seconds)
    written = reading.seconds if timed.all() else reading.seconds[timed]
    if written.size < 2 or np.ptp(written) < _HALF_DAY - _LONGEST_PAUSE:
        return [reading]
    steps = np.diff(written)
    turns = np.round(steps / _HALF_DAY)
    rest = np.abs(steps - turns * _HALF_DAY)
    usual = rest[turns == 0].max(initial=0) or _LONGEST_PAUSE
    if not turns.any() or rest[turns != 0].max() > min(_LONGEST_PAUSE, 5 * usual):
        return [reading]
    unbroken, found = written - _HALF_DAY * np.concatenate([[0], np.cumsum(turns)]), []
    for shift in (0.0, _HALF_DAY, -_HALF_DAY):
        if np.array_equal((unbroken + shift) // DAY, written // DAY):
            seconds = reading.seconds.copy()
            seconds[timed] = unbroken + shift
            found.append(
                replace(reading, seconds=seconds, form=f"{reading.form}, 12-hour clock", assumes_half_days=True)
            )
    return found or [reading]


def half_day_notices(reading: TimeReading) -> tuple[Notice, ...]:
    message = (
        "The hours run from 1 to 12 without AM or PM, and were read as a 12-hour clock that runs on through noon and "
        "midnight. If that is wrong, export the log with AM and PM."
    )
    return (Notice("time_assumed", "", message),) if reading.assumes_half_days else ()

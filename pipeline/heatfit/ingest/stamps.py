"""Dates and clock times written as text, taken apart into numbers."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from heatfit.arrays import Array, floats

DAY = 86400.0

_MONTHS = (
    "jan|jän feb|fév mar|mär|mrz apr|avr|abr may|mai jun|juin jul|juil aug|aoû|ago sep oct|okt nov dec|dez|déc|dic"
)
_MONTH_NUMBER = {name: number for number, names in enumerate(_MONTHS.split(), 1) for name in names.split("|")}
_MONTH = rf"(?:{'|'.join(_MONTH_NUMBER)})[^\W\d]*\.?"
DATE = (
    r"(?:\d{4}[-/.年]\d{1,2}[-/.月]\d{1,2}日?|\d{1,2}(?:[-/]|\. ?)\d{1,2}(?:[-/]|\. ?)(?:\d{4}|\d{2})"
    rf"|\d{{1,2}}[-/. ]*{_MONTH}[-/, ]*(?:\d{{4}}|\d{{2}})|{_MONTH}[-/ ]\d{{1,2}}[-/, ]+\d{{4}}"
    rf"|\d{{4}}[-/ ]{_MONTH}[-/ ]\d{{1,2}})"
)
STAMP = re.compile(
    r"(?=.*\d)(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    rf"(?:(?P<date>{DATE})(?:$|[T_ ,:-]+(?=\d+[:.]))"
    r"|(?P<days>\d+)(?: days?,? (?=\d)|\.(?=\d\d:\d\d:)|:(?=\d\d:\d\d:\d\d:\d{3})))?"
    r"(?:(?P<first>\d{1,5})(?(date)[:.]|:)(?P<second>\d{1,2})(?:(?(date)[:.]|:)(?P<third>\d{1,2}))?"
    r"(?:[.,](?P<fraction>\d+)|:(?P<millis>\d{1,3}))?"
    r" *(?:(?P<half>[ap])\.? ?m\.?)? *(?:Z|UTC|GMT|Uhr|(?-i:[A-Z]{1,3}T))? ?(?P<zone>[+-]\d\d(?::?\d\d)?)?)?",
    re.IGNORECASE,
)
ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}


@dataclass(frozen=True)
class Stamps:
    """One entry per row; NaN or "" where a part is absent."""

    dates: list[str]
    first: Array
    second: Array
    third: Array
    fraction: Array
    zone: Array
    has_half_day: bool
    has_fraction: bool

    def seconds(self, minutes_first: bool = False) -> Array:
        """Seconds on the clock. `minutes_first` reads a two-part time as m:ss rather than h:mm."""
        full = 3600 * self.first + 60 * self.second + np.nan_to_num(self.third) + self.fraction
        if minutes_first:
            return np.where(np.isnan(self.third), 60 * self.first + self.second + self.fraction, full)
        return full


def match_stamp(cell: str) -> re.Match[str] | None:
    if match := STAMP.fullmatch(cell):
        return match
    # C's ctime puts the year last, and East Asian clocks put the half of the day first.
    cell = re.sub(r"^(\w{3} \w{3}) +(\d+) ([\d:.]+)(?: [A-Z]{3,4})? (\d{4})$", r"\1 \2 \4 \3", cell)
    cell = re.sub(r"(?:오전|上午|午前) ?([\d:.]+)$", r"\1 AM", cell)
    return STAMP.fullmatch(re.sub(r"(?:오후|下午|午後) ?([\d:.]+)$", r"\1 PM", cell))


def _parts(match: re.Match[str] | None) -> tuple[float, float, float, float, float]:
    if match is None or match["first"] is None:
        return (np.nan, np.nan, np.nan, 0.0, 0.0)
    first, second, third = float(match["first"]), float(match["second"]), float(match["third"] or "nan")
    if second > 59 or third > 60 or (match["date"] and first > 24) or (match["half"] and first > 12):
        return (np.nan, np.inf, np.nan, 0.0, 0.0)
    if match["half"]:
        first = first % 12 + (12 if match["half"] in "pP" else 0)
    fraction = float("0." + match["fraction"]) if match["fraction"] else float(match["millis"] or 0) / 1000
    zone = 0.0
    if match["zone"]:
        digits = match["zone"][1:].replace(":", "").ljust(4, "0")
        zone = (3600 * int(digits[:2]) + 60 * int(digits[2:])) * (-1.0 if match["zone"][0] == "-" else 1.0)
    return (first + 24 * float(match["days"] or 0), second, third, fraction, zone)


def split_stamps(cells: Sequence[str]) -> Stamps:
    matches = [match_stamp(cell) for cell in cells]
    first, second, third, fraction, zone = floats([_parts(match) for match in matches]).reshape(-1, 5).T
    impossible = np.isinf(second)
    dates = [(m["date"] or "") if m and not bad else "" for m, bad in zip(matches, impossible, strict=True)]
    has_half_day = any(match and match["half"] for match in matches)
    has_fraction = any(match and match["fraction"] for match in matches)
    return Stamps(dates, first, np.where(impossible, np.nan, second), third, fraction, zone, has_half_day, has_fraction)


@lru_cache(maxsize=65536)
def day_number(date: str, order: str) -> float:
    """Days since 1970, or NaN if there is no such date. A month's name or a leading year overrides `order`."""
    numbers = re.findall(r"\d+", date)
    if name := re.search(_MONTH, date, re.IGNORECASE):
        word = name[0].casefold()
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        month = str(_MONTH_NUMBER.get(word[:4]) or _MONTH_NUMBER[word[:3]])
    elif len(numbers) == 3:
        year, month, day = (numbers[i] for i in ORDERS["year-first" if len(numbers[0]) == 4 else order])
    else:
        return np.nan
    full_year = int(year) if len(year) == 4 else 1969 + (int(year) - 69) % 100
    try:
        return float((datetime.date(full_year, int(month), int(day)) - datetime.date(1970, 1, 1)).days)
    except ValueError:
        return np.nan


def iso_text(seconds: float) -> str:
    moment = datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=round(seconds, 3))
    return moment.isoformat(" ", "milliseconds" if moment.microsecond else "seconds")

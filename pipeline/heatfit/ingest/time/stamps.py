"""Dates and clock times written as text, taken apart into numbers."""

import datetime
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from heatfit.arrays import Array, Indices
from heatfit.ingest.time.zones import ZONE_NAME, ZONE_OFFSETS

DAY = 86400.0
LONGEST_STAMP = 80
_BLOCK = 1 << 15  # rows that stay in the processor's cache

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
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_ZONE_NAME = rf"(?:Z|UTC|GMT|(?-i:{ZONE_NAME}))"
STAMP = re.compile(
    rf"(?=.*\d){_WEEKDAY}"
    rf"(?:(?P<date>{DATE})(?:$|[T_ ,:-]+(?=\d+[:.]))"
    r"|(?P<days>\d+)(?: days?,? (?=\d)|\.(?=\d\d:\d\d:)|:(?=\d\d:\d\d:\d\d:\d{3})))?"
    r"(?:(?P<first>\d{1,5})(?(date)[:.]|:)(?P<second>\d{1,2})(?:(?(date)[:.]|:)(?P<third>\d{1,2}))?"
    r"(?:[.,](?P<fraction>\d+)|:(?P<millis>\d{1,3}))?"
    rf" *(?:(?P<half>[ap])\.? ?m\.?)? *(?:(?P<zone_name>{_ZONE_NAME})|Uhr)?"
    r" ?(?P<zone>[+-](?P<zone_hours>\d\d|(?<=[CT][+-])\d)(?::?(?P<zone_minutes>\d\d))?)?)?",
    re.IGNORECASE,
)
_CTIME = re.compile(rf"^(\w{{3}} \w{{3}}) +(\d+) ([\d:.]+)(?:( (?:{ZONE_NAME}))| [A-Z]{{3,4}})? (\d{{4}})$")
_CLOCK_FIRST = re.compile(
    r"(?P<clock>\d{1,2}:\d\d(?::\d\d(?:[.,:]\d+)?)?(?: ?[ap]\.? ?m\.?)?"
    rf"(?: ?(?:{_ZONE_NAME}|Uhr))?)(?:,? +(?:- )?|[,_])(?P<date>{_WEEKDAY}{DATE})",
    re.IGNORECASE,
)
ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}


@dataclass(frozen=True)
class Stamps:
    """One entry per row, NaN where a part is absent. `dates` lists each date once, after "" for none."""

    dates: list[str]
    date: Indices
    first: Array
    second: Array
    third: Array
    fraction: Array
    zone: Array
    has_half_day: bool = False
    has_fraction: bool = False
    has_zone: bool = False

    def seconds(self, minutes_first: bool = False) -> Array:
        """Seconds on the clock. `minutes_first` reads a two-part time as m:ss rather than h:mm."""
        full = 60 * self.first  # added up in place, for the sake of long logs
        full += self.second
        full *= 60
        np.add(full, self.third, out=full, where=~np.isnan(self.third))
        full += self.fraction
        if minutes_first:
            return np.where(np.isnan(self.third), 60 * self.first + self.second + self.fraction, full)
        return full


def match_stamp(cell: str) -> re.Match[str] | None:
    if match := STAMP.fullmatch(cell):
        return match
    # C's ctime puts the year last, some loggers put the clock first, and East Asian clocks the half of the day.
    cell = _CTIME.sub(r"\1 \2 \5 \3\4", cell)
    if turned := _CLOCK_FIRST.fullmatch(cell):
        cell = f"{turned['date']} {turned['clock']}"
    cell = re.sub(r"(?:오전|上午|午前) ?([\d:.]+)$", r"\1 AM", cell)
    return STAMP.fullmatch(re.sub(r"(?:오후|下午|午後) ?([\d:.]+)$", r"\1 PM", cell))


def _codes(cells: Any) -> Any:
    """The letters of equally wide cells as numbers, one row per cell."""
    return cells[:, None].view(np.uint8 if cells.dtype.kind == "S" else np.uint32)


def _text(cell: Any) -> str:
    return cell.decode() if isinstance(cell, bytes) else str(cell)


def _distinct(codes: Any) -> tuple[Indices, Indices]:
    """An example row for each distinct row of codes, and each row's example. Quick where like rows come together."""
    changed = np.flatnonzero(codes[1:] != codes[:-1]) // codes.shape[1] + 1
    heads = np.concatenate([[0], changed[np.diff(changed, prepend=0) > 0]])
    keys = np.ascontiguousarray(codes[heads]).view(f"V{codes.shape[1] * codes.itemsize}")[:, 0]
    _, examples, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return heads[examples], np.repeat(inverse, np.diff(heads, append=len(codes)))


def with_zeros(codes: Any) -> Any:
    """The letters' codes with every digit made a 0, which leaves the shape of a stamp."""
    digits = codes - ord("0")  # unsigned, so that what lies below 0 wraps round
    return codes - digits * (digits < 10)


def _number(codes: Any, span: tuple[int, int]) -> Any:
    value = codes[:, span[0]] - np.float64(48)
    for column in range(span[0] + 1, span[1]):
        value *= 10
        value += codes[:, column] - 48
    return value


def _fill(
    into: Stamps, rows: Any, codes: Any, match: re.Match[str], dates: dict[str, int], unmarked: list[Any]
) -> None:
    """Cells that differ only in their digits have their parts in the same places. `unmarked` gains zoneless rows."""

    def part(name: str) -> Any:
        return _number(codes, match.span(name)) if match[name] else 0.0

    possible: Any = True
    if match["first"]:
        first, second, third = part("first"), part("second"), part("third") if match["third"] else np.nan
        latest = 12 if match["half"] else 24 if match["date"] else np.inf
        possible = ~((second > 59) | (third > 60) | (first > latest))
        if match["half"]:
            first = first % 12 + (12 if match["half"] in "pP" else 0)
        into.first[rows] = np.where(possible, first + 24 * part("days"), np.nan)
        into.second[rows], into.third[rows] = second, third
        if match["fraction"] or match["millis"]:
            into.fraction[rows] = part("fraction") / 10.0 ** len(match["fraction"] or "") + part("millis") / 1000
        if zone := match["zone"]:
            into.zone[rows] = (3600 * part("zone_hours") + 60 * part("zone_minutes")) * (-1 if zone[0] == "-" else 1)
        elif match["zone_name"]:
            into.zone[rows] = ZONE_OFFSETS.get(match["zone_name"].upper(), 0.0)
        else:
            unmarked.append(rows)
    if match["date"]:
        letters = codes[:, slice(*match.span("date"))]
        examples, which = _distinct(letters)
        numbers = [dates.setdefault("".join(map(chr, letters[row])), len(dates)) for row in examples]
        into.date[rows] = np.array(numbers)[which] * possible


def _settle_zones(stamps: Stamps, matches: list[re.Match[str]], unmarked: list[Any]) -> bool:
    """Whether the zone is known. Rows that name none then take that of the first row that does."""
    names = {match["zone_name"].upper() for match in matches if match["zone_name"] and not match["zone"]}
    if not names <= ZONE_OFFSETS.keys():
        stamps.zone[:] = 0.0
        return False
    if not names and not any(match["zone"] for match in matches):
        return False
    marked = np.isfinite(stamps.first)
    for rows in unmarked:
        marked[rows] = False
    stamps.zone[~marked] = stamps.zone[np.argmax(marked)]
    return True


def _plain_form(cell: str) -> str:
    match = match_stamp(cell) if len(cell) <= LONGEST_STAMP else None
    has_foreign_digits = not cell.isascii() and any(letter.isdigit() and not letter.isascii() for letter in cell)
    return match.string if match and not has_foreign_digits else ""


def split_stamps(cells: Any) -> Stamps:
    """`cells` is a list of texts, or an array of ASCII bytes."""
    if not isinstance(cells, np.ndarray):
        cells = np.array([_plain_form(cell) for cell in cells] or [""])[: len(cells)]
    count = len(cells)
    first, second, third = (np.full(count, np.nan) for _ in range(3))
    stamps = Stamps([], np.zeros(count, np.int32), first, second, third, np.zeros(count), np.zeros(count))
    dates = {"": 0}
    matches, unmarked = [], list[Any]()
    for start in range(0, count, _BLOCK):
        block = cells[start : start + _BLOCK]
        codes = _codes(block)
        examples, which = _distinct(with_zeros(codes))
        for number, example in enumerate(examples):
            text = _text(block[example])
            if match := match_stamp(text):
                own = slice(0, len(block)) if len(examples) == 1 else np.flatnonzero(which == number)
                rows = slice(start, start + len(block)) if isinstance(own, slice) else start + own
                if match.string != text:
                    return split_stamps([_text(cell) for cell in cells])
                _fill(stamps, rows, codes[own], match, dates, unmarked)
                matches.append(match)
    has_half_day, has_fraction = (any(match[name] for match in matches) for name in ("half", "fraction"))
    has_zone = _settle_zones(stamps, matches, unmarked)
    return replace(stamps, dates=list(dates), has_half_day=has_half_day, has_fraction=has_fraction, has_zone=has_zone)


@lru_cache(maxsize=65536)
def day_number(date: str, order: str) -> float:
    """Days since 1970, or NaN if there is no such date. A month's name or a leading year overrides `order`."""
    if len(date) > LONGEST_STAMP or not re.fullmatch(DATE, date, re.IGNORECASE):
        return np.nan
    numbers = re.findall(r"\d+", date)
    if name := re.search(_MONTH, date, re.IGNORECASE):
        word = re.sub("[İı]", "i", name[0]).casefold()  # the pattern takes these Turkish letters for i too
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        month = str(_MONTH_NUMBER.get(word[:4]) or _MONTH_NUMBER[word[:3]])
    else:
        year, month, day = (numbers[i] for i in ORDERS["year-first" if len(numbers[0]) == 4 else order])
    full_year = int(year) if len(year) == 4 else 1969 + (int(year) - 69) % 100
    try:
        return float((datetime.date(full_year, int(month), int(day)) - datetime.date(1970, 1, 1)).days)
    except ValueError:
        return np.nan

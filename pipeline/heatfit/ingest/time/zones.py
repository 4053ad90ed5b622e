"""Time zones: their names and offsets, and how the clocks of two logs differ."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass
from zoneinfo import ZoneInfo

_OFFSET = re.compile(r"(?:UTC|GMT|Z)? ?(?:(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?)?", re.IGNORECASE)
_FARTHEST = 14  # hours from UTC
_EPOCH = datetime.datetime(1970, 1, 1)
_LATEST = 2e11  # seconds from 1970; Python's dates end soon after
# CST, IST and AST are left out, because each stands for several zones.
_HOURS_AHEAD = {
    -10: "HST", -9: "AKST", -8: "PST AKDT", -7: "MST PDT", -6: "MDT", -5: "EST CDT", -4: "EDT", -3: "BRT",
    0: "Z UT UTC GMT WET", 1: "BST CET MEZ WEST", 2: "CEST MESZ EET SAST", 3: "EEST MSK", 8: "AWST HKT SGT",
    9: "JST KST", 9.5: "ACST", 10: "AEST", 10.5: "ACDT", 11: "AEDT", 12: "NZST", 13: "NZDT",
}  # fmt: skip
ZONE_OFFSETS = {name: 3600.0 * hours for hours, names in _HOURS_AHEAD.items() for name in names.split()}
"""Seconds ahead of UTC."""
ZONE_NAME = "|".join(["[A-Z]{1,3}T", *ZONE_OFFSETS])
"""A pattern for those names, and for others of their form whose offset is not known."""
_ZONE = re.compile(
    r"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))"
    r"(?:(?i:UTC|GMT)(?: ?[+−-] ?\d\d?(?::?\d\d)?)?"
    rf"|{'|'.join(name for name in ZONE_OFFSETS if len(name) > 2)}"
    r"|(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific|US)(?:/[A-Za-z_-]{1,30}){1,2})(?![A-Za-z\d]|\.\d)"
)
_ZONE_LINE = re.compile(r"(?i)(?:time[ _]?zone|zeitzone|time(?:stamp)?s (?:are )?in)[\s:=,;]+(.{1,40})$")


@dataclass(frozen=True)
class WallClock:
    began: float | None = None
    """When an elapsed time was zero, in seconds since 1970 on this clock, if the file says so."""
    utc_offset: float | None = None
    """Seconds by which this clock is ahead of UTC, if the file says so."""
    zone: datetime.tzinfo | None = None
    """The zone that the user states for local clocks."""


def parse_zone(text: str) -> datetime.tzinfo:
    """From an IANA name or an offset. Raises ValueError for anything else."""
    name = text.strip().replace("−", "-")
    advice = f'"{text}" is no time zone. Write a name such as Europe/Berlin, or an offset such as +01:00.'
    if name and (match := _OFFSET.fullmatch(name)):
        offset = datetime.timedelta(hours=int(match["hours"] or 0), minutes=int(match["minutes"] or 0))
        if offset > datetime.timedelta(hours=_FARTHEST):
            raise ValueError(advice)
        return datetime.timezone(-offset if match["sign"] == "-" else offset)
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError, ImportError, TypeError):  # the name is looked up as a file and as a package
        raise ValueError(advice) from None


def _moment(seconds: float) -> datetime.datetime:
    # No log is older than 1970, and Windows cannot convert such a time.
    return _EPOCH + datetime.timedelta(seconds=min(max(seconds, 0.0), _LATEST))


def offset_at_utc(zone: datetime.tzinfo, seconds: float) -> float:
    local = _moment(seconds).replace(tzinfo=datetime.UTC).astimezone(zone)
    return (local.utcoffset() or datetime.timedelta()).total_seconds()


def offset_at_local(zone: datetime.tzinfo, seconds: float) -> float:
    return (zone.utcoffset(_moment(seconds)) or datetime.timedelta()).total_seconds()


def _offset(clock: WallClock, other: WallClock, when: float | None) -> float | None:
    zone = clock.zone or other.zone
    if clock.utc_offset is not None or zone is None:
        return clock.utc_offset
    # Without a date there is no telling whether it is summer, which matters beside a clock that ignores it.
    if when is None and other.utc_offset is not None and zone.utcoffset(None) is None:
        return None
    return offset_at_local(zone, when or 0.0)


def lead(first: WallClock, second: WallClock, first_start: float | None, second_start: float | None) -> float | None:
    """Seconds by which the first clock is ahead of the second; None if the zone of only one is known."""
    if first.utc_offset is None and second.utc_offset is None and not (first.zone and second.zone):
        return 0.0
    one, other = _offset(first, second, first_start), _offset(second, first, second_start)
    return None if one is None or other is None else one - other


def zone_named_in(text: str) -> datetime.tzinfo | None:
    """As in "Date Time, GMT-08:00", "time_utc" or "Zeit (MEZ)". None unless exactly one zone is named."""
    names = set(_ZONE.findall(text))
    if len(names) != 1:
        return None
    if (name := names.pop()) in ZONE_OFFSETS:
        return datetime.timezone(datetime.timedelta(seconds=ZONE_OFFSETS[name]))
    try:
        return parse_zone(name.replace(" ", ""))
    except ValueError:
        return None


def stated_zone(preamble: Iterable[str]) -> datetime.tzinfo | None:
    """From a line such as "Time zone: GMT". Windows' "(UTC+01:00) Berlin" does not count: it is wrong in summer."""
    stated = (match[1].strip(" .") for match in map(_ZONE_LINE.search, preamble) if match)
    return next((zone_named_in(text) for text in stated if _ZONE.fullmatch(text)), None)

"""A length of time as a stopwatch shows it: 5:04, 5:04.3 or 1:05:04."""

import re
from dataclasses import dataclass

from heatfit.units.spelling import factors

_SHOWN = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?(?![\d:])\s*(.*)")
_LEADING_PART = {"hour": 3600.0, "minute": 60.0, "second": 60.0}  # 5:04 under "s" can only be minutes and seconds


@dataclass(frozen=True)
class Stopwatch:
    parts: tuple[float, ...]
    rest: str
    """The text that follows, such as a unit."""

    def seconds(self, leading: float) -> float:
        """`leading` is the size of the first part in seconds: 60 or 3600."""
        return sum(part * leading / 60**place for place, part in enumerate(self.parts))


def read_stopwatch(text: str) -> Stopwatch | None:
    match = _SHOWN.fullmatch(text.strip())
    if match is None:
        return None
    parts = [float(part) for part in match.groups()[:3] if part]
    parts[-1] += float((match[4] or "0").replace(",", "."))
    return Stopwatch(tuple(parts), match[5])


def leading_part(unit: str) -> float | None:
    """The seconds in the 5 of 5:04 under a unit such as "min", "h" or "mm:ss"; None if the unit does not tell."""
    if re.fullmatch(r"(?i)h+:m.*", unit):
        return 3600.0
    if re.fullmatch(r"(?i)m+(?:in)?:s.*", unit):
        return 60.0
    return next((size for name, size in _LEADING_PART.items() if factors(unit) == ((name, 1),)), None)

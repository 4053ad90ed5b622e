"""A word that a program prints before each row, such as "INFO:"."""

import re
from collections import Counter

from heatfit.ingest.text.cells import VALUE_KINDS, kind
from heatfit.ingest.text.grid import Row

_PREFIX = re.compile(r"[^\W\d]\w{0,30} ?[:>]+|\[[^\W\d]\w{0,30}\]:?|>+")
_SAMPLE_ROWS = 400
_LEAST_SHARE = 0.8  # of the rows with numbers; two prefixes in turn mark two kinds of row
_LEAST_ROWS = 3


def common_prefix(rows: list[Row]) -> str | None:
    """What stands before a value in the first cell of nearly every row."""
    firsts = [row[0] for row in rows[:_SAMPLE_ROWS] if any(kind(cell) in VALUE_KINDS for cell in row[1:])]
    matches = filter(None, map(_PREFIX.match, firsts))
    found = Counter(match[0] for match in matches if kind(match.string[match.end() :].strip()) in VALUE_KINDS)
    least = max(_LEAST_SHARE * len(firsts), _LEAST_ROWS)
    return next((prefix for prefix, count in found.items() if count >= least), None)


def without_prefix(rows: list[Row], prefix: str) -> list[Row]:
    return [[row[0].removeprefix(prefix).strip(), *row[1:]] if row else row for row in rows]

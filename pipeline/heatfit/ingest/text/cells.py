"""What one cell holds. Cells that differ only in their digits have the same shape, so answers are cached by shape."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache

from heatfit.arrays import Indices
from heatfit.ingest.time.stamps import match_stamp
from heatfit.units import is_unit


class CellKind(IntEnum):
    EMPTY = 0
    MARKER = 1
    TEXT = 2
    NUMBER = 3
    TIME = 4


VALUE_KINDS = (CellKind.NUMBER, CellKind.TIME)

NUMBER = re.compile(
    r"(?P<number>[+-]? *(?:\d{1,3}(?P<group>[,.' ])\d{3}(?:(?P=group)\d{3})*(?:(?!(?P=group))[.,]\d+)?(?!\d)"
    r"|\d+[.,]?\d*|[.,]\d+)(?:[eED][+-]?\d+)?) *(?P<unit>[^\d\s.,:+-].*|1/\w+)?"
)
_MARKER = re.compile(
    r"[+-]?(?:nan|inf(?:inity)?|over(?:load|range|flow)?|under(?:range)?|ovld|ovl|ovf|ol|∞)|n/?a|n\.a\.|null|none"
    r"|burn ?out|open(?: ?tc)?|off|err(?:or)?|fault|missing|[-+*#?–—.]+|\"|〃|ditto|#[\w/]+[!?]?|[+-]?\d\.#\w+",
    re.IGNORECASE,
)
_SHAPE = bytes.maketrans(b"123456789", b"000000000")
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": None, "\u200e": None, "º": "°"})


def shape(text: str) -> str:
    return text.encode("utf-8", "surrogatepass").translate(_SHAPE).decode("utf-8", "surrogatepass")  # bytes are quicker


def shapes(cells: Sequence[str]) -> list[str]:
    """The shape of each cell, found all at once, which is many times quicker."""
    found = shape("\x00".join(cells)).split("\x00")
    return found if len(found) == len(cells) else [shape(cell) for cell in cells]


def by_shape(texts: Sequence[str]) -> list[tuple[str, int]]:
    """One text of each shape, and how many have that shape."""
    own = shapes(texts)
    examples = dict(zip(own, texts, strict=True))
    return [(examples[each], count) for each, count in Counter(own).items()]


def tidy(cell: str) -> str:
    """Undo what spreadsheets and word processors do to a value: odd minus signs and blanks, a text guard."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.translate(_TYPOGRAPHY)).strip()
    return cell.removeprefix("'").removeprefix('="').removesuffix('"') if cell.startswith(("'", '="')) else cell


@lru_cache(maxsize=65536)
def _kind_of_shape(cell: str) -> CellKind:
    cell = shape(tidy(cell))
    if not cell:
        return CellKind.EMPTY
    if len(cell) > 80:
        return CellKind.TEXT
    if _MARKER.fullmatch(cell):
        return CellKind.MARKER
    if match_stamp(cell):
        return CellKind.TIME
    number = NUMBER.fullmatch(cell)
    # The shape has lost the digits of a unit such as m3/h; any power will do to recognise it.
    if number and (not number["unit"] or is_unit(number["unit"].replace("0", "2"))):
        return CellKind.NUMBER
    return CellKind.TEXT


def kind(cell: str) -> CellKind:
    return _kind_of_shape(shape(cell))


@lru_cache(maxsize=65536)
def _kinds_of_shape(row: str) -> tuple[CellKind, ...]:
    return tuple(map(_kind_of_shape, row.split("\x00")))


def kinds(row: list[str]) -> tuple[CellKind, ...]:
    return _kinds_of_shape(shape("\x00".join(row)))


def cell_at(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def cells_at(cells: Sequence[str], rows: Indices) -> Sequence[str]:
    """Selects rows of a column's cells. Those of a long file are selected without being cut from their lines."""
    if at := getattr(cells, "at", None):
        chosen: Sequence[str] = at(rows)
        return chosen
    return [cells[row] for row in rows.tolist()] if len(cells) else ()


def bare_number(cell: str) -> float:
    """Reads a number with either decimal mark and no thousands; NaN for anything else."""
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return float("nan")

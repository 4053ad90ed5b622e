"""Columns of text to numbers: the decimal mark, thousands, and the markers of a missing reading."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Mask, floats
from heatfit.ingest.options import option
from heatfit.ingest.text.cells import NUMBER, CellKind, kind, shapes, tidy
from heatfit.messages import InputError

OVERLOAD = 9e37  # instruments write ±9.9E+37 for an open or overloaded input

_OTHER = {".": ",", ",": "."}
_EITHER = re.compile(r"[+-]? *[1-9]\d{0,2}([.,])\d{3}")
_OVERLOAD_TEXT = re.compile(r"[+-]?9[.,]9\d*[eE]\+?0?37")  # written with a point whatever the file's own mark
_BARE = {mark: re.compile(rf"-?[0-9]{{1,15}}(?:[{mark}][0-9]{{1,15}})?") for mark in _OTHER}
_NOT_PLAIN = re.compile(r"[^\d.eE+\-\x00]")


@dataclass(frozen=True)
class Numbers:
    values: Array
    markers: list[int]
    """Rows that hold a marker of a missing reading."""
    unreadable: list[int]
    unit: str | None = None


def _number_texts(cells: Sequence[str]) -> list[str]:
    return [
        match["number"] for cell in cells if (match := NUMBER.fullmatch(tidy(cell))) and kind(cell) == CellKind.NUMBER
    ]


def _evidence(cells: Sequence[str]) -> tuple[set[str], set[str]]:
    """The marks that must be decimal marks, and those that could also be grouping thousands."""
    sure, unsure = set(), set()
    distinct = [cell for cell in set(cells) if not (cell.endswith("37") and _OVERLOAD_TEXT.fullmatch(cell))]
    leading_zeros = [cell.lstrip("+-")[:1] == "0" for cell in distinct]
    examples = dict(zip(zip(shapes(distinct), leading_zeros, strict=True), distinct, strict=True))
    for text in _number_texts(list(examples.values())):
        marks = re.findall("[.,]", text)
        if either := _EITHER.fullmatch(text):
            unsure.add(either[1])
        elif marks:
            sure.add(_OTHER[marks[-1]] if marks.count(marks[-1]) > 1 else marks[-1])
    return sure, unsure - sure


def decimal_marks(
    columns: Sequence[Sequence[str]], names: Sequence[str], delimiter: str | None
) -> tuple[list[str], list[str]]:
    """Each column's decimal mark ("" where it uses both), and what had to be assumed."""
    evidence = [_evidence(cells) for cells in columns]
    in_file = set().union(*(sure for sure, _ in evidence))
    marks, assumed = [], []
    for cells, name, (sure, unsure) in zip(columns, names, evidence, strict=True):
        if len(sure) == 2:
            marks.append("")
            continue
        mark = next(iter(sure or (unsure if len(unsure) == 1 else in_file) or "."))
        if unsure and not sure and (mark == "," or in_file == {","} or len(unsure) == 2) and in_file != {mark}:
            texts = _number_texts(cells)
            example = next(text for text in texts if _EITHER.fullmatch(text))
            has_whole_numbers = any(text.lstrip("+-").isdigit() and float(text) != 0 for text in texts)
            if in_file == {_OTHER[mark]} and (has_whole_numbers or delimiter == "comma"):
                mark = _OTHER[mark]
                assumed.append(f'"{example}" in "{name}" was read as thousands, going by the other columns.')
            elif in_file or has_whole_numbers or delimiter == "comma" or len(unsure) == 2:
                message = f'"{example}" may hold a decimal mark or thousands. Set {option("decimal")} to "." or ",".'
                raise InputError("ambiguous_number", f'column "{name}"', message)
            else:
                assumed.append(f'The comma in "{example}" in "{name}" was taken as a decimal mark.')
        elif unsure and sure:
            example = next(text for text in _number_texts(cells) if _EITHER.fullmatch(text) and mark not in text)
            assumed.append(f'"{example}" in "{name}" was read as thousands, going by the rest of the column.')
        marks.append(mark)
    return marks, assumed


def check_for_split_decimals(columns: Sequence[Sequence[str]], names: Sequence[str]) -> None:
    """Refuse a comma-delimited file in which one column is the whole part of a number and the next is its fraction."""
    for name, whole, fraction in zip(names, columns, columns[1:], strict=False):
        pairs = list(zip(whole[:500], fraction[:500], strict=True))
        if len(pairs) > 4 and all(a.lstrip("+-").isdecimal() and b.isdecimal() and len(b) < 5 for a, b in pairs):
            apart, joined = floats([[float(a), float(f"{a}.{b}")] for a, b in pairs]).T
            if np.abs(np.diff(joined, 2)).sum() < 0.5 * np.abs(np.diff(apart, 2)).sum():
                message = (
                    f'"{",".join(pairs[1])}" looks like one number, so commas are delimiter and decimal mark. '
                    f"Export again with semicolons. If they are two columns, set {option('decimal', '.')}."
                )
                raise InputError("ambiguous_number", f'column "{name}"', message)


def _value(text: str, mark: str) -> float:
    text = text.replace(" ", "").replace("'", "").replace("D", "e")
    if not mark:  # typed by hand, with both marks
        return np.nan if _EITHER.fullmatch(text) else _value(text, "," if text.rfind(",") > text.rfind(".") else ".")
    group = re.escape(_OTHER[mark])
    if _OTHER[mark] in text:
        if not re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(?:{group}\d{{3}})+(?:{re.escape(mark)}\d+)?", text):
            return np.nan
        text = text.replace(_OTHER[mark], "")
    return float(text.replace(",", ".")) if text.count(mark) < 2 else np.nan


def _plain_values(cells: Sequence[str], mark: str) -> Array | None:
    """The quick way, for a column with nothing but bare numbers and empty cells."""
    text = "\x00".join(cells)
    if mark == "," and "." not in text:
        text = text.replace(",", ".")
    elif mark != ".":
        return None
    try:
        return None if _NOT_PLAIN.search(text) else floats([float(cell or "nan") for cell in text.split("\x00")])
    except ValueError:
        return None


def is_overloaded(values: Array, missing: Sequence[str], overloads: Sequence[float]) -> Mask:
    marked = (values >= OVERLOAD) | (values <= -OVERLOAD)
    low, high = np.fmin.reduce(values, initial=np.inf), np.fmax.reduce(values, initial=-np.inf)
    for code in (*overloads, *(_value(text, "") for text in _number_texts(missing))):
        if low <= code <= high:
            marked |= values == code
    return marked


def parse_numbers(cells: Sequence[str], mark: str, missing: Sequence[str], overloads: Sequence[float]) -> Numbers:
    values, units = _plain_values(cells, mark), dict[str, list[int]]()
    markers, unreadable = list[int](), list[int]()
    if values is None:
        values = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            if mark and _BARE[mark].fullmatch(cell) and cell not in missing:
                values[row] = float(cell.replace(",", "."))
                continue
            cell_kind = CellKind.MARKER if cell in missing or _OVERLOAD_TEXT.fullmatch(cell) else kind(cell)
            if cell_kind == CellKind.NUMBER and (match := NUMBER.fullmatch(tidy(cell))):
                values[row] = _value(match["number"], mark)
                if match["unit"]:
                    units.setdefault(match["unit"], []).append(row)
            if np.isnan(values[row]) and cell_kind != CellKind.EMPTY:
                (markers if cell_kind == CellKind.MARKER else unreadable).append(row)
    unit = max(units, key=lambda name: len(units[name]), default=None)
    in_other_units = [row for name, rows in units.items() if name != unit for row in rows]
    overloaded = is_overloaded(values, missing, overloads)
    values[overloaded] = np.nan
    values[in_other_units] = np.nan
    return Numbers(
        values, sorted(markers + np.flatnonzero(overloaded).tolist()), sorted(unreadable + in_other_units), unit
    )

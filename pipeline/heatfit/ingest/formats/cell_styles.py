"""What a workbook's values do not show: which cells are percentages, negative times or merged."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product
from typing import IO
from xml.etree.ElementTree import Element, ParseError, fromstring, iterparse

from heatfit.ingest.formats.compression import ZIP_MARK
from heatfit.ingest.text.cells import VALUE_KINDS, cell_at, kind
from heatfit.ingest.text.grid import Row
from heatfit.messages import Notice, line_list
from heatfit.units import is_unit

Place = tuple[int, int]
"""Row and column, counted from 0."""

_BUILT_IN_PERCENT = {"9": "0%", "10": "0.00%"}  # the number formats that a file need not define
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')  # a percent sign within these is shown, but scales nothing
Range = tuple[tuple[int, int], tuple[int, int]]
"""The row and column of its first cell and of its last, counted from 0."""


@dataclass(frozen=True)
class Styles:
    percent: set[Place] = field(default_factory=set)
    negative: dict[Place, float] = field(default_factory=dict)
    """Under the 1904 epoch a time can be negative, which the library turns into a time of day."""
    merged: list[Range] = field(default_factory=list)
    """Only those of an ods."""


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.items()}


def _percent_styles(archive: zipfile.ZipFile) -> set[int]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = fromstring(archive.read("xl/styles.xml"))
    own = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")}
    percent = {key for key, code in (_BUILT_IN_PERCENT | own).items() if "%" in _LITERAL.sub("", code)}
    return {place for place, each in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if each.get("numFmtId") in percent}


def _sheet_part(archive: zipfile.ZipFile, book: Element, name: str) -> str:
    keys = {sheet.get("name"): _attributes(sheet)["id"] for sheet in book.iterfind("{*}sheets/{*}sheet")}
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = {link.get("Id"): link.attrib["Target"] for link in links}[keys[name]]
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _xlsx_cells(file: IO[bytes]) -> Iterator[tuple[Place, Element]]:
    """A row or a cell that does not state its place follows the one before."""
    row = 0
    for _, element in iterparse(file):
        if _local(element.tag) == "row":
            row, column = int(element.get("r", row + 1)), 0
            for cell in element.iterfind("{*}c"):
                column = column_number(cell.get("r", "").rstrip("0123456789")) or column + 1
                yield (row - 1, column - 1), cell
            element.clear()


def _xlsx(archive: zipfile.ZipFile, name: str) -> Styles:
    book, percent, found = fromstring(archive.read("xl/workbook.xml")), _percent_styles(archive), Styles()
    from_1904 = any(each.get("date1904") in ("1", "true") for each in book.iterfind("{*}workbookPr"))
    if not percent and not from_1904:
        return found
    with archive.open(_sheet_part(archive, book, name)) as file:
        for place, cell in _xlsx_cells(file):
            if int(cell.get("s") or 0) in percent:
                found.percent.add(place)
            elif from_1904 and cell.get("t", "n") == "n" and (stored := cell.findtext("{*}v", "")).startswith("-"):
                found.negative[place] = float(stored)
    return found


def _ods_rows(file: IO[bytes], name: str) -> Iterator[Element]:
    in_sheet = False
    for event, element in iterparse(file, ("start", "end")):
        if event == "start" and _local(element.tag) == "table":
            in_sheet = _attributes(element).get("name") == name
        elif event == "end" and _local(element.tag) == "table-row":
            if in_sheet:
                yield element
            element.clear()


def _ods(archive: zipfile.ZipFile, name: str) -> Styles:
    content, found, top = archive.read("content.xml"), Styles(), 0
    if b"percentage" not in content and b"-spanned" not in content:
        return found
    for row in _ods_rows(io.BytesIO(content), name):
        height, left = int(_attributes(row).get("number-rows-repeated", 1)), 0
        for cell in map(_attributes, row):
            width = int(cell.get("number-columns-repeated", 1))
            if cell.get("value-type") == "percentage":
                found.percent.update(product(range(top, top + height), range(left, left + width)))
            down, across = (int(cell.get(f"number-{side}-spanned", 1)) for side in ("rows", "columns"))
            if down * across > 1:
                found.merged.append(((top, left), (top + down - 1, left + across - 1)))
            left += width
        top += height
    return found


def styles_of(data: bytes, sheet: str) -> Styles | None:
    """None for the binary formats, xls and xlsb, and for XML so odd that only the library reads it."""
    if not data.startswith(ZIP_MARK):
        return None
    with suppress(ParseError, LookupError, ValueError), zipfile.ZipFile(io.BytesIO(data)) as archive:
        return _ods(archive, sheet) if "content.xml" in archive.namelist() else _xlsx(archive, sheet)
    return None


def _is_caption(row: Row, left: int, right: int, margin: int) -> bool:
    """A title or a remark starts at the table's edge and has its row to itself. Repeated, it would pass for names."""
    return left <= margin and right > left and sum(map(bool, row)) == 1 and not is_unit(row[left])


def spread(rows: list[Row], ranges: Iterable[Range]) -> tuple[Notice, ...]:
    """Repeat each merged cell over its range, in place."""
    filled = [
        (top, left, bottom, right)
        for (top, left), (bottom, right) in ranges
        if top < len(rows) and cell_at(rows[top], left)
    ]
    if not filled:
        return ()
    margin = next(column for column in range(len(rows[0])) if any(row[column] for row in rows))
    lines: set[int] = set()
    for top, left, bottom, right in filled:
        cell = rows[top][left]
        if _is_caption(rows[top], left, right, margin):
            continue
        for line, row in enumerate(rows[top : bottom + 1], top + 1):
            width = len(row[left : right + 1])
            row[left : right + 1] = [cell] * width
            if kind(cell) in VALUE_KINDS and (line > top + 1 or width > 1):
                lines.add(line)
    if not lines:
        return ()
    message = "The value of a merged cell was given to every cell that it covers."
    return (Notice("label_carried_down", line_list(sorted(lines)), message),)

"""What python-calamine does not pass on, taken from the XML of an xlsx or ods: chiefly which cells are percentages."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import IO
from xml.etree.ElementTree import Element, fromstring, iterparse

from heatfit.ingest.formats.compression import ZIP_MARK
from heatfit.ingest.formats.merged_cells import Range

Place = tuple[int, int]
"""Row and column, counted from 0."""

_BUILT_IN_PERCENT = {"9": "0%", "10": "0.00%"}  # the number formats that a file need not define
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')  # a percent sign within these is shown, but scales nothing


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
    key = next(_attributes(sheet)["id"] for sheet in book.iterfind("{*}sheets/{*}sheet") if sheet.get("name") == name)
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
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
    """None for the binary formats, xls and xlsb."""
    if not data.startswith(ZIP_MARK):
        return None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return _xlsx(archive, sheet)
        return _ods(archive, sheet) if "content.xml" in archive.namelist() else None

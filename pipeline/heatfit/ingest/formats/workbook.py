"""Workbooks: xlsx, xlsm, xlsb, xls and ods."""

import datetime
import re
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from heatfit.ingest.files import MOST_BYTES
from heatfit.ingest.formats.merged_cells import Range, spread
from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.text.grid import Grid, number_cell
from heatfit.messages import InputError, Notice, quoted, suggest

_MOST_CELLS = 50_000_000
_FEW_NUMBERS = 3  # a sheet with no more holds notes, not readings


@dataclass(frozen=True)
class _Sheet:
    rows: list[list[Any]]
    merged: list[Range]
    visible: bool


def recognises(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _cell(value: Any, decimal: str | None) -> str:
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, int | float):
        return number_cell(value, decimal)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, datetime.date) and value.year <= 1900:  # a duration that has passed midnight
        whole = value if isinstance(value, datetime.datetime) else datetime.datetime.combine(value, datetime.time())
        return _cell(whole - datetime.datetime(1899, 12, 31), decimal)
    return " ".join(str(value).replace("\x00", "").split())


def choose_part(sizes: Mapping[str, int], wanted: str | None, noun: str) -> tuple[str, tuple[Notice, ...]]:
    """The sheet or group that was asked for, by name or position; else the one with the most numbers."""
    names = list(sizes)
    if wanted is not None:
        if found := [name for name in names if name.strip().casefold() == wanted.strip().casefold()]:
            return found[0], ()
        if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
            return names[int(wanted) - 1], ()
        raise InputError("bad_value", "", f'There is no {noun} "{wanted}". {suggest(wanted, names)}')
    if not names:
        raise InputError("not_a_table", "", "The file holds no readings. Check that the export finished.")
    chosen = max(names, key=sizes.__getitem__)
    if others := [name for name in names if name != chosen and sizes[name] > _FEW_NUMBERS]:
        message = f'The {noun} "{chosen}" was read, as the largest. {option("sheet")} picks one of {quoted(others)}.'
        return chosen, (Notice("sheet_chosen", "", message),)
    return chosen, ()


def _check_size(path: Path) -> None:
    """A small archive may unpack to a huge one, and one stray cell far away makes a sheet huge too."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        too_large = sum(member.file_size for member in archive.infolist()) > MOST_BYTES
        for name in archive.namelist():
            if not too_large and name.startswith("xl/worksheets/") and name.endswith(".xml"):
                with archive.open(name) as sheet:
                    corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', sheet.read(4096))
                if corner:
                    width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(corner[1])))
                    too_large = width * int(corner[2]) > _MOST_CELLS
    if too_large:
        message = f"The workbook spans over {_MOST_CELLS:,} cells or {MOST_BYTES / 1e9:g} GB. Save the sheet as CSV."
        raise InputError("too_large", "", message)


def _sheet(book: Any, about: Any) -> _Sheet:
    from python_calamine import SheetVisibleEnum

    sheet = book.get_sheet_by_name(about.name)
    rows = sheet.to_python(skip_empty_area=False)
    return _Sheet(rows, sheet.merged_cell_ranges or [], about.visible == SheetVisibleEnum.Visible)


def _sheets(path: Path) -> dict[str, _Sheet]:
    from python_calamine import CalamineWorkbook

    try:
        _check_size(path)
        with path.open("rb") as file:  # not by path, which would trust the extension
            book = CalamineWorkbook.from_filelike(file)
            return {about.name: _sheet(book, about) for about in book.sheets_metadata}
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # on a damaged file the library may panic, which is no Exception
        message = f"This is no workbook, or it is damaged or locked by a password ({error}). Save it as xlsx or CSV."
        raise InputError("not_a_table", "", message) from None


def _sizes(sheets: Mapping[str, _Sheet]) -> dict[str, int]:
    cells = {name: sheet.rows for name, sheet in sheets.items()}
    sizes = {name: sum(not isinstance(value, str) for row in rows for value in row) for name, rows in cells.items()}
    if not any(sizes.values()):  # numbers stored as text
        sizes = {name: sum(value[:1].isdigit() for row in rows for value in row) for name, rows in cells.items()}
    return sizes


def _candidates(sheets: Mapping[str, _Sheet]) -> dict[str, int]:
    """The sheets to choose from, with their sizes. Hidden ones count only if no visible one holds readings."""
    visible = _sizes({name: sheet for name, sheet in sheets.items() if sheet.visible})
    return visible if max(visible.values(), default=0) > _FEW_NUMBERS else _sizes(sheets)


def _chosen(sheets: Mapping[str, _Sheet], wanted: str | None) -> tuple[str, tuple[Notice, ...]]:
    if wanted is not None:
        return choose_part(dict.fromkeys(sheets, 0), wanted, "sheet")
    candidates = _candidates(sheets)
    name, notices = choose_part(candidates, None, "sheet")
    passed_over = _sizes({other: sheet for other, sheet in sheets.items() if other not in candidates})
    if hidden := [other for other, size in passed_over.items() if size > _FEW_NUMBERS]:
        message = f'The sheet "{name}" was read. Hidden sheets were not: {quoted(hidden)}. {option("sheet")} picks one.'
        notices += (Notice("sheet_chosen", "", message),)
    elif not sheets[name].visible:
        message = f'The hidden sheet "{name}" was read, as no visible one holds readings. Check that it is the log.'
        notices += (Notice("sheet_chosen", "", message),)
    return name, notices


def sheets_with_numbers(path: Path) -> list[str]:
    return [name for name, size in _candidates(_sheets(path)).items() if size > _FEW_NUMBERS]


def read(path: Path, options: ReadOptions) -> Grid:
    sheets = _sheets(path)
    name, notices = _chosen(sheets, options.sheet)
    rows = [[_cell(value, options.decimal) for value in row] for row in sheets[name].rows]
    notices += spread(rows, sheets[name].merged)
    return Grid(rows, list(range(1, len(rows) + 1)), {"format": "workbook", "sheet": name}, notices=notices)

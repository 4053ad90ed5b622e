"""Workbooks: xlsx, xlsm, xlsb, xls and ods."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from heatfit.ingest.formats.cell_styles import Range, spread, styles_of
from heatfit.ingest.formats.compression import ZIP_MARK
from heatfit.ingest.formats.foreign import refuse_office_document
from heatfit.ingest.formats.sheet_cells import text_rows
from heatfit.ingest.formats.workbook_size import check_size
from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.text.grid import Grid
from heatfit.messages import InputError, Notice, quoted, suggest

FEW_NUMBERS = 3  # a sheet with no more holds notes, not readings


@dataclass(frozen=True)
class _Sheet:
    rows: list[list[Any]]
    merged: list[Range]
    visible: bool


def recognises(head: bytes) -> bool:
    return head.startswith((ZIP_MARK, b"\xd0\xcf\x11\xe0"))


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
    if others := [name for name in names if name != chosen and sizes[name] > FEW_NUMBERS]:
        message = f'The {noun} "{chosen}" was read, as the largest. {option("sheet")} picks one of {quoted(others)}.'
        return chosen, (Notice("sheet_chosen", "", message),)
    return chosen, ()


def _sheet(book: Any, about: Any) -> _Sheet:
    from python_calamine import SheetVisibleEnum

    sheet = book.get_sheet_by_name(about.name)
    rows = sheet.to_python(skip_empty_area=False)
    return _Sheet(rows, (sheet.merged_cell_ranges or []) if rows else [], about.visible == SheetVisibleEnum.Visible)


@contextmanager
def _refusing_damage(data: bytes) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # on a damaged file the library may panic, which is no Exception
        refuse_office_document(data)
        message = f"This is no workbook, or it is damaged or locked by a password ({error}). Save it as xlsx or CSV."
        raise InputError("not_a_table", "", message) from None


def _sheets(data: bytes) -> dict[str, _Sheet]:
    from python_calamine import CalamineWorkbook

    with _refusing_damage(data):
        check_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return {about.name: _sheet(book, about) for about in book.sheets_metadata}


def _sizes(sheets: Mapping[str, _Sheet]) -> dict[str, int]:
    cells = {name: sheet.rows for name, sheet in sheets.items()}
    sizes = {name: sum(not isinstance(value, str) for row in rows for value in row) for name, rows in cells.items()}
    if not any(sizes.values()):  # numbers stored as text
        sizes = {name: sum(value[:1].isdigit() for row in rows for value in row) for name, rows in cells.items()}
    return sizes


def _candidates(sheets: Mapping[str, _Sheet]) -> dict[str, int]:
    """The sheets to choose from, with their sizes. Hidden ones count only if no visible one holds readings."""
    visible = _sizes({name: sheet for name, sheet in sheets.items() if sheet.visible})
    return visible if max(visible.values(), default=0) > FEW_NUMBERS else _sizes(sheets)


def _chosen(sheets: Mapping[str, _Sheet], wanted: str | None) -> tuple[str, tuple[Notice, ...]]:
    if wanted is not None:
        return choose_part(dict.fromkeys(sheets, 0), wanted, "sheet")
    candidates = _candidates(sheets)
    name, notices = choose_part(candidates, None, "sheet")
    passed_over = _sizes({other: sheet for other, sheet in sheets.items() if other not in candidates})
    if hidden := [other for other, size in passed_over.items() if size > FEW_NUMBERS]:
        message = f'The sheet "{name}" was read. Hidden sheets were not: {quoted(hidden)}. {option("sheet")} picks one.'
        notices += (Notice("sheet_chosen", "", message),)
    elif not sheets[name].visible:
        message = f'The hidden sheet "{name}" was read, as no visible one holds readings. Check that it is the log.'
        notices += (Notice("sheet_chosen", "", message),)
    return name, notices


def sheets_with_numbers(data: bytes) -> list[str]:
    return [name for name, size in _candidates(_sheets(data)).items() if size > FEW_NUMBERS]


def read(data: bytes, options: ReadOptions) -> Grid:
    sheets = _sheets(data)
    name, notices = _chosen(sheets, options.sheet)
    with _refusing_damage(data):
        styles = styles_of(data, name)
    rows, doubts = text_rows(sheets[name].rows, styles, options.decimal)
    notices += doubts + spread(rows, sheets[name].merged + (styles.merged if styles else []))
    return Grid(rows, list(range(1, len(rows) + 1)), {"format": "workbook", "sheet": name}, notices=notices)

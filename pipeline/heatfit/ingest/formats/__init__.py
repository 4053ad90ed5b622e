"""Recognises a file's format by its content and returns its grid. A new format is a module and a line here."""

from dataclasses import replace
from pathlib import Path

from heatfit.ingest.files import LONGEST_LINE, read_bytes
from heatfit.ingest.formats import lvm, serial_monitor, tdms, toa5, workbook
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.text.delimited import check_line_lengths, split_text
from heatfit.ingest.text.encoding import decode
from heatfit.ingest.text.grid import Grid
from heatfit.messages import InputError

_HEAD_BYTES = 4 * LONGEST_LINE + 64


def _vendor_grid(text: str, options: ReadOptions) -> Grid:
    if serial_monitor.recognises(text):
        return serial_monitor.read(text, options)
    grid = split_text(text, options.delimiter)
    for vendor in (lvm, toa5):
        if vendor.recognises(grid):
            converted: Grid = vendor.convert(grid)
            return converted
    return grid


def read_grid(path: Path, options: ReadOptions) -> Grid:
    head = read_bytes(path, _HEAD_BYTES)
    if workbook.recognises(head):
        return workbook.read(path, options)
    if tdms.recognises(head):
        return tdms.read(path, options)
    if len(head) == _HEAD_BYTES:  # so that a huge file which is no log is refused before it is read
        check_line_lengths(decode(head)[0].split("\n"))
        head = read_bytes(path)
    return text_grid(head, options)


def sheet_names(path: Path) -> list[str]:
    """A workbook's sheets that hold numbers."""
    if not workbook.recognises(read_bytes(path, 8)):
        raise InputError("bad_value", "", "This is no workbook, so it has no sheets. Remove sheets, or the file.")
    return workbook.sheets_with_numbers(path)


def long_text(path: Path, least: int) -> bytes | None:
    """The content of a text file of at least so many bytes."""
    head = read_bytes(path, least)
    is_text = len(head) == least and b"\n" in head and not (workbook.recognises(head) or tdms.recognises(head))
    return read_bytes(path) if is_text else None


def text_grid(data: bytes, options: ReadOptions) -> Grid:
    text, encoding = decode(data, options.encoding)
    if text.lstrip()[:5].casefold() in ("%pdf-", "<?xml", "<!doc", "<html", "{\\rtf"):
        raise InputError(
            "not_a_table", "", "This is a document, not a log. Export the readings as CSV or as a workbook."
        )
    grid = _vendor_grid(text, options)
    return replace(grid, details=grid.details | {"encoding": encoding})

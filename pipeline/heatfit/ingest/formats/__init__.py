"""Recognises a file's format by its content and returns its grid. A new format is a module and a line here."""

import tempfile
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from pathlib import Path

from heatfit.ingest.files import out_of_memory, read_chunks
from heatfit.ingest.formats import (
    archive,
    foreign,
    json_lines,
    lvm,
    matlab,
    parquet,
    serial_monitor,
    tdms,
    toa5,
    workbook,
)
from heatfit.ingest.formats.source import HEAD_BYTES, ByteSource
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.text.delimited import check_line_lengths, split_text
from heatfit.ingest.text.encoding import decode
from heatfit.ingest.text.grid import Grid
from heatfit.messages import InputError


def _vendor_grid(text: str, options: ReadOptions) -> Grid:
    if json_lines.recognises(text):
        return json_lines.read(text, options)
    if serial_monitor.recognises(text):
        return serial_monitor.read(text, options)
    grid = split_text(text, options.delimiter)
    for vendor in (lvm, toa5):
        if vendor.recognises(grid):
            converted: Grid = vendor.convert(grid)
            return converted
    return grid


def _on_disk(path: Path, options: ReadOptions) -> ByteSource:
    return ByteSource(partial(read_chunks, path), options, path)


def open_source(path: Path, options: ReadOptions) -> ByteSource:
    """The file as text, a workbook or TDMS: an archive is unpacked, and stored columns are written as text."""
    source = archive.unpacked(_on_disk(path, options))
    try:
        foreign.refuse_by_mark(source.head)
    except InputError as error:
        raise error.within(source.details.get("file in archive", "")) from None
    for stored in (parquet, matlab):
        if stored.recognises(source.head):
            converted: ByteSource = stored.convert(source)
            return converted
    return source


def _is_text(source: ByteSource) -> bool:
    return not (workbook.recognises(source.head) or tdms.recognises(source.head))


def _text(source: ByteSource) -> bytes:
    if len(source.head) == HEAD_BYTES:  # so that a huge file which is no log is refused before it is read
        check_line_lengths(decode(source.head)[0].split("\n"))
    return source.text


def _tdms_grid(source: ByteSource) -> Grid:
    if source.path:
        return tdms.read(source.path, source.options)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "unpacked.tdms"
        with path.open("wb") as file:
            file.writelines(source.chunks())
        return tdms.read(path, source.options)


def source_grid(source: ByteSource) -> Grid:
    """Reads a source into a grid, which lacks the source's own details and notices."""
    if workbook.recognises(source.head):
        return workbook.read(source.content(), source.options)
    if tdms.recognises(source.head):
        return _tdms_grid(source)
    return text_grid(_text(source), source.options)


def read_grid(path: Path, options: ReadOptions) -> Grid:
    source = open_source(path, options)
    grid = source_grid(source)
    if options.transpose:
        rows = [list(cells) for cells in zip_longest(*grid.rows, fillvalue="")]
        grid = replace(grid, rows=rows, lines=list(range(1, len(rows) + 1)))
    return replace(grid, details=source.described(grid.details), notices=source.notices + grid.notices)


def sheet_names(path: Path) -> list[str]:
    """The sheets of a workbook, or the files of a zip, that hold numbers."""
    try:
        file = _on_disk(path, ReadOptions())
        if len(names := archive.files_with_numbers(file)) > 1:
            return names
        source = archive.unpacked(file)
        if workbook.recognises(source.head):
            return workbook.sheets_with_numbers(source.content())
    except MemoryError:
        raise out_of_memory() from None
    if not names:
        raise InputError("bad_value", "", "This is no workbook, so it has no sheets. Remove sheets, or the file.")
    return names


def long_text(source: ByteSource, least: int) -> bytes | None:
    """The content of a text file of at least so many bytes."""
    if not _is_text(source):
        return None
    data = _text(source)
    return data if len(data) >= least and data.find(b"\n", 0, least) >= 0 else None


def text_grid(data: bytes, options: ReadOptions) -> Grid:
    text, encoding = decode(data, options.encoding)
    foreign.refuse_markup(text)
    json_lines.refuse_document(text)
    grid = _vendor_grid(text, options)
    return replace(grid, details=grid.details | {"encoding": encoding})

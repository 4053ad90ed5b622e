"""One stray cell far away must be refused before the library makes room for it."""

import struct
import zipfile

import pytest

import heatfit
from heatfit.ingest.formats import workbook_size

CELL = '<table:table-cell office:value-type="float" office:value="{}"/>'
ROWS = "".join(f"<table:table-row>{CELL.format(10 * n)}{CELL.format(20 + n)}</table:table-row>" for n in range(6))
EMPTY_CELLS = '<table:table-cell table:number-columns-repeated="1023"/>'
EMPTY_ROWS = '<table:table-row table:number-rows-repeated="{}">' + EMPTY_CELLS + "</table:table-row>"
FAR_CELL = f"<table:table-row>{EMPTY_CELLS}{CELL.format(1)}</table:table-row>"


def ods(path, *sheets):
    tables = "".join(f'<table:table table:name="s{n}">{rows}</table:table>' for n, rows in enumerate(sheets))
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr("content.xml", f"<office:document-content>{tables}</office:document-content>")
    return path


def code_of(path):
    with pytest.raises(heatfit.InputError) as error:
        heatfit.read_log(path)
    return error.value.code


def test_a_stray_cell_in_an_ods_file(tmp_path):
    assert code_of(ods(tmp_path / "a.ods", ROWS + EMPTY_ROWS.format(90_000) + FAR_CELL)) == "too_large"


def test_sheets_that_are_too_large_only_together(tmp_path):
    assert code_of(ods(tmp_path / "a.ods", *[ROWS + EMPTY_ROWS.format(30_000) + FAR_CELL] * 2)) == "too_large"


def test_the_empty_rows_that_end_an_ods_sheet_do_not_count(tmp_path):
    table = heatfit.read_log(ods(tmp_path / "a.ods", ROWS + EMPTY_ROWS.format(1_048_000)))
    assert list(table.channels[-1].values) == [20, 21, 22, 23, 24, 25]


def test_a_stray_cell_in_an_xlsb_file(tmp_path):
    row, cell = bytes([0, 4]) + struct.pack("<I", 90_000), bytes([5, 16]) + struct.pack("<IId", 1023, 0, 1.0)
    with zipfile.ZipFile(tmp_path / "a.xlsb", "w") as book:
        book.writestr("xl/workbook.bin", b"")
        book.writestr("xl/worksheets/sheet1.bin", bytes([0x81, 0x01, 0]) + row + cell)
    assert code_of(tmp_path / "a.xlsb") == "too_large"


def xls(path, records):
    """A compound file of one table of sectors, one of names, and a stream of eight sectors."""
    end, free = -2, -1
    header = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(16) + struct.pack("<5H6x", 62, 3, 0xFFFE, 9, 6)
    header += struct.pack("<9i", 0, 1, 1, 0, 4096, end, 0, end, 0) + struct.pack("<109i", 0, *[free] * 108)
    sectors = struct.pack("<128i", -3, end, *range(3, 10), end, *[free] * 118)

    def entry(name, kind, child, start, size):
        text = name.encode("utf-16-le").ljust(64, b"\0")
        return text + struct.pack("<HBB3i36xiQ", 2 * len(name) + 2, kind, 1, free, free, child, start, size)

    names = (entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 2, 4096)).ljust(512, b"\0")
    path.write_bytes(header + sectors + names + records.ljust(4096, b"\0"))
    return path


@pytest.mark.parametrize(
    "record",
    [
        struct.pack("<HHHHHd", 0x203, 14, 60_000, 60_000, 0, 1.0),
        struct.pack("<HHIIHHH", 0x200, 14, 0, 10**9, 0, 256, 0),
    ],
    ids=["a cell", "the stated size"],
)
def test_an_xls_file_that_spans_too_much(tmp_path, record):
    assert code_of(xls(tmp_path / "a.xls", record)) == "too_large"


def test_an_xlsx_cell_whose_address_is_not_its_first_attribute():
    assert workbook_size._xlsx_span([b'<c s="1" r="C7" t="n"><v>1</v></c>']) == 21

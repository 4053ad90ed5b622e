"""gzip and zip, formats that are refused by name, NUL padding, and the limits of size and memory."""

import bz2
import gzip
import io
import lzma
import sqlite3
import struct
import tarfile
import zipfile
from contextlib import closing

import numpy as np
import openpyxl
import pyarrow as pa
import pytest
from nptdms import ChannelObject, TdmsWriter
from PIL import Image

from heatfit import InputError, ReadOptions, read_log
from heatfit.ingest import files, reader
from heatfit.ingest.formats import sheet_names, source
from oil_rig import codes


def log(rows=3, start=20):
    return ("t (s),T (C)\n" + "".join(f"{row},{start + row}.5\n" for row in range(rows))).encode()


def written(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook():
    book = openpyxl.Workbook()
    other = book.create_sheet("Other")
    other.append(["U (C)"])
    other.append([7])
    for row in [["t (s)", "T (C)"], [0, 20.5], [1, 21.5], [2, 22.5]]:
        book.active.append(row)
    return written(book.save)


def tdms(file):
    with TdmsWriter(file) as writer:
        writer.write_segment([ChannelObject("Run", "T", np.array([20.5, 21.5, 22.5]), {"wf_increment": 1.0})])


def image(kind):
    return written(lambda file: Image.new("RGB", (8, 8)).save(file, kind))


def refusal(path, options=None):
    with pytest.raises(InputError) as caught:
        read_log(path, options)
    assert caught.value.where.startswith(str(path))
    return caught.value


PACKINGS = {
    "gzip": gzip.compress,
    "appended and padded": lambda data: gzip.compress(data[:9]) + gzip.compress(data[9:]) + bytes(500),
    "zip": lambda data: zipped({"a/": b"", "a/log": data, "__MACOSX/a/._log": b"1 2 3 4 5 " * 999}),
    "gzip in zip": lambda data: zipped({"log.gz": gzip.compress(data)}),
}


@pytest.mark.parametrize("packing", PACKINGS)
@pytest.mark.parametrize("content", [log, workbook, lambda: written(tdms)])
def test_what_an_archive_holds_is_read(write, packing, content):
    table = read_log(write(PACKINGS[packing](content())))
    assert (table.duration, table.column("T").values.tolist()) == (2, [20.5, 21.5, 22.5])
    assert "sheet_chosen" not in codes(table.warnings)


def test_long_text_in_an_archive_is_read_in_bulk(write, monkeypatch):
    monkeypatch.setattr(reader, "LONG_FILE", 1000)
    monkeypatch.setattr(reader, "source_grid", None)
    monkeypatch.setattr(source, "HEAD_BYTES", 2000)
    table = read_log(write(zipped({"long.csv": log(2000), "short.csv": log()})))
    assert table.column("T").values.tolist() == [20.5 + row for row in range(2000)]
    assert (table.details["file in archive"], codes(table.warnings)) == ("long.csv", {"sheet_chosen"})


def test_the_files_of_a_zip_are_chosen_as_sheets_are(write):
    others = {"notes.txt": "No readings. " * 99, "rig.png": image("png") + b"1 2 3 " * 999}
    path = write(zipped({"a.csv": log(3, 50), "b.csv": log(5)} | others))
    (notice,) = read_log(path).warnings
    assert notice.code == "sheet_chosen" and '"b.csv" was read' in notice.message
    assert sheet_names(path) == ["a.csv", "b.csv"]
    for sheet in ("a.csv", 1):
        table = read_log(path, ReadOptions(sheet=sheet))
        assert (table.column("T").values[0], table.warnings) == (50.5, [])
    assert 'Did you mean "a.csv"' in refusal(path, ReadOptions(sheet="a.cvs")).message
    assert "rig.png: This is a PNG image" in str(refusal(path, ReadOptions(sheet="rig.png")))


@pytest.mark.parametrize("sheet", ["Other", "book.xlsx/Other"])
def test_a_sheet_of_a_workbook_in_a_zip(write, sheet):
    path = write(zipped({"a.csv": log(), "book.xlsx": workbook()}))
    assert read_log(path, ReadOptions(sheet=sheet)).column("U").values.tolist() == [7]


def with_directory_field(data, offset, form, value):
    changed = bytearray(data)
    struct.pack_into(form, changed, data.index(b"PK\x01\x02") + offset, value)
    return bytes(changed)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (gzip.compress(log(99))[:-20], "gzip file is damaged or cut short"),
        (zipped({"a": log(99)})[:-30], "damaged or cut short"),
        (zipped({"a": log()}, zipfile.ZIP_STORED).replace(b"21.5", b"91.5"), "damaged"),
        (with_directory_field(zipped({"a": log()}), 8, "<H", 1), "password"),
        (zipped({"a": log()}, zipfile.ZIP_BZIP2), "other than Deflate"),
        (zipped({}), "no readings"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(gzip.compress(log()))))), "within archives"),
    ],
    ids=range(7),
)
def test_archives_that_cannot_be_read(write, content, words):
    assert words in refusal(write(content)).message


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda data: with_directory_field(zipped({"a": data}), 24, "<I", 50),
        lambda data: with_directory_field(zipped({"xl/workbook.xml": data}), 24, "<I", 50),
    ],
)
def test_the_limit_is_on_what_is_really_unpacked(write, monkeypatch, pack):
    monkeypatch.setattr(files, "MOST_BYTES", 5000)
    error = refusal(write(pack(log() * 1000)))
    assert error.code == "too_large" and "unpacks to" in error.message


def tar(file):
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("log.csv"))


def feather(file):
    table = pa.table({"T": [1.0]})
    with pa.ipc.new_file(file, table.schema) as writer:
        writer.write_table(table)


def database():
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.execute("create table log (t)")
        return connection.serialize()


FOREIGN = {
    "TOB1": b'"TOB1","rig","CR6","7","OS","CPU:x","1","Fast"\r\n"T"\r\n"C"\r\n"Smp"\r\n"IEEE4"\r\n',
    "TOB3": b'"TOB3","rig","CR6","7","OS","CPU:x","1","2026-03-16 09:00:00"\r\n',
    "HDF5": b"\x89HDF\r\n\x1a\n" + bytes(99),
    "version 7.3": b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM" + bytes(384) + b"\x89HDF\r\n\x1a\n",
    "SQLite": database(),
    "7z": b"7z\xbc\xaf'\x1c\x00\x04",
    "RAR": b"Rar!\x1a\x07\x01\x00",
    "xz": lzma.compress(log()),
    "bzip2": bz2.compress(log()),
    "tar": written(tar),
    "Feather": written(feather),
    "NumPy": written(lambda file: np.save(file, np.ones(3))),
    "PDF": b"%PDF-1.7\n1 0 obj\n",
    "Word": zipped({"word/document.xml": "<a/>"}),
    "a Word": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "WordDocument".encode("utf-16-le"),
    "Access": b"\x00\x01\x00\x00Standard ACE DB\x00",
    "HTML": "<!DOCTYPE html><p>1</p>".encode("utf-16"),
    "JSON document": b'[\n {"t": 0, "T": 20},\n {"t": 1, "T": 21}\n]',
    **{kind: image(kind) for kind in ("PNG", "JPEG", "GIF", "TIFF", "BMP")},
}


@pytest.mark.parametrize("name", FOREIGN)
def test_other_formats_are_refused_by_name(write, name):
    error = refusal(write(FOREIGN[name]))
    assert error.code == "not_a_table" and name in error.message


@pytest.mark.parametrize("name", ["BM", "PAR1", "CDF", "BZh1", "TOB1", "MDF", "MATLAB"])
def test_a_name_that_begins_like_a_format(write, name):
    assert read_log(write(f"{name},t (s)\n20,0\n21,1\n")).column(name).values.tolist() == [20, 21]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
@pytest.mark.parametrize(
    "text",
    [
        "t (s),T (C)\r\n\x000,20\r\n1,21\r\n2,22\r\n",
        "t (s),T (C)\n" + "\x00" * 999 + "0,20\n1,21\n2,22\n",
        "\x00" * 999 + "t (s),T (C)\n0,20\n1,21\n2,22\n" + "\x00" * 9999,
        "t (s),T (C)\n\x000,20\n\x001,21\n\x002,22\n\x00",
    ],
    ids=["one", "many", "around", "after each line"],
)
def test_nuls_outside_the_rows_lose_nothing(write, monkeypatch, text, encoding):
    monkeypatch.setattr(files, "CHUNK_BYTES", 256)
    monkeypatch.setattr(source, "HEAD_BYTES", 512)
    table = read_log(write(text, encoding=encoding))
    assert (table.duration, table.column("T").values.tolist(), table.warnings) == (2, [20, 21, 22], [])


@pytest.mark.parametrize("torn", ["\x00" * 999 + "3,3", "23,2" + "\x00" * 999 + "5"], ids=["start", "middle"])
def test_nuls_among_the_rows_may_hide_digits(write, torn):
    table = read_log(write(f"T (C),t (s)\n20,0\n21,1\n22,2\n{torn}\n24,4\n25,5\n"))
    assert table.warnings and 3 not in table.column("T").values and table.duration == 5

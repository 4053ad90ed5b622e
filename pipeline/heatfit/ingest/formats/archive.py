"""gzip and zip. What they hold is read like any other file, and the files of a zip are chosen as sheets are."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePosixPath

from heatfit.ingest.files import within_limit
from heatfit.ingest.formats import foreign
from heatfit.ingest.formats.compression import ZIP_ERRORS, ZIP_MARK, damaged, inflated, member_chunks
from heatfit.ingest.formats.source import ByteSource, joined
from heatfit.ingest.formats.workbook import FEW_NUMBERS, choose_part
from heatfit.messages import InputError, Notice

_GZIP_MARK = b"\x1f\x8b"
_EMPTY_ZIP_MARK = b"PK\x05\x06"
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"}
_WITH_PARTS = (ZIP_MARK, b"\xd0\xcf\x11\xe0", b"TDSm", b"MATLAB")  # formats in which `sheet` chooses too
_NOT_TEXT = (*_WITH_PARTS, _GZIP_MARK, b"PAR1")
_BYTES_TO_A_NUMBER = 8  # in those formats, roughly
_SAMPLE_BYTES = 1 << 16  # of each file in a zip: reaches past any preamble
_DEEPEST = 4  # archives within archives; a file can be made to hold itself


def _zip_of(source: ByteSource) -> zipfile.ZipFile | None:
    """Opens a zip archive; None for any other format, and for a workbook, which is a zip as well."""
    if not source.head.startswith((ZIP_MARK, _EMPTY_ZIP_MARK)):
        return None
    content = source.content()
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except ZIP_ERRORS as error:
        raise damaged("zip archive or workbook", error) from None
    foreign.refuse_zipped_document(archive.namelist())
    return archive if _WORKBOOK_PARTS.isdisjoint(archive.namelist()) else None


def _members(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """The archive's files, without the hidden ones that macOS and office programs leave."""
    return {
        member.filename: member
        for member in archive.infolist()
        if not member.filename.endswith("/") and not PurePosixPath(member.filename).name.startswith((".", "~$"))
    }


def _head(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    return joined(member_chunks(archive, member), _SAMPLE_BYTES)


def _numbers(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> int:
    """Estimates from a file's start how many numbers it holds. A photograph or a report holds none."""
    head = _head(archive, member)
    try:
        foreign.refuse_by_mark(head)
        foreign.refuse_markup(head.decode("utf-8-sig", "replace"))
        if head.startswith(ZIP_MARK):
            foreign.refuse_zipped_document(re.findall(r"(?:word|ppt)/\w+\.xml", head.decode("latin-1")))
    except InputError:
        return 0
    if head.startswith(_NOT_TEXT):
        return member.file_size // _BYTES_TO_A_NUMBER
    found = len(re.findall(rb"\d+(?:\.\d+)?", head.replace(b"\x00", b"")))
    return found * max(member.file_size, len(head)) // max(len(head), 1)


def _sizes(archive: zipfile.ZipFile) -> dict[str, int]:
    return {name: _numbers(archive, member) for name, member in _members(archive).items()}


def _chosen(archive: zipfile.ZipFile, wanted: str | None) -> tuple[str, str | None, tuple[Notice, ...]]:
    """The file to read, and the sheet that is wanted within it."""
    members = _members(archive)
    for name in members:
        if wanted and f"{wanted}/".casefold().startswith(f"{name}/".casefold()):
            return name, wanted[len(name) + 1 :] or None, ()
    sizes = _sizes(archive)
    name, notices = choose_part(sizes, None, "file")
    if wanted is None or len(members) == 1:
        return name, wanted, notices
    is_position = bool(notices) and wanted.isdecimal()
    if not is_position and _head(archive, members[name]).startswith(_WITH_PARTS):
        return name, wanted, notices
    return choose_part(sizes, wanted, "file")[0], None, ()


def _from_zip(source: ByteSource, archive: zipfile.ZipFile) -> ByteSource:
    name, sheet, notices = _chosen(archive, source.options.sheet)
    return ByteSource(
        lambda: within_limit(member_chunks(archive, archive.getinfo(name))),
        source.options.model_copy(update={"sheet": sheet}),
        details=source.details | {"archive": "zip", "file in archive": name},
        notices=source.notices + notices,
    )


def _from_gzip(source: ByteSource) -> ByteSource:
    def chunks() -> Iterator[bytes]:
        return within_limit(inflated(source.chunks(), "gzip file"))

    return replace(source, chunks=chunks, path=None, details=source.details | {"archive": "gzip"})


def unpacked(source: ByteSource) -> ByteSource:
    for _ in range(_DEEPEST):
        if source.head.startswith(_GZIP_MARK):
            source = _from_gzip(source)
        elif archive := _zip_of(source):
            source = _from_zip(source, archive)
        else:
            return source
    raise InputError("not_a_table", "", "This archive holds archives within archives. Unpack it first.")


def files_with_numbers(source: ByteSource) -> list[str]:
    """The files of a zip that hold numbers; none for any other format."""
    archive = _zip_of(source)
    return [name for name, size in _sizes(archive).items() if size > FEW_NUMBERS] if archive else []

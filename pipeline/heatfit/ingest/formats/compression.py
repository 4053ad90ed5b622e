"""Unpacking in chunks, so that a small file which holds a huge one is stopped at the limit."""

import copy
import sys
import zipfile
import zlib
from collections.abc import Iterable, Iterator

from heatfit.ingest.files import CHUNK_BYTES, within_limit
from heatfit.messages import InputError

ZIP_MARK = b"PK\x03\x04"
_LOCKED = 0x1  # among the flags of a file in a zip
_GZIP_OR_ZLIB = 32 + zlib.MAX_WBITS

ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OverflowError)


def damaged(what: str, cause: object) -> InputError:
    return InputError("not_a_table", "", f"This {what} is damaged or cut short ({cause}). Copy or export it again.")


def inflated(chunks: Iterable[bytes], what: str) -> Iterator[bytes]:
    """One gzip or zlib stream after another. The gzip module would take minutes over NULs that pad the file."""
    stream = zlib.decompressobj(_GZIP_OR_ZLIB)
    try:
        for chunk in chunks:
            while chunk:
                if stream.eof:
                    if chunk == bytes(len(chunk)):
                        break
                    chunk = chunk.lstrip(b"\x00")
                    stream = zlib.decompressobj(_GZIP_OR_ZLIB)
                yield stream.decompress(chunk, CHUNK_BYTES)
                chunk = stream.unused_data if stream.eof else stream.unconsumed_tail
    except zlib.error as error:
        raise damaged(what, error) from None
    if not stream.eof:
        raise damaged(what, "its end is missing")


def member_chunks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    if member.flag_bits & _LOCKED:
        raise InputError("not_a_table", "", "This zip archive is locked by a password. Unpack it first.")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # no other unpacks in bounded steps
        raise InputError("not_a_table", "", "This zip archive uses a method other than Deflate. Unpack it first.")
    unbounded = copy.copy(member)
    unbounded.file_size = sys.maxsize  # zipfile would stop at the size that the directory claims
    try:
        with archive.open(unbounded) as file:
            while chunk := file.read(CHUNK_BYTES):
                yield chunk
    except ZIP_ERRORS as error:
        raise damaged("zip archive or workbook", error) from None


def check_unpacked_size(chunks: Iterable[bytes]) -> None:
    """Refuses content beyond the size limit, before a library unpacks it without any."""
    for _ in within_limit(chunks):
        pass

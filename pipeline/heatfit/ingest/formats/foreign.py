"""Formats that are known but not read. Each is refused by its name, with the way to a file that is."""

import re
from collections.abc import Collection

from heatfit.messages import InputError

_UNPACK = "Unpack it first; only zip and gzip are read as they are."
_EXPORT = "Export the readings as CSV or as a workbook."
_TYPE_IN = "Type the readings into a workbook, or export them as CSV."
_CONVERT = "Save the table as CSV or Parquet."

# A mark of plain letters alone could begin a header, so each takes in some bytes that no text holds.
_MARKS = (
    (rb'"TOB[123]",', "a Campbell binary table (TOB1, TOB2 or TOB3)", "Convert it to TOA5 with CardConvert."),
    (rb"MATLAB 7\.3 MAT-file", "a MATLAB file of version 7.3", "Save it again with save(..., '-v7')."),
    (rb"(?:.{512}|.{1024}|.{2048})?\x89HDF\r\n\x1a\n", "an HDF5 or netCDF-4 file", _CONVERT),
    (rb"\x0e\x03\x13\x01", "an HDF4 file", _CONVERT),
    (rb"CDF[\x01\x02\x05]", "a netCDF file", _CONVERT),
    (rb"ARROW1\x00|FEA1\x00", "a Feather (Arrow) file", _CONVERT),
    (rb"\x93NUMPY", "a NumPy array", _CONVERT),
    (rb"\x80[\x04\x05]\x95", "a Python pickle", _CONVERT),
    (rb"RDX[23]\nX\n", "an R data file", _CONVERT),
    (rb"SQLite format 3\x00", "an SQLite database", _EXPORT),
    (rb"\x00\x01\x00\x00Standard (?:Jet|ACE) DB", "an Access database", _EXPORT),
    (rb"(?:MDF {5}|UnFinMF )\d\.\d", "an ASAM MDF file", _EXPORT),
    (rb"TDSh.\x00", "the index of a TDMS file", "Name the .tdms file beside it."),
    (rb"CPYA \d\.\d", "an Origin project", _EXPORT),
    (rb"7z\xbc\xaf\x27\x1c", "a 7z archive", _UNPACK),
    (rb"Rar!\x1a\x07", "a RAR archive", _UNPACK),
    (rb"\xfd7zXZ\x00", "an xz archive", _UNPACK),
    (rb"BZh[1-9]1AY&SY", "a bzip2 archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard archive", _UNPACK),
    (rb".{257}ustar(?:\x00|  \x00)", "a tar archive", _UNPACK),
    (rb"\x89PNG\r\n", "a PNG image", _TYPE_IN),
    (rb"\xff\xd8\xff", "a JPEG image", _TYPE_IN),
    (rb"GIF8[79]a", "a GIF image", _TYPE_IN),
    (rb"II\*\x00|MM\x00\*", "a TIFF image", _TYPE_IN),
    (rb"BM.{4}\x00{4}.{3}\x00", "a BMP image", _TYPE_IN),
    (rb"RIFF.{4}WEBP", "a WebP image", _TYPE_IN),
    (rb"\x00\x00..ftyp", "a HEIC image or a video", _TYPE_IN),
    (rb"\s*%PDF-", "a PDF document", _EXPORT),
    (rb"\s*\{\\rtf", "an RTF document", _EXPORT),
)
_TEXT_MARKS = (
    (r"<!doctype html|<html", "an HTML document"),
    (r"<\?xml|<!doc", "an XML document"),
)
_ZIPPED_PARTS = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "Index/Document.iwa": "an Apple Numbers or Pages document",
}
_OFFICE_STREAMS = {"WordDocument": "a Word document", "PowerPoint Document": "a PowerPoint presentation"}


def refusal(name: str, remedy: str = _EXPORT) -> InputError:
    return InputError("not_a_table", "", f"This is {name}, which heatfit does not read. {remedy}")


def refuse_by_mark(head: bytes) -> None:
    for mark, name, remedy in _MARKS:
        if re.match(mark, head, re.DOTALL):
            raise refusal(name, remedy)


def refuse_markup(text: str) -> None:
    for mark, name in _TEXT_MARKS:
        if re.match(rf"\s*(?:{mark})", text, re.IGNORECASE):
            raise refusal(name)


def refuse_zipped_document(names: Collection[str]) -> None:
    for part, name in _ZIPPED_PARTS.items():
        if part in names:
            raise refusal(name)


def refuse_office_document(data: bytes) -> None:
    """For a file that begins like a workbook but is none."""
    for stream, name in _OFFICE_STREAMS.items():
        if stream.encode("utf-16-le") in data:
            raise refusal(name)
    if b"mimetypeapplication/vnd.oasis.opendocument.text" in data[:100]:
        raise refusal("an OpenDocument text")

"""Bytes to text."""

import codecs
import re

from heatfit.ingest.options import option
from heatfit.ingest.text.east_asian import chinese_or_korean
from heatfit.ingest.text.padding import without_padding
from heatfit.messages import InputError

SAMPLE_BYTES = 200_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")


def _unmarked_utf16(sample: bytes) -> str | None:
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_japanese(sample: bytes) -> bool:
    """Almost any Western text also decodes as Shift-JIS, but not to kana, a ℃ sign or words of kanji."""
    try:
        text = codecs.getincrementaldecoder("cp932")().decode(sample)
    except UnicodeDecodeError:
        return False
    return bool(re.search(r"[ぁ-ヿ℃]|[°ﾟ][CF]|(?<![A-Za-z])[一-鿿]{2}(?![a-z])", text))


def _code_page(sample: bytes) -> str:
    if east_asian := chinese_or_korean(sample):
        return east_asian
    if _is_japanese(sample):
        return "cp932"
    if re.search(rb"[\xc0-\xff]{4}", sample):  # Latin words never hold four accented letters in a row
        return "cp1251"
    if b"\xb0" not in sample:  # the degree sign gives the DOS and Macintosh pages away
        if re.search(rb"\xf8[CF]\b", sample):
            return "cp850"
        if re.search(rb"\xa1[CF]\b", sample):
            return "mac-roman"
    if re.search(rb"[A-Za-z][\xb3\xb9\x9c\x9f\xa5\xa3][a-z]", sample):
        return "cp1250"
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", sample) else "cp1252"


def detect_encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    if utf16 := _unmarked_utf16(data[:4096]):
        return utf16
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError as error:
        start = data.rfind(b"\n", 0, error.start) + 1
        if re.search(rb"\xc2\xb0", data[:start]):  # UTF-8 with a damaged byte further down
            return "utf-8"
        return _code_page(data[start : start + SAMPLE_BYTES])
    return "utf-8"


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, with plain line ends, and the encoding's name."""
    name = encoding or detect_encoding(data)
    try:
        # A damaged byte becomes U+FFFD, so its cell is reported as unreadable and the rest is kept.
        text = data.decode(name, errors="strict" if encoding else "replace")
    except LookupError:
        raise InputError("bad_value", "", f'"{name}" is not an encoding. Try utf-8, utf-16 or cp1252.') from None
    except UnicodeError:
        raise InputError("encoding", "", f"The file is not {name}. Change or remove {option('encoding')}.") from None
    text = without_padding(text)
    head = text[:4096]
    if len(_CONTROL.findall(head)) + head.count("\x00") > 0.02 * len(head) + 2:
        raise InputError("not_a_table", "", "This is a binary file, not a log. Export it as CSV or as a workbook.")
    text = text.replace("\ufeff", "").replace("\x00", "\ufffd")
    return re.sub("\r+\n|\r", "\n", text) if "\r" in text else text, name

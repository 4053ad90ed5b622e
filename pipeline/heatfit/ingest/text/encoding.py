"""Bytes to text: the encoding, and the NULs that a logger or a power cut leaves."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from heatfit.ingest.options import option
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
# What a log's header is likely to hold: time, date, temperature, channel, pressure, flow, inlet and so on, or °C.
_WORDS = {
    "gbk": "时间|時間|时刻|日期|温度|溫度|通道|压力|流量|入口|进口|出口|序号|湿度|电压|电流|功率|转速|℃|°[CF]",
    "cp949": "시간|시각|날짜|일시|온도|채널|압력|유량|입구|출구|번호|습도|전압|전류|전력|속도|℃|°[CF]",
}
_SYMBOL = rb"[\xa1-\xa7][\xa1-\xfe]"
_COMMON_LETTER = {"cp949": rb"[\xb0-\xc8][\xa1-\xfe]", "gbk": rb"[\xb0-\xd7][\xa1-\xfe]"}  # the narrower set first
_CYRILLIC_CELSIUS = b"\xb0\xd1"
_FEWEST_LETTERS = 4  # fewer could be accents, or be Chinese that happens to lie within the Korean range
_WIDEST_LETTER = 4  # bytes, in UTF-32
_RUN = bytes(16)  # no text holds so many in a row, in any encoding
_LONG_RUN = re.compile(_RUN + b"\x00*")
_STARTS_AS_ROW = re.compile(r"""[ \t"']*[-+.,]?\d""")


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


def _text(sample: bytes, encoding: str) -> str:
    try:
        return codecs.getincrementaldecoder(encoding)().decode(sample)
    except UnicodeDecodeError:
        return ""


def _by_letters(sample: bytes) -> str | None:
    """Every run of high bytes must be common letters, and some byte must be no Cyrillic letter."""
    runs = set(re.findall(rb"[\x80-\xff]+", sample.replace(_CYRILLIC_CELSIUS, b"")))
    words = b"".join(run for run in runs if len(run) > 2)
    if len(words) < 2 * _FEWEST_LETTERS or not re.search(rb"[\xa1-\xbf]", words):
        return None
    for encoding, letter in _COMMON_LETTER.items():
        if all(re.fullmatch(b"(?:%b|%b)+" % (letter, _SYMBOL), run) for run in runs) and _text(sample, encoding):
            return encoding
    return None


def chinese_or_korean(sample: bytes) -> str | None:
    found = {encoding: len(set(re.findall(words, _text(sample, encoding)))) for encoding, words in _WORDS.items()}
    best = max(found, key=found.__getitem__)
    return best if found[best] else _by_letters(sample)


def _shortened(run: re.Match[bytes]) -> bytes:
    return bytes(_WIDEST_LETTER + len(run[0]) % _WIDEST_LETTER)


def with_short_padding(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Cuts long runs of NULs short while they are read. What follows a run keeps its place within a wide letter."""
    after_run = True
    for chunk in chunks:
        if after_run and chunk == bytes(len(chunk)):
            yield bytes(len(chunk) % _WIDEST_LETTER)
            continue
        after_run = chunk.endswith(_RUN)
        yield _LONG_RUN.sub(_shortened, chunk) if b"\x00" in chunk else chunk


def without_padding(text: str) -> str:
    """Removes NULs at the end and before the first row.

    Among the rows they may stand where digits were. There one is left for each run, so that the cell is reported.
    """
    text = text.rstrip("\x00\x1a")  # DOS ends a file with the latter
    if "\x00" not in text:
        return text
    pieces = re.split("\x00+", text)
    kept = [pieces[0]]
    for before, piece in pairwise(pieces):
        line_above = before.rstrip("\r\n").rpartition("\n")[2].rpartition("\r")[2]
        starts_line = not before or before.endswith(("\r", "\n"))
        # Some programs end every line with a NUL, so that it comes to stand before each row.
        above_has_one = len(kept) > 1 and not kept[-2] and line_above == before.rstrip("\r\n")
        harmless = starts_line and (above_has_one or not _STARTS_AS_ROW.match(line_above))
        kept += ["" if harmless else "\x00", piece]
    return "".join(kept)

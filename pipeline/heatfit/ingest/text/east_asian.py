"""Chinese (GBK) and Korean (CP949) text. The two use the same pairs of bytes, and some Cyrillic fits them too."""

import codecs
import re

# What a log's header is likely to hold: time, date, temperature, channel, pressure, flow, inlet and so on, or °C.
_WORDS = {
    "gbk": "时间|時間|时刻|日期|温度|溫度|通道|压力|流量|入口|进口|出口|序号|湿度|电压|电流|功率|转速|℃|°[CF]",
    "cp949": "시간|시각|날짜|일시|온도|채널|압력|유량|입구|출구|번호|습도|전압|전류|전력|속도|℃|°[CF]",
}
_SYMBOL = rb"[\xa1-\xa7][\xa1-\xfe]"
_COMMON_LETTER = {"cp949": rb"[\xb0-\xc8][\xa1-\xfe]", "gbk": rb"[\xb0-\xd7][\xa1-\xfe]"}  # the narrower set first
_CYRILLIC_CELSIUS = b"\xb0\xd1"
_FEWEST_LETTERS = 4  # fewer could be accents, or be Chinese that happens to lie within the Korean range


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

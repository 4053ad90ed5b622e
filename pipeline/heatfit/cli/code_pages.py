"""Readable stand-ins for the letters that a Windows code page lacks."""

import codecs
import io
import re
import sys
import unicodedata

_SIGNS = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”„″", '"'),
    **dict.fromkeys("·∙⋅", "*"),
    **dict.fromkeys("°˚", "deg"),
    **{"×": "x", "±": "+/-", "≈": "~", "≤": "<=", "≥": ">=", "≠": "!=", "→": "->", "←": "<-", "⁄": "/"},
    **{"√": "sqrt", "∞": "inf", "∫": "integral ", "∝": "prop. to", "§": "sec.", "‰": "permille", "ß": "ss"},
    **{"ṁ": "m_dot", "\u0307": "_dot", "λ": "lambda", "Λ": "Lambda", "Ø": "dia.", "ø": "o"},
}
_POWER = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿᵐ]+")
_MICRO = re.compile("[μµ](?=(?:m|s|V|A|W|g|Pa)\\b)")
_HANDLER = "heatfit-spell"


def _letter(letter: str) -> str:
    if letter in _SIGNS:
        return _SIGNS[letter]
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    if (parts := unicodedata.normalize("NFKD", letter)) != letter:
        plain = "".join(_letter(part) for part in parts if not unicodedata.combining(part))
        if "\\" not in plain:
            return plain
    return letter.encode("ascii", "backslashreplace").decode()  # unlike "?", it still tells two names apart


def _has(encoding: str, text: str) -> bool:
    return text.encode(encoding, "ignore").decode(encoding) == text


def spelled(text: str, encoding: str | None) -> str:
    """Spell out the letters that an encoding lacks. A power goes whole, since it may have the ² of ⁻² but no ⁻."""
    if not encoding or _has(encoding, text):
        return text
    text = _POWER.sub(lambda m: m[0] if _has(encoding, m[0]) else "^" + "".join(map(_letter, m[0])), text)
    text = text.replace("μ", "µ") if _has(encoding, "µ") else _MICRO.sub("u", text)
    letters = []
    for letter, following in zip(text, text[1:] + " ", strict=False):
        word = letter if _has(encoding, letter) else _letter(letter)
        runs_on = word != letter and unicodedata.name(letter, "").startswith("GREEK") and following.isalpha()
        letters.append(word + "_" if runs_on else word)
    return "".join(letters)


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return spelled(error.object[error.start : error.end], "ascii"), error.end


def spell_on_streams() -> None:
    """Make the standard streams spell out what is printed without `spelled`, such as the help."""
    codecs.register_error(_HANDLER, _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)

"""Finding the symbols in a text, plain or mathtext, and writing them in the U notation."""

import re
from collections.abc import Iterable, Sequence

from heatfit.report.figures.plots import Math
from heatfit.report.symbols import Symbol, Verbatim

_NAMES = "alpha gamma delta epsilon varepsilon zeta eta theta vartheta lambda mu xi rho tau phi varphi Theta Phi"
_GREEK = {"\\" + name: letter for name, letter in zip(_NAMES.split(), "αγδεεζηθϑλμξρτφφΘΦ", strict=True)}
_LETTER = "A-Za-zÀ-ÖØ-öø-ɏṁ"

_NO_SYMBOL = [
    r'"[^"\n]*"',  # a name, or what to type
    r'\b\w+ = (?=["{]|\[[\d"\[])',  # a key with its value
    r"(?<!\S)--[\w-]+",
    r"Student's t\b",
    r"\b\w+(?:[-/]\w+)*(?:\.[A-Za-z][\w-]*)+",  # a file, or a field of results.json
    r"\b[A-Za-z0-9]+(?:-\w+)+",  # an id such as constant-k
    r"\b(?:k_line|A_reduced|A_technical)\b",
    r"(?<=\d )[tF]\b|\bt/(?:h|d|m³)(?!\w)|°[CF]",  # tonnes and degrees
]
_PLAIN = (
    rf"(?P<prefix>Δ|\bd(?=[st](?:\b|_)))?"
    rf"(?P<base>[α-ωϑΘΦ]|(?:(?<![{_LETTER}_'’])|(?<=\bd))[{_LETTER}][{_LETTER}\d]*)"
    r"(?P<index>_[^\W_]+|[₀-₉]+|[*′]|(?<=ϑ)[a-z]\b)?"
)
_MATH = re.compile(
    r"\\(?:mathrm|text)\{[^{}]*\}|(?P<prefix>\\Delta\s*|d(?=t(?![A-Za-z])))?(?P<base>\\[A-Za-z]+|[A-Za-z]+|[α-ωϑΘΦ])"
    r"(?P<index>_(?:(?:\\mathrm)?\{(?:[^{}]|\{[^{}]*\})*\}|[^\W_]))?"
)
_ARTICLE = re.compile(r"[aA] [a-z]{2}")
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_NOUNS = r"\b(?i:runs?|series|cases?|points?|streams?|between|(?:flow|duty|c|n) of) "


def _key(prefix: str, base: str, index: str) -> tuple[str, str]:
    """The same for t₁, t_1 and t_{1}."""
    index = re.sub(r"\\mathrm|[_{}]", "", index).translate(_DIGITS)
    return ("Δ" if prefix.startswith("\\") else prefix) + _GREEK.get(base, base), index


def _key_of(written: str) -> tuple[str, str]:
    match = re.fullmatch(r"([^_₀-₉*′]+)(.*)", written)
    assert match
    return _key("", match[1], match[2])


def _as_math(written: str) -> str:
    base, index = _key_of(written)
    base = rf"\mathrm{{{base}}}" if base == "LMTD" else base.replace("Δ", r"\Delta ")
    return base + (rf"_\mathrm{{{index}}}" if index else "")


class Speller:
    """Reads texts in the k notation. Each symbol is replaced in one pass, so that t → T and τ → t cannot meet."""

    def __init__(self, symbols: Sequence[Symbol], given: Iterable[str] = ()) -> None:
        """`given` is what a user wrote. It is kept wherever it turns up."""
        self._known = {_key_of(each.written): each for each in symbols if not isinstance(each, Verbatim)}
        self.found: set[Symbol] = set()
        self._use([])
        at_risk = sorted({text for text in set(given) if self.spelled(text) != text}, key=len, reverse=True)
        self.found.clear()
        # A name such as "k" looks like the symbol. Only its place in the sentence tells them apart.
        self.names = [text for text in at_risk if re.fullmatch(_PLAIN, text)]
        phrases = [text for text in at_risk if text not in self.names]
        phrases += [each.written for each in symbols if isinstance(each, Verbatim)]
        kept = [rf"(?<!\w){re.escape(text)}(?!\w)" for text in phrases]
        if self.names:
            name = rf"(?:{'|'.join(map(re.escape, self.names))})(?![\w/])"
            kept += [rf"^{name}(?=:)", rf"{_NOUNS}(?:[\w-]+(?:, | and ))*{name}", rf"(?<=, ){name}$"]
        self._use(kept)

    def _use(self, kept: Sequence[str]) -> None:
        self._plain = re.compile("|".join([*kept, *_NO_SYMBOL, _PLAIN]))

    def _swapped(self, match: re.Match[str], is_formula: bool) -> str:
        if not match["base"]:
            return match[0]
        prefix, base, index = match["prefix"] or "", match["base"], match["index"] or ""
        (whole, below), (bare, _) = _key(prefix, base, index), _key("", base, "")
        if symbol := self._known.get((whole, below)):
            prefix = index = ""
        elif symbol := self._known.get((whole, "")):
            prefix = ""
        elif not (symbol := self._known.get((bare, ""))):
            if is_formula and len(base) == 2 and not base.islower():  # a product, such as Gc
                self.found.update(self._known[key] for letter in base if (key := (letter, "")) in self._known)
            return match[0]
        # In prose, a lone a, m or K is more often a word or a unit.
        is_plain_letter = len(symbol.written) == 1 and symbol.written.isascii() and not symbol.english
        is_article = _ARTICLE.match(match.string, match.start())
        if not is_plain_letter or match[0] == match.string or (is_formula and not is_article):
            self.found.add(symbol)
        if not symbol.english:
            return match[0]
        english = symbol.english.partition("_")[0] if index else symbol.english
        if match.re is _MATH:
            after_command = re.search(r"\\[A-Za-z]+$", match.string[: match.start()] + prefix)
            return prefix + " " * bool(after_command) + _as_math(english) + index
        return prefix + english + ("_" if index.isalpha() else "") + index

    def spelled(self, text: str, is_formula: bool = False) -> str:
        """The text in the U notation. The symbols that it holds are added to `found`."""
        if not isinstance(text, Math):
            new = self._plain.sub(lambda match: self._swapped(match, is_formula), text)
            return text if new == text else new
        pieces = [
            _MATH.sub(lambda match: self._swapped(match, True), piece) if number % 2 else self.spelled(piece)
            for number, piece in enumerate(re.split(r"(?<!\\)\$", text))
        ]
        return Math("$".join(pieces))

"""What a symbol means, and how a marked formula is written in each of the two notations."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from heatfit.messages import InputError

_NOTATIONS = {"k": "k", "u": "U"}
_COMMANDS = "alpha gamma delta epsilon varepsilon zeta eta theta vartheta lambda mu xi rho tau phi varphi Theta Phi"
_GREEK = {"\\" + name: letter for name, letter in zip(_COMMANDS.split(), "αγδεεζηθϑλμξρτφφΘΦ", strict=True)}
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")

# One name in a formula, whether in plain letters or in mathtext.
_NAME = re.compile(
    r"""
    \\mathrm\{[^{}]*\}                                          # upright text is no symbol
    | (?P<prefix> Δ | \\Delta\s* | d(?=[a-z](?![A-Za-z])) )?    # a difference or a differential
      (?P<base> \\[A-Za-z]+ | [α-ωϑΘΦ] | [A-Za-zṁ][A-Za-z0-9]* )
      (?P<index> _(?:\\mathrm)?\{(?:[^{}]|\{[^{}]*\})*\} | _[^\W_]+ | [₀-₉]+ | [*′] )?
    """,
    re.VERBOSE,
)


def notation_named(name: str) -> str:
    if name.lower() not in _NOTATIONS:
        raise InputError("bad_value", "notation", f'"{name}" is not known. Choose k or U.')
    return _NOTATIONS[name.lower()]


@dataclass(frozen=True)
class Symbol:
    written: str
    """In the k notation, as the code writes it."""
    meaning: str
    english: str | None = None
    """In the U notation, if it differs."""


def _pieces(name: re.Match[str] | None) -> tuple[str, str, str]:
    """Return the prefix, base and index in one spelling, which is the same for t₁, t_1 and t_{1}."""
    assert name
    prefix, base, index = name.groups("")
    prefix = prefix.replace(r"\Delta", "Δ").strip()
    return prefix, _GREEK.get(base, base), re.sub(r"\\mathrm|[_{}]", "", index).translate(_DIGITS)


def _as_mathtext(written: str) -> str:
    prefix, base, index = _pieces(_NAME.fullmatch(written))
    if len(base) > 2:  # an abbreviation such as LMTD stands upright
        base = rf"\mathrm{{{base}}}"
    return prefix.replace("Δ", r"\Delta ") + base + (rf"_\mathrm{{{index}}}" if index else "")


class Notation:
    """Writes formulas in the notation of this name, and gathers their symbols in `used`."""

    def __init__(self, name: str, symbols: Sequence[Symbol]) -> None:
        self.name = name
        self.used: set[Symbol] = set()
        self._known = {_pieces(_NAME.fullmatch(each.written)): each for each in symbols}

    def write(self, formula: str, is_mathtext: bool = False) -> str:
        """All names are replaced in one pass, so that t → T and τ → t cannot meet."""
        return _NAME.sub(lambda name: self._renamed(name, is_mathtext), formula)

    def _renamed(self, name: re.Match[str], is_mathtext: bool) -> str:
        """A prefix or an index that is no part of a listed symbol is kept, so that Δt_2 follows t."""
        if not name["base"]:
            return name[0]
        prefix, base, index = _pieces(name)
        before, _, after = name.groups("")
        if symbol := self._known.get((prefix, base, index)):
            before = after = ""
        elif not (symbol := self._known.get(("", base, ""))):
            factors = [self._known.get(("", letter, "")) for letter in base]
            if len(factors) == 2 and all(factors):  # a product, such as Gc
                return before + "".join(self.write(letter, is_mathtext) for letter in base) + after
            return name[0]
        self.used.add(symbol)
        if self.name == "k" or not symbol.english:
            return name[0]
        english = symbol.english.partition("_")[0] if after else symbol.english
        if not is_mathtext:
            return before + english + after
        if re.search(r"\\[A-Za-z]+$", name.string[: name.start()] + before):
            before += " "  # or \ln\tau would become \lnt
        return before + _as_mathtext(english) + after

"""Equations typeset for a figure, and the same as plain text."""

import re
import unicodedata
from collections.abc import Mapping

from heatfit.fit.estimate import Estimate
from heatfit.report.figures.plots import Math
from heatfit.sentences import Marked, Sentence, number_text, with_symbols


def constant_text(constant: Estimate) -> str:
    """Write a constant without its uncertainty, rounded to the digits that the uncertainty supports.

    It keeps two digits however uncertain it is. A coefficient and its exponent are correlated, so that their curve can
    be known far better than either.
    """
    if not constant.u:
        return f"{constant.value:.4g}"
    return number_text(constant.value, 2) if constant.u > abs(constant.value) else constant.rounded(constant.value)


def exponent_text(exponent: Estimate) -> str:
    """Write an exponent as a constant, but a third as a fraction."""
    return as_thirds(exponent.value) or constant_text(exponent)


def as_thirds(exponent: float) -> str:
    """Return "1/3" or "2/3" for an exponent that is one to four decimals, and else nothing."""
    thirds = round(3 * exponent)
    return f"{thirds}/3" if thirds % 3 and abs(exponent - thirds / 3) < 5e-5 else ""


def power_law(result: str, coefficient: Estimate, exponents: Mapping[str, Estimate]) -> Math:
    """`result` and the keys of `exponents` are in mathtext. A factor whose exponent is fixed at zero is left out."""
    factors = [f"{base}^{{{exponent_text(power)}}}" for base, power in exponents.items() if power.value or power.u]
    return Math(f"${result} = " + r"\,".join([constant_text(coefficient), *factors]) + "$")


def with_subscripts(label: str) -> str:
    """Typeset the marked symbols of a label if one has an index, unless its other text could be taken for mathtext."""
    parts = label.parts if isinstance(label, Sentence) else ()
    if not any(isinstance(part, Marked) and "_" in part.formula for part in parts) or re.search(r"[$\\]", label):
        return label
    return Math(with_symbols(label, lambda formula: "$" + re.sub(r"_(\w+)", r"_\\mathrm{\1}", formula) + "$"))


def _letter(command: re.Match[str]) -> str:
    name = command[1].removeprefix("var").replace("lambda", "lamda")  # as Unicode spells it
    try:
        return unicodedata.lookup(f"GREEK {'CAPITAL' if name[0].isupper() else 'SMALL'} LETTER {name}")
    except KeyError:
        return command[1]


def as_plain_text(label: str) -> str:
    if not isinstance(label, Math):
        return label
    text = re.sub(r"\\mathrm|\$", "", label).replace(r"\dot m", "ṁ").replace(r"\,", " ")
    text = re.sub(r"\\(Delta) ", r"\\\1{}", text)
    return re.sub(r"[{}]", "", re.sub(r"\\([A-Za-z]+)", _letter, text))

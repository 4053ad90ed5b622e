"""Powers of ten in a header.

"μ (10^-3 Pa s)" says what one step is worth. "μ × 10^3 (Pa s)" does not: some authors have multiplied their numbers by
the factor, and others ask the reader to.
"""

import re

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻−–", "0123456789+---")
_POWER = r"10\s?(?:\^|\*\*)\s?[({]?[+−–-]?\d{1,2}[)}]?|10[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2}|1(?:e[+−-]?|E[+−-])\d{1,2}"
_FLATTENED = r"10[−–-][1-9]"  # a negative power that has lost its superscript
_BEFORE_UNIT = re.compile(rf"(?P<power>{_POWER}|{_FLATTENED})(?!\d)[\s*·⋅]*(?P<unit>\D.*)")
# A bare 100 is a depth or a speed as often as a factor, so it counts only beside a sign of multiplication.
_ROUND = r"(?:10+|0[.,]0*1)(?![0-9]|[cm]?m\b)"
_TIMES = r"(?:[×·⋅∙*]|(?<=[\W_])[xX]|(?<=[a-z]{3})x)"
_FACTOR = re.compile(
    rf"(?:{_TIMES}\s?(?:{_POWER}|{_FLATTENED}|1E\d|10[2-9]|{_ROUND})"
    rf"|(?<![\d.-])(?:{_POWER})"
    rf"|(?<![\d\s])\s?[/÷]\s?(?:{_FLATTENED}|{_ROUND})"
    rf"|(?<![\w.])(?:{_ROUND})\s?[×·⋅*x](?!\s?\d)"
    r"|\b(?:[Tt]housands|[Mm]illions))(?![.,]?\d)"
)
_DIMENSIONS = re.compile(r"(?<![\w^-])\d+\s?(?:[cm]?m\s?)?[x×*]\s?\d+(?![\d^*⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹-])")  # a plate of 10 x 10


def split_power(unit: str) -> tuple[int, str]:
    """The power of ten that a unit starts with, or 0, and the rest: "10^-3 Pa s" gives -3 and "Pa s"."""
    match = _BEFORE_UNIT.fullmatch(unit.strip())
    if match is None:
        return 0, unit
    exponent = re.sub(r"^(?:10|1[eE])|[\s^*(){}]", "", match["power"])
    return int(exponent.translate(_SUPERSCRIPTS)), match["unit"]


def unclear_factor(header: str, unit: str | None) -> str | None:
    """A factor in a header, as written, unless it opens a unit that is set off from the name."""
    if unit and split_power(unit)[0]:
        header = re.sub(rf"(?:[(\[{{,/]|\bin\b)\s*{re.escape(unit)}", " ", header)
    elif unit and unit not in header:
        header = f"{header} ({unit})"
    match = _FACTOR.search(_DIMENSIONS.sub(" ", header))
    return match[0].strip() if match else None

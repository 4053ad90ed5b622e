"""Text that keeps its quantities and symbols as fields, so that a report can show them in other units and notations.

    say("`k` swings by {swing:.1f W/(m² K)} in run {run}, so `1/k = 1/α + R` does not hold.", swing=17.3, run=name)

Backticks enclose a symbol or a formula, in the k notation and with no field inside. A text that is nothing else, such
as a column's heading, is `symbols("kF")`. No letter outside these marks is ever taken for a symbol.

A field's format is a number's format, a blank and a unit. The value is a number, a pair of numbers ("20 to 80 °C") or
an estimate. The format "3s" asks for three significant digits. A unit in brackets, as in "{low:g (°C)}", is written
only once the number is converted. A field without a unit is text and is never converted, unless it is a sentence
itself. An f-string, `join` or `strip` leaves only a sentence's plain text; `+`, `say`, `joined` and `spaced` keep it.
"""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from string import Formatter
from typing import Any, Self


@dataclass(frozen=True)
class Change:
    """The linear conversion of a number into `unit`."""

    unit: str
    factor: float = 1.0
    offset: float = 0.0


def number_text(value: float, digits: int = 4) -> str:
    """Write a number to so many significant digits, without an exponent where a reader would not expect one."""
    if not math.isfinite(value):
        return "–"
    if value == 0 or not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    decimals = digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    return f"{round(value, decimals):.{max(decimals, 0)}f}"


def _in_decimals(number: float, form: str, change: Change) -> str:
    """With as many decimals as keep the resolution, and more where a small amount would read as none."""
    flags, _, stated = form.removesuffix("f").partition(".")
    decimals = max(int(stated or 6) - round(math.log10(change.factor)), 0)
    is_lost = number != 0 and round(number, decimals) == 0
    if is_lost and not change.offset:
        return format(number, f"{flags}.1g")
    return format(round(number, decimals) + 0.0, f"{flags}.{decimals}f")


def _in_digits(number: float, form: str) -> str:
    """As the format "g", but a number that has grown with its unit gets no exponent."""
    flags, _, stated = form.removesuffix("g").partition(".")
    rounded = float(f"{number:.{stated or 4}g}")
    return format(rounded, f"{flags}.9g")


@dataclass(frozen=True)
class Measure:
    value: Any
    form: str
    unit: str
    implied: bool = False
    """The SI text goes without the unit."""

    def _number(self, value: float, change: Change) -> str:
        number = value * change.factor + change.offset
        if self.form.endswith("s"):
            return number_text(number, int(self.form[:-1]))
        if change.unit == self.unit:
            return format(value, self.form)
        if self.form.endswith("f"):
            return _in_decimals(number, self.form, change)
        if self.form.endswith("e"):
            return format(number, self.form)
        return _in_digits(number, self.form.removesuffix("d"))

    def _numbers(self, change: Change) -> str:
        if hasattr(self.value, "scaled"):
            return str(self.value.scaled(change.factor, change.offset))
        numbers = self.value if isinstance(self.value, tuple) else (self.value,)
        return " to ".join(dict.fromkeys(self._number(each, change) for each in numbers))

    def text(self, change: Change) -> str:
        if self.implied and change.unit == self.unit:
            return self._numbers(change)
        return f"{self._numbers(change)} {change.unit}".rstrip()


@dataclass(frozen=True)
class Marked:
    """A symbol, or a formula in which every name may be one."""

    formula: str


Piece = str | Measure | Marked


def _plain(part: Piece) -> str:
    if isinstance(part, Measure):
        return part.text(Change(part.unit))
    return part.formula if isinstance(part, Marked) else part


def _parts_of(text: str) -> tuple[Piece, ...]:
    return text.parts if isinstance(text, Sentence) else (text,)


class Sentence(str):
    """As a string, it is the text in SI and in the k notation."""

    parts: tuple[Piece, ...]

    def __new__(cls, parts: Iterable[Piece]) -> Self:
        parts = tuple(parts)
        sentence = super().__new__(cls, "".join(map(_plain, parts)))
        sentence.parts = parts
        return sentence

    def __reduce__(self) -> tuple[Any, ...]:
        return Sentence, (self.parts,)

    def __add__(self, other: str) -> "Sentence":
        return Sentence(self.parts + _parts_of(other))

    def __radd__(self, other: str) -> "Sentence":
        return Sentence(_parts_of(other) + self.parts)


def symbols(formula: str) -> Sentence:
    """Mark a whole text as a symbol or a formula."""
    return Sentence([Marked(formula)])


def marked(text: str) -> Sentence:
    """Mark what stands between backticks. Unlike in `say`, braces are text."""
    pieces = re.split("`([^`]*)`", text)
    return Sentence(Marked(piece) if number % 2 else piece for number, piece in enumerate(pieces))


def say(template: str, /, **values: Any) -> str:
    """The template must be ours. What a user wrote goes in as a value, so that its braces and backticks stay text."""
    parts: list[Piece] = []
    for literal, name, form, _ in Formatter().parse(template):
        parts += marked(literal).parts
        if name is None:
            continue
        number_form, _, unit = (form or "").partition(" ")
        if unit.startswith("("):
            parts.append(Measure(values[name], number_form, unit[1:-1], implied=True))
        elif unit:
            parts.append(Measure(values[name], number_form, unit))
        elif isinstance(values[name], str):
            parts += _parts_of(values[name])
        else:
            parts += _parts_of(format(values[name], number_form))
    return Sentence(parts)


def measure(value: Any, unit: str, form: str = "") -> str:
    """One quantity whose unit is not known in advance, and may be empty."""
    return Sentence([Measure(value, form, unit)])


def joined(separator: str, texts: Iterable[str]) -> Sentence:
    parts = [part for text in texts for part in (separator, *_parts_of(text))]
    return Sentence(parts[1:])


def spaced(*texts: str) -> Sentence:
    """Join the texts that are not empty with blanks."""
    return joined(" ", filter(None, texts))


def extent(values: Iterable[float]) -> tuple[float, float]:
    """Return the lowest and the highest value, which a field shows as a range."""
    ordered = sorted(values)
    return float(ordered[0]), float(ordered[-1])


def converted(text: str, change_of: Callable[[str], Change]) -> str:
    """Write a sentence's quantities in other units, and keep its symbols. Plain text stays as it is."""
    if not isinstance(text, Sentence):
        return text
    return Sentence(part.text(change_of(part.unit)) if isinstance(part, Measure) else part for part in text.parts)


def with_symbols(text: str, write: Callable[[str], str]) -> str:
    """Return a sentence with each marked formula as `write` gives it. Plain text stays as it is."""
    if not isinstance(text, Sentence):
        return text
    return Sentence(Marked(write(part.formula)) if isinstance(part, Marked) else _plain(part) for part in text.parts)

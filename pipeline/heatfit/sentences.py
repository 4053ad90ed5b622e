"""Text that keeps its quantities as values, so that a report can show them in other units.

    say("The steam swings by {swing:.1f K} in run {run}.", swing=1.73, run=name)

A field's format is a number's format, a blank and a unit. The value is a number, a pair of numbers ("20 to 80 °C") or
an estimate. The format "3s" asks for three significant digits. A field without a unit is text and is never converted,
unless it is a sentence itself. An f-string or `join` around a sentence leaves only its SI text; `+` and `say` keep it.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from string import Formatter
from typing import Any, Self


@dataclass(frozen=True)
class Change:
    """From one unit to `unit`."""

    unit: str
    factor: float = 1.0
    offset: float = 0.0


def number_text(value: float, digits: int = 4) -> str:
    """To so many significant digits, without an exponent where a reader would not expect one."""
    if not math.isfinite(value):
        return "–"
    if value == 0 or not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    decimals = digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    return f"{round(value, decimals):.{max(decimals, 0)}f}"


@dataclass(frozen=True)
class Measure:
    value: Any
    form: str
    unit: str

    def _number(self, number: float, change: Change) -> str:
        number = number * change.factor + change.offset
        if self.form.endswith("s"):
            return number_text(number, int(self.form[:-1]))
        if self.form.endswith("f"):  # as many decimals as keep the resolution
            flags, decimals = self.form[:-1].split(".")
            return format(number, f"{flags}.{max(int(decimals) - round(math.log10(change.factor)), 0)}f")
        return format(number, self.form if change.factor == 1 or "." in self.form else ".4g")

    def text(self, change: Change) -> str:
        if hasattr(self.value, "scaled"):
            return f"{self.value.scaled(change.factor, change.offset)} {change.unit}"
        numbers = self.value if isinstance(self.value, tuple) else (self.value,)
        return f"{' to '.join(dict.fromkeys(self._number(each, change) for each in numbers))} {change.unit}"


Part = str | Measure


def _rendered(parts: Iterable[Part], change_of: Callable[[str], Change]) -> str:
    return "".join(part.text(change_of(part.unit)) if isinstance(part, Measure) else part for part in parts)


def _parts_of(text: str) -> tuple[Part, ...]:
    return text.parts if isinstance(text, Sentence) else (text,)


class Sentence(str):
    """As a string, it is the text in SI."""

    parts: tuple[Part, ...]

    def __new__(cls, parts: Iterable[Part]) -> Self:
        parts = tuple(parts)
        sentence = super().__new__(cls, _rendered(parts, Change))
        sentence.parts = parts
        return sentence

    def __reduce__(self) -> tuple[Any, ...]:
        return Sentence, (self.parts,)

    def __add__(self, other: str) -> "Sentence":
        return Sentence(self.parts + _parts_of(other))

    def __radd__(self, other: str) -> "Sentence":
        return Sentence(_parts_of(other) + self.parts)


def say(template: str, /, **values: Any) -> str:
    """The template must be ours. What a user wrote goes in as a value, so that its braces stay text."""
    parts: list[Part] = []
    for literal, name, form, _ in Formatter().parse(template):
        parts.append(literal)
        if name is None:
            continue
        number_form, _, unit = (form or "").partition(" ")
        if unit:
            parts.append(Measure(values[name], number_form, unit))
        elif isinstance(values[name], str):
            parts += _parts_of(values[name])
        else:
            parts.append(format(values[name], number_form))
    return Sentence(parts)


def joined(separator: str, texts: Iterable[str]) -> Sentence:
    parts = [part for text in texts for part in (separator, *_parts_of(text))]
    return Sentence(parts[1:])


def extent(values: Iterable[float]) -> tuple[float, float]:
    """The lowest and the highest, for a field."""
    ordered = sorted(values)
    return float(ordered[0]), float(ordered[-1])


def converted(text: str, change_of: Callable[[str], Change]) -> str:
    """Plain text stays as it is."""
    return _rendered(text.parts, change_of) if isinstance(text, Sentence) else text

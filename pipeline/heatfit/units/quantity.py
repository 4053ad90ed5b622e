"""Quantities written as text, such as "290 +/- 1.5 kg" or a stopwatch's "5:04 min"."""

import math
import re
from dataclasses import dataclass

from heatfit.ledger import standing_for
from heatfit.messages import InputError
from heatfit.units.convert import dimension_of, step_size, to_si
from heatfit.units.dimensions import TEMPERATURE, TEMPERATURE_DIFFERENCE, TIME, Dimension
from heatfit.units.spelling import factors, is_unit

_SHOWN = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?(?![\d:])\s*(.*)")
_LEADING_PART = {"hour": 3600.0, "minute": 60.0, "second": 60.0}  # 5:04 under "s" can only be minutes and seconds
_NUMBER = r"(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][+-]?\d+)?"
_QUANTITY = re.compile(
    rf"(?P<value>[+-]?{_NUMBER})\s*(?P<unit>.*?)\s*(?:(?:\+/-|\+-|±)\s*(?P<u>{_NUMBER})\s*(?P<u_unit>.*))?"
)


@dataclass(frozen=True)
class Stopwatch:
    parts: tuple[float, ...]
    rest: str
    """The text that follows, such as a unit."""

    def seconds(self, leading: float) -> float:
        """`leading` is the size of the first part in seconds: 60 or 3600."""
        return sum(part * leading / 60**place for place, part in enumerate(self.parts))


def read_stopwatch(text: str) -> Stopwatch | None:
    match = _SHOWN.fullmatch(text.strip())
    if match is None:
        return None
    parts = [float(part) for part in match.groups()[:3] if part]
    parts[-1] += float((match[4] or "0").replace(",", "."))
    return Stopwatch(tuple(parts), match[5])


def leading_part(unit: str) -> float | None:
    """The seconds in the 5 of 5:04 under a unit such as "min", "h" or "mm:ss"; None if the unit does not tell."""
    if re.fullmatch(r"(?i)h+:m.*", unit):
        return 3600.0
    if re.fullmatch(r"(?i)m+(?:in)?:s.*", unit):
        return 60.0
    return next((size for name, size in _LEADING_PART.items() if factors(unit) == ((name, 1),)), None)


@dataclass(frozen=True)
class Quantity:
    """A value and its standard uncertainty in SI (°C for a temperature), with the text that it was read from."""

    value: float
    u: float
    dimension: Dimension
    text: str


def _number(text: str) -> float:
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        either = f"{text.replace(',', '')} or {text.replace(',', '.')}"
        raise InputError("bad_quantity", "", f'"{text}" can be read in two ways. Write {either}.')
    value = float(text.replace(",", "."))
    if not math.isfinite(value):
        raise InputError("bad_quantity", "", f'"{text}" is too large. Correct the number.')
    return value


def _decimal(text: str) -> str:
    """With "5:04 min" as a number of minutes. Any other text, and a 5:04 that does not say what it is, stays."""
    shown = read_stopwatch(text)
    if shown is None:
        return text
    unit, *uncertainty = re.split(r"\s*(\+/-|\+-|±)", shown.rest, maxsplit=1)
    leading = leading_part(unit)
    if len(shown.parts) == 3 and (leading or not unit):
        leading = 3600.0
    if leading is None:
        return text
    unit = unit if is_unit(unit) else "s"
    return f"{shown.seconds(leading) / step_size(unit, TIME):.12e} {unit} {''.join(uncertainty)}".strip()


def _match(text: str) -> re.Match[str] | None:
    return _QUANTITY.fullmatch(_decimal(text.strip().replace("−", "-")))


def split_quantity(text: str) -> tuple[float, str] | None:
    """The number and the unit's text, unconverted, or None if the text does not start with a number."""
    match = _match(text)
    return (_number(match["value"]), match["unit"] or match["u_unit"] or "") if match else None


def states_uncertainty(text: str) -> bool:
    """Whether this is a quantity with an uncertainty, even if that is zero."""
    match = _match(text)
    return bool(match and match["u"])


def has_uncertainty(text: str) -> bool:
    """Whether this is a quantity with an uncertainty other than zero."""
    match = _match(text)
    return bool(match and match["u"] and float(match["u"].replace(",", ".")))


def parse_quantity(text: str, *dimensions: Dimension, ambient_pressure: float | None = None) -> Quantity:
    """Read "290 kg", "290 +/- 1.5 kg" or "290 kg +/- 0.5 %" as one of the given dimensions."""
    match = _match(text)
    examples = dimensions[0].examples
    if match is None:
        raise InputError("bad_quantity", "", f'"{text}" is not a quantity. Write a number and a unit ({examples}).')
    if TIME in dimensions and match["unit"].startswith(":"):
        message = f'"{text}" is no clear length of time. Write it as "5:04 min", "5:04 h" or "5:04 min +/- 1 s".'
        raise InputError("bad_quantity", "", message)
    u_unit = match["u_unit"] or ""
    relative = u_unit.startswith("%")
    unit = match["unit"] or (u_unit[1:].strip() if relative else u_unit)
    if not unit:
        raise InputError("bad_quantity", "", f'"{text}" has no unit. Add one, such as {examples}.')
    dimension = dimension_of(unit, *dimensions)
    number = _number(match["value"])
    value = to_si(number, unit, dimension, ambient_pressure)
    if dimension == TEMPERATURE and value <= -273.15:
        raise InputError("bad_quantity", "", f'"{text}" is below absolute zero. Check the number and the unit.')
    u = _number(match["u"] or "0")
    if relative:
        u *= abs(number) / 100 * step_size(unit, dimension)
    else:
        u *= step_size(u_unit or unit, TEMPERATURE_DIFFERENCE if dimension == TEMPERATURE else dimension)
    return Quantity(value, u, dimension, standing_for(text.strip(), text))

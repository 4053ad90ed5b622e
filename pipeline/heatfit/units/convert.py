"""Conversion to and from SI."""

from functools import cache
from typing import NamedTuple, TypeVar

from heatfit.arrays import Array
from heatfit.messages import InputError
from heatfit.unit_table import UNITS
from heatfit.units.dimensions import TEMPERATURE, Dimension
from heatfit.units.scale import split_power
from heatfit.units.spelling import ambiguity, factors, pressure_reference

Number = TypeVar("Number", float, Array)

_ICE_POINT = {"degree_Celsius": 0.0, "degree_Fahrenheit": 32.0, "kelvin": 273.15, "degree_Rankine": 491.67}


class _Size(NamedTuple):
    magnitude: float
    dimensionality: tuple[int, ...]


@cache
def _size(unit: str) -> _Size | None:
    """One step of the unit in base units, a degree being a difference; None if the text is no unit."""
    parts = factors(unit)
    if parts is None:
        return None
    magnitude, exponents = 1.0, [0, 0, 0, 0, 0]
    for name, power in parts:
        size, own = UNITS[name]
        magnitude *= size**power
        exponents = [so_far + power * each for so_far, each in zip(exponents, own, strict=True)]
    return _Size(magnitude, tuple(exponents))


def _known_size(unit: str) -> _Size:
    size = _size(unit)
    assert size, unit
    return size


def _ice_point(unit: str) -> float | None:
    power_of_ten, degree = split_power(unit)
    parts = factors(degree) or ()
    if len(parts) != 1 or parts[0][0] not in _ICE_POINT:
        return None
    return _ICE_POINT[parts[0][0]] / 10.0**power_of_ten


def fits(unit: str, dimension: Dimension) -> bool:
    """Whether the unit measures that kind of quantity."""
    size = _size(unit)
    if size is None or (dimension == TEMPERATURE and _ice_point(unit) is None):
        return False
    return size.dimensionality == _known_size(dimension.si).dimensionality


def dimension_of(unit: str, *dimensions: Dimension) -> Dimension:
    """The first of the dimensions that the unit measures."""
    if doubt := ambiguity(unit):
        raise InputError("ambiguous_unit", "", f'"{unit}" can be read in two ways. {doubt}')
    for dimension in dimensions:
        if fits(unit, dimension):
            return dimension
    remedy = f"Use, for example, {'; or '.join(dimension.examples for dimension in dimensions)}."
    if factors(unit) is None:
        raise InputError("unknown_unit", "", f'"{unit}" is not a unit that heatfit knows. {remedy}')
    wanted = " or ".join(dimension.name for dimension in dimensions)
    raise InputError("wrong_dimension", "", f'"{unit}" is not a unit of {wanted}. {remedy}')


def step_size(unit: str, dimension: Dimension) -> float:
    """The SI size of a difference of one unit."""
    dimension_of(unit, dimension)
    return _known_size(unit).magnitude / _known_size(dimension.si).magnitude


def _origin(unit: str, dimension: Dimension) -> float:
    return (_ice_point(unit) or 0.0) if dimension == TEMPERATURE else 0.0


def to_si(value: Number, unit: str, dimension: Dimension, ambient_pressure: float | None = None) -> Number:
    """Convert to SI (°C for a temperature). A gauge pressure needs `ambient_pressure` in Pa."""
    converted = (value - _origin(unit, dimension)) * step_size(unit, dimension)
    if pressure_reference(unit) != "gauge":
        return converted
    if ambient_pressure is None:
        raise InputError("wrong_dimension", "", f'"{unit}" is a gauge unit. Give an absolute pressure here.')
    return converted + ambient_pressure


def from_si(value: Number, unit: str, dimension: Dimension) -> Number:
    return value / step_size(unit, dimension) + _origin(unit, dimension)


def convert(value: Number, unit: str, target: str) -> Number:
    """Between two units of one dimension. A lone degree counts as a temperature, not as a difference."""
    if factors(unit) == factors(target):
        return value
    dimension = TEMPERATURE if _ice_point(target) is not None else Dimension(f'the kind of "{target}"', target, target)
    return from_si(to_si(value, unit, dimension, ambient_pressure=0.0), target, dimension)

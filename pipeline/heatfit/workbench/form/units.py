"""The units that the page offers for each kind of quantity. The first is the one that a new field starts with."""

from collections.abc import Iterable, Sequence

from heatfit.units import Dimension, pressure_reference
from heatfit.units import dimensions as dim
from heatfit.units.spelling import factors

UNITS: dict[Dimension, Sequence[str]] = {
    dim.TEMPERATURE: ("°C", "°F", "K"),
    dim.TEMPERATURE_DIFFERENCE: ("K", "°F"),
    dim.TIME: ("s", "min", "h"),
    dim.LENGTH: ("mm", "cm", "m", "µm", "in", "ft"),
    dim.AREA: ("m²", "cm²", "mm²", "ft²", "in²"),
    dim.VOLUME: ("L", "mL", "m³", "gal"),
    dim.MASS: ("kg", "g", "t", "lb"),
    dim.MASS_FLOW: ("kg/h", "kg/min", "kg/s", "g/s", "lb/h", "lb/min"),
    dim.VOLUME_FLOW: ("L/h", "L/min", "L/s", "mL/min", "m³/h", "gpm"),
    dim.SPEED: ("rpm", "1/s"),
    dim.PRESSURE: ("bara", "barg", "kPa(a)", "kPa(g)", "atm", "psia", "psig"),
    dim.PRESSURE_DIFFERENCE: ("Pa", "mbar", "kPa", "mmH2O", "inH2O"),
    dim.DENSITY: ("kg/m³", "g/cm³", "lb/ft³"),
    dim.VISCOSITY: ("mPa s", "Pa s", "cP"),
    dim.KINEMATIC_VISCOSITY: ("mm²/s", "cSt"),
    dim.DIFFUSIVITY: ("mm²/s", "m²/s"),
    dim.CONDUCTIVITY: ("W/(m K)", "kcal/(m h K)", "Btu/(h ft °F)"),
    dim.SPECIFIC_HEAT: ("J/(kg K)", "kJ/(kg K)", "kcal/(kg K)", "Btu/(lb °F)"),
    dim.HEAT_CAPACITY: ("J/K", "kJ/K", "Btu/°F"),
    dim.COEFFICIENT: ("W/(m² K)", "kW/(m² K)", "kcal/(m² h K)", "Btu/(h ft² °F)"),
    dim.RESISTANCE: ("m² K/W", "m² K/kW", "h ft² °F/Btu"),
    dim.WHOLE_RESISTANCE: ("K/W", "K/kW"),
    dim.CONDUCTANCE: ("W/K", "kW/K", "Btu/(h °F)"),
    dim.POWER: ("W", "kW", "kcal/h", "Btu/h"),
    dim.HEAT_FLUX: ("W/m²", "kW/m²", "W/cm²", "Btu/(h ft²)"),
    dim.VOLTAGE: ("V", "mV"),
    dim.CURRENT: ("A", "mA"),
    dim.VELOCITY: ("m/s", "km/h", "ft/s", "mph"),
    dim.FRACTION: ("%",),
}


def units_of(dimensions: Iterable[Dimension]) -> list[str]:
    return list(dict.fromkeys(unit for dimension in dimensions for unit in UNITS.get(dimension, ())))


def as_offered(unit: str, offered: Sequence[str]) -> str:
    """Return the offered spelling of a unit, such as m² for m2. One that is not offered stays as it is."""
    if unit in offered or not factors(unit):
        return unit
    meaning = (factors(unit), pressure_reference(unit))
    return next((each for each in offered if (factors(each), pressure_reference(each)) == meaning), unit)

"""The units in which a report can be shown."""

from functools import cache

from heatfit.sentences import Change
from heatfit.units.convert import convert

# A report's own unit, then the technical and the US one. K is always a difference, and °C a temperature.
_UNITS = {
    "°C": ("°C", "°F"),
    "K": ("K", "°F"),
    "W/(m² K)": ("kcal/(m² h K)", "Btu/(h ft² °F)"),
    "m² K/kW": ("m² h K/kcal", "h ft² °F/Btu"),
    "W/m²": ("kcal/(m² h)", "Btu/(h ft²)"),
    "kW/m²": ("kcal/(m² h)", "Btu/(h ft²)"),
    "W/K": ("kcal/(h K)", "Btu/(h °F)"),
    "K/W": ("h K/kcal", "h °F/Btu"),
    "J/(m² K)": ("kcal/(m² K)", "Btu/(ft² °F)"),
    "J/K": ("kcal/K", "Btu/°F"),
    "kJ/K": ("kcal/K", "Btu/°F"),
    "K/kW": ("h K/kcal", "h °F/Btu"),
    "W": ("kcal/h", "Btu/h"),
    "bar": ("ata", "psia"),
    "kg/s": ("kg/h", "lb/h"),
    "kg/h": ("kg/h", "lb/h"),
    "L/h": ("L/h", "gpm"),
    "mPa s": ("cP", "cP"),
    "m/s": ("m/s", "ft/s"),
    "mm": ("mm", "in"),
    "m²": ("m²", "ft²"),
    "L": ("L", "gal"),
    "kg": ("kg", "lb"),
    "kg/m³": ("kg/m³", "lb/ft³"),
    "mm²/s": ("mm²/s", "ft²/h"),
    "W/(m K)": ("kcal/(m h K)", "Btu/(h ft °F)"),
    "J/(kg K)": ("kcal/(kg K)", "Btu/(lb °F)"),
}
CONVERTED_UNITS = tuple(_UNITS)


@cache
def change_of(unit: str, system: str) -> Change:
    technical, us = _UNITS.get(unit, (unit, unit))
    target = {"si": unit, "us": us}.get(system, technical)
    if target == unit:
        return Change(unit)
    offset = convert(0.0, unit, target)
    return Change(target, convert(1.0, unit, target) - offset, offset if unit == "°C" else 0.0)

"""A quantity that a study states, written so that it follows a report's system of units."""

from dataclasses import dataclass

from heatfit.messages import InputError
from heatfit.sentences import measure
from heatfit.units import dimensions as dim
from heatfit.units.convert import convert
from heatfit.units.quantity import Quantity, parse_quantity

_SHOWN_IN = {
    dim.LENGTH: "mm",
    dim.AREA: "m²",
    dim.VOLUME: "L",
    dim.MASS: "kg",
    dim.TEMPERATURE: "°C",
    dim.PRESSURE: "bar",
    dim.VELOCITY: "m/s",
    dim.MASS_FLOW: "kg/h",
    dim.VOLUME_FLOW: "L/h",
    dim.DENSITY: "kg/m³",
    dim.VISCOSITY: "mPa s",
    dim.DIFFUSIVITY: "mm²/s",
    dim.CONDUCTIVITY: "W/(m K)",
    dim.SPECIFIC_HEAT: "J/(kg K)",
    dim.HEAT_CAPACITY: "kJ/K",
    dim.COEFFICIENT: "W/(m² K)",
    dim.RESISTANCE: "m² K/kW",
    dim.CONDUCTANCE: "W/K",
    dim.POWER: "W",
}
# A bare text with one of these units may be a difference or a gauge reading, so it is left as it is.
_NOT_GUESSED = (dim.TEMPERATURE, dim.PRESSURE)


@dataclass(frozen=True)
class _Stated:
    value: float
    u: float

    def scaled(self, factor: float, offset: float) -> str:
        value, u = float(f"{self.value * factor + offset:.4g}"), float(f"{self.u * factor:.2g}")
        return f"{value:.9g} ± {u:.9g}" if u else f"{value:.9g}"


def stated_text(stated: Quantity | str) -> str:
    """Text that is no quantity, and a quantity whose unit is the same in every system, stay as they were written."""
    if isinstance(stated, str):
        try:
            stated = parse_quantity(stated, *(each for each in _SHOWN_IN if each not in _NOT_GUESSED))
        except InputError:
            return str(stated)
    if (unit := _SHOWN_IN.get(stated.dimension)) is None:
        return stated.text
    factor = convert(1.0, stated.dimension.si, unit)
    return measure(_Stated(stated.value * factor, stated.u * factor), unit)

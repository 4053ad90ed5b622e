"""A liquid, as the four properties that convection depends on."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.messages import InputError, Notice
from heatfit.physics.fluids.plausible import implausible
from heatfit.physics.fluids.property_curve import PropertyCurve
from heatfit.sentences import say

_FURTHEST = 40.0  # K beyond the viscosity's range; further out, a wrong liquid or unit is the likelier cause
PROPERTIES = ("density", "cp", "viscosity", "conductivity")


@dataclass(frozen=True)
class Liquid:
    """A liquid's properties, each a function of the temperature in °C.

    Attributes
    ----------
    name, source : str
        For reports and messages.
    density : PropertyCurve
        ρ, kg/m³.
    cp : PropertyCurve
        c_p, J/(kg K).
    viscosity : PropertyCurve
        μ, Pa s.
    conductivity : PropertyCurve
        λ, W/(m K).
    doubts : tuple of Notice
        What its user must be told, at any temperature.

    Examples
    --------
    >>> print(f"{1000 * heatfit.liquid('water').viscosity(20):.3f} mPa s")
    1.002 mPa s
    """

    name: str
    source: str
    density: PropertyCurve
    cp: PropertyCurve
    viscosity: PropertyCurve
    conductivity: PropertyCurve
    doubts: tuple[Notice, ...] = ()

    def prandtl(self, temperature: Values) -> Array:
        """Pr = μ·c_p/λ at these °C."""
        return self.viscosity(temperature) * self.cp(temperature) / self.conductivity(temperature)

    def require_near_range(self, temperature: Array, where: str) -> None:
        """Raise `InputError` if a temperature (°C) is too far outside the viscosity's range to extrapolate."""
        low, high = self.viscosity.low, self.viscosity.high
        if temperature.min() < low - _FURTHEST or temperature.max() > high + _FURTHEST:
            message = say(
                "{name} is known from {known:.0f °C}, too far from {used:.0f °C} to extrapolate. Check the liquid and "
                "the units, or give a wider table.",
                name=self.name,
                known=(low, high),
                used=(temperature.min(), temperature.max()),
            )
            raise InputError("property_range", where, message)

    def doubts_at(self, temperature: Values) -> list[Notice]:
        """Its `doubts`, and the properties that no fluid has, at the nearest °C to these for which they are known."""
        temperature = np.ravel(floats(temperature))
        values = {}
        for name in PROPERTIES:
            curve: PropertyCurve = getattr(self, name)
            values[name] = curve(np.clip(temperature, curve.low, curve.high))
        return [*self.doubts, *implausible(self.name, temperature, values)]

    def range_notices(self, where: str, bulk: Values, wall: Values | None = None) -> list[Notice]:
        """Its doubts, and a notice per range that was left. Only the viscosity is taken at the `wall` temperatures."""
        left: dict[tuple[float, ...], list[str]] = {}
        for name in PROPERTIES:
            curve: PropertyCurve = getattr(self, name)
            used = floats(bulk)
            if name == "viscosity" and wall is not None:
                used = np.append(used, wall)
            if curve.outside(used).any():
                left.setdefault((curve.low, curve.high, used.min(), used.max()), []).append(name)
        doubts = [notice.within(where) for notice in self.doubts_at(bulk)]
        return doubts + [
            Notice(
                "property_range",
                where,
                say(
                    "{name}: {properties} stated for {known:g °C} but used from {used:.1f °C}, by extrapolation. A "
                    "property table that covers this range removes the doubt.",
                    name=self.name,
                    properties=", ".join(names),
                    known=(low, high),
                    used=(coldest, hottest),
                ),
            )
            for (low, high, coldest, hottest), names in left.items()
        ]

"""A liquid, as the four properties that convection depends on."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.messages import InputError, Notice
from heatfit.physics.curves import Curve

_FURTHEST = 40.0  # K
PROPERTIES = ("density", "cp", "viscosity", "conductivity")


@dataclass(frozen=True)
class Liquid:
    """Density (kg/m³), cp (J/(kg K)), viscosity (Pa s) and conductivity (W/(m K)) against temperature (°C)."""

    name: str
    source: str
    density: Curve
    cp: Curve
    viscosity: Curve
    conductivity: Curve

    def prandtl(self, temperature: Values) -> Array:
        return self.viscosity(temperature) * self.cp(temperature) / self.conductivity(temperature)

    def require_near_range(self, temperature: Array, where: str) -> None:
        low, high = self.viscosity.low, self.viscosity.high
        if temperature.min() < low - _FURTHEST or temperature.max() > high + _FURTHEST:
            message = (
                f"{self.name} is known from {low:.0f} to {high:.0f} °C, too far from {temperature.min():.0f} to "
                f"{temperature.max():.0f} °C to extrapolate. Check the liquid and the units, or give a wider table."
            )
            raise InputError("property_range", where, message)

    def range_notices(self, where: str, bulk: Values, wall: Values | None = None) -> list[Notice]:
        """One notice per range that was left. Only the viscosity is taken at the `wall` temperatures."""
        left: dict[tuple[float, ...], list[str]] = {}
        for name in PROPERTIES:
            curve: Curve = getattr(self, name)
            used = np.append(bulk, wall) if name == "viscosity" and wall is not None else floats(bulk)
            if used.size and (used.min() < curve.low - 0.05 or used.max() > curve.high + 0.05):
                left.setdefault((curve.low, curve.high, used.min(), used.max()), []).append(name)
        return [
            Notice(
                "property_range",
                where,
                f"{self.name}: {', '.join(names)} stated for {low:g} to {high:g} °C but used from {coldest:.1f} to "
                f"{hottest:.1f} °C, by extrapolation. A property table that covers this range removes the doubt.",
            )
            for (low, high, coldest, hottest), names in left.items()
        ]

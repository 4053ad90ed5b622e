"""A fluid on its saturation line."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.messages import InputError
from heatfit.physics import refrigerant_table
from heatfit.physics.coolprop import KELVIN, curve_through, fluid_name, library, sampled
from heatfit.physics.curves import Curve, tabulated

GRAVITY = 9.80665

_OUTPUTS = {
    "pressure": ("P", 0),
    "density": ("D", 0),
    "vapour_density": ("D", 1),
    "cp": ("C", 0),
    "viscosity": ("V", 0),
    "conductivity": ("L", 0),
    "surface_tension": ("I", 0),
    "vapour_viscosity": ("V", 1),
    "vapour_conductivity": ("L", 1),
}
_REPLACED = {("R22", "viscosity")}  # CoolProp's lies about 20 % under REFPROP's


@dataclass(frozen=True)
class SaturatedFluid:
    """Properties against the saturation temperature (°C), in SI. Those without "vapour" are the liquid's."""

    name: str
    source: str
    curves: Mapping[str, Curve] = field(default_factory=dict, repr=False)
    constants: Mapping[str, float] = field(default_factory=dict, repr=False)
    """critical_pressure (Pa), critical_temperature (K) and molar_mass (kg/kmol)."""

    def _lacks(self, name: str) -> InputError:
        return InputError("missing_property", "", f"The {name.replace('_', ' ')} of {self.name} is not known.")

    def curve(self, name: str) -> Curve:
        if name not in self.curves:
            raise self._lacks(name)
        return self.curves[name]

    def constant(self, name: str) -> float:
        if name not in self.constants:
            raise self._lacks(name)
        return self.constants[name]

    def at_temperature(self, temperature: Values) -> "State":
        return State(self, floats(temperature), self.curve("pressure")(temperature))

    def at_pressure(self, pressure: Values) -> "State":
        curve = self.curve("pressure")
        grid = np.linspace(curve.low, curve.high, 400)
        return State(self, tabulated(np.log(curve(grid)), grid)(np.log(pressure)), floats(pressure))


@dataclass(frozen=True)
class State:
    """One or many points on the saturation line. Index it with a property's name: `state["latent_heat"]`."""

    fluid: SaturatedFluid
    temperature: Array
    pressure: Array

    def __getitem__(self, name: str) -> Array:
        return self.fluid.curve(name)(self.temperature)

    @property
    def kelvin(self) -> Array:
        return self.temperature + KELVIN

    @property
    def reduced_pressure(self) -> Array:
        return self.pressure / self.fluid.constant("critical_pressure")

    @property
    def prandtl(self) -> Array:
        return self["viscosity"] * self["cp"] / self["conductivity"]

    @property
    def density_difference(self) -> Array:
        return self["density"] - self["vapour_density"]

    @property
    def capillary_length(self) -> Array:
        return np.sqrt(self["surface_tension"] / (GRAVITY * self.density_difference))

    def beyond_range(self) -> dict[str, Curve]:
        """The liquid's properties that are extrapolated here."""
        low, high = self.temperature.min() + 0.05, self.temperature.max() - 0.05
        curves = {name: curve for name, curve in self.fluid.curves.items() if "vapour_" not in name}
        return {name: curve for name, curve in curves.items() if low < curve.low or high > curve.high}


@cache
def saturated(name: str) -> SaturatedFluid:
    """Any pure fluid of CoolProp, by any usual spelling: "R21", "R-21" or "Freon 21"."""
    fluid = fluid_name(name)
    if fluid.startswith("INCOMP::"):
        raise InputError("unknown_fluid", "", f"CoolProp has no saturation line for {name}. Give a property table.")
    low, critical, pressure, molar_mass = (library().PropsSI(key, fluid) for key in ("Tmin", "Tcrit", "pcrit", "M"))
    # Denser towards the critical point, where the properties change fastest.
    grid = critical - (critical - low) * np.linspace(1 - 1e-9, 0.06, 250) ** 2 - KELVIN
    values = {key: sampled(fluid, output, grid, "Q", quality) for key, (output, quality) in _OUTPUTS.items()}
    values["latent_heat"] = sampled(fluid, "H", grid, "Q", 1) - sampled(fluid, "H", grid, "Q", 0)
    filled = []
    for key, known in values.items():
        if table := refrigerant_table.TABLES.get((fluid, key)):
            curve = tabulated(floats(table)[:, 0], floats(table)[:, 1], logarithmic=True)
            known[:] = np.nan if (fluid, key) in _REPLACED else known
            gaps = np.isnan(known) & (grid >= curve.low) & (grid <= curve.high)
            known[gaps] = curve(grid[gaps])
            filled += [key.replace("_", " ")] * bool(gaps.any())
    source = f"CoolProp {library().get_global_param_string('version')}"
    source += f", with {', '.join(filled)} filled in from {refrigerant_table.SOURCE}" if filled else ""
    curves = {key: found for key, known in values.items() if (found := curve_through(grid, known))}
    constants = {"critical_pressure": pressure, "critical_temperature": critical, "molar_mass": 1000 * molar_mass}
    return SaturatedFluid(fluid, source, curves, constants)

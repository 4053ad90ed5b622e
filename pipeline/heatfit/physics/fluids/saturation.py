"""A fluid on its saturation line."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.messages import InputError, Notice
from heatfit.physics.fluids import refrigerant_table
from heatfit.physics.fluids.coolprop import KELVIN, curve_through, fluid_name, library, sampled
from heatfit.physics.fluids.property_curve import RANGE_SLACK, PropertyCurve, tabulated
from heatfit.physics.fluids.water import STANDARD_ATMOSPHERE
from heatfit.sentences import say

GRAVITY = 9.80665  # m/s²

_SAMPLES = 250  # temperatures asked of CoolProp
_INVERSE_SAMPLES = 400  # of the vapour pressure, to interpolate the temperature from it
_NEAREST_CRITICAL = 0.06  # squared, the share of the liquid's range that is left out below the critical point
_INSIDE_LIMIT = 1e-9  # CoolProp refuses the very end of its range
_MOLES_PER_KMOL = 1000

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
    """A fluid's properties along its saturation line.

    Attributes
    ----------
    name, source : str
        For reports and messages.
    curves : mapping of str to PropertyCurve
        In SI against the saturation temperature in °C; `heatfit.saturated` lists them.
    constants : mapping of str to float
        critical_pressure (Pa), critical_temperature (K) and molar_mass (kg/kmol).
    doubts : tuple of Notice
        What its user must be told, at any temperature.

    Examples
    --------
    >>> round(saturated("water").constant("critical_pressure"))
    22064000
    """

    name: str
    source: str
    curves: Mapping[str, PropertyCurve] = field(default_factory=dict, repr=False)
    constants: Mapping[str, float] = field(default_factory=dict, repr=False)
    doubts: tuple[Notice, ...] = field(default=(), repr=False)

    def _lacks(self, name: str) -> InputError:
        return InputError("missing_property", "", f"The {name.replace('_', ' ')} of {self.name} is not known.")

    def curve(self, name: str) -> PropertyCurve:
        """The named property against °C; raises `InputError` if it is not known."""
        if name not in self.curves:
            raise self._lacks(name)
        return self.curves[name]

    def constant(self, name: str) -> float:
        """The named constant; raises `InputError` if it is not known."""
        if name not in self.constants:
            raise self._lacks(name)
        return self.constants[name]

    def at_temperature(self, temperature: Values) -> "SaturationState":
        """The state at a saturation temperature in °C."""
        return SaturationState(self, floats(temperature), self.curve("pressure")(temperature))

    def at_pressure(self, pressure: Values) -> "SaturationState":
        """The state at an absolute pressure in Pa."""
        curve = self.curve("pressure")
        grid = np.linspace(curve.low, curve.high, _INVERSE_SAMPLES)
        from_log_pressure = tabulated(np.log(curve(grid)), grid)
        return SaturationState(self, from_log_pressure(np.log(floats(pressure))), floats(pressure))


@dataclass(frozen=True)
class SaturationState:
    """One or many points on the saturation line. Index it with a property's name for that property in SI.

    Attributes
    ----------
    fluid : SaturatedFluid
        Whose line it is.
    temperature : array
        °C.
    pressure : array
        Absolute, Pa.

    Examples
    --------
    >>> print(f"{saturated('water').at_temperature(100)['vapour_density']:.3f}")
    0.598
    """

    fluid: SaturatedFluid
    temperature: Array
    pressure: Array

    def __getitem__(self, name: str) -> Array:
        return self.fluid.curve(name)(self.temperature)

    @property
    def kelvin(self) -> Array:
        """The saturation temperature, K."""
        return self.temperature + KELVIN

    @property
    def reduced_pressure(self) -> Array:
        """π = p/p_c."""
        return self.pressure / self.fluid.constant("critical_pressure")

    @property
    def prandtl(self) -> Array:
        """The liquid's Pr = μ·c_p/λ."""
        return self["viscosity"] * self["cp"] / self["conductivity"]

    @property
    def density_difference(self) -> Array:
        """ρ' − ρ'', the liquid's less the vapour's, kg/m³."""
        return self["density"] - self["vapour_density"]

    @property
    def capillary_length(self) -> Array:
        """l = √(σ/(g(ρ' − ρ''))), m."""
        return np.sqrt(self["surface_tension"] / (GRAVITY * self.density_difference))

    def beyond_range(self) -> dict[str, PropertyCurve]:
        """The liquid's properties that are extrapolated here."""
        low = self.temperature.min() + RANGE_SLACK
        high = self.temperature.max() - RANGE_SLACK
        curves = {name: curve for name, curve in self.fluid.curves.items() if "vapour_" not in name}
        return {name: curve for name, curve in curves.items() if low < curve.low or high > curve.high}


def _fill_from_tables(fluid: str, temperature: Array, values: Mapping[str, Array]) -> list[str]:
    """Fills CoolProp's gaps in place, and names the properties that had any."""
    filled = []
    for key, known in values.items():
        table = refrigerant_table.TABLES.get((fluid, key))
        if not table:
            continue
        if (fluid, key) in _REPLACED:
            known[:] = np.nan
        table_temperature, table_values = floats(table).T
        curve = tabulated(table_temperature, table_values, logarithmic=True)
        gaps = np.isnan(known) & (temperature >= curve.low) & (temperature <= curve.high)
        if gaps.any():
            known[gaps] = curve(temperature[gaps])
            filled.append(key.replace("_", " "))
    return filled


def _blend_notices(fluid: str) -> tuple[Notice, ...]:
    if library().get_fluid_param_string(fluid, "pure") == "true":
        return ()
    bubble_point, dew_point = (library().PropsSI("T", "P", STANDARD_ATMOSPHERE, "Q", q, fluid) for q in (0, 1))
    message = say(
        "{fluid} is a blend, which boils over {glide:.1f K} at 1 atm. It was taken as a pure fluid at its bubble "
        "point. The wider that span, the more the correlations for pure fluids overstate `α`.",
        fluid=fluid,
        glide=abs(dew_point - bubble_point),
    )
    return (Notice("blend_as_pure", "", message),)


@cache
def saturated(name: str) -> SaturatedFluid:
    """A fluid of CoolProp on its saturation line, for a caller that reports its `doubts` and any extrapolation.

    Parameters
    ----------
    name : str
        As for `fluid_name`.

    Returns
    -------
    SaturatedFluid
        Its properties in SI against °C. They extrapolate silently.

    Examples
    --------
    >>> print(f"{saturated('water').at_pressure(101325).temperature:.2f}")
    99.97
    """
    fluid = fluid_name(name)
    if fluid.startswith("INCOMP::"):
        raise InputError("unknown_fluid", "", f"CoolProp has no saturation line for {name}. Give a property table.")
    lowest = library().PropsSI("Tmin", fluid)
    critical = library().PropsSI("Tcrit", fluid)
    # Denser towards the critical point, where the properties change fastest.
    below_critical = (critical - lowest) * np.linspace(1 - _INSIDE_LIMIT, _NEAREST_CRITICAL, _SAMPLES) ** 2
    grid = critical - below_critical - KELVIN
    values = {key: sampled(fluid, output, grid, "Q", quality) for key, (output, quality) in _OUTPUTS.items()}
    values["latent_heat"] = sampled(fluid, "H", grid, "Q", 1) - sampled(fluid, "H", grid, "Q", 0)
    source = f"CoolProp {library().get_global_param_string('version')}"
    if filled := _fill_from_tables(fluid, grid, values):
        source += f", with {', '.join(filled)} filled in from {refrigerant_table.SOURCE}"
    curves = {key: found for key, known in values.items() if (found := curve_through(grid, known))}
    constants = {
        "critical_pressure": library().PropsSI("pcrit", fluid),
        "critical_temperature": critical,
        "molar_mass": _MOLES_PER_KMOL * library().PropsSI("M", fluid),
    }
    return SaturatedFluid(fluid, source, curves, constants, _blend_notices(fluid))

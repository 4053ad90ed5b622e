"""Properties for a user's own code. A study collects its doubts as notices; here they become Python warnings."""

from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.messages import warn
from heatfit.physics.fluids import names as fluids
from heatfit.physics.fluids import saturation
from heatfit.physics.fluids.coolprop import KELVIN
from heatfit.physics.fluids.liquid import PROPERTIES, Liquid
from heatfit.physics.fluids.property_curve import PropertyCurve
from heatfit.physics.fluids.saturation import SaturatedFluid, SaturationState

_RANGE_SAMPLES = 50  # temperatures at which a liquid's properties are judged


@dataclass(frozen=True)
class _Flagged:
    subject: str
    curve: PropertyCurve

    def __call__(self, temperature: Array) -> Array:
        if self.curve.outside(temperature).any():
            # Without the temperature in its text, Python shows the warning once and not at each step of a loop.
            known = f"{self.curve.low:.4g} to {self.curve.high:.4g} °C"
            warn(f"{self.subject} is known from {known}, and was extrapolated.")
        return self.curve(temperature)


def _flagged(fluid: str, name: str, curve: PropertyCurve) -> PropertyCurve:
    return replace(curve, function=_Flagged(f"The {name.replace('_', ' ')} of {fluid}", curve))


class _FlaggedFluid(SaturatedFluid):
    def _below_critical(self, values: Array, critical: float) -> Array:
        if (values > critical).any():
            limits = (
                f"{self.constant('critical_temperature') - KELVIN:.4g} °C and "
                f"{self.constant('critical_pressure') / 1e5:.4g} bar"
            )
            message = f"{self.name} does not boil above its critical point, {limits}. The result is NaN there."
            warn(message)
        return np.where(values > critical, np.nan, values)

    def at_temperature(self, temperature: Values) -> SaturationState:
        critical = self.constant("critical_temperature") - KELVIN
        return super().at_temperature(self._below_critical(floats(temperature), critical))

    def at_pressure(self, pressure: Values) -> SaturationState:
        state = super().at_pressure(self._below_critical(floats(pressure), self.constant("critical_pressure")))
        self.curve("pressure")(state.temperature)  # warns if the vapour pressure was extrapolated
        return state


def liquid(name: str, mass_fraction: float | None = None) -> Liquid:
    """Water, glycerol in water, or any liquid that CoolProp knows.

    Water holds from 0 to 360 °C. Glycerol's viscosity follows Cheng (2008), for 0 to 100 °C, and its density Volk and
    Kähler (2018), for 15 to 30 °C. Each curve extrapolates beyond its `low` and `high`.

    Parameters
    ----------
    name : str
        Such as "water", "glycerol", "ethanol" or "MEG".
    mass_fraction : float, optional
        The solute's, 0 to 1; for solutions only.

    Returns
    -------
    Liquid
        `density` (kg/m³), `cp` (J/(kg K)), `viscosity` (Pa s), `conductivity` (W/(m K)) and `prandtl`, each a function
        of °C.

    Raises
    ------
    InputError
        If the liquid is not known, or the mass fraction does not suit it.

    Warns
    -----
    UserWarning
        When a property is extrapolated, approximate, or one that no liquid has; and for a name that often means
        another liquid.

    Examples
    --------
    >>> water = heatfit.liquid("water")
    >>> print(f"{water.density(20):.1f} kg/m³, Pr = {water.prandtl(20):.1f}")
    998.2 kg/m³, Pr = 7.0
    """
    found = fluids.liquid(name, mass_fraction)
    whole_range = np.linspace(found.viscosity.low, found.viscosity.high, _RANGE_SAMPLES)
    for notice in found.doubts_at(whole_range):
        warn(notice.message)
    density, cp, viscosity, conductivity = (_flagged(found.name, each, getattr(found, each)) for each in PROPERTIES)
    return replace(found, density=density, cp=cp, viscosity=viscosity, conductivity=conductivity)


def saturated(name: str) -> SaturatedFluid:
    """A pure fluid of CoolProp on its saturation line, from its lowest temperature to just below the critical.

    Some refrigerants' missing transport properties are filled in from tables; the result's `source` says which.

    Parameters
    ----------
    name : str
        Any usual spelling: "R21", "R-21" or "Freon 21".

    Returns
    -------
    SaturatedFluid
        `at_temperature(°C)` and `at_pressure(Pa)` give a state with `temperature` (°C) and `pressure` (Pa). Index that
        with "density" (kg/m³), "cp" (J/(kg K)), "viscosity" (Pa s), "conductivity" (W/(m K)), "latent_heat" (J/kg),
        "surface_tension" (N/m), "vapour_density", "vapour_viscosity" or "vapour_conductivity".

    Raises
    ------
    InputError
        If the fluid is not known, or has no saturation line.

    Warns
    -----
    UserWarning
        For a blend; when a property is extrapolated; and above the critical point, where the state is NaN.

    Examples
    --------
    The steam tables have 99.97 °C and 2256.5 kJ/kg at 1 atm:

    >>> state = heatfit.saturated("water").at_pressure(101325)
    >>> print(f"{state.temperature:.2f} °C, {state['latent_heat'] / 1000:.1f} kJ/kg")
    99.97 °C, 2256.5 kJ/kg
    """
    found = saturation.saturated(name)
    for notice in found.doubts:
        warn(notice.message)
    curves = {each: _flagged(found.name, each, curve) for each, curve in found.curves.items()}
    return _FlaggedFluid(found.name, found.source, curves, found.constants, found.doubts)

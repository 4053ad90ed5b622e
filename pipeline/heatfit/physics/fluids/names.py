"""Liquids by name."""

from dataclasses import replace
from functools import cache

from heatfit.arrays import floats
from heatfit.messages import InputError
from heatfit.physics.fluids import air_table
from heatfit.physics.fluids.coolprop import coolprop_liquid, name_key
from heatfit.physics.fluids.glycerol import glycerol_water
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.fluids.property_curve import tabulated
from heatfit.physics.fluids.water import STANDARD_ATMOSPHERE, water

_GLYCEROL = {"glycerol", "glycerin", "glycerine", "glycerolwater", "waterglycerol"}


def liquid(name: str, mass_fraction: float | None = None, *, transport: bool = True) -> Liquid:
    """A liquid by name, for a caller that reports its `range_notices`.

    Parameters
    ----------
    name : str
        "water", "glycerol", or a name or alias in CoolProp.
    mass_fraction : float, optional
        The solute's, 0 to 1; for solutions only.
    transport : bool
        False if only the density and cp are needed. The other properties may then be NaN.

    Returns
    -------
    Liquid
        Its properties in SI against °C. They extrapolate silently.

    Examples
    --------
    >>> print(f"{liquid('water').density(20):.1f}")
    998.2
    """
    key = name_key(name)
    if key in {"water", "h2o"} and mass_fraction is None:
        return water()
    if key not in _GLYCEROL:
        return coolprop_liquid(name, mass_fraction, transport)
    if mass_fraction is None or not 0 <= mass_fraction <= 1:
        raise InputError("bad_value", "", "Glycerol needs a mass_fraction from 0 to 1, such as 0.7; 1 is pure.")
    return glycerol_water(mass_fraction)


@cache
def air(pressure: float = STANDARD_ATMOSPHERE) -> Liquid:
    """Dry air from −100 to 1000 °C, tabulated from CoolProp at 1 atm. Only its density follows the pressure.

    Parameters
    ----------
    pressure : float
        Absolute, Pa.

    Returns
    -------
    Liquid
        The same four properties as a liquid's, in SI against °C.

    Examples
    --------
    >>> print(f"{air().density(15):.3f}")
    1.226
    """
    temperature, density, cp, viscosity, conductivity = floats(air_table.ROWS).T
    volume = tabulated(temperature, STANDARD_ATMOSPHERE / pressure / density)  # which is nearly a straight line
    return Liquid(
        "air",
        "dry, tabulated from CoolProp",
        replace(volume, function=lambda celsius: 1 / volume(celsius)),
        tabulated(temperature, cp),
        tabulated(temperature, viscosity),
        tabulated(temperature, conductivity),
    )

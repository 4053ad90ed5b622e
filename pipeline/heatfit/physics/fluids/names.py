"""Liquids by name."""

from heatfit.messages import InputError
from heatfit.physics.fluids.coolprop import coolprop_liquid, name_key
from heatfit.physics.fluids.glycerol import glycerol_water
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.fluids.water import water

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

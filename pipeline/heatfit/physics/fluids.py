"""Liquids by name."""

from heatfit.messages import InputError
from heatfit.physics.coolprop import coolprop_liquid, name_key
from heatfit.physics.glycerol import glycerol_water
from heatfit.physics.liquid import Liquid
from heatfit.physics.water import water

_GLYCEROL = {"glycerol", "glycerin", "glycerine", "glycerolwater", "waterglycerol"}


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

    Examples
    --------
    >>> water = heatfit.liquid("water")
    >>> print(f"{water.density(20):.1f} kg/m³, Pr = {water.prandtl(20):.1f}")
    998.2 kg/m³, Pr = 7.0
    """
    key = name_key(name)
    if key in {"water", "h2o"} and mass_fraction is None:
        return water()
    if key not in _GLYCEROL:
        return coolprop_liquid(name, mass_fraction)
    if mass_fraction is None or not 0 <= mass_fraction <= 1:
        raise InputError("bad_value", "", "Glycerol needs a mass_fraction from 0 to 1, such as 0.7; 1 is pure.")
    return glycerol_water(mass_fraction)

"""Liquid water and steam on the saturation line, from 0 to 360 °C."""

from functools import cache

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.fluids.property_curve import PropertyCurve, tabulated
from heatfit.physics.fluids.water_table import ROWS

STANDARD_ATMOSPHERE = 101325.0  # Pa

_TEMPERATURE, _PRESSURE, _DENSITY, _CP, _VISCOSITY, _CONDUCTIVITY, _LATENT_HEAT = floats(ROWS).T


@cache
def water() -> Liquid:
    """Saturated liquid water from 0 to 360 °C, tabulated from CoolProp.

    Returns
    -------
    Liquid
        Its properties in SI against °C.

    Examples
    --------
    >>> print(f"{water().density(100):.0f}")
    958
    """
    return Liquid(
        "water",
        "saturated liquid, tabulated from CoolProp",
        tabulated(_TEMPERATURE, _DENSITY),
        tabulated(_TEMPERATURE, _CP),
        tabulated(_TEMPERATURE, _VISCOSITY, logarithmic=True),
        tabulated(_TEMPERATURE, _CONDUCTIVITY),
    )


@cache
def _steam_curves() -> tuple[PropertyCurve, PropertyCurve, PropertyCurve]:
    return (
        tabulated(np.log(_PRESSURE), _TEMPERATURE),
        tabulated(_TEMPERATURE, _PRESSURE, logarithmic=True),
        tabulated(_TEMPERATURE, _LATENT_HEAT),
    )


def saturation_temperature(pressure: Values) -> Array:
    """The temperature at which water boils.

    Parameters
    ----------
    pressure : array or float
        Absolute, Pa.

    Returns
    -------
    array
        °C; NaN outside the table, which runs from the triple point to 360 °C.

    Examples
    --------
    The steam tables have 179.9 °C at 10 bar:

    >>> print(f"{saturation_temperature(1e6):.1f}")
    179.9
    """
    pressure = floats(pressure)
    inside = (pressure >= _PRESSURE[0]) & (pressure <= _PRESSURE[-1])
    return _steam_curves()[0](np.log(np.where(inside, pressure, np.nan)))


def saturation_pressure(temperature: Values) -> Array:
    """The vapour pressure of water.

    Parameters
    ----------
    temperature : array or float
        0 to 360 °C; extrapolated outside.

    Returns
    -------
    array
        Pa.

    Examples
    --------
    The steam tables have 101.42 kPa at 100 °C:

    >>> print(f"{saturation_pressure(100) / 1000:.2f}")
    101.42
    """
    return _steam_curves()[1](temperature)


def latent_heat(temperature: Values) -> Array:
    """Water's enthalpy of evaporation.

    Parameters
    ----------
    temperature : array or float
        The saturation temperature, 0 to 360 °C; extrapolated outside.

    Returns
    -------
    array
        J/kg.

    Examples
    --------
    The steam tables have 2256.4 kJ/kg at 100 °C:

    >>> print(f"{latent_heat(100) / 1000:.1f}")
    2256.4
    """
    return _steam_curves()[2](temperature)

"""Liquid water and steam on the saturation line, from 0 to 360 °C."""

from functools import cache

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.physics.curves import Curve, tabulated
from heatfit.physics.liquid import Liquid
from heatfit.physics.water_table import ROWS

STANDARD_ATMOSPHERE = 101325.0

_TEMPERATURE, _PRESSURE, _DENSITY, _CP, _VISCOSITY, _CONDUCTIVITY, _LATENT_HEAT = floats(ROWS).T


@cache
def water() -> Liquid:
    return Liquid(
        "water",
        "saturated liquid, tabulated from CoolProp",
        tabulated(_TEMPERATURE, _DENSITY),
        tabulated(_TEMPERATURE, _CP),
        tabulated(_TEMPERATURE, _VISCOSITY, logarithmic=True),
        tabulated(_TEMPERATURE, _CONDUCTIVITY),
    )


@cache
def _steam_curves() -> tuple[Curve, Curve, Curve]:
    return (
        tabulated(np.log(_PRESSURE), _TEMPERATURE),
        tabulated(_TEMPERATURE, _PRESSURE, logarithmic=True),
        tabulated(_TEMPERATURE, _LATENT_HEAT),
    )


def saturation_temperature(pressure: Values) -> Array:
    """°C from the absolute pressure in Pa; NaN outside the table."""
    pressure = floats(pressure)
    inside = (pressure >= _PRESSURE[0]) & (pressure <= _PRESSURE[-1])
    return _steam_curves()[0](np.log(np.where(inside, pressure, np.nan)))


def saturation_pressure(temperature: Values) -> Array:
    """Pa from °C."""
    return _steam_curves()[1](temperature)


def latent_heat(temperature: Values) -> Array:
    """J/kg at the saturation temperature in °C."""
    return _steam_curves()[2](temperature)

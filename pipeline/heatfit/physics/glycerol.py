"""Glycerol and water at any concentration. Temperatures in °C; `fraction` is glycerol's share by mass."""

from functools import partial

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.physics.curves import Curve
from heatfit.physics.liquid import Liquid
from heatfit.physics.water import water


def viscosity(temperature: Values, fraction: Values) -> Array:
    """Pa s, after Cheng (2008), for 0 to 100 °C."""
    t, w = floats(temperature), floats(fraction)
    a = 0.705 - 0.0017 * t
    b = (4.9 + 0.036 * t) * a**2.5
    water_weight = 1 - w + a * b * w * (1 - w) / (a * w + b * (1 - w))
    of_water = 1.790e-3 * np.exp((-1230 - t) * t / (36100 + 360 * t))
    of_glycerol = 12.100 * np.exp((-1233 + t) * t / (9900 + 70 * t))
    return of_water**water_weight * of_glycerol ** (1 - water_weight)


def density(temperature: Values, fraction: Values) -> Array:
    """kg/m³, after Volk and Kähler (2018), stated for 15 to 30 °C."""
    t, w = floats(temperature), floats(fraction)
    contraction = 1 + (1.78e-6 * t**2 - 1.82e-4 * t + 1.41e-2) * np.abs(np.sin(np.pi * w**1.31)) ** 0.81
    of_water = 1000 * (1 - np.abs((t - 3.98) / 615) ** 1.71)
    return contraction / (w / (1273 - 0.612 * t) + (1 - w) / of_water)


def cp(temperature: Values, fraction: Values) -> Array:
    """J/(kg K): the mass-weighted mean. Glycerol's line follows Zábranský's values in the thermo library."""
    return fraction * (2242.6 + 5.180 * floats(temperature)) + (1 - fraction) * water().cp(temperature)


def conductivity(temperature: Values, fraction: Values) -> Array:
    """W/(m K): the mass-weighted geometric mean. Glycerol's line follows the thermo library's fit."""
    of_glycerol = 0.27866 + 1.286e-4 * floats(temperature)
    return of_glycerol**fraction * water().conductivity(temperature) ** (1 - fraction)


def glycerol_water(fraction: float) -> Liquid:
    return Liquid(
        f"{100 * fraction:g} % glycerol in water",
        "viscosity after Cheng (2008), density after Volk and Kähler (2018), cp and conductivity by mixing rules",
        Curve(partial(density, fraction=fraction), 15, 30),
        Curve(partial(cp, fraction=fraction), 0, 100),
        Curve(partial(viscosity, fraction=fraction), 0, 100),
        Curve(partial(conductivity, fraction=fraction), 0, 100),
    )

"""Glycerol and water at any concentration. Temperatures in °C; `fraction` is glycerol's share by mass."""

from functools import partial

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.fluids.property_curve import PropertyCurve
from heatfit.physics.fluids.water import water


def viscosity(temperature: Values, fraction: Values) -> Array:
    """μ = μ_water^x·μ_glycerol^(1 − x), after Cheng (2008), for 0 to 100 °C.

    x = 1 − w + ab·w(1 − w)/(aw + b(1 − w)), with a = 0.705 − 0.0017t and b = (4.9 + 0.036t)·a^2.5.

    Parameters
    ----------
    temperature : array or float
        t, °C.
    fraction : array or float
        w, glycerol's share by mass, 0 to 1.

    Returns
    -------
    array
        μ, Pa s.

    Examples
    --------
    Pure glycerol is tabulated with 1.41 Pa s at 20 °C:

    >>> print(f"{viscosity(20, 1):.2f}")
    1.41
    """
    t = floats(temperature)
    w = floats(fraction)
    a = 0.705 - 0.0017 * t
    b = (4.9 + 0.036 * t) * a**2.5
    water_weight = 1 - w + a * b * w * (1 - w) / (a * w + b * (1 - w))
    of_water = 1.790e-3 * np.exp((-1230 - t) * t / (36100 + 360 * t))
    of_glycerol = 12.100 * np.exp((-1233 + t) * t / (9900 + 70 * t))
    return of_water**water_weight * of_glycerol ** (1 - water_weight)


def density(temperature: Values, fraction: Values) -> Array:
    """ρ = κ/(w/ρ_glycerol + (1 − w)/ρ_water), after Volk and Kähler (2018), stated for 15 to 30 °C.

    κ = 1 + A(t)·sin(π·w^1.31)^0.81 is the contraction on mixing.

    Parameters
    ----------
    temperature : array or float
        t, °C.
    fraction : array or float
        w, glycerol's share by mass, 0 to 1.

    Returns
    -------
    array
        ρ, kg/m³.

    Examples
    --------
    Pure glycerol is tabulated with 1261 kg/m³ at 20 °C:

    >>> print(f"{density(20, 1):.0f}")
    1261
    """
    t = floats(temperature)
    w = floats(fraction)
    amplitude = 1.78e-6 * t**2 - 1.82e-4 * t + 1.41e-2
    contraction = 1 + amplitude * np.abs(np.sin(np.pi * w**1.31)) ** 0.81
    of_water = 1000 * (1 - np.abs((t - 3.98) / 615) ** 1.71)
    of_glycerol = 1273 - 0.612 * t
    return contraction / (w / of_glycerol + (1 - w) / of_water)


def cp(temperature: Values, fraction: Values) -> Array:
    """c = w·c_glycerol + (1 − w)·c_water, a mixing rule used from 0 to 100 °C.

    Glycerol's line follows Zábranský's values in the thermo library.

    Parameters
    ----------
    temperature : array or float
        t, °C.
    fraction : array or float
        w, glycerol's share by mass, 0 to 1.

    Returns
    -------
    array
        c, J/(kg K).

    Examples
    --------
    >>> cp(20, np.array([0, 1])).round()
    array([4184., 2346.])
    """
    of_glycerol = 2242.6 + 5.180 * floats(temperature)
    return fraction * of_glycerol + (1 - fraction) * water().cp(temperature)


def conductivity(temperature: Values, fraction: Values) -> Array:
    """λ = λ_glycerol^w·λ_water^(1 − w), a mixing rule used from 0 to 100 °C.

    Glycerol's line follows the thermo library's fit.

    Parameters
    ----------
    temperature : array or float
        t, °C.
    fraction : array or float
        w, glycerol's share by mass, 0 to 1.

    Returns
    -------
    array
        λ, W/(m K).

    Examples
    --------
    >>> conductivity(20, np.array([0, 1])).round(3)
    array([0.598, 0.281])
    """
    of_glycerol = 0.27866 + 1.286e-4 * floats(temperature)
    return of_glycerol**fraction * water().conductivity(temperature) ** (1 - fraction)


def glycerol_water(fraction: float) -> Liquid:
    """The four properties of one mixture, each with its range.

    Parameters
    ----------
    fraction : float
        Glycerol's share by mass, 0 to 1.

    Returns
    -------
    Liquid
        In SI against °C.

    Examples
    --------
    Vimmer, Parti and Molnár (1973) give 2 mPa s for their batch at 100 °C:

    >>> print(f"{1000 * glycerol_water(0.7).viscosity(100):.0f}")
    2
    """
    return Liquid(
        f"{100 * fraction:g} % glycerol in water",
        "viscosity after Cheng (2008), density after Volk and Kähler (2018), cp and conductivity by mixing rules",
        PropertyCurve(partial(density, fraction=fraction), 15, 30),
        PropertyCurve(partial(cp, fraction=fraction), 0, 100),
        PropertyCurve(partial(viscosity, fraction=fraction), 0, 100),
        PropertyCurve(partial(conductivity, fraction=fraction), 0, 100),
    )

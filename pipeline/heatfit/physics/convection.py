"""Published correlations for the mean Nusselt number of a body in a stream, or in a fluid at rest.

The properties are those at the film temperature, unless a docstring says otherwise. All return Nu as an array.
"""

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.fluids.saturation import GRAVITY

PLATE_TRANSITION = 5e5  # the Reynolds number at which a plate's boundary layer is taken to turn turbulent

# Each row holds the lowest Re of a range, and its C and exponent.
_HILPERT = ((0, 0.989, 0.330), (4, 0.911, 0.385), (40, 0.683, 0.466), (4e3, 0.193, 0.618), (4e4, 0.027, 0.805))
_ZUKAUSKAS = ((0, 0.75, 0.4), (40, 0.51, 0.5), (1e3, 0.26, 0.6), (2e5, 0.076, 0.7))
_EXPANSION_STEP = 0.5  # K either way, over which the density's slope is taken


def _piecewise_power(reynolds: Values, ranges: tuple[tuple[float, float, float], ...]) -> Array:
    lowest, coefficient, exponent = floats(ranges).T
    row = np.searchsorted(lowest, reynolds, "right") - 1
    return coefficient[row] * floats(reynolds) ** exponent[row]


def rayleigh_number(fluid: Liquid, temperature: Values, difference: Values, length: Values) -> Array:
    """Ra = g·|β·Δt|·L³·Pr/ν², with β from the slope of the fluid's density.

    Parameters
    ----------
    fluid : Liquid
        The liquid or the gas.
    temperature : array or float
        That of the film, °C.
    difference : array or float
        Δt between the surface and the fluid, K.
    length : array or float
        L, m.

    Examples
    --------
    >>> print(f"{rayleigh_number(heatfit.liquid('water'), 20, 1, 1):.2g}")
    1.4e+10
    """
    colder, warmer = (fluid.density(floats(temperature) + step) for step in (-_EXPANSION_STEP, _EXPANSION_STEP))
    expansion = np.log(colder / warmer) / (2 * _EXPANSION_STEP)
    kinematic_viscosity = fluid.viscosity(temperature) / fluid.density(temperature)
    grashof = GRAVITY * np.abs(expansion * difference) * floats(length) ** 3 / kinematic_viscosity**2
    return grashof * fluid.prandtl(temperature)


def churchill_bernstein(reynolds: Values, prandtl: Values) -> Array:
    """A cylinder in cross flow, after Churchill and Bernstein (1977), for Re·Pr above 0.2.

    Nu = 0.3 + 0.62·Re^(1/2)·Pr^(1/3)/[1 + (0.4/Pr)^(2/3)]^(1/4)·[1 + (Re/282000)^(5/8)]^(4/5)

    Examples
    --------
    >>> print(f"{churchill_bernstein(6071, 0.7):.1f}")
    40.6
    """
    reynolds, prandtl = floats(reynolds), floats(prandtl)
    laminar = 0.62 * np.sqrt(reynolds) * np.cbrt(prandtl) / (1 + (0.4 / prandtl) ** (2 / 3)) ** (1 / 4)
    return 0.3 + laminar * (1 + (reynolds / 282_000) ** (5 / 8)) ** (4 / 5)


def hilpert(reynolds: Values, prandtl: Values) -> Array:
    """A cylinder in cross flow, after Hilpert (1933): Nu = C·Re^m·Pr^(1/3), in five ranges of Re from 0.4 to 400000.

    Examples
    --------
    >>> print(f"{hilpert(6071, 0.7):.1f}")
    37.3
    """
    return _piecewise_power(reynolds, _HILPERT) * np.cbrt(prandtl)


def zukauskas(reynolds: Values, prandtl: Values, surface_prandtl: Values) -> Array:
    """A cylinder in cross flow, after Zukauskas (1972), with the properties of the stream, for Re from 1 to 10⁶.

    Nu = C·Re^m·Pr^n·(Pr/Pr_surface)^(1/4), where n is 0.37 up to Pr = 10 and 0.36 above.

    Examples
    --------
    >>> print(f"{zukauskas(7992, 0.707, 0.69):.1f}")
    50.5
    """
    prandtl = floats(prandtl)
    exponent = np.where(prandtl <= 10, 0.37, 0.36)
    return _piecewise_power(reynolds, _ZUKAUSKAS) * prandtl**exponent * (prandtl / surface_prandtl) ** (1 / 4)


def whitaker(reynolds: Values, prandtl: Values, viscosity_ratio: Values) -> Array:
    """A cylinder in cross flow, after Whitaker (1972), with the properties of the stream. A sphere has 2 more.

    Nu = (0.4·Re^(1/2) + 0.06·Re^(2/3))·Pr^0.4·(μ/μ_surface)^(1/4)

    Examples
    --------
    >>> print(f"{whitaker(1e6, 1, 1):.0f}")
    1000
    """
    reynolds = floats(reynolds)
    by_flow = 0.4 * np.sqrt(reynolds) + 0.06 * reynolds ** (2 / 3)
    return by_flow * floats(prandtl) ** 0.4 * floats(viscosity_ratio) ** (1 / 4)


def flat_plate(reynolds: Values, prandtl: Values) -> Array:
    """A plate along the stream: Nu = 0.664·Re^(1/2)·Pr^(1/3), and 0.037·Re^0.8·Pr^(1/3) for its turbulent part.

    Examples
    --------
    >>> print(f"{flat_plate(1e4, 1):.1f}")
    66.4
    """
    laminar = np.minimum(reynolds, PLATE_TRANSITION)
    return (0.664 * np.sqrt(laminar) + 0.037 * (floats(reynolds) ** 0.8 - laminar**0.8)) * np.cbrt(prandtl)


def churchill_chu(rayleigh: Values, prandtl: Values, is_vertical: bool = False) -> Array:
    """A horizontal cylinder or a vertical plate in a fluid at rest, after Churchill and Chu (1975).

    Nu = {A + 0.387·Ra^(1/6)/[1 + (B/Pr)^(9/16)]^(8/27)}², with A = 0.6 and B = 0.559 on the cylinder's diameter, and
    A = 0.825 and B = 0.492 on the plate's height.

    Examples
    --------
    >>> print(f"{churchill_chu(0, 1):.2f}")
    0.36
    """
    at_rest, prandtl_scale = (0.825, 0.492) if is_vertical else (0.6, 0.559)
    prandtl_factor = (1 + (prandtl_scale / floats(prandtl)) ** (9 / 16)) ** (8 / 27)
    return (at_rest + 0.387 * floats(rayleigh) ** (1 / 6) / prandtl_factor) ** 2


def churchill_sphere(rayleigh: Values, prandtl: Values) -> Array:
    """A sphere in a fluid at rest, after Churchill (1983).

    Nu = 2 + 0.589·(f·Ra)^(1/4)·(1 + 7.44e-8·f·Ra)^(1/12), with f = [1 + (0.469/Pr)^(9/16)]^(−16/9).

    Examples
    --------
    >>> print(f"{churchill_sphere(0, 1):.0f}")
    2
    """
    modified = floats(rayleigh) / (1 + (0.469 / floats(prandtl)) ** (9 / 16)) ** (16 / 9)
    return 2 + 0.589 * modified ** (1 / 4) * (1 + 7.44e-8 * modified) ** (1 / 12)

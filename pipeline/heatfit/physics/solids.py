"""A solid body that a fluid heats or cools: its material, its radiation and its own conduction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from heatfit.arrays import Array, Values, floats
from heatfit.physics.fluids.coolprop import KELVIN

STEFAN_BOLTZMANN = 5.670374419e-8  # W/(m² K⁴)
MATERIALS_SOURCE = "Incropera and DeWitt, Tables A.1 and A.3; the uncertainties are ours, and span the common grades"


@dataclass(frozen=True)
class Material:
    """The properties of a solid at 300 K, each as its value in SI and its relative standard uncertainty."""

    density: tuple[float, float]
    cp: tuple[float, float]
    conductivity: tuple[float, float]
    cp_rise: float
    """The rise of cp for each kelvin between 300 and 400 K."""


MATERIALS = {
    "copper": Material((8933, 0.003), (385, 0.01), (401, 0.04), 0.12),
    "aluminium": Material((2702, 0.015), (903, 0.02), (237, 0.2), 0.46),
    "brass": Material((8530, 0.01), (380, 0.02), (110, 0.1), 0.15),
    "steel": Material((7854, 0.005), (434, 0.04), (60.5, 0.2), 0.53),
    "stainless steel": Material((7900, 0.01), (477, 0.03), (14.9, 0.07), 0.38),
    "lead": Material((11340, 0.005), (129, 0.015), (35.3, 0.05), 0.03),
    "titanium": Material((4500, 0.01), (522, 0.02), (21.9, 0.3), 0.29),
    "glass": Material((2500, 0.03), (750, 0.07), (1.4, 0.2), 0.0),
    "borosilicate glass": Material((2225, 0.01), (835, 0.06), (1.4, 0.15), 0.0),
}


class Symmetry(IntEnum):
    """The shapes whose conduction has one dimension. Each value is the surface times R over the volume."""

    SLAB = 1
    CYLINDER = 2
    SPHERE = 3


Directions = Sequence[tuple[Symmetry, float]]
"""A body's symmetries, each with its radius or half thickness R in m. A short cylinder is a cylinder and a slab."""

_HIGHEST_EIGENVALUE = {Symmetry.SLAB: math.pi / 2, Symmetry.CYLINDER: 2.404825557695773, Symmetry.SPHERE: math.pi}


def radiative_coefficient(emissivity: Values, surface: Values, surroundings: Values) -> Array:
    """α_rad = ε·σ·(T_s² + T²)·(T_s + T), of a grey body in large surroundings.

    Parameters
    ----------
    emissivity : array or float
        ε.
    surface, surroundings : array or float
        °C.

    Returns
    -------
    array
        The radiated flux for each kelvin between the two, W/(m² K).

    Examples
    --------
    >>> print(f"{radiative_coefficient(1, 26.85, 26.85):.3f}")
    6.124
    """
    hot, cold = floats(surface) + KELVIN, floats(surroundings) + KELVIN
    return floats(emissivity) * STEFAN_BOLTZMANN * (hot**2 + cold**2) * (hot + cold)


def first_mode(symmetry: Symmetry, eigenvalue: float) -> tuple[float, float]:
    """The slowest mode of conduction: cos ζ for a slab, J₀(ζ) for a cylinder, and sin ζ/ζ for a sphere.

    Parameters
    ----------
    symmetry : Symmetry
        The shape.
    eigenvalue : float
        ζ.

    Returns
    -------
    value, slope : float
        The surface's excess temperature over the centre's, and minus its gradient times R. Bi is slope/value.

    Examples
    --------
    >>> value, slope = first_mode(Symmetry.SPHERE, math.pi / 2)
    >>> round(slope / value, 6)
    1.0
    """
    from scipy.special import j0, j1

    if symmetry is Symmetry.SLAB:
        return math.cos(eigenvalue), eigenvalue * math.sin(eigenvalue)
    if symmetry is Symmetry.CYLINDER:
        return float(j0(eigenvalue)), eigenvalue * float(j1(eigenvalue))
    value = math.sin(eigenvalue) / eigenvalue if eigenvalue else 1.0
    return value, value - math.cos(eigenvalue)


def first_eigenvalue(symmetry: Symmetry, biot: float) -> float:
    """ζ₁, with which a body's excess temperature falls as exp(−ζ₁²·λ·τ/(ρc·R²)) once its start is over.

    Parameters
    ----------
    symmetry : Symmetry
        The shape.
    biot : float
        Bi = α·R/λ; it may be infinite.

    Returns
    -------
    float
        ζ₁.

    Examples
    --------
    >>> [round(first_eigenvalue(shape, 1), 4) for shape in Symmetry]
    [0.8603, 1.2558, 1.5708]
    """
    from scipy.optimize import brentq

    def mismatch(eigenvalue: float) -> float:
        value, slope = first_mode(symmetry, eigenvalue)
        return slope - biot * value

    highest = _HIGHEST_EIGENVALUE[symmetry]
    return float(brentq(mismatch, 0.0, highest, xtol=1e-14)) if mismatch(highest) > 0 and biot < 1e9 else highest


def lumped_coefficient(alpha: float, conductivity: float, directions: Directions) -> float:
    """The α with which a body of one temperature would cool as fast as this one does: λ·Σ(ζ₁/R)² over F/V.

    Parameters
    ----------
    alpha : float
        The true coefficient, W/(m² K). An infinite one gives the most that conduction allows.
    conductivity : float
        The body's λ, W/(m K).
    directions : Directions
        The body's shape and size.

    Returns
    -------
    float
        W/(m² K). It is the rate of the ln-time line times Gc/F.

    Examples
    --------
    At Bi = 1, a sphere has ζ₁ = π/2, so it seems to have π²/12 of its α:

    >>> round(lumped_coefficient(100, 1, [(Symmetry.SPHERE, 0.01)]), 1)
    82.2
    """
    modes = sum((first_eigenvalue(shape, alpha * size / conductivity) / size) ** 2 for shape, size in directions)
    return conductivity * modes / sum(shape / size for shape, size in directions)


def true_coefficient(lumped: float, conductivity: float, directions: Directions) -> float:
    """The inverse of `lumped_coefficient`.

    Parameters
    ----------
    lumped : float
        The rate of the ln-time line times Gc/F, W/(m² K).
    conductivity : float
        The body's λ, W/(m K).
    directions : Directions
        The body's shape and size.

    Returns
    -------
    float
        α in W/(m² K), or infinity if the body cools as fast as its conduction allows, or faster.

    Examples
    --------
    >>> round(true_coefficient(100 * math.pi**2 / 12, 1, [(Symmetry.SPHERE, 0.01)]), 6)
    100.0
    """
    from scipy.optimize import brentq

    def mismatch(share: float) -> float:
        return lumped_coefficient(lumped / share, conductivity, directions) - lumped

    least_share = 1e-6
    if mismatch(least_share) <= 0:
        return math.inf
    return lumped / float(brentq(mismatch, least_share, 1.001, xtol=1e-14))

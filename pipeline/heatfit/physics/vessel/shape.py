"""How high a liquid stands in an upright round vessel, and how much of the wall it wets."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.physics.fluids.saturation import GRAVITY

Bottom = Literal["flat", "torispherical", "ellipsoidal", "hemispherical", "conical"]

_POINTS = 400  # along a curved outline; the volumes are then right to 1e-5
_KNUCKLE = 0.1  # diameters. The crown's radius is one diameter, as in DIN 28011.
_ELLIPSE_DEPTH = 0.25  # diameters, for the usual 2:1 head
_CORE_RADIUS = 0.3  # impeller diameters, within which the liquid turns with the impeller
_SWIRLING_REYNOLDS = 300.0  # at which viscosity leaves half of the rise


@dataclass(frozen=True)
class Filling:
    """A liquid at rest in a vessel."""

    level: float
    """Above the lowest point, m."""
    area: float
    """Wetted and jacketed, m²."""


def _torispherical() -> tuple[Array, Array]:
    """The crown's arc, and then the knuckle's, which share their tangent at the angle `joint` from the axis."""
    joint = np.arcsin((0.5 - _KNUCKLE) / (1 - _KNUCKLE))
    depth = 1 - (1 - _KNUCKLE) * np.cos(joint)
    crown = np.linspace(0, joint, _POINTS)
    knuckle = np.linspace(joint, np.pi / 2, _POINTS)[1:]
    radius = np.concatenate([np.sin(crown), 0.5 - _KNUCKLE + _KNUCKLE * np.sin(knuckle)])
    height = np.concatenate([1 - np.cos(crown), depth - _KNUCKLE * np.cos(knuckle)])
    return radius, height


def _outline(bottom: Bottom, cone_angle: float) -> tuple[Array, Array]:
    """The bottom's radii and heights, in diameters, from the axis to the cylinder."""
    if bottom == "torispherical":
        return _torispherical()
    if bottom == "flat":
        return floats([0.0, 0.5]), floats([0.0, 0.0])
    if bottom == "conical":
        radius = np.linspace(0, 0.5, _POINTS)
        return radius, radius / np.tan(np.radians(cone_angle) / 2)
    depth = _ELLIPSE_DEPTH if bottom == "ellipsoidal" else 0.5
    angle = np.linspace(0, np.pi / 2, _POINTS)
    return 0.5 * np.sin(angle), depth * (1 - np.cos(angle))


def filling(
    volume: float,
    diameter: float,
    bottom: Bottom,
    cone_angle: float = 90.0,
    jacket_top: float = np.inf,
    bottom_jacketed: bool = True,
) -> Filling:
    """The level of a liquid at rest, and the jacketed area that it wets.

    The bottom is summed as a stack of truncated cones, each with the volume π·h·(r₁² + r₁r₂ + r₂²)/3 and the side
    π·(r₁ + r₂)·s. Above it stands a cylinder.

    Parameters
    ----------
    volume : float
        Of the liquid, m³.
    diameter : float
        The vessel's inner diameter, m.
    bottom : str
        "flat", "torispherical" (DIN 28011), "ellipsoidal" (2:1), "hemispherical" or "conical".
    cone_angle : float
        The whole angle at a cone's tip, degrees.
    jacket_top : float
        The height above the lowest point at which the jacket ends, m.
    bottom_jacketed : bool
        False if the jacket covers only the cylinder.

    Returns
    -------
    Filling
        `level` in m and `area` in m².

    Examples
    --------
    A full hemisphere of 1 m holds π/12 m³ and has an area of π/2 m²:

    >>> found = filling(np.pi / 12, 1.0, "hemispherical")
    >>> print(f"{found.level:.3f} m, {found.area:.3f} m2")
    0.500 m, 1.571 m2
    """
    radius, height = (diameter * each for each in _outline(bottom, cone_angle))
    lower, upper = radius[:-1], radius[1:]
    volumes = np.append(0.0, np.cumsum(np.pi * np.diff(height) * (lower**2 + lower * upper + upper**2) / 3))
    areas = np.append(0.0, np.cumsum(np.pi * (lower + upper) * np.hypot(np.diff(radius), np.diff(height))))

    in_cylinder = max(volume - volumes[-1], 0.0) / (np.pi * diameter**2 / 4)
    level = float(np.interp(volume, volumes, height)) + in_cylinder
    top = min(level, jacket_top)
    area = np.pi * diameter * max(top - height[-1], 0.0)
    if bottom_jacketed:
        area += float(np.interp(top, height, areas))
    return Filling(level, float(area))


def vortex_rise(speed: Values, impeller: float, diameter: float, reynolds: Values = np.inf) -> Array:
    """How far a vortex lifts the level at the wall of a vessel without baffles.

    In Rankine's vortex a core of radius r_c turns like a solid, and outside it the velocity falls as 1/r. The liquid
    that leaves the funnel raises the level at the wall's radius R by

        Δh = (2π·r_c/d)² · (r_c/R)² · [ln(R/r_c) + 1/4] · Fr·d,   with Fr = n²d/g.

    The core is taken to have the radius 0.3·d, and viscosity to damp the rise by the factor Re/(Re + 300). Both are
    rough, so the result gives only the size of the rise.

    Parameters
    ----------
    speed : array or float
        n, revolutions per second.
    impeller, diameter : float
        d and 2R, m.
    reynolds : array or float
        The impeller's Re.

    Returns
    -------
    array
        Δh, m.

    Examples
    --------
    >>> print(f"{1000 * vortex_rise(6, 0.2, 0.5):.0f} mm")
    50 mm
    """
    froude = floats(speed) ** 2 * impeller / GRAVITY
    core = _CORE_RADIUS * impeller / (diameter / 2)
    shape = (2 * np.pi * _CORE_RADIUS) ** 2 * core**2 * (0.25 - np.log(core))
    return shape * froude * impeller / (1 + _SWIRLING_REYNOLDS / floats(reynolds))

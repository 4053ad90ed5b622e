"""From a heater's thermocouples to its surface, and the heat transfer before boiling sets in."""

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.physics.convection import churchill_chu
from heatfit.physics.fluids.saturation import GRAVITY, SaturationState

_EXPANSION_STEP = 1.0  # K, over which the density's slope is taken


def generating_wall_drop(heat_flux: Values, diameter: float, thickness: float, conductivity: float) -> Array:
    """The drop from the insulated bore to the outer face of a tube that is heated by its own current.

    Δt = qR/(2λ)·[1 − 2r²·ln(R/r)/(R² − r²)], with the outer and inner radii R and r.

    Parameters
    ----------
    heat_flux : array or float
        q, on the outer area, W/m².
    diameter, thickness : float
        The outer diameter, and the wall's δ, which is less than R, m.
    conductivity : float
        λ, W/(m K).

    Returns
    -------
    array
        K.

    Examples
    --------
    A thin wall tends to qδ/(2λ):

    >>> print(f"{generating_wall_drop(3e4, 0.1, 0.0002, 15):.2f}")
    0.20
    """
    outer = diameter / 2
    inner = outer - thickness
    shape = 1 - 2 * inner**2 * np.log(outer / inner) / (outer**2 - inner**2)
    return floats(heat_flux) * outer / (2 * conductivity) * shape


def conducting_wall_drop(heat_flux: Values, diameter: float, depth: float, conductivity: float) -> Array:
    """Δt = qD/(2λ)·ln[D/(D − 2x)], from a depth x to a cylinder's face, where the heat comes from further inside.

    Parameters
    ----------
    heat_flux : array or float
        q, on the outer area, W/m².
    diameter, depth : float
        The outer D, and x, which is less than D/2, m.
    conductivity : float
        λ, W/(m K).

    Returns
    -------
    array
        K.

    Examples
    --------
    A small depth tends to qx/λ:

    >>> print(f"{conducting_wall_drop(3e4, 0.1, 0.0002, 15):.2f}")
    0.40
    """
    return -floats(heat_flux) * diameter / (2 * conductivity) * np.log1p(-2 * depth / diameter)


def natural_convection(superheat: Values, state: SaturationState, diameter: float | None = None) -> Array:
    """α of free convection in the saturated liquid, before boiling sets in.

    - Horizontal tube, for Ra up to 10¹² (Churchill and Chu 1975):
      √Nu = 0.6 + 0.387·Ra^(1/6)/[1 + (0.559/Pr)^(9/16)]^(8/27).
    - Plate facing up, turbulent: Nu = 0.15·Ra^(1/3), in which the length cancels.

    Parameters
    ----------
    superheat : array or float
        The surface's temperature less the liquid's, K.
    state : State
        The liquid.
    diameter : float, optional
        The tube's, m; None for a plate.

    Returns
    -------
    array
        α, W/(m² K).

    Examples
    --------
    Without buoyancy, Nu = 0.36 remains, and λ = 0.677 W/(m K):

    >>> water = heatfit.saturated("water").at_pressure(101325)
    >>> print(f"{natural_convection(0, water, diameter=0.01):.1f}")
    24.4
    """
    density = state["density"]
    warmer_density = state.fluid.curve("density")(state.temperature + _EXPANSION_STEP)
    expansion = np.log(density / warmer_density) / _EXPANSION_STEP
    kinematic_viscosity = state["viscosity"] / density
    rayleigh_per_m3 = GRAVITY * np.abs(expansion * superheat) * state.prandtl / kinematic_viscosity**2
    if diameter is None:
        return 0.15 * state["conductivity"] * rayleigh_per_m3 ** (1 / 3)
    return churchill_chu(rayleigh_per_m3 * diameter**3, state.prandtl) * state["conductivity"] / diameter


def rod_shapes(depth: Array, side_loss: float) -> Array:
    """The two terms of the profile along a rod that loses heat from its side: u = u₀·cosh(mx) + q·sinh(mx)/m.

    u = ∫λ dt from the room's temperature, so that λ may change with temperature (Kirchhoff's transformation), and q is
    the flux through the boiling face. This is the fin equation u″ = m²u; without a loss it gives u = u₀ + q·x.

    Parameters
    ----------
    depth : array
        x, below the boiling face, m.
    side_loss : float
        m² = 4·α_side/(λ·D) for a rod of diameter D, 1/m². A negative value is a gain.

    Returns
    -------
    array
        One row for each depth: cosh(mx), and sinh(mx)/m in m.

    Examples
    --------
    With m = 10/m and x = 0.1 m, these are cosh 1 and a tenth of sinh 1:

    >>> rod_shapes(np.array([0.1]), 100.0).round(4)
    array([[1.5431, 0.1175]])
    """
    fin = np.sqrt(abs(side_loss))
    if side_loss > 0:
        return np.column_stack([np.cosh(fin * depth), np.sinh(fin * depth) / fin])
    if side_loss < 0:
        return np.column_stack([np.cos(fin * depth), np.sin(fin * depth) / fin])
    return np.column_stack([np.ones(len(depth)), depth])

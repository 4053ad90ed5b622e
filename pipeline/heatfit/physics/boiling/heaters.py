"""From a heater's thermocouples to its surface, and the heat transfer before boiling sets in."""

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.physics.saturation import GRAVITY, State


def generating_wall_drop(heat_flux: Values, diameter: float, thickness: float, conductivity: float) -> Array:
    """Kelvin from the insulated bore to the outer face of a tube that is heated by its own current.

    heat_flux: on the outer area, W/m². diameter: outer, m. For a thin wall this tends to qδ/(2λ).
    """
    outer, inner = diameter / 2, diameter / 2 - thickness
    shape = 1 - 2 * inner**2 * np.log(outer / inner) / (outer**2 - inner**2)
    return floats(heat_flux) * outer / (2 * conductivity) * shape


def conducting_wall_drop(heat_flux: Values, diameter: float, depth: float, conductivity: float) -> Array:
    """Kelvin from `depth` below the outer face to that face, where the heat comes from further inside."""
    return -floats(heat_flux) * diameter / (2 * conductivity) * np.log1p(-2 * depth / diameter)


def natural_convection(superheat: Values, state: State, diameter: float | None = None) -> Array:
    """α in W/(m² K): Churchill and Chu's for a horizontal tube, or Nu = 0.15·Ra^(1/3) for a plate facing up."""
    density = state["density"]
    expansion = np.log(density / state.fluid.curve("density")(state.temperature + 1))
    buoyancy = GRAVITY * np.abs(expansion * superheat) * density**2 * state.prandtl / state["viscosity"] ** 2
    if diameter is None:
        return 0.15 * state["conductivity"] * buoyancy ** (1 / 3)
    root = 0.6 + 0.387 * (buoyancy * diameter**3) ** (1 / 6) / (1 + (0.559 / state.prandtl) ** (9 / 16)) ** (8 / 27)
    return root**2 * state["conductivity"] / diameter

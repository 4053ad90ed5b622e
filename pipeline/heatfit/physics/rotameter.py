"""Variable-area flowmeters."""

import numpy as np

from heatfit.arrays import Array, Values, floats


def mass_flow_factor(density: Values, calibration_density: float, float_density: float) -> Array:
    """The true mass flow over the calibration's at the same float position; densities in kg/m³.

    The float's weight less its buoyancy balances the drag, so the mass flow goes with √(ρ(ρ_float − ρ)).
    A change of viscosity is not allowed for.
    """
    density = floats(density)
    return np.sqrt(density * (float_density - density) / (calibration_density * (float_density - calibration_density)))

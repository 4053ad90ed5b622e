"""Variable-area flowmeters."""

import numpy as np

from heatfit.arrays import Array, Values, floats


def mass_flow_factor(density: Values, calibration_density: float, float_density: float) -> Array:
    """The true mass flow over the calibration's at the same float position.

    The float's weight less its buoyancy balances the drag, so the mass flow goes with √(ρ(ρ_float − ρ)). A change of
    viscosity is not allowed for.

    Parameters
    ----------
    density : array or float
        ρ of the metered fluid, below the float's, kg/m³.
    calibration_density, float_density : float
        Of the fluid that the scale was made for, and of the float, kg/m³.

    Returns
    -------
    array
        Dimensionless.

    Examples
    --------
    >>> print(f"{mass_flow_factor(800, 1000, 8000):.3f}")  # √(800·7200/(1000·7000))
    0.907
    """
    density = floats(density)
    return np.sqrt(density * (float_density - density) / (calibration_density * (float_density - calibration_density)))

"""Flow meters that work by a pressure drop: an orifice, a nozzle or a venturi."""

import numpy as np

from heatfit.arrays import Array, Values, floats


def orifice_flow(drop: Values, density: Values, bore: float, coefficient: float, pipe: float = np.inf) -> Array:
    """ṁ = C·(π/4)·d²·√[2ρΔp/(1 − β⁴)], with β = d/D.

    A gas is taken not to expand, which makes ṁ too high by about a quarter of Δp over the absolute pressure.

    Parameters
    ----------
    drop : array or float
        Δp, Pa.
    density : array or float
        ρ before the meter, kg/m³.
    bore : float
        d, m.
    coefficient : float
        C, the discharge coefficient.
    pipe : float
        D, the pipe's inner diameter, m. Without it, `coefficient` includes the velocity of approach.

    Returns
    -------
    array
        ṁ, kg/s.

    Examples
    --------
    Water under 500 Pa leaves at 1 m/s:

    >>> print(f"{orifice_flow(500, 1000, 0.1, 0.6):.3f}")
    4.712
    """
    approach = 1 - (bore / pipe) ** 4
    return floats(coefficient * np.pi / 4 * bore**2 * np.sqrt(2 * floats(density) * drop / approach))

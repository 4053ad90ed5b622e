"""A stirred batch heated or cooled through its wall (Vimmer, Parti and Molnár 1973)."""

import numpy as np

from heatfit.arrays import Array, Values, floats


def log_mean(first: Values, second: Values) -> Array:
    """The logarithmic mean of two differences of the same sign; exact where they are equal or nearly so."""
    first, second = np.broadcast_arrays(floats(first), floats(second))
    excess = (first - second) / second
    equal = excess == 0
    return second * np.where(equal, 1.0, excess / np.log1p(np.where(equal, 1.0, excess)))


def ln_driving_force(batch: Array, service: Array) -> Array:
    """The ordinate of the ln-time line, −∫dt/(T − t), from batch and service temperatures in time order.

    For a constant service temperature T it equals ln[(T − t)/(T − t₁)] exactly. Where T drifts or ramps, its slope
    against time is still −kF/(Gc), which that of the plain logarithm is not.
    """
    difference = service - batch
    return np.concatenate([[0.0], -np.cumsum(np.diff(batch) / log_mean(difference[1:], difference[:-1]))])


def approach_rate(conductance: Values, heat_capacity: Values, capacity_rate: Values = np.inf) -> Array:
    """The ln-time line's rate (1/s): (1 − exp(−kF/Wc'))·Wc'/(Gc), or kF/(Gc) for an infinite Wc'.

    conductance: kF, W/K. heat_capacity: Gc, J/K. capacity_rate: Wc' of the service stream, W/K.
    """
    transfer_units = floats(conductance) / capacity_rate
    still = transfer_units == 0
    share = np.where(still, 1.0, -np.expm1(-transfer_units) / np.where(still, 1.0, transfer_units))
    return share * conductance / heat_capacity


def conductance_from_rate(rate: Values, heat_capacity: Values, effectiveness: Values = 0.0) -> Array:
    """kF (W/K) from the ln-time line's rate (1/s) and Gc (J/K); the inverse of `approach_rate`.

    effectiveness: the service stream's temperature change over the inlet difference, which is rate·Gc/(Wc');
    0 for a constant service temperature. No kF gives 1 or more, and the result is then NaN.
    """
    effectiveness = floats(effectiveness)
    return floats(rate) * heat_capacity / log_mean(1.0, np.where(effectiveness < 1, 1 - effectiveness, np.nan))


def coolant_temperature(batch: Values, inlet: Values, transfer_units: Values) -> Array:
    """The service stream's temperature (°C) after passing kF/(Wc') transfer units: the paper's Eq. 7."""
    return batch - (floats(batch) - inlet) * np.exp(-floats(transfer_units))


def shell_resistance(diameter: float, depth: Values, conductivity: float) -> Array:
    """The resistance (m² K/W, on the inner area) of a cylindrical wall from its inner face to `depth` (m).

    At half the thickness this is the paper's δ/(2λ)·F_inner/F_mean, with the logarithmic mean area.
    """
    return diameter / (2 * conductivity) * np.log1p(2 * floats(depth) / diameter)


def impeller_reynolds(diameter: Values, speed: Values, density: Values, viscosity: Values) -> Array:
    """Re = d²nρ/μ, with the impeller's diameter in m and its speed in revolutions per second."""
    return floats(diameter) ** 2 * speed * density / viscosity


def nusselt(
    reynolds: Values, prandtl: Values, viscosity_ratio: Values, coefficient: float, a: float, b: float, e: float
) -> Array:
    """Nu = C·Re^a·Pr^b·(μ/μ_wall)^e."""
    return coefficient * floats(reynolds) ** a * floats(prandtl) ** b * floats(viscosity_ratio) ** e


def stream_resistance(k: Values, area: Values, capacity_rate: Values) -> Array:
    """What a stream's warming adds to 1/k, if the heat flow is referred to its inlet temperature.

    F/(Wc′·[1 − exp(−kF/Wc′)]) − 1/k, from Eq. 7 of Vimmer, Parti and Molnár (1973).

    Parameters
    ----------
    k : array or float
        W/(m² K).
    area : array or float
        F, m².
    capacity_rate : array or float
        Wc′, W/K; infinite for a service of one temperature.

    Returns
    -------
    array
        m² K/W.

    Examples
    --------
    A fast stream acts at the mean of its inlet and outlet, which adds F/(2·Wc′):

    >>> float(stream_resistance(500, 2, 1e5).round(7))
    1e-05
    """
    return 1 / approach_rate(k, 1.0, floats(capacity_rate) / area) - 1 / floats(k)

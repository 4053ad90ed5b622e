"""A stirred batch heated or cooled through its wall (Vimmer, Parti and Molnár 1973)."""

import numpy as np

from heatfit.arrays import Array, Values, floats


def log_mean(first: Values, second: Values) -> Array:
    """The logarithmic mean (a − b)/ln(a/b), exact also where a and b are equal or nearly so.

    Parameters
    ----------
    first, second : array or float
        a and b, of the same sign and unit, and not zero.

    Returns
    -------
    array
        In their unit.

    Examples
    --------
    >>> print(f"{log_mean(20, 10):.3f}")  # 10/ln 2
    14.427
    """
    first, second = floats(first), floats(second)
    excess = (first - second) / second
    equal = excess == 0
    return second * np.where(equal, 1.0, excess / np.log1p(np.where(equal, 1.0, excess)))


def ln_driving_force(batch: Array, service: Array) -> Array:
    """The ordinate of the ln-time line, −∫dt/(T − t).

    For a constant service temperature it equals ln[(T − t)/(T − t₁)] of Vimmer, Parti and Molnár (1973) exactly. Where
    T drifts or ramps, its slope against time is still −kF/(Gc), which that of the plain logarithm is not.

    Parameters
    ----------
    batch, service : array
        t and T in time order, °C. T − t must keep its sign.

    Returns
    -------
    array
        Dimensionless, and 0 at the first reading.

    Examples
    --------
    Each halving of the difference takes off ln 2:

    >>> ln_driving_force(np.array([20, 60, 80.0]), np.full(3, 100.0)).round(3)
    array([ 0.   , -0.693, -1.386])
    """
    difference = service - batch
    steps = np.diff(batch) / log_mean(difference[1:], difference[:-1])
    return np.concatenate([[0.0], -np.cumsum(steps)])


def approach_rate(conductance: Values, heat_capacity: Values, capacity_rate: Values = np.inf) -> Array:
    """The ln-time line's rate, (1 − exp(−kF/Wc′))·Wc′/(Gc), or kF/(Gc) for an infinite Wc′.

    From Eq. 8 of Vimmer, Parti and Molnár (1973).

    Parameters
    ----------
    conductance : array or float
        kF, W/K.
    heat_capacity : array or float
        Gc of the batch, J/K.
    capacity_rate : array or float
        Wc′ of the service stream, W/K.

    Returns
    -------
    array
        1/s.

    Examples
    --------
    One transfer unit leaves 1 − 1/e of kF/(Gc):

    >>> print(f"{approach_rate(1000, 1e6, 1000):.3e}")
    6.321e-04
    """
    from scipy.special import exprel  # (e^x − 1)/x, which is 1 at x = 0

    transfer_units = floats(conductance) / capacity_rate
    return exprel(-transfer_units) * conductance / heat_capacity


def conductance_from_rate(rate: Values, heat_capacity: Values, effectiveness: Values = 0.0) -> Array:
    """kF = −Wc′·ln(1 − rate·Gc/Wc′), the inverse of `approach_rate`.

    Parameters
    ----------
    rate : array or float
        The ln-time line's rate, 1/s.
    heat_capacity : array or float
        Gc of the batch, J/K.
    effectiveness : array or float
        The service stream's temperature change over the inlet difference, which is rate·Gc/(Wc′); 0 for a constant
        service temperature.

    Returns
    -------
    array
        kF, W/K. NaN for an effectiveness of 1 or more, which no kF gives.

    Examples
    --------
    >>> print(f"{conductance_from_rate(5e-4, 1e6, 0.5):.1f}")  # 1000·ln 2
    693.1
    """
    effectiveness = floats(effectiveness)
    left_at_outlet = np.where(effectiveness < 1, 1 - effectiveness, np.nan)
    return floats(rate) * heat_capacity / log_mean(1.0, left_at_outlet)


def coolant_temperature(batch: Values, inlet: Values, transfer_units: Values) -> Array:
    """T = t − (t − T₁)·exp(−kF/Wc′), Eq. 7 of Vimmer, Parti and Molnár (1973).

    Parameters
    ----------
    batch, inlet : array or float
        t and the stream's T₁, °C.
    transfer_units : array or float
        kF/(Wc′) of the area that the stream has passed.

    Returns
    -------
    array
        T, °C.

    Examples
    --------
    >>> print(f"{coolant_temperature(80, 20, np.log(2)):.1f}")
    50.0
    """
    return batch - (floats(batch) - inlet) * np.exp(-floats(transfer_units))


def shell_resistance(diameter: float, depth: Values, conductivity: float) -> Array:
    """D/(2λ)·ln(1 + 2x/D), the resistance of a cylindrical wall from its inner face to a depth x.

    At half the thickness this is δ/(2λ)·F_inner/F_mean of Vimmer, Parti and Molnár (1973), with the logarithmic mean
    area.

    Parameters
    ----------
    diameter : float
        D, inner, m.
    depth : array or float
        x, m.
    conductivity : float
        λ, W/(m K).

    Returns
    -------
    array
        m² K/W, on the inner area.

    Examples
    --------
    A thin wall is close to a flat one's x/λ:

    >>> print(f"{shell_resistance(1, 0.001, 50):.2e}")
    2.00e-05
    """
    return diameter / (2 * conductivity) * np.log1p(2 * floats(depth) / diameter)


def tube_resistance(diameter: float, depth: Values, conductivity: float) -> Array:
    """The resistance of a tube's wall from its outer face inwards: (d/2λ)·ln[d/(d − 2x)].

    Parameters
    ----------
    diameter : float
        d, the tube's outer diameter, m.
    depth : float or array
        x, from the outer face, m.
    conductivity : float
        λ of the wall, W/(m K).

    Returns
    -------
    array
        m² K/W, on the outer area.

    Examples
    --------
    >>> print(f"{tube_resistance(0.02, 0.005, 10):.3e}")  # 0.001·ln 2
    6.931e-04
    """
    return diameter / (2 * conductivity) * np.log(diameter / (diameter - 2 * floats(depth)))


def apparent_viscosity_factor(speed: Values, shear_factor: float, flow_index: float, shear_rate: float) -> Array:
    """By how much a power-law liquid in a stirred vessel is thinner than at the shear rate of its viscosity data.

    After Metzner and Otto (1957), the mean shear rate is k_s·n, so the factor is (k_s·n/γ)^(m − 1).

    Parameters
    ----------
    speed : float or array
        n, 1/s.
    shear_factor : float
        k_s, about 11 for turbines, paddles and propellers.
    flow_index : float
        m in τ = K·γ^m; 1 for a Newtonian liquid.
    shear_rate : float
        γ at which the viscosity is known, 1/s. At 1/s, that viscosity is the consistency K.

    Returns
    -------
    array
        The apparent viscosity over the known one.

    Examples
    --------
    >>> print(f"{apparent_viscosity_factor(10, 10, 0.5, 1):.2f}")
    0.10
    """
    return floats((shear_factor * floats(speed) / shear_rate) ** (flow_index - 1))


def impeller_reynolds(diameter: Values, speed: Values, density: Values, viscosity: Values) -> Array:
    """Re = d²nρ/μ.

    Parameters
    ----------
    diameter : array or float
        d, the impeller's, m.
    speed : array or float
        n, revolutions per second.
    density : array or float
        ρ, kg/m³.
    viscosity : array or float
        μ, Pa s.

    Returns
    -------
    array
        Re.

    Examples
    --------
    >>> float(impeller_reynolds(0.5, 2, 1000, 0.001))
    500000.0
    """
    return floats(diameter) ** 2 * speed * density / viscosity


def nusselt(
    reynolds: Values, prandtl: Values, viscosity_ratio: Values, coefficient: float, a: float, b: float, e: float
) -> Array:
    """Nu = C·Re^a·Pr^b·(μ/μ_wall)^e, the form of Vimmer, Parti and Molnár (1973).

    Parameters
    ----------
    reynolds, prandtl : array or float
        Re and Pr at the batch's temperature, within the range of the constants.
    viscosity_ratio : array or float
        μ/μ_wall.
    coefficient, a, b, e : float
        C and the three exponents.

    Returns
    -------
    array
        Nu.

    Examples
    --------
    >>> print(f"{nusselt(1e6, 27, 1, 0.39, 2 / 3, 1 / 3, 0.24):.0f}")  # 0.39·10⁴·3
    11700
    """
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

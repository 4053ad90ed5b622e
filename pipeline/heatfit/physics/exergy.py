"""The cheapest temperature difference for a heater (Tuma 1971). Temperatures are in °C, and all else is SI."""

import numpy as np
from numpy.typing import ArrayLike

from heatfit.arrays import Array, floats
from heatfit.messages import InputError
from heatfit.physics.broadcasting import by_place
from heatfit.physics.fluids.coolprop import KELVIN
from heatfit.physics.labels import keeps_labels
from heatfit.sentences import say

_WATTS_PER_KW = 1000
_ROUNDING = 1e-12  # by which ϑ_m may exceed ϑ_e and still count as equal
_SMALLEST_SHARE = 1e-3  # of ϑ_m in ϑ_e; from here down, ϑ_a/ϑ_e = e^−1000 is zero in floating point


@keeps_labels()
def exergy_loss(hot: ArrayLike, cold: ArrayLike, ambient: ArrayLike) -> Array:
    """ΔE/Q = T_u·(1/T_W − 1/T_D), the share of a duty that is lost as exergy (Tuma 1971).

    Parameters
    ----------
    hot, cold : array or float
        The two sides' mean temperatures, °C. T_D and T_W are the same in K.
    ambient : array or float
        °C. T_u is the same in K.

    Returns
    -------
    array or Series
        ΔE/Q, dimensionless.

    Raises
    ------
    InputError
        If the hot side is the colder.

    Examples
    --------
    Tuma prints 0.0092:

    >>> print(f"{heatfit.exergy_loss(115, 110, ambient=0):.4f}")
    0.0092
    """
    hot, cold, ambient = by_place(hot=hot, cold=cold, ambient=ambient)
    if np.any(hot < cold):
        raise InputError(
            "bad_value", "", "The hot side is colder than the cold side, so no heat would flow. Swap or correct them."
        )
    difference = hot - cold
    return (ambient + KELVIN) * difference / ((cold + KELVIN) * (hot + KELVIN))


@keeps_labels(but_not_of=("k",))
def parity_factor(
    k: ArrayLike, ambient: ArrayLike, exergy_efficiency: ArrayLike, cost_per_kw: ArrayLike, cost_per_m2: ArrayLike
) -> Array:
    """τ = √(εζT_u·k/φ), which weighs the cost of lost power against that of area (Tuma 1971).

    Parameters
    ----------
    k : array or float
        The overall coefficient, W/(m² K).
    ambient : array or float
        °C. T_u is the same in K.
    exergy_efficiency : array or float
        ζ, the share of the lost exergy that would have become power, 0 to 1.
    cost_per_kw : array or float
        ε, the capitalised cost of a kW of lost power, in any currency.
    cost_per_m2 : array or float
        φ, the cost of a m² of area, in the same currency.

    Returns
    -------
    array or Series
        τ, dimensionless.

    Examples
    --------
    >>> print(f"{heatfit.parity_factor(2600, 9.85, 0.83, 500, 500):.2f}")  # √(0.83·283·2.6)
    24.71
    """
    k, ambient, exergy_efficiency, cost_per_kw, cost_per_m2 = by_place(
        k=k, ambient=ambient, exergy_efficiency=exergy_efficiency, cost_per_kw=cost_per_kw, cost_per_m2=cost_per_m2
    )
    cost_per_watt = cost_per_kw / _WATTS_PER_KW
    cost_of_lost_work = cost_per_watt * exergy_efficiency * (ambient + KELVIN)
    return np.sqrt(cost_of_lost_work * k / cost_per_m2)


@keeps_labels(but_not_of=("parity",))
def optimal_mean_difference(
    parity: ArrayLike, *, cold_mean: ArrayLike | None = None, hot_mean: ArrayLike | None = None
) -> Array:
    """The mean temperature difference at which area and lost power together cost least (Tuma 1971).

    ϑ_m = T_W/(τ − 1) where the cold side's mean is known, and ϑ_m = T_D/(τ + 1) where the hot side's is.

    Parameters
    ----------
    parity : array or float
        τ from `parity_factor`, above 1.
    cold_mean, hot_mean : array or float
        Give one of the two, °C. T_W and T_D are the same in K.

    Returns
    -------
    array or Series
        ϑ_m, K.

    Raises
    ------
    InputError
        If τ is 1 or less, or not exactly one mean is given.

    Examples
    --------
    >>> print(f"{heatfit.optimal_mean_difference(21, cold_mean=126.85):.1f}")  # 400 K/20
    20.0
    """
    if np.any(floats(parity) <= 1):
        message = say(
            "The parity factor is {parity:.3g}. At 1 or less, area is so dear beside lost power that no sensible "
            "temperature difference is the cheapest. Check `k` and both costs, and their units.",
            parity=np.nanmin(floats(parity)),
        )
        raise InputError("no_optimum", "", message)
    if cold_mean is not None and hot_mean is None:
        parity, cold_mean = by_place(parity=parity, cold_mean=cold_mean)
        return (cold_mean + KELVIN) / (parity - 1)
    if hot_mean is not None and cold_mean is None:
        parity, hot_mean = by_place(parity=parity, hot_mean=hot_mean)
        return (hot_mean + KELVIN) / (parity + 1)
    raise InputError("bad_value", "", "Give either cold_mean or hot_mean.")


def _log_ratio(share: Array) -> Array:
    """The x = ln(ϑ_e/ϑ_a) at which (1 − e^−x)/x equals `share`, which lies between 0 and 1."""
    from scipy.optimize import newton
    from scipy.special import exprel, hyp1f1

    def residual(x: Array) -> Array:
        return exprel(-x) - share

    def slope(x: Array) -> Array:
        """(e^−x − (1 − e^−x)/x)/x, in a form that keeps its digits near x = 0."""
        return -hyp1f1(2, 3, -x) / 2

    guess = 1 / share - share  # right at both ends: 2·(1 − share) near 1, and 1/share near 0
    return floats(newton(residual, guess, slope, tol=1e-10))


def terminal_difference(
    mean_difference: ArrayLike, *, inlet_difference: ArrayLike | None = None, end_gap: ArrayLike | None = None
) -> Array:
    """The smaller end difference ϑ_a that solves ϑ_m = (ϑ_e − ϑ_a)/ln(ϑ_e/ϑ_a) (Tuma 1971).

    Parameters
    ----------
    mean_difference : array or float
        ϑ_m, above zero, K.
    inlet_difference : array or float
        ϑ_e, the larger end difference, K. Give this or `end_gap`.
    end_gap : array or float
        ϑ_e − ϑ_a = ΔT_D·(1 − 1/μ), K, where the hot side cools by ΔT_D and the cold side warms by ΔT_D/μ.

    Returns
    -------
    array
        ϑ_a, K. NaN where ϑ_m exceeds ϑ_e, since the difference can only shrink from the inlet on.

    Raises
    ------
    InputError
        Unless exactly one of `inlet_difference` and `end_gap` is given.

    Examples
    --------
    The logarithmic mean of 20 K and 10 K is 10 K/ln 2:

    >>> print(f"{heatfit.terminal_difference(10 / np.log(2), inlet_difference=20):.3f}")
    10.000
    """
    from scipy.special import exprel

    if end_gap is not None and inlet_difference is None:
        mean, end_gap = by_place(mean_difference=mean_difference, end_gap=end_gap)
        return floats(mean / exprel(end_gap / mean))
    if inlet_difference is None or end_gap is not None:
        raise InputError("bad_value", "", "Give either inlet_difference or end_gap.")
    mean, inlet_difference = by_place(mean_difference=mean_difference, inlet_difference=inlet_difference)
    share = floats(mean / inlet_difference)
    possible = (share > 0) & (share <= 1 + _ROUNDING)
    log_ratio = np.full(share.shape, np.nan)
    if possible.any():
        log_ratio[possible] = _log_ratio(np.clip(share[possible], _SMALLEST_SHARE, 1))
    return floats(inlet_difference * np.exp(-log_ratio))

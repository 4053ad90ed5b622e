"""The cheapest temperature difference for a heater (Tuma 1971). Temperatures are in °C, and all else is SI."""

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.messages import InputError
from heatfit.physics.coolprop import KELVIN


def exergy_loss(hot: Values, cold: Values, ambient: Values) -> Array:
    """ΔE/Q = T_u·(1/T_W − 1/T_D), from the two sides' mean temperatures."""
    if np.any(floats(hot) < cold):
        raise InputError(
            "bad_value", "", "The hot side is colder than the cold side, so no heat would flow. Swap or correct them."
        )
    return (ambient + KELVIN) * (floats(hot) - cold) / ((cold + KELVIN) * (hot + KELVIN))


def parity_factor(
    k: Values, ambient: Values, exergy_efficiency: Values, cost_per_kw: Values, cost_per_m2: Values
) -> Array:
    """τ = √(εζT_u·k/φ). k is in W/(m² K); ε is the capitalised cost of a kW of lost power, φ that of a m² of area."""
    return np.sqrt(cost_per_kw * exergy_efficiency * (ambient + KELVIN) * floats(k) / 1000 / cost_per_m2)


def optimal_mean_difference(
    parity: Values, *, cold_mean: Values | None = None, hot_mean: Values | None = None
) -> Array:
    """T_W/(τ − 1) where the cold side's mean temperature is given, or T_D/(τ + 1) where the hot side's is."""
    if np.any(floats(parity) <= 1):
        message = (
            f"The parity factor is {np.min(parity):.3g}. At 1 or less, area is so dear beside lost power that no "
            "sensible temperature difference is the cheapest. Check k and both costs, and their units."
        )
        raise InputError("no_optimum", "", message)
    if cold_mean is not None and hot_mean is None:
        return (cold_mean + KELVIN) / (floats(parity) - 1)
    if hot_mean is not None and cold_mean is None:
        return (hot_mean + KELVIN) / (floats(parity) + 1)
    raise InputError("bad_value", "", "Give either cold_mean or hot_mean.")


def _log_ratio(share: Array) -> Array:
    """The x = ln(ϑ_e/ϑ_a) at which (1 − e^−x)/x equals `share`, which lies between 0 and 1."""
    x = 1 / share - share  # right at both ends: 2·(1 − share) near 1, and 1/share near 0
    for _ in range(6):
        small = x < 1e-4  # there the exact slope would be a difference of nearly equal numbers
        safe = np.where(small, 1.0, x)
        value = np.where(small, 1 - x / 2 + x**2 / 6 - x**3 / 24, -np.expm1(-safe) / safe)
        x = x - (value - share) / np.where(small, x / 3 - 0.5, (np.exp(-safe) - value) / safe)
    return x


def terminal_difference(
    mean_difference: Values, *, inlet_difference: Values | None = None, end_gap: Values | None = None
) -> Array:
    """ϑ_a from ϑ_m = (ϑ_e − ϑ_a)/ln(ϑ_e/ϑ_a), given ϑ_e or the gap ϑ_e − ϑ_a = ΔT_D·(1 − 1/μ).

    NaN where ϑ_m exceeds ϑ_e, since the difference can only shrink from the inlet on.
    """
    from scipy.special import exprel

    mean = floats(mean_difference)
    if end_gap is not None and inlet_difference is None:
        return floats(mean / exprel(end_gap / mean))
    if inlet_difference is None or end_gap is not None:
        raise InputError("bad_value", "", "Give either inlet_difference or end_gap.")
    share = mean / inlet_difference
    possible = (share > 0) & (share <= 1 + 1e-12)
    return np.where(
        possible, inlet_difference * np.exp(-_log_ratio(np.where(possible, np.minimum(share, 1), 1.0))), np.nan
    )

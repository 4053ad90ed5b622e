"""Two streams in steady exchange: effectiveness and NTU for each arrangement, and the films in a tube."""

from typing import Literal

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.physics.batch import log_mean

Arrangement = Literal["counterflow", "parallel", "shell-and-tube", "crossflow", "weaker mixed", "stronger mixed"]
"""The last two are cross flow with one stream mixed: that of the smaller capacity rate, or that of the larger."""

_MOST_UNITS = 200.0


def _unmixed_effectiveness(units: float, ratio: float) -> float:
    """Cross flow with neither stream mixed, by Mason's (1955) exact series."""
    from scipy.special import gammainc

    order = np.arange(1, 40 + 2 * units)
    return float(gammainc(order, units) @ gammainc(order, ratio * units) / (ratio * units))


def _unmixed_units(effectiveness: float, ratio: float) -> float:
    from scipy.optimize import brentq

    if _unmixed_effectiveness(_MOST_UNITS, ratio) <= effectiveness:
        return np.nan
    return float(
        brentq(lambda n: _unmixed_effectiveness(n, ratio) - effectiveness, effectiveness / 2, _MOST_UNITS, xtol=1e-14)
    )


def transfer_units(effectiveness: float, ratio: float, arrangement: Arrangement) -> float:
    """NTU from the effectiveness and the ratio of the capacity rates, 0 to 1. NaN if no area reaches it."""
    e, r = np.float64(effectiveness), np.float64(ratio)
    if not (0 < e < 1 and 0 <= r <= 1):
        return np.nan
    with np.errstate(invalid="ignore", divide="ignore"):
        if r < 1e-12 or arrangement == "counterflow":
            units = e / float(log_mean(1 - r * e, 1 - e))
        elif arrangement == "parallel":
            units = -np.log1p(-e * (1 + r)) / (1 + r)
        elif arrangement == "shell-and-tube":
            root = np.hypot(1, r)
            units = 2 / root * np.arctanh(e * root / (2 - e * (1 + r)))
        elif arrangement == "weaker mixed":
            units = -np.log1p(r * np.log1p(-e)) / r
        elif arrangement == "stronger mixed":
            units = -np.log1p(np.log1p(-e * r) / r)
        else:
            units = np.float64(_unmixed_units(float(e), float(r)))
    return float(units) if np.isfinite(units) else np.nan


def gnielinski(reynolds: Values, prandtl: Values, diameter_over_length: float = 0.0) -> Array:
    """Nu in a smooth tube by Gnielinski (1976), with Filonenko's friction factor. NaN below Re = 2300."""
    re, pr = np.where(floats(reynolds) >= 2300, reynolds, np.nan), floats(prandtl)
    eighth = (1.82 * np.log10(re) - 1.64) ** -2 / 8
    developed = eighth * (re - 1000) * pr / (1 + 12.7 * np.sqrt(eighth) * (pr ** (2 / 3) - 1))
    return floats(developed * (1 + diameter_over_length ** (2 / 3)))


def dittus_boelter(reynolds: Values, prandtl: Values, heated: Values) -> Array:
    """Nu = 0.023·Re^0.8·Pr^n, with n = 0.4 for a fluid that is heated and 0.3 for one that is cooled."""
    return floats(0.023 * floats(reynolds) ** 0.8 * floats(prandtl) ** np.where(heated, 0.4, 0.3))

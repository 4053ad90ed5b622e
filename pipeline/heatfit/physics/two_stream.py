"""Two streams in steady exchange: effectiveness and NTU for each arrangement."""

from typing import Literal

import numpy as np

from heatfit.physics.vessel.batch import log_mean

Arrangement = Literal[
    "counterflow",
    "parallel",
    "shell-and-tube",
    "crossflow",
    "weaker mixed",
    "stronger mixed",
    "weaker stirred",
    "stronger stirred",
]
"""Mixed is cross flow with one stream mixed: that of the smaller capacity rate, or that of the larger.

Stirred is a tank in which that stream has its outlet temperature throughout, while the other passes a coil or a jacket.
"""

MOST_UNITS = 200.0  # at which the search gives up; far beyond any built exchanger
_SPARE_TERMS = 40  # of the series beyond 2·NTU, after which the terms are lost in rounding
_ISOTHERMAL_RATIO = (
    1e-12  # below it one stream keeps its temperature, and all arrangements but a stirred tank are alike
)


def _unmixed_effectiveness(units: float, ratio: float) -> float:
    """Cross flow with neither stream mixed, by Mason's (1955) exact series."""
    from scipy.special import gammainc

    order = np.arange(1, _SPARE_TERMS + 2 * units)
    return float(gammainc(order, units) @ gammainc(order, ratio * units) / (ratio * units))


def _unmixed_units(effectiveness: float, ratio: float) -> float:
    from scipy.optimize import brentq

    def excess(units: float) -> float:
        return _unmixed_effectiveness(units, ratio) - effectiveness

    if excess(MOST_UNITS) <= 0:
        return np.nan
    too_few = effectiveness / 2  # ε never exceeds NTU
    return float(brentq(excess, too_few, MOST_UNITS, xtol=1e-14))


def transfer_units(effectiveness: float, ratio: float, arrangement: Arrangement) -> float:
    """NTU = kF/W_min from the effectiveness ε and the ratio R = W_min/W_max.

    - counterflow: ln[(1 − Rε)/(1 − ε)]/(1 − R)
    - parallel: −ln[1 − ε(1 + R)]/(1 + R)
    - shell-and-tube, one shell pass: (2/S)·artanh[εS/(2 − ε(1 + R))], with S = √(1 + R²)
    - weaker mixed: −ln[1 + R·ln(1 − ε)]/R
    - stronger mixed: −ln[1 + ln(1 − Rε)/R]
    - weaker stirred: ln[(1 − ε)/(1 − ε − Rε)]/R, which is ε/(1 − ε) at R = 0
    - stronger stirred: ln[(1 − Rε)/(1 − Rε − ε)]
    - crossflow: the root of the exact series for two unmixed streams

    Parameters
    ----------
    effectiveness : float
        ε, the weaker stream's change over the difference of the inlets, between 0 and 1.
    ratio : float
        R, 0 to 1.
    arrangement : str
        One of the eight above.

    Returns
    -------
    float
        NTU; NaN if no area reaches that effectiveness.

    Examples
    --------
    Balanced counterflow has NTU = ε/(1 − ε), and balanced parallel flow never passes ε = 0.5:

    >>> transfer_units(0.75, 1, "counterflow"), transfer_units(0.75, 1, "parallel")
    (3.0, nan)
    """
    e = np.float64(effectiveness)
    r = np.float64(ratio)
    if not (0 < e < 1 and 0 <= r <= 1):
        return np.nan
    with np.errstate(invalid="ignore", divide="ignore"):
        if arrangement in ("weaker stirred", "stronger stirred"):
            # The differences to the tank where the other stream enters and leaves, over that of the inlets.
            entering = 1 - e if arrangement == "weaker stirred" else 1 - r * e
            leaving = 1 - e - r * e
            units = e / float(log_mean(entering, leaving)) if leaving > 0 else np.float64(np.nan)
        elif r < _ISOTHERMAL_RATIO or arrangement == "counterflow":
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


def effectiveness(units: float, ratio: float, arrangement: Arrangement) -> float:
    """ε from N = NTU and the ratio R = W_min/W_max (Kays and London 1984); the inverse of `transfer_units`.

    With g(x) = (1 − e^(−xN))/x, which is N at x = 0:

    - counterflow: g(1 − R)/[1 + R·g(1 − R)]
    - parallel: g(1 + R)
    - shell-and-tube, one shell pass: 2/[1 + R + S·coth(NS/2)], with S = √(1 + R²)
    - weaker mixed: 1 − e^−g(R)
    - stronger mixed: [1 − e^(−R·g(1))]/R
    - weaker stirred: g(R)/[1 + g(R)]
    - stronger stirred: g(1)/[1 + R·g(1)]
    - crossflow: the exact series for two unmixed streams, up to N = 200

    Parameters
    ----------
    units : float
        N, from 0.
    ratio : float
        R, 0 to 1.
    arrangement : str
        One of the eight above.

    Returns
    -------
    float
        ε; NaN for an input outside its range.

    Examples
    --------
    >>> effectiveness(3, 1, "counterflow")
    0.75
    """
    from scipy.special import exprel

    def g(x: float) -> float:
        return float(units * exprel(-x * units))

    if not (0 <= units < np.inf and 0 <= ratio <= 1):
        return np.nan
    if arrangement == "weaker stirred":
        return g(ratio) / (1 + g(ratio))
    if arrangement == "stronger stirred":
        return g(1) / (1 + ratio * g(1))
    if arrangement == "counterflow" or ratio < _ISOTHERMAL_RATIO or units == 0:
        return g(1 - ratio) / (1 + ratio * g(1 - ratio))
    if arrangement == "parallel":
        return g(1 + ratio)
    if arrangement == "shell-and-tube":
        root = np.hypot(1, ratio)
        return float(2 / (1 + ratio + root / np.tanh(units * root / 2)))
    if arrangement == "weaker mixed":
        return float(-np.expm1(-g(ratio)))
    if arrangement == "stronger mixed":
        return float(-np.expm1(-ratio * g(1)) / ratio)
    return _unmixed_effectiveness(units, ratio) if units <= MOST_UNITS else np.nan


def mean_difference(span: float, drop: float, rise: float, arrangement: Arrangement) -> float:
    """Δt_m = Q/kF, which is the weaker stream's change of temperature over NTU.

    Parameters
    ----------
    span : float
        The hot inlet less the cold inlet, K.
    drop, rise : float
        By which the hot stream cools and the cold stream warms, K.
    arrangement : str
        As for `transfer_units`.

    Returns
    -------
    float
        Δt_m, K; NaN if no exchanger of this arrangement gives these temperatures.

    Examples
    --------
    >>> print(f"{mean_difference(50, 40, 30, 'counterflow'):.3f}")  # ends of 20 K and 10 K
    14.427
    """
    smaller, larger = sorted([drop, rise])
    if span <= 0 or larger <= 0:
        return np.nan
    return larger / transfer_units(larger / span, smaller / larger, arrangement)

"""The public face of `two_stream`: arrangements named as in a study, arrays, and a warning with each NaN."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from heatfit.arrays import Values
from heatfit.messages import InputError, warn
from heatfit.physics import two_stream
from heatfit.physics.broadcasting import elementwise
from heatfit.physics.two_stream import Arrangement

_ARRANGEMENTS: dict[tuple[str, str | None], Arrangement] = {
    ("counterflow", None): "counterflow",
    ("parallel", None): "parallel",
    ("shell-and-tube", None): "shell-and-tube",
    ("crossflow", None): "crossflow",
    ("crossflow", "weaker"): "weaker mixed",
    ("crossflow", "stronger"): "stronger mixed",
    ("stirred-tank", "weaker"): "weaker stirred",
    ("stirred-tank", "stronger"): "stronger stirred",
}


def _arrangement(arrangement: str, mixed: str | None, streams: tuple[str, str] = ("weaker", "stronger")) -> Arrangement:
    """`streams` are the caller's names for the stream of the smaller capacity rate and for the other."""
    names = list(dict.fromkeys(name for name, _ in _ARRANGEMENTS))
    choices = " or ".join(f'mixed="{name}"' for name in sorted(streams))
    roles = {None: None, streams[0]: "weaker", streams[1]: "stronger"}
    if not isinstance(arrangement, str) or arrangement not in names:
        message = f"arrangement must be one of {', '.join(names)}."
    elif mixed not in roles:
        message = f"Give {choices}."
    elif (arrangement, roles[mixed]) in _ARRANGEMENTS:
        return _ARRANGEMENTS[arrangement, roles[mixed]]
    elif mixed is None:
        message = f"Say which stream fills the tank: {choices}."
    else:
        message = "mixed is for crossflow and stirred-tank only. Remove it."
    raise InputError("bad_value", "", message)


def _flagged(results: Any, cause: str) -> Values:
    if count := int(np.isnan(results).sum()):
        warn(f"{cause} The result is NaN for {count} of {np.size(results)}.")
    return results


def log_mean_difference(
    hot_inlet: ArrayLike,
    hot_outlet: ArrayLike,
    cold_inlet: ArrayLike,
    cold_outlet: ArrayLike,
    arrangement: str,
    *,
    mixed: str | None = None,
) -> Values:
    """The mean temperature difference Δt_m in Q = kF·Δt_m. Arrays broadcast.

    In counterflow and parallel flow it is (Δt₁ − Δt₂)/ln(Δt₁/Δt₂) of the two ends. For the other arrangements it
    includes the correction factor F (Bowman, Mueller and Nagle 1940), so do not apply that again.

    Parameters
    ----------
    hot_inlet, hot_outlet, cold_inlet, cold_outlet : array or float
        °C, or all in K. A stream that condenses or boils has its outlet equal to its inlet.
    arrangement : str
        As for `effectiveness`.
    mixed : str, optional
        "hot" or "cold": the stream that is mixed in crossflow, or that fills a stirred tank.

    Returns
    -------
    array or float
        Δt_m, K.

    Warns
    -----
    UserWarning
        Where no such exchanger gives the temperatures, or one is missing. The result is NaN there.

    Examples
    --------
    The ends differ by 20 K and 10 K, so this is 10 K/ln 2:

    >>> print(f"{heatfit.log_mean_difference(80, 40, 30, 60, 'counterflow'):.3f}")
    14.427
    """
    if_hot_is_weaker = _arrangement(arrangement, mixed, ("hot", "cold"))
    if_cold_is_weaker = _arrangement(arrangement, mixed, ("cold", "hot"))

    def single(hot_inlet: float, hot_outlet: float, cold_inlet: float, cold_outlet: float) -> float:
        span = hot_inlet - cold_inlet
        drop = hot_inlet - hot_outlet
        rise = cold_outlet - cold_inlet
        if drop == rise == 0 and 0 < span < np.inf:
            return span
        return two_stream.mean_difference(span, drop, rise, if_hot_is_weaker if drop > rise else if_cold_is_weaker)

    results = elementwise(
        single, hot_inlet=hot_inlet, hot_outlet=hot_outlet, cold_inlet=cold_inlet, cold_outlet=cold_outlet
    )
    cause = (
        f"No {arrangement} exchanger gives these temperatures. Check the arrangement, and the order of hot_inlet, "
        "hot_outlet, cold_inlet and cold_outlet."
    )
    return _flagged(results, cause)


def effectiveness(
    transfer_units: ArrayLike, capacity_ratio: ArrayLike, arrangement: str, *, mixed: str | None = None
) -> Values:
    """ε, the duty over the most that the inlets allow, from NTU (Kays and London 1984). Arrays broadcast.

    The equations are with `heatfit.physics.two_stream.effectiveness`.

    Parameters
    ----------
    transfer_units : array or float
        NTU = kF/W_min, from 0; up to 200 in unmixed crossflow. W is a stream's flow times its cp, W/K.
    capacity_ratio : array or float
        W_min/W_max, 0 to 1; 0 if one stream condenses or boils.
    arrangement : str
        "counterflow", "parallel", "shell-and-tube" (one shell pass, an even number of tube passes), "crossflow" or
        "stirred-tank".
    mixed : str, optional
        "weaker" (the stream of W_min) or "stronger": that which is mixed in crossflow, or fills a stirred tank.

    Returns
    -------
    array or float
        ε, 0 to 1.

    Warns
    -----
    UserWarning
        Where an input is outside its range, or missing. The result is NaN there.

    Examples
    --------
    Balanced counterflow has ε = NTU/(1 + NTU):

    >>> heatfit.effectiveness([1, 3], 1, "counterflow")
    array([0.5 , 0.75])
    """
    chosen = _arrangement(arrangement, mixed)

    def single(transfer_units: float, capacity_ratio: float) -> float:
        return two_stream.effectiveness(transfer_units, capacity_ratio, chosen)

    results = elementwise(single, transfer_units=transfer_units, capacity_ratio=capacity_ratio)
    cause = (
        "capacity_ratio must lie between 0 and 1, and transfer_units be finite and not negative "
        f"(in unmixed crossflow, at most {two_stream.MOST_UNITS:g})."
    )
    return _flagged(results, cause)


def transfer_units(
    effectiveness: ArrayLike, capacity_ratio: ArrayLike, arrangement: str, *, mixed: str | None = None
) -> Values:
    """NTU = kF/W_min from the effectiveness (Kays and London 1984). Arrays broadcast.

    The equations are with `heatfit.physics.two_stream.transfer_units`.

    Parameters
    ----------
    effectiveness : array or float
        ε, the weaker stream's change of temperature over the difference of the inlets, from 0 to below 1.
    capacity_ratio : array or float
        W_min/W_max, 0 to 1.
    arrangement, mixed : str
        As for `effectiveness`.

    Returns
    -------
    array or float
        NTU, dimensionless.

    Warns
    -----
    UserWarning
        Where no area reaches that effectiveness, or an input is outside its range or missing. The result is NaN there.

    Examples
    --------
    >>> heatfit.transfer_units(0.75, 1, "counterflow")
    3.0
    """
    chosen = _arrangement(arrangement, mixed)

    def single(effectiveness: float, capacity_ratio: float) -> float:
        if effectiveness == 0 and 0 <= capacity_ratio <= 1:
            return 0.0
        return two_stream.transfer_units(effectiveness, capacity_ratio, chosen)

    results = elementwise(single, effectiveness=effectiveness, capacity_ratio=capacity_ratio)
    cause = f"No {arrangement} exchanger has this effectiveness at this capacity_ratio. Both lie between 0 and 1."
    return _flagged(results, cause)

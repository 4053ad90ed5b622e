"""What a series' points say about the heater: a rod's profile and its power, and the speed of a ramp.

Each warning is given once, for all the runs that it concerns.
"""

from collections.abc import Sequence

import numpy as np

from heatfit.arrays import Array, Mask
from heatfit.fit.propagate import Perturbation
from heatfit.messages import Notice, counted
from heatfit.sentences import extent, say
from heatfit.studies.boiling.points.rod import SideLoss, rod_profile, stated_side_loss
from heatfit.studies.boiling.points.source import PointSource, place_of
from heatfit.studies.boiling.points.stored_heat import NOTICEABLE, TOO_FAST

_SURFACE_DOUBT = 0.1  # of the superheat, and at least in K
_BEND = 0.05  # of α
_POWER_SHARES = (0.7, 1.05)  # that a well-insulated rod delivers to its face


def power_share(source: PointSource) -> Array:
    """The heat through a rod's face over the electrical power; NaN where either is not known."""
    power = source.power
    if not (source.is_rod and source.heater and source.heater.diameter) or power is None:
        return np.full(len(source.read), np.nan)
    face = np.pi * source.heater.diameter.value**2 / 4
    return source.points.nominal.flux * face / np.where(power > 0.01 * np.nanmax(power, initial=0), power, np.nan)


def _power_notices(rods: Sequence[PointSource]) -> list[Notice]:
    metered = [source for source in rods if source.power is not None]
    if metered and not (metered[0].heater and metered[0].heater.diameter):
        message = "The rod's flux comes from its temperatures. To compare it with the power, state its diameter."
        return [Notice("not_used", "[heater]", message)]
    low, high = _POWER_SHARES
    odd, odd_shares = [], []
    for source in metered:
        shares = power_share(source)[source.is_steady & ~source.follows_crisis]
        shares = shares[np.isfinite(shares)]
        if shares.size and not low <= np.median(shares) <= high:
            odd.append(source)
            odd_shares.append(shares)
    if not odd:
        return []
    shares = np.concatenate(odd_shares)
    message = say(
        "The flux from the rod's temperatures, which is used, is {span:.0f %} of the electrical power. {advice}",
        span=extent(100 * shares),
        advice="Check the conductivity, the depths and the diameter"
        + (", and the insulation." if np.median(shares) < low else ": it cannot be more."),
    )
    return [Notice("heat_balance", place_of(odd), message)]


def _profile_notices(rods: Sequence[PointSource]) -> list[Notice]:
    odd, worst, loss = [], 0.0, 0.0
    for source in rods:
        assert source.heater
        wall = source.traces["wall"].values
        loss = source.side_loss.value + stated_side_loss(wall, source.heater, Perturbation())
        error = rod_profile(wall, source.heater, loss, Perturbation()).surface_error
        if (error > _SURFACE_DOUBT * np.maximum(source.points.nominal.superheat, 1.0)).any():
            odd.append(source)
            worst = max(worst, float(np.nanmax(error)))
    if not odd:
        return []
    message = say(
        "The rod's temperatures miss {shape}, so the surface is only known to ±{error:.1f K}. Check the depths, the "
        "sensors' offsets and the insulation.",
        shape="the profile of a rod that loses heat" if loss else "a straight line",
        error=worst,
    )
    return [Notice("rod_not_linear", place_of(odd), message)]


def _is_ramped(source: PointSource) -> Mask:
    return source.is_ramp & ~source.follows_crisis


def _unchecked_ramp(ramped: Sequence[PointSource]) -> Notice:
    warming = np.concatenate([source.warming[_is_ramped(source)] for source in ramped])
    flux = np.concatenate([source.points.nominal.flux[_is_ramped(source)] for source in ramped])
    boils = np.concatenate([source.points.nominal.superheat[_is_ramped(source)] > 0 for source in ramped])
    message = say(
        "The {count} points are parts of a ramp, and the heat that the heater stores is not known. It changes `α` "
        "by over {share:.0f} % if the heater holds more than {capacity:2s J/(m² K)}. Describe it under [heater], "
        "or check with a falling ramp.",
        count=len(flux),
        share=100 * NOTICEABLE,
        capacity=NOTICEABLE / np.max(np.abs(warming[boils] / flux[boils]), initial=1e-12),
    )
    return Notice("ramp_unchecked", place_of(ramped), message)


def _ramp_notices(sources: Sequence[PointSource]) -> list[Notice]:
    ramped = [source for source in sources if _is_ramped(source).any()]
    if ramped and ramped[0].heater is None:
        return [_unchecked_ramp(ramped)]
    fast = [source for source in ramped if source.stored_share[_is_ramped(source)].max() > NOTICEABLE]
    if not fast:
        return []
    shares = np.concatenate([source.stored_share[_is_ramped(source)] for source in fast])
    kept = shares[shares <= TOO_FAST]
    message = "The ramp is too fast for the heater's stored heat."
    if kept.size:
        message += say(
            " That may change `α` by up to {percent:.0f} %, which the intervals allow for.", percent=100 * kept.max()
        )
    if len(kept) < len(shares):
        message += (
            f" Left out {counted(len(shares) - len(kept), 'point')} at which it may be over {100 * TOO_FAST:.0f} %."
        )
    message += " Ramp more slowly."
    return [Notice("ramp_too_fast", place_of(fast), message)]


def heater_notices(sources: Sequence[PointSource]) -> list[Notice]:
    rods = [source for source in sources if source.is_rod]
    return [*_profile_notices(rods), *_power_notices(rods), *_ramp_notices(sources)]


def side_loss_notices(straight: Sequence[PointSource], loss: SideLoss) -> list[Notice]:
    """`straight` are the rod's points as a straight line gives them."""
    bend = SideLoss(loss.value or loss.u)
    before, after = (
        np.concatenate([source.points.nominal.alpha for source in sources])
        for sources in (straight, [source.with_side_loss(bend) for source in straight])
    )
    known = (before > 0) & (after > 0)
    change = float(np.median(after[known] / before[known])) - 1 if known.any() else 0.0
    if loss.value:
        message = say(
            "The rod's profile bends as that of a fin with m = {fin:.2g}/m. That loss from its side is allowed for, "
            'and changes `α` by {percent:+.0f} %. side_loss = "0 W/(m2 K)" keeps the straight line.',
            fin=np.sqrt(loss.value),
            percent=100 * change,
        )
    elif abs(change) > _BEND:
        message = say(
            "The rod's profile bends as with a loss from its side, but a sensor's offset or depth could do that too. "
            "The line was kept straight; the loss would change `α` by {percent:+.0f} %, which is in the intervals. "
            "State side_loss, if you know it.",
            percent=100 * change,
        )
    else:
        return []
    return [Notice("rod_side_loss", "[heater]", message)]

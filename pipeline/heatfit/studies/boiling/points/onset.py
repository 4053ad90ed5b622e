"""Where natural convection ends and nucleate boiling begins."""

from collections.abc import Sequence

import numpy as np

from heatfit.arrays import Array, Indices, Mask
from heatfit.messages import InputError
from heatfit.physics.boiling.heaters import natural_convection
from heatfit.physics.fluids.saturation import SaturatedFluid, SaturationState
from heatfit.studies.boiling.inputs.schema import BoilingStudy
from heatfit.studies.boiling.points.surface import SurfacePoints

_CONVECTION_SLOPE = 0.45  # of ln α on ln q: about 0.25 without boiling and 0.7 with it
_NEAR = 2  # times the flux of free convection,
_NEAR_IF_FLAT = 4  # or this if three points show its slope; a small heater, a stirred pool and side losses add to it
_ON_THE_LINE = 0.07
_COLLAPSE = 0.15  # of the superheat,
_COLLAPSE_KELVIN = 1.0  # and at least this much
_APART = 0.15  # in ln q: closer points give no slope


def _convection_count(flux: Array, alpha: Array, over_convection: Array) -> int:
    """How many of a branch's points, sorted by flux, come before boiling sets in."""
    x, y = np.log(flux), np.log(alpha)
    last = 0
    for index in range(1, len(x)):
        if not over_convection[: index + 1].max() < _NEAR_IF_FLAT:
            break
        if x[index] - x[last] > _APART:
            if (y[index] - y[last]) / (x[index] - x[last]) > _CONVECTION_SLOPE:
                break
            last = index
    is_near = over_convection[: last + 1].max() < _NEAR
    if len(x) - last - 1 < 2 or np.ptp(x[last + 1 :]) < _APART:  # no boiling line to compare with
        return last + 1 if last and is_near else 0
    if not (last >= 2 or is_near):
        return 0
    # The last point of the flat stretch may already lie on the boiling line.
    upper = slice(last + 1, None)
    misfit = y - np.polynomial.Polynomial.fit(x[upper], y[upper], 1)(x)
    tolerance = max(_ON_THE_LINE, 4 * float(misfit[upper].std()))
    return last + int(misfit[0] > 2 * tolerance if last == 0 else abs(misfit[last]) > tolerance)


def _overshoot_count(points: SurfacePoints) -> int:
    """How many points of a rising branch come before the superheat has collapsed onto the boiling line.

    A clean surface heats far beyond that line before its first bubbles form.
    """
    highest = np.maximum.accumulate(points.superheat)
    lowest = int(np.argmin(points.superheat / highest))
    drop = highest[lowest] - points.superheat[lowest]
    x, y = np.log(points.flux), np.log(points.alpha)
    has_collapsed = drop >= max(_COLLAPSE * highest[lowest], _COLLAPSE_KELVIN)
    if not has_collapsed or len(x) - lowest < 4 or np.ptp(x[lowest + 1 :]) < _APART:
        return 0
    misfit = y - np.polynomial.Polynomial.fit(x[lowest + 1 :], y[lowest + 1 :], 1)(x)
    is_off = np.abs(misfit[: lowest + 1]) > _ON_THE_LINE
    peak = int(np.argmax(points.superheat[:lowest]))
    if not is_off[peak] or (peak > 0 and not is_off[:peak].any()):  # one point off the line is a mere outlier
        return 0
    return int(np.flatnonzero(misfit[: lowest + 1] < -_ON_THE_LINE).max(initial=-1)) + 1


def _over_convection(points: SurfacePoints, subcooling: Array, fluid: SaturatedFluid, study: BoilingStudy) -> Array:
    """The flux over that of free convection, which the difference from the liquid drives, subcooled or not."""
    heater = study.heater
    diameter = heater.diameter.value if heater and heater.type == "tube" and heater.diameter else None
    state = SaturationState(fluid, points.saturation, points.pressure)
    difference = points.superheat + subcooling
    try:
        expected = natural_convection(difference, state, diameter)
    except InputError:
        return np.full(len(points), np.inf)
    return points.flux / np.where(difference > 0, expected * difference, np.nan)


def find_convection(
    points: SurfacePoints,
    branches: Sequence[Indices],
    direction: Array,
    subcooling: Array,
    fluid: SaturatedFluid,
    study: BoilingStudy,
) -> tuple[Mask, list[int]]:
    """The points of natural convection, and the hottest of them on each branch that boils."""
    over = _over_convection(points, subcooling, fluid, study)
    found, onsets = np.zeros(len(points), bool), []
    for branch in branches:
        rows = branch[np.argsort(points.flux[branch])]
        count = _convection_count(points.flux[rows], points.alpha[rows], over[rows])
        if direction[rows[0]] >= 0 and over[rows[0]] < _NEAR:
            count = max(count, _overshoot_count(points[rows]))
        found[rows[:count]] = True
        if 0 < count < len(rows):
            onsets.append(int(rows[np.argmax(points.superheat[rows[:count]])]))
    return found, onsets

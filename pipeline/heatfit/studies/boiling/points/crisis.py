"""The boiling crisis: the surface runs away from the nucleate curve, as vapour covers it."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Mask, Values, floats
from heatfit.physics.boiling.modern import critical_flux, has_critical_flux
from heatfit.physics.fluids.saturation import SaturatedFluid, SaturationState
from heatfit.studies.boiling.points.surface import SurfacePoints

_STEEPEST = 2.0  # θ rises with q^0.3 in nucleate boiling, and with up to this power where the curve flattens,
_FLATTENING = 8.0  # K, but by no more than this beyond what a constant α would give
_RUNAWAY = 1.25  # times that superheat,
RUNAWAY_KELVIN = 8.0  # and at least this much more
_LEAST_SHARE = 0.1  # of Zuber's flux; even narrow gaps and faces that look down reach it


@dataclass(frozen=True)
class Crisis:
    run: str
    pressure: float
    flux: float
    """The highest that nucleate boiling was seen to carry."""
    flux_beyond: float | None
    """In steps, the next one, at which it failed."""
    superheat: float
    zuber: float | None


def zuber_flux(points: SurfacePoints, fluid: SaturatedFluid) -> Array:
    """Zuber's critical flux at each point; NaN where the fluid's properties do not give it."""
    found = np.full(len(points), np.nan)
    known = np.isfinite(points.saturation + points.pressure)
    state = SaturationState(fluid, points.saturation[known], points.pressure[known])
    if known.any() and has_critical_flux(state) and not state.beyond_range():
        found[known] = critical_flux(state)
    return found


def crisis_after(run: str, last: SurfacePoints, flux: float, beyond: float, fluid: SaturatedFluid) -> Crisis:
    """Describes the crisis that follows the single point `last`."""
    zuber = float(zuber_flux(last, fluid)[0])
    return Crisis(
        run=run,
        pressure=float(last.pressure[0]),
        flux=flux,
        flux_beyond=beyond if beyond > flux else None,
        superheat=float(last.superheat[0]),
        zuber=zuber if np.isfinite(zuber) else None,
    )


def most_superheat(superheat: Values, more_flux: Values) -> Array:
    """The largest superheat that nucleate boiling could reach from this one, if the flux grows by this factor."""
    factor = np.maximum(more_flux, 1.0)
    return floats(np.minimum(superheat * factor**_STEEPEST, superheat * factor + _FLATTENING))


def has_run_away(superheat: Values, most: Array) -> Mask:
    return np.asarray(superheat > np.maximum(_RUNAWAY * most, most + RUNAWAY_KELVIN))


def could_precede(points: SurfacePoints, fluid: SaturatedFluid) -> Mask:
    """Whether a crisis could follow each point."""
    return (points.flux > 0) & (points.superheat > 0) & ~(points.flux < _LEAST_SHARE * zuber_flux(points, fluid))


def _past_in_order(points: SurfacePoints, is_possible: Mask) -> Mask:
    flux, superheat = points.flux, points.superheat
    past = np.zeros(len(points), bool)

    def is_away(row: int, boiling: int) -> bool:
        return bool(has_run_away(superheat[row], most_superheat(superheat[boiling], flux[row] / flux[boiling])))

    highest = None
    for row in range(len(points)):
        if highest is not None and is_away(row, highest):
            is_hotter = np.append(superheat[highest + 1 :] > superheat[highest], False)
            stop = highest + 1 + int(np.argmin(is_hotter))
            goes_on = row + 1 < len(points) and flux[row + 1] > flux[highest] and not is_away(row + 1, highest)
            if stop > row and not goes_on:
                past[highest + 1 : stop] = True
                return past
        elif is_possible[row] and (highest is None or flux[row] > flux[highest]):
            highest = row
    return past


def past_crisis(points: SurfacePoints, is_steady: Mask, fluid: SaturatedFluid) -> Mask:
    """Marks the points of one sweep, given in their order, that lie past the crisis.

    They follow the highest nucleate flux directly, or lead up to it, and last until the surface has cooled again. A hot
    point elsewhere, or one after which the curve goes on, is a mere outlier.
    """
    is_possible = could_precede(points, fluid) & is_steady
    past = _past_in_order(points, is_possible)
    return past if past.any() else _past_in_order(points[::-1], is_possible[::-1])[::-1]

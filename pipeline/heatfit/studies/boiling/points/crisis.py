"""The boiling crisis: the surface runs away from the nucleate curve, as vapour covers it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Mask, Values, floats, stretches
from heatfit.fit.noise import without_spikes
from heatfit.physics.boiling.modern import critical_flux, has_critical_flux
from heatfit.physics.fluids.saturation import SaturatedFluid, SaturationState
from heatfit.segment.settling import Step
from heatfit.studies.boiling.points.surface import SurfacePoints

_STEEPEST = 0.5  # θ rises with q^0.3 in nucleate boiling, and hardly ever faster than with this power
_RUNAWAY = 1.5  # times that superheat,
_RUNAWAY_KELVIN = 8.0  # and at least this much more
_OFF_THE_CURVE = 1.25
_ON_THE_CURVE = 1.05
_LEAST_SHARE = 0.1  # of Zuber's flux; even narrow gaps and faces that look down reach it
_UPPER_FLUXES = 0.3  # of the highest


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


def _most_superheat(flux: Values, boiling: SurfacePoints) -> Array:
    """The largest superheat that nucleate boiling could have at this flux, judged from one point on its curve."""
    return floats(boiling.superheat[0] * np.maximum(flux / boiling.flux[0], 1.0) ** _STEEPEST)


def _has_run_away(superheat: Array, most: Array) -> Mask:
    return superheat > np.maximum(_RUNAWAY * most, most + _RUNAWAY_KELVIN)


def _could_precede(point: SurfacePoints, fluid: SaturatedFluid) -> bool:
    is_powered = point.flux[0] > 0 and point.superheat[0] > 0
    return bool(is_powered and not point.flux[0] < _LEAST_SHARE * zuber_flux(point, fluid)[0])


def past_crisis(points: SurfacePoints, fluid: SaturatedFluid) -> Mask:
    """Marks the points of one sweep, given in their order, that lie past the crisis.

    Those past it follow the highest nucleate flux directly, or lead up to it. Any other is a mere outlier.
    """
    past = np.zeros(len(points), bool)
    upper = (points.flux > 0) & (points.flux >= _UPPER_FLUXES * np.nanmax(points.flux, initial=0)) & (points.alpha > 0)
    if not upper.any():
        return past
    best = points[np.array([np.argmax(np.where(upper, points.alpha, 0.0))])]
    if not _could_precede(best, fluid):
        return past
    most = _most_superheat(points.flux, best)
    is_off = points.superheat > _OFF_THE_CURVE * most
    highest = int(np.argmax(np.where(~is_off & (points.alpha > 0), points.flux, 0.0)))
    for part in stretches(is_off):
        adjoins = part.start == highest + 1 or part.stop == highest
        past[part] = adjoins and _has_run_away(points.superheat[part], most[part]).any()
    return past


def find_runaway(rows: SurfacePoints, steps: Sequence[Step], fluid: SaturatedFluid) -> slice | None:
    """The rows of a log from where the surface leaves the nucleate curve to where it has run away."""
    superheat, surface, flux = (without_spikes(values) for values in (rows.superheat, rows.surface, rows.flux))
    steady = [step.settled for step in steps if step.is_steady]
    for before, until in zip(steady, [*(part.stop for part in steady[1:]), len(rows)], strict=False):
        boiling = rows[before].mean()
        if not _could_precede(boiling, fluid):
            continue
        after = slice(before.start, until)
        # The superheat outlasts a power that is cut, so the highest flux so far counts.
        most = _most_superheat(np.maximum.accumulate(flux[after]), boiling)
        is_hotter = surface[after] > boiling.surface[0] + _RUNAWAY_KELVIN  # and it is not the vapour that has cooled
        away = np.flatnonzero(_has_run_away(superheat[after], most) & is_hotter)
        if away.size:
            on_curve = np.flatnonzero((superheat[after] <= _ON_THE_CURVE * most)[: away[0]])
            if on_curve.size:
                return slice(before.start + int(on_curve[-1]) + 1, before.start + int(away[0]) + 1)
    return None

"""Which points are fitted: pressure levels, rising and falling flux, and the reasons to leave one out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from heatfit.arrays import Array, Indices, Mask, floats
from heatfit.campaign.steady.point import SteadyPoint
from heatfit.fit.propagate import Varied, gather
from heatfit.physics.fluids.saturation import SaturatedFluid, SaturationState
from heatfit.studies.boiling.inputs.schema import BoilingStudy
from heatfit.studies.boiling.points.crisis import Crisis, crisis_after, past_crisis
from heatfit.studies.boiling.points.onset import find_convection
from heatfit.studies.boiling.points.source import PointSource
from heatfit.studies.boiling.points.stored_heat import TOO_FAST
from heatfit.studies.boiling.points.surface import SurfacePoints

SAME_PRESSURE = 1.08  # neighbouring pressures closer than this factor are one level

_NO_FLUX = 100.0  # W/m²,
_NO_FLUX_SHARE = 1e-3  # or this share of the highest, whichever is less
_LOST = 0.1  # of its standard uncertainty; a smaller value is as good as zero, and its logarithm says nothing


class Reason(StrEnum):
    """Why a point is left out of the fit."""

    NONE = ""
    MISSING = "a reading is missing"
    NO_FLUX = "no flux"
    NO_SUPERHEAT = "no positive superheat"
    PAST_CRISIS = "past the crisis"
    NOT_SETTLED = "not settled"
    TOO_FAST = "ramp too fast"
    CONVECTION = "natural convection"
    LOW_FLUX = "below lowest_flux"
    HIGH_FLUX = "above highest_flux"
    NOT_RISING = "flux not rising"
    NOT_FALLING = "flux not falling"


_ON_THE_CURVE = (
    Reason.NONE,
    Reason.CONVECTION,
    Reason.LOW_FLUX,
    Reason.HIGH_FLUX,
    Reason.NOT_RISING,
    Reason.NOT_FALLING,
)


@dataclass(frozen=True)
class SortedPoints:
    """All of a series' points. `reason` says why one is left out of the fit, and is empty for the others."""

    name: str
    fluid: SaturatedFluid
    sources: Sequence[PointSource]
    varied: Varied[SurfacePoints]
    source: Indices
    level: Indices
    direction: Array
    """1 where the flux was rising, −1 where it was falling, 0 where that is not known."""
    reason: Sequence[Reason]
    sweep: Indices
    """The points of one sweep were taken one after another, at one pressure."""
    onsets: Sequence[int]
    """The last point of natural convection on each branch."""
    crises: Sequence[Crisis]

    @property
    def points(self) -> SurfacePoints:
        return self.varied.nominal

    def direction_of(self, row: int) -> str | None:
        return {1: "rising", -1: "falling"}.get(self.direction[row])

    @property
    def read(self) -> list[SteadyPoint]:
        return [point for source in self.sources for point in source.read]

    @cached_property
    def subcooling(self) -> list[float | None]:
        return [each for source in self.sources for each in source.subcooling]

    def run_of(self, row: int) -> str:
        return self.sources[self.source[row]].id

    @property
    def used(self) -> Mask:
        return np.array([not reason for reason in self.reason], bool)

    @property
    def fitted(self) -> SurfacePoints:
        return self.points[self.used]

    @property
    def state(self) -> SaturationState:
        return SaturationState(self.fluid, self.fitted.saturation, self.fitted.pressure)


def _levels(pressure: Array) -> Indices:
    order = np.argsort(pressure)
    levels = np.zeros(len(pressure), int)
    levels[order[1:]] = np.cumsum(pressure[order[1:]] > SAME_PRESSURE * pressure[order[:-1]])
    return levels


def _directions(flux: Array) -> Array:
    """Whether the flux rose (1) or fell (−1) to reach each point. The first point goes with the second."""
    if len(flux) < 2:
        return np.zeros(len(flux))
    change = np.sign(np.diff(flux)) * (np.abs(np.diff(flux)) > 0.02 * np.abs(flux[1:]))
    for index in np.flatnonzero(change == 0):
        change[index] = change[index - 1] if index else 0
    return np.concatenate([change[:1], change])


def _sweeps(level: Indices, source: Indices) -> Indices:
    """Files of one step each make one sweep together."""
    has_steps = np.bincount(source)[source] > 1
    keys = np.column_stack([level, np.where(has_steps, source, -1)])
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel()


def _crises(
    points: SurfacePoints, sources: Sequence[PointSource], source: Indices, sweep: Indices, fluid: SaturatedFluid
) -> tuple[Mask, list[Crisis]]:
    """Finds the points past a crisis, and the crises, whether a log showed them or only the points do."""
    past = np.concatenate([each.follows_crisis for each in sources])
    is_steady = np.concatenate([each.is_steady for each in sources])
    crises = [each.log.crisis for each in sources if each.log and each.log.crisis]
    for rows in (np.flatnonzero(sweep == each) for each in np.unique(sweep)):
        if past[rows].any() or not (beyond := past_crisis(points[rows], is_steady[rows], fluid)).any():
            continue
        past[rows[beyond]] = True
        boiling = rows[~beyond & is_steady[rows]]
        last = boiling[np.nanargmax(points.flux[boiling])]
        nearest = min(rows[beyond], key=lambda row: abs(row - last))
        run = sources[source[nearest]].id
        crises.append(crisis_after(run, points[last : last + 1], points.flux[last], points.flux[nearest], fluid))
    return past, crises


def _is_lost(varied: Varied[SurfacePoints], quantity: Callable[[SurfacePoints], Array]) -> Mask:
    values = quantity(varied.nominal)
    variance = sum((np.nan_to_num(each) ** 2 for each in varied.effects(quantity).values()), np.zeros(len(values)))
    return values <= _LOST * np.sqrt(variance)


def _unusable(varied: Varied[SurfacePoints], sources: Sequence[PointSource], past: Mask) -> list[Reason]:
    points = varied.nominal
    least_flux = min(_NO_FLUX, _NO_FLUX_SHARE * float(np.nanmax(points.flux, initial=0)))
    faults = {
        Reason.MISSING: np.isnan(points.flux + points.superheat + points.pressure),
        Reason.NO_FLUX: (points.flux <= least_flux) | _is_lost(varied, lambda each: each.flux),
        Reason.NO_SUPERHEAT: _is_lost(varied, lambda each: each.superheat),
        Reason.PAST_CRISIS: past,
        Reason.NOT_SETTLED: ~np.concatenate([each.is_steady for each in sources]),
        Reason.TOO_FAST: np.concatenate([each.stored_share for each in sources]) > TOO_FAST,
    }
    return [next((why for why, rows in faults.items() if rows[row]), Reason.NONE) for row in range(len(points))]


def sort_points(name: str, sources: Sequence[PointSource], fluid: SaturatedFluid, study: BoilingStudy) -> SortedPoints:
    varied = gather([source.points for source in sources], SurfacePoints.joined)
    points = varied.nominal
    source = np.repeat(np.arange(len(sources)), [len(each.read) for each in sources])
    level = _levels(points.pressure)
    sweep = _sweeps(level, source)
    direction = np.zeros(len(points))
    for each in np.unique(sweep):
        direction[sweep == each] = _directions(np.nan_to_num(points.flux[sweep == each]))
    for row, part in enumerate(part for each in sources for part in each.ramp_parts):
        if part:
            direction[row] = part.direction
    past, crises = _crises(points, sources, source, sweep, fluid)
    reason = _unusable(varied, sources, past)

    def leave_out(rows: Mask, why: Reason) -> None:
        for row in np.flatnonzero(rows):
            reason[row] = reason[row] or why

    onsets: list[int] = []
    if study.fit.lowest_flux:
        leave_out(points.flux < study.fit.lowest_flux.value, Reason.LOW_FLUX)
    else:
        usable = np.array([not why for why in reason])
        ways = dict.fromkeys(zip(sweep[usable], direction[usable], strict=True))
        branches = [np.flatnonzero(usable & (sweep == each) & (direction == way)) for each, way in ways]
        subcooling = floats([each or 0.0 for own in sources for each in own.subcooling])
        convection, onsets = find_convection(points, branches, direction, subcooling, fluid, study)
        leave_out(convection, Reason.CONVECTION)
    if study.fit.highest_flux:
        leave_out(points.flux > study.fit.highest_flux.value, Reason.HIGH_FLUX)
    if study.fit.direction == "rising":
        leave_out(direction == -1, Reason.NOT_RISING)
    if study.fit.direction == "falling":
        leave_out(direction == 1, Reason.NOT_FALLING)
    return SortedPoints(name, fluid, sources, varied, source, level, direction, reason, sweep, onsets, crises)


@dataclass(frozen=True)
class Hysteresis:
    pressure: float
    flux: float
    excess: float
    share: float


def hysteresis(series: SortedPoints) -> list[Hysteresis]:
    """At each pressure: the largest excess of the superheat with rising flux over that with falling flux."""
    points, found = series.points, []
    measured = np.array([reason in _ON_THE_CURVE for reason in series.reason])
    for level in np.unique(series.level):
        up, down = (points[measured & (series.level == level) & (series.direction == way)] for way in (1, -1))
        if len(down) < 2:
            continue
        order = np.argsort(down.flux)
        up = up[(up.flux > down.flux.min() / 1.05) & (up.flux < down.flux.max() * 1.05)]
        if len(up):
            falling = np.exp(np.interp(np.log(up.flux), np.log(down.flux[order]), np.log(down.superheat[order])))
            worst = int(np.argmax(np.abs(up.superheat - falling)))
            excess = up.superheat[worst] - falling[worst]
            found.append(Hysteresis(up.pressure.mean(), up.flux[worst], excess, excess / falling[worst]))
    return found

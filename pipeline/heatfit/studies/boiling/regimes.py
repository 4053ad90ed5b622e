"""Which points belong to nucleate boiling: pressure levels, rising and falling flux, and natural convection."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Indices, Mask
from heatfit.campaign.points import SteadyPoint
from heatfit.fit.propagate import Varied, gather
from heatfit.messages import InputError
from heatfit.physics.boiling.heaters import natural_convection
from heatfit.physics.saturation import SaturatedFluid, State
from heatfit.studies.boiling.readings import Source
from heatfit.studies.boiling.schema import BoilingStudy
from heatfit.studies.boiling.surface import Points

NATURAL_CONVECTION = "natural convection"
SAME_PRESSURE = 1.08  # neighbouring pressures closer than this factor are one level

_CONVECTION_SLOPE = 0.45  # of ln α on ln q: about 0.25 without boiling and 0.7 with it
_ON_THE_LINE = 0.07


@dataclass(frozen=True)
class SeriesPoints:
    """All of a series' points. `reason` says why one is left out of the fit, and is empty for the others."""

    name: str
    fluid: SaturatedFluid
    sources: Sequence[Source]
    varied: Varied[Points]
    source: Indices
    level: Indices
    direction: Array
    """1 where the flux was rising, −1 where it was falling, 0 where that is not known."""
    reason: Sequence[str]

    @property
    def points(self) -> Points:
        return self.varied.nominal

    def direction_of(self, row: int) -> str | None:
        return {1: "rising", -1: "falling"}.get(self.direction[row])

    @property
    def read(self) -> list[SteadyPoint]:
        return [point for source in self.sources for point in source.read]

    @property
    def used(self) -> Mask:
        return np.array([not reason for reason in self.reason], bool)

    @property
    def fitted(self) -> Points:
        return self.points[self.used]

    @property
    def state(self) -> State:
        return State(self.fluid, self.fitted.saturation, self.fitted.pressure)


def _levels(pressure: Array) -> Indices:
    order = np.argsort(pressure)
    levels = np.zeros(len(pressure), int)
    levels[order[1:]] = np.cumsum(pressure[order[1:]] > SAME_PRESSURE * pressure[order[:-1]])
    return levels


def _directions(flux: Array) -> Array:
    """By the step before; the first point goes with the second."""
    if len(flux) < 2:
        return np.zeros(len(flux))
    change = np.sign(np.diff(flux)) * (np.abs(np.diff(flux)) > 0.02 * np.abs(flux[1:]))
    for index in np.flatnonzero(change == 0):
        change[index] = change[index - 1] if index else 0
    return np.concatenate([change[:1], change])


def _convection_count(flux: Array, alpha: Array, near_convection: Mask) -> int:
    """How many of a branch's points, sorted by flux, come before boiling sets in."""
    x, y = np.log(flux), np.log(alpha)
    last = 0
    for index in range(1, len(x)):
        if x[index] - x[last] > 0.15:
            if (y[index] - y[last]) / (x[index] - x[last]) > _CONVECTION_SLOPE:
                break
            last = index
    if len(x) - last - 1 < 2 or np.ptp(x[last + 1 :]) < 0.15:  # no boiling line to compare with
        return last + 1 if last and near_convection[: last + 1].all() else 0
    if not (last >= 2 or near_convection[: last + 1].all()):
        return 0
    # The last point of the flat stretch may already lie on the boiling line.
    upper = slice(last + 1, None)
    misfit = y - np.polynomial.Polynomial.fit(x[upper], y[upper], 1)(x)
    tolerance = max(_ON_THE_LINE, 4 * float(misfit[upper].std()))
    return last + int(misfit[0] > 2 * tolerance if last == 0 else abs(misfit[last]) > tolerance)


def _near_convection(points: Points, fluid: SaturatedFluid, study: BoilingStudy) -> Mask:
    tube = (
        study.heater.diameter.value if study.heater and study.heater.type == "tube" and study.heater.diameter else None
    )
    try:
        expected = natural_convection(points.superheat, State(fluid, points.saturation, points.pressure), tube)
    except InputError:
        return np.zeros(len(points), bool)
    return points.alpha < 2 * expected


def sort_points(name: str, sources: Sequence[Source], fluid: SaturatedFluid, study: BoilingStudy) -> SeriesPoints:
    varied = gather([source.points for source in sources], Points.joined)
    points, counts = varied.nominal, np.array([len(source.read) for source in sources])
    source, level = np.repeat(np.arange(len(sources)), counts), _levels(points.pressure)
    # Files of one step each make one sweep together.
    sweep = np.unique(np.column_stack([level, np.where(counts[source] > 1, source, -1)]), axis=0, return_inverse=True)[
        1
    ]
    direction, reason = np.zeros(len(points)), np.full(len(points), "", object)
    for rows in (sweep.ravel() == each for each in np.unique(sweep)):
        direction[rows] = _directions(np.nan_to_num(points.flux[rows]))
    for rows, why in (
        (np.array([not point.is_steady for each in sources for point in each.read]), "not settled"),
        (~(points.superheat > 0), "no positive superheat"),
        (~(points.flux > 1e-3 * np.nanmax(points.flux, initial=0)) & ~(points.flux > 100), "no flux"),
        (np.isnan(points.flux + points.superheat + points.pressure), "a reading is missing"),
    ):
        reason[rows] = why
    near = _near_convection(points, fluid, study)
    for each, way in dict.fromkeys(zip(sweep.ravel(), direction, strict=True)):
        branch = np.flatnonzero((sweep.ravel() == each) & (direction == way) & (reason == ""))
        branch = branch[np.argsort(points.flux[branch])]
        if branch.size and not study.fit.lowest_flux:
            reason[branch[: _convection_count(points.flux[branch], points.alpha[branch], near[branch])]] = (
                NATURAL_CONVECTION
            )
    if study.fit.lowest_flux:
        reason[(reason == "") & (points.flux < study.fit.lowest_flux.value)] = "below lowest_flux"
    if study.fit.direction:
        other = -1 if study.fit.direction == "rising" else 1
        reason[(reason == "") & (direction == other)] = f"flux not {study.fit.direction}"
    return SeriesPoints(name, fluid, sources, varied, source, level, direction, reason.tolist())


@dataclass(frozen=True)
class Hysteresis:
    pressure: float
    flux: float
    excess: float
    share: float


def hysteresis(series: SeriesPoints) -> list[Hysteresis]:
    """At each pressure: the largest excess of the superheat with rising flux over that with falling flux."""
    points, found = series.points, []
    measured = np.array([not reason.startswith(("no", "a reading")) for reason in series.reason])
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

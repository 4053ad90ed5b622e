"""A stretch of readings, made ready for the fit: a grid to compute on, and bins to compare in."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property, partial

import numpy as np

from heatfit.arrays import Array, Indices, floats
from heatfit.campaign.transient.readings import CurveReadings
from heatfit.fit.noise import FEW_READINGS, noise_level
from heatfit.fit.propagate import Perturbation
from heatfit.ingest.signals.signal import Trace
from heatfit.segment.window import FEWEST_READINGS
from heatfit.studies.vessel.inputs.batch_constants import BatchConstants
from heatfit.studies.vessel.inputs.channels import STEAM
from heatfit.studies.vessel.inputs.rig import Rig
from heatfit.studies.vessel.inputs.side_streams import side_power
from heatfit.studies.vessel.uncorrected.estimate import UncorrectedEstimate
from heatfit.studies.vessel.uncorrected.metered_heat import MeteredEstimate
from heatfit.studies.vessel.uncorrected.steady_point import SteadyEstimate

_STEPS_PER_TIME_CONSTANT = 10
_MOST_STEPS = 300
_USUAL_STEPS = 72
_FEWEST_STEPS = 40
_CORNER_NOISE = 4.0  # standard deviations
_FINEST_CORNER = 0.02  # K
_STEADY_DRIVER = 1.0  # K
_MOST_BINS = 24
_WALL_COVERAGE = 0.7  # of the batch's readings


class Route(Enum):
    """How a run's α is told from the other resistances. The values are those of `method`."""

    WALL = "wall"
    WILSON = "wilson"
    STATED = "stated"
    K_ONLY = "k only"


@dataclass(frozen=True)
class FitRun:
    id: str
    series: str
    uncorrected: UncorrectedEstimate
    batch_constants: BatchConstants
    rig: Rig | None
    """It is None for a single log, of which neither the agitator nor the liquid is known."""
    route: Route

    @property
    def readings(self) -> CurveReadings:
        return self.uncorrected.readings

    @property
    def speed(self) -> float | None:
        return self.rig.speed_in(self.readings) if self.rig else None

    @property
    def is_steady(self) -> bool:
        return isinstance(self.uncorrected, SteadyEstimate)

    def metered_force(self, readings: CurveReadings) -> Array:
        """The driving force that would give as much heat as is metered beside the service, K."""
        uncorrected = self.uncorrected
        if not isinstance(uncorrected, MeteredEstimate):
            return np.zeros(len(readings.time))
        removal = uncorrected.rate.value * self.batch_constants.heat_capacity(uncorrected.temperature, Perturbation())
        return side_power(readings, self.batch_constants, Perturbation(), uncorrected.coil) / removal

    @property
    def service(self) -> tuple[str, str, str]:
        """Runs that agree in this share an outer resistance."""
        return self.series, self.readings.mode, self.readings.service_role


@dataclass(frozen=True)
class FitCurve:
    """The batch's readings in one stretch, as the service drives them or as the wall sensors do."""

    run: FitRun
    run_index: int
    is_main: bool
    by_wall: bool
    readings: CurveReadings
    grid: CurveReadings
    bins: Indices
    """The first reading of each bin."""

    def driver(self, readings: CurveReadings) -> Trace:
        return readings.others["wall"] if self.by_wall else readings.service

    @property
    def has_liquid_jacket(self) -> bool:
        """Whether a liquid in a jacket drives it."""
        is_in_tubes = bool(self.run.rig and self.run.rig.tubes)
        return not (self.by_wall or is_in_tubes or self.grid.service_role == STEAM)

    @cached_property
    def driver_moves(self) -> bool:
        """A delay shows only against a driver that moves."""
        return bool(np.ptp(self.driver(self.grid).mean()) > _STEADY_DRIVER)

    @cached_property
    def warming(self) -> Array:
        """The rate of change of the batch's readings on the grid, in K/s."""
        return np.gradient(self.grid.body.mean(), self.grid.time)

    @cached_property
    def counts(self) -> Indices:
        return np.diff(self.bins, append=len(self.readings.time))

    def binned(self, values: Array) -> Array:
        """Average values, of which there is a row for each reading, over each bin."""
        return floats((np.add.reduceat(values, self.bins).T / self.counts).T)

    @cached_property
    def averaging(self) -> Array:
        """The matrix that turns values on the grid into the means of the bins."""
        time, grid = self.readings.time, self.grid.time
        before = np.clip(np.searchsorted(grid, time, "right") - 1, 0, len(grid) - 2)
        share = (time - grid[before]) / np.diff(grid)[before]
        weights = np.zeros((len(time), len(grid)))
        weights[np.arange(len(time)), before] = 1 - share
        weights[np.arange(len(time)), before + 1] = share
        return self.binned(weights)

    @cached_property
    def at_temperature(self) -> Array:
        """Weights on the grid that pick the moment at which the batch reads the run's `temperature`."""
        if isinstance(uncorrected := self.run.uncorrected, MeteredEstimate):
            return self._like(uncorrected)
        weights = np.zeros(len(self.grid.time))
        batch, wanted = self.grid.body.mean(), self.run.uncorrected.temperature
        start, stop = self.run.readings.window
        in_window = (self.grid.time[1:] > start) & (self.grid.time[:-1] < stop)
        crossings = np.flatnonzero(
            in_window & ((batch[1:] - wanted) * (batch[:-1] - wanted) <= 0) & (np.diff(batch) != 0)
        )
        if not crossings.size:
            weights[np.argmin(np.abs(batch - wanted))] = 1.0
            return weights
        step = crossings[len(crossings) // 2]
        weights[step + 1] = (wanted - batch[step]) / (batch[step + 1] - batch[step])
        weights[step] = 1 - weights[step + 1]
        return weights

    def _like(self, uncorrected: MeteredEstimate) -> Array:
        """A batch that stays at one temperature has no such moment, so the run's own weights serve."""
        nearest = np.searchsorted((self.grid.time[1:] + self.grid.time[:-1]) / 2, uncorrected.readings.time)
        return floats(np.bincount(nearest, uncorrected.weights, len(self.grid.time)))


def _spread_evenly(readings: CurveReadings, count: int) -> Indices:
    """Readings that lie closer where the temperatures move, the first and the last among them."""
    if len(readings.time) <= count + 1:
        return np.arange(len(readings.time))
    batch, service = readings.body.mean(), readings.service.mean()
    span = max(float(np.ptp(np.concatenate([batch, service]))), 1e-9)
    moves = [np.diff(readings.time) / np.ptp(readings.time), np.diff(batch) / span, np.diff(service) / span]
    way = np.concatenate([[0.0], np.cumsum(np.linalg.norm(moves, axis=0))])
    rows = np.searchsorted(way, np.linspace(0, way[-1], count + 1)[:-1])
    return np.union1d(rows, [len(way) - 1])


def _bridged(time: Array, rows: Array) -> Array:
    """A wall or an outlet sensor may lack readings that the batch has."""
    columns = []
    for column in rows.T:
        known = np.isfinite(column)
        columns.append(np.interp(time, time[known], column[known]) if known.any() else np.zeros(len(time)))
    return np.column_stack(columns)


def _with_corners(time: Array, service: Array, rows: Indices) -> Indices:
    """Add rows to the grid wherever its straight pieces would cut a corner of the service's curve."""
    tolerance = max(_CORNER_NOISE * noise_level(service), _FINEST_CORNER)
    for _ in range(_USUAL_STEPS):
        misses = np.abs(service - np.interp(time, time[rows], service[rows]))
        if misses.max() < tolerance:
            break
        rows = np.union1d(rows, [np.argmax(misses)])
    return rows


def _on_grid(readings: CurveReadings, run: FitRun) -> CurveReadings:
    """Dense readings are fitted by straight pieces, which keeps their integral. Sparse ones are interpolated."""
    from scipy.interpolate import PchipInterpolator, make_lsq_spline

    time, rate = readings.time, run.uncorrected.rate.value
    steps = int(np.clip(_STEPS_PER_TIME_CONSTANT * rate * np.ptp(time), _USUAL_STEPS, _MOST_STEPS))
    if len(time) > steps + 1:
        drive = readings.service.mean() + run.metered_force(readings)
        grid = time[_with_corners(time, drive, _spread_evenly(readings, steps))]
        knots = np.concatenate([grid[:1], grid, grid[-1:]])
        return readings.mapped(grid, lambda rows: make_lsq_spline(time, rows, knots, k=1).c)
    parts = math.ceil(_FEWEST_STEPS / (len(time) - 1))
    grid = np.interp(np.arange(parts * (len(time) - 1) + 1) / parts, np.arange(len(time)), time)
    return readings.mapped(grid, lambda rows: PchipInterpolator(time, rows)(grid))


def _curve(run: FitRun, run_index: int, part: CurveReadings, is_main: bool, by_wall: bool) -> FitCurve:
    if run.is_steady:  # only the end is compared
        return FitCurve(run, run_index, is_main, by_wall, part[1:], part, np.zeros(1, int))
    readings = part.mapped(part.time, partial(_bridged, part.time))
    bins = _spread_evenly(readings, _MOST_BINS)
    if len(bins) < len(readings.time):
        bins = bins[:-1]
    return FitCurve(run, run_index, is_main, by_wall, readings, _on_grid(readings, run), bins)


def _settled_wall(part: CurveReadings, window: CurveReadings) -> CurveReadings:
    """Before the window the wall moves too fast for its readings, and so it does in a sparse log's first step."""
    settled = part[part.time >= window.time[0]]
    return settled[1:] if FEWEST_READINGS <= len(settled.time) < FEW_READINGS else settled


def curves_of(runs: Sequence[FitRun]) -> list[FitCurve]:
    """List the curves run by run. Each run's first curve is its main stretch, driven by the service."""
    curves = []
    for index, run in enumerate(runs):
        main, *others = run.uncorrected.stretches.parts
        curves.append(_curve(run, index, main, is_main=True, by_wall=False))
        if run.route is Route.WALL:
            curves.append(_curve(run, index, _settled_wall(main, run.readings), is_main=True, by_wall=True))
        curves += [_curve(run, index, part, is_main=False, by_wall=False) for part in others]
    return curves


def has_wall_readings(readings: CurveReadings) -> bool:
    return "wall" in readings.others and bool(np.isfinite(readings.others["wall"].mean()).mean() >= _WALL_COVERAGE)


def per_curve(curves: Sequence[FitCurve], value: Callable[[FitCurve], float]) -> Array:
    return floats([value(curve) for curve in curves])

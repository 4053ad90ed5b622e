"""What may make a run's readings miss the model, and what each run has of its own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from heatfit.arrays import Array, running_integral
from heatfit.fit.curves.problem import RunEffect, RunRows, VarianceComponent
from heatfit.fit.noise import FEW_READINGS, decay_response, last_digit_of, lasting_correlation, reading_noise
from heatfit.studies.vessel.energy_balance import priors
from heatfit.studies.vessel.energy_balance.grid import FitCurve, Route
from heatfit.studies.vessel.energy_balance.rig_parameters import loss_spread
from heatfit.studies.vessel.energy_balance.stated_rig import StatedRig
from heatfit.studies.vessel.inputs.side_streams import has_unmetered_coil
from heatfit.studies.vessel.uncorrected.metered_heat import MeteredEstimate
from heatfit.studies.vessel.uncorrected.steady_point import SteadyEstimate

_TURN_DIVISOR = 24  # a jump at any moment of a step has a twelfth of its square as variance, and shows in two turns


def _own(shared: VarianceComponent, owner: str) -> VarianceComponent:
    """Copy a variance component, so that it is estimated for this series or run alone."""
    return replace(shared, name=f"{shared.name}: {owner}")


def between_runs(series: str, is_ideal: bool) -> VarianceComponent:
    return _own(priors.IDEAL_FILM_OF_RUN if is_ideal else priors.FILM_OF_RUN, series)


def wander(curve: FitCurve, is_ideal: bool) -> VarianceComponent:
    """The share by which the heat flow wanders from the model's. Where the model fails, it widens the intervals."""
    driver = "wall" if curve.by_wall else "service"
    return _own(priors.IDEAL_WANDER if is_ideal else priors.WANDER, f"{curve.run.id}, {driver}")


def _response(curve: FitCurve, force: Array) -> Array:
    """Return how much of an error in the driving force during each bin is still in the batch in each later one."""
    time = curve.readings.time
    rate = np.ptp(curve.readings.body.mean()) / max(running_integral(np.abs(force), time)[-1], 1e-12)
    if isinstance(curve.run.uncorrected, MeteredEstimate):  # its batch may hardly move
        rate = curve.run.uncorrected.rate.value
    middles = curve.binned(time)
    edges = np.concatenate([time[:1], (time[curve.bins[1:] - 1] + time[curve.bins[1:]]) / 2, time[-1:]])
    return decay_response(middles, edges, float(rate))


def _noises(curve: FitCurve, is_ideal: bool) -> dict[VarianceComponent, Array]:
    readings = curve.readings
    batch, driver = readings.body.mean(), curve.driver(readings).mean()
    uses = 2 if curve.run.route is Route.WALL else 1  # the same readings stand in two curves
    if isinstance(curve.run.uncorrected, SteadyEstimate):
        # The scatter is relative to the difference that the metered heat makes, also in a baseline.
        squared_force = np.diag(curve.run.metered_force(curve.run.readings)[-1:] ** 2)
        return {
            priors.NOISE: uses * curve.run.uncorrected.scatter**2 * squared_force,
            priors.STEADY_BALANCE: squared_force,
        }
    drive = driver + curve.run.metered_force(readings)
    batch_variance = max(reading_noise(batch), priors.FINEST_READING) ** 2
    driver_variance = reading_noise(drive) ** 2
    response, middles = _response(curve, driver - batch), curve.binned(readings.time)
    independent = np.eye(len(middles))
    lasting = lasting_correlation(middles, priors.MEMORY * float(np.ptp(curve.run.readings.time)))

    def of_both(correlation: Array) -> Array:
        return batch_variance * correlation + driver_variance * response @ correlation @ response.T

    # Where the driver turns or jumps, what it did between two readings is not known.
    turns = curve.binned(np.pad(np.diff(drive, 2), 1) ** 2) / _TURN_DIVISOR
    wandering = response * curve.binned(driver - batch)
    noises: dict[VarianceComponent, Array] = {
        priors.NOISE: uses * of_both(np.diag(1 / curve.counts)) + (response * turns / curve.counts) @ response.T,
        priors.GRID: np.ptp(batch) ** 2 * independent,
        priors.SLOW_NOISE: of_both(independent),
        priors.LASTING_NOISE: of_both(lasting),
        wander(curve, is_ideal): wandering @ (lasting + independent) @ wandering.T / 2,
    }
    if not is_ideal:
        before = 1.0 * (middles < curve.run.readings.window[0])
        noises[priors.LEAVING_REST] = last_digit_of(batch) ** 2 * np.diag(before)
    if len(batch) < FEW_READINGS:
        noises[priors.TIMING] = np.diag(np.gradient(batch, readings.time) ** 2)
    return noises


def _effects(curves: dict[int, FitCurve], is_ideal: bool) -> list[RunEffect]:
    effects = []
    main = next(iter(curves.values()))
    for index in () if main.run.is_steady else curves:
        effects.append(RunEffect("first_batch", (index,), priors.FIRST_BATCH, is_linear=True))
        effects.append(RunEffect("wall_unsettled", (index,), priors.UNSETTLED, is_linear=True))
        effects.append(RunEffect("probe_unsettled", (index,), priors.UNSETTLED, is_linear=True))
    if main.run.rig is None:  # a lone run, whose k is a parameter itself
        return effects
    film = priors.UNRELATED_FILM if main.run.route is Route.K_ONLY else between_runs(main.run.series, is_ideal)
    effects.append(RunEffect("ln_coefficient", tuple(curves), film))
    # Where one power law does not hold, the shape of each run's curve must not dictate the exponents.
    shape = _own(priors.IDEAL_SHAPE_OF_RUN if is_ideal else priors.SHAPE_OF_RUN, main.run.series)
    if not main.run.is_steady:
        effects += [RunEffect(setting, tuple(curves), shape) for setting in ("film_trend", "film_bend")]
    by_service = tuple(index for index, curve in curves.items() if not curve.by_wall)
    outer = priors.MEASURED_OUTER_OF_RUN if main.run.route is Route.WALL else priors.OUTER_OF_RUN
    effects.append(RunEffect("ln_outer_factor", by_service, _own(outer, main.run.series)))
    if has_unmetered_coil(main.grid):
        effects.append(RunEffect("ln_coil_factor", tuple(curves), priors.COIL_OF_RUN))
    return effects


def _changes_of_the_rig(curves: Sequence[FitCurve], stated: StatedRig) -> dict[str, VarianceComponent]:
    """List the settings that differ between runs, as a lid, a draught, the time of day or a clock makes them do."""
    changes = {}
    if not stated.is_exact(stated.heat_loss):
        changes["loss"] = priors.LOSS_OF_RUN.scaled(loss_spread(curves, stated))
    if not (stated.is_ideal or stated.is_exact(stated.room_temperature)):
        changes["room"] = priors.ROOM_OF_RUN
    if not stated.has_no_lag and any(curve.driver_moves for curve in curves):
        changes["lead"] = priors.DELAY_OF_RUN
    return changes


def runs_of(curves: Sequence[FitCurve], stated: StatedRig, corrections: bool) -> list[RunRows]:
    by_run: dict[int, dict[int, FitCurve]] = {}
    for index, curve in enumerate(curves):
        by_run.setdefault(curve.run_index, {})[index] = curve
    changes = _changes_of_the_rig(curves, stated) if corrections and len(by_run) > 1 else {}
    runs, first_row = [], 0
    for own in by_run.values():
        count = sum(len(curve.bins) for curve in own.values())
        noises: dict[VarianceComponent, Array] = {}
        start = 0
        for curve in own.values():
            rows = slice(start, start + len(curve.bins))
            for scatter, covariance in _noises(curve, stated.is_ideal).items():
                noises.setdefault(scatter, np.zeros((count, count)))[rows, rows] = covariance
            start = rows.stop
        effects = _effects(own, stated.is_ideal)
        effects += [
            RunEffect(setting, tuple(own), scatter, is_linear=setting != "loss") for setting, scatter in changes.items()
        ]
        runs.append(RunRows(slice(first_row, first_row + count), effects, list(noises.items())))
        first_row += count
    return runs

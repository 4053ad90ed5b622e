"""Closing the loop: each run's readings as its series' correlation predicts them."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array
from heatfit.studies.vessel.energy_balance.fitting import EnergyFit

_KEPT_EFFECTS = ("first_batch", "wall_unsettled", "probe_unsettled")
_SETTLED = 1e-3  # K
_MOST_PASSES = 20


@dataclass(frozen=True)
class PredictedCurve:
    time: Array
    probe: Array
    largest_miss: float
    """K."""


def predictions(fit: EnergyFit, series: Collection[str]) -> dict[str, PredictedCurve]:
    """Predict each run of these series from the correlation and the state in which the run began."""
    if not series:
        return {}
    problem = fit.solution.problem
    effects = [
        np.where([effect.setting in _KEPT_EFFECTS for effect in run.effects], own, 0.0)
        for run, own in zip(problem.runs, fit.solution.effects, strict=True)
    ]
    settings, model = problem.settings(fit.solution.values, effects), fit.model
    for _ in range(_MOST_PASSES):  # the properties follow the predicted temperature, and not the measured one
        before, model = model.batch, model.refreshed(settings)
        if np.abs(model.batch - before).max() < _SETTLED:
            break
    probe, misses = model.state(settings).probe, np.abs(problem.readings - model(settings).readings)
    found = {}
    for run in (run for run in fit.runs if run.series in series and run.speed and not run.is_steady):
        curve = fit.curves_of(run)[0]
        largest_miss = float(misses[problem.curve_of_reading == curve].max())
        found[run.id] = PredictedCurve(model.curves[curve].grid.time, probe[model.rows[curve]], largest_miss)
    return found

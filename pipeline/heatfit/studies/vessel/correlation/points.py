"""Several points from one run: α changes with the viscosity, so each part of the window is a measurement of its own."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Columns, floats
from heatfit.fit.regression import slope_weights
from heatfit.segment.window import split_evenly
from heatfit.studies.vessel.energy_balance.fitting import EnergyFit
from heatfit.studies.vessel.energy_balance.grid import FitCurve, FitRun
from heatfit.studies.vessel.uncorrected.metered_heat import MeteredEstimate


@dataclass(frozen=True)
class NusseltPoints(Columns):
    """One entry per point; SI, temperatures in °C."""

    time: Array
    """NaN for a steady point."""
    speed: Array
    batch: Array
    flux: Array
    """The heat flux into the batch, which is negative in cooling."""
    capacity_rate: Array
    """Wc′ of the service stream; infinite for steam or a jacket."""
    reynolds: Array
    prandtl: Array
    film_scale: Array
    """λ over the length in Nu, which turns Nu into α."""
    alpha: Array
    viscosity_ratio: Array

    @property
    def surface(self) -> Array:
        return self.batch + self.flux / self.alpha

    @property
    def nusselt(self) -> Array:
        return self.alpha / self.film_scale

    def reduced_nusselt(self, b: float, e: float) -> Array:
        """Y = Nu/(Pr^b·(μ/μ_wall)^e)."""
        return self.nusselt / (self.prandtl**b * self.viscosity_ratio**e)


def _parts_of_line(run: FitRun, time: Array, probe: Array, most: int) -> tuple[Array, Array, Array]:
    """Each part's weights on the model's grid, how much faster its readings move, and how far above they lie."""
    readings = run.uncorrected.fitted_readings
    readings = readings[readings.time >= time[0]]
    measured = readings.body.mean()
    modelled = np.interp(readings.time, time, probe)
    moments, faster, above = [], [], []
    for part in split_evenly(measured, most):
        middle = modelled[part][[0, -1]].mean()
        order = np.argsort(modelled[part])
        moments.append(np.interp(middle, modelled[part][order], readings.time[part][order]))
        faster.append(slope_weights(modelled[part]) @ measured[part])
        above.append(np.mean(measured[part] - modelled[part]))
    rows = np.arange(len(time))
    weights = np.maximum(1 - np.abs(np.interp(moments, time, rows)[:, None] - rows), 0.0)
    return weights, floats(faster), floats(above)


def _whole_run(curve: FitCurve, probe: Array) -> tuple[Array, Array, Array]:
    """Return what `_parts_of_line` does, for a run that gives one point. A metered run has its own α in the fit."""
    above = curve.grid.body.mean()[-1] - probe[-1] if curve.run.is_steady else 0.0
    return curve.at_temperature[None, :], np.ones(1), floats([above])


def run_points(run: FitRun, fit: EnergyFit, most: int) -> NusseltPoints:
    """The readings of each part, with the fitted wall, loss, lag and offset taken out.

    The model's flux is scaled by how much faster the readings move than the model's, and its driving force by how far
    they lie from it. What that changes in the total resistance is put down to α, which may so come out negative.
    """
    assert run.rig
    main = [index for index in fit.curves_of(run) if fit.model.curves[index].is_main]
    given, state = fit.along(main[-1])  # driven by the wall sensors, if there are any
    if isinstance(run.uncorrected, MeteredEstimate):
        weights, faster, above = _whole_run(fit.model.curves[main[-1]], state.probe)
    else:
        weights, faster, above = _parts_of_line(run, given.time, state.probe, most)

    def at_points(values: Array) -> Array:
        return weights @ values

    force, total = at_points(state.service - state.batch), at_points(state.total)
    measured_total = total * (force - above) / force / faster
    alpha = 1 / (1 / at_points(state.alpha) + measured_total - total)
    batch = at_points(state.batch) + above
    flux: Array = at_points(state.flux) * faster
    if isinstance(run.uncorrected, MeteredEstimate):  # under a pulse, the flux may change its direction
        flux = floats(run.readings.sign * at_points(np.abs(state.flux)))
    surface = batch + flux / np.maximum(alpha, 1 / measured_total)
    return NusseltPoints(
        time=np.full(1, np.nan) if run.is_steady else at_points(given.time),
        speed=at_points(given.speed),
        batch=batch,
        flux=flux,
        capacity_rate=np.full(len(batch), fit.along(main[0])[0].capacity_rate.mean()),
        reynolds=np.exp(at_points(given.ln_reynolds)),
        prandtl=np.exp(at_points(given.ln_prandtl)),
        film_scale=at_points(given.film_scale),
        alpha=alpha,
        viscosity_ratio=run.rig.liquid.viscosity(batch) / run.rig.liquid.viscosity(surface),
    )

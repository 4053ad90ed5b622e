"""Several points from one run: α changes with the viscosity, so each part of the window is a measurement of its own."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.columns import Columns
from heatfit.fit.regression import slope_weights
from heatfit.fit.window import split_evenly
from heatfit.studies.vessel.energy.curves import FitRun
from heatfit.studies.vessel.energy.fitting import EnergyFit


@dataclass(frozen=True)
class Points(Columns):
    """One entry per point; SI, temperatures in °C."""

    time: Array
    speed: Array
    batch: Array
    flux: Array
    """Into the batch, so negative in cooling."""
    capacity_rate: Array
    """Wc′ of the service stream; infinite for steam or a jacket."""
    reynolds: Array
    prandtl: Array
    film_scale: Array
    """λ/D, which turns Nu into α."""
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


def run_points(run: FitRun, fit: EnergyFit, most: int) -> Points:
    """The readings of each part, with the fitted wall, loss, lag and offset taken out.

    The model's flux is scaled by how much faster the readings move than the model's, and its driving force by how far
    they lie from it. What that changes in the total resistance is put down to α, which may so come out negative.
    """
    assert run.rig
    main = [index for index in fit.curves_of(run) if fit.model.curves[index].is_main]
    given, state = fit.along(main[-1])  # driven by the wall sensors, if there are any
    readings = run.line.fitted_readings
    readings = readings[readings.time >= given.time[0]]
    measured = readings.batch.mean()
    modelled = np.interp(readings.time, given.time, state.probe)
    moments, faster, above = [], [], []
    for part in split_evenly(measured, most):
        middle = modelled[part][[0, -1]].mean()
        order = np.argsort(modelled[part])
        moments.append(np.interp(middle, modelled[part][order], readings.time[part][order]))
        faster.append(slope_weights(modelled[part]) @ measured[part])
        above.append(np.mean(measured[part] - modelled[part]))

    def at_points(values: Array) -> Array:
        return np.interp(moments, given.time, values)

    force, total = at_points(state.service - state.batch), at_points(state.total)
    measured_total = total * (force - above) / force / faster
    alpha = 1 / (1 / at_points(state.alpha) + measured_total - total)
    batch, flux = at_points(state.batch) + above, at_points(state.flux) * faster
    surface = batch + flux / np.maximum(alpha, 1 / measured_total)
    return Points(
        time=floats(moments),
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

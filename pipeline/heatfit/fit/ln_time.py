"""The ln-time line of one window."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.estimate import SCATTER, Contribution
from heatfit.fit.noise import slope_uncertainty
from heatfit.fit.regression import slope_weights
from heatfit.physics.batch import ln_driving_force


@dataclass(frozen=True)
class LnTimeLine:
    time: Array
    ordinate: Array
    rate: float
    """Minus the slope, in 1/s."""
    scatter: Contribution

    @property
    def fitted(self) -> Array:
        return self.ordinate.mean() - self.rate * (self.time - self.time.mean())


def line_rate(time: Array, batch: Array, service: Array) -> float:
    return float(-slope_weights(time) @ ln_driving_force(batch, service))


def fit_line(time: Array, batch: Array, service: Array) -> LnTimeLine:
    ordinate, weights = ln_driving_force(batch, service), slope_weights(time)
    # The same noise in kelvin grows on the logarithm as the driving force shrinks.
    u, dof = slope_uncertainty(time, ordinate, weights, 1 / np.abs(service - batch))
    return LnTimeLine(time, ordinate, float(-weights @ ordinate), Contribution(SCATTER, u, dof))

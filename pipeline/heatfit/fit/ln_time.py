"""The ln-time line of one window."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.estimate import SCATTER, Contribution, Estimate
from heatfit.fit.noise import local_lines, noise_level, slow_noise
from heatfit.fit.regression import ordinary_fit, slope_weights
from heatfit.physics.vessel.batch import ln_driving_force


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

    def bend(self) -> tuple[float, float]:
        """The logarithm of the last third's slope over the first's, and what noise alone would make of it."""
        count = max(2, len(self.time) // 3)
        slopes, shares = [], []
        for part in (slice(count), slice(-count, None)):
            weights = slope_weights(self.time[part])
            slopes.append(max(float(-weights @ self.ordinate[part]), 1e-3 * self.rate))
            shares.append(2 * noise_level(self.ordinate[part]) * float(np.linalg.norm(weights)) / self.rate)
        return float(np.log(slopes[1] / slopes[0])), float(np.hypot(shares[0], shares[1]))


def smoothed_service(time: Array, service: Array, batch: Array, longest_reach: int = 25) -> Array:
    """The service without its reading-to-reading noise, whose product with the batch's would add up along the line."""
    reach = min(len(time) // 40, longest_reach)
    smooth = local_lines(time, service, reach)[0] if reach and np.ptp(service) else service
    return smooth if ((smooth - batch) * (service - batch) > 0).all() else service


def line_rate(time: Array, batch: Array, service: Array) -> float:
    return float(-slope_weights(time) @ ln_driving_force(batch, smoothed_service(time, service, batch)))


def line_weights(time: Array) -> Array:
    """A least-squares slope is the mean of the local slope with these weights: a parabola over the window."""
    weights = (time - time[0]) * (time[-1] - time) * np.gradient(time)
    return weights / weights.sum()


def _service_scatter(time: Array, service: Array, force: Array, rate: float) -> Contribution:
    """A wrong service reading shifts all later ordinates, so it hardly shows in the residuals."""
    noise, dof = slow_noise(service, np.vander(np.linspace(-1, 1, len(time)), 3))
    later_weights = np.cumsum(slope_weights(time)[::-1])[::-1]
    influence = np.linalg.norm(rate * np.gradient(time) / force * later_weights)
    # What swings far more than the noise is a real change, which the line allows for.
    return Contribution(SCATTER, min(noise, 10 * noise_level(service)) * float(influence), dof)


def fit_line(time: Array, batch: Array, service: Array) -> LnTimeLine:
    smoothed = smoothed_service(time, service, batch)
    ordinate = ln_driving_force(batch, smoothed)
    force = np.abs(smoothed - batch)
    rate = -float(ordinary_fit(np.column_stack([np.ones(len(time)), time - time.mean()]), ordinate).values[1])
    # The same noise in kelvin grows on the logarithm as the driving force shrinks.
    noise, dof = slow_noise(ordinate * force, np.column_stack([force, force * (time - time.mean())]))
    parts = [Contribution(SCATTER, noise * float(np.linalg.norm(slope_weights(time) / force)), dof)]
    both = Estimate.combined(rate, [*parts, _service_scatter(time, service, force, rate)])
    return LnTimeLine(time, ordinate, rate, Contribution(SCATTER, both.u, both.dof))

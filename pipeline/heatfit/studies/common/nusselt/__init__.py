"""The checks and the figures of a Nusselt correlation, for any kind of study that fits one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Indices, Mask
from heatfit.fit.estimate import Estimate


@dataclass(frozen=True)
class NusseltLine:
    """A fitted line Y = C·x^a and its points. x is Re or Ra, and Y is Nu without its other factors."""

    series: str
    x: Array
    y: Array
    deviations: Array
    """Measured over fitted Y, minus one."""
    is_heating: Mask
    run_ids: Sequence[str]
    run_of_point: Indices
    exponent: Estimate
    curve: Callable[..., Estimate]
    """It gives Y at an x, and with `predict` the interval of a new point there."""

    def run_means(self, values: Array) -> Array:
        return np.bincount(self.run_of_point, values) / np.bincount(self.run_of_point)

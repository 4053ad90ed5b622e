"""A property against temperature, with the range in which it holds."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Values, floats


@dataclass(frozen=True)
class Curve:
    """A function of temperature (°C). Outside `low` to `high` it extrapolates, and its user must report that."""

    function: Callable[[Array], Array]
    low: float = -np.inf
    high: float = np.inf

    def __call__(self, temperature: Values) -> Array:
        return self.function(floats(temperature))


class _Interpolant:
    def __init__(self, x: Array, y: Array, logarithmic: bool) -> None:
        from scipy.interpolate import PchipInterpolator

        self.x, self.logarithmic = x, logarithmic
        y = np.log(y) if logarithmic else y
        self.spline = PchipInterpolator(x, y)
        self.end_slopes = (np.diff(y) / np.diff(x))[[0, -1]]

    def __call__(self, x: Array) -> Array:
        inside = np.clip(x, self.x[0], self.x[-1])
        y = self.spline(inside) + (x - inside) * np.where(x < inside, *self.end_slopes)
        return np.exp(y) if self.logarithmic else y


def tabulated(temperature: Values, values: Values, logarithmic: bool = False) -> Curve:
    """A shape-preserving cubic through rising temperatures, continued along its end chords."""
    x = floats(temperature)
    return Curve(_Interpolant(x, floats(values), logarithmic), float(x[0]), float(x[-1]))


def constant(value: float) -> Curve:
    return Curve(np.polynomial.Polynomial([value]))

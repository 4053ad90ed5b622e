"""A property against temperature, with the range in which it holds."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Mask, Values, floats

RANGE_SLACK = 0.05  # K beyond a range that pass unreported, so that 0 °C counts as inside a table from 0.01 °C


@dataclass(frozen=True)
class PropertyCurve:
    """A property as a function of temperature.

    Attributes
    ----------
    function : callable
        The property from an array of °C.
    low, high : float
        The range in which it holds, °C. Outside, it extrapolates, and its user must report that.

    Examples
    --------
    >>> float(PropertyCurve(lambda t: 1273 - 0.612 * t, 15, 30)(20))
    1260.76
    """

    function: Callable[[Array], Array]
    low: float = -np.inf
    high: float = np.inf

    def __call__(self, temperature: Values) -> Array:
        return self.function(floats(temperature))

    def outside(self, temperature: Array) -> Mask:
        """Which of these °C are beyond the range."""
        return (temperature < self.low - RANGE_SLACK) | (temperature > self.high + RANGE_SLACK)


class _Interpolant:
    def __init__(self, x: Array, y: Array, logarithmic: bool) -> None:
        from scipy.interpolate import PchipInterpolator

        self.x = x
        self.logarithmic = logarithmic
        y = np.log(y) if logarithmic else y
        self.spline = PchipInterpolator(x, y)
        self.end_slopes = (np.diff(y) / np.diff(x))[[0, -1]]

    def __call__(self, x: Array) -> Array:
        inside = np.minimum(np.maximum(x, self.x[0]), self.x[-1])
        beyond = x - inside
        y = self.spline(inside) + beyond * np.where(beyond < 0, self.end_slopes[0], self.end_slopes[1])
        return np.exp(y) if self.logarithmic else y


def tabulated(temperature: Values, values: Values, logarithmic: bool = False) -> PropertyCurve:
    """A shape-preserving cubic through a table, continued along its end chords.

    Parameters
    ----------
    temperature : array
        Two or more, rising, °C.
    values : array
        In any unit.
    logarithmic : bool
        Interpolate the logarithm, as suits a viscosity or a vapour pressure.

    Returns
    -------
    Curve
        With the table's range.

    Examples
    --------
    >>> print(f"{tabulated([0, 100], [1, 100], logarithmic=True)(50):.1f}")
    10.0
    """
    x = floats(temperature)
    return PropertyCurve(_Interpolant(x, floats(values), logarithmic), float(x[0]), float(x[-1]))


def constant(value: float) -> PropertyCurve:
    """A property that does not change with temperature.

    Parameters
    ----------
    value : float
        In any unit.

    Returns
    -------
    Curve
        Without limits.

    Examples
    --------
    >>> constant(4180)([20, 80])
    array([4180., 4180.])
    """
    return PropertyCurve(np.polynomial.Polynomial([value]))

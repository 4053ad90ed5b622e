"""The paper's own two methods, which share nothing with the solver and so can check it.

Both work on its integral equations (Eq. 15 to 17 and 27 to 29), here on a grid of Chebyshev points.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from heatfit.arrays import Array, floats
from heatfit.messages import InputError
from heatfit.physics.three_fluid.layout import Directions

MOST_STEPS = 400  # after which a method is reported as not converged
_MOST_NODES = 150  # along each axis; bounds the work of a check


class CrossCheck(NamedTuple):
    """The result of one of the paper's methods.

    Attributes
    ----------
    method : str
        "series" or "successive correction".
    outlet : array or None
        The mean outlets, on the inlets' scale; None if the method did not converge.
    steps : int
        The terms or corrections on the last grid; 0 if no grid was fine enough.
    """

    method: str
    outlet: Array | None
    steps: int


class _Grid:
    def __init__(self, units: Array, directions: Directions, count: int) -> None:
        self.units = units
        self.directions = directions
        nodes = chebyshev.chebpts2(count)
        to_coefficients = np.linalg.inv(chebyshev.chebvander(nodes, count - 1))
        antiderivatives = chebyshev.chebint(to_coefficients, lbnd=-1)
        # From values at the nodes to ∫ds up to each node; halved, as the nodes span −1 to 1 and s spans 0 to 1.
        self.integral = chebyshev.chebval(nodes, antiderivatives).T / 2
        self.weights = self.integral[-1]
        axes_in_use = {direction[1] for direction in directions}
        self.shape = tuple(count if axis in axes_in_use else 1 for axis in "yx")
        # Solves t + ΣN·∫t·ds = the known side, for each stream.
        self.resolvent = [np.linalg.inv(np.eye(count) + total * self.integral) for total in units.sum(axis=1)]

    def _along(self, stream: int, field: Array) -> Array:
        """A view with the stream's path as the first axis."""
        sign, axis = tuple(self.directions[stream])
        if axis == "x":
            field = field.T
        if sign == "-":
            field = field[::-1]
        return field

    def passage(self, stream: int, inlet: float, others: dict[int, Array]) -> Array:
        """The stream's field, given those of the streams that it touches."""
        source = np.zeros(self.shape)
        for other, values in others.items():
            source += self.units[stream, other] * values
        known_side = inlet + self.integral @ self._along(stream, source)
        field = np.zeros(self.shape)
        self._along(stream, field)[:] = self.resolvent[stream] @ known_side
        return field

    def outlets(self, fields: dict[int, Array]) -> Array:
        ends = [self._along(stream, fields[stream])[-1] for stream in range(3)]
        return floats([self.weights @ end if len(end) > 1 else end[0] for end in ends])


def _has_converged(change: float, before: float, tolerance: float) -> bool:
    """What remains of a geometric series is change/(1 − ratio)."""
    return change == 0 or (change < before and change / (1 - change / before) < tolerance)


def _middle_stream(units: Array) -> int:
    """The stream between two that share no surface."""
    for middle in range(3):
        first, second = (i for i in range(3) if i != middle)
        if units[first, second] == 0 and units[second, first] == 0:
            return middle
    raise InputError("bad_value", "", "The series holds for two surfaces only. Use successive correction.")


def _series(grid: _Grid, inlets: Array, tolerance: float) -> tuple[Array | None, int]:
    middle = _middle_stream(grid.units)
    outer = [i for i in range(3) if i != middle]
    term = grid.passage(middle, inlets[middle], {i: grid.passage(i, inlets[i], {}) for i in outer})
    total = term
    size_before = np.inf
    for step in range(1, MOST_STEPS + 1):
        term = grid.passage(middle, 0.0, {i: grid.passage(i, 0.0, {middle: term}) for i in outer})
        total = total + term
        size = float(np.abs(term).max())
        if _has_converged(size, size_before, tolerance):
            fields = {i: grid.passage(i, inlets[i], {middle: total}) for i in outer}
            fields[middle] = total
            return grid.outlets(fields), step
        size_before = size
    return None, MOST_STEPS


def _corrections(grid: _Grid, inlets: Array, tolerance: float) -> tuple[Array | None, int]:
    fields = {i: np.full(grid.shape, inlets[i]) for i in range(3)}
    change_before = np.inf
    for step in range(1, MOST_STEPS + 1):
        earlier = dict(fields)
        for stream in range(3):
            others = {i: field for i, field in fields.items() if i != stream}
            fields[stream] = grid.passage(stream, inlets[stream], others)
        change = max(float(np.abs(fields[i] - earlier[i]).max()) for i in range(3))
        if _has_converged(change, change_before, tolerance):
            return grid.outlets(fields), step
        change_before = change
    return None, MOST_STEPS


_METHODS: dict[str, Callable[[_Grid, Array, float], tuple[Array | None, int]]] = {
    "series": _series,
    "successive correction": _corrections,
}


def by_the_paper(
    method: str, units: Array, directions: Directions, inlets: Array, tolerance: float = 1e-9
) -> CrossCheck:
    """The mean outlets by a method of Horváth (1977), on a grid that is refined until they settle.

    Parameters
    ----------
    method : str
        "series", for two surfaces only, or "successive correction".
    units : array
        N_ij = kF_ij/W_i, 3 by 3.
    directions : tuple of str
        Of I, II and III, as `read_directions` gives them.
    inlets : array
        Of I, II and III, °C or any other one scale.
    tolerance : float
        As a share of the inlets' span.

    Returns
    -------
    CrossCheck
        The outlets on the inlets' scale, or None if the method did not converge.

    Examples
    --------
    Balanced counterflow of I and II with one transfer unit has ε = 1/2:

    >>> units = np.array([[0, 1.0, 0], [1, 0, 0], [0, 0, 0]])
    >>> by_the_paper("series", units, ("+y", "-y", "+y"), np.array([100, 20, 20.0])).outlet.round(6)
    array([60., 60., 20.])
    """
    coldest = inlets.min()
    span = np.ptp(inlets) or 1.0
    scaled_inlets = (inlets - coldest) / span
    # The nodes needed grow with √N. The first guess and the growth decide only how soon the outlets settle.
    count = int(9 + 4 * np.sqrt(units.sum(axis=1).max()))
    earlier = None
    while count < _MOST_NODES:
        outlets, steps = _METHODS[method](_Grid(units, directions, count), scaled_inlets, tolerance / 2)
        if outlets is None:
            return CrossCheck(method, None, steps)
        if earlier is not None and np.abs(outlets - earlier).max() < tolerance:
            return CrossCheck(method, coldest + span * outlets, steps)
        earlier = outlets
        count = int(1.3 * count) + 2
    return CrossCheck(method, None, 0)

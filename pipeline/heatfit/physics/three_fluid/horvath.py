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

MOST_STEPS = 400


class CrossCheck(NamedTuple):
    method: str
    outlet: Array | None
    """None if the method did not converge."""
    steps: int


class _Grid:
    def __init__(self, units: Array, directions: Directions, count: int) -> None:
        nodes = chebyshev.chebpts2(count)
        integral = (
            chebyshev.chebval(
                nodes, chebyshev.chebint(np.linalg.inv(chebyshev.chebvander(nodes, count - 1)), lbnd=-1)
            ).T
            / 2
        )
        self.units, self.directions, self.weights = units, directions, integral[-1]
        self.shape = tuple(count if any(each[1] == axis for each in directions) else 1 for axis in "yx")
        self.memory = [np.linalg.inv(np.eye(count) + rate * integral) for rate in units.sum(axis=1)]
        self.integral = integral

    def _along(self, stream: int, field: Array) -> Array:
        """A view with the stream's path as the first axis."""
        sign, axis = tuple(self.directions[stream])
        return (field if axis == "y" else field.T)[:: 1 if sign == "+" else -1]

    def passage(self, stream: int, inlet: float, others: dict[int, Array]) -> Array:
        """The stream's field, given those of the streams that it touches."""
        source, field = np.zeros(self.shape), np.zeros(self.shape)
        for other, values in others.items():
            source += self.units[stream, other] * values
        self._along(stream, field)[:] = self.memory[stream] @ (inlet + self.integral @ self._along(stream, source))
        return field

    def outlets(self, fields: dict[int, Array]) -> Array:
        ends = [self._along(stream, fields[stream])[-1] for stream in range(3)]
        return floats([self.weights @ end if len(end) > 1 else end[0] for end in ends])


def _has_converged(change: float, before: float, tolerance: float) -> bool:
    """What remains of a geometric series is change/(1 − ratio)."""
    return change == 0 or (change < before and change / (1 - change / before) < tolerance)


def _series(grid: _Grid, inlets: Array, tolerance: float) -> tuple[Array | None, int]:
    untouched = [
        i for i in range(3) if not any(grid.units[j, k] for j in range(3) for k in range(3) if i not in (j, k))
    ]
    if not untouched:
        raise InputError("bad_value", "", "The series holds for two surfaces only. Use successive correction.")
    middle = untouched[0]
    outer = [i for i in range(3) if i != middle]
    total = term = grid.passage(middle, inlets[middle], {i: grid.passage(i, inlets[i], {}) for i in outer})
    size = np.inf
    for step in range(1, MOST_STEPS + 1):
        term = grid.passage(middle, 0.0, {i: grid.passage(i, 0.0, {middle: term}) for i in outer})
        total, before, size = total + term, size, float(np.abs(term).max())
        if _has_converged(size, before, tolerance):
            return grid.outlets({middle: total} | {i: grid.passage(i, inlets[i], {middle: total}) for i in outer}), step
    return None, MOST_STEPS


def _corrections(grid: _Grid, inlets: Array, tolerance: float) -> tuple[Array | None, int]:
    fields, change = {i: np.full(grid.shape, inlets[i]) for i in range(3)}, np.inf
    for step in range(1, MOST_STEPS + 1):
        earlier, before = dict(fields), change
        for stream in range(3):
            fields[stream] = grid.passage(stream, inlets[stream], {i: f for i, f in fields.items() if i != stream})
        change = max(float(np.abs(fields[i] - earlier[i]).max()) for i in range(3))
        if _has_converged(change, before, tolerance):
            return grid.outlets(fields), step
    return None, MOST_STEPS


_METHODS: dict[str, Callable[[_Grid, Array, float], tuple[Array | None, int]]] = {
    "series": _series,
    "successive correction": _corrections,
}


def by_the_paper(
    method: str, units: Array, directions: Directions, inlets: Array, tolerance: float = 1e-9
) -> CrossCheck:
    """The mean outlets within `tolerance` of the inlets' span, on a grid that is refined until they settle."""
    low, span = inlets.min(), np.ptp(inlets) or 1.0
    count, earlier = int(9 + 4 * np.sqrt(units.sum(axis=1).max())), None
    while count < 150:
        outlets, steps = _METHODS[method](_Grid(units, directions, count), (inlets - low) / span, tolerance / 2)
        if outlets is None:
            return CrossCheck(method, None, steps)
        if earlier is not None and np.abs(outlets - earlier).max() < tolerance:
            return CrossCheck(method, low + span * outlets, steps)
        count, earlier = int(1.3 * count) + 2, outlets
    return CrossCheck(method, None, 0)

"""The solver: a Legendre series along the axis that two or three streams share, and a matrix exponential across it.

Each stream's inlet enters weakly, as in an upwind Galerkin method. That conserves heat exactly and damps every mode,
so neither balanced counterflow nor a large kF/W can make it unstable, and the mean outlets converge about twice as
fast as the fields.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from heatfit.arrays import Array
from heatfit.physics.three_fluid.layout import Directions

TOLERANCE = 1e-10
MOST_TERMS = 260


@lru_cache(maxsize=128)
def _basis(terms: int) -> tuple[Array, Array, Array]:
    """For orthonormal Legendre polynomials on 0 to 1: their values at 0 and at 1, and the matrix of d/ds."""
    degree = np.arange(terms)
    at_end = np.sqrt(2.0 * degree + 1)
    gap = degree[None, :] - degree[:, None]
    return at_end * (-1.0) ** degree, at_end, 2 * np.outer(at_end, at_end) * ((gap > 0) & (gap % 2 == 1))


@dataclass(frozen=True)
class Expansion:
    """The solution for unit inlets. Its state is any crossing stream's series, then the three inlets."""

    directions: Directions
    along: tuple[int, ...]
    series: Array
    """From the state to each stream's coefficients."""
    change: Array
    """d(state)/ds along the crossing stream's path."""
    start: Array
    outlets: Array
    """From the inlets to the mean outlets."""
    means: Array
    """From the inlets to the means over the area."""

    def fields(self, inlets: Array, count: int) -> Array:
        """Temperatures on a grid from 0 to 1, indexed by stream, y and x."""
        from scipy.linalg import expm

        step, states = expm(self.change / (count - 1)), [self.start @ inlets]
        for _ in range(count - 1):
            states.append(step @ states[-1])
        terms = self.series.shape[1]
        values = np.polynomial.legendre.legvander(np.linspace(-1, 1, count), terms - 1) * _basis(terms)[1]
        fields = values @ self.series @ np.transpose(states)
        if any(self.directions[i][0] == "-" for i in range(3) if i not in self.along):
            fields = fields[:, :, ::-1]
        return fields if self.directions[self.along[0]][1] == "y" else fields.transpose(0, 2, 1)


def expand(units: Array, directions: Directions, terms: int) -> Expansion:
    from scipy.linalg import expm

    axes = [direction[1] for direction in directions]
    along = tuple(i for i in range(3) if axes.count(axes[i]) > 1)
    crossing = next((i for i in range(3) if i not in along), None)
    coupling, identity = units - np.diag(units.sum(axis=1)), np.eye(terms)
    at_start, at_end, derivative = _basis(terms)
    own = 0 if crossing is None else terms
    system = -np.kron(coupling[np.ix_(along, along)], identity)
    sources, leaving = np.zeros((len(along) * terms, own + 3)), {}
    for position, stream in enumerate(along):
        rows, forward = slice(position * terms, (position + 1) * terms), directions[stream][0] == "+"
        entering, leaving[stream] = (at_start, at_end) if forward else (at_end, at_start)
        system[rows, rows] += (derivative if forward else -derivative) + np.outer(entering, entering)
        sources[rows, own + stream] = entering
        if crossing is not None:
            sources[rows, :own] = units[stream, crossing] * identity
    series = np.zeros((3, terms, own + 3))
    series[list(along)] = np.linalg.solve(system, sources).reshape(len(along), terms, own + 3)
    change, start = np.zeros((own + 3, own + 3)), np.vstack([np.zeros((own, 3)), np.eye(3)])
    last = mean = start
    if crossing is not None:
        series[crossing, :, :own], start[0, crossing] = identity, 1.0
        change[:own] = np.tensordot(coupling[crossing], series, 1)
        # With the start as three more columns, one exponential gives both the last state and the mean state.
        size = own + 3
        flow = expm(np.block([[change, start], [np.zeros((3, size + 3))]]))
        last, mean = flow[:size, :size] @ start, flow[:size, size:]
    outlets = np.array([last[0] if i == crossing else leaving[i] @ series[i] @ mean for i in range(3)])
    return Expansion(directions, along, series, change, start, outlets, series[:, 0] @ mean)


def solve(units: Array, directions: Directions, tolerance: float = TOLERANCE) -> tuple[Expansion, float]:
    """Takes more terms until the outlets settle. Returns the last change too, as a share of the inlets' span."""
    terms = min(int(5 + 2.5 * np.sqrt(units.sum(axis=1).max())), MOST_TERMS // 2)
    coarse = expand(units, directions, terms)
    while True:
        terms = min(int(1.3 * terms) + 2, MOST_TERMS)
        fine = expand(units, directions, terms)
        error = float(np.abs(fine.outlets - coarse.outlets).sum(axis=1).max())
        if error <= tolerance or terms == MOST_TERMS:
            return fine, error
        coarse = fine

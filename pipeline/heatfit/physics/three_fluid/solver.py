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

TOLERANCE = 1e-10  # of the inlets' span
MOST_TERMS = 260  # bounds the work, which grows with the cube of the terms


@lru_cache(maxsize=128)
def _basis(terms: int) -> tuple[Array, Array, Array]:
    """For orthonormal Legendre polynomials on 0 to 1: their values at 0 and at 1, and the matrix of d/ds."""
    degree = np.arange(terms)
    at_end = np.sqrt(2.0 * degree + 1)
    gap = degree[None, :] - degree[:, None]
    at_start = at_end * (-1.0) ** degree
    # A Legendre polynomial's derivative holds only the lower degrees of the other parity.
    derivative = np.where((gap > 0) & (gap % 2 == 1), 2 * np.outer(at_end, at_end), 0.0)
    return at_start, at_end, derivative


@dataclass(frozen=True)
class Expansion:
    """The solution for unit inlets. Its state is any crossing stream's series, then the three inlets."""

    directions: Directions
    along: tuple[int, ...]
    """The streams that share an axis."""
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

        step = expm(self.change / (count - 1))
        states = [self.start @ inlets]
        for _ in range(count - 1):
            states.append(step @ states[-1])
        terms = self.series.shape[1]
        _, normalisation, _ = _basis(terms)
        values = np.polynomial.legendre.legvander(np.linspace(-1, 1, count), terms - 1) * normalisation
        fields = values @ self.series @ np.transpose(states)
        if any(self.directions[i][0] == "-" for i in range(3) if i not in self.along):
            fields = fields[:, :, ::-1]
        if self.directions[self.along[0]].endswith("x"):
            return fields.transpose(0, 2, 1)
        return fields


def _series_along(
    coupling: Array, directions: Directions, along: tuple[int, ...], crossing: int | None, terms: int
) -> Array:
    """From the state to the coefficients of the streams that share an axis."""
    at_start, at_end, derivative = _basis(terms)
    crossing_terms = 0 if crossing is None else terms
    identity = np.eye(terms)
    system = -np.kron(coupling[np.ix_(along, along)], identity)
    sources = np.zeros((len(along) * terms, crossing_terms + 3))
    for position, stream in enumerate(along):
        rows = slice(position * terms, (position + 1) * terms)
        if directions[stream].startswith("+"):
            entering = at_start
            downstream = derivative
        else:
            entering = at_end
            downstream = -derivative
        system[rows, rows] += downstream + np.outer(entering, entering)
        sources[rows, crossing_terms + stream] = entering
        if crossing is not None:
            sources[rows, :terms] = coupling[stream, crossing] * identity
    return np.linalg.solve(system, sources).reshape(len(along), terms, crossing_terms + 3)


def expand(units: Array, directions: Directions, terms: int) -> Expansion:
    """Solve dt_i/ds = Σ_j N_ij·(t_j − t_i) with a fixed number of Legendre terms.

    Parameters
    ----------
    units : array
        N_ij = kF_ij/W_i, 3 by 3.
    directions : tuple of str
        Of I, II and III, as `read_directions` gives them.
    terms : int
        The length of each series.

    Returns
    -------
    Expansion
        The solution for any inlets.

    Examples
    --------
    Beside an isothermal stream, one transfer unit leaves 1/e of the difference:

    >>> units = np.array([[0, 1.0, 0], [0, 0, 0], [0, 0, 0]])
    >>> expand(units, ("+y", "+y", "+x"), 8).outlets[0, :2].round(4)
    array([0.3679, 0.6321])
    """
    from scipy.linalg import expm

    axes = [direction[1] for direction in directions]
    along = tuple(i for i in range(3) if axes.count(axes[i]) > 1)
    crossing = next((i for i in range(3) if i not in along), None)
    coupling = units - np.diag(units.sum(axis=1))
    crossing_terms = 0 if crossing is None else terms
    size = crossing_terms + 3

    series = np.zeros((3, terms, size))
    series[list(along)] = _series_along(coupling, directions, along, crossing, terms)
    change = np.zeros((size, size))
    start = np.vstack([np.zeros((crossing_terms, 3)), np.eye(3)])
    outlets = np.zeros((3, 3))
    mean_state = start
    if crossing is not None:
        series[crossing, :, :terms] = np.eye(terms)
        start[0, crossing] = 1.0  # a uniform inlet has only the constant term
        change[:terms] = np.tensordot(coupling[crossing], series, 1)
        # With the start as three more columns, one exponential gives both the last state and the mean state.
        flow = expm(np.block([[change, start], [np.zeros((3, size + 3))]]))
        last_state = flow[:size, :size] @ start
        mean_state = flow[:size, size:]
        outlets[crossing] = last_state[0]

    at_start, at_end, _ = _basis(terms)
    for stream in along:
        leaving = at_end if directions[stream].startswith("+") else at_start
        outlets[stream] = leaving @ series[stream] @ mean_state
    return Expansion(directions, along, series, change, start, outlets, series[:, 0] @ mean_state)


def solve(units: Array, directions: Directions, tolerance: float = TOLERANCE) -> tuple[Expansion, float]:
    """`expand` with more and more terms, until the outlets settle.

    Parameters
    ----------
    units : array
        N_ij = kF_ij/W_i, 3 by 3.
    directions : tuple of str
        Of I, II and III, as `read_directions` gives them.
    tolerance : float
        For the mean outlets, as a share of the inlets' span.

    Returns
    -------
    expansion : Expansion
        The last solution.
    error : float
        Its outlets' last change, as a share of the inlets' span. It exceeds `tolerance` if `MOST_TERMS` were too few.

    Examples
    --------
    Balanced counterflow has ε = NTU/(1 + NTU):

    >>> units = np.array([[0, 3.0, 0], [3, 0, 0], [0, 0, 0]])
    >>> expansion, error = solve(units, ("+y", "-y", "+y"))
    >>> print(f"{expansion.outlets[0, 1]:.6f}", error < TOLERANCE)
    0.750000 True
    """
    # The terms needed grow with √N. The first guess and the growth decide only how soon the outlets settle.
    terms = min(int(5 + 2.5 * np.sqrt(units.sum(axis=1).max())), MOST_TERMS // 2)
    coarse = expand(units, directions, terms)
    while True:
        terms = min(int(1.3 * terms) + 2, MOST_TERMS)
        fine = expand(units, directions, terms)
        error = float(np.abs(fine.outlets - coarse.outlets).sum(axis=1).max())
        if error <= tolerance or terms == MOST_TERMS:
            return fine, error
        coarse = fine

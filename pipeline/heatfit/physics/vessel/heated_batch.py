"""The energy balance of a stirred batch, its wall and its thermometer, followed in time.

    batch   Gc·dt/dτ   = U_in·(w − t) + P − S·t
    wall    C_w·dw/dτ  = U_out·(T − w) − U_in·(w − t)
    probe   lag·dy/dτ  = t − y

Between two times the coefficients are held at their mean and T and P change linearly. Each step is then solved exactly,
so a thin wall or a quick probe needs no short steps. Several curves may stand one after another in the same arrays.
Time runs along their last axis, and any axis before it holds trials that are solved together.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Mask

Matrix = Sequence[Sequence[Array]]

_LIGHTEST_WALL = 1e-9  # of the batch's heat capacity; it stands in for a wall that stores nothing
_SHORTEST_LAG = 1e-9  # s


@dataclass(frozen=True)
class HeatPath:
    """The way from the service through the wall to the batch, with one entry for each time."""

    time: Array
    """τ, s."""
    begins: Mask
    """True at the first time of each curve."""
    service: Array
    """T, °C."""
    outer: Array
    """U_out, from the service to the middle of the wall, W/K."""
    inner: Array
    """U_in, from the middle of the wall to the batch, W/K."""
    wall_capacity: Array
    """C_w, J/K."""
    batch_capacity: Array
    """Gc, J/K."""
    side_power: Array
    """P, what reaches the batch by other ways than the wall, W."""
    side_conductance: Array | None = None
    """S, by which that falls for each kelvin of the batch above 0 °C, as with a feed or a coil, W/K."""


def _step_means(values: Array) -> Array:
    return (values[..., 1:] + values[..., :-1]) / 2


def _step_lengths(time: Array, begins: Mask) -> Array:
    """The step from one curve's end to the next one's beginning is never used, and is given a length of 1 s."""
    return np.where(begins[1:], 1.0, np.diff(time))


def _chained(carried: Matrix, added: Sequence[Array], begins: Mask, first: Sequence[Array]) -> list[Array]:
    """Solves x[i + 1] = carried[i] @ x[i] + added[i] for each temperature in x, where each curve begins at `first`.

    Written as one banded triangular system, which LAPACK solves much faster than a loop would.
    """
    from scipy.linalg.lapack import dtbtrs

    size = len(added)
    trials = np.broadcast_shapes(*(each.shape[:-1] for each in (*added, *first)))
    known = np.empty((*trials, len(begins), size))
    bands = np.zeros((*known.shape, 2 * size))
    for row in range(size):
        known[..., 1:, row] = added[row]
        known[..., begins, row] = first[row]
        for column in range(size):
            bands[..., :-1, column, size + row - column] = np.where(begins[1:], 0.0, -carried[row][column])
    solved, _ = dtbtrs(bands.reshape(-1, 2 * size).T, known.reshape(-1, 1), uplo="L", diag="U", overwrite_b=True)
    return list(np.moveaxis(solved.reshape(known.shape), -1, 0))


def _decay(batch_rate: Array, side_rate: Array, inner_rate: Array, outer_rate: Array, step: Array) -> Matrix:
    """exp(A·step) by Sylvester's formula, where d(t, w)/dτ = A·(t, w) with T = P = 0.

    The rates are U_in/Gc, S/Gc, U_in/C_w and U_out/C_w.
    """
    of_batch = batch_rate + side_rate
    of_wall = inner_rate + outer_rate
    total = of_batch + of_wall
    determinant = batch_rate * outer_rate + side_rate * of_wall
    fast = -(total + np.sqrt(total**2 - 4 * determinant)) / 2
    slow = determinant / fast
    slow_part = np.exp(slow * step) / (slow - fast)
    fast_part = np.exp(fast * step) / (slow - fast)
    # exp(A·step) = of_matrix·A + of_identity·I
    of_matrix = slow_part - fast_part
    of_identity = fast_part * slow - slow_part * fast
    return [
        [of_identity - of_matrix * of_batch, of_matrix * batch_rate],
        [of_matrix * inner_rate, of_identity - of_matrix * of_wall],
    ]


def batch_and_wall(path: HeatPath, first_batch: Array, first_wall: Array) -> tuple[Array, Array]:
    """The temperatures of the batch and of the middle of the wall.

    Parameters
    ----------
    path : HeatPath
        The service, the conductances and the heat capacities at each time.
    first_batch, first_wall : array
        The temperatures at which each curve begins, °C.

    Returns
    -------
    batch, wall : array
        °C at each time.

    Examples
    --------
    Without stored heat, 100 kJ/K behind 200 W/K on each side covers 63.2 % of the way in 1000 s:

    >>> both = np.ones(2)
    >>> path = HeatPath(np.array([0, 1e3]), np.array([True, False]), 100 * both, 200 * both, 200 * both, 0 * both,
    ...                 1e5 * both, 0 * both)
    >>> batch_and_wall(path, np.zeros(1), np.zeros(1))[0].round(1)
    array([ 0. , 63.2])
    """
    step = _step_lengths(path.time, path.begins)
    inner = _step_means(path.inner)
    outer = _step_means(path.outer)
    batch_capacity = _step_means(path.batch_capacity)
    wall_capacity = np.maximum(_step_means(path.wall_capacity), _LIGHTEST_WALL * batch_capacity)

    side = 0.0 * step if path.side_conductance is None else _step_means(path.side_conductance)
    both = inner + outer
    inner_share = inner / both
    removal = outer * inner_share + side

    def balanced(into_batch: Array, into_wall: Array) -> tuple[Array, Array]:
        """The temperatures at which batch and wall pass on these heat flows to a service and a side at 0 °C."""
        batch = (into_batch + into_wall * inner_share) / removal
        return batch, into_wall / both + inner_share * batch

    batch_before, wall_before = balanced(path.side_power[..., :-1], outer * path.service[..., :-1])
    batch_after, wall_after = balanced(path.side_power[..., 1:], outer * path.service[..., 1:])
    # To follow a moving point of rest, batch and wall trail it by as much as drives the heat that they store.
    batch_trails, wall_trails = balanced(
        batch_capacity * (batch_after - batch_before) / step, wall_capacity * (wall_after - wall_before) / step
    )
    decay = _decay(inner / batch_capacity, side / batch_capacity, inner / wall_capacity, outer / wall_capacity, step)
    batch_course = batch_before - batch_trails
    wall_course = wall_before - wall_trails
    added = [
        batch_after - batch_trails - decay[0][0] * batch_course - decay[0][1] * wall_course,
        wall_after - wall_trails - decay[1][0] * batch_course - decay[1][1] * wall_course,
    ]
    batch, wall = _chained(decay, added, path.begins, [first_batch, first_wall])
    return batch, wall


def lagging_reading(time: Array, begins: Mask, temperature: Array, lag: Array, first_reading: Array) -> Array:
    """What a thermometer with a first-order lag shows.

    Parameters
    ----------
    time : array
        s.
    begins : array of bool
        True at the first time of each curve.
    temperature : array
        The true temperature at each time, °C.
    lag : array
        The thermometer's time constant at each time, s.
    first_reading : array
        What it shows at the beginning of each curve, °C.

    Returns
    -------
    array
        y from lag·dy/dτ = t − y at each time, °C.

    Examples
    --------
    On a ramp of 0.1 K/s, a lag of 20 s costs 2 K:

    >>> lagging_reading(np.array([0, 600.0]), np.array([True, False]), np.array([20, 80.0]), np.full(2, 20.0),
    ...                 np.array([20.0])).round(3)
    array([20., 78.])
    """
    step = _step_lengths(time, begins)
    lag = np.maximum(lag[..., 1:], _SHORTEST_LAG)
    trails = lag * np.diff(temperature) / step
    decay = np.exp(-step / lag)
    added = temperature[..., 1:] - trails - decay * (temperature[..., :-1] - trails)
    return _chained([[decay]], [added], begins, [first_reading])[0]

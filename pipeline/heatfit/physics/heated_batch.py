"""The energy balance of a stirred batch, its wall and its thermometer, followed in time.

    batch   Gc·dt/dτ   = U_in·(w − t) + P − S·t
    wall    C_w·dw/dτ  = U_out·(T − w) − U_in·(w − t)
    probe   lag·dy/dτ  = t − y

Between two times the coefficients are held at their mean and T and P change linearly. Each step is then solved exactly,
so a thin wall or a quick probe needs no short steps. Several curves may stand one after another in the same arrays.
"""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Mask, floats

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
    return (values[1:] + values[:-1]) / 2


def _step_lengths(time: Array, begins: Mask) -> Array:
    """The step from one curve's end to the next one's beginning is never used, and is given a length of 1 s."""
    return np.where(begins[1:], 1.0, np.diff(time))


def _chained(carried: Array, added: Array, begins: Mask, first: Array) -> Array:
    """Solves x[i + 1] = carried[:, :, i] @ x[i] + added[:, i], where each curve begins at its column of `first`.

    Written as one banded triangular system, which LAPACK solves much faster than a loop would.
    """
    from scipy.linalg.lapack import dtbtrs

    size = len(added)
    count = len(begins)
    bands = np.zeros((2 * size, size * count), order="F")
    for row in range(size):
        for column in range(size):
            bands[size + row - column, column:-size:size] = np.where(begins[1:], 0.0, -carried[row, column])
    known = np.empty((count, size))
    known[1:] = added.T
    known[begins] = first.T
    solved, _ = dtbtrs(bands, known.reshape(-1, 1), uplo="L", diag="U")
    return floats(solved.reshape(count, size).T)


def _decay(batch_rate: Array, side_rate: Array, inner_rate: Array, outer_rate: Array, step: Array) -> Array:
    """exp(A·step) by Sylvester's formula, where d(t, w)/dτ = A·(t, w) with T = P = 0.

    The rates are U_in/Gc, S/Gc, U_in/C_w and U_out/C_w.
    """
    matrix = np.array([[-batch_rate - side_rate, batch_rate], [inner_rate, -inner_rate - outer_rate]])
    total = batch_rate + side_rate + inner_rate + outer_rate
    determinant = batch_rate * outer_rate + side_rate * (inner_rate + outer_rate)
    fast = -(total + np.sqrt(total**2 - 4 * determinant)) / 2
    slow = determinant / fast
    identity = np.eye(2)[:, :, None]
    slow_part = np.exp(slow * step) * (matrix - fast * identity)
    fast_part = np.exp(fast * step) * (matrix - slow * identity)
    return floats((slow_part - fast_part) / (slow - fast))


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
    overall = inner * outer / (inner + outer)

    def balanced(into_batch: Array, into_wall: Array) -> Array:
        """The temperatures at which batch and wall pass on these heat flows to a service and a side at 0 °C."""
        batch = (into_batch + into_wall * inner / (inner + outer)) / (overall + side)
        return np.array([batch, (into_wall + inner * batch) / (inner + outer)])

    rest_before = balanced(path.side_power[:-1], outer * path.service[:-1])
    rest_after = balanced(path.side_power[1:], outer * path.service[1:])
    # To follow a moving point of rest, batch and wall trail it by as much as drives the heat that they store.
    batch_slope, wall_slope = (rest_after - rest_before) / step
    trails = balanced(batch_capacity * batch_slope, wall_capacity * wall_slope)
    rates = (inner / batch_capacity, side / batch_capacity, inner / wall_capacity, outer / wall_capacity)
    decay = _decay(*rates, step)
    added = rest_after - trails - (decay * (rest_before - trails)).sum(axis=1)
    batch, wall = _chained(decay, added, path.begins, np.array([first_batch, first_wall]))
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
    lag = np.maximum(lag[1:], _SHORTEST_LAG)
    trails = lag * np.diff(temperature) / step
    decay = np.exp(-step / lag)
    added = temperature[1:] - trails - decay * (temperature[:-1] - trails)
    return _chained(decay[None, None], added[None], begins, first_reading[None])[0]

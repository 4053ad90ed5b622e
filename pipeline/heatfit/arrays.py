"""Array types, and small array helpers that every stage needs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]
Indices = NDArray[np.integer[Any]]
Values = Array | float
Limits = tuple[float | None, float | None]


def floats(values: Any) -> Array:
    return np.asarray(values, dtype=float)


def stretches(mask: Mask) -> list[slice]:
    """Each unbroken stretch of true values."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], mask, [False]])))
    return [slice(int(start), int(stop)) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def running_integral(values: Array, time: Array) -> Array:
    """The trapezoid integral from the first sample to each sample."""
    from scipy.integrate import cumulative_trapezoid

    return floats(cumulative_trapezoid(values, time, initial=0.0))


def time_mean(values: Array, time: Array) -> float:
    return float(np.trapezoid(values, time) / (time[-1] - time[0]))


def between(values: Array, limits: Limits) -> Mask:
    """None is an open end."""
    low, high = -np.inf if limits[0] is None else limits[0], np.inf if limits[1] is None else limits[1]
    return (values >= low) & (values <= high)

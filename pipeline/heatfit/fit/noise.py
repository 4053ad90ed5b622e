"""The noise of a series of readings."""

import numpy as np

from heatfit.arrays import Array


def noise_level(values: Array) -> float:
    """The standard deviation of the reading-to-reading noise, blind to smooth trends and to a few steps or spikes."""
    if len(values) < 5:
        return 0.0
    third = np.sort(np.abs(np.diff(values, 3)))
    kept = third[: max(1, int(0.9 * len(third)))]
    level = np.sqrt(np.mean(kept**2) / 20) / 0.789  # what dropping the largest tenth leaves of a normal spread
    steps = np.abs(np.diff(values))
    if np.mean(steps == 0) > 0.2 and steps.any() and np.count_nonzero(steps) > 4:  # a coarse display
        level = max(level, steps[steps > 0].min() / np.sqrt(12))
    return float(level)


def without_spikes(values: Array, width: int = 5) -> Array:
    """A running median, which leaves a steady rise or fall as it is."""
    if len(values) < 4 * width:
        return values
    padded = np.pad(values, width // 2, mode="edge")
    return np.median(np.lib.stride_tricks.sliding_window_view(padded, width), axis=1)


def block_means(values: Array, size: int) -> Array:
    starts = np.arange(0, len(values), size)
    return np.add.reduceat(values, starts) / np.diff(starts, append=len(values))


def slope_uncertainty(x: Array, y: Array, weights: Array, noise_shape: Array, terms: int = 8) -> tuple[float, int]:
    """The standard uncertainty of `weights @ y`, and its degrees of freedom, where y scatters about a line in x.

    A slope feels only the slow part of the noise, so that part is measured: the residuals are projected on the
    slowest cosines. This allows for autocorrelation without a model of it. The noise is proportional to `noise_shape`.
    """
    count = len(x)
    terms = min(terms, count - 2)
    line = np.column_stack([np.ones(count), x - x.mean()]) / noise_shape[:, None]
    cosines = np.cos(np.pi * np.outer((np.arange(count) + 0.5) / count, np.arange(2, terms + 2)))
    slow = np.linalg.qr(np.hstack([line, cosines]))[0][:, 2:].T @ (y / noise_shape)
    return float(np.sqrt(np.mean(slow**2)) * np.linalg.norm(weights * noise_shape)), terms

"""The variances of noise and run effects, by restricted maximum likelihood."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.curves.linear import LinearRun, Variances, posterior_covariance, whitened
from heatfit.fit.curves.problem import VarianceComponent

_MOST_STEPS = 6  # in one round; the next round goes on from there
_SETTLED = 0.1  # the largest relative change of a variance


def _sums(
    runs: Sequence[LinearRun], design: Array, residuals: Array, departures: Array, variances: Variances
) -> tuple[dict[VarianceComponent, float], dict[VarianceComponent, float]]:
    """Return each component's sum of squares and degrees of freedom, with the parameters fitted at these variances."""
    whiteners = [run.whitener(variances) for run in runs]
    white_design = whitened(runs, whiteners, design)
    covariance = posterior_covariance(white_design)
    correction = covariance @ (white_design.T @ whitened(runs, whiteners, residuals) - departures)
    left = residuals - design @ correction
    squares, dof = defaultdict[VarianceComponent, float](float), defaultdict[VarianceComponent, float](float)
    for run, whitener in zip(runs, whiteners, strict=True):
        precision = whitener.T @ whitener
        weighted = precision @ left[run.run.rows]
        leverage = precision @ design[run.run.rows]
        projection = precision - leverage @ covariance @ leverage.T
        all_squares = run.stacked_patterns @ np.outer(weighted, weighted).ravel()
        traces = run.stacked_patterns @ projection.ravel()
        for scatter, square, trace in zip(run.patterns, all_squares.tolist(), traces.tolist(), strict=True):
            if math.isfinite(scatter.weight):
                squares[scatter] += variances[scatter] ** 2 * max(square, 0.0)
                dof[scatter] += variances[scatter] * max(trace, 0.0)
    return squares, dof


def estimate_variances(
    runs: Sequence[LinearRun], design: Array, residuals: Array, departures: Array, variances: Variances
) -> tuple[Variances, dict[VarianceComponent, float], bool]:
    """By Fellner and Schall's iteration; with the degrees of freedom that the data gave each, and whether it settled.

    `residuals` still hold the runs' own effects. `departures` are the parameters' from their priors, in spreads.
    """
    for step in range(_MOST_STEPS):
        squares, dof = _sums(runs, design, residuals, departures, variances)
        updated = {}
        for scatter in dof:
            variance = (squares[scatter] + scatter.weight * scatter.expected**2) / (dof[scatter] + scatter.weight)
            updated[scatter] = min(variance, scatter.largest**2)
        change = max((abs(math.log(value / variances[scatter])) for scatter, value in updated.items()), default=0.0)
        variances = {**variances, **updated}
        if change < _SETTLED:
            return variances, dof, step < _MOST_STEPS - 1
    return variances, dof, False

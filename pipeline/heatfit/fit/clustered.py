"""Least squares on points that come in runs.

The estimate is the ordinary one, so that a spreadsheet reproduces it from the table of points. Its uncertainty is not:
the points of a run share a level and a trend, and all runs share the declared inputs. The three kinds of scatter are
estimated by restricted maximum likelihood, which keeps a declared offset from being counted again as scatter.
"""

import math
from collections.abc import Mapping

import numpy as np

from heatfit.arrays import Array, Indices
from heatfit.fit.estimate import Contribution
from heatfit.fit.propagate import Source
from heatfit.fit.regression import Component, Regression, ordinary_fit

BETWEEN_RUNS, WITHIN_RUNS = "scatter between runs", "scatter within runs"

_LEVEL, _TREND, _REST = range(3)
_FEWEST_DOF = 0.5
_MOST_PASSES = 60
_SETTLED = 1e-3


def _reflected(rows: Array) -> Array:
    """Rotate by Householder's reflections, since the rotation's matrix would grow with the square of the rows."""
    line = np.vander(np.linspace(-1, 1, len(rows)), min(len(rows), 2), increasing=True)
    for place, (packed, scale) in enumerate(zip(*np.linalg.qr(line, mode="raw"), strict=True)):
        normal = np.concatenate([np.zeros(place), [1.0], packed[place + 1 :]])
        rows = rows - scale * np.outer(normal, normal @ rows)
    return rows


def _contrasts(columns: Array, runs: Indices) -> tuple[Array, Indices, Array]:
    """Rotate each run's rows into its level, its trend and the rest; with each row's stratum and natural size."""
    rotated, strata, sizes = [], [], []
    order = np.argsort(runs, kind="stable")
    for rows in np.split(columns[order], np.flatnonzero(np.diff(runs[order])) + 1):
        count = len(rows)
        stratum = np.minimum(np.arange(count), _REST)
        rotated.append(_reflected(rows))
        strata.append(stratum)
        sizes.append(np.where(stratum == _REST, 1.0, math.sqrt(count)))
    return np.vstack(rotated), np.concatenate(strata), np.concatenate(sizes)


def _variances(residuals: Array, design: Array, declared: Array, strata: Indices) -> tuple[Array, Array]:
    """Each stratum's variance and degrees of freedom, by Fellner and Schall's iteration."""
    counts = np.bincount(strata, minlength=3)
    floor = 1e-12 * (residuals @ residuals) + 1e-24
    variances = np.full(3, residuals @ residuals / len(residuals) + floor)
    columns = np.hstack([design, declared])
    prior = np.hstack([np.zeros((declared.shape[1], design.shape[1])), np.eye(declared.shape[1])])
    dof = counts.astype(float)
    # Only a variance on its way to zero is still moving after the last pass, and it no longer counts.
    for _ in range(_MOST_PASSES):
        weights = 1 / np.sqrt(variances[strata])
        basis = np.linalg.qr(np.vstack([columns * weights[:, None], prior]))[0][: len(residuals)]
        left = residuals - basis @ (basis.T @ (residuals * weights)) / weights
        dof = counts - np.bincount(strata, (basis**2).sum(axis=1), 3)
        squares = np.bincount(strata, left**2, 3)
        # A stratum that the fit uses up tells nothing of its own scatter, and takes the largest of the others.
        known = dof >= _FEWEST_DOF
        updated = squares / np.maximum(dof, _FEWEST_DOF) + floor
        updated[~known] = updated[known].max() if known.any() else variances.max()
        settled = np.allclose(updated, variances, rtol=_SETTLED, atol=0)
        variances = updated
        if settled:
            break
    if known[_REST] and not known[_TREND]:  # too few runs: all that is left is to take the points as independent
        variances[_TREND], dof[_TREND] = variances[_REST] * counts[_LEVEL] / len(residuals), dof[_REST]
    if not known[_LEVEL]:
        variances[_LEVEL], dof[_LEVEL] = variances[_TREND], dof[_TREND]
    return variances, np.maximum(dof, 1.0)


def clustered_fit(
    design: Array, y: Array, runs: Indices, effects: Mapping[Source, Array], solver: Array | None = None
) -> Regression:
    """Fit y to the columns of `design`. `effects` is each declared input's effect on the residuals.

    `solver` says how each point moves each parameter, for a fit with weights; only the covariances are then that fit's.
    """
    ordinary = ordinary_fit(design, y)
    residuals = ordinary.residuals
    solver = np.linalg.pinv(design) if solver is None else solver
    declared = np.column_stack([*effects.values(), np.empty((len(y), 0))])
    rotated, strata, sizes = _contrasts(np.column_stack([residuals, solver.T, design, declared]), runs)
    count = design.shape[1]
    own_residuals, own_solver, own_design, own_declared = np.split(rotated, [1, 1 + count, 1 + 2 * count], axis=1)
    scale = sizes[:, None]
    variances, dof = _variances(own_residuals[:, 0] / sizes, own_design / scale, own_declared / scale, strata)
    influence = own_solver * scale
    components, new_point = [], []
    for stratum in np.unique(strata):
        source = BETWEEN_RUNS if stratum == _LEVEL else WITHIN_RUNS
        rows = influence[strata == stratum]
        components.append(Component(source, variances[stratum] * rows.T @ rows, dof[stratum]))
        share = (sizes[strata == stratum] ** 2).sum() / len(y)
        new_point.append(Contribution(source, math.sqrt(variances[stratum] * share), dof[stratum]))
    for (name, _), effect in effects.items():
        components.append(Component(name, np.outer(solver @ effect, solver @ effect)))
    return Regression(ordinary.values, tuple(components), residuals, tuple(new_point))

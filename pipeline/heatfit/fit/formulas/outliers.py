"""The points that lie far from a formula's fit to the others."""

from dataclasses import replace

import numpy as np

from heatfit.arrays import Array, Indices
from heatfit.fit.checks import LEAST_OUTLIER
from heatfit.fit.formulas.problem import Problem
from heatfit.fit.formulas.solve import Solved, best_values
from heatfit.fit.nonlinear import jacobian
from heatfit.fit.regression import least_squares, left_out_residuals
from heatfit.messages import InputError

_FALSE_ALARMS = 0.001  # of tables with normal scatter
_MOST = 5
_POINTS_FOR_EACH = 6
_FEWEST_DOF = 2
_NEIGHBOURS = 5
_BEYOND_NEIGHBOURS = 6.0  # times their root mean square miss
_BEYOND_TYPICAL = 7.0  # times the median share by which the others miss; 4.7 standard deviations
_BEYOND_STATED = 3.0  # standard uncertainties
_BY_CHANCE_OF_A_RUN = 0.002
_ROUNDING = 1e-3  # of the range of y


def _furthest(problem: Problem, values: Array) -> tuple[int, bool]:
    """Find the point with the largest studentised residual, and say whether it is beyond chance (Bonferroni)."""
    from scipy.special import stdtr

    spreads = problem.spreads(values)
    design = np.nan_to_num(jacobian(problem.curve, values) / spreads[:, None], posinf=0.0, neginf=0.0)
    sizes = np.linalg.norm(design, axis=0)
    design = design / np.where(sizes, sizes, 1.0) if values.size else np.ones((len(spreads), 1))
    own = problem.weighted_misses(values)
    own = own - design @ least_squares(design, own)
    misses, scatters = left_out_residuals(design, own)
    t = np.sqrt(np.abs(own * misses)) / (scatters + 1e-9 * np.abs(own).max() + 1e-300)
    row = int(np.argmax(t))
    return row, bool(2 * len(t) * stdtr(len(t) - design.shape[1] - 1, -t[row]) < _FALSE_ALARMS)


def _is_beyond_its_run(problem: Problem, values: Array, row: int, others: Indices) -> bool:
    """An error that a run shares is expected. A point without others in its run is judged among the runs."""
    from scipy.special import stdtr

    runs, misses = problem.points.runs, problem.misses(values)
    if runs is None:
        return True
    counts, sums = np.bincount(runs[others]), np.bincount(runs[others], misses[others])
    levels = {run: sums[run] / counts[run] for run in np.flatnonzero(counts)}
    if runs[row] in levels:
        return bool(abs(misses[row] - levels[runs[row]]) > abs(misses[row]) / 2)
    dof = max(len(levels) - len(values), 1)
    t = abs(misses[row]) / (np.sqrt(np.sum(np.square(list(levels.values()))) / dof) + 1e-30)
    return bool(2 * stdtr(dof, -t) < _BY_CHANCE_OF_A_RUN)


def _is_large(problem: Problem, values: Array, row: int, others: Indices) -> bool:
    """`values` are those of the fit to the `others`."""
    miss = abs(problem.misses(values)[row])
    if problem.points.is_weighted and miss < _BEYOND_STATED * problem.spreads(values)[row]:
        return False
    if not _is_beyond_its_run(problem, values, row, others):
        return False
    if problem.space == "log":
        return bool(miss > LEAST_OUTLIER)
    fitted, extent = np.abs(problem.predicted(values)), np.ptp(problem.points.y[others])
    typical = np.median((np.abs(problem.misses(values)) / np.maximum(fitted, _ROUNDING * extent))[others])
    least = max(LEAST_OUTLIER * min(fitted[row], extent), _BEYOND_TYPICAL * typical * fitted[row], _ROUNDING * extent)
    if not miss > least:
        return False
    # Scatter often grows with y, which alone must not make the largest point an outlier.
    nearest = others[np.argsort(np.abs(fitted[others] - fitted[row]))[:_NEIGHBOURS]]
    misses, shares = problem.weighted_misses(values), fitted[row] / np.maximum(fitted[nearest], _ROUNDING * extent)
    growth = 1.0 if problem.points.is_weighted else np.maximum(shares, 1.0)
    return bool(abs(misses[row]) > _BEYOND_NEIGHBOURS * np.sqrt(np.mean((growth * misses[nearest]) ** 2)))


def outliers(solved: Solved) -> tuple[list[int], Array]:
    """Their rows, and the constants without them.

    Two bad points can hide each other, so the furthest few are taken out in turn, and all up to the last one that
    stands out are judged (Rosner, 1983).
    """
    problem, values = solved.problem, solved.regression.values
    others, current = np.arange(len(problem.points.y)), problem
    taken: list[int] = []
    found: tuple[list[int], Array] = [], values
    for _ in range(int(np.clip(len(others) // _POINTS_FOR_EACH, 1, _MOST))):
        if len(others) - 1 - max(len(values), 1) < _FEWEST_DOF:
            break
        place, is_apart = _furthest(current, values)
        taken.append(int(others[place]))
        others = np.delete(others, place)
        current = replace(problem, points=problem.points[others])
        try:
            values = best_values(current, [values])
        except InputError:
            break
        if is_apart and all(_is_large(problem, values, row, others) for row in taken):
            found = sorted(taken), values
    return found

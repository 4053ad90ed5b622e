"""How well a formula meets its points, how well it predicts others, and whether groups differ in it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, Indices
from heatfit.fit.formulas.solve import Solved, best_values
from heatfit.messages import InputError

SIGNIFICANT = 0.05
_MOST_FOLDS = 20
_AS_GOOD = 2.0  # standard errors, by which a form may predict worse than the best by chance


@dataclass(frozen=True)
class Deviations:
    """The deviations of the formula from the measured y, as shares of that."""

    mean: float
    """The mean of their absolute values."""
    bias: float
    largest: float
    within_10: float
    """The share of the points within ± 10 %."""
    within_20: float
    within_30: float

    @classmethod
    def of(cls, fitted: Array, measured: Array) -> "Deviations":
        shares = fitted[measured != 0] / measured[measured != 0] - 1 if measured.any() else np.full(1, np.nan)
        sizes = np.abs(shares)
        within = (float(np.mean(sizes <= limit)) for limit in (0.1, 0.2, 0.3))
        return cls(float(sizes.mean()), float(shares.mean()), float(shares[np.argmax(sizes)]), *within)


def folds_of(units: Indices) -> Indices:
    """Each run, or each row, is left out in turn; where they are many, every twentieth together."""
    return np.unique(units, return_inverse=True)[1] % _MOST_FOLDS


def left_out_misses(solved: Solved, folds: Indices) -> Array:
    """Each point's miss from the fit to the other folds. NaN where those cannot give a fit."""
    problem, misses = solved.problem, np.full(len(folds), np.nan)
    for fold in np.unique(folds):
        try:
            values = best_values(replace(problem, points=problem.points[folds != fold]), [solved.regression.values])
        except InputError:
            continue
        misses[folds == fold] = problem.misses(values)[folds == fold]
    return misses


def as_good_as_the_best(misses: Sequence[Array], folds: Indices) -> list[bool]:
    """It is judged by the difference of their squared misses, fold by fold."""
    squares = np.array([[np.mean(each[folds == fold] ** 2) for fold in np.unique(folds)] for each in misses])
    excess = squares - squares[np.argmin(squares.mean(axis=1))]
    standard_errors = excess.std(axis=1, ddof=1) / np.sqrt(excess.shape[1])
    return list((excess.mean(axis=1) <= _AS_GOOD * standard_errors + 1e-18).tolist())


def chance_of_difference(solved: Solved, names: Sequence[str]) -> float:
    """Wald's test that these constants are the same in all groups: the p of differences as large as those found."""
    from scipy.special import fdtrc

    regression, contrasts = solved.regression, []
    for name in names:
        places = solved.problem.places[name]
        # Coefficients are compared by their ratio, in which their errors are symmetric.
        is_ratio = name in solved.problem.form.formula.coefficients and (regression.values[places] > 0).all()
        for place in places[1:]:
            pair = regression.values[[place, places[0]]]
            weights = np.zeros(len(regression.values))
            weights[[place, places[0]]] = [1, -1] / (pair if is_ratio else np.ones(2))
            contrasts.append((weights, np.log(pair[0] / pair[1]) if is_ratio else pair[0] - pair[1]))
    matrix, differences = (np.array(each) for each in zip(*contrasts, strict=True))
    covariance = matrix @ regression.covariance @ matrix.T
    sizes = np.sqrt(np.diag(covariance)) + 1e-300
    statistic = (differences / sizes) @ np.linalg.pinv(covariance / np.outer(sizes, sizes)) @ (differences / sizes)
    dof = min(min(regression.estimate(weights).dof for weights in matrix), 1e9)
    return float(fdtrc(len(matrix), dof, statistic / len(matrix)))

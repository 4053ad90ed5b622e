"""Warnings about a fit: outliers, and a scatter that does not match the stated uncertainties."""

import numpy as np

from heatfit.arrays import Indices
from heatfit.fit.formulas.outliers import outliers
from heatfit.fit.formulas.solve import Solved
from heatfit.messages import Notice
from heatfit.quick.refit.groups import JointFit
from heatfit.quick.refit.rows import Rows
from heatfit.sentences import number_text

_FAR_ABOVE = 3.0
_FAR_BELOW = 0.2  # further off, since stated uncertainties often hold errors that all points share
_CHANCE = 0.001


def check_outliers(part: JointFit, y: str, rows: Rows, kept: Indices) -> list[Notice]:
    """Warn of single points far off the fit. `kept` is each point's place among the rows."""
    problem = part.solved.problem
    found, values = outliers(part.solved)
    predicted = problem.predicted(values)
    powers = problem.form.powers or {}
    notices = []
    for row in found:
        places = {name: own[problem.points.groups[row]] for name, own in problem.places.items()}
        constants = ", ".join(
            f"{f'the exponent of {powers[name]}' if name in powers else name} is {number_text(values[place])} "
            f"(now {number_text(part.solved.regression.values[place])})"
            for name, place in places.items()
        )
        without = "it" if len(found) == 1 else f"these {len(found)} points"
        message = (
            f"{y} is {number_text(problem.points.y[row])} where the fit to the others gives "
            f"{number_text(predicted[row])}, far beyond their scatter. The point was kept; check its row."
        ) + (f" Without {without}, {constants}." if constants else "")
        notices.append(Notice("outlying_run", rows.place(kept[part.rows][row]), message))
    return notices


def check_stated(solved: Solved, where: str) -> list[Notice]:
    """Compare the scatter with the stated uncertainties by a chi-squared test, which allows for few points."""
    from scipy.special import chdtr

    if not solved.problem.points.is_weighted:
        return []
    misses = solved.problem.weighted_misses(solved.regression.values)
    squares, dof = float(misses @ misses), len(misses) - len(solved.regression.values)
    ratio, below = np.sqrt(squares / dof), chdtr(dof, squares)
    if ratio > _FAR_ABOVE and 1 - below < _CHANCE:
        advice = "Check their unit, the points and the formula."
    elif ratio < _FAR_BELOW and below < _CHANCE:
        advice = "Check their unit, and that they are standard ones. An error that all points share is no weight."
    else:
        return []
    message = f"The scatter about the fit is {number_text(ratio, 2)} times the stated uncertainties. {advice}"
    return [Notice("uncertainty_mismatch", where, message)]

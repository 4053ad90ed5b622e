"""One form through the groups of a table: each by itself, or all at once where they share constants."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from heatfit.arrays import Array, Indices, Mask
from heatfit.fit.formulas.judging import SIGNIFICANT, chance_of_difference, left_out_misses
from heatfit.fit.formulas.problem import Form, Points, Problem, Space
from heatfit.fit.formulas.solve import Solved, solve
from heatfit.messages import InputError, Notice, counted, quoted
from heatfit.quick.refit.forms import without_constant_columns

_FEWEST_RUNS = 3
_ON_BOUND = 1e-3  # standard uncertainties
_ALIKE = 0.995  # the correlation of two constants, from which the points hardly tell them apart


@dataclass(frozen=True)
class GroupDifference:
    parameters: tuple[str, ...]
    p: float
    """The chance of differences this large among groups that are alike."""
    differ: bool


@dataclass(frozen=True)
class JointFit:
    """One fit, and the groups and the rows that it serves."""

    solved: Solved
    groups: Sequence[int]
    rows: Mask


@dataclass
class Fitted:
    parts: list[JointFit] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    left_out: list[Notice] = field(default_factory=list)

    def left_out_misses(self, folds: Indices) -> Array:
        misses = np.full(len(folds), np.nan)
        for part in self.parts:
            misses[part.rows] = left_out_misses(part.solved, folds[part.rows])
        return misses


def _doubts(solved: Solved) -> list[Notice]:
    problem, regression, notices = solved.problem, solved.regression, []
    u = np.sqrt(np.diag(regression.covariance)) if regression.values.size else np.zeros(0)
    for name, value, own in zip(problem.names, regression.values, u, strict=True):
        if any(abs(value - end) <= _ON_BOUND * own for end in problem.form.bounds.get(name, ())):
            message = f"{name} has ended on its bound, which the intervals do not allow for. Widen it, or fix {name}."
            notices.append(Notice("poorly_determined", "", message))
    with np.errstate(all="ignore"):
        alike = (np.abs(regression.covariance / np.outer(u, u)) > _ALIKE).sum(axis=1) > 1 if u.size else u > 0
    if problem.form.powers is None and (alike & (u > np.abs(regression.values))).any():
        names = dict.fromkeys(np.array(problem.names)[alike].tolist())
        message = (
            f"The points hardly tell {quoted(names)} apart, so their intervals are rough. The curve holds; fix one."
        )
        notices.append(Notice("poorly_determined", "", message))
    runs = problem.points.runs
    if runs is not None and (count := len(np.unique(runs))) < _FEWEST_RUNS:
        message = f"{counted(count, 'run')} cannot show how runs scatter, so the intervals may be too narrow. Add runs."
        notices.append(Notice("few_runs", "", message))
    return notices


def _joint(form: Form, points: Points, space: Space, shared: Sequence[str]) -> tuple[Solved, list[str]]:
    groups, numbers = np.unique(points.groups, return_inverse=True)
    form, dropped = without_constant_columns(form, [points[points.groups == group] for group in groups], shared)
    return solve(Problem(form, replace(points, groups=numbers), space, shared, len(groups))), dropped


def fit_groups(form: Form, points: Points, labels: Sequence[str | None], space: Space, shared: Sequence[str]) -> Fitted:
    """A group that cannot be fitted is left out, unless it shares constants with the others."""
    found, present = Fitted(), np.unique(points.groups).tolist()
    for groups in [present] if shared else [[group] for group in range(len(labels))]:
        rows = np.isin(points.groups, groups)
        where = "" if shared or labels[groups[0]] is None else f'group "{labels[groups[0]]}"'
        try:
            if not rows.any():
                raise InputError("too_few_points", "", "No usable row is left. Check the columns.")
            solved, dropped = _joint(form, points[rows], space, shared)
        except InputError as error:
            found.left_out.append(error.within(where).notice)
            continue
        for column in dropped:
            message = f'"{column}" does not vary, so it has no exponent; its factor is part of the coefficient.'
            found.warnings.append(Notice("exponent_not_fitted", where, message))
        found.warnings += [notice.within(where) for notice in _doubts(solved)]
        found.parts.append(JointFit(solved, groups, rows))
    return found


def differences(form: Form, points: Points, space: Space, shared: Sequence[str]) -> list[GroupDifference]:
    """Each exponent is tested with all constants apart. The rest are tested together, with those exponents shared."""
    if len(np.unique(points.groups)) < 2:
        return []
    exponents = list(shared) or [name for name in form.free if name in form.formula.in_exponents]
    found: list[GroupDifference] = []
    for in_common in ([], exponents):
        if any(each.differ for each in found) and not shared:  # lines that cross have no one level to compare
            break
        with suppress(InputError):  # the groups are too small for that test
            solved, _ = _joint(form, points, space, in_common)
            free = solved.problem.form.free
            rest = tuple(name for name in free if name not in exponents)
            tested = [rest] if in_common is exponents else [(name,) for name in exponents if name in free]
            for names in filter(None, tested):
                p = chance_of_difference(solved, names)
                found.append(
                    GroupDifference(tuple((form.powers or {}).get(name, name) for name in names), p, p < SIGNIFICANT)
                )
    return found

"""Warnings about a refit's points: rows that were given twice, single ones far off, or all of them in a pattern."""

from collections.abc import Sequence

import numpy as np

from heatfit.arrays import Indices, stretches
from heatfit.fit.formulas.outliers import outliers
from heatfit.fit.formulas.solve import Solved
from heatfit.ingest.table import Table
from heatfit.messages import Notice, counted, line_list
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


_SHORTEST_COPY = 3  # different rows; fewer may agree by rounding


def _contents(table: Table, names: Sequence[str]) -> list[tuple[str, ...]]:
    """Return each row as text, with the twelve digits that survive a spreadsheet."""
    columns = {column.name: column for column in table.columns}
    cells = [
        [f"{value:.12g}" for value in column.values] if column.role == "readings" else column.cells
        for column in map(columns.__getitem__, names)
    ]
    return list(zip(*(own for own in cells if len(own) == len(table.lines)), strict=True))


def without_copies(tables: Sequence[Table]) -> tuple[list[int], list[Notice]]:
    """Return the positions of the tables that are no copy of an earlier one, and a warning for each copy."""
    if len(tables) == 1:
        return [0], []
    firsts: dict[object, int] = {}
    notices = []
    for place, table in enumerate(tables):
        rows = _contents(table, [column.name for column in table.columns])
        first = firsts.setdefault((*(column.label for column in table.columns), *rows), place)
        if first != place:
            message = f"Table {place + 1} is the same as table {first + 1}, {tables[first].path}, and was counted once."
            notices.append(Notice("same_readings", table.path, message))
    return list(firsts.values()), notices


def repeated_rows(tables: Sequence[Table]) -> list[Notice]:
    """Stretches that repeat earlier rows in every column that all the tables have."""
    names = sorted(set.intersection(*({column.name for column in table.columns} for table in tables)))
    seen: set[tuple[str, ...]] = set()
    notices = []
    for table in tables:
        rows = _contents(table, names)
        is_repeat = np.zeros(len(rows), bool)
        for place, row in enumerate(rows):
            is_repeat[place] = row in seen
            seen.add(row)
        copies = [part for part in stretches(is_repeat) if len(set(rows[part])) >= _SHORTEST_COPY]
        if lines := [line for part in copies for line in table.lines[part].tolist()]:
            message = (
                f"{counted(len(lines), 'row')} repeat earlier ones exactly, and were kept. If they are copies, the "
                "intervals are too narrow; remove them."
            )
            notices += table.placed([Notice("same_readings", line_list(lines), message)])
    return notices

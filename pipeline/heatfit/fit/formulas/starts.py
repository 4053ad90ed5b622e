"""Starting values for a formula that comes without any.

Constants in which the formula is linear are solved for. The others are tried at seeded random values.
"""

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.formulas.problem import Form, Points, Problem, Space
from heatfit.fit.regression import least_squares

_TRIALS = 300
_KEPT = 6
_MOST_POINTS = 500
_EXPONENTS = (-1.0, 1.5)  # where those of heat transfer lie
_DECADES = 2.0  # either side of a scale that the table suggests


def _trial(form: Form, points: Points, random: np.random.Generator) -> Array:
    sizes = [float(np.median(np.abs(values))) or 1.0 for values in (points.y, *points.columns.values())]
    in_exponents, values = form.formula.in_exponents, []
    for name in form.free:
        low, high = form.bounds.get(name, (-np.inf, np.inf))
        if name in form.start:
            value = form.start[name]
        elif np.isfinite(high - low):
            value = random.uniform(low, high)
        elif name in in_exponents and random.random() < 0.8:
            value = random.uniform(*_EXPONENTS)
        else:
            scale = random.choice([1.0, *sizes, *np.reciprocal(sizes)])
            value = scale * 10 ** random.uniform(-_DECADES, _DECADES) * random.choice([1, 1, -1])
        values.append(np.clip(value, low, high))
    return floats(values)


def _basis(problem: Problem, values: Array, linear: list[int]) -> tuple[Array, Array]:
    """The formula without its linear constants, and what one unit of each adds."""
    without = values.copy()
    without[linear] = 0.0
    base = problem.predicted(without)
    return base, np.column_stack([problem.predicted(without + np.eye(len(values))[place]) - base for place in linear])


def _linear_places(problem: Problem, values: Array) -> list[int]:
    linear: list[int] = []
    for place, name in enumerate(problem.form.free):
        if name not in problem.form.start and name not in problem.form.formula.in_exponents:
            base, terms = _basis(problem, values, [*linear, place])
            is_linear = np.allclose(
                base + terms @ values[[*linear, place]], problem.predicted(values), rtol=1e-9, atol=0
            )
            linear += [place] if is_linear else []
    return linear


def _with_linear_solved(problem: Problem, values: Array, linear: list[int]) -> Array:
    if not linear:
        return values
    base, terms = _basis(problem, values, linear)
    weights = 1 / problem.points.y if problem.space == "log" else np.ones(len(base))
    design = terms * weights[:, None]
    sizes = np.linalg.norm(design, axis=0)
    if not (np.isfinite(base).all() and np.isfinite(sizes).all() and sizes.all()):
        return values
    solved = values.copy()
    solved[linear] = least_squares(design / sizes, (problem.points.y - base) * weights) / sizes
    low, high = floats([problem.form.bounds.get(name, (-np.inf, np.inf)) for name in problem.form.free]).T
    return floats(np.clip(solved, low, high))


def likely_starts(form: Form, points: Points, space: Space) -> list[Array]:
    """The most promising first, one value for each free constant. None if the formula could nowhere be computed."""
    few = points[np.arange(0, len(points.y), len(points.y) // _MOST_POINTS + 1)].as_one_group()
    problem, random = Problem(form, few, space), np.random.default_rng(0)
    with np.errstate(all="ignore"):
        trials = [_trial(form, few, random) for _ in range(_TRIALS if set(form.free) - set(form.start) else 1)]
        computable = [values for values in trials if np.isfinite(problem.predicted(values)).all()]
        linear = min((_linear_places(problem, values) for values in computable[:3]), key=len, default=[])
        solved = [_with_linear_solved(problem, values, linear) for values in computable]
        squares = floats([np.sum(problem.misses(values) ** 2) for values in solved])
    return [solved[index] for index in np.argsort(squares)[:_KEPT] if np.isfinite(squares[index])]

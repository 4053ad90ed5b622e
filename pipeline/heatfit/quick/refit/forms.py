"""From what the user asks for to the forms that are fitted."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from heatfit.fit.formulas.formula import Formula, with_columns_marked, written
from heatfit.fit.formulas.problem import Form, Points
from heatfit.messages import InputError, Notice, suggest
from heatfit.quick.refit.rows import Rows
from heatfit.schema import read_exponent

NARROWEST_RANGE = 1.02  # largest over smallest x; below it an exponent would only describe noise
BEND = "bend"
_LETTERS = "abcdefghjkmnpqrs"
_NARROWEST_BOUNDS = 1e-12  # of their size

Bounds = Mapping[str, tuple[float | None, float | None]]


@dataclass(frozen=True)
class Asked:
    """A form for all the points. A group may do without an exponent whose column does not vary in it."""

    form: Form
    inputs: Mapping[str, str]
    """For each name in the formula that is a column, the column's own name."""

    def constant(self, name: str, rows: Rows, argument: str) -> str:
        """A power law's exponent goes by its column's name."""
        powers = {column: exponent for exponent, column in (self.form.powers or {}).items()}
        if name in (*self.form.free, *self.form.fixed) and name not in powers:
            return name
        if powers and (column := rows.name(name)) in powers:
            return powers[column]
        advice = suggest(name, powers or self.form.free)
        raise InputError("bad_value", argument, f'"{name}" is no constant of the formula. {advice}')


def _unused(wanted: str, taken: Sequence[str]) -> str:
    return next(name for name in (wanted + "_" * extra for extra in count()) if name not in taken)


def _power_form(powers: Mapping[str, str], fixed: Mapping[str, float], coefficient: str) -> Form:
    factors = [f"{written(column)}**{exponent}" for exponent, column in powers.items()]
    # A coefficient alone is written with a power too, so that its interval is a factor like any other's.
    formula = Formula.parse(" * ".join([coefficient, *(factors or ["1**1"])]))
    return Form(formula, (coefficient, *(name for name in powers if name not in fixed)), fixed, powers=powers)


def power_law(x: Sequence[str], fix: Mapping[str, float | str], y: str, rows: Rows) -> Asked:
    columns = list(dict.fromkeys(rows.name(name) for name in [*x, *fix]))
    if not 0 < len(columns) <= len(_LETTERS) or y in columns:
        raise InputError("bad_value", rows.where, "Name at least one x column, and one that is not y itself.")
    powers = {_unused(letter, columns): column for letter, column in zip(_LETTERS, columns, strict=False)}
    stated = {rows.name(name): read_exponent(value) for name, value in fix.items()}
    fixed = {name: value for name, column in powers.items() if (value := stated.get(column)) is not None}
    return Asked(_power_form(powers, fixed, _unused("C", columns)), {name: name for name in columns})


def without_constant_columns(form: Form, parts: Sequence[Points], kept: Sequence[str] = ()) -> tuple[Form, list[str]]:
    """With the columns dropped. An exponent needs its column to vary in each part, or in any if it is `kept`."""
    if form.powers is None:
        return form, []
    powers = {}
    for exponent, column in form.powers.items():
        varies = [
            part.columns[column].max(initial=0) >= NARROWEST_RANGE * part.columns[column].min(initial=np.inf)
            for part in parts
        ]
        if exponent in form.fixed or (any(varies) if exponent in kept else all(varies)):
            powers[exponent] = column
    dropped = [column for column in form.powers.values() if column not in powers.values()]
    return _power_form(powers, form.fixed, form.free[0]), dropped


def _number(value: float | str, argument: str, name: str) -> float:
    try:
        number = read_exponent(value)
    except InputError:
        number = None
    if number is None:
        raise InputError("bad_value", argument, f'"{value}" is no number for {name}. Write one such as 0.5 or 1/3.')
    return number


def _meant_as_columns(formula: Formula, free: Sequence[str], rows: Rows) -> list[Notice]:
    """Constants that differ from a column in letter case alone, or are pieces of one such as L/D."""
    notices = []
    for column in rows.column_names:
        pieces = re.findall(r"\w+", column)
        is_spelt_out = re.search(rf"(?<![\w`]){re.escape(column)}(?![\w`])", formula.text)
        for name in free:
            if (len(name) > 1 and column.casefold() == name.casefold()) or (is_spelt_out and name in pieces):
                message = f'"{name}" is fitted as a constant. For the column, write "{written(column)}".'
                notices.append(Notice("like_labels", rows.where, message))
    return notices


def model(text: str, y: str, rows: Rows) -> Asked:
    """A name is a column only as it is spelt there, so that the constant n may stand beside the column N."""
    left, _, right = text.rpartition("=")
    formula = Formula.parse(with_columns_marked(right.strip() if left.strip(" `") == y else text, rows.column_names))
    columns = {unicodedata.normalize("NFKC", name): name for name in rows.column_names}
    columns |= {name: name for name in rows.column_names}
    inputs = {name: columns[name] for name in formula.names if name in columns}
    inputs |= {name: rows.name(name) for name in formula.columns_only}
    free = tuple(name for name in formula.names if name not in inputs)
    rows.notices += _meant_as_columns(formula, free, rows)
    if not inputs or y in inputs.values():
        advice = f"The columns are {', '.join(map(written, rows.column_names))}."
        raise InputError("bad_formula", f'"{text[:60]}"', f"The formula must hold a column, and not y itself. {advice}")
    return Asked(Form(formula, free), inputs)


def settled(
    asked: Asked, fix: Mapping[str, float | str], start: Mapping[str, float | str], bounds: Bounds, rows: Rows
) -> Asked:
    """Return the form with the fixed values, guesses and bounds that the user states for its constants."""
    fixed = {asked.constant(name, rows, "fix"): _number(value, "fix", name) for name, value in fix.items()}
    starts = {asked.constant(name, rows, "guess"): _number(value, "guess", name) for name, value in start.items()}
    limits = {}
    for name, (low, high) in bounds.items():
        ends = (-np.inf if low is None else float(low), np.inf if high is None else float(high))
        if not (ends[0] < ends[1] and ends[0] <= starts.get(name, ends[0]) <= ends[1]):
            raise InputError("bad_value", "bounds", f"Those of {name} must rise, and hold its starting value.")
        if math.isclose(*ends, rel_tol=_NARROWEST_BOUNDS):
            raise InputError("bad_value", "bounds", f"Those of {name} leave nothing to fit. Widen them, or fix {name}.")
        limits[asked.constant(name, rows, "bounds")] = ends
    free = tuple(name for name in asked.form.free if name not in fixed)
    return replace(asked, form=Form(asked.form.formula, free, fixed, starts, limits))


def _bent(asked: Asked, rows: Rows) -> Asked:
    """The exponent of the first column changes with its logarithm: a parabola on logarithmic axes."""
    form, first = asked.form, next(iter(asked.inputs))
    values = rows.values(asked.inputs[first])
    middle = np.exp(np.log(values[values > 0]).mean()) if (values > 0).any() else 1.0
    name = _unused(BEND, form.formula.names)
    text = f"({form.formula.text}) * exp({name} * ln({written(first)}/{middle:.3g})**2)"
    return replace(
        asked, form=Form(Formula.parse(text), (*form.free, name), form.fixed, {**form.start, name: 0.0}, form.bounds)
    )


def rival(text: str, asked: Asked, y: str, rows: Rows) -> Asked:
    """ "bend", or the same form with one constant fixed or freed ("Re=2/3", "Pr=free"), or another formula."""
    name, _, value = (part.strip() for part in text.partition("="))
    if text.strip().casefold() == BEND:
        return _bent(asked, rows)
    if not value or name.strip("`") == y:
        return model(text, y, rows)
    form, constant, number = asked.form, asked.constant(name, rows, "compare"), read_exponent(value)
    fixed = {key: each for key, each in {**form.fixed, constant: number}.items() if each is not None}
    free = tuple(each for each in form.formula.names if each not in asked.inputs and each not in fixed)
    return replace(asked, form=replace(form, free=free, fixed=fixed))

"""A power law or any formula through one or more tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from heatfit.arrays import Indices, codes_of
from heatfit.fit.checks import relative_scatter
from heatfit.fit.formulas.correlation import Correlation
from heatfit.fit.formulas.judging import Deviations, as_good_as_the_best, folds_of
from heatfit.fit.formulas.problem import Points, Space
from heatfit.ingest.options import ReadOptions
from heatfit.messages import InputError, Notice
from heatfit.quick.refit import forms
from heatfit.quick.refit.arguments import listed, require_mappings, require_texts
from heatfit.quick.refit.checks import check_outliers, check_stated
from heatfit.quick.refit.figure import Drawn, fit_plots
from heatfit.quick.refit.forms import Asked, Bounds
from heatfit.quick.refit.groups import Fitted, JointFit, differences, fit_groups
from heatfit.quick.refit.results import ComparedForm, FitResult, GroupFit
from heatfit.quick.refit.rows import Rows
from heatfit.quick.refit.stated_uncertainties import stated_uncertainties

_FEWEST_FOLDS = 3


@dataclass(frozen=True)
class _Columns:
    """The names that the caller gave."""

    y: str
    by: str | None
    run: str | None
    uncertainty: Mapping[str, str]


def _points(
    rows: Rows, named: _Columns, all_forms: Sequence[Asked], space: Space
) -> tuple[Points, list[str | None], Indices]:
    """Return the points that every form can use, the groups' labels, and each point's place among the rows."""
    inputs = {name: column for asked in all_forms for name, column in asked.inputs.items()}
    y = rows.values(named.y)
    columns = {name: rows.values(column) for name, column in inputs.items()}
    for name in (named.y, *inputs.values()):
        rows.point_out_percent(name)
    stated = {rows.name(of): stated_uncertainties(rows, of, column) for of, column in named.uncertainty.items()}
    if strangers := [name for name in stated if name != named.y and name not in inputs.values()]:
        raise InputError("bad_value", "uncertainty", f'"{strangers[0]}" is neither y nor in the formula. Remove it.')
    labels: Sequence[str | None] = rows.labels(named.by) if named.by else [None] * len(y)
    runs = (
        codes_of(list(zip(rows.origins.tolist(), labels, rows.labels(named.run), strict=True))) if named.run else None
    )
    uncertainties = {name: stated[column] for name, column in inputs.items() if column in stated}
    points = Points(y, columns, codes_of(labels), runs, stated.get(named.y), uncertainties)

    by_study = rows.left_out_by_study()
    rows.leave_out(by_study, "that the study had left out")
    positive = [columns[name] for asked in all_forms if asked.form.powers is not None for name in asked.inputs]
    positive += [y] if space == "log" or positive else []
    usable = np.isfinite([y, *columns.values(), *stated.values()]).all(axis=0) & np.all(np.greater(positive, 0), axis=0)
    if stated:
        usable &= np.all(np.greater_equal(list(stated.values()), 0), axis=0) & np.any(list(stated.values()), axis=0)
    rows.leave_out(~usable & ~by_study, "in which a value is missing, zero or negative")
    kept = np.flatnonzero(usable & ~by_study)
    return points[kept], list(dict.fromkeys(labels)), kept


def _correlation(part: JointFit, group: int, own: Points, asked: Asked, y: str, rows: Rows) -> Correlation:
    problem = part.solved.problem
    regression = part.solved.regression.part([places[part.groups.index(group)] for places in problem.places.values()])
    ranges = {name: (float(own.columns[name].min()), float(own.columns[name].max())) for name in asked.inputs}
    units = {y: rows.column(y).unit} | {name: rows.column(column).unit for name, column in asked.inputs.items()}
    form = problem.form
    return Correlation(
        y, form.formula.text, ranges, units, rows.simulated, form.free, form.fixed, regression, problem.space
    )


def _group_fit(label: str | None, correlation: Correlation, own: Points, asked: Asked) -> GroupFit:
    parameters, powers = correlation.parameters, asked.form.powers
    fitted = correlation.evaluate(own.columns).value
    has_ratio = fitted != 0
    scatter = relative_scatter(own.y[has_ratio] / fitted[has_ratio] - 1) if has_ratio.any() else np.nan
    return GroupFit(
        group=label,
        points=len(own.y),
        coefficient=None if powers is None else parameters[asked.form.free[0]],
        exponents={column: parameters.get(exponent) for exponent, column in (powers or {}).items()},
        scatter=scatter,
        formula=correlation.formula,
        parameters=parameters,
        runs=None if own.runs is None else len(np.unique(own.runs)),
        deviations=Deviations.of(fitted, own.y),
        ranges=correlation.ranges,
    )


def _comparison(fits: Mapping[str, Fitted], points: Points) -> list[ComparedForm]:
    """Compare the forms by cross-validation, on the points that each of them can predict when they are left out."""
    folds = folds_of(np.arange(len(points.y)) if points.runs is None else points.runs)
    left_out = {name: fitted.left_out_misses(folds) for name, fitted in fits.items()}
    common = np.logical_and.reduce(np.isfinite(list(left_out.values())))
    if len(np.unique(folds[common])) < _FEWEST_FOLDS:
        message = "Too few runs can be left out to compare these forms. Add runs, or compare simpler forms."
        raise InputError("too_few_points", "compare", message)
    compared = []
    verdicts = as_good_as_the_best([misses[common] for misses in left_out.values()], folds[common])
    for (name, fitted), as_good in zip(fits.items(), verdicts, strict=True):
        own = np.concatenate([part.solved.regression.residuals[common[part.rows]] for part in fitted.parts])
        count = sum(len(part.solved.regression.values) for part in fitted.parts)
        fitted_miss, left_out_miss = (float(np.sqrt(np.mean(each**2))) for each in (own, left_out[name][common]))
        compared.append(ComparedForm(name, count, fitted_miss, left_out_miss, as_good, False))
    best = min((each for each in compared if each.as_good), key=lambda each: (each.constants, each.left_out_miss))
    return [replace(each, preferred=each is best) for each in compared]


def fit_table(
    table: Any,
    y: str,
    x: str | Sequence[str] | None = None,
    *,
    fix: Mapping[str, float | str] | None = None,
    by: str | None = None,
    space: Space = "log",
    options: ReadOptions | None = None,
    model: str | None = None,
    run: str | None = None,
    uncertainty: Mapping[str, str] | None = None,
    guess: Mapping[str, float | str] | None = None,
    bounds: Bounds | None = None,
    share: str | Sequence[str] = (),
    compare: str | Sequence[str] = (),
) -> FitResult:
    """Fit y = coefficient · x₁^p₁ · x₂^p₂ · …, or any formula, in the table's own units.

    Parameters
    ----------
    table : str, Path, DataFrame, or a list of them
        One row for each point. A study's folder, or that of its results, stands for its table of points.
    y : str
        The column to fit.
    x : str or sequence of str, optional
        The columns whose exponents are wanted, unless there is a `model`.
    fix : mapping, optional
        From a column to its exponent, or from a constant of the `model` to its value, such as 0.14 or "1/3".
    by : str, optional
        A column whose values split the rows into groups; "table" splits pooled tables.
    space : {"log", "linear"}
        Whether the misses of ln y or those of y are made small.
    options : ReadOptions, optional
        For a file whose layout is not recognised.
    model : str, optional
        A formula in the columns, such as "N0 + C * Re**a * Pr**b". Its other names are fitted.
    run : str, optional
        A column in which rows with the same value share their errors. Without it, all rows are independent.
        "table" makes each of the pooled tables a run.
    uncertainty : mapping, optional
        From y or an input to the column of its standard uncertainties, which weigh the points.
    guess, bounds : mapping, optional
        For constants of the `model`: a starting value, and a pair of limits of which either may be None.
    share : str or sequence of str, optional
        The exponents (by their columns) or constants that all groups have in common.
    compare : str or sequence of str, optional
        Other forms for the same points: a formula, a change such as "Re=2/3" or "Pr=free", or "bend".

    Returns
    -------
    FitResult
        `fits` holds each group's `coefficient` and `exponents`, or its `parameters`. `correlation(group)` can be
        evaluated and saved.

    Raises
    ------
    InputError
        If no group can be fitted.

    Examples
    --------
    Simulated points on Nu = 0.023 Re^0.8:

    >>> reynolds = np.array([1e4, 2e4, 5e4, 1e5])
    >>> points = np.column_stack([reynolds, 0.023 * reynolds**0.8])
    >>> np.savetxt("points.csv", points, "%.3f", ",", header="Re,Nu", comments="")
    >>> (fit,) = heatfit.fit_table("points.csv", "Nu", "Re").fits
    >>> round(fit.coefficient.value, 4), round(fit.exponents["Re"].value, 3)
    (0.023, 0.8)
    """
    require_texts(y=y, by=by, run=run, model=model)
    require_mappings(fix, guess, bounds, uncertainty)
    x, share, compare = listed("x", x), listed("share", share), listed("compare", compare)
    if space not in ("log", "linear"):
        raise InputError("bad_value", "space", 'Choose "log" or "linear".')
    if model is not None and x:
        raise InputError("bad_value", "model", "The formula names its own columns. Give it, or x, but not both.")
    if model is None and (guess or bounds):
        raise InputError("bad_value", "guess" if guess else "bounds", "This is for the constants of a model. Give one.")
    if share and not by:
        raise InputError("bad_value", "share", "Only groups can share a constant. Name their column as by.")
    rows = Rows.read(table, options)
    y = rows.name(y)
    if model is None:
        asked = forms.power_law(x, fix or {}, y, rows)
    else:
        asked = forms.settled(forms.model(model, y, rows), fix or {}, guess or {}, bounds or {}, rows)
        if space == "log" and (rows.values(y) <= 0).any():
            space = "linear"
            message = f"{y} is not always positive, so its own misses were made small, not its logarithm's."
            rows.notices.append(Notice("space_changed", rows.where, message))
    rivals = {text: forms.rival(text, asked, y, rows) for text in compare}
    shared = [asked.constant(name, rows, "share") for name in share]
    points, labels, kept = _points(rows, _Columns(y, by, run, uncertainty or {}), [asked, *rivals.values()], space)

    if not run:
        rows.point_out_runs(kept, points.groups)

    fitted = fit_groups(asked.form, points, labels, space, shared)
    left_out = [notice.within(rows.where) for notice in fitted.left_out]
    if not fitted.parts:
        raise InputError(left_out[0].code, left_out[0].where, left_out[0].message)
    fits, drawn = [], []
    for part in fitted.parts:
        for group in part.groups:
            own = points[points.groups == group]
            correlation = _correlation(part, group, own, asked, y, rows)
            fits.append(_group_fit(labels[group], correlation, own, asked))
            drawn.append(Drawn(labels[group] or "", correlation, own.y, {n: own.columns[n] for n in asked.inputs}))

    warnings = [notice.within(rows.where) for notice in fitted.warnings]
    for part in fitted.parts:
        own_group = f'group "{labels[part.groups[0]]}"' if by and not shared else ""
        warnings += check_outliers(part, y, rows, kept)
        warnings += [notice.within(rows.where) for notice in check_stated(part.solved, own_group)]
    every_fit = {fits[0].formula: fitted}
    for text, rival in rivals.items():
        other = fit_groups(rival.form, points, labels, space, [name for name in shared if name in rival.form.free])
        if other.parts:
            every_fit[text] = other
        warnings += [notice.within(f'the form "{text}"') for notice in other.left_out]
    comparison = []
    try:
        comparison = _comparison(every_fit, points) if len(every_fit) > 1 else []
    except InputError as error:
        warnings.append(error.notice)
    used = points[np.any([part.rows for part in fitted.parts], axis=0)]
    return FitResult(
        fits=tuple(fits),
        warnings=tuple(dict.fromkeys([*rows.notices, *warnings])),
        left_out=tuple(left_out),
        space=space,
        differences=tuple(differences(asked.form, used, space, shared)),
        comparison=tuple(comparison),
        _correlations={fit.group: each.correlation for fit, each in zip(fits, drawn, strict=True)},
        _plots=fit_plots(drawn),
        _simulated=rows.simulated,
    )

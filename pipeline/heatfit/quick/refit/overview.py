"""What the workbench asks and shows of a formula through a table."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from heatfit.arrays import floats
from heatfit.fit.formulas.formula import Formula
from heatfit.messages import counted
from heatfit.quick.refit.results import FitResult, GroupFit, percent_text
from heatfit.quick.refit.rows import Rows
from heatfit.report.tables.table import Field, range_text
from heatfit.sentences import number_text
from heatfit.studies.common.page.guide import Entry, Group, Guide, Stage, Stated
from heatfit.studies.common.page.overview import Chart, Constant, Fact, Key, Law, Overview, Reduced, Row

if TYPE_CHECKING:
    from heatfit.quick.refit.study import FormulaResult


def _constants(fit: GroupFit) -> list[Constant]:
    """A power law's exponents are fixed by their columns, and a formula's constants by their names."""
    names = [name for name in Formula.parse(fit.formula).names if name in fit.parameters]
    columns = [column for column, exponent in fit.exponents.items() if exponent]
    constants = []
    for place, name in enumerate(names):
        estimate = fit.parameters[name]
        key: Key | None = ("fix", name)
        meaning = "Constant"
        if fit.coefficient:
            key = ("fix", columns[place - 1]) if place else None
            meaning = f"Exponent of {columns[place - 1]}" if place else meaning
        constants.append(Constant(name, meaning, estimate, key, bool(estimate.u), f"{estimate.value:.2g}"))
    return constants


def law_of(fit: GroupFit, result: FitResult) -> Law:
    correlation = result.correlation(fit.group)
    ranges = {
        name: f"{range_text(ends, 3)} {correlation.units[name] or ''}".strip() for name, ends in fit.ranges.items()
    }
    units = [f"{name} is in {unit}" for name, unit in correlation.units.items() if unit]
    holds = " and ".join(f"{name} {span}" for name, span in ranges.items())
    return Law(
        fit.group or "All rows",
        correlation.y,
        fit.formula.removesuffix(" * 1**1"),
        _constants(fit),
        f"Holds for {holds}. Scatter {percent_text(fit.scatter)}, from {counted(fit.points, 'point')}.",
        "; ".join(units) + "." if units else "The columns are taken in the table's own units.",
        facts=[Fact("Scatter", percent_text(fit.scatter)), *(Fact(*each) for each in list(ranges.items())[:2])],
        charts=[Chart("Fit", "fit"), Chart("Fitted against measured", "parity")],
    )


def _rows(result: "FormulaResult") -> list[Row]:
    rows, study = Rows([result.table], [""]), result.study
    labels = rows.labels(study.by) if study.by else [None] * len(result.table.lines)
    y, fitted = rows.values(study.y), np.full(len(labels), np.nan)
    inputs = {name: rows.values(name) for fit in result.fit.fits for name in fit.ranges}
    for fit in result.fit.fits:
        own = np.array([label == fit.group for label in labels])
        given = {name: inputs[name][own] for name in fit.ranges}
        constants = {name: each.value for name, each in fit.parameters.items()}
        fitted[own] = Formula.parse(fit.formula)(given | constants)
    with np.errstate(all="ignore"):
        misses = floats(100 * (y / fitted - 1))
    found = []
    for index, line in enumerate(result.table.lines):
        values = {study.y: y} | inputs | {"Fitted": fitted}
        facts = [Fact(name, number_text(own[index])) for name, own in values.items()]
        is_fitted = np.isfinite(misses[index])
        miss = float(misses[index]) if is_fitted else None
        found.append(Row(str(line), miss, labels[index] or "", left_out="" if is_fitted else "not fitted", facts=facts))
    return found


def _overview(reduced: Reduced) -> Overview:
    result: FormulaResult = reduced.details
    laws = [law_of(fit, result.fit) for fit in result.fit.fits]
    scatters = range_text([100 * fit.scatter for fit in result.fit.fits])
    return Overview(_rows(result), Field("Deviation", "%", 2), [f"Scatter {scatters} %"], laws)


def _groups(stated: Stated) -> list[Group]:
    return [
        Group("Power law", [Entry(("y",), is_needed=True), Entry(("x",), is_needed="model" not in stated)], 0),
        Group("Another form", [Entry(("model",))]),
        Group("Rows that belong together", [Entry(("by",)), Entry(("run",))]),
    ]


GUIDE = Guide(
    "Fit a formula to a table",
    "A power law, or a formula of your own, is fitted to a table's columns.",
    steps=("Data", "Formula", "Rows", "Result"),
    drawing=Path(__file__).with_name("drawing.svg"),
    stages=[Stage("Fitted formula", "Needs the column to fit, and its inputs or a formula of your own", "the fit")],
    groups=_groups,
    choices=lambda stated: {"space": {"log": "Relative", "linear": "Absolute"}},
    column_keys=lambda stated: [("y",), ("x",), ("by",), ("run",)],
    needed_columns=lambda stated: [("y",)] if "model" in stated else [("y",), ("x",)],
    resets={("model",): ("fix",)},
    prominent=("space",),
    overview=_overview,
)

"""A formula through a table as a kind of study, so that a study file can hold what `heatfit fit` is told."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from heatfit import schema
from heatfit.campaign.context import StudyContext
from heatfit.campaign.runs import is_excluded
from heatfit.ingest.signals.specs import FileSpec
from heatfit.ingest.table import Table
from heatfit.messages import InputError, counted, naming, study_key
from heatfit.quick.refit.figure import equation
from heatfit.quick.refit.overview import GUIDE
from heatfit.quick.refit.results import FitResult, percent_text
from heatfit.quick.refit.table_fit import fit_table
from heatfit.report.document import Chapter, Content
from heatfit.report.headlines import Headline
from heatfit.studies.authoring.layout import any_layout
from heatfit.studies.authoring.lines import text, to_fill
from heatfit.studies.authoring.survey import Survey
from heatfit.studies.common.kind import Kind, StudySpec

_CAPTIONS = {"fit": "The points and the fitted formula.", "parity": "The fitted against the measured values."}


class FormulaStudy(StudySpec):
    points: FileSpec = schema.required("Table", "This table has one point to a row.")
    y: schema.Name = schema.required("Result (y)", "The formula is fitted to this column.")
    x: schema.Names = schema.optional("Input (x)", "A power law has an exponent for each of these columns.", default=())
    model: str | None = schema.optional(
        "Your own formula", "It replaces the power law; each name in it that is no column is fitted."
    )
    fix: dict[str, schema.Exponent] = schema.optional(
        "Fixed values", "These exponents, by their columns, or these constants are not fitted.", default_factory=dict
    )
    by: schema.Name | None = schema.optional("Group", "The rows with one value in this column get a fit of their own.")
    run: schema.Name | None = schema.optional("Run", "The rows with one value in this column share their errors.")
    space: Literal["log", "linear"] = schema.optional(
        "Misses to make small", "The fit makes the relative misses small, or else the absolute ones.", default="log"
    )


@dataclass(frozen=True)
class FormulaResult:
    study: FormulaStudy
    table: Table
    """It lacks the rows that the study excludes."""
    fit: FitResult


@naming(options=study_key, arguments=lambda name, value: name)
def reduce(study: FormulaStudy, context: StudyContext) -> FormulaResult:
    table = context.folder.log(study.points)
    rows = np.flatnonzero([not is_excluded(str(line), context) for line in table.lines])
    if len(rows) < len(table.lines):
        table = replace(table, columns=tuple(column.at(rows) for column in table.columns), lines=table.lines[rows])
    x = None if study.model else study.x
    fixed = {name: value for name, value in study.fix.items() if value is not None}
    fit = fit_table(table, study.y, x, fix=fixed, by=study.by, space=study.space, model=study.model, run=study.run)
    context.warnings += fit.warnings
    context.left_out += fit.left_out
    return FormulaResult(study, table, fit)


def _data(result: FormulaResult) -> dict[str, Any]:
    return {key: result.fit.data[key] for key in ("fits", "space", "differences")}


def _content(result: FormulaResult) -> Content:
    fit = result.fit
    headlines = [
        Headline(
            each.group or "All rows",
            equation(fit.correlation(each.group)),
            f"Scatter {percent_text(each.scatter)}, from {counted(each.points, 'point')}.",
        )
        for each in fit.fits
    ]
    plots = [replace(fit._plots[name], caption=caption) for name, caption in _CAPTIONS.items()]
    return Content(headlines, [fit._table(), *fit.difference_sentences()], [Chapter("Figures", plots)])


def _draft(survey: Survey) -> str:
    tables = [log.tables[0] for log in any_layout(survey).runs.values()]
    if not tables:
        raise InputError("missing_file", "", "No table was found. `heatfit inspect FILE` says why.")
    lines = [
        f"points = {text(tables[0].path)}",
        to_fill("y", "the column to fit"),
        to_fill("x", 'a column or a list of them, for a power law; or write model = "C * Re**a" instead'),
    ]
    return "\n".join(lines)


KIND = Kind(FormulaStudy, reduce, _data, _content, _draft, guide=GUIDE)

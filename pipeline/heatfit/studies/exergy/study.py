"""An exergy study: a train of heaters, and what the report says of them."""

from collections.abc import Sequence
from typing import Any

from heatfit.campaign.work import Work
from heatfit.report.document import Block, Chapter, Content, Formula
from heatfit.report.headlines import Headline
from heatfit.report.tables import Cell, DataTable, Field
from heatfit.sentences import number_text
from heatfit.studies.authoring.drafting import case_draft
from heatfit.studies.common.budgets import budget_table
from heatfit.studies.common.cases import CasesStudy, solve_cases
from heatfit.studies.common.kind import Kind
from heatfit.studies.exergy import figures
from heatfit.studies.exergy.heater import FLAT, CaseResult, solve_case
from heatfit.studies.exergy.schema import Case

_METHOD: list[Block] = [
    "After Tuma (1971). Q is the duty and F the area; T_u, T_W and T_D are "
    "the ambient, cold and hot mean temperatures in "
    "kelvin; ε and φ are the costs of a kW of lost power and of a m², and ζ is the exergetic efficiency.",
    Formula("ΔE = Q · T_u · (1/T_W − 1/T_D),   K = εζ·ΔE + φ·F,   τ = √(εζ·T_u·k/φ)"),
    Formula("ϑ_m = T_W/(τ − 1)  or  T_D/(τ + 1),   ϑ_m = (ϑ_e − ϑ_a)/ln(ϑ_e/ϑ_a)"),
    "A heater whose terminal difference ϑa reaches its heating span does not pay.",
]
_DRAFT = {
    "ambient": 'as "283 K"',
    "exergy_efficiency": "as 0.83",
    "cost_per_kw": "of lost power, capitalised; a number",
    "cost_per_m2": "in the same currency",
    "k": 'as "2.6 kW/(m2 K)"',
    "cold_mean": 'as "120 degC"; for condensing steam give hot_mean',
    "inlet_difference": 'as "27.5 K"',
}
_TABLES = {
    ("optimum", "The cheapest design of each heater."): {
        "k": Field("k", "W/(m² K)"),
        "parity_factor": Field("τ"),
        "mean_difference": Field("Mean difference", "K"),
        "terminal_difference": Field("Terminal difference", "K"),
        "exergy_loss": Field("ΔE/Q"),
    },
    ("costs", "Area and costs at the optimum."): {
        "area": Field("Area", "m²"),
        "exergy_cost": Field("Exergy cost"),
        "area_cost": Field("Area cost"),
        "total_cost": Field("Total"),
    },
    ("existing", "The existing designs, and what they cost beyond the optimum."): {
        "existing_mean_difference": Field("Mean difference", "K"),
        "existing_exergy_loss": Field("ΔE/Q"),
        "extra_cost_share": Field("Extra cost, as a share", digits=3),
        "extra_cost": Field("Extra cost"),
    },
}


def _cell(result: CaseResult, key: str) -> Cell:
    estimate = result.estimates.get(key)
    return estimate if estimate is None or estimate.u else estimate.value


def _text(result: CaseResult, key: str) -> str:
    cell = _cell(result, key)
    return number_text(cell) if isinstance(cell, float) else str(cell)


def _headline(result: CaseResult) -> Headline:
    case, data = result.case, result.data
    if case.k is None:
        return Headline(case.id, f"ΔE/Q = {_text(result, 'existing_exergy_loss')}", case.note)
    answer = f"ϑ_m = {_text(result, 'mean_difference')} K"
    answer += f", ϑ_a = {_text(result, 'terminal_difference')} K" if data["terminal_difference"] is not None else ""
    details = [f"Verdict: {data['verdict']}."]
    if all(data["flat_range"]):
        details.append(
            f"The cost is within {100 * FLAT:g} % of its least from "
            f"{data['flat_range'][0]:.3g} to {data['flat_range'][1]:.3g} K."
        )
    if data["extra_cost_share"] is not None:
        details.append(f"The existing design costs {100 * data['extra_cost_share']:.1f} % more.")
    return Headline(case.id, answer, " ".join(filter(None, [*details, case.note])))


def _tables(results: Sequence[CaseResult]) -> list[DataTable]:
    tables = []
    for (name, caption), fields in _TABLES.items():
        rows = [[result.case.id, *(_cell(result, key) for key in fields)] for result in results]
        tables.append(
            DataTable(name, caption, [Field("Case"), *fields.values()], [row for row in rows if row[1] is not None])
        )
    return [table for table in tables if table.rows]


def reduce(study: CasesStudy, work: Work) -> list[CaseResult]:
    return solve_cases(study, Case, lambda case: solve_case(case, work), work)


def cases_data(results: list[CaseResult]) -> dict[str, Any]:
    return {"cases": [result.data for result in results]}


def cases_content(results: list[CaseResult]) -> Content:
    if not results:
        return Content()
    drawn = (figures.chart_figure, figures.cost_figure, figures.temperature_figure)
    heaters: list[Block] = [plot for result in results if result.case.k for draw in drawn if (plot := draw(result))]
    shown = ("mean_difference", "terminal_difference", "total_cost")
    budget = budget_table({r.case.id: {key.replace("_", " "): r.estimates.get(key) for key in shown} for r in results})
    chapters = [
        Chapter("Heaters", heaters + [budget] * bool(budget.rows)),
        Chapter("Method", [*_METHOD, figures.loss_figure(results)]),
    ]
    return Content([_headline(r) for r in results], _tables(results), [c for c in chapters if c.blocks])


KIND = Kind(CasesStudy, reduce, cases_data, cases_content, case_draft(_DRAFT))

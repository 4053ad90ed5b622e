"""A heating-time study: its cases, and what the report says of them."""

from collections.abc import Sequence
from typing import Any

from heatfit.campaign.work import Work
from heatfit.report.document import Block, Chapter, Content, Formula
from heatfit.report.headlines import Headline
from heatfit.report.tables import DataTable, Field
from heatfit.sentences import number_text
from heatfit.studies.authoring.drafting import case_draft
from heatfit.studies.common.budgets import budget_table
from heatfit.studies.common.cases import CasesStudy, solve_cases
from heatfit.studies.common.kind import Kind
from heatfit.studies.heating_time import figures
from heatfit.studies.heating_time.case import CaseResult, solve_case
from heatfit.studies.heating_time.fitted import VesselStudies
from heatfit.studies.heating_time.schema import Case

_METHOD: list[Block] = [
    "After Lienerth (1960). G and c are the batch's mass and heat capacity, "
    "F the area, t the batch's temperature in °C "
    "and T the service's. The batch is well mixed and loses no heat.",
    Formula("τ = (G/F) · ∫ c·dt/[k·(T − t)],   1/k = 1/α + δ/λ + 1/α_outer"),
    Formula("for k = C·t:   τ = Gc/(F·C·T) · ln[(T/t₀ − 1)/(T/t − 1)]"),
    "With a coolant of capacity rate Wc′, kF becomes Wc′·[1 − "
    "exp(−kF/Wc′)]. The limits are the temperatures from which "
    "one more kelvin takes 1.5 and 3 times as long as on the early, nearly linear stretch.",
]
_DRAFT = {
    "mass": 'as "1660 kg"',
    "cp": 'as "2.3 kJ/(kg K)"',
    "area": 'as "7 m2"',
    "start": 'as "40 degC"',
    "end": 'as "170 degC"',
    "service": 'a temperature or a steam pressure, as "10 bara"',
    "k": 'as "400 W/(m2 K)"; or replace it with correlation = { study = "FOLDER" } and speed',
}


def _headline(result: CaseResult) -> Headline:
    case, minutes, needed = result.case, result.time.scaled(1 / 60), result.data["needed"]
    detail = (
        f"{result.data['mode'].capitalize()} from {case.start.value:.4g} to {case.end.value:.4g} °C "
        f"with a service at {result.data['service']:.4g} °C."
    )
    detail += f" 95 % interval: {minutes.interval_text} min." if minutes.u else ""
    if needed and case.within:
        ways = [f"a service at {needed['service']:.1f} °C"] if needed["service"] is not None else []
        ways += [f"{60 * needed['speed']:.3g} rpm"] if needed["speed"] else []
        detail += f" {case.within.text} needs {' or '.join(ways)}." if ways else ""
    return Headline(case.id, f"{minutes if minutes.u else number_text(minutes.value)} min", detail)


def _tables(results: Sequence[CaseResult]) -> tuple[DataTable, DataTable, DataTable]:
    cases = [
        [
            r.case.id,
            r.time.scaled(1 / 60) if r.time.u else r.time.value / 60,
            *r.data["limits"].values(),
            r.data["viscosity_exponent"],
        ]
        for r in results
    ]
    case_fields = [
        Field("Case"),
        Field("Time", "min"),
        Field("1.5-fold limit", "°C"),
        Field("Threefold limit", "°C"),
        Field("m", digits=3),
    ]
    scales = {
        "temperature": 1,
        "k": 1,
        "alpha": 1,
        "outer_film": 1,
        "duty": 1,
        "condensate": 3600,
        "approximation_error": 100,
    }
    states: list[list[Any]] = [
        [r.case.id, *(None if state[key] is None else scale * state[key] for key, scale in scales.items())]
        for r in results
        for state in r.data["at"]
    ]
    state_fields = [
        Field("Case"),
        Field("Batch", "°C"),
        *(Field(name, "W/(m² K)") for name in ("k", "α", "Outer film")),
    ]
    state_fields += [Field("Duty", "W"), Field("Steam", "kg/h"), Field("Error of the power law", "%", 2)]
    speeds = [[r.case.id, 60 * each["speed"], each["time"] / 60] for r in results for each in r.data["by_speed"]]
    return (
        DataTable("cases", "Each case's time, its limits, and m in μ ∝ t^−m.", case_fields, cases),
        DataTable("states", "Along the way. The steam is what the duty would condense.", state_fields, states),
        DataTable(
            "speeds",
            "Time against stirrer speed.",
            [Field("Case"), Field("Speed", "rpm", 3), Field("Time", "min")],
            speeds,
        ),
    )


def reduce(study: CasesStudy, work: Work) -> list[CaseResult]:
    studies = VesselStudies(work, {})
    return solve_cases(study, Case, lambda case: solve_case(case, studies, work), work)


def cases_data(results: list[CaseResult]) -> dict[str, Any]:
    return {"cases": [result.data for result in results]}


def cases_content(results: list[CaseResult]) -> Content:
    if not results:
        return Content()
    cases, states, speeds = _tables(results)
    budget = budget_table({r.case.id: {"time in min": r.time.scaled(1 / 60)} for r in results})
    drawn = [plot for r in results for plot in (figures.viscosity_figure(r), figures.coefficient_figure(r)) if plot]
    chapters = [
        Chapter("Temperatures", [*figures.temperature_figures(results), *figures.limit_figures(results)]),
        Chapter("Coefficients", [*drawn, *(table for table in (states, speeds, budget) if table.rows)]),
        Chapter("Method", _METHOD),
    ]
    return Content([_headline(result) for result in results], [cases], chapters)


KIND = Kind(CasesStudy, reduce, cases_data, cases_content, case_draft(_DRAFT))

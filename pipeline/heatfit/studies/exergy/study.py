"""An exergy study: a train of heaters, each solved by itself."""

from heatfit.campaign.context import StudyContext
from heatfit.studies.authoring.drafting import case_draft
from heatfit.studies.common.kind import CasesStudy, Kind, solve_cases
from heatfit.studies.exergy.case import solve_case
from heatfit.studies.exergy.content import SYMBOLS, exergy_content
from heatfit.studies.exergy.results import CaseResult, exergy_data
from heatfit.studies.exergy.schema import Case

_DRAFT = {
    "ambient": 'as "283 K"',
    "exergy_efficiency": "as 0.83",
    "cost_per_kw": "of lost power, capitalised; a number",
    "cost_per_m2": "in the same currency",
    "k": 'as "2.6 kW/(m2 K)"',
    "cold_mean": 'as "120 degC"; for condensing steam give hot_mean',
    "inlet_difference": 'as "27.5 K"',
}


def reduce(study: CasesStudy, context: StudyContext) -> list[CaseResult]:
    return solve_cases(study, Case, lambda case: solve_case(case, context), context)


KIND = Kind(CasesStudy, reduce, exergy_data, exergy_content, case_draft(_DRAFT), symbols=SYMBOLS)

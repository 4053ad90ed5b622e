"""A heating-time study: each of its cases is solved by itself."""

from heatfit.campaign.context import StudyContext
from heatfit.studies.authoring.drafting import case_draft
from heatfit.studies.common.kind import CasesStudy, Kind, solve_cases
from heatfit.studies.heating_time.case import solve_case
from heatfit.studies.heating_time.content import SYMBOLS, heating_time_content
from heatfit.studies.heating_time.results import CaseResult, heating_time_data
from heatfit.studies.heating_time.schema import Case
from heatfit.studies.heating_time.vessel_correlation import VesselStudies

_DRAFT = {
    "mass": 'as "1660 kg"',
    "cp": 'as "2.3 kJ/(kg K)"',
    "area": 'as "7 m2"',
    "start": 'as "40 degC"',
    "end": 'as "170 degC"',
    "service": 'a temperature or a steam pressure, as "10 bara"',
    "k": 'as "400 W/(m2 K)"; or replace it with correlation = { study = "FOLDER" } and speed',
}


def reduce(study: CasesStudy, context: StudyContext) -> list[CaseResult]:
    studies = VesselStudies(context, {})
    return solve_cases(study, Case, lambda case: solve_case(case, studies, context), context)


KIND = Kind(CasesStudy, reduce, heating_time_data, heating_time_content, case_draft(_DRAFT), symbols=SYMBOLS)

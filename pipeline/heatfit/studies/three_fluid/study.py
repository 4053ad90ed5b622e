"""A three-fluid study: its cases, and its table of parameters."""

from heatfit.campaign.context import StudyContext
from heatfit.studies.authoring.drafting import to_fill
from heatfit.studies.authoring.survey import Survey
from heatfit.studies.common.kind import Kind, solve_cases
from heatfit.studies.three_fluid.case import parameter_rows, solve_case
from heatfit.studies.three_fluid.content import SYMBOLS, three_fluid_content
from heatfit.studies.three_fluid.results import ThreeFluidResult, three_fluid_data
from heatfit.studies.three_fluid.schema import Case, ThreeFluidStudy


def reduce(study: ThreeFluidStudy, context: StudyContext) -> ThreeFluidResult:
    cases = solve_cases(study, Case, lambda case: solve_case(case, context), context)
    return ThreeFluidResult(study, cases, parameter_rows(study.table) if study.table else [])


def draft(survey: Survey) -> str:
    def three(key: str, hint: str) -> str:
        return to_fill(key, hint).replace('"FILL IN"', '["FILL IN", "FILL IN", "FILL IN"]')

    lines = ['\n[[cases]]  # lists are in the order I, II, III\nid = "first"', three("inlet", 'as "150 degC"')]
    lines += [three("capacity_rate", 'as "1000 W/K", or "isothermal"'), three("direction", '"+x", "-x", "+y" or "-y"')]
    return "\n".join([*lines, *(to_fill(f"kF.{name}", 'as "2000 W/K"') for name in ("I_II", "I_III", "II_III"))])


KIND = Kind(ThreeFluidStudy, reduce, three_fluid_data, three_fluid_content, draft, symbols=SYMBOLS)

"""Studies that calculate cases and read no logs."""

from collections.abc import Callable
from typing import Any, TypeVar

from pydantic import Field

from heatfit.campaign.context import StudyContext
from heatfit.campaign.runs import well_formed
from heatfit.schema import Section
from heatfit.studies.common.kind import StudySpec

Case = TypeVar("Case", bound=Section)
Result = TypeVar("Result")


class CasesStudy(StudySpec):
    cases: list[Any] = Field(min_length=1)


def solve_cases(
    study: CasesStudy, model: type[Case], solve: Callable[[Case], Result], context: StudyContext
) -> list[Result]:
    results = []
    entries = [(("cases", index), "", entry) for index, entry in enumerate(study.cases)]
    for case, name, place in well_formed("case", entries, model, context):
        with context.attempt(f"case {name}, {place}"):
            results.append(solve(case))
    return results

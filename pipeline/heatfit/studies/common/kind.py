"""What every kind of study shares: the common keys, and what a kind must supply."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from heatfit.campaign.context import StudyContext
from heatfit.campaign.exclusions import Exclusion
from heatfit.campaign.finding.spec import FindRuns
from heatfit.campaign.plan import Plan
from heatfit.fit.formulas.correlation import Correlation
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.study_file import StudyFile
from heatfit.report.document import Content
from heatfit.report.symbols import Symbol
from heatfit.schema import Pressure, Section, optional, required
from heatfit.studies.common.figure_options import FigureOptions
from heatfit.studies.common.overview import PaperItem
from heatfit.studies.common.page.guide import Guide
from heatfit.studies.common.published import Published
from heatfit.studies.common.symbols import with_marked_prose

if TYPE_CHECKING:
    from heatfit.studies.authoring.roles import Roles
    from heatfit.studies.authoring.survey import Survey


from heatfit.campaign.runs import well_formed


class StudySpec(Section):
    format: int = required("Format", "This is the version of the study file's format, which is 1.")
    kind: str = required("Kind of study", "This says which kind of experiment or calculation the study is.")
    title: str | None = optional("Title", "This title stands at the top of the report.")
    description: str = optional("Description", "This text follows the title in the report.", default="")
    source: Literal["measured", "simulated"] = optional(
        "Source of the data", "Simulated data is labelled so in every figure and table.", default="measured"
    )
    ambient_pressure: Pressure | None = optional(
        "Ambient pressure", "This is added to gauge readings, and is 1 atm unless stated."
    )
    read: ReadOptions = optional(
        "Reading options", "These say how to read the logs, where detection is not enough.", default_factory=ReadOptions
    )
    published: tuple[Published, ...] = optional(
        "Printed numbers", "The report sets these printed numbers beside the computed ones.", default=()
    )
    overview: tuple[PaperItem, ...] = optional(
        "Overview of a paper", "Each entry is a row of the table that opens the report.", default=()
    )
    exclude: tuple[Exclusion, ...] = optional(
        "Exclusions", "These runs, sensors and spans of time are left out, each with its reason.", default=()
    )
    labels: dict[str, str] = optional(
        "Labels of figures and tables",
        "Each named figure or table gets this prefix in its caption.",
        default_factory=dict,
    )
    figures: FigureOptions = optional(
        "Figures", "These set the width, font, resolution and style of the figures.", default_factory=FigureOptions
    )
    notation: Literal["k", "U"] = optional(
        "Symbols", "The report writes the papers' symbols, or else those of English textbooks.", default="k"
    )
    marked_symbols: bool = optional(
        "Marked symbols", "Symbols between backticks in the study's own prose follow the notation.", default=False
    )


class MeasuredSpec(StudySpec):
    """The keys of a kind that reads logs. A table of points may stand in their place."""

    runs: Any = optional("Runs", "The runs are listed here, or in the run sheet that is named here.")
    find_runs: FindRuns | None = optional("Finding the runs", "These say how the files divide into runs.")

    @property
    def has_logs(self) -> bool:
        return bool(self.runs or self.find_runs)


class Strength(IntEnum):
    WEAK = auto()
    MODERATE = auto()
    STRONG = auto()
    CONCLUSIVE = auto()


@dataclass(frozen=True)
class Sign:
    """Evidence that a folder holds one kind of study. `reason` says what it saw in the columns, or returns None."""

    strength: Strength
    reason: Callable[["Roles"], str | None]


Spec = TypeVar("Spec", bound=StudySpec)
Case = TypeVar("Case", bound=Section)
Result = TypeVar("Result")


@dataclass(frozen=True)
class Kind(Generic[Spec, Result]):
    """`reduce` gives a typed result. Its fields in results.json and its report are both made from that alone."""

    spec: type[Spec]
    reduce: Callable[[Spec, StudyContext], Result]
    data: Callable[[Result], Mapping[str, Any]]
    content: Callable[[Result], Content]
    draft: Callable[["Survey"], str]
    """It writes the body of a study file from what a folder holds."""
    simulate: Callable[[StudyFile, int], dict[str, str]] | None = None
    """It makes the text of each file of a campaign from a recipe and a seed."""
    correlations: Callable[[Result, bool], Mapping[str, Correlation]] = lambda result, simulated: {}
    """It gives each series' correlation for use in Python."""
    symbols: Sequence[Symbol] = ()
    plan: Callable[[Spec], Plan[Any]] | None = None
    """A kind that reads logs has one."""
    signs: Sequence[Sign] = ()
    """By these, `init` and the workbench recognise a folder of this kind."""
    content_for: Callable[[Result, str], Content] | None = None
    """It takes the place of `content` in another system of units, if the kind has constants that depend on them."""
    guide: Guide | None = None
    """It tells the workbench what to ask first, and what to show. Without one, the page has the schema alone."""


class CasesStudy(StudySpec):
    """The keys of a kind that calculates cases and reads no logs."""

    cases: list[Any] = required("Cases", "Each of these cases is calculated by itself.", min_length=1)


def solve_cases(
    study: CasesStudy, model: type[Case], solve: Callable[[Case], Result], context: StudyContext
) -> list[Result]:
    results = []
    entries = [(("cases", index), "", entry) for index, entry in enumerate(study.cases)]
    for case, name, place in well_formed("case", entries, model, context):
        with context.attempt(f"case {name}, {place}"):
            results.append(solve(with_marked_prose(case) if study.marked_symbols else case))
    return results

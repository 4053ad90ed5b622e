"""What a run tells its caller."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from heatfit.messages import Notice
from heatfit.report.headlines import Comparison, Headline, tally


@dataclass(frozen=True)
class StudySummary:
    """The headlines and the notices are in the units of the report."""

    title: str
    simulated: bool
    headlines: tuple[Headline, ...]
    warnings: tuple[Notice, ...]
    left_out: tuple[Notice, ...]
    published: tuple[Comparison, ...]
    name: str = ""
    """The study's path below the output folder."""
    report: Path = Path()
    unchanged: bool = False
    written: bool = True
    """False if the results could not be written; whatever is at `report` is then out of date."""

    @property
    def printed(self) -> list[Comparison]:
        """The comparisons that have a printed number, not those that only fill a cell of the paper's table."""
        return [each for each in self.published if each.printed]

    @property
    def verdicts(self) -> str:
        return tally(self.published)

    @property
    def leading(self) -> list[Comparison]:
        """The differences that matter, the largest first. Of those with one reason, the largest stands for all."""
        by_reason: dict[str, Comparison] = {}
        for each in sorted(self.published, key=lambda each: -abs(each.deviation or 0.0)):
            if each.leads:
                by_reason.setdefault(each.reason or each.name, each)
        return list(by_reason.values())

    def placed(self, name: str, out: Path, unchanged: bool) -> "StudySummary":
        return replace(self, name=name, report=out / name / "report.html", unchanged=unchanged)

    def unwritten(self, reason: Notice) -> "StudySummary":
        """Return the summary of a study that could not be written. It has no numbers, since no report backs them."""
        line = Headline(subject="Not written", result="Any earlier report is out of date.", detail=str(reason))
        return replace(self, headlines=(line,), published=(), left_out=(reason, *self.left_out), written=False)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "StudySummary":
        kinds = {"headlines": Headline, "warnings": Notice, "left_out": Notice, "published": Comparison}
        lists: dict[str, Any] = {key: tuple(kind(**item) for item in data[key]) for key, kind in kinds.items()}
        return cls(data["title"], data["simulated"], **lists)


@dataclass(frozen=True)
class RunSummary:
    studies: tuple[StudySummary, ...]
    index: Path
    index_error: Notice | None = None
    """Why the index could not be written, if so."""

    @property
    def ok(self) -> bool:
        """False if some input could not be used, or some result could not be written."""
        return not self.index_error and not any(study.left_out for study in self.studies)

"""What every kind of study shares: the common keys, and the form of its outcome."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field

from heatfit.campaign.exclusions import Exclusion
from heatfit.campaign.work import Work
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.study_file import StudyFile
from heatfit.report.document import Content
from heatfit.schema import Pressure, Section
from heatfit.studies.common.published import Published

if TYPE_CHECKING:
    from heatfit.studies.authoring.survey import Survey


class StudySpec(Section):
    format: int
    kind: str
    title: str | None = None
    description: str = ""
    source: Literal["measured", "simulated"] = "measured"
    ambient_pressure: Pressure | None = None
    read: ReadOptions = Field(default_factory=ReadOptions)
    published: tuple[Published, ...] = ()
    exclude: tuple[Exclusion, ...] = ()
    labels: dict[str, str] = Field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    data: Mapping[str, Any]
    """The kind's own fields of results.json."""
    content: Content
    details: object = None


@dataclass(frozen=True)
class Kind:
    spec: type[StudySpec]
    reduce: Callable[[Any, Work], Outcome]
    draft: Callable[["Survey"], str]
    """From what a folder holds to the body of its study file."""
    simulate: Callable[[StudyFile, int], dict[str, str]] | None = None
    """From a recipe and a seed to the text of each file of a campaign."""

"""What every kind of study shares: the common keys, and the form of its outcome."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field

from heatfit.ingest.folder import Folder
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.signals import Signal
from heatfit.messages import InputError, Notice
from heatfit.report.document import Content
from heatfit.schema import Pressure, Section
from heatfit.studies.exclusions import Exclusion
from heatfit.studies.published import Published
from heatfit.studies.study_file import StudyFile

if TYPE_CHECKING:
    from heatfit.studies.survey import Survey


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


@dataclass
class Work:
    """One study being reduced: where its files are, and what has been said about it so far."""

    file: StudyFile
    folder: Folder
    progress: Callable[[str], None] = lambda step: None
    exclusions: dict[Exclusion, bool] = field(default_factory=dict)
    """Each with whether it has met what it names."""
    simulated: bool = False
    """Set where an input turns out to be simulated, whatever the study says of itself."""
    warnings: list[Notice] = field(default_factory=list)
    left_out: list[Notice] = field(default_factory=list)

    @contextmanager
    def attempt(self, subject: str, signals: Iterable[Signal] = ()) -> Iterator[None]:
        """Bad input leaves this one run, series or case out. What is known against its `signals` may tell why."""
        if not subject.startswith(self.file.path.name):
            self.progress(subject)
        try:
            yield
        except InputError as error:
            self.left_out.append(error.within(subject).notice)
            self.warnings += [notice for signal in signals for notice in signal.notices]

    def warn(self, code: str, where: str, message: str) -> None:
        self.warnings.append(Notice(code, where, message))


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

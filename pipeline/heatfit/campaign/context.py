"""The record of one study while it is being reduced."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from heatfit.campaign.exclusions import Exclusion
from heatfit.ingest.folder import Folder
from heatfit.ingest.signals.signal import Signal
from heatfit.ingest.study_file import StudyFile
from heatfit.messages import InputError, Notice


@dataclass
class StudyContext:
    """One study being reduced: where its files are, and what has been said about it so far."""

    file: StudyFile
    folder: Folder
    progress: Callable[[str], None] = lambda step: None
    exclusions: dict[Exclusion, bool] = field(default_factory=dict)
    """Each exclusion, with whether it has met what it names."""
    simulated: bool = False
    """Set where an input turns out to be simulated, whatever the study says of itself."""
    skipped: set[tuple[str | int, ...]] = field(default_factory=set)
    """The keys of the runs that were excluded."""
    sheet_entries: list[tuple[str, object]] = field(default_factory=list)
    """The runs that a run sheet states, each with its place."""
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

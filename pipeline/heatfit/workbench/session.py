"""The workbench without its page: the study's text, and what follows from it, worked out beside the page."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from heatfit import runner
from heatfit.ingest.folder import TableCache
from heatfit.ingest.study_file import StudyFile, filled_in, parsed
from heatfit.messages import InputError, Notice, internal_error
from heatfit.report.document import Report
from heatfit.report.notation import in_notation
from heatfit.studies import FILE_NAME, load_kind, measured_kinds
from heatfit.studies.authoring.drafting import draft_text
from heatfit.studies.common.reduction import reduce_file
from heatfit.workbench.edits import Changes, Key
from heatfit.workbench.fields import FormField, fields_of, is_unfilled
from heatfit.workbench.runs import Listing, list_runs
from heatfit.workbench.study_text import StudyText

RESULTS = "results"


class _Outdated(Exception):
    """Ends a reduction whose text has been edited since."""


@dataclass(frozen=True)
class Outcome:
    text: str = ""
    """The study from which it follows."""
    report: Report | None = None
    data: dict[str, Any] = field(default_factory=dict)
    error: Notice | None = None

    def windows(self) -> dict[str, tuple[float, float]]:
        """The windows of the runs and the steady points, by their ids."""
        entries = [*self.data.get("runs", ()), *self.data.get("points", ())]
        return {entry["id"]: tuple(entry["window_s"]) for entry in entries if entry.get("window_s")}


def unfilled_keys(data: Any, key: Key = ()) -> Iterator[Key]:
    if is_unfilled(data):
        yield key
    elif isinstance(data, dict | list):
        for step, inner in data.items() if isinstance(data, dict) else enumerate(data):
            yield from unfilled_keys(inner, (*key, step))


class Session:
    """One thread does the slow work, in order. The page polls, so the two share only whole values."""

    def __init__(self, directory: Path) -> None:
        if not directory.is_dir():
            message = "There is no such folder. Name the one that holds the logs."
            raise InputError("missing_file", str(directory), message)
        self.directory = directory.resolve()
        self.study = StudyText(self.directory / FILE_NAME)
        self.kinds = measured_kinds()
        if (kind := self.study.data.get("kind", self.kinds[0])) not in self.kinds:
            message = f'The page is for {", ".join(self.kinds)} studies, and this is "{kind}". Use heatfit run.'
            raise InputError("bad_value", str(self.study.path), message)
        self.listing = Listing({}, [])
        self.outcome = Outcome()
        self.progress = ""
        self.failure: Notice | None = None
        self.reported: tuple[str, Path] | None = None
        """The text that was last reported, and its report."""
        self._cache = TableCache()
        self._is_closed = False
        self._drafted = ""
        self._worker = ThreadPoolExecutor(1)
        if self.study.exists:
            self._follow()
        else:
            self.draft(None)

    def _tell(self, step: str, text: str | None = None) -> None:
        if self._is_closed or text not in (None, self.study.text):
            raise _Outdated
        self.progress = step

    def _guarded(self, step: str, work: Callable[[], None]) -> None:
        try:
            self._tell(step)
            work()
        except _Outdated:
            pass
        except InputError as error:
            self.failure = error.notice
        except Exception as error:  # the page must live on
            self.failure = internal_error(error).notice
        finally:
            self.progress = ""

    def _start(self, step: str, work: Callable[[], None]) -> None:
        self.failure = None
        self._worker.submit(self._guarded, step, work)

    def _reduce(self, text: str) -> None:
        path, progress = self.study.path, partial(self._tell, text=text)
        progress("reading the logs")
        try:
            file = parsed(path, text)
        except InputError:
            file = StudyFile(path, "", {})
        self.listing = list_runs(file, self._cache, progress, self.listing)
        if not text:
            return
        try:
            result = reduce_file(filled_in(path, text), progress=progress, cache=self._cache)
            self.outcome = Outcome(text, in_notation(result.report), dict(result.data))
        except InputError as error:
            self.outcome = Outcome(text, error=error.notice)

    def _follow(self) -> None:
        self._start("reducing", partial(self._reduce, self.study.text))

    @property
    def is_bare_draft(self) -> bool:
        """Whether the study is an unedited draft, so that another kind can be drafted without loss."""
        return not self.study.exists and self.study.text == self._drafted

    def draft(self, kind: str | None) -> None:
        def work() -> None:
            try:
                self._drafted = draft_text(self.directory, kind)
                self.study.replace(self._drafted)
            except InputError as error:
                self.failure = error.notice
            self._reduce(self.study.text)

        self._start("looking at the logs", work)

    def edit(self, changes: Changes) -> None:
        before = self.study.text
        self.study.edit(changes)
        if self.study.text != before:
            self._follow()

    def undo(self) -> None:
        self.study.undo()
        self._follow()

    def load(self) -> None:
        self.study.load()
        self._follow()

    def follow_editor(self) -> None:
        """Where the page has nothing to lose, it takes up a change that was made outside."""
        with suppress(InputError):  # an editor may hold the file for a moment
            if self.study.is_saved and self.study.was_changed_outside:
                self.load()

    def save(self) -> None:
        self.study.save()
        text = self.study.text

        def write_report() -> None:
            summary = runner.run(self.study.path, self.directory / RESULTS, progress=self._tell)
            if not summary.studies[0].written:  # the report on disk is an old one
                reason = summary.studies[0].left_out[0]
                raise InputError(reason.code, reason.where, reason.message)
            self.reported = (text, summary.studies[0].report)

        if not any(unfilled_keys(self.study.data)):
            self._start("writing the report", write_report)

    def fields(self) -> list[FormField]:
        data = self.study.data
        if data.get("kind") not in self.kinds:
            return []
        fields = list(fields_of(load_kind(data["kind"]).spec, data))
        if "find_runs" in data:
            fields += [each for each in self.run_fields(("find_runs",)) if not each.is_channel]
        return fields

    def run_fields(self, key: Key) -> list[FormField]:
        fields = fields_of(self.listing.run_model, self.study.data, key)
        return [each for each in fields if each.info and each.key[-1] != "logs"]

    def run_key(self, name: str) -> Key:
        """The key of the run's entry in [[runs]]; beyond the end if it has none yet."""
        entries = self.study.data.get("runs", [])
        if not isinstance(entries, list):
            raise InputError("bad_value", f"run {name}", "Its keys stand in the run sheet. Change them there.")
        names = [str(entry.get("id")) if isinstance(entry, dict) else None for entry in entries]
        return "runs", names.index(name) if name in names else len(entries)

    def edit_run(self, name: str, changes: Changes) -> None:
        """The keys of `changes` are those within the run's entry."""
        key = self.run_key(name)
        is_new = key[1] == len(self.study.data.get("runs", []))
        if is_new and all(value is None for value in changes.values()):
            return
        named: dict[Key, Any] = {key: {"id": name}} if is_new else {}
        self.edit(named | {(*key, *inner): value for inner, value in changes.items()})

    def exclude(self, what: dict[str, Any], reason: str) -> None:
        if not reason.strip():
            raise InputError("missing_key", "", "Give a reason. The report prints it.")
        self.edit({("exclude", len(self.study.data.get("exclude", []))): what | {"reason": reason.strip()}})

    def run_of(self, name: str) -> str | None:
        """A steady point has its run's id, with .1, .2, … added."""
        return next((each for each in (name, name.rpartition(".")[0]) if each in self.listing.runs), None)

    def wait(self) -> None:
        self._worker.submit(lambda: None).result()

    def close(self) -> None:
        self._is_closed = True
        self._worker.shutdown(cancel_futures=True)

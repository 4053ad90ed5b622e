"""The workbench without its page: the study's text, and what follows from it, worked out beside the page."""

from collections.abc import Callable, Collection, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from heatfit.fit.curves.resuming import FitMemory, remembering
from heatfit.ingest.folder import Folder, TableCache
from heatfit.ingest.study_file import StudyFile, filled_in, parsed
from heatfit.messages import InputError, Notice, internal_error
from heatfit.studies import FILE_NAME, KINDS
from heatfit.studies.common.reduction import reduce_file
from heatfit.workbench.form.study_form import StudyForm, needless_gaps, page_kinds
from heatfit.workbench.study import drafts
from heatfit.workbench.study.edits import Changes, changed
from heatfit.workbench.study.files import DataFile, list_files, stamps
from heatfit.workbench.study.listing import Listing, list_runs
from heatfit.workbench.study.outcome import Outcome, Style
from heatfit.workbench.study.study_text import StudyText

Answer = TypeVar("Answer")


class _Outdated(Exception):
    """Ends a reduction whose text has been edited since."""


class Session:
    """One thread does the slow work, in order. It shares only whole values with the page, and calls `on_change`."""

    def __init__(self, directory: Path, on_change: Callable[[], None] = lambda: None) -> None:
        if not directory.is_dir():
            message = "There is no such folder. Name the one that holds the logs."
            raise InputError("missing_file", str(directory), message)
        self.directory = directory.resolve()
        self.study = StudyText(self.directory / FILE_NAME)
        if (kind := self.study.data.get("kind")) in list(KINDS) and kind not in page_kinds():
            message = f'The page is for {", ".join(page_kinds())} studies, and this is "{kind}". Use heatfit run.'
            raise InputError("bad_value", str(self.study.path), message)
        self.style = Style(notation="k" if self.study.data.get("notation") == "k" else "U")
        self.listing = Listing()
        self.files: list[DataFile] = []
        self.outcome = Outcome()
        self.failure: Notice | None = None
        self._on_change = on_change
        self._form = StudyForm({})
        self._cache = TableCache()
        self._last_fits: dict[str, Any] = {}
        self._stamps: Mapping[str, tuple[int, int]] = {}
        self._draft: dict[str, Any] = {}
        self._chosen_kind: str | None = None
        self._is_closed = False
        self._worker = ThreadPoolExecutor(1)
        self._last_job: Future[None] = self._worker.submit(lambda: None)
        self._close_gaps()
        self.take_up_files()

    @property
    def form(self) -> StudyForm:
        if self._form.data is not self.study.data:
            self._form = StudyForm(self.study.data)
        return self._form

    @property
    def folder(self) -> Folder:
        return Folder(self.directory, drafts.reading_options(self.study.data), cache=self._cache)

    @property
    def is_busy(self) -> bool:
        return not self._last_job.done()

    @property
    def is_bare_draft(self) -> bool:
        """Whether the user has chosen at most how to read the files, so that a new draft loses nothing."""
        own, draft = ({key: each[key] for key in each if key != "read"} for each in (self.study.data, self._draft))
        return not self.study.exists and (own == draft or not self.form.kind)

    def _check(self, text: str, step: str = "") -> None:
        if self._is_closed or text != self.study.text:
            raise _Outdated

    def _guarded(self, work: Callable[[], None]) -> None:
        try:
            work()
        except _Outdated:
            pass
        except InputError as error:
            self.failure = error.notice
        except Exception as error:  # the page must live on
            self.failure = internal_error(error).notice
            self.outcome = Outcome(self.study.text, self.form)

    def _start(self, work: Callable[[], None]) -> None:
        self.failure = None
        self._last_job = self._worker.submit(self._guarded, work)
        self._last_job.add_done_callback(lambda job: self._on_change())

    def afterwards(self, work: Callable[[], Answer]) -> "Future[Answer]":
        """Do something once the result of all edits so far has been confirmed."""
        return self._worker.submit(work)

    def _list(self, text: str) -> None:
        form, folder, check = self.form, self.folder, partial(self._check, text)
        listing = self.listing if form.kind and not form.has_table else Listing()
        with suppress(InputError):  # the runs from before stay, and the result says what is wrong
            listing = list_runs(form, StudyFile(self.study.path, text, form.data), folder, check)
        self.files = list_files(form.data, listing, folder, check)
        self.listing = listing
        self._on_change()

    def _reduced(self, text: str, resumes: bool) -> Outcome:
        form, check = self.form, partial(self._check, text)
        check()
        memory = FitMemory(dict(self._last_fits) if resumes else {}, resumes, between_rounds=check)
        try:
            with remembering(memory):
                result = reduce_file(filled_in(self.study.path, text), progress=check, cache=self._cache)
        except InputError as error:
            return Outcome(text, form, error=error.notice)
        self._last_fits = memory.found or self._last_fits
        return Outcome(text, form, result, is_first_look=memory.was_resumed)

    def _publish(self, outcome: Outcome) -> None:
        self._check(outcome.text)
        outcome.shown(self.style)
        self.outcome = outcome
        self._on_change()

    def _publish_first_look(self, outcome: Outcome) -> None:
        """The numbers come before the figures. A search that failed from its unusual start is not shown."""
        if outcome.result and any(each.code == "no_fit" for each in outcome.result.data["warnings"]):
            return
        if self.outcome.result:
            self._publish(replace(outcome, figures_from=self.outcome.figures_from or self.outcome))
        self._publish(outcome)

    def _reduce(self, text: str) -> None:
        self._check(text)
        self._list(text)
        if not (self.form.kind or self.study.exists):
            self.outcome = Outcome(text)
            return
        outcome = self._reduced(text, resumes=bool(self._last_fits))
        if outcome.is_first_look:
            self._publish_first_look(outcome)
            outcome = self._reduced(text, resumes=False)
        self._publish(outcome)

    def _follow(self) -> None:
        self._start(partial(self._reduce, self.study.text))

    def _close_gaps(self) -> None:
        if gaps := needless_gaps(self.study.data):
            with suppress(InputError):  # the result then asks for them
                self.study.replace(changed(self.study.text, gaps), is_edit=False)

    def _redraft(self, is_edit: bool) -> None:
        try:
            text = drafts.drafted(self.directory, self._chosen_kind, drafts.stated_options(self.study.data))
            if is_edit or self.is_bare_draft:  # an answer may have come while the files were read
                self.study.replace(text, is_edit)
                self._draft = self.study.data
        except InputError:
            if is_edit:
                raise
            if not self.study.text:  # the page asks for the kind
                self.study.replace(drafts.EMPTY_STUDY, is_edit=False)
        self._reduce(self.study.text)

    def draft(self, kind: str) -> None:
        self._chosen_kind = kind
        self._start(partial(self._redraft, is_edit=True))

    def _adopt(self, added: Collection[str]) -> None:
        self._list(self.study.text)
        unused = [file for file in self.files if file.spec.path in added and not file.is_data]
        fitting = [file for file in unused if drafts.fits_the_study(file, self.form)]
        if fitting and not self.form.has_table and isinstance(self.study.data.get("runs", []), list):
            self.study.replace(changed(self.study.text, drafts.with_files(fitting, self.form, list(self.listing.runs))))
        self._reduce(self.study.text)

    def take_up_files(self, added: Collection[str] = ()) -> None:
        """Follow a change in the folder. Those of the `added` files that have the study's columns become runs."""
        self._stamps = stamps(self.directory)
        if self.is_bare_draft:
            self._start(partial(self._redraft, is_edit=False))
        elif added:
            self._start(partial(self._adopt, added))
        else:
            self._follow()

    def edit(self, *steps: Changes) -> None:
        """The steps are made in turn, and are undone together."""
        text = parsed(self.study.path, self.study.text).text
        for changes in steps:
            text = changed(text, changes)
        if text == self.study.text:
            return
        was_bare = self.is_bare_draft
        self.study.replace(text)
        if was_bare and self.is_bare_draft:  # the files are read in another way, which may change every guess
            self.take_up_files()
        else:
            self._follow()

    def undo(self) -> None:
        self.study.undo()
        self._follow()

    def redo(self) -> None:
        self.study.redo()
        self._follow()

    def load(self) -> None:
        self.study.load()
        self._close_gaps()
        self.take_up_files()

    def follow_editor(self) -> None:
        """Where the page has nothing to lose, it takes up a change that was made outside."""
        with suppress(InputError):  # an editor may hold the file for a moment
            if (self.study.is_saved or self.is_bare_draft) and self.study.was_changed_outside:
                self.load()

    def follow_folder(self) -> None:
        self.follow_editor()
        if not self.is_busy and stamps(self.directory) != self._stamps:
            self.take_up_files()

    def wait(self) -> None:
        self.afterwards(lambda: None).result()

    def close(self) -> None:
        self._is_closed = True
        self._on_change = lambda: None
        self._worker.shutdown(cancel_futures=True)

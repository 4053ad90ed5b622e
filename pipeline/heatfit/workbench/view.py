"""What the user is looking at, and the screen that is being built from it."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any

from heatfit.workbench.form.entries import Typed
from heatfit.workbench.form.findings import Finding, findings
from heatfit.workbench.form.run_entries import RunEntries
from heatfit.workbench.form.study_form import Question, StudyForm
from heatfit.workbench.study.edits import Changes, unfilled_keys
from heatfit.workbench.study.outcome import Shown, Writer
from heatfit.workbench.study.session import Session

Action = Callable[[Any], object]


class Step(IntEnum):
    DATA = 0
    RIG = 1
    RUNS = 2
    RESULT = 3


@dataclass
class View:
    """None of this is saved. It outlasts a reload, since the server holds it."""

    step: Step = Step.DATA
    file: str = ""
    row: str = ""
    law: str = ""
    tabs: dict[str, str] = field(default_factory=dict)
    """Each switch that only changes the view has its position here."""
    search: str = ""
    opened: str = ""
    """This is the id of the rarer setting that is being edited."""
    typed: dict[str, Typed] = field(default_factory=dict)
    """These entries are not in the study: a unit without a number, or what was refused."""
    refusals: dict[str, str] = field(default_factory=dict)
    selection: tuple[float, float] | None = None
    zoom: tuple[float, float] | None = None
    dialog: Callable[["Screen"], Any] | None = None
    dialog_error: str = ""
    message: str = ""
    is_message_an_error: bool = False
    focus: str = ""

    def tell(self, message: str, is_error: bool = False) -> None:
        self.message = message
        self.is_message_an_error = is_error

    def go(self, step: Step, focus: str = "") -> None:
        self.step = step
        self.focus = focus

    def choose_row(self, row: str) -> None:
        if row != self.row:
            self.row = row
            self.selection = self.zoom = None

    def show_row(self, row: str) -> None:
        self.choose_row(row)
        self.go(Step.RUNS)

    def open(self, dialog: Callable[["Screen"], Any] | None) -> None:
        self.dialog = dialog
        self.dialog_error = ""


def element_id(name: str) -> str:
    """A control's name may hold any text of the user's, so the page knows it by a digest."""
    return "c" + hashlib.sha256(name.encode(errors="replace")).hexdigest()[:12]


@dataclass
class Controls:
    """It gathers what the controls of one rendering do."""

    view: View
    actions: dict[str, Action] = field(default_factory=dict)

    def on(self, name: str, action: Action) -> str:
        """Register an action, and return the id under which the page asks for it."""
        self.actions[element_id(name)] = action
        return element_id(name)


class Screen(Controls):
    """One rendering of an open study. It takes the session's values once, since those change beside it."""

    def __init__(self, session: Session, view: View) -> None:
        super().__init__(view)
        self.session = session
        self.is_busy = session.is_busy
        self.form: StudyForm = session.form
        self.listing = session.listing
        self.files = session.files
        self.outcome = session.outcome
        self.is_current = self.outcome.text == session.study.text
        self.write = Writer(session.style, self.form).text

    @cached_property
    def shown(self) -> Shown:
        """The last result stays in view until the next has come, unless it is one of another kind."""
        return self.outcome.shown(self.session.style) if self.outcome.form.kind == self.form.kind else Shown()

    @cached_property
    def runs(self) -> RunEntries:
        return RunEntries(self.form, self.listing, self.session.folder)

    @cached_property
    def questions(self) -> list[Question]:
        """A study that gives results has answered them in some other way, such as run by run."""
        has_results = self.shown.overview.rows and not any(unfilled_keys(self.form.data))
        return [] if has_results else self.form.questions

    @cached_property
    def findings(self) -> list[Finding]:
        """While questions are open, the errors that follow from them would only confuse."""
        was_open = not (self.is_current or self.shown.overview.rows) and self.outcome.form.questions
        errors = [] if self.questions or was_open else list(self.shown.errors)
        said = " ".join(each.where for each in errors)
        unread = [file for file in self.files if file.error and not file.is_named and file.spec.path not in said]
        errors += [file.error for file in unread if file.error]
        return findings(errors, [] if self.questions else self.shown.warnings, self.form)

    def edit(self, *steps: Changes) -> None:
        had_sheet = self.runs.has_sheet
        self.session.edit(*steps)
        if had_sheet and isinstance(self.session.study.data.get("runs"), list):
            self.view.tell(
                "The run sheet's rows now stand in the study, where they can be edited. The sheet is as it was."
            )

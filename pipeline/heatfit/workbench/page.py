"""The page as a whole: which study is open, which screen shows, and what a control's message does."""

import shutil
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import htpy as h

from heatfit.ingest.files import bundled_studies
from heatfit.messages import InputError, counted, internal_error, quoted
from heatfit.studies import FILE_NAME
from heatfit.workbench.form.findings import plain_place, plain_words
from heatfit.workbench.parts.controls import button, empty, icon
from heatfit.workbench.screens import frame
from heatfit.workbench.screens.data import data_screen
from heatfit.workbench.screens.result import result_screen
from heatfit.workbench.screens.rig import rig_screen
from heatfit.workbench.screens.runs import runs_screen
from heatfit.workbench.screens.start import start_screen
from heatfit.workbench.study.files import free_names, stamps, store
from heatfit.workbench.study.session import Session
from heatfit.workbench.view import Action, Controls, Screen, Step, View, element_id

_SCREENS = {Step.DATA: data_screen, Step.RIG: rig_screen, Step.RUNS: runs_screen, Step.RESULT: result_screen}
_NEW_FOLDER = "heatfit-study"


def _free_folder(wanted: Path) -> Path:
    return next(path for path in free_names(wanted) if not path.exists())


class Page:
    """Without a folder, it offers to start one within the current folder."""

    def __init__(self, directory: Path | None, on_change: Callable[[], None] = lambda: None) -> None:
        self.view = View()
        self.session: Session | None = None
        self.on_change = on_change
        self._home = Path.cwd()
        self._uploads: dict[str, str | None] = {}
        self._actions: Mapping[str, Action] = {}
        if directory or Path(FILE_NAME).exists():
            self._open(directory or self._home)

    def _open(self, directory: Path) -> None:
        session = Session(directory, self.on_change)
        self.close()
        self.session = session
        if session.study.was_restored:
            self.view.tell("Your unsaved edits from last time are back. Undo leads to the saved study.")

    def close(self) -> None:
        if self.session:
            self.session.close()

    def _open_example(self, name: str) -> None:
        target = _free_folder((self.session.directory if self.session else self._home) / name)
        try:
            shutil.copytree(bundled_studies() / name, target, copy_function=shutil.copyfile)
        except OSError:
            raise InputError(
                "cannot_write", str(target), "The example cannot be copied. Start in another folder."
            ) from None
        self._open(target)
        self.view.tell(f"The example was copied to {target}")

    def receive_file(self, name: str, content: bytes) -> None:
        if not self.session:
            folder = _free_folder(self._home / _NEW_FOLDER)
            try:
                folder.mkdir()
            except OSError as error:
                message = f"It cannot be made ({error.strerror}). Start heatfit in a folder of your own."
                raise InputError("cannot_write", str(folder), message) from None
            self._open(folder)
        assert self.session
        self._uploads[name] = store(self.session.directory, name, content)

    @property
    def is_receiving(self) -> bool:
        return bool(self._uploads)

    def _files_received(self, refused: Any) -> None:
        uploads, self._uploads = self._uploads, {}
        added = [path for path in uploads.values() if path]
        renamed = [path for name, path in uploads.items() if path and path != name]
        present = [name for name, path in uploads.items() if not path]
        sentences = [
            f"Added {counted(len(added), 'file')}." if added else "",
            f"Saved under a new name: {quoted(renamed, 3)}." if renamed else "",
            f"Already in the folder: {quoted(present, 3)}." if present else "",
            *map(str, refused or ()),
        ]
        self.view.tell(" ".join(filter(None, sentences)), is_error=bool(refused))
        if self.session and added:
            self.session.follow_editor()
            self.session.take_up_files(added)
            self.view.file = added[0]
            self.view.go(Step.DATA)

    def act(self, control: str, value: Any) -> None:
        """A control that is no longer on the page does nothing."""
        action = self._files_received if control == "files" else self._actions.get(control)
        if action is None:
            return
        if control != element_id("search"):
            self.view.tell("")
        try:
            action(value)
        except InputError as error:
            self.complain(error)
        except Exception as error:  # the page must live on
            self.complain(internal_error(error))

    def complain(self, error: InputError) -> None:
        text = str(error)
        if self.session:
            form = self.session.form
            text = ": ".join(filter(None, [plain_place(error.where, form), plain_words(error.message, form)]))
        if self.view.dialog:
            self.view.dialog_error = text
        else:
            self.view.tell(text, is_error=True)

    def _start(self, page: Controls) -> h.Node:
        if self.session:
            return start_screen(page, str(self.session.directory), self._open_example)
        here = button(page, "here", "Use the files in this folder instead", partial(self._open, self._home), "quiet")
        return start_screen(page, str(_free_folder(self._home / _NEW_FOLDER)), self._open_example, here)

    def _study(self, screen: Screen) -> h.Node:
        step = self.view.step if screen.form.kind else Step.DATA
        try:
            main: h.Node = [_SCREENS[step](screen), self.view.dialog and self.view.dialog(screen)]
        except Exception as error:  # the steps and Undo must stay within reach
            main = h.main[empty("This step cannot be shown", internal_error(error).message)]
        is_stale = not screen.is_current or screen.outcome.is_first_look
        parts = [frame.top_bar(screen), frame.strip(screen), frame.banners(screen), main]
        return h.div(".study", data_stale=is_stale, data_busy=screen.is_busy)[parts]

    def render(self) -> dict[str, str]:
        """Return the page's HTML with its title, and the id of a control that is to get the focus."""
        session, view = self.session, self.view
        is_empty = not (
            session and (session.files or session.form.kind or session.study.exists or stamps(session.directory))
        )
        page = Screen(session, view) if session and not is_empty else Controls(view)
        content = self._study(page) if isinstance(page, Screen) else h.div(".study")[self._start(page)]
        dismiss = button(page, "dismiss", icon("close"), lambda: None, "quiet", aria_label="Dismiss")
        message = (
            view.message and h.div(class_=["toast", {"error": view.is_message_an_error}])[h.span[view.message], dismiss]
        )
        html = str(h.fragment[content, h.div(".toasts", role="alert")[message]])
        self._actions = page.actions
        focus, view.focus = view.focus, ""
        return {"html": html, "title": f"{session.directory.name} · heatfit" if session else "heatfit", "focus": focus}

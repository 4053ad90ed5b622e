"""The page: the study's keys on the left, a run in the middle, and the result on the right."""

from typing import Any
from urllib.parse import quote

from bokeh.document import Document
from bokeh.layouts import column, row
from bokeh.models import Select, TabPanel, Tabs

from heatfit.messages import InputError
from heatfit.workbench.fields import FormField
from heatfit.workbench.panes.columns import ColumnsPane
from heatfit.workbench.panes.form import FormPane
from heatfit.workbench.panes.result import ResultPane
from heatfit.workbench.panes.run import RunPane
from heatfit.workbench.panes.widgets import GREY, WIDE, Messages, button, html, text_box
from heatfit.workbench.session import Session, unfilled_keys

_POLL = 100  # ms
_ABOUT_LOGS = ("read", "find_runs", "points")
_CHANGED_OUTSIDE = "study.toml was changed in an editor, so the edits made here cannot be saved."


def _scrolling(content: Any, **size: Any) -> Any:
    return column(
        content, styles={"overflow-y": "auto", "overflow-x": "hidden", "height": "calc(100vh - 90px)"}, **size
    )


class Page:
    def __init__(self, session: Session) -> None:
        self._session, self._messages, self._failure = session, Messages(), Messages()
        self._shown: tuple[object, ...] = ()
        self._run = RunPane(session, self._show)
        self._result, self._columns = ResultPane(session, self._run.go_to), ColumnsPane(session)
        self._finding, self._rig = FormPane(session, session.edit), FormPane(session, session.edit)
        self._forms = (self._finding, self._rig, self._run.form)
        self._kind = Select(options=[("", "Which kind of test?"), *((each, each) for each in session.kinds)], value="")
        self._kind.on_change("value", lambda attr, old, new: self._choose_kind(new))
        self._status = text_box(colour=GREY, align="center", css_classes=["status"])
        self._undo = button("Undo", self._go_back)
        self._load = button("Load the editor's version", self._take_file, button_type="warning", visible=False)
        self._save = button("Save and report", self._save_study, button_type="primary")

    def _choose_kind(self, kind: str) -> None:
        if kind and kind != self._session.study.data.get("kind"):
            self._session.draft(kind)

    def _go_back(self) -> None:
        """An entry that was refused is the last thing that the user did."""
        self._messages.show("")
        if not any(form.refused() for form in self._forms):
            self._session.undo()
        for form in self._forms:
            form.restore()

    def _take_file(self) -> None:
        with self._messages.catching():
            self._session.load()

    def _save_study(self) -> None:
        with self._messages.catching():
            if refused := [key for form in self._forms for key in form.refused()]:
                raise InputError("bad_value", ", ".join(refused), "Nothing was saved. Correct this field, or undo it.")
            self._session.save()

    def _is_about_logs(self, field: FormField) -> bool:
        return field.key[0] in _ABOUT_LOGS

    def _show(self) -> None:
        session, data, fields = self._session, self._session.study.data, self._session.fields()
        outcome = session.outcome
        notices = [outcome.error] if outcome.error else list(outcome.report.left_out if outcome.report else ())
        notices = notices if outcome.text == session.study.text else []
        self._kind.update(
            value=data.get("kind") if data.get("kind") in session.kinds else "", visible=session.is_bare_draft
        )
        self._run.show()
        self._columns.show(self._run.columns, [each.key for each in fields if each.is_channel])
        self._finding.show([each for each in fields if self._is_about_logs(each)], notices)
        self._rig.show([each for each in fields if not self._is_about_logs(each)], notices)
        self._result.show()

    def _state(self) -> str:
        session, study = self._session, self._session.study
        if session.progress:
            return html("Working: {} …", session.progress)
        if not study.is_saved:
            return "Not saved."
        if session.reported and session.reported[0] == study.text:
            path = session.reported[1].relative_to(session.directory)
            link = "Saved. <a href='{}' target='_blank'>Open the report</a>. Its figures and tables are in {}."
            return html(link, quote(path.as_posix()), path.parent.as_posix())
        return "Saved." + " The report needs the rest filled in." * any(unfilled_keys(study.data))

    def _poll(self) -> None:
        session, study = self._session, self._session.study
        session.follow_editor()
        self._run.poll()
        try:
            is_clash = study.was_changed_outside
        except InputError:
            is_clash = True
        self._failure.show(_CHANGED_OUTSIDE if is_clash else str(session.failure or ""))
        self._load.visible, self._save.disabled = is_clash, not study.text
        self._undo.disabled = not (study.can_undo or any(form.refused() for form in self._forms))
        self._status.text = self._state()
        now = (study.text, study.exists, session.listing, session.outcome)
        if not (self._shown and all(new is old for new, old in zip(now, self._shown, strict=True))):
            self._shown = now
            self._show()

    def fill(self, document: Document) -> None:
        name = self._session.directory.name
        title = text_box(html("<b style='font-size: 17px'>{}</b>", name), sizing_mode=None, align="center")
        top = row(title, self._kind, self._status, self._load, self._undo, self._save, **WIDE)
        logs = TabPanel(title="Logs", child=column(self._columns.layout, self._finding.layout, **WIDE))
        tabs = Tabs(tabs=[logs, TabPanel(title="Rig", child=self._rig.layout)], **WIDE)
        panes = [
            _scrolling(tabs, width=320),
            _scrolling(self._run.layout, **WIDE),
            _scrolling(self._result.layout, width=410),
        ]
        document.title = f"{name} · heatfit"
        document.add_root(column(top, self._failure.box, self._messages.box, row(*panes, spacing=8, **WIDE), **WIDE))
        self._poll()
        document.add_periodic_callback(self._poll, _POLL)

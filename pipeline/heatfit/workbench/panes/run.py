"""The middle of the page: the chosen run, its curves, its own keys, and what is left out."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from bokeh.layouts import column, row
from bokeh.models import Select

from heatfit.arrays import Limits
from heatfit.ingest.table import Column
from heatfit.messages import InputError
from heatfit.workbench.edits import Changes
from heatfit.workbench.panes.curves import Curves, Ends
from heatfit.workbench.panes.form import FormPane
from heatfit.workbench.panes.leaving_out import LeavingOut, exclusions_of
from heatfit.workbench.panes.widgets import GREY, RED, WIDE, Messages, button, heading, text_box
from heatfit.workbench.runs import ListedRun
from heatfit.workbench.session import Session

_HOW = "<small>Scroll to zoom. Drag the blue edges to set the window. The box tool marks a span.</small>"
_SETTLED, _MARKED = "#777777", "#E69F00"


def _as_times(ends: Ends) -> list[str]:
    """To four digits of the span's length, which is finer than a hand can drag."""
    decimals = max(0, 4 - len(f"{ends[1] - ends[0]:.0f}"))
    return [f"{round(end, decimals):.12g} s" for end in ends]


class RunPane:
    def __init__(self, session: Session, changed: Callable[[], None]) -> None:
        self._session, self._messages, self._unreadable = session, Messages(), Messages()
        self._drawn: object = None
        self._marked: Ends | None = None
        self._point = ""
        self.columns: Sequence[Column] = ()
        self._choice = Select(width=210, css_classes=["run"])
        self._choice.on_change("value", lambda attr, old, new: changed())
        self._curves, self._leaving_out = Curves(self._move_window, self._mark), LeavingOut(session)
        self.form = FormPane(session, self._edit, depth=2)
        self._automatic = button("Find the window", lambda: self._move_window(None))
        self._top = row(self._choice, text_box(_HOW, GREY, align="center"), self._automatic, **WIDE)
        self._own_keys = column(heading("This run's own keys"), self.form.layout, **WIDE)
        above = [self._top, self._leaving_out.layout, self._messages.box, self._unreadable.box]
        self.layout = column(*above, self._curves.layout, self._leaving_out.listed, self._own_keys, **WIDE)

    @property
    def _run(self) -> ListedRun | None:
        return self._session.listing.runs.get(self._choice.value)

    def _edit(self, changes: Changes) -> None:
        self._session.edit_run(self._choice.value, {key[2:]: value for key, value in changes.items()})

    def _move_window(self, ends: Ends | None) -> None:
        with self._messages.catching():
            self._session.edit_run(self._choice.value, {("window",): ends and _as_times(ends)})
        if self._messages.box.visible:
            self._shade()

    def _mark(self, ends: Ends) -> None:
        self._marked = ends
        self.show()
        self._leaving_out.propose("span")

    def go_to(self, name: str) -> None:
        """To a run, or to a steady point within its run."""
        self._choice.value = self._session.run_of(name) or self._choice.value
        self._point = name
        self.show()
        self._leaving_out.propose(f"run {name}" if name in self._session.listing.runs else f"point {name}")

    def _draw(self, run: ListedRun | None) -> None:
        identity: object = None
        with self._unreadable.catching():
            if run:
                tables = [run.folder.log(log) for log in run.spec.logs]
                identity = (run.spec.id, run.part.span, dict(run.part.renamed), repr(run.part.rows), tables)
            if identity != self._drawn:
                self._drawn, self._marked, curves = identity, None, []
                self._messages.show("")
                try:
                    curves = run.curves() if run else []
                finally:
                    self._curves.show(curves)
                    self.columns = [curve.column for curve in curves]
        if self._unreadable.box.visible:
            self._drawn, self.columns = None, []
            self._curves.show([])
        self.columns = self.columns or self._session.listing.columns

    def _shade(self) -> None:
        run, windows = self._run, self._session.outcome.windows()
        if not run:
            return
        name = run.spec.id
        steps = [point for point in self._points(run) if point in windows]
        spans: dict[Limits, str] = {windows[point]: _MARKED if point == self._point else _SETTLED for point in steps}
        with suppress(InputError):  # the result tells of a time that cannot be read
            logs = run.logs()
            for each in exclusions_of(self._session.study.data).values():
                if each.run == name and each.span:
                    spans[logs.window(each.span)] = RED
            if self._marked:
                spans[self._marked] = _MARKED
            start, stop = logs.window(run.spec.window)
            found = windows.get(name, (None, None))
            self._curves.shade((found[0] if start is None else start, found[1] if stop is None else stop), spans)

    def _points(self, run: ListedRun | None) -> list[str]:
        data = self._session.outcome.data
        names = [entry["id"] for entry in (*data.get("runs", ()), *data.get("points", ()))]
        if not run:
            return names
        return [name for name in names if name != run.spec.id and self._session.run_of(name) == run.spec.id]

    def _show_keys(self, run: ListedRun | None) -> None:
        self._own_keys.visible = bool(run) and isinstance(self._session.study.data.get("runs", []), list)
        if run and self._own_keys.visible:
            self.form.show(self._session.run_fields(self._session.run_key(run.spec.id)))

    def show(self) -> None:
        runs, exclusions = self._session.listing.runs, exclusions_of(self._session.study.data)
        left_out = {each.run for each in exclusions.values() if not (each.sensor or each.span)}
        self._choice.options = [(name, f"{name} (left out)" if name in left_out else name) for name in runs]
        if runs and self._choice.value not in runs:
            self._choice.value = next(iter(runs))
        run = self._run
        self._top.visible = bool(run)
        self._automatic.disabled = not (run and run.spec.window)
        self._draw(run)
        if self._drawn:
            self._shade()
        span = _as_times(self._marked) if self._marked else []
        self._leaving_out.offer(run.spec.id if run else None, span, self._points(run), [c.name for c in self.columns])
        self._leaving_out.show(exclusions)
        self._show_keys(run)

    def poll(self) -> None:
        self._curves.poll()

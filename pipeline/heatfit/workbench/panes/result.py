"""The result as it stands: its headlines, its figure and its warnings."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from bokeh.layouts import column, row
from bokeh.models import Select

from heatfit.messages import Notice
from heatfit.notice_groups import grouped
from heatfit.report.figures.plots import Plot
from heatfit.report.page.html import typeset
from heatfit.workbench.panes.result_chart import has_points, result_charts
from heatfit.workbench.panes.widgets import GREY, RED, WIDE, button, heading, html, text_box
from heatfit.workbench.session import Outcome, Session, unfilled_keys

_HEADLINE = "{}<div style='font-size: 15px; font-weight: bold'>{}</div><small>{}</small>"
_MOST_NOTICES = 15


class ResultPane:
    def __init__(self, session: Session, go_to: Callable[[str], None]) -> None:
        self._session, self._go_to = session, go_to
        self._shown: Outcome | None = None
        self._plots: dict[str, Plot] = {}
        self._headlines = text_box(css_classes=["headlines"])
        self._choice = Select(margin=(2, 5), visible=False, **WIDE)
        self._choice.on_change("value", lambda attr, old, new: self._draw())
        self._charts, self._notices = column(css_classes=["result"], **WIDE), column(**WIDE)
        parts = [self._headlines, self._choice, self._charts, self._notices]
        self.layout = column(*parts, **WIDE)

    def _draw(self) -> None:
        plot = self._plots.get(self._choice.value)
        self._charts.children = [*result_charts(plot, self._go_to)] if plot else []

    def _subject(self, places: Sequence[str]) -> str | None:
        """The run or point that a notice is about, by its id or by the name of its log."""
        runs = self._session.listing.runs
        for place in places:
            noun, _, rest = place.partition(" ")
            for name in (rest, rest.partition(",")[0]) if noun in ("run", "point") else ():
                if self._session.run_of(name):
                    return name
            for name, run in runs.items():
                if any(log.path in place for log in run.spec.logs):
                    return name
        return None

    def _listed(self, title: str, notices: Sequence[Notice], colour: str) -> list[Any]:
        groups = grouped(notices)
        entries = [*(each for group in groups for each in group.shown), *(e for group in groups for e in group.further)]
        rows: list[Any] = [heading(title)] if entries else []
        for entry in entries[:_MOST_NOTICES]:
            told = text_box(html("<small><b>{}</b> {}</small>", entry.where, entry.message), colour)
            subject = self._subject(entry.places)
            rows.append(row(told, button("Show", partial(self._go_to, subject)), **WIDE) if subject else told)
        if len(entries) > _MOST_NOTICES:
            rows.append(text_box(html("The report has {} more.", len(entries) - _MOST_NOTICES), GREY))
        return rows

    def _summary(self, outcome: Outcome) -> str:
        if unfilled := [".".join(map(str, key)) for key in unfilled_keys(self._session.study.data)]:
            return html("<b>Still to fill in, under Rig:</b> {}.", ", ".join(unfilled))
        if not outcome.report:
            return ""
        lines = outcome.report.content.headlines
        told = [html(_HEADLINE, line.subject, typeset(line.result), line.detail) for line in lines]
        simulated = ["<b>Simulated data.</b>"] if outcome.report.simulated else []
        return "<br>".join([*simulated, *(told or ["There is no result. The reasons follow."])])

    def show(self) -> None:
        session, outcome = self._session, self._session.outcome
        self.layout.styles = {"opacity": "1" if outcome.text == session.study.text else "0.35"}
        self._headlines.text = self._summary(outcome)
        if outcome is self._shown:
            return
        self._shown, report = outcome, outcome.report
        self._plots = {plot.name: plot for plot in report.content.plots() if has_points(plot)} if report else {}
        options = [(name, plot.caption.split(". ")[0]) for name, plot in self._plots.items()]
        self._choice.update(options=options, visible=len(options) > 1)
        if self._plots and self._choice.value not in self._plots:
            self._choice.value = next(iter(self._plots))  # which draws it
        else:
            self._draw()
        refused = [outcome.error] if outcome.error and not any(unfilled_keys(session.study.data)) else []
        self._notices.children = [
            *self._listed("To be mended", [*refused, *(report.left_out if report else ())], RED),
            *self._listed("Warnings", report.warnings if report else (), "inherit"),
        ]

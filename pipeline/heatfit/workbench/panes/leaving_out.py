"""Leaving something out with a reason, and taking that back."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from bokeh.layouts import column, row
from bokeh.models import Select, TextInput

from heatfit.campaign.exclusions import Exclusion
from heatfit.workbench.panes.widgets import WIDE, Messages, button, html, text_box
from heatfit.workbench.session import Session


def exclusions_of(data: dict[str, Any]) -> dict[int, Exclusion]:
    """By their place in the list. A malformed one is reported with the result."""
    found, entries = {}, data.get("exclude")
    for index, entry in enumerate(entries if isinstance(entries, list) else ()):
        try:
            found[index] = Exclusion.model_validate(entry)
        except ValueError:
            continue
    return found


class LeavingOut:
    def __init__(self, session: Session) -> None:
        self._session, self._messages = session, Messages()
        self._choices: dict[str, dict[str, Any]] = {}
        self._listed: dict[int, Exclusion] = {}
        self._what = Select(width=210, css_classes=["what"])
        self._reason = TextInput(placeholder="Why? The report prints this.", **WIDE)
        self.listed = column(**WIDE)
        controls = row(self._what, self._reason, button("Leave out", self._leave_out), **WIDE)
        self.layout = column(controls, self._messages.box, **WIDE)

    def _leave_out(self) -> None:
        with self._messages.catching():
            if self._what.value in self._choices:
                self._session.exclude(self._choices[self._what.value], self._reason.value)
                self._reason.value = ""

    def _take_back(self, index: int) -> None:
        with self._messages.catching():
            self._session.edit({("exclude", index): None})

    def offer(self, run: str | None, span: Sequence[str], points: Sequence[str], sensors: Sequence[str]) -> None:
        choices: dict[str, dict[str, Any]] = {}
        if run:
            choices[f"run {run}"] = {"run": run}
            if span:
                choices[f"span {span[0]} to {span[1]}"] = {"run": run, "span": list(span)}
        choices |= {f"point {name}": {"run": name} for name in points}
        for name in sensors:
            if run:
                choices[f"sensor {name}, in this run"] = {"run": run, "sensor": name}
            choices[f"sensor {name}, everywhere"] = {"sensor": name}
        self._choices, self._what.options = choices, list(choices)
        if self._what.value not in choices:
            self._what.value = next(iter(choices), "")

    def propose(self, beginning: str) -> None:
        fitting = (each for each in self._choices if f"{each} ".startswith(f"{beginning} "))
        self._what.value = next(fitting, self._what.value)

    def show(self, exclusions: dict[int, Exclusion]) -> None:
        if exclusions != self._listed:
            self._listed = exclusions
            self.listed.children = [
                row(
                    text_box(html("<b>Left out: {}.</b> {}", each.subject, each.reason), align="center"),
                    button("Take back", partial(self._take_back, index), margin=(1, 5)),
                    **WIDE,
                )
                for index, each in exclusions.items()
            ]

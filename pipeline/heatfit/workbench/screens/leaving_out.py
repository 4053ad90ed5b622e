"""The dialogs that leave something out, with the reason that the report prints."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import htpy as h

from heatfit.campaign.exclusions import Exclusion
from heatfit.messages import InputError
from heatfit.workbench.form.run_entries import moment, with_exclusion
from heatfit.workbench.parts.controls import dialog
from heatfit.workbench.view import Screen, View


def _leave_out(screen: Screen, what: Mapping[str, Any], entered: Mapping[str, str]) -> None:
    if "span" in what:
        span = [moment(entered["from"]), moment(entered["to"])]
        start, stop = screen.listing.runs[what["run"]].logs.window([end or None for end in span])
        if start is None or stop is None or start >= stop:
            raise InputError("bad_value", "", "Give both ends of the span, the earlier one first.")
        what = {**what, "span": span}
    screen.edit(with_exclusion(screen.form.data, what, entered["reason"]))
    screen.view.selection = None
    screen.view.open(None)


def _reason_dialog(what: Mapping[str, Any], reason: str, screen: Screen) -> h.Element:
    subject = Exclusion(reason="-", run=what.get("run"), sensor=what.get("sensor")).subject
    ends = None
    if "span" in what:
        subject = f"a span of {subject}"
        pairs = zip(("from", "to"), what["span"], strict=True)
        ends = h.div(".row")[
            [h.label[f"{side.capitalize()} (s)", h.input(name=side, value=end)] for side, end in pairs]
        ]
    elif not screen.listing.runs:
        subject = f"row {what['run']}"
    box = h.input(name="reason", value=reason, autofocus=True, autocomplete="off", placeholder="The lid was open")
    body = [ends, h.label["Why? The report prints this.", box]]
    return dialog(screen, f"Leave out {subject}", body, "Leave out", partial(_leave_out, screen, what))


def ask_reason(view: View, what: Mapping[str, Any], reason: str = "") -> None:
    view.open(partial(_reason_dialog, what, reason))

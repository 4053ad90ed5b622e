"""The warnings as cards, each with a button where the remedy is an edit."""

import re
from collections.abc import Iterator
from functools import partial

import htpy as h

from heatfit.workbench.form.fields import FormField
from heatfit.workbench.form.findings import Finding, Harm
from heatfit.workbench.form.run_entries import exclusions
from heatfit.workbench.parts.controls import button, dialog, icon
from heatfit.workbench.parts.field_rows import field_row
from heatfit.workbench.screens.leaving_out import ask_reason
from heatfit.workbench.study.edits import Changes
from heatfit.workbench.view import Screen, Step

_LOOKS = {
    Harm.LEFT_OUT: ("error", "Not in the result"),
    Harm.MAY_BE_WRONG: ("serious", "May affect the result"),
    Harm.ASSUMED: ("assumed", "Assumed"),
    Harm.NOTE: ("remark", "Note"),
}


def _field_dialog(field: FormField, screen: Screen) -> h.Element:
    return dialog(screen, field.label, [h.p(".muted")[field.description], field_row(screen, field)])


def _show_file(screen: Screen, label: str) -> None:
    screen.view.file = label
    screen.view.go(Step.DATA)


def _actions(screen: Screen, finding: Finding, name: str) -> Iterator[h.Element]:
    view = screen.view
    known = {row.id for row in screen.shown.overview.rows} | set(screen.listing.runs)
    runs = [run for run in finding.runs if run in known]
    if len(runs) == 1 and finding.sensor:
        leave = partial(ask_reason, view, {"run": runs[0], "sensor": finding.sensor}, finding.title)
        yield button(screen, f"{name} leave", f"Leave out {finding.sensor} in {runs[0]}…", leave, "remedy")
    elif len(runs) == 1 and finding.code == "sensors_disagree":
        for sensor in re.findall(r'"([^"]+)"', finding.message):
            leave = partial(ask_reason, view, {"run": runs[0], "sensor": sensor}, finding.title)
            yield button(screen, f"{name} leave {sensor}", f"Leave out {sensor}…", leave, "remedy")
    elif len(runs) == 1 and finding.harm <= Harm.MAY_BE_WRONG:
        leave = partial(ask_reason, view, {"run": runs[0]}, finding.title)
        yield button(screen, f"{name} leave", f"Leave out {runs[0]}…", leave, "remedy")
    for field in finding.fields:
        yield button(
            screen, f"{name} {field.id}", f"{field.label}…", partial(view.open, partial(_field_dialog, field)), "remedy"
        )
    if runs:
        yield button(screen, f"{name} show", "Show the readings", partial(view.show_row, runs[0]), "quiet")
    elif file := next((each for each in screen.files if finding.where.startswith(each.spec.path)), None):
        yield button(screen, f"{name} show", "Show the file", partial(_show_file, screen, file.label), "quiet")


def _card(look: str, title: str, label: str, where: str, message: str, actions: list[h.Element]) -> h.Element:
    return h.article(class_=["notice", look])[
        icon("note" if look == "remark" else "warning"),
        h.div(".row")[h.h3[title], h.span(".muted.small.push")[label]],
        h.p[where and h.b[where, ". "], message],
        bool(actions) and h.div(".row.actions")[actions],
    ]


def _finding_card(screen: Screen, finding: Finding) -> h.Element:
    look, label = _LOOKS[finding.harm]
    actions = list(_actions(screen, finding, f"{finding.code} {finding.where} {finding.message}"))
    return _card(look, finding.title, label, finding.where, finding.message, actions)


def warning_cards(screen: Screen) -> h.Element:
    cards = [_finding_card(screen, finding) for finding in screen.findings]
    for index, exclusion in exclusions(screen.form.data).items():
        changes: Changes = {("exclude", index): None}
        back = button(
            screen, f"take back {index} {exclusion.subject}", "Take back", partial(screen.edit, changes), "remedy"
        )
        cards.append(_card("remark", f"Left out: {exclusion.subject}", "Your choice", "", exclusion.reason, [back]))
    if not cards and screen.shown.overview.rows and not screen.questions:
        cards.append(h.p(".check")[icon("check", "ok"), "There are no warnings."])
    return h.section(".stack.scroll.notices.follows", aria_label="Warnings", tabindex="0")[cards]

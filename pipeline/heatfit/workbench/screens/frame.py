"""What stands around every step: the steps themselves, undo and save, and the present result."""

from functools import partial

import htpy as h

from heatfit.messages import InputError, counted
from heatfit.studies.common.page.overview import Fact, Law
from heatfit.workbench.form.findings import Harm, plain_words
from heatfit.workbench.form.study_form import Question
from heatfit.workbench.parts.controls import button, empty, icon
from heatfit.workbench.parts.typesetting import formula_html
from heatfit.workbench.view import Screen, Step, element_id

_MOST_QUESTIONS = 4
_CHANGED_OUTSIDE = "The study file was changed in an editor, so the edits made here cannot be saved over it."


def chosen_law(screen: Screen) -> Law | None:
    laws = screen.shown.overview.laws
    return next((law for law in laws if law.title == screen.view.law), laws[0] if laws else None)


def require_no_refusals(screen: Screen) -> None:
    if screen.view.refusals:
        reason = next(iter(screen.view.refusals.values()))
        raise InputError(
            "bad_value", "", f"An entry was refused, and is not in the result. Correct it, or undo it. {reason}"
        )


def _undo(screen: Screen) -> None:
    """An entry that was refused is the last thing that the user did."""
    if not screen.view.refusals:
        screen.session.undo()
    screen.view.refusals.clear()
    screen.view.typed.clear()


def _save(screen: Screen) -> None:
    require_no_refusals(screen)
    screen.session.study.save()
    screen.view.tell(f"Saved as {screen.session.study.path}")


def _state(screen: Screen) -> str:
    if screen.is_busy:
        return "First look; checking…" if screen.is_current and screen.outcome.is_first_look else "Working…"
    if screen.view.refusals:
        return "An entry was refused"
    return "All changes saved" if screen.session.study.is_saved else "Not saved yet"


def is_simulated(screen: Screen) -> bool:
    has_marked_file = any(file.table.simulated for file in screen.files if file.table and file.is_data)
    return has_marked_file or screen.form.data.get("source") == "simulated"


def top_bar(screen: Screen) -> h.Element:
    session, view = screen.session, screen.view
    title = str(screen.form.data.get("title") or session.directory.name)
    steps = [
        button(
            screen,
            f"step {step}",
            [h.b[step + 1], name],
            partial(view.go, step),
            aria_current=step == view.step and "step",
        )
        for step, name in zip(Step, screen.form.guide.steps, strict=True)
    ]
    can_undo = session.study.can_undo or bool(view.refusals)
    undo = partial(button, screen, "undo", [icon("undo"), "Undo"], partial(_undo, screen))
    redo = partial(button, screen, "redo", icon("redo"), session.redo, aria_label="Redo")
    return h.header(".top")[
        h.div(".row")[
            h.span(".brand")["heatfit"],
            h.h1(title=str(session.directory))[title],
            is_simulated(screen) and h.span(".tag")["Simulated data"],
        ],
        h.nav(".steps", aria_label="Steps")[steps],
        h.div(".row")[
            h.span("#state.muted.push.small", role="status")[_state(screen)],
            undo(disabled=not can_undo, title="Undo (Ctrl+Z)", data_key="z"),
            redo(disabled=not session.study.can_redo, title="Redo (Ctrl+Y)", data_key="y"),
            button(screen, "save", "Save", partial(_save, screen), title="Save (Ctrl+S)", data_key="s"),
        ],
    ]


def _question_button(screen: Screen, question: Question, place: str) -> h.Element:
    field = question.field
    step = Step.DATA if question.is_about_data else Step.RIG
    label = "Units of the columns" if field.name == "unit" else field.label
    return button(screen, f"{place} {field.id}", label, partial(screen.view.go, step, element_id(field.id)), "ask")


def question_buttons(screen: Screen, place: str) -> h.Node:
    units = [each for each in screen.questions if each.field.name == "unit"]
    questions = [each for each in screen.questions if each not in units[1:]]
    more = len(questions) - _MOST_QUESTIONS
    buttons = [_question_button(screen, each, place) for each in questions[:_MOST_QUESTIONS]]
    return [buttons, more > 0 and h.span(".muted")[f"and {more} more"]]


def no_result(screen: Screen) -> h.Element:
    """Say why there is nothing to show yet."""
    if screen.questions:
        return empty("There is no result yet", "These answers are still needed:", question_buttons(screen, "empty"))
    if screen.is_busy:
        return empty("Working…")
    return empty("There is no result", *(each.message for each in screen.findings[:1]))


def stat(fact: Fact) -> h.Element:
    return h.div(".stat")[h.span[fact.label], h.b[fact.text]]


def _answer(screen: Screen) -> h.Node:
    overview, guide = screen.shown.overview, screen.form.guide
    if screen.questions:
        return h.div(".row.questions")[h.b["Still needed:"], question_buttons(screen, "strip")]
    if law := chosen_law(screen):
        series = len(overview.laws) > 1 and stat(Fact(f"One of {len(overview.laws)} fits", law.title))
        return [
            h.span(".math", title=law.note)[formula_html(law)],
            series,
            [stat(fact) for fact in law.facts],
            _rows_used(screen),
        ]
    stages = list(zip(guide.stages, overview.reached, strict=False))
    if reached := [stat(Fact(screen.write(stage.title), text)) for stage, text in stages if text]:
        wanted = next((stage for stage, text in stages if not text), None)
        return [
            reached,
            _rows_used(screen),
            h.span(".stat.muted")[h.span[screen.write(wanted.title)], wanted.needs] if wanted else None,
        ]
    if screen.is_busy:
        return h.span(".muted")["Working…"]
    return h.span(".muted")["There is no result yet." if screen.form.kind else "Say which kind of experiment this is."]


def _rows_used(screen: Screen) -> h.Node:
    rows, listing = screen.shown.overview.rows, screen.listing
    used = [row.id for row in rows if not row.left_out]
    if not listing.runs:
        return stat(Fact("Points used", str(len(used))))
    return stat(Fact("Runs used", f"{len(set(map(listing.run_of, used)) - {None})} of {len(listing.runs)}"))


def strip(screen: Screen) -> h.Element:
    view, found = screen.view, screen.findings
    errors = sum(each.harm is Harm.LEFT_OUT for each in found)
    counts = [counted(count, noun) for count, noun in ((errors, "error"), (len(found) - errors, "warning")) if count]
    look = "tag error" if errors else "tag warn"
    warnings = counts and button(
        screen, "warnings", [icon("warning"), ", ".join(counts)], partial(view.go, Step.RUNS), look
    )
    onward = None
    if view.step < Step.RESULT:
        label = [f"Next: {screen.form.guide.steps[view.step + 1]}", icon("next")]
        onward = button(screen, "next", label, partial(view.go, Step(view.step + 1)), "primary")
    return h.div(".strip")[h.div("#answer.follows", role="status")[_answer(screen)], warnings or None, onward]


def banners(screen: Screen) -> h.Element:
    session = screen.session
    try:
        is_clash = session.study.was_changed_outside and not (session.study.is_saved or session.is_bare_draft)
    except InputError:
        is_clash = True
    lines: list[h.Node] = []
    if is_clash:
        lines.append([_CHANGED_OUTSIDE, button(screen, "load", "Drop my edits and load that version", session.load)])
    if session.failure:
        lines.append(plain_words(session.failure.message, screen.form))
    if not session.study.are_edits_kept:
        lines.append("This folder cannot be written, so your edits end with the page. Copy the files to another one.")
    if screen.outcome.error and not screen.form.kind:
        lines.append(str(screen.outcome.error))
    return h.div(".banners")[[h.div(".banner", role="alert")[icon("warning"), line] for line in lines]]

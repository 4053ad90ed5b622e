"""The fourth step: the correlation, where its uncertainty comes from, its charts, and the ways to take it away."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import htpy as h

from heatfit.fit.estimate import Estimate
from heatfit.report.figures.equations import as_plain_text
from heatfit.schema import read_exponent
from heatfit.sentences import symbols
from heatfit.studies.common.page.guide import value_at
from heatfit.studies.common.page.overview import Advice, Budget, Constant, Law
from heatfit.workbench.form.entries import Typed, read
from heatfit.workbench.form.findings import plain_words
from heatfit.workbench.parts.controls import button, card, copy_button, icon, select, switch, tabs, text_box
from heatfit.workbench.parts.typesetting import copies, formula_html, label_html, shown_value
from heatfit.workbench.screens.frame import chosen_law, no_result
from heatfit.workbench.screens.refit import refit_button
from heatfit.workbench.screens.result_chart import chart_card, chosen_chart
from heatfit.workbench.screens.warnings import warning_cards
from heatfit.workbench.view import Screen, Step

_FREE = "free"
_MOST_SOURCES = 4
_SHORT_FORMULA = 40  # letters, which fit the card in large type


def _fix(screen: Screen, constant: Constant, text: str) -> None:
    assert constant.key
    text = text.strip().replace("−", "-")
    if field := screen.form.fields.get(constant.key):
        value = read(field, Typed(text))
    else:
        value = text if text and (read_exponent(text) is None or "/" in text) else read_exponent(text or None)
    screen.edit(screen.form.changes_for(constant.key, value))


def _is_free(screen: Screen, constant: Constant) -> bool:
    """The switch follows the study at once, although the fit takes a moment."""
    now, then = (value_at(form.data, constant.key or ()) for form in (screen.form, screen.outcome.form))
    return constant.is_free if now == then or now is None else now == _FREE


def constant_row(constant: Constant, choice: h.Node, value: h.Node = None) -> h.Element:
    estimate = constant.estimate
    interval = estimate.interval_text if estimate.u else "not fitted"
    return h.tr[
        h.td[h.i(".math")[constant.name], label_html(constant.meaning)],
        h.td[choice],
        h.td(".num")[value or h.b(".follows")[shown_value(constant)]],
        h.td(class_=["num", "follows", {"muted": not constant.is_free}])[
            interval if constant.is_free or not estimate.u else f"assumed, {interval}"
        ],
    ]


def _editable_row(screen: Screen, constant: Constant) -> h.Element:
    if constant.key is None:
        return constant_row(constant, h.span(".muted")["Always free"])
    is_free, fix = _is_free(screen, constant), partial(_fix, screen, constant)

    def choose(frees: bool) -> None:
        if frees != is_free:
            fix(_FREE if frees else constant.usual)

    choice: h.Node = h.span(".muted")["Always fixed"]
    if constant.can_be_free:
        choice = switch(
            screen,
            f"{as_plain_text(constant.meaning)}, {constant.name}",
            {True: "Free", False: "Fixed"},
            is_free,
            choose,
        )
    stated = value_at(screen.form.data, constant.key)
    text = (constant.assumed or shown_value(constant)) if stated is None else str(stated).replace("+/-", "±")
    box = text_box(screen, f"fixed {constant.name}", text, fix, aria_label=f"Value of {constant.name}", class_="num")
    return constant_row(constant, choice, None if is_free else box)


def _moved_text(law: Law) -> str:
    """An exponent that is fixed with a ± stands in the formula otherwise than in its box."""
    moved = [
        f"{each.name} to {shown_value(each)}"
        for each in law.constants
        if not each.is_free and each.estimate.u and each.assumed and not each.assumed.startswith(shown_value(each))
    ]
    return f" The runs move the assumed {' and '.join(moved)}." if moved else ""


def _law_card(screen: Screen, law: Law) -> h.Element:
    titles = {each.title: each.title for each in screen.shown.overview.laws}
    which: h.Node = h.span(".muted")[law.title]
    if len(titles) > 1:
        which = select(screen, "law", titles, law.title, partial(setattr, screen.view, "law"), aria_label="Which fit")
    head = h.tr[h.th["Parameter"], h.th["In the fit"], h.th(".num")["Value"], h.th(".num")["95 % interval"]]
    return card(
        "Correlation",
        [which, refit_button(screen)],
        h.div(
            "#formula", class_=["formula math follows", {"long": len(formula_html(law).striptags()) > _SHORT_FORMULA}]
        )[formula_html(law)],
        h.p(".pad.muted.follows")[law.scope, _moved_text(law)],
        h.div(".scroll")[
            h.table(".parameters")[h.thead[head], h.tbody[[_editable_row(screen, each) for each in law.constants]]]
        ],
        foot=law.note,
        look="law",
    )


def _headlines_card(screen: Screen) -> h.Element:
    report = screen.shown.report
    lines = [
        h.div(".pad.follows")[
            h.span(".muted")[each.subject],
            h.div(".math.headline")[each.result],
            h.p(".muted")[plain_words(each.detail, screen.form)],
        ]
        for each in (report.content.headlines if report else ())
    ]
    count = len(screen.findings)
    why = count and button(screen, "why", "See the warnings", partial(screen.view.go, Step.RUNS), "quiet push")
    return card("Result", why or None, h.div(".scroll")[lines], look="law")


def _bars(screen: Screen, budget: Budget) -> h.Node:
    estimate = budget.estimate
    shares = [(screen.write(part.source), 100 * (part.u / estimate.u) ** 2) for part in estimate.budget]
    if rest := shares[_MOST_SOURCES:]:
        shares = [*shares[:_MOST_SOURCES], ("all else", sum(share for _, share in rest))]
    bars = [
        [
            h.span(title=source)[source[0].upper(), source[1:]],
            h.span(".row")[
                h.i(style=f"width: {65 * share / max(each for _, each in shares):.1f}%"),
                "< 1 %" if share < 1 else f"{share:.0f} %",
            ],
        ]
        for source, share in shares
    ]
    return h.div[h.p(".muted.small")["Share of the variance of ", budget.of], h.div(".bars")[bars]]


def _advice(advice: Advice) -> h.Element:
    return h.div(".next")[h.b(".link.small")["Best next run"], h.h3[advice.headline], h.p[advice.gain]]


def _budget_card(screen: Screen, law: Law | None) -> h.Node:
    budgets: Sequence[Budget] = law.budgets if law else ()
    rows = [row for row in screen.shown.overview.rows if isinstance(row.result, Estimate)]
    if row := next((row for row in rows if row.id == screen.view.row), rows[0] if rows else None):
        assert isinstance(row.result, Estimate)
        name = screen.shown.overview.result.name
        budgets = [*budgets, Budget(name, f"{name} in {row.id}", row.result)]
    known = {each.label: each for each in budgets if each.estimate.u and each.estimate.budget}
    if not known:
        return warning_cards(screen)
    choice, chosen = tabs(screen, "Budget of", {label: label for label in known})
    body = h.div(".budget.pad.scroll.follows")[
        _bars(screen, known[chosen]), _advice(law.advice) if law and law.advice else None
    ]
    foot: h.Node = [
        "Where you know an uncertainty, state it. ",
        button(screen, "add", "Add uncertainties", partial(screen.view.go, Step.RIG), "quiet"),
    ]
    if law and law.advice and law.advice.other:
        other = plain_words(law.advice.other, screen.form)
        foot = h.div(".one-line", title=other)["Or: ", other]
    return card("Where the uncertainty comes from", h.span(".push")[choice], body, foot=foot, look="grow")


def _set_style(screen: Screen, part: str, value: str) -> None:
    screen.session.style = replace(screen.session.style, **{part: value})
    screen.view.tabs.pop("chart", None)


def _link(label: h.Node, address: str) -> h.Element:
    return h.button(type="button", data_download=address)[label]


def _export_bar(screen: Screen, law: Law | None) -> h.Element:
    style = screen.session.style
    units = switch(screen, "Units", {"si": "SI", "us": "US"}, style.system, partial(_set_style, screen, "system"))
    notation = switch(
        screen, "Symbols", {"U": "U, h", "k": symbols("k, α")}, style.notation, partial(_set_style, screen, "notation")
    )
    pictures = [_link(ending.upper(), f"export/chart.{ending}") for ending in ("png", "svg", "pdf")]
    is_confirmed = screen.is_current and not screen.outcome.is_first_look
    forms = [copy_button(name, *form) for name, form in copies(law).items()] if law else []
    return h.section(".card.wide.export", aria_label="Export")[
        h.div(".row")[h.span(".muted")["Units"], units, h.span(".muted")["Symbols"], notation],
        bool(chosen_chart(screen)) and h.div(".row")[h.span(".muted")["Chart"], h.span(".joined")[pictures]],
        h.div(".row")[h.span(".muted")["Tables"], _link([icon("download"), "Excel"], "export/tables.xlsx")],
        bool(law)
        and h.div(".row")[h.span(".muted")["Copy as"], h.fieldset(".joined", disabled=not is_confirmed)[forms]],
        h.a(".button.primary.push", href="report", target="_blank")["Save and open report", icon("open")],
    ]


def result_screen(screen: Screen) -> h.Element:
    report = screen.shown.report
    if screen.questions or not (report and report.content.headlines):
        return h.main(".result")[h.section(".card.wide")[no_result(screen)]]
    law = chosen_law(screen)
    left = h.div(".stack")[_law_card(screen, law) if law else _headlines_card(screen), _budget_card(screen, law)]
    return h.main(".result")[left, chart_card(screen), _export_bar(screen, law)]

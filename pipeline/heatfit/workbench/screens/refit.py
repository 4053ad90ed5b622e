"""Trying another formula on a study's own points."""

from collections.abc import Mapping
from functools import partial

import htpy as h

from heatfit.fit.formulas.formula import written
from heatfit.messages import InputError
from heatfit.quick.refit.overview import law_of
from heatfit.quick.refit.results import FitResult
from heatfit.quick.refit.table_fit import fit_table
from heatfit.report.page.notebook import frame_of
from heatfit.report.tables.table import DataTable
from heatfit.workbench.parts.controls import button, copy_button, dialog
from heatfit.workbench.parts.typesetting import copies, formula_html, shown_value
from heatfit.workbench.view import Screen, Step


def _points(screen: Screen) -> DataTable | None:
    tables = screen.shown.report.content.tables() if screen.shown.report else []
    return next((table for table in tables if table.name == "points"), None)


def _fit(screen: Screen, table: DataTable, entered: Mapping[str, str]) -> None:
    """The points of one run share their errors, and each series is fitted by itself."""
    if not screen.is_current or screen.outcome.is_first_look:
        raise InputError("bad_value", "", "The study's points are still being worked out. Try again in a moment.")
    names = [field.name for field in table.fields]
    frame = frame_of(table, bool(screen.shown.report and screen.shown.report.simulated))
    if "Left out of the fit" in frame:
        frame = frame[frame["Left out of the fit"].fillna("") == ""]
    by, run = (name if name in names else None for name in ("Series", "Run"))
    found = fit_table(frame, entered["y"], model=entered["formula"], by=by, run=run)
    screen.view.open(partial(_dialog, entered, found))


def _answer(found: FitResult) -> h.Node:
    laws = [law_of(fit, found) for fit in found.fits]
    fits = [
        h.div(".refit")[
            len(laws) > 1 and h.b[law.title],
            h.div(".math.headline")[formula_html(law)],
            h.p(".muted")[law.scope, " ", law.note],
            h.p[
                "95 % intervals: ",
                "; ".join(
                    f"{each.name} = {shown_value(each)}, {each.estimate.interval_text}" for each in law.constants
                ),
            ],
            h.span(".joined")[[copy_button(name, *form) for name, form in copies(law).items()]],
        ]
        for law in laws
    ]
    return h.div(".scroll")[fits, [h.p(".warn")[each.message] for each in (*found.left_out, *found.warnings)]]


def _dialog(entered: Mapping[str, str], found: FitResult | None, screen: Screen) -> h.Node:
    if not (table := _points(screen)):
        return None
    columns = zip(table.fields, zip(*table.rows, strict=True), strict=True)
    names = [field.name for field, cells in columns if not any(isinstance(cell, str) for cell in cells)]
    chosen = entered.get("y") or next(
        (name for name in ("Nu", screen.shown.overview.result.name) if name in names), names[0]
    )
    box = h.input(name="formula", value=entered.get("formula", ""), autofocus=True, placeholder="N0 + C * Re^a")
    body = [
        h.label["Quantity to fit", h.select(name="y")[[h.option(selected=name == chosen)[name] for name in names]]],
        h.label["Formula", box],
        h.p(".muted.small")[
            f"You can use {', '.join(map(written, names))}. Any other name is a constant to be fitted. ",
            "The intervals cover the points' scatter only, and this trial is not saved.",
        ],
        _answer(found) if found else None,
    ]
    return dialog(screen, "Fit another formula to the points", body, "Fit", partial(_fit, screen, table))


def refit_button(screen: Screen) -> h.Node:
    """Where the formula is the study's own key, it is changed there."""
    if ("model",) in screen.form.fields:
        return button(screen, "refit", "Fit another formula…", partial(screen.view.go, Step.RIG), "push")
    opening = partial(screen.view.open, partial(_dialog, {}, None))
    return button(screen, "refit", "Fit another formula…", opening, "push") if _points(screen) else None

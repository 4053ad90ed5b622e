"""The third step: the table of runs and the warnings, beside the chosen run's curves."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import htpy as h

from heatfit.messages import InputError
from heatfit.report.figures.plots import Axis, Panel, Series, Span
from heatfit.studies.common.page.guide import columns_of, value_at
from heatfit.workbench.form.fields import Form
from heatfit.workbench.form.findings import plain_words
from heatfit.workbench.form.pasting import PastedCell
from heatfit.workbench.parts.chart import READING_COLOURS, Look, across_scale, chart
from heatfit.workbench.parts.controls import button, card, dialog, empty, tabs
from heatfit.workbench.parts.scales import Scale
from heatfit.workbench.screens.frame import is_simulated, no_result, stat
from heatfit.workbench.screens.leaving_out import ask_reason
from heatfit.workbench.screens.result_chart import chosen_chart
from heatfit.workbench.screens.rig import setting
from heatfit.workbench.screens.run_table import Line, fill, paste, table_card, table_lines
from heatfit.workbench.screens.warnings import warning_cards
from heatfit.workbench.view import Screen

_FIT, _LINE, _RAW = "Readings", "Log plot", "As logged"
_MOST_UNITS = 3


def _raw_panels(screen: Screen, run: str) -> list[Panel]:
    """Draw the columns in use at full resolution, with a panel for each unit."""
    listed, limits = screen.listing.runs[run], screen.view.zoom or (-float("inf"), float("inf"))
    names = [name for role in screen.form.roles for name in columns_of(value_at(screen.form.data, role.key))]
    used = [listed.logs.find(name)[1] for name in names if listed.logs.has(name)]
    curves = sorted((each for each in listed.curves if each.column in used), key=lambda each: used.index(each.column))
    by_unit: dict[str, list[Series]] = {}
    for group, curve in enumerate(curves or listed.curves):
        series = Series(*curve.within(*limits), curve.column.name, "line", group)
        by_unit.setdefault(curve.column.unit or "", []).append(series)
    units = sorted(by_unit, key=lambda unit: -len(by_unit[unit]))[:_MOST_UNITS]
    return [
        Panel(Axis("Time", "s"), Axis("Reading", unit), by_unit[unit], 0.3 if index else 1.0)
        for index, unit in enumerate(units)
    ]


def _move_edge(screen: Screen, run: str, side: str, across: Scale, share: Any) -> None:
    fill(screen, [PastedCell(run, side, f"{across.at(float(share)):.10g}")])


def _overlay(screen: Screen, run: str, window: Sequence[float | None], across: Scale) -> h.Node:
    """An end of the window that is not known, or not in view, waits at the frame's edge."""
    parts = []
    for side, end, rest in zip(("from", "to"), window, (across.low, across.high), strict=True):
        place = min(max(float(across.percent(rest if end is None else end)), 0.0), 100.0)
        control = screen.on(f"edge {side}", partial(_move_edge, screen, run, side, across))
        text = "auto" if end is None else f"{round(end, 1):g} s"
        marks = {"aria-valuenow": f"{place:.2f}", "aria-valuetext": text, "aria-label": f"Window {side}"}
        edge = h.div(
            marks,
            id=control,
            class_=["edge", side],
            role="slider",
            tabindex="0",
            style=f"left: {place:.2f}%",
            data_drag=control,
        )
        parts.append(edge[h.b[text], h.i])
    if selection := screen.view.selection:
        start, stop = (min(max(float(each), 0.0), 100.0) for each in across.percent(selection))
        parts.append(h.div(".selection", style=f"left: {start:.2f}%; right: {100 - stop:.2f}%"))
    return parts


def _window(screen: Screen, run: str, line: Line) -> list[float | None]:
    found = line.rows[0].window if line.is_run and len(line.rows) == 1 else None
    stated = screen.listing.runs[run].logs.window(screen.runs.window(run))
    return [found[side] if end is None and found else end for side, end in enumerate(stated)]


def _run_chart(screen: Screen, run: str, line: Line, panels: Sequence[Panel], has_window: bool) -> h.Element:
    view, window = screen.view, _window(screen, run, line)
    across = across_scale(panels, view.zoom)

    def mark(shares: Sequence[float]) -> None:
        start, stop = sorted(across.at(float(share)) for share in shares)
        view.selection = (start, stop) if stop > start else None

    if has_window and window[0] is not None and window[1] is not None:
        shade = Span(window[0], window[1])
        panels = [
            replace(each, layers=[*(one for one in each.layers if not isinstance(one, Span)), shade]) for each in panels
        ]
    look = Look(READING_COLOURS, is_simulated(screen), view.zoom, on_span=screen.on("span", mark))
    look = replace(look, overlay=partial(_overlay, screen, run, window))
    return chart(panels, look, f"The readings of {run}")


def _settings_dialog(run: str, screen: Screen) -> h.Element:
    in_table = screen.form.guide.run_keys(screen.form.data)
    fields = [
        field
        for key, field in screen.runs.fields(run).items()
        if key[0] not in in_table and (len(key) < 3 or key[0] == "streams") and field.form is not Form.COLUMN
    ]
    sensors = [name for role in screen.form.roles for name in columns_of(value_at(screen.form.data, role.key))]
    leave = [
        button(screen, f"sensor {name}", name, partial(ask_reason, screen.view, {"run": run, "sensor": name}))
        for name in dict.fromkeys(sensors)
        if "*" not in name
    ]
    body = [
        h.div(".row.wrap")[h.b["Leave out a sensor:"], leave] if leave else None,
        h.div(".scroll")[[setting(screen, field) for field in fields]],
    ]
    return dialog(screen, f"Settings of {run} alone", body)


def _span_buttons(screen: Screen, run: str) -> h.Node:
    view = screen.view
    ends = [f"{end:.10g}" for end in view.selection] if view.selection else ["", ""]

    def zoom(limits: tuple[float, float] | None) -> None:
        view.zoom = limits
        view.selection = None

    return [
        view.selection and button(screen, "zoom", "Zoom in", partial(zoom, view.selection), "remedy"),
        view.zoom and not view.selection and button(screen, "unzoom", "Zoom out", partial(zoom, None), "remedy"),
        button(screen, "leave span", "Leave out a span…", partial(ask_reason, view, {"run": run, "span": ends})),
        not view.selection
        and button(screen, "run settings", "More…", partial(view.open, partial(_settings_dialog, run))),
    ]


def _terms(line: Line) -> h.Node:
    facts = line.rows[0].facts if len(line.rows) == 1 else ()
    return bool(facts) and h.div(".terms.follows")[[stat(fact) for fact in facts]]


def _run_card(screen: Screen, run: str, line: Line) -> h.Element:
    plot = None if screen.questions else screen.shown.plots.get(f"run-{run}")
    views = dict(zip((_FIT, _LINE), plot.columns, strict=False)) if plot else {}
    choice, chosen = tabs(screen, "View of the run", {name: name for name in (*views, _RAW)})
    try:
        panels = _raw_panels(screen, run) if chosen == _RAW else views[chosen]
        drawn = _run_chart(screen, run, line, panels, chosen != _LINE) if panels else empty("There are no readings")
    except InputError as error:
        drawn = empty("This run cannot be drawn", plain_words(error.message, screen.form))
    beside = h.span(".row.push")[bool(views) and choice, _span_buttons(screen, run)]
    foot = "Drag an edge to set the window. Drag across the chart to zoom in or to leave out a span."
    return card(line.id, beside, drawn, _terms(line), foot=foot, look="run named")


def _point_card(screen: Screen, line: Line) -> h.Element:
    """A row of a table has no curve, so it is shown among the others."""
    series = line.rows[0].mode if line.rows else ""
    found = chosen_chart(screen, next((law for law in screen.shown.overview.laws if law.title == series), None))
    look = Look(is_simulated=is_simulated(screen), on_point=screen.on("point", screen.view.choose_row), chosen=line.id)
    drawn = chart(found.columns[0], look, found.caption) if found else no_result(screen)
    return card(f"Row {line.id}", None, drawn, _terms(line), look="follows")


def runs_screen(screen: Screen) -> h.Element:
    lines = table_lines(screen)
    if not lines:
        return h.main(".runs")[warning_cards(screen), h.section(".card")[no_result(screen)]]
    wanted = (screen.view.row, screen.listing.run_of(screen.view.row))
    line = next((each for name in wanted for each in lines if each.id == name), lines[0])
    run = screen.listing.run_of(line.id)
    detail = _run_card(screen, run, line) if run else _point_card(screen, line)
    anywhere = screen.on("paste a sheet", partial(paste, screen, None)) if screen.listing.runs else None
    left = h.div(".stack")[table_card(screen, lines, line.id), warning_cards(screen)]
    return h.main(".runs", data_paste=anywhere)[left, detail]

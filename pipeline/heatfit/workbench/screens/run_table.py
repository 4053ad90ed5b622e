"""The table of runs, whose cells take typed values and columns from a spreadsheet."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import htpy as h

from heatfit.fit.estimate import Estimate
from heatfit.messages import InputError, counted
from heatfit.report.tables.table import spreadsheet_safe
from heatfit.sentences import converted, number_text
from heatfit.studies.common.page.guide import table_at
from heatfit.studies.common.page.overview import Key, Row, span_text
from heatfit.units.systems import change_of
from heatfit.workbench.form.entries import Typed, read, shown
from heatfit.workbench.form.fields import FormField
from heatfit.workbench.form.findings import Harm
from heatfit.workbench.form.pasting import PastedCell, pasted_cells
from heatfit.workbench.form.run_entries import AUTO, exclusions
from heatfit.workbench.form.units import units_of
from heatfit.workbench.parts.controls import button, card, check_box, copy_button, icon, select, text_box
from heatfit.workbench.screens.leaving_out import ask_reason
from heatfit.workbench.view import Screen

_SIDES = ("from", "to")
_MOST_LINES = 200


@dataclass(frozen=True)
class Line:
    """A line of the table: a run with its results, or one steady point."""

    id: str
    rows: Sequence[Row]
    is_run: bool


def _in_natural_order(name: str) -> list[tuple[int, str]]:
    return [(int(digits or 0), text) for digits, text in re.findall(r"(\d{0,18})(\D*)", name)]


def table_lines(screen: Screen) -> list[Line]:
    """The points of a run with several show while it is chosen. Excluded ones have no result, and are listed too."""
    listing = screen.listing
    rows = {row.id: row for row in screen.shown.overview.rows if not screen.questions}
    excluded = [each.run for each in exclusions(screen.form.data).values() if each.run and each.run not in rows]
    points = sorted(dict.fromkeys([*rows, *excluded]), key=_in_natural_order) if excluded else list(rows)
    by_run: dict[str | None, list[Line]] = {}
    for name in points:
        by_run.setdefault(listing.run_of(name), []).append(Line(name, [rows[name]] if name in rows else [], False))
    lines, chosen = [], listing.run_of(screen.view.row) or next(iter(listing.runs), None)
    for run in listing.runs:
        own = by_run.get(run, [])
        lines.append(Line(run, [row for line in own for row in line.rows], True))
        if run == chosen and (len(own) > 1 or any(line.id != run and not line.rows for line in own)):
            lines += [line for line in own if line.id != run]
    return lines + by_run.get(None, [])


def _fields(screen: Screen) -> list[FormField]:
    run = next(iter(screen.listing.runs), None)
    names = screen.form.guide.run_keys(screen.form.data) if run else ()
    return [field for name in names if (field := screen.runs.field(run or "", name))]


def _own_and_found(screen: Screen, run: str, field: FormField) -> tuple[Typed, Typed]:
    found = screen.runs.series_of(run) if field.name == "series" else screen.runs.found(run, field.name)
    return shown(field, screen.runs.entry(run).get(field.name)), shown(field, found)


def _column_unit(screen: Screen, field: FormField) -> str:
    stated = (each.unit for run in screen.listing.runs for each in _own_and_found(screen, run, field) if each.unit)
    chosen = screen.view.tabs.get(f"unit of {field.name}")
    return next(stated, chosen or next(iter(units_of(field.dimensions)), ""))


def fill(screen: Screen, cells: Sequence[PastedCell]) -> None:
    """All cells are taken, or none."""
    fields = {field.name: field for field in _fields(screen)}
    values: dict[str, dict[Key, Any]] = {cell.run: {} for cell in cells}
    ends: dict[str, dict[int, str]] = {}
    for cell in cells:
        if cell.column in _SIDES:
            typed = f"{cell.text} {cell.unit}" if cell.text and cell.unit else cell.text
            ends.setdefault(cell.run, {})[_SIDES.index(cell.column)] = typed
            continue
        field = fields[cell.column]
        try:
            values[cell.run][field.key] = read(field, Typed(cell.text, cell.unit or _column_unit(screen, field)))
        except InputError as error:
            raise error.within(f"{field.title} of {cell.run}") from None
    for run, own in ends.items():
        values[run][("window",)] = screen.runs.window_with(run, own)
    screen.edit(*screen.runs.with_series(values))


def paste(screen: Screen, start: tuple[str, str] | None, text: str) -> None:
    columns = {field.title.casefold(): field.name for field in _fields(screen)} | {side: side for side in _SIDES}
    cells = pasted_cells(str(text), list(screen.listing.runs), columns, start)
    fill(screen, cells)
    if not screen.view.message:
        screen.view.tell(
            f"Pasted {counted(len(cells), 'cell')} into {counted(len({cell.run for cell in cells}), 'run')}."
        )


def _choose_unit(screen: Screen, field: FormField, unit: str) -> None:
    """As in any field, the numbers that were typed stay, and take the new unit."""
    before = _column_unit(screen, field)
    screen.view.tabs[f"unit of {field.name}"] = unit
    own = {run: _own_and_found(screen, run, field)[0] for run in screen.listing.runs}
    cells = [
        PastedCell(run, field.name, _cell_text(typed, before), unit)
        for run, typed in own.items()
        if typed.unit == before
    ]
    if cells:
        fill(screen, cells)
    elif _column_unit(screen, field) != unit:
        screen.view.tell("These values have their units from the files. Type a value with its own unit to replace one.")


def _cell_text(typed: Typed, column_unit: str) -> str:
    return str(Typed(typed.text, "" if typed.unit == column_unit else typed.unit, typed.uncertainty))


def _texts(screen: Screen, line: Line, fields: Sequence[FormField], units: Sequence[str]) -> list[tuple[str, str]]:
    """Return each editable cell's own text, and what was found in its place."""
    texts = []
    for field, unit in zip(fields, units, strict=True):
        own, found = _own_and_found(screen, line.id, field) if line.is_run else (Typed(), Typed())
        texts.append((_cell_text(own, unit), _cell_text(found, unit)))
    window = line.rows[0].window if len(line.rows) == 1 else None
    for side, end in enumerate(screen.runs.window(line.id) if line.is_run else (AUTO, AUTO)):
        texts.append(("" if end == AUTO else end.removesuffix(" s"), f"{round(window[side], 1):g}" if window else ""))
    return texts


def _cell(screen: Screen, line: Line, column: str, title: str, texts: tuple[str, str]) -> h.Element:
    look = "" if column == "series" else "num"
    if not line.is_run:
        return h.td(class_=["edit", "muted", "fixed", look])[texts[1]]
    name = f"cell {column} {line.id}"
    box = text_box(
        screen,
        name,
        texts[0],
        lambda text: fill(screen, [PastedCell(line.id, column, text.strip())]),
        placeholder=texts[1],
        aria_label=f"{title} of {line.id}",
        data_column=column,
        data_paste=screen.on(f"paste {name}", partial(paste, screen, (line.id, column))),
        list="series-names" if column == "series" else None,
    )
    return h.td(class_=["edit", look])[box]


def _result(screen: Screen, line: Line) -> tuple[str, str]:
    """Return the value, and its standard uncertainty."""
    field, system = screen.shown.overview.result, screen.session.style.system
    change = change_of(field.unit, system)
    if len(line.rows) != 1:
        text = converted(span_text([row.result for row in line.rows], field.unit), partial(change_of, system=system))
        return text.removesuffix(f" {change.unit}"), ""
    result = line.rows[0].result
    if isinstance(result, Estimate):
        value, _, uncertainty = str(result.scaled(change.factor)).partition(" ± ")
        return value, uncertainty
    return "" if result is None else number_text(result * change.factor, field.digits), ""


def _use_box(screen: Screen, line: Line) -> h.Node:
    stated = exclusions(screen.form.data).items()
    places = [index for index, each in stated if each.run == line.id and not (each.sensor or each.span)]

    def toggle(is_on: bool) -> None:
        if is_on:
            screen.edit({("exclude", index): None for index in reversed(places)})
        else:
            ask_reason(screen.view, {"run": line.id})

    return check_box(screen, f"use {line.id}", not places, toggle, aria_label=f"Use {line.id}")


def _name_cell(screen: Screen, line: Line) -> h.Element:
    row = line.rows[0] if len(line.rows) == 1 else None
    remark = (row.left_out or row.mode) if row else (counted(len(line.rows), "point") if line.rows else "")
    dot = remark in ("heating", "cooling") and h.i(".dot", style=f"--c: var(--{remark})")
    name = button(screen, f"row {line.id}", line.id, partial(screen.view.choose_row, line.id), "plain")
    return h.td(".name", title=f"{line.id} {remark}")[name, h.span(".muted.small")[dot, remark]]


def _heading(screen: Screen, field: FormField, unit: str) -> h.Element:
    if not (units := units_of(field.dimensions)):
        return h.th(".text")[field.title]
    options, action = {each: each for each in units}, partial(_choose_unit, screen, field)
    return h.th(".num.number")[
        field.title, select(screen, f"unit of {field.name}", options, unit, action, aria_label=f"{field.title}, unit")
    ]


def _fact(line: Line, label: str) -> str:
    return next((fact.text for row in line.rows for fact in row.facts if fact.label == label), "")


def _choose_line(screen: Screen, name: str, value: object) -> None:
    screen.view.choose_row(name)


def table_card(screen: Screen, lines: Sequence[Line], chosen: str) -> h.Element:
    fields, has_runs = _fields(screen), bool(screen.listing.runs)
    units = [_column_unit(screen, field) for field in fields]
    columns = [(field.name, field.title) for field in fields]
    columns += [(side, f"Window {side}") for side in _SIDES if has_runs]
    doubted = {
        screen.listing.run_of(name) or name for each in screen.findings if each.harm < Harm.NOTE for name in each.runs
    }
    result = screen.shown.overview.result
    result_unit = change_of(result.unit, screen.session.style.system).unit
    headings = [f"{field.title} ({unit})" if unit else field.title for field, unit in zip(fields, units, strict=True)]
    headings += ["From (s)", "To (s)"] if has_runs else []
    copied = [["Run", *headings, f"{result.name} ({result_unit})", "Standard uncertainty"]]
    facts = [] if has_runs else [fact.label for row in screen.shown.overview.rows[:1] for fact in row.facts[:2]]
    body: list[h.Element] = []
    shows_all = bool(screen.view.tabs.get("all rows"))
    for line in lines:
        texts, (value, uncertainty) = _texts(screen, line, fields, units)[: len(columns)], _result(screen, line)
        copied.append([line.id, *(own or found for own, found in texts), value, uncertainty])
        if len(body) >= _MOST_LINES and not shows_all:
            continue
        choose = screen.on(f"line {line.id}", partial(_choose_line, screen, line.id))
        looks = {"selected": line.id == chosen, "point": has_runs and not line.is_run}
        body.append(
            h.tr(id=choose, data_choose=choose, class_=looks)[
                h.td[_use_box(screen, line)],
                _name_cell(screen, line),
                [_cell(screen, line, *column, own) for column, own in zip(columns, texts, strict=True)],
                [h.td(".num.fact.muted")[_fact(line, label)] for label in facts],
                h.td(".num.computed.follows")[h.b[value], uncertainty and h.span(".muted")[f" ± {uncertainty}"]],
                h.td(".computed.mark")[
                    line.id in doubted and h.span(title="It has a warning")[icon("warning", "warn")]
                ],
            ]
        )
    head = h.tr[
        h.th(".use")["Use"],
        h.th["Run" if has_runs else "Row"],
        [_heading(screen, field, unit) for field, unit in zip(fields, units, strict=True)],
        has_runs and [h.th(".num.time")["Window", h.br, "from (s)"], h.th(".num.time")[h.br, "to (s)"]],
        [h.th(".num.fact")[label] for label in facts],
        h.th(".num.value")[result.name, h.br, result_unit],
        h.th(".mark", aria_label="Warnings"),
    ]
    names = h.datalist("#series-names")[[h.option(value=name) for name in table_at(screen.form.data, "series")]]
    more = len(body) < len(lines) and button(
        screen, "all rows", f"Show all {len(lines)}", partial(screen.view.tabs.update, {"all rows": "yes"}), "quiet"
    )
    text = "".join("\t".join(map(spreadsheet_safe, row)) + "\r\n" for row in copied)
    beside = [
        h.span(".muted")[
            "Type in a cell, or paste a column from Excel" if has_runs else "Untick a row to leave it out"
        ],
        h.span(".push")[copy_button([icon("copy"), "Copy table"], text, "The table is copied.")],
    ]
    foot = "Grey values were found automatically. " if has_runs else ""
    if any(isinstance(row.result, Estimate) for row in screen.shown.overview.rows):
        foot += "± is one standard uncertainty."
    grid = h.div(".scroll")[h.table(".grid")[h.thead[head], h.tbody[body]], more, names]
    return card(screen.form.guide.steps[2] if has_runs else "Rows", beside, grid, foot=foot, look="run-table")

"""Beside a file's cells: its curves, the checks on it, and how it was read."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import htpy as h
import numpy as np

from heatfit.arrays import floats
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.table import Column
from heatfit.messages import Notice, counted
from heatfit.report.figures.plots import Axis, Panel, Series, thinned
from heatfit.report.tables.table import range_text
from heatfit.units import Dimension
from heatfit.units import dimensions as dim
from heatfit.workbench.form.fields import Form, FormField
from heatfit.workbench.form.findings import findings
from heatfit.workbench.form.roles import ColumnRoles
from heatfit.workbench.form.units import UNITS, as_offered, units_of
from heatfit.workbench.parts.chart import READING_COLOURS, Look, chart
from heatfit.workbench.parts.controls import button, card, empty, icon, select
from heatfit.workbench.parts.field_rows import field_row
from heatfit.workbench.screens.columns import colour_groups, give_unit
from heatfit.workbench.study.files import DataFile
from heatfit.workbench.view import Screen, element_id

_MOST_CURVES = 12
_USUAL_OPTIONS = ("header_line", "first_line", "last_line", "delimiter", "decimal", "time_format", "sheet")
_DETAILS = {
    "sheet": ("Sheet", "sheet"),
    "header": ("Column names", "header_line"),
    "readings": ("Readings", ""),
    "delimiter": ("Separator", "delimiter"),
    "decimal mark": ("Decimal mark", "decimal"),
    "time": ("Time", ""),
}


def file_notices(screen: Screen, file: DataFile) -> list[Notice]:
    """List what the reader said of a file's columns in use, and what the sensors' screening found in its runs."""
    if not file.table:
        return []
    used = ColumnRoles(file, file.table, screen.files, screen.runs).by_column if file.table.warnings else {}
    columns = tuple(each for each in file.table.columns if each in used or each.role == "time")
    own = replace(file.table, columns=columns).warnings
    is_about = [
        each for each in screen.shown.warnings if each.where.partition(",")[0].removeprefix("run ") in file.runs
    ]
    return [*own, *(each for each in is_about if each.code.startswith("sensor"))]


def _plotted(roles: ColumnRoles) -> list[Column]:
    """The temperatures tell most, and share an axis."""
    numeric = [column for column in roles.table.channels if column in roles.by_column]
    temperatures = [column for column in numeric if dim.TEMPERATURE in roles.by_column[column].dimensions]
    return (temperatures or numeric[:1] or roles.table.channels[:1])[:_MOST_CURVES]


def _curve(roles: ColumnRoles, column: Column, is_timed: bool) -> Series:
    group, role = colour_groups(roles).get(column, 0), roles.by_column.get(column)
    label = role.label if role and role.form is Form.CHANNEL else column.name
    if not (is_timed and column.time):
        return Series(*thinned(floats(roles.table.lines_of(column)), column.values), label, "points", group)
    seconds = column.time.seconds
    if column.time.readings[0].kind != "elapsed":
        seconds = seconds - np.nanmin(seconds)
    known = np.isfinite(seconds + column.values)
    time, values = thinned(seconds[known], column.values[known])
    restarts = np.flatnonzero(np.diff(time) < 0) + 1  # runs below each other are not joined by a line
    return Series(np.insert(time, restarts, np.nan), np.insert(values, restarts, np.nan), label, "line", group)


def _unit(roles: ColumnRoles, column: Column) -> str:
    return as_offered(roles.unit_of(column), units_of(UNITS))


def _preview_card(screen: Screen, roles: ColumnRoles) -> h.Element:
    if not (columns := _plotted(roles)):
        return card("Preview", None, empty("There are no numbers to draw"), look="preview")
    is_timed = bool(roles.table.axes) and not screen.form.has_table
    role = roles.by_column.get(columns[0])
    name = "Temperature" if role and dim.TEMPERATURE in role.dimensions else columns[0].name
    across = Axis("Time", "s") if is_timed else Axis("Row")
    panel = Panel(across, Axis(name, _unit(roles, columns[0])), [_curve(roles, each, is_timed) for each in columns])
    look = Look(READING_COLOURS, roles.table.simulated, most_ticks=5)
    return card("Preview", None, chart([panel], look, f"The readings of {roles.file.label}"), look="preview")


def _checks(screen: Screen, roles: ColumnRoles) -> list[h.Element]:
    lines, doubts = [], []
    if roles.table.axes and not screen.form.has_table:
        steps = np.diff(roles.table.axes[0].seconds)
        if (steps := steps[steps > 0]).size:
            lines.append(f"The time advances by {np.median(steps):.3g} s")
    for role in {role.key: role for role in roles.by_column.values() if role.form is Form.CHANNEL}.values():
        columns = [column for column, own in roles.by_column.items() if own is role]
        values = np.concatenate([column.values for column in columns])
        if wrong := next(filter(roles.has_wrong_unit, columns), None):
            doubts.append(f"{role.label} is not measured in {_unit(roles, wrong)}. Choose another unit or role.")
        elif (values := values[np.isfinite(values)]).size:
            span = range_text([values.min(), values.max()], 3)
            lines.append(f"{role.label}: {span} {_unit(roles, columns[0])}")
    for column, role in roles.by_column.items():
        values = column.values[np.isfinite(column.values)]
        if role.form is Form.COLUMN and column.role == "text":
            lines.append(f"{column.name}: {counted(len(set(column.labels()[0])), 'value')}")
        elif role.form is Form.COLUMN and values.size:
            lines.append(f"{column.name}: {range_text([values.min(), values.max()], 3)} {column.unit or ''}")
    return [*(_line("warning", text) for text in doubts), *(_line("check", text) for text in lines)]


def _unit_rows(screen: Screen, roles: ColumnRoles, fields: list[FormField]) -> Iterator[h.Element]:
    """Ask once for each quantity whose columns lack their unit, since they may lie out of view."""
    first_of: dict[tuple[Dimension, ...], tuple[FormField, Column]] = {}
    for field in fields:
        for column, role in roles.by_column.items():
            if role.key == field.key[:-1]:
                first_of.setdefault(tuple(role.dimensions), (field, column))
    for dimensions, (field, column) in first_of.items():
        options, action = {unit: unit for unit in units_of(dimensions)}, partial(give_unit, screen, roles, column)
        label = h.label(for_=element_id(field.id))[f"Unit of {dimensions[0].name}"]
        yield h.div(".field")[label, select(screen, field.id, options, "", action, data_needed=True)]


def _open_questions(screen: Screen, roles: ColumnRoles) -> list[h.Node]:
    fields = [question.field for question in screen.questions if question.is_about_data]
    lines: list[h.Node] = list(_unit_rows(screen, roles, [field for field in fields if field.name == "unit"]))
    for field in (field for field in fields if field.name != "unit"):
        if field in screen.form.roles:
            lines.append(_line("warning", f"Give a column the role “{field.label}”."))
        elif field.key[:-1] != screen.form.reading_key or not screen.view.tabs.get("reading"):
            lines.append(field_row(screen, field, is_needed=True))
    return lines


def _line(mark: str, text: h.Node) -> h.Element:
    return h.div(".check")[icon(mark, "ok" if mark == "check" else "warn"), h.span[text]]


def _checks_card(screen: Screen, roles: ColumnRoles) -> h.Element:
    doubts = findings([], file_notices(screen, roles.file), screen.form)
    lines: h.Node = [
        _open_questions(screen, roles),
        [_line("warning", [h.b[each.title, ". "], each.message]) for each in doubts],
        _checks(screen, roles),
    ]
    return card("Checks", None, h.div(".pad.scroll.checks.narrow")[lines], look="grow")


def _detected(file: DataFile) -> dict[str, str]:
    details = file.table.details if file.table else {}
    found = {key: details[key].replace("line", "row") for key in _DETAILS if key in details}
    return {key: text[:1].upper() + text[1:] for key, text in found.items()}


def _option_row(screen: Screen, field: FormField, file: DataFile) -> h.Element:
    detected = _detected(file)
    found = next((detected.get(key, "") for key, (_, name) in _DETAILS.items() if name == field.name), "")
    return field_row(screen, field, automatic=f"Found: {found.lower()}" if found else "Automatic")


def reading_card(screen: Screen, file: DataFile, is_open: bool) -> h.Element:
    toggle = partial(screen.view.tabs.update, {"reading": "" if is_open else "open"})
    change = bool(file.table) and button(screen, "reading", "Done" if is_open else "Change…", toggle, "quiet push")
    if not is_open:
        facts = [[h.dt[_DETAILS[key][0]], h.dd[text]] for key, text in _detected(file).items()]
        return card("How it was read", change, h.dl(".facts.pad")[facts], look="fixed")
    names = dict.fromkeys([*_USUAL_OPTIONS, *ReadOptions.model_fields])
    fields = [screen.form.fields[(*screen.form.reading_key, name)] for name in names]
    rows = h.div(".pad.scroll.narrow")[[_option_row(screen, field, file) for field in fields]]
    return card("How to read the files", change, rows, foot="What you leave empty is detected.", look="grow explained")


def side_cards(screen: Screen, roles: ColumnRoles) -> h.Node:
    is_open = bool(screen.view.tabs.get("reading"))
    checks = None if is_open else _checks_card(screen, roles)
    return [_preview_card(screen, roles), checks, reading_card(screen, roles.file, is_open)]

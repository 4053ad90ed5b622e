"""A file's raw cells, with each column's role and unit above them."""

import re
from collections.abc import Sequence
from functools import partial

import htpy as h
import numpy as np

from heatfit.ingest.table import Column, Table
from heatfit.messages import counted
from heatfit.studies.common.page.guide import value_at
from heatfit.workbench.form.fields import Form
from heatfit.workbench.form.roles import ColumnRoles
from heatfit.workbench.form.units import as_offered, units_of
from heatfit.workbench.parts.chart import READING_COLOURS
from heatfit.workbench.parts.controls import card, check_box, select
from heatfit.workbench.parts.field_rows import enter
from heatfit.workbench.study.edits import is_unfilled
from heatfit.workbench.view import Screen

_MOST_ROWS = 50
_MOST_NOTES = 6
_MANY_COLUMNS = 8
_TIME = "time"


def colour_groups(roles: ColumnRoles) -> dict[Column, int]:
    """Columns of one role share a colour."""
    order = list(dict.fromkeys(role.key for role in roles.by_column.values()))
    return {column: order.index(role.key) for column, role in roles.by_column.items()}


def _give_role(screen: Screen, roles: ColumnRoles, column: Column, chosen: str) -> None:
    form = screen.form
    role = next((each for each in form.roles if each.id == chosen), None)
    if role:
        screen.edit(*roles.with_role(column, role))
    elif chosen == _TIME:
        screen.edit(*roles.without_role(column), form.changes_for((*form.reading_key, "time"), column.name))
    elif column.role == "time" and column not in roles.by_column:
        screen.view.tell("A log needs its time. Give the role Time to the column that holds it.")
    else:
        screen.edit(*roles.without_role(column))


def _role_list(screen: Screen, roles: ColumnRoles, column: Column) -> h.Element:
    options = {"": "Not used"} | ({} if screen.form.has_table else {_TIME: "Time"})
    options |= {role.id: role.label.replace("temperature", "temp.") for role in screen.form.roles}
    role, group = roles.by_column.get(column), colour_groups(roles).get(column)
    chosen = role.id if role else (_TIME if column.role == "time" and _TIME in options else "")
    colour = "#566b87" if group is None else READING_COLOURS[group % len(READING_COLOURS)]
    return select(
        screen,
        f"role {roles.table.columns.index(column)}",
        options,
        chosen,
        partial(_give_role, screen, roles, column),
        aria_label=f"Role of {column.name}",
        class_="role" if chosen else "muted",
        style=f"--c: {colour}",
        title=options[chosen],
    )


def _time_list(screen: Screen, column: Column, name: str) -> h.Node:
    axis = column.time
    is_elapsed = axis is None or axis.readings[0].kind == "elapsed"
    field = screen.form.fields.get((*screen.form.reading_key, "time_unit" if is_elapsed else "time_format"))
    if field is None or axis is None:
        return None
    stated = value_at(screen.form.data, field.key)
    is_open = is_unfilled(stated)
    found = {"dated": "Date and time", "clock": "Time of day"}.get(axis.readings[0].kind, column.unit or "As read")
    options = {"": "Choose…" if is_open else found, **field.choices}
    chosen, action = "" if is_open else str(stated or ""), partial(enter, screen, field, "text")
    return select(screen, name, options, chosen, action, aria_label=f"Unit of {column.name}", data_needed=is_open)


def give_unit(screen: Screen, roles: ColumnRoles, column: Column, unit: str) -> None:
    screen.edit(*roles.with_unit(column, unit))


def _unit_list(screen: Screen, roles: ColumnRoles, column: Column) -> h.Node:
    role, name = roles.by_column.get(column), f"unit {roles.table.columns.index(column)}"
    if column.role == "time" and not role:
        return _time_list(screen, column, name)
    if not role or role.form is not Form.CHANNEL:
        return h.span(".muted.unit")[column.unit]
    units = units_of(role.dimensions)
    chosen = as_offered(roles.unit_of(column), units)
    return select(
        screen,
        name,
        {unit: unit for unit in units},
        chosen,
        partial(give_unit, screen, roles, column),
        aria_label=f"Unit of {column.name}",
        data_needed=not chosen,
    )


def _cell(column: Column, row: int) -> str:
    if row < len(column.cells):
        return column.cells[row]
    return f"{column.values[row]:.10g}" if row < len(column.values) and np.isfinite(column.values[row]) else ""


def _body(table: Table, columns: Sequence[Column]) -> h.Node:
    header = re.findall(r"\d+", table.details.get("header", ""))
    notes = [(line, text) for line, text in table.notes.items() if line < table.lines[0]][-_MOST_NOTES:]
    looks = [None if column.role != "readings" else "num" for column in columns]
    names = [
        h.td(class_=look, title=column.label)[
            column.heading.group and [h.small[column.heading.group]], column.heading.text or column.name
        ]
        for column, look in zip(columns, looks, strict=True)
    ]
    return [
        [h.tr(".skipped")[h.td[line], h.td(colspan=len(columns))[text]] for line, text in notes],
        h.tr(".names")[h.td[header[-1:]], names],
        [
            h.tr[
                h.td[int(line)],
                [h.td(class_=look)[_cell(each, row)] for each, look in zip(columns, looks, strict=True)],
            ]
            for row, line in enumerate(table.lines[:_MOST_ROWS])
        ],
    ]


def sheet_card(screen: Screen, roles: ColumnRoles, adoption: h.Node) -> h.Element:
    table, tabs = roles.table, screen.view.tabs
    columns: Sequence[Column] = table.columns
    in_use = [column for column in columns if column in roles.by_column or column.role == "time"]
    beside = adoption
    if not adoption and len(columns) > _MANY_COLUMNS and 0 < len(in_use) < len(columns):
        is_on = bool(tabs.get("columns in use"))
        box = check_box(screen, "in use", is_on, lambda on: tabs.update({"columns in use": "yes" if on else ""}))
        beside = h.label(".push")[box, f" Only the {len(in_use)} of {len(columns)} columns in use"]
        columns = in_use if is_on else columns
    head = None
    is_aside = roles.file.is_named and not (roles.file.is_data or screen.listing.problem)
    if screen.form.kind and not adoption and not is_aside:
        head = h.thead[
            h.tr[h.th["Role"], [h.th[_role_list(screen, roles, column)] for column in columns]],
            h.tr[h.th["Unit"], [h.th[_unit_list(screen, roles, column)] for column in columns]],
        ]
    widths = h.colgroup[h.col(style="width: 46px"), [h.col for _ in columns]]
    grid = h.table(".sheet", style=f"min-width: {46 + 142 * len(columns)}px")[
        widths, head, h.tbody[_body(table, columns)]
    ]
    foot = "Roles hold for all files. Thermometers with one role are averaged." if head else ""
    if screen.form.has_table and head:
        foot = "Give a unit where the header has none."
    size = counted(len(columns), "column") + (f", first {_MOST_ROWS} rows" if len(table.lines) > _MOST_ROWS else "")
    hint = head and h.span(".muted")["Say what each column holds"]
    scrolling = h.div(".scroll", tabindex="0", role="region", aria_label="The file's cells")[grid]
    return card(
        roles.file.label, [hint, beside], scrolling, foot=h.span(".row")[foot, h.span(".push")[size]], look="grow named"
    )

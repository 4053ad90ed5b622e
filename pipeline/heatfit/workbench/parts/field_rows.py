"""A field of the form as its controls: a number, a unit and an optional ±, or a list, or a text."""

from dataclasses import replace
from functools import partial
from typing import Any

import htpy as h

from heatfit.messages import InputError
from heatfit.physics.solids import MATERIALS
from heatfit.studies.common.page.guide import SOLUTIONS, columns_of, value_at
from heatfit.workbench.form.entries import Typed, read, shown
from heatfit.workbench.form.fields import Form, FormField
from heatfit.workbench.form.findings import plain_words
from heatfit.workbench.form.roles import renamed
from heatfit.workbench.form.units import units_of
from heatfit.workbench.parts.controls import check_box, select, text_box
from heatfit.workbench.view import Screen, element_id

_BY_NAME = "another fluid"


def value_of(screen: Screen, field: FormField) -> Any:
    return value_at(screen.runs.entry(field.run) if field.run else screen.form.data, field.key)


def store(screen: Screen, field: FormField, value: Any) -> None:
    if field.run:
        screen.edit(*screen.runs.with_series({field.run: {field.key: value}}))
        return
    changes = dict(screen.form.changes_for(field.key, value))
    section = field.key[:-1]
    if field.name == "properties" and value and section[0] != "series":  # a liquid has a name or a table
        changes |= {(*section, "fluid"): None, (*section, "mass_fraction"): None}
    elif field.name == "fluid" and value not in SOLUTIONS and screen.view.tabs.get(field.id) != _BY_NAME:
        changes[(*section, "mass_fraction")] = None
    screen.edit(changes)


def _likely_unit(screen: Screen, field: FormField) -> str:
    """The entries of a list, such as the depths, are likely to share a unit."""
    offered = units_of(field.dimensions)
    siblings = value_at(screen.form.data, field.key[:-1]) if isinstance(field.key[-1], int) else None
    stated = [shown(field, each).unit for each in siblings] if isinstance(siblings, list) else []
    return next((unit for unit in (*stated, *offered) if unit in offered), "")


def _typed(screen: Screen, field: FormField) -> Typed:
    """The study's own value shows, unless a later entry was refused."""
    stated, held = shown(field, value_of(screen, field)), screen.view.typed.get(field.id)
    if held and (field.id in screen.view.refusals or not stated.text):
        return held
    return stated if stated.text else Typed(unit=_likely_unit(screen, field))


def enter(screen: Screen, field: FormField, part: str, text: str) -> None:
    """Take one box's entry. What cannot be used stays in view with the reason, and the study stays as it is."""
    view = screen.view
    typed = view.typed[field.id] = replace(_typed(screen, field), **{part: text})
    try:
        store(screen, field, read(field, typed))
    except InputError as error:
        view.refusals[field.id] = plain_words(error.message, screen.form)
        return
    view.refusals.pop(field.id, None)
    if typed.text.strip():
        del view.typed[field.id]


def summary(screen: Screen, field: FormField) -> str:
    value = value_of(screen, field)
    if field.form is Form.CHOICE and isinstance(value, str | int):
        return field.choices.get(value, str(value))
    return str(shown(field, value))


def _fluid_list(screen: Screen, field: FormField, typed: Typed, marks: dict[str, Any]) -> h.Node:
    def choose(value: str) -> None:
        screen.view.tabs[field.id] = value
        if value == _BY_NAME:
            screen.view.focus = element_id(f"{field.id} name")
        else:
            enter(screen, field, "text", value)

    options = {"": "Choose…", **field.choices, _BY_NAME: "Another, by its name…"}
    if screen.view.tabs.get(field.id) != _BY_NAME:
        return select(screen, field.id, options, typed.text, choose, **marks)
    action = partial(enter, screen, field, "text")
    name = text_box(screen, f"{field.id} name", typed.text, action, aria_label=f"{field.label}, name")
    return h.span(".row")[select(screen, field.id, options, _BY_NAME, choose, **marks), name]


def _column_list(screen: Screen, field: FormField, marks: dict[str, Any]) -> h.Node:
    table = next((file.table for file in screen.files if file.is_data and file.table), None)
    names = list(dict.fromkeys(column.name for column in table.columns)) if table else []
    chosen = columns_of(value_of(screen, field))
    if not field.takes_several:
        options = {"": "None", **{name: name for name in names}}
        return select(
            screen, field.id, options, "".join(chosen), lambda name: store(screen, field, name or None), **marks
        )

    def toggle(name: str, is_on: bool) -> None:
        others = [each for each in chosen if each != name]
        store(screen, field, renamed(None, [*others, name] if is_on else others))

    boxes = [
        h.label[check_box(screen, f"{field.id} {name}", name in chosen, partial(toggle, name)), " ", name]
        for name in names
    ]
    return h.span(".boxes", role="group", id=element_id(field.id), aria_label=field.label)[boxes]


def _list(screen: Screen, field: FormField, typed: Typed, marks: dict[str, Any], automatic: str) -> h.Node:
    if field.form is Form.COLUMN:
        return _column_list(screen, field, marks)
    if field.name == "fluid":
        return _fluid_list(screen, field, typed, marks)
    if field.form is Form.FILE:
        paths = dict.fromkeys(file.spec.path for file in screen.files if not file.is_data)
        options = {"": "None" if paths else "Add its file under Data first", **{path: path for path in paths}}
    else:
        usual = f"{field.choices[field.default]}, as usual" if field.default in field.choices else "Not stated"
        options = {"": automatic or usual, **{str(value): label for value, label in field.choices.items()}}
    return select(screen, field.id, options, typed.text, partial(enter, screen, field, "text"), **marks)


def controls(screen: Screen, field: FormField, is_needed: bool = False, automatic: str = "") -> h.Node:
    """`automatic` says what holds while the field is empty."""
    typed, refusal = _typed(screen, field), screen.view.refusals.get(field.id)
    is_open = is_needed and not typed.text
    marks: dict[str, Any] = {"aria_invalid": refusal and "true", "data_needed": is_open}
    if field.form in (Form.CHOICE, Form.FILE, Form.COLUMN):
        return h.span(".span")[_list(screen, field, typed, marks, "Choose…" if is_open else automatic)]
    if field.form is Form.CHANNEL and (columns := columns_of(value_of(screen, field))) and not refusal:
        return h.span(".span.muted")[f"From {', '.join(columns)}"]
    usual = f"{field.default:.3g}" if isinstance(field.default, int | float) else ""
    hint = "as 0.7 or 70 %" if field.form is Form.FRACTION else automatic or usual
    box = text_box(screen, field.id, typed.text, partial(enter, screen, field, "text"), placeholder=hint, **marks)
    if field.form in (Form.TEXT, Form.NAMES):
        return h.span(".span")[box]
    unit = None
    if units := units_of(field.dimensions):
        options, action = {unit: unit for unit in units}, partial(enter, screen, field, "unit")
        unit = select(screen, f"{field.id} unit", options, typed.unit, action, aria_label=f"{field.label}, unit")
    if not field.takes_uncertainty:
        return h.span(".joined")[box, unit]
    action, label = partial(enter, screen, field, "uncertainty"), f"{field.label}, uncertainty"
    doubt = text_box(screen, f"{field.id} ±", typed.uncertainty, action, aria_label=label, placeholder="optional")
    return [h.span(".joined")[box, unit], h.span(".muted")["±"], h.span(".num")[doubt]]


def field_row(
    screen: Screen,
    field: FormField,
    label: h.Node = None,
    is_needed: bool = False,
    automatic: str = "",
    extra: h.Node = None,
) -> h.Element:
    refusal = screen.view.refusals.get(field.id)
    return h.div(".field", id=element_id(f"row {field.id}"))[
        h.span(".row")[h.label(for_=element_id(field.id))[label or field.label], extra],
        controls(screen, field, is_needed, automatic),
        refusal and h.p(".refusal", role="alert")[refusal],
        h.p(".about")[h.b[field.label, ". "], field.description],
    ]


def material_row(screen: Screen, field: FormField) -> h.Element:
    """A material fills in its conductivity, with an uncertainty that spans the common grades."""
    texts = {}
    for name, material in MATERIALS.items():
        value, share = material.conductivity
        texts[f"{value:g} +/- {value * share:.2g} W/(m K)"] = name.capitalize()
    stated = value_of(screen, field)
    chosen = stated if stated in list(texts) else ""
    options = {"": "Another" if stated else "Choose, or type its conductivity", **texts}
    name = f"{field.id} material"
    listed = select(screen, name, options, chosen, lambda text: store(screen, field, text or None))
    return h.div(".field")[h.label(for_=element_id(name))["Material"], h.span(".span")[listed]]

"""The second step: a drawing of the rig, its plain fields, and the rarer settings."""

from functools import cache, partial
from pathlib import Path
from typing import Any

import htpy as h
import jinja2
from markupsafe import Markup

from heatfit.studies.common.page.guide import Entry, Group, Variant, columns_of, value_at
from heatfit.units import dimensions as dim
from heatfit.units import parse_quantity
from heatfit.workbench.form.entries import shown
from heatfit.workbench.form.fields import Form, FormField
from heatfit.workbench.form.findings import field_at
from heatfit.workbench.form.roles import with_columns
from heatfit.workbench.parts.controls import button, card, empty, icon, switch
from heatfit.workbench.parts.field_rows import field_row, material_row, summary, value_of
from heatfit.workbench.view import Screen, element_id

_FIRST_SETTINGS = 12


def _is_reached(screen: Screen, stage: int) -> str:
    reached = screen.shown.overview.reached
    return reached[stage] if stage < len(reached) and not screen.questions else ""


def _stages(screen: Screen) -> h.Element:
    parts = []
    for index, stage in enumerate(screen.form.guide.stages):
        reached = _is_reached(screen, index)
        mark = h.span(".done")[icon("check")] if reached else h.span(".done.open")[index + 1]
        title = h.h2[screen.write(stage.title), h.span(".muted.follows")[reached]]
        parts.append(h.div[mark, h.div[title, h.span(".muted")[stage.needs]]])
    return h.section(".card.wide.unlock", aria_label="What the answers unlock")[parts]


@cache
def _template(path: Path) -> jinja2.Template:
    return jinja2.Environment(autoescape=True).from_string(path.read_text("utf-8"))


def _drawn_columns(screen: Screen, *key: Any) -> list[str]:
    """The star that stands for each run's label is no part of a sensor's name."""
    return [name.replace("*", "").strip() for name in columns_of(value_at(screen.form.data, key))]


def _drawn_value(screen: Screen, *key: Any) -> str:
    value, field = value_at(screen.form.data, key), screen.form.fields.get(key)
    if field and field.form is Form.CHANNEL and columns_of(value):
        return ", ".join(_drawn_columns(screen, *key))
    if not field or not (typed := shown(field, value)).text:
        return "?"
    return field.choices.get(typed.text) or f"{typed.text} {typed.unit}".strip()


def _deepest_last(screen: Screen, *key: str) -> list[int]:
    """Order the columns of a list of depths from the surface down, or leave them as they stand until all are known."""
    indices = range(len(columns_of(value_at(screen.form.data, screen.form.guide.paired[key]))))
    try:
        return sorted(
            indices, key=lambda at: parse_quantity(str(value_at(screen.form.data, (*key, at))), dim.LENGTH).value
        )
    except ValueError:
        return list(indices)


def _choose_variant(screen: Screen, variant: Variant) -> None:
    if variant.refusal and not variant.is_chosen:
        screen.view.tell(variant.refusal)
    elif not variant.is_chosen:
        screen.edit(variant.changes)


def _drawing_card(screen: Screen) -> h.Element:
    guide, data = screen.form.guide, screen.form.data
    variants = {each.label: each for each in guide.variants(data)}
    chosen = next((label for label, each in variants.items() if each.is_chosen), None)
    labels = {label: label for label in variants}
    choice = switch(screen, "Form of the rig", labels, chosen, lambda label: _choose_variant(screen, variants[label]))
    drawing = ""
    try:
        if guide.drawing:
            drawing = _template(guide.drawing).render(
                study=data,
                value=partial(_drawn_value, screen),
                columns=partial(_drawn_columns, screen),
                deepest_last=partial(_deepest_last, screen),
            )
    except (jinja2.UndefinedError, TypeError):  # a section is no table; the result says which
        pass
    beside = bool(variants) and h.span(".push")[choice]
    foot = "The drawing follows your entries, but not to scale."
    return card(guide.title, beside, h.div(".drawing")[Markup(drawing)], foot=foot, look="drawn")


def _entry_rows(screen: Screen, entry: Entry) -> h.Node:
    form = screen.form
    field, remove = form.field_of(entry), None
    if channel := form.guide.paired.get(entry.key[:-1]):
        names = columns_of(value_at(form.data, channel))
        own = names[int(entry.key[-1])]
        changes = partial(with_columns, form, channel, [name for name in names if name != own])
        label = f"Do not use {own}"
        remove = button(
            screen, label, icon("close"), lambda: screen.edit(changes()), "quiet", aria_label=label, title=label
        )
    title = entry.title or field.title
    is_needed = entry.is_needed and bool(screen.questions)
    row = field_row(screen, field, [title, entry.symbol and h.i[screen.write(entry.symbol)]], is_needed, extra=remove)
    errors = [each for each in screen.shown.errors if screen.is_current and field_at(each.where, form) == field]
    told = [h.p(".refusal")[each.message] for each in screen.findings if errors and field in each.fields][:1]
    return [entry.offers_materials and material_row(screen, field), row, told]


def _group(screen: Screen, group: Group) -> h.Element:
    tag = h.span(".tag.push")["Optional"]
    if group.stage is not None:
        look = "ok" if _is_reached(screen, group.stage) else ""
        tag = h.span(class_=["tag", "push", look])["Gives ", screen.write(screen.form.guide.stages[group.stage].short)]
    has_fluid = any(entry.key[-1] in ("fluid", "properties") for entry in group.entries)
    fluid = screen.shown.overview.fluid if has_fluid and not screen.questions else ()
    return h.div(".group", role="group", aria_label=group.title, id=element_id(f"group {group.title}"))[
        h.div(".row")[h.h2[group.title], tag],
        [_entry_rows(screen, entry) for entry in group.entries],
        bool(fluid) and h.p(".hint.follows")[[h.span[each] for each in fluid]],
    ]


def _rarer_fields(screen: Screen) -> list[FormField]:
    """The thermometers' uncertainties come first, then what the kind most often needs, then what the study states."""
    form, prominent = screen.form, list(screen.form.guide.prominent)
    plain = {entry.key for group in form.groups for entry in group.entries}
    lists = {key[:-1] for key in plain if isinstance(key[-1], int)} | set(form.guide.paired)
    fields = [
        field
        for key, field in form.fields.items()
        if key not in plain and key[:-1] not in lists and key[:-1] != form.reading_key and field.form is not Form.COLUMN
        if not (field.form is Form.CHANNEL and columns_of(value_of(screen, field)))
    ]

    def place(field: FormField) -> tuple[int, int]:
        if field.name == "uncertainty" and dim.TEMPERATURE_DIFFERENCE in field.dimensions:
            return 0, 0
        if field.name in prominent and field.key[0] != "coil":
            return 1, prominent.index(field.name)
        if len(field.key) == 1 or field.key[0] in ("figures", "find_runs"):
            return 4, 0
        return (3 if value_of(screen, field) is None else 2), 0

    return sorted(fields, key=place)


def setting(screen: Screen, field: FormField) -> h.Element:
    view = screen.view
    is_open = view.opened == field.id or field.id in view.refusals

    def toggle() -> None:
        view.opened = "" if is_open else field.id
        view.focus = element_id(field.id)

    fitted = next((f"Fitted: {each.text}" for each in screen.shown.overview.fitted if each.label == field.name), "")
    text = summary(screen, field) or fitted or "Set…"
    label = [h.b[field.label], h.span(".link")[text], h.span(".small.muted")[field.description]]
    return h.div(".setting", id=element_id(f"setting {field.id}"))[
        button(screen, f"open {field.id}", label, toggle, aria_expanded=str(is_open).lower()),
        is_open and field_row(screen, field),
    ]


def _settings_card(screen: Screen) -> h.Element:
    view, fields = screen.view, _rarer_fields(screen)
    words, shows_all = view.search.casefold().split(), bool(view.tabs.get("all settings"))
    found = [each for each in fields if all(word in f"{each.label} {each.description}".casefold() for word in words)]
    listed = found if words or shows_all else found[:_FIRST_SETTINGS]
    search = screen.on("search", partial(setattr, view, "search"))
    box = h.input(
        type="search",
        id=search,
        data_input=search,
        value=view.search,
        aria_label="Search the settings",
        placeholder="Search: loss, uncertainty, steam…",
    )
    toggle = partial(view.tabs.update, {"all settings": "" if shows_all else "yes"})
    label = "Show fewer settings" if shows_all else f"Show all {len(fields)} settings"
    return card(
        "More settings",
        h.span(".muted.push")["Most rigs need none of these"],
        h.div(".pad")[h.div(".search")[icon("search"), box]],
        h.div(".scroll")[[setting(screen, each) for each in listed] or empty("No setting has these words")],
        foot=button(screen, "all settings", label, toggle, "quiet"),
    )


def rig_screen(screen: Screen) -> h.Element:
    groups = h.div(".scroll")[[_group(screen, group) for group in screen.form.groups]]
    foot = h.footer["± is one standard uncertainty. Where you give it, it goes into the intervals."]
    fields = h.section(".card.explained", aria_label="The rig")[groups, foot]
    return h.main(".rig")[_stages(screen), _drawing_card(screen), fields, _settings_card(screen)]

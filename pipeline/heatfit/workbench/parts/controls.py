"""Buttons, switches, lists and cards, with the classes of the stylesheet."""

from collections.abc import Callable, Mapping
from typing import Any

import htpy as h

from heatfit.workbench.view import Controls

_ICONS = {
    "check": "M3.5 8.5l3 3 6-7",
    "warning": "M8 2.2 14.5 13.5h-13zM8 6.5v3M8 11.5v.1",
    "note": "M8 1.8a6.2 6.2 0 100 12.4A6.2 6.2 0 008 1.8M8 7.5V11M8 5v.1",
    "next": "M3 8h10M9 4l4 4-4 4",
    "undo": "M6 3 3 6l3 3M3 6h6.5a3.5 3.5 0 010 7H7",
    "redo": "M10 3l3 3-3 3M13 6H6.5a3.5 3.5 0 000 7H9",
    "upload": "M8 10.5V2.5M5 5.3l3-3 3 3M2.5 10v3.5h11V10",
    "download": "M8 2.5v8M5 7.7l3 3 3-3M3 13.5h10",
    "search": "M7 2.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9M10.5 10.5l3 3",
    "copy": "M6 6h7.5v7.5H6zM3.5 10h-1V2.5H10v1",
    "open": "M6.5 3H3v10h10V9.5M9.5 2.5h4v4M13.5 2.5 8 8",
    "close": "M4 4l8 8M12 4l-8 8",
}


def icon(name: str, look: str = "") -> h.Element:
    return h.svg({"viewBox": "0 0 16 16", "aria-hidden": "true"}, class_=["icon", look])[h.path(d=_ICONS[name])]


def button(
    page: Controls, name: str, label: h.Node, action: Callable[[], object], look: str = "", **attributes: Any
) -> h.Element:
    control = page.on(name, lambda value: action())
    return h.button(type="button", id=control, data_click=control, class_=look or None, **attributes)[label]


def switch(
    page: Controls, name: str, options: Mapping[Any, h.Node], chosen: Any, action: Callable[[Any], object]
) -> h.Element:
    """A row of buttons of which one is pressed. The name is its label."""

    def one(value: Any) -> h.Element:
        pressed = str(value == chosen).lower()
        return button(page, f"{name} {value!r}", options[value], lambda: action(value), aria_pressed=pressed)

    return h.span(".choice", role="group", aria_label=name)[[one(value) for value in options]]


def tabs(page: Controls, name: str, options: Mapping[str, h.Node]) -> tuple[h.Element, str]:
    """Return a switch that only changes the view, and its position."""
    chosen = page.view.tabs.get(name, "")
    chosen = chosen if chosen in options else next(iter(options))
    return switch(page, name, options, chosen, lambda value: page.view.tabs.update({name: value})), chosen


def select(
    page: Controls,
    name: str,
    options: Mapping[str, str],
    chosen: str,
    action: Callable[[str], object],
    **attributes: Any,
) -> h.Element:
    """A value that is chosen but not offered is added, so that the list never shows another in its place."""
    control = page.on(name, lambda value: action(str(value)))
    listed = options if chosen in options else {chosen: chosen or "Choose…", **options}
    entries = [h.option(value=value, selected=value == chosen)[label] for value, label in listed.items()]
    return h.select(id=control, data_change=control, **attributes)[entries]


def text_box(page: Controls, name: str, text: str, action: Callable[[str], object], **attributes: Any) -> h.VoidElement:
    control = page.on(name, lambda value: action(str(value)))
    return h.input(id=control, data_change=control, value=text, autocomplete="off", spellcheck="false", **attributes)


def check_box(
    page: Controls, name: str, is_checked: bool, action: Callable[[bool], object], **attributes: Any
) -> h.VoidElement:
    control = page.on(name, lambda value: action(bool(value)))
    return h.input(type="checkbox", id=control, data_change=control, checked=is_checked, **attributes)


def copy_button(label: h.Node, text: str, told: str) -> h.Element:
    return h.button(type="button", data_copy=text, data_told=told)[label]


def card(title: h.Node, beside: h.Node, *body: h.Node, foot: h.Node = None, look: str = "") -> h.Element:
    return h.section(class_=["card", look])[h.header[h.h2[title], beside], body, foot and h.footer[foot]]


def empty(title: str, *more: h.Node) -> h.Element:
    return h.div(".empty")[h.h3[title], [h.p[each] for each in more if each]]


def dialog(
    page: Controls,
    title: str,
    body: h.Node,
    confirm: str = "",
    action: Callable[[Mapping[str, str]], object] | None = None,
) -> h.Element:
    """With an action, its named inputs are sent together. Without one, its controls act by themselves."""
    close = page.on("close the dialog", lambda value: page.view.open(None))
    submit = action and page.on("confirm the dialog", action)
    error = page.view.dialog_error
    buttons = h.div(".row.end")[
        h.button(type="button", data_click=close)["Cancel" if action else "Done"],
        action and h.button(".primary")[confirm],
    ]
    content = [h.h2("#dialog-title")[title], body, h.p(".refusal", role="alert")[error], buttons]
    wrapped = h.form(".stack", data_submit=submit) if action else h.div(".stack")
    return h.dialog("#dialog", data_cancel=close, aria_labelledby="dialog-title")[wrapped[content]]

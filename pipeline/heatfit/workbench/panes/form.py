"""A form for some keys of the study. It shows those that the file states, and offers the others."""

from collections.abc import Callable, Sequence
from typing import Any

from bokeh.layouts import column, row
from bokeh.models import Select, TextInput

from heatfit.messages import Notice
from heatfit.workbench.edits import Changes, Key, comment_at, value_at
from heatfit.workbench.fields import FormField, as_typed, is_unfilled
from heatfit.workbench.panes.widgets import GREY, WIDE, Messages, button, heading, html, text_box
from heatfit.workbench.session import Session

_NEEDED = "#FFF3CD"


def _dotted(key: Key) -> str:
    return ".".join(map(str, key))


class _Row:
    def __init__(self, field: FormField, session: Session, edit: Callable[[Changes], None]) -> None:
        self.field, self._session, self._edit = field, session, edit
        self._stated, self._has_notice = "", False
        self._messages, self._hint = Messages(), text_box(colour=GREY)
        own: dict[str, Any] = {
            "margin": (2, 5),
            "css_classes": ["-".join(map(str, field.key))],
        }
        self._input: Select | TextInput
        if field.choices:
            self._input = Select(options=["", *field.choices], value="", **own, **WIDE)
        else:
            self._input = TextInput(**own, **WIDE)
            self._input.on_change("value_input", lambda attr, old, new: self._check(new))
        self._input.on_change("value", lambda attr, old, new: self._enter(new))
        name = str(field.key[-1]).replace("_", " ") if field.info else "name of another"
        label = text_box(html("{}", name), sizing_mode=None, width=112, align="center")
        self._asking = row(self._hint, button("Do without", self._do_without, margin=(0, 5)), visible=False, **WIDE)
        self.layout = column(row(label, self._input, **WIDE), self._messages.box, self._asking, **WIDE)

    @property
    def is_refused(self) -> bool:
        """The field shows something that the study does not have."""
        return self._messages.box.visible and self._input.value != self._stated

    def restore(self) -> None:
        self._input.value = self._stated
        self._messages.show("")

    def _do_without(self) -> None:
        with self._messages.catching(with_place=False):
            self._edit({self.field.key: None})

    def _check(self, typed: str) -> None:
        with self._messages.catching(with_place=False):
            if self.field.info:
                self.field.read(typed, self._session.directory)

    def _enter(self, typed: str) -> None:
        if typed == self._stated:
            return
        with self._messages.catching(with_place=False):
            if self.field.info:
                self._edit({self.field.key: self.field.read(typed, self._session.directory)})
            elif typed.strip() and value_at(self._session.study.data, (*self.field.key, typed.strip())) is None:
                self._edit({(*self.field.key, typed.strip()): {}})

    def show(self, value: Any, hint: str, notices: Sequence[Notice]) -> None:
        """What the user is typing stays, unless the file's value has changed."""
        stated = as_typed(value) if self.field.info else ""
        if stated != self._stated:
            self._stated = self._input.value = stated
            self._messages.show("")
        hint = hint.replace("delete the line", "do without")
        self._hint.text, self._asking.visible = html("<small>{}</small>", hint), is_unfilled(value)
        self._input.stylesheets = [f".bk-input {{ background-color: {_NEEDED}; }}"] if is_unfilled(value) else []
        named = ", " + _dotted(tuple(step for step in self.field.key if isinstance(step, str)))
        own = [notice.message for notice in notices if notice.where.endswith(named)]
        if (own or self._has_notice) and not self.is_refused:
            self._messages.show(" ".join(own))
        self._has_notice = bool(own)


class FormPane:
    def __init__(self, session: Session, edit: Callable[[Changes], None], depth: int = 0) -> None:
        """The first `depth` steps of each key go without saying."""
        self._session, self._edit, self._depth = session, edit, depth
        self._fields: Sequence[FormField] = ()
        self._rows: dict[Key, _Row] = {}
        self._wanted: set[Key] = set()
        self._more = Select(value="", margin=(10, 5), css_classes=["more"], **WIDE)
        self._more.on_change("value", lambda attr, old, new: self._add(new))
        self.layout = column(**WIDE)

    def refused(self) -> list[str]:
        return [_dotted(key[self._depth :]) for key, each in self._rows.items() if each.is_refused]

    def restore(self) -> None:
        for each in self._rows.values():
            if each.is_refused:
                each.restore()

    def _add(self, index: str) -> None:
        if index:
            self._wanted.add(self._fields[int(index)].key)
            self._more.value = ""
            self.show(self._fields)

    def _section(self, field: FormField) -> str:
        return _dotted(field.key[self._depth : -1] if field.info else field.key[self._depth :])

    def _is_suggested(self, field: FormField, data: dict[str, Any]) -> bool:
        """A draft names the keys that may matter in comments."""
        has_section = len(field.key) == self._depth + 1 or value_at(data, field.key[:-1]) is not None
        return has_section and not field.is_channel and f"\n# {field.key[-1]} = " in self._session.study.text

    def _lay_out(self, shown: Sequence[FormField]) -> None:
        self._rows = {each.key: self._rows.get(each.key) or _Row(each, self._session, self._edit) for each in shown}
        children = []
        for section in sorted(dict.fromkeys(map(self._section, shown)), key=bool):
            children += [heading(section.replace("_", " "))] if section else []
            children += [self._rows[each.key].layout for each in shown if self._section(each) == section]
        self.layout.children = [*children, self._more]

    def show(self, fields: Sequence[FormField], notices: Sequence[Notice] = ()) -> None:
        data = self._session.study.data
        self._fields = fields
        # A field that has been shown stays, so that emptying it does not move the others.
        self._wanted |= {each.key for each in fields if each.info and value_at(data, each.key) is not None}
        self._wanted |= {each.key for each in fields if self._is_suggested(each, data)}
        shown = [each for each in fields if each.key in self._wanted]
        if [each.key for each in shown] != list(self._rows) or not self.layout.children:
            self._lay_out(shown)
        for key, each in self._rows.items():
            each.show(value_at(data, key), comment_at(self._session.study.text, key), notices)
        others = [
            (str(index), _dotted(each.key[self._depth :]) + ("" if each.info else ": another"))
            for index, each in enumerate(fields)
            if each.key not in self._wanted
        ]
        self._more.update(options=[("", "Add a key…"), *others], visible=bool(others))

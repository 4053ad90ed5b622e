"""The role of each column, to be corrected by choosing."""

from collections.abc import Sequence

from bokeh.layouts import column, row
from bokeh.models import Div, LayoutDOM, Select

from heatfit.ingest.table import Column
from heatfit.workbench.edits import Key, comment_at
from heatfit.workbench.panes.widgets import GREY, WIDE, Messages, heading, html, text_box
from heatfit.workbench.roles import role_of, with_role
from heatfit.workbench.session import Session

_UNUSED = "not used"


def _in_words(role: Key | None) -> str:
    return " ".join(map(str, role[1:])).replace("_", " ") if role else _UNUSED


class ColumnsPane:
    def __init__(self, session: Session) -> None:
        self._session, self._messages = session, Messages()
        self._columns: Sequence[Column] = ()
        self._roles: list[Key] = []
        self._rows: list[tuple[Select, Div]] = []
        self.layout = column(**WIDE)

    def _choose(self, index: int, words: str) -> None:
        role = next((each for each in self._roles if _in_words(each) == words), None)
        with self._messages.catching():
            changes = with_role(self._columns[index], role, self._columns, self._roles, self._session.study.data)
            if changes:
                self._session.edit(changes)

    def _row(self, index: int, label: str) -> LayoutDOM:
        choice = Select(margin=(2, 5), css_classes=[f"role-{index}"], value=_UNUSED, **WIDE)
        choice.options = [_UNUSED, *map(_in_words, self._roles)]
        choice.on_change("value", lambda attr, old, new: self._choose(index, new))
        reason = text_box(colour=GREY, margin=(0, 5))
        self._rows.append((choice, reason))
        name = text_box(html("{}", label), sizing_mode=None, width=112, align="center")
        return column(row(name, choice, **WIDE), reason, **WIDE)

    def show(self, columns: Sequence[Column], roles: list[Key]) -> None:
        is_same = roles == self._roles and [each.label for each in columns] == [each.label for each in self._columns]
        self._columns, self._roles = columns, roles
        if not is_same:
            self._rows = []
            rows = [self._row(index, each.label) for index, each in enumerate(columns)]
            self.layout.children = [heading("What each column is"), self._messages.box, *rows]
        data = self._session.study.data
        for each, (choice, reason) in zip(columns, self._rows, strict=True):
            role = role_of(each, columns, roles, data)
            choice.value = _in_words(role)
            why = comment_at(self._session.study.text, role) if role else ""
            reason.update(text=html("<small>{}</small>", why), visible=bool(why))

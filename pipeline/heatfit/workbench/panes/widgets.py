"""What the panes share. Text reaches the page only through `html`, so that a name from a file stays text."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from bokeh.models import Button, Div, PlainText
from bokeh.plotting import figure
from markupsafe import Markup

from heatfit.messages import InputError

WIDE: dict[str, Any] = {"sizing_mode": "stretch_width"}
RED, GREY = "#B00020", "#555555"


def html(template: str, *values: object) -> str:
    return str(Markup(template).format(*values))


def text_box(text: str = "", colour: str = "inherit", **more: Any) -> Div:
    styles = {"color": colour, "overflow-wrap": "anywhere"}
    return Div(text=text, disable_math=True, styles=styles, **({"margin": (2, 5)} | WIDE | more))


def heading(text: str) -> Div:
    return text_box(html("<b>{}</b>", text), margin=(12, 5, 0, 5))


def button(label: str, action: Callable[[], None], **more: Any) -> Button:
    made = Button(label=label, **more)
    made.on_click(lambda: action())
    return made


def chart(x_label: str, y_label: str, **more: Any) -> figure:
    made = figure(min_border_left=60, **WIDE, **more)
    made.toolbar.logo = None
    for axis, label in ((made.xaxis, x_label), (made.yaxis, y_label)):
        axis.axis_label = PlainText(label) if label else None
        axis.axis_label_text_font_style = "normal"
    return made


def legend_above(made: figure, columns: int) -> None:
    for legend in list(made.legend):
        legend.update(ncols=columns, label_text_font_size="11px", padding=0, margin=2, spacing=3, location="top_left")
        legend.update(border_line_color=None, click_policy="hide", label_standoff=2, label_height=14, glyph_height=14)
        made.center.remove(legend)
        made.add_layout(legend, "above")


class Messages:
    """A place for what is wrong with the last thing that the user did."""

    def __init__(self) -> None:
        self.box = text_box(colour=RED, visible=False)

    def show(self, message: str) -> None:
        self.box.update(text=html("{}", message), visible=bool(message))

    @contextmanager
    def catching(self, with_place: bool = True) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.show(str(error) if with_place else error.message)
        else:
            self.show("")

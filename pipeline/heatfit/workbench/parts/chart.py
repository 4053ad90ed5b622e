"""The report's own panels as a chart that fills its place. All positions are in percent of a panel's frame."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import htpy as h
import numpy as np

from heatfit.arrays import Array, between
from heatfit.report.figures.plots import Axis, Band, Level, Note, Panel, Series, Span
from heatfit.sentences import number_text
from heatfit.workbench.parts.scales import Scale, tick_text
from heatfit.workbench.parts.typesetting import label_html

RESULT_COLOURS = ("#0072b2", "#d55e00", "#0d8577", "#8559c0", "#b8860b", "#c2457e", "#56a3d9", "#6b7a2b")
READING_COLOURS = ("#0d8577", "#8559c0", "#d55e00", "#0072b2", "#b8860b", "#c2457e", "#56a3d9", "#6b7a2b")
_INK = "#17212d"
_LINES = ("line", "dashed", "thin")
_MOST_MARKERS = 600


@dataclass(frozen=True)
class Look:
    colours: Sequence[str] = RESULT_COLOURS
    is_simulated: bool = False
    limits: tuple[float, float] | None = None
    most_ticks: int = 8
    on_point: str | None = None
    """This action is given the id of a point that is clicked."""
    chosen: str = ""
    on_span: str | None = None
    """This action is given the two shares of the width between which the pointer was dragged."""
    overlay: Callable[[Scale], h.Node] = lambda across: None
    """It lies over the first panel."""

    def colour(self, series: Series) -> str:
        return _INK if series.group is None else self.colours[series.group % len(self.colours)]


def across_scale(panels: Sequence[Panel], limits: tuple[float, float] | None = None) -> Scale:
    axis = panels[0].x
    if limits := limits or axis.limits:
        return Scale(*limits, axis.log)
    layers = [layer for panel in panels for layer in panel.layers if isinstance(layer, Series | Band)]
    has_markers = any(isinstance(layer, Series) and layer.style not in (*_LINES, "dots") for layer in panels[0].layers)
    return Scale.around([layer.x for layer in layers], axis.log, 0.03 if has_markers else 0.0)


def _heights(panel: Panel, across: Scale) -> Iterator[Array]:
    for layer in panel.layers:
        if isinstance(layer, Level):
            yield np.array([layer.y])
        elif isinstance(layer, Series | Band):
            inside = between(layer.x, (across.low, across.high)) | (len(layer.x) <= 2)
            ends = (layer.low, layer.high) if isinstance(layer, Band) else (layer.y, *(layer.interval or ()))
            yield from (np.asarray(each)[inside] for each in ends)


def _line_path(x: Array, y: Array) -> str:
    """A missing value breaks the line."""
    known = np.isfinite(x + y)
    starts = known & ~np.r_[False, known[:-1]]
    return "".join(
        f"{'M' if new else 'L'}{a:.2f} {b:.2f}" for a, b, new in zip(x[known], y[known], starts[known], strict=True)
    )


def _markers(series: Series, x: Array, y: Array, look: Look) -> Iterator[h.Node]:
    for index in np.flatnonzero(np.isfinite(x + y) & between(x, (0, 100))):
        name = series.ids[index] if series.ids else ""
        values = f"{number_text(series.x[index])}, {number_text(series.y[index])}"
        yield h.circle(
            cx=f"{x[index]:.2f}%",
            cy=f"{y[index]:.2f}%",
            class_=["marker", series.style, {"chosen": bool(name) and name == look.chosen}],
            data_click=(name and look.on_point) or None,
            data_value=name or None,
        )[h.title[f"{name}: {values}" if name else values]]


def _series(series: Series, across: Scale, up: Scale, look: Look) -> tuple[h.Node, h.Node]:
    """Return the lines, which stretch with the frame, and the markers, which must not."""
    x, y = across.percent(series.x), 100 - up.percent(series.y)
    style = f"--c: {look.colour(series)}"
    if series.style in _LINES:
        return h.path(class_=series.style, d=_line_path(x, y), style=style), None
    if series.style == "dots" or len(x) > _MOST_MARKERS:
        dots = "".join(f"M{a:.2f} {b:.2f}h.01" for a, b in zip(x, y, strict=True) if np.isfinite(a + b))
        return h.path(".dots", d=dots, style=style), None
    bars = None
    if series.interval:
        low, high = (100 - up.percent(ends) for ends in series.interval)
        path = "".join(
            f"M{a:.2f} {b:.2f}V{c:.2f}" for a, b, c in zip(x, low, high, strict=True) if np.isfinite(a + b + c)
        )
        bars = h.path(".thin", d=path, style=style)
    return bars, h.g(style=style)[list(_markers(series, x, y, look))]


def _backdrop(panel: Panel, across: Scale, up: Scale) -> Iterator[h.Node]:
    for layer in panel.layers:
        if isinstance(layer, Band):
            x = across.percent(np.r_[layer.x, layer.x[::-1]])
            y = 100 - up.percent(np.r_[layer.low, layer.high[::-1]])
            yield h.path(class_=["band", {"faint": layer.faint}], d=_line_path(x, y))
        elif isinstance(layer, Span):
            start, stop = across.percent([layer.start, layer.stop])
            yield h.path(".window", d=f"M{start:.2f} 0H{stop:.2f}V100H{start:.2f}z")
        elif isinstance(layer, Level):
            yield h.path(".level", d=f"M0 {100 - up.percent(layer.y):.2f}H100")


def _axis_title(axis: Axis) -> h.Node:
    return [label_html(axis.label), f" ({axis.unit})" if axis.unit else ""]


def _panel(panel: Panel, across: Scale, look: Look, is_first: bool, is_last: bool) -> h.Element:
    up = Scale(*panel.y.limits, panel.y.log) if panel.y.limits else Scale.around(_heights(panel, across), panel.y.log)
    x_ticks = [(each, across.percent(each)) for each in across.ticks(look.most_ticks) if panel.x.ticks]
    y_ticks = [(each, 100 - up.percent(each)) for each in up.ticks(7 if panel.height > 0.5 else 4) if panel.y.ticks]
    grid = "".join([*(f"M{x:.2f} 0V100" for _, x in x_ticks), *(f"M0 {y:.2f}H100" for _, y in y_ticks)])
    drawn = [_series(layer, across, up, look) for layer in panel.layers if isinstance(layer, Series)]
    notes = [
        h.span(".note", style=f"left: {across.percent(each.x):.1f}%; bottom: {up.percent(each.y):.1f}%")[
            label_html(each.text)
        ]
        for each in panel.layers
        if isinstance(each, Note)
    ]
    stretched = h.svg({"viewBox": "0 0 100 100", "preserveAspectRatio": "none"})[
        h.path(".gridline", d=grid), list(_backdrop(panel, across, up)), [lines for lines, _ in drawn]
    ]
    return h.div(
        ".panel", style=f"flex-grow: {10 * panel.height:g}", data_wide=any(len(tick_text(y)) > 5 for y, _ in y_ticks)
    )[
        h.span(".y-title")[_axis_title(panel.y)],
        h.div(".frame", data_span=look.on_span)[
            h.svg(aria_hidden="true")[stretched, [markers for _, markers in drawn]],
            [h.span(".y-tick", style=f"top: {y:.2f}%")[tick_text(value)] for value, y in y_ticks],
            [h.span(".x-tick", style=f"left: {x:.2f}%")[tick_text(value)] for value, x in x_ticks if is_last],
            notes,
            is_first and look.overlay(across),
        ],
    ]


def _legend(panels: Sequence[Panel], look: Look) -> h.Element:
    entries: dict[str, h.Node] = {}
    for layer in (layer for panel in panels for layer in panel.layers):
        if isinstance(layer, Series) and layer.label:
            entries.setdefault(layer.label, h.i(class_=["key", layer.style], style=f"--c: {look.colour(layer)}"))
        elif isinstance(layer, Band) and layer.label:
            entries.setdefault(layer.label, h.i(class_=["key", "band", {"faint": layer.faint}]))
    return h.div(".legend")[
        look.is_simulated and h.i(".simulated")["Simulated data"],
        [h.span[key, label_html(label)] for label, key in entries.items()],
    ]


def chart(panels: Sequence[Panel], look: Look, description: str) -> h.Element:
    """The panels are stacked, and share the first one's horizontal axis."""
    across = across_scale(panels, look.limits)
    drawn = [_panel(each, across, look, each is panels[0], each is panels[-1]) for each in panels]
    return h.figure(".chart", aria_label=description)[
        _legend(panels, look), drawn, h.div(".x-title")[_axis_title(panels[-1].x)]
    ]

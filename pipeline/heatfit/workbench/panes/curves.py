"""One run's readings, with its window to drag and a span to mark."""

import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from bokeh.events import RangesUpdate, SelectionGeometry
from bokeh.layouts import column
from bokeh.models import BoxAnnotation, BoxSelectTool, ColumnDataSource, HoverTool, Range1d
from bokeh.plotting import figure

from heatfit.arrays import Limits
from heatfit.report.figures.style import COLOURS
from heatfit.workbench.panes.widgets import WIDE, chart, legend_above
from heatfit.workbench.runs import PlottedColumn

Ends = tuple[float, float]

_AT_REST = 0.4  # s without a move, after which a dragged window counts
_FEW = 150  # readings in view, which then get markers; more would only slow the browser
_MARGIN = 0.02


class _Drawn:
    """The part of a curve that the browser holds."""

    def __init__(self, curve: PlottedColumn) -> None:
        self._curve, self.line, self.markers = curve, ColumnDataSource(), ColumnDataSource()

    def fill(self, start: float, stop: float) -> None:
        times, values = self._curve.within(start, stop)
        self.line.data = {"time": times, "value": values}
        marked = slice(None if len(times) <= _FEW else 0)
        self.markers.data = {"time": times[marked], "value": values[marked]}


class Curves:
    def __init__(self, move_window: Callable[[Ends], None], mark: Callable[[Ends], None]) -> None:
        self._move_window, self._mark = move_window, mark
        self._drawn: list[_Drawn] = []
        self._charts: list[figure] = []
        self._shades: list[BoxAnnotation] = []
        self._whole: Ends = (0.0, 1.0)
        self._placed: dict[str, float] = {}
        self._moved_at: float | None = None
        self._window = BoxAnnotation()
        self.layout = column(css_classes=["curves"], **WIDE)

    def _zoomed(self, event: Any) -> None:
        for each in self._drawn:
            each.fill(event.x0, event.x1)

    def _selected(self, event: Any) -> None:
        if event.final and "x0" in event.geometry:
            self._mark((event.geometry["x0"], event.geometry["x1"]))

    def _dragged(self, attr: str, old: object, new: object) -> None:
        is_ours = getattr(self._window, attr) == self._placed.get(attr)
        self._moved_at = self._moved_at if is_ours else time.monotonic()

    def _chart(self, unit: str, curves: Sequence[PlottedColumn], times: Range1d, height: int) -> figure:
        tools: dict[str, Any] = {"tools": "xpan,xwheel_zoom,reset", "active_scroll": "xwheel_zoom"}
        made = chart("", unit, x_range=times, height=height, **tools)
        for curve in curves:
            drawn, name = _Drawn(curve), curve.column.name
            drawn.fill(*self._whole)
            own = {"color": COLOURS[len(self._drawn) % len(COLOURS)], "legend_label": name, "nonselection_alpha": 1}
            made.line("time", "value", source=drawn.line, line_width=1.5, name=name, **own)
            made.scatter("time", "value", source=drawn.markers, size=5, **own)
            self._drawn.append(drawn)
        made.y_range.only_visible = True
        tips = [("", "$name"), ("s", "@time{0.[0]}"), ("reading", "@value")]
        marking = BoxSelectTool(dimensions="width", description="Mark a span")
        made.add_tools(marking, HoverTool(tooltips=tips, renderers=made.renderers[::2], visible=False))
        made.on_event(RangesUpdate, self._zoomed)
        made.on_event(SelectionGeometry, self._selected)
        legend_above(made, 5)
        return made

    def show(self, curves: Sequence[PlottedColumn]) -> None:
        """One chart for each unit. That with the most curves comes first, and holds the window."""
        curves = [curve for curve in curves if len(curve.time)]
        self._drawn, self._shades, self._charts, self._moved_at = [], [], [], None
        if curves:
            start, stop = min(curve.time[0] for curve in curves), max(curve.time[-1] for curve in curves)
            self._whole, margin = (float(start), float(stop)), _MARGIN * (stop - start) or 1.0
            times = Range1d(start - margin, stop + margin)
            by_unit: dict[str, list[PlottedColumn]] = {}
            for curve in curves:
                by_unit.setdefault(curve.column.unit or "", []).append(curve)
            groups = sorted(by_unit.items(), key=lambda group: -len(group[1]))
            heights = [300 if len(groups) > 1 else 380, *[110] * (len(groups) - 1)]
            self._charts = [self._chart(*group, times, height) for group, height in zip(groups, heights, strict=True)]
            self._charts[-1].xaxis.axis_label = "Time (s)"
            self._charts[-1].height += 25
            for lesser in self._charts[1:]:
                lesser.toolbar_location, lesser.min_border_right = None, 30
                lesser.yaxis.ticker.desired_num_ticks = 3
            self._window = BoxAnnotation(name="window", editable=True, resizable="x", movable="none", visible=False)
            self._window.update(fill_color=COLOURS[0], fill_alpha=0.07, line_color=COLOURS[0], line_width=3)
            self._window.on_change("left", self._dragged)
            self._window.on_change("right", self._dragged)
            self._charts[0].add_layout(self._window)
        self.layout.children = [*self._charts]

    def _sides(self, span: Limits) -> dict[str, float]:
        """An open end is that of the readings."""
        start, stop = (own if end is None else end for end, own in zip(span, self._whole, strict=True))
        return {"left": start, "right": stop}

    def shade(self, window: Limits, spans: Mapping[Limits, str]) -> None:
        """`spans` gives each one's colour."""
        if not self._charts:
            return
        if self._moved_at is None:
            self._placed = self._sides(window)
            self._window.update(**self._placed, visible=True)
        first = self._charts[0]
        first.center = [each for each in first.center if each not in self._shades]
        self._shades = [
            BoxAnnotation(**self._sides(span), fill_color=colour, fill_alpha=0.16, line_alpha=0, level="underlay")
            for span, colour in spans.items()
        ]
        for each in self._shades:
            first.add_layout(each)

    def poll(self) -> None:
        if self._moved_at is not None and time.monotonic() - self._moved_at > _AT_REST:
            self._moved_at = None
            start, stop = sorted((self._window.left, self._window.right))
            self._move_window((max(start, self._whole[0]), min(stop, self._whole[1])))

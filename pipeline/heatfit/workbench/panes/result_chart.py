"""A figure of the report, drawn so that its points can be clicked."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, HoverTool, Span
from bokeh.plotting import figure

from heatfit.report.figures.axes import log_ticks
from heatfit.report.figures.equations import as_plain_text
from heatfit.report.figures.plots import Band, Level, Panel, Plot, Series
from heatfit.report.figures.style import COLOURS, NEUTRAL
from heatfit.report.tables.plotted import axis_heading
from heatfit.workbench.panes.widgets import chart, legend_above

_LINES = {"line": "dashed", "dashed": "dashed", "thin": "solid"}
_PANEL_HEIGHT = 220  # pixels


def has_points(plot: Plot) -> bool:
    return any(isinstance(layer, Series) and layer.ids for panel in plot.columns[0] for layer in panel.layers)


def _draw_series(made: figure, series: Series, go_to: Callable[[str], None]) -> None:
    colour = NEUTRAL if series.group is None else COLOURS[series.group % len(COLOURS)]
    named: dict[str, Any] = {"legend_label": as_plain_text(series.label)} if series.label else {}
    if series.style in _LINES:
        made.line(series.x, series.y, color=colour, line_dash=_LINES[series.style], **named)
        return
    if series.interval:
        made.segment(series.x, series.interval[0], series.x, series.interval[1], color=colour)
    source = ColumnDataSource({"x": series.x, "y": series.y, "id": list(series.ids) or [""] * len(series.x)})
    fill = "white" if series.style == "hollow" else colour
    points = made.scatter("x", "y", source=source, size=7, color=colour, fill_color=fill, name="points", **named)
    points.nonselection_glyph = None
    if series.ids:
        made.select_one({"type": HoverTool}).renderers.append(points)

        def tapped(attr: str, old: list[int], new: list[int]) -> None:
            if new:
                source.selected.indices = []  # so that the same point can be clicked again
                go_to(series.ids[new[0]])

        source.selected.on_change("indices", tapped)


def _draw_panel(panel: Panel, is_last: bool, go_to: Callable[[str], None], **more: Any) -> figure:
    scales = {f"{name}_axis_type": "log" if axis.log else "linear" for name, axis in (("x", panel.x), ("y", panel.y))}
    hover = HoverTool(tooltips=[("", "@id")], renderers=[])
    made = chart(axis_heading(panel.x) * is_last, axis_heading(panel.y), tools=["tap", hover], **scales, **more)
    made.update(toolbar_location=None, frame_height=round(_PANEL_HEIGHT * panel.height), height=None)
    made.xaxis.visible = is_last
    for name, axis in (("x", panel.x), ("y", panel.y)):
        drawn = getattr(made, f"{name}axis")
        drawn.ticker.update(desired_num_ticks=5 if panel.height > 0.5 or name == "x" else 3, num_minor_ticks=0)
        values = np.concatenate([[], *(getattr(each, name) for each in panel.layers if isinstance(each, Series))])
        if axis.log and (positive := values[values > 0]).size:
            ticks = log_ticks(positive.min() / 1.1, positive.max() * 1.1)
            drawn.ticker = list(ticks)
            drawn.major_label_overrides = ticks
    for layer in sorted(panel.layers, key=lambda layer: not isinstance(layer, Band)):
        if isinstance(layer, Series):
            _draw_series(made, layer, go_to)
        elif isinstance(layer, Band):
            made.varea(layer.x, layer.low, layer.high, color="#888888", alpha=0.15 if layer.faint else 0.3)
        elif isinstance(layer, Level):
            made.add_layout(Span(location=layer.y, dimension="width", line_color=NEUTRAL))
    legend_above(made, 3)
    return made


def result_charts(plot: Plot, go_to: Callable[[str], None]) -> list[figure]:
    """Its first column of panels."""
    panels, charts = plot.columns[0], list[figure]()
    for panel in panels:
        shared = {"x_range": charts[0].x_range} if charts else {}
        charts.append(_draw_panel(panel, panel is panels[-1], go_to, **shared))
    return charts

"""Draws a `Plot` with matplotlib."""

import io
import math
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import MaxNLocator

from heatfit.report import style
from heatfit.report.axes import finish_axis
from heatfit.report.plots import Arrow, Band, Contours, Layer, Level, Note, Panel, Plot, Series, Span

METADATA: dict[str, Any] = {"png": {"Software": None}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_LEGEND_LETTERS = 52  # what fits across one column


def _draw_series(axes: Axes, series: Series) -> Any:
    group = series.group or 0
    colour = style.NEUTRAL if series.group is None else style.COLOURS[group % len(style.COLOURS)]
    marker = style.MARKERS[group % len(style.MARKERS)]
    looks: dict[str, dict[str, Any]] = {
        "points": {"linestyle": "none", "marker": marker, "zorder": 3},
        "hollow": {"linestyle": "none", "marker": marker, "markerfacecolor": "white", "zorder": 3},
        "ring": {"linestyle": "none", "marker": "o", "markersize": 10, "markerfacecolor": "none", "zorder": 4},
        "cross": {"linestyle": "none", "marker": "x", "markersize": 8, "markeredgewidth": 1.4, "zorder": 4},
        "dots": {"linestyle": "none", "marker": ".", "markersize": 2.2, "markeredgewidth": 0},
        "line": {"linestyle": style.DASHES[group % len(style.DASHES)]},
        "dashed": {"linestyle": style.DASHES[1], "linewidth": 0.8},
        "thin": {"linewidth": 0.6},
    }
    if series.interval:
        axes.vlines(series.x, *series.interval, color=colour, linewidth=0.7)
    return axes.plot(series.x, series.y, color=colour, **looks[series.style])[0]


def _draw_contours(axes: Axes, layer: Contours) -> None:
    axes.grid(False)
    low, high = layer.limits
    if np.ptp(layer.values) <= 1e-6 * (high - low) or low == high:
        axes.text(0.5, 0.5, f"{layer.values.mean():.4g} {layer.unit} all over", ha="center", transform=axes.transAxes)
        return
    levels = MaxNLocator(7).tick_values(layer.values.min(), layer.values.max())
    # The darkest shades are left out, so that the labels stay legible.
    axes.contourf(layer.x, layer.y, layer.values, levels, cmap="Oranges", vmin=low, vmax=low + 1.6 * (high - low))
    inner = levels[np.abs(levels - np.mean([layer.values.min(), layer.values.max()])) < 0.49 * np.ptp(layer.values)]
    lines = axes.contour(
        layer.x, layer.y, layer.values, inner, colors=style.NEUTRAL, linewidths=0.5, linestyles="solid"
    )
    middles = [segment[len(segment) // 2] for level in lines.allsegs for segment in level if len(segment)]
    clear = [(x, y) for x, y in middles if 0.06 < x < 0.94 and 0.05 < y < 0.95]  # of the frame
    if clear:
        axes.clabel(lines, fmt=lambda value: f"{value:.6g} {layer.unit}".strip(), fontsize=6.5, manual=clear)


def _draw_layer(axes: Axes, layer: Layer) -> Any:
    match layer:
        case Series():
            return _draw_series(axes, layer)
        case Band():
            shade = "#E4E4E4" if layer.faint else "#B8B8B8"
            return axes.fill_between(
                layer.x, layer.low, layer.high, color=shade, linewidth=0, zorder=1.1 - 0.1 * layer.faint
            )
        case Span():
            return axes.axvspan(layer.start, layer.stop, color="#000000", alpha=0.09, linewidth=0, zorder=0)
        case Level():
            return axes.axhline(layer.y, color=style.NEUTRAL, linewidth=0.6)
        case Contours():
            return _draw_contours(axes, layer)
        case Arrow():
            colour = style.COLOURS[layer.group]
            axes.annotate(
                "", layer.stop, layer.start, arrowprops={"arrowstyle": "-|>", "color": colour, "linewidth": 1.2}
            )
            box = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
            return axes.text(*layer.start, layer.text, ha="center", va="center", size=7, bbox=box, zorder=5)
        case Note():
            return axes.text(layer.x, layer.y, layer.text, ha="center", va="center", size=7)


def _legend_shape(labels: Sequence[str]) -> tuple[int, int]:
    columns = max(1, min(len(labels), _LEGEND_LETTERS // (max(map(len, labels), default=0) + 7)))
    return columns, math.ceil(len(labels) / columns)


def _legend_label(layer: Layer) -> str:
    return layer.label if isinstance(layer, Series | Band | Span) else ""


def _labels(panels: Sequence[Panel]) -> list[str]:
    return list(dict.fromkeys(filter(None, (_legend_label(layer) for p in panels for layer in p.layers))))


def _draw_column(figure: Figure, cell: Any, panels: Sequence[Panel]) -> None:
    grid = cell.subgridspec(len(panels), 1, height_ratios=[panel.height for panel in panels], hspace=0.02)
    stack: list[Axes] = []
    handles: dict[str, Any] = {}
    for row, panel in enumerate(panels):
        axes = figure.add_subplot(grid[row], sharex=stack[0] if stack else None)
        axes.set(xscale="log" if panel.x.log else "linear", yscale="log" if panel.y.log else "linear")
        for layer in panel.layers:
            handles.setdefault(_legend_label(layer), _draw_layer(axes, layer))
        stack.append(axes)
    for axes, panel in zip(stack, panels, strict=True):
        finish_axis(axes, "x", panel.x, axes is stack[-1], 6)
        finish_axis(axes, "y", panel.y, True, 7 if panel.height > 0.5 else 3)
    labels = _labels(panels)
    if labels or panels[0].title:  # above the frame, where it can hide no data
        stack[0].legend(
            [handles[label] for label in labels],
            [" " + label for label in labels],  # matplotlib drops a label that starts with an underscore
            title=panels[0].title or None,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            borderaxespad=0.1,
            borderpad=0.1,
            alignment="left",
            ncols=_legend_shape(labels)[0],
        )
    figure.align_ylabels(stack)


def draw(plot: Plot, simulated: bool, formats: Sequence[str] = ("png",)) -> dict[str, bytes]:
    """The figure in each format. The same plot always gives the same bytes."""
    height = max(
        style.PANEL_HEIGHT * sum(panel.height for panel in panels) + 0.14 * _legend_shape(_labels(panels))[1] + 0.45
        for panels in plot.columns
    )
    with matplotlib.rc_context(), warnings.catch_warnings(), np.errstate(all="ignore"):
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(style.SETTINGS)
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        strip = 0.1 / height if simulated else 0.0
        layout = ConstrainedLayoutEngine(rect=(0, strip, 1, 1 - strip))
        figure = Figure((style.COLUMN_WIDTH * (2 if plot.wide else len(plot.columns)), height), style.DPI)
        FigureCanvasAgg(figure)
        grid = figure.add_gridspec(1, len(plot.columns))
        for index, panels in enumerate(plot.columns):
            _draw_column(figure, grid[index], panels)
        if simulated:
            figure.text(0.995, 0.005, "simulated data", ha="right", va="bottom", size=6, style="italic", color="#555")
        layout.execute(figure)  # here, because savefig would lay out and draw once more for each format
        images = {}
        for extension in formats:
            buffer = io.BytesIO()
            figure.savefig(buffer, format=extension, dpi=style.DPI, metadata=METADATA[extension])
            images[extension] = buffer.getvalue()
        return images

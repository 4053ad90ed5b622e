"""Draws the layers of a panel."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.ticker import MaxNLocator

from heatfit.report.figures import style
from heatfit.report.figures.plots import Arrow, Band, Contours, Layer, Level, Math, Note, Series, Span

# The darkest shades are left out, so that the labels stay legible.
_SHADES = ListedColormap(matplotlib.colormaps["Oranges"](np.linspace(0, 0.625, 256)))
_MARKED_DOTS = 8


def _colour(group: int | None) -> Any:
    if group is None:
        return matplotlib.rcParams["lines.color"]
    colours = matplotlib.rcParams["axes.prop_cycle"].by_key().get("color", style.COLOURS)
    return colours[group % len(colours)]


def _draw_series(axes: Axes, series: Series) -> Any:
    group, colour = series.group or 0, _colour(series.group)
    marker, ground = style.MARKERS[group % len(style.MARKERS)], axes.get_facecolor()
    looks: dict[str, dict[str, Any]] = {
        "points": {"linestyle": "none", "marker": marker, "zorder": 3},
        "hollow": {"linestyle": "none", "marker": marker, "markerfacecolor": ground, "zorder": 3},
        "ring": {"linestyle": "none", "marker": "o", "markersize": 10, "markerfacecolor": "none", "zorder": 4},
        "cross": {"linestyle": "none", "marker": "x", "markersize": 8, "markeredgewidth": 1.4, "zorder": 4},
        "dots": {"linestyle": "none", "marker": ".", "markersize": style.DOT_SIZE, "markeredgewidth": 0},
        "line": {"linestyle": style.DASHES[group % len(style.DASHES)]},
        "dashed": {"linestyle": style.DASHES[1], "linewidth": 0.8},
        "thin": {"linestyle": style.DASHES[group % len(style.DASHES)], "linewidth": 0.6},
    }
    if series.style == "dots" and group:  # dots are all alike in grey, so a few of the readings get a marker
        few = slice(len(series.x) // (2 * _MARKED_DOTS), None, max(len(series.x) // _MARKED_DOTS, 1))
        axes.plot(series.x, series.y, color=colour, **looks["dots"])
        return axes.plot(series.x[few], series.y[few], color=colour, label=series.label, **looks["hollow"])[0]
    if series.interval:
        axes.vlines(series.x, *series.interval, color=colour, linewidth=0.7)
    return axes.plot(series.x, series.y, color=colour, label=series.label, **looks[series.style])[0]


def _draw_contours(axes: Axes, layer: Contours) -> None:
    axes.grid(False)
    low, high = layer.limits
    if np.ptp(layer.values) <= 1e-6 * (high - low) or low == high:
        axes.text(0.5, 0.5, f"{layer.values.mean():.4g} {layer.unit} all over", ha="center", transform=axes.transAxes)
        return
    levels = MaxNLocator(7).tick_values(layer.values.min(), layer.values.max())
    axes.contourf(layer.x, layer.y, layer.values, levels, cmap=_SHADES, vmin=low, vmax=high)
    inner = levels[np.abs(levels - np.mean([layer.values.min(), layer.values.max()])) < 0.49 * np.ptp(layer.values)]
    lines = axes.contour(
        layer.x, layer.y, layer.values, inner, colors=style.NEUTRAL, linewidths=0.5, linestyles="solid"
    )
    middles = [segment[len(segment) // 2] for level in lines.allsegs for segment in level if len(segment)]
    clear = [(x, y) for x, y in middles if 0.06 < x < 0.94 and 0.05 < y < 0.95]  # of the frame
    if clear:
        axes.clabel(lines, fmt=lambda value: f"{value:.6g} {layer.unit}".strip(), fontsize="small", manual=clear)


def colour_scale(layer: Contours) -> ScalarMappable:
    return ScalarMappable(Normalize(*layer.limits), _SHADES)


def _write(axes: Axes, at: tuple[float, float], text: str, **how: Any) -> Any:
    size = matplotlib.rcParams["legend.fontsize"]
    return axes.text(*at, text, ha="center", va="center", size=size, parse_math=isinstance(text, Math), **how)


def draw_layer(axes: Axes, layer: Layer) -> Any:
    """Draw a layer, and return the artist that stands for it in a legend."""
    match layer:
        case Series():
            return _draw_series(axes, layer)
        case Band():
            shade, order = ("#E4E4E4", 1.0) if layer.faint else ("#B8B8B8", 1.1)
            return axes.fill_between(layer.x, layer.low, layer.high, color=shade, linewidth=0, zorder=order)
        case Span():
            return axes.axvspan(layer.start, layer.stop, color=_colour(None), alpha=0.1, linewidth=0, zorder=0)
        case Level():
            return axes.axhline(layer.y, color=_colour(None), linewidth=0.6)
        case Contours():
            return _draw_contours(axes, layer)
        case Arrow():
            arrow = {"arrowstyle": "-|>", "color": _colour(layer.group), "linewidth": 1.2}
            axes.annotate("", layer.stop, layer.start, arrowprops=arrow)
            box = {"facecolor": axes.get_facecolor(), "edgecolor": "none", "pad": 0.6}
            return _write(axes, layer.start, layer.text, bbox=box, zorder=5)
        case Note():
            return _write(axes, (layer.x, layer.y), layer.text)

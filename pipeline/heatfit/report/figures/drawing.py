"""Lays a `Plot` out as a matplotlib figure, and saves it."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from string import ascii_lowercase
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

from heatfit.report.figures import legends, style
from heatfit.report.figures.axes import axis_title, finish_axis
from heatfit.report.figures.fonts import fallback_for, text_of
from heatfit.report.figures.layers import colour_scale, draw_layer
from heatfit.report.figures.layout import Stack, lay_out
from heatfit.report.figures.plots import COLUMN_WIDTH, RESULT_DPI, RUN_DPI, Contours, Look, Math, Panel, Plot
from heatfit.report.figures.sheets import Heights, Sheet, borrowed_sheet, new_sheet

# Reusing frames and labels, and placing them ourselves, relies on matplotlib's internals. A version joins this list
# once tests/report/figures pass with it here. Any other draws with matplotlib's own canvas and layout.
QUICK_VERSIONS = ((3, 11),)

_SAVING: dict[str, Any] = {
    "png": {"metadata": {"Software": None}, "pil_kwargs": {"compress_level": 1}},
    "svg": {"metadata": {"Date": None}},
    "pdf": {"metadata": {"CreationDate": None}},
}
_POINTS_PER_INCH = 72
_LETTER_WIDTH = 0.6  # of the font's size, on average
_LINE_HEIGHT = 1.26
_BESIDE_FRAME = 6.6  # font sizes, for the y axis's labels and the margins
_LINES_BELOW = 3.4  # for the x axis's labels and the margins
_LINES_ABOVE_PANEL = 1.3  # for its letter or its title


@contextmanager
def _styled(look: Look) -> Iterator[None]:
    with matplotlib.rc_context(), warnings.catch_warnings(), np.errstate(all="ignore"):
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(style.settings(look))
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `fonts.missing_letters` tells the user
        yield


def _with_fonts(look: Look, plot: Plot) -> Look:
    return replace(look, fallback_fonts=fallback_for(text_of(plot)).fonts)


def _heights(plot: Plot) -> Heights:
    return tuple(tuple(panel.height for panel in panels) for panels in plot.columns)


def _has_contours(plot: Plot) -> bool:
    return any(isinstance(layer, Contours) for panels in plot.columns for panel in panels for layer in panel.layers)


def _draw_panel(axes: Axes, panel: Panel) -> dict[str, Any]:
    """Draw a panel's layers, and return an artist for each of its labels."""
    if panel.x.log:
        axes.set_xscale("log")
    if panel.y.log:
        axes.set_yscale("log")
    handles: dict[str, Any] = {}
    for layer in panel.layers:
        handles.setdefault(legends.label_of(layer), draw_layer(axes, layer))
    if panel.x.limits:
        axes.set_xlim(panel.x.limits)
    if panel.y.limits:
        axes.set_ylim(panel.y.limits)
    handles.pop("", None)
    return handles


def _draw_column(
    stack: Sequence[Axes], panels: Sequence[Panel], frame: tuple[float, float], has_legends: bool
) -> dict[str, Any]:
    """Draw the panels of one column, and return the labels that found no room inside their frames.

    `frame` is the size in points of a panel of height 1. A label stands only in the first panel that has it.
    """
    drawn = [_draw_panel(axes, panel) for axes, panel in zip(stack, panels, strict=True)]
    seen, homeless = set[str](), dict[str, Any]()
    for axes, panel, handles in zip(stack, panels, drawn, strict=True):
        new = {label: handle for label, handle in handles.items() if label not in seen and has_legends}
        seen.update(new)
        if new and not legends.add_inside(axes, panel, new, (frame[0], frame[1] * panel.height)):
            homeless |= new
    if homeless:  # the legend above the top frame takes the place of the one inside it
        homeless = drawn[0] | homeless
    for axes, panel in zip(stack, panels, strict=True):
        finish_axis(axes, "x", panel.x, axes is stack[-1], 6)
        finish_axis(axes, "y", panel.y, True, 7 if panel.height > 0.5 else 3)
    return homeless


def _add_colour_bars(figure: Figure, frames: Sequence[tuple[Axes, Panel]]) -> None:
    """Add one colour bar for all panels that share their shades."""
    sharing: dict[tuple[float, float], tuple[Contours, list[Axes]]] = {}
    for axes, panel in frames:
        for layer in panel.layers:
            if isinstance(layer, Contours) and layer.limits[0] < layer.limits[1]:
                sharing.setdefault(layer.limits, (layer, []))[1].append(axes)
    for layer, own in sharing.values():
        bar = figure.colorbar(colour_scale(layer), ax=own, aspect=30, pad=0.02)
        bar.set_label(axis_title(layer.label, layer.unit), parse_math=isinstance(layer.label, Math))


def _add_letters(frames: Sequence[Axes]) -> None:
    """Put (a), (b), … at the top left, outside the frames, where they meet neither data nor a title."""
    for axes, letter in zip(frames, ascii_lowercase, strict=False):
        axes.annotate(f"({letter})", (0, 1), (-3, 5), "axes fraction", "offset points", ha="right", weight="bold")


def _add_title(axes: Axes, title: str, letters: float, frame_width: float) -> None:
    """Text is wrapped. A formula cannot be, so it shrinks to the frame's width."""
    size, is_formula = FontProperties(size=matplotlib.rcParams["axes.titlesize"]).get_size(), isinstance(title, Math)
    if is_formula:
        size *= min(frame_width / legends.text_width(axes, title, size), 1.0)
    axes.set_title(
        legends.wrapped(title, letters), loc="center", x=0, ha="left", pad=5, size=size, parse_math=is_formula
    )


def _fill(sheet: Sheet, plot: Plot, simulated: bool, look: Look, constrained: bool) -> None:
    """Draw the plot on the sheet. The constrained layout is slow, but places colour bars and follows a restyling."""
    count = len(plot.columns)
    em = matplotlib.rcParams["font.size"] / _POINTS_PER_INCH
    width = look.width * (2 if plot.wide or count > 1 else 1)
    frame_width = width / count - _BESIDE_FRAME * em
    panel_height = style.PANEL_HEIGHT * min(look.width, width / count * 1.25) / COLUMN_WIDTH
    frame = (frame_width * _POINTS_PER_INCH, panel_height * _POINTS_PER_INCH)
    labels = [legends.labels_of(panels) for panels in plot.columns]
    one_legend = count > 1 and all(each == labels[0] for each in labels)
    letters = frame_width / (_LETTER_WIDTH * em)
    figure = sheet.figure
    figure.set_dpi(look.dpi or (RUN_DPI if plot.is_of_a_run else RESULT_DPI))
    frames: list[tuple[Axes, Panel]] = []
    stacks, heights = [], []
    for stack, panels in zip(sheet.columns, plot.columns, strict=True):
        handles = _draw_column(stack, panels, frame, has_legends=not (one_legend and frames))
        room = width / (_LETTER_WIDTH * em) if one_legend else letters
        above = None
        if handles and one_legend:
            if inside := stack[0].get_legend():
                inside.remove()
            legends.add_above(figure, handles, "", room)
        elif handles:
            above = legends.add_above(stack[0], handles, panels[0].title, room)
        for axes, panel in zip(stack, panels, strict=True):
            if panel.title and not (above and axes is stack[0]):
                _add_title(axes, panel.title, letters, frame[0])
        lines = legends.shape(list(handles), room)[1] + _LINES_BELOW
        lines += sum(_LINES_ABOVE_PANEL + legends.wrapped(panel.title, letters).count("\n") for panel in panels)
        heights.append(panel_height * sum(panel.height for panel in panels) + _LINE_HEIGHT * em * lines)
        frames += zip(stack, panels, strict=True)
        stacks.append(Stack(stack, [panel.height for panel in panels], above))
    height = max(heights)
    figure.set_size_inches(width, height)
    if len(frames) > 1:
        _add_letters([axes for axes, _ in frames])
    if simulated:
        figure.text(0.995, 0.005, "simulated data", ha="right", va="bottom", size="small", style="italic", alpha=0.7)
    foot = 0.9 * em if simulated else 0.0
    if constrained:
        layout = ConstrainedLayoutEngine(rect=(0, foot / height, 1, 1 - foot / height))
        figure.set_layout_engine(layout)
        for each in stacks:
            figure.align_ylabels(each.frames)
        _add_colour_bars(figure, frames)
        layout.execute(figure)
    else:
        at_right = 1.2 * em  # for half of the last tick's label
        for_letters = _LINE_HEIGHT * em if len(frames) > 1 else 0.0
        lay_out(figure, stacks, *(_POINTS_PER_INCH * each for each in (at_right, foot, for_letters)))


def _constrained(plot: Plot, simulated: bool, look: Look) -> Figure:
    sheet = new_sheet(_heights(plot))
    FigureCanvasAgg(sheet.figure)
    _fill(sheet, plot, simulated, look, constrained=True)
    return sheet.figure


def as_matplotlib(plot: Plot, simulated: bool, look: Look) -> Figure:
    """Return a figure that lays itself out anew whenever it is drawn, so that it may be restyled."""
    look = _with_fonts(look, plot)
    with _styled(look):
        return _constrained(plot, simulated, look)


def _palette_png(figure: Figure) -> bytes:
    """A palette halves the time and leaves a third of the size. It would merge close shades, which runs do not have."""
    raw, file = io.BytesIO(), io.BytesIO()
    figure.savefig(raw, format="rgba", dpi=figure.dpi)
    pixels = raw.getvalue()
    picture = Image.frombuffer("RGBA", figure.canvas.get_width_height(physical=True), pixels).convert("RGB")
    reduced = picture.quantize(method=Image.Quantize.FASTOCTREE)
    # The ground would otherwise be averaged with the faintest edges of the ink.
    palette, ground = bytearray(reduced.getpalette() or ()), int(np.asarray(reduced.getpixel((0, 0))))
    palette[3 * ground : 3 * ground + 3] = pixels[:3]
    reduced.putpalette(palette)
    reduced.save(file, "png", dpi=(figure.dpi, figure.dpi), compress_level=3)
    return file.getvalue()


def _saved(figure: Figure, plot: Plot, formats: Sequence[str]) -> dict[str, bytes]:
    figure.set_layout_engine(None)  # or savefig would lay out and draw once more for each format
    images = {}
    for extension in formats:
        if extension == "png" and plot.is_of_a_run:
            images[extension] = _palette_png(figure)
        else:
            buffer = io.BytesIO()
            figure.savefig(buffer, format=extension, dpi=figure.dpi, **_SAVING[extension])
            images[extension] = buffer.getvalue()
    return images


def draw(plot: Plot, simulated: bool, formats: Sequence[str], look: Look) -> dict[str, bytes]:
    """The figure in each format. The same plot always gives the same bytes."""
    look = _with_fonts(look, plot)
    with _styled(look):
        if _has_contours(plot) or matplotlib.__version_info__[:2] not in QUICK_VERSIONS:
            return _saved(_constrained(plot, simulated, look), plot, formats)
        with borrowed_sheet(_heights(plot), look) as sheet:
            _fill(sheet, plot, simulated, look, constrained=False)
            return _saved(sheet.figure, plot, formats)

"""One look for every figure: sized for a journal's column, legible in greyscale and to colour-blind readers."""

from typing import Any

from matplotlib.rcsetup import cycler

from heatfit.report.figures.fonts import USUAL_FONT
from heatfit.report.figures.plots import FONT_SIZE, Look

PANEL_HEIGHT = 2.3  # inches, at the usual width
DOT_SIZE = 2.6  # points

# Neighbours differ in lightness as well as in hue. Marker and dash change with the colour, so that none has to be seen.
COLOURS = ("#0072B2", "#F08A24", "#0A4A30", "#C4629F", "#D9B92B", "#56B4E9", "#000000", "#7F7F7F")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "<", ">")
_PATTERNS = ((5, 1.5), (5, 1.2, 1, 1.2), (1.2, 1.2), (7, 1.2, 1, 1.2, 1, 1.2), (11, 2), (2.5, 2.5), (1, 1, 1, 4))
DASHES: tuple[Any, ...] = ("-", *((0, pattern) for pattern in _PATTERNS))
NEUTRAL = "#222222"

_SETTINGS: dict[str, Any] = {
    "font.family": USUAL_FONT,
    "axes.prop_cycle": cycler(color=COLOURS),
    "lines.color": NEUTRAL,
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#E6E6E6",
    "grid.linewidth": 0.4,
    "legend.frameon": False,
    "legend.columnspacing": 1.0,
    "legend.handlelength": 2.4,
    "legend.handletextpad": 0.5,
    "legend.labelspacing": 0.25,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.6,
    "lines.markeredgewidth": 0.7,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "axes.formatter.limits": (-9, 9),
    "pdf.fonttype": 42,
}
# No style may change these: users' text stays text, a figure keeps its size, and its bytes repeat.
_FIXED: dict[str, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "svg.hashsalt": "heatfit",
    "axes.titley": 1.0,  # or each drawing would measure the ticks to place it
    "savefig.bbox": "standard",
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}
_NOT_OF_THE_LOOK = ("backend", "interactive")


def _sizes(points: float) -> dict[str, Any]:
    large = ("font.size", "axes.labelsize", "axes.titlesize", "legend.title_fontsize")
    small = ("legend.fontsize", "xtick.labelsize", "ytick.labelsize")
    return dict.fromkeys(large, points) | dict.fromkeys(small, points * 7 / 8)


def _font(name: str) -> dict[str, Any]:
    in_formulas = {f"mathtext.{kind}": name for kind in ("rm", "sf", "tt", "cal", "bf", "bfit")}
    return in_formulas | {
        "font.family": [name, USUAL_FONT],
        "mathtext.fontset": "custom",
        "mathtext.it": f"{name}:italic",
    }


def settings(look: Look) -> dict[Any, Any]:
    """Return matplotlib's settings. The study's style overrides ours, and its font overrides both."""
    style = {key: value for key, value in look.style if key not in _NOT_OF_THE_LOOK}
    size = style.get("font.size", FONT_SIZE)
    chosen = _SETTINGS | _sizes(size if isinstance(size, float) else FONT_SIZE) | style
    if look.font_size:
        chosen |= _sizes(look.font_size)
    if look.font:
        chosen |= _font(look.font)
    if look.fallback_fonts:
        family: Any = chosen["font.family"]
        chosen["font.family"] = [*([family] if isinstance(family, str) else family), *look.fallback_fonts]
    return chosen | _FIXED

"""One look for every figure: sized for a journal's column, legible in greyscale and to colour-blind readers."""

from typing import Any

COLUMN_WIDTH = 3.5  # inches
PANEL_HEIGHT = 2.3
DPI = 200

# Okabe and Ito's palette. Marker and dash change with the colour, so that none of them has to be seen.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#7F7F7F")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "<", ">")
_PATTERNS = ((5, 1.5), (5, 1.2, 1, 1.2), (1.2, 1.2), (7, 1.2, 1, 1.2, 1, 1.2), (11, 2), (2.5, 2.5), (1, 1, 1, 4))
DASHES: tuple[Any, ...] = ("-", *((0, pattern) for pattern in _PATTERNS))
NEUTRAL = "#222222"

SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#E6E6E6",
    "grid.linewidth": 0.4,
    "legend.fontsize": 7,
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
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.limits": (-9, 9),
    "svg.hashsalt": "heatfit",
    "pdf.fonttype": 42,
}

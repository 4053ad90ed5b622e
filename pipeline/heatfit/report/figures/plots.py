"""Figures as plain values. A study says what to show; `drawing` decides how it looks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain, compress, count
from string import ascii_lowercase
from typing import Literal

import numpy as np

from heatfit.arrays import Array, Indices, Mask
from heatfit.fit.estimate import Estimate

MOST_DRAWN = 2000  # points of one curve
FEW_READINGS = 40  # are drawn as markers of their own

Style = Literal["points", "hollow", "dots", "ring", "cross", "line", "dashed", "thin"]


class Math(str):
    """A label of ours that holds $mathtext$. Any other string is drawn letter for letter."""


@dataclass(frozen=True)
class Axis:
    label: str
    unit: str = ""
    log: bool = False
    limits: tuple[float, float] | None = None
    ticks: bool = True


@dataclass(frozen=True)
class Series:
    """`group` picks the colour, marker and dash, so that related series match; None is neutral."""

    x: Array
    y: Array
    label: str = ""
    style: Style = "line"
    group: int | None = 0
    interval: tuple[Array, Array] | None = None
    """The ends of each point's error bar."""
    ids: tuple[str, ...] = ()
    """The run or the steady point that each point comes from."""


@dataclass(frozen=True)
class Band:
    x: Array
    low: Array
    high: Array
    label: str = ""
    faint: bool = False
    in_legend: bool = True


@dataclass(frozen=True)
class Span:
    """A shaded range of x."""

    start: float
    stop: float
    label: str = ""


@dataclass(frozen=True)
class Level:
    y: float = 0.0


@dataclass(frozen=True)
class Contours:
    """`values` is indexed by y and x. Panels with the same `limits` share their shades."""

    x: Array
    y: Array
    values: Array
    limits: tuple[float, float]
    unit: str = ""
    label: str = ""
    """Of the colour bar."""


@dataclass(frozen=True)
class Arrow:
    start: tuple[float, float]
    stop: tuple[float, float]
    text: str
    group: int = 0


@dataclass(frozen=True)
class Note:
    x: float
    y: float
    text: str


Layer = Series | Band | Span | Level | Contours | Arrow | Note


@dataclass(frozen=True)
class Panel:
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    height: float = 1.0
    title: str = ""
    """Above the frame: the case, or the equation of its line."""
    shows: str = ""
    """What the caption says of it, after its letter."""


@dataclass(frozen=True)
class Plot:
    """`columns` stand side by side. The panels within one are stacked and share their x axis."""

    name: str
    caption: str
    columns: Sequence[Sequence[Panel]]
    wide: bool = False
    """As wide as a page, however many columns it has."""

    @property
    def lettered(self) -> dict[str, Panel]:
        """The panels by their letters, down each column in turn."""
        panels = [panel for column in self.columns for panel in column]
        return dict(zip(chain(ascii_lowercase, map(str, count(len(ascii_lowercase) + 1))), panels, strict=False))

    @property
    def is_of_a_run(self) -> bool:
        return self.name.startswith("run-")


def ids_where(ids: Sequence[str], rows: Mask) -> tuple[str, ...]:
    return tuple(compress(ids, rows))


def style_of_readings(count: int) -> Style:
    return "points" if count <= FEW_READINGS else "dots"


def residual_panel(x: Axis, layers: Sequence[Layer], unit: str = "%") -> Panel:
    shows = "The deviations from the fit."
    if any(isinstance(layer, Band) for layer in layers):
        shows += " The dark band is the 95 % interval of the fit, and the light one that of a further measurement."
    return Panel(x, Axis("Residual", unit), [Level(), *layers], height=0.38, shows=shows)


def relative_bands(x: Array, curve: Callable[[float, bool], Estimate]) -> list[Band]:
    """For a residual panel, in percent. `curve(x, True)` predicts a new point, and `curve(x, False)` is the fit."""
    bands = []
    for predict, name in ((True, "95 % prediction"), (False, "95 % confidence")):
        estimates = [curve(value, predict) for value in x]
        low, high = np.array([100 * (np.array(each.ci95) / each.value - 1) for each in estimates]).T
        bands.append(Band(x, low, high, name, faint=predict, in_legend=False))
    return bands


def outline(y: Array) -> Indices:
    """The rows that keep a curve's look: its ends, and each stretch's lowest and highest, so that a spike stays."""
    if len(y) <= MOST_DRAWN + 2:
        return np.arange(len(y))
    size = -(-2 * len(y) // MOST_DRAWN)
    blocks = np.pad(y, (0, -len(y) % size), mode="edge").reshape(-1, size)
    unknown = np.isnan(blocks)
    extremes = [np.where(unknown, np.inf, blocks).argmin(axis=1), np.where(unknown, -np.inf, blocks).argmax(axis=1)]
    return np.union1d(np.minimum(np.add(extremes, size * np.arange(len(blocks))), len(y) - 1), [0, len(y) - 1])


def thinned(x: Array, y: Array) -> tuple[Array, Array]:
    rows = outline(y)
    return x[rows], y[rows]


COLUMN_WIDTH = 3.5  # inches
FONT_SIZE = 8.0  # points
RESULT_DPI = 300
RUN_DPI = 200  # a study has many such figures, and they are evidence, not results


@dataclass(frozen=True)
class Look:
    width: float = COLUMN_WIDTH
    """In inches, of a journal's column. A figure with panels side by side takes two."""
    font: str | None = None
    font_size: float | None = None
    dpi: int | None = None
    style: tuple[tuple[str, object], ...] = ()
    """Settings of matplotlib that go over ours."""
    fallback_fonts: tuple[str, ...] = ()
    """For the letters of one figure that the other fonts lack."""

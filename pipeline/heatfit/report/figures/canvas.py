"""matplotlib's raster canvas, but each label is measured and set once, however many figures show it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any, TypeVar

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from numpy.typing import NDArray

Kept = TypeVar("Kept")

_MOST_LABELS = 500
_LONGEST_STAMP = 200  # letters


@dataclass(frozen=True)
class _Stamp:
    """A label's pixels from the bottom row up, and their lower left corner as seen from where its baseline starts."""

    pixels: NDArray[np.uint8]
    right: int
    up: int


@dataclass(frozen=True)
class _Labels:
    sizes: dict[tuple[Any, ...], tuple[float, float, float]] = field(default_factory=dict)
    stamps: dict[tuple[Any, ...], _Stamp] = field(default_factory=dict)


@lru_cache(maxsize=4)
def _labels_in(style: str, dpi: float) -> _Labels:
    """Each style has its own store of labels, because it sets the fonts of formulas and the hinting."""
    return _Labels()


def _remembered(store: dict[tuple[Any, ...], Kept], key: tuple[Any, ...], make: Callable[[], Kept]) -> Kept:
    if key not in store:
        if len(store) >= _MOST_LABELS:
            store.clear()
        store[key] = make()
    return store[key]


class _Renderer(RendererAgg):
    def __init__(self, width: int, height: int, dpi: float, style: str) -> None:
        super().__init__(width, height, dpi)
        self._labels = _labels_in(style, dpi)

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        measure = partial(super().get_text_width_height_descent, s, prop, ismath)
        return _remembered(self._labels.sizes, (s, hash(prop), ismath), measure)

    def _stamp(self, gc: Any, s: str, prop: FontProperties, angle: float, ismath: Any) -> _Stamp:
        length, height, descent = map(math.ceil, self.get_text_width_height_descent(s, prop, ismath))
        margin = math.ceil(self.points_to_pixels(prop.get_size_in_points()) / 2)  # for letters that overhang
        along, across = length + 2 * margin, height + 2 * margin
        if angle == 0:
            scratch, right, up = RendererAgg(along, across, self.dpi), -margin, -margin - descent
        else:
            scratch, right, up = RendererAgg(across, along, self.dpi), margin + descent - across, -margin
        scratch.mathtext_parser = self.mathtext_parser  # it has just parsed the formula
        ink = scratch.new_gc()
        ink.copy_properties(gc)
        ink.set_clip_rectangle(None)
        ink.set_clip_path(None)
        scratch.draw_text(ink, -right, scratch.height + up, s, prop, angle, ismath)
        return _Stamp(np.asarray(scratch.buffer_rgba())[::-1].copy(), right, up)

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, ismath: Any = False, mtext: Any = None
    ) -> None:
        """Paste the stored label at the nearest whole pixel. Here y counts from the top."""
        if angle not in (0, 90) or len(s) > _LONGEST_STAMP:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            return
        key = (s, hash(prop), angle, ismath, gc.get_rgb(), gc.get_antialiased())
        stamp = _remembered(self._labels.stamps, key, partial(self._stamp, gc, s, prop, angle, ismath))
        opaque = self.new_gc()
        opaque.copy_properties(gc)
        opaque.set_alpha(1.0)  # the stamp has it already
        self.draw_image(opaque, round(x) + stamp.right, round(self.height - y) + stamp.up, stamp.pixels)


class Canvas(FigureCanvasAgg):
    """Overrides internals of matplotlib, so `drawing` uses it only with the versions that it is tested on."""

    def __init__(self, figure: Figure, style: str) -> None:
        super().__init__(figure)
        self._style = style
        self._size: tuple[int, int, float] | None = None

    def get_renderer(self) -> RendererAgg:
        size = (*self.get_width_height(physical=True), self.figure.dpi)
        if size != self._size:
            self.renderer, self._size = _Renderer(*size, self._style), size
        return self.renderer

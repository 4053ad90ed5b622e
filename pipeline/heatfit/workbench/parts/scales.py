"""A chart's axis: where a value lies on it, and which values get a tick."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from heatfit.arrays import Array, floats

_MARGIN = 0.05
_FAR_OUTSIDE = 1e4  # percent of the frame, beyond which a browser draws lines wrongly


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    is_log: bool = False

    @classmethod
    def around(cls, parts: Iterable[ArrayLike], is_log: bool, margin: float = _MARGIN) -> "Scale":
        values = np.concatenate([[], *(np.ravel(floats(part)) for part in parts)])
        values = values[np.isfinite(values) & ((values > 0) | (not is_log))]
        if not values.size:
            return cls(1.0, 10.0, is_log)
        low, high = (math.log(end) if is_log else float(end) for end in (values.min(), values.max()))
        room = margin * (high - low) if high - low > 1e-9 * abs(high) else _MARGIN * (abs(high) or 1.0)
        if is_log:
            return cls(math.exp(low - room), math.exp(high + room), True)
        return cls(low - room, high + room)

    def percent(self, values: ArrayLike) -> Array:
        with np.errstate(all="ignore"):
            if self.is_log:
                share = np.log(floats(values) / self.low) / math.log(self.high / self.low)
            else:
                share = (floats(values) - self.low) / (self.high - self.low)
        return floats(np.clip(100 * share, -_FAR_OUTSIDE, _FAR_OUTSIDE))

    def at(self, share: float) -> float:
        """Return the value at this share of a linear axis, rounded to what a pointer can resolve."""
        span = self.high - self.low
        return round(self.low + share * span, 2 - math.floor(math.log10(span / 2)))

    def ticks(self, most: int) -> list[float]:
        if self.is_log and self.high / self.low > 4:
            decades = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
            for factors in ((1, 2, 3, 5), (1, 2, 5), (1,)):
                values = [factor * 10.0**decade for decade in decades for factor in factors]
                if len(inside := [each for each in values if self.low <= each <= self.high]) <= most:
                    return inside
            return inside[:: math.ceil(len(inside) / most)]
        rough = (self.high - self.low) / most
        size = 10.0 ** math.floor(math.log10(rough))
        step = next(factor * size for factor in (1, 2, 5, 10) if factor * size >= rough)
        return [step * index for index in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]


def tick_text(value: float) -> str:
    text = f"{value:.8g}" if value == 0 or 1e-3 <= abs(value) < 1e6 else f"{value:.4g}"
    return text.replace("e+0", "e").replace("-", "−")

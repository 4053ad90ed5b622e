"""What every fitted correlation is checked for: its scatter, a point that lies apart, and an unusual exponent."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.estimate import Estimate
from heatfit.fit.regression import left_out_residuals
from heatfit.messages import Notice

LARGE_SCATTER = 0.1
LEAST_OUTLIER = 0.06
_OUTLIER_SPREADS = 4.5  # standard deviations of the other points


@dataclass(frozen=True)
class PointName:
    """A run or a point, as a warning names it."""

    where: str
    id: str
    subject: str
    """The words that begin the sentence, such as "Its α"."""


def relative_scatter(deviations: Array) -> float:
    """The root mean square of measured over fitted, minus one."""
    return float(np.sqrt(np.mean(deviations**2)))


def check_scatter(deviations: Array, where: str, advice: str, limit: float = LARGE_SCATTER) -> list[Notice]:
    scatter = relative_scatter(deviations)
    if scatter <= limit:
        return []
    return [Notice("large_scatter", where, f"The scatter about the fit is {100 * scatter:.0f} %. {advice}")]


def check_outlier(
    design: Array, ln_residuals: Array, places: Sequence[PointName], advice: str, least: float = LEAST_OUTLIER
) -> list[Notice]:
    """The row furthest from a fit to all the others, if far beyond their scatter."""
    if len(ln_residuals) <= design.shape[1] + 2:
        return []
    misses, spreads = left_out_residuals(design, ln_residuals)
    is_far = np.abs(misses) > np.maximum(least, _OUTLIER_SPREADS * spreads)
    if not is_far.any():
        return []
    row = int(np.argmax(np.where(is_far, np.abs(misses) / (spreads + 1e-12), 0.0)))
    place = places[row]
    message = (
        place.subject + f" lies {100 * np.expm1(misses[row]):+.0f} % from the fit to the others, and was kept. "
        f'{advice} To leave it out, add [[exclude]] with run = "{place.id}" and a reason.'
    )
    return [Notice("outlying_run", place.where, message)]


def check_exponent(
    symbol: str, exponent: Estimate, usual: tuple[float, float], where: str, advice: str, widest: float = np.inf
) -> list[Notice]:
    """Unusual is outside the `usual` range, unless the interval reaches its middle; or less certain than `widest`."""
    low, high = usual
    is_outside = not low < exponent.value < high and not exponent.ci95[0] < (low + high) / 2 < exponent.ci95[1]
    if not exponent.u or not (is_outside or exponent.u >= widest):
        return []
    return [Notice("unusual_exponent", where, f"{symbol} = {exponent}, where {low:g} to {high:g} is usual. {advice}")]

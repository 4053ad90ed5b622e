"""Which inputs a result's uncertainty comes from."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.estimate import SCATTER, Estimate
from heatfit.report.tables.table import Cell, DataTable, Field, WithUnit
from heatfit.sentences import joined, say

MODEL = "model"
COOLANT_PATH = f"{MODEL} of the coolant's path"

_SHOWN = 4
_MOST = 0.75  # of the variance
_SMALLEST_SHARE = 0.5  # percent; less would be written as 0 %

Key = TypeVar("Key", bound=str | Field)


def covers_scatter_only(estimates: Iterable[Estimate]) -> bool:
    return all(part.source.startswith((SCATTER, MODEL)) for estimate in estimates for part in estimate.budget)


def coverage_sentence(estimates: Iterable[Estimate]) -> str:
    if covers_scatter_only(estimates):
        return (
            "No uncertainty of a sensor or a quantity is declared, so the intervals cover scatter only. An error that "
            "all runs share, such as a sensor's offset or a wrong mass, comes on top."
        )
    return "The intervals cover the scatter and the declared uncertainties. What is not declared comes on top."


def budget_data(estimate: Estimate) -> list[dict[str, object]]:
    return [{"source": part.source, "u": part.u, "share": (part.u / estimate.u) ** 2} for part in estimate.budget]


def _budget_row(subject: str, result: str | Field, estimate: Estimate) -> list[Cell]:
    field = result if isinstance(result, Field) else Field(result)
    shares = [(part.source, 100 * (part.u / estimate.u) ** 2) for part in estimate.budget]
    listed = [source + f" {share:.0f} %" for source, share in shares[:_SHOWN] if share >= _SMALLEST_SHARE]
    value = WithUnit(estimate, field.unit) if field.unit else estimate
    return [subject, field.name, value, estimate.budget[0].source, joined(", ", listed)]


def budget_table(
    results: Mapping[str, Mapping[Key, Estimate | None]], name: str = "budget", folded: bool = False
) -> DataTable:
    """`results` holds each subject's estimates by their symbol, or by a `Field` if they have a unit."""
    rows = [
        _budget_row(subject, result, estimate)
        for subject, estimates in results.items()
        for result, estimate in estimates.items()
        if estimate and estimate.u
    ]
    fields = [
        Field("Of", title="Subject"),
        Field("Result"),
        Field("Value"),
        Field("Matters most", title="Largest source"),
    ]
    caption = "Uncertainty budget: each result ± its standard uncertainty, and where that comes from."
    return DataTable(name, caption, [*fields, Field("Shares of the variance")], rows, folded)


def limiting_sentence(subject: str, estimate: Estimate) -> str:
    """Name the sources that make up most of an estimate's variance."""
    named, total = [], 0.0
    for part in estimate.budget[:_SHOWN]:
        share = (part.u / estimate.u) ** 2
        named.append(part.source + f", {100 * share:.0f} %")
        total += share
        if total >= _MOST:
            break
    if not named:
        return ""
    return say("What limits {subject}, by share of the variance: {named}.", subject=subject, named=joined("; ", named))


def percent_interval(estimate: Estimate) -> str:
    """Write the 95 % interval relative to the value, as "±6 %" or "−9 to +11 %"."""
    below, above = (100 * abs(end / estimate.value - 1) for end in estimate.ci95)
    decimals = 1 if max(below, above) < 5 else 0
    low, high = f"{below:.{decimals}f}", f"{above:.{decimals}f}"
    return f"±{high} %" if low == high else f"−{low} to +{high} %"


def ends_and_middle(x: Array) -> list[float]:
    """Return the lowest value, the geometric middle of the range, and the highest value."""
    return [float(x.min()), float(np.sqrt(x.min() * x.max())), float(x.max())]


def known_over_range(result: str, x: str, estimates: Iterable[Estimate]) -> str:
    """Say how well a fitted curve is known. `estimates` are its values at the lowest x, mid-range and the highest."""
    lowest, middle, highest = map(percent_interval, estimates)
    template = (
        "At 95 %, {result} is known to {lowest} at the lowest {x}, {middle} at mid-range and {highest} at the highest."
    )
    return say(template, result=result, x=x, lowest=lowest, middle=middle, highest=highest)


def limits_of_series(symbol: str, centres: Mapping[str, Estimate]) -> str:
    """Name what limits the series that is least well known. `centres` has each one's result by its title."""
    title = max(centres, key=lambda title: centres[title].u / centres[title].value)
    subject = symbol + (f' of "{title}", the least well known series' if len(centres) > 1 else "")
    return limiting_sentence(subject, centres[title])

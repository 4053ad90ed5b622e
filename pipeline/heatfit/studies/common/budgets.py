"""Which inputs a result's uncertainty comes from."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

from heatfit.fit.estimate import SCATTER, Estimate
from heatfit.report.tables.table import Cell, DataTable, Field, WithUnit
from heatfit.sentences import joined

MODEL = "model"
COOLANT_PATH = f"{MODEL} of the coolant's path"

_SHOWN = 4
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
    fields = [Field(heading) for heading in ("Of", "Result", "Value", "Matters most", "Shares of the variance")]
    return DataTable(name, "Uncertainty budget.", fields, rows, folded)

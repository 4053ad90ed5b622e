"""The short table of runs or points on a report's first page."""

from collections.abc import Mapping, Sequence

from heatfit.fit.estimate import Estimate
from heatfit.report.tables.table import Cell, DataTable, Field

_MOST_ROWS = 24  # which fit beside the main figure


def summary_table(
    labels: Mapping[Field, Sequence[Cell]], result: Field, estimates: Sequence[Estimate]
) -> list[DataTable]:
    """Return the table, or none if it would be too long for the page. `labels` are the columns that name each row."""
    if not 1 < len(estimates) <= _MOST_ROWS:
        return []
    first, *others = labels
    columns = {first: labels[first]} | {field: labels[field] for field in others if len(set(labels[field])) > 1}
    caption = result.shown_name + f" of each {first.name.lower()}, ± its standard uncertainty."
    return [DataTable("summary", caption, [*columns, result], list(zip(*columns.values(), estimates, strict=True)))]

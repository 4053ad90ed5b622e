"""Tables as plain values, and their text for a page and for a CSV file."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from heatfit.fit.estimate import Estimate
from heatfit.sentences import number_text

Cell = str | int | float | Estimate | None


@dataclass(frozen=True)
class Field:
    name: str
    unit: str = ""
    digits: int = 4

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


@dataclass(frozen=True)
class DataTable:
    name: str
    caption: str
    fields: Sequence[Field]
    rows: Sequence[Sequence[Cell]]
    folded: bool = False
    """A long table that the page shows only on request."""


def range_text(values: Iterable[float], digits: int = 2) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(number_text(end, digits) for end in ordered[:1] + ordered[-1:])) or "–"


def cell_text(cell: Cell, field: Field) -> str:
    if cell is None:
        return "–"
    return number_text(cell, field.digits) if isinstance(cell, float) else str(cell)


def flat(table: DataTable, simulated: bool) -> list[list[str | int | float | None]]:
    """The heading and the rows at full precision, with an estimate's uncertainty in columns of its own."""
    has_estimates = [any(isinstance(row[i], Estimate) for row in table.rows) for i in range(len(table.fields))]
    heading: list[str | int | float | None] = []
    for field, expand in zip(table.fields, has_estimates, strict=True):
        suffixes = ("", " u", " 95 % low", " 95 % high") if expand else ("",)
        heading += [Field(field.name + suffix, field.unit).heading for suffix in suffixes]
    rows = [heading + ["source"] * simulated]
    for row in table.rows:
        cells: list[str | int | float | None] = []
        for cell, expand in zip(row, has_estimates, strict=True):
            cells += [cell.value, cell.u, *cell.ci95] if isinstance(cell, Estimate) else [cell, *[None] * 3 * expand]
        known = [None if isinstance(cell, float) and not math.isfinite(cell) else cell for cell in cells]
        rows.append(known + ["simulated"] * simulated)
    return rows


def spreadsheet_safe(text: str) -> str:
    """Keep a spreadsheet from running a name such as "=A1" as a formula. A negative number stays a number."""
    try:
        float(text)
    except ValueError:
        return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return text


def csv_bytes(table: DataTable, simulated: bool) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in flat(table, simulated):
        writer.writerow(
            spreadsheet_safe(cell) if isinstance(cell, str) else "" if cell is None else f"{cell:.10g}" for cell in row
        )
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles ° and α

"""Tables as plain values, and their text for a page and for a CSV file."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from heatfit.fit.estimate import Estimate
from heatfit.report.figures.equations import exponent_text
from heatfit.sentences import measure, number_text


@dataclass(frozen=True)
class WithUnit:
    """A cell that carries its own unit, for a column whose rows differ in theirs."""

    value: float | Estimate
    unit: str


class Links(str):
    """A cell that points to other figures and tables. A page links to them, and a file has their names."""

    names: Sequence[str] = ()

    @classmethod
    def to(cls, names: Sequence[str]) -> "Links":
        links = cls(", ".join(names))
        links.names = names
        return links


Cell = str | int | float | Estimate | WithUnit | None
FlatCell = str | int | float | None


@dataclass(frozen=True)
class Field:
    name: str
    unit: str = ""
    digits: int = 4
    title: str = ""
    """What a reader sees in place of `name`, which programs know from the files and which cannot change."""
    is_exponent: bool = False
    in_files_only: bool = False
    """The page leaves this column out."""

    @property
    def shown_name(self) -> str:
        return self.title or self.name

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
    """A long table, which the screen shows on request and paper leaves to the files."""


def range_text(values: Iterable[float], digits: int = 2) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(number_text(end, digits) for end in ordered[:1] + ordered[-1:])) or "–"


@dataclass(frozen=True)
class _Interval:
    estimate: Estimate

    def scaled(self, factor: float, offset: float) -> str:
        return self.estimate.scaled(factor, offset).interval_text


def interval_text(estimate: Estimate, unit: str = "") -> str:
    """The 95 % interval as a sentence, so that it follows a change of units."""
    return measure(_Interval(estimate), unit)


def cell_text(cell: Cell, field: Field) -> str:
    if cell is None:
        return "–"
    if isinstance(cell, str):  # `str` would drop a sentence's marks
        return cell
    if isinstance(cell, WithUnit):
        return f"{cell_text(cell.value, field)} {cell.unit}".rstrip()
    if isinstance(cell, Estimate) and not cell.u and field.is_exponent:
        return exponent_text(cell)
    if isinstance(cell, float) and field.unit in ("%", "°C") and abs(cell) < 1:  # near zero, a tenth is fine enough
        return f"{round(cell, 1) + 0.0:.1f}"
    if isinstance(cell, float):
        return number_text(cell, field.digits)
    return cell if isinstance(cell, str) else str(cell)


def _finite(cell: FlatCell) -> FlatCell:
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell


def _flat_columns(field: Field, cells: Sequence[Cell]) -> list[list[FlatCell]]:
    """The columns that one field becomes, each with its heading first."""
    values = [cell.value if isinstance(cell, WithUnit) else cell for cell in cells]
    columns: list[list[FlatCell]] = [
        [field.heading, *(each.value if isinstance(each, Estimate) else each for each in values)]
    ]
    if any(isinstance(each, Estimate) for each in values):
        spreads = [(each.u, *each.ci95) if isinstance(each, Estimate) else (None, None, None) for each in values]
        for index, suffix in enumerate(("u", "95 % low", "95 % high")):
            heading = Field(f"{field.name} {suffix}", field.unit).heading
            columns.append([heading, *(spread[index] for spread in spreads)])
    units = [cell.unit if isinstance(cell, WithUnit) else "" for cell in cells]
    if any(units):
        columns.append([f"{field.name} unit", *units])
    return columns


def flat(table: DataTable, simulated: bool) -> list[list[FlatCell]]:
    """The heading and the rows at full precision. Uncertainties and cells' own units get columns of their own."""
    columns: list[list[FlatCell]] = []
    for index, field in enumerate(table.fields):
        columns += _flat_columns(field, [row[index] for row in table.rows])
    if simulated:
        columns.append(["source", *("simulated" for _ in table.rows)])
    return [[_finite(cell) for cell in row] for row in zip(*columns, strict=True)]


def spreadsheet_safe(text: str) -> str:
    """Keep a spreadsheet from running a name such as "=A1" as a formula. A negative number stays a number."""
    try:
        float(text)
    except ValueError:
        return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return text


def _csv_text(cell: FlatCell) -> str:
    if cell is None:
        return ""
    return spreadsheet_safe(cell) if isinstance(cell, str) else f"{cell:.10g}"


def csv_bytes(table: DataTable, simulated: bool) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in flat(table, simulated):
        writer.writerow(map(_csv_text, row))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles ° and α

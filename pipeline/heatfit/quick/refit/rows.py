"""The rows of one or more tables, as one set of named columns."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from heatfit.arrays import Array, Indices, Mask
from heatfit.campaign.finding.parts import numbered
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.reader import read_log
from heatfit.ingest.signals.scale import header_factor
from heatfit.ingest.table import Column, Table, matching
from heatfit.messages import InputError, Notice, counted, line_list, quoted
from heatfit.quick.refit.repeated_rows import repeated_rows, without_copies
from heatfit.units.spelling import factors

ORIGIN = "table"
"""The column that pooling adds."""
_ROWS_PER_RUN = 2
_RUN = re.compile(r"run[\s_.-]*(?:id|no|nr|number|name|#)?\.?", re.IGNORECASE)
_LEFT_OUT = ("Left out because", "Left out of the fit")
_POINTS = ("points", "runs")
"""The tables that may hold a study's points. Each run of a solid body is one point."""


def _read(source: Any, options: ReadOptions | None) -> tuple[str, Table]:
    """A study, or its results, stands for its table of points."""
    if isinstance(source, Table):
        return Path(source.path).stem, source
    if not isinstance(source, str | Path):
        return "", read_log(source, options)
    path = Path(source)
    name = path.resolve().parent.name if path.name in ("study.toml", "points.csv") else path.resolve().stem
    for file in (path / "tables" / f"{table}.csv" for table in _POINTS):
        if file.is_file():
            return name, read_log(file)
    if not (path.suffix == ".toml" or (path / "study.toml").is_file()):
        return name, read_log(path, options)
    from heatfit.studies.common.reduction import reduce_study

    result = reduce_study(path)
    for table in _POINTS:
        if table in result.tables:
            return name, replace(read_log(result.to_frame(table)), path=str(path))
    raise InputError("no_points", str(path), "This study has no table of points. Run it to see why.")


def _narrowed(table: Table, name: str) -> Table:
    """To the columns of exactly this name, if any. A log's own search prefers the reading T to the time t."""
    exact = tuple(column for column in table.columns if name in (column.name, column.label, column.heading.text))
    return replace(table, columns=exact) if exact else table


@dataclass
class Rows:
    tables: Sequence[Table]
    names: Sequence[str]
    """Of each table."""
    notices: list[Notice] = field(default_factory=list)

    @classmethod
    def read(cls, sources: Any, options: ReadOptions | None) -> "Rows":
        listed = list(sources) if isinstance(sources, list | tuple) else [sources]
        if not listed:
            raise InputError("bad_value", "table", "Give at least one table.")
        names, tables = zip(*(_read(source, options) for source in listed), strict=True)
        kept, notices = without_copies(tables)
        own = [tables[place] for place in kept]
        notices += [notice for table in own for notice in table.placed(table.notices)]
        return cls(own, numbered([names[place] for place in kept]), notices + repeated_rows(own))

    @property
    def where(self) -> str:
        return ", ".join(table.path for table in self.tables)

    @property
    def origins(self) -> Indices:
        return np.repeat(np.arange(len(self.tables)), [len(table.lines) for table in self.tables])

    @property
    def simulated(self) -> bool:
        marks = [table.column("source").cells for table in self.tables if matching(table.columns, "source")]
        return any(table.simulated for table in self.tables) or any("simulated" in cells[:1] for cells in marks)

    @property
    def column_names(self) -> Collection[str]:
        return dict.fromkeys(column.name for table in self.tables for column in table.columns)

    def place(self, row: int) -> str:
        line = np.concatenate([table.lines for table in self.tables])[row]
        return ", ".join(filter(None, [self.tables[self.origins[row]].path, line_list([line])]))

    def column(self, name: str) -> Column:
        """Return the column of this name in the first table."""
        table = self.tables[0]
        column = _narrowed(table, name).readings(name)
        if column.role == "time" and np.isnan(column.values).all():
            message = "It holds dates or times of day, not numbers. Add a column of the elapsed time, and name that."
            raise InputError("not_numbers", f'{table.path}, column "{column.name}"', message)
        return column

    def name(self, name: str) -> str:
        """Return the column's own name, with its unit where only that tells it from another."""
        column = self.column(name)
        return column.name if len(_narrowed(self.tables[0], column.name).columns) == 1 else column.label

    def values(self, name: str) -> Array:
        first, found = self.column(name), []
        for table in self.tables:
            column = _narrowed(table, name).readings(name)
            if column.name != first.name and any(
                {column.name, first.name} <= {each.name for each in other.columns} for other in self.tables
            ):
                message = (
                    f'There is no column "{first.name}", and "{column.name}" is another. Name them alike throughout.'
                )
                raise InputError("missing_column", table.path, message)
            is_same_unit = column.unit == first.unit or (
                bool(factors(column.unit or "")) and factors(column.unit or "") == factors(first.unit or "")
            )
            if not is_same_unit or header_factor(table, column) != header_factor(self.tables[0], first):
                message = (
                    f'It is "{column.heading.text}" here, but "{first.heading.text}" in the first table. Use one unit.'
                )
                raise InputError("unit_conflict", f'{table.path}, column "{column.name}"', message)
            self.notices += table.placed(column.notices)
            found.append(column.values)
        if all(np.isnan(values).all() for values in found):
            message = "It holds no numbers. Fill it in, or name another column."
            raise InputError("too_few_points", f'{self.where}, column "{first.name}"', message)
        return np.concatenate(found)

    def labels(self, name: str) -> list[str]:
        if name.casefold() == ORIGIN and not matching(self.tables[0].columns, name):
            return [self.names[origin] or "1" for origin in self.origins]
        labels = []
        for table in self.tables:
            own, notices = _narrowed(table, name).column(name).carried_down()
            self.notices += table.placed(notices)
            labels += own
        spellings: dict[str, list[str]] = {}
        for label in dict.fromkeys(labels):
            spellings.setdefault("".join(label.casefold().split()), []).append(label)
        for alike in (each for each in spellings.values() if len(each) > 1):
            message = (
                f"{quoted(alike)} differ only in case or blanks, and were kept apart. Spell them alike if they are one."
            )
            self.notices.append(Notice("like_labels", f'{self.where}, column "{name}"', message))
        return labels

    def point_out_percent(self, name: str) -> None:
        """Warn of a column in percent: a spreadsheet computes with 0.2 where it shows 20 %, so its constants differ."""
        for table in self.tables:
            column = _narrowed(table, name).readings(name)
            if column.unit == "%" and any(cell.endswith("%") for cell in column.cells):
                message = (
                    "This column is in %, so the constants are for 20 % as 20, not as 0.2. To fit fractions, give "
                    "its cells as plain numbers."
                )
                self.notices += table.placed([Notice("percent_assumed", f'column "{column.name}"', message)])

    def point_out_runs(self, kept: Indices, groups: Indices) -> None:
        """A column may name them, or each table may be one. `groups` are those of the rows that were `kept`."""
        found = [
            (table.path, column.name, "run")
            for table in self.tables
            for column in table.columns
            if _RUN.fullmatch(column.name) and len(set(column.carried_down()[0])) <= len(table.lines) / _ROWS_PER_RUN
        ]
        pieces = len(set(zip(self.origins[kept].tolist(), groups.tolist(), strict=True)))
        if not found and len(np.unique(groups)) < pieces < len(kept):
            found = [(self.where, ORIGIN, "table")]
        for where, name, kind in found:
            message = (
                f"The rows were taken as independent, so the intervals are too narrow if those of one {kind} share "
                f'their errors. Name "{name}" as the run to allow for that.'
            )
            self.notices.append(Notice("rows_independent", where, message))

    def left_out_by_study(self) -> Mask:
        marks = []
        for table in self.tables:
            reasons = next((table.column(name).cells for name in _LEFT_OUT if matching(table.columns, name)), ())
            marks.append([bool(reason) for reason in reasons] or np.zeros(len(table.lines), bool))
        return np.concatenate(marks)

    def leave_out(self, rows: Mask, reason: str) -> None:
        for origin, table in enumerate(self.tables):
            if (lines := table.lines[rows[self.origins == origin]]).size:
                message = f"Left out {counted(lines.size, 'row')} {reason}."
                self.notices += table.placed([Notice("points_left_out", line_list(lines), message)])

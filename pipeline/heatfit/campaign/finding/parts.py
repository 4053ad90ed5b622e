"""The part of a file that is one run: some of its rows, some of its columns, or a span of its time."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from heatfit.arrays import Indices
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.reader import table_part
from heatfit.ingest.table import Column, Table, matching
from heatfit.ingest.text.headers import SETTING, Heading
from heatfit.messages import InputError, Notice, quoted

_SHORTEST_RUN = 3  # rows
_INTERLEAVED = 2  # rows to a label, below which the runs take turns row by row


@dataclass(frozen=True)
class Part:
    label: str = ""
    """It tells this run from the others in the file."""
    texts: tuple[str, ...] = ()
    """The words that name it, with their units, from which a setting may be read."""
    rows: Indices | None = field(default=None, repr=False)
    renamed: Mapping[str, str] = field(default_factory=dict)
    """The name with * by which the channels know each of its own columns."""
    span: tuple[float, float] | None = None

    def of(self, table: Table, options: ReadOptions) -> Table:
        if self.rows is not None:
            table = table_part(table, self.rows, options)
        columns = [_as_own(c, self.renamed[c.name]) if c.name in self.renamed else c for c in table.columns]
        return replace(table, columns=tuple(columns))


def _as_own(column: Column, name: str) -> Column:
    """Runs side by side differ in length, so empty cells at the end are nothing to tell of."""
    known = np.isfinite(column.values)
    only_ends_early = not (np.diff(known.astype(int)) > 0).any()
    notices = tuple(each for each in column.notices if not (only_ends_early and each.code == "empty_cells"))
    heading = column.heading
    if re.fullmatch(f"(?i){SETTING}", column.name):  # as the run's setting, "4 m/s" is a value and not this column
        heading = Heading(name, column.unit, name)
    return replace(column, name=name, notices=notices, heading=heading)


def numbered(labels: Sequence[str]) -> list[str]:
    """Add .1, .2, … to each label that repeats."""
    total, so_far, found = Counter(labels), Counter[str](), []
    for label in labels:
        so_far[label] += 1
        found.append(f"{label}.{so_far[label]}".lstrip(".") if total[label] > 1 else label)
    return found


def restart_rows(table: Table, rows: Indices) -> Indices:
    """The places among these rows at which the clock goes back."""
    if not table.axes:
        return np.zeros(0, int)
    seconds = table.axes[0].seconds[rows]
    timed = np.flatnonzero(np.isfinite(seconds))
    steps = np.diff(seconds[timed])
    is_newest_first = (steps < 0).sum() > (steps > 0).sum()
    return timed[1:][steps > 0 if is_newest_first else steps < 0]


def _groups(keys: Sequence[tuple[str, ...]]) -> list[Indices]:
    """The rows of each unbroken block of one key; or of each key, where the runs take turns."""
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    codes = np.array([numbers[key] for key in keys])
    blocks: list[Indices] = [*np.split(np.arange(len(keys)), np.flatnonzero(np.diff(codes)) + 1)]
    if len(keys) < _INTERLEAVED * len(blocks) and len(keys) >= _SHORTEST_RUN * len(numbers):
        return [np.flatnonzero(codes == number) for number in numbers.values()]
    return blocks


def blocks_between_notes(table: Table) -> list[Indices]:
    """The rows between blank lines, titles and repeated headers."""
    if table.details.get("format") == "DataFrame":  # a gap in its index is only a dropped row
        return [np.arange(len(table.lines))]
    return [*np.split(np.arange(len(table.lines)), np.flatnonzero(np.diff(table.lines) > 1) + 1)]


def by_columns(table: Table, names: Sequence[str]) -> tuple[list[Part], list[Notice]]:
    """A run also ends where the clock starts again. By the time column itself, it ends at any break in the rows too."""
    columns = [column for column in map(table.column, names) if column.role != "time"]
    labelled = [column.labels() for column in columns]
    keys = list(zip(*(labels for labels, _ in labelled), strict=True)) or [()] * len(table.lines)
    blocks = _groups(keys) if columns else blocks_between_notes(table)
    groups = [rows for block in blocks for rows in np.split(block, restart_rows(table, block))]
    if np.median([len(rows) for rows in groups]) < _SHORTEST_RUN:
        message = (
            f"{quoted(names)} changes from row to row, so it cannot name the runs. Name a column that holds one value "
            "for each run; for a continuous log, use cycles = true."
        )
        raise InputError("bad_value", table.path, message)
    parts = []
    for label, rows in zip(numbered(["-".join(keys[rows[0]]) for rows in groups]), groups, strict=True):
        texts = [f"{text} {column.unit or ''}".strip() for text, column in zip(keys[rows[0]], columns, strict=True)]
        parts.append(Part(label or "1", tuple(texts), rows))
    return parts, table.placed([notice for _, notices in labelled for notice in notices])


def _label_in(column: Column, pattern: str) -> str | None:
    before, _, after = pattern.partition("*")
    for name in (column.name, column.label):
        if match := re.fullmatch(f"{re.escape(before)}(.+){re.escape(after)}", name, re.IGNORECASE):
            return match[1]
    return None


def side_by_side(table: Table, channel_names: Sequence[str]) -> Iterator[Part]:
    """A column belongs to the most particular name that fits it, so "*" leaves "Room" and "A jacket" to theirs."""
    patterns = sorted({name for name in channel_names if "*" in name}, key=len, reverse=True)
    if not patterns:
        message = 'side_by_side needs a channel with * for the label of each run, as in "* Tr". Add it.'
        raise InputError("bad_value", "[find_runs]", message)
    shared = {column for name in channel_names if "*" not in name for column in matching(table.columns, name)}
    runs: dict[str, dict[str, str]] = {}
    for column in (column for column in table.channels if column not in shared):
        fitting = ((label, pattern) for pattern in patterns if (label := _label_in(column, pattern)))
        if found := next(fitting, None):
            runs.setdefault(found[0], {})[column.name] = found[1]
    if not runs:
        names = quoted(column.name for column in table.channels)
        raise InputError("missing_column", table.path, f"No column fits {quoted(patterns)}. The columns are {names}.")
    for label, renamed in runs.items():
        yield Part(label, tuple(renamed), renamed=renamed)

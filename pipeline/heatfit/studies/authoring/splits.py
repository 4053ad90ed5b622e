"""Recognising several runs in one file: below each other, side by side, or one to a sheet."""

import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from heatfit.arrays import cut_at
from heatfit.campaign.finding.parts import blocks_between_notes, restart_rows
from heatfit.ingest.formats import sheet_names
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.reader import read_named
from heatfit.ingest.table import Column, Table
from heatfit.ingest.text.headers import SETTING
from heatfit.messages import InputError
from heatfit.studies.authoring import words
from heatfit.studies.authoring.words import says
from heatfit.units import dimensions as dim
from heatfit.units import fits

_SHORTEST_RUN = 4  # rows
_SAME_START = 0.1  # of the longest run; a clock that is only put back, as in autumn, goes on from further up
_JUMP = 3.0  # usual steps
_RUN_COLUMN = rf"^(?:{words.RUN})(?: ?(?:#|no|nr|n|id|number|name))?$"
_RUN = rf"\b(?:{words.RUN})[ _#]*\d+"
_SPEED_LABEL = f"(?i){SETTING}"
_RUN_LABEL = f"(?i){_RUN}"
_RUN_AND_SPEED_LABEL = rf"(?i)(?:{_RUN}(?:[\W_]+|\W+(?:at|bei|n)\W+){SETTING}|{SETTING}[\W_]+{_RUN})[)\]]?"
_ANY_LABEL = r"(?<![^\W_])[^\W\d_]{0,2}\d+(?![^\W_])"


@dataclass(frozen=True)
class Split:
    """How a file holds its runs. By default it is one run."""

    by: str | None = None
    side_by_side: bool = False
    sheets: bool = False


def restarts(table: Table) -> list[slice]:
    """The stretches of rows between which the clock goes back, or jumps at a break in the rows."""
    if _has_separate_blocks(table):
        return [slice(block[0], block[-1] + 1) for block in blocks_between_notes(table)]
    rows = np.arange(len(table.lines))
    return cut_at(restart_rows(table, rows).tolist(), len(rows), _SHORTEST_RUN)


def _names_runs(column: Column) -> bool:
    labels = column.labels()[0]
    return 1 < len(set(labels)) <= len(labels) / _SHORTEST_RUN


def _has_separate_blocks(table: Table) -> bool:
    """The clock jumps at each break in the rows, which it does not at a logger's repeated header."""
    blocks = blocks_between_notes(table)
    if not table.axes or len(blocks) < 2 or min(map(len, blocks)) < _SHORTEST_RUN:
        return False
    seconds = table.axes[0].seconds
    step = np.nanmedian(np.diff(seconds))
    return all(seconds[after[0]] - seconds[before[-1]] > _JUMP * step for before, after in pairwise(blocks))


def run_column(table: Table) -> str | None:
    """The column that separates runs: one named so, one that changes where the clock restarts, or the clock."""
    columns = [column for column in table.columns if column.role != "time"]
    if named := [column for column in columns if says(column.name, _RUN_COLUMN) and _names_runs(column)]:
        return named[0].name
    parts = restarts(table)
    clock = next((column.name for column in table.columns if column.role == "time"), None)
    if len(parts) == 1:
        return None
    counts = {}
    for column in columns:
        labels = column.labels()[0]
        is_setting = column.role == "text" or not column.unit or fits(column.unit, dim.SPEED)
        if is_setting and _names_runs(column) and all(len(set(labels[part])) == 1 for part in parts):
            counts[column.name] = len(set(labels))
    starts = [float(np.nanmin(table.axes[0].seconds[part])) for part in parts]
    starts_afresh = np.ptp(starts) < _SAME_START * np.ptp(table.axes[0].seconds[np.isfinite(table.axes[0].seconds)])
    return max(counts, key=counts.__getitem__, default=clock if starts_afresh or _has_separate_blocks(table) else None)


def _starred(table: Table, label: str) -> dict[str, dict[str, Column]]:
    runs: dict[str, dict[str, Column]] = {}
    for column in table.channels:
        if match := re.search(label, column.name):
            runs.setdefault(match[0], {})[f"{column.name[: match.start()]}*{column.name[match.end() :]}"] = column
    return runs


def _are_runs(runs: dict[str, dict[str, Column]]) -> bool:
    """T1 and T2 are sensors. Only a batch and its service under each number, or clocks of their own, make runs."""
    names = set.intersection(*map(set, runs.values()))
    clocks = {column.time for columns in runs.values() for column in columns.values()}
    has_service = any(says(name, f"{words.JACKET}|{words.STEAM}|{words.INLET}") for name in names)
    has_batch = any(says(name, words.BATCH) for name in names)
    lengths = {int(np.isfinite(column.values).sum()) for columns in runs.values() for column in columns.values()}
    return (len(names) > 1 and has_batch and has_service) or (len(clocks) > 1 and len(lengths) > 1 and bool(names))


def side_by_side(table: Table, is_known: bool = False) -> dict[str, dict[str, Column]]:
    """By each run's label, its columns, with * for the label in their names. Empty if the file is not like that.

    If the user has said that it is, any label that several columns share will do.
    """
    groups = sorted({column.heading.group for column in table.channels} - {""}, key=len, reverse=True)
    are_runs = all(re.search(_SPEED_LABEL, group) or re.search(_RUN_LABEL, group) for group in groups)
    for label, is_sure in (
        (_RUN_AND_SPEED_LABEL, True),
        (_SPEED_LABEL, True),
        (_RUN_LABEL, True),
        ("|".join(map(re.escape, groups)), are_runs),
        (_ANY_LABEL, False),
    ):
        runs = _starred(table, label) if label else {}
        if len(runs) > 1 and set.intersection(*map(set, runs.values())) and (is_known or is_sure or _are_runs(runs)):
            return runs
    return {}


def like_sheets(table: Table, root: Path) -> dict[str, Table]:
    """The sheets of a workbook that have the columns of the one that was read."""
    sheets: dict[str, Table] = {}
    if not any(notice.code == "sheet_chosen" for notice in table.notices):
        return sheets
    with suppress(InputError):  # a TDMS file has groups, but no sheets
        for name in sheet_names(root / table.path):
            with suppress(InputError):
                sheet = read_named(root / table.path, ReadOptions(sheet=name), table.path)
                if sheet.axes and {c.name for c in sheet.channels} == {c.name for c in table.channels}:
                    sheets[name] = sheet
    return sheets


def split_of(table: Table) -> Split:
    if side_by_side(table):
        return Split(side_by_side=True)
    return Split(by=run_column(table))

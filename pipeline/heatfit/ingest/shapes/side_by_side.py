"""Whether the labels in a column stand for channels that were logged side by side, whatever the column is called.

The phases of a batch and runs below each other have labels too, but they follow each other in time.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from heatfit.arrays import Array, Indices, codes_of
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.table import Column
from heatfit.ingest.time.axis import attach_time

FEWEST_ROUNDS = 3
_PROBES, _SPREAD_PROBES = 2000, 400  # rows
_NEARLY_ALL = 0.9
_MIXED = 0.25  # the share of rows at which the label must change
_SHARED = 0.75  # times to a row, at most
_LEAP = 5  # how much further the values move from row to row than within each label
_OVERLAP = 1.5  # the labels' spans of time together, over that of the whole log
_SWITCH = {"on", "off", "true", "false", "yes", "no", "open", "closed", "high", "low"}
_PART_OF_TIME = re.compile(r"(?i)milli|micro|nano|frac|^[mµun]s(?:ec)?$")
_FEWEST_ROWS = 3  # that speak for each further channel; a serial number or a remark has one
_REPEATED = 0.1  # of the further channels' rows; a phase repeats a time only at the moment at which it changes
_IN_TURN = 0.9  # of all steps


def takes_turns(column: Column) -> bool:
    """A state that is switched on and off stays for a while. A scanner's channel changes with every row."""
    labels = column.cells[:_PROBES]
    if len(labels) < FEWEST_ROUNDS * len(set(labels)):
        return False
    successors: dict[str, Counter[str]] = {}
    for before, after in pairwise(labels):
        if before and after and before != after:
            successors.setdefault(before, Counter())[after] += 1
    in_turn = sum(max(counts.values()) for counts in successors.values())
    return in_turn >= _NEARLY_ALL * (len(labels) - 1)


def _share_times(labels: Sequence[str], clocks: Sequence[Column]) -> bool:
    """Times repeat, but not within one label. A date alone is shared by any rows of a day."""
    times = list(zip(*(clock.cells[: len(labels)] for clock in clocks), strict=True))
    has_clock = any(clock.role != "text" or ":" in clock.cells[len(labels) // 2] for clock in clocks)
    if not has_clock or not all(map(any, times)) or len(set(times)) > _SHARED * len(times):
        return False
    return len(set(zip(labels, times, strict=True))) >= _NEARLY_ALL * len(times)


def _have_own_levels(codes: Indices, values: Array) -> bool:
    codes, values = codes[np.isfinite(values)], values[np.isfinite(values)]
    order = np.argsort(codes, kind="stable")
    within = np.abs(np.diff(values[order]))[np.diff(codes[order]) == 0].sum()
    return bool(0 < _LEAP * within < np.abs(np.diff(values)).sum())


def _blocks_overlap(column: Column, clocks: Sequence[Column], options: ReadOptions, *, dated_only: bool) -> bool:
    """Each label has one block of rows, and the blocks cover the same stretch of time."""
    rows = np.arange(0, len(column.values), len(column.values) // _SPREAD_PROBES + 1)
    labels = list(column.at(rows).cells)
    codes = codes_of(labels)
    if "" in labels or (np.diff(codes) < 0).any() or not 1 < codes[-1] + 1 <= len(rows) / FEWEST_ROUNDS:
        return False
    timed = attach_time([clock.at(rows) for clock in clocks], rows, options.model_copy(update={"start": None}), None)
    axis = timed[0].time
    if not axis or (dated_only and axis.readings[0].kind != "dated"):
        return False
    known = np.isfinite(axis.seconds)
    blocks = np.split(axis.seconds[known], np.flatnonzero(np.diff(codes[known])) + 1)
    return bool(known.any() and sum(map(np.ptp, blocks)) > _OVERLAP * np.ptp(axis.seconds[known]))


def come_in_any_order(
    column: Column, clocks: Sequence[Column], value: Column | None, options: ReadOptions, *, is_called_value: bool
) -> bool:
    """`value` is the column of values, if there is only one. Under a name of its own, blocks may well be runs."""
    labels = column.cells[:_PROBES]
    if not clocks or {label.casefold() for label in set(labels)} <= _SWITCH:
        return False
    codes = codes_of(labels)
    recur = "" not in labels and len(labels) >= FEWEST_ROUNDS * len(set(labels))
    if recur and np.count_nonzero(np.diff(codes)) >= max(_MIXED * len(labels), 2 * len(set(labels))):
        return _share_times(labels, clocks) or bool(value and _have_own_levels(codes, value.values[:_PROBES]))
    return value is not None and _blocks_overlap(column, clocks, options, dated_only=not is_called_value)


def _codes(column: Column) -> Indices:
    if column.role == "readings":
        return np.unique(column.values, return_inverse=True)[1]
    return codes_of(column.labels()[0])


def _joined(first: Indices, *others: Indices) -> Indices:
    """One code, counted from 0, for each combination."""
    for other in others:
        first = np.unique(first * (other.max() + 1) + other, return_inverse=True)[1]
    return first


def _parts_sensors(tags: Indices, finer: Indices, times: Indices) -> bool:
    """Whether the finer channels of a tag are logged side by side: at the same times, or in turn."""
    largest = np.zeros(tags.max() + 1, int)
    np.maximum.at(largest, tags, np.bincount(finer)[finer])
    fewest = _FEWEST_ROWS * (finer.max() - tags.max())
    resolved = _joined(finer, times).max() - _joined(tags, times).max()
    turns = np.count_nonzero(np.diff(finer[np.argsort(tags, kind="stable")])) - tags.max()
    at_same_times = resolved >= max(fewest, _REPEATED * (len(tags) - largest.sum()))
    return bool(at_same_times or turns >= max(fewest, _IN_TURN * (len(tags) - len(largest))))


def further_tags(tags: Sequence[Column], others: Sequence[Column], clocks: Sequence[Column]) -> list[Column]:
    """Those of the `others` that belong to the tag. A number may, if it is whole and has no unit."""
    labels = [each for each in others if each.role == "text" or not (each.unit or (each.values % 1).any())]
    labels = [each for each in labels if not _PART_OF_TIME.search(each.name)]
    if not (labels and clocks):
        return []
    channels, times, found = _joined(*map(_codes, tags)), None, []
    for column in labels:
        finer = _joined(channels, _codes(column))
        if finer.max() == channels.max():
            continue
        times = _joined(*map(_codes, clocks)) if times is None else times
        if _parts_sensors(channels, finer, times):
            channels = finer
            found.append(column)
    return found

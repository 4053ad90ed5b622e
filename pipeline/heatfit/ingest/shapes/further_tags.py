"""A column such as "Reactor", without which a long table's tags would each mix the readings of several sensors."""

import re
from collections.abc import Sequence

import numpy as np

from heatfit.arrays import Indices, codes_of
from heatfit.ingest.table import Column

_PART_OF_TIME = re.compile(r"(?i)milli|micro|nano|frac|^[mµun]s(?:ec)?$")
_FEWEST_ROWS = 3  # that speak for each further channel; a serial number or a remark has one
_OVERLAP = 0.1  # of the further channels' rows; a phase repeats a time only at the moment at which it changes
_IN_TURN = 0.9  # of all steps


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
    at_same_times = resolved >= max(fewest, _OVERLAP * (len(tags) - largest.sum()))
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

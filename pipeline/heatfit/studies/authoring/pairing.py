"""Which files belong to one run: by their names, or because they were logged at the same time."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from heatfit.ingest.table import Table
from heatfit.studies.authoring import words
from heatfit.studies.authoring.words import says

_SAME_SPAN = 0.5  # the share of their whole span that two logs of one run have in common
_SERVICE = "|".join([words.JACKET, words.BATH, words.STEAM, words.INLET])


def name_words(table: Table) -> set[str]:
    return set(re.findall(r"[^\W_]+", str(Path(table.path).with_suffix("")).casefold()))


def _numbers(table: Table) -> set[str]:
    return {word for word in name_words(table) if re.search(r"\d", word)}


def _channels(logs: Sequence[Table]) -> set[str]:
    return {column.name for table in logs for column in table.channels}


def _by_name(logs: Sequence[Table]) -> list[list[Table]]:
    """A sheet goes with the log whose name it shares most of, provided that they have no channel in common."""
    groups: list[list[Table]] = []
    names: list[set[str]] = []
    for table in sorted(logs, key=lambda table: (-len(table.channels), len(table.path))):
        own = name_words(table)
        scores = [len(own & other) / max(len(own | other), 1) for other in names]
        best = max(scores, default=0.0)
        if best > 0 and scores.count(best) == 1:
            index = scores.index(best)
            if _numbers(table) <= names[index] and not _channels([table]) & _channels(groups[index]):
                groups[index].append(table)
                continue
        groups.append([table])
        names.append(own)
    return groups


def _meet(first: Table, second: Table) -> bool:
    if not (first.axes and second.axes) or first.axes[0].readings[0].kind != second.axes[0].readings[0].kind:
        return False
    starts = [np.nanmin(table.axes[0].seconds) for table in (first, second)]
    stops = [np.nanmax(table.axes[0].seconds) for table in (first, second)]
    return bool(min(stops) - max(starts) > _SAME_SPAN * (max(stops) - min(starts)))


def _is_of_service(table: Table) -> bool:
    names = [Path(table.path).stem, *_channels([table])]
    has_batch = any(says(name, words.BATCH) and not says(name, _SERVICE) for name in names)
    return any(says(name, _SERVICE) for name in names) and not has_batch


def _complement(group: Sequence[Table], other: Sequence[Table]) -> bool:
    """Elapsed times always meet, and so may the times of two days, so the files must also differ in what they hold."""
    first, second = group[0], other[0]
    share_a_column = bool(_channels(group) & _channels(other))
    one_each = len(first.channels) == len(second.channels) == 1
    if (share_a_column and not one_each) or not _meet(first, second):
        return False
    is_dated = first.axes[0].readings[0].kind == "dated"
    is_other_side = _numbers(first) == _numbers(second) and _is_of_service(first) != _is_of_service(second)
    if not share_a_column:
        return is_dated or is_other_side
    return is_other_side or (is_dated and all(says(Path(each.path).stem, words.SENSOR) for each in (first, second)))


def paired(logs: Sequence[Table]) -> list[list[Table]]:
    """The runs in the order of the logs, each with its longest log first."""
    groups: list[list[Table]] = []
    by_name = _by_name(logs)
    for group in by_name:
        partners = [other for other in by_name if other is not group and _complement(group, other)]
        # One partner of two runs belongs to neither for certain.
        is_one_run = all(_complement(first, second) for first in partners for second in partners if first is not second)
        earlier = [each for each in groups if any(each[0] is partner[0] for partner in partners)]
        has_rival = any(
            other is not group and other not in partners and _complement(partner, other)
            for partner in partners
            for other in by_name
            if other is not partner
        )
        if earlier and is_one_run and not has_rival:
            earlier[0].extend(group)
        else:
            groups.append(list(group))
    ordered = [sorted(group, key=lambda table: -len(table.lines)) for group in groups]
    return sorted(ordered, key=lambda group: logs.index(group[0]))

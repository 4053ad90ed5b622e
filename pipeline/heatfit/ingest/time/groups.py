"""Which columns each time axis serves, where runs or instruments stand side by side."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from heatfit.ingest.options import option
from heatfit.ingest.table import Column, TimeAxis
from heatfit.ingest.text.headers import TIME_WORD
from heatfit.messages import Notice, quoted

# Two clocks of the same rows differ by their rounding; another run's differs by a share of its length.
_SAME_PACE = 0.02


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+|\d+", name.casefold()))


def _label(axis: TimeAxis, columns: Sequence[Column]) -> set[str]:
    """What a time column's name says besides time: "Latest" in "Latest: Time"."""
    return _words(TIME_WORD.sub(" ", columns[axis.columns[0]].heading.full_name)) - {"t"}


def _neighbours(axis: TimeAxis, columns: Sequence[Column]) -> list[Column]:
    places = (min(axis.columns) - 1, max(axis.columns) + 1)
    return [columns[place] for place in places if 0 <= place < len(columns)]


def _labels_a_group(axis: TimeAxis, columns: Sequence[Column]) -> bool:
    label = _label(axis, columns)
    return bool(label) and any(label <= _words(column.heading.full_name) for column in _neighbours(axis, columns))


def _are_peers(first: TimeAxis, second: TimeAxis, columns: Sequence[Column]) -> bool:
    """Their names are the same but for a number, or for a label that each shares with its channels."""
    names = [columns[axis.columns[0]].heading.name for axis in (first, second)]
    if names[0] == names[1]:
        return True
    apart = max(first.columns) + 1 < min(second.columns) or max(second.columns) + 1 < min(first.columns)
    numbered = all(word.isdigit() for word in _words(names[0]) ^ _words(names[1]))
    return apart and (numbered or (_labels_a_group(first, columns) and _labels_a_group(second, columns)))


def _keeps_pace(first: TimeAxis, second: TimeAxis) -> bool:
    both = np.isfinite(first.seconds) & np.isfinite(second.seconds)
    if not both.any():
        return False
    return bool(np.ptp((first.seconds - second.seconds)[both]) <= _SAME_PACE * np.ptp(first.seconds[both]))


def _with_rivals(axis: TimeAxis, others: Sequence[TimeAxis], columns: Sequence[Column], served: range) -> TimeAxis:
    """A second time amid the channels may be a reading, such as a heater's time on, or may head another group."""
    rivals = [
        columns[other.columns[0]].name
        for other in others
        if max(axis.columns) + 1 < min(other.columns)
        and max(other.columns) + 1 in served
        and other.doubt is None
        and TIME_WORD.search(columns[other.columns[0]].name)
        and not _keeps_pace(axis, other)
    ]
    if not rivals:
        return axis
    message = (
        f'It runs differently from "{columns[axis.columns[0]].name}", which was taken as the time of the columns '
        f"after it too. If they have their own time, name it with {option('time')}."
    )
    return replace(axis, notices=(*axis.notices, Notice("other_time", f"column {quoted(rivals)}", message)))


def grouped_axes(best: TimeAxis, found: Sequence[TimeAxis], columns: Sequence[Column]) -> list[tuple[TimeAxis, range]]:
    """`best` and its peers among `found`, each with the positions of the columns that it serves."""
    peers = [axis for axis in found if axis is best or _are_peers(best, axis, columns)]
    peers.sort(key=lambda axis: min(axis.columns))
    times_come_last = min(peers[0].columns) > 0 and max(peers[-1].columns) == len(columns) - 1
    if times_come_last:
        edges = [max(axis.columns) + 1 for axis in peers[:-1]]
    else:
        edges = [min(axis.columns) for axis in peers[1:]]
    spans = map(range, [0, *edges], [*edges, len(columns)])
    others = [axis for axis in found if axis not in peers]
    return [(_with_rivals(axis, others, columns, span), span) for axis, span in zip(peers, spans, strict=True)]

"""Settings that were written down now and then, while the logger ran. No line is drawn between such readings."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from heatfit.arrays import Array, Mask, between
from heatfit.ingest.signals.signal import Signal
from heatfit.messages import Notice

_SPARSE = 10  # steps of the log between two rows of a sheet
_MARGIN = 0.1  # of a step at either end, in which a noted value may belong to the neighbour

Span = tuple[float, float]


@dataclass(frozen=True)
class NotedRows:
    rows: Mask
    is_assumed: bool
    """None lies well inside the step."""

    def notices(self, signal: Signal, where: str) -> list[Notice]:
        if not self.is_assumed:
            return []
        message = (
            f'"{signal.sensors[0].name}" has no reading well inside this step, so that of '
            f"{signal.time[self.rows][0]:g} s was taken to hold. Note it in the middle of each step."
        )
        return [Notice("flow_assumed", where, message)]


def is_noted(signal: Signal, clock: Array) -> bool:
    return signal.is_logged and len(signal.time) * _SPARSE < len(clock)


def _one_to_each(time: Array, spans: Sequence[Span]) -> bool:
    """Whether there is one reading for each step, and none lies beyond the middle of a neighbour."""
    if len(time) != len(spans):
        return False
    middles = [np.mean(span) for span in spans]
    return all(
        later > first and earlier < second
        for (earlier, later), (first, second) in zip(pairwise(time), pairwise(middles), strict=True)
    )


def noted_rows(time: Array, spans: Sequence[Span]) -> list[NotedRows]:
    """The readings that hold in each step. Without one inside it, that is its own by count, or else the last before."""
    found, is_paired = [], _one_to_each(time, spans)
    for index, (start, stop) in enumerate(spans):
        margin = _MARGIN * (stop - start)
        rows = between(time, (start + margin, stop - margin))
        is_assumed = not rows.any()
        if is_assumed:
            rows[index if is_paired else max(int(np.searchsorted(time, start + margin)) - 1, 0)] = True
        found.append(NotedRows(rows, is_assumed))
    return found

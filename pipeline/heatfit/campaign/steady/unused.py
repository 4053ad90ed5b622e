"""The stretches of a log that gave no point, other than the ordinary approach to a step."""

from collections.abc import Sequence

import numpy as np

from heatfit.arrays import Array, length_of, stretches
from heatfit.messages import Notice
from heatfit.segment.settling import Step
from heatfit.segment.stationary import FEWEST_READINGS
from heatfit.sentences import joined, say

_APPROACH = 0.5  # of the step or the ramps that follow; a longer way there is worth a word
_MOST_NAMED = 3


def _unused(steps: Sequence[Step], count: int) -> list[slice]:
    is_unused = np.zeros(count, bool)
    ramped = sum(length_of(step.whole) for step in steps if step.is_ramp)
    stop = 0
    for step in steps:
        length = ramped if step.is_ramp else length_of(step.whole)
        if step.whole.start - stop >= max(FEWEST_READINGS, _APPROACH * length):
            is_unused[stop : step.whole.start] = True
        stop = step.whole.stop
        for part in step.set_aside:
            is_unused[part] = True
    if count - stop >= FEWEST_READINGS:
        is_unused[stop:] = True
    for step in steps:
        is_unused[step.settled] = False
    return stretches(is_unused)


def unused_notices(steps: Sequence[Step], time: Array, where: str, advice: str) -> list[Notice]:
    parts = _unused(steps, len(time)) if steps else []
    if not parts:
        return []
    longest = sorted(sorted(parts, key=length_of)[-_MOST_NAMED:], key=lambda part: part.start)
    spans = [f"from {round(time[part][0], 1):g} to {round(time[part][-1], 1):g} s" for part in longest]
    if len(parts) > len(longest):
        spans.append(f"in {len(parts) - len(longest)} shorter stretches")
    message = say(
        "The readings {spans} gave no point: there the rig was on its way to a setting, or a reading was disturbed. "
        "{advice}",
        spans=joined(" and ", spans),
        advice=advice,
    )
    return [Notice("stretch_left_out", where, message)]

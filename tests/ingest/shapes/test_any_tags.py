"""Long tables whose columns have any names, and whose rows come in any order."""

from itertools import permutations

import numpy as np
import pytest

import heatfit

LEVELS = {"batch": 80, "jacket": 20, "speed": 120}
EXPECTED = {tag: [level + step for step in range(12)] for tag, level in LEVELS.items()}
ORDERS = list(permutations(LEVELS)) * 2


def stamp(seconds):
    return f"2026-03-16T09:{seconds // 60:02}:{seconds % 60:02}.000Z"


def channels(path, **options):
    log = heatfit.read_log(path, heatfit.ReadOptions(**options))
    return {column.name: column.values[np.isfinite(column.values)].tolist() for column in log.channels}


@pytest.mark.parametrize("header", ["entity_id,state,last_changed", "Object Name,Value,Time", "What,Status,When"])
@pytest.mark.parametrize("lag", [0, 3])
@pytest.mark.parametrize("in_blocks", [False, True])
def test_tags_in_any_order(write, header, lag, in_blocks):
    rows = [
        f"{tag},{LEVELS[tag] + step},{stamp(20 * step + lag * place)}"
        for step, order in enumerate(ORDERS)
        for place, tag in enumerate(order)
    ]
    rows = sorted(rows, key=lambda row: row.split(",")[0]) if in_blocks else rows
    path = write("\n".join([header, *rows, ""]))
    assert channels(path) == channels(path, tags=header.split(",")[0]) == EXPECTED


def test_values_that_are_mostly_words(write):
    rows = [f"switch.pump,{'on' if t % 2 else 'unavailable'},{stamp(t)}" for t in range(20)]
    rows += [f"sensor.batch,{t + 0.5},{stamp(5 * t)}" for t in range(4)]
    assert channels(write("\n".join(["entity_id,state,last_changed", *rows, ""])))["sensor.batch"] == [
        0.5,
        1.5,
        2.5,
        3.5,
    ]


@pytest.mark.parametrize(
    "rows",
    [
        [f"{name},{10 * t},{80 - t}" for name in ("anchor", "paddle") for t in range(9)],
        [f"{'heat' if t < 9 else 'hold'},{stamp(t)},{20 + t}" for t in range(18)],
        [f"{'ABBABAAB'[t % 8]},{stamp(t)},{20 + t}" for t in range(32)],
        [f"{name},2026-03-{10 + day},{20 + day}" for day, order in enumerate(ORDERS) for name in order],
    ],
    ids=["runs below each other", "phases", "a remark", "a day's points"],
)
def test_other_labels_leave_the_table_as_it_is(write, rows):
    assert list(channels(write("\n".join(["Label,Time,T (°C)", *rows, ""])))) == ["T"]

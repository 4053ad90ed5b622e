"""Recognising a long table, in which each row holds one reading and names the channel that it belongs to."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from heatfit.ingest.options import ReadOptions
from heatfit.ingest.shapes.further_tags import further_tags
from heatfit.ingest.shapes.quality import is_quality
from heatfit.ingest.shapes.unit_columns import holds_units
from heatfit.ingest.table import Column, single_column
from heatfit.ingest.text.headers import TIME_WORD
from heatfit.ingest.time.axis import holds_stamps

_TAG = re.compile(
    r"(?i)(?:tag|var(?:iable)?|chan(?:nel)?|ch|kanal|canal|voie|sensor|capteur|f[uü]e?hler|probe|signal|messstelle"
    r"|_?field|item|point|param(?:eter)?|metric|entity|device|node|attribute)[ _]?(?:name|id|index|no|nr|number|#)?\.?"
    r"|name|id"
)
_VALUE = re.compile(r"(?i)_?(?:var|float|raw|mess|data)?[ _]?(?:val(?:ue|or|eur)?|wert|reading|result)")
_RUN = re.compile(r"(?i)run|test|trial|versuch|essai|ensayo|series|batch|charge")
_PLANT = re.compile(r"(?i)(?:rea[ck]tor|vessel|tank|kettle|unit|line|rig|plant|site|station)[ _]?(?:id|no|nr|#)?\.?")
_INFLUX_OWN = ("result", "table", "_start", "_stop", "_time", "_value")
_PROBES = 2000  # rows
_IN_TURN = 0.9  # the share of rows that must follow one round of the labels
_FEWEST_ROUNDS = 3


@dataclass(frozen=True)
class LongLayout:
    tags: Sequence[Column]
    """Together they name a channel."""
    values: Sequence[Column]
    units: Column | None
    flags: Sequence[Column]
    clocks: Sequence[Column]
    """The columns that may hold the time."""
    further: Sequence[Column] = ()
    """The first of the `tags`, where the others alone would mix several sensors."""


def _is_clock(column: Column) -> bool:
    if column.role == "text":
        return holds_stamps(column)
    return bool(TIME_WORD.search(column.name)) or column.heading.name in ("t", "ts")


def _takes_turns(column: Column) -> bool:
    """A state that is switched on and off stays for a while. A scanner's channel changes with every row."""
    if column.role != "text" or _RUN.search(column.name):
        return False
    labels = column.cells[:_PROBES]
    if len(labels) < _FEWEST_ROUNDS * len(set(labels)):
        return False
    successors: dict[str, Counter[str]] = {}
    for before, after in pairwise(labels):
        if before and after and before != after:
            successors.setdefault(before, Counter())[after] += 1
    in_turn = sum(max(counts.values()) for counts in successors.values())
    return in_turn >= _IN_TURN * (len(labels) - 1)


def _names_channels(column: Column, has_one_value: bool) -> bool:
    """A number that counts the rows or measures something is no tag."""
    if not _TAG.fullmatch(column.name):
        return False
    if column.role == "text":
        return has_one_value or _takes_turns(column)
    codes = column.values[np.isfinite(column.values)]
    recurs = len(codes) >= _FEWEST_ROUNDS * len(np.unique(codes))
    return has_one_value and not column.unit and recurs and not (codes % 1).any()


def _tags(columns: Sequence[Column], options: ReadOptions) -> list[Column]:
    if options.tags is not None:
        return [single_column(columns, name, "") for name in options.tags]
    if any(column.name == "_value" for column in columns):
        return [column for column in columns if column.name not in _INFLUX_OWN and not holds_units(column)]
    has_named_value = any(column.role == "readings" and _VALUE.fullmatch(column.name) for column in columns)
    numbers = [column for column in columns if column.role == "readings"]
    named = []
    for column in columns:
        is_only_other = column.role == "text" and len(numbers) == 1 and column.name.casefold() not in ("name", "id")
        if _names_channels(column, has_named_value or is_only_other):
            named.append(column)
    return named or [column for column in columns if _takes_turns(column)][:1]


def long_layout(columns: Sequence[Column], options: ReadOptions) -> LongLayout | None:
    """None for an ordinary table. One without a time is never taken for a long one, unless the options say so."""
    clocks = [column for column in columns if _is_clock(column) and column.name not in ("_start", "_stop")]
    if options.time:
        clocks = [*dict.fromkeys([*clocks, *(single_column(columns, name, "") for name in options.time)])]
    if not (clocks or options.interval or options.tags):
        return None
    units = next((column for column in columns if holds_units(column)), None)
    flags = [column for column in columns if is_quality(column)]
    rest = [column for column in columns if column not in (*clocks, units, *flags)]
    tags = _tags(columns if options.tags else rest, options)
    if not tags:
        return None
    numbers = [column for column in rest if column not in tags and np.isfinite(column.values).any()]
    values = [column for column in numbers if _VALUE.fullmatch(column.name)] or numbers
    if not values:
        return None
    measured = [column for column in values if not _PLANT.fullmatch(column.name)] or values
    others = [column for column in rest if column not in (*tags, *measured) and column.name not in _INFLUX_OWN]
    further = [] if options.tags else further_tags(tags, others, clocks)
    values = [column for column in values if column not in further]
    return LongLayout([*further, *tags], values, units, flags, clocks, further)

"""Recognising a long table, in which each row holds one reading and names the channel that it belongs to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from heatfit.ingest.options import ReadOptions
from heatfit.ingest.shapes.quality import Flags, is_quality, read_flags
from heatfit.ingest.shapes.side_by_side import FEWEST_ROUNDS, come_in_any_order, further_tags, takes_turns
from heatfit.ingest.shapes.unit_columns import holds_units
from heatfit.ingest.table import Column, matching, single_column
from heatfit.ingest.text.cells import CellKind, kind
from heatfit.ingest.text.columns import lone_column_numbers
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


@dataclass(frozen=True)
class LongLayout:
    tags: Sequence[Column]
    """Together they name a channel."""
    values: Sequence[Column]
    units: Column | None
    flags: Sequence[Flags]
    clocks: Sequence[Column]
    """The columns that may hold the time."""
    further: Sequence[Column] = ()
    """The first of the `tags`, where the others alone would mix several sensors."""


def _is_clock(column: Column) -> bool:
    if column.role == "text":
        return holds_stamps(column)
    return bool(TIME_WORD.search(column.name)) or column.heading.name in ("t", "ts")


def _may_name_channels(column: Column) -> bool:
    return column.role == "text" and not _RUN.search(column.name)


def _names_channels(column: Column, has_one_value: bool) -> bool:
    """A number that counts the rows or measures something is no tag."""
    if not _TAG.fullmatch(column.name):
        return False
    if column.role == "text":
        return has_one_value or takes_turns(column)
    codes = column.values[np.isfinite(column.values)]
    recurs = len(codes) >= FEWEST_ROUNDS * len(np.unique(codes))
    return has_one_value and not column.unit and recurs and not (codes % 1).any()


def _tags(columns: Sequence[Column], clocks: Sequence[Column], options: ReadOptions) -> list[Column]:
    if options.tags is not None:
        return [single_column(columns, name, "") for name in options.tags]
    if any(column.name == "_value" for column in columns):
        return [column for column in columns if column.name not in _INFLUX_OWN and not holds_units(column)]
    numbers = [column for column in columns if column.role == "readings"]
    called_value = [column for column in numbers if _VALUE.fullmatch(column.name)]
    named = []
    for column in columns:
        is_only_other = column.role == "text" and len(numbers) == 1 and column.name.casefold() not in ("name", "id")
        if _names_channels(column, bool(called_value) or is_only_other):
            named.append(column)
    labels = [column for column in columns if _may_name_channels(column)]
    if found := named or [column for column in labels if takes_turns(column)][:1]:
        return found
    values = called_value or numbers
    value = values[0] if len(values) == 1 else None
    mixed = (
        each for each in labels if come_in_any_order(each, clocks, value, options, is_called_value=bool(called_value))
    )
    return list(islice(mixed, 1))


def _flags(columns: Sequence[Column], options: ReadOptions) -> list[Column]:
    """A "state" or "Status" is itself the value where no other column could be."""
    named_tags = [column for name in options.tags or () for column in matching(columns, name)]
    flags = [column for column in columns if is_quality(column) and column not in named_tags]
    others = [column for column in columns if column not in (*flags, *named_tags) and not _TAG.fullmatch(column.name)]
    if any(np.isfinite(column.values).any() for column in others):
        return flags
    value = next((column for column in flags if column.role == "readings"), None)
    return [column for column in flags if column is not value]


def _long_layout(columns: Sequence[Column], options: ReadOptions) -> LongLayout | None:
    """None for an ordinary table. One without a time is never taken for a long one, unless the options say so."""
    clocks = [column for column in columns if _is_clock(column) and column.name not in ("_start", "_stop")]
    if options.time:
        clocks = [*dict.fromkeys([*clocks, *(single_column(columns, name, "") for name in options.time)])]
    if not (clocks or options.interval or options.tags):
        return None
    units = next((column for column in columns if holds_units(column)), None)
    flags = _flags([column for column in columns if column not in (*clocks, units)], options)
    rest = [column for column in columns if column not in (*clocks, units, *flags)]
    tags = _tags(columns if options.tags else rest, clocks, options)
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
    return LongLayout(
        [*further, *tags], values, units, [read_flags(each, options.missing) for each in flags], clocks, further
    )


def _with_values_among_words(columns: Sequence[Column], options: ReadOptions) -> Sequence[Column] | None:
    """Reads a column of text as the values. Where switches outnumber the sensors, most are words such as "on"."""
    if any(column.role == "readings" and not (_is_clock(column) or is_quality(column)) for column in columns):
        return None
    for value in (column for column in columns if column.role == "text" and not holds_stamps(column)):
        cells = list(value.cells)
        if sum(kind(cell) == CellKind.NUMBER for cell in cells) >= FEWEST_ROUNDS and not _TAG.fullmatch(value.name):
            numbers, assumed = lone_column_numbers(value.name, cells, options)
            readings = replace(value, values=numbers.values, role="readings")
            return None if assumed else [readings if each is value else each for each in columns]
    return None


def find_long_layout(columns: Sequence[Column], options: ReadOptions) -> tuple[Sequence[Column], LongLayout | None]:
    """Returns the columns, with a long table's values as numbers, and that table's layout."""
    if (parsed := _with_values_among_words(columns, options)) and (layout := _long_layout(parsed, options)):
        return parsed, layout
    return columns, _long_layout(columns, options)

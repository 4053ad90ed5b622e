"""A long table as one channel to a tag, each on its own times."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, Indices, codes_of
from heatfit.ingest.files import MOST_COLUMNS
from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.shapes.quality import screened
from heatfit.ingest.shapes.tags import LongLayout
from heatfit.ingest.shapes.unit_columns import with_unit_from
from heatfit.ingest.table import Column, TimeAxis
from heatfit.ingest.text.cells import cells_at
from heatfit.ingest.text.columns import suspect_codes
from heatfit.ingest.text.headers import Heading, split_heading
from heatfit.ingest.time.axis import attach_time
from heatfit.ingest.time.checks import time_notices
from heatfit.messages import InputError, Notice, counted, line_list, quoted

_SYSTEM_MARK = "$"  # WinCC's $RT_OFF$ and the like are events, not tags
_MOST_CELLS = 200_000_000  # of the table with a column to each tag
_LONG_STEP = 3.0  # times a tag's shortest
_REGULAR = 0.7  # the share of a steadily logged tag's steps that are its usual one
_STEP_TOLERANCE = 0.2


@dataclass(frozen=True)
class Pivoted:
    columns: list[Column]
    lines: Indices
    """Those of the tag with the most readings."""
    notices: tuple[Notice, ...]


def _labels(tags: Sequence[Column]) -> list[str]:
    """Each row's tag, from as few columns as tell the channels apart."""
    labels, count = [""] * len(tags[0].values), 1
    for column in tags:
        joined = [f"{label} {cell}".strip() for label, cell in zip(labels, column.labels()[0], strict=True)]
        if len(set(joined)) > count:
            labels, count = joined, len(set(joined))
    return labels if count > 1 else tags[0].labels()[0]


def _rows_by_tag(labels: Sequence[str]) -> dict[str, Indices]:
    codes = codes_of(labels)
    order = np.argsort(codes, kind="stable")
    rows = np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)
    return dict(zip(dict.fromkeys(labels), rows, strict=True))


def _common_axis(
    layout: LongLayout, order: Indices, lines: Indices, options: ReadOptions, notes: Mapping[int, str]
) -> TimeAxis | None:
    """The form of the time is decided once, from all rows, tag after tag."""
    columns = [column.at(order) for column in (*layout.clocks, *layout.values[:1])]
    return attach_time(columns, lines[order], options, None, notes=notes)[-1].time


def _shortest_step(seconds: Array) -> float:
    steps = np.diff(np.unique(seconds[np.isfinite(seconds)]))
    return float(steps.min()) if steps.size else 0.0


def _is_logged_on_change(own: Array, every: Array) -> bool:
    """Its steps are irregular, or it is silent while other tags go on. `every` holds all tags' times, in order."""
    own = np.unique(own[np.isfinite(own)])
    steps = np.diff(own)
    if steps.size < 2:
        return len(every) > _LONG_STEP * len(own) and own.size > 0
    if steps.max() <= _LONG_STEP * steps.min():
        return False
    usual = np.median(steps)
    longest = int(np.argmax(steps))
    inner = own[longest] + usual, own[longest + 1] - usual
    others_go_on = np.diff(np.searchsorted(every, inner))[0] > 0
    return bool(others_go_on or np.mean(np.abs(steps - usual) <= _STEP_TOLERANCE * usual) < _REGULAR)


def _padded(values: Array, length: int) -> Array:
    return np.pad(values, (0, length - len(values)), constant_values=np.nan)


def _own_axis(axis: TimeAxis, rows: slice, lines: Indices, length: int, place: int, every: Array) -> TimeAxis:
    readings = [replace(reading, seconds=reading.seconds[rows]) for reading in axis.readings]
    if not axis.columns:  # rows at a stated interval
        readings = [replace(reading, seconds=reading.seconds - reading.seconds[0]) for reading in readings]
    seconds = readings[0].seconds
    notices = time_notices(seconds, lines, np.ones(len(lines), bool))
    scan = None
    if axis.columns and _is_logged_on_change(seconds, every):
        scan = _shortest_step(every)
        notices = [notice for notice in notices if notice.code != "time_gap"]
    padded = tuple(replace(reading, seconds=_padded(reading.seconds, length)) for reading in readings)
    return replace(axis, columns=(place,), readings=padded, notices=tuple(notices), scan=scan)


def _channel(tag: str, value: Column, layout: LongLayout, rows: Indices, lines: Indices) -> Column:
    heading = split_heading(tag) if len(layout.values) == 1 else Heading(f"{tag} {value.name}", None, tag)
    if layout.further and len(layout.values) == 1:  # the tag alone finds its channel, or lists those that share it
        own = " ".join(column.at(rows[:1]).labels()[0][0] for column in layout.tags[len(layout.further) :])
        heading = replace(heading, aliases=(own,))
    column = replace(value.at(rows), name=heading.name, unit=heading.unit or value.unit, heading=heading)
    values, notices = screened(column, layout.flags, rows, lines)
    if (unread := np.isnan(column.values)).any():
        examples = quoted(dict.fromkeys(column.cells[row][:30] for row in np.flatnonzero(unread)[:50].tolist()), 3)
        message = f"Left out {counted(int(unread.sum()), 'row')} without a reading: {examples}."
        notices.append(Notice("missing_readings", f'column "{column.name}", {line_list(lines[unread])}', message))
    column = replace(column, values=values, notices=(*notices, *suspect_codes(column.name, values, lines)))
    if layout.units and len(layout.values) == 1 and not column.unit:
        column = with_unit_from(column, list(cells_at(layout.units.cells, rows)), lines)
    return column


def _about(
    layout: LongLayout, columns: Sequence[Column], events: Sequence[str], on_change: Sequence[str]
) -> list[Notice]:
    used = (*layout.tags, *layout.values, layout.units, *(flags.column for flags in layout.flags), *layout.clocks)
    message = f"Each value of {quoted(column.name for column in layout.tags)} was read as a channel."
    advice = f"If that is wrong, set {option('tags', 'none')}."
    if layout.further:
        message += f" Without {quoted(column.name for column in layout.further)}, several would share the same times."
        advice = f"If that is wrong, name the columns with {option('tags')}."
    if unused := [*(column.name for column in columns if column not in used and column.heading.text), *events]:
        message += f" Not used: {quoted(unused)}."
    notices = [Notice("long_table", "", f"{message} {advice}{''.join(flags.trust for flags in layout.flags)}")]
    if on_change:
        message = (
            f"{quoted(on_change)} seem to be stored only when they change. Each holds its value up to a jump and after "
            "its last row, and runs straight between small steps."
        )
        notices.append(Notice("logged_on_change", "", message))
    return notices


def pivoted(
    columns: Sequence[Column], lines: Indices, layout: LongLayout, options: ReadOptions, notes: Mapping[int, str]
) -> Pivoted | None:
    """Makes a channel of each tag, or returns None if there is only one tag, whose table needs no change."""
    by_tag = _rows_by_tag(_labels(layout.tags))
    events = [tag for tag in by_tag if tag.startswith(_SYSTEM_MARK) or not tag]
    by_tag = {tag: rows for tag, rows in by_tag.items() if tag not in events}
    if not by_tag or (len(by_tag) == 1 and not (events or options.tags)):
        return None
    longest = max(by_tag.values(), key=len)
    width = len(by_tag) * (1 + len(layout.values))
    if width > MOST_COLUMNS or width * len(longest) > _MOST_CELLS:
        raise InputError("too_large", "", f"The table has {len(by_tag):,} tags. Export only those that you need.")
    axis = _common_axis(layout, np.concatenate(list(by_tag.values())), lines, options, notes)
    every = np.unique(axis.seconds[np.isfinite(axis.seconds)]) if axis else np.zeros(0)
    found: list[Column] = []
    on_change, first = [], 0
    for tag, rows in by_tag.items():
        own = axis and _own_axis(axis, slice(first, first + len(rows)), lines[rows], len(longest), len(found), every)
        first += len(rows)
        if own:
            name = layout.clocks[0].name if layout.clocks else "time"
            found.append(Column(name, None, own.seconds, Heading(name, None, name, tag), time=own, role="time"))
        if own and own.scan is not None:
            on_change.append(tag)
        own_lines = np.pad(lines[rows], (0, len(longest) - len(rows)), mode="edge")
        for value in layout.values:
            channel = _channel(tag, value, layout, rows, lines[rows])
            found.append(
                replace(channel, values=_padded(channel.values, len(longest)), cells=(), time=own, lines=own_lines)
            )
    return Pivoted(found, lines[longest], tuple(_about(layout, columns, events, on_change)))


def without_doubted(columns: Sequence[Column], lines: Indices, layout: LongLayout) -> list[Column]:
    """Removes the flagged readings from a long table of one tag, which keeps its columns and their names."""
    mended = []
    for column in columns:
        if column in layout.values:
            own = _channel(column.name, column, replace(layout, values=[column]), np.arange(len(lines)), lines)
            column = replace(own, name=column.name, heading=column.heading)
        mended.append(column)
    return mended

"""From a grid of text to named columns of numbers."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np

from heatfit.arrays import Array, Indices
from heatfit.ingest.files import MOST_COLUMNS
from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.table import SIMULATED_MARK, Column
from heatfit.ingest.text.cells import CellKind, by_shape, kind
from heatfit.ingest.text.delimited import too_many_columns
from heatfit.ingest.text.grid import Grid
from heatfit.ingest.text.headers import Heading, unique_names
from heatfit.ingest.text.layout import GridLayout, find_layout
from heatfit.ingest.text.numbers import Numbers, check_for_split_decimals, decimal_marks, parse_numbers
from heatfit.ingest.text.rows import aligned_rows
from heatfit.ingest.time.parts import clock_part, stated_interval
from heatfit.ingest.time.zones import WallClock
from heatfit.messages import InputError, Notice, counted, line_list, quoted
from heatfit.units.spelling import factors

_ERROR_CODES = (-127, *(sign * code for code in (999, 999.9, 6999, 7999, 9999, 99999, 888.88) for sign in (1, -1)))
ALL_NINES = tuple(sign * code for code in (99999999.0, 999999999.0, 9999999999.0) for sign in (1, -1))
_DECLARED_CODE = re.compile(
    r"(?i)(?:over(?:flow|load|[ _]?range)?|under(?:flow|[ _]?range)|burn ?out|error|invalid|missing|no ?data)"
    r"(?:[ _]?(?:value|code))?[\s:=]+([+-]?\d{3,12}(?:\.\d+)?)(?![\d,])"
)
_LEAST_CODE = 999  # a smaller number after such a word may be an alarm's limit


@dataclass(frozen=True)
class Untimed:
    """A table before its time is found. `marks` and `numbers` go by a column's position in the file."""

    columns: Sequence[Column]
    positions: Sequence[int]
    lines: Indices
    details: dict[str, str]
    notices: tuple[Notice, ...] = ()
    marks: Mapping[int, str] = field(default_factory=dict)
    numbers: Mapping[int, Numbers] = field(default_factory=dict)
    overloads: Sequence[float] = ALL_NINES
    interval: float | None = None
    simulated: bool = False
    notes: Mapping[int, str] = field(default_factory=dict)
    clock: WallClock | None = None
    counters: tuple[int, ...] = ()


def is_text(cells: Sequence[str], missing: Sequence[str]) -> bool:
    sample = [cell for cell in cells if cell and cell not in missing]
    found = Counter[CellKind]()
    for cell, count in by_shape(sample[:: len(sample) // 1000 + 1]):
        found[kind(cell)] += count
    words = found[CellKind.TEXT] + found[CellKind.TIME]
    return words > found[CellKind.NUMBER] + found[CellKind.MARKER] / 2


def suspect_codes(name: str, values: Array, lines: Indices) -> list[Notice]:
    """Numbers that loggers write for a fault could also be readings, so they are kept and pointed out."""
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    possible = [code for code in _ERROR_CODES if low <= code <= high]
    if not possible or not (coded := np.isin(values, possible)).any():
        return []
    others = values[~coded & np.isfinite(values)]
    if others.size:
        coded &= np.abs(values - np.median(others)) > 1.5 * np.ptp(others) + 50
    if not coded.any():
        return []
    code = f"{values[coded][0]:g}"
    message = f"{code} looks like a logger's error code, but was kept. If it is one, set {option('missing', code)}."
    return [Notice("suspect_value", f'column "{name}", {line_list(lines[coded])}', message)]


def _notes(grid: Grid, layout: GridLayout) -> dict[int, str]:
    others = np.setdiff1d(np.arange(layout.body[-1]), [*layout.header, *layout.body]).tolist()
    return {grid.lines[index]: "\t".join(filter(None, grid.rows[index])) for index in others if any(grid.rows[index])}


def _declared_overloads(preamble: Sequence[str]) -> list[float]:
    return [
        float(code) for line in preamble for code in _DECLARED_CODE.findall(line) if abs(float(code)) >= _LEAST_CODE
    ]


def column_notices(name: str, cells: Sequence[str], numbers: Numbers, lines: Indices) -> tuple[Notice, ...]:
    notices = []
    for code, rows, what in (
        ("missing_readings", numbers.markers, "marked as missing or overloaded"),
        ("unreadable_cells", numbers.unreadable, "that could not be read as a number"),
    ):
        if rows:
            examples = quoted(dict.fromkeys(cells[row][:30] for row in rows[:50]), 3)
            where = f'column "{name}", {line_list(lines[rows])}'
            notices.append(Notice(code, where, f"Left out {counted(len(rows), 'cell')} {what}: {examples}."))
    notices += suspect_codes(name, numbers.values, lines)
    blank = np.isnan(numbers.values)
    blank[numbers.markers + numbers.unreadable] = False
    if 0 < len(empty := lines[blank]) < len(lines):
        message = f"There is no reading in {counted(len(empty), 'empty cell')}."
        notices.append(Notice("empty_cells", f'column "{name}", {line_list(empty)}', message))
    return tuple(notices)


def number_column(name: str, heading: Heading, cells: Sequence[str], numbers: Numbers, lines: Indices) -> Column:
    if numbers.unit and heading.unit and factors(numbers.unit) != factors(heading.unit):
        message = f'The header says "{heading.unit}" but the cells say "{numbers.unit}". Make them agree.'
        raise InputError("unit_conflict", f'column "{name}"', message)
    notices = column_notices(name, cells, numbers, lines)
    return Column(name, heading.unit or numbers.unit, numbers.values, heading, cells, notices=notices)


def lone_column_numbers(name: str, cells: Sequence[str], options: ReadOptions) -> tuple[Numbers, list[str]]:
    """Parses a column whose decimal mark no other column helps to settle, and says what was assumed of it."""
    marks, assumed = ([str(options.decimal)], []) if options.decimal else decimal_marks([cells], [name], None)
    return parse_numbers(cells, marks[0], options.missing, ALL_NINES), assumed


def untimed_table(grid: Grid, options: ReadOptions) -> Untimed:
    widest = max(range(len(grid.rows)), key=lambda index: len(grid.rows[index]), default=None)
    if widest is None or not any(map(any, grid.rows)):
        raise InputError("not_a_table", "", "The file is empty. Check that the export finished.")
    if len(grid.rows[widest]) > MOST_COLUMNS:
        raise too_many_columns(grid.lines[widest])
    layout = find_layout(grid, options)
    notes = _notes(grid, layout)
    preamble = [text for line, text in notes.items() if line < grid.lines[layout.body[0]]]
    overloads = (*grid.overloads, *ALL_NINES, *_declared_overloads(preamble))
    rows, numbered, row_notices = aligned_rows(grid, layout)
    every = zip_longest(layout.headings, zip_longest(*rows, fillvalue=""), fillvalue=())
    placed = {
        position: (heading, cells or ("",) * len(rows))
        for position, (heading, cells) in enumerate(every)
        if heading and (any(cells) or kind(heading.text) in (CellKind.TEXT, CellKind.NUMBER))
    }
    kept, positions = list(placed.values()), list(placed)
    lines = np.asarray(numbered)
    names = unique_names([heading for heading, _ in kept])
    numeric = [index for index, (_, cells) in enumerate(kept) if not is_text(cells, options.missing)]
    stated_mark = options.decimal or grid.decimal
    marks, assumed = [stated_mark or ""] * len(numeric), list[str]()
    if not stated_mark:
        cells_of, names_of = [kept[i][1] for i in numeric], [names[i] for i in numeric]
        if grid.details.get("delimiter") == "comma":
            readings = [i for i in numeric if not clock_part(kept[i][0])]
            check_for_split_decimals([kept[i][1] for i in readings], [names[i] for i in readings])
        marks, assumed = decimal_marks(cells_of, names_of, grid.details.get("delimiter"))
    columns = [
        Column(name, heading.unit, np.full(len(rows), np.nan), heading, cells, role="text")
        for name, (heading, cells) in zip(names, kept, strict=True)
    ]
    parsed = {}
    for index, mark in zip(numeric, marks, strict=True):
        heading, cells = kept[index]
        own_overloads = () if positions[index] in grid.counters else overloads
        numbers = parsed[positions[index]] = parse_numbers(cells, mark, options.missing, own_overloads)
        columns[index] = number_column(names[index], heading, cells, numbers, lines)
    notices = [*grid.notices, *layout.notices, *row_notices]
    if assumed:
        notices.append(Notice("decimal_assumed", "", f"{' '.join(assumed[:3])} If not, set {option('decimal')}."))
    header = line_list(dict.fromkeys(grid.lines[index] for index in layout.header)) if layout.header else "none"
    return Untimed(
        columns,
        positions,
        lines,
        grid.details | {"decimal mark": "comma" if "," in marks else "point", "header": header},
        tuple(notices),
        dict(zip(parsed, marks, strict=True)),
        parsed,
        overloads,
        stated_interval(grid.rows[: layout.body[0]]),
        "".join(grid.rows[0][:1]).startswith(SIMULATED_MARK.split(";")[0]),
        notes,
        clock=grid.clock,
        counters=grid.counters,
    )

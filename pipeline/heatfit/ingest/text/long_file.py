"""A long delimited file, read quickly but to the same table.

The careful reader gets the head, the tail, every line that is not plain, and some plain ones as probes. The rest is
parsed in bulk. If the two disagree on a probe, or on what a column is, the careful reader takes the whole file.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from heatfit.arrays import Indices
from heatfit.ingest.formats import text_grid
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.table import Column
from heatfit.ingest.text.bulk import Bulk, Lines, Shape, parse_bulk
from heatfit.ingest.text.cells import tidy
from heatfit.ingest.text.columns import Untimed, column_notices, untimed_table
from heatfit.ingest.text.delimited import DELIMITERS, split_line
from heatfit.ingest.text.encoding import decode, detect_encoding
from heatfit.ingest.text.numbers import Numbers, is_overloaded
from heatfit.ingest.time.axis import holds_stamps
from heatfit.ingest.time.stamps import LONGEST_STAMP
from heatfit.messages import InputError

_HEAD, _TAIL = 400, 40  # lines
_MOST_ODD = 0.2
_PROBES_PER_ODD = 4  # so that plain lines outvote the odd ones in the sample, as they do in the file


@dataclass(frozen=True, eq=False)
class LineCells(Sequence[str]):
    """A column's cells, cut from the file's lines only when they are asked for."""

    lines: Lines
    rows: Indices
    position: int
    delimiter: str
    careful: Mapping[int, str]
    packed: Any = None
    """For a column of stamps, all cells as one array of bytes."""
    labels: Any = None
    """For a column whose words recur, all cells as one array of texts."""

    def __len__(self) -> int:
        return len(self.rows)

    def at(self, rows: Indices) -> "LineCells":
        packed, labels = (None if each is None else each[rows] for each in (self.packed, self.labels))
        return replace(self, rows=self.rows[rows], packed=packed, labels=labels)

    def __iter__(self) -> Iterator[str]:
        return super().__iter__() if self.labels is None else iter(self.labels.tolist())

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[row] for row in range(*index.indices(len(self)))]
        if (line := int(self.rows[index])) in self.careful:
            return self.careful[line]
        return split_line(self.lines.text(line).decode("ascii"), self.delimiter)[self.position]


def _sampled(lines: Lines, chosen: Indices, options: ReadOptions, encoding: str | None) -> Untimed:
    grid = text_grid(b"".join(map(lines.text, chosen)), options.model_copy(update={"encoding": encoding}))
    numbers = [*(chosen + 1).tolist(), len(lines) + 1]
    if len(grid.lines) < len(chosen) - 2 * (grid.header_rows or 0) or grid.lines[-1] > len(numbers):
        raise InputError("not_a_table", "", "Rows and lines do not match.")
    return untimed_table(replace(grid, lines=[numbers[line - 1] for line in grid.lines]), options)


def _room(stamps: Sequence[str]) -> int:
    """A stamp with unpadded numbers or with names may grow further down."""
    may_grow = any(re.search(r"(?<!\d)\d(?!\d)|[a-z]{3}", stamp, re.IGNORECASE) for stamp in stamps)
    return min(max(map(len, stamps)) + (9 if may_grow else 2), LONGEST_STAMP)


def _shape(head: Untimed, lines: Lines) -> Shape | None:
    delimiter, marks = DELIMITERS.get(head.details.get("delimiter", "space"), " "), set(head.marks.values())
    if head.details["format"] not in ("delimited text", "Campbell TOA5") or delimiter == " " or "" in marks:
        return None
    width = len(split_line(lines.text(int(head.lines[-1]) - 1).decode("ascii", "replace"), delimiter))
    texts = {place: column for place, column in zip(head.positions, head.columns, strict=True) if column.role == "text"}
    stamps = {place: _room(column.cells) for place, column in texts.items() if holds_stamps(column)}
    numbers = [place for place in range(width) if place not in texts]
    if not numbers or max(stamps, default=0) >= width:
        return None
    words = {place: column.cells for place, column in texts.items() if place < width and place not in stamps}
    labels = [place for place, cells in words.items() if 2 * len(set(cells)) < len(cells)]
    return Shape(delimiter, "," if "," in marks else ".", width, numbers, stamps, labels)


def _for_the_careful_reader(bulk: Bulk, firsts: Sequence[int]) -> Indices:
    """Chooses the odd lines, some probes, and each column's extremes, which show thousands and empty columns."""
    chosen = ~bulk.plain
    chosen[1:] |= ~bulk.plain[:-1]
    chosen[:-1] |= ~bulk.plain[1:]  # a ditto mark repeats the line above
    chosen[list(firsts)] = True
    odd, plain = np.flatnonzero(~bulk.plain), np.flatnonzero(bulk.plain)
    chosen[plain[:: max(len(plain) // (_PROBES_PER_ODD * len(odd)), 1)]] = True
    for values in bulk.numbers.values():
        values[odd] = np.nan
        for extreme in (np.fmin.reduce(values), np.fmax.reduce(values)):
            chosen[np.argmax(values == extreme)] = True
    return np.flatnonzero(chosen)


def _agrees(sample: Untimed, bulk: Bulk, shape: Shape, chosen: Indices) -> bool:
    rows = sample.lines - 1
    if not np.isin(chosen[bulk.plain[chosen]], rows, assume_unique=True).all():
        return False
    for place, column in zip(sample.positions, sample.columns, strict=True):
        if place < shape.width and (column.role == "readings") != (place in shape.numbers):
            return False
        if place in shape.numbers:
            read = bulk.plain[rows] & np.isfinite(column.values)
            same_mark = (
                sample.marks[place] == shape.mark
                or not (np.nan_to_num(bulk.numbers[place], posinf=0, neginf=0) % 1).any()
            )
            if not (same_mark and np.array_equal(column.values[read], bulk.numbers[place][rows[read]])):
                return False
    return max(sample.positions) < shape.width


def _merged(sample: Untimed, bulk: Bulk, lines: Lines, shape: Shape, options: ReadOptions) -> Untimed:
    careful, kept = sample.lines - 1, bulk.plain.copy()
    kept[careful] = True
    rows = np.flatnonzero(kept)
    taken: Any = slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] == len(rows) - 1 else rows
    places, numbers, columns = np.searchsorted(rows, careful), rows + 1, list[Column]()
    for place, column in zip(sample.positions, sample.columns, strict=True):
        cells = LineCells(lines, rows, place, shape.delimiter, dict(zip(careful.tolist(), column.cells, strict=True)))
        if place in shape.stamps:
            own = np.array([tidy(cell)[:LONGEST_STAMP].encode("ascii", "replace") for cell in column.cells])
            packed = bulk.stamps[place].astype(np.result_type(own, bulk.stamps[place]), copy=False)
            packed[careful] = own
            cells = replace(cells, packed=packed[taken])
        if place in shape.labels:
            bulk.labels[place][careful] = column.cells
            cells = replace(cells, labels=bulk.labels[place][taken])
        if column.role == "text":
            columns.append(replace(column, values=np.broadcast_to(np.nan, len(rows)), cells=cells))
            continue
        values, known = bulk.numbers[place][taken], sample.numbers[place]
        values[places] = column.values
        overloads = () if place in sample.counters else sample.overloads
        marked = np.flatnonzero(is_overloaded(values, options.missing, overloads))
        values[marked] = np.nan
        whole = Numbers(
            values, sorted([*marked.tolist(), *places[known.markers].tolist()]), places[known.unreadable].tolist()
        )
        notices = column_notices(column.name, cells, whole, numbers)
        columns.append(replace(column, values=values, cells=cells, notices=notices))
    return replace(sample, columns=columns, lines=numbers)


def read_long(data: bytes, options: ReadOptions) -> Untimed | None:
    """Reads a long file in bulk, or returns None if it must be read line by line."""
    name = options.encoding or detect_encoding(data[:4096])
    is_wide = name.replace("_", "-").lower().startswith(("utf-16", "utf16", "utf-32", "utf32"))
    try:
        lines = Lines.of(decode(data, options.encoding)[0].encode() if is_wide else data)
        encoding = "utf-8" if is_wide else options.encoding
        top = _HEAD + max(options.header_line or 0, options.first_line or 0)
        end = min(len(lines), options.last_line or len(lines)) - _TAIL
        if end < 2 * top or not (shape := _shape(_sampled(lines, np.arange(top), options, encoding), lines)):
            return None
        blocks = lines.blocks(top, end)
        bulk = parse_bulk(lines, blocks, shape)
        if np.mean(~bulk.plain[top:end]) > _MOST_ODD:
            return None
        chosen = _for_the_careful_reader(bulk, [first for first, _ in blocks])
        sample = _sampled(lines, chosen, options, encoding)
    except InputError:
        return None
    if DELIMITERS.get(sample.details["delimiter"]) != shape.delimiter or not _agrees(sample, bulk, shape, chosen):
        return None
    if is_wide:
        sample = replace(sample, details=sample.details | {"encoding": name})
    return _merged(sample, bulk, lines, shape, options)

"""The plain rows of a long delimited file, parsed by pyarrow. It sets aside every line that it cannot vouch for."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import csv

from heatfit.arrays import Array, Indices, Mask
from heatfit.ingest.text.cells import CellKind, kind
from heatfit.ingest.text.rows import DITTO
from heatfit.ingest.time.stamps import LONGEST_STAMP, with_zeros

_BLOCK_BYTES = 1 << 19
_MOST_THREADS = 8

Block = tuple[int, int]
"""Its first line and the line after its last, counted from 0."""


@dataclass(frozen=True)
class Lines:
    data: bytes
    starts: Indices
    """Of each line, and then the file's end."""

    @classmethod
    def of(cls, data: bytes) -> "Lines":
        codes = np.frombuffer(data, np.uint8)
        parts = (
            at + 1 + np.flatnonzero(codes[at : at + _BLOCK_BYTES] == 10) for at in range(0, len(data), _BLOCK_BYTES)
        )
        return cls(data, np.concatenate([[0], *parts, [len(data)]]))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def text(self, first: int, stop: int | None = None) -> bytes:
        return self.data[self.starts[first] : self.starts[first + 1 if stop is None else stop]]

    def blocks(self, first: int, stop: int) -> list[Block]:
        marks = np.arange(self.starts[first], self.starts[stop], _BLOCK_BYTES)
        edges = sorted({*np.searchsorted(self.starts, marks).tolist(), stop})
        return list(pairwise(edges))


@dataclass(frozen=True)
class Shape:
    """What a plain row looks like. A column that is neither a number nor a stamp holds words."""

    delimiter: str
    mark: str
    width: int
    numbers: Sequence[int]
    stamps: Mapping[int, int]
    """With the most letters that each may have."""
    labels: Sequence[int] = ()
    """The columns whose words recur, such as tags and flags."""

    @property
    def words(self) -> list[int]:
        return [column for column in range(self.width) if column not in self.numbers and column not in self.stamps]

    def pattern(self) -> str:
        other, mark = f'[^{re.escape(self.delimiter)}"\\x00-\\x1f\\x7f-\\xff]', re.escape(self.mark)
        number = rf"(?:[+-]?(?:\d+{mark}?\d*|{mark}\d+)(?:[eE][+-]?\d+)?|-?(?i:nan|inf))"
        cells = [
            rf'(?: *{number} *|"{number}"|"")?' if column in self.numbers else rf'(?:{other}*|"[ !#-~]*")'
            for column in range(self.width)
        ]
        return "^" + re.escape(self.delimiter).join(cells) + r"\r?\n$"


@dataclass(frozen=True)
class Bulk:
    """One entry for each line of the file."""

    plain: Mask
    numbers: Mapping[int, Array]
    """NaN for an empty cell, and infinite for one that says NaN."""
    stamps: Mapping[int, NDArray[np.bytes_]]
    labels: Mapping[int, NDArray[np.object_]]


def _table(text: Any, shape: Shape, count: int) -> Any:
    types = {str(column): pa.float64() for column in shape.numbers} | {str(c): pa.binary() for c in shape.stamps}
    types |= {str(column): pa.dictionary(pa.int32(), pa.binary()) for column in shape.words}
    try:
        table = csv.read_csv(
            pa.BufferReader(text),
            csv.ReadOptions(
                use_threads=False, block_size=len(text) + 1, column_names=list(map(str, range(shape.width)))
            ),
            csv.ParseOptions(delimiter=shape.delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=types, include_columns=list(types), null_values=[""], decimal_point=shape.mark
            ),
        )
    except pa.ArrowInvalid:
        return None
    return table if table.num_rows == count else None


def _bits(buffer: Any, count: int) -> Mask:
    return np.unpackbits(np.frombuffer(buffer, np.uint8), count=count, bitorder="little").view(bool)


def _matching(text: bytes, starts: Indices, shape: Shape) -> Mask:
    from pyarrow.compute import match_substring_regex

    offsets = pa.py_buffer((starts - starts[0]).astype(np.int64))
    lines = pa.Array.from_buffers(pa.large_binary(), len(starts) - 1, [None, offsets, pa.py_buffer(text)])
    return _bits(match_substring_regex(lines, shape.pattern()).buffers()[1], len(lines))


def _floats(column: Any) -> Array:
    validity, content = column.buffers()
    values = np.frombuffer(content, np.float64, len(column))
    values = np.where(np.isnan(values), np.inf, values) if np.isnan(values.sum()) else values
    return np.where(_bits(validity, len(column)), values, np.nan) if column.null_count else values


def _packed(column: Any, room: int) -> tuple[NDArray[np.bytes_], Mask]:
    """The cells at one width, and which of them fit it."""
    _, offsets, content = column.buffers()
    starts = np.frombuffer(offsets, np.int32, len(column) + 1)
    codes, lengths = np.frombuffer(content or b"\0", np.uint8), np.diff(starts)
    if lengths[0] and (lengths == lengths[0]).all():
        cells = codes[: starts[-1]].view(f"S{lengths[0]}")
    else:
        places = np.arange(min(room, LONGEST_STAMP))
        cells = (codes.take(starts[:-1, None] + places, mode="clip") * (places < lengths[:, None])).view(
            f"S{len(places)}"
        )[:, 0]
    first = cells.view(np.uint8)[:: cells.itemsize]
    return np.strings.strip(cells) if (first == 32).any() else cells, (lengths > 0) & (lengths <= room) & (first != 35)


def _are_stamps(cells: NDArray[np.bytes_]) -> Mask:
    """Nearly all differ from the first in their digits only, so few need a look of their own."""
    zeroed = with_zeros(np.ascontiguousarray(cells).view(np.uint8))
    width = cells.itemsize
    shapes = zeroed.view(cells.dtype)
    others = () if np.array_equal(zeroed[width:], zeroed[:-width]) else np.unique(shapes[shapes != shapes[0]])
    strange = [each for each in (shapes[0], *others) if kind(each.decode("ascii")) != CellKind.TIME]
    return ~np.isin(shapes, strange) if strange else np.ones(len(cells), bool)


def _words(column: Any) -> tuple[NDArray[np.object_], Mask]:
    """The cells, and which are plain. A number may show that these are readings, and a ditto needs the line above."""
    texts = [each.decode("ascii").strip() for each in column.dictionary.to_pylist()]
    is_word = [
        text.isprintable() and text not in DITTO and kind(text) in (CellKind.TEXT, CellKind.EMPTY) for text in texts
    ]
    places = np.frombuffer(column.indices.buffers()[1], np.int32, len(column))
    unquoted = [text[1:-1].strip() if text[:1] == text[-1:] == '"' else text for text in texts]  # after a blank
    return np.array(unquoted, object)[places], np.array(is_word)[places]


def _parse_block(lines: Lines, block: Block, shape: Shape, into: Bulk) -> None:
    first, stop = block
    text: Any = memoryview(lines.data)[lines.starts[first] : lines.starts[stop]]
    table = _table(text, shape, stop - first) if np.frombuffer(text, np.uint8).max() < 128 else None
    chosen: Any = slice(first, stop)
    if table is None:
        fitting = _matching(text, lines.starts[first : stop + 1], shape)
        edges = first + np.flatnonzero(np.diff(fitting, prepend=False, append=False)).reshape(-1, 2)
        text, chosen = b"".join(lines.text(*pair) for pair in edges), first + np.flatnonzero(fitting)
        if not text or (table := _table(text, shape, len(chosen))) is None:
            return
    plain, columns = np.zeros(table.num_rows, bool), _columns(table)
    with np.errstate(all="ignore"):
        for column in shape.numbers:
            values = into.numbers[column][chosen] = _floats(next(columns))
            plain = plain if plain.all() else plain | ~np.isnan(values)
    for column, room in shape.stamps.items():
        cells, fits = _packed(next(columns), room)
        into.stamps[column][chosen] = cells
        plain &= fits & _are_stamps(cells)
    for column in shape.words:
        words, are_words = _words(next(columns))
        plain &= are_words
        if column in into.labels:
            into.labels[column][chosen] = words
    into.plain[chosen] = plain


def _columns(table: Any) -> Iterator[Any]:
    return (column.chunk(0) if column.num_chunks == 1 else column.combine_chunks() for column in table.columns)


def parse_bulk(lines: Lines, blocks: Sequence[Block], shape: Shape) -> Bulk:
    count = len(lines)
    stamps = {column: np.zeros(count, f"S{room}") for column, room in shape.stamps.items()}
    labels = {column: np.empty(count, object) for column in shape.labels}
    bulk = Bulk(np.zeros(count, bool), {column: np.empty(count) for column in shape.numbers}, stamps, labels)
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as threads:
        list(threads.map(lambda block: _parse_block(lines, block, shape, bulk), blocks))
    return bulk

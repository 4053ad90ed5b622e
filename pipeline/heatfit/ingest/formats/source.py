"""What is to be read: a file, what was unpacked from it, or its stored columns written as text."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from heatfit.ingest.files import LONGEST_LINE, MOST_COLUMNS, within_limit
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.text.delimited import too_many_columns
from heatfit.ingest.text.encoding import with_short_padding
from heatfit.messages import Notice, quoted

HEAD_BYTES = 4 * LONGEST_LINE + 64  # holds a line that is too long, in any encoding
BATCH_CELLS = 1_000_000  # turned to text at a time, which takes some 20 MB
_TO_A_SECOND = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}


def joined(chunks: Iterable[bytes], most: int | None = None) -> bytes:
    content = io.BytesIO()  # a list of the chunks would need the memory twice
    for chunk in chunks:
        content.write(chunk)
        if most is not None and content.tell() >= most:
            content.truncate(most)
            break
    return content.getvalue()


@dataclass(frozen=True)
class ByteSource:
    chunks: Callable[[], Iterator[bytes]]
    """Gives the content from its start, each time that it is called."""
    options: ReadOptions
    """As they apply to the content: an archive uses up `sheet`."""
    path: Path | None = None
    """Only where the content is that of a file on disk."""
    details: dict[str, str] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()

    @cached_property
    def head(self) -> bytes:
        return joined(self.chunks(), HEAD_BYTES)

    def content(self) -> bytes:
        return self.head if len(self.head) < HEAD_BYTES else joined(self.chunks())

    @cached_property
    def text(self) -> bytes:
        """The content, for a format in which NULs are only padding."""
        return joined(with_short_padding([self.head] if len(self.head) < HEAD_BYTES else self.chunks()))

    def described(self, found: dict[str, str]) -> dict[str, str]:
        """The details of the content and of what held it. How stored numbers became text is of no use to a user."""
        if "format" in self.details:
            found = {key: each for key, each in found.items() if key not in ("delimiter", "encoding", "decimal mark")}
        return found | self.details


def left_out(names: Sequence[str], reason: str) -> tuple[Notice, ...]:
    return (Notice("columns_skipped", "", f"Left out {quoted(names)}. {reason}"),) if names else ()


def _cells(column: Any, decimal: str | None) -> Any:
    import pyarrow as pa
    from pyarrow import compute

    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_duration(column.type):
        counts = column.cast(pa.int64()).cast(pa.float64(), safe=False)
        column = compute.divide(counts, _TO_A_SECOND[column.type.unit])
    elif pa.types.is_boolean(column.type):
        column = column.cast(pa.int8())
    cells = column.cast(pa.string())
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        return compute.replace_substring(cells, ".", ",") if decimal == "," else cells
    if pa.types.is_integer(column.type) or pa.types.is_temporal(column.type):
        return cells
    return compute.replace_substring_regex(cells, r'[\s"]+', " ")


def _lines(columns: Sequence[Any], decimal: str | None) -> bytes:
    import pyarrow as pa
    from pyarrow import csv

    cells = pa.table({str(place): _cells(column, decimal) for place, column in enumerate(columns)})
    text = pa.BufferOutputStream()
    csv.write_csv(cells, text, csv.WriteOptions(include_header=False, delimiter="\t", quoting_style="none"))
    return bytes(text.getvalue())


def as_text(
    source: ByteSource,
    names: Sequence[str],
    batches: Callable[[], Iterable[Sequence[Any]]],
    details: dict[str, str],
    notices: tuple[Notice, ...],
) -> ByteSource:
    """Each batch is some rows, as one pyarrow array to a name. The names are line 1."""
    if len(names) > MOST_COLUMNS:
        raise too_many_columns(1)

    def chunks() -> Iterator[bytes]:
        yield "\t".join(" ".join(name.replace('"', " ").split()) for name in names).encode() + b"\n"
        yield from within_limit(_lines(columns, source.options.decimal) for columns in batches())

    fixed = {"encoding": "utf-8", "delimiter": "tab", "header_line": 1, "unit_line": None}
    return ByteSource(
        chunks, source.options.model_copy(update=fixed), None, source.details | details, source.notices + notices
    )

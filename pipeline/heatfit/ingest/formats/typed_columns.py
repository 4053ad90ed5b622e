"""Columns of stored numbers, written as tabbed text, so that a long table is read in bulk like any long log."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from heatfit.ingest.files import MOST_COLUMNS, within_limit
from heatfit.ingest.formats.source import Source
from heatfit.ingest.text.delimited import too_many_columns
from heatfit.messages import Notice, quoted

BATCH_CELLS = 1_000_000  # turned to text at a time, which takes some 20 MB
_TO_A_SECOND = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}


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
    source: Source,
    names: Sequence[str],
    batches: Callable[[], Iterable[Sequence[Any]]],
    details: dict[str, str],
    notices: tuple[Notice, ...],
) -> Source:
    """Each batch is some rows, as one pyarrow array to a name. The names are line 1."""
    if len(names) > MOST_COLUMNS:
        raise too_many_columns(1)

    def chunks() -> Iterator[bytes]:
        yield "\t".join(" ".join(name.replace('"', " ").split()) for name in names).encode() + b"\n"
        yield from within_limit(_lines(columns, source.options.decimal) for columns in batches())

    fixed = {"encoding": "utf-8", "delimiter": "tab", "header_line": 1, "unit_line": None}
    return Source(
        chunks, source.options.model_copy(update=fixed), None, source.details | details, source.notices + notices
    )

"""Apache Parquet, through pyarrow."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from heatfit.ingest.formats.compression import damaged
from heatfit.ingest.formats.source import Source
from heatfit.ingest.formats.typed_columns import BATCH_CELLS, as_text, left_out
from heatfit.messages import InputError

_FIRST_PAGE = b"PAR1\x15"  # the letters alone could be the name of a sensor


def recognises(head: bytes) -> bool:
    return head.startswith(_FIRST_PAGE) or (head.startswith(b"PAR1") and b"\x00" in head[:64])


@contextmanager
def _refusing_damage() -> Iterator[None]:
    import pyarrow as pa

    try:
        yield
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise damaged("Parquet file", " ".join(str(error).split())) from None


def _flat(table: Any) -> Any:
    import pyarrow as pa

    while any(map(pa.types.is_struct, table.schema.types)):
        table = table.flatten()
    return table


def _holds_single_values(field: Any) -> bool:
    import pyarrow as pa

    is_bytes = pa.types.is_binary(field.type) or pa.types.is_large_binary(field.type)
    is_packed = pa.types.is_fixed_size_binary(field.type) or isinstance(field.type, pa.BaseExtensionType)
    return not (pa.types.is_nested(field.type) or is_bytes or is_packed)


def _heading(field: Any) -> str:
    import pyarrow as pa

    name = "index" if field.name.startswith("__index_level_") else field.name  # pandas' name for an unnamed one
    if pa.types.is_duration(field.type):
        return f"{name} [s]"
    stated = field.metadata or {}
    unit = (stated.get(b"unit") or stated.get(b"units") or b"").decode(errors="replace")
    return f"{name} [{unit}]" if unit and not name.endswith((")", "]")) else name


def convert(source: Source) -> Source:
    import pyarrow as pa
    from pyarrow import parquet

    with _refusing_damage():
        file = parquet.ParquetFile(pa.BufferReader(source.content()))
        fields = list(_flat(file.schema_arrow.empty_table()).schema)
    kept = [place for place, field in enumerate(fields) if _holds_single_values(field)]
    others = [field.name for field in fields if not _holds_single_values(field)]
    if not kept or not file.metadata.num_rows:
        raise InputError("not_a_table", "", "This Parquet file holds no readings. Export one value to a cell.")

    def batches() -> Iterator[list[Any]]:
        with _refusing_damage():
            for batch in file.iter_batches(max(BATCH_CELLS // len(fields), 1)):
                table = _flat(pa.Table.from_batches([batch]))
                yield [table.column(place).combine_chunks() for place in kept]

    notices = left_out(others, "Lists and bytes are not read; export one value to a cell.")
    return as_text(source, [_heading(fields[place]) for place in kept], batches, {"format": "Parquet"}, notices)

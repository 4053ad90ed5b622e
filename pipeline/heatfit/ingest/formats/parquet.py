"""Apache Parquet, through pyarrow."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from heatfit.ingest.formats.compression import damaged
from heatfit.ingest.formats.source import BATCH_CELLS, ByteSource, as_text, left_out
from heatfit.ingest.options import option
from heatfit.messages import InputError, Notice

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


def _has_unknown_zone(field: Any) -> bool:
    import pyarrow as pa

    if not (pa.types.is_timestamp(field.type) and field.type.tz):
        return False
    try:
        pa.array([0], pa.int64()).cast(field.type).cast(pa.string())
    except pa.ArrowException:
        return True
    return False


def _zone_notice(field: Any) -> Notice:
    message = f'Its time zone "{field.type.tz}" is unknown, so it was read in UTC. Set {option("time_zone")} to yours.'
    return Notice("missing_time_zone", f'column "{field.name}"', message)


def _named_ranges(schema: Any) -> dict[str, range]:
    """Of an index of evenly spaced whole numbers, pandas stores only the ends and the step, outside the columns."""
    try:
        indexes = json.loads((schema.metadata or {})[b"pandas"])["index_columns"]
        named = [each for each in indexes if isinstance(each, dict) and each["name"] not in (None, *schema.names)]
        return {str(each["name"]): range(each["start"], each["stop"], each["step"]) for each in named}
    except (KeyError, TypeError, ValueError):  # another program wrote the file
        return {}


def convert(source: ByteSource) -> ByteSource:
    import pyarrow as pa
    from pyarrow import parquet

    with _refusing_damage():
        file = parquet.ParquetFile(pa.BufferReader(source.content()))
        fields = list(_flat(pa.Table.from_batches([], file.schema_arrow)).schema)
    kept = [place for place, field in enumerate(fields) if _holds_single_values(field)]
    others = [field.name for field in fields if not _holds_single_values(field)]
    if not kept or not file.metadata.num_rows:
        raise InputError("not_a_table", "", "This Parquet file holds no readings. Export one value to a cell.")
    ranges, rows = _named_ranges(file.schema_arrow), file.metadata.num_rows
    # A program that drops rows may leave pandas' note as it was.
    indexes = {name: each for name, each in ranges.items() if len(each[: rows + 1]) == rows}
    in_utc = [place for place in kept if _has_unknown_zone(fields[place])]

    def batches() -> Iterator[list[Any]]:
        done = 0
        with _refusing_damage():
            for batch in file.iter_batches(max(BATCH_CELLS // len(fields), 1)):
                table = _flat(pa.Table.from_batches([batch]))
                columns = {place: table.column(place).combine_chunks() for place in kept}
                for place in in_utc:  # Parquet stores every moment in UTC, whatever zone it is shown in
                    columns[place] = columns[place].cast(pa.timestamp(fields[place].type.unit, "UTC"))
                parts = [index[done : done + len(batch)] for index in indexes.values()]
                done += len(batch)
                yield [*(pa.array(np.arange(part.start, part.stop, part.step)) for part in parts), *columns.values()]

    notices = (
        *left_out(others, "Lists and bytes are not read; export one value to a cell."),
        *left_out(
            [name for name in ranges if name not in indexes], "This index does not fit the rows; export it as a column."
        ),
        *(_zone_notice(fields[place]) for place in in_utc),
    )
    names = [*indexes, *(_heading(fields[place]) for place in kept)]
    return as_text(source, names, batches, {"format": "Parquet"}, notices)

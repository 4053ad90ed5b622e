"""MATLAB's .mat files of versions 5 to 7, through SciPy. Variables of one length make one table."""

import io
import struct
import subprocess
import sys
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from heatfit.ingest.files import CHUNK_BYTES
from heatfit.ingest.formats.compression import check_unpacked_size, damaged, inflated
from heatfit.ingest.formats.source import BATCH_CELLS, ByteSource, as_text, left_out
from heatfit.ingest.formats.workbook import choose_part
from heatfit.messages import InputError

_HEADER_BYTES = 128  # the last four are the version and the byte order
_TAG_BYTES = 8
_COMPRESSED = 15  # the type miCOMPRESSED
_TRIAL = "import io, sys, scipy.io; scipy.io.loadmat(io.BytesIO(sys.stdin.buffer.read()))"
_READABLE = "Only real vectors and matrices are read. Export a table, timetable or datetime with writetable."


def recognises(head: bytes) -> bool:
    return head[_HEADER_BYTES - 4 : _HEADER_BYTES] in (b"\x00\x01IM", b"\x01\x00MI")


def _elements(data: bytes) -> Iterator[tuple[int, int, int]]:
    """The type, start and end of each variable."""
    tag = "<II" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">II"
    start = _HEADER_BYTES + _TAG_BYTES
    while start <= len(data):
        kind, size = struct.unpack_from(tag, data, start - _TAG_BYTES)
        if not size:
            return
        yield kind, start, min(start + size, len(data))
        start += size + _TAG_BYTES


def _unpacked(data: bytes) -> Iterator[bytes]:
    for kind, start, end in _elements(data):
        chunks = (data[at : min(at + CHUNK_BYTES, end)] for at in range(start, end, CHUNK_BYTES))
        yield from inflated(chunks, "MATLAB file") if kind == _COMPRESSED else chunks


def _try_apart(data: bytes) -> None:
    """One wrong byte can make SciPy crash Python, so a file without checksums is tried in another process."""
    trial = subprocess.run([sys.executable, "-P", "-c", _TRIAL], input=data, capture_output=True, check=False)
    if trial.returncode not in (0, 1):  # 1 is an exception, which will be raised here too
        raise damaged("MATLAB file", "SciPy crashed on it")


def _variables(data: bytes) -> dict[str, Any]:
    from scipy.io import loadmat

    check_unpacked_size(_unpacked(data))
    if any(kind != _COMPRESSED for kind, _, _ in _elements(data)):
        _try_apart(data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about objects, which are reported as left out
            stored = loadmat(io.BytesIO(data), simplify_cells=True)
    except MemoryError:
        raise
    except Exception as error:  # the library raises many kinds
        raise damaged("MATLAB file", error) from None
    return {name: value for name, value in stored.items() if not name.startswith("__")}


def _is_records(value: list[Any]) -> bool:
    """Whether an array of structures has one reading in each."""
    is_flat = all(isinstance(each, dict) and all(map(np.isscalar, each.values())) for each in value)
    return is_flat and all(each.keys() == value[0].keys() for each in value)


def _arrays(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Each array within a variable, by the name that it has in MATLAB."""
    if isinstance(value, np.ndarray) and value.dtype == object and value.ndim == 1:
        value = list(value)
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _arrays(f"{name}.{key}", inner)
    elif not isinstance(value, list) or all(map(np.isscalar, value)):
        yield name, np.asarray(value)
    elif _is_records(value):
        for key in value[0]:
            yield f"{name}.{key}", np.asarray([each[key] for each in value])
    else:
        for number, inner in enumerate(value, 1):
            yield from _arrays(f"{name}_{number}", inner)


def _columns(name: str, array: Any, lengths: set[int]) -> dict[str, Any]:
    """A matrix runs along the side that is as long as some vector, or else along its longer side."""
    if array.ndim == 1:
        return {name: array}
    down, across = ((side in lengths, side) for side in array.shape)
    return {f"{name}_{number}": column for number, column in enumerate(array.T if down >= across else array, 1)}


def _tables(arrays: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Groups the arrays into tables by their length, each under the name of its first variable."""
    lengths = {len(array) for array in arrays.values() if array.ndim == 1 and array.dtype.kind != "U"}
    names, tables = dict[int, str](), dict[str, dict[str, Any]]()
    for name, array in arrays.items():
        columns = _columns(name, array, lengths)
        length = len(next(iter(columns.values())))
        tables.setdefault(names.setdefault(length, name), {}).update(columns)
    return tables


def _short(names: list[str]) -> list[str]:
    """Where one structure holds the whole table, its fields are the names."""
    prefix = names[0].partition(".")[0] + "."
    return [name.removeprefix(prefix) for name in names] if all(name.startswith(prefix) for name in names) else names


def convert(source: ByteSource) -> ByteSource:
    import pyarrow as pa

    arrays, others = {}, []
    for variable, value in _variables(source.content()).items():
        for name, array in _arrays(variable, value):
            if array.dtype.kind not in "biufU" or array.ndim > 2:
                others.append("an object" if name == "None" else name)  # SciPy loses an object's name
            elif array.size > 1:  # a single value is a setting
                arrays[name] = array.astype(array.dtype.newbyteorder("="), copy=False)
    tables = _tables(arrays)
    sizes = {name: sum(c.size for c in table.values() if c.dtype.kind != "U") for name, table in tables.items()}
    if not any(sizes.values()):
        raise InputError("not_a_table", "", f"This MATLAB file holds no vector of numbers. {_READABLE}")
    name, notices = choose_part(sizes, source.options.sheet, "table of the variable")
    if not notices and source.options.sheet is None:
        rest = [column for other in tables if other != name for column in tables[other]]
        notices = left_out(rest, f'The length is not that of "{name}".')
    notices += left_out(others, _READABLE)
    columns = list(tables[name].values())
    step = max(BATCH_CELLS // len(columns), 1)

    def batches() -> Iterator[list[Any]]:
        for start in range(0, len(columns[0]), step):
            yield [pa.array(column[start : start + step]) for column in columns]

    return as_text(source, _short(list(tables[name])), batches, {"format": "MATLAB"}, notices)

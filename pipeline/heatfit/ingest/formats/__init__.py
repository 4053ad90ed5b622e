"""Recognises a file's format by its content and returns its grid. A new format is a module and a line here."""

from dataclasses import replace
from pathlib import Path

from heatfit.ingest.delimited import split_text
from heatfit.ingest.encoding import decode
from heatfit.ingest.files import read_bytes
from heatfit.ingest.grid import Grid
from heatfit.ingest.options import ReadOptions


def read_grid(path: Path, options: ReadOptions) -> Grid:
    text, encoding = decode(read_bytes(path), options.encoding)
    grid = split_text(text, options.delimiter)
    return replace(grid, details=grid.details | {"encoding": encoding})

"""A run sheet: one row per run, in place of the study file's [[runs]]."""

import re
from functools import reduce
from typing import Any

from heatfit.ingest.text.cells import CellKind, kind, tidy
from heatfit.ingest.text.grid import Grid, Row
from heatfit.ingest.text.headers import build_headings, is_unit_row
from heatfit.messages import InputError

_KEYS = {"run": "id", "run_id": "id", "mass": "batch.mass", "notes": "note", "comment": "note", "comments": "note"}
_WINDOW = {"from": 0, "window_start": 0, "to": 1, "window_end": 1}


def _key(name: str) -> str:
    key = re.sub(r"[\s-]+", "_", name.strip().casefold())
    return "logs" if re.fullmatch(r"(?:log|file|log_?file)s?_?#?\d*", key) else _KEYS.get(key, key)


def _entry(keys: list[str], units: list[str | None], row: Row) -> dict[str, Any]:
    entry: dict[str, Any] = {}
    for key, unit, cell in zip(keys, units, map(tidy, row), strict=False):
        if kind(cell) == CellKind.EMPTY or cell in ("-", "–"):
            continue
        text = f"{cell} {unit}" if unit and re.fullmatch(r"[\d\s.,eE+/±-]+", cell) else cell
        if key == "logs":
            entry.setdefault(key, []).extend(filter(None, map(str.strip, re.split(r"[;|]|(?<=\.\w{3}) *[, ]", cell))))
        elif key in _WINDOW:
            entry.setdefault("window", ["auto", "auto"])[_WINDOW[key]] = text
        else:
            *sections, inner = key.split(".")
            reduce(lambda table, section: table.setdefault(section, {}), sections, entry)[inner] = text
    return entry


def read_run_sheet(grid: Grid) -> list[tuple[int, dict[str, Any]]]:
    """Each run's line number and keys. A column's name is a key of [[runs]], with its unit in brackets."""
    filled = [(line, row) for line, row in zip(grid.lines, grid.rows, strict=True) if any(row)]
    top = next((index for index, (_, row) in enumerate(filled) if "logs" in map(_key, row)), None)
    if top is None:
        raise InputError("missing_column", "", 'A run sheet needs a column "logs", beside "id" and "series". Add it.')
    names, body = filled[top][1], filled[top + 1 :]
    has_units = bool(body) and not body[0][1][0] and is_unit_row(body[0][1], list(range(len(names))))
    headings = build_headings(len(names), names, body.pop(0)[1] if has_units else [], [])
    keys = [_key(heading.name) for heading in headings]
    for line, row in body:
        if any(row[len(names) :]):
            message = "The row has more cells than the header. Put a cell that lists several logs in quotes."
            raise InputError("ragged_rows", f"line {line}", message)
    units = [heading.unit for heading in headings]
    return [(line, _entry(keys, units, row)) for line, row in body if row != names and not row[0].startswith("#")]

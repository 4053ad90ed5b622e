"""JSON Lines: one object to a line, whose keys name the columns."""

import json
import re
from collections.abc import Iterator
from typing import Any

from heatfit.ingest.files import MOST_COLUMNS
from heatfit.ingest.formats.foreign import refusal
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.text.delimited import check_line_lengths, too_many_columns
from heatfit.ingest.text.grid import Grid, number_cell
from heatfit.messages import InputError, Notice, counted, line_list

_SAMPLE_LETTERS = 50_000  # reaches past a device's start-up messages
_OBJECT = re.compile(r'\s*\{\s*".*\}\s*')
_DOCUMENT = re.compile(r'\s*(?:\[\s*)?\{\s*"|\s*\[\s*\[')


def recognises(text: str) -> bool:
    """Most lines must be objects: some logs put their settings in one, above delimited rows."""
    lines = [line for line in text[: text.find("\n", _SAMPLE_LETTERS) + 1 or None].split("\n") if line.strip()]
    return 2 * sum(bool(_OBJECT.fullmatch(line)) for line in lines) > len(lines)


def refuse_document(text: str) -> None:
    """JSON that is one value from end to end has no rows to go by."""
    if not _DOCUMENT.match(text):
        return
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return
    raise refusal("a JSON document", "Export the readings as CSV, or as JSON Lines with one object to a line.")


def _cells(name: str, value: Any, decimal: str | None) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _cells(f"{name}.{key}" if name else key, inner, decimal)
    elif isinstance(value, list):
        for number, inner in enumerate(value, 1):
            yield from _cells(f"{name}_{number}", inner, decimal)
    elif isinstance(value, str):
        yield name, " ".join(value.replace("\x00", "\ufffd").split())
    elif isinstance(value, float):
        yield name, number_cell(value, decimal)
    else:
        yield name, "null" if value is None else str(int(value))


def _record(line: str, decimal: str | None) -> dict[str, str] | None:
    try:
        value = json.loads(line)
        return dict(_cells("", value, decimal)) if isinstance(value, dict) else None
    except (ValueError, RecursionError):
        return None


def read(text: str, options: ReadOptions) -> Grid:
    lines = text.split("\n")
    check_line_lengths(lines)
    places: dict[str, int] = {}
    rows, numbers, skipped = [], [], []
    for number, line in enumerate(lines, 1):
        if record := _record(line, options.decimal):
            for name in record:
                places.setdefault(name, len(places))
            if len(places) > MOST_COLUMNS:
                raise too_many_columns(number)
            rows.append([record.get(name, "") for name in places])
            numbers.append(number)
        elif line.strip():
            skipped.append(number)
    if not rows:
        raise InputError("not_a_table", f"line {skipped[0]}", "No line is valid JSON. Export the readings again.")
    notices: tuple[Notice, ...] = ()
    if skipped:
        example = lines[skipped[0] - 1].strip()[:60]
        message = f'Left out {counted(len(skipped), "line")} without a whole JSON object, such as "{example}".'
        notices = (Notice("lines_skipped", line_list(skipped), message),)
    names = [" ".join(name.replace("\x00", "").encode(errors="replace").decode().split()) for name in places]
    rows = [row + [""] * (len(names) - len(row)) for row in rows]
    return Grid([names, *rows], [numbers[0], *numbers], {"format": "JSON Lines"}, header_rows=1, notices=notices)

"""Which of a report's words are the user's. A notation changes only ours."""

import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from heatfit.ingest.files import bundled_studies
from heatfit.report.document import Report

NAMING_COLUMNS = frozenset({"Run", "Runs", "Series", "Case", "Point", "Stream", "Fluid", "Surface", "File"})
_KEYED_BY_NAME = ("series", "streams")


def strings_of(data: Any, key: str = "") -> Iterator[str]:
    """The texts and names in a study file's data."""
    if isinstance(data, Mapping):
        if key in _KEYED_BY_NAME:
            yield from map(str, data)
        for inner, value in data.items():
            yield from strings_of(value, inner)
    elif isinstance(data, list | tuple):
        for value in data:
            yield from strings_of(value, key)
    elif isinstance(data, str) and key != "notation":
        yield data


@cache
def bundled_prose() -> frozenset[str]:
    """The descriptions and notes of the bundled studies are ours, also in a copy, until somebody rewords them."""
    files = sorted(bundled_studies().glob("*/study.toml"))
    texts = (text for file in files for text in strings_of(tomllib.loads(file.read_text(encoding="utf-8"))))
    return frozenset(text for text in texts if " " in text)


def users_text(report: Report) -> set[str]:
    """Names may also come from logs and run sheets, so those in the report's tables are gathered too."""
    texts = {report.title, report.description, *report.labels.values(), *report.given}
    for table in report.content.tables():
        for column, field in enumerate(table.fields):
            if field.name in NAMING_COLUMNS:
                texts.update(cell for row in table.rows if isinstance(cell := row[column], str))
    return texts

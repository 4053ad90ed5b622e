"""Naming a column in one of several logs: as FILE:COLUMN, or as FILE alone if that has only one."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from heatfit.ingest.table import Column, Table, matching
from heatfit.messages import InputError, quoted


def _in_file(text: str, table: Table) -> Column | None:
    path = Path(table.path)
    for file in (table.path, path.name, path.stem):
        if text == file and len(table.channels) == 1:
            return table.channels[0]
        if text == file:
            choices = quoted(f"{file}:{column.name}" for column in table.channels)
            raise InputError("ambiguous_column", table.path, f"The file has several columns. Name one of {choices}.")
        if text.startswith(f"{file}:"):
            return table.column(text.removeprefix(f"{file}:").strip())
    return None


def _meant(text: str, tables: Sequence[Table]) -> tuple[Table, Column] | None:
    """The column that a text names by its file; None where it is a plain name or a value."""
    named = matching([column for table in tables for column in table.channels], text)
    holders = [(table, column) for table in tables for column in table.channels if column in named]
    if len({table.path for table, _ in holders}) == 1:
        return None
    found = [(table, column) for table in tables if (column := _in_file(text, table))]
    if len(found) == 1:
        return found[0]
    if found or holders:
        choices = quoted(f"{table.path}:{column.name}" for table, column in found or holders)
        message = f'"{text}" fits a column in each. Name the file too, as one of {choices}.'
        raise InputError("ambiguous_column", quoted(table.path for table, _ in found or holders), message)
    return None


def told_apart(tables: Sequence[Table], texts: Sequence[str]) -> tuple[list[Table], dict[str, str]]:
    """The tables with a unique name for each column that a text names by its file, and the name for each text."""
    names = {text: text for text in texts}
    renamed: dict[Column, Column] = {}
    for text in texts:
        if meant := _meant(text, tables):
            table, column = meant
            names[text] = f"{table.path}:{column.name}"
            renamed[column] = replace(column, name=names[text])
    return [replace(table, columns=tuple(renamed.get(c, c) for c in table.columns)) for table in tables], names

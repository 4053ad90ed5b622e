"""Columns whose header holds a factor that may be meant either way."""

import re

from heatfit.ingest.table import Column, Table
from heatfit.messages import InputError
from heatfit.units.scale import unclear_factor


def _factor(column: Column) -> str | None:
    return unclear_factor(f"{column.heading.group} {column.heading.text}".strip(), column.unit)


def header_factor(table: Table, column: Column) -> str | None:
    """The unclear factor in a column's header. Beside "T_x20", the end of "T_x10" is a position and no factor."""
    factor = _factor(column)
    if factor is None:
        return None
    text = column.heading.text
    before, _, after = text.partition(factor)
    numbered = re.escape(before) + re.sub(r"\d+", r"\\d+", re.escape(factor)) + re.escape(after)
    if any(re.fullmatch(numbered, other.heading.text) and not _factor(other) for other in table.columns):
        return None
    return factor


def unclear_factor_message(factor: str, remedy: str) -> str:
    return (
        f'The header\'s factor "{factor}" may have been applied to the numbers, or may be still to apply. {remedy}: '
        '"10^-3 Pa s" says that 1.5 means 0.0015 Pa s.'
    )


def require_clear_scale(table: Table, column: Column) -> None:
    """For a table that no channel describes, so that only its header can settle the matter."""
    if factor := header_factor(table, column):
        message = unclear_factor_message(factor, "Move it to the start of the unit, with the sign that fits")
        raise InputError("ambiguous_unit", f'{table.path}, column "{column.name}"', message)

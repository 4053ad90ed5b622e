"""A column of stopwatch readings, such as the time in which a bucket filled."""

from dataclasses import replace

import numpy as np

from heatfit.arrays import floats
from heatfit.ingest.table import Column, Table
from heatfit.ingest.text.cells import CellKind, kind, tidy
from heatfit.messages import InputError, Notice
from heatfit.units import dimensions as dim
from heatfit.units import is_unit, parse_quantity
from heatfit.units.quantity import Stopwatch, leading_part, read_stopwatch, split_quantity

_MINUTE, _HOUR = 60.0, 3600.0


def holds_stopwatch(column: Column) -> bool:
    return any(read_stopwatch(tidy(cell)) for cell in column.cells if ":" in cell)


def _is_padded(shown: list[Stopwatch]) -> bool:
    """A spreadsheet takes a typed 5:04 for five hours, and saves it as 05:04:00."""
    return all(each.parts[2:] == (0,) for each in shown)


def _assumption(shown: list[Stopwatch], example: str, leading: float | None, is_stated: bool) -> str | None:
    """What the reading of this column rests on, unless the channel's own unit settles it."""
    if is_stated:
        return None
    if _is_padded(shown) and leading == _MINUTE:
        return (
            f'"{example}" was read as minutes and seconds, to which a spreadsheet has added :00. If it begins with '
            'hours, give the channel unit = "h"; to confirm it, unit = "min".'
        )
    if _is_padded(shown) and leading is None:
        return (
            f'"{example}" was read as hours, minutes and seconds. If a spreadsheet has added the :00 to minutes and '
            'seconds, give the channel unit = "min"; to confirm it, unit = "h".'
        )
    if leading is None and any(len(each.parts) == 2 and not each.rest for each in shown):
        return (
            f'"{example}" was read as minutes and seconds. If it is hours and minutes, give the channel unit = "h"; '
            'to confirm it, unit = "min".'
        )
    return None


def _seconds(cell: str, unit: str, is_padded: bool) -> float:
    if kind(cell) in (CellKind.EMPTY, CellKind.MARKER):
        return np.nan
    shown = read_stopwatch(cell)
    if shown and (not shown.rest or leading_part(shown.rest)):
        leading = leading_part(shown.rest or unit)
        if len(shown.parts) == 2:
            return shown.seconds(leading or _MINUTE)
        return shown.seconds(leading if is_padded and leading else _HOUR)
    number = split_quantity(cell)
    if number and is_unit(number[1] or unit):
        return parse_quantity(f"{number[0]} {number[1] or unit}", dim.TIME).value
    raise InputError("bad_quantity", "", f'"{cell[:30]}" is no length of time. Write it as 5:04 or 304 s.')


def in_seconds(table: Table, column: Column, stated_unit: str | None) -> Column:
    """The column with its cells as numbers of seconds. Its notices say what had to be assumed."""
    unit = stated_unit or column.unit or ""
    leading = leading_part(unit)
    if unit and leading is None:
        message = f'"{unit}" does not say what a time such as 5:04 means. Give the channel unit = "min" or "h".'
        raise InputError("wrong_dimension", f'{table.path}, column "{column.name}"', message)
    cells = [tidy(cell) for cell in column.cells]
    shown = {cell: found for cell in cells if (found := read_stopwatch(cell))}
    is_padded = _is_padded(list(shown.values()))
    seconds = []
    for cell, line in zip(cells, table.lines, strict=True):
        try:
            seconds.append(_seconds(cell, unit, is_padded))
        except InputError as error:
            raise error.within(f'{table.path}, column "{column.name}", line {line}') from None
    assumed = _assumption(list(shown.values()), next(iter(shown)), leading, bool(stated_unit))
    notices = (Notice("time_assumed", f'column "{column.name}"', assumed),) if assumed else ()
    return replace(column, unit="s", values=floats(seconds), role="readings", notices=notices)

"""A column of stated uncertainties, in the unit of the column that they belong to."""

import re

import numpy as np

from heatfit.arrays import Array
from heatfit.ingest.signals.scale import header_factor
from heatfit.ingest.table import Column
from heatfit.messages import InputError, Notice
from heatfit.quick.refit.rows import Rows
from heatfit.units.convert import fits, step_size
from heatfit.units.dimensions import Dimension
from heatfit.units.spelling import factors

_PURE_NUMBER = re.compile(r"[(\[]\s*(?:[-–—−]+|1)\s*[)\]]\s*$")
_PERCENT_WORDS = {"%", "pct", "perc", "percent", "percentage"}
_RELATIVE_WORDS = {"rel", "urel", "relative", "frac", "fraction", "fractional"}


def _words(column: Column) -> set[str]:
    return set(re.findall(r"[^\W\d_]+|%", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.name).casefold()))


def _is_percent(column: Column) -> bool:
    return factors(column.unit or "") == factors("%")


def _is_pure_number(column: Column) -> bool:
    return column.unit in ("-", "1") or (not column.unit and bool(_PURE_NUMBER.search(column.heading.text)))


def _whole(its: Column, own: Column) -> int | None:
    """The number that stands for all of the value: 100 or 1. None if the uncertainties are not relative."""
    words = _words(its) - _words(own)  # "u_p_rel" may simply be that of "p_rel"
    is_bare = not its.unit or _is_pure_number(its)
    is_called_relative = bool(words & _RELATIVE_WORDS)
    if _is_percent(its) or (is_bare and words & _PERCENT_WORDS):
        return 100 if is_called_relative or not _is_percent(own) else None
    has_unit = bool(own.unit) and not _is_pure_number(own)
    return 1 if (is_bare and is_called_relative) or (_is_pure_number(its) and has_unit) else None


def _step(its: Column, own: Column, where: str) -> float:
    """Return the factor into the unit of the column itself. An uncertainty is a difference, so it has no offset."""
    if not its.unit or its.unit == own.unit or not (own.unit or _is_pure_number(own)):
        return 1.0
    if own.unit and factors(own.unit):
        kind = Dimension(f'the kind of "{own.unit}"', own.unit, own.unit)
        if fits(its.unit, kind):
            return step_size(its.unit, kind)
    raise InputError("unit_conflict", where, f"Give it in {own.unit or 'pure numbers'}, as {own.name} is, or in %.")


def stated_uncertainties(rows: Rows, of: str, column: str) -> Array:
    own, its, values = rows.column(of), rows.column(column), rows.values(column)
    where, whole = f'{rows.where}, column "{its.name}"', _whole(its, own)
    if header_factor(rows.tables[0], its) != (None if whole else header_factor(rows.tables[0], own)):
        message = f'Its header and "{own.heading.text}" do not have the same factor. Write both alike, or give it in %.'
        raise InputError("unit_conflict", where, message)
    if whole is None:
        step = _step(its, own, where)
        if bool(its.unit) != bool(own.unit):
            message = (
                f"It and {own.name} were both taken to be in {own.unit or its.unit}. State both units in the header, "
                "or (%) for a relative uncertainty."
            )
            rows.notices.append(Notice("unit_assumed", where, message))
        return values * step
    if whole == 1 and np.mean(values >= 1) > 0.5:
        message = f"As shares of {own.name}, these are 100 % or more. Put (%) or their unit in the header."
        raise InputError("unit_conflict", where, message)
    example = next(iter(values[values > 0]), 0.05 * whole)
    message = f"It was taken as relative: {example:.3g} is {100 * example / whole:.3g} % of {own.name}."
    rows.notices.append(Notice("uncertainty_relative", where, message))
    return values * np.abs(rows.values(of)) / whole

"""Calibration tables: what a sensor read, and what that means."""

import re
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array
from heatfit.ingest.signals.scale import require_clear_scale
from heatfit.ingest.table import Column, Table
from heatfit.messages import InputError, quoted
from heatfit.units.convert import convert

_READING_WORDS = ("reading", "scale", "div", "raw", "indicat", "signal", "float", "skal", "anzeige")
_TRUE_WORDS = ("true", "actual", "reference", "correct", "flow", "durchfluss")


@dataclass(frozen=True)
class Calibration:
    path: str
    readings: Array
    values: Array
    reading_unit: str | None
    unit: str

    def __call__(self, readings: Array) -> Array:
        """Linear between the table's rows, NaN beyond them."""
        return np.interp(readings, self.readings, self.values, left=np.nan, right=np.nan)


def _reading_first(pair: list[Column]) -> list[Column]:
    def is_reading(column: Column) -> int:
        name = column.name.casefold()
        hints = any(word in name for word in _READING_WORDS) - any(word in name for word in _TRUE_WORDS)
        return hints + 2 * (column.unit in (None, "%"))

    return sorted(pair, key=is_reading, reverse=True)


def read_calibration(table: Table) -> Calibration:
    columns = [column for column in table.columns if np.isfinite(column.values).any()]
    if len(columns) != 2:
        found = quoted(column.name for column in columns)
        message = f"A calibration has two columns of numbers, the reading and its true value, not {found}."
        raise InputError("bad_table", table.path, message)
    for column in columns:
        require_clear_scale(table, column)
    reading, true = _reading_first(columns)
    if true.unit is None:
        message = f'"{true.name}" states no unit. Put it in the header, as in "flow (kg/h)".'
        raise InputError("missing_unit", table.path, message)
    order = np.argsort(reading.values)
    readings, values, unit = reading.values[order], true.values[order], true.unit
    if re.search(r"(?i)error|deviation|offset|abweich|fehler", true.name):
        message = f'"{true.name}" may be meant to be added or subtracted. Call it "correction" if it is to be added.'
        raise InputError("bad_table", table.path, message)
    if re.search(r"(?i)correction|korrektur", true.name):
        unit = reading.unit or true.unit
        values = readings + convert(values, true.unit, unit) - convert(0.0, true.unit, unit)
    steps = np.diff(values) * np.sign(values[-1] - values[0])
    wrong = ~((np.diff(readings) > 0) & (steps > 0))
    if len(readings) < 2 or wrong.any():
        line = table.lines[order][np.argmax(wrong) + 1 if wrong.size else 0]
        message = "A calibration needs two or more full rows, whose values rise or fall steadily. Correct this row."
        raise InputError("bad_table", f"{table.path}, line {line}", message)
    return Calibration(table.path, readings, values, reading.unit, unit)

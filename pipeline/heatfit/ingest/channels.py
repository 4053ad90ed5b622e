"""From the columns that a study names to signals in SI."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, floats, stretches
from heatfit.ingest.calibration import Calibration, read_calibration
from heatfit.ingest.folder import Folder
from heatfit.ingest.join import Logs
from heatfit.ingest.signals import Sensor, Signal
from heatfit.ingest.specs import ChannelSpec
from heatfit.ingest.table import Column, Table
from heatfit.messages import InputError, Notice, counted, line_list, quoted
from heatfit.units import Dimension, dimension_of, is_unit, parse_quantity, pressure_reference, step_size, to_si
from heatfit.units import dimensions as dim
from heatfit.units.convert import convert
from heatfit.units.quantity import split_quantity
from heatfit.units.spelling import factors


@dataclass(frozen=True)
class Converted:
    """One column in SI, row by row."""

    values: Array
    offset: Array
    dimension: Dimension
    notices: list[Notice]


def _unit_of(column: Column, spec: ChannelSpec, notices: list[Notice]) -> str | None:
    if spec.unit and column.unit and is_unit(column.unit) and factors(spec.unit) != factors(column.unit):
        message = f'The header says "{column.unit}", but the stated unit "{spec.unit}" was used.'
        notices.append(Notice("unit_overridden", f'column "{column.name}"', message))
    if spec.unit and column.unit and factors(spec.unit) == factors(column.unit) and not pressure_reference(spec.unit):
        return column.unit  # it may say gauge where the stated one is silent
    return spec.unit or column.unit


def _calibrated(
    values: Array, unit: str | None, calibration: Calibration, table: Table, where: str, notices: list[Notice]
) -> Array:
    if unit and calibration.reading_unit and is_unit(unit) and is_unit(calibration.reading_unit):
        values = convert(values, unit, calibration.reading_unit)
    true = calibration(values)
    outside = np.isfinite(values) & np.isnan(true)
    true[outside & (values == 0) & (calibration.reading_unit in (None, "%"))] = 0.0  # a shut valve needs no table
    if (lines := table.lines[outside & np.isnan(true)]).size:
        message = (
            f"Left out {counted(lines.size, 'reading')} beyond {calibration.path}, which covers "
            f"{calibration.readings[0]:g} to {calibration.readings[-1]:g}. Extend the table to use them."
        )
        notices.append(Notice("outside_calibration", f"{where}, {line_list(lines)}", message))
    return true


def _pressure_zero(unit: str, spec: ChannelSpec, folder: Folder, where: str, notices: list[Notice]) -> float:
    """What to add to a pressure in this unit to make it absolute."""
    said = {pressure_reference(unit), spec.reading} & {"gauge", "absolute"}
    if len(said) > 1:
        raise InputError("unit_conflict", "", f'"{unit}" contradicts reading = "{spec.reading}". Correct one of them.')
    if not said:
        message = f'"{unit}" was taken as absolute. Say reading = "gauge" or "absolute" in the channel.'
        notices.append(Notice("pressure_assumed_absolute", where, message))
    return folder.ambient_pressure if "gauge" in said else 0.0


def _offset(text: str | None, values: Array, dimension: Dimension) -> Array:
    if text is None:
        return np.zeros_like(values)
    number, unit = split_quantity(text.lstrip("±+/- ")) or (0.0, "")
    if not unit:
        raise InputError("bad_quantity", "uncertainty", f'"{text}" needs a number and a unit, as in "0.2 K" or "1 %".')
    if unit == "%":
        return values * abs(number) / 100
    difference = dim.TEMPERATURE_DIFFERENCE if dimension == dim.TEMPERATURE else dimension
    return np.full_like(values, abs(number) * step_size(unit, difference))


def convert_column(table: Table, column: Column, spec: ChannelSpec, folder: Folder, *wanted: Dimension) -> Converted:
    where = f'column "{column.name}"'
    notices = list(column.notices)
    try:
        unit, values = _unit_of(column, spec, notices), column.values
        if spec.calibration:
            calibration = read_calibration(folder.table(spec.calibration))
            values, unit = _calibrated(values, unit, calibration, table, where, notices), calibration.unit
        if unit is None:
            advice = f'Add it to the channel: {{ column = "{column.name}", unit = "…" }}, with {wanted[0].examples}.'
            raise InputError("missing_unit", "", f"The header states no unit that heatfit knows. {advice}")
        dimension = dimension_of(unit, *wanted)
        values = to_si(values, unit, dimension, ambient_pressure=0.0)
        zero = _pressure_zero(unit, spec, folder, where, notices) if dimension == dim.PRESSURE else 0.0
        if dimension == dim.TEMPERATURE and (impossible := values <= -273.15).any():
            message = f"Left out {counted(int(impossible.sum()), 'reading')} below absolute zero."
            notices.append(Notice("missing_readings", f"{where}, {line_list(table.lines[impossible])}", message))
            values = np.where(impossible, np.nan, values)
        offset = _offset(spec.uncertainty, values, dimension)
    except InputError as error:
        raise error.within(f"{table.path}, {where}") from None
    return Converted(values + zero, offset, dimension, table.placed([*table.notices, *notices]))


def _in_time_order(name: str, time: Array, converted: Converted) -> Sensor:
    """The longest stretch in which the clock never goes back, with one reading for each time."""
    rows = np.flatnonzero(np.isfinite(time))
    steps = np.diff(time[rows])
    if (steps < 0).sum() > (steps > 0).sum():
        rows, steps = rows[::-1], -steps[::-1]
    if (steps < 0).any():
        longest = max(stretches(steps >= 0), key=lambda part: part.stop - part.start)
        rows = rows[longest.start : longest.stop + 1]
    rows = rows[np.isfinite(converted.values[rows])]
    times, group, count = np.unique(time[rows], return_inverse=True, return_counts=True)
    values, offset = (np.bincount(group, part[rows]) / count for part in (converted.values, converted.offset))
    return Sensor(name, times, values, offset)


def stated_value(spec: ChannelSpec, logs: Logs | None) -> str | None:
    """The value that a channel states in place of a column, such as "80 degC"."""
    if spec.column and not (logs and logs.has(spec.column)) and not spec.column.endswith(")"):
        parts = split_quantity(spec.column)
        return spec.column if parts and is_unit(parts[1]) else None
    return spec.value


def stated_signal(role: str, text: str, spec: ChannelSpec, folder: Folder, *wanted: Dimension) -> Signal:
    quantity = parse_quantity(text, *wanted, ambient_pressure=0.0)
    values, notices = floats([quantity.value]), list[Notice]()
    offset = np.hypot(quantity.u, _offset(spec.uncertainty, values, quantity.dimension))
    if quantity.dimension == dim.PRESSURE:
        values += _pressure_zero((split_quantity(text) or (0, ""))[1], spec, folder, role, notices)
    return Signal(quantity.dimension, (Sensor(role, floats([np.nan]), values, offset),), tuple(notices))


def read_signal(role: str, spec: ChannelSpec, logs: Logs, folder: Folder, *wanted: Dimension) -> Signal:
    """A channel as one of the `wanted` dimensions. A sensor without any reading is left out, with a notice."""
    if text := stated_value(spec, logs):
        return stated_signal(role, text, spec, folder, *wanted)
    sensors, notices = [], []
    for name in spec.names:
        table, column = logs.find(name)
        assumed = spec
        if logs.assume_units and wanted[0] == dim.TEMPERATURE and not (spec.unit or column.unit):
            assumed = spec.model_copy(update={"unit": "°C"})
            message = f'"{column.name}" states no unit, so °C was assumed. Correct that with --temperature-unit.'
            notices.append(Notice("unit_assumed", table.path, message))
        converted = convert_column(table, column, assumed, folder, *wanted)
        wanted = (converted.dimension,)
        time, time_notices = logs.times(table, column)
        notices += converted.notices + time_notices
        sensor = _in_time_order(column.name, time, converted)
        if sensor.time.size:
            sensors.append(sensor)
        else:
            message = f'"{column.name}" has no usable reading, so the {role} channel goes without it.'
            notices.append(Notice("sensor_open", table.path, message))
    if not sensors:
        causes = " ".join(notice.message for notice in notices if notice.code == "outside_calibration")
        message = (
            f"{quoted(spec.names)} gave no usable reading. {causes or 'Check the sensor, or name another column.'}"
        )
        raise InputError("no_readings", logs.names, message)
    return Signal(wanted[0], tuple(sensors), tuple(dict.fromkeys(notices)))


def is_present(spec: ChannelSpec, logs: Logs) -> bool:
    return bool(stated_value(spec, logs)) or any(map(logs.has, spec.names))

"""One column from the file's unit to SI, through whatever its channel declares."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array
from heatfit.ingest.folder import Folder
from heatfit.ingest.signals.calibration import Calibration, read_calibration
from heatfit.ingest.signals.durations import holds_stopwatch, in_seconds
from heatfit.ingest.signals.meters import as_volume, read_as
from heatfit.ingest.signals.scale import header_factor, unclear_factor_message
from heatfit.ingest.signals.signal import Effects, Trace
from heatfit.ingest.signals.specs import ChannelSpec
from heatfit.ingest.table import Column, Table
from heatfit.ledger import standing_for
from heatfit.messages import InputError, Notice, counted, line_list
from heatfit.physics.thermocouple import thermocouple_temperature
from heatfit.units import Dimension, dimension_of, fits, is_unit, pressure_reference, step_size, to_si
from heatfit.units import dimensions as dim
from heatfit.units.convert import convert
from heatfit.units.quantity import split_quantity
from heatfit.units.scale import split_power
from heatfit.units.spelling import factors


@dataclass(frozen=True)
class Converted:
    """One column in SI, row by row."""

    values: Array
    effects: Effects
    dimension: Dimension
    notices: list[Notice]


def _unit_of(column: Column, spec: ChannelSpec, notices: list[Notice]) -> str | None:
    if spec.unit and column.unit and is_unit(column.unit) and factors(spec.unit) != factors(column.unit):
        message = f'The header says "{column.unit}", but the stated unit "{spec.unit}" was used.'
        notices.append(Notice("unit_overridden", f'column "{column.name}"', message))
    if spec.unit and column.unit and factors(spec.unit) == factors(column.unit) and not pressure_reference(spec.unit):
        return column.unit  # it may say gauge where the stated one is silent
    return spec.unit or column.unit


def _check_scale(table: Table, column: Column, spec: ChannelSpec, notices: list[Notice]) -> None:
    """Only the channel's own unit can settle a factor that the header leaves unclear."""
    factor = header_factor(table, column)
    if factor is None:
        return
    if spec.unit is None:
        message = unclear_factor_message(factor, "Give the channel a unit, or start the header's unit with the factor")
        raise InputError("ambiguous_unit", "", message)
    if not split_power(spec.unit)[0] and factors(column.unit or "") in (None, factors(spec.unit)):
        message = f'The header\'s factor "{factor}" was not applied: the numbers were read as {spec.unit}.'
        remedy = f'If it counts, start the unit with it, as in "10^-3 {spec.unit}".'
        notices.append(Notice("ambiguous_unit", f'column "{column.name}"', f"{message} {remedy}"))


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


def is_gauge(unit: str, spec: ChannelSpec, where: str, notices: list[Notice]) -> bool:
    """Whether a pressure in this unit counts from the ambient pressure."""
    said = {pressure_reference(unit), spec.reading} & {"gauge", "absolute"}
    if len(said) > 1:
        raise InputError("unit_conflict", "", f'"{unit}" contradicts reading = "{spec.reading}". Correct one of them.')
    if not said:
        message = f'"{unit}" was taken as absolute. Say reading = "gauge" or "absolute" in the channel.'
        notices.append(Notice("pressure_assumed_absolute", where, message))
    return "gauge" in said


def ambient_effect(folder: Folder, values: Array) -> Effects:
    stated = folder.stated_ambient
    if not (stated and stated.u):
        return {}
    return {standing_for("ambient pressure", stated.text): np.full_like(values, stated.u)}


def declared_offset(text: str | None, values: Array, dimension: Dimension) -> Array:
    if text is None:
        return np.zeros_like(values)
    number, unit = split_quantity(text.lstrip("±+/- ")) or (0.0, "")
    if not unit:
        raise InputError("bad_quantity", "uncertainty", f'"{text}" needs a number and a unit, as in "0.2 K" or "1 %".')
    if unit == "%":
        return values * abs(number) / 100
    difference = dim.TEMPERATURE_DIFFERENCE if dimension == dim.TEMPERATURE else dimension
    return np.full_like(values, abs(number) * step_size(unit, difference))


def _from_voltage(
    volts: Array, letter: str, cold_junction: Trace, table: Table, where: str, notices: list[Notice]
) -> tuple[Array, dict[str, Array]]:
    """The temperatures, and the effects that the cold junction's uncertainty has on them."""
    junction = cold_junction.mean()
    temperature = thermocouple_temperature(volts, letter, junction)
    effects: dict[str, Array] = {
        source: thermocouple_temperature(volts, letter, junction + effect.mean(axis=1)) - temperature
        for source, effect in cold_junction.effects.items()
    }
    if (lines := table.lines[np.isfinite(volts) & np.isnan(temperature)]).size:
        message = (
            f"Left out {counted(lines.size, 'voltage')} beyond the range of type {letter}, or without a cold junction "
            "reading. Check the unit (V, mV or uV)."
        )
        notices.append(Notice("outside_calibration", f"{where}, {line_list(lines)}", message))
    return temperature, effects


def _stated_unit(unit: str | None, column: Column, wanted: Dimension) -> str:
    if unit is None:
        advice = f'Add it to the channel: {{ column = "{column.name}", unit = "…" }}, with {wanted.examples}.'
        raise InputError("missing_unit", "", f"The header states no unit that heatfit knows. {advice}")
    if wanted == dim.TEMPERATURE and fits(unit, dim.VOLTAGE):
        advice = 'Give the channel thermocouple = "K" (or its type) and a cold_junction.'
        raise InputError("wrong_dimension", "", f'"{unit}" is a voltage, not a temperature. {advice}')
    return unit


def convert_column(
    table: Table,
    name: str,
    spec: ChannelSpec,
    folder: Folder,
    wanted: Sequence[Dimension],
    cold_junction: Trace | None = None,
) -> Converted:
    """The steps are: thermocouple voltage, then calibration table or full scale, then unit, then a tank's area."""
    if dim.TIME in wanted and holds_stopwatch(table.column(name)):
        column = in_seconds(table, table.column(name), spec.unit)
        spec = spec.model_copy(update={"unit": None})
    else:
        column = table.readings(name)
    table = replace(table, lines=table.lines_of(column))
    where = f'column "{column.name}"'
    notices = list(column.notices)
    try:
        _check_scale(table, column, spec, notices)
        unit, values = _unit_of(column, spec, notices), column.values
        effects: dict[str, Array] = {}
        if spec.thermocouple and cold_junction is not None:
            volts = to_si(values, _stated_unit(unit, column, dim.VOLTAGE), dim.VOLTAGE)
            values, effects = _from_voltage(volts, spec.thermocouple, cold_junction, table, where, notices)
            unit = "°C"
        if file := spec.calibration_of(name):
            calibration = read_calibration(folder.table(file))
            values, unit = _calibrated(values, unit, calibration, table, where, notices), calibration.unit
        elif spec.full_scale:
            dimension_of(unit or "%", dim.FRACTION)
            if spec.full_scale.u:
                source = standing_for(f"full scale of {column.name}", spec.full_scale.text)
                effects[source] = values / 100 * spec.full_scale.u
            values = values / 100 * spec.full_scale.value
            unit = spec.full_scale.dimension.si
        unit = _stated_unit(unit, column, dim.LENGTH if spec.tank_diameter else wanted[0])
        if dim.MASS_FLOW in wanted and fits(unit, dim.FRACTION):
            raise InputError("wrong_dimension", "", "A flow in percent needs full_scale or calibration. Add one.")
        dimension = dimension_of(unit, *read_as(unit, spec, wanted))
        values = to_si(values, unit, dimension, ambient_pressure=0.0)
        if dimension == dim.TEMPERATURE and (impossible := values <= -273.15).any():
            message = f"Left out {counted(int(impossible.sum()), 'reading')} below absolute zero."
            notices.append(Notice("missing_readings", f"{where}, {line_list(table.lines[impossible])}", message))
            values = np.where(impossible, np.nan, values)
        if spec.uncertainty:
            source = standing_for(column.name, spec.uncertainty)
            effects[source] = declared_offset(spec.uncertainty, values, dimension)
        if dimension == dim.PRESSURE and is_gauge(unit, spec, where, notices):
            values = values + folder.ambient_pressure
            effects |= ambient_effect(folder, values)
        if spec.tank_diameter:
            values, effects, dimension = as_volume(values, effects, dimension, spec.tank_diameter)
    except InputError as error:
        raise error.within(f"{table.path}, {where}") from None
    return Converted(values, effects, dimension, table.placed([*table.notices, *notices]))

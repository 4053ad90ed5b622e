"""From the columns that a study names to signals in SI."""

from dataclasses import replace

import numpy as np

from heatfit.arrays import Array, Indices, floats, length_of, stretches
from heatfit.ingest.folder import Folder
from heatfit.ingest.signals.conversion import Converted, ambient_effect, convert_column, declared_offset, is_gauge
from heatfit.ingest.signals.join import Logs
from heatfit.ingest.signals.meters import as_volume, read_as
from heatfit.ingest.signals.signal import Sensor, Signal, each_effect
from heatfit.ingest.signals.specs import ChannelSpec
from heatfit.ingest.time.checks import rows_in_use
from heatfit.ledger import standing_for
from heatfit.messages import InputError, Notice, argument, quoted
from heatfit.units import Dimension, fits, is_unit, parse_quantity
from heatfit.units import dimensions as dim
from heatfit.units.quantity import read_stopwatch, split_quantity


def _in_time_order(name: str, time: Array, rows: Indices, converted: Converted, merge: bool) -> Sensor:
    """The longest stretch of `rows` in which the clock never goes back. `merge` averages the readings at one time."""
    rows = rows[np.isfinite(time + converted.values)[rows]]
    steps = np.diff(time[rows])
    if (steps < 0).sum() > (steps > 0).sum():
        rows, steps = rows[::-1], -steps[::-1]
    if (steps < 0).any():
        longest = max(stretches(steps >= 0), key=length_of)
        rows = rows[longest.start : longest.stop + 1]
    sensor = Sensor(name, time, converted.values, converted.effects)[rows]
    if not merge:
        return sensor
    times, group, count = np.unique(sensor.time, return_inverse=True, return_counts=True)

    def averaged(values: Array) -> Array:
        return np.bincount(group, values) / count

    return Sensor(name, times, averaged(sensor.values), each_effect(sensor.effects, averaged))


def stated_value(spec: ChannelSpec, logs: Logs | None) -> str | None:
    """The value that a channel states in place of a column, such as "80 degC"."""
    if spec.column and not (logs and logs.has(spec.column)):
        parts = split_quantity(spec.column)
        if parts and parts[1].startswith("("):  # "101 (°C)" names a logger's channel
            return None
        return spec.column if (parts and is_unit(parts[1])) or read_stopwatch(spec.column) else None
    return spec.value


def stated_signal(role: str, text: str, spec: ChannelSpec, folder: Folder, *wanted: Dimension) -> Signal:
    unit = (split_quantity(text) or (0, ""))[1]
    full_scale = spec.full_scale if fits(unit, dim.FRACTION) else None
    try:
        accepted = [dim.FRACTION] if full_scale and full_scale.dimension in wanted else read_as(unit, spec, wanted)
        quantity = parse_quantity(text, *accepted, ambient_pressure=0.0)
    except InputError as error:
        raise error.within(role) from None
    values, notices = floats([quantity.value]), list[Notice]()
    effects: dict[str, Array] = {}
    if quantity.u or spec.uncertainty:
        effects[standing_for(role, text, spec.uncertainty)] = np.hypot(
            quantity.u, declared_offset(spec.uncertainty, values, quantity.dimension)
        )
    if quantity.dimension == dim.PRESSURE and is_gauge(unit, spec, role, notices):
        values += folder.ambient_pressure
        effects |= ambient_effect(folder, values)
    dimension = quantity.dimension
    if spec.tank_diameter:
        values, effects, dimension = as_volume(values, effects, dimension, spec.tank_diameter)
    if full_scale:
        effects = each_effect(effects, lambda effect: effect * full_scale.value)
        if full_scale.u:
            effects[standing_for(f"full scale of {role}", full_scale.text)] = values * full_scale.u
        values = values * full_scale.value
        dimension = full_scale.dimension
    return Signal(dimension, (Sensor(role, floats([np.nan]), values, effects),), tuple(notices))


def read_signal(role: str, spec: ChannelSpec, logs: Logs, folder: Folder, *wanted: Dimension) -> Signal:
    """A channel as one of the `wanted` dimensions. A sensor without any reading stays in it, empty, with a notice."""
    if text := stated_value(spec, logs):
        return stated_signal(role, text, spec, folder, *wanted)
    sensors, notices = [], []
    for name in spec.names:
        table, column = logs.find(name)
        assumed = spec
        if logs.assume_units and wanted[0] == dim.TEMPERATURE and not (spec.unit or column.unit):
            assumed = spec.model_copy(update={"unit": "°C"})
            advice = f"Correct that with {argument('temperature_unit', 'degF')}, or another unit."
            message = f'"{column.name}" states no unit, so °C was assumed. {advice}'
            notices.append(Notice("unit_assumed", table.path, message))
        time, time_notices = logs.times(table, column)
        cold_junction = None
        if spec.cold_junction:
            junction = read_signal("cold junction", spec.cold_junction, logs, folder, dim.TEMPERATURE)
            cold_junction = junction.on(time, steady=True)
            notices += junction.notices
        converted = convert_column(table, name, assumed, folder, wanted, cold_junction)
        wanted = (converted.dimension,)
        notices += converted.notices + time_notices
        rows = np.arange(len(time))[rows_in_use(column.time.seconds if column.time else time)]
        sensor = _in_time_order(column.name, time, rows, converted, spec.reading not in ("cumulative", "interval"))
        sensors.append(replace(sensor, scan=column.time.scan if column.time else None))
        if not sensor.time.size:
            message = f'The {role} sensor "{column.name}" has no usable reading. Check whether its circuit is open.'
            notices.append(Notice("sensor_open", table.path, message))
    if not any(sensor.time.size for sensor in sensors):
        causes = " ".join(notice.message for notice in notices if notice.code == "outside_calibration")
        message = (
            f"{quoted(spec.names)} gave no usable reading. {causes or 'Check the sensor, or name another column.'}"
        )
        raise InputError("no_readings", logs.names, message)
    return Signal(wanted[0], tuple(sensors), tuple(dict.fromkeys(notices)))


def is_present(spec: ChannelSpec, logs: Logs) -> bool:
    return bool(stated_value(spec, logs)) or any(map(logs.has, spec.names))

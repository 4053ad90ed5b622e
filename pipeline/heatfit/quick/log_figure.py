"""Every channel of one file, with the runs and the faults that were found in it."""

from itertools import pairwise

import numpy as np

from heatfit.arrays import Array, Mask, floats
from heatfit.campaign.finding.parts import by_columns, restart_rows
from heatfit.ingest.table import Column, Table
from heatfit.messages import InputError
from heatfit.report.figures.plots import Axis, Layer, Note, Panel, Plot, Series, Span, Style, thinned
from heatfit.segment.cycles import least_swing, turning_rows
from heatfit.segment.sensor_faults import error_codes, frozen, spikes
from heatfit.studies.authoring import words
from heatfit.studies.authoring.splits import run_column, side_by_side
from heatfit.units.spelling import is_temperature_unit

_MOST_PANELS = 6
_MOST_LABELS = 24
_MOST_NAMED_RUNS = 16
_FEW_READINGS = 40  # are drawn as markers
_IN_MINUTES = 1800.0  # s, from which the time is shown in minutes

Run = tuple[str, float, float]
"""Its label, and its ends on the horizontal axis."""


def _across(table: Table) -> tuple[Axis, dict[Column, Array]]:
    """The x axis shows the time, or the file's line numbers where the time is missing or starts again."""
    if not table.axes or restart_rows(table, np.arange(len(table.lines))).size:
        return Axis("Line of the file"), dict.fromkeys(table.channels, floats(table.lines))
    origin = min(0.0 if axis.readings[0].kind == "elapsed" else np.nanmin(axis.seconds) for axis in table.axes)
    unit, seconds = ("min", 60.0) if (table.duration or 0.0) > _IN_MINUTES else ("s", 1.0)
    times = {axis: (axis.seconds - origin) / seconds for axis in table.axes}
    return Axis("Time", unit), {column: times[column.time or table.axes[0]] for column in table.channels}


def _faults(column: Column, values: Array) -> dict[str, Mask]:
    """The limits of these checks are in kelvin, so they serve thermometers only."""
    if not is_temperature_unit(column.unit or "°C"):
        return {}
    found = {"error code": error_codes(values)}
    sound = np.flatnonzero(~found["error code"])
    for name, check in (("spike", spikes), ("frozen", frozen)) if column.unit else ():
        found[name] = np.zeros(len(values), bool)
        found[name][sound] = check(values[sound])
    return {name: rows for name, rows in found.items() if rows.any()}


def _channel_layers(column: Column, x: Array, group: int) -> list[Layer]:
    """An error code is drawn at the edge of the sound readings, which it would otherwise flatten."""
    known = np.isfinite(x + column.values)
    x, values = x[known], column.values[known]
    faults = _faults(column, values)
    sound = ~faults.get("error code", np.zeros(len(values), bool))
    style: Style = "points" if len(values) <= _FEW_READINGS else "line"
    label = column.name if group < _MOST_LABELS else ""
    layers: list[Layer] = [Series(*thinned(x[sound], values[sound]), label, style, group)]
    for name, rows in faults.items():
        shown = np.clip(values[rows], values[sound].min(), values[sound].max())
        layers.append(Series(*thinned(x[rows], shown), name, "cross", None))
    return layers


def _stacked_runs(table: Table, x: Array) -> list[Run]:
    name = run_column(table)
    if name is None and table.axes and table.axes[0].columns:
        name = table.columns[table.axes[0].columns[0]].name
    try:
        parts = by_columns(table, [name])[0] if name else []
    except InputError:
        return []
    ends = [(part.label, x[part.rows][np.isfinite(x[part.rows])]) for part in parts]
    return [(label, own.min(), own.max()) for label, own in ends if own.size] if len(parts) > 1 else []


def _cycles(table: Table, across: dict[Column, Array]) -> list[Run]:
    """Find the cycles of the thermometer that is named as the batch, or else of the first one."""
    thermometers = [column for column in table.channels if is_temperature_unit(column.unit or "")]
    column = next((c for c in thermometers if words.says(c.name, words.BATCH)), next(iter(thermometers), None))
    if column is None or not table.axes:
        return []
    known = np.flatnonzero(np.isfinite(across[column] + column.values))
    known = known[~error_codes(column.values[known])]
    x, values = across[column][known], column.values[known]
    if len(values) <= _FEW_READINGS or not (turns := turning_rows(values)):
        return []
    runs, least = [], least_swing(values)
    for first, last in pairwise([0, *turns, len(values) - 1]):
        if abs(values[last] - values[first]) >= least:
            runs.append(("heating" if values[last] > values[first] else "cooling", x[first], x[last]))
    return runs


def _by_unit(channels: list[Column]) -> dict[str, list[Column]]:
    """Group the channels by their unit, with the thermometers first."""
    units: dict[str, list[Column]] = {}
    for column in sorted(channels, key=lambda column: not is_temperature_unit(column.unit or "")):
        is_new = (column.unit or "") not in units
        unit = "other units" if is_new and len(units) >= _MOST_PANELS - 1 else column.unit or ""
        units.setdefault(unit, []).append(column)
    return units


def _run_names(runs: list[Run], layers: list[Layer]) -> list[Layer]:
    """Write the runs' names above the curves, where an invisible point makes room for them."""
    values = np.concatenate([layer.y for layer in layers if isinstance(layer, Series)])
    if not (0 < len(runs) <= _MOST_NAMED_RUNS and values.size):
        return []
    top, room = float(values.max()), 0.08 * float(np.ptp(values))
    names: list[Layer] = [Note((start + stop) / 2, top + room, label) for label, start, stop in runs]
    return [*names, Series(floats([runs[0][1]]), floats([top + 1.5 * room]), "", "thin", None)]


def log_plot(table: Table) -> Plot:
    channels = [column for column in table.channels if np.isfinite(column.values).any()]
    if not channels:
        raise InputError(
            "no_readings", table.path, "There is no channel to draw. `heatfit inspect` says what was read."
        )
    axis, across = _across(table)
    beside = side_by_side(table)
    runs = [] if beside else _stacked_runs(table, across[channels[0]]) or _cycles(table, across)
    title = f"{len(runs)} runs" if runs else ""
    if beside:
        title = f"{len(beside)} runs side by side"
    panels: list[Panel] = []
    for unit, columns in _by_unit(channels).items():
        layers = [layer for c in columns for layer in _channel_layers(c, across[c], channels.index(c))]
        if not panels:
            layers += _run_names(runs, layers)
        layers += [Span(start, stop) for _, start, stop in runs[::2]]
        upwards = Axis(columns[0].name if len(columns) == 1 else "Readings", unit)
        panels.append(Panel(axis, upwards, layers, 0.6 if panels else 1.0, "" if panels else title))
    return Plot("log", f"The channels of {table.path}.", [panels], wide=True)

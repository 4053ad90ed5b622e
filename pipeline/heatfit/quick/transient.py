"""One log's ln-time line, and its k."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from heatfit.fit.estimate import Estimate
from heatfit.ingest.folder import Folder
from heatfit.ingest.frame import is_frame
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.reader import read_frame, read_log
from heatfit.ingest.signals.channels import read_signal, stated_signal
from heatfit.ingest.signals.join import Logs, join_logs
from heatfit.ingest.signals.signal import Signal
from heatfit.ingest.signals.specs import ChannelSpec
from heatfit.ingest.signals.steam import steam_temperature
from heatfit.ingest.table import Table
from heatfit.messages import FRAME_NAME, InputError, Notice, argument
from heatfit.physics.fluids.coolprop import spelling_hint
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.fluids.names import liquid
from heatfit.physics.fluids.property_curve import constant
from heatfit.physics.fluids.water import water
from heatfit.quick.several_logs import told_apart
from heatfit.report.figures.plots import Plot
from heatfit.report.page.notebook import OneTable
from heatfit.report.tables.table import Cell, DataTable, Field
from heatfit.schema import read_quantity
from heatfit.sentences import say, symbols
from heatfit.studies.common.budgets import budget_data, covers_scatter_only
from heatfit.studies.vessel.energy_balance.corrected_run import Corrected
from heatfit.studies.vessel.energy_balance.stated_rig import StatedRig
from heatfit.studies.vessel.inputs.batch_constants import BatchConstants
from heatfit.studies.vessel.inputs.channels import JACKET, STREAM
from heatfit.studies.vessel.inputs.plan import screening
from heatfit.studies.vessel.inputs.sizes import FILLED_AT
from heatfit.studies.vessel.inputs.undeclared_uncertainties import ANY_LIQUID, undeclared_property_share
from heatfit.studies.vessel.report.run_figures import run_plot
from heatfit.studies.vessel.results import corrected_data
from heatfit.studies.vessel.single_log import reduce_single_log
from heatfit.units import Dimension, Quantity, fits
from heatfit.units import dimensions as dim
from heatfit.units.quantity import split_quantity, states_uncertainty

if TYPE_CHECKING:
    import pandas as pd
from heatfit.studies.vessel.inputs.undeclared_uncertainties import stated_size

_Text = str | float | None


@dataclass(frozen=True)
class TransientResult(OneTable):
    rate: Estimate
    """Of the ln-time line, in 1/s."""
    k: Estimate | None
    """W/(m² K) at `temperature`, corrected; if the mass, cp and area were given."""
    mode: str
    window_s: tuple[float, float]
    warnings: tuple[Notice, ...]
    corrected_rate: Estimate
    """kF/(Gc) in 1/s."""
    temperature: float
    k_line: Estimate | None
    """The uncorrected k of the ln-time line."""
    UA: Estimate | None
    """W/K, if the mass and cp were given."""
    disturbances: Mapping[str, Estimate | None]
    _corrected: Corrected = field(repr=False)
    _plot: Plot = field(repr=False)
    _simulated: bool = field(repr=False, default=False)

    @property
    def data(self) -> dict[str, Any]:
        names = ("rate", "k", "k_line", "UA", "mode", "window_s", "disturbances", "warnings")
        best = self.k or self.UA or self.corrected_rate
        return {
            **{name: getattr(self, name) for name in names},
            **corrected_data(self._corrected),
            "scatter_only": covers_scatter_only([best]),
            "budget": budget_data(best),
        }

    def _table(self) -> DataTable:
        columns: dict[Field, Cell] = {
            Field("Mode"): self.mode,
            Field("From", "s"): self.window_s[0],
            Field("To", "s"): self.window_s[1],
            Field("Rate", "1/s"): self.rate,
            Field(symbols("k"), "W/(m² K)"): self.k,
            Field(say("`k` of the line"), "W/(m² K)"): self.k_line,
            Field(symbols("UA"), "W/K"): self.UA,
            Field("Corrected rate", "1/s"): self.corrected_rate,
            Field("At", "°C", 3): self.temperature,
        }
        return DataTable("transient", "The ln-time line, and its corrections.", list(columns), [list(columns.values())])


def _quantity(name: str, text: _Text, *dimensions: Dimension, sign: str = "positive") -> Quantity:
    try:
        return read_quantity(text, dimensions, sign)
    except InputError as error:
        raise error.within(argument(name)) from None


def _service(
    text: str, spec: ChannelSpec, batch_unit: str, logs: Logs, folder: Folder, notices: list[Notice]
) -> tuple[Signal, bool]:
    """The service's temperature, and whether it is that of steam."""
    parts = None if logs.has(text) else split_quantity(text)
    if parts and not parts[1]:
        text = f"{text} {spec.unit or batch_unit}"
        if not spec.unit:
            message = (
                f"The service temperature has no unit, so {batch_unit} was assumed. Write it as in 25degC or 77degF."
            )
            notices.append(Notice("unit_assumed", argument("service"), message))
    unit = (parts[1] if parts else logs.find(text)[1].unit) or ""
    is_steam = fits(unit, dim.PRESSURE)
    wanted = dim.PRESSURE if is_steam else dim.TEMPERATURE
    try:
        if parts:
            signal = stated_signal("service", text, ChannelSpec(value=text), folder, wanted)
        else:
            signal = read_signal("service", ChannelSpec(column=text) if is_steam else spec, logs, folder, wanted)
    except InputError as error:
        raise (error.within(argument("service")) if parts else error) from None
    return (steam_temperature(signal, logs.names) if is_steam else signal), is_steam


def _mass(mass: _Text, volume: _Text, batch: Liquid | None) -> Quantity:
    if not volume:
        return _quantity("mass", mass, dim.MASS)
    if mass or not batch:
        message = f"Give {argument('mass')}, or else {argument('volume')} with {argument('fluid')} for its density."
        raise InputError("bad_value", argument("volume"), message)
    filled = _quantity("volume", volume, dim.VOLUME)
    density = float(batch.density(FILLED_AT))
    return replace(filled, value=density * filled.value, u=density * filled.u, dimension=dim.MASS)


def _batch_constants(
    mass: _Text, volume: _Text, cp: _Text, batch: Liquid | None, area: _Text, flow: Signal | None
) -> BatchConstants | None:
    """Without an area, 1 m² stands in for it, so that k comes out as UA."""
    if not (mass or volume or cp or batch or area or flow):
        return None
    if missing := [argument(name) for name, given in (("mass", mass or volume), ("cp", cp or batch)) if not given]:
        names = {name: argument(name) for name in ("mass", "cp", "fluid", "area")}
        template = "UA needs {mass} and {cp} (or {fluid}) together, and `k` needs {area} too. Add what is missing."
        message = say(template, **names)
        raise InputError("missing_key", ", ".join(missing), message)
    if batch and not cp:
        heat_capacity = batch.cp
        cp_share = 0.0
        usual_cp_share = undeclared_property_share("cp", batch)
    else:
        heat = _quantity("cp", cp, dim.SPECIFIC_HEAT)
        heat_capacity = constant(heat.value)
        cp_share = heat.u / heat.value
        usual_cp_share = 0.0 if states_uncertainty(heat.text) else ANY_LIQUID["cp"]
    return BatchConstants(
        mass=stated_size("batch mass", _mass(mass, volume, batch)),
        cp=heat_capacity,
        area=stated_size("area", _quantity("area", area or "1 +/- 0 m2", dim.AREA)),
        coolant=water(),
        flow_by_volume=flow is not None and flow.dimension == dim.VOLUME_FLOW,
        cp_share=cp_share,
        usual_cp_share=usual_cp_share,
    )


def _liquid(fluid: str) -> Liquid:
    try:
        return liquid(fluid, transport=False)
    except InputError as error:  # its remedies are those of a study file
        remedy = f"Give {argument('mass')} and {argument('cp')} in place of {argument('fluid')}."
        if error.code == "unknown_fluid":
            message = f'"{fluid}" is not a known fluid. {remedy}{spelling_hint(fluid)}'
        else:
            message = f'"{fluid}" is a solution, whose cp depends on its strength. {remedy}'
        raise InputError(error.code, argument("fluid"), message) from None


def _known_rig(
    heat_loss: _Text, room: _Text, probe_lag: _Text, wall: _Text, has_mass: bool, has_area: bool
) -> StatedRig:
    def optional(name: str, text: _Text, dimension: Dimension, sign: str = "not negative") -> Quantity | None:
        return None if text is None else _quantity(name, text, dimension, sign=sign)

    loss = optional("heat_loss", heat_loss, dim.CONDUCTANCE)
    capacity = optional("wall_heat_capacity", wall, dim.HEAT_CAPACITY)
    if not has_mass and any(each and (each.value or each.u) for each in (loss, capacity)):
        needed = [argument("mass"), argument("cp")]
        message = f"A loss or a wall counts only beside the batch's own heat capacity. Add {' and '.join(needed)} too."
        raise InputError("missing_key", ", ".join(needed), message)
    return StatedRig(
        heat_loss=loss,
        room_temperature=optional("room", room, dim.TEMPERATURE, "any"),
        probe_lag=optional("probe_lag", probe_lag, dim.TIME),
        wall_capacity=capacity,
        has_mass=has_mass,
        has_area=has_area,
    )


def _read_logs(log: Any, options: ReadOptions) -> list[Table]:
    """A log that is listed twice is read once."""
    if isinstance(log, str | os.PathLike) or is_frame(log) or not isinstance(log, Iterable):
        log = [log]
    logs = list({id(each) if is_frame(each) else str(each): each for each in log}.values())
    if not logs:
        raise InputError("missing_file", "log", "The list is empty. Name at least one log.")
    if sum(map(is_frame, logs)) < 2:
        return [read_log(each, options) for each in logs]
    return [
        read_frame(each, options, f"{FRAME_NAME} #{place}") if is_frame(each) else read_log(each, options)
        for place, each in enumerate(logs, 1)
    ]


def transient(
    log: "str | Path | pd.DataFrame | Sequence[str | Path | pd.DataFrame]",
    batch: str | list[str],
    service: str | float,
    *,
    start: _Text = None,
    stop: _Text = None,
    mass: str | None = None,
    cp: str | None = None,
    area: str | None = None,
    volume: str | None = None,
    fluid: str | None = None,
    flow: str | None = None,
    temperature_unit: str | None = None,
    sensor_uncertainty: str | None = None,
    heat_loss: str | None = None,
    room: str | None = None,
    probe_lag: str | None = None,
    wall_heat_capacity: str | None = None,
    corrections: bool = True,
    options: ReadOptions | None = None,
) -> TransientResult:
    """Fit the ln-time line of one log, and the energy balance that corrects it.

    Parameters
    ----------
    log : str, Path or DataFrame, or a list of them
        The file, as the logger saved it. Several are joined by time, and the first sets the clock. A column's name
        that stands in more than one is written "FILE:COLUMN", or "FILE" if that has no other column. Of several
        DataFrames, the one that is second in the list is called "the DataFrame #2".
    batch : str or list of str
        The column of the batch's temperature, or several, which are averaged.
    service : str or float
        A column or a value, of temperature or of steam pressure.
    start, stop : str or float, optional
        The window, in seconds or as a time of the log. It is found if left out.
    mass, cp, area : str, optional
        With their units, as in "290 kg". `mass` and `cp` give UA, and with `area` they give k.
    volume, fluid : str, optional
        A pure `fluid`, such as "water", gives the cp. With it, a `volume` at 20 °C may stand for the mass.
    flow : str, optional
        A column or a value: the flow of water that enters at `service` and warms up.
    temperature_unit, sensor_uncertainty : str, optional
        Of the temperature columns, where the file does not say.
    heat_loss, room, probe_lag, wall_heat_capacity : str, optional
        What is known of the rig, with units. What is left out is fitted.
    corrections : bool
        False gives the plain line alone.
    options : ReadOptions, optional
        For a file whose layout is not recognised.

    Returns
    -------
    TransientResult
        `rate` (1/s) and `k_line` of the plain line; `k` (W/(m² K)) and `UA` (W/K) of the energy balance.

    Raises
    ------
    InputError
        If the log cannot be read, or holds no heating or cooling.

    Examples
    --------
    A simulated batch with a time constant of 1000 s, so that k = 100 · 4000 / (0.8 · 1000):

    >>> time = np.arange(0, 2000, 10)
    >>> readings = np.column_stack([time, 90 - 70 * np.exp(-time / 1000)])
    >>> np.savetxt("log.csv", readings, "%.3f", ",", header="Time (s),Batch (degC)", comments="")
    >>> found = heatfit.transient("log.csv", "Batch", 90, mass="100 kg", cp="4 kJ/(kg K)", area="0.8 m2")
    >>> round(found.k_line.value)
    500
    """
    names = (batch,) if isinstance(batch, str) else tuple(batch)
    columns = [*names, str(service), flow] if flow else [*names, str(service)]
    tables, unique = told_apart(_read_logs(log, options or ReadOptions()), columns)
    names = tuple(unique[name] for name in names)
    service = unique[str(service)]
    flow = unique[flow] if flow else None
    logs, folder, notices = join_logs(tables, assume_units=True), Folder(Path()), list[Notice]()
    common: dict[str, Any] = {"unit": temperature_unit, "uncertainty": sensor_uncertainty}
    signals = {"batch": read_signal("batch", ChannelSpec(columns=names, **common), logs, folder, dim.TEMPERATURE)}
    service_spec = ChannelSpec(column=service, **common)
    batch_unit = logs.find(names[0])[1].unit or "°C"
    signal, is_steam = _service(service, service_spec, batch_unit, logs, folder, notices)
    signals[STREAM if flow else JACKET] = signal
    if flow:
        if not logs.has(flow) and split_quantity(flow):
            _quantity("flow", flow, *dim.FLOWS)
        signals["coolant_flow"] = read_signal("flow", ChannelSpec(column=flow), logs, folder, *dim.FLOWS)
    batch_liquid = _liquid(fluid) if fluid else None
    batch_constants = _batch_constants(mass, volume, cp, batch_liquid, area, signals.get("coolant_flow"))
    known = _known_rig(heat_loss, room, probe_lag, wall_heat_capacity, bool(batch_constants), bool(area))
    known = replace(known, is_steam_pressure=is_steam)
    (signals,) = screening().apply({logs.names: signals})
    notices = [*(notice for signal in signals.values() for notice in signal.notices), *notices]
    try:
        found = reduce_single_log(signals, logs.window((start, stop)), batch_constants, known, corrections, logs.names)
    except InputError as error:  # a doubtful unit or sensor is the likeliest cause
        raise InputError(error.code, error.where, error.message + "".join(f"\n  {n}" for n in notices)) from None
    line, best = found.line, found.corrected
    if batch_liquid and not cp:
        notices += batch_liquid.range_notices("batch", line.readings.body.mean())
    return TransientResult(
        rate=line.rate,
        k=best.k if area else None,
        mode=line.readings.mode,
        window_s=line.readings.window,
        warnings=tuple(dict.fromkeys([*notices, *found.notices])),
        corrected_rate=best.rate,
        temperature=best.temperature,
        k_line=line.k if area else None,
        UA=best.conductance if batch_constants else None,
        disturbances=dict(vars(found.disturbances)),
        _corrected=best,
        _plot=run_plot("transient", "", signals, line, best.curves),
        _simulated=any(table.simulated for table in tables),
    )

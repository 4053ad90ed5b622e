"""One log's ln-time line, and its k."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from heatfit.fit.estimate import Estimate
from heatfit.ingest.folder import Folder
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.signals.channels import read_signal
from heatfit.ingest.signals.join import Logs, join_logs
from heatfit.ingest.signals.signal import Signal
from heatfit.ingest.signals.specs import ChannelSpec
from heatfit.messages import InputError, Notice, argument
from heatfit.quick.several_logs import told_apart
from heatfit.report.figures.plots import Plot
from heatfit.report.page.notebook import OneTable
from heatfit.report.tables.table import Cell, DataTable, Field
from heatfit.sentences import say, symbols
from heatfit.studies.common.budgets import budget_data, covers_scatter_only
from heatfit.studies.vessel.inputs.channels import JACKET, STREAM
from heatfit.studies.vessel.inputs.plan import screening
from heatfit.studies.vessel.report.run_figures import run_plot
from heatfit.studies.vessel.results import corrected_data
from heatfit.studies.vessel.single_log import reduce_single_log
from heatfit.units import dimensions as dim
from heatfit.units.quantity import split_quantity

if TYPE_CHECKING:
    import pandas as pd
from heatfit.campaign.screening import Screening
from heatfit.quick.transient_arguments import (
    Text,
    batch_constants_of,
    named_liquid,
    quantity_argument,
    read_logs,
    read_service,
    solid_body,
    stated_rig,
)
from heatfit.studies.convection.report.figures import curve_plot
from heatfit.studies.convection.schema import BodySpec
from heatfit.studies.convection.single_log import fit_solid_log, solid_coefficients
from heatfit.studies.vessel.energy_balance.corrections import Disturbances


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
    _fitted: Mapping[str, Any] = field(repr=False)
    """The further fields of its JSON: the stretches that were fitted, and the corrections."""
    _plot: Plot = field(repr=False)
    _simulated: bool = field(repr=False, default=False)
    biot: float | None = None
    """The Biot number of a solid whose size and conductivity were given."""

    @property
    def data(self) -> dict[str, Any]:
        names = ["rate", "k", "k_line", "UA", "mode", "window_s", "disturbances", "biot", "warnings"]
        names += ["corrected_rate", "temperature"]
        best = self.k or self.UA or self.corrected_rate
        return {
            **{name: getattr(self, name) for name in names},
            **self._fitted,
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
            Field(say("`k` of the line"), "W/(m² K)", title=say("Uncorrected `k`")): self.k_line,
            Field(symbols("UA"), "W/K"): self.UA,
            Field("Corrected rate", "1/s"): self.corrected_rate,
            Field("At", "°C", 3): self.temperature,
        }
        return DataTable("transient", "The ln-time line, and its corrections.", list(columns), [list(columns.values())])


def _solid_result(
    signals: Mapping[str, Signal], body: BodySpec, logs: Logs, window: tuple[Text, Text]
) -> TransientResult:
    (signals,) = Screening({"body": None, "stream": None}).apply({logs.names: signals})
    curve = fit_solid_log(signals, logs.window(window), logs.names)
    notices = [*(each for signal in signals.values() for each in signal.notices)]
    notices += [notice.within(logs.names) for notice in curve.notices]
    try:
        found = solid_coefficients(curve, body, logs.names) if body.model_fields_set - {"shape"} else None
    except InputError as error:
        raise InputError(error.code, error.where.replace("[body]", argument("solid")), error.message) from None
    return TransientResult(
        rate=curve.line_rate,
        k=found.k if found else None,
        mode=curve.readings.mode,
        window_s=curve.readings.window,
        warnings=(*notices, *(found.notices if found else ())),
        corrected_rate=curve.rate,
        temperature=curve.temperature,
        k_line=found.k_line if found else None,
        UA=found.conductance if found else None,
        disturbances=dict(vars(Disturbances(offset=curve.offset))),
        _fitted={"fitted_s": [curve.modelled.time[[0, -1]].tolist()], "corrections": None},
        _plot=curve_plot("transient", "", signals, curve),
        biot=found.biot if found else None,
    )


def transient(
    log: "str | Path | pd.DataFrame | Sequence[str | Path | pd.DataFrame]",
    batch: str | list[str],
    service: str | float,
    *,
    start: Text = None,
    stop: Text = None,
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
    solid: str | Mapping[str, Any] | None = None,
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
    solid : str or mapping, optional
        Says that `batch` is the temperature of a solid body, which has no wall and no stirrer. It is the body's shape,
        or the keys of a convection study's [body], as in {"shape": "sphere", "diameter": "45 mm", "material": "brass"}.
        `mass`, `cp` and `area` are then the body's, and `k` allows for its conduction and includes its radiation.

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
    tables, unique = told_apart(read_logs(log, options or ReadOptions()), columns)
    names = tuple(unique[name] for name in names)
    service = unique[str(service)]
    flow = unique[flow] if flow else None
    logs, folder, notices = join_logs(tables, assume_units=True), Folder(Path()), list[Notice]()
    common: dict[str, Any] = {"unit": temperature_unit, "uncertainty": sensor_uncertainty}
    signals = {"batch": read_signal("batch", ChannelSpec(columns=names, **common), logs, folder, dim.TEMPERATURE)}
    service_spec = ChannelSpec(column=service, **common)
    batch_unit = logs.find(names[0])[1].unit or "°C"
    signal, is_steam = read_service(service, service_spec, batch_unit, logs, folder, notices)
    signals[STREAM if flow else JACKET] = signal
    if flow:
        if not logs.has(flow) and split_quantity(flow):
            quantity_argument("flow", flow, *dim.FLOWS)
        signals["coolant_flow"] = read_signal("flow", ChannelSpec(column=flow), logs, folder, *dim.FLOWS)
    simulated = any(table.simulated for table in tables)
    if solid:
        of_vessel = {"volume": volume, "fluid": fluid, "flow": flow, "heat_loss": heat_loss, "room": room}
        of_vessel |= {"probe_lag": probe_lag, "wall_heat_capacity": wall_heat_capacity}
        body = solid_body(solid, {"mass": mass, "cp": cp, "area": area}, of_vessel, corrections)
        result = _solid_result({"body": signals["batch"], "stream": signal}, body, logs, (start, stop))
        return replace(result, warnings=(*notices, *result.warnings), _simulated=simulated)
    batch_liquid = named_liquid(fluid) if fluid else None
    batch_constants = batch_constants_of(mass, volume, cp, batch_liquid, area, signals.get("coolant_flow"))
    known = stated_rig(heat_loss, room, probe_lag, wall_heat_capacity, bool(batch_constants), bool(area))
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
        _fitted=corrected_data(best),
        _plot=run_plot("transient", "", signals, line, best.curves),
        _simulated=simulated,
    )

"""One log's ln-time line."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from heatfit.fit.estimate import Estimate
from heatfit.ingest.channels import read_signal, stated_signal
from heatfit.ingest.folder import Folder
from heatfit.ingest.join import Logs, join_logs
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.reader import read_log
from heatfit.ingest.signals import Signal
from heatfit.ingest.specs import ChannelSpec
from heatfit.ingest.steam import steam_temperature
from heatfit.messages import InputError, Notice
from heatfit.physics.curves import constant
from heatfit.physics.water import water
from heatfit.report.notebook import OneTable
from heatfit.report.plots import Plot
from heatfit.report.tables import DataTable, Field
from heatfit.schema import read_quantity
from heatfit.studies.budgets import budget_data, covers_scatter_only
from heatfit.studies.vessel.checks import curved_line
from heatfit.studies.vessel.course import JACKET, STREAM, find_course, screening
from heatfit.studies.vessel.figures import run_plot
from heatfit.studies.vessel.overall import Charge, Stated, k_estimate, rate_estimate
from heatfit.units import Dimension, Quantity, fits
from heatfit.units import dimensions as dim
from heatfit.units.quantity import split_quantity

_Text = str | float | None


@dataclass(frozen=True)
class TransientResult(OneTable):
    rate: Estimate
    """Of the ln-time line, in 1/s."""
    k: Estimate | None
    """W/(m² K), if the mass, cp and area were given."""
    mode: str
    window_s: tuple[float, float]
    warnings: tuple[Notice, ...]
    _plot: Plot = field(repr=False)
    _simulated: bool = field(repr=False, default=False)

    @property
    def data(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in ("rate", "k", "mode", "window_s", "warnings")}
        return fields | {
            "scatter_only": covers_scatter_only([self.k or self.rate]),
            "budget": budget_data(self.k or self.rate),
        }

    def _table(self) -> DataTable:
        fields = [Field("Mode"), Field("From", "s"), Field("To", "s"), Field("Rate", "1/s"), Field("k", "W/(m² K)")]
        return DataTable("transient", "The ln-time line.", fields, [[self.mode, *self.window_s, self.rate, self.k]])


def _quantity(flag: str, text: _Text, *dimensions: Dimension) -> Quantity:
    try:
        return read_quantity(text, dimensions)
    except InputError as error:
        raise error.within(flag) from None


def _service(
    text: str, spec: ChannelSpec, batch_unit: str, logs: Logs, folder: Folder, notices: list[Notice]
) -> Signal:
    parts = None if logs.has(text) else split_quantity(text)
    if parts and not parts[1]:
        text = f"{text} {spec.unit or batch_unit}"
        if not spec.unit:
            message = (
                f"The service temperature has no unit, so {batch_unit} was assumed. Write it as in 25degC or 77degF."
            )
            notices.append(Notice("unit_assumed", "--service", message))
    unit = (parts[1] if parts else logs.find(text)[1].unit) or ""
    is_steam = fits(unit, dim.PRESSURE)
    wanted = dim.PRESSURE if is_steam else dim.TEMPERATURE
    try:
        if parts:
            signal = stated_signal("service", text, ChannelSpec(value=text), folder, wanted)
        else:
            signal = read_signal("service", ChannelSpec(column=text) if is_steam else spec, logs, folder, wanted)
    except InputError as error:
        raise (error.within("--service") if parts else error) from None
    return steam_temperature(signal, logs.names) if is_steam else signal


def _charge(mass: _Text, cp: _Text, area: _Text, flow: Signal | None) -> Charge | None:
    given = {"--mass": mass, "--cp": cp, "--area": area}
    if not flow and not any(given.values()):
        return None
    if missing := [flag for flag, text in given.items() if not text]:
        raise InputError(
            "missing_key", ", ".join(missing), "k needs --mass, --cp and --area together. Add what is missing."
        )
    heat = _quantity("--cp", cp, dim.SPECIFIC_HEAT)
    by_volume = flow is not None and flow.dimension == dim.VOLUME_FLOW
    stated = (
        Stated("batch mass", _quantity("--mass", mass, dim.MASS)),
        Stated("area", _quantity("--area", area, dim.AREA)),
    )
    return Charge(stated[0], constant(heat.value), stated[1], water(), by_volume, heat.u / heat.value)


def transient(
    log: str | Path,
    batch: str | list[str],
    service: str | float,
    *,
    start: _Text = None,
    stop: _Text = None,
    mass: str | None = None,
    cp: str | None = None,
    area: str | None = None,
    flow: str | None = None,
    temperature_unit: str | None = None,
    sensor_uncertainty: str | None = None,
    options: ReadOptions | None = None,
) -> TransientResult:
    """Fit the ln-time line of one log.

    `batch` names one column or several. `service` is a column or a value, of temperature or of steam pressure.
    `start` and `stop` are found if left out. `mass`, `cp` and `area`, as in "290 kg", give k. `flow` is the flow of
    water that enters at `service` and warms up, as a column or a value.
    """
    table = read_log(log, options)
    logs, folder, notices = join_logs([table], assume_units=True), Folder(Path()), list[Notice]()
    common: dict[str, Any] = {"unit": temperature_unit, "uncertainty": sensor_uncertainty}
    names = (batch,) if isinstance(batch, str) else tuple(batch)
    signals = {"batch": read_signal("batch", ChannelSpec(columns=names, **common), logs, folder, dim.TEMPERATURE)}
    service_spec = ChannelSpec(column=str(service), **common)
    batch_unit = table.column(names[0]).unit or "°C"
    signals[STREAM if flow else JACKET] = _service(str(service), service_spec, batch_unit, logs, folder, notices)
    if flow:
        if not logs.has(flow) and split_quantity(flow):
            _quantity("--flow", flow, *dim.FLOWS)
        signals["coolant_flow"] = read_signal("flow", ChannelSpec(column=flow), logs, folder, *dim.FLOWS)
    charge = _charge(mass, cp, area, signals.get("coolant_flow"))
    (signals,) = screening().apply({table.path: signals})
    notices = [*(notice for signal in signals.values() for notice in signal.notices), *notices]
    try:
        course = find_course(signals, None, logs.window((start, stop)), table.path)
    except InputError as error:  # a doubtful unit or sensor is the likeliest cause
        raise InputError(error.code, error.where, error.message + "".join(f"\n  {n}" for n in notices)) from None
    line, rate = rate_estimate(course, charge, table.path)
    k = k_estimate(course, line, charge, table.path) if charge else None
    notices += [*course.notices, *curved_line(line, table.path)]
    plot = run_plot("transient", "", signals, course, line)
    return TransientResult(rate, k, course.mode, course.window, tuple(dict.fromkeys(notices)), plot, table.simulated)

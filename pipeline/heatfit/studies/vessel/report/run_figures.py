"""The figures of single runs."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from heatfit.arrays import floats
from heatfit.campaign.transient.readings import CurveReadings
from heatfit.fit.propagate import Perturbation
from heatfit.ingest.signals.signal import Signal, Trace
from heatfit.physics.vessel.batch import coolant_temperature
from heatfit.report.figures.plots import Axis, Layer, Math, Note, Panel, Plot, Series, Span, thinned
from heatfit.sentences import say
from heatfit.studies.common.curve_figure import (
    TEMPERATURE,
    TIME,
    ModelledCurve,
    ln_time_panels,
    misses_panel,
    sensor_layers,
)
from heatfit.studies.vessel.correlation.power_law import VesselCorrelation
from heatfit.studies.vessel.correlation.prediction import PredictedCurve
from heatfit.studies.vessel.energy_balance.corrected_run import RunResult
from heatfit.studies.vessel.inputs.batch_constants import capacity_rate
from heatfit.studies.vessel.inputs.channels import HEATER, JACKET, STEAM, STREAM
from heatfit.studies.vessel.inputs.side_streams import COIL, COIL_OUT, FEED
from heatfit.studies.vessel.report.tables import KOrUA
from heatfit.studies.vessel.uncorrected.all_runs import SteadyLog
from heatfit.studies.vessel.uncorrected.estimate import UncorrectedEstimate
from heatfit.studies.vessel.uncorrected.ln_time_line import LineEstimate

_LABELS = {
    "jacket": "service",
    "coolant_in": "coolant in",
    "coolant_out": "coolant out",
    FEED: "feed",
    COIL: "coil in",
    COIL_OUT: "coil out",
}
_GROUPS = {"batch": 0, STEAM: 1, JACKET: 1, STREAM: 1, "wall": 2, "coolant_out": 3, FEED: 4, COIL: 4, COIL_OUT: 5}


def _reading_layers(signals: Mapping[str, Signal], roles: Collection[str]) -> list[Layer]:
    ends, layers = signals["batch"].time[[0, -1]], []
    for role, group in _GROUPS.items():
        if role in roles:
            layers += sensor_layers(signals[role], _LABELS.get(role, role), group, ends)
    return layers


def _history_panels(
    signals: Mapping[str, Signal],
    readings: CurveReadings,
    curves: Sequence[ModelledCurve],
    predicted: PredictedCurve | None,
) -> list[Panel]:
    layers = _reading_layers(signals, ("batch", readings.service_role, *readings.others))
    layers += [Series(curve.time, curve.probe, "energy balance", "thin", None) for curve in curves]
    if predicted:
        layers.append(Series(predicted.time, predicted.probe, "predicted", "dashed", None))
    shows = "The readings and the window" + (", with the fitted energy balance." if curves else ".")
    layers.append(Span(*readings.window, "window"))
    panels = [Panel(TIME, TEMPERATURE, layers, height=0.72 if curves else 1.0, shows=shows)]
    if HEATER in readings.others:
        power = Series(*thinned(readings.time, readings.others[HEATER].mean()), "", "thin", None)
        panels.append(Panel(TIME, Axis("Heater", "W"), [power], height=0.3, shows="The heater's power."))
    if curves:
        panels.append(misses_panel(curves))
    return panels


def steady_log_figure(log: SteadyLog) -> Plot:
    spans = [Span(*window, "averaged") for window in log.windows]
    panel = Panel(TIME, TEMPERATURE, [*_reading_layers(log.signals, log.signals), *spans])
    caption = f"Run {log.id}: the readings, and the settled part of each step, which gives one point."
    return Plot(f"run-{log.id}", caption, [[panel]], wide=True)


def run_plot(
    name: str,
    caption: str,
    signals: Mapping[str, Signal],
    run: UncorrectedEstimate,
    curves: Sequence[ModelledCurve],
    predicted: PredictedCurve | None = None,
) -> Plot:
    left = _history_panels(signals, run.readings, curves, predicted)
    if not isinstance(run, LineEstimate):
        return Plot(name, caption, [left], wide=True)
    return Plot(name, caption, [left, ln_time_panels(run.line)])


def run_figure(run: RunResult, predicted: PredictedCurve | None) -> Plot:
    start, stop = run.readings.window
    shown = KOrUA.of([run])
    caption = say(
        "Run {run}, {mode}. From {start:g} to {stop:g} s, the uncorrected {symbol} is {k}.",
        run=run.id,
        mode=run.readings.mode,
        start=start,
        stop=stop,
        symbol=shown.symbol,
        k=shown.text(shown.uncorrected(run)),
    )
    if run.corrected.corrections:
        caption += say(
            " The energy balance gives {symbol} = {k} at {temperature:.1f °C}.",
            symbol=shown.symbol,
            k=shown.text(shown.best(run)),
            temperature=run.corrected.temperature,
        )
    if predicted:
        caption += say(
            " The correlation predicts the batch within {largest_miss:.2g K}.", largest_miss=predicted.largest_miss
        )
    return run_plot(f"run-{run.id}", caption, run.input.signals, run.uncorrected, run.corrected.curves, predicted)


def wall_profile_figure(run: RunResult, correlation: VesselCorrelation) -> Plot | None:
    points, rig = correlation.points_of(run.id), run.input.rig
    if run.is_steady or rig.tubes or not (len(points) and rig.vessel.wall_thickness and "wall" in run.readings.others):
        return None
    middle, thickness = len(points) // 2, 1000 * rig.vessel.wall_thickness.value
    batch, surface, flux = points.batch[middle], points.surface[middle], points.flux[middle]

    def reading(trace: Trace) -> float:
        return float(np.interp(points.time[middle], run.readings.time, trace.mean()))

    service = reading(run.readings.service)
    if "coolant_out" in run.readings.others:
        service = (service + reading(run.readings.others["coolant_out"])) / 2
    outer = surface + flux * rig.wall_resistance(1.0, Perturbation())
    depth = 1000 * rig.vessel.wall_sensor_depth.value if rig.vessel.wall_sensor_depth else thickness / 2
    distance = np.linspace(0, thickness, 40)
    in_wall = reading(run.readings.others["wall"])
    film = np.exp(-6 * distance / thickness)
    layers: list[Layer] = [
        Span(0, thickness, "wall"),
        Series(-distance, batch + (surface - batch) * film, "batch", "dashed", 0),
        Series(thickness + distance, service + (outer - service) * film, "service", "line", 2),
        Series(floats([0, thickness]), floats([surface, outer]), "", "line", None),
        Series(floats([depth]), floats([in_wall]), "wall sensors", "points", 1),
    ]
    gap = 0.09 * (service - batch)  # each name stands on the free side of its curve
    layers += [
        Note(-0.6 * thickness, batch - gap, say("batch\n{t:.1f °C}", t=batch)),
        Note(-0.4 * thickness, surface, say("inner face\n{t:.1f °C}", t=surface)),
        Note(depth, in_wall - 1.2 * gap, say("in the wall\n{t:.1f °C}", t=in_wall)),
        Note(1.6 * thickness, service + gap, say("service\n{t:.1f °C}", t=service)),
    ]
    caption = say(
        "Temperature through the wall in {mode} (run {run} at {time:.0f} s): batch {batch:.1f °C}, inner "
        "face {surface:.1f °C}, service {service:.1f °C}. The films are only sketched.",
        mode=run.readings.mode,
        run=run.id,
        time=points.time[middle],
        batch=batch,
        surface=surface,
        service=service,
    )
    low, high = sorted((batch - 2.2 * gap, service + 2.2 * gap))
    panel = Panel(Axis("Distance from the inner face", "mm"), replace(TEMPERATURE, limits=(low, high)), layers)
    return Plot(f"wall-profile-{run.readings.mode}", caption, [[panel]])


def coolant_path_figure(run: RunResult) -> Plot | None:
    readings = run.readings
    rate = capacity_rate(readings, run.input.rig.batch_constants, Perturbation())
    if rate is None or not run.has_area:
        return None
    row, area = len(readings.time) // 2, run.input.rig.batch_constants.area(Perturbation())
    passed = np.linspace(0, area, 40)
    batch, inlet = readings.body.mean()[row], readings.service.mean()[row]
    layers: list[Layer] = [
        Series(passed, np.full(passed.shape, batch), "batch", "line", 0),
        Series(
            passed,
            coolant_temperature(batch, inlet, run.corrected.k.value * passed / rate[row]),
            say("coolant, from `k`"),
            "line",
            1,
        ),
    ]
    if "coolant_out" in readings.others:
        ends = floats([inlet, readings.others["coolant_out"].mean()[row]])
        layers.append(Series(passed[[0, -1]], ends, "readings", "hollow", 1))
    when = "" if run.is_steady else f" at {readings.time[row]:.0f} s"
    caption = f"Temperatures along the area that the coolant passes (run {run.id}{when})."
    return Plot("coolant-path", caption, [[Panel(Axis(Math("Area passed $F$"), "m²"), TEMPERATURE, layers)]])

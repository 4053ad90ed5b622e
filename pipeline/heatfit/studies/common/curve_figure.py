"""The panels that show a heating or cooling curve: its readings, its ln-time line and their residuals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.ln_time import LnTimeLine
from heatfit.ingest.signals.signal import Signal
from heatfit.report.figures import plots

TIME = plots.Axis(plots.Math(r"Time $\tau$"), "s")
TEMPERATURE = plots.Axis(plots.Math("Temperature $t$"), "°C")


def sensor_layers(signal: Signal, label: str, group: int, ends: Array) -> list[plots.Layer]:
    layers: list[plots.Layer] = []
    for sensor in signal.sensors:
        if np.isnan(sensor.time[0]):
            layers.append(plots.Series(ends, sensor.values.repeat(2), f"{label}, stated", "line", group))
        else:
            style = plots.style_of_readings(len(sensor.time))
            layers.append(plots.Series(*plots.thinned(sensor.time, sensor.values), label, style, group))
    return layers


def outlines(signals: Mapping[str, Signal]) -> dict[str, Signal]:
    return {
        role: replace(signal, sensors=tuple(sensor[plots.outline(sensor.values)] for sensor in signal.sensors))
        for role, signal in signals.items()
    }


@dataclass(frozen=True)
class ModelledCurve:
    time: Array
    probe: Array
    """What the thermometer should read, by the model."""
    bin_times: Array
    misses: Array
    """The readings less the model, bin by bin."""


def ln_time_panels(line: LnTimeLine) -> list[plots.Panel]:
    style = plots.style_of_readings(len(line.time))
    fit = [
        plots.Series(*plots.thinned(line.time, line.ordinate), "readings", style),
        plots.Series(line.time[[0, -1]], line.fitted[[0, -1]], "straight line", "thin", None),
    ]
    residuals = plots.Series(*plots.thinned(line.time, 100 * (line.ordinate - line.fitted)), style=style)
    ordinate = plots.Axis(plots.Math(r"$\ln\,[(T - t)/(T - t_1)]$"))
    upper = plots.Panel(TIME, ordinate, fit, height=0.72, shows="The uncorrected ln-time line of the window.")
    return [upper, replace(plots.residual_panel(TIME, [residuals]), shows="The deviations from that line.")]


def misses_panel(curves: Sequence[ModelledCurve]) -> plots.Panel:
    misses = [plots.Series(curve.bin_times, curve.misses, style="hollow") for curve in curves]
    return replace(plots.residual_panel(TIME, misses, "K"), shows="The readings less the fitted curve.")


def outlined(line: LnTimeLine) -> LnTimeLine:
    """Keep only the readings that a figure of the line would show."""
    drawn = plots.outline(line.ordinate - line.fitted)
    return replace(line, time=line.time[drawn], ordinate=line.ordinate[drawn])

"""The panels that show a heating or cooling curve: its readings, its ln-time line and their residuals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.ln_time import LnTimeLine
from heatfit.ingest.signals.signal import Signal
from heatfit.report.figures.plots import (
    Axis,
    Layer,
    Math,
    Panel,
    Series,
    outline,
    residual_panel,
    style_of_readings,
    thinned,
)

TIME = Axis(Math(r"Time $\tau$"), "s")
TEMPERATURE = Axis(Math("Temperature $t$"), "°C")


def sensor_layers(signal: Signal, label: str, group: int, ends: Array) -> list[Layer]:
    layers: list[Layer] = []
    for sensor in signal.sensors:
        if np.isnan(sensor.time[0]):
            layers.append(Series(ends, sensor.values.repeat(2), f"{label}, stated", "line", group))
        else:
            style = style_of_readings(len(sensor.time))
            layers.append(Series(*thinned(sensor.time, sensor.values), label, style, group))
    return layers


def outlines(signals: Mapping[str, Signal]) -> dict[str, Signal]:
    return {
        role: replace(signal, sensors=tuple(sensor[outline(sensor.values)] for sensor in signal.sensors))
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


def ln_time_panels(line: LnTimeLine) -> list[Panel]:
    style = style_of_readings(len(line.time))
    fit = [
        Series(*thinned(line.time, line.ordinate), "readings", style),
        Series(line.time[[0, -1]], line.fitted[[0, -1]], "straight line", "thin", None),
    ]
    residuals = Series(*thinned(line.time, 100 * (line.ordinate - line.fitted)), style=style)
    ordinate = Axis(Math(r"$\ln\,[(T - t)/(T - t_1)]$"))
    return [Panel(TIME, ordinate, fit, height=0.72), residual_panel(TIME, [residuals])]


def misses_panel(curves: Sequence[ModelledCurve]) -> Panel:
    return residual_panel(TIME, [Series(curve.bin_times, curve.misses, style="hollow") for curve in curves], "K")


def outlined(line: LnTimeLine) -> LnTimeLine:
    """Keep only the readings that a figure of the line would show."""
    drawn = outline(line.ordinate - line.fitted)
    return replace(line, time=line.time[drawn], ordinate=line.ordinate[drawn])

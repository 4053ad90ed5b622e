"""The figures of a convection study."""

from collections.abc import Mapping, Sequence

import numpy as np

from heatfit.arrays import floats
from heatfit.ingest.signals.signal import Signal
from heatfit.report.figures.equations import constant_text, exponent_text
from heatfit.report.figures.plots import Axis, Layer, Math, Panel, Plot, Series, Span
from heatfit.sentences import say
from heatfit.studies.common import curve_figure
from heatfit.studies.common.nusselt import figures as nusselt
from heatfit.studies.convection.correlation import ConvectionCorrelation
from heatfit.studies.convection.curve import SolidCurve
from heatfit.studies.convection.point import ConvectionPoint

_FORCED_Y = Axis(Math(r"$Y = Nu\,/\,Pr^{1/3}$"), log=True)
_STILL_AXES = (Axis(Math("$Ra$"), log=True), Axis(Math("$Nu$"), log=True))


def _axes(correlation: ConvectionCorrelation) -> nusselt.Axes:
    length = "D" if correlation.points[0].run.rig.body.shape in ("cylinder", "sphere") else "L"
    return _STILL_AXES if correlation.is_still else (Axis(Math(rf"$Re = w{length}\rho/\mu$"), log=True), _FORCED_Y)


def correlation_figure(correlation: ConvectionCorrelation, title: str) -> Plot:
    constant, exponent = constant_text(correlation.coefficient), exponent_text(correlation.exponent)
    prandtl = "" if correlation.is_still else r"\,Pr^{1/3}"
    equation = Math(rf"$Nu = {constant}\,{correlation.symbol}^{{{exponent}}}{prandtl}$")
    caption = f"{title}: the correlation. Cooling marks a body that is warmer than the fluid, as in a steady run."
    return nusselt.correlation_figure(correlation.line, _axes(correlation), equation, caption)


def all_series_figure(correlations: Sequence[ConvectionCorrelation], titles: Mapping[str, str]) -> Plot:
    caption = "All series, each with its fitted line."
    return nusselt.all_series_figure([each.line for each in correlations], titles, _axes(correlations[0]), caption)


def literature_figure(correlations: Sequence[ConvectionCorrelation], titles: Mapping[str, str]) -> Plot:
    panels = []
    for correlation in correlations:
        lowest, highest = nusselt.line_ends(correlation.line)
        x = np.geomspace(lowest, highest, 30)
        middle = min(
            (point.values for point in correlation.points), key=lambda each: abs(np.log(each.x / correlation.centre))
        )
        flow = middle.flow.scaled(x / middle.x)
        published = [
            Series(x, law.nusselt(flow) * middle.y / middle.nusselt, law.title, "line", group)
            for group, law in enumerate(correlation.laws, 1)
        ]
        panels.append(
            nusselt.literature_panel(correlation.line, _axes(correlation), titles[correlation.name], published)
        )
    caption = "Each series beside the published correlations for its shape, at the temperatures of its middle point."
    return nusselt.literature_figure(panels, caption)


def velocity_figure(points: Sequence[ConvectionPoint]) -> Plot:
    """The velocity of each point must be known."""
    layers: list[Layer] = []
    names = dict.fromkeys(point.run.rig.series for point in points)
    for group, name in enumerate(names):
        own = [point for point in points if point.run.rig.series == name]
        velocity = floats([point.values.velocity for point in own])
        prefix = f"{name}, " if len(names) > 1 else ""
        if any(point.alpha_total.value > point.alpha.value for point in own):
            total = floats([point.alpha_total.value for point in own])
            layers.append(Series(velocity, total, f"{prefix}with radiation", "hollow", group))
        low, high = floats([point.alpha.ci95 for point in own]).T
        alpha, ids = floats([point.alpha.value for point in own]), tuple(point.run.id for point in own)
        layers.append(Series(velocity, alpha, f"{prefix}convection", "points", group, (low, high), ids))
    caption = say("`α` against the velocity at the body, with its 95 % intervals. Most of each is common to all runs.")
    panel = Panel(Axis(Math("Velocity $w$"), "m/s"), Axis(Math(r"$\alpha$"), "W/(m² K)"), layers)
    return Plot("alpha-velocity", caption, [[panel]])


def _reading_layers(signals: Mapping[str, Signal]) -> list[Layer]:
    ends = signals["body"].time[[0, -1]]
    return [
        layer
        for group, role in enumerate(("body", "stream"))
        for layer in curve_figure.sensor_layers(signals[role], role, group, ends)
    ]


def curve_plot(name: str, caption: str, signals: Mapping[str, Signal], curve: SolidCurve) -> Plot:
    fit = Series(curve.modelled.time, curve.modelled.probe, "fit", "thin", None)
    layers = [*_reading_layers(signals), fit, Span(*curve.readings.window, "window")]
    history = Panel(
        curve_figure.TIME, curve_figure.TEMPERATURE, layers, height=0.72, shows="The readings and the fitted curve."
    )
    return Plot(
        name, caption, [[history, curve_figure.misses_panel([curve.modelled])], curve_figure.ln_time_panels(curve.line)]
    )


def run_figure(point: ConvectionPoint, signals: Mapping[str, Signal]) -> Plot:
    assert point.run.curve
    caption = say(
        "Run {run}, with `α` = {alpha: W/(m² K)}.",
        run=point.run.id,
        alpha=point.alpha,
    )
    return curve_plot(f"run-{point.run.id}", caption, signals, point.run.curve)


def steady_figure(run: str, signals: Mapping[str, Signal], windows: Sequence[tuple[float, float]]) -> Plot:
    layers = [*_reading_layers(signals), *(Span(*window, "averaged") for window in windows)]
    caption = f"Run {run}: the readings, and the settled part of each setting, which gives one point."
    return Plot(f"run-{run}", caption, [[Panel(curve_figure.TIME, curve_figure.TEMPERATURE, layers)]], wide=True)

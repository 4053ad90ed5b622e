"""The figures of a vessel study."""

from collections.abc import Mapping

import numpy as np

from heatfit.arrays import Array, Mask, floats
from heatfit.fit.ln_time import LnTimeLine
from heatfit.fit.propagate import Shift
from heatfit.ingest.signals import Signal
from heatfit.physics.batch import coolant_temperature
from heatfit.report.plots import (
    Axis,
    Layer,
    Math,
    Panel,
    Plot,
    Series,
    Span,
    Style,
    relative_bands,
    residual_panel,
    thinned,
)
from heatfit.studies.vessel.correlation import Correlation
from heatfit.studies.vessel.course import Course
from heatfit.studies.vessel.overall import capacity_rate
from heatfit.studies.vessel.prediction import predicted_course
from heatfit.studies.vessel.run import RunResult

TIME = Axis(Math(r"Time $\tau$"), "s")
TEMPERATURE = Axis(Math("Temperature $t$"), "°C")
REYNOLDS = Axis(Math(r"$Re = d^2 n \rho/\mu$"), log=True)
REDUCED_NUSSELT = Axis(Math(r"$Y = Nu\,/\,[Pr^b\,(\mu/\mu_\mathrm{wall})^e]$"), log=True)
MODE_GROUP = {"heating": 1, "cooling": 0}

_LABELS = {"steam": "steam", "jacket": "service", "coolant_in": "coolant in", "coolant_out": "coolant out"}


def _readings_panel(signals: Mapping[str, Signal], course: Course, predicted: tuple[Array, Array] | None) -> Panel:
    layers: list[Layer] = []
    roles = {"batch": 0, course.service_role: 1} | {"wall": 2, "coolant_out": 3}
    ends = signals["batch"].time[[0, -1]]
    for role, group in roles.items():
        for sensor in signals[role].sensors if role in ("batch", course.service_role, *course.others) else ():
            stated = np.isnan(sensor.time[0])
            time, values = (ends, sensor.values.repeat(2)) if stated else thinned(sensor.time, sensor.values)
            layers.append(Series(time, values, _LABELS.get(role, role), "thin" if role == "wall" else "line", group))
    if predicted:
        layers.append(Series(predicted[0][::4], predicted[1][::4], "predicted", "hollow", None))
    return Panel(TIME, TEMPERATURE, [*layers, Span(*course.window, "window")])


def run_plot(
    name: str,
    caption: str,
    signals: Mapping[str, Signal],
    course: Course,
    line: LnTimeLine,
    predicted: tuple[Array, Array] | None = None,
) -> Plot:
    fit = [
        Series(*thinned(line.time, line.ordinate), "readings", "dots"),
        Series(line.time[[0, -1]], line.fitted[[0, -1]], "straight line", "thin", None),
    ]
    residuals = Series(*thinned(line.time, 100 * (line.ordinate - line.fitted)), style="dots")
    ordinate = Axis(Math(r"$\ln\,[(T - t)/(T - t_1)]$"))
    right = [Panel(TIME, ordinate, fit, height=0.72), residual_panel(TIME, [residuals])]
    return Plot(name, caption, [[_readings_panel(signals, course, predicted)], right])


def run_figure(run: RunResult, correlation: Correlation | None) -> Plot:
    predicted = predicted_course(run, correlation) if correlation else None
    start, stop = run.course.window
    caption = (
        f"Run {run.id}, {run.course.mode}: the readings with the window from {start:g} to {stop:g} s, and its ln-time "
        f"line. k = {run.k} W/(m² K)."
    )
    if predicted:
        miss = np.abs(predicted[1] - np.interp(predicted[0], run.course.time, run.course.batch.mean())).max()
        caption += f" The correlation predicts the batch within {miss:.1f} K."
    return run_plot(f"run-{run.id}", caption, run.input.signals, run.course, run.line, predicted)


def _by_mode(correlation: Correlation, x: Array, y: Array, labelled: bool = True) -> list[Layer]:
    heating = correlation.points.flux > 0
    looks: list[tuple[str, Mask, Style]] = [("heating", heating, "points"), ("cooling", ~heating, "hollow")]
    return [
        Series(x[rows], y[rows], mode * labelled, style, MODE_GROUP[mode]) for mode, rows, style in looks if rows.any()
    ]


def correlation_figure(correlation: Correlation, title: str) -> Plot:
    reynolds = correlation.points.reynolds
    grid = np.geomspace(reynolds.min() / 1.15, reynolds.max() * 1.15, 25)
    fitted = Series(grid, floats([correlation.curve(value).value for value in grid]), "fit", "thin", None)
    upper = [*_by_mode(correlation, reynolds, correlation.reduced_nusselt), fitted]
    lower = [
        *relative_bands(grid, correlation.curve),
        *_by_mode(correlation, reynolds, 100 * correlation.deviations, False),
    ]
    panels = [Panel(REYNOLDS, REDUCED_NUSSELT, upper), residual_panel(REYNOLDS, lower)]
    return Plot(f"correlation-{correlation.series}", f"{title}: Y against Re, heating and cooling together.", [panels])


def wilson_figure(correlation: Correlation, title: str) -> Plot:
    points, coefficient = correlation.points, correlation.coefficient.value
    x = 1000 * coefficient * (1 + correlation.deviations) / points.alpha
    outer = np.where(
        points.flux > 0, *(correlation.outer[m].value if m in correlation.outer else 0 for m in ("heating", "cooling"))
    )
    ends = floats([0, 1.05 * x.max()])
    lines = [
        Series(ends, ends / coefficient + 1000 * r.value, "", "thin", MODE_GROUP[mode])
        for mode, r in correlation.outer.items()
    ]
    across = Axis(Math(r"$D\,/\,[\lambda\,Re^a Pr^b (\mu/\mu_\mathrm{wall})^e]$"), "m² K/kW", limits=(0, ends[1]))
    upper = Panel(
        across, Axis(Math("$1/k$"), "m² K/kW"), [*lines, *_by_mode(correlation, x, 1000 * (1 / points.alpha + outer))]
    )
    lower = residual_panel(
        across, _by_mode(correlation, x, -100 * correlation.deviations / (1 + outer * points.alpha), False)
    )
    caption = (
        f"{title}: Wilson plot, with 1/k brought to the typical outer film. The slope is 1/C and each intercept is R."
    )
    return Plot(f"wilson-{correlation.series}", caption, [[upper, lower]])


def wall_profile_figure(run: RunResult) -> Plot | None:
    points, rig = run.points.nominal, run.input.rig
    if not (len(points) and rig.vessel.wall_thickness and np.isfinite(points.wall).all()):
        return None
    middle, thickness = len(points) // 2, 1000 * rig.vessel.wall_thickness.value
    batch, surface, flux, service = (getattr(points, name)[middle] for name in ("batch", "surface", "flux", "service"))
    if "coolant_out" in run.course.others:
        service = (
            service + np.interp(points.time[middle], run.course.time, run.course.others["coolant_out"].mean())
        ) / 2
    outer = surface + flux * rig.wall_resistance(1.0, Shift())
    depth = 1000 * rig.vessel.wall_sensor_depth.value if rig.vessel.wall_sensor_depth else thickness / 2
    distance = np.linspace(0, thickness, 40)
    film = np.exp(-6 * distance / thickness)
    layers: list[Layer] = [
        Span(0, thickness, "wall"),
        Series(-distance, batch + (surface - batch) * film, "batch", "dashed", 0),
        Series(thickness + distance, service + (outer - service) * film, "service", "line", 2),
        Series(floats([0, thickness]), floats([surface, outer]), "", "line", None),
        Series(floats([depth]), points.wall[[middle]], "wall sensors", "points", 1),
    ]
    caption = (
        f"Temperature through the wall in {run.course.mode} (run {run.id} at {points.time[middle]:.0f} s): batch "
        f"{batch:.1f} °C, inner face {surface:.1f} °C, service {service:.1f} °C. The films are only sketched."
    )
    panel = Panel(Axis("Distance from the inner face", "mm"), TEMPERATURE, layers)
    return Plot(f"wall-profile-{run.course.mode}", caption, [[panel]])


def coolant_path_figure(run: RunResult) -> Plot | None:
    course = run.course
    rate = capacity_rate(course, run.input.rig.charge, Shift())
    if rate is None:
        return None
    row, area = len(course.time) // 2, run.input.rig.charge.area(Shift())
    passed = np.linspace(0, area, 40)
    batch, inlet = course.batch.mean()[row], course.service.mean()[row]
    layers: list[Layer] = [
        Series(passed, np.full(passed.shape, batch), "batch", "line", 0),
        Series(
            passed, coolant_temperature(batch, inlet, run.k.value * passed / rate[row]), "coolant, from k", "line", 1
        ),
    ]
    if "coolant_out" in course.others:
        ends = floats([inlet, course.others["coolant_out"].mean()[row]])
        layers.append(Series(passed[[0, -1]], ends, "readings", "hollow", 1))
    caption = f"Temperatures along the area that the coolant passes (run {run.id} at {course.time[row]:.0f} s)."
    return Plot("coolant-path", caption, [[Panel(Axis(Math("Area passed $F$"), "m²"), TEMPERATURE, layers)]])

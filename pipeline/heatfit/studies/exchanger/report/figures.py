"""The figures of an exchanger study."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from heatfit.arrays import Array, Mask, floats
from heatfit.report.figures.equations import as_thirds, exponent_text, power_law
from heatfit.report.figures.plots import (
    Axis,
    Layer,
    Level,
    Math,
    Panel,
    Plot,
    Series,
    Span,
    Style,
    ids_where,
    residual_panel,
    style_of_readings,
)
from heatfit.sentences import say
from heatfit.studies.exchanger.checks.heat_balance import LeftOut
from heatfit.studies.exchanger.correlation.conductances import ConductanceFit
from heatfit.studies.exchanger.correlation.flows import flows
from heatfit.studies.exchanger.correlation.tube_film import TubeFilm
from heatfit.studies.exchanger.correlation.wilson import Wilson
from heatfit.studies.exchanger.inputs.channels import quantity_of
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy
from heatfit.studies.exchanger.points.films import condensate_films, film_key
from heatfit.studies.exchanger.points.from_logs import RunLog
from heatfit.studies.exchanger.points.operating_point import OperatingPoint
from heatfit.units import dimensions as dim

HEAT_BALANCE = "Heat balance"
UNIT_FLOW = say("`ṁ₀` = {flow:g kg/s}", flow=1)

_FLOW_UNITS = {dim.MASS_FLOW: ("kg/h", 3600.0), dim.VOLUME_FLOW: ("L/h", 3.6e6)}


def _in_words(role: str) -> str:
    """A stream that is named steam is not called so twice."""
    return " ".join(dict.fromkeys(role.replace("_", " ").split()))


def _ids(points: Sequence[OperatingPoint]) -> tuple[str, ...]:
    return tuple(point.setting.id for point in points)


def run_figure(log: RunLog) -> Plot:
    time = Axis(Math(r"Time $\tau$"), "s")
    spans = [Span(*each.window, "settled") for each in log.settings if each.window and each.is_steady]
    by_unit: dict[str, list[Layer]] = {}
    for group, (role, (times, values, dimension)) in enumerate(log.curves.items()):
        if dimension == dim.TEMPERATURE or (quantity_of(role) == "flow" and dimension in _FLOW_UNITS):
            unit, factor = _FLOW_UNITS.get(dimension, ("°C", 1.0))
            readings = Series(times, factor * values, _in_words(role), style_of_readings(len(times)), group)
            by_unit.setdefault(unit, []).append(readings)
    panels = []
    for unit, layers in by_unit.items():
        label, height = (Math("Temperature $t$"), 0.7) if unit == "°C" else ("Flow", 0.45)
        panels.append(
            Panel(
                time,
                Axis(label, unit),
                [*layers, *spans],
                height,
                shows="The temperatures." if unit == "°C" else "The flows.",
            )
        )
    caption = f"Run {log.id}: the readings, and the settled part of {len(spans)} of its {len(log.settings)} steps."
    return Plot(f"run-{log.id}", caption, [panels])


def wilson_figure(wilson: Wilson, name: str) -> Plot:
    side, resistance = wilson.sides[name], wilson.resistance.value
    x = wilson.data.x[name] ** -side.exponent.value
    y = resistance + side.film + wilson.data.resistance - wilson.fitted
    axis = Axis(Math(rf"$(\dot m_0/\dot m)^{{{as_thirds(side.exponent.value) or f'{side.exponent.value:.3g}'}}}$"))
    ends = floats([0.0, 1.05 * x.max()])
    line = Series(ends, 1e3 * (resistance + side.coefficient.value * ends), "fit", group=None)
    points = Series(x, 1e3 * y, "points", "points", ids=_ids(wilson.points))
    label = "$1/kF$, less the other film" if len(wilson.sides) > 1 else "$1/kF$"
    upper = Panel(
        axis, Axis(Math(label), "K/kW"), [line, points], shows="The line meets the axis at the fixed resistance."
    )
    lower = residual_panel(axis, [Series(x, 100 * wilson.deviations, style="points", ids=_ids(wilson.points))])
    caption = f"Wilson plot for the flow of {name}, with " + UNIT_FLOW + "."
    if wilson.model.resistance:
        caption += " The fixed resistance was not fitted."
    return Plot(f"wilson-{name}", caption, [[upper, lower]])


def nusselt_figure(film: TubeFilm) -> Plot:
    axis = Axis(Math("$Re$"), log=True)
    b = film.constants["b"].value
    reynolds, weight, ids = film.reynolds, film.prandtl**-b, _ids(film.points)
    layers = []
    looks: list[tuple[Mask, str, Style]] = [
        (film.is_fitted, "points", "points"),
        (~film.is_fitted, "not fitted", "hollow"),
    ]
    for rows, label, style in looks:
        if rows.any():
            layers.append(Series(reynolds[rows], (film.nusselt * weight)[rows], label, style, ids=ids_where(ids, rows)))
    order = np.argsort(reynolds)
    layers.append(Series(reynolds[order], (film.fitted * weight)[order], "fit", group=None))
    layers += [
        Series(reynolds[order], (values * weight)[order], name, "line", group)
        for group, (name, values) in enumerate(film.applicable.items(), 1)
    ]
    equation = power_law("Nu", film.constants["C"], {"Re": film.constants["a"], "Pr": film.constants["b"]})
    upper = Panel(
        axis,
        Axis(Math(f"$Nu/Pr^{{{exponent_text(film.constants['b'])}}}$"), log=True),
        layers,
        title=equation,
        shows="The points, the fit and published correlations.",
    )
    misses = 100 * (film.nusselt / film.fitted - 1)[film.is_fitted]
    lower = residual_panel(
        axis, [Series(reynolds[film.is_fitted], misses, style="points", ids=ids_where(ids, film.is_fitted))]
    )
    caption = say("The film in the tube. Each point is `1/kF` less the other resistances.")
    if film.is_from_wall:
        caption = say("The film in the tube, from the measured wall temperature.")
    return Plot("nusselt", caption, [[upper, lower]])


def film_figure(points: Sequence[OperatingPoint], name: str, study: ExchangerStudy) -> Plot:
    """A measured film coefficient: of steam against the drop across its film, and otherwise against the flow."""
    if study.streams[name].is_steam:
        axis = Axis("Steam less wall temperature", "K")
        x = floats([point.streams[name].inlet - point.streams[name].wall for point in points])
    elif np.isfinite(flows(points, name)).all():
        axis, x = Axis(f"Flow of {name}", "kg/h"), 3600 * flows(points, name)
    else:
        axis, x = Axis("Duty", "W"), floats([point.results["duty"].value for point in points])
    layers = _result_layers(points, film_key(name), x)
    theory = [condensate_films(name, point.streams[name], study) for point in points]
    order = np.argsort(x)
    for group, orientation in enumerate(dict.fromkeys(key for films in theory for key in films), 1):
        values = floats([films.get(orientation, np.nan) for films in theory])
        layers.append(Series(x[order], values[order], f"Nusselt, {orientation}", "line", group))
    caption = say("`α` of {name} from the measured wall temperature, with 95 % intervals.", name=name)
    return Plot(f"film-{name}", caption, [[Panel(axis, Axis(Math(r"$\alpha$"), "W/(m² K)"), layers)]])


def _result_layers(points: Sequence[OperatingPoint], key: str, x: Array | None = None) -> list[Layer]:
    """One result of each point with its interval, hollow where the point is left out. `x` is by default its number."""
    x = floats(np.arange(1, len(points) + 1)) if x is None else x
    layers: list[Layer] = []
    for is_sound in (True, False):
        own = {n: p for n, p in enumerate(points) if key in p.results and (p.left_out is None) == is_sound}
        if own:
            value, low, high = floats([[p.results[key].value, *p.results[key].ci95] for p in own.values()]).T
            series = Series(x[list(own)], value, "", "points", interval=(low, high), ids=_ids(list(own.values())))
            layers.append(series if is_sound else replace(series, label="left out", style="hollow"))
    return layers


def points_figure(points: Sequence[OperatingPoint]) -> Plot | None:
    axis = Axis("Point, in the table's order")
    panels = []
    if layers := _result_layers(points, "kF"):
        panels.append(Panel(axis, Axis(Math("$kF$"), "W/K"), layers, 0.7, shows=say("The conductance `kF`.")))
    if layers := _result_layers(points, "heat_balance"):
        has_outlier = any(point.left_out == LeftOut.BALANCE for point in points)  # which would flatten the others
        balance = Axis(HEAT_BALANCE, log=has_outlier)
        panels.append(
            Panel(
                axis,
                balance,
                [Level(1.0), *layers],
                0.45 if panels else 0.7,
                shows="The heat given off over that taken up.",
            )
        )
    return Plot("point-results", "Each point with its 95 % interval.", [panels]) if panels else None


def outlets_figure(fit: ConductanceFit) -> Plot:
    axis, upper, lower = Axis("Measured outlet", "°C"), [], []
    for group, name in enumerate(fit.points[0].streams):
        measured, misses = floats([point.streams[name].outlet for point in fit.points]), fit.misses[:, group]
        if np.isfinite(misses).any():
            upper.append(Series(measured, measured - misses, name, "points", group, ids=_ids(fit.points)))
            lower.append(Series(measured, misses, style="points", group=group, ids=_ids(fit.points)))
    ends = np.quantile(np.concatenate([series.x for series in upper]), [0, 1])
    panels = [
        Panel(
            axis,
            Axis("Computed outlet", "°C"),
            [Series(ends, ends, group=None, style="thin"), *upper],
            shows="The line marks equality.",
        ),
        residual_panel(axis, lower, "K"),
    ]
    return Plot("outlets", "The outlets that the fitted conductances give, against those measured.", [panels])

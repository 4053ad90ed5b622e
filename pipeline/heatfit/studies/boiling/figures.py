"""The figures of a boiling study."""

from collections.abc import Mapping, Sequence

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.messages import counted
from heatfit.physics.boiling import METHODS
from heatfit.physics.boiling.soviet import BAR
from heatfit.physics.saturation import saturated
from heatfit.report.plots import (
    Axis,
    Band,
    Layer,
    Math,
    Panel,
    Plot,
    Series,
    Span,
    relative_bands,
    residual_panel,
)
from heatfit.sentences import say
from heatfit.studies.boiling.comparison import Rank, Reference, other_fluid, pressure_effect
from heatfit.studies.boiling.correlation import Correlation
from heatfit.studies.boiling.regimes import Reason, SeriesPoints
from heatfit.studies.boiling.schema import BoilingStudy
from heatfit.studies.boiling.source import Source

FLUX = Axis(Math("Heat flux $q$"), "W/m²", log=True)
ALPHA = Axis(Math(r"$\alpha$"), "W/(m² K)", log=True)
PRESSURE = Axis(Math("Pressure $p$"), "bar", log=True)
SUPERHEAT = Math(r"Superheat $\theta$")

_BEST = 4


def run_figure(source: Source) -> Plot:
    assert source.log
    log, time = source.log, Axis(Math(r"Time $\tau$"), "s")
    before = [point for point in source.read if point.window and point.window[0] < log.crisis_time]
    ramped = [point.window for point in before if point.window and point.id in log.ramp]
    settled = [point.window for point in before if point.window and point.is_steady and point.id not in log.ramp]
    label = "averaged" if ramped else "settled"
    spans = [Span(*window, label) for window in [*settled, *ramped]]
    upper = Panel(time, Axis(SUPERHEAT, "K"), [Series(*log.superheat, style="thin"), *spans], 0.7)
    flux = Series(log.flux[0], log.flux[1] / 1000, style="thin", group=1)
    lower = Panel(time, Axis(Math("$q$"), "kW/m²"), [flux, *spans], 0.45)
    steps = len(before) - len(ramped)
    shown = [f"the settled part of {len(settled)} of its {counted(steps, 'step')}"] if steps else []
    if ramped:
        shown.append(f"the {len(ramped)} parts of a ramp")
    caption = f"Run {source.id}: {', and '.join(['the readings', *shown])}."
    if log.crisis:
        caption += f" The crisis begins at {log.crisis_time:g} s."
    return Plot(f"run-{source.id}", caption, [[upper, lower]])


def _level_label(series: SeriesPoints, level: int) -> str:
    points = series.points[series.level == level]
    saturation = points.saturation.mean()
    return say("{pressure:.3g bar}", pressure=points.pressure.mean() / BAR) + (
        say(", {saturation:.0f °C}", saturation=saturation + 0.01) if np.isfinite(saturation) else ""
    )


def _marks(series: SeriesPoints) -> list[Layer]:
    """The limits of nucleate boiling."""
    points, layers = series.points, list[Layer]()
    if onsets := list(series.onsets):
        label = "onset of boiling" if (series.direction[onsets] >= 0).any() else "end of boiling"
        layers.append(Series(points.superheat[onsets], points.flux[onsets], label, "ring", None))
    if series.crises:
        superheats, fluxes = floats([(crisis.superheat, crisis.flux) for crisis in series.crises]).T
        layers.append(Series(superheats, fluxes, "crisis", "cross", None))
    for index, crisis in enumerate(each for each in series.crises if each.zuber):
        across = floats([crisis.superheat / 2, np.nanmax(points.superheat)])
        layers.append(Series(across, floats([crisis.zuber] * 2), "" if index else "Zuber's limit", "dashed", None))
    return layers


def _boiling_curve(series: SeriesPoints) -> Panel:
    """Each pressure has its colour and each regime its kind of marker. A thin line follows each sweep."""
    points, layers = series.points, list[Layer]()
    is_logarithmic = bool(series.crises)
    shown = (points.flux > 0) & ((points.superheat > 0) | (not is_logarithmic))
    reason = np.array(series.reason)
    other_regime = np.isin(reason, [Reason.CONVECTION, Reason.PAST_CRISIS])
    levels = sorted(np.unique(series.level[shown]), key=lambda level: not series.used[series.level == level].any())
    for group, level in enumerate(levels):
        own = shown & (series.level == level)
        for sweep in np.unique(series.sweep[own & (series.direction != 0)]):
            rows = own & (series.sweep == sweep)
            if series.sources[series.source[rows][0]].log:  # a table's rows may be in any order
                layers.append(Series(points.superheat[rows], points.flux[rows], "", "thin", group))
        if (rows := own & series.used).any():
            layers.append(
                Series(points.superheat[rows], points.flux[rows], _level_label(series, level), "points", group)
            )
        if (rows := own & other_regime).any():
            layers.append(Series(points.superheat[rows], points.flux[rows], "", "hollow", group))
    if (rows := shown & ~series.used & ~other_regime).any():
        layers.append(Series(points.superheat[rows], points.flux[rows], "left out", "dots", None))
    flux_axis = FLUX if shown.any() else Axis(FLUX.label, FLUX.unit)
    return Panel(Axis(SUPERHEAT, "K", log=is_logarithmic), flux_axis, [*layers, *_marks(series)])


def alpha_figure(series: SeriesPoints, correlation: Correlation | None, title: str) -> Plot:
    points = series.points
    upper: list[Layer] = []
    lower: list[Layer] = []
    for group, level in enumerate(np.unique(series.level[series.used])):
        own = points[series.used & (series.level == level)]
        upper.append(Series(own.flux, own.alpha, _level_label(series, level), "points", group))
        if correlation:
            ends = floats([own.flux.min(), own.flux.max()])
            upper.append(Series(ends, correlation.curve(ends, own.pressure.mean()), "", "thin", group))
            lower.append(
                Series(own.flux, 100 * (own.alpha / correlation.curve(own.flux, own.pressure) - 1), "", "points", group)
            )
    if correlation:
        grid = np.geomspace(series.fitted.flux.min() / 1.1, series.fitted.flux.max() * 1.1, 15)
        lower += relative_bands(grid, lambda flux, predict: correlation.alpha(flux, correlation.centre[1], predict))
    if (rows := ~series.used & (points.alpha > 0) & (np.array(series.reason) != Reason.PAST_CRISIS)).any():
        upper.append(Series(points.flux[rows], points.alpha[rows], "left out", "hollow", None))
    left = [Panel(FLUX, ALPHA, upper), *([residual_panel(FLUX, lower)] if lower else [])]
    caption = (
        f"{title}: α against "
        f"q{', with the fitted lines and their bands at the middle pressure' if correlation else ''}, "
        "and the boiling curve."
    )
    if {Reason.CONVECTION, Reason.PAST_CRISIS} & set(series.reason):
        caption += " Its hollow points are natural convection, or past the crisis."
    return Plot(f"alpha-{series.name}", caption, [*([left] if upper else []), [_boiling_curve(series)]])


def _without_flux(correlation: Correlation) -> Array:
    n, points = correlation.exponent("n"), correlation.series.fitted
    return points.alpha / points.flux ** (n.value if n else 0.0)


def pressure_figure(correlations: Mapping[str, Correlation]) -> Plot | None:
    upper: list[Layer] = []
    lower: list[Layer] = []
    for group, (name, each) in enumerate(correlations.items()):
        pressure = each.series.fitted.pressure
        ends = floats([pressure.min(), pressure.max()])
        upper += [
            Series(pressure / BAR, _without_flux(each), name, "points", group),
            Series(ends / BAR, each.curve(np.ones(2), ends), "", "thin", group),
        ]
        lower.append(Series(pressure / BAR, 100 * each.deviations, "", "points", group))
    if not any(each.exponent("m") for each in correlations.values()):
        return None
    panels = [Panel(PRESSURE, Axis(Math(r"$\alpha/q^n$, in SI"), log=True), upper), residual_panel(PRESSURE, lower)]
    return Plot("pressure", "The effect of pressure: α/qⁿ against p, with each series' own n.", [panels])


def fluids_figure(study: BoilingStudy, correlations: Mapping[str, Correlation], reference: Reference) -> Plot | None:
    layers: list[Layer] = []
    for name, each in correlations.items():
        if each.covers(reference.pressure):
            flux = np.geomspace(each.series.fitted.flux.min(), each.series.fitted.flux.max(), 12)
            layers.append(Series(flux, each.curve(flux, reference.pressure), name, "line", len(layers)))
    for fluid in map(saturated, study.compare.fluids if layers else ()):
        alpha = other_fluid(study, fluid.at_pressure(reference.pressure), flux).alpha
        label = f"{fluid.name} by {METHODS[study.compare.correlation].title}"
        layers.append(Series(flux, alpha, label, "line", len(layers)))
    caption = say("The fitted lines side by side at {pressure:.3g bar}.", pressure=reference.pressure / BAR)
    return Plot("fluids", caption, [[Panel(FLUX, ALPHA, layers)]]) if len(layers) > 1 else None


def pressure_effect_figure(
    study: BoilingStudy, own: Sequence[Correlation], ranks: Sequence[Rank], reference: Reference
) -> Plot | None:
    """For the series of one fluid."""
    own = [each for each in own if each.exponent("m") and each.covers(reference.pressure, 2.0)]
    if not own:
        return None
    fluid, pressures = own[0].series.fluid, np.concatenate([each.series.fitted.pressure for each in own])
    grid = np.geomspace(pressures.min(), pressures.max(), 30)
    layers: list[Layer] = []
    for name in study.compare.curves or [rank.id for rank in ranks[:_BEST]]:
        if (effect := pressure_effect(name, fluid, study.series[own[0].series.name], grid, reference)) is not None:
            layers.append(Series(grid / reference.pressure, effect, METHODS[name].title, "line", len(layers)))
    for group, each in enumerate(own):
        points = each.series.fitted
        ratio = points.alpha / each.curve(points.flux, reference.pressure)
        layers.append(Series(points.pressure / reference.pressure, ratio, each.series.name, "hollow", group))
    panel = Panel(Axis(Math("$p/p_0$"), log=True), Axis(Math(r"$\alpha_p/\alpha_{p_0}$"), log=True), layers)
    caption = say(
        "{fluid}: the rise of α with pressure from p₀ = {pressure:.3g bar}, by formula and by the points.",
        fluid=fluid.name,
        pressure=reference.pressure / BAR,
    )
    return Plot(f"pressure-effect-{fluid.name}", caption, [[panel]])


def parity_figure(series: SeriesPoints, ranks: Sequence[Rank], title: str) -> Plot | None:
    measured = series.fitted.alpha
    best = [(rank.id, rank.predicted) for rank in ranks if rank.predicted is not None][:_BEST]
    if not best:
        return None
    ends = floats([measured.min() / 1.2, measured.max() * 1.2])
    layers: list[Layer] = [
        Band(ends, 0.7 * ends, 1.3 * ends, "±30 %", faint=True),
        Series(ends, ends, "", "thin", None),
    ]
    layers += [
        Series(measured, alpha, METHODS[name].title, "hollow", group) for group, (name, alpha) in enumerate(best)
    ]
    axes = (Axis(Math(rf"$\alpha$ {word}"), ALPHA.unit, log=True) for word in ("of the points", "predicted"))
    across, up = axes
    return Plot(f"parity-{series.name}", f"{title}: the closest published correlations.", [[Panel(across, up, layers)]])

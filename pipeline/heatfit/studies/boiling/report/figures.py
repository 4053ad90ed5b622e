"""The figures of a boiling study."""

from collections.abc import Sequence

import numpy as np

from heatfit.arrays import floats
from heatfit.messages import counted
from heatfit.physics.boiling import METHODS
from heatfit.physics.boiling.soviet import BAR
from heatfit.report.figures.plots import (
    Axis,
    Band,
    Layer,
    Math,
    Panel,
    Plot,
    Series,
    Span,
    ids_where,
    relative_bands,
    residual_panel,
)
from heatfit.sentences import say
from heatfit.studies.boiling.correlation.power_law import BoilingCorrelation
from heatfit.studies.boiling.correlation.published import MethodRank
from heatfit.studies.boiling.inputs.schema import BoilingStudy
from heatfit.studies.boiling.points.regimes import Reason, SortedPoints
from heatfit.studies.boiling.points.source import PointSource
from heatfit.studies.common.formulas import PowerLaw

FLUX = Axis(Math("Heat flux $q$"), "W/m²", log=True)
ALPHA = Axis(Math(r"$\alpha$"), "W/(m² K)", log=True)
PRESSURE = Axis(Math("Pressure $p$"), "bar", log=True)
SUPERHEAT = Math(r"Superheat $\theta$")

BEST = 4  # published correlations in one figure


def series_title(study: BoilingStudy, name: str) -> str:
    return study.series[name].title or name


def run_figure(source: PointSource) -> Plot:
    assert source.log
    log = source.log
    time = Axis(Math(r"Time $\tau$"), "s")
    before = [point for point in source.read if point.window and point.window[0] < log.crisis_time]
    ramped = [point.window for point in before if point.window and point.id in log.ramp]
    settled = [point.window for point in before if point.window and point.is_steady and point.id not in log.ramp]
    label = "averaged" if ramped else "settled"
    spans = [Span(*window, label) for window in [*settled, *ramped]]
    upper = Panel(
        time, Axis(SUPERHEAT, "K"), [Series(*log.superheat, style="dots"), *spans], 0.7, shows="The superheat."
    )
    flux = Series(log.flux[0], log.flux[1] / 1000, style="dots", group=1)
    lower = Panel(time, Axis(Math("$q$"), "kW/m²"), [flux, *spans], 0.45, shows="The heat flux.")
    steps = len(before) - len(ramped)
    shown = [f"the settled part of {len(settled)} of its {counted(steps, 'step')}"] if steps else []
    if ramped:
        shown.append(f"the {len(ramped)} parts of a ramp")
    caption = f"Run {source.id}: {', and '.join(['the readings', *shown])}."
    if steps:
        caption += " What is not shaded was not used."
    if log.crisis:
        caption += f" The crisis begins at {log.crisis_time:g} s."
    return Plot(f"run-{source.id}", caption, [[upper, lower]])


def _level_label(series: SortedPoints, level: int) -> str:
    points = series.points[series.level == level]
    saturation = points.saturation.mean()
    return say("{pressure:.3g bar}", pressure=points.pressure.mean() / BAR) + (
        say(", {saturation:.0f °C}", saturation=saturation + 0.01) if np.isfinite(saturation) else ""
    )


def _marks(series: SortedPoints) -> list[Layer]:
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


def _boiling_curve(series: SortedPoints) -> Panel:
    """Each pressure has its colour and each regime its kind of marker. A thin line follows each sweep."""
    superheat, flux = series.points.superheat, series.points.flux
    is_logarithmic = bool(series.crises)
    shown = flux > 0
    if is_logarithmic:
        shown &= superheat > 0
    other_regime = np.isin(series.reason, [Reason.CONVECTION, Reason.PAST_CRISIS])
    levels = sorted(np.unique(series.level[shown]), key=lambda level: not series.used[series.level == level].any())
    layers: list[Layer] = []
    for group, level in enumerate(levels):
        own = shown & (series.level == level)
        for sweep in np.unique(series.sweep[own & (series.direction != 0)]):
            rows = own & (series.sweep == sweep)
            if series.sources[series.source[rows][0]].log:  # a table's rows may be in any order
                layers.append(Series(superheat[rows], flux[rows], "", "thin", group))
        if (rows := own & series.used).any():
            layers.append(Series(superheat[rows], flux[rows], _level_label(series, level), "points", group))
        if (rows := own & other_regime).any():
            layers.append(Series(superheat[rows], flux[rows], "", "hollow", group))
    if (rows := shown & ~series.used & ~other_regime).any():
        layers.append(Series(superheat[rows], flux[rows], "left out", "dots", None))
    flux_axis = FLUX if shown.any() else Axis(FLUX.label, FLUX.unit)
    shows = "The boiling curve."
    if other_regime.any():
        shows += " Its hollow points are natural convection, or past the crisis."
    return Panel(Axis(SUPERHEAT, "K", log=is_logarithmic), flux_axis, [*layers, *_marks(series)], shows=shows)


def alpha_figure(
    series: SortedPoints, law: PowerLaw | None, correlation: BoilingCorrelation | None, title: str
) -> Plot:
    points, ids = series.points, [point.id for point in series.read]
    upper: list[Layer] = []
    lower: list[Layer] = []
    for group, level in enumerate(np.unique(series.level[series.used])):
        rows = series.used & (series.level == level)
        own, own_ids = points[rows], ids_where(ids, rows)
        upper.append(Series(own.flux, own.alpha, _level_label(series, level), "points", group, ids=own_ids))
        if correlation:
            ends = floats([own.flux.min(), own.flux.max()])
            upper.append(Series(ends, correlation.curve(ends, own.pressure.mean()), "", "thin", group))
            misses = 100 * (own.alpha / correlation.curve(own.flux, own.pressure) - 1)
            lower.append(Series(own.flux, misses, "", "points", group, ids=own_ids))
    if correlation:
        grid = np.geomspace(series.fitted.flux.min() / 1.1, series.fitted.flux.max() * 1.1, 15)
        lower += relative_bands(grid, lambda flux, predict: correlation.alpha(flux, correlation.centre[1], predict))
    if (rows := ~series.used & (points.alpha > 0) & (np.array(series.reason) != Reason.PAST_CRISIS)).any():
        upper.append(
            Series(points.flux[rows], points.alpha[rows], "left out", "hollow", None, ids=ids_where(ids, rows))
        )
    shows = say("`α` against `q`{lines}.", lines=", with the fitted lines" if law else "")
    left = [Panel(FLUX, ALPHA, upper, title=law.latex if law else "", shows=shows)]
    left += [residual_panel(FLUX, lower)] if lower else []
    caption = title + "."
    if law and "p" in law.exponents:
        caption += say(
            " The equation has {pressure}, and the bands hold at the middle pressure.", pressure=law.named("p")
        )
    return Plot(f"alpha-{series.name}", caption, [*([left] if upper else []), [_boiling_curve(series)]])


def parity_figure(series: SortedPoints, ranks: Sequence[MethodRank], title: str) -> Plot | None:
    measured = series.fitted.alpha
    best = [(rank.id, rank.predicted) for rank in ranks if rank.predicted is not None][:BEST]
    if not best:
        return None
    ends = floats([measured.min() / 1.2, measured.max() * 1.2])
    layers: list[Layer] = [
        Band(ends, 0.7 * ends, 1.3 * ends, "±30 %", faint=True),
        Series(ends, ends, "", "thin", None),
    ]
    for group, (name, alpha) in enumerate(best):
        layers.append(Series(measured, alpha, METHODS[name].title, "hollow", group))
    across, up = (Axis(Math(rf"$\alpha$ {word}"), ALPHA.unit, log=True) for word in ("of the points", "predicted"))
    return Plot(f"parity-{series.name}", f"{title}: the closest published correlations.", [[Panel(across, up, layers)]])

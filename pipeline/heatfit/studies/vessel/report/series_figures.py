"""The figures of a vessel study's series."""

from collections.abc import Mapping, Sequence

from heatfit.arrays import Array, floats
from heatfit.physics.vessel.agitated import NAMED_LAWS
from heatfit.report.figures.equations import as_thirds, power_law
from heatfit.report.figures.plots import Axis, Layer, Math, Panel, Plot, Series, residual_panel
from heatfit.sentences import say, symbols
from heatfit.studies.common.nusselt import figures as nusselt
from heatfit.studies.common.nusselt.figures import MODE_GROUP, points_by_mode
from heatfit.studies.vessel.correlation.power_law import VesselCorrelation
from heatfit.studies.vessel.correlation.published import comparisons
from heatfit.studies.vessel.energy_balance.corrected_run import RunResult
from heatfit.studies.vessel.report.tables import KOrUA

REYNOLDS = Axis(Math(r"$Re = d^2 n \rho/\mu$"), log=True)
REDUCED_NUSSELT = Axis(Math(r"$Y = Nu\,/\,[Pr^b\,(\mu/\mu_\mathrm{wall})^e]$"), log=True)
_OWN_INTERVALS = "The 95 % intervals leave out what is common to all runs, such as the mass."


def correlation_figure(correlation: VesselCorrelation, title: str, printed: tuple[float, float] | None) -> Plot:
    a, b, e = (correlation.exponents[name] for name in "abe")
    equation = power_law("Nu", correlation.coefficient, {"Re": a, "Pr": b, r"(\mu/\mu_\mathrm{wall})": e})
    caption = say("{title}: the correlation, with heating and cooling together.", title=title)
    if printed:
        caption += (
            " The printed line is "
            + symbols(f"Y = {printed[0]:.3g}·Re^({as_thirds(printed[1]) or f'{printed[1]:.3g}'})")
            + "."
        )
    return nusselt.correlation_figure(correlation.line, (REYNOLDS, REDUCED_NUSSELT), equation, caption, printed)


def all_series_figure(correlations: Mapping[str, VesselCorrelation], titles: Mapping[str, str]) -> Plot:
    lines = [each.line for each in correlations.values()]
    caption = "Y against Re for all series, each with its fitted line and its own b and e."
    return nusselt.all_series_figure(lines, titles, (REYNOLDS, REDUCED_NUSSELT), caption)


def published_figure(correlations: Mapping[str, VesselCorrelation], titles: Mapping[str, str]) -> Plot:
    panels = []
    for series, own in correlations.items():
        ends = nusselt.line_ends(own.line)
        published = [
            Series(ends, each.reduced_nusselt(ends), each.law.title, "line", list(NAMED_LAWS).index(name))
            for name, each in comparisons(own).items()
        ]
        panels.append(
            nusselt.literature_panel(own.line, (REYNOLDS, Axis(Math("$Y$"), log=True)), titles[series], published)
        )
    caption = (
        "Y against Re for each series, beside published correlations. These are brought to the series' length in Nu, "
        "and to its b and e at the points' mean Pr and viscosity ratio. They are drawn also outside their ranges."
    )
    return nusselt.literature_figure(panels, caption)


def wilson_figure(correlation: VesselCorrelation, title: str) -> Plot:
    points, coefficient = correlation.points, correlation.coefficient.value
    x = 1000 * coefficient * (1 + correlation.deviations) / points.alpha
    outer = floats([correlation.outer[correlation.runs[run].readings.mode].value for run in correlation.run_of_point])
    ends = floats([0, 1.05 * x.max()])
    lines = [
        Series(ends, ends / coefficient + 1000 * r.value, "", "thin", MODE_GROUP[mode])
        for mode, r in correlation.outer.items()
    ]
    length = "D" if correlation.to_vessel_diameter == 1 else r"d_\mathrm{tube}"
    label = Math(f"${length}" + r"\,/\,[\lambda\,Re^a Pr^b (\mu/\mu_\mathrm{wall})^e]$")
    across = Axis(label, "m² K/kW", limits=(0, ends[1]))
    upper = Panel(
        across,
        Axis(Math("$1/k$"), "m² K/kW"),
        [*lines, *points_by_mode(correlation.line, x, 1000 * (1 / points.alpha + outer))],
        shows=say("The slope is `1/C`, and each intercept is `R`."),
    )
    lower = residual_panel(
        across, points_by_mode(correlation.line, x, -100 * correlation.deviations / (1 + outer * points.alpha), False)
    )
    caption = say("{title}: Wilson plot, with `1/k` brought to the typical outer film.", title=title)
    return Plot(f"wilson-{correlation.series}", caption, [[upper, lower]])


def _runs_by_mode(runs: Sequence[RunResult]) -> dict[str, list[RunResult]]:
    modes = {mode: [run for run in runs if run.readings.mode == mode] for mode in MODE_GROUP}
    return {mode: own for mode, own in modes.items() if own}


def _speeds(runs: Sequence[RunResult]) -> Array:
    return floats([run.speed for run in runs])


def speed_figure(series: str, title: str, runs: Sequence[RunResult]) -> Plot:
    """Plot k against the speed, which must be known for each run."""
    layers: list[Layer] = []
    is_corrected, shown = any(run.corrected.corrections for run in runs), KOrUA.of(runs)
    for mode, own in _runs_by_mode(runs).items():
        speeds, group = 60 * _speeds(own), MODE_GROUP[mode]
        if is_corrected:
            uncorrected = floats([shown.uncorrected(run).value for run in own])
            layers.append(Series(speeds, uncorrected, f"{mode}, uncorrected", "hollow", group))
        best = floats([shown.best(run).value for run in own])
        low, high = best * floats([run.own_share.ci95 for run in own]).T
        layers.append(Series(speeds, best, mode, "points", group, (low, high), tuple(run.id for run in own)))
    caption = say("{title}: {symbol} against the speed. ", title=title, symbol=shown.symbol) + _OWN_INTERVALS
    panel = Panel(Axis(Math("Speed $n$"), "rpm"), Axis(Math(f"${shown.symbol}$"), shown.unit), layers)
    return Plot(f"k-speed-{series}", caption, [[panel]])


def plain_wilson_figure(series: str, title: str, runs: Sequence[RunResult], line: VesselCorrelation | None) -> Plot:
    """Draw Wilson's own plot, for the stirred runs of a series that has no correlation."""
    layers: list[Layer] = []
    slowest, shown = _speeds(runs).min(), KOrUA.of(runs)
    exponent = line.exponents["a"].value if line else 2 / 3
    for mode, own in _runs_by_mode(runs).items():
        x = (_speeds(own) / slowest) ** -exponent
        y = floats([1000 / shown.best(run).value for run in own])
        high, low = y / floats([run.own_share.ci95 for run in own]).T
        if line and shown.has_area and mode in line.outer:
            intercept, ends = 1000 * line.outer[mode].value, floats([0.0, 1.05])
            layers.append(
                Series(ends, intercept + ends * (x @ (y - intercept)) / (x @ x), "", "thin", MODE_GROUP[mode])
            )
        layers.append(Series(x, y, mode, "points", MODE_GROUP[mode], (low, high)))
    across = Axis(Math(rf"$(n/n_\mathrm{{min}})^{{-{exponent:.2f}}}$"), limits=(0, 1.05))
    caption = f"{title}: Wilson plot of the runs' " + shown.symbol + f". {_OWN_INTERVALS} "
    if line:
        caption += "Each line begins at the fitted R."
    else:
        caption += "They gave no correlation, so no line is drawn." if shown.has_area else "A line needs the area."
    upwards = Axis(Math("$1/k$"), "m² K/kW") if shown.has_area else Axis(Math("$1/UA$"), "K/kW")
    return Plot(f"wilson-{series}", caption, [[Panel(across, upwards, layers)]])

"""The figures of a vessel study's series."""

from collections.abc import Mapping, Sequence

import numpy as np

from heatfit.arrays import Array, Mask, floats
from heatfit.physics.vessel.agitated import NAMED_LAWS
from heatfit.report.figures.equations import power_law
from heatfit.report.figures.plots import (
    Axis,
    Layer,
    Math,
    Panel,
    Plot,
    Series,
    Style,
    ids_where,
    relative_bands,
    residual_panel,
)
from heatfit.studies.vessel.correlation import Correlation
from heatfit.studies.vessel.published import comparisons
from heatfit.studies.vessel.run import RunResult
from heatfit.studies.vessel.shown import Shown

REYNOLDS = Axis(Math(r"$Re = d^2 n \rho/\mu$"), log=True)
REDUCED_NUSSELT = Axis(Math(r"$Y = Nu\,/\,[Pr^b\,(\mu/\mu_\mathrm{wall})^e]$"), log=True)
MODE_GROUP = {"heating": 1, "cooling": 0}
_PUBLISHED_COLUMNS = 3
_OWN_INTERVALS = "The 95 % intervals leave out what is common to all runs, such as the mass."


def _by_mode(correlation: Correlation, x: Array, y: Array, labelled: bool = True) -> list[Layer]:
    heating = correlation.points.flux > 0
    looks: list[tuple[str, Mask, Style]] = [("heating", heating, "points"), ("cooling", ~heating, "hollow")]
    runs = [correlation.runs[index].id for index in correlation.run_of_point]
    return [
        Series(x[rows], y[rows], mode * labelled, style, MODE_GROUP[mode], ids=ids_where(runs, rows))
        for mode, rows, style in looks
        if rows.any()
    ]


def _equation(correlation: Correlation) -> Math:
    a, b, e = (correlation.exponents[name] for name in "abe")
    return power_law("Nu", correlation.coefficient, {"Re": a, "Pr": b, r"(\mu/\mu_\mathrm{wall})": e})


def _ends(correlation: Correlation) -> Array:
    reynolds = correlation.points.reynolds
    return floats([reynolds.min() / 1.15, reynolds.max() * 1.15])


def _fitted_line(correlation: Correlation, label: str = "fit", group: int | None = None) -> Series:
    ends = _ends(correlation)
    return Series(ends, floats([correlation.curve(end).value for end in ends]), label, "thin", group)


def correlation_figure(correlation: Correlation, title: str, printed: tuple[float, float] | None) -> Plot:
    """`printed` is C and a of a paper's line for this series."""
    reynolds, (lowest, highest) = correlation.points.reynolds, _ends(correlation)
    grid = np.geomspace(lowest, highest, 25)
    upper = [*_by_mode(correlation, reynolds, correlation.reduced_nusselt), _fitted_line(correlation)]
    lower = [
        *relative_bands(grid, correlation.curve),
        *_by_mode(correlation, reynolds, 100 * correlation.deviations, False),
    ]
    caption = f"{title}: Y against Re, heating and cooling together."
    if printed:
        line = printed[0] * grid ** printed[1]
        fitted = floats([correlation.curve(value).value for value in grid])
        upper.append(Series(grid, line, "printed", "line", 2))
        lower.append(Series(grid, 100 * (line / fitted - 1), "", "line", 2))
        caption += f" The printed line is Y = {printed[0]:.3g} Re^{printed[1]:.3g}."
    panels = [Panel(REYNOLDS, REDUCED_NUSSELT, upper, title=_equation(correlation)), residual_panel(REYNOLDS, lower)]
    return Plot(f"correlation-{correlation.series}", caption, [panels])


def all_series_figure(correlations: Mapping[str, Correlation], titles: Mapping[str, str]) -> Plot:
    layers: list[Layer] = []
    for group, (name, each) in enumerate(correlations.items()):
        layers.append(Series(each.points.reynolds, each.reduced_nusselt, titles[name], "hollow", group))
        layers.append(_fitted_line(each, "", group))
    caption = "Y against Re for all series, each with its fitted line and its own b and e."
    return Plot("all-series", caption, [[Panel(REYNOLDS, REDUCED_NUSSELT, layers)]])


def _published_panel(correlation: Correlation, title: str) -> Panel:
    ends = _ends(correlation)
    points = Series(correlation.points.reynolds, correlation.reduced_nusselt, "points", "hollow", None)
    layers = [points, _fitted_line(correlation)]
    for name, each in comparisons(correlation).items():
        layers.append(Series(ends, each.reduced_nusselt(ends), each.law.title, "line", list(NAMED_LAWS).index(name)))
    return Panel(REYNOLDS, Axis(Math("$Y$"), log=True), layers, title=title)


def published_figure(correlations: Mapping[str, Correlation], titles: Mapping[str, str]) -> Plot:
    """One figure for all series, since drawing is the slow part of a report."""
    panels = [_published_panel(each, titles[name]) for name, each in correlations.items()]
    count = min(len(panels), _PUBLISHED_COLUMNS)
    caption = (
        "Y against Re for each series, beside published correlations. These are brought to the series' length in Nu, "
        "and to its b and e at the points' mean Pr and viscosity ratio. They are drawn also outside their ranges."
    )
    return Plot("literature", caption, [panels[first::count] for first in range(count)])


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
    length = "D" if correlation.to_vessel_diameter == 1 else r"d_\mathrm{tube}"
    label = Math(f"${length}" + r"\,/\,[\lambda\,Re^a Pr^b (\mu/\mu_\mathrm{wall})^e]$")
    across = Axis(label, "m² K/kW", limits=(0, ends[1]))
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


def _runs_by_mode(runs: Sequence[RunResult]) -> dict[str, list[RunResult]]:
    modes = {mode: [run for run in runs if run.readings.mode == mode] for mode in MODE_GROUP}
    return {mode: own for mode, own in modes.items() if own}


def _speeds(runs: Sequence[RunResult]) -> Array:
    return floats([run.speed for run in runs])


def speed_figure(series: str, title: str, runs: Sequence[RunResult]) -> Plot:
    """Of runs whose speed is known."""
    layers: list[Layer] = []
    is_corrected, shown = any(run.corrected.corrections for run in runs), Shown.of(runs)
    for mode, own in _runs_by_mode(runs).items():
        speeds, group = 60 * _speeds(own), MODE_GROUP[mode]
        if is_corrected:
            plain = floats([shown.plain(run).value for run in own])
            layers.append(Series(speeds, plain, f"{mode}, uncorrected", "hollow", group))
        best = floats([shown.best(run).value for run in own])
        low, high = best * floats([run.own_share.ci95 for run in own]).T
        layers.append(Series(speeds, best, mode, "points", group, (low, high), tuple(run.id for run in own)))
    caption = f"{title}: {shown.symbol} against the speed. {_OWN_INTERVALS}"
    panel = Panel(Axis(Math("Speed $n$"), "rpm"), Axis(Math(f"${shown.symbol}$"), shown.unit), layers)
    return Plot(f"k-speed-{series}", caption, [[panel]])


def plain_wilson_figure(series: str, title: str, runs: Sequence[RunResult], line: Correlation | None) -> Plot:
    """As Wilson drew it, for the stirred runs of a series that has no correlation."""
    layers: list[Layer] = []
    slowest, shown = _speeds(runs).min(), Shown.of(runs)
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
    caption = f"{title}: Wilson plot of the runs' {shown.symbol}. {_OWN_INTERVALS} "
    if line:
        caption += "Each line begins at the fitted R."
    else:
        caption += "They gave no correlation, so no line is drawn." if shown.has_area else "A line needs the area."
    upwards = Axis(Math("$1/k$"), "m² K/kW") if shown.has_area else Axis(Math("$1/UA$"), "K/kW")
    return Plot(f"wilson-{series}", caption, [[Panel(across, upwards, layers)]])

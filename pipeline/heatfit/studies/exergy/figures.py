"""The figures of an exergy study."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from heatfit.arrays import floats
from heatfit.fit.estimate import Estimate
from heatfit.physics.exergy import exergy_loss, terminal_difference
from heatfit.physics.fluids.coolprop import KELVIN
from heatfit.physics.vessel.batch import log_mean
from heatfit.report.figures.plots import Axis, Layer, Math, Panel, Plot, Series, Span
from heatfit.sentences import say, spaced
from heatfit.studies.exergy.heater import FACTORS, FLAT, HeaterModel
from heatfit.studies.exergy.results import CaseResult, Choice
from heatfit.studies.exergy.temperature_figure import temperature_figure

MEAN = Axis(Math(r"Mean difference $\vartheta_m$"), "K")
TERMINAL = Axis(Math(r"Terminal difference $\vartheta_a$"), "K")
HOT, COLD = Axis(Math("Hot side's mean $T_D$"), "°C"), Axis(Math("Cold side's mean $T_W$"), "°C")

_HIGHEST = 4  # times the case's optimum, since a curve grows without bound as τ nears 1


def _marked(x: float, y: float, label: str = "this case") -> Series:
    return Series(floats([x]), floats([y]), label, "points", None)


def _reading(x: Sequence[float], y: Sequence[float]) -> Series:
    """Draw the thin line along which this case is read off a chart."""
    return Series(floats(x), floats(y), "", "thin", None)


def _cost_figure(heater: HeaterModel, choice: Choice, existing: Estimate | None) -> Plot:
    mean = choice.optimum.mean_difference.value
    largest = max(0.9 * (heater.known + KELVIN), mean)  # short of a cold side at absolute zero
    ends = [mean / 3, min(2.5 * mean, largest)]
    if existing:
        ends += [existing.value / 1.1, existing.value * 1.1]
    grid = np.linspace(min(ends), max(ends), 150)
    percent = 100 / choice.optimum.cost_per_kw_of_duty.value
    lost, area = (percent * cost for cost in heater.costs(grid))
    layers: list[Layer] = [
        Series(grid, lost + area, "total"),
        Series(grid, lost, "lost exergy", "line", 1),
        Series(grid, area, "area", "line", 2),
        _marked(mean, 100, "optimum"),
    ]
    if existing:
        cost = percent * sum(heater.costs(existing.value))
        layers.append(Series(floats([existing.value]), floats([cost]), "existing", "hollow", 1))
    low, high = choice.flat_range
    layers.append(Span(low or grid[0], min(high or grid[-1], grid[-1]), f"within {100 * FLAT:g} %"))
    caption = say(
        "{name}: the costs of the lost exergy and of the area, and their total, against the mean temperature "
        "difference. In the shaded range the total is within {share:g} % of its least.",
        name=heater.case.name,
        share=100 * FLAT,
    )
    return Plot(f"cost-{heater.case.id}", caption, [[Panel(MEAN, Axis("Cost over the least total", "%"), layers)]])


def _inlet_panel(heater: HeaterModel, mean: float, terminal: Estimate | None, scale: Axis) -> Panel:
    layers = []
    for group, factor in enumerate(FACTORS):
        inlet = factor * heater["inlet_difference"]
        largest = min(inlet, 3 * terminal.value) if terminal and terminal.value else inlet
        ends = np.geomspace(1e-4, 1, 160) * largest
        layers.append(Series(ends, log_mean(inlet, ends), say("`ϑ_e` = {inlet:.4g K}", inlet=inlet), "line", group))
    if terminal:
        layers += [_reading([0, terminal.value, terminal.value], [mean, mean, 0]), _marked(terminal.value, mean)]
    across = replace(TERMINAL, limits=(0, max(each.x.max() for each in layers)))
    shows = say("Read across for the terminal difference `ϑ_a`, at three inlet differences `ϑ_e`.")
    return Panel(across, scale, layers, shows=shows)


def _ratio_panel(heater: HeaterModel, mean: float, terminal: float) -> Panel:
    stated = heater["capacity_ratio"]
    ratio = np.geomspace(min(1.0, stated / 2), max(4.0, 2 * stated), 80)
    layers = []
    for group, factor in enumerate(FACTORS):
        drop = factor * heater["hot_drop"]
        terminals = terminal_difference(mean, end_gap=drop * (1 - 1 / ratio))
        layers.append(Series(ratio, terminals, say("`ΔT_D` = {drop:.4g K}", drop=drop), "line", group))
    shows = say(
        "The terminal difference `ϑ_a` at this case's `ϑ_m` against the ratio `μ` of the capacity rates, for three "
        "changes `ΔT_D` of the hot side's temperature."
    )
    return Panel(Axis(Math(r"Capacity ratio $\mu$")), TERMINAL, [*layers, _marked(stated, terminal)], shows=shows)


def _mean_panel(heater: HeaterModel, mean: float) -> Panel:
    temperatures = np.linspace(*heater.temperature_range, 60)
    layers = []
    for group, factor in enumerate(FACTORS):
        grid = temperatures[heater.parity(temperatures, factor) > 1]
        if grid.size:
            label = say("`φ/ε` = {ratio:.3g kW/m²}", ratio=factor * heater["cost_per_m2"] / heater["cost_per_kw"])
            layers.append(Series(grid, heater.optimum(grid, factor), label, "line", group))
    across = replace(HOT if heater.case.hot_is_known else COLD, limits=(temperatures[0], temperatures[-1]))
    highest = min(max(each.y.max() for each in layers), _HIGHEST * mean) if layers else mean
    way = _reading([heater.known, heater.known, temperatures[-1]], [0, mean, mean])
    shows = say(
        "The cheapest mean difference `ϑ_m` against the mean temperature that is known, for three ratios of the price "
        "of area, `φ`, to that of lost power, `ε`."
    )
    up = replace(MEAN, limits=(0, 1.05 * highest))
    return Panel(across, up, [*layers, way, _marked(heater.known, mean)], shows=shows)


def _chart_figure(heater: HeaterModel, choice: Choice) -> Plot:
    case = heater.case
    mean = choice.optimum.mean_difference.value
    terminal = choice.optimum.terminal_difference
    panels = [_mean_panel(heater, mean)]
    if case.inlet_difference:
        panels.append(_inlet_panel(heater, mean, terminal, panels[0].y))  # one scale, to be read across
    elif case.hot_drop and terminal:
        panels.append(_ratio_panel(heater, mean, terminal.value))
    caption = spaced(case.name + ": the chart for the cheapest design.", case.note)
    return Plot(f"chart-{case.id}", caption, [[panel] for panel in panels])


def temperature_figures(results: Sequence[CaseResult]) -> list[Plot]:
    plots = []
    for heater, optimum in ((each.heater, each.choice.optimum) for each in results if each.choice):
        terminal, end_gap = optimum.terminal_difference, optimum.end_gap
        is_determined = heater.case.type == "condensing" or np.isfinite(heater.cold_rise)
        if terminal and end_gap and terminal.value > 0 and is_determined:
            plots.append(temperature_figure(heater, terminal.value, end_gap.value))
    return plots


def heater_figures(results: Sequence[CaseResult]) -> list[Plot]:
    """The charts stand together, so that the heaters can be compared."""
    chosen = [(each.heater, each.choice, each.existing.mean_difference) for each in results if each.choice]
    return [*(_chart_figure(heater, choice) for heater, choice, _ in chosen), *(_cost_figure(*each) for each in chosen)]


def loss_figure(results: Sequence[CaseResult]) -> Plot:
    known = floats([result.heater.known for result in results])
    ambient = results[0].heater["ambient"]
    hot = np.linspace(max(known.min() - 70, (known.min() + KELVIN) / 2 - KELVIN), known.max() + 70, 60)
    differences = [each for each in (2, 5, 10, 20, 50) if each < (hot[0] + KELVIN) / 2]
    losses = [
        Series(hot, exergy_loss(hot, hot - each, ambient), say("`ϑ_m` = {mean:g K}", mean=each), "line", i)
        for i, each in enumerate(differences)
    ]
    others = np.linspace(ambient - 30, ambient + 40, 2)
    correction = Series(others, (others + KELVIN) / (ambient + KELVIN), group=None)
    by_mean = say(
        "Against the hot side's mean temperature, for several `ϑ_m` and surroundings at {ambient:.0f °C}.",
        ambient=ambient,
    )
    by_ambient = "The factor on it for other surroundings."
    factor = Axis(Math(r"Factor on $\Delta E/Q$"))
    columns = [
        [Panel(HOT, Axis(Math(r"$\Delta E/Q$"), log=True), losses, shows=by_mean)],
        [Panel(Axis(Math("Ambient $T_u$"), "°C"), factor, [correction], shows=by_ambient)],
    ]
    return Plot("exergy-loss", "The exergy lost per unit of duty.", columns)

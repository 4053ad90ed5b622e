"""The figures of an exergy study."""

from collections.abc import Sequence

import numpy as np

from heatfit.arrays import floats
from heatfit.physics.batch import log_mean
from heatfit.physics.coolprop import KELVIN
from heatfit.physics.exergy import exergy_loss, terminal_difference
from heatfit.report.plots import Axis, Layer, Math, Panel, Plot, Series, Span
from heatfit.studies.exergy.heater import FLAT, CaseResult, heating_span

MEAN = Axis(Math(r"Mean difference $\vartheta_m$"), "K")
TERMINAL = Axis(Math(r"Terminal difference $\vartheta_a$"), "K")
HOT, COLD = Axis(Math("Hot side's mean $T_D$"), "°C"), Axis(Math("Cold side's mean $T_W$"), "°C")


def _marked(x: float, y: float, label: str = "this case") -> Series:
    return Series(floats([x]), floats([y]), label, "points", None)


def cost_figure(result: CaseResult) -> Plot:
    heater, data = result.heater, result.data
    mean, existing = data["mean_difference"], data["existing_mean_difference"]
    ends = [
        mean / 3,
        min(2.5 * mean, max(0.9 * (heater.known + KELVIN), mean)),
        *([existing / 1.1, existing * 1.1] if existing else []),
    ]
    grid = np.linspace(min(ends), max(ends), 150)
    lost, area = heater.costs(grid)
    layers: list[Layer] = [
        Series(grid, lost + area, "total"),
        Series(grid, lost, "exergy", "line", 1),
        Series(grid, area, "area", "line", 2),
    ]
    layers.append(_marked(mean, data["cost_per_kw_of_duty"], "optimum"))
    if existing:
        layers.append(Series(floats([existing]), floats([sum(heater.costs(existing))]), "existing", "hollow", 1))
    low, high = data["flat_range"]
    layers.append(Span(low or grid[0], min(high or grid[-1], grid[-1]), f"within {100 * FLAT:g} %"))
    caption = f"Case {result.case.id}: the costs against the mean temperature difference."
    return Plot(f"cost-{result.case.id}", caption, [[Panel(MEAN, Axis("Cost per kW of duty"), layers)]])


def _terminal_panel(result: CaseResult) -> Panel | None:
    heater, mean, terminal = result.heater, result.data["mean_difference"], result.data["terminal_difference"]
    layers: list[Layer] = []
    if result.case.inlet_difference:
        for group, inlet in enumerate(heater["inlet_difference"] * floats([0.5, 1, 2])):
            ends = np.geomspace(1e-3, 1, 120) * min(inlet, 3 * (terminal or inlet))
            layers.append(Series(ends, log_mean(inlet, ends), f"ϑe = {inlet:.4g} K", "line", group))
        return Panel(TERMINAL, MEAN, [*layers, *([_marked(terminal, mean)] if terminal is not None else [])])
    if not result.case.hot_drop:
        return None
    ratio = np.geomspace(min(1.0, heater["capacity_ratio"] / 2), max(4.0, 2 * heater["capacity_ratio"]), 80)
    for group, drop in enumerate(heater["hot_drop"] * floats([0.5, 1, 2])):
        layers.append(
            Series(
                ratio,
                terminal_difference(mean, end_gap=drop * (1 - 1 / ratio)),
                f"hot drop {drop:.4g} K",
                "line",
                group,
            )
        )
    return Panel(Axis(Math(r"Capacity ratio $\mu$")), TERMINAL, [*layers, _marked(heater["capacity_ratio"], terminal)])


def chart_figure(result: CaseResult) -> Plot:
    heater, layers = result.heater, list[Layer]()
    reach = min(100.0, (heater.known + KELVIN) / 3)
    low, high = (heater.table.low, heater.table.high) if heater.table else (heater.known - reach, heater.known + reach)
    for group, factor in enumerate((0.5, 1.0, 2.0)):
        grid = np.linspace(low, high, 60)
        grid = grid[heater.parity(grid, factor) > 1]
        label = f"φ/ε = {factor * heater['cost_per_m2'] / heater['cost_per_kw']:.3g}"
        layers += [Series(grid, heater.optimum(grid, factor), label, "line", group)] if grid.size else []
    left = Panel(
        HOT if result.case.hot_is_known else COLD,
        MEAN,
        [*layers, _marked(heater.known, result.data["mean_difference"])],
    )
    right = _terminal_panel(result)
    caption = (
        f"Case {result.case.id}: the cheapest mean "
        f"difference{', and the terminal difference' if right else ''}. "
        f"{result.case.note}"
    )
    return Plot(f"chart-{result.case.id}", caption.strip(), [[panel] for panel in (left, right) if panel])


def temperature_figure(result: CaseResult) -> Plot | None:
    heater, terminal, span = result.heater, result.data["terminal_difference"], heating_span(result.heater)
    if not terminal or np.isnan(span):
        return None
    inlet, place = terminal + result.data["end_gap"], np.linspace(0, 1, 80)
    difference = inlet * (terminal / inlet) ** place
    transferred = np.cumsum(difference) - difference[0]
    cold = -difference if result.case.type == "condensing" else -span * transferred / transferred[-1]
    cold += heater.known - np.trapezoid(cold + difference * result.case.hot_is_known, place)
    layers = [Series(place, cold + difference, "hot side", "line", 1), Series(place, cold, "cold side")]
    caption = (
        f"Case {result.case.id}: the temperatures in counterflow at the optimum, "
        f"from ϑe = {inlet:.3g} K to ϑa = {terminal:.3g} K."
    )
    return Plot(
        f"temperatures-{result.case.id}",
        caption,
        [[Panel(Axis("Share of the area"), Axis(Math("Temperature $T$"), "°C"), layers)]],
    )


def loss_figure(results: Sequence[CaseResult]) -> Plot:
    known, ambient = floats([result.heater.known for result in results]), results[0].heater["ambient"]
    hot = np.linspace(max(known.min() - 70, (known.min() + KELVIN) / 2 - KELVIN), known.max() + 70, 60)
    differences = [each for each in (2, 5, 10, 20, 50) if each < (hot[0] + KELVIN) / 2]
    losses = [
        Series(hot, exergy_loss(hot, hot - each, ambient), f"ϑm = {each} K", "line", i)
        for i, each in enumerate(differences)
    ]
    others = np.linspace(ambient - 30, ambient + 40, 2)
    correction = Series(others, (others + KELVIN) / (ambient + KELVIN), group=None)
    columns = [
        [Panel(HOT, Axis(Math(r"$\Delta E/Q$"), log=True), losses)],
        [Panel(Axis(Math("Ambient $T_u$"), "°C"), Axis(Math(r"Factor on $\Delta E/Q$")), [correction])],
    ]
    return Plot(
        "exergy-loss",
        f"The exergy lost per unit of duty at an ambient {ambient:.4g} °C, and the factor for another.",
        columns,
    )

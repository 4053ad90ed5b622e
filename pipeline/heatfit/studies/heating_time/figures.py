"""The figures of a heating-time study."""

from collections.abc import Sequence

import numpy as np

from heatfit.arrays import floats
from heatfit.physics.heating_time import relative_pace
from heatfit.report.plots import Axis, Layer, Math, Panel, Plot, Series, Style, residual_panel
from heatfit.studies.heating_time.case import LIMITS, CaseResult, pace_coefficient

BATCH = Axis(Math("Batch temperature $t$"), "°C")

_CASES_TO_A_FIGURE = 5


def _in_figures(name: str, results: Sequence[CaseResult]) -> list[tuple[str, Sequence[CaseResult]]]:
    starts = range(0, len(results), _CASES_TO_A_FIGURE)
    return [
        (f"{name}-{i + 1}" if i else name, results[start : start + _CASES_TO_A_FIGURE])
        for i, start in enumerate(starts)
    ]


def temperature_figures(results: Sequence[CaseResult]) -> list[Plot]:
    plots = []
    for name, some in _in_figures("temperature", results):
        lines = [
            Series(each.curve[0] / 60, each.curve[1], each.case.id, "line", group) for group, each in enumerate(some)
        ]
        plots.append(
            Plot(
                name,
                "The batch's temperature against time.",
                [[Panel(Axis(Math(r"Time $\tau$"), "min"), BATCH, lines)]],
            )
        )
    return plots


def limit_figures(results: Sequence[CaseResult]) -> list[Plot]:
    """Of the cases that state their linear stretch; if none does, of all."""
    plots, chosen = [], [each for each in results if each.case.linear_until] or results
    for name, some in _in_figures("limits", [each for each in chosen if each.data["limits"]["practical"] is not None]):
        layers: list[Layer] = []
        for group, each in enumerate(some):
            case, service = each.case, each.model.service.value
            until = case.linear_until.value if case.linear_until else None
            pace = relative_pace(pace_coefficient(each.model, each.solution), case.start.value, service, until)
            batch = np.linspace(case.start.value, each.data["limits"]["practical"], 120)
            layers.append(Series(batch, pace(batch), case.id, "line", group))
        styles: tuple[Style, ...] = ("hollow", "points")
        for (key, multiple), style in zip(LIMITS.items(), styles, strict=True):
            limits = floats([each.data["limits"][key] for each in some])
            layers.append(Series(limits, np.full(len(some), multiple), f"{multiple:g}-fold limit", style, None))
        panel = Panel(BATCH, Axis(Math(r"$\Theta$ over its early mean"), limits=(0, 3.3)), layers)
        plots.append(Plot(name, "Θ, the time that one more kelvin takes, with both limits.", [[panel]]))
    return plots


def coefficient_figure(result: CaseResult) -> Plot | None:
    solution, approximation = result.solution, result.approximation
    if not (solution.alpha or approximation):
        return None
    batch = np.linspace(result.case.start.value, result.case.end.value, 60)
    layers: list[Layer] = [Series(batch, solution.k(batch), "k")]
    layers += [Series(batch, solution.alpha(batch), "α", "line", 2)] if solution.alpha else []
    panels, caption = [Panel(BATCH, Axis(Math(r"Coefficient $k$, $\alpha$"), "W/(m² K)"), layers)], ""
    if approximation:
        law = approximation.law
        layers.append(Series(batch, law(batch), "power law for k", "line", 1))
        panels.append(residual_panel(BATCH, [Series(batch, 100 * (law(batch) / solution.k(batch) - 1), group=1)]))
        caption = (
            f" The power law is {law.coefficient:.4g} W/(m² K) times (t/°C) to "
            f"the {law.exponent:.3g}; its error is below."
        )
    return Plot(
        f"coefficients-{result.case.id}",
        f"Case {result.case.id}: the coefficients against the temperature.{caption}",
        [panels],
    )


def viscosity_figure(result: CaseResult) -> Plot | None:
    liquid, m = result.model.liquid, result.data["viscosity_exponent"]
    if liquid is None or m is None:
        return None
    batch = np.linspace(result.case.start.value, result.case.end.value, 14)
    viscosity = 1000 * liquid.viscosity(batch)
    law = np.exp(np.log(viscosity * batch**m).mean()) * batch**-m
    layers = [
        Series(batch, viscosity, "properties", "hollow"),
        Series(batch, law, f"power law, m = {m:.2f}", "thin", None),
    ]
    panel = Panel(Axis(BATCH.label, BATCH.unit, log=True), Axis(Math(r"Viscosity $\mu$"), "mPa s", log=True), layers)
    below = residual_panel(panel.x, [Series(batch, 100 * (viscosity / law - 1), style="hollow")])
    return Plot(
        f"viscosity-{result.case.id}", f"Case {result.case.id}: the viscosity of {liquid.name}.", [[panel, below]]
    )

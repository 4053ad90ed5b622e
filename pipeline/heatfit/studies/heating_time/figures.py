"""The figures of a heating-time study."""

from collections.abc import Sequence

import numpy as np

from heatfit.physics.heating_time import relative_pace
from heatfit.report.plots import Axis, Math, Panel, Plot, Series, Style, residual_panel
from heatfit.sentences import say
from heatfit.studies.heating_time.results import ECONOMIC_MULTIPLE, PRACTICAL_MULTIPLE, CaseResult
from heatfit.studies.heating_time.states import pace_coefficient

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


def _pace_curve(result: CaseResult, group: int) -> Series:
    case = result.case
    assert result.limits.practical is not None
    until = case.linear_until.value if case.linear_until else None
    coefficient = pace_coefficient(result.model, result.solution)
    pace = relative_pace(coefficient, case.start.value, result.model.service.value, until)
    batch = np.linspace(case.start.value, result.limits.practical, 120)
    return Series(batch, pace(batch), case.id, "line", group)


def _limit_marks(limits: Sequence[float | None], multiple: float, style: Style) -> Series:
    return Series(np.array(limits, float), np.full(len(limits), multiple), f"{multiple:g}-fold limit", style, None)


def limit_figures(results: Sequence[CaseResult]) -> list[Plot]:
    """Of the cases that state their linear stretch; if none does, of all."""
    chosen = [each for each in results if each.case.linear_until] or results
    plots = []
    for name, some in _in_figures("limits", [each for each in chosen if each.limits.practical is not None]):
        layers = [_pace_curve(each, group) for group, each in enumerate(some)]
        layers.append(_limit_marks([each.limits.economic for each in some], ECONOMIC_MULTIPLE, "hollow"))
        layers.append(_limit_marks([each.limits.practical for each in some], PRACTICAL_MULTIPLE, "points"))
        panel = Panel(BATCH, Axis(Math(r"$\Theta$ over its early mean"), limits=(0, 3.3)), layers)
        plots.append(Plot(name, "Θ, the time that one more kelvin takes, with both limits.", [[panel]]))
    return plots


def coefficient_figure(result: CaseResult) -> Plot | None:
    solution = result.solution
    if not (solution.alpha or result.approximation):
        return None
    batch = np.linspace(result.case.start.value, result.case.end.value, 60)
    layers = [Series(batch, solution.k(batch), "k")]
    if solution.alpha:
        layers.append(Series(batch, solution.alpha(batch), "α", "line", 2))
    caption = f"Case {result.case.id}: the coefficients against the temperature."
    below = []
    if result.approximation:
        law = result.approximation.law
        layers.append(Series(batch, law(batch), "power law for k", "line", 1))
        below.append(residual_panel(BATCH, [Series(batch, 100 * (law(batch) / solution.k(batch) - 1), group=1)]))
        caption += say(
            " The power law is {coefficient:.4g W/(m² K)} times (t/°C) to the {exponent:.3g}; its error is below.",
            coefficient=law.coefficient,
            exponent=law.exponent,
        )
    panel = Panel(BATCH, Axis(Math(r"Coefficient $k$, $\alpha$"), "W/(m² K)"), layers)
    return Plot(f"coefficients-{result.case.id}", caption, [[panel, *below]])


def viscosity_figure(result: CaseResult) -> Plot | None:
    liquid = result.model.liquid
    m = result.viscosity_exponent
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

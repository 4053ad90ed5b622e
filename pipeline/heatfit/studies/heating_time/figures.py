"""The figures of a heating-time study."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from heatfit.report.figures.plots import Axis, Math, Panel, Plot, Series, residual_panel
from heatfit.sentences import say, symbols
from heatfit.studies.heating_time.results import CaseResult

BATCH = Axis(Math("Batch temperature $t$"), "°C")

_CASES_TO_A_FIGURE = 5


def in_figures(name: str, results: Sequence[CaseResult]) -> list[tuple[str, Sequence[CaseResult]]]:
    starts = range(0, len(results), _CASES_TO_A_FIGURE)
    return [
        (f"{name}-{i + 1}" if i else name, results[start : start + _CASES_TO_A_FIGURE])
        for i, start in enumerate(starts)
    ]


def temperature_figures(results: Sequence[CaseResult]) -> list[Plot]:
    plots = []
    for name, some in in_figures("temperature", results):
        lines = [
            Series(each.curve[0] / 60, each.curve[1], each.case.name, "line", group) for group, each in enumerate(some)
        ]
        panel = Panel(Axis(Math(r"Time $\tau$"), "min"), BATCH, lines)
        plots.append(Plot(name, "The batch's temperature against time, for each case in the legend.", [[panel]]))
    return plots


def coefficient_figure(result: CaseResult) -> Plot | None:
    solution = result.solution
    if not (solution.alpha or result.approximation):
        return None
    batch = np.linspace(result.case.start.value, result.case.end.value, 60)
    layers = [Series(batch, solution.k(batch), symbols("k"))]
    if solution.alpha:
        layers.append(Series(batch, solution.alpha(batch), symbols("α"), "line", 2))
    shows = say("The overall coefficient `k`{film}.", film=say(" and the batch's film `α`") if solution.alpha else "")
    below = []
    if result.approximation:
        law = result.approximation.law
        layers.append(Series(batch, law(batch), say("power law for `k`"), "line", 1))
        error = residual_panel(BATCH, [Series(batch, 100 * (law(batch) / solution.k(batch) - 1), group=1)])
        below.append(replace(error, shows="The power law's error."))
        stated = result.case.approximation and result.case.approximation.coefficient
        shows += say(
            " The power law is `k = C·t^p` with `t` on the Celsius scale, `p` = {exponent:.3g} and `C` = "
            "{coefficient:3s W/(m² K)}{stated}.",
            coefficient=law.coefficient,
            exponent=law.exponent,
            stated=f", stated as {stated.text}" if stated else "",
        )
    panel = Panel(BATCH, Axis(Math(r"Coefficient $k$, $\alpha$"), "W/(m² K)"), layers, shows=shows)
    caption = result.case.name + ": the coefficients against the temperature."
    return Plot(f"coefficients-{result.case.id}", caption, [[panel, *below]])


def viscosity_figure(result: CaseResult) -> Plot | None:
    liquid = result.model.liquid
    m = result.viscosity_exponent
    if liquid is None or m is None:
        return None
    batch = np.linspace(result.case.start.value, result.case.end.value, 60)
    viscosity = 1000 * liquid.viscosity(batch)
    law = np.exp(np.log(viscosity * batch**m).mean()) * batch**-m
    layers = [
        Series(batch, viscosity, result.case.properties_note or "properties"),
        Series(batch, law, say("power law, `m` = {m:.2f}", m=m), "line", 1),
    ]
    across, up = replace(BATCH, log=True), Axis(Math(r"Viscosity $\mu$"), "mPa s", log=True)
    panel = Panel(across, up, layers, shows=say("The viscosity, and the fit `μ ∝ t^−m` on the Celsius scale."))
    below = residual_panel(panel.x, [Series(batch, 100 * (viscosity / law - 1))])
    source = ", ".join(filter(None, (liquid.name, result.case.properties_note)))
    caption = result.case.name + f": the viscosity against the temperature ({source})."
    return Plot(f"viscosity-{result.case.id}", caption, [[panel, below]])

"""The figure of Θ, the time per kelvin, with the two limits that follow from it."""

from collections.abc import Callable, Sequence

import numpy as np

from heatfit.physics.vessel.heating_time import OfTemperature, relative_pace
from heatfit.report.figures.plots import Axis, Math, Panel, Plot, Series, Style
from heatfit.sentences import joined, say
from heatfit.studies.heating_time.figures import BATCH, in_figures
from heatfit.studies.heating_time.results import ECONOMIC_MULTIPLE, PRACTICAL_MULTIPLE, CaseResult
from heatfit.studies.heating_time.states import pace_coefficient

_LIMITS = f"At the limits it has reached {ECONOMIC_MULTIPLE:g} and {PRACTICAL_MULTIPLE:g} times its early mean."


def _power(result: CaseResult) -> float:
    """p in k = C·t^p where Lienerth's Eq. 21 holds for the case, and otherwise 0."""
    case = result.case
    if not (case.k and case.cp) or case.k.table or case.coolant_flow:
        return 0.0
    return case.k.exponent or 0.0


def _eq_21(result: CaseResult) -> OfTemperature:
    """Return 1000·Θ of Lienerth's Eq. 21 as a function of the batch's temperature."""
    return lambda batch: 1000 / (batch ** _power(result) * np.abs(result.model.service.value - batch))


def _relative(result: CaseResult) -> OfTemperature:
    case = result.case
    until = case.linear_until.value if case.linear_until else None
    coefficient = pace_coefficient(result.model, result.solution)
    return relative_pace(coefficient, case.start.value, result.model.service.value, until)


def _layers(
    results: Sequence[CaseResult], labels: Sequence[str], pace_of: Callable[[CaseResult], OfTemperature]
) -> list[Series]:
    paces = [pace_of(each) for each in results]
    layers = []
    for group, (each, label, pace) in enumerate(zip(results, labels, paces, strict=True)):
        assert each.limits.practical is not None
        batch = np.linspace(each.case.start.value, each.limits.practical, 120)
        layers.append(Series(batch, pace(batch), label, "line", group))
    marks: list[tuple[float, Style, list[float | None]]] = [
        (ECONOMIC_MULTIPLE, "hollow", [each.limits.economic for each in results]),
        (PRACTICAL_MULTIPLE, "points", [each.limits.practical for each in results]),
    ]
    for multiple, style, limits in marks:
        heights = [np.nan if limit is None else pace(limit) for limit, pace in zip(limits, paces, strict=True)]
        layers.append(
            Series(np.array(limits, float), np.array(heights, float), f"{multiple:g}-fold limit", style, None)
        )
    return layers


def _power_law_figure(name: str, results: Sequence[CaseResult]) -> Plot:
    results = sorted(results, key=_power)
    labels = [say("`m` = {m:.3g}", m=3 * _power(each)) for each in results]
    layers = _layers(results, labels, _eq_21)
    top = 1.08 * max(float(each.y.max()) for each in layers[: len(results)])
    panel = Panel(BATCH, Axis(Math(r"$10^3\,\Theta$"), limits=(0, top)), layers)
    caption = say(
        "`Θ` of Lienerth's Eq. 21, which is proportional to the time that one more degree takes. It is taken on the "
        "Celsius scale, with `p = m/3`. {limits} From the lowest `m`, the cases are: {names}.",
        limits=_LIMITS,
        names=joined("; ", (each.case.name for each in results)),
    )
    return Plot(name, caption, [[panel]])


def _figure(name: str, results: Sequence[CaseResult]) -> Plot:
    powers = [_power(each) for each in results]
    if min(powers) > 0 and len(set(powers)) == len(powers):  # m then tells the curves apart
        return _power_law_figure(name, results)
    layers = _layers(results, [each.case.name for each in results], _relative)
    panel = Panel(BATCH, Axis(Math(r"$\Theta$ over its early mean"), limits=(0, 3.3)), layers)
    return Plot(name, say("`Θ`, the time that one more degree takes. ") + _LIMITS, [[panel]])


def limit_figures(results: Sequence[CaseResult]) -> list[Plot]:
    """Draw the cases that state their linear stretch, or all cases if none does."""
    chosen = [each for each in results if each.case.linear_until] or results
    limited = [each for each in chosen if each.limits.practical is not None]
    return [_figure(name, some) for name, some in in_figures("limits", limited)]

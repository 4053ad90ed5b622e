"""One case: its designs with their uncertainties, and whether the heater pays."""

from collections.abc import Callable
from typing import Any

import numpy as np

from heatfit.campaign.context import StudyContext
from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Perturbation, vary
from heatfit.sentences import say
from heatfit.studies.exergy.heater import ExistingDesign, HeaterModel, Optimum
from heatfit.studies.exergy.results import CaseResult, Choice, Payoff
from heatfit.studies.exergy.schema import Case
from heatfit.studies.exergy.trends import by_capacity_ratio, by_temperature

_SMALLEST_TERMINAL = 0.01  # K, which no heater reaches


def _estimates(design: Callable[[Perturbation], object]) -> dict[str, Any]:
    """An estimate for each field of a design, or None where the case does not determine it."""
    varied = vary(design)

    def estimate(name: str, value: float) -> Estimate | None:
        if not np.isfinite(value):
            return None
        return Estimate.combined(value, varied.contributions(lambda each: getattr(each, name)))

    return {name: estimate(name, value) for name, value in vars(varied.nominal).items()}


def _verdict_without_terminal(heater: HeaterModel, mean: float, context: StudyContext) -> Payoff:
    if not heater.case.inlet_difference:
        return Payoff(None, "not known without inlet_difference")
    message = say(
        "The cheapest mean difference, {mean:.3g K}, exceeds the inlet difference of {inlet:.3g K}, "
        "so no terminal difference gives it. At these costs the heater does not pay.",
        mean=mean,
        inlet=heater["inlet_difference"],
    )
    context.warn("no_terminal_difference", f"case {heater.case.id}", message)
    return Payoff(False, "does not pay: its optimum exceeds its inlet difference")


def _verdict(heater: HeaterModel, optimum: Optimum[Estimate, Estimate | None], context: StudyContext) -> Payoff:
    mean = optimum.mean_difference.value
    if optimum.terminal_difference is None:
        return _verdict_without_terminal(heater, mean, context)
    terminal = optimum.terminal_difference.value
    where = f"case {heater.case.id}"
    if terminal < _SMALLEST_TERMINAL:
        message = say(
            "The cheapest mean difference, {mean:.3g K}, is so far below the inlet's that the terminal difference "
            "would be {terminal:.1g K}, which no heater reaches. Choose the terminal difference on practical grounds.",
            mean=mean,
            terminal=terminal,
        )
        context.warn("no_terminal_difference", where, message)
    span = heater["heating_span"]  # only a prescribed one: the rise that follows from the design is no limit to it
    if np.isnan(span):
        return Payoff(None, "not known without heating_span")
    if terminal < span:
        return Payoff(True, say("pays: its heating span is {span:.3g K}", span=span))
    template = "Its terminal difference, {terminal:.3g K}, reaches its heating span of {span:.3g K}."
    context.warn("does_not_pay", where, say(template, terminal=terminal, span=span))
    return Payoff(False, say("does not pay: its heating span is {span:.3g K}", span=span))


def solve_case(case: Case, context: StudyContext) -> CaseResult:
    known = case.hot_mean if case.hot_is_known else case.cold_mean
    assert known
    table = case.k.load(context.folder, [known.value]) if case.k else None
    heater = HeaterModel(case, table, Perturbation())
    existing = ExistingDesign(**_estimates(lambda perturb: HeaterModel(case, table, perturb).existing_design()))
    if case.k is None:
        return CaseResult(heater, existing, None)
    optimum = Optimum(**_estimates(lambda perturb: HeaterModel(case, table, perturb).cheapest_design()))
    verdict = _verdict(heater, optimum, context)
    mean = optimum.mean_difference.value
    choice = Choice(optimum, verdict, heater.flat_range(mean), by_temperature(heater), by_capacity_ratio(heater, mean))
    return CaseResult(heater, existing, choice)

"""Whether the points contradict what a Wilson fit has assumed."""

from dataclasses import replace

from heatfit.messages import InputError, Notice
from heatfit.sentences import say
from heatfit.studies.exchanger.correlation.model import LIKE_LAMINAR
from heatfit.studies.exchanger.correlation.wilson import Wilson, fit_flows
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy


def check_assumed_turbulence(wilson: Wilson, study: ExchangerStudy) -> list[Notice]:
    """Where Re is not known, only the points themselves can show laminar flow, by a low exponent."""
    model, notices = wilson.model, []
    for name, regime in model.regimes.items():
        if regime or not model.powers[name] or study.fit.states_exponent(name) or study.streams[name].is_steam:
            continue
        try:
            free = fit_flows(replace(model, powers={**model.powers, name: None}, alternatives=()))
        except InputError:
            continue
        exponent = free.sides[name].exponent
        if exponent.value < LIKE_LAMINAR and exponent.ci95[1] < wilson.sides[name].exponent.value:
            message = say(
                "The fit assumes turbulent flow, but the points give `n` = {exponent}, as laminar flow does, and `R` "
                'is then too large. State the tube and the viscosity, or write exponent = "1/3" or "free" under [fit].',
                exponent=exponent,
            )
            notices.append(Notice("not_turbulent", f"stream {name}", message))
    return notices

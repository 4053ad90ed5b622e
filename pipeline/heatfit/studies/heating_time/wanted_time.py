"""The search for the speed or the service temperature that meets a wanted time."""

from collections.abc import Callable

import numpy as np

from heatfit.campaign.context import StudyContext
from heatfit.fit.propagate import Perturbation
from heatfit.messages import InputError
from heatfit.sentences import say
from heatfit.studies.heating_time.checks import check_ranges
from heatfit.studies.heating_time.model import BatchModel
from heatfit.studies.heating_time.results import Needed
from heatfit.studies.heating_time.schema import Case

_NEVER = 1e6  # times the wanted time
_SPEED_REACH = 100  # times the stated speed, either way
_HOTTEST_SERVICE = 360.0  # °C, as steam nears its critical point
_COLDEST_SERVICE = -100.0  # °C
_LEAST_REACH = 50.0  # K, for an end that lies near those bounds or beyond them
_GENTLEST = 1e-3  # K beyond the end, which a service at the end itself never reaches


def _time_of(model: BatchModel, wanted: float) -> float:
    try:
        return model.solve(Perturbation()).time
    except InputError as error:  # against a loss, a gentle service or speed never gets there
        if error.code != "unreachable":
            raise
        return _NEVER * wanted


def _root(model_at: Callable[[float], BatchModel], wanted: float, gentle: float, strong: float) -> float | None:
    from scipy.optimize import brentq

    def time_at(value: float) -> float:
        return _time_of(model_at(value), wanted)

    if not time_at(strong) <= wanted <= time_at(gentle):
        return None
    return float(brentq(lambda value: np.log(time_at(value) / wanted), gentle, strong, xtol=1e-9))


def _service_bounds(case: Case) -> tuple[float, float]:
    """The gentlest and the strongest service that the search tries."""
    end = case.end.value
    if end > case.start.value:
        return end + _GENTLEST, max(_HOTTEST_SERVICE, end + _LEAST_REACH)
    return end - _GENTLEST, min(_COLDEST_SERVICE, end - _LEAST_REACH)


def needed_for_time(model: BatchModel, context: StudyContext) -> Needed | None:
    case = model.case
    within = case.within
    if not within:
        return None

    def search(model_at: Callable[[float], BatchModel], gentle: float, strong: float, subject: str) -> float | None:
        try:
            found = _root(model_at, within.value, gentle, strong)
        except InputError as error:  # an extreme of the search must not cost the case itself
            template = "{subject} could be found for a time of {time}. {cause}"
            message = say(template, subject=subject, time=within.text, cause=error.message)
            context.warn(error.code, f"case {case.id}", message)
            return None
        if found is None:
            template = "{subject} gives a time of {time}. Change the area, the batch or the other resistances."
            context.warn("unreachable", f"case {case.id}", say(template, subject=subject, time=within.text))
        return found

    gentlest, strongest = _service_bounds(case)
    no_service = say("No service between {end:g (°C)} and {strongest:g °C}", end=case.end.value, strongest=strongest)
    service = search(lambda value: model.at(service=value), gentlest, strongest, no_service)
    speed = None
    if case.speed:
        slowest = case.speed.value / _SPEED_REACH
        fastest = case.speed.value * _SPEED_REACH
        no_speed = f"No speed within a factor of {_SPEED_REACH}"
        speed = search(lambda value: model.at(speed=value), slowest, fastest, no_speed)
    if speed and model.law:
        changed = model.at(speed=speed)
        check_ranges(changed, changed.solve(Perturbation()), context)
    return Needed(within.value, speed, service)

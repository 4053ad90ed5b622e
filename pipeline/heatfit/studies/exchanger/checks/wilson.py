"""The warnings about a Wilson fit, and whether the points contradict what it has assumed."""

from dataclasses import replace

from heatfit.campaign.steady.point import suspected
from heatfit.messages import InputError, Notice
from heatfit.sentences import say, symbols
from heatfit.studies.exchanger.correlation.model import LIKE_LAMINAR
from heatfit.studies.exchanger.correlation.wilson import Wilson, fit_flows
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy
from heatfit.studies.exchanger.points.films import film_key


def _check_assumed_turbulence(wilson: Wilson, study: ExchangerStudy) -> list[Notice]:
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


def _check_measured_film(wilson: Wilson, study: ExchangerStudy) -> list[Notice]:
    """A wall temperature shows whether a film that the fit takes as constant is so."""
    notices = []
    for name in (name for name in study.streams if name not in wilson.sides):
        films = [point.results[film_key(name)] for point in wilson.points if film_key(name) in point.results]
        if films and max(film.ci95[0] for film in films) > min(film.ci95[1] for film in films):
            message = say(
                "Its measured `α` varies by a factor of {factor:.2f}, but the Wilson fit takes it as constant, which "
                "shifts its constants. A wall for the other stream too gives a film that does not rest on that.",
                factor=max(film.value for film in films) / min(film.value for film in films),
            )
            notices.append(Notice("outer_film_varies", f"Wilson fit, stream {name}", message))
    return notices


def check_wilson(wilson: Wilson, study: ExchangerStudy) -> list[Notice]:
    places = [suspected(point.setting, symbols("kF")) for point in wilson.points]
    notices = wilson.notices(places)
    for other in wilson.others:  # a point that a published curve passes through is no outlier
        if not any(notice.code == "outlying_run" for notice in other.notices(places)):
            notices = [notice for notice in notices if notice.code != "outlying_run"]
    advice = ' If the wall and the other side hardly resist, write resistance = "0 K/W" under [fit].'
    notices = [replace(n, message=n.message + advice) if n.code == "negative_resistance" else n for n in notices]
    return notices + _check_assumed_turbulence(wilson, study) + _check_measured_film(wilson, study)

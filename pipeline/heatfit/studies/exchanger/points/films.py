"""A stream's film coefficient at one point, from the measured temperature of the wall on its side."""

from collections.abc import Mapping

import numpy as np

from heatfit.fit.estimate import SCATTER, Estimate
from heatfit.fit.propagate import Perturbation
from heatfit.messages import Notice
from heatfit.physics.condensation import film_at_wall
from heatfit.sentences import say
from heatfit.studies.exchanger.inputs.areas import wetted_area
from heatfit.studies.exchanger.inputs.channels import Setting
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy
from heatfit.studies.exchanger.points.streams import StreamState

_LEAST_DROP = 2.0  # K; across a thinner film, a thermocouple's usual error of 0.5 K is over a quarter of the result
_SHAKY = 0.15  # a relative standard uncertainty
_ALIKE = 1e-6  # the relative difference below which two changes of temperature count as equal


def film_key(stream: str) -> str:
    """The key of a stream's film coefficient among a point's results."""
    return f"alpha of {stream}"


def surface_mean(
    name: str, found: Mapping[str, StreamState], difference: float, arrangement: str | None, study: ExchangerStudy
) -> float:
    """A stream's temperature averaged over the surface, such that the two streams' means differ by Δt_m.

    Each mean leaves that of the stream's ends in proportion to its change. With a constant k this is exact for
    counterflow, for parallel flow and against steam.
    """
    own = found[name]
    (other,) = (state for each, state in found.items() if each != name)
    towards_other = np.sign(other.inlet - own.inlet)
    if arrangement == "stirred-tank":
        return own.outlet if name == study.stirred_stream() else float(other.outlet - towards_other * difference)
    together = abs(own.change) + (-1 if arrangement == "counterflow" else 1) * abs(other.change)
    if abs(together) <= _ALIKE * abs(own.change):
        return own.mean
    excess = abs(other.mean - own.mean) - difference
    return float(own.mean + towards_other * excess * abs(own.change) / together)


def _spread(setting: Setting, name: str) -> float:
    """A few sensors only sample the wall, so their mean is as uncertain as their disagreement implies."""
    (sensors,) = setting.of_stream(name)["wall"].trace.values
    return float(np.std(sensors, ddof=1) / np.sqrt(len(sensors))) if len(sensors) > 1 else 0.0


def film_coefficients(
    setting: Setting,
    found: Mapping[str, StreamState],
    duty: float,
    difference: float,
    study: ExchangerStudy,
    perturb: Perturbation,
) -> dict[str, float]:
    """α = Q/(F·Δt) of each stream with a wall temperature. It is negative if the wall is on the wrong side."""
    coefficients = {}
    coldest = min(state.inlet for state in found.values())
    for name, state in found.items():
        if np.isfinite(state.wall):
            wall = state.wall + perturb(f"{SCATTER} between the sensors of {name} wall", _spread(setting, name))
            mean = surface_mean(name, found, difference, setting.arrangement, study)
            drop = wall - mean if state.inlet == coldest else mean - wall
            coefficients[film_key(name)] = (
                duty / (wetted_area(study.exchanger, name, perturb) * drop) if drop else np.nan
            )
    return coefficients


def film_notices(
    setting: Setting, found: Mapping[str, StreamState], results: Mapping[str, Estimate], study: ExchangerStudy
) -> list[Notice]:
    notices = []
    where = f"point {setting.id}"
    for name in (name for name, state in found.items() if np.isfinite(state.wall)):
        difference = results["mean_difference"].value
        mean = surface_mean(name, found, difference, setting.arrangement, study)
        drop = abs(found[name].wall - mean)
        film = results.get(film_key(name))
        if film is None or drop > difference:
            message = say(
                "The wall of {name} reads {wall:.1f °C}, which is not between the two streams' mean temperatures, so "
                "its `α` is {outcome}. Check the wall's sensors and their offsets.",
                name=name,
                wall=found[name].wall,
                outcome="too low" if film else "not given",
            )
            notices.append(Notice("temperatures_cross", where, message))
        elif drop < _LEAST_DROP or film.u > _SHAKY * film.value:
            message = say(
                "`α` of {name} is in doubt: it rests on {drop:.1f K} between the stream and its wall, and is uncertain "
                "by {percent:.0f} % before any offset that is not declared. Check the sensors against each other.",
                name=name,
                drop=drop,
                percent=100 * film.u / film.value,
            )
            notices.append(Notice("poorly_determined", where, message))
    return notices


def condensate_films(name: str, state: StreamState, study: ExchangerStudy) -> dict[str, float]:
    """Nusselt's α at the measured wall temperature, for each way in which the tube may lie."""
    tube = study.exchanger.tube
    if not (study.streams[name].is_steam and tube and state.wall < state.inlet):
        return {}
    films = {}
    if tube.orientation != "vertical" and tube.stream != name:  # inside a level tube the condensate collects
        films["horizontal"] = float(film_at_wall(state.inlet, state.wall, tube.outside, is_horizontal_tube=True))
    if tube.orientation != "horizontal":
        films["vertical"] = float(film_at_wall(state.inlet, state.wall, tube.length.value))
    return {orientation: film for orientation, film in films.items() if np.isfinite(film)}

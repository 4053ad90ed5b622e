"""Whether a series' runs can tell α from the other resistances, and its exponents from each other."""

from collections.abc import Sequence

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.regression import tied_columns
from heatfit.messages import InputError, Notice, counted
from heatfit.sentences import say
from heatfit.studies.vessel.correlation.points import NusseltPoints
from heatfit.studies.vessel.energy_balance import priors
from heatfit.studies.vessel.energy_balance.fitting import EnergyFit
from heatfit.studies.vessel.energy_balance.grid import FitRun, Route
from heatfit.studies.vessel.inputs.schema import VesselFit

NARROWEST_REYNOLDS = 2.0  # largest over smallest
_DISTINCT_SPEEDS = 1.1  # the ratio from which two speeds differ
_WIDEST_EXPONENT = 0.3  # standard uncertainty; the 95 % interval then holds every published a, and far more
_WIDEST_FILM = 0.45  # relative standard uncertainty of 1/α; beyond it, 1/α may be zero
_VARYING_FLOW = 1.2  # largest over smallest


class OneSpeed(InputError):
    """No correlation can be had, and nothing is wrong."""


def logarithms(points: NusseltPoints) -> dict[str, Array]:
    return {"a": np.log(points.reynolds), "b": np.log(points.prandtl), "e": np.log(points.viscosity_ratio)}


def free_exponents(fit: VesselFit) -> tuple[str, ...]:
    return tuple(name for name in priors.FREE_EXPONENTS if getattr(fit, name) is None)


def speed_count(points: NusseltPoints) -> int:
    speeds = np.sort(points.speed)
    return 1 + int(np.count_nonzero(speeds[1:] > _DISTINCT_SPEEDS * speeds[:-1]))


def require_separable(points: NusseltPoints, method: Route, spec: VesselFit) -> None:
    """Refuse a series whose speeds and temperatures cannot separate α from R, or the exponents from each other."""
    if method is Route.WILSON and speed_count(points) < 2:
        message = say(
            "All runs have one speed. Without wall sensors, only a change of speed tells `α` from the other "
            "resistances, so each run gives `k` only. Add runs at other speeds, or a wall channel."
        )
        raise OneSpeed("narrow_range", "", message)
    free = free_exponents(spec)
    columns = np.array([logarithms(points)[name] for name in free]).reshape(len(free), len(points)).T
    tied = [free[index] for index in tied_columns(columns)]
    if set(tied) - {"a"}:
        message = f"These runs cannot separate the exponents {', '.join(tied)}. Fix one under [fit], or vary the speed."
        raise InputError("exponents_tied", "", message)


def why_a_is_open(series: str, points: NusseltPoints, method: Route, fit: EnergyFit) -> str | None:
    """The cause and the remedy, if `a` was to be fitted and the runs do not determine it."""
    if fit.model.fit.a is not None:
        return None
    low, high = points.reynolds.min(), points.reynolds.max()
    if method is Route.WILSON and speed_count(points) < 3:
        return "Without wall sensors a needs three speeds, and there are two. Add a third to fit it."
    if high / low < NARROWEST_REYNOLDS:
        return f"Re spans only {low:,.0f} to {high:,.0f}. Add runs at other speeds to fit a."
    if fit.near.without_prior(fit.series[series].name("a"))[1] > _WIDEST_EXPONENT:
        return say("`k` changes too little with the speed to show `a`. Add slower runs, or repeat some, to fit it.")
    return None


def require_separated(series: str, runs: Sequence[FitRun], method: Route, fit: EnergyFit) -> None:
    """Refuse a series in which the fit has not found the batch's film to have a clear resistance."""
    film = fit.setting("film_resistance", fit.curves_of(runs[0])[:1])
    if film.u < _WIDEST_FILM * film.value:
        return
    message = {
        Route.WILSON: (
            say(
                "`k` does not rise clearly with the speed, so the batch's film is lost beside the other resistances. "
                "Each run gives `k` only. Check the speeds; add much slower runs, or a wall channel."
            )
        ),
        Route.WALL: (
            "The wall sensors lead the batch by no more than the drop through the wall, which leaves nothing for the "
            "batch's film. Check the wall's constants and the sensors' depth."
        ),
        Route.STATED: say("The stated resistances make up all of the measured `1/k`, or more. Check them."),
    }[method]
    raise InputError("not_separated", "", message)


def design_notices(points: NusseltPoints, runs: Sequence[FitRun], free: Sequence[str], spec: VesselFit) -> list[Notice]:
    notices = []
    if "a" in free and points.speed.max() / points.speed.min() < 1.2:
        message = (
            "All runs have about the same speed, so Re changes through the viscosity alone, and a is only as good as "
            "b and the property data. Add runs at other speeds."
        )
        notices.append(Notice("one_speed", "", message))
    if "b" in free and len({run.rig.liquid.name for run in runs if run.rig}) == 1:
        message = (
            "With one liquid, Pr changes only with the temperature, as Re does. b then rests on the property data. "
            "Add a second liquid, or fix b."
        )
        notices.append(Notice("exponents_tied", "", message))
    if len(runs) < 3:
        message = f"{counted(len(runs), 'run')} cannot show how runs scatter, so a usual scatter was assumed. Add runs."
        notices.append(Notice("few_runs", "", message))
    for mode, rows in (("heating", points.flux > 0), ("cooling", points.flux < 0)):
        flows = points.capacity_rate[rows & np.isfinite(points.capacity_rate)]
        if runs[0].route is Route.WILSON and flows.size and flows.max() > _VARYING_FLOW * flows.min():
            message = (
                f"The coolant flow varies by a factor of {flows.max() / flows.min():.2f} in {mode}. Its film was taken "
                f"to follow flow^{spec.coolant_exponent:g} (coolant_exponent under [fit]). One flow for all runs "
                "is safer."
            )
            notices.append(Notice("outer_film_varies", "", message))
    return notices

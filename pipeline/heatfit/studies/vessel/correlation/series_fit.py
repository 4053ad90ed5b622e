"""All runs together: the fit of the energy balance, and from it one correlation for each series."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from heatfit.fit.propagate import CommonDefault
from heatfit.messages import InputError, Notice
from heatfit.sentences import say
from heatfit.studies.vessel.correlation.power_law import VesselCorrelation, allowed_range, correlation_of, series_points
from heatfit.studies.vessel.correlation.separation import require_separable, require_separated, why_a_is_open
from heatfit.studies.vessel.energy_balance.fitting import EnergyFit, fit_energy_balance
from heatfit.studies.vessel.energy_balance.grid import FitRun, Route
from heatfit.studies.vessel.energy_balance.stated_rig import StatedRig
from heatfit.studies.vessel.inputs.schema import VesselFit

_ROUTES_DIFFER = 0.05

NOT_CONVERGED = say(
    "The fit of the energy balance did not converge, so `k` is the uncorrected one, with a wider interval. Look in the "
    "figures for a run that behaves unlike the others, and exclude it or state its window."
)


@dataclass(frozen=True)
class SeriesFits:
    fit: EnergyFit
    correlations: Mapping[str, VesselCorrelation]
    failures: Mapping[str, InputError]
    """The reason why a series has no correlation, by its name."""


def _a_notice(series: str, cause: str, allowed: tuple[float, float]) -> Notice:
    message = f"C is given for the usual a = 2/3; the readings allow {allowed[0]:.2f} to {allowed[1]:.2f}. " + cause
    return Notice("a_assumed", f"series {series}", message)


def fit_all_series(
    runs: Sequence[FitRun], methods: Mapping[str, Route], spec: VesselFit, stated: StatedRig
) -> SeriesFits:
    """`methods` has each series that may give a correlation. The others take the usual `a`."""
    others = {run.series for run in runs} - set(methods)
    fit = fit_energy_balance(runs, spec, stated, assume_a=others)
    failures: dict[str, InputError] = {}
    causes: dict[str, str] = {}
    ranges: dict[str, tuple[float, float]] = {}
    for series, method in methods.items():
        try:
            points = series_points(series, method, fit).points
            require_separable(points, method, spec)
            if cause := why_a_is_open(series, points, method, fit):
                causes[series], ranges[series] = cause, allowed_range(series, fit)
        except InputError as error:
            failures[series] = error
    if ranges or (failures and not fit.solution.converged):
        fit = fit_energy_balance(runs, spec, stated, assume_a=[*others, *ranges, *failures])
    correlations = {}
    for series in (name for name in methods if name not in failures):
        try:
            if not fit.solution.converged:
                raise InputError("no_fit", "", NOT_CONVERGED)
            found = series_points(series, methods[series], fit)
            require_separated(series, found.runs, found.method, fit)
        except InputError as error:
            failures[series] = error
            continue
        if series in ranges:
            found = replace(found, notices=(*found.notices, _a_notice(series, causes[series], ranges[series])))
        correlations[series] = correlation_of(found, fit, ranges.get(series))
    return SeriesFits(fit, correlations, failures)


def cross_checked(campaign: SeriesFits) -> tuple[dict[str, VesselCorrelation], list[Notice]]:
    """The Wilson route for the series that took another, and where the two differ."""
    checked = {name: each for name, each in campaign.correlations.items() if each.method is not Route.WILSON}
    if not checked:
        return {}, []
    runs = [replace(run, route=Route.WILSON) for each in checked.values() for run in each.runs]
    wilson = fit_all_series(runs, dict.fromkeys(checked, Route.WILSON), campaign.fit.model.fit, campaign.fit.stated)
    notices = [
        Notice("routes_differ", f"series {name}", "The Wilson cross-check could not be made. " + error.message)
        for name, error in wilson.failures.items()
    ]
    for name, other in wilson.correlations.items():
        own, its = (each.curve(checked[name].centre) for each in (checked[name], other))
        apart = math.hypot(
            *(part.u for part in (*own.budget, *its.budget) if not isinstance(part.source, CommonDefault))
        )
        if abs(its.value - own.value) > max(_ROUTES_DIFFER * own.value, 2.5 * apart):
            message = (
                f"The Wilson route gives {100 * (its.value / own.value - 1):+.0f} % in Y. Check the wall sensors' "
                "depth and places."
            )
            notices.append(Notice("routes_differ", f"series {name}", message))
    return dict(wilson.correlations), notices

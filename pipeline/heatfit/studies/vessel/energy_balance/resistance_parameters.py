"""Which parameters of α and R a series has, and on which curves they act. Their priors stand in `priors`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.curves.problem import Parameter
from heatfit.studies.vessel.energy_balance import priors
from heatfit.studies.vessel.energy_balance.grid import FitCurve, Route, per_curve
from heatfit.studies.vessel.energy_balance.model import VesselModel
from heatfit.studies.vessel.energy_balance.stated_rig import StatedRig
from heatfit.studies.vessel.inputs.channels import STEAM
from heatfit.studies.vessel.inputs.schema import VesselFit
from heatfit.studies.vessel.inputs.side_streams import has_unmetered_coil
from heatfit.studies.vessel.uncorrected.metered_heat import MeteredEstimate
from heatfit.units.quantity import states_uncertainty

STEADY_FLOW = 1.05  # largest over smallest


@dataclass(frozen=True)
class SeriesParameters:
    """ln C = `ln_coefficient` − ln(film resistance) − Σ `centres`·exponent, over the exponents in `centres`."""

    key: str
    ln_coefficient: float
    centres: Mapping[str, float]
    """The logarithms of Re and Pr in the middle of the runs, where the level is least tied to the exponents."""
    outer_names: Mapping[str, str]
    """The name of each mode's parameter R."""
    parameters: Sequence[Parameter]

    def name(self, symbol: str) -> str:
        return f"{symbol}_{self.key}"


def _at_temperature(model: VesselModel, column: Array) -> Array:
    """One value for each curve."""
    return floats([curve.at_temperature @ column[rows] for curve, rows in zip(model.curves, model.rows, strict=True)])


def _known(name: str, **settings: Array) -> Parameter:
    return Parameter(name, "", settings, 1.0, 0.0)


def _is_loaded(model: VesselModel, own: Sequence[int]) -> bool:
    """Whether the outer film follows a load that changes: the condensate's, or the coolant's flow."""
    if model.curves[own[0]].grid.service_role == STEAM:
        return model.fit.steam_film == "fitted"
    flows = floats([model.conditions.capacity_rate[model.rows[index]].mean() for index in own])
    return bool(np.isfinite(flows).all() and flows.max() > STEADY_FLOW * flows.min())


def _one_service(model: VesselModel, own: Array, key: str, guess: float) -> list[Parameter]:
    """R for the curves that share a series, a mode and a service. `own` is 1 for those."""
    curves, given = model.curves, model.conditions
    main = (own > 0) & floats([curve.is_main for curve in curves]).astype(bool)

    def typical(values: Array) -> Array:
        return own * values[main].mean()

    centres = _known(
        f"centres_{key}",
        outer_centre=typical(_at_temperature(model, given.batch)),
        service_centre=typical(_at_temperature(model, given.driver)),
        typical_load=typical(_at_temperature(model, given.film_load)) - own,
        typical_free_load=typical(_at_temperature(model, given.free_load)) - own,
        typical_k=typical(per_curve(curves, lambda curve: curve.run.uncorrected.k.value)) - own,
    )
    parameters = [centres]
    # A tube's wall follows its stream. A jacket's may conduct enough along the path to be even.
    if _at_temperature(model, (1 - given.in_tubes) / given.capacity_rate)[main].any():
        parameters.append(priors.EVEN_WALL.parameter(f"even_wall_{key}", {"even_wall": own}))
    fitted = own * per_curve(curves, lambda curve: curve.run.route is not Route.STATED)
    if fitted.any():
        parameters.append(priors.OUTER.parameter(f"outer_{key}", {"outer": fitted}, guess))
        if _is_loaded(model, list(np.flatnonzero(main))):
            is_steam = curves[int(np.argmax(own))].grid.service_role == STEAM
            share = priors.CONDENSATE_SHARE if is_steam else priors.COOLANT_SHARE
            parameters.append(share.parameter(f"load_share_{key}", {"load_share": fitted}))
    return parameters


def _trends(curves: Sequence[FitCurve], in_series: Array, key: str) -> Iterator[Parameter]:
    """R's trends are common to heating and cooling, if the same service does both."""
    of_film = {"film_trend": priors.FILM_TREND, "film_bend": priors.FILM_BEND}
    if curves[int(np.argmax(in_series))].run.speed == 0:
        of_film = {"film_trend": priors.UNSTIRRED_TREND, "film_bend": priors.UNSTIRRED_BEND}
    yield from (prior.parameter(f"{name}_{key}", {name: in_series}) for name, prior in of_film.items())
    of_outer = {
        "outer_trend": priors.OUTER_TREND,
        "outer_bend": priors.OUTER_BEND,
        "service_trend": priors.SERVICE_TREND,
    }
    for role in dict.fromkeys(curve.grid.service_role for curve in curves):
        own = in_series * floats([curve.grid.service_role == role and not curve.by_wall for curve in curves])
        if own.any():
            yield from (prior.parameter(f"{name}_{key}_{role}", {name: own}) for name, prior in of_outer.items())
    # A liquid that flows slowly through a jacket is moved by its own buoyancy, so its film follows the flux.
    own = in_series * per_curve(curves, lambda curve: curve.has_liquid_jacket and curve.run.route is not Route.STATED)
    if own.any():
        yield priors.FREE_SHARE.parameter(f"free_share_{key}", {"free_share": own})


def _exponent(symbol: str, key: str, fit: VesselFit, acts_on: Mapping[str, Array], is_assumed: bool) -> Parameter:
    """One liquid cannot show b, and Y can be compared with that of others only at their b. So a doubted b stays."""
    assumed = priors.ASSUMED_EXPONENTS[symbol].parameter(f"{symbol}_{key}", acts_on)
    if (stated := getattr(fit, symbol)) is not None:
        return replace(assumed, expected=float(stated), spread=fit.doubt_of(symbol))
    return assumed if is_assumed else priors.FREE_EXPONENTS[symbol].parameter(assumed.name, acts_on)


def series_parameters(model: VesselModel, series: str, key: str, assume_a: bool, is_ideal: bool) -> SeriesParameters:
    """The first guess gives α and R equal shares of the smallest 1/k."""
    curves, given, fit = model.curves, model.conditions, model.fit
    in_series = per_curve(curves, lambda curve: curve.run.series == series)
    main = per_curve(curves, lambda curve: curve.run.series == series and curve.is_main and not curve.by_wall) > 0
    logarithms = {"a": _at_temperature(model, given.ln_reynolds), "b": _at_temperature(model, given.ln_prandtl)}
    centres = {symbol: float(values[main].mean()) for symbol, values in logarithms.items()}
    parameters = []
    for symbol in priors.FREE_EXPONENTS:
        acts_on = {symbol: in_series, "ln_coefficient": -centres.get(symbol, 0.0) * in_series}
        parameters.append(_exponent(symbol, key, fit, acts_on, assume_a and symbol == "a"))
        if symbol != "a" and getattr(fit, symbol) is not None:
            parameters.append(priors.OTHER_EXPONENT.parameter(f"other_{symbol}_{key}", acts_on))
    resistance = per_curve(curves, lambda curve: 1 / curve.run.uncorrected.k.value)[main]
    outer_guess = float(resistance.min()) / 2
    nusselt = 1 / (resistance - outer_guess) / _at_temperature(model, given.film_scale)[main]
    ln_coefficient = float(np.log(nusselt).mean())
    film_centre = _at_temperature(model, given.batch)[main].mean()
    parameters.append(
        _known(f"guess_{key}", ln_coefficient=ln_coefficient * in_series, film_centre=film_centre * in_series)
    )
    parameters.append(priors.FILM_RESISTANCE.parameter(f"film_resistance_{key}", {"film_resistance": in_series}))
    outer_names: dict[str, str] = {}
    for service in dict.fromkeys(curve.run.service for curve in curves if curve.run.series == series):
        _, mode, role = service
        own = floats([curve.run.service == service and not curve.by_wall for curve in curves])
        parameters += _one_service(model, own, f"{key}_{mode}_{role}", outer_guess)
        outer_names.setdefault(mode, f"outer_{key}_{mode}_{role}")
    if fit.corrections and not is_ideal:
        parameters += _trends(curves, in_series, key)
    return SeriesParameters(key, ln_coefficient, centres, outer_names, parameters)


def coil_parameters(model: VesselModel, stated: StatedRig) -> list[Parameter]:
    """These are of an unmetered coil beside the jacket. A stated conductance is expected to hold at every speed."""
    own = per_curve(model.curves, lambda curve: has_unmetered_coil(curve.grid))
    if not own.any():
        return []
    runs = [curve.run for curve in model.curves if has_unmetered_coil(curve.grid)]
    guess = float(np.median([run.uncorrected.coil for run in runs if isinstance(run.uncorrected, MeteredEstimate)]))
    coil = priors.COIL.parameter("coil", {"coil": own}, guess)
    film_share = priors.COIL_FILM.parameter("coil_film_share", {"coil_film_share": own})
    if runs[0].rig and runs[0].rig.coil and (conductance := runs[0].rig.coil.conductance):
        coil = stated.applied(conductance, coil)
        spread = 0.0 if states_uncertainty(conductance.text) else film_share.spread
        film_share = replace(film_share, expected=0.0, spread=spread)
    centre = _at_temperature(model, model.conditions.ln_usual_film)[own > 0].mean()
    return [_known("coil_centre", coil_centre=centre * own), coil, film_share]


def lone_run_parameters(model: VesselModel) -> list[Parameter]:
    """Without an agitator and a liquid only k has a meaning. The wall is put halfway along its resistance."""
    line = model.curves[0].run.uncorrected
    every = np.ones(len(model.curves))
    guess = _known(
        "guess",
        ln_coefficient=np.log(2 * line.k.value) * every,
        film_resistance=every,
        outer=every / (2 * line.k.value),
        film_centre=line.temperature * every,
        outer_centre=line.temperature * every,
        typical_k=(line.k.value - 1) * every,
    )
    level = priors.LONE_K.parameter("ln_k", {"ln_coefficient": every, "ln_outer_factor": -every})
    return [guess, level, priors.LONE_TREND.parameter("trend", {"film_trend": every, "outer_trend": -every})]

"""What a vessel study warns about in a correlation, and in the exponents that it assumes."""

import numpy as np

from heatfit.fit.curves.problem import Role
from heatfit.fit.curves.resuming import fit_memory
from heatfit.messages import Notice
from heatfit.studies.common.nusselt.checks import Advice, check_line, check_runs_agree
from heatfit.studies.vessel.correlation.power_law import VesselCorrelation
from heatfit.studies.vessel.energy_balance.fitting import EnergyFit
from heatfit.studies.vessel.energy_balance.grid import Route
from heatfit.studies.vessel.inputs.schema import VesselFit

_VISIBLE_IN_K = 0.015
_USUAL_A = (0.3, 0.9)
_CONTRADICTED = 3.0  # standard uncertainties


def _least_visible(correlation: VesselCorrelation) -> float:
    """Without wall sensors, a change of α shows only by its share of 1/k."""
    if correlation.method is Route.WALL:
        return 0.0
    k = np.array([run.uncorrected.k.value for run in correlation.runs])
    return _VISIBLE_IN_K / float(np.min(k / correlation.line.run_means(correlation.points.alpha)))


def _outlier_advice(correlation: VesselCorrelation) -> str:
    return "Check its speed and its readings." if correlation.runs[0].is_steady else "Check its speed and its mass."


def check_wilson_line(correlation: VesselCorrelation) -> list[Notice]:
    return check_runs_agree(correlation.line, _outlier_advice(correlation), _least_visible(correlation))


def check_correlation(correlation: VesselCorrelation, is_corrected: bool) -> list[Notice]:
    modes = 'Check e (try e = "free"), the wall sensors and the heat losses.'
    uncorrected = "A loss, a lag or an offset does that; switch the corrections on."
    advice = Advice(
        modes_differ=None if correlation.method is Route.WILSON else modes,  # each mode then has its own R
        bend="The flow may change from laminar to turbulent. Split the series by speed.",
        outlier=_outlier_advice(correlation),
        scatter="Check the speeds and the channels.",
        exponent="Check the speeds." if is_corrected else uncorrected,
    )
    return [*correlation.notices, *check_line(correlation.line, "Re", _USUAL_A, advice, _least_visible(correlation))]


def assumed_exponents(spec: VesselFit, where: str) -> list[Notice]:
    assumed = []
    for name in (name for name in "be" if name not in spec.model_fields_set):
        doubt = f" ± {spec.doubt_of(name):g}" if spec.doubt_of(name) else ""
        assumed.append(f"{name} = {getattr(spec, name):.3g}{doubt}")
    if not assumed:
        return []
    moves = " The readings may move e from there." if "e" not in spec.model_fields_set and spec.doubt_of("e") else ""
    message = f'Assumed the usual {" and ".join(assumed)}.{moves} State a value, with or without "+/-", or "free".'
    return [Notice("exponent_assumed", where, message)]


def contradicted_exponents(correlation: VesselCorrelation, fit: EnergyFit) -> list[Notice]:
    """The residuals are tested first, since the fit with a free exponent is costly. A first look does without."""
    if fit_memory().was_resumed:
        return []
    series, spec = fit.series[correlation.series], fit.model.fit
    candidates = {parameter.name: parameter for parameter in fit.solution.problem.having(Role.CANDIDATE)}
    evidence = {
        symbol: abs(fit.near.evidence_for(candidates[series.name(f"other_{symbol}")]))
        for symbol in "be"
        if series.name(f"other_{symbol}") in candidates
    }
    symbol = max(evidence, key=evidence.__getitem__, default=None)
    if symbol is None or evidence[symbol] < _CONTRADICTED:
        return []
    freed = fit.fit_again(spec.model_copy(update={symbol: None}))
    if not freed.solution.converged:
        return []
    curves = freed.curves_of(correlation.runs[0])[:1]
    found, taken = freed.setting(symbol, curves), correlation.exponents[symbol]
    if abs(found.value - taken.value) < _CONTRADICTED * max(found.u, taken.u):
        return []
    effect = ""
    if "a" in correlation.free:
        effect = f" With that, a would be {freed.setting('a', curves)} in place of {correlation.exponents['a']}."
    message = (
        f"{symbol} is taken as {taken.value:.3g}, but the readings give {found}.{effect} Check {symbol} and the "
        f'viscosity, or write {symbol} = "free" under [fit].'
    )
    return [Notice("stated_value_off", f"series {correlation.series}", message)]

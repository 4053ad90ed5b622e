"""One log of a solid by itself: its corrected rate, and the coefficient of its whole heat flow."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Limits
from heatfit.campaign.transient.ln_time_line import find_line
from heatfit.campaign.transient.readings import Signals
from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Perturbation, vary
from heatfit.messages import InputError, Notice
from heatfit.studies.convection.body import Body
from heatfit.studies.convection.checks import check_conduction
from heatfit.studies.convection.curve import SolidCurve, fit_curve
from heatfit.studies.convection.point import coefficient_estimate, whole_coefficient
from heatfit.studies.convection.rig import CURVES
from heatfit.studies.convection.runs import UNKNOWN_TREND
from heatfit.studies.convection.schema import BodySpec


def fit_solid_log(signals: Signals, limits: Limits, where: str) -> SolidCurve:
    """Nothing is known of the fluid, so the rate may change along the curve by as much as it does in still air."""
    found, line, rate = find_line(CURVES, signals, None, limits, where)
    try:
        return fit_curve(
            found, line, rate, lambda body, _: np.ones(len(body)), UNKNOWN_TREND, signals["stream"].is_logged
        )
    except InputError as error:
        raise error.within(where) from None


@dataclass(frozen=True)
class SolidCoefficients:
    """They include radiation and any end loss."""

    k: Estimate
    k_line: Estimate
    conductance: Estimate | None
    biot: float | None
    notices: list[Notice]


def solid_coefficients(curve: SolidCurve, spec: BodySpec, where: str) -> SolidCoefficients:
    def k_of(perturb: Perturbation) -> float:
        return whole_coefficient(curve, Body(spec, perturb), curve.temperature, "log", where)

    def k_of_line(perturb: Perturbation) -> float:
        rate = curve.line_rate.value + sum(perturb(part.source, part.u) for part in curve.line_rate.budget)
        return rate * Body(spec, perturb).capacity_per_area(curve.temperature)

    k = coefficient_estimate(vary(k_of, doubts_bare_values=True), float, curve)
    of_line = vary(k_of_line)
    k_line = Estimate.combined(of_line.nominal, of_line.contributions(float, *curve.line_rate.budget))
    conductance = None
    with suppress(InputError):  # a long cylinder or a wide plate needs no area
        varied = vary(lambda perturb: k_of(perturb) * Body(spec, perturb).area(), doubts_bare_values=True)
        conductance = coefficient_estimate(varied, float, curve)
    biot = Body(spec, Perturbation()).biot(k.value)
    return SolidCoefficients(k, k_line, conductance, biot, check_conduction(k, biot, where))

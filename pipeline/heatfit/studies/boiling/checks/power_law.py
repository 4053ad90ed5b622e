"""Warnings about a fitted power law: outliers, scatter and unusual exponents."""

import numpy as np

from heatfit.campaign.context import StudyContext
from heatfit.campaign.steady.point import suspected
from heatfit.fit.checks import check_exponent, check_outlier, check_scatter
from heatfit.fit.estimate import Estimate
from heatfit.fit.regression import least_squares, slope_weights
from heatfit.messages import Notice
from heatfit.physics.boiling.soviet import BAR
from heatfit.sentences import extent, say, symbols
from heatfit.studies.boiling.correlation.power_law import NARROWEST_FLUX, BoilingCorrelation
from heatfit.studies.boiling.points.regimes import SortedPoints

_FLAT_SUPERHEAT = 0.95  # θ goes with q^(1 − n)
_USUAL_M = (-0.1, 1.0)
_TYPICAL_M = 0.3
_LEAST_CHANGE_OF_N = 0.005
_USUAL_N = (0.45, 0.92)


def _pressure_drift(series: SortedPoints, n: Estimate) -> list[Notice]:
    """Warns of a pressure that varies too little to fit m, but enough to pass for an effect of the flux."""
    points = series.fitted
    if not (n.u and np.ptp(points.flux)):
        return []
    change = _TYPICAL_M * float(slope_weights(np.log(points.flux)) @ np.log(points.pressure))
    if abs(change) < max(2 * n.u, _LEAST_CHANGE_OF_N):
        return []
    message = say(
        "The pressure moves with the flux, from {span:.3g bar}. With a typical m of {m}, that makes up {change:+.3f} "
        "of n, which is not in its interval. Hold the pressure, or fix m under [fit].",
        span=extent(points.pressure / BAR),
        m=_TYPICAL_M,
        change=change,
    )
    return [Notice("pressure_drifts", f"series {series.name}", message)]


def is_credible(correlation: BoilingCorrelation, context: StudyContext) -> bool:
    """False if the superheat does not rise with the flux: α = q/θ then follows q whatever the liquid does."""
    series, n = correlation.series, correlation.exponent("n")
    where, points = f"series {series.name}", series.fitted
    assert n
    columns = [np.ones(len(points)), np.log(points.flux)]
    if "m" in correlation.index:
        columns.append(np.log(points.pressure))
    design = np.column_stack(columns)
    places = [suspected(point, symbols("α")) for point, used in zip(series.read, series.used, strict=True) if used]
    context.warnings += check_outlier(design, np.log1p(correlation.deviations), places, "Check its readings.")
    own_n = least_squares(design, np.log(points.alpha))[1]
    spans = points.flux.max() / points.flux.min() >= NARROWEST_FLUX and len(points) >= len(columns)
    if (spans and own_n > _FLAT_SUPERHEAT) or n.ci95[1] > 1:
        message = say(
            "The superheat, {superheats:.2f K}, does not clearly rise with the flux, so a power law would only restate "
            "`α = q/θ`, and none is given. Check the sensors and widen the range of flux.",
            superheats=(points.superheat.min(), points.superheat.max()),
        )
        context.warn("superheat_flat", where, message)
        return False
    context.warnings += check_scatter(
        correlation.deviations, where, "Check the sensors, and for points of another regime."
    )
    context.warnings += check_exponent("n", n, _USUAL_N, where, "Check the points.")
    if m := correlation.exponent("m"):
        advice = "Check the pressures."
        if not any("pressure" in source.traces for source in series.sources):
            advice = (
                "The pressures come from the thermometer, which a cold pool or a lifted probe misleads. If the "
                'pressure stayed the same, state it, as in pressure = "1 atm".'
            )
        context.warnings += check_exponent("m", m, _USUAL_M, where, advice)
    else:
        context.warnings += _pressure_drift(series, n)
        message = say(
            "There is no m, because all points are near {pressure:.3g bar}. A holds at that pressure.",
            pressure=points.pressure.mean() / BAR,
        )
        context.warn("exponent_not_fitted", where, message)
    return True

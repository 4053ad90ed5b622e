"""Warnings about a fitted power law: a bend, outliers, scatter and unusual exponents."""

import numpy as np

from heatfit.arrays import Array
from heatfit.campaign.context import StudyContext
from heatfit.campaign.steady.point import suspected
from heatfit.fit.checks import LEAST_OUTLIER, check_exponent, check_outlier, check_scatter
from heatfit.fit.estimate import SCATTER, Estimate, coverage_factor
from heatfit.fit.regression import least_squares, left_out_residuals, ordinary_fit, slope_weights
from heatfit.messages import Notice
from heatfit.physics.boiling.soviet import BAR
from heatfit.sentences import extent, say, symbols
from heatfit.studies.boiling.correlation.power_law import NARROWEST_FLUX, BoilingCorrelation
from heatfit.studies.boiling.points.regimes import SortedPoints
from heatfit.studies.boiling.points.rod import SIDE_LOSS
from heatfit.studies.boiling.points.surface import SurfacePoints

_FLAT_SUPERHEAT = 0.95  # θ goes with q^(1 − n)
_USUAL_M = (-0.1, 1.0)
_TYPICAL_M = 0.3
_LEAST_CHANGE_OF_N = 0.005
_USUAL_N = (0.45, 0.92)
_HARDLY_RISES = 0.2  # an n below even that of free convection
_BEND_CHANCE = 0.01
_SPARE_POINTS = 2  # beyond the constants of a bent curve
_TIED = 1e-3  # columns that differ by less than this cannot be told apart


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


def _scatter_about(design: Array, y: Array) -> float:
    return float(np.sqrt(np.sum((y - design @ least_squares(design, y)) ** 2) / (len(y) - design.shape[1])))


def _is_bent(design: Array, points: SurfacePoints) -> bool:
    """Whether a bend is sure, large enough to matter, and explains the misses better than any one point does."""
    x, y = np.log(points.flux), np.log(points.alpha)
    bent = np.column_stack([design, (x - x.mean()) ** 2])
    if len(x) < bent.shape[1] + _SPARE_POINTS or np.linalg.matrix_rank(bent, tol=_TIED) < bent.shape[1]:
        return False
    fitted = ordinary_fit(bent, y)
    curvature = fitted.parameter(bent.shape[1] - 1)
    is_sure = abs(curvature.value) > coverage_factor(curvature.dof, _BEND_CHANCE) * curvature.u
    sag = abs(curvature.value) * np.ptp(x) ** 2 / 4
    with_knee = np.column_stack([bent, (x - x.mean()) ** 3])  # a curve may be straight at first, and bend late
    scatter = min(_scatter_about(bent, y), _scatter_about(with_knee, y))
    return bool(is_sure and sag > LEAST_OUTLIER and scatter < left_out_residuals(design, y)[1].min())


def _bend_notice(correlation: BoilingCorrelation, design: Array) -> Notice:
    points = correlation.series.fitted
    x = np.log(points.flux)
    middle = float(np.median(x))
    halves = np.column_stack([np.minimum(x - middle, 0), np.maximum(x - middle, 0), np.delete(design, 1, axis=1)])
    lower, upper = least_squares(halves, np.log(points.alpha))[:2]
    message = say(
        "The boiling curve is bent, so one power law does not hold: n is {lower:.2f} below {middle:.0f W/m²} and "
        "{upper:.2f} above. The fit is an average, which misses points by up to {miss:.0f} %. Use the points "
        "themselves, or fit a narrower range with lowest_flux and highest_flux under [fit].",
        lower=lower,
        upper=upper,
        middle=float(f"{np.exp(middle):.2g}"),
        miss=100 * np.abs(correlation.deviations).max(),
    )
    return Notice("curve_bent", f"series {correlation.series.name}", message)


def _refusal(correlation: BoilingCorrelation, design: Array, n: Estimate) -> Notice | None:
    """Why no power law can be given, if that is so."""
    points, where = correlation.series.fitted, f"series {correlation.series.name}"
    superheats = (points.superheat.min(), points.superheat.max())
    spans = points.flux.max() / points.flux.min() >= NARROWEST_FLUX and len(points) >= design.shape[1]
    own_n = least_squares(design, np.log(points.alpha))[1]
    if spans and own_n > _FLAT_SUPERHEAT:
        message = say(
            "The superheat, {superheats:.2f K}, does not clearly rise with the flux, so a power law would only restate "
            "`α = q/θ`, and none is given. Check the sensors and widen the range of flux.",
            superheats=superheats,
        )
        return Notice("superheat_flat", where, message)
    if n.ci95[1] <= 1:
        return None
    source = n.budget[0].source if n.budget else SCATTER
    if source == SIDE_LOSS:
        cause = "The rod's loss from its side is not known. State side_loss under [heater]."
    elif SCATTER in source:
        cause = "The points are too few for their scatter. Add points, over a wider range of flux."
    else:
        cause = say("Most of that comes from the uncertainty of {source}. Reduce it.", source=source)
    message = say(
        "The 95 % interval of n, {interval}, reaches 1, so no power law is given. {cause} Or fix n under [fit].",
        interval=n.interval_text,
        cause=cause,
    )
    return Notice("exponent_uncertain", where, message)


def is_credible(correlation: BoilingCorrelation, context: StudyContext) -> bool:
    """False if n may be 1. The superheat would then not rise, and α = q/θ would follow q whatever the liquid does."""
    series, n = correlation.series, correlation.exponent("n")
    where, points = f"series {series.name}", series.fitted
    assert n
    columns = [np.ones(len(points)), np.log(points.flux)]
    if "m" in correlation.index:
        columns.append(np.log(points.pressure))
    design = np.column_stack(columns)
    is_bent = _is_bent(design, points)
    if not is_bent:  # the ends of a bent curve lie furthest from any line, and are not to blame
        places = [suspected(point, symbols("α")) for point, used in zip(series.read, series.used, strict=True) if used]
        context.warnings += check_outlier(design, np.log1p(correlation.deviations), places, "Check its readings.")
    if refusal := _refusal(correlation, design, n):
        context.warnings.append(refusal)
        return False
    if is_bent:
        context.warnings.append(_bend_notice(correlation, design))
    else:
        advice = "Check the sensors, and for points of another regime."
        context.warnings += check_scatter(correlation.deviations, where, advice)
    advice = "Check the points."
    if n.value < _HARDLY_RISES:
        advice = say("`α` hardly rises with the flux. Look for a resistance between the sensors and the surface.")
    context.warnings += check_exponent("n", n, _USUAL_N, where, advice)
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

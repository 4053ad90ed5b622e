"""What a boiling study warns about."""

import numpy as np

from heatfit.campaign.context import StudyContext
from heatfit.campaign.steady.point import suspected
from heatfit.fit.checks import check_exponent, check_outlier, check_scatter
from heatfit.fit.estimate import Estimate
from heatfit.fit.regression import least_squares, slope_weights
from heatfit.messages import Notice
from heatfit.physics.boiling.soviet import BAR
from heatfit.sentences import extent, joined, say
from heatfit.studies.boiling.correlation import NARROWEST_FLUX, Correlation
from heatfit.studies.boiling.crisis import Crisis, zuber_flux
from heatfit.studies.boiling.regimes import Reason, SeriesPoints, hysteresis

_FLAT_SUPERHEAT = 0.95  # θ goes with q^(1 − n)
_USUAL_M = (-0.1, 1.0)
_TYPICAL_M = 0.3
_LEAST_CHANGE_OF_N = 0.005
_MOST_NAMED = 4
_USUAL_N = (0.45, 0.92)


def _named(series: SeriesPoints, reason: Reason) -> str:
    ids = [point.id for point, why in zip(series.read, series.reason, strict=True) if why is reason]
    if len(ids) > _MOST_NAMED:
        return f"{len(ids)} points"
    return f"point {ids[0]}" if len(ids) == 1 else f"points {', '.join(ids)}"


def _crisis_notice(where: str, crisis: Crisis, is_table: bool) -> Notice:
    beside = ""
    if crisis.zuber:
        beside = say(
            ", which is {share:.2f} times Zuber's {zuber:.0f kW/m²}",
            share=crisis.flux / crisis.zuber,
            zuber=crisis.zuber / 1000,
        )
    message = say(
        "In {run} at {pressure:.3g bar}, the surface ran away after {flux:.0f kW/m²}{beside}. That is taken as the "
        "critical flux, and what follows is not fitted. If there was no crisis, check the surface's readings there.",
        run=crisis.run if is_table else f"run {crisis.run}",
        pressure=crisis.pressure / BAR,
        flux=crisis.flux / 1000,
        beside=beside,
    )
    return Notice("boiling_crisis", where, message)


def _check_zuber(series: SeriesPoints, context: StudyContext) -> None:
    """Each pressure has its own limit."""
    for level in np.unique(series.level[series.used]):
        points = series.points[series.used & (series.level == level)]
        limit = zuber_flux(points, series.fluid)
        if (above := points.flux > limit).any():
            message = say(
                "At {pressure:.3g bar} the flux exceeds Zuber's critical flux, {limit:.0f kW/m²}, at {count} of the "
                "points. Check the flux; if those are film boiling, leave them out.",
                pressure=points.pressure.mean() / BAR,
                limit=limit[above].mean() / 1000,
                count=above.sum(),
            )
            context.warn("above_critical_flux", f"series {series.name}", message)


def check_points(series: SeriesPoints, context: StudyContext) -> None:
    where = f"series {series.name}"
    if reasons := dict.fromkeys(filter(None, series.reason)):
        listed = "; ".join(f"{_named(series, reason)} ({reason})" for reason in reasons)
        context.warn("points_left_out", where, f"Left out of the fit: {listed}. The table of points marks each.")
    context.warnings += [_crisis_notice(where, crisis, series.sources[0].log is None) for crisis in series.crises]
    for found in hysteresis(series):
        if abs(found.share) > 0.1 and abs(found.excess) > 0.3:
            message = say(
                "At {pressure:.3g bar} and {flux:.0f W/m²}, the superheat with rising flux differs by "
                '{excess:+.1f K} from that with falling flux. direction = "falling" under [fit] fits one branch.',
                pressure=found.pressure / BAR,
                flux=found.flux,
                excess=found.excess,
            )
            context.warn("hysteresis", where, message)
    if not series.used.any():
        return
    state = series.state
    if beyond := state.beyond_range():
        names_in_ranges = joined(
            ", ",
            (
                say("{name} ({valid:.0f °C})", name=name.replace("_", " "), valid=(c.low, c.high))
                for name, c in beyond.items()
            ),
        )
        context.warn(
            "property_range",
            where,
            say(
                "Extrapolated for {fluid}: {names_in_ranges}. Check the fluid, or give a table.",
                fluid=series.fluid.name,
                names_in_ranges=names_in_ranges,
            ),
        )
    _check_zuber(series, context)


def _pressure_drift(series: SeriesPoints, n: Estimate) -> list[Notice]:
    """Too little to fit m, but enough to pass for an effect of the flux."""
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


def is_credible(correlation: Correlation, context: StudyContext) -> bool:
    """False if the superheat does not rise with the flux: α = q/θ then follows q whatever the liquid does."""
    series, n = correlation.series, correlation.exponent("n")
    where, points = f"series {series.name}", series.fitted
    assert n
    columns = [np.ones(len(points)), np.log(points.flux)]
    if "m" in correlation.index:
        columns.append(np.log(points.pressure))
    design = np.column_stack(columns)
    places = [suspected(point, "α") for point, used in zip(series.read, series.used, strict=True) if used]
    context.warnings += check_outlier(design, np.log1p(correlation.deviations), places, "Check its readings.")
    own_n = least_squares(design, np.log(points.alpha))[1]
    spans = points.flux.max() / points.flux.min() >= NARROWEST_FLUX and len(points) >= len(columns)
    if (spans and own_n > _FLAT_SUPERHEAT) or n.ci95[1] > 1:
        message = say(
            "The superheat, {superheats:.2f K}, does not clearly rise with the flux, so a power law would only "
            "restate α = q/θ, and none is given. Check the sensors and widen the range of flux.",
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

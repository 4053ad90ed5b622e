"""Warnings about a series' points: those left out, a crisis, hysteresis and the properties' range."""

import numpy as np

from heatfit.campaign.context import StudyContext
from heatfit.messages import Notice
from heatfit.physics.boiling.soviet import BAR
from heatfit.sentences import joined, say
from heatfit.studies.boiling.points.crisis import Crisis, zuber_flux
from heatfit.studies.boiling.points.regimes import SAME_PRESSURE, Reason, SortedPoints, hysteresis

_MOST_NAMED = 4


def _named(series: SortedPoints, reason: Reason) -> str:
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
    bracket = ""
    if crisis.flux_beyond:
        bracket = say(
            " The true one may be as high as the next step, {flux:.0f kW/m²}.", flux=crisis.flux_beyond / 1000
        )
    message = say(
        "In {run} at {pressure:.3g bar}, the surface ran away after {flux:.0f kW/m²}{beside}. That is taken as the "
        "critical flux, and what follows is not fitted.{bracket} If there was no crisis, check the surface's readings "
        "there.",
        bracket=bracket,
        run=crisis.run if is_table else f"run {crisis.run}",
        pressure=crisis.pressure / BAR,
        flux=crisis.flux / 1000,
        beside=beside,
    )
    return Notice("boiling_crisis", where, message)


def _check_zuber(series: SortedPoints, context: StudyContext) -> None:
    """Warns of fluxes above Zuber's limit, which differs from one pressure to the next."""
    for level in np.unique(series.level[series.used]):
        points = series.points[series.used & (series.level == level)]
        pressure = float(points.pressure.mean())
        if any(abs(np.log(crisis.pressure / pressure)) < np.log(SAME_PRESSURE) for crisis in series.crises):
            continue  # the crisis was seen, and its warning compares it with that limit
        limit = zuber_flux(points, series.fluid)
        if (above := points.flux > limit).any():
            message = say(
                "At {pressure:.3g bar} the flux exceeds Zuber's critical flux, {limit:.0f kW/m²}, at {count} of the "
                "points. Check the flux; if those are film boiling, leave them out.",
                pressure=pressure / BAR,
                limit=limit[above].mean() / 1000,
                count=above.sum(),
            )
            context.warn("above_critical_flux", f"series {series.name}", message)


def check_points(series: SortedPoints, context: StudyContext) -> None:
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
    if beyond := series.state.beyond_range():
        ranges = [
            say("{name} ({valid:.0f °C})", name=n.replace("_", " "), valid=(c.low, c.high)) for n, c in beyond.items()
        ]
        message = say(
            "Extrapolated for {fluid}: {ranges}. Check the fluid, or give a table.",
            fluid=series.fluid.name,
            ranges=joined(", ", ranges),
        )
        context.warn("property_range", where, message)
    _check_zuber(series, context)

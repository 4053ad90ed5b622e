"""The flows of a study's points: which were varied, and which points repeat one setting."""

from collections.abc import Sequence

import numpy as np

from heatfit.arrays import Array, Indices, floats
from heatfit.campaign.context import StudyContext
from heatfit.fit.estimate import Estimate
from heatfit.fit.wilson import SAME_FLOW
from heatfit.messages import InputError
from heatfit.sentences import say
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy
from heatfit.studies.exchanger.points.operating_point import OperatingPoint
from heatfit.studies.exchanger.points.streams import UNRESOLVED

_VARIES = 1.3  # the factor by which a flow must vary to be fitted unasked
_WANDERS = 1.1  # the factor from which a film that is not fitted cannot pass as constant


def flows(points: Sequence[OperatingPoint], name: str) -> Array:
    return floats([point.streams[name].flow for point in points])


def trials(points: Sequence[OperatingPoint]) -> Indices:
    """Successive readings at the same flows share their errors, and count as one trial."""
    liquids = [name for name in points[0].streams if all(np.isfinite(p.streams[name].capacity_rate) for p in points)]
    rates = floats([[point.streams[name].capacity_rate for name in liquids] for point in points])
    is_measured = np.array([[point.streams[name].measured for name in liquids] for point in points[1:]], bool)
    changes = np.abs(np.diff(np.log(rates), axis=0))
    is_measured = is_measured.reshape(changes.shape)
    # A flow from the heat balance scatters, so only a large change shows that it was turned.
    is_turned = changes > np.where(is_measured, SAME_FLOW, np.log(_WANDERS))
    is_same = is_measured.any(axis=1) & ~is_turned.any(axis=1)
    return np.concatenate([[0], np.cumsum(~is_same)])


def _measured_spread(points: Sequence[OperatingPoint], name: str) -> float:
    rates = [point.streams[name].capacity_rate for point in points if point.streams[name].measured]
    return max(rates) / min(rates) if rates else 1.0


def _sure_spread(points: Sequence[OperatingPoint], name: str) -> float:
    """The factor by which a flow varies at least. One from the balance is only as good as its change of temperature."""
    least, most = [], []
    for point in points:
        state = point.streams[name]
        parts = point.varied.contributions(lambda values: values.streams[name].change)
        error = 0.0 if state.measured else max(Estimate.combined(0.0, parts).ci95[1], UNRESOLVED)
        least.append(abs(state.duty) / (abs(state.change) + error) if error else state.capacity_rate)
        if state.measured:
            most.append(state.capacity_rate)
        elif abs(state.change) > error:
            most.append(abs(state.duty) / (abs(state.change) - error))
    return max(least) / min(most, default=np.inf)


def _warn_of_unfitted(name: str, factor: float, is_measured: bool, is_any_fitted: bool, context: StudyContext) -> None:
    where = f"Wilson fit, stream {name}"
    if is_any_fitted and factor > _WANDERS:
        varies = "Its flow varies" if is_measured else "By the heat balance, its flow varies at least"
        remedy = "add it to wilson under [fit]" if is_measured else "measure it"
        message = (
            f"{varies} by a factor of {factor:.2f}, but its film is taken as constant. Hold it steady, or {remedy}."
        )
        context.warn("outer_film_varies", where, message)
    elif not is_measured and factor > _VARIES:
        message = say(
            "Its flow varies, but it comes from the heat balance and shares `kF`'s errors, so no fit was made on it. "
            "Measure it, or insist with wilson under [fit]."
        )
        context.warn("flow_inferred", where, message)


def fitted_streams(points: Sequence[OperatingPoint], study: ExchangerStudy, context: StudyContext) -> tuple[str, ...]:
    """The streams that the study names for the Wilson fit, or else those whose measured flow was varied."""
    liquids = [name for name, stream in study.streams.items() if not stream.is_steam]
    if all(point.setting.arrangement == "stirred-tank" for point in points):
        liquids.remove(study.stirred_stream())  # the stirrer makes its film, not the flow through the tank
    names = study.fit.wilson
    if names is None:
        names = tuple(
            n for n in liquids if _measured_spread(points, n) > _VARIES and np.isfinite(flows(points, n)).all()
        )
        names = names if len(set(trials(points))) > len(names) + 1 else ()
    elif not names:
        return ()
    for name in names:
        if not np.isfinite(flows(points, name)).all():
            message = "A Wilson fit needs its flow at every point. Measure it; or add fluid or cp, if they are missing."
            raise InputError("missing_key", f"[streams.{name}]", message)
        if not all(point.streams[name].measured for point in points):
            message = say(
                "Its flow comes from the heat balance, so it shares `kF`'s errors. Measure it for a sound fit."
            )
            context.warn("flow_inferred", f"Wilson fit, stream {name}", message)
    for name in (name for name in liquids if name not in names):
        is_measured = any(point.streams[name].measured for point in points)
        _warn_of_unfitted(name, _sure_spread(points, name), is_measured, bool(names), context)
    return names

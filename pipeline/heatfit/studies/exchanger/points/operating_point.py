"""An operating point reduced: duties and their balance and, for two streams, kF, effectiveness and NTU."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from heatfit.arrays import floats
from heatfit.campaign.context import StudyContext
from heatfit.fit.estimate import SCATTER, Contribution, Estimate
from heatfit.fit.propagate import Perturbation, Varied, vary
from heatfit.messages import InputError
from heatfit.physics import two_stream
from heatfit.physics.two_stream import Arrangement
from heatfit.sentences import say
from heatfit.studies.exchanger.checks.heat_balance import (
    LeftOut,
    balance_notice,
    dead_meter,
    dead_meter_notice,
    is_impossible,
    without_meter,
)
from heatfit.studies.exchanger.inputs.areas import transfer_area
from heatfit.studies.exchanger.inputs.channels import Setting
from heatfit.studies.exchanger.inputs.media import Medium
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy
from heatfit.studies.exchanger.points.films import film_coefficients, film_key, film_notices
from heatfit.studies.exchanger.points.streams import StreamState, heat_balance, states

IMBALANCE = f"{SCATTER} between the two duties"
_SCATTER_DOF = 8
_SHAKY = 0.15


@dataclass(frozen=True)
class PointValues:
    streams: Mapping[str, StreamState]
    results: Mapping[str, float]


@dataclass(frozen=True)
class OperatingPoint:
    setting: Setting
    varied: Varied[PointValues]
    results: Mapping[str, Estimate]
    duties: Mapping[str, Estimate]
    left_out: LeftOut | None = None
    """Why no fit uses it."""

    @property
    def streams(self) -> Mapping[str, StreamState]:
        return self.varied.nominal.streams


def _arrangement(setting: Setting, study: ExchangerStudy, found: Mapping[str, StreamState]) -> Arrangement:
    if setting.arrangement is None and not study.has_steam:
        raise InputError("missing_key", "[exchanger]", 'Add the arrangement, such as arrangement = "counterflow".')
    weaker = max(found, key=lambda name: abs(found[name].change))
    if setting.arrangement == "stirred-tank":
        return "weaker stirred" if weaker == study.stirred_stream() else "stronger stirred"
    if setting.arrangement == "crossflow" and study.exchanger.mixed:
        return "weaker mixed" if weaker == study.exchanger.mixed else "stronger mixed"
    return cast(Arrangement, setting.arrangement or "counterflow")


def _duty(found: Mapping[str, StreamState], study: ExchangerStudy) -> float:
    """Condensate also holds the losses to the room and the steam's moisture, so the other stream's duty is better."""
    chosen = [state for name, state in found.items() if name == study.fit.duty or study.fit.duty == "mean"]
    chosen = chosen or [state for name, state in found.items() if not study.streams[name].is_steam]
    return float(np.mean([abs(state.duty) for state in chosen]))


def mean_difference(found: Mapping[str, StreamState], arrangement: Arrangement) -> float:
    """Δt_m of two streams; NaN if no exchanger of this arrangement gives their four temperatures."""
    cold, hot = sorted(found.values(), key=lambda state: state.inlet)
    return two_stream.mean_difference(hot.inlet - cold.inlet, -hot.change, cold.change, arrangement)


def _two_streams(
    setting: Setting, study: ExchangerStudy, found: Mapping[str, StreamState], perturb: Perturbation
) -> dict[str, float]:
    (cold_name, cold), (hot_name, hot) = sorted(found.items(), key=lambda item: item[1].inlet)
    arrangement = _arrangement(setting, study, found)
    span = hot.inlet - cold.inlet
    smaller, larger = sorted([-hot.change, cold.change])
    possible = span > 0 and larger > 0 and (smaller > 0 or np.isinf([hot.capacity_rate, cold.capacity_rate]).any())
    difference = mean_difference(found, arrangement) if possible else np.nan
    if np.isnan(difference) or (study.streams[cold_name].is_steam and span):
        hint = " Counterflow could." if possible and larger < span and not study.streams[cold_name].is_steam else ""
        message = say(
            "No {arrangement} exchanger takes {hot_name} from {hot_ends:.1f °C} and {cold_name} from "
            "{cold_ends:.1f °C}.{hint} Check the arrangement, and whether two sensors are swapped.",
            arrangement=setting.arrangement or "steam-heated",
            hot_name=hot_name,
            hot_ends=(hot.inlet, hot.outlet),
            cold_name=cold_name,
            cold_ends=(cold.inlet, cold.outlet),
            hint=hint,
        )
        raise InputError("temperatures_cross", "", message)
    duty = _duty(found, study)
    weaker = min(hot.capacity_rate, cold.capacity_rate)
    conductance = duty / difference
    results = {"duty": duty, "mean_difference": difference, "kF": conductance}
    if area := transfer_area(study.exchanger, perturb):
        results["k"] = conductance / area
    results |= film_coefficients(setting, found, duty, difference, study, perturb)
    return results | {"effectiveness": duty / (weaker * span), "NTU": conductance / weaker}


def _values(setting: Setting, study: ExchangerStudy, media: Mapping[str, Medium], perturb: Perturbation) -> PointValues:
    found = states(setting, media, perturb)
    results = _two_streams(setting, study, found, perturb) if len(found) == 2 else {}
    if wrong := [name for name, state in found.items() if not state.capacity_rate > 0]:
        message = f"No flow of {wrong[0]} closes the heat balance. Check whether its inlet and outlet are swapped."
        raise InputError("temperatures_cross", "", message)
    return PointValues(found, results | {"heat_balance": heat_balance(found)})


def _estimate(
    point: Varied[PointValues], extract: Callable[[PointValues], float], is_logged: bool, *more: Contribution
) -> Estimate:
    parts = point.contributions(extract)
    dof = _SCATTER_DOF if is_logged else np.inf
    return Estimate.combined(
        extract(point.nominal), [*(replace(p, dof=dof) if p.source.startswith(SCATTER) else p for p in parts), *more]
    )


def _check(point: OperatingPoint, study: ExchangerStudy, media: Mapping[str, Medium], context: StudyContext) -> None:
    where = f"point {point.setting.id}"
    conductance = point.results.get("kF")
    if not point.setting.is_steady and point.left_out is not LeftOut.NO_FLOW:  # a dead meter never settles
        context.warn(
            "not_settled",
            where,
            "Its temperatures never settled, or a flow did not, so it is listed but not fitted. To "
            "accept it, give it a run of its own with a window inside the step. If each row of the file is a point, "
            'write points = "FILE" in place of the runs.',
        )
    if notice := balance_notice(where, point.results.get("heat_balance"), study):
        context.warnings.append(notice)
    elif conductance and conductance.u > _SHAKY * conductance.value:
        message = say(
            "`kF` is only known to {percent:.0f} %, mostly through {source}. Aim at larger temperature differences.",
            percent=100 * conductance.u / conductance.value,
            source=conductance.budget[0].source,
        )
        context.warn("poorly_determined", where, message)
    context.warnings += film_notices(point.setting, point.streams, point.results, study)
    for name, state in point.streams.items():
        if np.isinf(state.capacity_rate) and len(media) == 2 and not study.has_steam:
            message = (
                f"The thermometers show no change of {name} that fits the heat balance. It was taken to stay at their "
                "mean, as it does at a large flow, and its flow is not known."
            )
            context.warn("flow_inferred", where, message)
        if fluid := media[name].fluid:
            fluid.require_near_range(floats([state.inlet, state.outlet]), "")


def _estimated(setting: Setting, study: ExchangerStudy, media: Mapping[str, Medium]) -> OperatingPoint:
    varied = vary(lambda perturb: _values(setting, study, media, perturb))
    is_logged = setting.window is not None
    nominal = varied.nominal.results

    def result(key: str, *more: Contribution) -> Estimate:
        return _estimate(varied, lambda values: values.results[key], is_logged, *more)

    no_films = [film_key(name) for name in media if not nominal.get(film_key(name), 0.0) > 0]
    results = {key: result(key) for key, value in nominal.items() if np.isfinite(value) and key not in no_films}
    if "kF" in results and (balance := results.get("heat_balance")):
        # The true duty may lie anywhere between the two, as far as the other sources do not explain their gap.
        gap = np.sqrt(max((balance.value - 1) ** 2 - balance.u**2, 0.0)) / (balance.value + 1) / np.sqrt(3)
        for key in set(results) - {"heat_balance", "mean_difference"}:
            results[key] = result(key, Contribution(IMBALANCE, float(gap * nominal[key])))
    duties = {
        name: _estimate(varied, lambda values: values.streams[name].duty, is_logged)  # noqa: B023
        for name, state in varied.nominal.streams.items()
        if state.measured
    }
    return OperatingPoint(setting, varied, results, duties)


def _with_dead_meter(setting: Setting, name: str, study: ExchangerStudy, media: Mapping[str, Medium]) -> OperatingPoint:
    try:
        return _estimated(without_meter(setting, name), study, media)
    except InputError as error:
        if error.code != "temperatures_cross":
            raise
        message = f"The flow of {name} is not clearly above zero, and the temperatures give none. Exclude the point."
        raise InputError("no_flow", "", message) from None


def reduce_point(
    setting: Setting, study: ExchangerStudy, media: Mapping[str, Medium], context: StudyContext
) -> OperatingPoint:
    if dead := dead_meter(setting):
        point = replace(_with_dead_meter(setting, dead, study, media), left_out=LeftOut.NO_FLOW)
        context.warnings.append(dead_meter_notice(setting, dead, point.streams[dead]))
    else:
        point = _estimated(setting, study, media)
        if is_impossible(point.results.get("heat_balance"), study):
            point = replace(point, left_out=LeftOut.BALANCE)
        elif not setting.is_steady:
            point = replace(point, left_out=LeftOut.NOT_SETTLED)
    _check(point, study, media, context)
    return point


def declared_only(point: OperatingPoint) -> Varied[PointValues]:
    """Keeps the declared uncertainties alone, since a fit finds the scatter from its own residuals."""
    moved = {source: values for source, values in point.varied.moved.items() if not source[0].startswith(SCATTER)}
    return Varied(point.varied.nominal, moved)

"""Why a log gives no ln-time line."""

import numpy as np

from heatfit.arrays import Limits, between
from heatfit.campaign.transient.offsets import offset_spread
from heatfit.campaign.transient.readings import CurveReadings, CurveRules, Mode, Signals
from heatfit.campaign.transient.window import find_readings
from heatfit.fit.noise import reading_noise, without_spikes
from heatfit.ingest.signals.signal import Signal
from heatfit.messages import InputError
from heatfit.segment.window import FEWEST_READINGS
from heatfit.sentences import extent, joined, say

_LEAST_CHANGE = 0.5  # K
_STEADY_SHARE = 0.25  # of the difference between two thermometers, by which it may change and still be an offset


def _is_swapped(body: Signal, service: Signal, limits: Limits) -> bool:
    exchanged = {"body": service, "service": body}
    return bool(service.is_logged and find_readings(CurveRules("body", ("service",)), exchanged, None, limits))


def _ranges(rules: CurveRules, all_readings: list[CurveReadings]) -> str:
    traces = {rules.body: all_readings[0].body} | {each.service_role: each.service for each in all_readings}
    spans = {role: extent(without_spikes(trace.mean())) for role, trace in traces.items()}
    return joined(", ", (say("{role} {span:.1f °C}", role=role, span=span) for role, span in spans.items()))


def _cause(
    rules: CurveRules, signals: Signals, all_readings: list[CurveReadings], mode: Mode | None, limits: Limits
) -> InputError:
    is_stated = limits != (None, None)
    words = {"body": rules.body, "service": rules.service_noun, "ranges": _ranges(rules, all_readings)}
    words["place"] = "In the stated window the" if is_stated else "The"
    if mode and (other := find_readings(rules, signals, None, limits)):
        template = 'The run says mode = "{mode}", but the log holds {other} ({ranges}). Correct the mode.'
        return InputError("wrong_mode", "", say(template, mode=mode, other=other.mode, **words))
    for each in all_readings:
        if _is_swapped(signals[rules.body], signals[each.service_role], limits):
            template = (
                '"{follower}" follows "{leader}", and not the other way round ({ranges}). The {body} and the '
                "{role} are probably swapped; exchange their columns."
            )
            names = {"follower": each.service.names[0], "leader": each.body.names[0], "role": each.service_role}
            return InputError("channels_swapped", "", say(template, **names, **words))
    body = without_spikes(all_readings[0].body.mean())
    if np.ptp(body) < max(_LEAST_CHANGE, 10 * reading_noise(body)):
        remedy = "Move the window to" if is_stated else f"Check the {rules.body}'s column, or use a log with"
        template = "{place} {body} stays at one temperature ({ranges}). {remedy} a heating or a cooling."
        return InputError("no_window", "", say(template, remedy=remedy, **words))
    template = (
        "{place} {body} moves, but never clearly approaches the {service} temperature ({ranges}). Check the "
        "{service}'s column and its unit. If both are right, something else heats or cools the {body}."
    )
    return InputError("no_window", "", say(template, **words))


def no_window(rules: CurveRules, signals: Signals, mode: Mode | None, limits: Limits, where: str) -> InputError:
    time = signals[rules.body].time
    count = int(between(time, limits).sum())
    if count < FEWEST_READINGS and limits != (None, None):
        message = (
            f"The stated window holds {count} readings and needs {FEWEST_READINGS}. The log runs from "
            f"{time[0]:g} to {time[-1]:g} s. Correct the window, or the unit of the log's time."
        )
        return InputError("no_window", where, message)
    if count < FEWEST_READINGS:
        message = f"The {rules.body} has {count} readings, and a line needs {FEWEST_READINGS}. Read it more often."
        return InputError("no_window", where, message)
    all_readings = [rules.whole_readings(signals, role, "heating") for role in rules.services if role in signals]
    all_readings = [readings[between(readings.time, limits)] for readings in all_readings]
    all_readings = [readings for readings in all_readings if len(readings.time) >= FEWEST_READINGS]
    if not all_readings:
        message = f"The {rules.service_noun} is known at fewer than {FEWEST_READINGS} of the {rules.body}'s times."
        return InputError("no_window", where, f"{message} Check its column.")
    return one_liquid(all_readings[0], where) or _cause(rules, signals, all_readings, mode, limits).within(where)


def one_liquid(readings: CurveReadings, where: str) -> InputError | None:
    """Two thermometers that drift together, no further apart than their offsets allow, show no heat transfer."""
    low, middle, high = np.quantile(readings.force, [0.02, 0.5, 0.98])
    noise = 5 * reading_noise(readings.force)
    drifts = np.ptp(without_spikes(readings.body.mean())) >= _LEAST_CHANGE
    if not drifts or abs(middle) > 2 * offset_spread(readings) or high - low > _STEADY_SHARE * abs(middle) + noise:
        return None
    message = say(
        '"{batch}" and "{service}" move together, a steady {gap:.2g K} apart, which an offset between '
        "them explains. Both probes may be in the same liquid. Name the service's own column; if the "
        "difference is real, state how small the sensors' uncertainty is.",
        batch=readings.body.names[0],
        service=readings.service.names[0],
        gap=abs(middle),
    )
    return InputError("no_driving_force", where, message)

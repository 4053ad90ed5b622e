"""Why a log gives no ln-time line."""

from collections.abc import Mapping

import numpy as np

from heatfit.arrays import Limits, between
from heatfit.fit.noise import reading_noise, without_spikes
from heatfit.ingest.signals.signal import Signal
from heatfit.messages import InputError
from heatfit.segment.window import FEWEST_READINGS
from heatfit.sentences import joined, say
from heatfit.studies.vessel.offsets import offset_spread
from heatfit.studies.vessel.run_readings import JACKET, STEAM, STREAM, RunReadings, find_readings, whole_readings
from heatfit.studies.vessel.schema import Mode

_LEAST_CHANGE = 0.5  # K
_STEADY_SHARE = 0.25  # of the difference between two thermometers, by which it may change and still be an offset


def _is_swapped(signals: Mapping[str, Signal], role: str, limits: Limits) -> bool:
    return bool(
        signals[role].is_logged and find_readings({"batch": signals[role], JACKET: signals["batch"]}, None, limits)
    )


def _ranges(all_readings: list[RunReadings]) -> str:
    traces = {"batch": all_readings[0].batch} | {readings.service_role: readings.service for readings in all_readings}
    temperatures = {role: without_spikes(trace.mean()) for role, trace in traces.items()}
    return joined(
        ", ",
        (
            say("{role} {span:.1f °C}", role=role, span=(values.min(), values.max()))
            for role, values in temperatures.items()
        ),
    )


def _cause(
    signals: Mapping[str, Signal], all_readings: list[RunReadings], mode: Mode | None, limits: Limits
) -> InputError:
    ranges, batch = _ranges(all_readings), without_spikes(all_readings[0].batch.mean())
    place = "In the stated window the" if limits != (None, None) else "The"
    if mode and (other := find_readings(signals, None, limits)):
        message = say(
            'The run says mode = "{mode}", but the log holds {other} ({ranges}). Correct the mode.',
            mode=mode,
            other=other.mode,
            ranges=ranges,
        )
        return InputError("wrong_mode", "", message)
    for readings in all_readings:
        if _is_swapped(signals, readings.service_role, limits):
            message = say(
                '"{service}" follows "{batch}", and not the other way round ({ranges}). The batch and the '
                "{service_role} are probably swapped; exchange their columns.",
                service=readings.service.names[0],
                batch=readings.batch.names[0],
                ranges=ranges,
                service_role=readings.service_role,
            )
            return InputError("channels_swapped", "", message)
    if np.ptp(batch) < max(_LEAST_CHANGE, 10 * reading_noise(batch)):
        remedy = "Move the window to" if limits != (None, None) else "Check the batch's column, or use a log with"
        message = say(
            "{place} batch stays at one temperature ({ranges}). {remedy} a heating or a cooling.",
            place=place,
            ranges=ranges,
            remedy=remedy,
        )
        return InputError("no_window", "", message)
    message = say(
        "{place} batch moves, but never clearly approaches the service temperature ({ranges}). Check the "
        "service's column and its unit. If both are right, something else heats or cools the batch.",
        place=place,
        ranges=ranges,
    )
    return InputError("no_window", "", message)


def no_window(signals: Mapping[str, Signal], mode: Mode | None, limits: Limits, where: str) -> InputError:
    time = signals["batch"].time
    count = int(between(time, limits).sum())
    if count < FEWEST_READINGS and limits != (None, None):
        message = (
            f"The stated window holds {count} readings and needs {FEWEST_READINGS}. The log runs from "
            f"{time[0]:g} to {time[-1]:g} s. Correct the window, or the unit of the log's time."
        )
        return InputError("no_window", where, message)
    if count < FEWEST_READINGS:
        message = f"The batch has {count} readings, and a line needs {FEWEST_READINGS}. Read it more often."
        return InputError("no_window", where, message)
    all_readings = [whole_readings(signals, role, "heating") for role in (STEAM, JACKET, STREAM) if role in signals]
    all_readings = [readings[between(readings.time, limits)] for readings in all_readings]
    all_readings = [readings for readings in all_readings if len(readings.time) >= FEWEST_READINGS]
    if not all_readings:
        message = f"The service is known at fewer than {FEWEST_READINGS} of the batch's times. Check its column."
        return InputError("no_window", where, message)
    return one_liquid(all_readings[0], where) or _cause(signals, all_readings, mode, limits).within(where)


def one_liquid(readings: RunReadings, where: str) -> InputError | None:
    """Two thermometers that drift together, no further apart than their offsets allow, show no heat transfer."""
    low, middle, high = np.quantile(readings.force, [0.02, 0.5, 0.98])
    noise = 5 * reading_noise(readings.force)
    drifts = np.ptp(without_spikes(readings.batch.mean())) >= _LEAST_CHANGE
    if not drifts or abs(middle) > 2 * offset_spread(readings) or high - low > _STEADY_SHARE * abs(middle) + noise:
        return None
    message = say(
        '"{batch}" and "{service}" move together, a steady {gap:.2g K} apart, which an offset between '
        "them explains. Both probes may be in the same liquid. Name the service's own column; if the "
        "difference is real, state how small the sensors' uncertainty is.",
        batch=readings.batch.names[0],
        service=readings.service.names[0],
        gap=abs(middle),
    )
    return InputError("no_driving_force", where, message)

"""Heat that reaches the batch beside the service, and that the study meters: a heater, a feed, a second coil."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, Mask, Values, floats
from heatfit.campaign.plan import RunSignals
from heatfit.campaign.transient.offsets import offsets_between
from heatfit.campaign.transient.readings import CurveReadings
from heatfit.fit.noise import FEW_READINGS
from heatfit.fit.propagate import Perturbation
from heatfit.ingest.signals.signal import Sensor, Signal, Trace, each_effect
from heatfit.messages import InputError
from heatfit.physics.vessel.batch import approach_rate
from heatfit.studies.vessel.inputs.batch_constants import BatchConstants, capacity_rate
from heatfit.studies.vessel.inputs.channels import HEATER
from heatfit.studies.vessel.inputs.schema import VesselRun

FEED, FEED_FLOW = "feed_temperature", "feed_flow"
COIL, COIL_OUT, COIL_FLOW = "coil_in", "coil_out", "coil_flow"
SIDE_ROLES = (HEATER, FEED, FEED_FLOW, COIL, COIL_OUT, COIL_FLOW)

_LEAST_COIL_RISE = 2.0  # K; a smaller one is mostly the two thermometers' offsets
_ABOVE_NOISE = 8.0  # times the usual step from one reading to the next
_RUNNING = 0.1  # of the largest flow
_NO_FLOW = 1e-9  # W/K; it stands in for a coil that is shut


@dataclass(frozen=True)
class SideStream:
    """It gives the batch capacity_rate·(inlet − outlet)."""

    capacity_rate: Array
    inlet: Trace
    outlet: Trace | None
    """None if it leaves at the batch's temperature."""


def _is_on(signal: Signal) -> bool:
    """An idle channel shows zero, or noise about it."""
    values = np.concatenate([sensor.values for sensor in signal.sensors])
    noise = float(np.median(np.abs(np.diff(values)))) if len(values) >= FEW_READINGS else 0.0
    return bool(values.max(initial=0.0) > max(_ABOVE_NOISE * noise, -2 * values.min(initial=0.0)))


def flowing(flow: Trace) -> Mask:
    return flow.mean() > _RUNNING * flow.mean().max()


def working_roles(signals: Mapping[str, Signal]) -> list[str]:
    """A logger keeps a heater's or a flow's column also in the runs in which it is off."""
    roles = []
    if HEATER in signals and _is_on(signals[HEATER]):
        roles.append(HEATER)
    if FEED_FLOW in signals and _is_on(signals[FEED_FLOW]):
        roles += [FEED, FEED_FLOW]
    if COIL in signals and (COIL_FLOW not in signals or _is_on(signals[COIL_FLOW])):
        roles += [role for role in (COIL, COIL_OUT, COIL_FLOW) if role in signals]
    return roles


def _meters_coil(side: Mapping[str, Trace]) -> bool:
    if COIL_FLOW not in side or not (rows := flowing(side[COIL_FLOW])).any():
        return False
    return bool(np.abs(side[COIL_OUT].mean() - side[COIL].mean())[rows].mean() >= _LEAST_COIL_RISE)


def with_side_channels(readings: CurveReadings, signals: Mapping[str, Signal]) -> CurveReadings:
    side = {role: signals[role].held(readings.time) for role in working_roles(signals)}
    if COIL_OUT in side and not _meters_coil(side):
        del side[COIL_OUT]
    return replace(readings, others={**readings.others, **side})


def has_unmetered_coil(readings: CurveReadings) -> bool:
    """The heat of such a coil follows from its conductance, which is stated or fitted."""
    return COIL in readings.others and COIL_OUT not in readings.others


def coil_capacity_rate(readings: CurveReadings, constants: BatchConstants, perturb: Perturbation) -> Values:
    """Return the coil's Wc′. It is infinite where the flow is not known, as for a coil of one temperature."""
    others = readings.others
    if COIL_FLOW not in others:
        return np.inf
    mean_temperature = (others[COIL].mean() + others.get(COIL_OUT, others[COIL]).mean()) / 2
    return np.maximum(others[COIL_FLOW].mean(perturb) * constants.coolant.cp(mean_temperature), _NO_FLOW)


def coil_removal(conductance: Values, rate: Values) -> Array:
    """The W for each kelvin between the batch and the coil's inlet."""
    return approach_rate(conductance, 1.0, rate)


def streams(
    readings: CurveReadings, constants: BatchConstants, perturb: Perturbation, coil: float = 0.0
) -> list[SideStream]:
    """`coil` is the conductance of an unmetered coil, if that is to be among them."""
    others, found = readings.others, []
    if readings.is_held:  # whatever holds the batch makes up for the heat that the service's stream takes
        rate = capacity_rate(readings, constants, perturb)
        assert rate is not None
        found.append(SideStream(rate, others["coolant_out"], readings.service))
    if FEED in others:
        mean_temperature = (others[FEED].mean() + readings.body.mean()) / 2
        cp = constants.heat_capacity(mean_temperature, perturb) / constants.mass(perturb)
        found.append(SideStream(np.maximum(others[FEED_FLOW].mean(perturb), 0.0) * cp, others[FEED], None))
    if COIL_OUT in others:
        found.append(
            SideStream(floats(coil_capacity_rate(readings, constants, perturb)), others[COIL], others[COIL_OUT])
        )
    elif COIL in others and coil:
        found.append(
            SideStream(coil_removal(coil, coil_capacity_rate(readings, constants, perturb)), others[COIL], None)
        )
    return found


def heater_power(readings: CurveReadings, perturb: Perturbation) -> Array:
    return readings.others[HEATER].mean(perturb) if HEATER in readings.others else np.zeros(len(readings.time))


def side_power(readings: CurveReadings, constants: BatchConstants, perturb: Perturbation, coil: float = 0.0) -> Array:
    """W into the batch, as the readings give it."""
    power = heater_power(readings, perturb)
    for stream in streams(readings, constants, perturb, coil):
        power = power + stream.capacity_rate * (
            stream.inlet.mean(perturb) - (stream.outlet or readings.body).mean(perturb)
        )
    return power


def meter_errors(readings: CurveReadings, constants: BatchConstants, coil: float) -> dict[str, float]:
    """Return the watts by which one standard uncertainty of each offset makes the metered heat too large."""
    errors: dict[str, float] = {}
    for stream in streams(readings, constants, Perturbation(), coil):
        for source, kelvins in offsets_between(stream.inlet, stream.outlet or readings.body).items():
            errors[source] = errors.get(source, 0.0) + kelvins * float(np.mean(stream.capacity_rate))
    return errors


def _share_on(time: Array, spans: list[tuple[float, float]]) -> Array:
    """Return the share of the time around each reading in which the heater is on, so that a pulse keeps its energy."""
    edges = np.concatenate([time[:1], (time[1:] + time[:-1]) / 2, time[-1:]])
    on = sum(np.diff(np.clip(edges, start, stop)) for start, stop in spans)
    return np.minimum(on / np.maximum(np.diff(edges), 1e-12), 1.0)


def with_pulses(run: RunSignals[VesselRun]) -> dict[str, Signal]:
    signals = dict(run.signals)
    if not run.spans:
        return signals
    if HEATER not in signals:
        raise InputError("missing_key", "[channels]", 'heater_on needs the power, as in heater = "25 W".')
    time, spans = signals["batch"].time, []
    for start, stop in run.spans:
        if start is None or stop is None or not max(start, time[0]) < min(stop, time[-1]):
            message = f"Give each pulse a start and a later end within the log, from {time[0]:g} to {time[-1]:g} s."
            raise InputError("bad_value", "heater_on", message)
        spans.append((start, stop))
    share, power = _share_on(time, spans), signals[HEATER].held(time)
    effects = each_effect(power.effects, lambda effect: share * effect.mean(axis=1))
    pulsed = Sensor(power.names[0], time, share * power.mean(), effects)
    return signals | {HEATER: replace(signals[HEATER], sensors=(pulsed,))}

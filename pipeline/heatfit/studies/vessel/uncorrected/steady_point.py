"""A steady point, at which the service passes on what is metered: kF·(T − t) + P = 0.

In a held bath nothing is metered but the service's own stream, which gives kF = Wc′·ln[(t − T_in)/(t − T_out)].
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from heatfit.arrays import floats
from heatfit.campaign.steady.point import SteadyPoint
from heatfit.campaign.transient.events import Stretches
from heatfit.campaign.transient.readings import CurveReadings
from heatfit.fit.estimate import SCATTER, Contribution, Estimate
from heatfit.fit.propagate import STEP, Perturbation, vary
from heatfit.ingest.signals.signal import Sensor, Signal
from heatfit.messages import InputError
from heatfit.sentences import say
from heatfit.studies.vessel.inputs.batch_constants import stream_effectiveness
from heatfit.studies.vessel.inputs.channels import CURVES, STREAM
from heatfit.studies.vessel.inputs.rig import Rig
from heatfit.studies.vessel.inputs.side_streams import side_power, with_side_channels, working_roles
from heatfit.studies.vessel.uncorrected.metered_heat import (
    MeteredEstimate,
    has_unknown_coil,
    metered_notices,
    no_conductance,
    rate_and_k,
    require_coil_in_order,
    stated_coil,
)
from heatfit.units import dimensions as dim

FOR_EVER = 1e9  # s. To the energy balance, a steady point is the end of a run this long.
STREAM_ROLES = (STREAM, "coolant_out", "coolant_flow")
_CLEAR_RISE = 5.0  # K, from which a stream measures the heat better than a feed or a heater beside unknown losses


@dataclass(frozen=True)
class SteadyEstimate(MeteredEstimate):
    point: SteadyPoint
    scatter: float
    """The relative uncertainty that noise or rounding leaves in the balance."""
    heat_balance: Estimate | None

    @property
    def window(self) -> tuple[float, float] | None:
        return self.point.window


def held_for_ever(point: SteadyPoint) -> dict[str, Signal]:
    """The point's readings, as signals that never change."""
    time, signals = floats([0.0, FOR_EVER]), {}
    for role, reading in point.readings.items():
        sensors = []
        for column, name in enumerate(reading.trace.names):
            effects = {source: np.repeat(each[0, column], 2) for source, each in reading.trace.effects.items()}
            sensors.append(Sensor(name, time, np.repeat(reading.trace.values[0, column], 2), effects))
        signals[role] = Signal(reading.dimension, tuple(sensors))
    return signals


def _removal(readings: CurveReadings, rig: Rig, perturb: Perturbation, baseline: CurveReadings | None = None) -> float:
    power = side_power(readings, rig.batch_constants, perturb, stated_coil(readings, rig, perturb))
    force = readings.service.mean(perturb) - readings.body.mean(perturb)
    if baseline:
        force = force - (baseline.service.mean(perturb) - baseline.body.mean(perturb))
    return float(-power[-1] / force[-1]) if force[-1] else -math.inf


def _readings(signals: Mapping[str, Signal], role: str) -> CurveReadings:
    readings = CURVES.with_other_channels(CURVES.whole_readings(signals, role, "heating"), signals)
    return replace(readings, mode="heating" if readings.force[-1] > 0 else "cooling")


def _held(signals: Mapping[str, Signal]) -> CurveReadings | None:
    return replace(_readings(signals, STREAM), is_held=True) if set(STREAM_ROLES) <= set(signals) else None


def _against_side(signals: Mapping[str, Signal], rig: Rig) -> CurveReadings | None:
    """Return the readings against the first service that can balance the metered heat."""
    if not working_roles(signals):
        return None
    found = [with_side_channels(_readings(signals, role), signals) for role in CURVES.service_roles(signals, "heating")]
    return next((each for each in found if _removal(each, rig, Perturbation()) > 0), found[0])


def _require_possible_stream(held: CurveReadings, where: str) -> None:
    inlet, outlet, batch = (trace.mean()[-1] for trace in (held.service, held.others["coolant_out"], held.body))
    if not held.others["coolant_flow"].mean()[-1] > 0:
        raise InputError("bad_value", where, "The coolant's flow is not positive. Check its column.")
    if inlet == batch or not 0 < stream_effectiveness(held, Perturbation()) < 1:
        message = say(
            "The coolant enters at {inlet:.1f °C} and leaves at {outlet:.1f °C}, with the batch at {batch:.1f °C}. "
            "Its outlet must lie between the other two. Check these columns; if it leaves at the batch's temperature, "
            "raise its flow.",
            inlet=inlet,
            outlet=outlet,
            batch=batch,
        )
        raise InputError("impossible_slope", where, message)


def _scatter(readings: CurveReadings, point: SteadyPoint, rig: Rig, baseline: CurveReadings | None) -> float:
    nominal, shares = _removal(readings, rig, Perturbation(), baseline), []
    for role, reading in point.readings.items():
        traces = {"batch": readings.body, readings.service_role: readings.service, **readings.others}
        if role in traces:
            # A flow's scatter is in its own unit, which may be another than the trace's.
            scale = 1.0
            if reading.dimension != dim.TEMPERATURE:
                scale = traces[role].mean()[0] / (reading.trace.mean()[0] or 1)
            traces[role] = replace(traces[role], values=traces[role].values + STEP * scale * reading.scatter)
            batch, service = traces.pop("batch"), traces.pop(readings.service_role)
            moved = replace(readings, body=batch, service=service, others=traces)
            shares.append((_removal(moved, rig, Perturbation(), baseline) / nominal - 1) / STEP)
    return math.hypot(*shares)


def _heat_balance(held: CurveReadings, metered: CurveReadings, rig: Rig) -> Estimate:
    """The stream's heat over the metered heat."""

    def ratio(perturb: Perturbation) -> float:
        metered_heat = side_power(metered, rig.batch_constants, perturb, stated_coil(metered, rig, perturb))
        return float(side_power(held, rig.batch_constants, perturb)[-1] / metered_heat[-1])

    varied = vary(ratio)
    return Estimate.combined(varied.nominal, varied.contributions(float))


def reduce_steady(
    signals: Mapping[str, Signal], point: SteadyPoint, rig: Rig, where: str, at_rest: Mapping[str, Signal] | None
) -> SteadyEstimate:
    """`at_rest` is a step with the heater off. Its difference from the service is what offsets and losses make."""
    held, metered = _held(signals), _against_side(signals, rig)
    if metered and has_unknown_coil(metered, rig):
        message = "A steady point needs the coil's heat. Name coil_out and coil_flow, or state [coil] conductance."
        raise InputError("missing_key", where, message)
    readings, balance = metered or held, None
    if readings is None:
        message = (
            "A steady point needs its heat flow. Name coolant_in, coolant_out and coolant_flow; or feed_temperature "
            "and feed_flow; or heater. For a heating or a cooling, give the batch's mass."
        )
        raise InputError("missing_key", where, message)
    if held and metered and metered.service_role == STREAM and _removal(metered, rig, Perturbation()) > 0:
        balance = _heat_balance(held, metered, rig)
        if abs(held.others["coolant_out"].mean() - held.service.mean())[-1] >= _CLEAR_RISE:
            readings = held
    if readings.is_held:
        _require_possible_stream(readings, where)
    require_coil_in_order(readings, where)
    baseline = _readings(at_rest, readings.service_role) if at_rest and not readings.is_held else None
    removal = partial(_removal, baseline=baseline)
    if not removal(readings, rig, Perturbation()) > 0:
        raise no_conductance(readings, where)
    if baseline:
        readings = replace(readings, mode="cooling")
    scatter = _scatter(readings, point, rig, baseline)
    rate, k = rate_and_k(readings, rig, removal, Contribution(SCATTER, scatter), where)
    stretches = Stretches(readings, (readings, baseline) if baseline else (readings,), ())
    coil = stated_coil(readings, rig, Perturbation())
    return SteadyEstimate(
        stretches, rate, k, metered_notices(readings), coil, floats([0.0, 1.0]), point, scatter, balance
    )

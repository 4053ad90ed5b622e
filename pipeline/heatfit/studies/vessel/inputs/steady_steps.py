"""Runs that come as steps: the settled parts of a steady test's log, a table's rows, or a log's speeds."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from heatfit.arrays import Array, Mask, between, running_integral
from heatfit.campaign.context import StudyContext
from heatfit.campaign.plan import RunSignals
from heatfit.campaign.runs import is_excluded
from heatfit.campaign.steady.from_logs import SteadyPlan, log_points
from heatfit.campaign.steady.from_table import table_points
from heatfit.campaign.steady.point import SteadyPoint
from heatfit.campaign.transient.cycles import as_setting, held_levels
from heatfit.fit.propagate import Perturbation
from heatfit.ingest.signals.signal import Signal, Trace
from heatfit.messages import InputError
from heatfit.segment.settling import Step
from heatfit.segment.stationary import Monitored
from heatfit.segment.steps import find_steps, trusted_steps
from heatfit.studies.vessel.inputs import side_streams
from heatfit.studies.vessel.inputs.batch_constants import capacity_rate
from heatfit.studies.vessel.inputs.channels import CURVES, HEATER, JACKET, STEAM, STREAM
from heatfit.studies.vessel.inputs.condensate import DRAIN_ROLES
from heatfit.studies.vessel.inputs.plan import NEEDS, run_channels, with_steam
from heatfit.studies.vessel.inputs.run_input import RunInput
from heatfit.studies.vessel.inputs.schema import VesselRun, VesselStudy
from heatfit.studies.vessel.uncorrected.steady_point import STREAM_ROLES, held_for_ever

SteadyRun = tuple[RunSignals[VesselRun], SteadyPoint]

_SET = ("speed", "coolant_flow", side_streams.FEED_FLOW, side_streams.COIL_FLOW, HEATER)
_INLETS = (STEAM, JACKET, STREAM, side_streams.FEED, side_streams.COIL)
_RESPONSES = ("batch", "coolant_out", side_streams.COIL_OUT)
# As shares of the largest difference between the temperatures:
_INLET_STEP = 0.04
_INLET_DRIFT = 0.015
_RESPONSE_DRIFT = 0.003
_LEAST_DRIFT = 0.1  # K
_HEATER_OFF = 0.02  # of its largest power
# A batch is held if it moves by less than this share of the driving force, and stores a third of the stream's heat.
_HELD_MOVE = 0.1
_HELD_STORED = 1 / 3


def is_held_bath(run: RunInput) -> bool:
    signals = run.signals
    if side_streams.working_roles(signals) or not set(STREAM_ROLES) <= set(signals):
        return False
    whole = CURVES.whole_readings(signals, STREAM, "cooling")
    whole = whole[between(whole.time, run.limits)]
    if len(whole.time) < 2:
        return False
    whole, constants = CURVES.with_other_channels(whole, signals), run.rig.batch_constants
    batch = whole.body.mean()
    rate = capacity_rate(whole, constants, Perturbation())
    assert rate is not None
    power = np.nan_to_num(rate * (whole.service.mean() - whole.others["coolant_out"].mean()))
    stored = float(constants.heat_capacity(batch.mean(), Perturbation())) * np.ptp(batch)
    hardly_moves = np.ptp(batch) < _HELD_MOVE * np.median(np.abs(whole.force))
    return bool(hardly_moves and stored < _HELD_STORED * abs(running_integral(power, whole.time)[-1]))


def _approach(traces: Mapping[str, Trace]) -> Array:
    """The stream's rise, brought to the usual driving force. It settles while a held bath follows its thermostat."""
    force = traces["batch"].mean() - traces[STREAM].mean()
    rise = traces["coolant_out"].mean() - traces[STREAM].mean()
    usual = abs(float(np.median(force)))
    return rise * usual / np.maximum(np.abs(force), _HELD_MOVE * usual + _LEAST_DRIFT)


def _steady_steps(traces: Mapping[str, Trace]) -> list[Step]:
    inlets = [traces[role].mean() for role in _INLETS if role in traces]
    responses = [traces[role].mean() for role in _RESPONSES if role in traces]
    span = float(np.ptp([*inlets, *responses], axis=0).max())
    if HEATER in traces:  # a controller may move the service in answer to it
        inlets, responses = [], [*responses, *inlets]
    least = min(_LEAST_DRIFT, _INLET_DRIFT * span)
    settings = [Monitored(each, 0.0, _INLET_STEP * span) for each in inlets]
    settings += [as_setting(traces[role]) for role in _SET if role in traces]
    settling = [Monitored(each, 0.0, max(least, _RESPONSE_DRIFT * span)) for each in responses]
    judged = [*settling, *(Monitored(each, 0.0, _INLET_DRIFT * span) for each in inlets)]
    if set(STREAM_ROLES) <= set(traces) and not {side_streams.FEED_FLOW, HEATER, side_streams.COIL} & set(traces):
        judged = [Monitored(_approach(traces), 0.0, max(least, _RESPONSE_DRIFT * span))]
    count = len(responses[0])
    return trusted_steps(find_steps(settings or settling, settling, judged=judged), count)


def _all_known(traces: Mapping[str, Trace]) -> Mask:
    return np.isfinite(sum(trace.mean() for role, trace in traces.items() if role != "wall"))


def _as_run(run: RunSignals[VesselRun], point: SteadyPoint) -> RunSignals[VesselRun]:
    spec = run.spec.model_copy(update={"id": point.id})
    return replace(run, spec=spec, signals=with_steam(held_for_ever(point), point.where), limits=(None, None), spans=())


def log_steps(run: RunSignals[VesselRun], context: StudyContext) -> list[SteadyRun]:
    """A step that has not settled still stores heat, which its balance would put down to k."""
    signals = {role: signal for role, signal in run.signals.items() if role not in DRAIN_ROLES}
    plan = SteadyPlan(_RESPONSES, _steady_steps, _all_known, noted=_SET)
    points = log_points(replace(run, signals=signals), plan, context).points
    context.warnings += [notice for signal in signals.values() for notice in signal.notices]
    advice = "Wait longer, or state a window."
    if not any(point.is_steady for point in points):
        message = f"No step of this log has settled. {advice} For a heating or a cooling, give the batch's mass."
        raise InputError("not_settled", run.where, message)
    for point in (point for point in points if not point.is_steady):
        context.warn("not_settled", f"point {point.id}", f"Its temperatures still drift, so it was left out. {advice}")
    return [(_as_run(run, point), point) for point in points if point.is_steady]


def table_rows(study: VesselStudy, context: StudyContext) -> Iterator[SteadyRun]:
    file = study.points
    assert file
    spec = VesselRun(id="", logs=(file,))
    channels = run_channels(study, spec)
    found = table_points(file, {role: channels[role] for role in channels if role not in DRAIN_ROLES}, context, NEEDS)
    context.warnings += found.notices
    series = found.labels(file.series_column, context) if file.series_column else [None] * len(found.points)
    for point, name in zip(found.points, series, strict=True):
        row = None
        with context.attempt(f"point {point.id}"):
            for role, reading in point.readings.items():
                if np.isnan(reading.trace.values).any():
                    message = f"The {role} has no reading. Fill it in, or exclude the row."
                    raise InputError("no_readings", point.where, message)
            row = _as_run(RunSignals(spec.model_copy(update={"series": name}), point.where, channels, {}), point)
        if row:
            yield row, point


def with_baselines(steps: Sequence[SteadyRun]) -> list[tuple[SteadyRun, Mapping[str, Signal] | None]]:
    """Where a heater is all that is metered, a step without power is no point, but the baseline of the nearest."""
    if {role for run, _ in steps for role in side_streams.working_roles(run.signals)} != {HEATER}:
        return [(step, None) for step in steps]
    powers = np.array([point.readings[HEATER].trace.mean()[0] for _, point in steps])
    is_off = powers < _HEATER_OFF * powers.max()
    rests = np.flatnonzero(is_off)
    found = []
    for index in np.flatnonzero(~is_off).tolist():
        nearest = steps[int(rests[np.argmin(np.abs(rests - index))])][0].signals if rests.size else None
        found.append((steps[index], nearest))
    return found


def at_each_speed(run: RunSignals[VesselRun], context: StudyContext) -> list[RunSignals[VesselRun]]:
    """A calorimeter's log holds a pulse at each of several speeds. Each is a run, with the ids .1, .2, …"""
    signals = run.signals
    if run.spec.speed or "speed" not in signals or not side_streams.working_roles(signals):
        return [run]
    time = signals["batch"].time
    time = time[between(time, run.limits)]
    parts = held_levels(signals["speed"], time)
    if len(parts) < 2:
        return [run]
    runs = []
    for number, part in enumerate(parts, 1):
        name, (start, stop) = f"{run.id}.{number}", time[part][[0, -1]].tolist()
        if is_excluded(name, context):
            continue
        if (
            side_streams.working_roles(signals) == [HEATER]
            and not side_streams.flowing(signals[HEATER].held(time))[part][1:-1].any()
        ):
            message = f"From {start:g} to {stop:g} s the speed is another, but the heater is off. That was left out."
            context.warn("stretch_left_out", f"run {run.id}", message)
            continue
        runs.append(replace(run, spec=run.spec.model_copy(update={"id": name}), limits=(start, stop)))
    return runs

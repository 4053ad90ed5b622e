"""Operating points from the steps of a run's logs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from heatfit.arrays import Array, Mask
from heatfit.campaign.context import StudyContext
from heatfit.campaign.plan import RunSignals
from heatfit.campaign.steady.from_logs import SteadyPlan, log_points
from heatfit.ingest.signals.signal import Trace
from heatfit.messages import InputError, Notice
from heatfit.report.figures.plots import thinned
from heatfit.segment.settling import Step
from heatfit.segment.stationary import Monitored
from heatfit.segment.steps import find_steps, last_step, trusted_steps
from heatfit.studies.exchanger.inputs import channels, schema
from heatfit.units import Dimension

_FLOW_STEP = 0.03
_NO_FLOW = 2e-3  # of the highest
# As shares of the inlets' difference:
_INLET_STEP = 0.04
_INLET_DRIFT = 0.015
_OUTLET_DRIFT = 0.003
_LEAST_DIFFERENCE = 0.1
_DRIFT_KELVIN = 0.1
_TURNED = 0.2  # the share by which a flow must change for its outlet to answer
_STILL = 0.095  # K; less than one step of a display that shows tenths


@dataclass(frozen=True)
class RunLog:
    id: str
    curves: Mapping[str, tuple[Array, Array, Dimension]]
    """Each channel's times and values, as outlines for drawing."""
    settings: Sequence[channels.Setting]


def _relative(temperatures: Mapping[str, Array], span: float) -> list[Monitored]:
    """The signals that must settle. Outlets count relative to the inlets, whose drift leaves kF as it is."""
    inlets = np.array([each for role, each in temperatures.items() if channels.quantity_of(role) != "outlet"])
    coldest, difference = inlets.min(axis=0), np.ptp(inlets, axis=0)
    usual = float(np.median(difference))
    scale = usual / np.maximum(difference, _LEAST_DIFFERENCE * usual) if usual else 1.0
    judged = [Monitored(each, 0.0, max(_DRIFT_KELVIN, _INLET_DRIFT * span)) for each in inlets]
    for role, each in temperatures.items():
        if channels.quantity_of(role) == "outlet":
            judged.append(Monitored((each - coldest) * scale, 0.0, max(_DRIFT_KELVIN, _OUTLET_DRIFT * span)))
    return judged


def _steps(traces: Mapping[str, Trace], unlogged: bool) -> list[Step]:
    values = {role: trace.mean() for role, trace in traces.items()}
    temperatures = {role: each for role, each in values.items() if channels.quantity_of(role) in channels.TEMPERATURES}
    flows = [each for role, each in values.items() if channels.quantity_of(role) == "flow"]
    span = float(np.ptp(list(temperatures.values()), axis=0).max())
    settings = [
        Monitored(each, 0.0, _INLET_STEP * span)
        for role, each in temperatures.items()
        if channels.quantity_of(role) != "outlet"
    ]
    settings += [Monitored(flow, _FLOW_STEP, _NO_FLOW * float(np.abs(flow).max()), is_set=True) for flow in flows]
    responses = [Monitored(each, 0.0, max(_DRIFT_KELVIN, _OUTLET_DRIFT * span)) for each in temperatures.values()]
    steps = find_steps(settings, responses, unlogged, _relative(temperatures, span))
    return trusted_steps(steps, len(responses[0].values))


def _run_steps(
    run: RunSignals[schema.ExchangerRun],
    streams: Mapping[str, schema.StreamChannels],
    is_one_point: bool,
    context: StudyContext,
    traces: Mapping[str, Trace],
) -> list[Step]:
    """A flow that is not logged changes unseen, so its steps are looked for in the outlets."""
    flows = [channels.role_of(name, "flow") for name, stream in streams.items() if not stream.is_steam]
    unlogged = [role for role in flows if role not in traces or not run.signals[role].is_logged]
    steps = _steps(traces, bool(unlogged))
    if is_one_point:
        return last_step(steps, steps[-1].whole.stop)
    stated = [channels.stream_of(role) for role in unlogged if role in traces]
    is_any_noted = any(role in run.signals and role not in traces for role in flows)
    if stated and not is_any_noted and len(steps) > len(_steps(traces, unlogged=False)):
        message = (
            f"The outlets take steps that no logged channel explains, but the flow of {stated[0]} is stated as one "
            "value. If it changed, give each step its own run with a window and its flow."
        )
        context.warn("flow_assumed", f"run {run.id}", message)
    return steps


def _all_known(traces: Mapping[str, Trace]) -> Mask:
    return np.isfinite(sum(trace.mean() for trace in traces.values()))


def _arrangement(run: schema.ExchangerRun, study: schema.ExchangerStudy) -> str | None:
    stated = run.arrangement or study.exchanger.arrangement
    if isinstance(stated, schema.ArrangementColumn):
        raise InputError("bad_value", "arrangement", "A column is for a table of points. Give each run its own.")
    return schema.arrangement_of(stated, "arrangement") if stated else None


def _stuck_outlet(before: channels.Setting, now: channels.Setting) -> str | None:
    """An outlet cannot stay where it was, to the last digit, when a flow changes."""
    has_turned, stuck = False, None
    for role in (role for role in now.readings if role in before.readings):
        old, new = before.readings[role].trace.mean()[0], now.readings[role].trace.mean()[0]
        if channels.quantity_of(role) == "flow" and old > 0 and abs(new / old - 1) > _TURNED:
            has_turned = True
        is_liquid_outlet = channels.quantity_of(role) == "outlet" and not now.streams[channels.stream_of(role)].is_steam
        if is_liquid_outlet and abs(new - old) < _STILL and not now.readings[role].scatter:
            stuck = stuck or now.readings[role].trace.names[0]
    return stuck if has_turned else None


def _without_stuck(settings: Sequence[channels.Setting], context: StudyContext) -> list[channels.Setting]:
    kept = list(settings[:1])
    for before, now in pairwise(settings):
        if name := _stuck_outlet(before, now):
            message = f'"{name}" repeats one value although a flow has changed. Check its wiring.'
            context.left_out.append(Notice("sensor_stuck", f"point {now.id}", message))
        else:
            kept.append(now)
    return kept


def _check_channels(
    run: RunSignals[schema.ExchangerRun], streams: Mapping[str, schema.StreamChannels], context: StudyContext
) -> None:
    for role in channels.stream_channels(streams):
        if role.replace("steam_pressure", "steam_temperature") in run.signals:
            continue
        if channels.quantity_of(role) not in channels.METERS:
            raise InputError("no_readings", run.where, f"No reading of the {role} is left. Check its sensor.")
        message = f"It has no reading of the {role}, which was taken from the heat balance instead."
        context.warn("flow_inferred", f"run {run.id}", message)


def run_settings(run: RunSignals[schema.ExchangerRun], study: schema.ExchangerStudy, context: StudyContext) -> RunLog:
    streams, arrangement = channels.run_streams(study, run.spec), _arrangement(run.spec, study)
    _check_channels(run, streams, context)
    plan = SteadyPlan(
        responses=[role for role in run.signals if channels.quantity_of(role) == "outlet"],
        find_steps=partial(_run_steps, run, streams, study.log_holds == "one point", context),
        usable=_all_known,
        noted=[role for role in run.signals if channels.quantity_of(role) not in channels.TEMPERATURES],
        totals=[channels.role_of(name, "condensate") for name, stream in streams.items() if not stream.duration],
    )
    found = log_points(run, plan, context)
    context.warnings += [notice for signal in run.signals.values() for notice in signal.notices]
    settings = [channels.Setting(**vars(point), arrangement=arrangement, streams=streams) for point in found.points]
    curves = {
        role: (*thinned(found.time, trace.mean()), run.signals[role].dimension) for role, trace in found.traces.items()
    }
    return RunLog(run.id, curves, _without_stuck(settings, context))

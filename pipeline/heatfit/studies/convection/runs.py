"""From a study's logs or its table to its points: one for each heating or cooling, and one for each steady step."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from heatfit.arrays import Array, Mask, Values, between, floats
from heatfit.campaign.context import StudyContext
from heatfit.campaign.passes import reduce_each
from heatfit.campaign.plan import RunSignals, cropped
from heatfit.campaign.steady.from_logs import SteadyPlan, log_points
from heatfit.campaign.steady.from_table import table_points
from heatfit.campaign.steady.point import Reading, SteadyPoint
from heatfit.campaign.transient.cycles import as_setting
from heatfit.campaign.transient.ln_time_line import find_line
from heatfit.campaign.transient.readings import CurveReadings
from heatfit.fit.ln_time import line_weights
from heatfit.fit.propagate import Perturbation
from heatfit.fit.regression import slope_weights
from heatfit.ingest.signals.signal import Signal, Trace
from heatfit.messages import InputError, Notice
from heatfit.physics import solids
from heatfit.segment.settling import Step
from heatfit.segment.stationary import Monitored
from heatfit.segment.steps import find_steps, trusted_steps
from heatfit.studies.common.curve_figure import outlines
from heatfit.studies.convection.body import UNKNOWN_EMISSIVITY, Body
from heatfit.studies.convection.curve import Course, fit_curve
from heatfit.studies.convection.point import ConvectionPoint, ObservedRun
from heatfit.studies.convection.published import Flow, expected_nusselt
from heatfit.studies.convection.rig import (
    CURVES,
    FLOW_ROLES,
    POWER_ROLES,
    ConvectionRig,
    convection_plan,
    fan_velocity,
    needs,
    rig_of,
    run_channels,
)
from heatfit.studies.convection.schema import ConvectionRun, ConvectionStudy
from heatfit.units import dimensions as dim

_HEATER_OFF = 0.02  # of the largest power
_SETTLED = 0.01  # of the body's excess over the stream, by which it may still move
_LEAST_DRIFT = 0.1  # K
_SETTING_CHANGES = 0.1  # the relative spread of a velocity in a window that is worth a warning
# The uncertainty of the change of ln α along a curve, beyond that which is expected
_FORCED_TREND = 0.02
_STILL_TREND = 0.05
UNKNOWN_TREND = 0.1
_LEAST_CONVECTION = 0.1  # of the whole coefficient, for the course that is expected


@dataclass
class Measured:
    points: list[ConvectionPoint] = field(default_factory=list)
    logs: dict[str, Mapping[str, Signal]] = field(default_factory=dict)
    """The temperatures of each log by its run's id, thinned to what a figure shows."""
    windows: dict[str, list[tuple[float, float]]] = field(default_factory=dict)
    """The settled parts of each steady log."""


def _power(traces: Mapping[str, Trace]) -> Array:
    return traces["power"].mean() if "power" in traces else traces["voltage"].mean() * traces["current"].mean()


def _heater_on(run: RunSignals[ConvectionRun]) -> Mask:
    """Mark the body's readings at which it is heated."""
    time = run.signals["body"].time
    power = {role: run.signals[role].held(time) for role in POWER_ROLES if role in run.signals}
    if "power" not in power and len(power) < 2:
        return np.zeros(len(time), bool)
    watts = _power(power)
    return watts > max(_HEATER_OFF * watts.max(), -2 * watts.min(), 0.0)


def _fan_reading(run: RunSignals[ConvectionRun], rig: ConvectionRig, context: StudyContext) -> dict[str, Reading]:
    if run.spec.fan is None:
        return {}
    velocity = fan_velocity(run.spec.fan, rig.stream, context)
    return {"velocity": Reading(Trace(("fan",), floats([[velocity]])), dim.VELOCITY, 0.0)}


def _states_velocity(run: RunSignals[ConvectionRun]) -> bool:
    return any(
        getattr(run.spec, role) and not run.signals[role].is_logged for role in FLOW_ROLES if role in run.signals
    )


def _settings(traces: Mapping[str, Trace]) -> list[Step]:
    settings = [as_setting(traces[role]) for role in (*POWER_ROLES, *FLOW_ROLES) if role in traces]
    excess = Monitored(traces["body"].mean() - traces["stream"].mean(), _SETTLED, _LEAST_DRIFT)
    return trusted_steps(find_steps(settings or [excess], [excess]), len(excess.values))


def _all_known(traces: Mapping[str, Trace]) -> Mask:
    return np.isfinite(sum(trace.mean() for trace in traces.values()))


def _steady_runs(run: RunSignals[ConvectionRun], rig: ConvectionRig, context: StudyContext) -> Iterator[ObservedRun]:
    """A step that has not settled still stores heat, which would be put down to α."""
    found = log_points(run, SteadyPlan(("body",), _settings, _all_known, noted=(*POWER_ROLES, *FLOW_ROLES)), context)
    powers = [float(_power({role: each.trace for role, each in point.readings.items()})[0]) for point in found.points]
    for point, power in zip(found.points, powers, strict=True):
        assert point.window
        if power <= _HEATER_OFF * max(powers):
            message = (
                "The heater is off from {:g} to {:g} s, so that gave no point. For a cooling, write steady = false."
            )
            context.warn("stretch_left_out", f"run {run.id}", message.format(*point.window))
        elif not point.is_steady:
            message = "The body's temperature still drifts, so this was left out. Wait longer, or state a window."
            notices = context.warnings if any(each.is_steady for each in found.points) else context.left_out
            notices.append(Notice("not_settled", f"point {point.id}", message))
        else:
            rows = between(found.time, point.window)
            drift = (
                float(slope_weights(found.time[rows]) @ found.traces["body"].mean()[rows]) if rows.sum() > 2 else 0.0
            )
            readings = {**point.readings, **_fan_reading(run, rig, context)}
            yield ObservedRun(point.id, point.where, rig, readings, point.window, None, _states_velocity(run), drift)


def _expected_course(observed: ObservedRun, rate: float) -> tuple[Course, float]:
    """Return how the rate should change with the temperatures, and how uncertain that change is."""
    rig, body = observed.rig, Body(observed.rig.body, Perturbation())
    stream, temperature = (observed.read(role, Perturbation()) for role in ("stream", "body"))
    velocity, length = observed.velocity(stream, Perturbation()), body.length(observed.is_still)
    lumped = rate * body.capacity_per_area(temperature)
    whole = min(body.true_coefficient(lumped), lumped / _LEAST_CONVECTION)

    def radiation(emissivity: float, surface: Values, stream: Values) -> Array:
        return solids.radiative_coefficient(emissivity if rig.is_gas else 0.0, surface, stream)

    def convection(surface: Values, stream: Values) -> Array:
        flow = Flow.around(rig.fluid, surface, stream, velocity or 1.0, length)
        return expected_nusselt(rig.body, observed.is_still, flow) * flow.conductivity

    alpha = max(whole - float(radiation(body.emissivity(), temperature, stream)), _LEAST_CONVECTION * whole)

    def course(surface: Array, fluid: Array) -> Array:
        convected = alpha * convection(surface, fluid) / convection(temperature, stream)
        return (convected + radiation(body.emissivity(), surface, fluid)) ** (lumped / whole)

    unknown = 0.0 if rig.body.emissivity else UNKNOWN_EMISSIVITY
    by_radiation = float(radiation(unknown, temperature, stream) - radiation(unknown, stream, stream)) / whole
    by_flow = UNKNOWN_TREND if velocity is None else _STILL_TREND if observed.is_still else _FORCED_TREND
    return course, math.hypot(by_flow, by_radiation)


def _transient_run(run: RunSignals[ConvectionRun], rig: ConvectionRig, context: StudyContext) -> ObservedRun:
    signals, heated = run.signals, _heater_on(run)
    if heated.any() and run.limits == (None, None):  # the curve is what follows the heating
        signals = cropped(signals, (float(signals["body"].time[heated][-1]), None))
    found, line, rate = find_line(CURVES, signals, run.spec.mode, run.limits, run.where)

    def observed(window: CurveReadings) -> ObservedRun:
        weights = line_weights(window.time)
        traces = {role: signals[role].held(window.time) for role in FLOW_ROLES if role in signals}
        traces |= {"body": window.body, "stream": window.service}
        readings = {
            role: Reading(trace.mapped(lambda rows: weights[None, :] @ rows), signals[role].dimension, 0.0)
            for role, trace in traces.items()
        }
        readings |= _fan_reading(run, rig, context)
        return ObservedRun(run.id, run.where, rig, readings, window.window, None, _states_velocity(run))

    first = observed(found.window)
    curve = fit_curve(found, line, rate, *_expected_course(first, line.rate), signals["stream"].is_logged)
    for role in (role for role in FLOW_ROLES if role in signals and not first.is_still):
        flow = signals[role].held(curve.readings.time).mean()
        thirds = [part.mean() for part in np.array_split(flow, 3)]
        if np.ptp(thirds) > _SETTING_CHANGES * flow.mean():
            message = f"It changes by {100 * np.ptp(thirds) / flow.mean():.0f} % in the window. Hold it steady."
            context.warn("unsteady_flow", f"run {run.id}, {role}", message)
    context.warnings += [notice.within(f"run {run.id}") for notice in curve.notices]
    return replace(observed(curve.readings), curve=replace(curve, readings=curve.readings.abridged()))


def _table_runs(study: ConvectionStudy, context: StudyContext) -> Iterator[tuple[SteadyPoint, str | None]]:
    file = study.points
    assert file
    channels = run_channels(study, ConvectionRun(id="", logs=(file,)))
    found = table_points(file, channels, context, [*needs(channels), POWER_ROLES])
    context.warnings += found.notices
    series = found.labels(file.series_column, context) if file.series_column else [None] * len(found.points)
    return zip(found.points, series, strict=True)


def measure_runs(study: ConvectionStudy, context: StudyContext) -> Measured:
    measured = Measured()

    def measure_log(run: RunSignals[ConvectionRun]) -> None:
        for role in {"body", "stream"} - set(run.signals):
            message = f"No reading of the {role} is left. Check its sensors and the exclusions."
            raise InputError("no_readings", run.where, message)
        rig = rig_of(study, run.spec.series, run.spec.body, context)
        is_heated = bool(_heater_on(run).any())
        if run.spec.steady and not is_heated:
            raise InputError("missing_key", "[channels]", "A steady run needs its power, or voltage and current.")
        if is_heated and run.spec.steady is not False:
            observed = list(_steady_runs(run, rig, context))
            measured.windows[run.id] = [each.window for each in observed if each.window]
        else:
            observed = [_transient_run(run, rig, context)]
        for each in observed:
            with context.attempt(f"run {each.id}"):
                measured.points.append(ConvectionPoint.of(each))
        context.warnings += [notice for signal in run.signals.values() for notice in signal.notices]
        measured.logs[run.id] = outlines({role: run.signals[role] for role in ("body", "stream")})

    if not study.points:
        reduce_each(study, convection_plan(study), measure_log, context)
        return measured
    for point, series in _table_runs(study, context):
        with context.attempt(f"point {point.id}"):
            known = {role: each for role, each in point.readings.items() if np.isfinite(each.trace.values).all()}
            for role in point.readings.keys() - known.keys() - set(FLOW_ROLES):
                raise InputError(
                    "no_readings", point.where, f"The {role} has no reading. Fill it in, or exclude the row."
                )
            if excess := known.pop("excess", None):
                body = replace(excess.trace, values=excess.trace.values + known["stream"].trace.mean())
                known["body"] = Reading(body, dim.TEMPERATURE, excess.scatter)
            observed = ObservedRun(point.id, point.where, rig_of(study, series, None, context), known, None)
            measured.points.append(ConvectionPoint.of(observed))
    return measured

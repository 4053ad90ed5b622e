"""Points from a run's logs, or from the rows of a table."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from heatfit.arrays import Mask, floats
from heatfit.campaign.context import StudyContext
from heatfit.campaign.plan import RunSignals
from heatfit.campaign.runs import series_of
from heatfit.campaign.steady.from_logs import RunPoints, SteadyPlan, log_points
from heatfit.campaign.steady.from_table import table_points
from heatfit.campaign.steady.noted import held_through_steps
from heatfit.fit.propagate import Perturbation
from heatfit.fit.regression import slope_weights
from heatfit.ingest.signals.signal import Trace
from heatfit.messages import InputError, Notice, counted, quoted
from heatfit.physics.fluids.saturation import SaturatedFluid
from heatfit.report.figures.plots import thinned
from heatfit.segment.settling import Step
from heatfit.studies.boiling.inputs.channels import STATE_ROLES, SURFACE_ROLES, boiling_channels, has_rod, screening
from heatfit.studies.boiling.inputs.schema import BoilingRun, BoilingStudy, Heater
from heatfit.studies.boiling.points.rod import Conduction
from heatfit.studies.boiling.points.source import LogSummary, PointSource, RampPart
from heatfit.studies.boiling.points.steps import LogSteps, boiling_steps
from heatfit.studies.boiling.points.subcooling import judge_pool
from heatfit.studies.boiling.points.surface import SurfacePoints, electrical_power, surface_points
from heatfit.studies.boiling.points.sweep import Sweep

_POWER_ROLES = ("flux", "power", "voltage", "current")
_SURFACE_STEP = 0.2  # K
_POOL_SAMPLES = 50


def _with_pool(source: PointSource, notices: list[Notice]) -> PointSource:
    pool = judge_pool(source.traces, source.points.nominal.superheat, source.fluid)
    if pool and pool.agrees:  # which proves that the pressure is absolute
        notices[:] = [notice for notice in notices if notice.code != "pressure_assumed_absolute"]
    return replace(source, pool=pool) if pool else source


def _rows(traces: Mapping[str, Trace], heater: Heater | None, fluid: SaturatedFluid) -> SurfacePoints:
    """The state at each reading. In a pool that is subcooled for most of the log, it is counted from the pressure."""
    rows = surface_points(traces, heater, fluid, Perturbation())
    sample = slice(None, None, max(1, len(rows) // _POOL_SAMPLES))
    pool = judge_pool({role: trace[sample] for role, trace in traces.items()}, rows.superheat[sample], fluid)
    if pool and pool.from_pressure.all():
        return surface_points(traces, heater, fluid, Perturbation(), from_pressure=True)
    return rows


def _sweep(traces: Mapping[str, Trace], heater: Heater | None, fluid: SaturatedFluid) -> Sweep:
    rows = _rows(traces, heater, fluid)
    pool = traces["saturation"].mean() if "saturation" in traces else None
    sweep = Sweep(rows, rows.flux, pool, has_gauge="pressure" in traces)
    if not (heater and heater.type == "rod" and "wall" in traces):
        return sweep
    wall = traces["wall"].values
    alive = np.isfinite(wall).any(axis=0)
    depths = floats([depth.value for depth in heater.depths])[alive]
    power = electrical_power({role: trace.mean() for role, trace in traces.items()})
    return replace(
        sweep,
        power=power if power is not None and np.isfinite(power).all() else None,
        rod=wall[:, alive][:, np.argsort(depths)],
        flux_per_kelvin=Conduction.of(heater, Perturbation()).at_room / float(np.ptp(depths)),
    )


def _log(read: RunPoints, rows: SurfacePoints, found: LogSteps) -> LogSummary:
    time = read.time
    heater = rows.surface
    if "wall" in read.traces:
        wall = read.traces["wall"].values
        heater = wall[:, np.isfinite(wall).any(axis=0)].mean(axis=1)
    ramped = {step.window(time): step.settled for step in found.steps if step.is_ramp}
    ramp = {}
    for point in read.points:
        if point.window and (part := ramped.get(point.window)):
            slope = slope_weights(time[part])
            ramp[point.id] = RampPart(float(slope @ heater[part]), float(np.sign(slope @ rows.flux[part])))
    crisis_time = np.inf if found.crisis_row is None else float(time[found.crisis_row])
    return LogSummary(thinned(time, rows.superheat), thinned(time, rows.flux), ramp, found.crisis, crisis_time)


def reduce_run(
    run: RunSignals[BoilingRun], study: BoilingStudy, fluids: Mapping[str, SaturatedFluid], context: StudyContext
) -> PointSource:
    series = series_of(run.spec.series, list(study.series), context)
    if not (set(SURFACE_ROLES) & set(run.signals) and set(STATE_ROLES) & set(run.signals)):
        message = "No reading of the surface or the vapour is left. Check the sensors."
        raise InputError("no_readings", run.where, message)

    surface = run.signals.get("wall") or run.signals.get("superheat")
    if surface and not has_rod(study):  # if the power was only noted, the steps show in the surface alone
        run = replace(
            run, signals=held_through_steps(run.signals, _POWER_ROLES, surface, _SURFACE_STEP, f"run {run.id}")
        )

    def usable(traces: Mapping[str, Trace]) -> Mask:
        rows = surface_points(traces, study.heater, fluids[series], Perturbation())
        return np.isfinite(rows.flux + rows.superheat + rows.pressure)

    holds = run.spec.log_holds or study.log_holds
    searches: list[tuple[SurfacePoints, LogSteps]] = []

    def steps_of(traces: Mapping[str, Trace]) -> list[Step]:
        sweep = _sweep(traces, study.heater, fluids[series])
        found = boiling_steps(run.id, sweep, fluids[series], holds)
        searches.append((sweep.rows, found))
        return found.steps

    plan = SteadyPlan(SURFACE_ROLES, steps_of, usable)
    if holds is None:
        plan = replace(plan, advice='If the flux was swept there, state log_holds = "ramp".')
    read = log_points(run, plan, context)
    if not read.points:
        message = (
            "The flux and the pressure never hold still. Check the columns, or state the settled part as window, or "
            'log_holds = "ramp". If each row is a point, write points = "FILE" in place of the runs.'
        )
        raise InputError("no_window", run.where, message)
    notices = [notice for signal in run.signals.values() for notice in signal.notices]
    log = _log(read, *searches[-1])
    source = PointSource(run.id, series, f"run {run.id}", read.points, study.heater, fluids[series], log)
    source = _with_pool(source, notices)
    context.warnings += notices
    return source


def read_points(study: BoilingStudy, fluids: Mapping[str, SaturatedFluid], context: StudyContext) -> list[PointSource]:
    assert study.points
    channels = boiling_channels(study)
    found = table_points(study.points, channels, context, [SURFACE_ROLES, STATE_ROLES], keep=screening(study).keep)
    notices = list(found.notices)
    if study.points.series_column:
        labels = found.labels(study.points.series_column, context)
    elif len(study.series) == 1:
        labels = [next(iter(study.series))] * len(found.points)
    else:
        advice = 'With several series, write points = { path = "…", series_column = "…" }.'
        raise InputError("missing_key", context.file.place("points"), advice)
    if strangers := [index for index, label in enumerate(labels) if label not in study.series]:
        names = quoted(dict.fromkeys(labels[index] for index in strangers))
        message = f"Left out {counted(len(strangers), 'row')} of {names}, for which there is no [series.NAME]."
        notices.append(Notice("points_left_out", found.place_of(strangers), message))
    sources = []
    for series in (name for name in study.series if name in labels):
        own = [point for point, label in zip(found.points, labels, strict=True) if label == series]
        with context.attempt(f"series {series}"):
            source = PointSource(found.paths, series, f"series {series}", own, study.heater, fluids[series])
            sources.append(_with_pool(source, notices))
    context.warnings += notices
    return sources

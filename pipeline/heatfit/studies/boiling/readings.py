"""Points from a run's logs, or from the rows of a table."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from heatfit.arrays import Mask
from heatfit.campaign.channels import Channel, Channels, Needs
from heatfit.campaign.context import StudyContext
from heatfit.campaign.finding.settings import implied_series
from heatfit.campaign.plan import Plan, RunSignals
from heatfit.campaign.runs import overridden, series_of
from heatfit.campaign.screening import Screening
from heatfit.campaign.steady.from_logs import RunPoints, SteadyPlan, log_points
from heatfit.campaign.steady.from_table import table_points
from heatfit.fit.propagate import Perturbation
from heatfit.fit.regression import slope_weights
from heatfit.ingest.signals.signal import Trace
from heatfit.messages import InputError, Notice, counted, line_list, quoted
from heatfit.physics.fluids.saturation import SaturatedFluid
from heatfit.report.figures.plots import thinned
from heatfit.segment.settling import Step
from heatfit.studies.boiling.noted_power import with_held_power
from heatfit.studies.boiling.schema import BoilingRun, BoilingStudy
from heatfit.studies.boiling.source import Log, RampPart, Source
from heatfit.studies.boiling.steps import Found, Sweep, boiling_steps
from heatfit.studies.boiling.subcooling import judge_pool
from heatfit.studies.boiling.surface import DIMENSIONS, Points, electrical_power, surface_points

_SURFACE_ROLES, _STATE_ROLES = ("wall", "superheat", "alpha"), ("saturation", "pressure")


def _with_pool(source: Source, notices: list[Notice]) -> Source:
    pool = judge_pool(source.where, source.traces, source.points.nominal.superheat, source.fluid)
    notices += pool.notices
    if pool.agrees:  # which proves that the pressure is absolute
        notices[:] = [notice for notice in notices if notice.code != "pressure_assumed_absolute"]
    return source if pool.subcooling is None else replace(source, subcooling=pool.subcooling)


def _is_rod(study: BoilingStudy) -> bool:
    return study.heater is not None and study.heater.type == "rod"


def _channels(study: BoilingStudy, run: BoilingRun | None = None) -> Channels:
    specs = overridden(study.channels, run.channels if run else None)
    return {role: Channel(spec, (DIMENSIONS[role],), ("channels", role)) for role, spec in specs if spec}


def _needs(channels: Channels) -> Needs:
    """Without a power or a flux, the voltage and the current are both needed."""
    whole = [role for role in ("power", "flux") if role in channels]
    electric = [[role, *whole] for role in ("voltage", "current") if role in channels]
    return [_SURFACE_ROLES, _STATE_ROLES, *(electric or filter(None, [whole]))]


def screening(study: BoilingStudy) -> Screening:
    """A rod's sensors differ by design, and each has its depth, so they are not redundant."""
    if _is_rod(study):
        return Screening({"saturation": None}, moving=("wall",), keep=("wall",))
    return Screening({"saturation": None, "wall": "saturation"}, moving=("wall",))


def boiling_plan(study: BoilingStudy) -> Plan[BoilingRun]:
    return Plan(
        BoilingRun, partial(_channels, study), _needs, screening(study), ("wall",), implied=implied_series(study.series)
    )


def _sweep(traces: Mapping[str, Trace], rows: Points, is_rod: bool) -> Sweep:
    if not is_rod:
        return Sweep(rows, rows.flux, is_rod)
    power = electrical_power({role: trace.mean() for role, trace in traces.items()})
    return Sweep(rows, power if power is not None and np.isfinite(power).all() else None, is_rod)


def _log(read: RunPoints, rows: Points, found: Found) -> Log:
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
    return Log(thinned(time, rows.superheat), thinned(time, rows.flux), ramp, found.crisis, crisis_time)


def reduce_run(
    run: RunSignals[BoilingRun], study: BoilingStudy, fluids: Mapping[str, SaturatedFluid], context: StudyContext
) -> Source:
    series = series_of(run.spec.series, list(study.series), context)
    if "wall" in run.signals and study.heater is None:
        raise InputError("missing_key", context.file.path.name, "Wall thermocouples need a [heater] section. Add it.")
    if not (set(_SURFACE_ROLES) & set(run.signals) and set(_STATE_ROLES) & set(run.signals)):
        message = "No reading of the surface or the vapour is left. Check the sensors."
        raise InputError("no_readings", run.where, message)

    if not _is_rod(study):
        run = replace(run, signals=with_held_power(run.signals, f"run {run.id}"))

    def rows_of(traces: Mapping[str, Trace]) -> Points:
        return surface_points(traces, study.heater, fluids[series], Perturbation())

    def usable(traces: Mapping[str, Trace]) -> Mask:
        rows = rows_of(traces)
        return np.isfinite(rows.flux + rows.superheat + rows.pressure)

    searches: list[Found] = []

    def steps_of(traces: Mapping[str, Trace]) -> list[Step]:
        is_rod = _is_rod(study) and "wall" in traces
        searches.append(boiling_steps(run.id, _sweep(traces, rows_of(traces), is_rod), fluids[series]))
        return searches[-1].steps

    read = log_points(run, SteadyPlan(_SURFACE_ROLES, steps_of, usable), context)
    if not read.points:
        message = (
            "The flux and the pressure never hold still. Check the columns, or state the settled part as window. If "
            'each row is a point, write points = "FILE" in place of the runs.'
        )
        raise InputError("no_window", run.where, message)
    notices = [notice for signal in run.signals.values() for notice in signal.notices]
    log = _log(read, rows_of(read.traces), searches[-1])
    source = Source(run.id, series, f"run {run.id}", read.points, study.heater, fluids[series], log)
    source = _with_pool(source, notices)
    context.warnings += notices
    return source


def read_points(study: BoilingStudy, fluids: Mapping[str, SaturatedFluid], context: StudyContext) -> list[Source]:
    assert study.points
    channels = _channels(study)
    found = table_points(study.points, channels, context, [_SURFACE_ROLES, _STATE_ROLES], keep=screening(study).keep)
    path, notices = found.table.path, list(found.notices)
    if study.points.series_column:
        labels = found.labels(study.points.series_column, context)
    elif len(study.series) == 1:
        labels = [next(iter(study.series))] * len(found.points)
    else:
        advice = 'With several series, write points = { path = "…", series_column = "…" }.'
        raise InputError("missing_key", context.file.place("points"), advice)
    if strangers := [row for row, label in zip(found.rows, labels, strict=True) if label not in study.series]:
        names = quoted(dict.fromkeys(label for label in labels if label not in study.series))
        message = f"Left out {counted(len(strangers), 'row')} of {names}, for which there is no [series.NAME]."
        notices.append(Notice("points_left_out", f"{path}, {line_list(found.table.lines[strangers])}", message))
    sources = []
    for series in (name for name in study.series if name in labels):
        own = [point for point, label in zip(found.points, labels, strict=True) if label == series]
        with context.attempt(f"series {series}"):
            source = Source(path, series, f"series {series}", own, study.heater, fluids[series])
            sources.append(_with_pool(source, notices))
    context.warnings += notices
    return sources

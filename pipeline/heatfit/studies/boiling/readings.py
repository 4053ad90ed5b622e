"""Points from a run's logs, or from the rows of a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from heatfit.arrays import Array, Mask
from heatfit.campaign.channels import Channel, Channels, Needs
from heatfit.campaign.plan import Plan, RunSignals
from heatfit.campaign.points import SteadyPoint, traces_of
from heatfit.campaign.rows import table_points
from heatfit.campaign.runs import overridden, series_of
from heatfit.campaign.screening import Screening
from heatfit.campaign.steady import SteadyPlan, log_points
from heatfit.campaign.work import Work
from heatfit.fit.propagate import Shift, Varied, vary
from heatfit.fit.settling import Step
from heatfit.fit.stationary import Monitored
from heatfit.fit.steady import find_steps
from heatfit.ingest.signals.signal import Trace
from heatfit.messages import InputError, Notice, counted, line_list, quoted
from heatfit.physics.saturation import SaturatedFluid
from heatfit.report.plots import thinned
from heatfit.sentences import say
from heatfit.studies.boiling.schema import BoilingRun, BoilingStudy, Heater
from heatfit.studies.boiling.surface import DIMENSIONS, Points, rod_line, surface_points

_SURFACE_ROLES, _STATE_ROLES = ("wall", "superheat", "alpha"), ("saturation", "pressure")
_SATURATION_TOLERANCE = 0.5  # K


@dataclass(frozen=True)
class Log:
    """A run's superheat and flux against time, as outlines for drawing."""

    superheat: tuple[Array, Array]
    flux: tuple[Array, Array]


@dataclass(frozen=True)
class Source:
    """A run with one point for each step, or one series' rows of a table."""

    id: str
    series: str
    read: Sequence[SteadyPoint]
    points: Varied[Points]
    log: Log | None = None


def _check_saturation(where: str, traces: Mapping[str, Trace], fluid: SaturatedFluid, notices: list[Notice]) -> None:
    if not (set(_STATE_ROLES) <= set(traces) and "pressure" in fluid.curves):
        return
    pressure = traces["pressure"].mean()
    boils = fluid.at_pressure(np.where(pressure > 0, pressure, np.nan)).temperature
    excess = np.nan_to_num(traces["saturation"].mean() - boils, nan=0.0)
    worst = float(excess[np.argmax(np.abs(excess))])
    if abs(worst) > _SATURATION_TOLERANCE + 2 * traces["saturation"].largest_effect:
        message = say(
            "The thermocouple reads up to {worst:.1f K} {side} the boiling point of {fluid} at the measured "
            "pressure, and was used. Look for air in the vessel, or a gauge pressure.",
            worst=abs(worst),
            side="above" if worst > 0 else "below",
            fluid=fluid.name,
        )
        notices.append(Notice("saturation_mismatch", where, message))
    elif np.isfinite(boils).all():  # their agreement proves that the pressure is absolute
        notices[:] = [notice for notice in notices if notice.code != "pressure_assumed_absolute"]


def _check_rod(where: str, traces: Mapping[str, Trace], heater: Heater | None, points: Points) -> list[Notice]:
    if not (heater and heater.type == "rod" and "wall" in traces):
        return []
    error = rod_line(traces["wall"].values, heater, Shift())[2]
    if not (error > np.maximum(0.1 * points.superheat, 0.1)).any():
        return []
    message = say(
        "The rod's temperatures miss a straight line, so the surface is only known to ±{error:.1f K}. Check "
        "the depths, the sensors' offsets and the insulation.",
        error=np.nanmax(error),
    )
    return [Notice("rod_not_linear", where, message)]


def _points(
    where: str, traces: Mapping[str, Trace], study: BoilingStudy, fluid: SaturatedFluid, notices: list[Notice]
) -> Varied[Points]:
    points = vary(lambda shift: surface_points(traces, study.heater, fluid, shift))
    _check_saturation(where, traces, fluid, notices)
    notices += _check_rod(where, traces, study.heater, points.nominal)
    return points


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
    return Plan(BoilingRun, partial(_channels, study), _needs, screening(study), exclusive=("wall",))


def _steps(rows: Points) -> list[Step]:
    largest = float(np.abs(rows.flux).max())
    settings = [Monitored(rows.flux, 0.02, 2e-4 * largest), Monitored(rows.pressure, 0.05)]
    return find_steps(settings, [Monitored(rows.superheat, 0.02, 0.1), Monitored(rows.flux, 0.01, 2e-4 * largest)])


def reduce_run(
    run: RunSignals[BoilingRun], study: BoilingStudy, fluids: Mapping[str, SaturatedFluid], work: Work
) -> Source:
    series = series_of(run.spec.series, list(study.series), work)
    if "wall" in run.signals and study.heater is None:
        raise InputError("missing_key", work.file.path.name, "Wall thermocouples need a [heater] section. Add it.")
    if not (set(_SURFACE_ROLES) & set(run.signals) and set(_STATE_ROLES) & set(run.signals)):
        message = "No reading of the surface or the vapour is left. Check the sensors."
        raise InputError("no_readings", run.where, message)

    def rows_of(traces: Mapping[str, Trace]) -> Points:
        return surface_points(traces, study.heater, fluids[series], Shift())

    def usable(traces: Mapping[str, Trace]) -> Mask:
        rows = rows_of(traces)
        return np.isfinite(rows.flux + rows.superheat + rows.pressure)

    found = log_points(run, SteadyPlan(_SURFACE_ROLES, lambda traces: _steps(rows_of(traces)), usable), work)
    if not found.points:
        message = "The flux and the pressure never hold still. Check the columns, or state the settled part as window."
        raise InputError("no_window", run.where, message)
    notices = [notice for signal in run.signals.values() for notice in signal.notices]
    points = _points(f"run {run.id}", traces_of(found.points), study, fluids[series], notices)
    work.warnings += notices
    rows = rows_of(found.traces)
    return Source(
        run.id, series, found.points, points, Log(thinned(found.time, rows.superheat), thinned(found.time, rows.flux))
    )


def read_points(study: BoilingStudy, fluids: Mapping[str, SaturatedFluid], work: Work) -> list[Source]:
    assert study.points
    channels = _channels(study)
    found = table_points(study.points, channels, work, [_SURFACE_ROLES, _STATE_ROLES], keep=screening(study).keep)
    path, notices = found.table.path, list(found.notices)
    if study.points.series_column:
        labels = found.labels(study.points.series_column, work)
    elif len(study.series) == 1:
        labels = [next(iter(study.series))] * len(found.points)
    else:
        advice = 'With several series, write points = { path = "…", series_column = "…" }.'
        raise InputError("missing_key", work.file.place("points"), advice)
    if strangers := [row for row, label in zip(found.rows, labels, strict=True) if label not in study.series]:
        names = quoted(dict.fromkeys(label for label in labels if label not in study.series))
        message = f"Left out {counted(len(strangers), 'row')} of {names}, for which there is no [series.NAME]."
        notices.append(Notice("points_left_out", f"{path}, {line_list(found.table.lines[strangers])}", message))
    sources = []
    for series in (name for name in study.series if name in labels):
        own = [point for point, label in zip(found.points, labels, strict=True) if label == series]
        with work.attempt(f"series {series}"):
            points = _points(f"series {series}", traces_of(own), study, fluids[series], notices)
            sources.append(Source(path, series, own, points))
    work.warnings += notices
    return sources

"""Points from a run's logs, or from the rows of a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Limits, Mask, between
from heatfit.campaign.rows import row_trace
from heatfit.campaign.runs import ChannelUse, open_logs, overridden, require_column, series_of, without_excluded
from heatfit.campaign.screening import Screening
from heatfit.campaign.work import Work
from heatfit.fit.propagate import Shift, Varied, vary
from heatfit.fit.steady import Step, Watched, find_steps
from heatfit.ingest.signals.channels import read_signal
from heatfit.ingest.signals.signal import Signal, Trace
from heatfit.messages import InputError, Notice, counted, line_list, quoted
from heatfit.physics.saturation import SaturatedFluid
from heatfit.report.plots import thinned
from heatfit.studies.boiling.schema import BoilingRun, BoilingStudy, Heater
from heatfit.studies.boiling.surface import DIMENSIONS, Points, rod_line, surface_points

_SURFACE_ROLES, _STATE_ROLES = ("wall", "superheat", "alpha"), ("saturation", "pressure")
_SATURATION_TOLERANCE = 0.5  # K


@dataclass(frozen=True)
class Log:
    """A run's superheat and flux against time, thinned for drawing, and the settled part of each step."""

    superheat: tuple[Array, Array]
    flux: tuple[Array, Array]
    windows: Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Source:
    """A run with one point for each step, or one series' rows of a table."""

    id: str
    series: str
    points: Varied[Points]
    steady: Mask
    log: Log | None = None


def _check_saturation(where: str, traces: Mapping[str, Trace], fluid: SaturatedFluid, notices: list[Notice]) -> None:
    if not (set(_STATE_ROLES) <= set(traces) and "pressure" in fluid.curves):
        return
    pressure = traces["pressure"].mean()
    boils = fluid.at_pressure(np.where(pressure > 0, pressure, np.nan)).temperature
    excess = np.nan_to_num(traces["saturation"].mean() - boils, nan=0.0)
    worst = float(excess[np.argmax(np.abs(excess))])
    if abs(worst) > _SATURATION_TOLERANCE + 2 * traces["saturation"].largest_effect:
        message = (
            f"The thermocouple reads up to {abs(worst):.1f} K {'above' if worst > 0 else 'below'} the boiling point of "
            f"{fluid.name} at the measured pressure, and was used. Look for air in the vessel, or a gauge pressure."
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
    message = (
        f"The rod's temperatures miss a straight line, so the surface is only known to ±{np.nanmax(error):.1f} K. "
        "Check the depths, the sensors' offsets and the insulation."
    )
    return [Notice("rod_not_linear", where, message)]


def _points(
    where: str, traces: Mapping[str, Trace], study: BoilingStudy, fluid: SaturatedFluid, notices: list[Notice]
) -> Varied[Points]:
    points = vary(lambda shift: surface_points(traces, study.heater, fluid, shift))
    _check_saturation(where, traces, fluid, notices)
    notices += _check_rod(where, traces, study.heater, points.nominal)
    return points


def _steps(rows: Points) -> list[Step]:
    largest = float(np.abs(rows.flux).max())
    settings = [Watched(rows.flux, 0.02, 2e-4 * largest), Watched(rows.pressure, 0.05)]
    return find_steps(settings, [Watched(rows.superheat, 0.02, 0.1), Watched(rows.flux, 0.01, 2e-4 * largest)])


@dataclass(frozen=True)
class RunInput:
    id: str
    series: str
    where: str
    signals: Mapping[str, Signal]
    limits: Limits = (None, None)


def read_run(run: BoilingRun, study: BoilingStudy, use: ChannelUse, work: Work) -> RunInput:
    series, logs = series_of(run.series, list(study.series), work), open_logs(run, work)
    channels = overridden(study.channels, run.channels)
    specs = use.present(channels, logs)
    for roles in (_SURFACE_ROLES, _STATE_ROLES):
        require_column(channels, roles, specs, logs)
    for role in ("voltage", "current", "power", "flux") if not {"power", "flux"} & set(specs) else ():
        if getattr(channels, role):
            require_column(channels, [role], specs, logs)
    if "wall" in specs and study.heater is None:
        raise InputError("missing_key", work.file.path.name, "Wall thermocouples need a [heater] section. Add it.")
    signals = {role: read_signal(role, spec, logs, work.folder, DIMENSIONS[role]) for role, spec in specs.items()}
    return RunInput(run.id, series, logs.names, without_excluded(run, signals, logs, work), logs.window(run.window))


def screening(study: BoilingStudy) -> Screening:
    """A rod's sensors differ by design, and each has its depth, so they are not redundant."""
    is_rod = study.heater is not None and study.heater.type == "rod"
    return Screening(
        {"saturation": None} | ({} if is_rod else {"wall": "saturation"}), moving=("wall",), keep=("wall",) * is_rod
    )


def reduce_run(run: RunInput, study: BoilingStudy, fluid: SaturatedFluid, work: Work) -> Source:
    signals, (start, stop) = run.signals, run.limits
    if not (set(_SURFACE_ROLES) & set(signals) and set(_STATE_ROLES) & set(signals)):
        raise InputError(
            "no_readings", run.where, "No reading of the surface or the vapour is left. Check the sensors."
        )
    time = next(signals[role] for role in _SURFACE_ROLES if role in signals).time
    traces = {role: signal.on(time, steady=role not in _SURFACE_ROLES) for role, signal in signals.items()}
    rows = surface_points(traces, study.heater, fluid, Shift())
    used = np.isfinite(rows.flux + rows.superheat + rows.pressure)
    used &= between(time, run.limits)
    steps = _steps(rows[used]) if used.any() else []
    if start is not None and stop is not None and len(steps) < 2 and used.any():
        steps = [Step(slice(0, int(used.sum())), slice(0, int(used.sum())), True)]
    if not steps:
        message = "The flux and the pressure never hold still. Check the columns, or state the settled part as window."
        raise InputError("no_window", run.where, message)
    settled = {role: trace[used].averaged([step.settled for step in steps]) for role, trace in traces.items()}
    notices = [notice for signal in signals.values() for notice in signal.notices]
    points = _points(f"run {run.id}", settled, study, fluid, notices)
    work.warnings += notices
    time, rows = time[used], rows[used]
    log = Log(thinned(time, rows.superheat), thinned(time, rows.flux), [step.window(time) for step in steps])
    return Source(run.id, run.series, points, np.array([step.is_steady for step in steps]), log)


def read_points(study: BoilingStudy, fluids: Mapping[str, SaturatedFluid], work: Work) -> list[Source]:
    assert study.points
    table, traces, notices = work.folder.log(study.points), {}, []
    for role, spec in study.channels:
        if spec:
            traces[role], _, said = row_trace(role, spec, table, work.folder, [DIMENSIONS[role]])
            notices += said
    for roles in (_SURFACE_ROLES, _STATE_ROLES):
        if not set(roles) & set(traces):
            raise InputError("missing_key", work.file.place("channels"), f"Name a column for {' or '.join(roles)}.")
    labels = [next(iter(study.series))] * len(table.lines)
    if study.points.series_column:
        labels, said = table.column(study.points.series_column).carried_down()
        notices += table.placed(said)
    elif len(study.series) > 1:
        advice = 'With several series, write points = { path = "…", series_column = "…" }.'
        raise InputError("missing_key", work.file.place("points"), advice)
    if strangers := [line for line, label in zip(table.lines, labels, strict=True) if label not in study.series]:
        names = quoted(dict.fromkeys(label for label in labels if label not in study.series))
        message = f"Left out {counted(len(strangers), 'row')} of {names}, for which there is no [series.NAME]."
        notices.append(Notice("points_left_out", f"{table.path}, {line_list(strangers)}", message))
    sources = []
    for series in (name for name in study.series if name in labels):
        rows = np.array(labels) == series
        with work.attempt(f"series {series}"):
            points = _points(
                f"series {series}", {r: t[rows] for r, t in traces.items()}, study, fluids[series], notices
            )
            sources.append(Source(table.path, series, points, np.ones(rows.sum(), bool)))
    work.warnings += notices
    return sources

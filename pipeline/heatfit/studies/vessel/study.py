"""A vessel study, top to bottom: runs, then one correlation per series."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatfit.messages import InputError, quoted
from heatfit.studies.kind import Kind, Outcome, Work
from heatfit.studies.runs import ChannelUse, each_run
from heatfit.studies.vessel.content import vessel_content
from heatfit.studies.vessel.correlation import Correlation, fit_by_wall
from heatfit.studies.vessel.draft import draft
from heatfit.studies.vessel.run import RunResult, read_run, reduce_run
from heatfit.studies.vessel.schema import VesselRun, VesselStudy
from heatfit.studies.vessel.simulate import simulate_campaign
from heatfit.studies.vessel.tables import clearance


@dataclass(frozen=True)
class VesselDetails:
    runs: dict[str, RunResult]
    correlations: dict[str, Correlation]


def _reduce_runs(study: VesselStudy, work: Work) -> list[RunResult]:
    liquids = (
        study.batch.load(work.folder, work.file.place("batch")),
        study.coolant.load(work.folder, work.file.place("coolant")),
    )
    runs, use = [], ChannelUse()
    for run in each_run(study.runs, VesselRun, work):
        with work.attempt(f"run {run.id}"):
            runs.append(reduce_run(read_run(run, study, liquids, use, work), study.fit.points_per_run))
            work.warnings += runs[-1].notices
    work.left_out += use.never_found(work) if runs else []
    return runs


def _correlate(name: str, runs: Sequence[RunResult], study: VesselStudy, work: Work) -> Correlation:
    with_wall = [run for run in runs if "wall" in run.course.others and len(run.points.nominal)]
    if not with_wall:
        message = "No run of this series gave points from wall sensors. Add runs, or a wall channel."
        raise InputError("no_points", work.file.place("series", name), message)
    if without := [run.id for run in runs if "wall" not in run.course.others]:
        work.warn("no_wall_readings", f"series {name}", f"{quoted(without)} have no wall channel, and give k only.")
    try:
        return fit_by_wall(name, with_wall, study.fit)
    except InputError as error:
        raise error.within(work.file.place("series", name)) from None


def _check_properties(runs: Sequence[RunResult], correlations: Sequence[Correlation], work: Work) -> None:
    for name in dict.fromkeys(run.input.rig.liquid.name for run in runs):
        own = [run for run in runs if run.input.rig.liquid.name == name]
        ids = {run.id for run in own}
        bulk = np.concatenate([run.course.batch.mean()[[0, -1]] for run in own])
        walls = [c.points.surface[[c.runs[i].id in ids for i in c.run_of_point]] for c in correlations]
        work.warnings += own[0].input.rig.liquid.range_notices("batch", bulk, np.concatenate([bulk, *walls]))
    if inlets := [run.course.service.mean()[[0, -1]] for run in runs if "coolant_flow" in run.course.others]:
        work.warnings += runs[0].input.rig.charge.coolant.range_notices("coolant", np.concatenate(inlets))


def _run_data(run: RunResult) -> dict[str, Any]:
    return {
        "id": run.id,
        "series": run.input.series,
        "mode": run.course.mode,
        "speed": run.speed,
        "window_s": run.course.window,
        "rate": run.rate,
        "k": run.k,
        "heat_balance": run.heat_balance,
    }


def _correlation_data(correlation: Correlation) -> dict[str, Any]:
    points = correlation.points
    return {
        "C": correlation.coefficient,
        **correlation.exponents,
        "points": len(points),
        "method": correlation.method,
        "reynolds_range": [points.reynolds.min(), points.reynolds.max()],
        "prandtl_range": [points.prandtl.min(), points.prandtl.max()],
        "scatter": correlation.scatter,
    }


def reduce(study: VesselStudy, work: Work) -> Outcome:
    if study.channels.wall and not (study.vessel.wall_thickness and study.vessel.wall_conductivity):
        message = (
            "Wall sensors need wall_thickness and wall_conductivity, to find the inner face's temperature. Add both."
        )
        raise InputError("missing_key", work.file.place("vessel"), message)
    runs = _reduce_runs(study, work)
    correlations = {}
    for name in study.series if runs else ():
        with work.attempt(f"series {name}"):
            correlations[name] = _correlate(name, [run for run in runs if run.input.series == name], study, work)
            work.warnings += correlations[name].notices
    if correlations and (assumed := [name for name in "be" if name not in study.fit.model_fields_set]):
        values = " and ".join(f"{name} = {getattr(study.fit, name):.3g}" for name in assumed)
        work.warn("exponent_assumed", work.file.place("fit"), f'Assumed the usual {values}. State a value, or "free".')
    _check_properties(runs, list(correlations.values()), work)
    data = {
        "runs": [_run_data(run) for run in runs],
        "correlations": {name: _correlation_data(correlation) for name, correlation in correlations.items()},
        "series": {name: {"clearance": clearance(study, name)} for name in study.series},
    }
    details = VesselDetails({run.id: run for run in runs}, correlations)
    return Outcome(data, vessel_content(study, runs, correlations), details)


KIND = Kind(VesselStudy, reduce, draft, simulate_campaign)

"""A vessel study, top to bottom: runs, then one correlation per series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from heatfit.messages import InputError, quoted
from heatfit.studies.budgets import budget_data, covers_scatter_only
from heatfit.studies.kind import Kind, Outcome, Work
from heatfit.studies.runs import ChannelUse, each_run, screened_runs
from heatfit.studies.vessel.balance import heat_balance
from heatfit.studies.vessel.checks import check_balance, check_correlation, check_repeats, check_run
from heatfit.studies.vessel.content import vessel_content
from heatfit.studies.vessel.correlation import Correlation, fit_by_alpha
from heatfit.studies.vessel.course import screening
from heatfit.studies.vessel.draft import draft
from heatfit.studies.vessel.outer import by_stated_resistances
from heatfit.studies.vessel.reading import read_run
from heatfit.studies.vessel.run import RunResult, reduce_run
from heatfit.studies.vessel.schema import VesselRun, VesselStudy
from heatfit.studies.vessel.simulate import simulate_campaign
from heatfit.studies.vessel.tables import clearance
from heatfit.studies.vessel.wilson import fit_by_wilson


@dataclass(frozen=True)
class VesselDetails:
    runs: dict[str, RunResult]
    correlations: dict[str, Correlation]


def _reduce_runs(study: VesselStudy, work: Work) -> list[RunResult]:
    liquids = (
        study.batch.load(work.folder, work.file.place("batch")),
        study.coolant.load(work.folder, work.file.place("coolant")),
    )
    use, runs, any_read = ChannelUse(), [], False
    specs = each_run(study.runs, VesselRun, work)
    for run, mended in screened_runs(specs, lambda run: read_run(run, study, liquids, use, work), screening(), work):
        any_read = True
        with work.attempt(f"run {run.id}", mended.values()):
            result = reduce_run(replace(run, signals=mended), study.fit.points_per_run)
            work.warnings += [*result.notices, *check_run(result)]
            runs.append(result.abridged())
    work.left_out += use.never_found(work) if any_read else []
    return runs


def correlate(name: str, runs: Sequence[RunResult], study: VesselStudy, work: Work, method: str | None) -> Correlation:
    with_wall = [run for run in runs if "wall" in run.course.others]
    method = method or ("wall" if with_wall else "wilson")
    if method == "wall" and (without := [run.id for run in runs if "wall" not in run.course.others]):
        work.warn("no_wall_readings", f"series {name}", f"{quoted(without)} have no wall channel, and give k only.")
    usable = [run for run in (with_wall if method == "wall" else runs) if len(run.points.nominal)]
    if method == "stated":
        solved = []
        for run in usable:
            with work.attempt(f"run {run.id}"):
                solved.append(by_stated_resistances(run))
        usable = solved
    try:
        if not usable:
            raise InputError("no_points", "", "No run of this series gave a point. Add runs, or mend those left out.")
        return (
            fit_by_wilson(name, usable, study.fit)
            if method == "wilson"
            else fit_by_alpha(name, usable, study.fit, method)
        )
    except InputError as error:
        raise error.within(work.file.place("series", name)) from None


def _cross_check(correlation: Correlation, study: VesselStudy, work: Work) -> Correlation | None:
    where = f"series {correlation.series}"
    try:
        other = correlate(correlation.series, correlation.runs, study, work, "wilson")
    except InputError as error:
        work.warn("routes_differ", where, f"The Wilson cross-check could not be made. {error.message}")
        return None
    own, its = (each.curve(correlation.centre) for each in (correlation, other))
    if abs(its.value - own.value) > max(0.05 * own.value, 2.5 * np.hypot(own.u, its.u)):
        message = (
            f"The Wilson route gives {100 * (its.value / own.value - 1):+.0f} % in "
            "Y. Check the wall sensors' depth and places."
        )
        work.warn("routes_differ", where, message)
    return other


def _rebalanced(run: RunResult, correlation: Correlation | None) -> RunResult:
    """Without wall sensors, the fitted α tells where the wall's temperature lay."""
    own = [index for index, each in enumerate(correlation.runs) if each.id == run.id] if correlation else []
    if not (correlation and own) or "wall" in run.course.others:
        return run
    points = correlation.points[correlation.run_of_point == own[0]]
    return replace(run, heat_balance=heat_balance(run.course, run.input.rig, run.input.condensate, points))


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
        "heat_balance": run.heat_balance.value if run.heat_balance else None,
        "budget": budget_data(run.k),
    }


def _correlation_data(correlation: Correlation) -> dict[str, Any]:
    points, centre = correlation.points, correlation.curve(correlation.centre)
    constants = {"C": correlation.coefficient, **correlation.exponents}
    return constants | {
        "points": len(points),
        "method": correlation.method,
        "reynolds_range": [points.reynolds.min(), points.reynolds.max()],
        "prandtl_range": [points.prandtl.min(), points.prandtl.max()],
        "scatter": correlation.scatter,
        "centre": {"reynolds": correlation.centre, "Y": centre},
        "covariance": {"of": ["C", *correlation.free], "matrix": correlation.covariance},
        "outer_resistance": correlation.outer,
        "scatter_only": covers_scatter_only([centre]),
        "budget": {name: budget_data(each) for name, each in (constants | {"Y": centre}).items() if each.u},
    }


def _data(study: VesselStudy, details: VesselDetails, cross_checks: Mapping[str, Correlation]) -> dict[str, Any]:
    return {
        "runs": [_run_data(run) for run in details.runs.values()],
        "correlations": {name: _correlation_data(each) for name, each in details.correlations.items()},
        "cross_checks": {name: _correlation_data(each) for name, each in cross_checks.items()},
        "series": {name: {"clearance": clearance(study, name)} for name in study.series},
    }


def reduce(study: VesselStudy, work: Work) -> Outcome:
    vessel = study.vessel
    if study.channels.wall and not (vessel.wall_thickness and vessel.wall_conductivity):
        message = (
            "Wall sensors need wall_thickness and wall_conductivity, to find the inner face's temperature. Add both."
        )
        raise InputError("missing_key", work.file.place("vessel"), message)
    if study.fit.method == "stated" and not (
        vessel.lining_resistance or (vessel.wall_thickness and vessel.wall_conductivity)
    ):
        message = 'method = "stated" needs wall_thickness and wall_conductivity, lining_resistance, or all three.'
        raise InputError("missing_key", work.file.place("vessel"), message)
    runs = _reduce_runs(study, work)
    correlations, cross_checks = dict[str, Correlation](), dict[str, Correlation]()
    for name in study.series if runs else ():
        with work.attempt(f"series {name}"):
            found = correlations[name] = correlate(
                name, [r for r in runs if r.input.series == name], study, work, study.fit.method
            )
            work.warnings += check_correlation(found)
            if study.fit.cross_check and found.method != "wilson" and (other := _cross_check(found, study, work)):
                cross_checks[name] = other
    runs = [_rebalanced(run, correlations.get(run.input.series)) for run in runs]
    work.warnings += [*(notice for run in runs for notice in check_balance(run)), *check_repeats(runs)]
    if correlations and (assumed := [name for name in "be" if name not in study.fit.model_fields_set]):
        values = " and ".join(f"{name} = {getattr(study.fit, name):.3g}" for name in assumed)
        work.warn("exponent_assumed", work.file.place("fit"), f'Assumed the usual {values}. State a value, or "free".')
    _check_properties(runs, list(correlations.values()), work)
    details = VesselDetails({run.id: run for run in runs}, correlations)
    return Outcome(
        _data(study, details, cross_checks), vessel_content(study, runs, correlations, cross_checks), details
    )


KIND = Kind(VesselStudy, reduce, draft, simulate_campaign)

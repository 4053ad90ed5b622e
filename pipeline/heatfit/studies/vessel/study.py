"""A vessel study, top to bottom: each run's line, the energy balance of all runs, and a correlation for each series."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from heatfit.campaign.context import StudyContext
from heatfit.messages import Notice
from heatfit.studies.common.kind import Kind
from heatfit.studies.vessel.authoring.draft import draft
from heatfit.studies.vessel.authoring.draft_roles import SIGNS
from heatfit.studies.vessel.authoring.simulated_logs import simulate_campaign
from heatfit.studies.vessel.checks import energy_balance as findings
from heatfit.studies.vessel.checks import plausibility
from heatfit.studies.vessel.checks.correlation import (
    assumed_exponents,
    check_correlation,
    check_wilson_line,
    contradicted_exponents,
)
from heatfit.studies.vessel.checks.energy_balance import fit_notices
from heatfit.studies.vessel.checks.runs import check_balance, check_repeats, uncorrected_line_bend
from heatfit.studies.vessel.checks.unused_inputs import unused_inputs
from heatfit.studies.vessel.correlation.next_steps import next_steps
from heatfit.studies.vessel.correlation.power_law import VesselCorrelation
from heatfit.studies.vessel.correlation.routes import require_wall_constants, routed
from heatfit.studies.vessel.correlation.second_opinions import with_second_opinions
from heatfit.studies.vessel.correlation.separation import OneSpeed
from heatfit.studies.vessel.correlation.series_fit import NOT_CONVERGED, SeriesFits, cross_checked, fit_all_series
from heatfit.studies.vessel.energy_balance.corrected_run import RunResult, coil_conductance, corrected
from heatfit.studies.vessel.energy_balance.corrections import Disturbances, disturbances
from heatfit.studies.vessel.energy_balance.fitting import EnergyFit
from heatfit.studies.vessel.energy_balance.grid import FitRun, Route
from heatfit.studies.vessel.energy_balance.service_side_balance import heat_balance
from heatfit.studies.vessel.energy_balance.stated_rig import StatedRig
from heatfit.studies.vessel.inputs.plan import vessel_plan
from heatfit.studies.vessel.inputs.rig import USUAL_SHEAR_FACTOR
from heatfit.studies.vessel.inputs.schema import VesselStudy
from heatfit.studies.vessel.page.guide import GUIDE
from heatfit.studies.vessel.report.content import vessel_content
from heatfit.studies.vessel.report.method import SYMBOLS
from heatfit.studies.vessel.results import VesselResult, vessel_correlations, vessel_data
from heatfit.studies.vessel.uncorrected.all_runs import measure_runs
from heatfit.studies.vessel.uncorrected.measured_run import MeasuredRun


def _has_geometry(series: str, runs: Sequence[MeasuredRun]) -> bool:
    return any(run.input.series == series and not run.input.rig.lacking for run in runs)


def _fit(study: VesselStudy, runs: Sequence[MeasuredRun], context: StudyContext) -> SeriesFits:
    methods: dict[str, Route] = {}
    fit_runs: list[FitRun] = []
    for series in study.series:
        if own := [run for run in runs if run.input.series == series]:
            method, routed_runs = routed(own, study.fit.method, context)
            if method is not Route.K_ONLY:
                methods[series] = method
            fit_runs += routed_runs
        else:
            message = "No run of this series gave a point. Add runs, or mend those left out."
            context.left_out.append(Notice("no_points", f"series {series}", message))
    context.progress("the energy balance")
    known = StatedRig.of([run.input.rig for run in runs])
    campaign = fit_all_series(fit_runs, methods, study.fit, known)
    # Who has not asked for a correlation is not told that none fits, so the runs must not stay tied to one.
    failed = [name for name, error in campaign.failures.items() if not isinstance(error, OneSpeed)]
    if untied := [name for name in failed if not _has_geometry(name, runs)]:
        fit_runs = [replace(run, route=Route.K_ONLY) if run.series in untied else run for run in fit_runs]
        methods = {name: method for name, method in methods.items() if name not in untied}
        campaign = fit_all_series(fit_runs, methods, study.fit, known)
    for series, error in campaign.failures.items():
        if not _has_geometry(series, runs):
            continue
        # A study of one speed has asked for k alone, and has got it.
        notices = context.warnings if isinstance(error, OneSpeed) else context.left_out
        notices.append(error.within(f"series {series}").notice)
    return campaign


def _finish_run(run: MeasuredRun, fitted: FitRun, fit: EnergyFit, context: StudyContext) -> RunResult:
    best = corrected(fitted, fit)
    balance = heat_balance(fitted, run.input.drain, fit)
    result = RunResult(run.input, run.uncorrected, run.notices, best, balance, coil_conductance(fitted, fit))
    doubts = findings.with_heater_hint(fit_notices(fitted, fit, best), [fitted])
    context.warnings += [notice.within(f"run {run.id}") for notice in doubts]
    if not best.corrections:
        context.warnings += uncorrected_line_bend(run)
    context.warnings += check_balance(result)
    return result


def _check_properties(
    runs: Sequence[RunResult], correlations: Sequence[VesselCorrelation], context: StudyContext
) -> None:
    for name in dict.fromkeys(run.input.rig.liquid.name for run in runs):
        own = [run for run in runs if run.input.rig.liquid.name == name]
        ids = {run.id for run in own}
        bulk = np.concatenate([run.readings.body.mean()[[0, -1]] for run in own])
        walls = [c.points.surface[[c.runs[i].id in ids for i in c.run_of_point]] for c in correlations]
        context.warnings += own[0].input.rig.liquid.range_notices("batch", bulk, np.concatenate([bulk, *walls]))
    if inlets := [run.readings.service.mean()[[0, -1]] for run in runs if "coolant_flow" in run.readings.others]:
        context.warnings += runs[0].input.rig.batch_constants.coolant.range_notices("coolant", np.concatenate(inlets))


def _check_shear_factor(correlations: Mapping[str, VesselCorrelation], context: StudyContext) -> None:
    for name, correlation in correlations.items():
        if any(run.rig and run.rig.batch.flow_index and not run.rig.agitator.shear_factor for run in correlation.runs):
            message = (
                f"The mean shear rate was taken as {USUAL_SHEAR_FACTOR:g} times the speed, as for a turbine, a "
                "paddle or a propeller. For an anchor or a ribbon it is 20 to 30 times. State shear_factor."
            )
            context.warn("shear_factor_assumed", f"series {name}", message)


def reduce_runs(study: VesselStudy, measured: Sequence[MeasuredRun], context: StudyContext) -> VesselResult:
    """Slips in the inputs come first among the warnings, since they explain whatever else looks wrong."""
    context.warnings[:0] = plausibility.implausible_inputs(measured)
    context.warnings += unused_inputs(study, measured)
    campaign = _fit(study, measured, context)
    fit = campaign.fit
    correlations = {name: each for name, each in campaign.correlations.items() if not each.rig.lacking}
    wilson_lines = {name: each for name, each in campaign.correlations.items() if each.rig.lacking}
    if fit.solution.converged:
        about_rig = findings.with_heater_hint(findings.study_findings(fit), fit.runs)
        context.warnings += [notice if notice.where else notice.within("study") for notice in about_rig]
    elif not any(each.code == "no_fit" for each in context.left_out):
        context.warn("no_fit", "study", NOT_CONVERGED)
    fitted = {run.id: run for run in fit.runs}
    runs = [_finish_run(run, fitted[run.id], fit, context) for run in measured]
    context.warnings += [*plausibility.implausible_k(runs), *check_repeats(runs)]
    opinions = {}
    for name in correlations if study.fit.corrections else ():
        correlations[name], opinions[name] = with_second_opinions(correlations[name], fit)
    for correlation in correlations.values():
        context.warnings += [
            *plausibility.implausible_coefficient(correlation),
            *(contradicted_exponents(correlation, fit) if study.fit.corrections else ()),
            *check_correlation(correlation, study.fit.corrections),
        ]
    for line in wilson_lines.values():
        context.warnings += check_wilson_line(line)
    cross_checks, notices = cross_checked(campaign) if study.fit.cross_check else ({}, [])
    context.warnings += notices
    if correlations:
        context.warnings += assumed_exponents(study.fit, context.file.place("fit"))
        _check_shear_factor(correlations, context)
    _check_properties(runs, list(correlations.values()), context)
    found = disturbances(fit) if fit.solution.converged else Disturbances()
    return VesselResult(
        study,
        runs={run.id: run for run in runs},
        correlations=correlations,
        cross_checks=cross_checks,
        disturbances=found,
        fit=fit,
        wilson_lines=wilson_lines,
        opinions=opinions,
        next_steps={name: next_steps(correlation, fit) for name, correlation in correlations.items()},
    )


def reduce(study: VesselStudy, context: StudyContext) -> VesselResult:
    require_wall_constants(study, context)
    measured = measure_runs(study, context)
    if not measured.runs:
        return VesselResult(study)
    return replace(reduce_runs(study, measured.runs, context), steady_logs=measured.steady_logs)


KIND = Kind(
    VesselStudy,
    reduce,
    vessel_data,
    vessel_content,
    draft,
    simulate_campaign,
    vessel_correlations,
    symbols=SYMBOLS,
    plan=vessel_plan,
    signs=SIGNS,
    guide=GUIDE,
)

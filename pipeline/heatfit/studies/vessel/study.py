"""A vessel study, top to bottom: each run's line, the energy balance of all runs, and a correlation for each series."""

from collections.abc import Sequence

import numpy as np

from heatfit.campaign.context import StudyContext
from heatfit.campaign.plan import RunSignals, reduce_each
from heatfit.messages import Notice
from heatfit.studies.common.kind import Kind
from heatfit.studies.vessel import slips
from heatfit.studies.vessel.balance import heat_balance
from heatfit.studies.vessel.campaign import NOT_CONVERGED, Campaign, cross_checked, fit_campaign
from heatfit.studies.vessel.checks import check_balance, check_repeats, check_run, plain_line_bend, unused_inputs
from heatfit.studies.vessel.content import vessel_content
from heatfit.studies.vessel.correlation import Correlation
from heatfit.studies.vessel.correlation_checks import check_correlation
from heatfit.studies.vessel.draft import draft
from heatfit.studies.vessel.energy import findings
from heatfit.studies.vessel.energy.corrections import Disturbances, disturbances
from heatfit.studies.vessel.energy.curves import FitRun, Route
from heatfit.studies.vessel.energy.fitting import EnergyFit
from heatfit.studies.vessel.energy.priors import KnownRig
from heatfit.studies.vessel.reading import run_input, vessel_plan
from heatfit.studies.vessel.results import VesselResult, vessel_data
from heatfit.studies.vessel.routes import require_wall_constants, routed
from heatfit.studies.vessel.run import MeasuredRun, RunResult, corrected, fit_notices, measure_run
from heatfit.studies.vessel.schema import VesselRun, VesselStudy
from heatfit.studies.vessel.separation import OneSpeed
from heatfit.studies.vessel.simulate import simulate_campaign


def _measure_runs(study: VesselStudy, context: StudyContext) -> list[MeasuredRun]:
    liquids = (
        study.batch.load(context.folder, context.file.place("batch")),
        study.coolant.load(context.folder, context.file.place("coolant")),
    )

    def measure(run: RunSignals[VesselRun]) -> MeasuredRun:
        measured = measure_run(run_input(run, study, liquids, context))
        context.warnings += [*measured.notices, *check_run(measured)]
        return measured.abridged()

    return reduce_each(study.runs, vessel_plan(study), measure, context)


def _fit(study: VesselStudy, runs: Sequence[MeasuredRun], context: StudyContext) -> Campaign:
    methods: dict[str, Route] = {}
    fit_runs: list[FitRun] = []
    for series in study.series:
        if own := [run for run in runs if run.input.series == series]:
            methods[series], routed_runs = routed(own, study.fit.method, context)
            fit_runs += routed_runs
        else:
            message = "No run of this series gave a point. Add runs, or mend those left out."
            context.left_out.append(Notice("no_points", f"series {series}", message))
    context.progress("the energy balance")
    campaign = fit_campaign(fit_runs, methods, study.fit, KnownRig.of(study.vessel))
    for series, error in campaign.failures.items():
        # A study of one speed has asked for k alone, and has got it.
        notices = context.warnings if isinstance(error, OneSpeed) else context.left_out
        notices.append(error.within(f"series {series}").notice)
    return campaign


def _finish_run(run: MeasuredRun, fitted: FitRun, fit: EnergyFit, context: StudyContext) -> RunResult:
    best = corrected(fitted, fit)
    result = RunResult(run.input, run.line, run.notices, best, heat_balance(fitted, run.input.drain, fit))
    context.warnings += [notice.within(f"run {run.id}") for notice in fit_notices(fitted, fit, best)]
    if not best.corrections:
        context.warnings += plain_line_bend(run)
    context.warnings += check_balance(result)
    return result


def _check_properties(runs: Sequence[RunResult], correlations: Sequence[Correlation], context: StudyContext) -> None:
    for name in dict.fromkeys(run.input.rig.liquid.name for run in runs):
        own = [run for run in runs if run.input.rig.liquid.name == name]
        ids = {run.id for run in own}
        bulk = np.concatenate([run.readings.batch.mean()[[0, -1]] for run in own])
        walls = [c.points.surface[[c.runs[i].id in ids for i in c.run_of_point]] for c in correlations]
        context.warnings += own[0].input.rig.liquid.range_notices("batch", bulk, np.concatenate([bulk, *walls]))
    if inlets := [run.readings.service.mean()[[0, -1]] for run in runs if "coolant_flow" in run.readings.others]:
        context.warnings += runs[0].input.rig.batch_constants.coolant.range_notices("coolant", np.concatenate(inlets))


def _check_exponents_stated(study: VesselStudy, context: StudyContext) -> None:
    if assumed := [name for name in "be" if name not in study.fit.model_fields_set]:
        values = " and ".join(f"{name} = {getattr(study.fit, name):.3g}" for name in assumed)
        context.warn(
            "exponent_assumed", context.file.place("fit"), f'Assumed the usual {values}. State a value, or "free".'
        )


def reduce_runs(study: VesselStudy, measured: Sequence[MeasuredRun], context: StudyContext) -> VesselResult:
    """Slips in the inputs come first among the warnings, since they explain whatever else looks wrong."""
    context.warnings[:0] = slips.input_slips(measured)
    context.warnings += unused_inputs(study, measured)
    campaign = _fit(study, measured, context)
    fit, correlations = campaign.fit, campaign.correlations
    if fit.solution.converged:
        context.warnings += [
            notice if notice.where else notice.within("study") for notice in findings.study_findings(fit)
        ]
    elif not any(error.code == "no_fit" for error in campaign.failures.values()):
        context.warn("no_fit", "study", NOT_CONVERGED)
    fitted = {run.id: run for run in fit.runs}
    runs = [_finish_run(run, fitted[run.id], fit, context) for run in measured]
    context.warnings += [*slips.wall_slips(runs), *check_repeats(runs)]
    for correlation in correlations.values():
        context.warnings += [
            *slips.coefficient_slips(correlation),
            *check_correlation(correlation, study.fit.corrections),
        ]
    cross_checks, notices = cross_checked(campaign) if study.fit.cross_check else ({}, [])
    context.warnings += notices
    if correlations:
        _check_exponents_stated(study, context)
    _check_properties(runs, list(correlations.values()), context)
    found = disturbances(fit) if fit.solution.converged else Disturbances()
    return VesselResult(study, {run.id: run for run in runs}, correlations, cross_checks, found, fit)


def reduce(study: VesselStudy, context: StudyContext) -> VesselResult:
    require_wall_constants(study, context)
    measured = _measure_runs(study, context)
    return reduce_runs(study, measured, context) if measured else VesselResult(study)


KIND = Kind(VesselStudy, reduce, vessel_data, vessel_content, draft, simulate_campaign)

"""A vessel study, top to bottom: each run's line, the energy balance of all runs, and a correlation for each series."""

from collections.abc import Sequence

import numpy as np

from heatfit.campaign.plan import RunSignals, reduce_each
from heatfit.campaign.work import Work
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


def _measure_runs(study: VesselStudy, work: Work) -> list[MeasuredRun]:
    liquids = (
        study.batch.load(work.folder, work.file.place("batch")),
        study.coolant.load(work.folder, work.file.place("coolant")),
    )

    def measure(run: RunSignals[VesselRun]) -> MeasuredRun:
        measured = measure_run(run_input(run, study, liquids, work))
        work.warnings += [*measured.notices, *check_run(measured)]
        return measured.abridged()

    return reduce_each(study.runs, vessel_plan(study), measure, work)


def _fit(study: VesselStudy, runs: Sequence[MeasuredRun], work: Work) -> Campaign:
    methods: dict[str, Route] = {}
    fit_runs: list[FitRun] = []
    for series in study.series:
        if own := [run for run in runs if run.input.series == series]:
            methods[series], routed_runs = routed(own, study.fit.method, work)
            fit_runs += routed_runs
        else:
            message = "No run of this series gave a point. Add runs, or mend those left out."
            work.left_out.append(Notice("no_points", f"series {series}", message))
    work.progress("the energy balance")
    campaign = fit_campaign(fit_runs, methods, study.fit, KnownRig.of(study.vessel))
    for series, error in campaign.failures.items():
        # A study of one speed has asked for k alone, and has got it.
        notices = work.warnings if isinstance(error, OneSpeed) else work.left_out
        notices.append(error.within(f"series {series}").notice)
    return campaign


def _finish_run(run: MeasuredRun, fitted: FitRun, fit: EnergyFit, work: Work) -> RunResult:
    best = corrected(fitted, fit)
    result = RunResult(run.input, run.line, run.notices, best, heat_balance(fitted, run.input.drain, fit))
    work.warnings += [notice.within(f"run {run.id}") for notice in fit_notices(fitted, fit, best)]
    if not best.corrections:
        work.warnings += plain_line_bend(run)
    work.warnings += check_balance(result)
    return result


def _check_properties(runs: Sequence[RunResult], correlations: Sequence[Correlation], work: Work) -> None:
    for name in dict.fromkeys(run.input.rig.liquid.name for run in runs):
        own = [run for run in runs if run.input.rig.liquid.name == name]
        ids = {run.id for run in own}
        bulk = np.concatenate([run.course.batch.mean()[[0, -1]] for run in own])
        walls = [c.points.surface[[c.runs[i].id in ids for i in c.run_of_point]] for c in correlations]
        work.warnings += own[0].input.rig.liquid.range_notices("batch", bulk, np.concatenate([bulk, *walls]))
    if inlets := [run.course.service.mean()[[0, -1]] for run in runs if "coolant_flow" in run.course.others]:
        work.warnings += runs[0].input.rig.charge.coolant.range_notices("coolant", np.concatenate(inlets))


def _check_exponents_stated(study: VesselStudy, work: Work) -> None:
    if assumed := [name for name in "be" if name not in study.fit.model_fields_set]:
        values = " and ".join(f"{name} = {getattr(study.fit, name):.3g}" for name in assumed)
        work.warn("exponent_assumed", work.file.place("fit"), f'Assumed the usual {values}. State a value, or "free".')


def reduce_runs(study: VesselStudy, measured: Sequence[MeasuredRun], work: Work) -> VesselResult:
    """Slips in the inputs come first among the warnings, since they explain whatever else looks wrong."""
    work.warnings[:0] = slips.input_slips(measured)
    work.warnings += unused_inputs(study, measured)
    campaign = _fit(study, measured, work)
    fit, correlations = campaign.fit, campaign.correlations
    if fit.solution.converged:
        work.warnings += [notice if notice.where else notice.within("study") for notice in findings.study_findings(fit)]
    elif not any(error.code == "no_fit" for error in campaign.failures.values()):
        work.warn("no_fit", "study", NOT_CONVERGED)
    fitted = {run.id: run for run in fit.runs}
    runs = [_finish_run(run, fitted[run.id], fit, work) for run in measured]
    work.warnings += [*slips.wall_slips(runs), *check_repeats(runs)]
    for correlation in correlations.values():
        work.warnings += [*slips.coefficient_slips(correlation), *check_correlation(correlation, study.fit.corrections)]
    cross_checks, notices = cross_checked(campaign) if study.fit.cross_check else ({}, [])
    work.warnings += notices
    if correlations:
        _check_exponents_stated(study, work)
    _check_properties(runs, list(correlations.values()), work)
    found = disturbances(fit) if fit.solution.converged else Disturbances()
    return VesselResult(study, {run.id: run for run in runs}, correlations, cross_checks, found, fit)


def reduce(study: VesselStudy, work: Work) -> VesselResult:
    require_wall_constants(study, work)
    measured = _measure_runs(study, work)
    return reduce_runs(study, measured, work) if measured else VesselResult(study)


KIND = Kind(VesselStudy, reduce, vessel_data, vessel_content, draft, simulate_campaign)

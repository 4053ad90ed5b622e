"""From a study's logs or its table to each run's uncorrected result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from heatfit.campaign.context import StudyContext
from heatfit.campaign.passes import reduce_each
from heatfit.campaign.plan import RunSignals
from heatfit.ingest.signals.signal import Signal
from heatfit.messages import InputError
from heatfit.physics.fluids.liquid import Liquid
from heatfit.studies.common.curve_figure import outlines
from heatfit.studies.vessel.checks.runs import check_run
from heatfit.studies.vessel.inputs import steady_steps
from heatfit.studies.vessel.inputs.plan import vessel_plan
from heatfit.studies.vessel.inputs.run_input import RunInput, run_input
from heatfit.studies.vessel.inputs.schema import VesselRun, VesselStudy
from heatfit.studies.vessel.inputs.side_streams import with_pulses, working_roles
from heatfit.studies.vessel.uncorrected.measured_run import MeasuredRun, measure_run
from heatfit.studies.vessel.uncorrected.steady_point import STREAM_ROLES


@dataclass(frozen=True)
class SteadyLog:
    id: str
    signals: Mapping[str, Signal]
    """They are thinned to what a figure shows."""
    windows: Sequence[tuple[float, float]]


@dataclass
class Measured:
    runs: list[MeasuredRun] = field(default_factory=list)
    steady_logs: list[SteadyLog] = field(default_factory=list)


def _is_steady(run: RunInput, context: StudyContext) -> bool:
    has_mass = not run.rig.sizes.mass.is_nominal
    if run.spec.steady:
        return True
    may_be_steady = run.spec.steady is None
    if has_mass and may_be_steady and steady_steps.is_held_bath(run):
        message = (
            "The batch is held at one temperature, so this was taken as a steady test, with the heat that the coolant "
            "takes up. Say so with steady = true, or deny it with steady = false."
        )
        context.warn("taken_as_steady", f"run {run.id}", message)
        return True
    if has_mass:
        return False
    if may_be_steady and (working_roles(run.signals) or set(STREAM_ROLES) <= set(run.signals)):
        return True
    raise InputError("missing_key", "[batch]", 'Give the mass, as in mass = "290 kg", or the volume.')


def measure_runs(study: VesselStudy, context: StudyContext) -> Measured:
    liquids: tuple[Liquid, Liquid] = (
        study.batch.load(context.folder, context.file.place("batch")),
        study.coolant.load(context.folder, context.file.place("coolant")),
    )
    found = Measured()

    def keep(measured: MeasuredRun) -> None:
        context.warnings += [*measured.notices, *check_run(measured)]
        found.runs.append(measured.abridged())

    def measure_points(steps: Sequence[steady_steps.SteadyRun]) -> None:
        for (run, point), at_rest in steady_steps.with_baselines(steps):
            with context.attempt(f"point {point.id}"):
                keep(measure_run(run_input(run, study, liquids, context), point, at_rest))

    def measure_log(run: RunSignals[VesselRun]) -> None:
        whole = run_input(run, study, liquids, context)
        if _is_steady(whole, context):
            steps = steady_steps.log_steps(replace(run, signals=with_pulses(run)), context)
            measure_points(steps)
            windows = [point.window for _, point in steps if point.window]
            found.steady_logs.append(SteadyLog(run.id, outlines(run.signals), windows))
            return
        parts = steady_steps.at_each_speed(replace(run, signals=whole.signals), context)
        if [part.id for part in parts] == [run.id]:
            keep(measure_run(whole))
            return
        for part in parts:
            with context.attempt(f"run {part.id}"):
                keep(measure_run(replace(whole, id=part.id, limits=part.limits)))

    if study.points:
        measure_points(list(steady_steps.table_rows(study, context)))
    else:
        reduce_each(study, vessel_plan(study), measure_log, context)
    return found

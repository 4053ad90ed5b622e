"""One log by itself: a study's line and energy balance, with nothing known of the agitator or the liquid."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from heatfit.arrays import Limits, between
from heatfit.campaign.transient.ln_time_line import curved_line, moves_against_service
from heatfit.ingest.signals.signal import Signal
from heatfit.messages import Notice
from heatfit.physics.fluids.property_curve import constant
from heatfit.physics.fluids.water import water
from heatfit.studies.common.stated_inputs import NamedQuantity
from heatfit.studies.vessel.checks import energy_balance as findings
from heatfit.studies.vessel.checks.energy_balance import fit_notices
from heatfit.studies.vessel.checks.plausibility import implausible_batch
from heatfit.studies.vessel.correlation.series_fit import NOT_CONVERGED
from heatfit.studies.vessel.energy_balance.corrected_run import Corrected, corrected, without_corrections
from heatfit.studies.vessel.energy_balance.corrections import Disturbances, disturbances
from heatfit.studies.vessel.energy_balance.fitting import fit_energy_balance
from heatfit.studies.vessel.energy_balance.grid import FitRun, Route
from heatfit.studies.vessel.energy_balance.stated_rig import StatedRig
from heatfit.studies.vessel.inputs.batch_constants import BatchConstants
from heatfit.studies.vessel.inputs.channels import CURVES
from heatfit.studies.vessel.inputs.schema import VesselFit
from heatfit.studies.vessel.uncorrected.ln_time_line import LineEstimate, reduce_line
from heatfit.units import dimensions as dim
from heatfit.units import parse_quantity


@dataclass(frozen=True)
class SingleLog:
    line: LineEstimate
    corrected: Corrected
    disturbances: Disturbances
    notices: tuple[Notice, ...]


def _unit_batch() -> BatchConstants:
    """1 J/K on 1 m², for which k is the rate itself."""
    mass, area = parse_quantity("1 kg", dim.MASS), parse_quantity("1 m2", dim.AREA)
    return BatchConstants(NamedQuantity("batch mass", mass), constant(1.0), NamedQuantity("area", area), water())


def reduce_single_log(
    signals: Mapping[str, Signal],
    limits: Limits,
    batch_constants: BatchConstants | None,
    known: StatedRig,
    corrections: bool,
    where: str,
) -> SingleLog:
    batch_constants = batch_constants or _unit_batch()
    line = reduce_line(signals, None, limits, batch_constants, where)
    run = FitRun("log", "log", line, batch_constants, None, Route.K_ONLY)
    best, found = without_corrections(run, fit_failed=False), Disturbances()
    whole = CURVES.whole_readings(signals, line.readings.service_role, line.readings.mode)
    notices = [*line.notices, *moves_against_service(whole[between(whole.time, limits)], line.readings)]
    doubts: list[Notice] = []
    if corrections:
        fit = fit_energy_balance([run], VesselFit(), known)
        best = corrected(run, fit)
        doubts = fit_notices(run, fit, best)
        if best.corrections:
            found = disturbances(fit)
            notices += findings.study_findings(fit) or findings.large_offset_effect(best.corrections, found)
        elif not fit.solution.converged:
            notices.append(Notice("no_fit", "", NOT_CONVERGED))
    elif known.heat_loss or known.probe_lag or known.wall_capacity:
        notices.append(Notice("not_used", "", "With no corrections, a stated loss, lag or wall has no effect."))
    if curved := curved_line(line.line, "", is_explained=bool(best.corrections and not doubts)):
        doubts = [each for each in doubts if each.code != curved[0].code]
    notices += curved + doubts
    if not known.has_mass:
        found = replace(found, heat_loss=None, wall_heat_capacity=None)
    if known.has_area:
        notices[:0] = implausible_batch(batch_constants, best.k, best.temperature)
    return SingleLog(line, best, found, tuple(notice.within(where) for notice in notices))

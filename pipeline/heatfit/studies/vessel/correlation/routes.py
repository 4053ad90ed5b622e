"""By which route each run's α is told from the other resistances."""

import numpy as np

from heatfit.campaign.context import StudyContext
from heatfit.campaign.transient.readings import CurveReadings
from heatfit.messages import InputError, quoted
from heatfit.sentences import say
from heatfit.studies.vessel.energy_balance.grid import FitRun, Route, has_wall_readings
from heatfit.studies.vessel.inputs.channels import STEAM
from heatfit.studies.vessel.inputs.rig import Rig
from heatfit.studies.vessel.inputs.schema import VesselStudy
from heatfit.studies.vessel.uncorrected.measured_run import MeasuredRun


def require_wall_constants(study: VesselStudy, context: StudyContext) -> None:
    if not any(series.impeller_diameter for series in study.series.values()):
        return
    vessel, place = study.tubes or study.vessel, context.file.place("coil" if study.tubes else "vessel")
    has_wall = vessel.wall_thickness and vessel.wall_conductivity
    if study.channels.wall and not has_wall:
        message = (
            "Wall sensors need wall_thickness and wall_conductivity, to find the inner face's temperature. Add both."
        )
        raise InputError("missing_key", place, message)
    if study.fit.method == "stated" and not (vessel.lining_resistance or has_wall):
        message = 'method = "stated" needs wall_thickness and wall_conductivity, lining_resistance, or all three.'
        raise InputError("missing_key", place, message)


def _require_outer_film(rig: Rig, readings: CurveReadings) -> None:
    is_falling = rig.has_falling_film(readings.service_role == STEAM)
    if not (rig.vessel.jacket_height if is_falling else rig.wall.coolant_film):
        key = "jacket_height, for the condensate film" if is_falling else "coolant_film, the service's coefficient"
        raise InputError(
            "missing_key",
            "[coil]" if rig.tubes else "[vessel]",
            f'With method = "stated", this run needs {key}. Add it.',
        )


def _wall_leads(readings: CurveReadings) -> bool:
    if not has_wall_readings(readings):
        return False
    return bool(np.nanmean(readings.others["wall"].mean() - readings.body.mean()) * readings.sign > 0)


def _route(run: MeasuredRun, method: Route, context: StudyContext) -> Route:
    readings = run.uncorrected.stretches.parts[0]
    if not (run.speed and run.has_area):
        return Route.K_ONLY
    if method is Route.STATED:
        with context.attempt(f"run {run.id}"):
            _require_outer_film(run.input.rig, readings)
            return method
        return Route.K_ONLY
    if method is Route.WALL and not _wall_leads(readings):
        if "wall" in readings.others:
            message = say(
                "The run gives `k` only: its wall readings are missing, or do not lead the batch. Check whether a "
                "sensor is stuck or reversed."
            )
            context.warn("points_left_out", f"run {run.id}", message)
        return Route.K_ONLY
    return method


def _report_lacking(runs: list[MeasuredRun], context: StudyContext) -> None:
    """Warn of what a correlation lacks. A study that states no impeller has not asked for one, and is not warned."""
    if not runs[0].input.rig.agitator.impeller_diameter:
        return
    by_keys: dict[str, list[str]] = {}
    for run in (run for run in runs if run.speed != 0):
        if lacking := [*run.input.rig.lacking, *(["speed"] if run.speed is None else [])]:
            by_keys.setdefault(" and ".join(lacking), []).append(run.id)
    for keys, ids in by_keys.items():
        message = f"Without {keys}, {quoted(ids)} cannot enter a correlation. Add what is missing."
        context.warn("outside_correlation", f"series {runs[0].input.series}", message)


def routed(runs: list[MeasuredRun], stated_method: str | None, context: StudyContext) -> tuple[Route, list[FitRun]]:
    """The method of one series, and its runs as the fit takes them.

    Without the diameters there is no α, but Wilson's plot still gives the exponent of the speed and R.
    """
    _report_lacking(runs, context)
    stirred = [run for run in runs if run.speed and run.has_area]
    without_wall = [run.id for run in stirred if "wall" not in run.readings.others]
    if not stirred:
        method = Route.K_ONLY
    elif stirred[0].input.rig.lacking:
        method = Route.WILSON
    else:
        method = Route(stated_method or ("wilson" if len(without_wall) == len(stirred) else "wall"))
    if method is Route.WALL and without_wall:
        message = say("{without_wall} have no wall channel, and give `k` only.", without_wall=quoted(without_wall))
        context.warn("no_wall_readings", f"series {runs[0].input.series}", message)
    return method, [run.for_fit(_route(run, method, context)) for run in runs]

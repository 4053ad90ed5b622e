"""By which route each run's α is told from the other resistances."""

import numpy as np

from heatfit.campaign.context import StudyContext
from heatfit.messages import InputError, quoted
from heatfit.studies.vessel.energy.curves import FitRun, Route, has_wall_readings
from heatfit.studies.vessel.run import MeasuredRun
from heatfit.studies.vessel.run_readings import STEAM, RunReadings
from heatfit.studies.vessel.schema import Vessel, VesselStudy


def require_wall_constants(study: VesselStudy, context: StudyContext) -> None:
    vessel = study.vessel
    has_wall = vessel.wall_thickness and vessel.wall_conductivity
    if study.channels.wall and not has_wall:
        message = (
            "Wall sensors need wall_thickness and wall_conductivity, to find the inner face's temperature. Add both."
        )
        raise InputError("missing_key", context.file.place("vessel"), message)
    if study.fit.method == "stated" and not (vessel.lining_resistance or has_wall):
        message = 'method = "stated" needs wall_thickness and wall_conductivity, lining_resistance, or all three.'
        raise InputError("missing_key", context.file.place("vessel"), message)


def _require_outer_film(vessel: Vessel, readings: RunReadings) -> None:
    is_steam = readings.service_role == STEAM
    if not (vessel.jacket_height if is_steam else vessel.coolant_film):
        key = "jacket_height, for the condensate film" if is_steam else "coolant_film, the coefficient in the jacket"
        raise InputError("missing_key", "[vessel]", f'With method = "stated", this run needs {key}. Add it.')


def _wall_leads(readings: RunReadings) -> bool:
    if not has_wall_readings(readings):
        return False
    return bool(np.nanmean(readings.others["wall"].mean() - readings.batch.mean()) * readings.change > 0)


def _route(run: MeasuredRun, method: Route, context: StudyContext) -> Route:
    readings = run.line.stretches.parts[0]
    if method is Route.STATED:
        with context.attempt(f"run {run.id}"):
            _require_outer_film(run.input.rig.vessel, readings)
            return method
        return Route.K_ONLY
    if method is Route.WALL and not _wall_leads(readings):
        if "wall" in readings.others:
            message = (
                "The run gives k only: its wall readings are missing, or do not lead the batch. Check whether a "
                "sensor is stuck or reversed."
            )
            context.warn("points_left_out", f"run {run.id}", message)
        return Route.K_ONLY
    return method


def routed(runs: list[MeasuredRun], stated_method: str | None, context: StudyContext) -> tuple[Route, list[FitRun]]:
    """The method of one series, and its runs as the fit takes them."""
    without_wall = [run.id for run in runs if "wall" not in run.line.readings.others]
    method = Route(stated_method or ("wilson" if len(without_wall) == len(runs) else "wall"))
    if method is Route.WALL and without_wall:
        message = f"{quoted(without_wall)} have no wall channel, and give k only."
        context.warn("no_wall_readings", f"series {runs[0].input.series}", message)
    return method, [run.for_fit(_route(run, method, context)) for run in runs]

"""One run, from its logs to k, its points and its heat balance."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from heatfit.fit.estimate import Estimate
from heatfit.fit.ln_time import LnTimeLine
from heatfit.fit.propagate import Varied, vary
from heatfit.fit.window import split_evenly
from heatfit.ingest.channels import read_signal
from heatfit.ingest.join import Logs
from heatfit.ingest.rotameter import corrected_flow
from heatfit.ingest.signals import Signal
from heatfit.ingest.specs import ChannelSpec
from heatfit.ingest.steam import CONDENSATE_DIMENSIONS, Condensate, read_condensate, steam_temperature
from heatfit.messages import InputError, Notice, counted
from heatfit.physics.liquid import Liquid
from heatfit.studies.kind import Work
from heatfit.studies.runs import ChannelUse, open_logs, overridden, require_column, series_of
from heatfit.studies.vessel.balance import heat_balance
from heatfit.studies.vessel.course import JACKET, STEAM, STREAM, Course, Limits, find_course
from heatfit.studies.vessel.overall import FLOW_DIMENSIONS, Charge, Stated, k_estimate, rate_estimate
from heatfit.studies.vessel.points import Points, Rig, run_points
from heatfit.studies.vessel.schema import VesselRun, VesselStudy
from heatfit.units import dimensions as dim

_DIMENSIONS = {
    "steam_pressure": (dim.PRESSURE,),
    "condensate": CONDENSATE_DIMENSIONS,
    "coolant_flow": FLOW_DIMENSIONS,
    "speed": (dim.SPEED,),
}


@dataclass(frozen=True)
class RunInput:
    """A run as read, before anything is fitted."""

    id: str
    series: str
    where: str
    signals: Mapping[str, Signal]
    condensate: Condensate | None
    rig: Rig
    spec: VesselRun
    limits: Limits = (None, None)


@dataclass(frozen=True)
class RunResult:
    input: RunInput
    course: Course
    line: LnTimeLine
    rate: Estimate
    k: Estimate
    points: Varied[Points]
    heat_balance: float | None
    notices: tuple[Notice, ...]

    @property
    def id(self) -> str:
        return self.input.id

    @property
    def speed(self) -> float:
        stated = self.input.rig.speed
        return stated.quantity.value if stated else float(self.course.others["speed"].mean().mean())


def _signals(specs: Mapping[str, ChannelSpec], logs: Logs, work: Work) -> dict[str, Signal]:
    signals = {}
    for role, spec in specs.items():
        try:
            signals[role] = read_signal(role, spec, logs, work.folder, *_DIMENSIONS.get(role, (dim.TEMPERATURE,)))
        except InputError as error:
            if error.code != "no_readings" or role == "batch":
                raise
            # A logger that keeps every channel leaves the steam columns empty in a cooling run.
            work.warn("sensor_open", error.where, f"{error.message} The run goes without its {role} channel.")
    pressure = signals.pop("steam_pressure", None)
    if "steam_temperature" in signals:
        signals[STEAM] = signals.pop("steam_temperature")
    elif pressure:
        signals[STEAM] = steam_temperature(pressure, logs.names)
    return signals


def _rig(run: VesselRun, series: str, study: VesselStudy, liquid: Liquid, coolant: Liquid, work: Work) -> Rig:
    mass = study.batch.for_run(run.batch).mass
    if mass is None:
        raise InputError("missing_key", work.file.place("batch"), 'Give the mass, as in mass = "290 kg".')
    charge = Charge(
        Stated("batch mass", mass, run.id if run.batch and run.batch.mass else ""),
        liquid.cp,
        Stated("area", run.area or study.vessel.area, run.id if run.area else ""),
        coolant,
    )
    impeller = Stated("impeller diameter", study.series[series].impeller_diameter)
    return Rig(study.vessel, liquid, charge, impeller, Stated("speed", run.speed, run.id) if run.speed else None)


def read_run(
    run: VesselRun, study: VesselStudy, liquids: tuple[Liquid, Liquid], use: ChannelUse, work: Work
) -> RunInput:
    series = series_of(run.series, list(study.series), work)
    liquid, coolant = liquids
    if run.batch and run.batch.model_fields_set - {"mass"}:
        liquid = study.batch.for_run(run.batch).load(work.folder, work.file.path.name)
    rig = _rig(run, series, study, liquid, coolant, work)
    logs = open_logs(run, work)
    channels = overridden(study.channels, run.channels)
    specs = use.present(channels, logs)
    require_column(channels, ["batch"], specs, logs)
    require_column(channels, ["steam_temperature", "steam_pressure", JACKET, STREAM], specs, logs)
    signals = _signals({role: spec for role, spec in specs.items() if not (role == "speed" and run.speed)}, logs, work)
    if not run.speed and "speed" not in signals:
        message = 'The stirrer speed is not known. Give the run speed = "60 rpm", or log it in a speed channel.'
        raise InputError("missing_key", work.file.path.name, message)
    if "coolant_flow" in signals and STREAM in signals:
        density = float(coolant.density(float(np.median(signals[STREAM].sensors[0].values))))
        flow = signals["coolant_flow"] = corrected_flow(signals["coolant_flow"], specs["coolant_flow"], density)
        rig = replace(rig, charge=replace(rig.charge, flow_by_volume=flow.dimension == dim.VOLUME_FLOW))
    condensate = None
    if "condensate" in signals:
        place = work.file.place("channels", "condensate")
        condensate = read_condensate(signals["condensate"], specs["condensate"].reading, place)
    return RunInput(run.id, series, logs.tables[0].path, signals, condensate, rig, run, logs.window(run.window))


def _usable_points(run: RunInput, course: Course, most: int, notices: list[Notice]) -> Varied[Points]:
    parts = split_evenly(course.batch.mean(), most)
    with np.errstate(all="ignore"):
        points = vary(lambda shift: run_points(course, parts, run.rig, shift))
    nominal = points.nominal
    if not (nominal.speed > 0).all():
        raise InputError("bad_value", run.where, "The logged speed is not positive in the window. Check its column.")
    if "wall" not in course.others:
        return points
    sign = 1 if course.mode == "heating" else -1
    usable = (nominal.alpha > 0) & (sign * nominal.flux > 0)
    if not usable.all():
        message = (
            f"Left out {counted(int((~usable).sum()), 'point')} of {len(usable)}: the wall readings are missing there, "
            "or do not lead the batch by more than the drop through the wall. Check the wall's sensors and constants."
        )
        notices.append(Notice("points_left_out", f"run {run.id}", message))
    return points.map(lambda each: each[usable])


def reduce_run(run: RunInput, points_per_run: int) -> RunResult:
    course = find_course(run.signals, run.spec.mode, run.limits, run.where)
    used = ["batch", course.service_role, *course.others, *["condensate"] * (course.service_role == STEAM)]
    notices = [*(n for role in used if role in run.signals for n in run.signals[role].notices), *course.notices]
    run.rig.liquid.require_near_range(course.batch.mean(), run.where)
    line, rate = rate_estimate(course, run.where)
    k = k_estimate(course, line, run.rig.charge, run.where)
    if course.service_role == STREAM and not {"coolant_flow", "coolant_out"} & set(course.others):
        message = "Without its flow or outlet the coolant was taken not to warm up, so k reads low. Log one of them."
        notices.append(Notice("coolant_rise_unknown", f"run {run.id}", message))
    points = _usable_points(run, course, points_per_run, notices)
    balance = heat_balance(course, run.rig, run.condensate)
    if run.condensate and course.service_role == STEAM:
        notices += [replace(notice, where=f"run {run.id}, {notice.where}") for notice in run.condensate.notices]
    if balance is None and run.condensate and course.service_role == STEAM:
        message = "No heat balance: fewer than two condensate readings fall inside the window. Read it more often."
        notices.append(Notice("no_heat_balance", f"run {run.id}", message))
    return RunResult(run, course, line, rate, k, points, balance, tuple(notices))

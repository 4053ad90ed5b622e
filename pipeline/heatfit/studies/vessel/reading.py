"""One run as read: its signals, and the rig that it ran on."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from heatfit.arrays import Limits
from heatfit.campaign.channels import Channel, Channels
from heatfit.campaign.context import StudyContext
from heatfit.campaign.plan import Plan, RunSignals
from heatfit.campaign.runs import overridden, series_of
from heatfit.ingest.signals.rotameter import corrected_flow
from heatfit.ingest.signals.signal import Signal
from heatfit.ingest.signals.steam import CONDENSATE_DIMENSIONS, steam_temperature
from heatfit.messages import InputError
from heatfit.physics.liquid import Liquid
from heatfit.studies.vessel.drain import Drain, read_drain
from heatfit.studies.vessel.overall import BatchConstants, NamedQuantity
from heatfit.studies.vessel.rig import Rig
from heatfit.studies.vessel.run_readings import JACKET, STEAM, STREAM, screening
from heatfit.studies.vessel.schema import VesselRun, VesselStudy
from heatfit.units import dimensions as dim

_DIMENSIONS = {
    "steam_pressure": (dim.PRESSURE,),
    "condensate": CONDENSATE_DIMENSIONS,
    "condensate_duration": (dim.TIME,),
    "coolant_flow": dim.FLOWS,
    "speed": (dim.SPEED,),
}


@dataclass(frozen=True)
class RunInput:
    id: str
    series: str
    where: str
    signals: Mapping[str, Signal]
    drain: Drain | None
    rig: Rig
    spec: VesselRun
    limits: Limits = (None, None)
    roles: tuple[str, ...] = ()
    """The channels that the study names and the run's logs have."""


def _channels(study: VesselStudy, run: VesselRun) -> Channels:
    return {
        role: Channel(spec, _DIMENSIONS.get(role, (dim.TEMPERATURE,)), ("channels", role))
        for role, spec in overridden(study.channels, run.channels)
        if spec
    }


def _with_steam(signals: dict[str, Signal], where: str) -> dict[str, Signal]:
    """Its temperature outranks its pressure."""
    others = {role: signal for role, signal in signals.items() if not role.startswith(STEAM)}
    if "steam_temperature" in signals:
        return others | {STEAM: signals["steam_temperature"]}
    if "steam_pressure" in signals:
        return others | {STEAM: steam_temperature(signals["steam_pressure"], where)}
    return others


def vessel_plan(study: VesselStudy) -> Plan[VesselRun]:
    needs = [["batch"], ["steam_temperature", "steam_pressure", JACKET, STREAM]]
    return Plan(VesselRun, partial(_channels, study), lambda _: needs, screening(), ("batch", "wall"), _with_steam)


def build_rig(
    run: VesselRun, series: str, study: VesselStudy, liquids: tuple[Liquid, Liquid], signals: Mapping[str, Signal]
) -> Rig:
    batch, vessel, (liquid, coolant) = study.batch.for_run(run.batch), study.vessel, liquids
    if batch.mass is None:
        raise InputError("missing_key", "[batch]", 'Give the mass, as in mass = "290 kg".')
    shares: dict[str, float] = {name: quantity.value for name, quantity in batch.uncertainty.items()}
    batch_constants = BatchConstants(
        mass=NamedQuantity("batch mass", batch.mass, run.id if run.batch and run.batch.mass else ""),
        cp=liquid.cp,
        area=NamedQuantity("area", run.area or vessel.area, run.id if run.area else ""),
        coolant=coolant,
        flow_by_volume="coolant_flow" in signals and signals["coolant_flow"].dimension == dim.VOLUME_FLOW,
        cp_share=shares.get("cp", 0.0),
    )
    return Rig(
        vessel=vessel,
        liquid=liquid,
        batch_constants=batch_constants,
        impeller=NamedQuantity("impeller diameter", study.series[series].impeller_diameter),
        speed=NamedQuantity("speed", run.speed, run.id) if run.speed else None,
        property_shares=shares,
        power_number=study.series[series].power_number,
        stirrer_power=NamedQuantity("stirrer power", run.stirrer_power, run.id) if run.stirrer_power else None,
    )


def run_input(
    run: RunSignals[VesselRun], study: VesselStudy, liquids: tuple[Liquid, Liquid], context: StudyContext
) -> RunInput:
    spec, signals, (liquid, coolant) = run.spec, dict(run.signals), liquids
    series = series_of(spec.series, list(study.series), context)
    if spec.batch and spec.batch.model_fields_set - {"mass"}:
        liquid = study.batch.for_run(spec.batch).load(context.folder, context.file.path.name)
    if not spec.speed and "speed" not in signals:
        message = 'The stirrer speed is not known. Give the run speed = "60 rpm", or log it in a speed channel.'
        raise InputError("missing_key", context.file.path.name, message)
    if "coolant_flow" in signals and STREAM in signals:
        inlet = np.concatenate([sensor.values for sensor in signals[STREAM].sensors])
        density = float(coolant.density(float(np.median(inlet))))
        signals["coolant_flow"] = corrected_flow(signals["coolant_flow"], run.channels["coolant_flow"].spec, density)
    drain = read_drain(run, context.file.place("channels", "condensate"))
    rig = build_rig(spec, series, study, (liquid, coolant), signals)
    return RunInput(run.id, series, run.where, signals, drain, rig, spec, run.limits, tuple(run.channels))

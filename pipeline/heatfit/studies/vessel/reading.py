"""One run as read: its signals, and the rig that it ran on."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Limits
from heatfit.campaign.runs import ChannelUse, open_logs, overridden, require_column, series_of, without_excluded
from heatfit.campaign.work import Work
from heatfit.ingest.signals.channels import read_signal
from heatfit.ingest.signals.join import Logs
from heatfit.ingest.signals.rotameter import corrected_flow
from heatfit.ingest.signals.signal import Signal
from heatfit.ingest.signals.specs import ChannelSpec
from heatfit.ingest.signals.steam import CONDENSATE_DIMENSIONS, Condensate, read_condensate, steam_temperature
from heatfit.messages import InputError
from heatfit.physics.liquid import Liquid
from heatfit.studies.vessel.course import JACKET, STEAM, STREAM
from heatfit.studies.vessel.overall import Charge, Stated
from heatfit.studies.vessel.rig import Rig
from heatfit.studies.vessel.schema import VesselRun, VesselStudy
from heatfit.units import dimensions as dim

_DIMENSIONS = {
    "steam_pressure": (dim.PRESSURE,),
    "condensate": CONDENSATE_DIMENSIONS,
    "coolant_flow": dim.FLOWS,
    "speed": (dim.SPEED,),
}


@dataclass(frozen=True)
class RunInput:
    id: str
    series: str
    where: str
    signals: Mapping[str, Signal]
    condensate: Condensate | None
    rig: Rig
    spec: VesselRun
    limits: Limits = (None, None)
    roles: tuple[str, ...] = ()
    """The channels that the study names and the run's logs have."""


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


def build_rig(
    run: VesselRun, series: str, study: VesselStudy, liquids: tuple[Liquid, Liquid], signals: Mapping[str, Signal]
) -> Rig:
    batch, vessel, (liquid, coolant) = study.batch.for_run(run.batch), study.vessel, liquids
    if batch.mass is None:
        raise InputError("missing_key", "[batch]", 'Give the mass, as in mass = "290 kg".')
    shares: dict[str, float] = {name: quantity.value for name, quantity in batch.uncertainty.items()}
    charge = Charge(
        mass=Stated("batch mass", batch.mass, run.id if run.batch and run.batch.mass else ""),
        cp=liquid.cp,
        area=Stated("area", run.area or vessel.area, run.id if run.area else ""),
        coolant=coolant,
        flow_by_volume="coolant_flow" in signals and signals["coolant_flow"].dimension == dim.VOLUME_FLOW,
        cp_share=shares.get("cp", 0.0),
    )
    return Rig(
        vessel=vessel,
        liquid=liquid,
        charge=charge,
        impeller=Stated("impeller diameter", study.series[series].impeller_diameter),
        speed=Stated("speed", run.speed, run.id) if run.speed else None,
        property_shares=shares,
        power_number=study.series[series].power_number,
        stirrer_power=Stated("stirrer power", run.stirrer_power, run.id) if run.stirrer_power else None,
    )


def read_run(
    run: VesselRun, study: VesselStudy, liquids: tuple[Liquid, Liquid], use: ChannelUse, work: Work
) -> RunInput:
    series, (liquid, coolant) = series_of(run.series, list(study.series), work), liquids
    if run.batch and run.batch.model_fields_set - {"mass"}:
        liquid = study.batch.for_run(run.batch).load(work.folder, work.file.path.name)
    logs, channels = open_logs(run, work), overridden(study.channels, run.channels)
    specs = use.present(channels, logs)
    require_column(channels, ["batch"], specs, logs)
    require_column(channels, ["steam_temperature", "steam_pressure", JACKET, STREAM], specs, logs)
    signals = without_excluded(run, _signals(specs, logs, work), logs, work)
    if not run.speed and "speed" not in signals:
        message = 'The stirrer speed is not known. Give the run speed = "60 rpm", or log it in a speed channel.'
        raise InputError("missing_key", work.file.path.name, message)
    if "coolant_flow" in signals and STREAM in signals:
        inlet = np.concatenate([sensor.values for sensor in signals[STREAM].sensors])
        density = float(coolant.density(float(np.median(inlet))))
        signals["coolant_flow"] = corrected_flow(signals["coolant_flow"], specs["coolant_flow"], density)
    condensate = None
    if "condensate" in signals:
        place = work.file.place("channels", "condensate")
        condensate = read_condensate(signals["condensate"], specs["condensate"].reading, place)
    rig = build_rig(run, series, study, (liquid, coolant), signals)
    roles = tuple(role for role in specs if role in signals or (role.startswith(STEAM) and STEAM in signals))
    return RunInput(run.id, series, logs.tables[0].path, signals, condensate, rig, run, logs.window(run.window), roles)

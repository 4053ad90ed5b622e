"""One run as read: its signals, and the rig that it ran on."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from heatfit.arrays import Limits, between
from heatfit.campaign.channels import Channel, Channels
from heatfit.campaign.context import StudyContext
from heatfit.campaign.finding.settings import implied_series, speeds_in
from heatfit.campaign.plan import Plan, RunSignals
from heatfit.campaign.runs import overridden, series_of
from heatfit.ingest.signals.meters import corrected_flow
from heatfit.ingest.signals.signal import Signal
from heatfit.ingest.signals.steam import CONDENSATE_DIMENSIONS, steam_temperature
from heatfit.messages import InputError
from heatfit.physics.fluids.liquid import Liquid
from heatfit.studies.vessel.cycles import find_cycles
from heatfit.studies.vessel.drain import Drain, read_drain
from heatfit.studies.vessel.overall import BatchConstants, NamedQuantity
from heatfit.studies.vessel.pulses import with_pulses
from heatfit.studies.vessel.rig import Rig
from heatfit.studies.vessel.run_readings import HEATER, JACKET, SETTINGS, STEAM, STREAM, screening
from heatfit.studies.vessel.schema import VesselRun, VesselStudy
from heatfit.studies.vessel.side_streams import COIL, COIL_FLOW, COIL_OUT, FEED, FEED_FLOW
from heatfit.studies.vessel.sizes import sizes_of
from heatfit.studies.vessel.undeclared import undeclared_property_share
from heatfit.units import dimensions as dim

NEEDS = (("batch",), ("steam_temperature", "steam_pressure", JACKET, STREAM))
_DIMENSIONS = {
    "steam_pressure": (dim.PRESSURE,),
    "condensate": CONDENSATE_DIMENSIONS,
    "condensate_duration": (dim.TIME,),
    "coolant_flow": dim.FLOWS,
    FEED_FLOW: dim.FLOWS,
    COIL_FLOW: dim.FLOWS,
    HEATER: (dim.POWER,),
    "speed": (dim.SPEED,),
}
_ONLY_COIL = {COIL: STREAM, COIL_OUT: "coolant_out", COIL_FLOW: "coolant_flow"}
_BATCH_AMOUNT = {"mass", "volume", "volume_temperature"}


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


def run_channels(study: VesselStudy, run: VesselRun) -> Channels:
    """A coil that is the only surface carries the service."""
    renamed = _ONLY_COIL if study.tubes and study.channels.coil_in else {}
    return {
        renamed.get(role, role): Channel(spec, _DIMENSIONS.get(role, (dim.TEMPERATURE,)), ("channels", role))
        for role, spec in overridden(study.channels, run.channels)
        if spec
    }


def with_steam(signals: dict[str, Signal], where: str) -> dict[str, Signal]:
    """Its temperature outranks its pressure."""
    others = {role: signal for role, signal in signals.items() if not role.startswith(f"{STEAM}_")}
    if "steam_temperature" in signals:
        return others | {STEAM: signals["steam_temperature"]}
    if "steam_pressure" in signals:
        return others | {STEAM: steam_temperature(signals["steam_pressure"], where)}
    return others


def vessel_plan(study: VesselStudy) -> Plan[VesselRun]:
    return Plan(
        VesselRun,
        partial(run_channels, study),
        lambda _: NEEDS,
        screening(),
        exclusive=("batch", "wall"),
        derive=with_steam,
        spans=lambda run: run.heater_on,
        implied=implied_series(study.series) | ({} if study.channels.speed else {"speed": speeds_in}),
        cycles=find_cycles,
        settings=SETTINGS,
    )


def _middle_temperature(batch: Signal, limits: Limits) -> float:
    values = batch.held(batch.time[between(batch.time, limits)] if batch.is_logged else np.zeros(1)).mean()
    return float(np.quantile(values if values.size else batch.sensors[0].values, [0.05, 0.95]).mean())


def build_rig(
    run: VesselRun,
    series: str,
    study: VesselStudy,
    liquids: tuple[Liquid, Liquid],
    signals: Mapping[str, Signal],
    limits: Limits = (None, None),
) -> Rig:
    batch, (liquid, coolant) = study.batch.for_run(run.batch), liquids
    sizes = sizes_of(run, series, study, liquid, _middle_temperature(signals["batch"], limits))
    batch_constants = BatchConstants(
        mass=sizes.mass,
        cp=liquid.cp,
        area=sizes.area,
        coolant=coolant,
        flow_by_volume="coolant_flow" in signals and signals["coolant_flow"].dimension == dim.VOLUME_FLOW,
        cp_share=batch.uncertainty["cp"].value if "cp" in batch.uncertainty else 0.0,
        usual_cp_share=0.0 if "cp" in batch.uncertainty else undeclared_property_share("cp", liquid),
    )
    return Rig(
        vessel=study.vessel,
        batch=batch,
        agitator=study.series[series],
        liquid=liquid,
        sizes=sizes,
        batch_constants=batch_constants,
        speed=NamedQuantity("speed", run.speed, run.id) if run.speed else None,
        stirrer_power=NamedQuantity("stirrer power", run.stirrer_power, run.id) if run.stirrer_power else None,
        tubes=study.tubes,
        coil=None if study.tubes else study.coil,
    )


def _true_flows(run: RunSignals[VesselRun], liquid: Liquid, coolant: Liquid) -> dict[str, Signal]:
    """A rotameter is corrected for the liquid that it meters. A feed's and a coil's flow become mass flows."""
    flows = {}
    for role, inlet, fluid in (
        ("coolant_flow", STREAM, coolant),
        (FEED_FLOW, FEED, liquid),
        (COIL_FLOW, COIL, coolant),
    ):
        if role in run.signals and inlet in run.signals:
            temperatures = np.concatenate([sensor.values for sensor in run.signals[inlet].sensors])
            density = float(fluid.density(float(np.median(temperatures))))
            flows[role] = corrected_flow(run.signals[role], run.channels[role].spec, density)
            if inlet != STREAM and flows[role].dimension == dim.VOLUME_FLOW:
                flows[role] = flows[role].converted(partial(np.multiply, density), dim.MASS_FLOW)
    return flows


def _require_whole_streams(signals: Mapping[str, Signal]) -> None:
    if (FEED in signals) != (FEED_FLOW in signals):
        message = 'A feed needs feed_temperature and feed_flow. For a run without feed, give feed_flow = "0 kg/s".'
        raise InputError("missing_key", "[channels]", message)
    if COIL not in signals and {COIL_OUT, COIL_FLOW} & set(signals):
        raise InputError("missing_key", "[channels]", "A coil beside the jacket needs coil_in. Name its column.")


def run_input(
    run: RunSignals[VesselRun], study: VesselStudy, liquids: tuple[Liquid, Liquid], context: StudyContext
) -> RunInput:
    spec, (liquid, coolant) = run.spec, liquids
    if "batch" not in run.signals:
        message = "No reading of the batch is left. Check its sensors and the exclusions."
        raise InputError("no_readings", run.where, message)
    _require_whole_streams(run.signals)
    series = series_of(spec.series, list(study.series), context)
    if spec.batch and spec.batch.model_fields_set - _BATCH_AMOUNT:
        liquid = study.batch.for_run(spec.batch).load(context.folder, context.file.path.name)
    signals = with_pulses(run) | _true_flows(run, liquid, coolant)
    drain = read_drain(run, context.file.place("channels", "condensate"))
    rig = build_rig(spec, series, study, (liquid, coolant), signals, run.limits)
    return RunInput(run.id, series, run.where, signals, drain, rig, spec, run.limits, tuple(run.channels))

"""What a vessel study asks of each run's logs: its channels, and how they are screened."""

from functools import partial

from heatfit.campaign.channels import Channel, Channels
from heatfit.campaign.context import StudyContext
from heatfit.campaign.finding.settings import implied_series, speeds_in
from heatfit.campaign.plan import Cycle, Plan, RunSignals
from heatfit.campaign.runs import overridden
from heatfit.campaign.screening import Screening
from heatfit.campaign.transient.cycles import find_cycles
from heatfit.ingest.signals.signal import Signal
from heatfit.ingest.signals.steam import CONDENSATE_DIMENSIONS, steam_temperature
from heatfit.studies.vessel.inputs.channels import CURVES, HEATER, JACKET, SETTINGS, STEAM, STREAM
from heatfit.studies.vessel.inputs.schema import VesselRun, VesselStudy
from heatfit.studies.vessel.inputs.side_streams import COIL, COIL_FLOW, COIL_OUT, FEED_FLOW
from heatfit.units import dimensions as dim

NEEDS = (("batch",), ("steam_temperature", "steam_pressure", JACKET, STREAM))
DIMENSIONS = {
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


def run_channels(study: VesselStudy, run: VesselRun) -> Channels:
    """A coil that is the only surface carries the service."""
    renamed = _ONLY_COIL if study.tubes and study.channels.coil_in else {}
    return {
        renamed.get(role, role): Channel(spec, DIMENSIONS.get(role, (dim.TEMPERATURE,)), ("channels", role))
        for role, spec in overridden(study.channels, run.channels)
        if spec
    }


def with_steam(signals: dict[str, Signal], where: str) -> dict[str, Signal]:
    """Make one channel of the steam, from its temperature if that is known and else from its pressure."""
    others = {role: signal for role, signal in signals.items() if not role.startswith(f"{STEAM}_")}
    if "steam_temperature" in signals:
        return others | {STEAM: signals["steam_temperature"]}
    if "steam_pressure" in signals:
        return others | {STEAM: steam_temperature(signals["steam_pressure"], where)}
    return others


def _cycles(run: RunSignals[VesselRun], context: StudyContext) -> list[Cycle]:
    return find_cycles(CURVES, run, SETTINGS, None if run.spec.speed else "speed", context)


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
        cycles=_cycles,
        settings=SETTINGS,
    )


def screening() -> Screening:
    others = dict.fromkeys((JACKET, STREAM, "coolant_out", STEAM, "feed_temperature", "coil_in", "coil_out"))
    return Screening({"batch": None, "wall": "batch", **others}, moving=("batch", "wall"))

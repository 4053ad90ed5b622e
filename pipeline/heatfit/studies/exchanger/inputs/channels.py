"""The channels of each stream, which of them a run needs, and their readings at one operating point."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from heatfit.campaign.channels import Channel, Channels, Needs
from heatfit.campaign.plan import Plan
from heatfit.campaign.runs import overridden
from heatfit.campaign.screening import Screening
from heatfit.campaign.steady.point import Reading, SteadyPoint
from heatfit.ingest.signals.signal import Signal
from heatfit.ingest.signals.steam import CONDENSATE_DIMENSIONS, steam_temperature
from heatfit.studies.exchanger.inputs.schema import ExchangerRun, ExchangerStudy, StreamChannels, StreamSpec
from heatfit.units import Dimension
from heatfit.units import dimensions as dim

METERS = ("flow", "condensate")

TEMPERATURES = ("inlet", "outlet", "steam_temperature")


def role_of(stream: str, quantity: str) -> str:
    """A channel's role, such as "hot inlet"."""
    return f"{stream} {quantity}"


def quantity_of(role: str) -> str:
    return role.rpartition(" ")[2]


def stream_of(role: str) -> str:
    return role.rpartition(" ")[0]


def _dimensions(quantity: str, stream: StreamChannels, is_table: bool) -> tuple[Dimension, ...]:
    if quantity == "flow" and isinstance(stream, StreamSpec) and stream.orifice:
        return (dim.PRESSURE_DIFFERENCE,)
    if quantity in METERS and stream.duration:
        return dim.MASS, dim.VOLUME
    others = {
        "flow": dim.FLOWS,
        "condensate": dim.FLOWS if is_table else CONDENSATE_DIMENSIONS,
        "duration": (dim.TIME,),
        "steam_pressure": (dim.PRESSURE,),
    }
    return others.get(quantity, (dim.TEMPERATURE,))


def stream_channels(streams: Mapping[str, StreamChannels], is_table: bool = False) -> Channels:
    return {
        role_of(name, quantity): Channel(spec, _dimensions(quantity, stream, is_table), ("streams", name, quantity))
        for name, stream in streams.items()
        for quantity, spec in stream.channels.items()
    }


@dataclass(frozen=True)
class Setting(SteadyPoint):
    arrangement: str | None = None
    streams: Mapping[str, StreamChannels] = field(default_factory=dict)

    def of_stream(self, name: str) -> dict[str, Reading]:
        """One stream's readings, by quantity."""
        return {quantity_of(role): reading for role, reading in self.readings.items() if stream_of(role) == name}


def run_streams(study: ExchangerStudy, run: ExchangerRun) -> dict[str, StreamChannels]:
    for name in run.streams:
        study.require_stream(name, "streams")
    return {name: overridden(stream, run.streams.get(name)) for name, stream in study.streams.items()}


def _needs(channels: Channels) -> Needs:
    """A run may lack a flow, which the heat balance then gives."""
    return [[role] for role in channels if quantity_of(role) not in METERS]


def _with_steam(signals: dict[str, Signal], where: str) -> dict[str, Signal]:
    derived = {}
    for role, signal in signals.items():
        if quantity_of(role) == "steam_pressure":
            derived[role_of(stream_of(role), "steam_temperature")] = steam_temperature(signal, where)
        else:
            derived[role] = signal
    return derived


def exchanger_plan(study: ExchangerStudy) -> Plan[ExchangerRun]:
    screening = Screening({role_of(name, quantity): None for name in study.streams for quantity in TEMPERATURES})
    return Plan(
        ExchangerRun, lambda run: stream_channels(run_streams(study, run)), _needs, screening, derive=_with_steam
    )

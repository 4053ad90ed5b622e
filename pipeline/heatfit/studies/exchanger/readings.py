"""An operating point as it was read."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from heatfit.campaign.channels import Channel, Channels
from heatfit.campaign.steady.point import Reading, SteadyPoint
from heatfit.ingest.signals.steam import CONDENSATE_DIMENSIONS
from heatfit.studies.exchanger.schema import StreamChannels
from heatfit.units import Dimension
from heatfit.units import dimensions as dim

TEMPERATURES = ("inlet", "outlet", "steam_temperature")


def role_of(stream: str, quantity: str) -> str:
    """A channel's role, such as "hot inlet"."""
    return f"{stream} {quantity}"


def quantity_of(role: str) -> str:
    return role.rpartition(" ")[2]


def stream_of(role: str) -> str:
    return role.rpartition(" ")[0]


def _dimensions(quantity: str, stream: StreamChannels, is_table: bool) -> tuple[Dimension, ...]:
    if quantity in ("flow", "condensate") and stream.duration:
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
        """By quantity."""
        return {quantity_of(role): reading for role, reading in self.readings.items() if stream_of(role) == name}

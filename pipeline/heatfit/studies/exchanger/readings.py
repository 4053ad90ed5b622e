"""An operating point as it was read."""

from collections.abc import Mapping
from dataclasses import dataclass

from heatfit.fit.estimate import SCATTER
from heatfit.fit.propagate import Shift
from heatfit.ingest.signals.signal import Trace
from heatfit.ingest.signals.steam import CONDENSATE_DIMENSIONS
from heatfit.studies.exchanger.schema import (
    StreamChannels,
)
from heatfit.units import Dimension
from heatfit.units import dimensions as dim

Key = tuple[str, str]
"""A stream and one of its channels."""
TEMPERATURES = ("inlet", "outlet", "steam_temperature")


def channel_dimensions(role: str, stream: StreamChannels) -> tuple[Dimension, ...]:
    if role in ("flow", "condensate") and stream.duration:
        return dim.MASS, dim.VOLUME
    others = {"flow": dim.FLOWS, "condensate": CONDENSATE_DIMENSIONS}
    return (others | {"duration": (dim.TIME,), "steam_pressure": (dim.PRESSURE,)}).get(role, (dim.TEMPERATURE,))


@dataclass(frozen=True)
class Reading:
    """One channel at one operating point."""

    trace: Trace
    dimension: Dimension
    scatter: float

    def value(self, name: str, shift: Shift) -> float:
        """Declared offsets belong to the sensor. The scatter belongs to this point alone."""
        return float(self.trace.mean(shift)[0]) + shift(f"{SCATTER} of {name}", self.scatter)


@dataclass(frozen=True)
class Setting:
    """An operating point as it was read."""

    id: str
    readings: Mapping[Key, Reading]
    arrangement: str | None
    streams: Mapping[str, StreamChannels]
    window: tuple[float, float] | None = None
    is_steady: bool = True

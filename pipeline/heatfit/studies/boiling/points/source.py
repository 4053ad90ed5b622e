"""The points of one run, or of one series' rows in a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from heatfit.arrays import Array, Mask
from heatfit.campaign.steady.point import SteadyPoint, traces_of
from heatfit.fit.propagate import Perturbation, Varied, vary
from heatfit.ingest.signals.signal import Trace
from heatfit.physics.fluids.saturation import SaturatedFluid
from heatfit.studies.boiling.inputs.schema import Heater
from heatfit.studies.boiling.points.crisis import Crisis
from heatfit.studies.boiling.points.rod import SideLoss
from heatfit.studies.boiling.points.stored_heat import STORED, stored_share, without_stored
from heatfit.studies.boiling.points.subcooling import Pool
from heatfit.studies.boiling.points.surface import SurfacePoints, electrical_power, surface_points

_MOST_NAMED = 4


@dataclass(frozen=True)
class RampPart:
    warming: float
    """The heater's, in K/s."""
    direction: float
    """1 if the flux rises, −1 if it falls."""


@dataclass(frozen=True)
class LogSummary:
    superheat: tuple[Array, Array]
    flux: tuple[Array, Array]
    """Both against time, as outlines for drawing."""
    ramp: Mapping[str, RampPart]
    """By the point's id."""
    crisis: Crisis | None = None
    crisis_time: float = np.inf


@dataclass(frozen=True)
class PointSource:
    id: str
    series: str
    where: str
    read: Sequence[SteadyPoint]
    heater: Heater | None
    fluid: SaturatedFluid
    log: LogSummary | None = None
    pool: Pool | None = None
    side_loss: SideLoss = field(default_factory=SideLoss)

    @cached_property
    def traces(self) -> dict[str, Trace]:
        return traces_of(self.read)

    @property
    def subcooling(self) -> list[float | None]:
        """K, for each point whose saturation temperature is taken from the pressure."""
        if self.pool is None:
            return [None] * len(self.read)
        return [
            float(below) if is_so else None
            for below, is_so in zip(self.pool.below, self.pool.from_pressure, strict=True)
        ]

    @property
    def is_rod(self) -> bool:
        return self.heater is not None and self.heater.type == "rod" and "wall" in self.traces

    @cached_property
    def power(self) -> Array | None:
        return electrical_power({role: trace.mean() for role, trace in self.traces.items()})

    @property
    def is_steady(self) -> Mask:
        return np.array([point.is_steady for point in self.read])

    @property
    def ramp_parts(self) -> list[RampPart | None]:
        return [self.log.ramp.get(point.id) if self.log else None for point in self.read]

    @property
    def is_ramp(self) -> Mask:
        return np.array([part is not None for part in self.ramp_parts])

    @property
    def warming(self) -> Array:
        return np.array([part.warming if part else 0.0 for part in self.ramp_parts])

    @property
    def follows_crisis(self) -> Mask:
        since = self.log.crisis_time if self.log else np.inf
        return np.array([point.window is not None and point.window[0] >= since for point in self.read])

    @property
    def settled_wall(self) -> Trace:
        """Only in these points is the profile free of stored heat."""
        return self.traces["wall"][self.is_steady & ~self.is_ramp]

    @property
    def stored_share(self) -> Array:
        return stored_share(self.points.nominal, self.warming, self.heater)

    def _points(self, perturb: Perturbation) -> SurfacePoints:
        from_pressure = self.pool.from_pressure if self.pool else False
        side_loss = self.side_loss.shifted(perturb)
        points = surface_points(self.traces, self.heater, self.fluid, perturb, side_loss, from_pressure)
        if self.heater and self.warming.any():
            return without_stored(points, self.warming, self.heater, perturb(STORED, 1.0))
        return points

    @cached_property
    def points(self) -> Varied[SurfacePoints]:
        return vary(self._points)

    def with_side_loss(self, side_loss: SideLoss) -> "PointSource":
        return replace(self, side_loss=side_loss) if self.is_rod else self


def place_of(sources: Sequence[PointSource]) -> str:
    """Names runs of one series, for a warning that they share."""
    if len(sources) == 1:
        return sources[0].where
    if len(sources) > _MOST_NAMED:
        return f"{len(sources)} runs of series {sources[0].series}"
    return f"runs {', '.join(source.id for source in sources)}"

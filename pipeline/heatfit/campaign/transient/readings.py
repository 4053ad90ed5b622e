"""The readings of a heating or cooling curve, and what a kind of study must say about its own curves."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from operator import itemgetter
from typing import Literal

import numpy as np

from heatfit.arrays import Array, Indices, Limits, Mask
from heatfit.fit.noise import block_means
from heatfit.ingest.signals.signal import Signal, Trace
from heatfit.messages import Notice

_KEPT_READINGS = 1500  # of a window, so that a campaign of long logs fits in memory

Signals = Mapping[str, Signal]
Mode = Literal["heating", "cooling"]


@dataclass(frozen=True)
class CurveReadings:
    """The readings of one run, on the clock of the body's thermometer."""

    mode: Mode
    service_role: str
    time: Array
    body: Trace
    service: Trace
    others: Mapping[str, Trace] = field(default_factory=dict)
    """The further channels that the kind of study has added, by role."""
    notices: tuple[Notice, ...] = ()
    is_held: bool = False
    """Something that is not metered holds the body's temperature, so the service's stream measures the heat."""

    @property
    def window(self) -> tuple[float, float]:
        return float(self.time[0]), float(self.time[-1])

    @property
    def change(self) -> float:
        return float(np.diff(self.body.mean()[[0, -1]])[0])

    @property
    def sign(self) -> int:
        """The sign of the heat flow from the service into the body."""
        return 1 if self.mode == "heating" else -1

    @property
    def force(self) -> Array:
        """The driving force T − t, in K."""
        return self.service.mean() - self.body.mean()

    def mapped(self, time: Array, change: Callable[[Array], Array]) -> "CurveReadings":
        """Return the readings on another clock, to which `change` brings each channel's rows."""
        others = {role: trace.mapped(change) for role, trace in self.others.items()}
        return replace(
            self, time=time, body=self.body.mapped(change), service=self.service.mapped(change), others=others
        )

    def __getitem__(self, rows: slice | Mask | Indices) -> "CurveReadings":
        return self.mapped(self.time[rows], itemgetter(rows))

    def averaged(self, size: int) -> "CurveReadings":
        """Average every `size` readings. The first and the last are kept, so that the window stays the same."""
        if size == 1:
            return self

        def blocks(rows: Array) -> Array:
            return np.concatenate([rows[:1], block_means(rows[1:-1], size), rows[-1:]])

        return self.mapped(blocks(self.time), blocks)

    def abridged(self) -> "CurveReadings":
        return self.averaged(math.ceil(len(self.time) / _KEPT_READINGS))


@dataclass(frozen=True)
class CurveRules:
    """As they stand, these suit a body in a bath or a stream that is always there. A kind overrides what it adds."""

    body: str
    """The role of the body's thermometer, which is also what messages call the body."""
    services: tuple[str, ...]
    """The roles that can be the service."""
    service_noun: str = "service"

    def service_roles(self, signals: Signals, mode: Mode) -> list[str]:
        """List the services that can drive this mode, in order of preference."""
        return [role for role in self.services if role in signals]

    def has_valve(self, role: str) -> bool:
        """Whether this service is a steady supply that is turned on before a run and off after it."""
        return False

    def while_driven(self, readings: CurveReadings, signals: Signals, limits: Limits) -> CurveReadings:
        """Shorten a window to the time in which the other channels show that the service acts."""
        return readings

    def as_in_window(self, near: CurveReadings, window: CurveReadings, signals: Signals) -> Mask:
        """Mark the readings near a window at which the other channels show that the rig is run as it is inside."""
        return np.ones(len(near.time), bool)

    def with_other_channels(self, readings: CurveReadings, signals: Signals) -> CurveReadings:
        return readings

    def whole_readings(self, signals: Signals, role: str, mode: Mode) -> CurveReadings:
        """Return the readings at every time at which the body and this service are both known."""
        time = signals[self.body].time
        body = signals[self.body].on(time)
        service = signals[role].on(time, steady=self.has_valve(role))
        known = np.isfinite(body.mean() + service.mean())
        return CurveReadings(mode, role, time[known], body[known], service[known])

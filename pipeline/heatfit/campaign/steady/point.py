"""A steady point as it was read, whether from a step of a log or from a row of a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.fit.checks import PointName
from heatfit.fit.estimate import SCATTER
from heatfit.fit.propagate import Perturbation
from heatfit.ingest.signals.signal import Trace
from heatfit.units import Dimension


@dataclass(frozen=True)
class Reading:
    """One channel at one point."""

    trace: Trace
    """It has one row."""
    dimension: Dimension
    scatter: float
    """The standard uncertainty that noise or rounding leaves."""

    def value(self, name: str, perturb: Perturbation) -> float:
        """Declared offsets belong to the sensor. The scatter belongs to this point alone."""
        return float(self.trace.mean(perturb)[0]) + perturb(f"{SCATTER} of {name}", self.scatter)


@dataclass(frozen=True)
class SteadyPoint:
    id: str
    """By which it is excluded."""
    where: str
    readings: Mapping[str, Reading]
    """By role."""
    window: tuple[float, float] | None = None
    """None for a row of a table."""
    is_steady: bool = True


def suspected(point: SteadyPoint, symbol: str) -> PointName:
    subject = "Its " + symbol if point.window else "The " + symbol + f" of this row ({point.where})"
    return PointName(f"point {point.id}", point.id, subject)


def traces_of(points: Sequence[SteadyPoint]) -> dict[str, Trace]:
    """Stacks the points' readings into traces with one row for each point. All must have the same channels."""
    traces = {}
    for role, first in points[0].readings.items():
        parts = [point.readings[role].trace for point in points]
        effects = {source: np.vstack([part.effects[source] for part in parts]) for source in first.trace.effects}
        traces[role] = Trace(first.trace.names, np.vstack([part.values for part in parts]), effects)
    return traces

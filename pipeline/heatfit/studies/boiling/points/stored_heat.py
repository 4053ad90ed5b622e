"""The heat that a heater stores while its power is ramped. It is estimated to judge the ramp, and not subtracted."""

from dataclasses import replace

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.propagate import Perturbation
from heatfit.studies.boiling.inputs.schema import Heater
from heatfit.studies.boiling.points.rod import Conduction
from heatfit.studies.boiling.points.surface import SurfacePoints

STORED = "model of the heater's stored heat"
NOTICEABLE = 0.02  # of α
TOO_FAST = 0.1

_METAL = 3.5e6  # J/(m³ K); copper has 3.4e6, steel 3.9e6


def _storing_depth(heater: Heater) -> float:
    """The volume between where the flux is known and the face, over the face's area."""
    if heater.type == "rod":
        return float(np.mean([depth.value for depth in heater.depths]))
    if heater.sensor_depth is None and heater.wall_thickness:
        return heater.wall_thickness.value
    assert heater.diameter
    return heater.diameter.value / 4  # heated from inside, and taken as solid


def without_stored(points: SurfacePoints, warming: Array, heater: Heater, share: float) -> SurfacePoints:
    """Takes this share of the stored heat out of the points. `warming` is the heater's, in K/s."""
    depth = _storing_depth(heater)
    stored = share * _METAL * depth * warming
    superheat = points.superheat
    if heater.type == "rod":  # storage bends the profile, so a straight line ends too low
        superheat = superheat + stored * depth / (2 * Conduction.of(heater, Perturbation()).at_room)
    return replace(points, flux=points.flux - stored, superheat=superheat)


def stored_share(points: SurfacePoints, warming: Array, heater: Heater | None) -> Array:
    """The share by which the stored heat could change each point's α."""
    if heater is None or not warming.any():
        return np.zeros(len(points))
    alpha = np.where(points.alpha > 0, points.alpha, np.nan)
    change = np.abs(without_stored(points, warming, heater, 1.0).alpha / alpha - 1)
    return np.where(np.isnan(alpha), 0.0, np.nan_to_num(change, nan=1.0))

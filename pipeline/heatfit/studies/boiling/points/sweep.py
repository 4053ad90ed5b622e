"""A boiling log's readings, row by row."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from heatfit.arrays import Array, Mask, length_of, stretches
from heatfit.studies.boiling.points.surface import SurfacePoints

_ZIGZAG = 4.0  # K beyond the usual, which is what the sensors' offsets make
_MARGIN = 0.5  # of a fault's length on either side, in which a sensor works loose or recovers
_TOO_COLD = 15.0  # K below the face, or the face below the pool; even an unheated rod is warmer


@dataclass(frozen=True)
class Sweep:
    rows: SurfacePoints
    power: Array | None
    """What the operator set, in any unit, if it is logged."""
    pool: Array | None = None
    """The thermometer in the liquid or the vapour."""
    has_gauge: bool = True
    """The pressure was measured or stated, and does not come from that thermometer."""
    rod: Array | None = None
    """A rod's temperatures, with a column for each sensor from the face inwards. Its flux comes from them."""
    flux_per_kelvin: float = 0.0
    """The flux that makes a difference of 1 K between a rod's outermost sensors."""

    def __getitem__(self, part: slice) -> "Sweep":
        def cut(values: Array | None) -> Array | None:
            return None if values is None else values[part]

        return replace(self, rows=self.rows[part], power=cut(self.power), pool=cut(self.pool), rod=cut(self.rod))

    @cached_property
    def is_faulty(self) -> Mask:
        """The rows in which a rod's temperatures are none that conduction could bring about, as with a loose sensor."""
        if self.rod is None:
            return np.zeros(len(self.rows), bool)
        rises = np.diff(self.rod, axis=1)
        zigzag = np.abs(rises).sum(axis=1) - np.abs(rises.sum(axis=1))
        face = self.rod[:, 0]
        is_faulty = (zigzag > np.median(zigzag) + _ZIGZAG) | (self.rod.min(axis=1) < face - _TOO_COLD)
        if self.pool is not None and np.ptp(self.pool):  # a stated boiling point says nothing of the liquid
            was_warm = np.logical_or.accumulate(face > self.pool)
            is_faulty |= was_warm & (face < self.pool - _TOO_COLD)
        for fault in stretches(is_faulty):
            margin = int(_MARGIN * length_of(fault))
            is_faulty[max(fault.start - margin, 0) : fault.stop + margin] = True
        return np.asarray(is_faulty)

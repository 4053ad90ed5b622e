"""The flux and the surface temperature of a rod, from the temperatures along it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.nonlinear import minimise
from heatfit.fit.propagate import Perturbation, vary
from heatfit.ingest.signals.signal import Trace
from heatfit.messages import InputError
from heatfit.physics.boiling.heaters import rod_shapes
from heatfit.segment.events import USUAL_ROOM
from heatfit.studies.boiling.inputs.schema import Heater

SIDE_LOSS = "model of the rod's side loss"

_STRONGEST_FIN = 2.0  # m times the largest depth; a rod that loses more is no flux meter
_SURE = 0.995  # the correction can be a third of the flux, so it takes more than the usual evidence
_ROUNDING = 0.003  # K; no profile is taken to be met more closely than this


@dataclass(frozen=True)
class Conduction:
    """λ = at_room + slope · (t − room)."""

    room: float
    at_room: float
    slope: float

    @classmethod
    def of(cls, heater: Heater, perturb: Perturbation) -> "Conduction":
        room = perturb.of("room temperature", heater.room_temperature) if heater.room_temperature else USUAL_ROOM
        if heater.conductivity:
            return cls(room, perturb.of("conductivity", heater.conductivity), 0.0)
        excess = [temperature.value - room for temperature in heater.conductivities]
        values = [perturb.of("conductivity", each) for each in heater.conductivities.values()]
        slope, at_room = np.polyfit(excess, values, 1)
        return cls(room, float(at_room), float(slope))

    def mean(self, temperature: Array) -> Array:
        """The mean conductivity between the room's temperature and this one."""
        return self.at_room + self.slope * (temperature - self.room) / 2

    def potential(self, temperature: Array) -> Array:
        """u = ∫λ dt, W/m."""
        if self.at_room <= 0 or (self.at_room + self.slope * (temperature - self.room) <= 0).any():
            message = "The line through them falls to zero between the room's and the rod's temperature. Check them."
            raise InputError("bad_value", "heater.conductivities", message)
        return self.mean(temperature) * (temperature - self.room)

    def temperature(self, potential: Array) -> Array:
        local = np.sqrt(np.maximum(self.at_room**2 + 2 * self.slope * potential, 0.0))
        return self.room + 2 * potential / (self.at_room + local)


@dataclass(frozen=True)
class RodProfile:
    """The fitted profile's flux and surface temperature, for each row of readings."""

    flux: Array
    surface: Array
    misses: Array
    """K, with one column for each sensor that has readings."""
    surface_error: Array
    """The standard error that those misses imply."""


def rod_profile(wall: Array, heater: Heater, side_loss: float, perturb: Perturbation) -> RodProfile:
    """`side_loss` is m² of `rod_shapes`."""
    if wall.shape[1] != len(heater.depths):
        message = f"There are {len(heater.depths)} depths but {wall.shape[1]} wall columns. List one for each."
        raise InputError("bad_value", "heater.depths", message)
    alive = np.isfinite(wall).any(axis=0)
    depths = floats([perturb.of(f"depth {number}", depth) for number, depth in enumerate(heater.depths, 1)])[alive]
    if len(set(depths)) < 2:
        raise InputError("no_readings", "", "Fewer than two of the rod's sensors have readings. Check them.")
    conduction = Conduction.of(heater, perturb)
    shapes = rod_shapes(depths, side_loss)
    solver = np.linalg.pinv(shapes)
    constants = conduction.potential(wall[:, alive]) @ solver.T
    at_face, flux = constants.T
    misses = wall[:, alive] - conduction.temperature(constants @ shapes.T)
    spread = np.sqrt((misses**2).sum(axis=1) / max(len(depths) - 2, 1))
    return RodProfile(flux, conduction.temperature(at_face), misses, spread * np.linalg.norm(solver[0]))


def stated_side_loss(wall: Array, heater: Heater, perturb: Perturbation) -> float:
    if heater.side_loss is None or heater.diameter is None:
        return 0.0
    known = wall[np.isfinite(wall)]
    conduction = Conduction.of(heater, perturb)
    conductivity = float(conduction.mean(known).mean()) if known.size else conduction.at_room
    side_loss = 4 * perturb.of("side loss", heater.side_loss) / (conductivity * perturb.of("diameter", heater.diameter))
    if side_loss > _largest_loss(heater):
        message = "With this loss, hardly any heat would reach the boiling face. Check it and the rod's diameter."
        raise InputError("bad_value", "heater.side_loss", message)
    return side_loss


def _largest_loss(heater: Heater) -> float:
    return (_STRONGEST_FIN / max(depth.value for depth in heater.depths)) ** 2


def _misses(walls: Sequence[Trace], heater: Heater, side_loss: float, perturb: Perturbation) -> Array:
    found = np.concatenate(
        [rod_profile(each.shifted(perturb), heater, side_loss, perturb).misses.ravel() for each in walls]
    )
    return found[np.isfinite(found)]


def _best_loss(walls: Sequence[Trace], heater: Heater, perturb: Perturbation) -> float:
    largest = _largest_loss(heater)
    found, _ = minimise(lambda share: _misses(walls, heater, largest * share[0], perturb), floats([0.01]), (-0.5, 1))
    return largest * float(found[0])


@dataclass(frozen=True)
class SideLoss:
    """What the profiles of all points say of the loss, as m² of `rod_shapes`."""

    value: float = 0.0
    u: float = 0.0
    """Without the declared inputs, which `shifted` carries."""
    slopes: Sequence[tuple[str, float]] = ()
    """For each declared input, what its standard uncertainty does to the value."""

    def shifted(self, perturb: Perturbation) -> float:
        declared = sum(perturb(name, 1.0) * slope for name, slope in self.slopes)
        return self.value + perturb(SIDE_LOSS, self.u) + declared


def fitted_side_loss(walls: Sequence[Trace], heater: Heater) -> SideLoss:
    """A sensor's offset bends the profile too, and alike in all points. So more points do not make a loss surer.

    Where the bend could be such offsets, the line stays straight, and the loss that it suggests is its uncertainty.
    """
    from scipy.stats import t as student

    sensors = min(int(np.isfinite(wall.values).any(axis=0).sum()) for wall in walls) if walls else 0
    if sensors < 3 or not _misses(walls, heater, 0.0, Perturbation()).size:
        return SideLoss()
    varied = vary(lambda perturb: _best_loss(walls, heater, perturb))
    loss, dof = varied.nominal, sensors - 3
    if loss <= 0 or dof < 1:
        return SideLoss(0.0, max(loss, 0.0))
    straight, bent = (_misses(walls, heater, each, Perturbation()) for each in (0.0, loss))
    left = max(float(np.mean(bent**2)), _ROUNDING**2)
    explained = max(float(np.mean(straight**2)) - left, 1e-6 * left)
    u = loss * np.sqrt(left / dof / explained)
    slopes = [(name, float(slope[0])) for (name, _), slope in varied.effects(lambda value: floats([value])).items()]
    declared = np.linalg.norm([slope for _, slope in slopes])
    if loss > np.hypot(student.ppf(_SURE, dof) * u, 2 * declared):
        return SideLoss(loss, u, slopes)
    return SideLoss(0.0, loss)

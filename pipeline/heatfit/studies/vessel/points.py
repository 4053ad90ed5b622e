"""Several points from one run: k changes with the viscosity, so each part of the window is a measurement of its own."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, floats, running_integral, time_mean
from heatfit.fit.columns import Columns
from heatfit.fit.propagate import Shift
from heatfit.fit.regression import slope_weights
from heatfit.physics.batch import impeller_reynolds, shell_resistance
from heatfit.physics.liquid import Liquid
from heatfit.studies.vessel.course import Course
from heatfit.studies.vessel.overall import Charge, Stated
from heatfit.studies.vessel.schema import Vessel
from heatfit.units import Quantity


@dataclass(frozen=True)
class Rig:
    """All that one run's points need besides its readings."""

    vessel: Vessel
    liquid: Liquid
    charge: Charge
    impeller: Stated
    speed: Stated | None

    def wall_resistance(self, depth_share: float | None, shift: Shift) -> float:
        """From the inner face to a share of the thickness, or to the wall sensors if that is None."""
        vessel = self.vessel
        if not (vessel.wall_thickness and vessel.wall_conductivity):
            return np.nan
        depth = shift.of("wall thickness", vessel.wall_thickness) * (0.5 if depth_share is None else depth_share)
        if depth_share is None and vessel.wall_sensor_depth:
            depth = shift.of("wall sensor depth", vessel.wall_sensor_depth)
        conductivity = shift.of("wall conductivity", vessel.wall_conductivity)
        return float(shell_resistance(self.diameter(shift), depth, conductivity))

    def diameter(self, shift: Shift) -> float:
        return shift.of("vessel diameter", self.vessel.diameter)

    def wall_heat_capacity(self, shift: Shift) -> float:
        capacity: Quantity | None = self.vessel.wall_heat_capacity
        return shift.of("wall heat capacity", capacity) if capacity else 0.0


@dataclass(frozen=True)
class Points(Columns):
    """One entry per point; SI, temperatures in °C. What needs wall sensors is NaN without them."""

    time: Array
    speed: Array
    batch: Array
    service: Array
    wall: Array
    flux: Array
    """Into the batch, so negative in cooling."""
    surface: Array
    alpha: Array
    reynolds: Array
    prandtl: Array
    viscosity_ratio: Array
    nusselt: Array

    def reduced_nusselt(self, b: float, e: float) -> Array:
        """Y = Nu/(Pr^b·(μ/μ_wall)^e)."""
        return self.nusselt / (self.prandtl**b * self.viscosity_ratio**e)


def _part_means(part: Course, rig: Rig, shift: Shift) -> list[float]:
    """Time, speed, batch, service and wall temperature, and the flux at those mean temperatures."""
    time, batch, service = part.time, part.batch.mean(shift), part.service.mean(shift)
    speed = rig.speed(shift) if rig.speed else time_mean(part.others["speed"].mean(shift), time)
    wall = part.others["wall"].mean(shift) if "wall" in part.others else np.full(len(time), np.nan)
    known = np.isfinite(wall)
    source = service
    if known.sum() >= max(3, 0.7 * len(time)):
        time, batch, service, wall = time[known], batch[known], service[known], wall[known]
        source = wall
    # Against the integral of the driving difference the temperature is a straight line, so no derivative is needed.
    per_kelvin = float(slope_weights(running_integral(source - batch, time)) @ batch)
    means = [time_mean(values, time) for values in (batch, service, wall)]
    power = rig.charge.heat_capacity(means[0], shift) * per_kelvin * time_mean(source - batch, time)
    return [(time[0] + time[-1]) / 2, speed, *means, power / rig.charge.area(shift)]


def run_points(course: Course, parts: Sequence[slice], rig: Rig, shift: Shift) -> Points:
    time, speed, batch, service, wall, flux = floats([_part_means(course[part], rig, shift) for part in parts]).T
    liquid = rig.liquid
    surface = wall - flux * rig.wall_resistance(None, shift)
    alpha = flux / (surface - batch)
    viscosity = liquid.viscosity(batch)
    return Points(
        time=time,
        speed=speed,
        batch=batch,
        service=service,
        wall=wall,
        flux=flux,
        surface=surface,
        alpha=alpha,
        reynolds=impeller_reynolds(rig.impeller(shift), speed, liquid.density(batch), viscosity),
        prandtl=liquid.prandtl(batch),
        viscosity_ratio=viscosity / liquid.viscosity(surface),
        nusselt=alpha * rig.diameter(shift) / liquid.conductivity(batch),
    )

"""Several points from one run: k changes with the viscosity, so each part of the window is a measurement of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from heatfit.arrays import Array, Indices, floats, running_integral, time_mean
from heatfit.fit.columns import Columns
from heatfit.fit.propagate import Shift
from heatfit.fit.regression import slope_weights
from heatfit.physics.batch import conductance_from_rate, impeller_reynolds, shell_resistance
from heatfit.physics.liquid import Liquid
from heatfit.studies.vessel.course import Course
from heatfit.studies.vessel.overall import Charge, Stated, capacity_rate, stream_effectiveness
from heatfit.studies.vessel.schema import Vessel


@dataclass(frozen=True)
class Rig:
    """All that one run's points need besides its readings."""

    vessel: Vessel
    liquid: Liquid
    charge: Charge
    impeller: Stated
    speed: Stated | None
    property_shares: Mapping[str, float] = field(default_factory=dict)
    """The relative standard uncertainty of the liquid's properties."""

    def property_at(self, name: str, temperature: Array, shift: Shift) -> Array:
        return floats(getattr(self.liquid, name)(temperature)) * (1 + shift(name, self.property_shares.get(name, 0.0)))

    def wall_resistance(self, depth_share: float | None, shift: Shift) -> float:
        """From the inner face to a share of the metal's thickness, or to the wall sensors if that is None."""
        vessel = self.vessel
        lining = shift.of("lining resistance", vessel.lining_resistance) if vessel.lining_resistance else 0.0
        if not (vessel.wall_thickness and vessel.wall_conductivity):
            return lining
        depth = shift.of("wall thickness", vessel.wall_thickness) * (0.5 if depth_share is None else depth_share)
        if depth_share is None and vessel.wall_sensor_depth:
            depth = shift.of("wall sensor depth", vessel.wall_sensor_depth)
        conductivity = shift.of("wall conductivity", vessel.wall_conductivity)
        return lining + float(shell_resistance(self.diameter(shift), depth, conductivity))

    def diameter(self, shift: Shift) -> float:
        return shift.of("vessel diameter", self.vessel.diameter)

    def wall_heat_capacity(self, shift: Shift) -> float:
        capacity = self.vessel.wall_heat_capacity
        return shift.of("wall heat capacity", capacity) if capacity else 0.0


@dataclass(frozen=True)
class Points(Columns):
    """One entry per point; SI, temperatures in °C."""

    time: Array
    speed: Array
    batch: Array
    service: Array
    wall: Array
    """NaN without wall sensors."""
    flux: Array
    """Into the batch, so negative in cooling."""
    resistance: Array
    """1/k of this part of the window."""
    capacity_rate: Array
    """Wc' of the service stream; infinite for steam or a jacket."""
    reynolds: Array
    prandtl: Array
    film_scale: Array
    """λ/D, which turns Nu into α."""
    half_wall: Array
    whole_wall: Array
    wall_capacity: Array
    """The wall's heat capacity over the batch's."""
    alpha: Array
    """From the wall sensors, or from whichever route replaces them."""
    viscosity_ratio: Array

    @property
    def surface(self) -> Array:
        return self.batch + self.flux / self.alpha

    @property
    def nusselt(self) -> Array:
        return self.alpha / self.film_scale

    def reduced_nusselt(self, b: float, e: float) -> Array:
        """Y = Nu/(Pr^b·(μ/μ_wall)^e)."""
        return self.nusselt / (self.prandtl**b * self.viscosity_ratio**e)

    def stored_share(self, wall: Array, run_of_point: Indices) -> Array:
        """The heat that a wall at these temperatures stores over the batch's, from each run's neighbouring points."""
        rows, same = np.arange(len(self)), run_of_point[1:] == run_of_point[:-1]
        before, after = rows - np.append(False, same), rows + np.append(same, False)
        change = np.where(after > before, self.batch[after] - self.batch[before], np.inf)
        return self.wall_capacity * np.nan_to_num((wall[after] - wall[before]) / change)

    def with_alpha(self, alpha: Array, liquid: Liquid) -> "Points":
        ratio = liquid.viscosity(self.batch) / liquid.viscosity(self.batch + self.flux / alpha)
        return replace(self, alpha=alpha, viscosity_ratio=ratio)


def _part_means(time: Array, gained: Array, batch: Array, service: Array, wall: Array) -> list[float]:
    """Time, batch, service and wall temperature, and the warming in K/s at those mean temperatures."""
    known = np.isfinite(wall)
    source = service
    if known.sum() >= max(3, 0.7 * len(time)):
        time, gained, batch, service, wall = time[known], gained[known], batch[known], service[known], wall[known]
        source = wall
    # Against the integral of the driving difference the temperature is a straight line, so no derivative is needed.
    driven = running_integral(source - batch, time)
    # That slope belongs to the middle of the temperature change, not of the time, and so must the means.
    means = [time_mean(values, driven) for values in (time, batch, service, wall)]
    return [*means, float(slope_weights(driven) @ gained) * time_mean(source - batch, driven)]


def run_points(course: Course, parts: Sequence[slice], rig: Rig, shift: Shift) -> Points:
    charge, nothing = rig.charge, np.full(len(course.time), np.nan)
    readings = course.batch.mean(shift)
    gained = readings - running_integral(charge.side_warming(readings, shift), course.time)
    series = [course.time, gained, readings, course.service.mean(shift)]
    series.append(course.others["wall"].mean(shift) if "wall" in course.others else nothing)
    time, batch, service, wall, warming = floats([_part_means(*(each[part] for each in series)) for part in parts]).T

    def by_part(values: Array) -> Array:
        return floats([values[part].mean() for part in parts])

    area, heat_capacity = charge.area(shift), charge.heat_capacity(batch, shift)
    removal = heat_capacity * warming / (service - batch)
    stream = capacity_rate(course, charge, shift)
    if stream is not None:
        rate = by_part(stream)
    else:  # a steady flow, known from the outlet's rise; or no stream at all
        share, duties = (
            stream_effectiveness(course, shift),
            np.array([np.ptp(course.time[part]) for part in parts]) * (service - batch),
        )
        rate = np.full(len(parts), np.average(removal, weights=duties) / share if share else np.inf)
    speed = np.full(len(parts), rig.speed(shift)) if rig.speed else by_part(course.others["speed"].mean(shift))
    viscosity, conductivity = (rig.property_at(name, batch, shift) for name in ("viscosity", "conductivity"))
    flux, same = heat_capacity * warming / area, np.ones(len(parts))
    points = Points(
        time=time,
        speed=speed,
        batch=batch,
        service=service,
        wall=wall,
        flux=flux,
        resistance=area / conductance_from_rate(removal, 1.0, removal / rate),
        capacity_rate=rate,
        reynolds=impeller_reynolds(rig.impeller(shift), speed, rig.property_at("density", batch, shift), viscosity),
        prandtl=viscosity * heat_capacity / charge.mass(shift) / conductivity,
        film_scale=conductivity / rig.diameter(shift),
        half_wall=same * rig.wall_resistance(0.5, shift),
        whole_wall=same * rig.wall_resistance(1.0, shift),
        wall_capacity=rig.wall_heat_capacity(shift) / heat_capacity,
        alpha=same * np.nan,
        viscosity_ratio=same,
    )
    to_sensors, lining = rig.wall_resistance(None, shift), rig.wall_resistance(0.0, shift)
    # The heat stored between the sensors and the inner face crosses, on average, half of that metal.
    depth = (to_sensors - lining) / max(rig.wall_resistance(1.0, shift) - lining, 1e-300)
    stored = points.stored_share(wall, np.zeros(len(parts), int)) * depth * (to_sensors - lining) / 2
    return points.with_alpha(1 / ((wall - batch) / flux - to_sensors - stored), rig.liquid)

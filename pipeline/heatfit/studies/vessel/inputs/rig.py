"""The vessel, the agitator and the liquid of one run."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.campaign.transient.readings import CurveReadings
from heatfit.fit.propagate import Perturbation
from heatfit.physics.condensation import film_at_flux
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.vessel.batch import apparent_viscosity_factor, shell_resistance, tube_resistance
from heatfit.physics.vessel.shape import vortex_rise
from heatfit.studies.common.stated_inputs import NamedQuantity, undeclared_property_share
from heatfit.studies.vessel.inputs.batch_constants import BatchConstants
from heatfit.studies.vessel.inputs.schema import Batch, Coil, Vessel, VesselSeries
from heatfit.studies.vessel.inputs.sizes import Sizes, usual_area
from heatfit.studies.vessel.inputs.undeclared_uncertainties import SENSOR_DEPTH, stated_size
from heatfit.units import Quantity

USUAL_SHEAR_FACTOR = 11.0
_SHEAR_FACTOR_SPREAD = 1.5  # published turbines, paddles and propellers lie between 10 and 13
AT_REST = 0.5 / 60  # 1/s; a tachometer at rest may show this much


@dataclass(frozen=True)
class Rig:
    """What the study states about one run."""

    vessel: Vessel
    batch: Batch
    agitator: VesselSeries
    liquid: Liquid
    sizes: Sizes
    batch_constants: BatchConstants
    speed: NamedQuantity | None
    stirrer_power: NamedQuantity | None = None
    tubes: Coil | None = None
    """The coil or the baffles, if k is theirs."""
    coil: Coil | None = None
    """One that works beside the jacket."""

    @property
    def wall(self) -> Vessel | Coil:
        """The wall between the service and the batch."""
        return self.tubes or self.vessel

    @property
    def lacking(self) -> list[str]:
        """The keys without which Nu and Re cannot be had."""
        sizes = {"area": self.sizes.area, "diameter": self.sizes.nusselt_length}
        sizes["impeller_diameter"] = self.sizes.impeller
        return [key for key, size in sizes.items() if size.is_nominal]

    @property
    def shell_area(self) -> float:
        """The rough area of the vessel's own wall, which loses and stores heat."""
        return usual_area(self.sizes.volume) if self.tubes else self.sizes.area.quantity.value

    def speed_in(self, readings: CurveReadings) -> float | None:
        """1/s; 0 for an unstirred run, and None if it is not known."""
        if self.speed:
            return self.speed.quantity.value
        if "speed" not in readings.others:
            return None
        logged = readings.others["speed"].mean()
        noise = float(np.median(np.abs(np.diff(logged))))
        return 0.0 if abs(logged.mean()) < max(AT_REST, noise) else float(logged.mean())

    def property_at(self, name: str, temperature: Array, perturb: Perturbation) -> Array:
        declared = next((each for key, each in self.batch.uncertainty.items() if key == name), None)
        if declared:
            error = perturb(name, declared.value)
        else:
            error = perturb.undeclared(name, undeclared_property_share(name, self.liquid))
        return floats(getattr(self.liquid, name)(temperature)) * (1 + error)

    def thinning(self, speed: Values, perturb: Perturbation) -> Values:
        """The apparent viscosity at this speed over the liquid's stated one."""
        if not (self.batch.flow_index and self.batch.shear_rate):
            return 1.0
        factor = self.agitator.shear_factor or USUAL_SHEAR_FACTOR + perturb("shear factor", _SHEAR_FACTOR_SPREAD)
        shear_rate = perturb.of("shear rate", self.batch.shear_rate)
        return apparent_viscosity_factor(speed, factor, self.batch.flow_index, shear_rate)

    def vortex_area(self, speed: Values, reynolds: Values) -> Values:
        """The jacketed wall that the usual vortex would wet above the level at rest. Tubes are under it anyway."""
        if self.tubes or self.sizes.area.is_nominal:
            return 0.0
        diameter = self.sizes.diameter.quantity.value
        rise = vortex_rise(speed, self.sizes.impeller.quantity.value, diameter, reynolds)
        return np.pi * diameter * np.minimum(rise, self.sizes.dry_jacket)

    def wall_resistance(self, depth_share: float | None, perturb: Perturbation) -> float:
        """Return the resistance from the batch's face to a share of the thickness, or for None to the sensors."""
        wall = self.wall

        def stated(name: str, quantity: Quantity) -> float:
            return stated_size(name, quantity)(perturb)

        lining = stated("lining resistance", wall.lining_resistance) if wall.lining_resistance else 0.0
        if not (wall.wall_thickness and wall.wall_conductivity):
            return lining
        thickness = stated("wall thickness", wall.wall_thickness)
        if depth_share is not None:
            depth = depth_share * thickness
        elif wall.wall_sensor_depth:
            depth = stated("wall sensor depth", wall.wall_sensor_depth)
        else:
            depth = thickness * (0.5 + perturb.undeclared("wall sensor depth", SENSOR_DEPTH))
        conductivity = stated("wall conductivity", wall.wall_conductivity)
        if self.tubes and self.tubes.tube_diameter:
            diameter = perturb.of("tube diameter", self.tubes.tube_diameter)
            return lining + float(tube_resistance(diameter, depth, conductivity))
        return lining + float(shell_resistance(self.sizes.diameter(perturb), depth, conductivity))

    @property
    def sensor_depth_share(self) -> float:
        """The share of the metal that lies between the batch and the wall sensors."""
        wall = self.wall
        if wall.wall_sensor_depth and wall.wall_thickness:
            return wall.wall_sensor_depth.value / wall.wall_thickness.value
        return 0.5

    @property
    def _service_side_area(self) -> float:
        """The area on the service's side over that on the batch's."""
        thickness = self.wall.wall_thickness.value if self.wall.wall_thickness else 0.0
        if self.tubes and self.tubes.tube_diameter:
            return 1 - 2 * thickness / self.tubes.tube_diameter.value
        return 1 + 2 * thickness / self.sizes.diameter.quantity.value

    def has_falling_film(self, is_steam: bool) -> bool:
        """Nusselt's theory holds on a jacket's wall, not inside a tube."""
        return is_steam and self.tubes is None

    def stated_outer(self, is_steam: bool, flux: Array, service: Array, perturb: Perturbation) -> Values:
        """R by the paper's Eq. 12: the wall, and Nusselt's condensate film or the stated one."""
        film: Values
        if self.has_falling_film(is_steam):
            assert self.vessel.jacket_height
            height = perturb.of("jacket height", self.vessel.jacket_height)
            film = film_at_flux(flux / self._service_side_area, height, service)
        else:
            assert self.wall.coolant_film
            film = perturb.of("coolant film", self.wall.coolant_film)
        return self.wall_resistance(1.0, perturb) + 1 / (film * self._service_side_area)

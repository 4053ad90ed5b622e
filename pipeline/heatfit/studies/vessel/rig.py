"""The vessel, the agitator and the liquid of one run."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from heatfit.arrays import Array, Values, floats
from heatfit.fit.propagate import Shift
from heatfit.physics.batch import shell_resistance
from heatfit.physics.condensation import film_at_flux
from heatfit.physics.liquid import Liquid
from heatfit.studies.vessel.overall import BatchConstants, NamedQuantity
from heatfit.studies.vessel.schema import Vessel


@dataclass(frozen=True)
class Rig:
    """What the study states about one run."""

    vessel: Vessel
    liquid: Liquid
    batch_constants: BatchConstants
    impeller: NamedQuantity
    speed: NamedQuantity | None
    property_shares: Mapping[str, float] = field(default_factory=dict)
    """The relative standard uncertainty of the liquid's properties."""
    power_number: float | None = None
    stirrer_power: NamedQuantity | None = None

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

    @property
    def sensor_depth_share(self) -> float:
        """The share of the metal that lies between the batch and the wall sensors."""
        vessel = self.vessel
        if vessel.wall_sensor_depth and vessel.wall_thickness:
            return vessel.wall_sensor_depth.value / vessel.wall_thickness.value
        return 0.5

    def stated_outer(self, is_steam: bool, flux: Array, service: Array, shift: Shift) -> Values:
        """R by the paper's Eq. 12: the wall, and Nusselt's condensate film or the stated one."""
        vessel = self.vessel
        outer_area = 1 + 2 * vessel.wall_thickness.value / vessel.diameter.value if vessel.wall_thickness else 1.0
        film: Values
        if is_steam:
            assert vessel.jacket_height
            film = film_at_flux(flux / outer_area, shift.of("jacket height", vessel.jacket_height), service)
        else:
            assert vessel.coolant_film
            film = shift.of("coolant film", vessel.coolant_film)
        return self.wall_resistance(1.0, shift) + 1 / (film * outer_area)

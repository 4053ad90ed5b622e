"""What the study states of the rig's loss, lag and wall, which takes the place of the default priors."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from heatfit.fit.curves.problem import Parameter
from heatfit.ledger import carry
from heatfit.studies.vessel.energy_balance import priors
from heatfit.studies.vessel.inputs.rig import Rig
from heatfit.units import Quantity
from heatfit.units import dimensions as dim
from heatfit.units.quantity import states_uncertainty


@dataclass(frozen=True)
class StatedRig:
    """A field is None where the study does not state it."""

    heat_loss: Quantity | None = None
    room_temperature: Quantity | None = None
    probe_lag: Quantity | None = None
    wall_capacity: Quantity | None = None
    has_mass: bool = True
    has_area: bool = True
    is_steam_pressure: bool = False
    """Set for a single log, whose service has the role of a jacket even if it is steam."""
    insert_capacity: Quantity | None = None
    bath_logged: bool | None = None

    def is_exact(self, quantity: Quantity | None) -> bool:
        return quantity is not None and not self.spread_of(quantity)

    @property
    def has_no_lag(self) -> bool:
        return bool(self.probe_lag and not (self.probe_lag.value or self.probe_lag.u))

    @property
    def is_ideal(self) -> bool:
        """A study that states no loss and no lag declares an ideal rig, for which the papers' model holds."""
        return self.has_no_lag and bool(self.heat_loss and not (self.heat_loss.value or self.heat_loss.u))

    def spread_of(self, quantity: Quantity) -> float:
        """A stated value is taken to be rough, as losses, lags and walls are, unless it says how well it is known."""
        carry(quantity.text)
        if quantity.u or self.is_ideal or states_uncertainty(quantity.text):
            return quantity.u
        return priors.ROUGH_ROOM if quantity.dimension == dim.TEMPERATURE else priors.ROUGH * quantity.value

    def applied(self, quantity: Quantity | None, default: Parameter) -> Parameter:
        """Put a stated quantity in the place of a parameter's default prior."""
        return replace(default, expected=quantity.value, spread=self.spread_of(quantity)) if quantity else default

    @classmethod
    def of(cls, rigs: Sequence[Rig]) -> "StatedRig":
        vessel, sizes = rigs[0].vessel, rigs[0].sizes
        capacity = vessel.wall_heat_capacity
        if capacity is None and vessel.wall_thickness:
            is_glass = vessel.wall_conductivity and vessel.wall_conductivity.value < priors.METAL_CONDUCTIVITY
            per_volume = priors.GLASS_CAPACITY if is_glass else priors.METAL_CAPACITY
            value = full_area(rigs) * vessel.wall_thickness.value * per_volume
            capacity = Quantity(value, priors.MATERIAL_SPREAD * value, dim.HEAT_CAPACITY, "")
        has_size = not (sizes.mass.is_nominal and sizes.area.is_nominal and sizes.diameter.is_nominal)
        return cls(
            heat_loss=vessel.heat_loss,
            room_temperature=vessel.room_temperature,
            probe_lag=vessel.probe_lag,
            wall_capacity=capacity,
            has_area=has_size,
            insert_capacity=vessel.insert_heat_capacity,
            bath_logged=vessel.bath_logged,
        )


def full_area(rigs: Sequence[Rig]) -> float:
    """Return the area to which the wall's heat capacity belongs."""
    stated = rigs[0].vessel.area
    return stated.value if stated and not rigs[0].tubes else max(rig.shell_area for rig in rigs)

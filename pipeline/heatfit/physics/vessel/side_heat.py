"""Heat that reaches a stirred batch, or leaves it, by other ways than the jacketed wall."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.physics.fluids.water import STANDARD_ATMOSPHERE, saturation_pressure
from heatfit.physics.vessel.batch import impeller_reynolds

BEND_EXCESS = 30.0  # K above the room, at which the bend of a loss is stated
_MOST_VAPOUR = 0.98  # of the air over the batch; Stefan's logarithm has no limit at the boiling point


def room_loss(batch: Values, room: Values, conductance: Values, bend: Values = 0.0, draught: float = 0.0) -> Array:
    """The loss to the room, [L + L′·(|t − t_room|/30 K)^(1/3)]·(t − t_room).

    The second term is free convection, whose coefficient goes with the cube root of the difference or a little less.
    Together, the two also follow radiation.

    Parameters
    ----------
    batch, room : array or float
        t and t_room, °C.
    conductance : array or float
        L, W/K.
    bend : array or float
        L′, the second term's conductance 30 K from the room, W/K.
    draught : float
        The kelvins of difference that would move the air as much as it moves anyway. They are added to |t − t_room|
        in quadrature, which rounds off the cusp that the second term has at the room's temperature.

    Returns
    -------
    array
        W; negative for a batch that is colder than the room.

    Examples
    --------
    >>> float(room_loss(50, 20, 5, 1))
    180.0
    """
    excess = floats(batch) - room
    return (conductance + bend * np.cbrt(np.sqrt(excess**2 + draught**2) / BEND_EXCESS)) * excess


def evaporation_drive(batch: Values) -> Array:
    """−ln(1 − p_s/p), to which Stefan's flow from open water into dry air at 1 atm is proportional.

    Parameters
    ----------
    batch : array or float
        °C. Near the boiling point, p_s/p is held at 0.98.

    Returns
    -------
    array
        Dimensionless.

    Examples
    --------
    >>> float(evaporation_drive(60).round(2))
    0.22
    """
    vapour = np.minimum(saturation_pressure(batch) / STANDARD_ATMOSPHERE, _MOST_VAPOUR)
    return -np.log1p(-vapour)


def stirrer_power(power_number: Values, density: Values, speed: Values, impeller: Values) -> Array:
    """P = Po·ρ·n³·d⁵, in W.

    Parameters
    ----------
    power_number : array or float
        Po.
    density : array or float
        ρ, kg/m³.
    speed : array or float
        n, revolutions per second.
    impeller : array or float
        d, the impeller's diameter, m.

    Returns
    -------
    array
        P, W.

    Examples
    --------
    >>> float(stirrer_power(5, 1000, 2, 0.5))
    1250.0
    """
    return floats(power_number) * density * floats(speed) ** 3 * floats(impeller) ** 5


@dataclass(frozen=True)
class SideHeat:
    """One rig's loss to the room and its stirrer's power.

    Attributes
    ----------
    room : float
        °C.
    loss, loss_bend : float
        L and L′ of `room_loss`, W/K.
    power_number, laminar_power : float
        The stirrer's Po is `power_number` + `laminar_power`/Re.

    Examples
    --------
    A stirrer's 1250 W, less a loss of 180 W:

    >>> float(SideHeat(20, 5, 1, 5, 0).power(50, 1000, 0.001, speed=2, impeller=0.5))
    1070.0
    """

    room: float
    loss: float
    loss_bend: float
    power_number: float
    laminar_power: float

    def power(self, batch: Array, density: Array, viscosity: Array, speed: float, impeller: float) -> Array:
        """W into the batch at these temperatures (°C), with the properties there in SI."""
        power_number = self.power_number + self.laminar_power / impeller_reynolds(impeller, speed, density, viscosity)
        stirrer = stirrer_power(power_number, density, speed, impeller)
        return stirrer - room_loss(batch, self.room, self.loss, self.loss_bend)

"""A simulated vessel in time. It has the fit's physics, but a wall of many layers and an integrator of its own."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.messages import InputError
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.vessel.agitated import NusseltLaw
from heatfit.physics.vessel.batch import shell_resistance
from heatfit.physics.vessel.heated_batch import lagging_reading
from heatfit.physics.vessel.side_heat import SideHeat

_NODES = 9  # through the wall, both faces included; the middle one holds the sensors
_VALVE_TIME = 8.0  # s for the valve to open
_LONGEST_RUN = 1e6
_PROBE_STEPS = 10  # to one interval of the logger
_SETTLED_SURFACE = 1e-9  # K
_MOST_PASSES = 50


@dataclass(frozen=True)
class SimulatedVessel:
    liquid: Liquid
    mass: float
    diameter: float
    area: float
    thickness: float
    conductivity: float
    wall_heat_capacity: float
    impeller: float
    law: NusseltLaw
    lining: float
    side_heat: SideHeat
    probe_lag: float


@dataclass(frozen=True)
class Operation:
    speed: float
    start: float
    end: float
    service: float
    outer_film: float
    capacity_rate: float = np.inf
    film_at_flux: float | None = None
    """The flux at which a condensate film has `outer_film`; it then follows Nusselt's q^(−1/3)."""
    is_steam: bool = False
    ramp: float | None = None
    """K/s at which a thermostat takes the jacket from `start` to `service`. It has no valve, and goes on holding."""
    wait: float = 90.0
    linger: float = 120.0

    def service_at(self, time: Array) -> Array:
        if self.ramp is None:
            return np.full(np.shape(time), self.service)
        reach = self.ramp * np.maximum(time - self.wait, 0.0)
        return self.start + np.clip(self.service - self.start, -reach, reach)


@dataclass(frozen=True)
class History:
    time: Array
    batch: Array
    probe: Array
    mid_wall: Array
    outer_wall: Array
    supplied: Array
    """Joules from the service since the start."""
    power: Array
    valve: Array


def _service_power(operation: Operation, area: float, time: Array, outer_wall: Array) -> Array:
    difference = operation.service_at(time) - outer_wall
    film = floats(operation.outer_film)
    if operation.film_at_flux:
        film = film * (operation.film_at_flux / operation.outer_film / np.maximum(np.abs(difference), 1e-3)) ** 0.25
    if np.isinf(operation.capacity_rate):
        return film * area * difference
    return -operation.capacity_rate * np.expm1(-film * area / operation.capacity_rate) * difference


def _into_batch(vessel: SimulatedVessel, speed: float, batch: Array, metal: Array) -> Array:
    """W, through the lining and the film. The film depends on the temperature of the surface between the two."""
    film, surface = vessel.law.film(vessel.liquid, vessel.diameter, vessel.impeller, speed), metal
    for _ in range(_MOST_PASSES):
        flux = (metal - batch) / (1 / film(batch, surface) + vessel.lining)
        surface, before = metal - flux * vessel.lining, surface
        if abs(surface - before) < _SETTLED_SURFACE:
            break
    return flux * vessel.area


def run_history(vessel: SimulatedVessel, operation: Operation, interval: float) -> History:
    """The valve opens after `wait`, and closes when the batch reaches `end`."""
    from scipy.integrate import solve_ivp

    liquid = vessel.liquid
    depths = np.linspace(0, vessel.thickness, _NODES)
    links = vessel.area / np.diff(shell_resistance(vessel.diameter, depths, vessel.conductivity))
    shares = (vessel.diameter + 2 * depths) * np.r_[0.5, np.ones(_NODES - 2), 0.5]
    capacities = vessel.wall_heat_capacity * shares / shares.sum()

    def opening(time: Array) -> Array:
        return np.ones(np.shape(time)) if operation.ramp else np.clip((time - operation.wait) / _VALVE_TIME, 0, 1)

    def slopes(time: float, state: Array, is_open: bool) -> Array:
        batch, wall = state[0], state[1:-1]
        into_batch = _into_batch(vessel, operation.speed, batch, wall[0])
        beside = vessel.side_heat.power(
            batch, liquid.density(batch), liquid.viscosity(batch), operation.speed, vessel.impeller
        )
        supplied = 0.0
        if is_open:
            supplied = float(opening(floats(time)) * _service_power(operation, vessel.area, floats(time), wall[-1]))
        inwards = np.r_[into_batch, links * np.diff(wall), supplied]
        return np.r_[(into_batch + beside) / (vessel.mass * liquid.cp(batch)), np.diff(inwards) / capacities, supplied]

    def reached(time: float, state: Array, is_open: bool) -> float:
        return float(state[0] - operation.end)

    reached.terminal = True  # type: ignore[attr-defined]
    settings = {"method": "LSODA", "rtol": 1e-7, "atol": [1e-6] * (_NODES + 1) + [1.0], "dense_output": True}
    start = np.r_[np.full(_NODES + 1, operation.start), 0.0]
    has_no_valve = operation.ramp is not None
    before = solve_ivp(slopes, (0, operation.wait), start, args=(has_no_valve,), **settings)
    span = (operation.wait, _LONGEST_RUN)
    driven = solve_ivp(slopes, span, before.y[:, -1], events=reached, args=(True,), first_step=0.01, **settings)
    if driven.status != 1:
        message = "The batch never reaches its end temperature. Move it away from the service's."
        raise InputError("bad_value", "", message)
    closed = driven.t[-1]
    after = solve_ivp(slopes, (closed, closed + operation.linger), driven.y[:, -1], args=(has_no_valve,), **settings)

    def states_at(time: Array) -> Array:
        parts = [before.sol(np.minimum(time, operation.wait)), driven.sol(np.clip(time, operation.wait, closed))]
        return floats(np.select([time < operation.wait, time <= closed], parts, after.sol(np.maximum(time, closed))))

    time = np.arange(0, closed + operation.linger, interval)
    states, fine = states_at(time), np.linspace(0, time[-1], _PROBE_STEPS * (len(time) - 1) + 1)
    lag = np.full(len(fine), vessel.probe_lag)
    probe = lagging_reading(fine, fine == 0, states_at(fine)[0], lag, floats([operation.start]))[::_PROBE_STEPS]
    valve = opening(time) * ((time <= closed) | has_no_valve)
    power = valve * _service_power(operation, vessel.area, time, states[-2])
    return History(time, states[0], probe, states[1 + _NODES // 2], states[-2], states[-1], power, valve)

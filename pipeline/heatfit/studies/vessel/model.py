"""A vessel in time: a batch with changing properties behind a wall that conducts and stores heat."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.messages import InputError
from heatfit.physics.batch import impeller_reynolds, nusselt, shell_resistance
from heatfit.physics.liquid import Liquid

_NODES = 9  # through the wall, both faces included; the middle one holds the sensors
_VALVE_TIME = 8.0  # s for the valve to open
_LONGEST_RUN = 1e6


@dataclass(frozen=True)
class Plant:
    liquid: Liquid
    mass: float
    diameter: float
    area: float
    thickness: float
    conductivity: float
    wall_heat_capacity: float
    impeller: float
    constants: tuple[float, float, float, float]
    """C, a, b and e."""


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
    wait: float = 90.0
    linger: float = 120.0


@dataclass(frozen=True)
class History:
    time: Array
    batch: Array
    mid_wall: Array
    outer_wall: Array
    supplied: Array
    """Joules from the service since the start."""
    power: Array
    valve: Array


def _service_power(operation: Operation, area: float, outer_wall: Array) -> Array:
    difference = operation.service - outer_wall
    film = floats(operation.outer_film)
    if operation.film_at_flux:
        film = film * (operation.film_at_flux / operation.outer_film / np.maximum(np.abs(difference), 1e-3)) ** 0.25
    if np.isinf(operation.capacity_rate):
        return film * area * difference
    return -operation.capacity_rate * np.expm1(-film * area / operation.capacity_rate) * difference


def run_history(plant: Plant, operation: Operation, interval: float) -> History:
    """The valve opens after `wait`, and closes when the batch reaches `end`."""
    from scipy.integrate import solve_ivp

    liquid = plant.liquid
    depths = np.linspace(0, plant.thickness, _NODES)
    links = plant.area / np.diff(shell_resistance(plant.diameter, depths, plant.conductivity))
    shares = (plant.diameter + 2 * depths) * np.r_[0.5, np.ones(_NODES - 2), 0.5]
    capacities = plant.wall_heat_capacity * shares / shares.sum()

    def opening(time: Array) -> Array:
        return np.clip((time - operation.wait) / _VALVE_TIME, 0, 1)

    def slopes(time: float, state: Array, is_open: bool) -> Array:
        batch, wall = state[0], state[1:-1]
        viscosity, at_wall = liquid.viscosity(state[:2])
        cp, conductivity = liquid.cp(batch), liquid.conductivity(batch)
        reynolds = impeller_reynolds(plant.impeller, operation.speed, liquid.density(batch), viscosity)
        film = nusselt(reynolds, viscosity * cp / conductivity, viscosity / at_wall, *plant.constants)
        into_batch = film * conductivity / plant.diameter * plant.area * (wall[0] - batch)
        supplied = is_open * opening(floats(time)) * _service_power(operation, plant.area, wall[-1])
        inwards = np.r_[into_batch, links * np.diff(wall), supplied]
        return np.r_[into_batch / (plant.mass * cp), np.diff(inwards) / capacities, supplied]

    def reached(time: float, state: Array, is_open: bool) -> float:
        return float(state[0] - operation.end)

    reached.terminal = True  # type: ignore[attr-defined]
    settings = {"method": "LSODA", "rtol": 1e-7, "atol": [1e-6] * (_NODES + 1) + [1.0], "dense_output": True}
    start = np.r_[np.full(_NODES + 1, operation.start), 0.0]
    driven = solve_ivp(
        slopes, (operation.wait, _LONGEST_RUN), start, events=reached, args=(True,), first_step=0.01, **settings
    )
    if driven.status != 1:
        raise InputError(
            "bad_value", "", "The batch never reaches its end temperature. Move it away from the service's."
        )
    closed = driven.t[-1]
    after = solve_ivp(slopes, (closed, closed + operation.linger), driven.y[:, -1], args=(False,), **settings)
    time = np.arange(0, closed + operation.linger, interval)
    states = np.where(
        time <= closed, driven.sol(np.clip(time, operation.wait, closed)), after.sol(np.maximum(time, closed))
    )
    valve = opening(time) * (time <= closed)
    power = valve * _service_power(operation, plant.area, states[-2])
    return History(time, states[0], states[1 + _NODES // 2], states[-2], states[-1], power, valve)

"""How long a stirred batch takes to heat or cool when k changes with its temperature (Lienerth 1960).

Temperatures are in °C, which matters here: the power laws are in t/°C. All else is SI.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.messages import InputError
from heatfit.physics.batch import approach_rate

SPEED_EXPONENT = 0.66

OfTemperature = Callable[[Any], Any]


@dataclass(frozen=True)
class PowerOfTemperature:
    """coefficient·(t/°C)^exponent, as a function of t."""

    coefficient: float
    exponent: float = 0.0

    def __call__(self, temperature: Values) -> Array:
        if self.exponent and np.min(temperature) <= 0:
            message = "A power of the temperature in °C has no meaning at or below 0 °C. Give a constant or a table."
            raise InputError("bad_value", "", message)
        return self.coefficient * floats(temperature) ** self.exponent


class Approximation(NamedTuple):
    law: PowerOfTemperature
    largest_error: float
    """Approximate over true k, minus one, where that is furthest from zero."""


def _function(value: OfTemperature | float) -> OfTemperature:
    return value if callable(value) else PowerOfTemperature(value)


def require_reachable(start: float, end: float, service: float) -> None:
    if (end - start) * (service - end) <= 0:
        verb = "heat" if end > start else "cool"
        cause = f"A service at {service:.1f} °C can never {verb} the batch from {start:g} to {end:g} °C."
        message = "The start and the end are the same." if start == end else cause
        raise InputError("unreachable", "", f"{message} The end must lie between the start and the service.")


def heating_time(
    k: OfTemperature | float,
    start: float,
    end: float,
    service: float,
    *,
    mass: float,
    cp: OfTemperature | float,
    area: float,
    capacity_rate: float = np.inf,
) -> float:
    """Seconds to heat or cool from `start` to `end`: τ = G/F·∫c·dt/(k·(T − t)).

    `k` and `cp` are numbers or functions of the temperature. `capacity_rate` is Wc' of a stream that enters at
    `service`. A constant k, or k = C·t against a constant service, takes the closed form; all else takes quadrature.
    """
    from scipy.integrate import quad

    require_reachable(start, end, service)
    coefficient, heat = _function(k), _function(cp)
    if not np.min([mass, area, capacity_rate, *coefficient(floats([start, end])) * np.ones(2), heat(start)]) > 0:
        raise InputError("bad_value", "", "k, the mass, cp, the area and the capacity rate must all be positive.")

    def time_constant(temperature: float) -> float:
        return 1 / float(approach_rate(coefficient(temperature) * area, mass * heat(temperature), capacity_rate))

    if isinstance(coefficient, PowerOfTemperature) and not callable(cp):
        if coefficient.exponent == 0:
            return time_constant(start) * float(np.log((service - start) / (service - end)))
        if coefficient.exponent == 1 and np.isinf(capacity_rate) and abs(service) > 1e-3:
            ratio = (service / start - 1) / (service / end - 1)
            return mass * cp / (area * coefficient.coefficient * service) * float(np.log(ratio))
    # Against ln(T − t) the integrand is the time constant, which stays smooth however close the end is to the service.
    last = np.log((service - start) / (service - end))
    result = quad(
        lambda u: time_constant(service - (service - start) * np.exp(-u)),
        0,
        last,
        epsrel=1e-11,
        limit=200,
        full_output=1,
    )
    return float(result[0])


def batch_temperature(
    time: Array, start: float, service: OfTemperature, rate: OfTemperature, gain: OfTemperature = np.zeros_like
) -> Array:
    """dt/dτ = rate(t)·(service(τ) − t) + gain(t), from `start` at the first time."""
    from scipy.integrate import solve_ivp

    def slope(now: float, batch: Array) -> Array:
        return floats(rate(batch) * (service(now) - batch) + gain(batch))

    longest = (time[-1] - time[0]) / 20
    return floats(
        solve_ivp(slope, (time[0], time[-1]), [start], t_eval=time, rtol=1e-7, atol=1e-5, max_step=longest).y[0]
    )


def viscosity_exponent(temperature: Any, viscosity: Any) -> float:
    """m in μ ∝ t^−m, by least squares on the logarithms of a table above 0 °C. k then goes about with t^(m/3)."""
    return -float(np.polyfit(np.log(PowerOfTemperature(1.0, 1.0)(temperature)), np.log(viscosity), 1)[0])


def approximate_k(k: OfTemperature, start: float, end: float, exponent: float | None = None) -> Approximation:
    """The power law closest to k between two temperatures, by least squares on the logarithms."""
    temperature = np.linspace(start, end, 101)
    x, y = np.log(PowerOfTemperature(1.0, 1.0)(temperature)), np.log(k(temperature))
    exponent = float(np.polyfit(x, y, 1)[0]) if exponent is None else exponent
    law = PowerOfTemperature(float(np.exp(np.mean(y - exponent * x))), exponent)
    return Approximation(law, largest_error(law, k, start, end))


def largest_error(law: OfTemperature, k: OfTemperature, start: float, end: float) -> float:
    temperature = np.linspace(start, end, 101)
    errors = law(temperature) / k(temperature) - 1
    return float(errors[np.argmax(np.abs(errors))])


def relative_pace(k: OfTemperature, start: float, service: float, linear_until: float | None = None) -> OfTemperature:
    """Θ = 1/(k·|T − t|), the time per kelvin, over its mean on the "linear" stretch.

    Unless its end is stated, that stretch lasts until Θ is back at its starting value, which gives the paper's own
    140 °C for k = C·t. Where Θ rises from the start, the starting value stands for the mean.
    """
    from scipy.integrate import quad

    def pace(temperature: Values) -> Array:
        return floats(1 / (k(temperature) * np.abs(service - temperature)))

    if linear_until is None:
        linear_until = _last_crossing(pace, float(pace(start)), start, service)
    else:
        require_reachable(start, linear_until, service)
    mean = pace(start)
    if linear_until is not None and not np.isclose(linear_until, start):
        mean = quad(pace, start, linear_until, full_output=1)[0] / (linear_until - start)
    return lambda temperature: pace(temperature) / mean


def _last_crossing(function: OfTemperature, level: float, start: float, service: float) -> float | None:
    """Where a function that grows without bound towards the service passes `level` for the last time."""
    from scipy.optimize import brentq

    # A power law ends at 0 °C, where it has already brought k to zero.
    edge = 0.0 if service < 0 < start and not _defined_at(function, service / 2) else service
    grid = edge - (edge - start) * np.geomspace(1, 1e-4, 400)
    below = np.flatnonzero(function(grid) <= level)
    if not below.size or below[-1] == len(grid) - 1:
        return None
    return float(brentq(lambda temperature: float(function(temperature)) - level, grid[below[-1]], grid[below[-1] + 1]))


def _defined_at(function: OfTemperature, temperature: float) -> bool:
    try:
        function(temperature)
    except InputError:
        return False
    return True


def temperature_limit(
    k: OfTemperature | float, start: float, service: float, multiple: float, linear_until: float | None = None
) -> float | None:
    """The temperature from which one more kelvin takes `multiple` times as long as it did on the linear stretch.

    The paper takes 1.5 as the economic limit and 3 as the practical end.
    """
    return _last_crossing(relative_pace(_function(k), start, service, linear_until), multiple, start, service)


def time_at_speed(time: Values, speed_ratio: Values, exponent: float = SPEED_EXPONENT) -> Array:
    """The time at `speed_ratio` times the stirrer speed, where the batch's film is the only resistance that counts."""
    return time * floats(speed_ratio) ** -exponent

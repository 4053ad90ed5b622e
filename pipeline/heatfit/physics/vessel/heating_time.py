"""How long a stirred batch takes to heat or cool when k changes with its temperature (Lienerth 1960).

Temperatures are in °C, which matters here: the power laws are in t/°C. All else is SI.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from heatfit.arrays import Array, Values, floats
from heatfit.messages import InputError
from heatfit.physics.broadcasting import by_place, elementwise, warn_of_pairing_by_place
from heatfit.physics.labels import keeps_labels
from heatfit.physics.vessel.batch import approach_rate
from heatfit.sentences import say

SPEED_EXPONENT = 0.66  # of Re in Kraussold's correlation, as Lienerth uses it

_SAMPLES = 101  # temperatures at which a power law is compared with k
_NEAR_ZERO = 1e-3  # °C; the closed form for k = C·t divides by the service's temperature
_WORST_INTEGRAL = 1e-3  # relative error; no k is known so well
_FEWEST_STEPS = 20  # so that the integrator cannot stride over a change of the service
_CLOSEST_APPROACH = 1e-4  # of the first difference from the service, at which the search for a limit ends
_SEARCH_POINTS = 400  # each about 2 % nearer to the service than the last

OfTemperature = Callable[[Any], Any]


@dataclass(frozen=True)
class PowerOfTemperature:
    """coefficient·(t/°C)^exponent as a function of t, the form that Lienerth (1960) gives k.

    Unless the exponent is 0, it raises `InputError` at or below 0 °C.

    Parameters
    ----------
    coefficient : float
        The value at 1 °C, in the result's unit: W/(m² K) for k.
    exponent : float
        Dimensionless; 0 for a constant.

    Examples
    --------
    >>> k = heatfit.PowerOfTemperature(4.0, 1)
    >>> float(k(100))
    400.0
    """

    coefficient: float
    exponent: float = 0.0

    def __call__(self, temperature: Values) -> Array:
        if self.exponent and np.min(temperature) <= 0:
            message = "A power of the temperature in °C has no meaning at or below 0 °C. Give a constant or a table."
            raise InputError("bad_value", "", message)
        return self.coefficient * floats(temperature) ** self.exponent


class Approximation(NamedTuple):
    """A power law that stands in for k.

    Attributes
    ----------
    law : PowerOfTemperature
        k, W/(m² K), against °C.
    largest_error : float
        Approximate over true k, minus one, where that is furthest from zero.
    """

    law: PowerOfTemperature
    largest_error: float


def _function(value: OfTemperature | float) -> OfTemperature:
    return value if callable(value) else PowerOfTemperature(value)


def _log_celsius(temperature: Values) -> Array:
    """ln(t/°C), refused at or below 0 °C as any power of t is."""
    return np.log(PowerOfTemperature(1.0, 1.0)(temperature))


def _integral(function: OfTemperature, start: float, end: float, **accuracy: float) -> float:
    from scipy.integrate import quad

    # quad's own warning would also come for a table's kinks, which cost only the last digits.
    value, error, *_ = quad(function, start, end, full_output=True, **accuracy)
    if error > _WORST_INTEGRAL * abs(value):
        raise InputError(
            "no_fit", "", say("The integral over the temperature did not converge. Check that `k` stays above 0.")
        )
    return float(value)


def require_reachable(start: float, end: float, service: float) -> None:
    """Refuse an end that does not lie strictly between the start and the service.

    Parameters
    ----------
    start, end, service : float
        °C.

    Raises
    ------
    InputError
        If the batch cannot get there.

    Examples
    --------
    >>> require_reachable(40, 170, service=180)
    """
    if start == end:
        cause = "The start and the end are the same."
    elif (end - start) * (service - end) <= 0:
        verb = "heat" if end > start else "cool"
        cause = say(
            "A service at {service:.1f °C} can never {verb} the batch from {span:g °C}.",
            service=service,
            verb=verb,
            span=(start, end),
        )
    else:
        return
    raise InputError("unreachable", "", cause + " The end must lie between the start and the service.")


def heating_time(
    k: OfTemperature | ArrayLike,
    start: ArrayLike,
    end: ArrayLike,
    service: ArrayLike,
    *,
    mass: ArrayLike,
    cp: OfTemperature | ArrayLike,
    area: ArrayLike,
    capacity_rate: ArrayLike = np.inf,
) -> Any:
    """The time to heat or cool a stirred batch, τ = G/F·∫c·dt/(k·(T − t)) (Lienerth 1960).

    A constant k, or k = C·t against a constant service, takes the closed form; all else takes quadrature.
    Arrays broadcast, each element a batch of its own: an array of k is not a table against the temperature.

    Parameters
    ----------
    k : callable, array or float
        W/(m² K); a number, or a function of the batch's temperature in °C.
    start, end : array or float
        The batch's temperatures t, °C. The end lies between the start and the service.
    service : array or float
        T, °C; a stream's at its inlet.
    mass : array or float
        G, kg.
    cp : callable, array or float
        c, J/(kg K); a number, or a function of °C.
    area : array or float
        F, m².
    capacity_rate : array or float
        Wc′ of a service stream, W/K; infinite for a service of one temperature.

    Returns
    -------
    array or float
        τ, s.

    Raises
    ------
    InputError
        If the end cannot be reached, an input is not positive, or the integral does not converge.

    Examples
    --------
    Lienerth's example, with k = 3.44·t kcal/(m² h K). His closed form gives 51.6 min; the printed 42 min reach 160 °C.

    >>> k = heatfit.PowerOfTemperature(3.44 * 1.163, 1)
    >>> seconds = heatfit.heating_time(k, 40, 170, 180, mass=1660, cp=0.55 * 4186.8, area=7)
    >>> round(seconds / 60, 1)
    51.6
    """
    return elementwise(
        _heating_time,
        k=k,
        start=start,
        end=end,
        service=service,
        mass=mass,
        cp=cp,
        area=area,
        capacity_rate=capacity_rate,
    )


def _heating_time(
    k: OfTemperature | float,
    start: float,
    end: float,
    service: float,
    mass: float,
    cp: OfTemperature | float,
    area: float,
    capacity_rate: float,
) -> float:
    require_reachable(start, end, service)
    k_at = _function(k)
    cp_at = _function(cp)
    k_at_ends = k_at(floats([start, end]))
    if not np.min([mass, area, capacity_rate, np.min(k_at_ends), cp_at(start)]) > 0:
        raise InputError(
            "bad_value", "", say("`k`, the mass, cp, the area and the capacity rate must all be positive.")
        )

    def time_constant(temperature: float) -> float:
        return 1 / float(approach_rate(k_at(temperature) * area, mass * cp_at(temperature), capacity_rate))

    log_ratio = float(np.log((service - start) / (service - end)))
    if isinstance(k_at, PowerOfTemperature) and not callable(cp):
        if k_at.exponent == 0:
            return time_constant(start) * log_ratio
        if k_at.exponent == 1 and np.isinf(capacity_rate) and abs(service) > _NEAR_ZERO:
            ratio = (service / start - 1) / (service / end - 1)
            return mass * cp / (area * k_at.coefficient * service) * float(np.log(ratio))

    # Against ln(T − t) the integrand is the time constant, which stays smooth however close the end is to the service.
    def integrand(log_ratio_so_far: float) -> float:
        return time_constant(service - (service - start) * np.exp(-log_ratio_so_far))

    return _integral(integrand, 0, log_ratio, epsrel=1e-11, limit=200)


def batch_temperature(
    time: Array, start: float, service: OfTemperature, rate: OfTemperature, gain: OfTemperature = np.zeros_like
) -> Array:
    """The batch's temperature in time, from dt/dτ = rate(t)·(service(τ) − t) + gain(t).

    Parameters
    ----------
    time : array
        τ, rising, s.
    start : float
        t at the first time, °C.
    service : callable
        °C, from the time in s.
    rate : callable
        1/s, as from `approach_rate`, from the batch's °C.
    gain : callable
        The warming by other sources, K/s, from the batch's °C.

    Returns
    -------
    array
        t at each time, °C.

    Raises
    ------
    InputError
        If the integration stops short.

    Examples
    --------
    One time constant covers 63.2 % of the way:

    >>> batch_temperature(np.array([0, 1e3]), 0, lambda now: 100, lambda batch: 1e-3).round(1)
    array([ 0. , 63.2])
    """
    from scipy.integrate import solve_ivp

    def slope(now: float, batch: Array) -> Array:
        return floats(rate(batch) * (service(now) - batch) + gain(batch))

    longest = (time[-1] - time[0]) / _FEWEST_STEPS
    solution = solve_ivp(slope, (time[0], time[-1]), [start], t_eval=time, rtol=1e-7, atol=1e-5, max_step=longest)
    if not solution.success:
        raise InputError("no_fit", "", say("The batch's temperature could not be followed to the end. Check `k`."))
    return floats(solution.y[0])


def viscosity_exponent(temperature: Any, viscosity: Any) -> float:
    """m in μ ∝ t^−m, by least squares on the logarithms; k then goes about with t^(m/3) (Lienerth 1960).

    Parameters
    ----------
    temperature : array
        t, two or more, above 0 °C.
    viscosity : array
        μ at each, in any one unit.

    Returns
    -------
    float
        m.

    Examples
    --------
    >>> round(heatfit.viscosity_exponent([50, 100], [0.8, 0.1]), 6)
    3.0
    """
    slope, _ = np.polyfit(_log_celsius(temperature), np.log(viscosity), 1)
    return -float(slope)


def approximate_k(k: OfTemperature, start: float, end: float, exponent: float | None = None) -> Approximation:
    """The power law k ≈ C·t^p of Lienerth (1960) that is closest to k, by least squares on the logarithms.

    Parameters
    ----------
    k : callable
        W/(m² K), from an array of °C.
    start, end : float
        The range to cover, above 0 °C.
    exponent : float, optional
        p; fitted if not given.

    Returns
    -------
    Approximation
        The `law`, and its `largest_error` as a signed fraction of k.

    Examples
    --------
    >>> law = heatfit.approximate_k(lambda t: 40 * np.sqrt(t), 40, 170).law
    >>> round(law.coefficient, 6), round(law.exponent, 6)
    (40.0, 0.5)
    """
    temperature = np.linspace(start, end, _SAMPLES)
    log_temperature = _log_celsius(temperature)
    log_k = np.log(k(temperature))
    if exponent is None:
        exponent = float(np.polyfit(log_temperature, log_k, 1)[0])
    coefficient = float(np.exp(np.mean(log_k - exponent * log_temperature)))
    law = PowerOfTemperature(coefficient, exponent)
    return Approximation(law, largest_error(law, k, start, end))


def largest_error(law: OfTemperature, k: OfTemperature, start: float, end: float) -> float:
    """law/k − 1, where that is furthest from zero.

    Parameters
    ----------
    law, k : callable
        The approximate and the true k, W/(m² K), from an array of °C.
    start, end : float
        The range to search, °C.

    Returns
    -------
    float
        A signed fraction.

    Examples
    --------
    >>> largest_error(lambda t: 300, lambda t: 4 * t, 50, 100)
    0.5
    """
    temperature = np.linspace(start, end, _SAMPLES)
    errors = law(temperature) / k(temperature) - 1
    return float(errors[np.argmax(np.abs(errors))])


def relative_pace(k: OfTemperature, start: float, service: float, linear_until: float | None = None) -> OfTemperature:
    """Θ = 1/(k·|T − t|), the time per kelvin, over its mean on the "linear" stretch of Lienerth (1960).

    Unless its end is stated, that stretch lasts until Θ is back at its starting value, which gives the paper's own 140
    °C for k = C·t. Where Θ rises from the start, the starting value stands for the mean.

    Parameters
    ----------
    k : callable
        W/(m² K), from the batch's °C.
    start, service : float
        The batch's first temperature and T, °C.
    linear_until : float, optional
        The end of the linear stretch, °C.

    Returns
    -------
    callable
        The dimensionless ratio, from the batch's °C.

    Examples
    --------
    With a constant k, half the difference takes twice as long per kelvin:

    >>> print(f"{relative_pace(lambda t: 500, 20, 100)(60):.1f}")
    2.0
    """

    def pace(temperature: Values) -> Array:
        return floats(1 / (k(temperature) * np.abs(service - temperature)))

    if linear_until is None:
        linear_until = _last_crossing(pace, float(pace(start)), start, service)
    else:
        require_reachable(start, linear_until, service)
    mean = float(pace(start))
    if linear_until is not None and not np.isclose(linear_until, start):
        mean = _integral(pace, start, linear_until) / (linear_until - start)
    return lambda temperature: pace(temperature) / mean


def _last_crossing(function: OfTemperature, level: float, start: float, service: float) -> float | None:
    """Where a function that grows without bound towards the service passes `level` for the last time."""
    from scipy.optimize import brentq

    edge = service
    if service < 0 < start and not _defined_at(function, service / 2):
        edge = 0.0  # a power law ends at 0 °C, where it has already brought k to zero
    grid = edge - (edge - start) * np.geomspace(1, _CLOSEST_APPROACH, _SEARCH_POINTS)
    below = np.flatnonzero(function(grid) <= level)
    if not below.size or below[-1] == len(grid) - 1:
        return None
    last = below[-1]
    return float(brentq(lambda temperature: float(function(temperature)) - level, grid[last], grid[last + 1]))


def _defined_at(function: OfTemperature, temperature: float) -> bool:
    try:
        function(temperature)
    except InputError:
        return False
    return True


def temperature_limit(
    k: OfTemperature | ArrayLike,
    start: ArrayLike,
    service: ArrayLike,
    multiple: ArrayLike,
    linear_until: ArrayLike | None = None,
) -> Any:
    """The temperature from which one more kelvin takes `multiple` times as long as on the linear stretch.

    The time per kelvin goes with Θ = 1/(k·|T − t|) (Lienerth 1960). Arrays broadcast.

    Parameters
    ----------
    k : callable, array or float
        W/(m² K); a number, or a function of the batch's temperature in °C.
    start, service : array or float
        The batch's first temperature and T, °C.
    multiple : array or float
        Above 1. Lienerth takes 1.5 as the economic limit and 3 as the practical end.
    linear_until : array or float, optional
        The end of the linear stretch, °C. By default, where Θ is back at its starting value.

    Returns
    -------
    array, float or None
        °C; None, or NaN in an array, if Θ does not pass that multiple.

    Examples
    --------
    With a constant k, the threefold limit leaves a third of the first difference:

    >>> round(heatfit.temperature_limit(500, start=30, service=180, multiple=3), 1)
    130.0
    """
    return elementwise(
        _temperature_limit, k=k, start=start, service=service, multiple=multiple, linear_until=linear_until
    )


def _temperature_limit(
    k: OfTemperature | float, start: float, service: float, multiple: float, linear_until: float | None
) -> float | None:
    pace = relative_pace(_function(k), start, service, linear_until)
    return _last_crossing(pace, multiple, start, service)


def _is_duration(time: Any) -> bool:
    first = next(iter(time if isinstance(time, list | tuple) else np.ravel(time)), None)
    return isinstance(first, timedelta | np.timedelta64)


@keeps_labels(but_not_of=("speed_ratio",))
def time_at_speed(time: Any, speed_ratio: ArrayLike, exponent: ArrayLike = SPEED_EXPONENT) -> Any:
    """τ ∝ n^−0.66, where the batch's film is the only resistance that counts (Lienerth 1960).

    Parameters
    ----------
    time : array, float or timedelta
        τ at the known stirrer speed, in any unit.
    speed_ratio : array or float
        The new speed over the known one, above zero.
    exponent : array or float
        That of Re in the Nusselt correlation.

    Returns
    -------
    array, Series or timedelta
        τ at the new speed, in the unit of `time`.

    Examples
    --------
    Lienerth rounds this to 67 min:

    >>> print(f"{heatfit.time_at_speed(42, 0.5):.1f}")
    66.4
    """
    if _is_duration(time):
        warn_of_pairing_by_place(time=time, speed_ratio=speed_ratio)
        time = np.asarray(time) if isinstance(time, list | tuple) else time
        speed_ratio, exponent = by_place(speed_ratio=speed_ratio, exponent=exponent)
    else:
        time, speed_ratio, exponent = by_place(time=time, speed_ratio=speed_ratio, exponent=exponent)
    return time * speed_ratio**-exponent

"""Thermocouple voltages on ITS-90."""

from functools import cache

import numpy as np

from heatfit.arrays import Array, Values, floats

_POINTS_PER_KELVIN = 4
_MILLIVOLTS_PER_VOLT = 1000


@cache
def _table(letter: str) -> tuple[Array, Array]:
    """The library takes one value at a time, so it is tabulated once, finely enough to interpolate linearly."""
    import thermocouple_its90

    couple = thermocouple_its90.get(letter)
    low, high = couple.range
    temperature = np.linspace(low, high, round(_POINTS_PER_KELVIN * (high - low)) + 1)
    return temperature, floats([couple.emf(value) for value in temperature]) / _MILLIVOLTS_PER_VOLT


def thermocouple_voltage(temperature: Values, letter: str) -> Array:
    """The ITS-90 reference voltage, against a junction at 0 °C.

    Parameters
    ----------
    temperature : array or float
        °C.
    letter : str
        The type, such as "K".

    Returns
    -------
    array
        V; NaN outside the type's range.

    Examples
    --------
    The reference table for type K has 4.096 mV at 100 °C:

    >>> print(f"{1000 * thermocouple_voltage(100, 'K'):.3f}")
    4.096
    """
    return floats(np.interp(temperature, *_table(letter), left=np.nan, right=np.nan))


def thermocouple_temperature(voltage: Values, letter: str, cold_junction: Values = 0.0) -> Array:
    """The temperature t at which E(t) = voltage + E(cold junction), on ITS-90.

    Parameters
    ----------
    voltage : array or float
        V.
    letter : str
        The type, such as "K".
    cold_junction : array or float
        °C.

    Returns
    -------
    array
        °C; NaN outside the type's range.

    Examples
    --------
    The reference table for type K has 4.096 mV at 100 °C and 1.000 mV at 25 °C:

    >>> print(f"{thermocouple_temperature(3.096e-3, 'K', cold_junction=25):.1f}")
    100.0
    """
    temperatures, voltages = _table(letter)
    total = voltage + thermocouple_voltage(cold_junction, letter)
    return floats(np.interp(total, voltages, temperatures, left=np.nan, right=np.nan))

"""Thermocouple voltages on ITS-90."""

from functools import cache

import numpy as np

from heatfit.arrays import Array, Values, floats


@cache
def _table(letter: str) -> tuple[Array, Array]:
    """The library takes one value at a time, so it is tabulated once, finely enough to interpolate linearly."""
    import thermocouple_its90

    couple = thermocouple_its90.get(letter)
    low, high = couple.range
    temperature = np.linspace(low, high, round(4 * (high - low)) + 1)
    return temperature, floats([couple.emf(value) for value in temperature]) / 1000


def thermocouple_voltage(temperature: Values, letter: str) -> Array:
    """Volts against a junction at 0 °C; NaN outside the type's range."""
    return floats(np.interp(temperature, *_table(letter), left=np.nan, right=np.nan))


def thermocouple_temperature(voltage: Values, letter: str, cold_junction: Values = 0.0) -> Array:
    """°C from volts and the cold junction's temperature in °C; NaN outside the type's range."""
    temperatures, voltages = _table(letter)
    total = voltage + thermocouple_voltage(cold_junction, letter)
    return floats(np.interp(total, voltages, temperatures, left=np.nan, right=np.nan))

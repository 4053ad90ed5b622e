"""The streams, their directions, and the ten arrangements."""

from collections.abc import Mapping, Sequence

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.messages import InputError, suggest

STREAMS = ("I", "II", "III")
SURFACES = {"I_II": (0, 1), "I_III": (0, 2), "II_III": (1, 2)}

Directions = tuple[str, ...]

ARRANGEMENTS: tuple[Directions, ...] = (
    *(("+y", second, third) for second in ("+y", "-y") for third in ("+y", "-y")),
    *(("+y", second, "+x") for second in ("+y", "-y")),
    *(("+y", "+x", third) for third in ("+y", "-y")),
    *(("+x", "+y", third) for third in ("+y", "-y")),
)
# The paper's names: the stream whose capacity rate divides, and the other one.
_PARAMETERS = {"a1": (0, 1), "a2": (0, 2), "b1": (1, 0), "b2": (1, 2), "c1": (2, 1), "c2": (2, 0)}
_TWO_SURFACE_NAMES = {"a": "a1", "c": "c1"}


def read_directions(directions: Sequence[str]) -> Directions:
    tidy = tuple(str(each).strip().lower().replace("−", "-") for each in directions)
    tidy = tuple(each if each.startswith(("+", "-")) else "+" + each for each in tidy)
    if len(tidy) != 3 or not set(tidy) <= {"+x", "-x", "+y", "-y"}:
        raise InputError("bad_value", "", 'Give three directions, each "+x", "-x", "+y" or "-y".')
    return tidy


def conductance_matrix(conductances: Mapping[str, float]) -> Array:
    matrix = np.zeros((3, 3))
    for name, value in conductances.items():
        if name not in SURFACES:
            raise InputError("unknown_key", "", f'"{name}" is not a surface. {suggest(name, SURFACES)}')
        if not 0 <= value < np.inf:
            raise InputError("bad_value", "", f"kF of {name} must be finite and not negative. Use 0 for no surface.")
        matrix[SURFACES[name]] = matrix[SURFACES[name][::-1]] = value
    return matrix


def transfer_units(conductance: Array, capacity_rates: Sequence[float]) -> Array:
    rates = floats(capacity_rates)
    if rates.shape != (3,) or not (rates > 0).all():
        message = "Give three capacity rates above zero. A stream that condenses or boils has an infinite one."
        raise InputError("bad_value", "", message)
    return conductance / rates[:, None]


def transfer_units_of(parameters: Mapping[str, float]) -> Array:
    """From the paper's a1, a2, b1, b2, c1 and c2, or its a, b1, b2 and c for two surfaces."""
    units = np.zeros((3, 3))
    for name, value in parameters.items():
        key = _TWO_SURFACE_NAMES.get(name, name)
        if key not in _PARAMETERS or (key != name and key in parameters):
            raise InputError(
                "unknown_key", "", f'"{name}" does not belong. Give a, b1, b2, c or a1, a2, b1, b2, c1, c2.'
            )
        if not 0 <= value < np.inf:
            raise InputError("bad_value", "", f"{name} must be finite and not negative. Correct it.")
        units[_PARAMETERS[key]] = value
    left, right = units[0, 1] * units[1, 2] * units[2, 0], units[0, 2] * units[1, 0] * units[2, 1]
    if abs(left - right) > 1e-4 * max(left, right):
        message = (
            f"No exchanger has these parameters: a1·b2·c2 = {left:.6g} must equal a2·b1·c1 = {right:.6g}. Correct one."
        )
        raise InputError("bad_value", "", message)
    return units


def is_vanishing_limit(units: Array) -> bool:
    """Whether a stream follows another without acting on it, although that other is not isothermal."""
    return bool(((units > 0) & (units.T == 0) & (units.sum(axis=1) > 0)[None, :]).any())

"""The streams, their directions, and the ten arrangements."""

from collections.abc import Mapping, Sequence

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.messages import InputError, suggest
from heatfit.sentences import say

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
_TYPED_ACCURACY = 1e-4  # by which a1·b2·c2 may miss a2·b1·c1, since parameters are typed with few digits


def read_directions(directions: Sequence[str]) -> Directions:
    """The three streams' directions in one spelling.

    Parameters
    ----------
    directions : sequence of str
        Of I, II and III. Case and a missing plus sign do not matter.

    Returns
    -------
    tuple of str
        Each "+x", "-x", "+y" or "-y".

    Raises
    ------
    InputError
        If these are not three directions.

    Examples
    --------
    >>> read_directions(["y", "−Y", "+x"])
    ('+y', '-y', '+x')
    """
    tidy = tuple(str(each).strip().lower().replace("−", "-") for each in directions)
    tidy = tuple(each if each.startswith(("+", "-")) else "+" + each for each in tidy)
    if len(tidy) != 3 or not set(tidy) <= {"+x", "-x", "+y", "-y"}:
        raise InputError("bad_value", "", 'Give three directions, each "+x", "-x", "+y" or "-y".')
    return tidy


def conductance_matrix(conductances: Mapping[str, float]) -> Array:
    """The surfaces' kF as a symmetric matrix.

    Parameters
    ----------
    conductances : mapping of str to float
        kF under "I_II", "I_III" and "II_III", finite and not negative, W/K. A missing key is no surface.

    Returns
    -------
    array
        kF_ij, 3 by 3, W/K.

    Examples
    --------
    >>> conductance_matrix({"I_II": 500})[1]
    array([500.,   0.,   0.])
    """
    matrix = np.zeros((3, 3))
    for name, value in conductances.items():
        if name not in SURFACES:
            raise InputError("unknown_key", "", f'"{name}" is not a surface. {suggest(name, SURFACES)}')
        if not 0 <= value < np.inf:
            raise InputError(
                "bad_value", "", say("`kF` of {name} must be finite and not negative. Use 0 for no surface.", name=name)
            )
        i, j = SURFACES[name]
        matrix[i, j] = matrix[j, i] = value
    return matrix


def transfer_units(conductance: Array, capacity_rates: Sequence[float]) -> Array:
    """N_ij = kF_ij/W_i.

    Parameters
    ----------
    conductance : array
        kF_ij, 3 by 3, W/K.
    capacity_rates : sequence of float
        W_i, above zero, W/K; infinite for a stream that condenses or boils.

    Returns
    -------
    array
        N_ij, 3 by 3.

    Examples
    --------
    >>> transfer_units(conductance_matrix({"I_II": 500}), [250, np.inf, 100])[:2]
    array([[0., 2., 0.],
           [0., 0., 0.]])
    """
    rates = floats(capacity_rates)
    if rates.shape != (3,) or not (rates > 0).all():
        message = "Give three capacity rates above zero. A stream that condenses or boils has an infinite one."
        raise InputError("bad_value", "", message)
    return conductance / rates[:, None]


def transfer_units_of(parameters: Mapping[str, float]) -> Array:
    """N_ij = kF_ij/W_i from the parameters of Horváth (1977).

    Parameters
    ----------
    parameters : mapping of str to float
        As for `three_fluid_dimensionless`.

    Returns
    -------
    array
        [[0, a1, a2], [b1, 0, b2], [c2, c1, 0]].

    Raises
    ------
    InputError
        If a parameter is unknown or negative, or a1·b2·c2 differs from a2·b1·c1.

    Examples
    --------
    >>> transfer_units_of({"a": 1, "b1": 2, "b2": 3, "c": 4})
    array([[0., 1., 0.],
           [2., 0., 3.],
           [0., 4., 0.]])
    """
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
    left = units[0, 1] * units[1, 2] * units[2, 0]
    right = units[0, 2] * units[1, 0] * units[2, 1]
    if abs(left - right) > _TYPED_ACCURACY * max(left, right):
        message = (
            f"No exchanger has these parameters: a1·b2·c2 = {left:.6g} must equal a2·b1·c1 = {right:.6g}. Correct one."
        )
        raise InputError("bad_value", "", message)
    return units


def is_vanishing_limit(units: Array) -> bool:
    """Whether a stream follows another without acting on it, although that other is not isothermal.

    Parameters
    ----------
    units : array
        N_ij = kF_ij/W_i, 3 by 3.

    Returns
    -------
    bool
        True if only a capacity rate that tends to zero gives these N_ij.

    Examples
    --------
    >>> is_vanishing_limit(transfer_units_of({"a": 1, "b1": 0, "b2": 1, "c": 1}))
    True
    """
    follows_one_way = (units > 0) & (units.T == 0)
    changes = units.sum(axis=1) > 0
    return bool((follows_one_way & changes[None, :]).any())

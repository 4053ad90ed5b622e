"""Numbers, lists, arrays and pandas Series as the arguments of an equation."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.messages import InputError, warn


def differing_indexes(arguments: Mapping[str, Any]) -> str:
    """Name two pandas objects whose indexes differ.

    Parameters
    ----------
    arguments : mapping
        Of any objects, by name.

    Returns
    -------
    str
        Such as "hot and cold"; empty if there are none.

    Examples
    --------
    >>> differing_indexes({"hot": [80, 90], "cold": 20})
    ''
    """
    indexes = {name: value.index for name, value in arguments.items() if hasattr(value, "iloc")}
    first = next(iter(indexes), "")
    return next((f"{first} and {name}" for name, index in indexes.items() if not index.equals(indexes[first])), "")


def require_one_index(**arguments: Any) -> None:
    """Refuse Series of different indexes, which pandas would pair by label and numpy by place.

    Parameters
    ----------
    **arguments : object
        Under the names that an error should give them. Only pandas objects are looked at.

    Examples
    --------
    >>> require_one_index(hot=[80, 90], cold=20)
    """
    if names := differing_indexes(arguments):
        message = f"{names} have different indexes. Align them, or pair them by place with to_numpy()."
        raise InputError("bad_value", "", message)


def warn_of_pairing_by_place(**arguments: Any) -> None:
    """Warn of Series of different indexes, for a caller that goes on to pair them by place.

    Parameters
    ----------
    **arguments : object
        Under the names that the warning should give them. Only pandas objects are looked at.

    Examples
    --------
    >>> warn_of_pairing_by_place(hot=[80, 90], cold=20)
    """
    if names := differing_indexes(arguments):
        warn(f"{names} have different indexes, and were paired by place. Align them, or confirm it with to_numpy().")


def _numbers(name: str, value: Any) -> Array:
    if value is None:  # numpy would take it for NaN
        raise InputError("bad_value", "", f"{name} must be a number or numbers, not None.")
    try:
        return floats(value)
    except (TypeError, ValueError):
        raise InputError("bad_value", "", f"{name} must be a number or numbers, without units or text.") from None


def _of_one_shape(arguments: Mapping[str, Any]) -> list[Array]:
    arrays = {name: _numbers(name, value) for name, value in arguments.items()}
    try:
        return list(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError("bad_value", "", f"These shapes do not go together: {shapes}.") from None


def broadcast(**arguments: Any) -> list[Array]:
    """The arguments as arrays of one shape, by numpy's rules.

    Parameters
    ----------
    **arguments : array_like
        In any unit, under the names that an error should give them.

    Returns
    -------
    list of array
        In the same order.

    Raises
    ------
    InputError
        If one is not numeric, the shapes do not go together, or two Series differ in their index.

    Examples
    --------
    >>> broadcast(hot=[80, 90], cold=20)
    [array([80., 90.]), array([20., 20.])]
    """
    require_one_index(**arguments)
    return _of_one_shape(arguments)


def by_place(**arguments: Any) -> list[Array]:
    """As `broadcast`, but Series of different indexes are paired by place, with a warning.

    Parameters
    ----------
    **arguments : array_like
        In any unit, under the names that a message should give them.

    Returns
    -------
    list of array
        In the same order.

    Examples
    --------
    >>> by_place(hot=[80, 90], cold=20)
    [array([80., 90.]), array([20., 20.])]
    """
    arrays = _of_one_shape(arguments)
    warn_of_pairing_by_place(**arguments)
    return arrays


def elementwise(function: Callable[..., float | None], **arguments: Any) -> Any:
    """Apply a function of single numbers to each element of its broadcast arguments.

    Parameters
    ----------
    function : callable
        Takes the arguments by name.
    **arguments : array_like, callable or None
        In the function's units. A callable or None is passed on as it is.

    Returns
    -------
    float, None or array
        The function's own result if all are single numbers; else an array, with NaN for None.

    Raises
    ------
    InputError
        That of `by_place`, or the function's with the element's place.

    Examples
    --------
    >>> elementwise(lambda hot, cold: hot - cold, hot=[80, 90], cold=20)
    array([60., 70.])
    """
    numeric = {name: value for name, value in arguments.items() if value is not None and not callable(value)}
    arrays = dict(zip(numeric, by_place(**numeric), strict=True))
    shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))

    def at(place: tuple[int, ...]) -> float | None:
        return function(**arguments | {name: float(array[place]) for name, array in arrays.items()})

    if not shape:
        return at(())
    results = np.empty(shape)
    for place in np.ndindex(shape):
        try:
            results[place] = at(place)
        except InputError as error:
            raise error.within(f"element {list(place)}") from None
    return results

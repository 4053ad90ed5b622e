"""Results that keep the labels of pandas arguments, so that a row cannot be assigned to another."""

import inspect
from collections.abc import Callable
from functools import reduce, wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

from heatfit.messages import warn
from heatfit.physics.broadcasting import differing_indexes, warn_of_pairing_by_place

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def _is_labelled(value: Any) -> bool:
    """Masked arrays count, since their mask is lost in the same way."""
    return (hasattr(value, "to_numpy") and hasattr(value, "astype")) or np.ma.isMaskedArray(value)


def _on_one_index(tables: dict[str, Any]) -> dict[str, Any]:
    """By label as in pandas' own arithmetic, or by place where the labels repeat or have nothing in common."""
    if not (names := differing_indexes(tables)):
        return tables
    indexes = [table.index for table in tables.values()]
    if all(index.is_unique and index.isin(indexes[0]).any() for index in indexes):
        warn(f"{names} have different indexes, and were paired by label. To pair them by place, use to_numpy().")
        union = reduce(lambda one, other: one.union(other), indexes)
        return {name: table.reindex(union) for name, table in tables.items()}
    warn_of_pairing_by_place(**tables)
    return {name: each.set_axis(indexes[0]) if len(each) == len(indexes[0]) else each for name, each in tables.items()}


def _labelled_like(result: Any, models: list[Any]) -> Any:
    if isinstance(result, tuple):
        return type(result)(*(_labelled_like(part, models) for part in result))
    if type(result) is np.ndarray:
        # Arithmetic leaves it to each library to carry over its labels, its name or its mask.
        ones = [np.power(model.astype(float), 0) for model in models if model.shape == result.shape]
        result = reduce(np.multiply, ones, result).astype(result.dtype)
    if hasattr(result, "iloc") and result.ndim == 1:
        from heatfit.physics.placed_series import PlacedSeries

        return PlacedSeries(result)
    return result


def keeps_labels(
    *, but_not_of: tuple[str, ...] = ()
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """Make a function of arrays return a Series for a Series, and a DataFrame for a DataFrame.

    Parameters
    ----------
    but_not_of : tuple of str
        The arguments for which every release has returned an array, so that programs rely on one.

    Returns
    -------
    callable
        The decorator.

    Examples
    --------
    >>> import pandas as pd
    >>> keeps_labels()(lambda side: np.asarray(side) ** 2)(pd.Series({"a": 3.0})).to_dict()
    {'a': 9.0}
    """

    def decorate(function: Callable[..., _Result]) -> Callable[_Arguments, _Result]:
        names = list(inspect.signature(function).parameters)

        @wraps(function)
        def labelled(*by_place: Any, **by_name: Any) -> Any:
            given = dict(zip(names, by_place, strict=False)) | by_name
            models = {name: value for name, value in given.items() if name not in but_not_of and _is_labelled(value)}
            if not models or len(given) < len(by_place) + len(by_name):  # Python words the error of a faulty call
                return function(*by_place, **by_name)
            models |= _on_one_index({name: value for name, value in models.items() if hasattr(value, "iloc")})
            return _labelled_like(function(**given | models), list(models.values()))

        return labelled

    return decorate

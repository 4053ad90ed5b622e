"""The Wilson fit on a user's own arrays."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from heatfit.arrays import Array, Indices
from heatfit.fit.checks import PointName
from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Varied
from heatfit.fit.wilson import SAME_FLOW, Data, Separation, plain_weights, separate
from heatfit.messages import InputError, Notice
from heatfit.physics.broadcasting import broadcast, require_one_index

_ONLY_FLOW = "flow"


@dataclass(frozen=True)
class WilsonFit:
    """The constants of 1/kF = R + Σ c·x^−n.

    Attributes
    ----------
    resistance : Estimate
        R, in the unit of 1/`conductance`.
    coefficients, exponents : dict of Estimate
        c and n, by the flow's name. c is that film's resistance where its flow is 1 in the unit given.
    fitted : array
        The conductance that the fit gives at each point.
    scatter : float
        The root mean square of the relative deviations.
    warnings : tuple of Notice
        Doubts about the fit.
    """

    resistance: Estimate
    coefficients: dict[str, Estimate]
    exponents: dict[str, Estimate]
    fitted: Array
    scatter: float
    warnings: tuple[Notice, ...]


def _named(flows: Any) -> dict[str, Any]:
    if not (isinstance(flows, Mapping) or hasattr(flows, "columns")):
        return {_ONLY_FLOW: flows}
    if named := {str(name): values for name, values in flows.items()}:
        return named
    raise InputError("bad_value", "", "flows is empty. Give at least one flow or speed.")


def _columns(arguments: Mapping[str, Any]) -> list[Array]:
    for name, values in arguments.items():
        (column,) = broadcast(**{name: values})
        if column.ndim != 1 or len(column) < 2:
            raise InputError("bad_value", "", f"{name} must be a list with one number for each point.")
        if (unusable := np.flatnonzero(~(np.isfinite(column) & (column > 0)))).size:
            message = f"{name} must be above zero, but element {unusable[0]} is {column[unusable[0]]:g}."
            raise InputError("bad_value", "", message)
    return broadcast(**arguments)


def _powers(exponent: Any, names: list[str]) -> dict[str, float | None]:
    stated = exponent if isinstance(exponent, Mapping) else dict.fromkeys(names, exponent)
    if set(stated) != set(names):
        raise InputError("bad_value", "", f"exponent must have the same names as flows: {', '.join(names)}.")
    powers: dict[str, float | None] = {}
    for name in names:
        value = stated[name]
        if isinstance(value, str) and value == "free":
            powers[name] = None
        elif isinstance(value, int | float | np.number) and np.isfinite(value) and value != 0:
            powers[name] = float(value)
        else:
            raise InputError("bad_value", "", 'exponent must be a number other than zero, or "free".')
    return powers


def _run_numbers(runs: Any, rates: list[Array]) -> Indices:
    if runs is None:
        is_turned = (np.abs(np.diff(np.log(rates))) > SAME_FLOW).any(axis=0)
        return np.concatenate([[0], np.cumsum(is_turned)])
    import pandas as pd

    if np.shape(runs) != rates[0].shape or np.any(pd.isna(runs)):
        raise InputError("bad_value", "", f"runs must have one label for each of the {len(rates[0])} points.")
    return pd.factorize(pd.Series(runs))[0]


def _warnings(found: Separation) -> tuple[Notice, ...]:
    """A study's, except that an outlier cannot be excluded in a study file."""
    places = [PointName(f"element {place}", str(place), "It") for place in range(len(found.fitted))]
    outlying = "Its conductance lies far from the fit to the others, and was kept. Check it, or leave it out."
    notices = found.notices(places)
    return tuple(replace(each, message=outlying) if each.code == "outlying_run" else each for each in notices)


def fit_wilson(
    conductance: ArrayLike,
    flows: ArrayLike | Mapping[str, ArrayLike],
    *,
    exponent: float | str | Mapping[str, float | str],
    runs: ArrayLike | None = None,
    weights: str = "equal",
) -> WilsonFit:
    """Separate 1/kF = R + Σ c·x^−n by least squares (Wilson 1915), as an exchanger study does.

    The intervals cover the scatter only. The fit takes the fluids' properties as the same at all points.

    Parameters
    ----------
    conductance : array
        kF at each point, W/K; or k, W/(m² K).
    flows : array, or dict or DataFrame of arrays
        x, each flow or stirrer speed that was varied, in any unit. A single array is named "flow".
    exponent : float, "free", or dict of these by name
        n: usually 0.8 for turbulent flow in a tube, and 2/3 for a stirrer.
    runs : array, optional
        A label for each point. The points of a run share their errors. By default, successive points whose flows
        agree within 1.5 % are one run.
    weights : str
        "equal" fits 1/kF, as a Wilson plot does; "relative" fits its relative deviations.

    Returns
    -------
    WilsonFit
        The estimates `resistance` (K/W, or m² K/W), and `coefficients` and `exponents` by name; `fitted`, `scatter`
        and `warnings`.

    Raises
    ------
    InputError
        If a value is not above zero, or the points cannot separate the resistances.

    Examples
    --------
    >>> speed = np.array([1, 2, 4, 8, 16])
    >>> fit = heatfit.fit_wilson(1 / (0.001 + 0.004 * speed**-0.5), speed, exponent="free")
    >>> print(f"{fit.resistance.value:.4f} {fit.coefficients['flow'].value:.4f} {fit.exponents['flow'].value:.2f}")
    0.0010 0.0040 0.50
    """
    if weights not in ("equal", "relative"):
        raise InputError("bad_value", "", 'weights must be "equal" or "relative".')
    named = _named(flows)
    arguments = {"conductance": conductance} | {f"flows ({name})": values for name, values in named.items()}
    require_one_index(**arguments, runs=runs)
    measured, *rates = _columns(arguments)
    powers = _powers(exponent, list(named))
    run_numbers = _run_numbers(runs, rates)
    constants = 1 + len(powers) + list(powers.values()).count(None)
    if (count := len(set(run_numbers))) <= constants:
        message = (
            f"{constants} constants and their uncertainty take at least {constants + 1} runs, not {count}. "
            "Add points at other flows, or check runs."
        )
        raise InputError("too_few_points", "", message)
    data = Data(1 / measured, dict(zip(named, rates, strict=True)), {})
    factors = plain_weights(data.resistance, weights)
    found = separate(Varied(data, {}), powers, factors, run_numbers, "leave it out of flows")
    return WilsonFit(
        resistance=found.resistance,
        coefficients={name: side.coefficient for name, side in found.sides.items()},
        exponents={name: side.exponent for name, side in found.sides.items()},
        fitted=1 / found.fitted,
        scatter=found.scatter,
        warnings=_warnings(found),
    )

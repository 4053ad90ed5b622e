"""A solved exchanger, and the questions that can be put to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.messages import InputError
from heatfit.physics.three_fluid import layout
from heatfit.physics.three_fluid.horvath import CrossCheck, by_the_paper
from heatfit.physics.three_fluid.solver import MOST_TERMS, TOLERANCE, Expansion, expand, solve
from heatfit.sentences import symbols

LARGEST_UNITS = 1e4  # kF/W; more is taken for a wrong unit
_SMALLEST_SIZED = 1e-2  # kF/W at which the search for an area begins
_LARGEST_SIZED = 300.0  # kF/W at which it gives up
_SIZES_TRIED = 46  # ten to a decade
_SEARCH_TOLERANCE = 1e-9  # of the inlets' span, where many exchangers are solved
_RANKED_DECIMALS = 8  # outlets that differ only by numerical error keep the arrangements' order
_BACKFLOW_POINTS = 101  # along each axis, in steps of 1 %
_LEAST_BACKFLOW = 1e-5  # of the inlets' span; less may be the fields' numerical error


class Backflow(NamedTuple):
    """Where heat flows from the fluid that entered colder to the one that entered hotter.

    Attributes
    ----------
    surface : str
        "I_II", "I_III" or "II_III".
    share : float
        Of the surface's area, 0 to 1.
    x, y : tuple of float
        The region's bounds, 0 to 1.
    """

    surface: str
    share: float
    x: tuple[float, float]
    y: tuple[float, float]


class Sizing(NamedTuple):
    """The area that a target outlet needs.

    Attributes
    ----------
    factor : float or None
        On every kF; None if no area reaches the target.
    closest_outlet : float
        The target, or the nearest to it that any area gives, on the inlets' scale.
    """

    factor: float | None
    closest_outlet: float


def _stream(name: str) -> int:
    if name not in layout.STREAMS:
        raise InputError("bad_value", "", f'"{name}" is not a stream. Name "I", "II" or "III".')
    return layout.STREAMS.index(name)


@dataclass(frozen=True)
class ThreeFluid:
    """A solved exchanger. Arrays are in the order I, II, III.

    Attributes
    ----------
    inlet, outlet : array
        The inlets and the mean outlets, °C or whichever scale the inlets were given on.
    direction : tuple of str
        Each "+x", "-x", "+y" or "-y".
    effectiveness : array or None
        Φ = (outlet − inlet)/(hottest − coldest inlet); None if all inlets are equal.
    duty : array or None
        Into each fluid, W; None if it was solved from dimensionless parameters.
    error : float
        An estimate of the outlets' numerical error, K.
    balance : float
        The largest gap between a stream's change and the heat through its surfaces, K.
    vanishing_rate : bool
        Whether the parameters hold only for a capacity rate that tends to zero.

    Examples
    --------
    Balanced counterflow needs three transfer units for ε = 3/4:

    >>> solved = three_fluid([100, 20, 20], [500, 500, 500], ["+y", "-y", "+y"], {"I_II": 500})
    >>> round(solved.sized("I", 40).factor, 4)
    3.0
    """

    inlet: Array
    direction: layout.Directions
    outlet: Array
    effectiveness: Array | None
    duty: Array | None
    error: float
    balance: float
    vanishing_rate: bool
    units: Array = field(repr=False)
    expansion: Expansion = field(repr=False)

    def fields(self, count: int = 41) -> Array:
        """Temperatures on a grid from 0 to 1, indexed by stream, y and x."""
        # The mean outlets settle long before every point of the fields does.
        terms = min(2 * self.expansion.series.shape[1], MOST_TERMS)
        return expand(self.units, self.direction, terms).fields(self.inlet, count)

    def backflow(self) -> list[Backflow]:
        """Where heat flows from the fluid that entered colder to the one that entered hotter."""
        fields = self.fields(_BACKFLOW_POINTS)
        grid = np.linspace(0, 1, _BACKFLOW_POINTS)
        least = _LEAST_BACKFLOW * np.ptp(self.inlet)
        found = []
        for name, (i, j) in layout.SURFACES.items():
            forward_difference = np.sign(self.inlet[i] - self.inlet[j]) * (fields[i] - fields[j])
            is_reversed = forward_difference < -least
            if name in self.surfaces and is_reversed.any():
                rows, columns = np.nonzero(is_reversed)
                x = (float(grid[columns.min()]), float(grid[columns.max()]))
                y = (float(grid[rows.min()]), float(grid[rows.max()]))
                found.append(Backflow(name, float(is_reversed.mean()), x, y))
        return found

    def _outlet(self, stream: int, direction: layout.Directions, factor: float = 1.0) -> float:
        expansion, _ = solve(factor * self.units, direction, _SEARCH_TOLERANCE)
        return float(expansion.outlets[stream] @ self.inlet)

    @property
    def surfaces(self) -> list[str]:
        """The names of the surfaces that the exchanger has, such as "I_II"."""
        return [name for name, (i, j) in layout.SURFACES.items() if self.units[i, j] or self.units[j, i]]

    def ranking(self, stream: str, hottest: bool = False) -> list[tuple[layout.Directions, float]]:
        """The ten arrangements with that stream's outlet, the coldest first, or the hottest."""
        outlets = [(each, self._outlet(_stream(stream), each)) for each in layout.ARRANGEMENTS]
        return sorted(outlets, key=lambda pair: round(pair[1], _RANKED_DECIMALS), reverse=hottest)

    def sized(self, stream: str, target: float) -> Sizing:
        """The smallest area at which the stream leaves at `target`; an outlet may rise and fall with the area."""
        from scipy.optimize import brentq, minimize_scalar

        index = _stream(stream)
        inlet = float(self.inlet[index])
        largest_units = float(self.units.max())
        if target == inlet:
            return Sizing(0.0, inlet)
        if largest_units == 0:
            return Sizing(None, inlet)
        sign = np.sign(target - inlet)

        def shortfall(factor: float) -> float:
            return float(sign * (target - self._outlet(index, self.direction, factor)))

        factors = np.append(0.0, np.geomspace(_SMALLEST_SIZED, _LARGEST_SIZED, _SIZES_TRIED) / largest_units)
        shortfalls = []
        for position, factor in enumerate(factors):
            shortfalls.append(shortfall(factor))
            if shortfalls[-1] < 0:
                return Sizing(float(brentq(shortfall, factors[position - 1], factor)), target)
        # The outlet may still pass the target between two of the sizes tried.
        best = int(np.argmin(shortfalls))
        low = factors[max(best - 1, 0)]
        high = factors[min(best + 1, len(factors) - 1)]
        peak = minimize_scalar(shortfall, bounds=(low, high), method="bounded")
        if peak.fun < 0:
            return Sizing(float(brentq(shortfall, low, peak.x)), target)
        return Sizing(None, float(target - sign * min(peak.fun, shortfalls[best])))

    def cross_checks(self) -> list[CrossCheck]:
        """The outlets by successive correction and, for two surfaces, by the series."""
        if len(self.surfaces) == len(layout.SURFACES):
            methods = ["successive correction"]
        else:
            methods = ["series", "successive correction"]
        return [by_the_paper(method, self.units, self.direction, self.inlet) for method in methods]


def _solved(
    units: Array, inlet: Sequence[float], direction: Sequence[str], conductance: Array | None, tolerance: float
) -> ThreeFluid:
    inlets = floats(inlet)
    directions = layout.read_directions(direction)
    if inlets.shape != (3,) or not np.isfinite(inlets).all():
        raise InputError("bad_value", "", "Give three inlet temperatures.")
    if units.max() > LARGEST_UNITS:
        raise InputError(
            "bad_value",
            "",
            symbols("kF/W") + f" reaches {units.max():.3g}, and the limit is {LARGEST_UNITS:g}. Check the units.",
        )
    expansion, error = solve(units, directions, tolerance)
    span = float(np.ptp(inlets))
    excess = inlets - inlets.min()
    change = expansion.outlets @ excess - excess
    change[units.sum(axis=1) == 0] = 0.0  # an isothermal stream shows no rounding error
    means = expansion.means @ excess
    differences = means[None, :] - means[:, None]
    return ThreeFluid(
        inlet=inlets,
        direction=directions,
        outlet=inlets + change,
        effectiveness=change / span if span else None,
        duty=None if conductance is None else (conductance * differences).sum(axis=1),
        error=error * span,
        balance=float(np.abs(change - (units * differences).sum(axis=1)).max()),
        vanishing_rate=layout.is_vanishing_limit(units),
        units=units,
        expansion=expansion,
    )


def three_fluid(
    inlet: Sequence[float],
    capacity_rate: Sequence[float],
    direction: Sequence[str],
    conductance: Mapping[str, float],
    *,
    tolerance: float = TOLERANCE,
) -> ThreeFluid:
    """Solve a one-pass exchanger of three fluids (Horváth 1977).

    Along its own path s from 0 to 1, each fluid obeys W_i·dt_i/ds = Σ_j kF_ij·(t_j − t_i), unmixed across its flow.

    Parameters
    ----------
    inlet : sequence of float
        The temperatures of I, II and III, °C or K.
    capacity_rate : sequence of float
        W_i, above zero, W/K; infinite for a stream that condenses or boils.
    direction : sequence of str
        Each "+x", "-x", "+y" or "-y".
    conductance : mapping of str to float
        kF under "I_II", "I_III" and "II_III", W/K. A missing key is no surface. kF/W may reach 10⁴.
    tolerance : float
        For the mean outlets, as a share of the inlets' span. The result's `error` says what was reached.

    Returns
    -------
    ThreeFluid
        With `outlet` on the inlets' scale, `effectiveness`, and `duty` in W into each fluid.

    Raises
    ------
    InputError
        If an input is outside its range.

    Examples
    --------
    Without surfaces to III, this is balanced counterflow, where ε = NTU/(1 + NTU) = 3/4:

    >>> solved = heatfit.three_fluid([100, 20, 20], [500, 500, 500], ["+y", "-y", "+x"], {"I_II": 1500})
    >>> solved.outlet.round(6)
    array([40., 80., 20.])
    """
    matrix = layout.conductance_matrix(conductance)
    return _solved(layout.transfer_units(matrix, capacity_rate), inlet, direction, matrix, tolerance)


def three_fluid_dimensionless(
    parameters: Mapping[str, float],
    direction: Sequence[str],
    intermediate_inlet: float,
    *,
    tolerance: float = TOLERANCE,
) -> ThreeFluid:
    """Solve `three_fluid` from the parameters of Horváth (1977), with I entering at 1 and III at 0.

    Parameters
    ----------
    parameters : mapping of str to float
        a1 = kF_I,II/W_I, a2 = kF_I,III/W_I, b1 = kF_I,II/W_II, b2 = kF_II,III/W_II, c1 = kF_II,III/W_III and c2 =
        kF_I,III/W_III, from 0 to 10⁴ and with a1·b2·c2 = a2·b1·c1. For two surfaces, a and c stand for a1 and c1. A
        missing one is 0.
    direction : sequence of str
        Of I, II and III, each "+x", "-x", "+y" or "-y".
    intermediate_inlet : float
        (t_II − t_III)/(t_I − t_III) at the inlets.
    tolerance : float
        For the mean outlets, as a share of the inlets' span.

    Returns
    -------
    ThreeFluid
        With dimensionless temperatures, and no `duty`.

    Raises
    ------
    InputError
        If no exchanger has these parameters.

    Examples
    --------
    With b1 = b2 = 0, II keeps its temperature, and I and III each come within 1/e of their first difference from it:

    >>> heatfit.three_fluid_dimensionless({"a": 1, "c": 1}, ["-y", "+y", "+x"], 0.5).outlet.round(4)
    array([0.6839, 0.5   , 0.3161])
    """
    return _solved(layout.transfer_units_of(parameters), [1.0, intermediate_inlet, 0.0], direction, None, tolerance)

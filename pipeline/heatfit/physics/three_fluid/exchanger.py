"""A solved exchanger, and the questions that can be put to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.messages import InputError
from heatfit.physics.three_fluid.horvath import CrossCheck, by_the_paper
from heatfit.physics.three_fluid.layout import (
    ARRANGEMENTS,
    STREAMS,
    SURFACES,
    Directions,
    conductance_matrix,
    is_vanishing_limit,
    read_directions,
    transfer_units,
    transfer_units_of,
)
from heatfit.physics.three_fluid.solver import MOST_TERMS, TOLERANCE, Expansion, expand, solve

LARGEST_UNITS = 1e4
_LARGEST_SIZED = 300.0  # kF/W at which the search for an area gives up


class Backflow(NamedTuple):
    surface: str
    share: float
    """Of the surface's area."""
    x: tuple[float, float]
    y: tuple[float, float]


class Sizing(NamedTuple):
    factor: float | None
    """On every kF; None if no area reaches the target."""
    closest_outlet: float


def _stream(name: str) -> int:
    if name not in STREAMS:
        raise InputError("bad_value", "", f'"{name}" is not a stream. Name "I", "II" or "III".')
    return STREAMS.index(name)


@dataclass(frozen=True)
class ThreeFluid:
    """Lists are in the order I, II, III. Temperatures are on the inlets' scale, and duties are in W into each fluid."""

    inlet: Array
    direction: Directions
    outlet: Array
    effectiveness: Array | None
    """Φ = (outlet − inlet)/(hottest − coldest inlet); None if all inlets are equal."""
    duty: Array | None
    error: float
    """An estimate of the outlets' numerical error."""
    balance: float
    """The largest gap between a stream's change and the heat through its surfaces, as a temperature."""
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
        count, found = 101, []
        fields, grid = self.fields(count), np.linspace(0, 1, count)
        for name, (i, j) in SURFACES.items():
            reversed_here = np.sign(self.inlet[i] - self.inlet[j]) * (fields[i] - fields[j]) < -1e-5 * np.ptp(
                self.inlet
            )
            if (self.units[i, j] or self.units[j, i]) and reversed_here.any():
                y, x = (grid[rows] for rows in np.nonzero(reversed_here))
                found.append(
                    Backflow(
                        name,
                        float(reversed_here.mean()),
                        (float(x.min()), float(x.max())),
                        (float(y.min()), float(y.max())),
                    )
                )
        return found

    def _outlet(self, stream: int, direction: Directions, factor: float = 1.0) -> float:
        return float(solve(factor * self.units, direction, 1e-9)[0].outlets[stream] @ self.inlet)

    def ranking(self, stream: str, hottest: bool = False) -> list[tuple[Directions, float]]:
        """The ten arrangements with that stream's outlet, the coldest first, or the hottest."""
        outlets = [(each, self._outlet(_stream(stream), each)) for each in ARRANGEMENTS]
        return sorted(outlets, key=lambda pair: round(-pair[1] if hottest else pair[1], 8))

    def sized(self, stream: str, target: float) -> Sizing:
        """The smallest area at which the stream leaves at `target`; an outlet may rise and fall with the area."""
        from scipy.optimize import brentq, minimize_scalar

        index, largest = _stream(stream), float(self.units.max())
        if target == self.inlet[index] or not largest:
            return Sizing(0.0 if target == self.inlet[index] else None, float(self.inlet[index]))
        way = np.sign(target - self.inlet[index])

        def shortfall(factor: float) -> float:
            return float(way * (target - self._outlet(index, self.direction, factor)))

        factors, misses = np.append(0.0, np.geomspace(1e-2, _LARGEST_SIZED, 46) / largest), list[float]()
        for position, factor in enumerate(factors):
            misses.append(shortfall(factor))
            if misses[-1] < 0:
                return Sizing(float(brentq(shortfall, factors[position - 1], factor)), target)
        best = int(np.argmin(misses))
        low, high = factors[max(best - 1, 0)], factors[min(best + 1, len(factors) - 1)]
        peak = minimize_scalar(shortfall, bounds=(low, high), method="bounded")
        if peak.fun < 0:
            return Sizing(float(brentq(shortfall, low, peak.x)), target)
        return Sizing(None, float(target - way * min(peak.fun, misses[best])))

    def cross_checks(self) -> list[CrossCheck]:
        """The outlets by successive correction and, for two surfaces, by the series."""
        has_two = any(not (self.units[pair] or self.units[pair[::-1]]) for pair in SURFACES.values())
        methods = ["series"] * has_two + ["successive correction"]
        return [by_the_paper(method, self.units, self.direction, self.inlet) for method in methods]


def _solved(
    units: Array, inlet: Sequence[float], direction: Sequence[str], conductance: Array | None, tolerance: float
) -> ThreeFluid:
    inlets, directions = floats(inlet), read_directions(direction)
    if inlets.shape != (3,) or not np.isfinite(inlets).all():
        raise InputError("bad_value", "", "Give three inlet temperatures.")
    if units.max() > LARGEST_UNITS:
        raise InputError(
            "bad_value", "", f"kF/W reaches {units.max():.3g}, and the limit is {LARGEST_UNITS:g}. Check the units."
        )
    expansion, error = solve(units, directions, tolerance)
    span, excess = float(np.ptp(inlets)), inlets - inlets.min()
    change, means = expansion.outlets @ excess - excess, expansion.means @ excess
    change[units.sum(axis=1) == 0] = 0.0
    differences = means[None, :] - means[:, None]
    return ThreeFluid(
        inlet=inlets,
        direction=directions,
        outlet=inlets + change,
        effectiveness=change / span if span else None,
        duty=None if conductance is None else (conductance * differences).sum(axis=1),
        error=error * span,
        balance=float(np.abs(change - (units * differences).sum(axis=1)).max()),
        vanishing_rate=is_vanishing_limit(units),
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
    """Solve an exchanger from its inlets, capacity rates in W/K (infinite where a stream condenses or boils),
    directions such as "+x" and "-y", and kF in W/K under the keys "I_II", "I_III" and "II_III".
    """
    matrix = conductance_matrix(conductance)
    return _solved(transfer_units(matrix, capacity_rate), inlet, direction, matrix, tolerance)


def three_fluid_dimensionless(
    parameters: Mapping[str, float],
    direction: Sequence[str],
    intermediate_inlet: float,
    *,
    tolerance: float = TOLERANCE,
) -> ThreeFluid:
    """Solve from Horváth's a, b1, b2, c or a1, a2, b1, b2, c1, c2, with I entering at 1 and III at 0."""
    return _solved(transfer_units_of(parameters), [1.0, intermediate_inlet, 0.0], direction, None, tolerance)

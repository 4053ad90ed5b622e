"""A fitted correlation beside the published ones, on its own length and with its own b and e."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, between, floats
from heatfit.fit.estimate import Estimate
from heatfit.messages import InputError
from heatfit.physics.vessel.agitated import NAMED_LAWS, NusseltLaw
from heatfit.physics.vessel.batch import nusselt
from heatfit.schema import read_exponent
from heatfit.studies.common.published import Published
from heatfit.studies.vessel.correlation.power_law import VesselCorrelation

_NOT_STATED = (0.0, np.inf)


@dataclass(frozen=True)
class LawComparison:
    """One published law at the points of a series."""

    law: NusseltLaw
    coefficient: float
    """C of the law's line Y = C·Re^a, at the geometric mean of the points' Pr and viscosity ratio."""
    deviations: Array
    """Published over measured Nu, minus one, at each point's own Re, Pr and viscosity ratio."""
    out_of_range: int | None
    """How many points lie outside the law's Re or Pr; None if it has no stated range."""

    @property
    def bias(self) -> float:
        return float(self.deviations.mean())

    @property
    def mean_deviation(self) -> float:
        return float(np.abs(self.deviations).mean())

    def reduced_nusselt(self, reynolds: Array) -> Array:
        return self.coefficient * reynolds ** self.law.constants[1]


def _length_ratios(correlation: VesselCorrelation, law: NusseltLaw) -> Array:
    """The length in the study's Nu over that in the law's, at each point; NaN if the study does not state it."""
    ratios = []
    for run in correlation.runs:
        assert run.rig
        sizes = run.rig.sizes
        length = sizes.impeller if law.on_impeller else sizes.diameter
        ratios.append(np.nan if length.is_nominal else sizes.nusselt_length.quantity.value / length.quantity.value)
    return floats(ratios)[correlation.run_of_point]


def _compare(correlation: VesselCorrelation, law: NusseltLaw) -> LawComparison:
    points = correlation.points
    on_own_length = nusselt(points.reynolds, points.prandtl, points.viscosity_ratio, *law.constants)
    ratio = on_own_length * _length_ratios(correlation, law) / points.nusselt
    coefficients = ratio * correlation.reduced_nusselt / points.reynolds ** law.constants[1]
    inside = between(points.reynolds, law.reynolds_range) & between(points.prandtl, law.prandtl_range)
    has_range = law.reynolds_range != _NOT_STATED or law.prandtl_range != _NOT_STATED
    out_of_range = int((~inside).sum()) if has_range else None
    return LawComparison(law, float(np.exp(np.log(coefficients).mean())), ratio - 1, out_of_range)


def comparisons(correlation: VesselCorrelation) -> dict[str, LawComparison]:
    """Compare the points with each published law, except one whose length the study does not state."""
    found = {name: _compare(correlation, law) for name, law in NAMED_LAWS.items()}
    return {name: each for name, each in found.items() if np.isfinite(each.deviations).all()}


def _printed(entries: Sequence[Published], series: str, name: str) -> float | None:
    printed = {entry.result: entry.printed for entry in entries}
    try:
        return read_exponent(printed.get(f"correlations.{series}.{name}"))
    except InputError:  # the table of printed numbers reports it
        return None


def printed_line(entries: Sequence[Published], series: str) -> tuple[float, float] | None:
    """C and a, if the study file gives both as printed for this series."""
    coefficient = _printed(entries, series, "C_at_printed_a") or _printed(entries, series, "C")
    exponent = _printed(entries, series, "a")
    return (coefficient, exponent) if coefficient and coefficient > 0 and exponent else None


def coefficient_at_printed_a(entries: Sequence[Published], correlation: VesselCorrelation) -> Estimate | None:
    """C of the line that has the printed slope and meets the fitted one in the middle of its range.

    The fitted C is Y carried back to Re = 1, so two of them can be compared only if their exponents are the same.
    """
    exponent = _printed(entries, correlation.series, "a")
    if exponent is None:
        return None
    return correlation.curve(correlation.centre).scaled(float(np.exp(-exponent * np.log(correlation.centre))))

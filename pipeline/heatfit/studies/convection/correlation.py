"""Nu = C·Re^a·Pr^(1/3) in a stream, or Nu = C·Ra^a in a fluid at rest, through the points of one series."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.clustered import clustered_fit
from heatfit.fit.estimate import SCATTER, Contribution, Estimate
from heatfit.fit.propagate import Source
from heatfit.fit.regression import Component, Regression, slope_weights
from heatfit.report.tables.table import range_text
from heatfit.studies.common.nusselt import NusseltLine
from heatfit.studies.convection.body import Unstated
from heatfit.studies.convection.point import ConvectionPoint, reaching_zero
from heatfit.studies.convection.published import Law, expected_exponent, laws_for

NARROWEST_RANGE = 2.0  # of Re, largest over smallest; that of Ra is its square, since its exponent is half as large
ASSUMED_A_SPREAD = 0.1  # of the exponent that the published correlation has there

_FEWEST_FOR_A = 3  # points


@dataclass(frozen=True)
class ConvectionCorrelation:
    name: str
    points: Sequence[ConvectionPoint]
    regression: Regression
    """Its parameters are ln C and a."""
    why_assumed: str
    """The reason why `a` is the published correlation's; empty if it was fitted or stated."""

    @property
    def is_still(self) -> bool:
        return self.points[0].run.is_still

    @property
    def symbol(self) -> str:
        return "Ra" if self.is_still else "Re"

    @property
    def laws(self) -> tuple[Law, ...]:
        return laws_for(self.points[0].run.rig.body, self.is_still)

    @property
    def coefficient(self) -> Estimate:
        return self.regression.parameter(0).exp()

    @property
    def exponent(self) -> Estimate:
        return self.regression.parameter(1)

    @property
    def centre(self) -> float:
        return float(np.exp(np.log(self.line.x).mean()))

    def curve(self, x: float, predict: bool = False) -> Estimate:
        return self.regression.estimate(floats([1.0, math.log(x)]), predict=predict).exp()

    @cached_property
    def line(self) -> NusseltLine:
        return NusseltLine(
            series=self.name,
            x=floats([point.values.x for point in self.points]),
            y=floats([point.values.y for point in self.points]),
            deviations=np.expm1(self.regression.residuals),
            is_heating=np.array([point.values.surface < point.values.stream for point in self.points]),
            run_ids=[point.run.id for point in self.points],
            run_of_point=np.arange(len(self.points)),
            exponent=self.exponent,
            curve=self.curve,
        )


def _effects(points: Sequence[ConvectionPoint], exponent: float) -> dict[Source, Array]:
    """Return how far each input moves each point from a line of this slope, in ln Y.

    What is a point's own acts on it alone, so it is gathered under the name of its largest part.
    """
    effects: dict[Source, Array] = defaultdict(lambda: np.zeros(len(points)))
    for row, point in enumerate(points):
        moves = point.varied.effects(lambda values: floats(math.log(values.y) - exponent * math.log(values.x)))
        own = {name: float(move) for (name, run), move in moves.items() if run}
        if own:
            effects[max(own, key=lambda name: abs(own[name])), point.run.id][row] = math.hypot(*own.values())
        for (name, run), move in moves.items():
            if not run:
                effects[name, run][row] = reaching_zero(move) if isinstance(name, Unstated) else move
    return effects


def _why_assumed(x: Array, is_still: bool) -> str:
    symbol, narrowest = ("Ra", NARROWEST_RANGE**2) if is_still else ("Re", NARROWEST_RANGE)
    if x.max() / x.min() < narrowest:
        return f"{symbol} spans only {range_text(x, 3)}, which cannot show an exponent."
    return f"{len(x)} points cannot show both an exponent and its uncertainty." if len(x) < _FEWEST_FOR_A else ""


def fit_correlation(name: str, points: Sequence[ConvectionPoint], stated: float | None) -> ConvectionCorrelation:
    """Fit by ordinary least squares on the logarithms, as a spreadsheet would. There must be two points or more."""
    ln_x = np.log([point.values.x for point in points])
    ln_y = np.log([point.values.y for point in points])
    first, centre = points[0].run, float(ln_x.mean())
    why = _why_assumed(np.exp(ln_x), first.is_still) if stated is None else ""
    if why:
        flow = points[0].values.flow.scaled(math.exp(centre - ln_x[0]))
        stated = round(expected_exponent(first.rig.body, first.is_still, flow), 2)
    design = np.column_stack([np.ones(len(points)), ln_x - centre])[:, : 2 if stated is None else 1]
    exponent = float(slope_weights(ln_x) @ ln_y) if stated is None else stated
    effects = _effects(points, exponent)
    level = clustered_fit(design, ln_y - (stated or 0.0) * (ln_x - centre), np.arange(len(points)), effects)

    # The parameters so far are ln Y at the centre, and perhaps a.
    to_constants = floats([[1.0, -centre], [0.0, 1.0]])
    to_own = to_constants[:, : design.shape[1]]
    directions: dict[str, Array] = {
        name: np.linalg.pinv(design) @ each for (name, _), each in effects.items() if isinstance(name, Unstated)
    }
    components = [
        Component(
            each.source,
            to_own @ each.covariance @ to_own.T,
            each.dof,
            None if (way := directions.get(each.source)) is None else to_own @ way,
        )
        for each in level.components
    ]
    if why:
        moved = to_constants[:, 1] * ASSUMED_A_SPREAD * exponent
        components.append(Component("assumed a", np.outer(moved, moved)))
    own = math.sqrt(sum(each @ each for (_, run), each in effects.items() if run) / len(points))
    new_point = (*level.new_point, Contribution(SCATTER, own))
    values = to_constants @ floats([level.values[0], exponent])
    return ConvectionCorrelation(name, points, Regression(values, tuple(components), level.residuals, new_point), why)


def fit_correlations(points: Sequence[ConvectionPoint], stated: float | None) -> dict[str, ConvectionCorrelation]:
    """Where a series has runs both in a stream and at rest, the latter get the name SERIES-still and their own `a`."""
    found = {}
    for series in dict.fromkeys(point.run.rig.series for point in points):
        own = [point for point in points if point.run.rig.series == series]
        forced = [point for point in own if point.values.velocity]
        still = [point for point in own if point.run.is_still]
        if len(forced) > 1:
            found[series] = fit_correlation(series, forced, stated)
        if len(still) > 1:
            name = f"{series}-still" if forced else series
            found[name] = fit_correlation(name, still, None if forced else stated)
    return found


def deviations_from(law: Law, points: Sequence[ConvectionPoint]) -> Array:
    """Return the measured Nu over the law's, minus one, at each point's own temperatures."""
    return floats([point.values.nusselt / law.nusselt(point.values.flow) - 1 for point in points])

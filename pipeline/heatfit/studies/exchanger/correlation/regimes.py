"""Whether a stream is laminar or turbulent, and how its film then follows the flow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.propagate import Perturbation
from heatfit.fit.regression import slope_weights
from heatfit.physics import tube_flow
from heatfit.physics.tube_flow import LAMINAR_LIMIT
from heatfit.studies.exchanger.correlation.flows import flows
from heatfit.studies.exchanger.inputs.media import Medium
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy, Tube
from heatfit.studies.exchanger.points.operating_point import OperatingPoint

TURBULENT_FROM = 4000.0
LAMINAR_EXPONENT, TURBULENT_EXPONENT = 1 / 3, 0.8
_LEVELLING_OFF = 0.3  # a laminar slope below which the developed flow's constant Nu counts, and 1/3 no longer holds
_USUAL_RATIO = 0.6  # of the diameters of an annulus whose shell is not stated
_NARROWER = 1 / 3  # of that annulus's gap; the narrowest that the intervals allow for


class Regime(StrEnum):
    LAMINAR = "laminar"
    TRANSITIONAL = "transitional"
    TURBULENT = "turbulent"


def regime_at(reynolds: float) -> Regime:
    if reynolds < LAMINAR_LIMIT:
        return Regime.LAMINAR
    return Regime.TRANSITIONAL if reynolds < TURBULENT_FROM else Regime.TURBULENT


@dataclass(frozen=True)
class Passage:
    """A stream's way through the exchanger: the tube, or the annulus around it."""

    medium: Medium
    perimeter: float
    """The wetted one, so that Re = 4ṁ/(perimeter·μ)."""
    diameter_over_length: float
    ratio: float | None = None
    """The inner over the outer diameter of an annulus."""
    is_bound: bool = False
    """Whether the shell is not stated. Re is then that of the narrowest annulus, and the true one is lower."""

    def reynolds(self, points: Sequence[OperatingPoint]) -> Array:
        name = self.medium.name
        viscosity = floats([self.medium.viscosity(point.streams[name].mean, Perturbation()) for point in points])
        return 4 * flows(points, name) / (self.perimeter * viscosity)

    def _usual_prandtl(self, points: Sequence[OperatingPoint]) -> float:
        mean = float(np.median([point.streams[self.medium.name].mean for point in points]))
        medium, nominal = self.medium, Perturbation()
        return medium.viscosity(mean, nominal) * medium.cp(mean, nominal) / medium.conductivity(mean, nominal)

    def published(self, points: Sequence[OperatingPoint]) -> list[Array]:
        """Nu at points of one regime by each correlation that is no power of Re, the likeliest first, at one Pr."""
        reynolds = self.reynolds(points)
        prandtl = self._usual_prandtl(points)
        slenderness = self.diameter_over_length
        conditions = (reynolds, prandtl, slenderness)
        if reynolds.min() >= LAMINAR_LIMIT:
            return [tube_flow.gnielinski(*conditions), tube_flow.late_transition(*conditions)]
        if self.ratio:
            # Only a bound of Re can lie on both sides of the limit here. The true one may be below it throughout.
            laminar = reynolds * min(1.0, (LAMINAR_LIMIT - 1) / reynolds.max())
            gaps = [1.0, _NARROWER] if self.is_bound else [1.0]
            return [tube_flow.laminar_annulus(laminar, prandtl, gap * slenderness, self.ratio) for gap in gaps]
        return [tube_flow.baehr_stephan(*conditions), tube_flow.hausen(*conditions)]

    def regime(self, points: Sequence[OperatingPoint]) -> Regime | None:
        """That of the lowest Re. A bound of Re can only show that all points are laminar."""
        reynolds = self.reynolds(points)
        if self.is_bound and reynolds.max() >= LAMINAR_LIMIT:
            return None
        return regime_at(reynolds.min())

    def exponent(self, points: Sequence[OperatingPoint]) -> float:
        """The textbook's where that holds, and otherwise the mean slope of the published curve."""
        regime, reynolds = self.regime(points), self.reynolds(points)
        if regime in (None, Regime.TURBULENT) or not np.ptp(reynolds):
            return TURBULENT_EXPONENT
        slope = float(slope_weights(np.log(reynolds)) @ np.log(self.published(points)[0]))
        return LAMINAR_EXPONENT if regime is Regime.LAMINAR and slope > _LEVELLING_OFF else slope

    def other_shapes(self, points: Sequence[OperatingPoint], exponent: float) -> list[Array]:
        """The factors on the resistance c·Re^−exponent that turn it into each published curve, at the same level."""
        reynolds = self.reynolds(points)
        if self.is_bound and reynolds.min() >= LAMINAR_LIMIT:
            return []
        curves = self.published(points)
        if self.regime(points) is Regime.TRANSITIONAL:
            curves.append(reynolds**TURBULENT_EXPONENT)  # a disturbed inlet makes the flow turbulent early
        if self.regime(points) is Regime.LAMINAR and exponent != LAMINAR_EXPONENT:
            curves.append(reynolds**LAMINAR_EXPONENT)
        logs = [np.log(reynolds**exponent / curve) for curve in curves]
        return [np.exp(each - each.mean()) for each in logs]


def _annulus(medium: Medium, tube: Tube) -> Passage:
    shell = tube.shell_diameter.value if tube.shell_diameter else tube.outside / _USUAL_RATIO
    perimeter = np.pi * (tube.outside + (shell if tube.shell_diameter else tube.outside))
    slenderness = (shell - tube.outside) / tube.length.value
    return Passage(medium, perimeter, slenderness, tube.outside / shell, is_bound=not tube.shell_diameter)


def passages(
    points: Sequence[OperatingPoint], names: Sequence[str], study: ExchangerStudy, media: Mapping[str, Medium]
) -> dict[str, Passage]:
    """The passages of those named streams whose Re can be told."""
    tube = study.exchanger.tube
    if tube is None:
        return {}
    is_along = all(point.setting.arrangement in ("counterflow", "parallel") for point in points)
    found = {}
    for name in (name for name in names if media[name].has_transport_properties):
        if name == tube.stream:
            perimeter = np.pi * tube.diameter.value * tube.count / tube.passes
            found[name] = Passage(media[name], perimeter, tube.diameter.value / tube.length.value)
        elif (is_along or tube.shell_diameter) and tube.count == tube.passes:
            found[name] = _annulus(media[name], tube)
    return found

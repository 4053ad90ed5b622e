"""The film inside the tube, beside two published correlations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.campaign.context import StudyContext
from heatfit.fit.estimate import Estimate
from heatfit.messages import InputError
from heatfit.physics.two_stream import dittus_boelter, gnielinski
from heatfit.studies.exchanger.correlation.wilson import Wilson, fit_tube
from heatfit.studies.exchanger.inputs.media import Medium
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy, Tube
from heatfit.studies.exchanger.points.operating_point import OperatingPoint

_TURBULENT = 4000.0


@dataclass(frozen=True)
class TubeFilm:
    wilson: Wilson
    constants: Mapping[str, Estimate]
    """C, a and b."""
    reynolds: Array
    prandtl: Array
    nusselt: Array
    fitted: Array
    published: Mapping[str, Array]

    def ratios(self) -> dict[str, float | None]:
        """The fit over each published correlation, as the geometric mean over the points."""
        logs = {name: np.log(self.fitted / each) for name, each in self.published.items()}
        return {name: float(np.exp(np.nanmean(x))) if np.isfinite(x).any() else None for name, x in logs.items()}


def tube_film(
    points: Sequence[OperatingPoint],
    powers: Mapping[str, float | None],
    study: ExchangerStudy,
    tube: Tube,
    medium: Medium,
    context: StudyContext,
) -> TubeFilm:
    if medium.fluid is None or tube.stream not in powers:
        message = f"Nu needs the fluid of {tube.stream}, and a Wilson fit on its flow. Add fluid, and vary that flow."
        raise InputError("missing_key", context.file.place("exchanger", "tube"), message)
    wilson = fit_tube(points, powers, study, tube, medium.fluid)
    side, states = wilson.sides[tube.stream], [point.streams[tube.stream] for point in points]
    reynolds, prandtl = wilson.data.x[tube.stream], medium.fluid.prandtl(floats([state.mean for state in states]))
    if reynolds.min() < _TURBULENT:
        message = (
            f"Re falls to {reynolds.min():.0f}, where the flow is not fully turbulent and one power "
            f"of Re does not hold. Exclude the points below {_TURBULENT:.0f}."
        )
        context.warn("not_turbulent", f"stream {tube.stream}", message)
    low, high = side.coefficient.ci95
    inverse = side.coefficient.scaled(side.coefficient.value**-2)
    constants = {
        "C": Estimate(inverse.value, inverse.u, (1 / high, 1 / low), inverse.dof, inverse.budget),
        "a": side.exponent,
        "b": Estimate.exact(study.fit.b),
    }
    fitted = inverse.value * reynolds**side.exponent.value * prandtl**study.fit.b
    published = {
        "Gnielinski": gnielinski(reynolds, prandtl, tube.diameter.value / tube.length.value),
        "Dittus-Boelter": dittus_boelter(reynolds, prandtl, floats([state.change > 0 for state in states])),
    }
    measured = fitted * side.film / (side.film + wilson.data.resistance - wilson.fitted)
    film = TubeFilm(wilson, constants, reynolds, prandtl, np.where(measured > 0, measured, np.nan), fitted, published)
    if (ratio := film.ratios()["Gnielinski"]) and not 0.6 < ratio < 1.5:
        message = (
            f"Nu is {ratio:.2f} times Gnielinski's for a smooth tube. Check the "
            "tube's diameter, length, count and passes."
        )
        context.warn("implausible_input", "exchanger.tube", message)
    return film

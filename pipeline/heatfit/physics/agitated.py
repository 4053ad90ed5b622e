"""k of a stirred vessel, built from a Nusselt correlation, the wall and the service's film."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.physics.batch import approach_rate, impeller_reynolds, nusselt
from heatfit.physics.liquid import Liquid

Film = Callable[[Array, Array], Array]
"""α from the batch's and the wall surface's temperature."""


@dataclass(frozen=True)
class NusseltLaw:
    """Nu = C·Re^a·Pr^b·(μ/μ_wall)^e, with the vessel's diameter in Nu, or the impeller's."""

    title: str
    constants: tuple[float, float, float, float]
    on_impeller: bool = False
    reynolds_range: tuple[float, float] = (0.0, np.inf)
    prandtl_range: tuple[float, float] = (0.0, np.inf)

    def film(self, liquid: Liquid, diameter: float, impeller: float, speed: float) -> Film:
        def alpha(batch: Array, surface: Array) -> Array:
            viscosity = liquid.viscosity(batch)
            reynolds = impeller_reynolds(impeller, speed, liquid.density(batch), viscosity)
            number = nusselt(reynolds, liquid.prandtl(batch), viscosity / liquid.viscosity(surface), *self.constants)
            return number * liquid.conductivity(batch) / (impeller if self.on_impeller else diameter)

        return alpha


# Vimmer's ranges are those that the speeds and viscosities of the paper's Table I span.
NAMED_LAWS = {
    "kraussold": NusseltLaw("Kraussold, as in Lienerth (1960)", (0.4, 0.66, 0.33, 0.0), on_impeller=True),
    "vimmer-impeller": NusseltLaw("Vimmer, impeller", (0.343, 2 / 3, 1 / 3, 0.24), False, (5e3, 3.3e5), (16, 180)),
    "vimmer-impeller-baffled": NusseltLaw(
        "Vimmer, baffled impeller", (0.39, 2 / 3, 1 / 3, 0.24), False, (5e3, 3.3e5), (16, 180)
    ),
    "vimmer-anchor": NusseltLaw("Vimmer, anchor", (0.46, 0.62, 1 / 3, 0.24), False, (9e3, 5.6e5), (16, 180)),
    "chilton-drew-jebens": NusseltLaw(
        "Chilton, Drew and Jebens, paddle", (0.36, 2 / 3, 1 / 3, 0.14), False, (300, 4e5)
    ),
}


@dataclass(frozen=True)
class Transfer:
    k: Array
    """Counting only the heat that reaches the batch, as the k of an ln-time line does."""
    alpha: Array
    flux: Array
    outer: Array


def apparent_resistance(alpha: Values, outer: Values, stored: Values, beyond_middle: Values) -> Array:
    """1/k = 1/α + R + s·(R + beyond_middle), where the wall stores s times the heat that reaches the batch.

    The stored heat crosses what lies outside the wall's middle: R less half the wall, and the resistance by which a
    warming coolant falls short of one that stays at its inlet temperature. `beyond_middle` is those last two.
    """
    return 1 / floats(alpha) + outer + stored * (outer + floats(beyond_middle))


def heat_transfer(
    batch: Array,
    service: Values,
    film: Film,
    outer: Callable[[Array], Values],
    half_wall: float = 0.0,
    wall_capacity: Values = 0.0,
    stream: Values = np.inf,
) -> Transfer:
    """Along a run's batch temperatures, with the wall keeping pace.

    outer: wall and service film together (m² K/W), from the flux that leaves the service.
    wall_capacity: the wall's heat capacity over the batch's. stream: Wc'/F of a coolant, in W/(m² K).
    """
    difference = service - batch
    alpha = film(batch, batch + difference / 2)
    k, stored = alpha / 2, np.zeros_like(batch)
    for _ in range(12):
        flux = approach_rate(k, 1.0, stream) * difference
        resistance = outer(np.abs(flux) * (1 + stored)) * np.ones_like(batch)
        k = 1 / apparent_resistance(alpha, resistance, stored, difference / flux - 1 / k - half_wall)
        flux = approach_rate(k, 1.0, stream) * difference
        alpha = film(batch, batch + np.clip(flux / alpha / difference, 0, 1) * difference)
        # The slope comes from a smooth curve, because differentiating again and again would breed ripples.
        wall = np.polynomial.Chebyshev.fit(batch, batch + flux * (1 / alpha + half_wall), min(4, len(batch) - 1))
        stored = wall_capacity * wall.deriv()(batch)
    return Transfer(k, alpha, flux, resistance)

"""k of a stirred vessel, built from a Nusselt correlation, the wall and the service's film."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.messages import InputError
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.vessel.batch import approach_rate, impeller_reynolds, nusselt

Film = Callable[[Array, Array], Array]
"""α, W/(m² K), from the batch's and the wall surface's temperature, °C."""

_TOLERANCE = 1e-10  # of k and α; far below the steps by which uncertainties are propagated
_MOST_PASSES = 200
_WORST_CHANGE = 0.01  # of a pass that may stand in for a settled one; well inside any Nusselt correlation's scatter
_WALL_DEGREE = 4  # of the polynomial that smooths the wall's temperature


@dataclass(frozen=True)
class NusseltLaw:
    """Nu = C·Re^a·Pr^b·(μ/μ_wall)^e for the batch's side of a stirred vessel.

    Attributes
    ----------
    title : str
        Its name in a report.
    constants : tuple of float
        C, a, b and e.
    on_impeller : bool
        Whether Nu is formed with the impeller's diameter instead of the vessel's.
    reynolds_range, prandtl_range : tuple of float
        The lowest and highest value for which it holds.
    ranges_are_derived : bool
        Whether the ranges were worked out from the conditions of the experiments, because the source prints none.

    Examples
    --------
    Vimmer, Parti and Molnár (1973) print C = 0.46 and a = 0.62 for the anchor:

    >>> NAMED_LAWS["vimmer-anchor"].constants[:2]
    (0.46, 0.62)
    """

    title: str
    constants: tuple[float, float, float, float]
    on_impeller: bool = False
    reynolds_range: tuple[float, float] = (0.0, np.inf)
    prandtl_range: tuple[float, float] = (0.0, np.inf)
    ranges_are_derived: bool = False

    def film(self, liquid: Liquid, diameter: float, impeller: float, speed: float) -> Film:
        """The film in a vessel of these diameters (m) at this speed (revolutions per second)."""
        length = impeller if self.on_impeller else diameter

        def alpha(batch: Array, surface: Array) -> Array:
            viscosity = liquid.viscosity(batch)
            reynolds = impeller_reynolds(impeller, speed, liquid.density(batch), viscosity)
            viscosity_ratio = viscosity / liquid.viscosity(surface)
            number = nusselt(reynolds, liquid.prandtl(batch), viscosity_ratio, *self.constants)
            return number * liquid.conductivity(batch) / length

        return alpha


# Vimmer's ranges are those that the speeds and viscosities of the paper's Table I span.
NAMED_LAWS = {
    "kraussold": NusseltLaw("Kraussold, as in Lienerth (1960)", (0.4, 0.66, 0.33, 0.0), on_impeller=True),
    "vimmer-impeller": NusseltLaw(
        "Vimmer, impeller", (0.343, 2 / 3, 1 / 3, 0.24), False, (5e3, 3.3e5), (16, 180), ranges_are_derived=True
    ),
    "vimmer-impeller-baffled": NusseltLaw(
        "Vimmer, baffled impeller", (0.39, 2 / 3, 1 / 3, 0.24), False, (5e3, 3.3e5), (16, 180), ranges_are_derived=True
    ),
    "vimmer-anchor": NusseltLaw(
        "Vimmer, anchor", (0.46, 0.62, 1 / 3, 0.24), False, (9e3, 5.6e5), (16, 180), ranges_are_derived=True
    ),
    "chilton-drew-jebens": NusseltLaw(
        "Chilton, Drew and Jebens, paddle", (0.36, 2 / 3, 1 / 3, 0.14), False, (300, 4e5)
    ),
}


@dataclass(frozen=True)
class Transfer:
    """The heat transfer at each batch temperature of a run.

    Attributes
    ----------
    k : array
        W/(m² K), counting only the heat that reaches the batch, as the k of an ln-time line does.
    alpha : array
        The batch's film, W/(m² K).
    flux : array
        Into the batch, W/m².
    outer : array
        The wall and the service's film together, m² K/W.
    change : float
        The largest relative change in the pass that gave these values; above 1e-10 if they did not settle.
    """

    k: Array
    alpha: Array
    flux: Array
    outer: Array
    change: float = field(default=0.0, kw_only=True)


def apparent_resistance(alpha: Values, outer: Values, stored: Values, beyond_middle: Values) -> Array:
    """1/k = 1/α + R + s·(R + beyond_middle), for a wall that stores heat.

    The stored heat crosses only what lies outside the wall's middle.

    Parameters
    ----------
    alpha : array or float
        α, the batch's film, W/(m² K).
    outer : array or float
        R, the wall and the service's film, m² K/W.
    stored : array or float
        s, the heat that the wall stores over that which reaches the batch.
    beyond_middle : array or float
        The `stream_resistance` of a warming coolant, less half the wall's resistance, m² K/W.

    Returns
    -------
    array
        1/k, m² K/W.

    Examples
    --------
    Without stored heat, the resistances are in series:

    >>> float(apparent_resistance(1000, 0.001, 0, 0))
    0.002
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
    """k along a run's batch temperatures, with the wall keeping pace.

    Both films and the stored heat depend on the flux, so `apparent_resistance` is repeated until it settles.
    With a wall that stores about as much as the batch, the passes may close in and then drift apart. The steadiest
    pass is then returned, and its `change` says how steady it was.

    Parameters
    ----------
    batch : array
        Two or more different temperatures, all on one side of the service's, °C.
    service : array or float
        The service's temperature, or a stream's at its inlet, °C.
    film : callable
        α, W/(m² K), from the batch's and the wall surface's temperature, °C.
    outer : callable
        The wall and the service's film, m² K/W, from the flux that leaves the service, W/m².
    half_wall : float
        Half the wall's resistance, m² K/W.
    wall_capacity : array or float
        The wall's heat capacity over the batch's.
    stream : array or float
        Wc′/F of a coolant, W/(m² K); infinite for a service of one temperature.

    Returns
    -------
    Transfer
        At each batch temperature.

    Raises
    ------
    InputError
        If every pass still changes the result by more than 1 %.

    Examples
    --------
    Two resistances of 0.001 m² K/W in series:

    >>> batch = np.array([20.0, 60.0])
    >>> heat_transfer(batch, 100, lambda batch, surface: np.full(2, 1000.0), lambda flux: 0.001).k
    array([500., 500.])
    """
    difference = service - batch
    degree = min(_WALL_DEGREE, len(batch) - 1)
    # The first guess puts half of the resistance into the batch's film.
    alpha = film(batch, batch + difference / 2)
    k = alpha / 2
    flux = approach_rate(k, 1.0, stream) * difference
    stored = np.zeros_like(batch)
    steadiest = Transfer(k, alpha, flux, np.zeros_like(batch), change=np.inf)
    for _ in range(_MOST_PASSES):
        before = np.array([k, alpha, 1 + stored])
        resistance = outer(np.abs(flux) * (1 + stored)) * np.ones_like(batch)
        stream_resistance = difference / flux - 1 / k
        k = 1 / apparent_resistance(alpha, resistance, stored, stream_resistance - half_wall)
        if not np.all(k > 0):  # the passes have run away
            break
        flux = approach_rate(k, 1.0, stream) * difference
        share_in_film = np.clip(flux / alpha / difference, 0, 1)
        alpha = film(batch, batch + share_in_film * difference)
        mid_wall = batch + flux * (1 / alpha + half_wall)
        # The slope comes from a smooth curve, because differentiating again and again would breed ripples.
        wall_slope = np.polynomial.Chebyshev.fit(batch, mid_wall, degree).deriv()(batch)
        stored = wall_capacity * wall_slope
        change = float(np.abs(np.array([k, alpha, 1 + stored]) / before - 1).max())
        if change < steadiest.change:
            steadiest = Transfer(k, alpha, flux, resistance, change=change)
        if change < _TOLERANCE:
            break
    if steadiest.change > _WORST_CHANGE:
        message = "The wall's temperature did not settle. Check the wall's heat capacity and the liquid's viscosity."
        raise InputError("no_fit", "", message)
    return steadiest

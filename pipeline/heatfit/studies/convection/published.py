"""The published correlations that suit a body, each brought to Nu at the film temperature."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.physics import convection
from heatfit.physics.fluids.liquid import Liquid
from heatfit.studies.convection.schema import BodySpec

_OTHER_EXPONENTS = {False: 0.5, True: 0.25}  # of Re and of Ra in a laminar boundary layer


@dataclass(frozen=True)
class Flow:
    """The dimensionless groups of a body in a fluid, with the properties at the film temperature."""

    reynolds: Array
    rayleigh: Array
    prandtl: Array
    conductivity: Array
    stream_reynolds: Array
    stream_prandtl: Array
    stream_conductivity: Array
    """These three have the properties of the stream."""
    surface_prandtl: Array
    viscosity_ratio: Array
    """The stream's viscosity over that at the surface."""

    @classmethod
    def around(
        cls,
        fluid: Liquid,
        surface: Values,
        stream: Values,
        velocity: float,
        length: float,
        viscosity_error: float = 0.0,
    ) -> "Flow":
        film = (floats(surface) + stream) / 2

        def reynolds(temperature: Values) -> Array:
            return velocity * length * fluid.density(temperature) / fluid.viscosity(temperature) / (1 + viscosity_error)

        return cls(
            reynolds=reynolds(film),
            rayleigh=convection.rayleigh_number(fluid, film, floats(surface) - stream, length) / (1 + viscosity_error),
            prandtl=fluid.prandtl(film) * (1 + viscosity_error),
            conductivity=fluid.conductivity(film),
            stream_reynolds=reynolds(stream),
            stream_prandtl=fluid.prandtl(stream),
            stream_conductivity=fluid.conductivity(stream),
            surface_prandtl=fluid.prandtl(surface),
            viscosity_ratio=fluid.viscosity(stream) / fluid.viscosity(surface),
        )

    def scaled(self, factor: Values) -> "Flow":
        """Return the flow at the same temperatures, with Re and Ra times this factor."""
        names = ("reynolds", "stream_reynolds", "rayleigh")
        return replace(self, **{name: getattr(self, name) * factor for name in names})

    def on_film(self, nusselt: Array) -> Array:
        """Turn a Nu with the stream's conductivity into one with the film's."""
        return nusselt * self.stream_conductivity / self.conductivity


@dataclass(frozen=True)
class Law:
    key: str
    title: str
    limits: tuple[float, float]
    """The range of Re or Ra for which it is stated."""
    nusselt: Callable[[Flow], Array]


def _zukauskas(flow: Flow) -> Array:
    return flow.on_film(convection.zukauskas(flow.stream_reynolds, flow.stream_prandtl, flow.surface_prandtl))


def _whitaker(flow: Flow, at_rest: float = 0.0) -> Array:
    return flow.on_film(at_rest + convection.whitaker(flow.stream_reynolds, flow.stream_prandtl, flow.viscosity_ratio))


def _of_reynolds(law: Callable[[Array, Array], Array]) -> Callable[[Flow], Array]:
    return lambda flow: law(flow.reynolds, flow.prandtl)


def _of_rayleigh(law: Callable[[Array, Array], Array]) -> Callable[[Flow], Array]:
    return lambda flow: law(flow.rayleigh, flow.prandtl)


_FORCED = {
    "cylinder": (
        Law(
            "churchill_bernstein",
            "Churchill and Bernstein (1977)",
            (0.3, 1e7),
            _of_reynolds(convection.churchill_bernstein),
        ),
        Law("hilpert", "Hilpert (1933)", (0.4, 4e5), _of_reynolds(convection.hilpert)),
        Law("zukauskas", "Zukauskas (1972)", (1, 1e6), _zukauskas),
        Law("whitaker", "Whitaker (1972)", (40, 1e5), _whitaker),
    ),
    "sphere": (Law("whitaker", "Whitaker (1972)", (3.5, 7.6e4), partial(_whitaker, at_rest=2.0)),),
    "plate": (Law("flat_plate", "the flat plate's boundary layer", (100, 1e8), _of_reynolds(convection.flat_plate)),),
}
_HORIZONTAL_CYLINDER = Law(
    "churchill_chu", "Churchill and Chu (1975)", (1e-5, 1e12), _of_rayleigh(convection.churchill_chu)
)
_UPRIGHT = replace(
    _HORIZONTAL_CYLINDER, limits=(0.1, 1e12), nusselt=_of_rayleigh(partial(convection.churchill_chu, is_vertical=True))
)
_SPHERE = Law("churchill", "Churchill (1983)", (0, 1e11), _of_rayleigh(convection.churchill_sphere))


def laws_for(body: BodySpec, is_still: bool) -> tuple[Law, ...]:
    """List the correlations for this shape. The first is the reference. An upright cylinder counts as a plate."""
    if not is_still:
        return _FORCED.get(body.shape, ())
    if body.shape == "sphere":
        return (_SPHERE,)
    if body.shape == "cylinder" and body.orientation != "vertical":
        return (_HORIZONTAL_CYLINDER,)
    return (_UPRIGHT,) if body.shape != "other" and body.orientation != "horizontal" else ()


def expected_nusselt(body: BodySpec, is_still: bool, flow: Flow) -> Array:
    """Return Nu by the reference. Without one, it is that of a laminar boundary layer, up to a constant factor."""
    if laws := laws_for(body, is_still):
        return laws[0].nusselt(flow)
    return (
        flow.rayleigh ** _OTHER_EXPONENTS[True]
        if is_still
        else flow.reynolds ** _OTHER_EXPONENTS[False] * np.cbrt(flow.prandtl)
    )


def expected_exponent(body: BodySpec, is_still: bool, flow: Flow) -> float:
    """Return the slope of the reference's log Nu against log Re or log Ra, from half to twice this flow's."""
    low, high = expected_nusselt(body, is_still, flow.scaled(floats([0.5, 2.0])))
    return float(np.log(high / low) / np.log(4))

"""Steam condensing on a vertical wall."""

from heatfit.arrays import Array, Values, floats
from heatfit.physics.saturation import GRAVITY
from heatfit.physics.water import latent_heat, water

NUSSELT_CONSTANT = 0.943 ** (4 / 3)  # 0.925, for the form with the film's loading


def condensate_film(loading: Values, temperature: Values, constant: float = NUSSELT_CONSTANT) -> Array:
    """α = constant·(λ³ρ²g/(μΓ))^(1/3) in W/(m² K), for a laminar film of water at `temperature` (°C).

    loading: Γ, the condensate that leaves the wall's lower edge per unit of perimeter, in kg/(m s).
    """
    liquid = water()
    group = liquid.conductivity(temperature) ** 3 * liquid.density(temperature) ** 2 * GRAVITY
    return constant * (group / (liquid.viscosity(temperature) * floats(loading))) ** (1 / 3)


def film_at_flux(heat_flux: Values, height: float, steam: Values) -> Array:
    """Nusselt's mean α for a flux in W/m² over a wall of this height in m, with the film's own mean temperature."""
    loading = floats(heat_flux) * height / latent_heat(steam)
    return condensate_film(loading, steam - heat_flux / condensate_film(loading, steam) / 2)

"""Steam condensing on a vertical wall, or on a horizontal tube."""

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.physics.fluids.saturation import GRAVITY
from heatfit.physics.fluids.water import latent_heat, water

NUSSELT_CONSTANT = 0.943 ** (4 / 3)  # 0.925, for the form with the film's loading
_TURBULENT_FILM = 1800.0  # the film's Re, 4Γ/μ, from which it is no longer laminar


def condensate_film(loading: Values, temperature: Values, constant: float = NUSSELT_CONSTANT) -> Array:
    """α = constant·(λ³ρ²g/(μΓ))^(1/3), Nusselt's mean coefficient of a laminar film of water.

    Eq. 18 of Lienerth (1960) has this form, with a constant of 1. Waves and turbulence, which raise α, are left out.

    Parameters
    ----------
    loading : array or float
        Γ, the condensate that leaves the wall's lower edge per unit of perimeter, kg/(m s).
    temperature : array or float
        The film's, 0 to 360 °C.
    constant : float
        Dimensionless.

    Returns
    -------
    array
        α, W/(m² K).

    Examples
    --------
    The steam tables' 0.677 W/(m K), 958 kg/m³ and 0.282 mPa s at 100 °C give 9.2 kW/(m² K):

    >>> print(f"{condensate_film(0.01, 100) / 1000:.1f}")
    9.2
    """
    liquid = water()
    group = liquid.conductivity(temperature) ** 3 * liquid.density(temperature) ** 2 * GRAVITY
    return constant * (group / (liquid.viscosity(temperature) * floats(loading))) ** (1 / 3)


def film_at_flux(heat_flux: Values, height: float, steam: Values) -> Array:
    """`condensate_film` for Γ = qH/r, with the properties at the film's mean temperature.

    That temperature comes from one estimate of α at the steam's, since α changes little with it.

    Parameters
    ----------
    heat_flux : array or float
        q, above zero, W/m².
    height : float
        H, the wall's, m.
    steam : array or float
        The saturation temperature, °C.

    Returns
    -------
    array
        α, W/(m² K).

    Examples
    --------
    >>> print(f"{film_at_flux(22564, 1, 100) / 1000:.1f}")  # Γ = 0.01 kg/(m s)
    9.2
    """
    loading = floats(heat_flux) * height / latent_heat(steam)
    drop_across_film = heat_flux / condensate_film(loading, steam)
    return condensate_film(loading, steam - drop_across_film / 2)


def film_at_wall(steam: Values, wall: Values, size: float, is_horizontal_tube: bool = False) -> Array:
    """α = constant·[λ³ρ²gr/(μ·size·Δt)]^(1/4), Nusselt's mean coefficient at a known wall temperature.

    The constant is 0.943 for a vertical wall and 0.728 for one horizontal tube. The properties are those at the mean of
    the two temperatures. Waves raise α by up to a fifth, and air in the steam lowers it far more.

    Parameters
    ----------
    steam, wall : array or float
        The saturation temperature, and the wall's below it, °C.
    size : float
        The wall's height or the tube's outer diameter, m.
    is_horizontal_tube : bool
        False for a vertical wall or tube.

    Returns
    -------
    array
        α, W/(m² K); NaN where the film would be turbulent.

    Examples
    --------
    >>> print(f"{film_at_wall(100, 90, 1) / 1000:.1f}")
    6.4
    """
    liquid = water()
    drop = floats(steam) - wall
    film = floats(steam) - drop / 2
    group = liquid.conductivity(film) ** 3 * liquid.density(film) ** 2 * GRAVITY * latent_heat(steam)
    constant = 0.728 if is_horizontal_tube else 0.943
    coefficient = constant * (group / (liquid.viscosity(film) * size * drop)) ** (1 / 4)
    path = np.pi * size / 2 if is_horizontal_tube else size
    reynolds = 4 * coefficient * drop * path / (latent_heat(steam) * liquid.viscosity(film))
    return floats(np.where(reynolds < _TURBULENT_FILM, coefficient, np.nan))

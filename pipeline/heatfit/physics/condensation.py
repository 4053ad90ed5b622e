"""Steam condensing on a vertical wall."""

from heatfit.arrays import Array, Values, floats
from heatfit.physics.fluids.saturation import GRAVITY
from heatfit.physics.fluids.water import latent_heat, water

NUSSELT_CONSTANT = 0.943 ** (4 / 3)  # 0.925, for the form with the film's loading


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

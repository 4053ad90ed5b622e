"""The nine formulas that Danilova and Kuprijanova (1967) compare. Each returns α in W/(m² K) from the flux q in W/m².

The paper's scan is damaged, so these forms are reconstructions, checked only against its Table 4.
l is the capillary length, r the latent heat, ρ' and ρ'' the densities, T the saturation temperature in kelvin, and
Nu = αl/λ. The examples are at Table 4's 1 ata and 10 kW/m², with today's properties.
"""

import numpy as np

from heatfit.arrays import Array
from heatfit.physics.fluids.saturation import GRAVITY, SaturationState

BAR = 1e5  # Pa
ATA = 98066.5  # Pa
KCAL_PER_HOUR = 1.163  # W
_MICROMETRE = 1e-6  # m
_ROHSENOW_CSF = 0.013


def _alpha(nusselt: Array, state: SaturationState) -> Array:
    return nusselt * state["conductivity"] / state.capillary_length


def _vapour_speed(q: Array, state: SaturationState) -> Array:
    return q / (state["latent_heat"] * state["vapour_density"])


def _reynolds(q: Array, state: SaturationState, length: Array) -> Array:
    return _vapour_speed(q, state) * length * state["density"] / state["viscosity"]


def _nucleus_length(state: SaturationState) -> Array:
    """l* = c_p·ρ'σT/(rρ'')²."""
    stored = state["cp"] * state["density"] * state["surface_tension"] * state.kelvin
    return stored / (state["latent_heat"] * state["vapour_density"]) ** 2


def kruzhilin(q: Array, state: SaturationState) -> Array:
    """No. 1: Nu = 0.082·Pr^−0.45·[rqρ''/(gTλ(ρ' − ρ''))]^0.7·(l*/l)^(1/3), with l* = c_p·ρ'σT/(rρ'')².

    Parameters
    ----------
    q : array
        Heat flux, W/m².
    state : State
        The boiling fluid.

    Returns
    -------
    array
        α, W/(m² K).

    Examples
    --------
    Danilova and Kuprijanova (1967) print 840:

    >>> r21 = heatfit.saturated("R21").at_pressure(ATA)
    >>> print(f"{kruzhilin(1e4, r21):.0f}")
    901
    """
    carried = state["latent_heat"] * q * state["vapour_density"]
    flux_number = carried / (GRAVITY * state.kelvin * state["conductivity"] * state.density_difference)
    lengths = _nucleus_length(state) / state.capillary_length
    return _alpha(0.082 * state.prandtl**-0.45 * flux_number**0.7 * lengths ** (1 / 3), state)


def kutateladze(q: Array, state: SaturationState) -> Array:
    """No. 2: Nu = 0.55·(1e-4·Re·pl/σ)^0.7·Pr^0.35, with Re = ql/(rρ''ν). Other sources have 0.44 for 0.55.

    Parameters
    ----------
    q : array
        Heat flux, W/m².
    state : State
        The boiling fluid.

    Returns
    -------
    array
        α, W/(m² K).

    Examples
    --------
    Danilova and Kuprijanova (1967) print 680:

    >>> r21 = heatfit.saturated("R21").at_pressure(ATA)
    >>> print(f"{kutateladze(1e4, r21):.0f}")
    719
    """
    length = state.capillary_length
    pressure_number = state.pressure * length / state["surface_tension"]
    reynolds = _reynolds(q, state, length)
    nusselt = 0.55 * (1e-4 * reynolds * pressure_number) ** 0.7 * state.prandtl**0.35
    return _alpha(nusselt, state)


def labuntsov(q: Array, state: SaturationState) -> Array:
    """No. 3: Nu = 0.125·Re^0.65·Pr^(1/3), with Nu and Re = ql*/(rρ''ν) on l* = c_p·ρ'σT/(rρ'')².

    Below Re = 0.01 it is 0.0625·Re^0.5·Pr^(1/3), a branch that the paper does not give.

    Parameters
    ----------
    q : array
        Heat flux, W/m².
    state : State
        The boiling fluid.

    Returns
    -------
    array
        α, W/(m² K).

    Examples
    --------
    Danilova and Kuprijanova (1967) print 1095:

    >>> r21 = heatfit.saturated("R21").at_pressure(ATA)
    >>> print(f"{labuntsov(1e4, r21):.0f}")
    1162
    """
    length = _nucleus_length(state)
    reynolds = _reynolds(q, state, length)
    nusselt = np.where(reynolds < 0.01, 0.0625 * reynolds**0.5, 0.125 * reynolds**0.65) * state.prandtl ** (1 / 3)
    return nusselt * state["conductivity"] / length


def aladiev(q: Array, state: SaturationState, aladiev_b: float) -> Array:
    """No. 4: α = q/θ from θ/T = B·(1e-6·qr/(gλT))^0.3·(r/(c_p·T))^1.2. The last exponent is not legible in the paper.

    Parameters
    ----------
    q : array
        Heat flux, W/m².
    state : State
        The boiling fluid.
    aladiev_b : float
        B, dimensionless, which Danilova and Kuprijanova (1967) do not print.

    Returns
    -------
    array
        α, W/(m² K).

    Examples
    --------
    α goes with q^0.7, whatever B is:

    >>> r21 = heatfit.saturated("R21").at_pressure(ATA)
    >>> print(f"{np.log10(aladiev(1e4, r21, 0.005) / aladiev(1e3, r21, 0.005)):.2f}")
    0.70
    """
    flux_number = 1e-6 * q * state["latent_heat"] / (GRAVITY * state["conductivity"] * state.kelvin)
    heat_ratio = state["latent_heat"] / (state["cp"] * state.kelvin)
    superheat = state.kelvin * aladiev_b * flux_number**0.3 * heat_ratio**1.2
    return q / superheat


def tolubinsky(q: Array, state: SaturationState, tolubinsky_w: float) -> Array:
    """No. 5: Nu = 75·(q/(rρ''w))^0.7·Pr^−0.2.

    Parameters
    ----------
    q : array
        Heat flux, W/m².
    state : State
        The boiling fluid.
    tolubinsky_w : float
        w, the bubbles' speed of growth, m/s. It falls with the pressure.

    Returns
    -------
    array
        α, W/(m² K).

    Examples
    --------
    Danilova and Kuprijanova (1967) print 1250 but no w, so this w is inferred from their result:

    >>> r21 = heatfit.saturated("R21").at_pressure(ATA)
    >>> print(f"{tolubinsky(1e4, r21, 0.071) / 1000:.1f}")
    1.2
    """
    return _alpha(75 * (_vapour_speed(q, state) / tolubinsky_w) ** 0.7 * state.prandtl**-0.2, state)


def rohsenow(q: Array, state: SaturationState) -> Array:
    """No. 6: Nu = (ql/(μr))^0.7·Pr^−0.7/C_sf, with C_sf = 0.013.

    Parameters
    ----------
    q : array
        Heat flux, W/m².
    state : State
        The boiling fluid.

    Returns
    -------
    array
        α, W/(m² K).

    Examples
    --------
    Danilova and Kuprijanova (1967) print 647:

    >>> r21 = heatfit.saturated("R21").at_pressure(ATA)
    >>> print(f"{rohsenow(1e4, r21):.0f}")
    683
    """
    reynolds = q * state.capillary_length / (state["viscosity"] * state["latent_heat"])
    return _alpha((reynolds / state.prandtl) ** 0.7 / _ROHSENOW_CSF, state)


def ratiani(q: Array, state: SaturationState, ratiani_x: float) -> Array:
    """No. 7: α = 1.35·q^0.7·p^x, with p in bar.

    Parameters
    ----------
    q : array
        Heat flux, W/m².
    state : State
        The boiling fluid.
    ratiani_x : float
        x, dimensionless. The scan is damaged here. We read 665/T_b^1.3, with T_b the normal boiling point in K, which
        gives 0.434 for R21 and 0.466 for RC318.

    Returns
    -------
    array
        α, W/(m² K).

    Examples
    --------
    Danilova and Kuprijanova (1967) print 820. At 1 bar, x does not count:

    >>> print(f"{ratiani(1e4, heatfit.saturated('R21').at_pressure(BAR), 0.434):.0f}")
    852
    """
    return 1.35 * q**0.7 * (state.pressure / BAR) ** ratiani_x


def borishansky(q: Array, state: SaturationState) -> Array:
    """No. 8: α = 600·p_c^(1/3)·T_c^(−5/6)·M^(−1/6)·f·q^(2/3), stated in kcal/h, ata, K and kg/kmol.

    f = 0.37 + 3.15π up to π = p/p_c = 0.2, and exp(1.85(π − 0.2)) above.

    Parameters
    ----------
    q : array
        Heat flux, W/m².
    state : State
        The boiling fluid.

    Returns
    -------
    array
        α, W/(m² K).

    Examples
    --------
    Danilova and Kuprijanova (1967) print 1260:

    >>> r21 = heatfit.saturated("R21").at_pressure(ATA)
    >>> print(f"{borishansky(1e4, r21):.0f}")
    1340
    """
    critical_ata = state.fluid.constant("critical_pressure") / ATA
    critical_kelvin = state.fluid.constant("critical_temperature")
    molar_mass = state.fluid.constant("molar_mass")
    reduced = state.reduced_pressure
    fluid_effect = 600 * critical_ata ** (1 / 3) * critical_kelvin ** (-5 / 6) * molar_mass ** (-1 / 6)
    pressure_effect = np.where(reduced <= 0.2, 0.37 + 3.15 * reduced, np.exp(1.85 * (reduced - 0.2)))
    return KCAL_PER_HOUR * fluid_effect * pressure_effect * (q / KCAL_PER_HOUR) ** (2 / 3)


def danilova(q: Array, state: SaturationState, roughness_rz: float) -> Array:
    """No. 9: α = 550·p_c^(1/4)·T_c^(−7/8)·M^(−1/8)·(0.14 + 2.2π)·(Rz/1 µm)^0.2·q^0.75.

    It holds for π = p/p_c from 0.02 to 0.5. p_c is in bar, T_c in K and M in kg/kmol.

    Parameters
    ----------
    q : array
        Heat flux, W/m².
    state : State
        The boiling fluid.
    roughness_rz : float
        Rz, m.

    Returns
    -------
    array
        α, W/(m² K).

    Examples
    --------
    Danilova and Kuprijanova (1967) print 1010, a gap that is not explained:

    >>> r21 = heatfit.saturated("R21").at_pressure(ATA)
    >>> print(f"{danilova(1e4, r21, 3.84e-6):.0f}")
    933
    """
    critical_bar = state.fluid.constant("critical_pressure") / BAR
    critical_kelvin = state.fluid.constant("critical_temperature")
    molar_mass = state.fluid.constant("molar_mass")
    fluid_effect = 550 * critical_bar**0.25 * critical_kelvin ** (-7 / 8) * molar_mass ** (-1 / 8)
    pressure_effect = 0.14 + 2.2 * state.reduced_pressure
    roughness_effect = (roughness_rz / _MICROMETRE) ** 0.2
    return fluid_effect * pressure_effect * roughness_effect * q**0.75

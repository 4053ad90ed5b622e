"""The nine formulas that Danilova and Kuprijanova (1967) compare. Each returns α in W/(m² K) from the flux q in W/m².

The paper's scan is damaged, so these forms are reconstructions, checked only against its Table 4.
l is the capillary length, r the latent heat, ρ' and ρ'' the densities, T the saturation temperature in kelvin, and
Nu = αl/λ.
"""

import numpy as np

from heatfit.arrays import Array
from heatfit.physics.saturation import GRAVITY, State

BAR, ATA, KCAL_PER_HOUR = 1e5, 98066.5, 1.163


def _alpha(nusselt: Array, state: State) -> Array:
    return nusselt * state["conductivity"] / state.capillary_length


def _vapour_speed(q: Array, state: State) -> Array:
    return q / (state["latent_heat"] * state["vapour_density"])


def _reynolds(q: Array, state: State, length: Array) -> Array:
    return _vapour_speed(q, state) * length * state["density"] / state["viscosity"]


def _nucleus_length(state: State) -> Array:
    """l* = c_p·ρ'σT/(rρ'')²."""
    stored = state["cp"] * state["density"] * state["surface_tension"] * state.kelvin
    return stored / (state["latent_heat"] * state["vapour_density"]) ** 2


def kruzhilin(q: Array, state: State) -> Array:
    """No. 1: Nu = 0.082·Pr^−0.45·[rqρ''/(gTλ(ρ' − ρ''))]^0.7·(l*/l)^(1/3)."""
    carried = state["latent_heat"] * q * state["vapour_density"]
    flux_number = carried / (GRAVITY * state.kelvin * state["conductivity"] * state.density_difference)
    lengths = _nucleus_length(state) / state.capillary_length
    return _alpha(0.082 * state.prandtl**-0.45 * flux_number**0.7 * lengths ** (1 / 3), state)


def kutateladze(q: Array, state: State) -> Array:
    """No. 2: Nu = 0.55·(1e-4·Re·pl/σ)^0.7·Pr^0.35, with Re = ql/(rρ''ν). Other sources have 0.44."""
    length = state.capillary_length
    pressure_number = state.pressure * length / state["surface_tension"]
    return _alpha(0.55 * (1e-4 * _reynolds(q, state, length) * pressure_number) ** 0.7 * state.prandtl**0.35, state)


def labuntsov(q: Array, state: State) -> Array:
    """No. 3: Nu = 0.125·Re^0.65·Pr^(1/3), or 0.0625·Re^0.5·Pr^(1/3) below Re = 0.01; both numbers on l*."""
    length = _nucleus_length(state)
    reynolds = _reynolds(q, state, length)
    nusselt = np.where(reynolds < 0.01, 0.0625 * reynolds**0.5, 0.125 * reynolds**0.65) * state.prandtl ** (1 / 3)
    return nusselt * state["conductivity"] / length


def aladiev(q: Array, state: State, aladiev_b: float) -> Array:
    """No. 4: θ/T = B·(1e-6·qr/(gλT))^0.3·(r/(c_p·T))^1.2. The last exponent is not legible in the paper."""
    heat, kelvin = state["latent_heat"], state.kelvin
    flux_number = 1e-6 * q * heat / (GRAVITY * state["conductivity"] * kelvin)
    return q / (kelvin * aladiev_b * flux_number**0.3 * (heat / (state["cp"] * kelvin)) ** 1.2)


def tolubinsky(q: Array, state: State, tolubinsky_w: float) -> Array:
    """No. 5: Nu = 75·(q/(rρ''w))^0.7·Pr^−0.2, with the bubbles' speed of growth w in m/s."""
    return _alpha(75 * (_vapour_speed(q, state) / tolubinsky_w) ** 0.7 * state.prandtl**-0.2, state)


def rohsenow(q: Array, state: State) -> Array:
    """No. 6: Nu = (ql/(μr))^0.7·Pr^−0.7/C_sf, with C_sf = 0.013."""
    reynolds = q * state.capillary_length / (state["viscosity"] * state["latent_heat"])
    return _alpha((reynolds / state.prandtl) ** 0.7 / 0.013, state)


def ratiani(q: Array, state: State, ratiani_x: float) -> Array:
    """No. 7: α = 1.35·q^0.7·p^x, with p in bar. x is not legible in the paper."""
    return 1.35 * q**0.7 * (state.pressure / BAR) ** ratiani_x


def _critical(state: State) -> tuple[float, ...]:
    return tuple(map(state.fluid.constant, ("critical_pressure", "critical_temperature", "molar_mass")))


def borishansky(q: Array, state: State) -> Array:
    """No. 8, in kcal and ata: α = 600·p_c^(1/3)·T_c^(−5/6)·M^(−1/6)·f(π)·q^(2/3)."""
    pressure, temperature, molar_mass = _critical(state)
    reduced = state.reduced_pressure
    effect = np.where(reduced <= 0.2, 0.37 + 3.15 * reduced, np.exp(1.85 * (reduced - 0.2)))
    fluid = 600 * (pressure / ATA) ** (1 / 3) * temperature ** (-5 / 6) * molar_mass ** (-1 / 6)
    return KCAL_PER_HOUR * fluid * effect * (q / KCAL_PER_HOUR) ** (2 / 3)


def danilova(q: Array, state: State, roughness_rz: float) -> Array:
    """No. 9: α = 550·p_c^(1/4)·T_c^(−7/8)·M^(−1/8)·(0.14 + 2.2π)·(Rz/1 µm)^0.2·q^0.75, p_c in bar; Rz is given in m."""
    pressure, temperature, molar_mass = _critical(state)
    fluid = 550 * (pressure / BAR) ** 0.25 * temperature ** (-7 / 8) * molar_mass ** (-1 / 8)
    return fluid * (0.14 + 2.2 * state.reduced_pressure) * (roughness_rz / 1e-6) ** 0.2 * q**0.75

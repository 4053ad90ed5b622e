"""The pool-boiling correlations in use today. Each returns α in W/(m² K) from the flux q in W/m²; π is p/p_c."""

import re

import numpy as np

from heatfit.arrays import Array
from heatfit.messages import InputError
from heatfit.physics.saturation import GRAVITY, State

# α at π = 0.1, 20 kW/m² and Ra = 0.4 µm: the VDI Heat Atlas's values, as the ht library lists them.
GORENFLO_ALPHA0 = {
    "Acetone": 3300, "Ammonia": 7000, "Argon": 8200, "Benzene": 2900, "CarbonDioxide": 5100, "Ethane": 4500,
    "Ethanol": 4400, "Helium": 2000, "Hydrogen": 24000, "Isopentane": 2500, "Methane": 7000, "Methanol": 5400,
    "Neon": 20000, "Nitrogen": 10000, "Oxygen": 9500, "R11": 2800, "R113": 2650, "R114": 3800, "R115": 3200,
    "R12": 4000, "R13": 3900, "R134a": 4500, "R14": 4750, "R22": 3900, "R227EA": 3800, "R23": 4400, "R40": 4400,
    "RC318": 4200, "SulfurHexafluoride": 3700, "Toluene": 2800, "Water": 5600, "n-Butane": 3600, "n-Heptane": 3200,
    "n-Hexane": 3300, "n-Pentane": 3400, "n-Propane": 4000,
}  # fmt: skip


def _is_water(state: State) -> bool:
    return state.fluid.name == "Water"


def cooper(q: Array, state: State, roughness_rp: float = 1e-6) -> Array:
    """α = 55·π^(0.12 − 0.2·lg Rp)·(−lg π)^−0.55·M^−0.5·q^0.67, with Rp in µm (given in m)."""
    reduced = state.reduced_pressure
    pressure_effect = reduced ** (0.12 - 0.2 * np.log10(roughness_rp / 1e-6)) * (-np.log10(reduced)) ** -0.55
    return 55 * pressure_effect * state.fluid.constant("molar_mass") ** -0.5 * q**0.67


def gorenflo(q: Array, state: State, roughness_ra: float = 0.4e-6, gorenflo_alpha0: float | None = None) -> Array:
    """The 1993 form: α = α₀·F(π)·(q/20 kW/m²)^n(π)·(Ra/0.4 µm)^0.133, with F and n of their own for water."""
    reference, reduced = gorenflo_alpha0 or GORENFLO_ALPHA0.get(state.fluid.name), state.reduced_pressure
    if reference is None:
        raise InputError("missing_key", "", f"It needs gorenflo_alpha0, which is not tabulated for {state.fluid.name}.")
    if _is_water(state):
        effect, n = 1.73 * reduced**0.27 + (6.1 + 0.68 / (1 - reduced)) * reduced**2, 0.9 - 0.3 * reduced**0.15
    else:
        effect, n = 1.2 * reduced**0.27 + (2.5 + 1 / (1 - reduced)) * reduced, 0.9 - 0.3 * reduced**0.3
    return reference * effect * (q / 20e3) ** n * (roughness_ra / 0.4e-6) ** 0.133


def mostinski(q: Array, state: State) -> Array:
    """α = 0.00417·p_c^0.69·q^0.7·(1.8π^0.17 + 4π^1.2 + 10π^10), with p_c in kPa."""
    reduced = state.reduced_pressure
    effect = 1.8 * reduced**0.17 + 4 * reduced**1.2 + 10 * reduced**10
    return 0.00417 * (state.fluid.constant("critical_pressure") / 1000) ** 0.69 * q**0.7 * effect


def _stephan_form(state: State) -> str:
    return "water" if _is_water(state) else "refrigerant" if re.match(r"RC?\d", state.fluid.name) else "general"


def stephan_range(state: State) -> tuple[float, float]:
    return {"water": (1e-4, 0.886), "refrigerant": (3e-3, 0.78), "general": (1e-4, 0.97)}[_stephan_form(state)]


def stephan_abdelsalam(q: Array, state: State) -> Array:
    """Their form for water (contact angle 45°), that for refrigerants (35°), or else their general one (35°)."""
    form, density, conductivity = _stephan_form(state), state["density"], state["conductivity"]
    bubble = 0.0146 * (45 if form == "water" else 35) * np.sqrt(2) * state.capillary_length
    diffusion = (conductivity / (density * state["cp"]) / bubble) ** 2
    flux = q * bubble / (conductivity * state.kelvin)
    densities, buoyancy = state["vapour_density"] / density, state.density_difference / density
    latent = state["latent_heat"] / diffusion
    if form == "water":
        nusselt = (
            0.246e7 * flux**0.673 * latent**-1.58 * (state["cp"] * state.kelvin / diffusion) ** 1.26 * buoyancy**5.22
        )
    elif form == "refrigerant":
        nusselt = 207 * flux**0.745 * densities**0.581 * state.prandtl**0.533
    else:
        capillary = diffusion * bubble * density / state["surface_tension"]
        nusselt = 0.23 * flux**0.674 * densities**0.297 * latent**0.371 * buoyancy**-1.73 * capillary**0.35
    return nusselt * conductivity / bubble


def rohsenow(q: Array, state: State, rohsenow_csf: float) -> Array:
    """c_p·θ/r = C_sf·(ql/(μr))^(1/3)·Pr^s, with s = 1 for water and 1.7 for other liquids."""
    reynolds = q * state.capillary_length / (state["viscosity"] * state["latent_heat"])
    jakob = rohsenow_csf * reynolds ** (1 / 3) * state.prandtl ** (1.0 if _is_water(state) else 1.7)
    return q * state["cp"] / (jakob * state["latent_heat"])


def has_critical_flux(state: State) -> bool:
    return {"latent_heat", "density", "vapour_density", "surface_tension"} <= set(state.fluid.curves)


def critical_flux(state: State) -> Array:
    """Zuber's limit of nucleate boiling in W/m²: (π/24)·r·√ρ''·(σg(ρ' − ρ''))^(1/4)."""
    buoyancy = state["surface_tension"] * GRAVITY * state.density_difference
    return np.pi / 24 * state["latent_heat"] * np.sqrt(state["vapour_density"]) * buoyancy**0.25

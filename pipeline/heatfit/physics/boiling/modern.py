"""The pool-boiling correlations in use today. Each returns α in W/(m² K) from the flux q in W/m²; π is p/p_c."""

import re
from enum import Enum, auto

import numpy as np

from heatfit.arrays import Array
from heatfit.messages import InputError
from heatfit.physics.fluids.saturation import GRAVITY, SaturationState

# α at π = 0.1, 20 kW/m² and Ra = 0.4 µm: the VDI Heat Atlas's values, as the ht library lists them.
GORENFLO_ALPHA0 = {
    "Acetone": 3300, "Ammonia": 7000, "Argon": 8200, "Benzene": 2900, "CarbonDioxide": 5100, "Ethane": 4500,
    "Ethanol": 4400, "Helium": 2000, "Hydrogen": 24000, "Isopentane": 2500, "Methane": 7000, "Methanol": 5400,
    "Neon": 20000, "Nitrogen": 10000, "Oxygen": 9500, "R11": 2800, "R113": 2650, "R114": 3800, "R115": 3200,
    "R12": 4000, "R13": 3900, "R134a": 4500, "R14": 4750, "R22": 3900, "R227EA": 3800, "R23": 4400, "R40": 4400,
    "RC318": 4200, "SulfurHexafluoride": 3700, "Toluene": 2800, "Water": 5600, "n-Butane": 3600, "n-Heptane": 3200,
    "n-Hexane": 3300, "n-Pentane": 3400, "n-Propane": 4000,
}  # fmt: skip
_GORENFLO_FLUX = 20e3  # W/m²
_GORENFLO_ROUGHNESS = 0.4e-6  # m
_MICROMETRE = 1e-6  # m
_KILOPASCAL = 1000  # Pa


class _StephanForm(Enum):
    WATER = auto()
    REFRIGERANT = auto()
    GENERAL = auto()


_CONTACT_ANGLE = {_StephanForm.WATER: 45, _StephanForm.REFRIGERANT: 35, _StephanForm.GENERAL: 35}  # degrees
_STEPHAN_RANGE = {
    _StephanForm.WATER: (1e-4, 0.886),
    _StephanForm.REFRIGERANT: (3e-3, 0.78),
    _StephanForm.GENERAL: (1e-4, 0.97),
}


def _is_water(state: SaturationState) -> bool:
    return state.fluid.name == "Water"


def cooper(q: Array, state: SaturationState, roughness_rp: float = 1e-6) -> Array:
    """α = 55·π^(0.12 − 0.2·lg Rp)·(−lg π)^−0.55·M^−0.5·q^0.67 (Cooper 1984), for π from 0.001 to 0.9.

    In the formula, Rp is in µm and the molar mass M in kg/kmol.

    Parameters
    ----------
    q : array
        Heat flux, W/m².
    state : State
        The boiling fluid.
    roughness_rp : float
        Rp, m.

    Returns
    -------
    array
        α, W/(m² K).

    Examples
    --------
    The ht library gives 9531 W/(m² K):

    >>> water = heatfit.saturated("water").at_pressure(101325)
    >>> print(f"{cooper(1e5, water):.0f}")
    9531
    """
    reduced = state.reduced_pressure
    exponent = 0.12 - 0.2 * np.log10(roughness_rp / _MICROMETRE)
    pressure_effect = reduced**exponent * (-np.log10(reduced)) ** -0.55
    return 55 * pressure_effect * state.fluid.constant("molar_mass") ** -0.5 * q**0.67


def gorenflo(
    q: Array, state: SaturationState, roughness_ra: float = 0.4e-6, gorenflo_alpha0: float | None = None
) -> Array:
    """α = α₀·F·(q/20 kW/m²)^n·(Ra/0.4 µm)^0.133 (Gorenflo, VDI Heat Atlas 1993), for π from 0.0005 to 0.95.

    - Water: F = 1.73π^0.27 + (6.1 + 0.68/(1 − π))·π², and n = 0.9 − 0.3π^0.15.
    - Other fluids: F = 1.2π^0.27 + (2.5 + 1/(1 − π))·π, and n = 0.9 − 0.3π^0.3.

    Parameters
    ----------
    q : array
        Heat flux, W/m².
    state : State
        The boiling fluid.
    roughness_ra : float
        Ra, m.
    gorenflo_alpha0 : float, optional
        α₀, W/(m² K); by default from `GORENFLO_ALPHA0`.

    Returns
    -------
    array
        α, W/(m² K).

    Examples
    --------
    The ht library gives 7775 W/(m² K):

    >>> water = heatfit.saturated("water").at_pressure(101325)
    >>> print(f"{gorenflo(1e5, water):.0f}")
    7775
    """
    reduced = state.reduced_pressure
    reference = gorenflo_alpha0 if np.any(gorenflo_alpha0) else GORENFLO_ALPHA0.get(state.fluid.name)
    if reference is None:
        raise InputError("missing_key", "", f"It needs gorenflo_alpha0, which is not tabulated for {state.fluid.name}.")
    if _is_water(state):
        pressure_effect = 1.73 * reduced**0.27 + (6.1 + 0.68 / (1 - reduced)) * reduced**2
        flux_exponent = 0.9 - 0.3 * reduced**0.15
    else:
        pressure_effect = 1.2 * reduced**0.27 + (2.5 + 1 / (1 - reduced)) * reduced
        flux_exponent = 0.9 - 0.3 * reduced**0.3
    roughness_effect = (roughness_ra / _GORENFLO_ROUGHNESS) ** 0.133
    return reference * pressure_effect * (q / _GORENFLO_FLUX) ** flux_exponent * roughness_effect


def mostinski(q: Array, state: SaturationState) -> Array:
    """α = 0.00417·p_c^0.69·q^0.7·(1.8π^0.17 + 4π^1.2 + 10π^10), with p_c in kPa (Mostinski 1963).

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
    The ht library gives 9525 W/(m² K):

    >>> water = heatfit.saturated("water").at_pressure(101325)
    >>> print(f"{mostinski(1e5, water):.0f}")
    9525
    """
    reduced = state.reduced_pressure
    critical_kpa = state.fluid.constant("critical_pressure") / _KILOPASCAL
    pressure_effect = 1.8 * reduced**0.17 + 4 * reduced**1.2 + 10 * reduced**10
    return 0.00417 * critical_kpa**0.69 * q**0.7 * pressure_effect


def _stephan_form(state: SaturationState) -> _StephanForm:
    if _is_water(state):
        return _StephanForm.WATER
    if re.match(r"RC?\d", state.fluid.name):
        return _StephanForm.REFRIGERANT
    return _StephanForm.GENERAL


def stephan_range(state: SaturationState) -> tuple[float, float]:
    """The range of the form of `stephan_abdelsalam` that applies to a fluid.

    Parameters
    ----------
    state : State
        The boiling fluid.

    Returns
    -------
    tuple of float
        The lowest and highest π.

    Examples
    --------
    >>> stephan_range(heatfit.saturated("R134a").at_temperature(0))
    (0.003, 0.78)
    """
    return _STEPHAN_RANGE[_stephan_form(state)]


def stephan_abdelsalam(q: Array, state: SaturationState) -> Array:
    """α by Stephan and Abdelsalam (1980), in their form for water, for refrigerants, or else their general one.

    - Water: Nu = 0.246·10⁷·X₁^0.673·X₄^−1.58·X₃^1.26·X₈^5.22
    - Refrigerants: Nu = 207·X₁^0.745·X₅^0.581·Pr^0.533
    - General: Nu = 0.23·X₁^0.674·X₅^0.297·X₄^0.371·X₈^−1.73·X₂^0.35

    Nu = αd/λ, where d = 0.0146·β·√2·l is the bubbles' diameter at departure, l the capillary length, and β the contact
    angle: 45° for water, else 35°. X₁ = qd/(λT), X₂ = a²ρ'/(σd), X₃ = c_p·Td²/a², X₄ = rd²/a², X₅ = ρ''/ρ' and
    X₈ = (ρ' − ρ'')/ρ', with the thermal diffusivity a, the latent heat r, and T in K. `stephan_range` gives the range.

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
    The ht library gives 2699 W/(m² K):

    >>> print(f"{stephan_abdelsalam(2e4, heatfit.saturated('R134a').at_pressure(3e5)):.0f}")
    2699
    """
    form = _stephan_form(state)
    diameter = 0.0146 * _CONTACT_ANGLE[form] * np.sqrt(2) * state.capillary_length
    diffusivity = state["conductivity"] / (state["density"] * state["cp"])
    x1 = q * diameter / (state["conductivity"] * state.kelvin)
    x2 = diffusivity**2 * state["density"] / (state["surface_tension"] * diameter)
    x3 = state["cp"] * state.kelvin * diameter**2 / diffusivity**2
    x4 = state["latent_heat"] * diameter**2 / diffusivity**2
    x5 = state["vapour_density"] / state["density"]
    x8 = state.density_difference / state["density"]
    if form is _StephanForm.WATER:
        nusselt = 0.246e7 * x1**0.673 * x4**-1.58 * x3**1.26 * x8**5.22
    elif form is _StephanForm.REFRIGERANT:
        nusselt = 207 * x1**0.745 * x5**0.581 * state.prandtl**0.533
    else:
        nusselt = 0.23 * x1**0.674 * x5**0.297 * x4**0.371 * x8**-1.73 * x2**0.35
    return nusselt * state["conductivity"] / diameter


def rohsenow(q: Array, state: SaturationState, rohsenow_csf: float) -> Array:
    """α = q/θ from c_p·θ/r = C_sf·(ql/(μr))^(1/3)·Pr^s (Rohsenow 1951).

    θ is the superheat, r the latent heat and l the capillary length; s is 1 for water and 1.7 for other liquids.

    Parameters
    ----------
    q : array
        Heat flux, W/m².
    state : State
        The boiling fluid.
    rohsenow_csf : float
        C_sf of the surface and the liquid, dimensionless.

    Returns
    -------
    array
        α, W/(m² K).

    Examples
    --------
    The ht library gives 11.2 kW/(m² K):

    >>> water = heatfit.saturated("water").at_pressure(101325)
    >>> print(f"{rohsenow(1e5, water, 0.013) / 1000:.1f}")
    11.2
    """
    reynolds = q * state.capillary_length / (state["viscosity"] * state["latent_heat"])
    prandtl_exponent = 1.0 if _is_water(state) else 1.7
    jakob = rohsenow_csf * reynolds ** (1 / 3) * state.prandtl**prandtl_exponent
    superheat = jakob * state["latent_heat"] / state["cp"]
    return q / superheat


def has_critical_flux(state: SaturationState) -> bool:
    """Whether the properties that `critical_flux` needs are known.

    Parameters
    ----------
    state : State
        The boiling fluid.

    Returns
    -------
    bool
        True if both densities, the latent heat and the surface tension are.

    Examples
    --------
    >>> has_critical_flux(heatfit.saturated("water").at_temperature(100))
    True
    """
    return {"latent_heat", "density", "vapour_density", "surface_tension"} <= set(state.fluid.curves)


def critical_flux(state: SaturationState) -> Array:
    """q = 0.131·r·√ρ''·(σg(ρ' − ρ''))^(1/4), the limit of nucleate boiling on a large flat heater (Zuber 1958).

    Parameters
    ----------
    state : State
        The boiling fluid, whose latent heat is r.

    Returns
    -------
    array
        W/m².

    Examples
    --------
    Water at 1 atm has the familiar 1.1 MW/m²:

    >>> water = heatfit.saturated("water").at_pressure(101325)
    >>> print(f"{critical_flux(water) / 1e6:.1f}")
    1.1
    """
    buoyancy = state["surface_tension"] * GRAVITY * state.density_difference
    return np.pi / 24 * state["latent_heat"] * np.sqrt(state["vapour_density"]) * buoyancy**0.25

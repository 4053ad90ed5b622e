"""Fluids from CoolProp. It takes seconds to import, so only a study that names such a fluid loads it."""

import re
from functools import cache
from typing import Any

import numpy as np

from heatfit.arrays import Array
from heatfit.messages import InputError, closest, quoted
from heatfit.physics.curves import Curve, tabulated
from heatfit.physics.liquid import Liquid

KELVIN = 273.15
_OUTPUTS = {"density": "D", "cp": "C", "viscosity": "V", "conductivity": "L"}


def library() -> Any:
    from CoolProp import CoolProp

    return CoolProp


def name_key(name: str) -> str:
    """One key for "Freon 21", "R-21" and "r21"."""
    key = re.sub(r"[\s_-]", "", name).casefold()
    key = re.sub(r"^(?:freon|refrigerant|h?c?fc|hfo)r?(?=c?\d)", "r", key)
    return "r" + key if re.fullmatch(r"c\d{3}", key) else key


@cache
def _names() -> dict[str, str]:
    listed = library().get_global_param_string
    names = {}
    for name in f"{listed('incompressible_list_pure')},{listed('incompressible_list_solution')}".split(","):
        names[name_key(name)] = names[name_key(f"INCOMP::{name}")] = f"INCOMP::{name}"
    for name in listed("FluidsList").split(","):
        aliases = library().get_fluid_param_string(name, "aliases").split(",")
        names |= {name_key(alias): name for alias in [*aliases, name] if len(alias) > 1}
    return names


def fluid_name(name: str) -> str:
    """CoolProp's own name for a fluid."""
    if found := _names().get(name_key(name)):
        return found
    near = closest(name, ["water", "glycerol", *sorted(set(_names().values()))])
    advice = f" Or did you mean {quoted(near)}?" if near else ""
    message = f'"{name}" is not a known fluid. Give its properties as a table: properties = "FILE.csv".{advice}'
    raise InputError("unknown_fluid", "", message)


def sampled(fluid: str, output: str, temperature: Array, *state: object) -> Array:
    """A property at each temperature (°C), NaN where CoolProp has none."""
    try:
        values = np.asarray(library().PropsSI(output, "T", temperature + KELVIN, *state, fluid), dtype=float)
    except ValueError:
        return np.full(temperature.shape, np.nan)
    return np.where(np.isfinite(values), values, np.nan)


def curve_through(temperature: Array, values: Array) -> Curve | None:
    known = values > 0
    return tabulated(temperature[known], values[known], logarithmic=True) if known.sum() > 3 else None


def _with_fraction(fluid: str, mass_fraction: float | None) -> str:
    solutions = library().get_global_param_string("incompressible_list_solution").split(",")
    is_solution = fluid.removeprefix("INCOMP::") in solutions
    if is_solution != (mass_fraction is not None):
        remedy = "is a solution. Add mass_fraction." if is_solution else "is no solution. Remove mass_fraction."
        raise InputError("bad_value", "", f"{fluid} {remedy}")
    if mass_fraction is None:
        return fluid
    state = library().AbstractState("INCOMP", fluid.removeprefix("INCOMP::"))
    low, high = (state.keyed_output(key) for key in (library().ifraction_min, library().ifraction_max))
    if not state.using_mass_fractions():
        raise InputError("bad_value", "", f"CoolProp states {fluid} by volume. Give a property table instead.")
    if not low <= mass_fraction <= high:
        raise InputError("bad_value", "", f"CoolProp has {fluid} for a mass_fraction of {low:g} to {high:g} only.")
    return f"{fluid}[{mass_fraction}]"


@cache
def coolprop_liquid(name: str, mass_fraction: float | None = None) -> Liquid:
    """A pure fluid as saturated liquid, which holds at any temperature below the critical, or an INCOMP liquid."""
    fluid = _with_fraction(fluid_name(name), mass_fraction)
    pure = not fluid.startswith("INCOMP::")
    low = library().PropsSI("Tmin", fluid)
    high = 0.98 * library().PropsSI("Tcrit", fluid) if pure else library().PropsSI("Tmax", fluid)
    temperature = np.linspace(low + 1e-6, high - 1e-6, 300) - KELVIN
    state = ("Q", 0) if pure else ("P", 5e6)  # high enough that no INCOMP liquid boils
    return _sampled_fluid(fluid, temperature, state)


@cache
def coolprop_gas(name: str, pressure: float) -> Liquid:
    """The same four properties for a gas at one pressure (Pa), from just above its dew point."""
    fluid = fluid_name(name)
    if fluid.startswith("INCOMP::") or pressure >= library().PropsSI("pcrit", fluid):
        raise InputError("bad_value", "", f"{fluid} is no gas at this pressure. Give a property table.")
    dew = library().PropsSI("T", "P", max(pressure, 1.001 * library().PropsSI("ptriple", fluid)), "Q", 1, fluid)
    temperature = np.linspace(dew + 0.1, min(library().PropsSI("Tmax", fluid), 1300.0), 300) - KELVIN
    return _sampled_fluid(fluid, temperature, ("P", pressure))


def _sampled_fluid(fluid: str, temperature: Array, state: tuple[str, float]) -> Liquid:
    curves = {}
    for quantity, output in _OUTPUTS.items():
        curve = curve_through(temperature, sampled(fluid, output, temperature, *state))
        if curve is None:
            raise InputError("unknown_fluid", "", f"CoolProp has no {quantity} for {fluid}. Give a property table.")
        curves[quantity] = curve
    return Liquid(fluid, f"CoolProp {library().get_global_param_string('version')}", **curves)

"""Fluids from CoolProp. It takes seconds to import, so only a study that names such a fluid loads it."""

import re
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from heatfit.arrays import Array
from heatfit.messages import InputError, Notice, quoted
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.fluids.property_curve import PropertyCurve, constant, tabulated
from heatfit.physics.fluids.trade_names import TRADE_NAMES, product_named
from heatfit.physics.fluids.water import water

KELVIN = 273.15
_OUTPUTS = {"density": "D", "cp": "C", "viscosity": "V", "conductivity": "L"}
_SAMPLES = 300  # temperatures in each curve
_FEWEST_SAMPLES = 4  # for a cubic
_INSIDE_LIMITS = 1e-6  # K; CoolProp refuses the very ends of its range
_NEAR_CRITICAL = 0.98  # of the critical temperature; beyond it cp rises too steeply to interpolate
_LIQUID_PRESSURE = 5e6  # Pa; high enough that no INCOMP liquid boils
_ABOVE_TRIPLE = 1.001  # of the triple point's pressure, below which there is no dew point
_ABOVE_DEW = 0.1  # K; on the saturation line itself, the phase is ambiguous
_HOTTEST_GAS = 1300.0  # K; a wider range would thin out the samples
_MIXING_TEMPERATURE = 20.0  # °C, at which a solution's parts by volume are taken to be measured
_REFRIGERANT_PREFIX = re.compile(r"^(?:freon|refrigerant|h?c?fc|hfo)r?(?=c?\d)")
# These are trade numbers, so FC does not stand for R in them: FC-40 is not chloromethane.
_FLUORINERTS = (40, 43, 70, 71, 72, 75, 77, 84, 87, 104, 770, 3283, 3284)
_ALIASES = {"c318": "rc318"} | {f"fc{number}": f"fc{number}" for number in _FLUORINERTS}
# CoolProp's meaning of names that commonly stand for something else.
_FALSE_FRIENDS = {
    "mea": "ethanol in water, not monoethanolamine",
    "mma": "methanol in water, not methyl methacrylate",
    "nak": "a molten nitrate salt, not the alloy of sodium and potassium",
}


def library() -> Any:
    """Import CoolProp.

    Returns
    -------
    module
        Its `CoolProp.CoolProp`, which works in SI with temperatures in K.

    Examples
    --------
    >>> round(library().PropsSI("Tcrit", "Water"), 3)
    647.096
    """
    from CoolProp import CoolProp

    return CoolProp


def name_key(name: str) -> str:
    """One key for the usual spellings of a fluid's name.

    Parameters
    ----------
    name : str
        In any case, with or without spaces and hyphens.

    Returns
    -------
    str
        The key.

    Examples
    --------
    >>> [name_key(name) for name in ("Freon 21", "R-21", "C-318", "FC-40")]
    ['r21', 'r21', 'rc318', 'fc40']
    """
    key = re.sub(r"[\s_-]", "", name).casefold()
    return _ALIASES.get(key) or _REFRIGERANT_PREFIX.sub("r", key)


@cache
def _names() -> dict[str, str]:
    listed = library().get_global_param_string
    names = {}
    for name in f"{listed('incompressible_list_pure')},{listed('incompressible_list_solution')}".split(","):
        names[name_key(name)] = names[name_key(f"INCOMP::{name}")] = f"INCOMP::{name}"
    names |= {name_key(trade_name): f"INCOMP::{code}" for trade_name, code in TRADE_NAMES.items()}
    for name in listed("FluidsList").split(","):
        names |= {name_key(alias): name for alias in [*library().get_aliases(name), name] if alias}
    return names


def _skeleton(word: str) -> str:
    return re.sub(r"([a-z])\1+", r"\1", word.replace("th", "t"))


def spelling_hint(name: str) -> str:
    """A question about a slip of the pen: a doubled letter, a lost h, or two letters swapped.

    Any other near miss may be another chemical, as methanal is beside methanol.

    Parameters
    ----------
    name : str
        One that is not known.

    Returns
    -------
    str
        A sentence with a blank before it, or nothing.

    Examples
    --------
    >>> spelling_hint("ethanoll"), spelling_hint("isopropanol")
    (' Or did you mean "Ethanol"?', '')
    """
    key = name_key(name)
    swaps = [key[:i] + key[i + 1] + key[i] + key[i + 2 :] for i in range(len(key) - 1) if key[i : i + 2].isalpha()]
    slips = set(map(_skeleton, [key, *swaps]))
    known = {**_names(), "glycerol": "glycerol", **{name_key(each): each for each in TRADE_NAMES}}
    # A code or a formula that is nearly the same is another fluid.
    near = {meant for word, meant in known.items() if re.match("[a-z]{5}", word) and _skeleton(word) in slips}
    return f" Or did you mean {quoted(sorted(near))}?" if near else ""


def fluid_name(name: str) -> str:
    """CoolProp's own name for a fluid.

    Parameters
    ----------
    name : str
        Any usual spelling or alias.

    Returns
    -------
    str
        With "INCOMP::" before it for a liquid that has no vapour in CoolProp.

    Raises
    ------
    InputError
        If the fluid is not known.

    Examples
    --------
    >>> fluid_name("NH3")
    'Ammonia'
    """
    if found := _names().get(name_key(name)):
        return found
    message = f'"{name}" is not a known fluid. Give its properties as a table: properties = "FILE.csv".'
    raise InputError("unknown_fluid", "", message + spelling_hint(name))


def sampled(fluid: str, output: str, temperature: Array, *state: object) -> Array:
    """A property from CoolProp at each temperature.

    Parameters
    ----------
    fluid, output : str
        CoolProp's names for the fluid and the property.
    temperature : array
        °C.
    *state : str and float
        The second input and its value in SI, such as "Q", 0 for saturated liquid.

    Returns
    -------
    array
        In SI; NaN where CoolProp has none.

    Examples
    --------
    >>> sampled("Water", "D", np.array([100.0, 500.0]), "Q", 0).round()
    array([958.,  nan])
    """
    try:
        values = np.asarray(library().PropsSI(output, "T", temperature + KELVIN, *state, fluid), dtype=float)
    except ValueError:
        return np.full(temperature.shape, np.nan)
    return np.where(np.isfinite(values), values, np.nan)


def curve_through(temperature: Array, values: Array) -> PropertyCurve | None:
    """A curve through the positive values, interpolated in their logarithm.

    Parameters
    ----------
    temperature : array
        Rising, °C.
    values : array
        In any unit; NaN where not known.

    Returns
    -------
    Curve or None
        None if fewer than four values are known.

    Examples
    --------
    >>> curve_through(np.arange(5.0), np.array([1, 2, 4, 8, np.nan])).high
    3.0
    """
    known = values > 0
    if known.sum() < _FEWEST_SAMPLES:
        return None
    return tabulated(temperature[known], values[known], logarithmic=True)


def _mass_share(fluid: str, volume_fraction: float) -> float:
    """All that is not water. CoolProp lacks most concentrates' density, so the contraction on mixing is left out."""
    state = ("T", _MIXING_TEMPERATURE + KELVIN, "P", _LIQUID_PRESSURE)
    density = library().PropsSI("D", *state, f"{fluid}[{volume_fraction}]")
    return float(1 - (1 - volume_fraction) * water().density(_MIXING_TEMPERATURE) / density)


def _with_fraction(fluid: str, mass_fraction: float | None) -> tuple[str, list[Notice]]:
    solutions = library().get_global_param_string("incompressible_list_solution").split(",")
    is_solution = fluid.removeprefix("INCOMP::") in solutions
    if is_solution and mass_fraction is None:
        raise InputError("bad_value", "", f"{fluid} is a solution. Add mass_fraction.")
    if not is_solution and mass_fraction is not None:
        raise InputError("bad_value", "", f"{fluid} is no solution. Remove mass_fraction.")
    if mass_fraction is None:
        return fluid, []
    state = library().AbstractState("INCOMP", fluid.removeprefix("INCOMP::"))
    stated = np.linspace(state.keyed_output(library().ifraction_min), state.keyed_output(library().ifraction_max))
    by_mass = stated if state.using_mass_fractions() else np.round([_mass_share(fluid, each) for each in stated], 3)
    if not by_mass[0] <= mass_fraction <= by_mass[-1]:
        message = f"CoolProp has {fluid} for a mass_fraction of {max(by_mass[0], 0):g} to {by_mass[-1]:g} only."
        raise InputError("bad_value", "", message)
    if state.using_mass_fractions():
        return f"{fluid}[{mass_fraction}]", []
    by_volume = round(float(np.interp(mass_fraction, by_mass, stated)), 3)
    message = (
        f"CoolProp states {fluid} by volume, so the mass_fraction of {mass_fraction:g} was taken as "
        f"{100 * by_volume:.0f} % by volume, which can be about 2 points too low. A property table is surer."
    )
    return f"{fluid}[{by_volume}]", [Notice("approximate_property", "", message)]


@cache
def coolprop_liquid(name: str, mass_fraction: float | None = None, transport: bool = True) -> Liquid:
    """A pure fluid as saturated liquid, up to 98 % of its critical temperature in K, or an INCOMP liquid.

    Parameters
    ----------
    name : str
        As for `fluid_name`.
    mass_fraction : float, optional
        The solute's, 0 to 1; for solutions only.
    transport : bool
        False leaves the viscosity and the conductivity NaN, which CoolProp lacks for many liquids.

    Returns
    -------
    Liquid
        Its properties in SI against °C.

    Examples
    --------
    >>> print(f"{coolprop_liquid('ethanol').density(20):.0f}")
    789
    """
    fluid, doubts = _with_fraction(fluid_name(name), mass_fraction)
    low = library().PropsSI("Tmin", fluid)
    if fluid.startswith("INCOMP::"):
        high = library().PropsSI("Tmax", fluid)
        state = ("P", _LIQUID_PRESSURE)
    else:
        high = _NEAR_CRITICAL * library().PropsSI("Tcrit", fluid)
        state = ("Q", 0)
    temperature = np.linspace(low + _INSIDE_LIMITS, high - _INSIDE_LIMITS, _SAMPLES) - KELVIN
    if meaning := _FALSE_FRIENDS.get(name_key(name)):
        message = f'In CoolProp, "{name}" is {meaning}. Write "{fluid_name(name)}" to confirm, or give a table.'
        doubts.append(Notice("ambiguous_fluid", "", message))
    if transport and (product := product_named(fluid_name(name).removeprefix("INCOMP::"))):
        message = (
            f"The viscosity of {product} is CoolProp's fit to the maker's table, and such a fit can be off by 20 % or "
            "more. Where that matters, give the data sheet's values as a property table."
        )
        doubts.append(Notice("approximate_property", "", message))
    return replace(_sampled_fluid(fluid, temperature, state, transport), doubts=tuple(doubts))


@cache
def coolprop_gas(name: str, pressure: float) -> Liquid:
    """A gas at one pressure, from just above its dew point to at most 1300 K.

    Parameters
    ----------
    name : str
        As for `fluid_name`.
    pressure : float
        Absolute and below the critical, Pa.

    Returns
    -------
    Liquid
        The same four properties as a liquid's, in SI against °C.

    Examples
    --------
    The standard atmosphere at sea level:

    >>> print(f"{coolprop_gas('air', 101325).density(15):.2f}")
    1.23
    """
    fluid = fluid_name(name)
    if fluid.startswith("INCOMP::") or pressure >= library().PropsSI("pcrit", fluid):
        raise InputError("bad_value", "", f"{fluid} is no gas at this pressure. Give a property table.")
    dew_pressure = max(pressure, _ABOVE_TRIPLE * library().PropsSI("ptriple", fluid))
    dew_point = library().PropsSI("T", "P", dew_pressure, "Q", 1, fluid)
    hottest = min(library().PropsSI("Tmax", fluid), _HOTTEST_GAS)
    temperature = np.linspace(dew_point + _ABOVE_DEW, hottest, _SAMPLES) - KELVIN
    return _sampled_fluid(fluid, temperature, ("P", pressure))


def _sampled_fluid(fluid: str, temperature: Array, state: tuple[str, float], transport: bool = True) -> Liquid:
    curves = {} if transport else dict.fromkeys(("viscosity", "conductivity"), constant(np.nan))
    for quantity, output in _OUTPUTS.items():
        if quantity in curves:
            continue
        curve = curve_through(temperature, sampled(fluid, output, temperature, *state))
        if curve is None:
            raise InputError("unknown_fluid", "", f"CoolProp has no {quantity} for {fluid}. Give a property table.")
        curves[quantity] = curve
    source = f"CoolProp {library().get_global_param_string('version')}"
    return Liquid(fluid, source, curves["density"], curves["cp"], curves["viscosity"], curves["conductivity"])

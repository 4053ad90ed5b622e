"""The user's own saturation table. It outranks the built-in properties, so each column is used or named."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from heatfit.ingest import properties
from heatfit.ingest.signals.scale import require_clear_scale
from heatfit.ingest.table import Column, Table
from heatfit.messages import InputError, Notice, quoted
from heatfit.physics.fluids.plausible import implausible
from heatfit.physics.fluids.property_curve import PropertyCurve, tabulated
from heatfit.physics.fluids.saturation import SaturatedFluid
from heatfit.units import Dimension
from heatfit.units import dimensions as dim

_VAPOUR = r"vap|gas|steam|dampf|''|″|_[gv]\b|^vg$"
_LIQUID = f"^(?!.*(?:{_VAPOUR}))"
# These share the unit of cp or of the latent heat.
_ENTROPY = r".*entrop|s[_ ]?(?:[fglv]|fg|['′″]*)$|c_?v\b"
_ENTHALPY = r"[hiu][_ ]?(?:[fglv]|['′″]+)$|.*(?:liquid|vapou?r|gas)\W+enthalp|enthalp\w+\W+(?:liquid|vapou?r|gas)\b"
_NOT_NEEDED = r"pr\b|pr['′″_]|prandtl"  # it follows from the others
_SAMPLES = 20  # temperatures at which a column's values are judged


@dataclass(frozen=True)
class _Property:
    dimension: Dimension
    chooses: str
    """What picks its column from those of this dimension."""
    called: str
    """The names by which a column is recognised as meant for it, whatever the unit."""


_DENSITY = r"densi[td]|dichte|^(?:rho|ρ)"
_VISCOSITY = r"vis[ck]|^(?:mu|μ|µ|eta|η|nu|ν)(?![a-z])"
_CONDUCTIVITY = r"conduct|wärmeleit|^(?:k|λ|lambda)(?![a-z])"
_LATENT_HEAT = r"latent|(?:heat|enthalpy) of e?vapo|^h_?[fl][gv]$"
_PROPERTIES = {
    "pressure": _Property(dim.PRESSURE, "", r"^(?:\w+ )?pressure|druck|^p_?(?:s|sat)?$"),
    "density": _Property(dim.DENSITY, _LIQUID, _DENSITY),
    "vapour_density": _Property(dim.DENSITY, _VAPOUR, _DENSITY),
    "latent_heat": _Property(dim.SPECIFIC_ENERGY, f"^(?!{_ENTHALPY})", _LATENT_HEAT),
    "cp": _Property(dim.SPECIFIC_HEAT, f"{_LIQUID}(?!{_ENTROPY})", r"^c_?p|specific heat|heat capacity"),
    "viscosity": _Property(dim.VISCOSITY, _LIQUID, _VISCOSITY),
    "vapour_viscosity": _Property(dim.VISCOSITY, _VAPOUR, _VISCOSITY),
    "conductivity": _Property(dim.CONDUCTIVITY, _LIQUID, _CONDUCTIVITY),
    "vapour_conductivity": _Property(dim.CONDUCTIVITY, _VAPOUR, _CONDUCTIVITY),
    "surface_tension": _Property(dim.SURFACE_TENSION, "", r"tension|spannung|^(?:sigma|σ)"),
}


def _own_curves(table: Table, base: SaturatedFluid) -> tuple[dict[str, PropertyCurve], list[Column]]:
    """The properties that the table states, directly or in another form, and the columns that they come from."""
    curves: dict[str, PropertyCurve] = {}
    used: list[Column] = []

    def read(dimension: Dimension, chooses: str) -> PropertyCurve | None:
        column = properties.property_column(table, dimension, chooses)
        if column is None:
            return None
        used.append(column)
        return properties.property_curve(table, column, dimension)

    for name, wanted in _PROPERTIES.items():
        if curve := read(wanted.dimension, wanted.chooses):
            curves[name] = curve
    for prefix, phase in (("", _LIQUID), ("vapour_", _VAPOUR)):
        if prefix + "density" not in curves and (volume := read(dim.SPECIFIC_VOLUME, phase)):
            curves[prefix + "density"] = _reciprocal(volume)
        density = curves.get(prefix + "density") or base.curves.get(prefix + "density")
        if prefix + "viscosity" in curves or density is None:
            continue
        if kinematic := read(dim.KINEMATIC_VISCOSITY, f"{properties.NOT_A_DIFFUSIVITY}(?=.*?(?:{phase}))"):
            curves[prefix + "viscosity"] = properties.dynamic_viscosity(kinematic, density)
    return curves, used


def _reciprocal(curve: PropertyCurve) -> PropertyCurve:
    temperature = np.linspace(curve.low, curve.high, properties.RESAMPLED)
    return tabulated(temperature, 1 / curve(temperature), logarithmic=True)


def _refuse_if_replaced(table: Table, column: Column, built_in: list[str]) -> None:
    """A column that is named like a property must not give way to that property's built-in values."""
    for name in built_in:
        wanted = _PROPERTIES[name]
        if all(re.search(pattern, column.name, re.IGNORECASE) for pattern in (wanted.called, wanted.chooses)):
            require_clear_scale(table, column)
            message = (
                f"This looks like the {name.replace('_', ' ')}, but it needs numbers, and in its header a unit such "
                f"as {wanted.dimension.examples}. Correct it, or remove the column to use the built-in values."
            )
            raise InputError("bad_table", f'{table.path}, column "{column.label}"', message)


def _unused_notices(table: Table, used: list[Column], built_in: list[str]) -> list[Notice]:
    used = [*used, properties.required_column(table, dim.TEMPERATURE)]
    unused = [
        column.label
        for column in table.channels
        if column not in used
        and np.isfinite(column.values).any()
        and not re.match(_NOT_NEEDED, column.name, re.IGNORECASE)
    ]
    if not (unused and built_in):
        return []
    message = (
        f"No property was read from {quoted(unused)}, while {', '.join(built_in).replace('_', ' ')} kept the built-in "
        "values. If a column holds one of these, give it that property's unit; otherwise remove it."
    )
    return [Notice("property_not_used", table.path, message)]


def _implausible(table: Table, curves: Mapping[str, PropertyCurve], base: SaturatedFluid) -> list[Notice]:
    low = min(curve.low for curve in curves.values())
    high = max(curve.high for curve in curves.values())
    temperature = np.linspace(low, high, _SAMPLES)
    merged = {**base.curves, **curves}  # a density is judged beside the viscosity, whatever its source
    values = {name: curve(np.clip(temperature, curve.low, curve.high)) for name, curve in merged.items()}
    return implausible(table.path, temperature, values)


def read_saturated(table: Table, base: SaturatedFluid) -> SaturatedFluid:
    """`base`, with whichever properties the table has in place of its own."""
    curves, used = _own_curves(table, base)
    built_in = [name for name in _PROPERTIES if name in base.curves and name not in curves]
    for column in table.columns:
        _refuse_if_replaced(table, column, built_in)
    if not curves:
        raise InputError("bad_table", table.path, "No column has the unit of a property. Put units in the header.")
    own = f"{', '.join(name.replace('_', ' ') for name in curves)} from {table.path}"
    return replace(
        base,
        source="; ".join(filter(None, [own, base.source])),
        curves={**base.curves, **curves},
        doubts=(*base.doubts, *_unused_notices(table, used, built_in), *_implausible(table, curves, base)),
    )

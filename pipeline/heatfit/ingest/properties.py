"""The user's own property tables."""

import re
from dataclasses import replace

import numpy as np

from heatfit.arrays import Array
from heatfit.ingest.signals.scale import require_clear_scale
from heatfit.ingest.table import Column, Table
from heatfit.messages import InputError, quoted
from heatfit.physics.curves import Curve, tabulated
from heatfit.physics.liquid import Liquid
from heatfit.physics.saturation import SaturatedFluid
from heatfit.units import Dimension, fits, is_unit, to_si
from heatfit.units import dimensions as dim


def property_column(table: Table, dimension: Dimension, name: str = "") -> Column | None:
    """The column whose unit has this dimension, so that any language will do; `name` chooses among several."""
    found = [column for column in table.columns if column.unit and fits(column.unit, dimension)]
    if name:
        found = [column for column in found if re.search(name, column.name, re.IGNORECASE)]
    if len(found) > 1:
        message = f"{quoted(column.name for column in found)} all hold a {dimension.name}. Keep one."
        raise InputError("bad_table", table.path, message)
    return found[0] if found else None


def required_column(table: Table, dimension: Dimension) -> Column:
    if column := property_column(table, dimension):
        return column
    for column in table.channels:
        if not is_unit(column.unit or ""):
            require_clear_scale(table, column)  # a factor may be what hides the unit
    found = quoted(column.label for column in table.columns)
    message = f"No column has a unit of {dimension.name} ({dimension.examples}) in its header. Found: {found}."
    raise InputError("missing_column", table.path, message)


def _in_si(table: Table, column: Column, dimension: Dimension) -> Array:
    require_clear_scale(table, column)
    try:
        return to_si(column.values, column.unit or "", dimension)
    except InputError as error:
        raise error.within(f'{table.path}, column "{column.name}"') from None


def property_curve(table: Table, column: Column, dimension: Dimension) -> Curve:
    temperature = _in_si(table, required_column(table, dim.TEMPERATURE), dim.TEMPERATURE)
    values = _in_si(table, column, dimension)
    rows = np.flatnonzero(np.isfinite(temperature + values))
    rows = rows[np.argsort(temperature[rows])]
    where = f'{table.path}, column "{column.name}"'
    if len(rows) < 2:
        raise InputError("bad_table", where, "A property needs values at two temperatures or more. Add a row.")
    wrong = (values[rows] <= 0) | (np.diff(temperature[rows], prepend=-np.inf) == 0)
    if wrong.any():
        message = "Values must be positive and each temperature must stand once. Correct this row."
        raise InputError("bad_table", f"{where}, line {table.lines[rows[wrong][0]]}", message)
    steep = dimension in (dim.VISCOSITY, dim.KINEMATIC_VISCOSITY, dim.PRESSURE)
    return tabulated(temperature[rows], values[rows], logarithmic=steep)


def read_liquid(table: Table) -> Liquid:
    def curve(dimension: Dimension) -> Curve:
        return property_curve(table, required_column(table, dimension), dimension)

    density = curve(dim.DENSITY)
    if property_column(table, dim.KINEMATIC_VISCOSITY) and not property_column(table, dim.VISCOSITY):
        kinematic = curve(dim.KINEMATIC_VISCOSITY)
        temperature = np.linspace(kinematic.low, kinematic.high, 200)
        viscosity = tabulated(temperature, kinematic(temperature) * density(temperature), logarithmic=True)
    else:
        viscosity = curve(dim.VISCOSITY)
    return Liquid(
        table.path, "the study's own table", density, curve(dim.SPECIFIC_HEAT), viscosity, curve(dim.CONDUCTIVITY)
    )


_VAPOUR = r"vap|gas|steam|dampf|''|″|_[gv]\b"
_LIQUID = f"^(?!.*(?:{_VAPOUR}))"
_SATURATED = {
    "pressure": (dim.PRESSURE, ""),
    "density": (dim.DENSITY, _LIQUID),
    "vapour_density": (dim.DENSITY, _VAPOUR),
    "latent_heat": (dim.SPECIFIC_ENERGY, ""),
    "cp": (dim.SPECIFIC_HEAT, _LIQUID),
    "viscosity": (dim.VISCOSITY, _LIQUID),
    "conductivity": (dim.CONDUCTIVITY, _LIQUID),
    "surface_tension": (dim.SURFACE_TENSION, ""),
}


def read_saturated(table: Table, base: SaturatedFluid) -> SaturatedFluid:
    """`base`, with whichever properties the table has in place of its own."""
    columns = {name: (property_column(table, *wanted), wanted[0]) for name, wanted in _SATURATED.items()}
    curves = {name: property_curve(table, column, dimension) for name, (column, dimension) in columns.items() if column}
    if not curves:
        raise InputError("bad_table", table.path, "No column has the unit of a property. Put units in the header.")
    own = f"{', '.join(name.replace('_', ' ') for name in curves)} from {table.path}"
    return replace(base, source="; ".join(filter(None, [own, base.source])), curves={**base.curves, **curves})

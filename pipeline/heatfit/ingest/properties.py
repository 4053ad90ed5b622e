"""The user's own property tables."""

import re

import numpy as np

from heatfit.arrays import Array
from heatfit.ingest.signals.scale import require_clear_scale
from heatfit.ingest.table import Column, Table
from heatfit.messages import InputError, quoted
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.fluids.property_curve import PropertyCurve, tabulated
from heatfit.units import Dimension, fits, is_unit, to_si
from heatfit.units import dimensions as dim

RESAMPLED = 200  # temperatures for a property that is worked out from others
NOT_A_DIFFUSIVITY = r"^(?!.*(?:diffus|temperaturleit)|(?:a|α|alpha)(?![a-z]))"  # it has a kinematic viscosity's unit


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


def property_curve(table: Table, column: Column, dimension: Dimension) -> PropertyCurve:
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
    steep = dimension in (dim.VISCOSITY, dim.KINEMATIC_VISCOSITY, dim.PRESSURE, dim.SPECIFIC_VOLUME)
    return tabulated(temperature[rows], values[rows], logarithmic=steep)


def dynamic_viscosity(kinematic: PropertyCurve, density: PropertyCurve) -> PropertyCurve:
    temperature = np.linspace(kinematic.low, kinematic.high, RESAMPLED)
    return tabulated(temperature, kinematic(temperature) * density(temperature), logarithmic=True)


def read_liquid(table: Table) -> Liquid:
    def curve(dimension: Dimension) -> PropertyCurve:
        return property_curve(table, required_column(table, dimension), dimension)

    density = curve(dim.DENSITY)
    kinematic = None
    if not property_column(table, dim.VISCOSITY):
        kinematic = property_column(table, dim.KINEMATIC_VISCOSITY, NOT_A_DIFFUSIVITY)
    if kinematic:
        viscosity = dynamic_viscosity(property_curve(table, kinematic, dim.KINEMATIC_VISCOSITY), density)
    else:
        viscosity = curve(dim.VISCOSITY)
    return Liquid(
        table.path, "the study's own table", density, curve(dim.SPECIFIC_HEAT), viscosity, curve(dim.CONDUCTIVITY)
    )

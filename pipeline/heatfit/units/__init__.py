"""Units, at input and output only. Inside heatfit everything is SI, with temperatures in °C."""

from heatfit.units import dimensions
from heatfit.units.convert import dimension_of, fits, from_si, step_size, to_si
from heatfit.units.dimensions import Dimension
from heatfit.units.quantity import Quantity, parse_quantity
from heatfit.units.spelling import is_unit, pressure_reference

__all__ = [
    "Dimension",
    "Quantity",
    "dimension_of",
    "dimensions",
    "fits",
    "from_si",
    "is_unit",
    "parse_quantity",
    "pressure_reference",
    "step_size",
    "to_si",
]

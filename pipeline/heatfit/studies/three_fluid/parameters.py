"""The outlets over a grid of Horváth's four parameters."""

from dataclasses import dataclass
from itertools import product

from heatfit.arrays import Array
from heatfit.physics.three_fluid.layout import is_vanishing_limit, transfer_units_of
from heatfit.physics.three_fluid.solver import solve
from heatfit.studies.three_fluid.schema import ParameterTable


@dataclass(frozen=True)
class ParameterRow:
    """The outlets are linear in the intermediate inlet, so its values 0 and 1 give all others."""

    a: float
    b1: float
    b2: float
    c: float
    outlet_at_0: Array
    outlet_at_1: Array
    vanishing_rate: bool


def _rounded(outlets: Array) -> Array:
    """Without the solver's last digits, and without a negative zero."""
    return outlets.round(12) + 0.0


def parameter_rows(spec: ParameterTable) -> list[ParameterRow]:
    rows = []
    for a, b1, b2, c in product(spec.values, repeat=4):
        units = transfer_units_of({"a": a, "b1": b1, "b2": b2, "c": c})
        outlets = solve(units, spec.direction)[0].outlets
        at_0 = _rounded(outlets[:, 0])
        at_1 = _rounded(outlets[:, :2].sum(axis=1))
        rows.append(ParameterRow(a, b1, b2, c, at_0, at_1, is_vanishing_limit(units)))
    return rows

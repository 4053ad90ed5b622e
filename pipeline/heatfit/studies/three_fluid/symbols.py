"""The symbols of a three-fluid study."""

from heatfit.report.symbols import Symbol
from heatfit.studies.common.symbols import AREA, CONDUCTANCE, OVERALL

SYMBOLS = (
    OVERALL,
    AREA,
    CONDUCTANCE,
    Symbol("t", "temperature; an index names the fluid", "T"),
    Symbol("W", "capacity rate: mass flow times specific heat capacity"),
    Symbol("Φ", "a fluid's change of temperature over the largest difference between the inlets"),
    Symbol("s", "position along a fluid's path, from 0 to 1"),
    Symbol("x", "position along the exchanger's first side"),
    Symbol("X", "length of that side"),
    Symbol("y", "position along the exchanger's second side"),
    Symbol("Y", "length of the second side"),
    Symbol("ξ", "position along the first side, from 0 to 1"),
    Symbol("η", "position along the second side, from 0 to 1"),
    Symbol("a", "transfer units of fluid I: the conductance towards II over its own capacity rate"),
    Symbol("b1", "transfer units of fluid II, towards I"),
    Symbol("b2", "transfer units of fluid II, towards III"),
    Symbol("c", "transfer units of fluid III, towards II"),
)

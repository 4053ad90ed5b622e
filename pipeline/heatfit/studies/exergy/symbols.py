"""The symbols of an exergy study."""

from heatfit.report.symbols import Symbol
from heatfit.studies.common.symbols import AREA, CONDUCTANCE, OVERALL

SYMBOLS = (
    OVERALL,
    AREA,
    CONDUCTANCE,
    Symbol("Q", "duty: the heat flow between the streams"),
    Symbol("ϑ", "temperature difference between the streams", "ΔT"),
    Symbol("ϑ_m", "logarithmic mean temperature difference", "LMTD"),
    Symbol("ϑ_e", "temperature difference at the wider end", "ΔT_e"),
    Symbol("ϑ_a", "terminal temperature difference, at the narrower end", "ΔT_a"),
    Symbol("T", "temperature"),
    Symbol("T_u", "absolute temperature of the surroundings"),
    Symbol("T_W", "mean absolute temperature of the cold side"),
    Symbol("T_D", "mean absolute temperature of the hot side"),
    Symbol("ΔT_D", "change in temperature of the hot side"),
    Symbol("ΔT_W", "change in temperature of the cold side"),
    Symbol("ΔE", "loss of exergy"),
    Symbol("K", "total cost, in the formula; after a number it is the kelvin"),
    Symbol("ε", "cost of a unit of lost power"),
    Symbol("φ", "cost of a unit of area"),
    Symbol("ζ", "exergetic efficiency"),
    Symbol("τ", "parity factor, which weighs the cost of lost power against that of area; not a time"),
    Symbol("μ", "ratio of the streams' capacity rates"),
)

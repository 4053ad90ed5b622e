"""The symbols of a heating-time study."""

from heatfit.report.symbols import Symbol
from heatfit.studies.common.symbols import BATCH, GROUPS, TRANSFER

SYMBOLS = (
    *TRANSFER,
    *BATCH,
    Symbol("t₀", "temperature of the batch at the start", "T₀"),
    Symbol("δ", "thickness of the wall"),
    Symbol("C", "overall heat-transfer coefficient per degree Celsius of the batch, where the two are proportional"),
    Symbol("m", "exponent with which the viscosity falls as the temperature rises"),
    Symbol("Θ", "time that one more degree takes"),
    *GROUPS,
)

"""The symbols of an exchanger study."""

from heatfit.report.symbols import Symbol
from heatfit.studies.common.symbols import CONDUCTIVITY, GROUPS, TIME, TRANSFER

SYMBOLS = (
    *TRANSFER,
    Symbol("Q", "duty: the heat flow between the streams"),
    Symbol("t", "temperature", "T"),
    Symbol("t_in", "inlet temperature", "T_in"),
    Symbol("t_out", "outlet temperature", "T_out"),
    # In cross flow or a shell it is not the logarithmic mean, so LMTD would be wrong as its name.
    Symbol("Δt_m", "mean temperature difference; in counterflow and parallel flow it is the LMTD", "ΔT_m"),
    Symbol("Δt_in", "difference between the inlet temperatures", "ΔT_in"),
    TIME,
    Symbol("ṁ", "mass flow"),
    Symbol("c_p", "specific heat capacity"),
    Symbol("W_min", "the smaller capacity rate: mass flow times specific heat capacity"),
    Symbol("ε", "effectiveness"),
    Symbol("NTU", "number of transfer units"),
    Symbol("R", "thermal resistance that does not change with the flows"),
    Symbol("c", "thermal resistance of a stream's film at a flow of 1 kg/s"),
    Symbol("n", "exponent of a stream's flow"),
    *GROUPS,
    Symbol("C", "constant of the tube's correlation"),
    Symbol("a", "exponent of the Reynolds number"),
    Symbol("b", "exponent of the Prandtl number"),
    CONDUCTIVITY,
)

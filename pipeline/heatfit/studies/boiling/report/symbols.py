"""The symbols of a boiling study."""

from heatfit.report.symbols import Symbol
from heatfit.studies.common.symbols import CONDUCTIVITY, TIME

SYMBOLS = (
    Symbol("α", "film heat-transfer coefficient of boiling", "h"),
    Symbol("q", "heat flux"),
    Symbol("θ", "superheat: the wall's temperature minus that of saturation", "ΔT_sat"),
    Symbol("t", "temperature", "T"),
    Symbol("t_wall", "temperature of the boiling surface", "T_wall"),
    Symbol("t_sat", "saturation temperature", "T_sat"),
    Symbol("t_sensor", "temperature at the heater's sensors", "T_sensor"),
    TIME,
    Symbol("p", "pressure"),
    Symbol("p₀", "reference pressure"),
    # No area has a symbol here, so the constant keeps the name that it has in results.json.
    Symbol("A", "constant of the power law; not an area"),
    Symbol("n", "exponent of the heat flux"),
    Symbol("m", "exponent of the pressure"),
    CONDUCTIVITY,
    Symbol("P", "power of the heater"),
    Symbol("R", "outer radius of the tube"),
    Symbol("r", "inner radius of the tube"),
    Symbol("L", "heated length of the tube"),
    Symbol("s", "depth of the sensors in the tube's wall"),
    Symbol("x", "depth below the boiling surface"),
    Symbol("u", "integral of the thermal conductivity from the room's temperature"),
    Symbol("m_fin", "fin parameter of the rod"),
)

"""The kinds of quantity that heatfit reads."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Dimension:
    name: str
    si: str
    examples: str


TEMPERATURE = Dimension("temperature", "°C", "°C, K or °F")
TEMPERATURE_DIFFERENCE = Dimension("temperature difference", "K", "K or °F")
TIME = Dimension("time", "s", "s, min or h")
LENGTH = Dimension("length", "m", "mm, m or in")
AREA = Dimension("area", "m²", "m2 or ft2")
VOLUME = Dimension("volume", "m³", "L, mL or gal")
MASS = Dimension("mass", "kg", "kg, g or lb")
MASS_FLOW = Dimension("mass flow", "kg/s", "kg/h, kg/s or lb/h")
VOLUME_FLOW = Dimension("volume flow", "m³/s", "L/min, m3/h or gpm")
SPEED = Dimension("rotational speed", "1/s", "rpm or 1/s")
PRESSURE = Dimension("pressure", "Pa", "bara, barg, kPa, ata or psig")
PRESSURE_DIFFERENCE = Dimension("pressure difference", "Pa", "Pa, mbar, mmH2O or inH2O")
DENSITY = Dimension("density", "kg/m³", "kg/m3 or lb/ft3")
SPECIFIC_VOLUME = Dimension("specific volume", "m³/kg", "m3/kg or ft3/lb")
VISCOSITY = Dimension("dynamic viscosity", "Pa s", "mPa s or cP")
KINEMATIC_VISCOSITY = Dimension("kinematic viscosity", "m²/s", "mm2/s or cSt")
DIFFUSIVITY = Dimension("thermal diffusivity", "m²/s", "m2/s or mm2/s")
CONDUCTIVITY = Dimension("thermal conductivity", "W/(m K)", "W/(m K), kcal/(m h K) or Btu/(h ft °F)")
SPECIFIC_HEAT = Dimension("specific heat capacity", "J/(kg K)", "kJ/(kg K), kcal/(kg K) or Btu/(lb °F)")
HEAT_CAPACITY = Dimension("heat capacity", "J/K", "kJ/K or Btu/°F")
COEFFICIENT = Dimension("heat-transfer coefficient", "W/(m² K)", "W/(m2 K), kcal/(m2 h K) or Btu/(h ft2 °F)")
RESISTANCE = Dimension("thermal resistance of a unit area", "m² K/W", "m2 K/W or h ft2 °F/Btu")
WHOLE_RESISTANCE = Dimension("thermal resistance", "K/W", "K/W or K/kW")
CONDUCTANCE = Dimension("conductance", "W/K", "W/K or kcal/(h K)")
POWER = Dimension("power", "W", "W, kW or kcal/h")
HEAT_FLUX = Dimension("heat flux", "W/m²", "W/m2, kW/m2 or Btu/(h ft2)")
VOLTAGE = Dimension("voltage", "V", "V or mV")
CURRENT = Dimension("current", "A", "A or mA")
SPECIFIC_ENERGY = Dimension("latent heat", "J/kg", "kJ/kg, kcal/kg or Btu/lb")
SURFACE_TENSION = Dimension("surface tension", "N/m", "mN/m or dyn/cm")
VELOCITY = Dimension("velocity", "m/s", "m/s, ft/s, km/h or mph")
FRACTION = Dimension("fraction", "1", "%")

FLOWS = (MASS_FLOW, VOLUME_FLOW)

"""The symbols that mean the same in several kinds of study."""

from heatfit.report.symbols import Symbol

OVERALL = Symbol("k", "overall heat-transfer coefficient", "U")
FILM = Symbol("α", "film heat-transfer coefficient", "h")
AREA = Symbol("F", "heat-transfer area", "A")
CONDUCTANCE = Symbol("kF", "overall heat-transfer coefficient times area", "UA")
TRANSFER = (OVERALL, FILM, AREA, CONDUCTANCE)
TIME = Symbol("τ", "time", "t")
CONDUCTIVITY = Symbol("λ", "thermal conductivity")

BATCH = (
    Symbol("t", "temperature of the batch", "T"),
    Symbol("T", "temperature of the service, which heats or cools the batch", "T_s"),
    TIME,
    Symbol("α_outer", "film heat-transfer coefficient on the service's side", "h_outer"),
    Symbol("G", "mass of the batch"),
    Symbol("c", "specific heat capacity of the batch"),
    Symbol("Wc′", "capacity rate of the coolant: its mass flow times its specific heat capacity"),
    CONDUCTIVITY,
    Symbol("μ", "dynamic viscosity"),
)
GROUPS = (Symbol("Nu", "Nusselt number"), Symbol("Re", "Reynolds number"), Symbol("Pr", "Prandtl number"))

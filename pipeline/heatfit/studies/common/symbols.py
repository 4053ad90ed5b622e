"""The symbols that mean the same in several kinds of study, and those that a study file marks in its own prose."""

from typing import Any, TypeVar

from heatfit.report.symbols import Symbol
from heatfit.schema import Section
from heatfit.sentences import marked

SomeSection = TypeVar("SomeSection", bound=Section)

OVERALL = Symbol("k", "overall heat-transfer coefficient", "U")
FILM = Symbol("α", "film heat-transfer coefficient", "h")
AREA = Symbol("F", "heat-transfer area", "A")
CONDUCTANCE = Symbol("kF", "overall heat-transfer coefficient times area", "UA")
TRANSFER = (OVERALL, FILM, AREA, CONDUCTANCE)
TIME = Symbol("τ", "time", "t")
CONDUCTIVITY = Symbol("λ", "thermal conductivity", "k")

BATCH = (
    Symbol("t", "temperature of the batch", "T"),
    Symbol("T", "temperature of the service, which heats or cools the batch", "T_s"),
    TIME,
    Symbol("α_outer", "film heat-transfer coefficient on the service's side", "h_outer"),
    Symbol("G", "mass of the batch", "M"),
    Symbol("c", "specific heat capacity of the batch"),
    Symbol("Wc′", "capacity rate of the coolant: its mass flow times its specific heat capacity", "ṁc"),
    CONDUCTIVITY,
    Symbol("μ", "dynamic viscosity"),
)
GROUPS = (Symbol("Nu", "Nusselt number"), Symbol("Re", "Reynolds number"), Symbol("Pr", "Prandtl number"))

_PROSE = ("description", "title", "note", "row", "column", "heading", "caption", "reason", "assumed", "says")
_WITH_PROSE = ("published", "overview", "tests")


def with_marked_prose(section: SomeSection) -> SomeSection:
    """Read the backticks in the prose of a study or a case, and of what it quotes from a paper, as marks of symbols."""
    changes: dict[str, Any] = {key: marked(text) for key, text in section if key in _PROSE and text}
    changes |= {key: tuple(map(with_marked_prose, entries)) for key, entries in section if key in _WITH_PROSE}
    return section.model_copy(update=changes)

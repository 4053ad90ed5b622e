"""The kinds of study. Each is one folder, whose `study` module has a `KIND`, and one line here."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from heatfit.messages import InputError, suggest

if TYPE_CHECKING:
    from heatfit.studies.common.kind import Kind

FILE_NAME = "study.toml"
KINDS = {
    "vessel": "heatfit.studies.vessel.study",
    "boiling": "heatfit.studies.boiling.study",
    "exchanger": "heatfit.studies.exchanger.study",
    "convection": "heatfit.studies.convection.study",
    "heating-time": "heatfit.studies.heating_time.study",
    "three-fluid": "heatfit.studies.three_fluid.study",
    "exergy": "heatfit.studies.exergy.study",
    "formula": "heatfit.quick.refit.study",
}


def load_kind(name: object) -> "Kind[Any, Any]":
    if not isinstance(name, str) or name not in KINDS:
        problem = f'"{name}" is not a kind of study.' if name else 'The key is missing; add, say, kind = "vessel".'
        raise InputError("bad_value", "kind", f"{problem} {suggest(str(name or ''), KINDS)}")
    kind: Kind[Any, Any] = import_module(KINDS[name]).KIND
    return kind


def measured_kinds() -> list[str]:
    """The names of the kinds that read logs. Finding them imports every kind."""
    return [name for name in KINDS if load_kind(name).plan]

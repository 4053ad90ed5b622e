"""Reduce heat-transfer experiments. The names in `__all__` are the public API; docs/python.md describes them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from heatfit.examples import copy_examples
    from heatfit.fit.estimate import Estimate
    from heatfit.ingest.options import ReadOptions
    from heatfit.ingest.reader import read_log
    from heatfit.messages import InputError, Notice
    from heatfit.physics.boiling import boiling_coefficient
    from heatfit.physics.fluids import liquid
    from heatfit.physics.saturation import saturated
    from heatfit.quick.inspection import inspect_log
    from heatfit.quick.table_fit import fit_table
    from heatfit.quick.transient import transient
    from heatfit.runner import run
    from heatfit.studies.drafting import draft_study
    from heatfit.studies.reduction import reduce_study
    from heatfit.studies.simulation import simulate

__all__ = [
    "Estimate",
    "InputError",
    "Notice",
    "ReadOptions",
    "boiling_coefficient",
    "copy_examples",
    "draft_study",
    "fit_table",
    "inspect_log",
    "liquid",
    "read_log",
    "reduce_study",
    "run",
    "saturated",
    "simulate",
    "transient",
]

# Imported on first use, so that the command line starts at once.
_HOMES = {
    "Estimate": "fit.estimate",
    "InputError": "messages",
    "Notice": "messages",
    "ReadOptions": "ingest.options",
    "boiling_coefficient": "physics.boiling",
    "copy_examples": "examples",
    "draft_study": "studies.drafting",
    "fit_table": "quick.table_fit",
    "inspect_log": "quick.inspection",
    "liquid": "physics.fluids",
    "read_log": "ingest.reader",
    "reduce_study": "studies.reduction",
    "run": "runner",
    "saturated": "physics.saturation",
    "simulate": "studies.simulation",
    "transient": "quick.transient",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'heatfit' has no attribute {name!r}")
    return getattr(import_module(f"heatfit.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)

"""Reduce heat-transfer experiments. The names in `__all__` are the public API; docs/python.md describes them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from heatfit.examples import copy_examples
    from heatfit.fit.estimate import Estimate
    from heatfit.fit.formulas.correlation import Correlation
    from heatfit.fit.wilson_arrays import fit_wilson
    from heatfit.ingest.options import ReadOptions
    from heatfit.ingest.reader import read_log
    from heatfit.messages import InputError, Notice
    from heatfit.physics.boiling import boiling_coefficient
    from heatfit.physics.exergy import exergy_loss, optimal_mean_difference, parity_factor, terminal_difference
    from heatfit.physics.fluids.lookup import liquid, saturated
    from heatfit.physics.rating import effectiveness, log_mean_difference, transfer_units
    from heatfit.physics.three_fluid.exchanger import three_fluid, three_fluid_dimensionless
    from heatfit.physics.vessel.heating_time import (
        PowerOfTemperature,
        approximate_k,
        heating_time,
        temperature_limit,
        time_at_speed,
        viscosity_exponent,
    )
    from heatfit.quick.inspection import inspect_log
    from heatfit.quick.refit.table_fit import fit_table
    from heatfit.quick.transient import transient
    from heatfit.runner import run
    from heatfit.studies.authoring.drafting import draft_study
    from heatfit.studies.authoring.simulation import simulate
    from heatfit.studies.common.reduction import reduce_study

__version__ = "0.2.0"

__all__ = [
    "Correlation",
    "Estimate",
    "InputError",
    "Notice",
    "PowerOfTemperature",
    "ReadOptions",
    "approximate_k",
    "boiling_coefficient",
    "copy_examples",
    "draft_study",
    "effectiveness",
    "exergy_loss",
    "fit_table",
    "fit_wilson",
    "heating_time",
    "inspect_log",
    "liquid",
    "log_mean_difference",
    "optimal_mean_difference",
    "parity_factor",
    "read_log",
    "reduce_study",
    "run",
    "saturated",
    "simulate",
    "temperature_limit",
    "terminal_difference",
    "three_fluid",
    "three_fluid_dimensionless",
    "time_at_speed",
    "transfer_units",
    "transient",
    "viscosity_exponent",
]

# Imported on first use, so that the command line starts at once.
_HOMES = {
    "Correlation": "fit.formulas.correlation",
    "Estimate": "fit.estimate",
    "InputError": "messages",
    "Notice": "messages",
    "PowerOfTemperature": "physics.vessel.heating_time",
    "ReadOptions": "ingest.options",
    "approximate_k": "physics.vessel.heating_time",
    "boiling_coefficient": "physics.boiling",
    "copy_examples": "examples",
    "draft_study": "studies.authoring.drafting",
    "effectiveness": "physics.rating",
    "exergy_loss": "physics.exergy",
    "fit_table": "quick.refit.table_fit",
    "fit_wilson": "fit.wilson_arrays",
    "heating_time": "physics.vessel.heating_time",
    "inspect_log": "quick.inspection",
    "liquid": "physics.fluids.lookup",
    "log_mean_difference": "physics.rating",
    "optimal_mean_difference": "physics.exergy",
    "parity_factor": "physics.exergy",
    "read_log": "ingest.reader",
    "reduce_study": "studies.common.reduction",
    "run": "runner",
    "saturated": "physics.fluids.lookup",
    "simulate": "studies.authoring.simulation",
    "temperature_limit": "physics.vessel.heating_time",
    "terminal_difference": "physics.exergy",
    "three_fluid": "physics.three_fluid.exchanger",
    "three_fluid_dimensionless": "physics.three_fluid.exchanger",
    "time_at_speed": "physics.vessel.heating_time",
    "transfer_units": "physics.rating",
    "transient": "quick.transient",
    "viscosity_exponent": "physics.vessel.heating_time",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'heatfit' has no attribute {name!r}")
    return getattr(import_module(f"heatfit.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)

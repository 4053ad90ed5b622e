"""Whether a case stays within the ranges of its correlation and of its liquid's properties."""

import numpy as np

from heatfit.arrays import Array
from heatfit.campaign.context import StudyContext
from heatfit.physics.vessel.batch import impeller_reynolds
from heatfit.report.tables.table import range_text
from heatfit.studies.heating_time.model import BatchModel, SolvedBatch
from heatfit.studies.heating_time.states import flux_at

_MARGIN = 1.25  # a fitted point is the middle of a stretch, whose ends lie beyond it


def _check_number(name: str, values: Array, fitted: tuple[float, float], where: str, context: StudyContext) -> None:
    low, high = fitted
    if values.min() < low / _MARGIN or values.max() > high * _MARGIN:
        message = (
            f"{name} runs from {range_text(values)}, but the correlation holds for "
            f"{range_text(fitted)}. The time is an extrapolation."
        )
        context.warn("outside_fitted_range", where, message)


def check_ranges(model: BatchModel, solution: SolvedBatch, context: StudyContext) -> None:
    case = model.case
    liquid = model.liquid
    if liquid is None:
        return
    where = f"case {case.id}"
    batch = np.linspace(case.start.value, case.end.value, 20)
    liquid.require_near_range(batch, "")
    surface = None
    if model.law and solution.alpha and case.impeller_diameter and case.speed:
        reynolds = impeller_reynolds(
            case.impeller_diameter.value, case.speed.value, liquid.density(batch), liquid.viscosity(batch)
        )
        _check_number("Re", reynolds, model.law.reynolds_range, where, context)
        _check_number("Pr", liquid.prandtl(batch), model.law.prandtl_range, where, context)
        viscosity_ratio_exponent = model.law.constants[3]
        if viscosity_ratio_exponent:
            surface = batch + flux_at(model, solution, batch) / solution.alpha(batch)
    context.warnings += liquid.range_notices(where, batch, surface)

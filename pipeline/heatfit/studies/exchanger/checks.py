"""What a Wilson fit warns about."""

from collections.abc import Mapping

import numpy as np

from heatfit.arrays import floats
from heatfit.campaign.context import StudyContext
from heatfit.campaign.points import suspected
from heatfit.fit.checks import check_exponent, check_outlier, check_scatter
from heatfit.fit.regression import slope_weights
from heatfit.physics.liquid import Liquid
from heatfit.sentences import say
from heatfit.studies.exchanger.wilson import Wilson

_USUAL_EXPONENTS = (0.25, 1.1)
_WIDEST_EXPONENT = 0.15


def check_wilson(wilson: Wilson, context: StudyContext) -> None:
    if wilson.resistance.value < 0:
        message = say(
            "The fixed resistance comes out negative, {resistance: K/W}. Check the exponents and the flow regime.",
            resistance=wilson.resistance,
        )
        context.warn("negative_resistance", "Wilson fit", message)
    context.warnings += check_scatter(wilson.deviations, "Wilson fit", "Check the flows and the sensors.")
    for name, side in wilson.sides.items():
        exponent = side.exponent.scaled(-1.0 if side.exponent.value < 0 else 1.0)  # a condensing film's is negative
        advice, where = "Widen the range, or fix it.", f"Wilson fit, stream {name}"
        context.warnings += check_exponent("n", exponent, _USUAL_EXPONENTS, where, advice, _WIDEST_EXPONENT)
    columns = [np.ones(len(wilson.points)), *(side.film for side in wilson.sides.values())]
    columns += [side.film * np.log(wilson.data.x[name]) for name, side in wilson.sides.items() if side.exponent.u]
    places = [suspected(point.setting, "kF") for point in wilson.points]
    design = np.column_stack(columns) / wilson.fitted[:, None]
    context.warnings += check_outlier(design, -np.log1p(wilson.deviations), places, "Check its readings.")


def check_viscosity(wilson: Wilson, fluids: Mapping[str, Liquid | None], context: StudyContext) -> None:
    """Only a viscosity that follows the stream's own flow can pass for an effect of that flow."""
    for name, side in wilson.sides.items():
        if fluid := fluids.get(name):
            flow = np.log(wilson.data.x[name])
            viscosity = np.log(fluid.viscosity(floats([point.streams[name].mean for point in wilson.points])))
            change = float(np.expm1(slope_weights(flow) @ viscosity * np.ptp(flow)))
            if abs(change) > 0.1 and side.film.mean() > 0.2 * wilson.fitted.mean():
                message = (
                    f"Its viscosity changes by {100 * change:+.0f} % from the lowest flow to the highest, which shifts "
                    "R and n beyond their intervals. Hold its mean temperature steady. If it flows in the tube, "
                    "state that under [exchanger]."
                )
                context.warn("properties_vary", f"Wilson fit, stream {name}", message)

"""What a Wilson fit warns about."""

from collections.abc import Mapping

import numpy as np

from heatfit.arrays import floats
from heatfit.campaign.work import Work
from heatfit.fit.regression import outlier, slope_weights
from heatfit.physics.liquid import Liquid
from heatfit.studies.exchanger.wilson import Wilson


def check_wilson(wilson: Wilson, work: Work) -> None:
    if wilson.resistance.value < 0:
        message = (
            f"The fixed resistance comes out negative, {wilson.resistance} K/W. "
            "Check the exponents and the flow regime."
        )
        work.warn("negative_resistance", "Wilson fit", message)
    if wilson.scatter > 0.1:
        message = f"The points scatter by {100 * wilson.scatter:.0f} % about the fit. Check the flows and the sensors."
        work.warn("large_scatter", "Wilson fit", message)
    for name, side in wilson.sides.items():
        if side.exponent.u and not (0.25 < abs(side.exponent.value) < 1.1 and side.exponent.u < 0.15):
            message = f"Its exponent is {side.exponent}, where tubes give 0.33 to 0.9. Widen the range, or fix it."
            work.warn("unusual_exponent", f"Wilson fit, stream {name}", message)
    columns = [np.ones(len(wilson.points)), *(side.film for side in wilson.sides.values())]
    columns += [side.film * np.log(wilson.data.x[name]) for name, side in wilson.sides.items() if side.exponent.u]
    if odd := outlier(np.column_stack(columns) / wilson.fitted[:, None], -np.log1p(wilson.deviations)):
        message = (
            f"Its kF lies {100 * odd[1]:+.0f} % from the fit to the other points, and "
            "was kept. Check its readings, or exclude it."
        )
        work.warn("outlying_run", f"point {wilson.points[odd[0]].setting.id}", message)


def check_viscosity(wilson: Wilson, fluids: Mapping[str, Liquid | None], work: Work) -> None:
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
                work.warn("properties_vary", f"Wilson fit, stream {name}", message)

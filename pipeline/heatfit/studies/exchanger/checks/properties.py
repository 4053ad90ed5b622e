"""Warnings about the fluids' properties: their range, and a viscosity that follows the flow."""

from collections.abc import Mapping, Sequence

import numpy as np

from heatfit.arrays import floats
from heatfit.campaign.context import StudyContext
from heatfit.fit.regression import slope_weights
from heatfit.studies.exchanger.correlation.wilson import Wilson
from heatfit.studies.exchanger.inputs.media import Medium
from heatfit.studies.exchanger.points.operating_point import OperatingPoint


def check_viscosity(wilson: Wilson, media: Mapping[str, Medium], context: StudyContext) -> None:
    """Only a viscosity that follows the stream's own flow can pass for an effect of that flow."""
    for name, side in wilson.sides.items():
        if name in media and (fluid := media[name].fluid) and not media[name].spec.viscosity:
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


def check_ranges(points: Sequence[OperatingPoint], media: Mapping[str, Medium], context: StudyContext) -> None:
    for name, medium in media.items():
        if medium.fluid:
            context.warnings += medium.fluid.range_notices(
                f"stream {name}", floats([p.streams[name].mean for p in points])
            )

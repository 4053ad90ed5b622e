"""The areas to which an exchanger's coefficients refer."""

import numpy as np

from heatfit.fit.propagate import Perturbation
from heatfit.messages import InputError
from heatfit.studies.exchanger.inputs.schema import Exchanger, Tube


def _tube_area(tube: Tube, diameter: float, perturb: Perturbation) -> float:
    return np.pi * tube.count * diameter * perturb.of("length", tube.length)


def inner_area(tube: Tube, perturb: Perturbation) -> float:
    return _tube_area(tube, perturb.of("diameter", tube.diameter), perturb)


def transfer_area(exchanger: Exchanger, perturb: Perturbation) -> float | None:
    """The area of the overall coefficient: the stated one, or else the tube's inner area."""
    if exchanger.area:
        return perturb.of("area", exchanger.area)
    return inner_area(exchanger.tube, perturb) if exchanger.tube else None


def wetted_area(exchanger: Exchanger, stream: str, perturb: Perturbation) -> float:
    """The area of one stream's film."""
    tube = exchanger.tube
    if tube and tube.stream == stream:
        return inner_area(tube, perturb)
    if tube and tube.outer_diameter:
        return _tube_area(tube, perturb.of("outer diameter", tube.outer_diameter), perturb)
    if exchanger.area:
        return perturb.of("area", exchanger.area)
    remedy = "Give the tube its outer_diameter." if tube else "Add area or tube."
    raise InputError("missing_key", "[exchanger]", f"The wall temperature of {stream} needs that side's area. {remedy}")

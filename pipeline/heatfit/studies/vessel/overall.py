"""The overall coefficient k from the slope of the ln-time line."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import time_mean
from heatfit.fit.estimate import Contribution, Estimate
from heatfit.fit.ln_time import LnTimeLine, fit_line, line_rate
from heatfit.fit.propagate import Shift, vary
from heatfit.messages import InputError
from heatfit.physics.batch import conductance_from_rate
from heatfit.physics.curves import Curve
from heatfit.physics.liquid import Liquid
from heatfit.studies.vessel.course import Course
from heatfit.units import Quantity
from heatfit.units import dimensions as dim

FLOW_DIMENSIONS = (dim.MASS_FLOW, dim.VOLUME_FLOW)


@dataclass(frozen=True)
class Stated:
    """A quantity of the study file, under the name that it has in a budget. `run` is set if it is one run's own."""

    name: str
    quantity: Quantity
    run: str = ""

    def __call__(self, shift: Shift) -> float:
        return shift.of(self.name, self.quantity, self.run)


@dataclass(frozen=True)
class Charge:
    """What turns a rate into k."""

    mass: Stated
    cp: Curve
    area: Stated
    coolant: Liquid
    flow_by_volume: bool = False
    cp_share: float = 0.0
    """The relative standard uncertainty of cp."""

    def heat_capacity(self, temperature: float, shift: Shift) -> float:
        return self.mass(shift) * float(self.cp(temperature)) * (1 + shift("cp", self.cp_share))


def capacity_rate(course: Course, charge: Charge, shift: Shift) -> np.ndarray | None:
    """The service stream's W·c' (W/K) at each reading, if its flow is known."""
    if "coolant_flow" not in course.others:
        return None
    inlet = course.service.mean(shift)
    outlet = course.others["coolant_out"].mean(shift) if "coolant_out" in course.others else inlet
    flow = course.others["coolant_flow"].mean(shift) * (charge.coolant.density(inlet) if charge.flow_by_volume else 1)
    return flow * charge.coolant.cp(np.where(np.isfinite(outlet), (inlet + outlet) / 2, inlet))


def effectiveness(course: Course, charge: Charge, removal: float, shift: Shift) -> float:
    """The stream's temperature change over the inlet difference. `removal` is its duty over that difference, in W/K."""
    rate = capacity_rate(course, charge, shift)
    if rate is not None:
        return removal / max(time_mean(rate, course.time), 1e-12)
    if "coolant_out" not in course.others:
        return 0.0
    inlet = course.service.mean(shift)
    rise, difference = course.others["coolant_out"].mean(shift) - inlet, course.batch.mean(shift) - inlet
    known = np.isfinite(rise)
    return float(rise[known].sum() / difference[known].sum()) if known.any() else 0.0


def _coefficient(course: Course, charge: Charge, shift: Shift, rate_factor: float = 1.0) -> float:
    batch = course.batch.mean(shift)
    rate = line_rate(course.time, batch, course.service.mean(shift)) * rate_factor
    heat_capacity = charge.heat_capacity(time_mean(batch, course.time), shift)
    share = effectiveness(course, charge, rate * heat_capacity, shift)
    return float(conductance_from_rate(rate, heat_capacity, share)) / charge.area(shift)


def rate_estimate(course: Course, where: str) -> tuple[LnTimeLine, Estimate]:
    line = fit_line(course.time, course.batch.mean(), course.service.mean())
    if not line.rate > 0:
        message = "The ln-time line does not fall, so the batch does not approach the service. Check the window."
        raise InputError("no_window", where, message)
    varied = vary(lambda shift: line_rate(course.time, course.batch.mean(shift), course.service.mean(shift)))
    return line, Estimate.combined(line.rate, [line.scatter, *varied.contributions(float)])


def k_estimate(course: Course, line: LnTimeLine, charge: Charge, where: str) -> Estimate:
    varied = vary(lambda shift: _coefficient(course, charge, shift))
    steeper = _coefficient(course, charge, Shift(), 1 + 1e-4)
    if not np.isfinite([varied.nominal, steeper, *varied.moved.values()]).all():
        heat_capacity = charge.heat_capacity(time_mean(course.batch.mean(), course.time), Shift())
        share = effectiveness(course, charge, line.rate * heat_capacity, Shift())
        if "coolant_flow" in course.others:
            cause = (
                f"The ln-time line's rate is {line.rate:.4g} 1/s, but this flow allows at most Wc'/(Gc) = "
                f"{line.rate / share:.4g} 1/s, so no k can give it. "
                "Check the flow, its unit and calibration, and the mass."
            )
        else:
            cause = "The coolant's outlet passes the batch temperature, which no k can give. Check those columns."
        raise InputError("impossible_slope", where, cause)
    scatter = abs(steeper - varied.nominal) / 1e-4 * line.scatter.u / line.rate
    parts = [Contribution(line.scatter.source, scatter, line.scatter.dof), *varied.contributions(float)]
    return Estimate.combined(varied.nominal, parts)

"""The papers' k: the slope of the ln-time line, uncorrected."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Values, floats, time_mean
from heatfit.fit.estimate import Contribution, Estimate
from heatfit.fit.ln_time import LnTimeLine, fit_line, line_rate
from heatfit.fit.propagate import Shift, vary
from heatfit.messages import InputError
from heatfit.physics.batch import conductance_from_rate
from heatfit.physics.curves import Curve
from heatfit.physics.liquid import Liquid
from heatfit.studies.vessel.course import Course
from heatfit.units import Quantity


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

    def heat_capacity(self, temperature: Values, shift: Shift) -> Array:
        return self.mass(shift) * self.cp(temperature) * (1 + shift("cp", self.cp_share))


def capacity_rate(course: Course, charge: Charge, shift: Shift) -> Array | None:
    """The service stream's W·c' (W/K) at each reading, if its flow is known."""
    if "coolant_flow" not in course.others:
        return None
    inlet = course.service.mean(shift)
    outlet = course.others["coolant_out"].mean(shift) if "coolant_out" in course.others else inlet
    flow = course.others["coolant_flow"].mean(shift) * (charge.coolant.density(inlet) if charge.flow_by_volume else 1)
    return floats(flow * charge.coolant.cp(np.where(np.isfinite(outlet), (inlet + outlet) / 2, inlet)))


def stream_effectiveness(course: Course, shift: Shift) -> float:
    """The stream's measured temperature change over the inlet difference; 0 if its outlet is not known."""
    if "coolant_out" not in course.others:
        return 0.0
    inlet = course.service.mean(shift)
    rise, difference = course.others["coolant_out"].mean(shift) - inlet, course.batch.mean(shift) - inlet
    known = np.isfinite(rise)
    return float(rise[known].sum() / difference[known].sum()) if known.any() else 0.0


def _readings(course: Course, shift: Shift) -> tuple[Array, Array, Array]:
    return course.time, course.batch.mean(shift), course.service.mean(shift)


def _effectiveness(course: Course, charge: Charge, rate: float, shift: Shift) -> tuple[float, float]:
    """With the batch's heat capacity."""
    heat_capacity = float(charge.heat_capacity(time_mean(course.batch.mean(shift), course.time), shift))
    stream = capacity_rate(course, charge, shift)
    if stream is None:
        return stream_effectiveness(course, shift), heat_capacity
    return rate * heat_capacity / max(time_mean(stream, course.time), 1e-12), heat_capacity


def _coefficient(course: Course, charge: Charge, shift: Shift, rate_factor: float = 1.0) -> float:
    rate = line_rate(*_readings(course, shift)) * rate_factor
    share, heat_capacity = _effectiveness(course, charge, rate, shift)
    return float(conductance_from_rate(rate, heat_capacity, share)) / charge.area(shift)


def rate_estimate(course: Course, where: str) -> tuple[LnTimeLine, Estimate]:
    line = fit_line(*_readings(course, Shift()))
    if not line.rate > 0:
        message = "The ln-time line does not fall, so the batch does not approach the service. Check the window."
        raise InputError("no_window", where, message)
    varied = vary(lambda shift: line_rate(*_readings(course, shift)))
    return line, Estimate.combined(line.rate, [line.scatter, *varied.contributions(float)])


def k_estimate(course: Course, line: LnTimeLine, charge: Charge, where: str) -> Estimate:
    varied = vary(lambda shift: _coefficient(course, charge, shift))
    steeper = _coefficient(course, charge, Shift(), 1 + 1e-4)
    if not np.isfinite([varied.nominal, steeper, *varied.moved.values()]).all():
        cause = "The coolant's outlet passes the batch temperature, which no k can give. Check those columns."
        if "coolant_flow" in course.others:
            cause = (
                f"The ln-time line's rate is {line.rate:.4g} 1/s, but this flow allows at most Wc'/(Gc) = "
                f"{line.rate / _effectiveness(course, charge, line.rate, Shift())[0]:.4g} 1/s, so no k can give it. "
                "Check the flow, its unit and calibration, and the mass."
            )
        raise InputError("impossible_slope", where, cause)
    scatter = abs(steeper - varied.nominal) / 1e-4 * line.scatter.u / line.rate
    parts = [Contribution(line.scatter.source, scatter, line.scatter.dof), *varied.contributions(float)]
    return Estimate.combined(varied.nominal, parts)

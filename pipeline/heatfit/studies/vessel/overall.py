"""The papers' k: the slope of the ln-time line, uncorrected."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Values, floats, time_mean
from heatfit.fit.estimate import Contribution, Estimate
from heatfit.fit.ln_time import LnTimeLine, fit_line, line_rate
from heatfit.fit.propagate import Perturbation, vary
from heatfit.fit.regression import slope_weights
from heatfit.messages import InputError
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.fluids.property_curve import PropertyCurve
from heatfit.physics.vessel.batch import conductance_from_rate
from heatfit.studies.vessel.run_readings import RunReadings
from heatfit.studies.vessel.undeclared import undeclared_share
from heatfit.units import Quantity


@dataclass(frozen=True)
class NamedQuantity:
    """A quantity of the study file, under the name that it has in a budget. `run` is set if it is one run's own."""

    name: str
    quantity: Quantity
    run: str = ""
    is_nominal: bool = False
    """The study leaves it out, and this is only a usual size."""
    usual_share: float = 0.0
    """The relative standard uncertainty that it has because the study declares none."""
    follows: tuple[tuple["NamedQuantity", float], ...] = ()
    """The quantities that it was computed from, each with its derivative by that quantity."""

    @classmethod
    def stated(cls, name: str, quantity: Quantity, run: str = "") -> "NamedQuantity":
        return cls(name, quantity, run, usual_share=undeclared_share(name, quantity))

    def __call__(self, perturb: Perturbation) -> float:
        value = perturb.of(self.name, self.quantity, self.run)
        value += perturb.undeclared(self.name, self.usual_share * self.quantity.value)
        return value + sum(slope * (source(perturb) - source.quantity.value) for source, slope in self.follows)


@dataclass(frozen=True)
class BatchConstants:
    """What turns a rate into k."""

    mass: NamedQuantity
    cp: PropertyCurve
    area: NamedQuantity
    coolant: Liquid
    flow_by_volume: bool = False
    cp_share: float = 0.0
    """The relative standard uncertainty of cp, as declared."""
    usual_cp_share: float = 0.0
    """That which it has because none is declared."""

    def heat_capacity(self, temperature: Values, perturb: Perturbation) -> Array:
        cp_error = perturb("cp", self.cp_share) + perturb.undeclared("cp", self.usual_cp_share)
        return self.mass(perturb) * self.cp(temperature) * (1 + cp_error)


def capacity_rate(readings: RunReadings, batch_constants: BatchConstants, perturb: Perturbation) -> Array | None:
    """The service stream's W·c' (W/K) at each reading, if its flow is known."""
    if "coolant_flow" not in readings.others:
        return None
    inlet = readings.service.mean(perturb)
    outlet = readings.others["coolant_out"].mean(perturb) if "coolant_out" in readings.others else inlet
    flow = readings.others["coolant_flow"].mean(perturb) * (
        batch_constants.coolant.density(inlet) if batch_constants.flow_by_volume else 1
    )
    return floats(flow * batch_constants.coolant.cp(np.where(np.isfinite(outlet), (inlet + outlet) / 2, inlet)))


def stream_effectiveness(readings: RunReadings, perturb: Perturbation) -> float:
    """The stream's measured temperature change over the inlet difference; 0 if its outlet is not known."""
    if "coolant_out" not in readings.others:
        return 0.0
    inlet = readings.service.mean(perturb)
    rise, difference = readings.others["coolant_out"].mean(perturb) - inlet, readings.batch.mean(perturb) - inlet
    known = np.isfinite(rise)
    if readings.has_pulse and known.sum() > 1:  # an offset is much of so small a difference, but not of its change
        return float(slope_weights(difference[known]) @ rise[known])
    return float(rise[known].sum() / difference[known].sum()) if known.any() else 0.0


def _readings(readings: RunReadings, perturb: Perturbation) -> tuple[Array, Array, Array]:
    return readings.time, readings.batch.mean(perturb), readings.service.mean(perturb)


def _effectiveness(
    readings: RunReadings, batch_constants: BatchConstants, rate: float, perturb: Perturbation
) -> tuple[float, float]:
    """With the batch's heat capacity."""
    heat_capacity = float(
        batch_constants.heat_capacity(time_mean(readings.batch.mean(perturb), readings.time), perturb)
    )
    stream = capacity_rate(readings, batch_constants, perturb)
    if stream is None:
        return stream_effectiveness(readings, perturb), heat_capacity
    return rate * heat_capacity / max(time_mean(stream, readings.time), 1e-12), heat_capacity


def k_from_rate(readings: RunReadings, batch_constants: BatchConstants, rate: float, perturb: Perturbation) -> float:
    share, heat_capacity = _effectiveness(readings, batch_constants, rate, perturb)
    return float(conductance_from_rate(rate, heat_capacity, share)) / batch_constants.area(perturb)


def _coefficient(
    readings: RunReadings, batch_constants: BatchConstants, perturb: Perturbation, rate_factor: float = 1.0
) -> float:
    return k_from_rate(readings, batch_constants, line_rate(*_readings(readings, perturb)) * rate_factor, perturb)


def rate_estimate(readings: RunReadings, where: str) -> tuple[LnTimeLine, Estimate]:
    line = fit_line(*_readings(readings, Perturbation()))
    if not line.rate > 0:
        message = "The ln-time line does not fall, so the batch does not approach the service. Check the window."
        raise InputError("no_window", where, message)
    varied = vary(lambda perturb: line_rate(*_readings(readings, perturb)))
    return line, Estimate.combined(line.rate, [line.scatter, *varied.contributions(float)])


def k_estimate(readings: RunReadings, line: LnTimeLine, batch_constants: BatchConstants, where: str) -> Estimate:
    varied = vary(lambda perturb: _coefficient(readings, batch_constants, perturb))
    steeper = _coefficient(readings, batch_constants, Perturbation(), 1 + 1e-4)
    if not np.isfinite([varied.nominal, steeper, *varied.moved.values()]).all():
        cause = "The coolant's outlet passes the batch temperature, which no k can give. Check those columns."
        if "coolant_flow" in readings.others:
            cause = (
                f"The ln-time line's rate is {line.rate:.4g} 1/s, but this flow allows at most Wc'/(Gc) = "
                f"{line.rate / _effectiveness(readings, batch_constants, line.rate, Perturbation())[0]:.4g} 1/s, "
                "so no k can give it. "
                "Check the flow, its unit and calibration, and the mass."
            )
        raise InputError("impossible_slope", where, cause)
    scatter = abs(steeper - varied.nominal) / 1e-4 * line.scatter.u / line.rate
    parts = [Contribution(line.scatter.source, scatter, line.scatter.dof), *varied.contributions(float)]
    return Estimate.combined(varied.nominal, parts)

"""What a run's own readings give, before the energy balance of all runs corrects it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from heatfit.arrays import between, time_mean
from heatfit.campaign.transient.events import Stretches
from heatfit.campaign.transient.readings import CurveReadings
from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Perturbation
from heatfit.messages import Notice
from heatfit.physics.vessel.batch import conductance_from_rate
from heatfit.sentences import say
from heatfit.studies.vessel.inputs.batch_constants import BatchConstants, capacity_rate, stream_effectiveness
from heatfit.studies.vessel.inputs.channels import STREAM


@dataclass(frozen=True)
class UncorrectedEstimate(ABC):
    """A run's k from its ln-time line, from a balance of metered heat, or from a steady point."""

    stretches: Stretches
    rate: Estimate
    """The heat flow from the service for each kelvin, over the batch's heat capacity, in 1/s."""
    k: Estimate
    notices: tuple[Notice, ...]

    @property
    def readings(self) -> CurveReadings:
        """The readings inside the window."""
        return self.stretches.window

    @property
    def fitted_readings(self) -> CurveReadings:
        """The readings of the window that the energy balance is fitted to."""
        return self.readings[between(self.readings.time, self.stretches.parts[0].window)]

    @property
    def window(self) -> tuple[float, float] | None:
        """A row of a table has no window."""
        return self.readings.window

    @property
    @abstractmethod
    def temperature(self) -> float:
        """The batch temperature that k stands for."""


def stream_notices(readings: CurveReadings) -> tuple[Notice, ...]:
    if readings.service_role != STREAM or {"coolant_flow", "coolant_out"} & set(readings.others):
        return ()
    message = say("Without its flow or outlet the coolant was taken not to warm up, so `k` reads low. Log one of them.")
    return (Notice("coolant_rise_unknown", "", message),)


def _heat_capacity(readings: CurveReadings, constants: BatchConstants, perturb: Perturbation) -> float:
    return float(constants.heat_capacity(time_mean(readings.body.mean(perturb), readings.time), perturb))


def effectiveness_at(readings: CurveReadings, constants: BatchConstants, rate: float, perturb: Perturbation) -> float:
    """Return the service stream's effectiveness, from its flow if that is known and else from its outlet."""
    stream = capacity_rate(readings, constants, perturb)
    if stream is None:
        return stream_effectiveness(readings, perturb)
    return rate * _heat_capacity(readings, constants, perturb) / max(time_mean(stream, readings.time), 1e-12)


def k_from_rate(readings: CurveReadings, constants: BatchConstants, rate: float, perturb: Perturbation) -> float:
    heat_capacity = _heat_capacity(readings, constants, perturb)
    effectiveness = effectiveness_at(readings, constants, rate, perturb)
    return float(conductance_from_rate(rate, heat_capacity, effectiveness)) / constants.area(perturb)

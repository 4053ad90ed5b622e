"""The heat capacities of the batch and of the service's stream, which turn a rate into k."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.campaign.transient.readings import CurveReadings
from heatfit.fit.propagate import Perturbation
from heatfit.fit.regression import slope_weights
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.fluids.property_curve import PropertyCurve
from heatfit.studies.common.stated_inputs import NamedQuantity
from heatfit.studies.vessel.inputs.channels import has_pulse


@dataclass(frozen=True)
class BatchConstants:
    """The mass, heat capacity, area and coolant with which a rate is turned into k."""

    mass: NamedQuantity
    cp: PropertyCurve
    area: NamedQuantity
    coolant: Liquid
    flow_by_volume: bool = False
    cp_share: float = 0.0
    """The relative standard uncertainty of cp, as declared."""
    usual_cp_share: float = 0.0
    """The relative standard uncertainty that cp has if none is declared."""

    def heat_capacity(self, temperature: Values, perturb: Perturbation) -> Array:
        cp_error = perturb("cp", self.cp_share) + perturb.undeclared("cp", self.usual_cp_share)
        return self.mass(perturb) * self.cp(temperature) * (1 + cp_error)


def capacity_rate(readings: CurveReadings, batch_constants: BatchConstants, perturb: Perturbation) -> Array | None:
    """The service stream's W·c' (W/K) at each reading, if its flow is known."""
    if "coolant_flow" not in readings.others:
        return None
    inlet = readings.service.mean(perturb)
    outlet = readings.others["coolant_out"].mean(perturb) if "coolant_out" in readings.others else inlet
    flow = readings.others["coolant_flow"].mean(perturb) * (
        batch_constants.coolant.density(inlet) if batch_constants.flow_by_volume else 1
    )
    return floats(flow * batch_constants.coolant.cp(np.where(np.isfinite(outlet), (inlet + outlet) / 2, inlet)))


def stream_effectiveness(readings: CurveReadings, perturb: Perturbation) -> float:
    """The stream's measured temperature change over the inlet difference; 0 if its outlet is not known."""
    if "coolant_out" not in readings.others:
        return 0.0
    inlet = readings.service.mean(perturb)
    rise, difference = readings.others["coolant_out"].mean(perturb) - inlet, readings.body.mean(perturb) - inlet
    known = np.isfinite(rise)
    if has_pulse(readings) and known.sum() > 1:  # an offset is much of so small a difference, but not of its change
        return float(slope_weights(difference[known]) @ rise[known])
    return float(rise[known].sum() / difference[known].sum()) if known.any() else 0.0

"""One run as the papers reduce it: the k that follows from the slope of its ln-time line."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from heatfit.arrays import Limits
from heatfit.campaign.transient.ln_time_line import find_line, rate_of
from heatfit.campaign.transient.readings import CurveReadings, Mode, Signals
from heatfit.fit.curves.resuming import remembered
from heatfit.fit.estimate import Estimate
from heatfit.fit.ln_time import LnTimeLine, line_weights
from heatfit.fit.propagate import Perturbation, vary
from heatfit.messages import InputError
from heatfit.sentences import say
from heatfit.studies.vessel.inputs.batch_constants import BatchConstants
from heatfit.studies.vessel.inputs.channels import CURVES
from heatfit.studies.vessel.uncorrected import estimate

_STEEPER = 0.01  # the relative change of the slope whose effect on k is found


@dataclass(frozen=True)
class LineEstimate(estimate.UncorrectedEstimate):
    line: LnTimeLine

    @property
    def temperature(self) -> float:
        readings = self.fitted_readings
        return float(line_weights(readings.time) @ readings.body.mean())


def _impossible_slope(readings: CurveReadings, constants: BatchConstants, rate: float, where: str) -> InputError:
    cause = say("The coolant's outlet passes the batch temperature, which no `k` can give. Check those columns.")
    if "coolant_flow" in readings.others:
        largest = rate / estimate.effectiveness_at(readings, constants, rate, Perturbation())
        cause = say(
            "The ln-time line's rate is {rate:.4g} 1/s, but this flow allows at most `Wc'/(Gc)` = {largest:.4g} 1/s, "
            "so no `k` can give it. Check the flow, its unit and calibration, and the mass.",
            rate=rate,
            largest=largest,
        )
    return InputError("impossible_slope", where, cause)


def _k_estimate(readings: CurveReadings, line: LnTimeLine, constants: BatchConstants, where: str) -> Estimate:
    def k_of(perturb: Perturbation, steeper: float = 0.0) -> float:
        return estimate.k_from_rate(readings, constants, rate_of(readings, perturb) * (1 + steeper), perturb)

    varied = vary(k_of).also(line.scatter.source, lambda step: k_of(Perturbation(), step * _STEEPER))
    if not np.isfinite([varied.nominal, *varied.moved.values()]).all():
        raise _impossible_slope(readings, constants, line.rate, where)
    *declared, by_slope = varied.contributions(float)
    scatter = replace(line.scatter, u=by_slope.u / _STEEPER * line.scatter.u / line.rate)
    return Estimate.combined(varied.nominal, [scatter, *declared])


def reduce_line(
    signals: Signals, mode: Mode | None, limits: Limits, constants: BatchConstants, where: str
) -> LineEstimate:
    """The notices have no place yet, since only the caller knows what the run is called."""
    found, line, rate = remembered(f"line of {where}", partial(find_line, CURVES), signals, mode, limits, where)
    readings = found.window
    k = _k_estimate(readings, line, constants, where)
    notices = (*readings.notices, *found.notices, *estimate.stream_notices(readings))
    return LineEstimate(replace(found, window=readings.abridged()), rate, k, notices, line)

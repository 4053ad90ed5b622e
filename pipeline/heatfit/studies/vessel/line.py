"""One run as the papers reduce it: a window, its ln-time line, and the k of that line."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from heatfit.arrays import Limits, between
from heatfit.fit.estimate import Estimate
from heatfit.fit.ln_time import LnTimeLine, line_weights
from heatfit.ingest.signals.signal import Signal
from heatfit.messages import InputError, Notice
from heatfit.studies.vessel.no_window import no_window, one_liquid
from heatfit.studies.vessel.overall import BatchConstants, k_estimate, rate_estimate
from heatfit.studies.vessel.run_readings import STREAM, RunReadings, find_readings, whole_readings
from heatfit.studies.vessel.schema import Mode
from heatfit.studies.vessel.stretches import Stretches, find_stretches

_KEPT_READINGS = 1500  # of a window, once its line is fitted, so that a campaign of long logs fits in memory


@dataclass(frozen=True)
class RunLine:
    stretches: Stretches
    line: LnTimeLine
    rate: Estimate
    k: Estimate
    notices: tuple[Notice, ...]

    @property
    def readings(self) -> RunReadings:
        """The readings inside the window."""
        return self.stretches.window

    @property
    def fitted_readings(self) -> RunReadings:
        """Those of them that the energy balance is fitted to."""
        return self.readings[between(self.readings.time, self.stretches.parts[0].window)]

    @property
    def temperature(self) -> float:
        """The batch temperature that the line's slope stands for."""
        readings = self.fitted_readings
        return float(line_weights(readings.time) @ readings.batch.mean())


def reduce_line(
    signals: Mapping[str, Signal], mode: Mode | None, limits: Limits, batch_constants: BatchConstants, where: str
) -> RunLine:
    """The notices have no place yet, since only the caller knows what the run is called."""
    if "batch" not in signals:
        raise InputError("no_readings", where, "No reading of the batch is left. Check its sensors and the exclusions.")
    readings = find_readings(signals, mode, limits)
    if readings is None:
        raise no_window(signals, mode, limits, where)
    if refusal := one_liquid(whole_readings(signals, readings.service_role, readings.mode), where):
        raise refusal
    stretches = find_stretches(signals, readings, limits)
    readings = stretches.window
    line, rate = rate_estimate(readings, where)
    k = k_estimate(readings, line, batch_constants, where)
    notices = [*readings.notices, *stretches.notices]
    if readings.service_role == STREAM and not {"coolant_flow", "coolant_out"} & set(readings.others):
        message = "Without its flow or outlet the coolant was taken not to warm up, so k reads low. Log one of them."
        notices.append(Notice("coolant_rise_unknown", "", message))
    abridged = readings.averaged(-(-len(readings.time) // _KEPT_READINGS))
    return RunLine(replace(stretches, window=abridged), line, rate, k, tuple(notices))

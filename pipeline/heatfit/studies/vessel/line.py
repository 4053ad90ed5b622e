"""One run as the papers reduce it: a window, its ln-time line, and the k of that line."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from heatfit.arrays import Limits, between
from heatfit.fit.estimate import Estimate
from heatfit.fit.ln_time import LnTimeLine, line_weights
from heatfit.ingest.signals.signal import Signal
from heatfit.messages import InputError, Notice
from heatfit.studies.vessel.course import STREAM, Course, find_course, whole_course
from heatfit.studies.vessel.no_window import no_window, one_liquid
from heatfit.studies.vessel.overall import Charge, k_estimate, rate_estimate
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
    def course(self) -> Course:
        """The readings inside the window."""
        return self.stretches.window

    @property
    def fitted_course(self) -> Course:
        """Those of them that the energy balance is fitted to."""
        return self.course[between(self.course.time, self.stretches.parts[0].window)]

    @property
    def temperature(self) -> float:
        """The batch temperature that the line's slope stands for."""
        course = self.fitted_course
        return float(line_weights(course.time) @ course.batch.mean())


def reduce_line(
    signals: Mapping[str, Signal], mode: Mode | None, limits: Limits, charge: Charge, where: str
) -> RunLine:
    """The notices have no place yet, since only the caller knows what the run is called."""
    if "batch" not in signals:
        raise InputError("no_readings", where, "No reading of the batch is left. Check its sensors and the exclusions.")
    course = find_course(signals, mode, limits)
    if course is None:
        raise no_window(signals, mode, limits, where)
    if refusal := one_liquid(whole_course(signals, course.service_role, course.mode), where):
        raise refusal
    stretches = find_stretches(signals, course, limits)
    course = stretches.window
    line, rate = rate_estimate(course, where)
    k = k_estimate(course, line, charge, where)
    notices = [*course.notices, *stretches.notices]
    if course.service_role == STREAM and not {"coolant_flow", "coolant_out"} & set(course.others):
        message = "Without its flow or outlet the coolant was taken not to warm up, so k reads low. Log one of them."
        notices.append(Notice("coolant_rise_unknown", "", message))
    abridged = course.averaged(-(-len(course.time) // _KEPT_READINGS))
    return RunLine(replace(stretches, window=abridged), line, rate, k, tuple(notices))

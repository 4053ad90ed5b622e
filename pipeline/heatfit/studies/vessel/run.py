"""One run, from its signals to k, its points and its heat balance."""

from dataclasses import dataclass, replace
from operator import itemgetter

import numpy as np

from heatfit.fit.estimate import Estimate
from heatfit.fit.ln_time import LnTimeLine
from heatfit.fit.propagate import Varied, vary
from heatfit.fit.window import split_evenly
from heatfit.messages import InputError, Notice, counted
from heatfit.report.plots import MOST_DRAWN, outline
from heatfit.studies.vessel.balance import heat_balance
from heatfit.studies.vessel.course import STEAM, STREAM, Course, find_course
from heatfit.studies.vessel.overall import k_estimate, rate_estimate
from heatfit.studies.vessel.points import Points, run_points
from heatfit.studies.vessel.reading import RunInput


@dataclass(frozen=True)
class RunResult:
    input: RunInput
    course: Course
    line: LnTimeLine
    rate: Estimate
    k: Estimate
    points: Varied[Points]
    heat_balance: Estimate | None
    notices: tuple[Notice, ...]

    @property
    def id(self) -> str:
        return self.input.id

    @property
    def speed(self) -> float:
        stated = self.input.rig.speed
        return stated.quantity.value if stated else float(self.course.others["speed"].mean().mean())

    def abridged(self) -> "RunResult":
        """With only the readings that the figures need, so that a campaign of long logs fits in memory."""
        count, line = len(self.course.time), self.line
        rows = np.unique(np.linspace(0, count - 1, min(count, MOST_DRAWN)).astype(int))
        drawn = outline(line.ordinate - line.fitted)
        line = replace(line, time=line.time[drawn], ordinate=line.ordinate[drawn])
        signals = {
            role: replace(signal, sensors=tuple(sensor[outline(sensor.values)] for sensor in signal.sensors))
            for role, signal in self.input.signals.items()
        }
        return replace(self, input=replace(self.input, signals=signals), course=self.course[rows], line=line)


def _usable_points(run: RunInput, course: Course, most: int, notices: list[Notice]) -> Varied[Points]:
    parts = split_evenly(course.batch.mean(), most)
    with np.errstate(all="ignore"):
        points = vary(lambda shift: run_points(course, parts, run.rig, shift))
    nominal = points.nominal
    if not (nominal.speed > 0).all():
        raise InputError("bad_value", run.where, "The logged speed is not positive in the window. Check its column.")
    usable = (nominal.flux * course.change > 0) & (
        (nominal.alpha if "wall" in course.others else nominal.resistance) > 0
    )
    if not usable.all():
        cause = "no k gives the batch's change there. Check the window and the coolant flow."
        if "wall" in course.others:
            cause = (
                "the wall readings are missing there, or do not lead the batch by more than the drop through the wall. "
                "Check the wall's constants, and whether a sensor is stuck or reversed."
            )
        message = (
            f"Left out {counted(int((~usable).sum()), 'point')} of {len(usable)}, "
            f"from {nominal.time[~usable][0]:.0f} s: {cause}"
        )
        notices.append(Notice("points_left_out", f"run {run.id}", message))
    return points.map(itemgetter(usable))


def reduce_run(run: RunInput, points_per_run: int) -> RunResult:
    course = find_course(run.signals, run.spec.mode, run.limits, run.where)
    used = ["batch", course.service_role, *course.others, *["condensate"] * (course.service_role == STEAM)]
    notices = [*(n for role in used if role in run.signals for n in run.signals[role].notices), *course.notices]
    run.rig.liquid.require_near_range(course.batch.mean(), run.where)
    line, rate = rate_estimate(course, run.rig.charge, run.where)
    k = k_estimate(course, line, run.rig.charge, run.where)
    if course.service_role == STREAM and not {"coolant_flow", "coolant_out"} & set(course.others):
        message = "Without its flow or outlet the coolant was taken not to warm up, so k reads low. Log one of them."
        notices.append(Notice("coolant_rise_unknown", f"run {run.id}", message))
    points = _usable_points(run, course, points_per_run, notices)
    balance = heat_balance(course, run.rig, run.condensate, points.nominal)
    if run.condensate and course.service_role == STEAM:
        notices += [replace(notice, where=f"run {run.id}, {notice.where}") for notice in run.condensate.notices]
        if balance is None:
            message = "No heat balance: fewer than two condensate readings fall inside the window. Read it more often."
            notices.append(Notice("no_heat_balance", f"run {run.id}", message))
    return RunResult(run, course, line, rate, k, points, balance, tuple(notices))

"""What a vessel study warns about, beyond its sensors."""

from collections.abc import Sequence

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.clustered import clustered_fit
from heatfit.fit.ln_time import LnTimeLine
from heatfit.fit.noise import local_lines, noise_level
from heatfit.fit.propagate import Shift
from heatfit.fit.regression import outlier
from heatfit.messages import Notice
from heatfit.studies.vessel.correlation import Correlation, logarithms
from heatfit.studies.vessel.course import STEAM
from heatfit.studies.vessel.run import RunResult

_CURVED = 0.15  # the logarithm of the last third's slope over the first's
_BALANCE = 0.05
_MODES_DIFFER = 0.04


def curved_line(line: LnTimeLine, where: str, expected: tuple[float, float] | None = None) -> list[Notice]:
    """`expected` is the range of bends that the liquid's own viscosity explains."""
    (bend, u), (least, most) = line.bend(), expected or (0.0, 0.0)
    if least - _CURVED - 3 * u < bend < most + _CURVED + 3 * u:
        return []
    cause = ", which the viscosity does not explain" if expected else ""
    message = (
        f"The ln-time line is curved: from {line.time[0]:g} to {line.time[-1]:g} s its slope changes by "
        f"{100 * np.expm1(bend):+.0f} %{cause}, so the rate is only a mean. "
        "Check the service temperature, and look for "
        "heat losses, evaporation or a changing k."
    )
    return [Notice("curved_line", where, message)]


def _swing(time: Array, values: Array) -> tuple[float, str]:
    """The range of a quantity apart from its noise, and when it is furthest from its usual value."""
    smooth = local_lines(time, values, max(1, len(time) // 50))[0]
    furthest = time[np.argmax(np.abs(smooth - np.median(smooth)))]
    return float(np.ptp(smooth)) - 3 * noise_level(values), f"most of all at {furthest:g} s"


def _unsteady(run: RunResult) -> list[Notice]:
    course, notices = run.course, []
    if course.service_role == STEAM:
        swing, when = _swing(course.time, course.service.mean())
        if swing > max(1.5, 0.02 * float(np.mean(course.service.mean() - course.batch.mean()))):
            message = (
                f"The steam's temperature swings by {swing:.1f} K in the window, "
                f"{when}. k allows for that; check the supply."
            )
            notices.append(Notice("unsteady_steam", f'run {run.id}, steam "{course.service.names[0]}"', message))
    for role, code in (("coolant_flow", "unsteady_flow"), ("speed", "unsteady_speed")):
        if role in course.others:
            trace = course.others[role]
            swing, when = _swing(course.time, trace.mean() / trace.mean().mean())
            if swing > 0.08:
                message = f"It changes by {100 * swing:.0f} % in the window, {when}. k is for its mean; hold it steady."
                notices.append(Notice(code, f'run {run.id}, {role} "{trace.names[0]}"', message))
    if run.input.rig.speed and "speed" in course.others:
        logged = float(course.others["speed"].mean().mean())
        if abs(logged / run.speed - 1) > 0.05:
            message = (
                f"The stated {60 * run.speed:.3g} rpm was used, but the log shows {60 * logged:.3g} rpm. Correct one."
            )
            notices.append(Notice("speed_mismatch", f"run {run.id}", message))
    return notices


def _implausible(run: RunResult) -> list[Notice]:
    rig, middle = run.input.rig, run.course.batch.mean().mean()
    density, cp = float(rig.liquid.density(middle)), float(rig.liquid.cp(middle))
    filling = rig.charge.mass(Shift()) / density / (rig.charge.area(Shift()) * rig.diameter(Shift()) / 4)
    doubts = [
        text
        for wrong, text in (
            (not 200 < density < 15000, f"a density of {density:.3g} kg/m³"),
            (not 100 < cp < 10000, f"a cp of {cp:.3g} J/(kg K)"),
            (not 0.1 < filling < 20, f"a batch of {filling:.2g} times the volume that this area and diameter enclose"),
        )
        if wrong
    ]
    return (
        [Notice("implausible_input", "study", f"The inputs mean {doubts[0]}. Check the numbers and their units.")]
        if doubts
        else []
    )


def _expected_bend(run: RunResult) -> tuple[float, float]:
    (start, stop), points = run.course.window, run.points.nominal
    thirds = [start + (stop - start) / 6, stop - (stop - start) / 6]
    if len(points) > 3 and np.isfinite(points.alpha).all():
        outer = max(float(np.median(points.resistance - 1 / points.alpha)), 0.0)
        bend = -float(np.diff(np.interp(thirds, points.time, np.log(1 / points.alpha + outer)))[0])
        return min(bend, 0.7 * bend), max(bend, 0.7 * bend)  # a warming coolant and a rising cp flatten it
    ends = np.interp(thirds, run.course.time, run.course.batch.mean())
    bend = -0.45 * float(np.diff(np.log(run.input.rig.liquid.viscosity(ends)))[0])  # α goes with about μ^(b − a)
    return min(bend, 0.0), max(bend, 0.0)


def _wall_beyond_service(run: RunResult) -> list[Notice]:
    points = run.points.nominal
    beyond = points.resistance * points.alpha < 0.98
    if not beyond.any() or beyond.mean() < 0.2:
        return []
    message = (
        f"From {points.time[beyond][0]:.0f} to {points.time[beyond][-1]:.0f} "
        "s, α comes out smaller than k, so the wall "
        "would lie beyond the service's temperature. Check the service temperature and the wall sensors."
    )
    return [Notice("wall_beyond_service", f"run {run.id}", message)]


def check_run(run: RunResult) -> list[Notice]:
    curved = curved_line(run.line, f"run {run.id}", _expected_bend(run))
    return [*curved, *_unsteady(run), *_implausible(run), *_wall_beyond_service(run)]


def check_balance(run: RunResult) -> list[Notice]:
    (start, stop), notices = run.course.window, []
    if (balance := run.heat_balance) and abs(balance.value - 1) > _BALANCE + 3 * balance.u:
        wall = (
            ""
            if run.input.rig.vessel.wall_heat_capacity
            else " State wall_heat_capacity, since the wall stores heat too."
        )
        side = "condensate" if run.course.service_role == STEAM else "coolant_flow and coolant_out"
        message = (
            f"From {start:g} to {stop:g} s, the service side's heat is {balance.value:.2f} times the stored heat. "
            f"Check the mass, cp, {side}, and losses to the room.{wall}"
        )
        if balance.value < 0:
            message = (
                "The service gains heat when the batch does. Check whether coolant_in and coolant_out are swapped."
            )
        notices.append(Notice("heat_balance", f"run {run.id}", message))
    return notices


def _outlying_run(correlation: Correlation, design: Array) -> tuple[int, float] | None:
    """The run furthest from a fit to all the others, if it is far beyond their own scatter."""
    runs, residuals = correlation.run_of_point, np.log1p(correlation.deviations)
    counts = np.bincount(runs)
    rows = np.column_stack([np.bincount(runs, column) / counts for column in design.T])
    return outlier(rows, np.bincount(runs, residuals) / counts)


def check_correlation(correlation: Correlation) -> list[Notice]:
    where, notices, a = f"series {correlation.series}", list(correlation.notices), correlation.exponents["a"]
    logs = logarithms(correlation.points)
    design = np.column_stack([np.ones(len(correlation.points)), logs["a"]])
    heating = correlation.points.flux > 0
    if correlation.method != "wilson" and 0 < heating.sum() < len(heating) and len(correlation.runs) > 3:
        with_mode = np.column_stack([design, heating])
        step = clustered_fit(
            with_mode, np.log1p(correlation.deviations), correlation.run_of_point, correlation.effects
        ).parameter(2)
        if abs(step.value) > _MODES_DIFFER and step.ci95[0] * step.ci95[1] > 0:
            message = (
                f"Heating lies {100 * np.expm1(step.value):+.0f} % from cooling. Check e (try "
                'e = "free"), the wall sensors and the heat losses.'
            )
            notices.append(Notice("modes_differ", where, message))
            design = with_mode
    if odd := _outlying_run(correlation, design):
        message = (
            f"It lies {100 * odd[1]:+.0f} % from the line through the other runs, and "
            "was kept. Check its speed and mass, or exclude it."
        )
        notices.append(Notice("outlying_run", f"run {correlation.runs[odd[0]].id}", message))
    if correlation.scatter > 0.1:
        message = (
            f"The points scatter by {100 * correlation.scatter:.0f} % about the fit. Check the speeds and the channels."
        )
        notices.append(Notice("large_scatter", where, message))
    if a.u and not (0.3 < a.value < 0.9 and a.u < 0.1):
        notices.append(
            Notice("unusual_exponent", where, f"a = {a}, where stirred vessels give 0.33 to 0.8. Check the speeds.")
        )
    return notices


def check_repeats(runs: Sequence[RunResult]) -> list[Notice]:
    seen: dict[tuple[float, ...], str] = {}
    notices = []
    for run in runs:
        first = seen.setdefault((*run.course.window, float(run.course.batch.values.sum())), run.id)
        if first != run.id:
            notices.append(
                Notice("same_readings", f"run {run.id}", f"It has the very readings of run {first}. Check its logs.")
            )
    return notices

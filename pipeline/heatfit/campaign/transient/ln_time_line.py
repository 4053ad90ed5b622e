"""A run's ln-time line, from its signals to its rate, and the warnings about its shape."""

from functools import partial

import numpy as np

from heatfit.arrays import Limits, stretches
from heatfit.campaign.transient.events import Stretches, find_stretches
from heatfit.campaign.transient.no_window import no_window, one_liquid
from heatfit.campaign.transient.readings import CurveReadings, CurveRules, Mode, Signals
from heatfit.campaign.transient.window import find_readings
from heatfit.fit.estimate import Estimate
from heatfit.fit.ln_time import LnTimeLine, fit_line, line_rate
from heatfit.fit.noise import reading_noise, without_spikes
from heatfit.fit.propagate import Perturbation, vary
from heatfit.messages import InputError, Notice
from heatfit.sentences import say

CURVED = 0.15  # the logarithm of the last third's k over the first's

_LEAST_MOVE = 0.2  # K


def rate_of(readings: CurveReadings, perturb: Perturbation) -> float:
    """Return minus the slope of the line, in 1/s."""
    return line_rate(readings.time, readings.body.mean(perturb), readings.service.mean(perturb))


def find_line(
    rules: CurveRules, signals: Signals, mode: Mode | None, limits: Limits, where: str
) -> tuple[Stretches, LnTimeLine, Estimate]:
    """Choose the window and fit its line. The estimate is of the rate, with the declared uncertainties."""
    if rules.body not in signals:
        message = f"No reading of the {rules.body} is left. Check its sensors and the exclusions."
        raise InputError("no_readings", where, message)
    readings = find_readings(rules, signals, mode, limits)
    if readings is None:
        raise no_window(rules, signals, mode, limits, where)
    if refusal := one_liquid(rules.whole_readings(signals, readings.service_role, readings.mode), where):
        raise refusal
    found = find_stretches(rules, signals, readings, limits)
    window = found.window
    line = fit_line(window.time, window.body.mean(), window.service.mean())
    if not line.rate > 0:
        message = f"The ln-time line does not fall, so the {rules.body} does not approach the {rules.service_noun}."
        raise InputError("no_window", where, f"{message} Check the window.")
    declared = vary(partial(rate_of, window)).contributions(float)
    return found, line, Estimate.combined(line.rate, [line.scatter, *declared])


def curved_line(
    line: LnTimeLine, where: str, expected: tuple[float, float] | None = None, is_explained: bool = False
) -> list[Notice]:
    """`expected` is the range of bends that the liquid's own viscosity explains."""
    bend, u = line.bend()
    least, most = expected or (0.0, 0.0)
    if least - CURVED - 3 * u < bend < most + CURVED + 3 * u:
        return []
    cause = ", which the viscosity does not explain" if expected else ""
    advice = say("Check the service temperature, and look for heat losses, evaporation or a changing `k`.")
    message = (
        f"The ln-time line is curved: from {line.time[0]:g} to {line.time[-1]:g} s its slope changes by "
        f"{100 * np.expm1(bend):+.0f} %{cause}, so the rate is only a mean. "
        + ("The corrected results allow for that." if is_explained else advice)
    )
    return [Notice("curved_line", where, message)]


def moves_against_service(whole: CurveReadings, window: CurveReadings) -> list[Notice]:
    """Warn if the body goes on against its service after the window, which casts doubt on the driving force."""
    after = whole[whole.time >= window.time[-1]]
    sign = np.sign(window.change)
    body = without_spikes(after.body.mean())
    for part in stretches(sign * after.force < 0)[:1]:
        moved = sign * (body[part][-1] - body[part][0])
        if moved > max(_LEAST_MOVE, 5 * reading_noise(body)):
            warms, colder = ("warms", "colder") if sign > 0 else ("cools", "warmer")
            message = (
                f"From {after.time[part][0]:g} to {after.time[part][-1]:g} s the batch still {warms}, although the "
                f"service reads {colder}. Look for an offset, a slow wall or probe, or a heat source."
            )
            return [Notice("against_service", "", message)]
    return []

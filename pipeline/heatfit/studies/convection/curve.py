"""The rate at which a solid approaches its stream, with an offset between the thermometers and a changing α.

Once its start is over, a body's excess temperature falls as one exponential at every depth:

    dt/dτ = rate(τ)·(T − offset − t)

The ln-time line gives the window and the first guess. The curve is then fitted with the hold that follows it, since the
level at which the body comes to rest is what shows the offset.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from heatfit.arrays import Array, between, floats
from heatfit.campaign.transient.events import Stretches
from heatfit.campaign.transient.offsets import offset_spread
from heatfit.campaign.transient.readings import CurveReadings
from heatfit.fit.curves.errors import Errors
from heatfit.fit.curves.near_optimum import NearOptimum
from heatfit.fit.curves.problem import CurveProblem, Output, Parameter, RunEffect, RunRows, Settings
from heatfit.fit.curves.problem import VarianceComponent as Variance
from heatfit.fit.curves.solve import solve
from heatfit.fit.estimate import SCATTER, Contribution, Estimate
from heatfit.fit.ln_time import LnTimeLine, line_weights
from heatfit.fit.noise import block_means, decay_response, lasting_correlation, reading_noise
from heatfit.messages import InputError, Notice
from heatfit.physics.vessel.heated_batch import lagging_reading
from heatfit.sentences import say
from heatfit.studies.common.budgets import MODEL
from heatfit.studies.common.curve_figure import ModelledCurve, outlined

OFFSET = "offset between body and stream"
SHAPE = f"{MODEL} of the coefficient's change along the curve"
MISFIT_SOURCE = "misfit"
MISFIT = 0.05  # the relative wander of the heat flow from which the curve is not one exponential

_LONGEST = 8.0  # time constants from the start of the window; a longer hold says no more
_BINS = 60
_LEAST_FORCE = 0.05  # of the largest; in a fluid at rest, α would vanish with the force
_STATED_STREAM = 1.0  # K, by which a room or a bath differs from a temperature that is only stated
_LARGE_OFFSET = 10.0  # K
_CLEARLY_BETTER = 6.0  # in deviance, which is odds of 20 to 1
_EXPECTED_CHANGE_SPREAD = 0.4  # of the change of α that the published correlation gives
_START_RATE = 5.0  # the second mode of conduction, or a probe's lag, over the rate of the first
_MEMORY = 0.5  # time constants, for which a draught or a drift lasts
_FINEST_READING = 0.002  # K

_NOISE = Variance("noise, over that which the log shows", SCATTER, 1.0, weight=2)
_LASTING = Variance("noise that lasts, over the same", SCATTER, 0.1, weight=1, start=1.0)
_WANDER = Variance("relative wander of the heat flow", SCATTER, 0.003, weight=1, start=0.05)
_START = Variance("what is left of the start, over the driving force", SCATTER, 0.03)
_FIRST = Variance("first temperature less the first reading, in K", SCATTER, 3.0)

Course = Callable[[Array, Array], Array]
"""From the body's and the stream's temperature to the rate that is expected there, up to a constant factor."""


@dataclass(frozen=True)
class SolidCurve:
    readings: CurveReadings
    """Those of the window."""
    temperature: float
    """The body's reading at which the rate holds."""
    line: LnTimeLine
    line_rate: Estimate
    rate: Estimate
    offset: Estimate
    """What the stream reads above the body when both are at rest, in K."""
    modelled: ModelledCurve
    notices: tuple[Notice, ...]


@dataclass(frozen=True)
class _Model:
    bins: CurveReadings
    body: float
    stream: float
    """These two are the temperatures for which the rate is stated."""
    course: Course
    offset: float = 0.0

    @cached_property
    def _changes(self) -> tuple[Array, Array]:
        """The expected change of ln rate along the curve, and that of the driving force over the stated one."""
        stream = self.bins.service.mean()
        force = self.bins.sign * (self.bins.force - self.offset)
        force = np.maximum(force, _LEAST_FORCE * abs(force[0]))
        stated = max(self.bins.sign * (self.stream - self.offset - self.body), _LEAST_FORCE * abs(force[0]))
        there = self.course(floats([self.stream - self.bins.sign * stated]), floats([self.stream]))
        return np.log(self.course(stream - self.bins.sign * force, stream) / there), force / stated - 1

    def __call__(self, settings: Settings) -> Output:
        expected, by_force = self._changes
        ln_rate = settings["ln_rate"] + settings["expected_change"] * expected + settings["trend"] * by_force
        in_step = (ln_rate + np.roll(ln_rate, 1, axis=-1)) / 2
        time, stream = self.bins.time, self.bins.service.mean() - settings["offset"]
        first = self.bins.body.mean()[:1] + settings["first"]
        return Output(lagging_reading(time, time == time[0], stream, np.exp(-in_step), first), {})

    def refreshed(self, settings: Settings) -> "_Model":
        return replace(self, offset=float(settings["offset"][0]))


def _noises(readings: CurveReadings, bins: CurveReadings, rate: float) -> list[tuple[Variance, Array]]:
    counts = len(readings.time) / len(bins.time)
    body_noise = max(reading_noise(readings.body.mean()), _FINEST_READING)
    stream_noise = reading_noise(readings.service.mean())
    edges = np.concatenate([bins.time[:1], (bins.time[1:] + bins.time[:-1]) / 2, bins.time[-1:]])
    response = decay_response(bins.time, edges, rate)
    lasting = lasting_correlation(bins.time, _MEMORY / rate)

    def of_both(correlation: Array) -> Array:
        return body_noise**2 * correlation + stream_noise**2 * response @ correlation @ response.T

    wandering = response * bins.force
    start = bins.force[0] * np.exp(-_START_RATE * rate * (bins.time - bins.time[0]))
    return [
        (_NOISE, of_both(np.eye(len(bins.time))) / counts),
        (_LASTING, of_both(lasting)),
        (_WANDER, wandering @ lasting @ wandering.T),
        (_START, np.outer(start, start)),
    ]


def _fit(model: _Model, readings: CurveReadings, rate: float, offset: float, trend: float) -> NearOptimum | None:
    """`offset` and `trend` are the spreads of their priors."""
    one = np.ones(1)
    parameters = [
        Parameter("ln_rate", SCATTER, {"ln_rate": one}, math.log(rate), 2.0),
        Parameter("offset", OFFSET, {"offset": one}, 0.0, offset),
        Parameter("expected_change", SHAPE, {"expected_change": one}, 1.0, _EXPECTED_CHANGE_SPREAD),
        Parameter("trend", SHAPE, {"trend": one}, 0.0, trend),
    ]
    count = len(model.bins.time)
    run = RunRows(
        slice(0, count), [RunEffect("first", (0,), _FIRST, is_linear=True)], _noises(readings, model.bins, rate)
    )
    names = ["first", *(each.name for each in parameters)]
    known = {name: np.zeros(1) for name in names}
    problem = CurveProblem(
        model.bins.body.mean(), np.zeros(count, int), [run], parameters, known, dict.fromkeys(names, 1.0)
    )
    solution = solve(problem, model)
    return NearOptimum(solution) if solution.converged else None


def _warnings(offset: Estimate, usual_offset: float, wander: float, window: CurveReadings) -> list[Notice]:
    notices = []
    if abs(offset.value) > 2 * usual_offset:
        message = say(
            'The body heads for a temperature {offset:.1f K} {side} that of "{stream}". The fit allows for that, as an '
            "offset between the thermometers. Compare them at rest, and look for warm supports or a heater left on.",
            offset=abs(offset.value),
            side="below" if offset.value > 0 else "above",
            stream=window.service.names[0],
        )
        notices.append(Notice("large_offset", "", message))
    if wander > MISFIT:
        message = say(
            "The curve is not one exponential: its heat flow wanders by {wander:.0f} % about the fit, so `α` is only a "
            "mean, and its interval is widened. Look for a changing flow, a wet surface or heat stored in the holder.",
            wander=100 * wander,
        )
        notices.append(Notice("model_misfit", "", message))
    return notices


def fit_curve(
    found: Stretches, line: LnTimeLine, line_rate: Estimate, course: Course, trend: float, is_stream_logged: bool
) -> SolidCurve:
    """`trend` is the uncertainty of the change of ln α, beyond `course`, from the rest to the stated driving force."""
    main = found.parts[0]
    start = max(found.window.time[0], main.time[0])
    end = max(found.window.time[-1], start + _LONGEST / line.rate)
    readings = main[between(main.time, (start, end))]
    window = readings[between(readings.time, found.window.window)]
    size = math.ceil(len(readings.time) / _BINS)
    whole_bins = readings[: len(readings.time) // size * size]
    bins = whole_bins.mapped(block_means(whole_bins.time, size), partial(block_means, size=size))
    weights = line_weights(window.time)
    model = _Model(bins, float(weights @ window.body.mean()), float(weights @ window.service.mean()), course)

    usual_offset = offset_spread(window)
    if not (is_stream_logged or window.service.effects):
        usual_offset = math.hypot(usual_offset, _STATED_STREAM)
    near = _fit(model, readings, line.rate, usual_offset, trend)
    free = _fit(model, readings, line.rate, _LARGE_OFFSET, trend)
    if near is None or (free and free.deviance < near.deviance - _CLEARLY_BETTER):
        near = free
    if near is None:
        message = (
            "The readings do not follow one exponential towards any temperature. Check the columns and the window."
        )
        raise InputError("no_fit", "", message)

    solution, errors = near.solution, Errors(near, [])
    ln_rate = errors.of_parameters(solution.values["ln_rate"], {"ln_rate": 1.0})
    wander = math.sqrt(solution.variances[_WANDER])
    if wander > MISFIT:  # what the model misses need not average out, as the fit supposes
        ln_rate = Estimate.combined(ln_rate.value, [*ln_rate.budget, Contribution(MISFIT_SOURCE, wander)])
    offset = errors.of_parameters(solution.values["offset"], {"offset": 1.0})
    fitted = solution.model(solution.settings).readings
    modelled = ModelledCurve(bins.time, fitted, bins.time, bins.body.mean() - fitted)
    notices = (*found.window.notices, *found.notices, *_warnings(offset, usual_offset, wander, window))
    return SolidCurve(window, model.body, outlined(line), line_rate, ln_rate.exp(), offset, modelled, notices)

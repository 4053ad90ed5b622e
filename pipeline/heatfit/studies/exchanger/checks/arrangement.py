"""Whether Wilson's equation fits the points clearly better with counterflow and parallel flow exchanged."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.messages import Notice
from heatfit.physics.two_stream import Arrangement
from heatfit.sentences import say
from heatfit.studies.exchanger.correlation.flows import flows, trials
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy
from heatfit.studies.exchanger.points.operating_point import OperatingPoint, mean_difference

_STATED: dict[str | None, Arrangement] = {"counterflow": "counterflow", "parallel": "parallel"}
_OTHER: dict[str | None, Arrangement] = {"counterflow": "parallel", "parallel": "counterflow"}
# Both arrangements may choose among these, so that a wrong exponent is not blamed on the arrangement.
_EXPONENTS = np.arange(0.3, 1.01, 0.025)
_NUDGE = 1e-4  # of a temperature change, for a derivative
_LEAST_SCATTER = 0.005  # below it, properties that change from point to point explain as much
_CLEARLY = 2.0  # the factor by which the scatter must fall
_EXACTLY = 5.0  # the same with the exponents as stated, which a wrong one hardly gives by luck
_ODDS = 100.0  # the likelihood ratio that it takes; with few points, a smaller scatter may be luck


def _resistance(point: OperatingPoint, arrangement: Arrangement) -> tuple[float, float]:
    """1/kF, and the relative change of the duty that a relative change of kF makes."""
    difference = mean_difference(point.streams, arrangement)
    less = {name: replace(state, outlet=state.outlet - _NUDGE * state.change) for name, state in point.streams.items()}
    kF_falls = _NUDGE + np.log(mean_difference(less, arrangement) / difference)
    return difference / point.results["duty"].value, _NUDGE / kF_falls


def _least_scatter(
    points: Sequence[OperatingPoint], choices: Mapping[str, Array], taken_as: Mapping[str | None, Arrangement]
) -> float:
    """The scatter about 1/kF = R + Σ c·ṁ^−n, with no negative term; NaN if the arrangement is impossible.

    It is measured in the duty. In kF, parallel flow near its limit magnifies the noise, and would lose for that alone.
    """
    from scipy.optimize import nnls

    resistance, response = floats([_resistance(point, taken_as[point.setting.arrangement]) for point in points]).T
    if not np.isfinite(resistance + response).all():
        return np.nan
    rates = [flows(points, name) for name in choices]
    norms = []
    for exponents in product(*choices.values()):
        films = [(rate / rate.mean()) ** -power for rate, power in zip(rates, exponents, strict=True)]
        design = np.column_stack([np.ones(len(points)), *films]) * (response * resistance.mean() / resistance)[:, None]
        norms.append(nnls(design, response)[1])
    return float(min(norms) / np.sqrt(len(points)))


def check_arrangement(
    points: Sequence[OperatingPoint], powers: Mapping[str, float | None], study: ExchangerStudy
) -> list[Notice]:
    """`powers` are the streams of the Wilson fit, each with its exponent or None."""
    stated = {point.setting.arrangement for point in points}
    if not stated <= set(_OTHER) or study.has_steam:
        return []
    free = dict.fromkeys(powers, _EXPONENTS)
    as_stated = {name: _EXPONENTS if power is None else floats([power]) for name, power in powers.items()}
    for choices, clearly in ((free, _CLEARLY), (as_stated, _EXACTLY)):
        constants = 1 + sum(2 if len(exponents) > 1 else 1 for exponents in choices.values())
        spare_trials = len(set(trials(points))) - constants
        scatter = _least_scatter(points, choices, _STATED) if spare_trials > 0 else 0.0
        if scatter >= _LEAST_SCATTER * _CLEARLY / clearly:
            other_scatter = _least_scatter(points, choices, _OTHER)
            if scatter > max(clearly, _ODDS ** (1 / spare_trials)) * other_scatter:
                break
    else:
        return []
    other = f'arrangement = "{_OTHER[next(iter(stated))]}"' if len(stated) == 1 else "the two arrangements exchanged"
    message = say(
        "The points fit Wilson's equation clearly better with {other}: it misses their duties by {better:.1f} % "
        "instead of {stated:.1f} %. Check which way the streams run, since every `kF` depends on it.",
        other=other,
        better=100 * other_scatter,
        stated=100 * scatter,
    )
    return [Notice("other_arrangement", "exchanger.arrangement", message)]

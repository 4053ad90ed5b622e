"""Three streams: the conductances with which the three-fluid solver gives the measured outlets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.campaign.context import StudyContext
from heatfit.fit.estimate import Estimate
from heatfit.fit.nonlinear import nonlinear_fit
from heatfit.fit.propagate import Perturbation, gather, vary
from heatfit.messages import InputError
from heatfit.physics.three_fluid.solver import solve
from heatfit.sentences import joined, say, symbols
from heatfit.studies.exchanger.correlation.flows import flows
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy, Surface
from heatfit.studies.exchanger.points.operating_point import OperatingPoint, PointValues, declared_only

_UNDETERMINED = 0.3  # a relative standard uncertainty beyond which a linear interval means nothing
_WANDERS = 1.15
_Data = tuple[list[PointValues], dict[tuple[str, str], float]]


@dataclass(frozen=True)
class ConductanceFit:
    points: Sequence[OperatingPoint]
    surfaces: Mapping[tuple[str, str], Estimate]
    misses: Array
    """Measured minus computed outlet, by point and stream."""

    @property
    def scatter(self) -> float:
        return float(np.sqrt(np.nanmean(self.misses**2)))


def _misses(data: _Data, free: Mapping[tuple[str, str], float], study: ExchangerStudy) -> Array:
    """Measured minus computed outlets; NaN for steam, and for a stream whose flow came from its own outlet."""
    names, matrix, rows = list(study.streams), np.zeros((3, 3)), []
    for (first, second), value in {**data[1], **free}.items():
        matrix[names.index(first), names.index(second)] = value
    directions = tuple(stream.direction or "+y" for stream in study.streams.values())
    for values in data[0]:
        inlet, outlet, rate, measured = floats(
            [[s.inlet, s.outlet, s.capacity_rate, s.measured] for s in values.streams.values()]
        ).T
        computed = solve((matrix + matrix.T) / rate[:, None], directions, 1e-9)[0].outlets @ inlet
        rows.append(np.where(np.isfinite(rate) & (measured > 0), outlet - computed, np.nan))
    return floats(rows)


def _stated(surfaces: Sequence[Surface], perturb: Perturbation) -> dict[tuple[str, str], float]:
    return {
        each.between: perturb.of(symbols("kF") + " " + "–".join(each.between), each.kF) for each in surfaces if each.kF
    }


def _check_flows(points: Sequence[OperatingPoint], study: ExchangerStudy, context: StudyContext) -> None:
    for name, stream in study.streams.items():
        rates = flows(points, name)
        if not stream.is_steam and rates.max() > _WANDERS * rates.min():
            message = say(
                "Its flow varies by a factor of {factor:.2f}, but each `kF` is fitted as one constant. Vary the inlet "
                "temperatures instead.",
                factor=rates.max() / rates.min(),
            )
            context.warn("outer_film_varies", f"stream {name}", message)


def fit_conductances(points: Sequence[OperatingPoint], study: ExchangerStudy, context: StudyContext) -> ConductanceFit:
    surfaces = study.exchanger.surfaces or [Surface(between=pair) for pair in combinations(study.streams, 2)]
    pairs = [each.between for each in surfaces if each.kF is None]
    states, stated = gather([declared_only(point) for point in points], list), vary(lambda s: _stated(surfaces, s))
    data = states.paired(stated)
    scale = min(state.capacity_rate for state in points[0].streams.values())
    used = np.isfinite(_misses(data.nominal, dict.fromkeys(pairs, scale), study))
    known = {pair: Estimate.exact(value) for pair, value in stated.nominal.items()}
    if not pairs:
        return ConductanceFit(points, known, _misses(data.nominal, {}, study))

    def misses(values: Array, moved: _Data) -> Array:
        return _misses(moved, dict(zip(pairs, scale * np.exp(np.clip(values, -25, 5)), strict=True)), study)

    names = [say("`kF` between {first} and {second}", first=first, second=second) for first, second in pairs]
    remedy = (
        "Add points with other inlet temperatures, or list the surfaces that exist and any known kF in [exchanger]."
    )
    try:
        fitted = nonlinear_fit(
            lambda values, moved: misses(values, moved)[used], data, dict.fromkeys(names, -0.5), np.arange(used.sum())
        )
    except InputError as error:
        if error.code == "no_fit":
            raise
        raise InputError("not_determined", "", f"{error.message.split('. ')[0]}. {remedy}") from None
    if vague := [name for index, name in enumerate(names) if fitted.parameter(index).u > _UNDETERMINED]:
        raise InputError("not_determined", "", "The readings cannot determine " + joined(", ", vague) + f". {remedy}")
    found = {pair: fitted.parameter(index).exp().scaled(scale) for index, pair in enumerate(pairs)}
    result = ConductanceFit(points, found | known, misses(fitted.values, data.nominal))
    _check_flows(points, study, context)
    span = np.mean([np.ptp([state.inlet for state in point.streams.values()]) for point in points])
    if result.scatter > max(0.015 * span, 0.3):
        message = say(
            "The fit misses the outlets by {scatter:.1f K}. Check the directions and the surfaces.",
            scatter=result.scatter,
        )
        context.warn("large_scatter", "conductances", message)
    return result

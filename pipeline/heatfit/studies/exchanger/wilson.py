"""Wilson's separation of 1/kF into a fixed resistance and one power of each stream's flow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Indices, floats
from heatfit.campaign.context import StudyContext
from heatfit.fit.checks import relative_scatter
from heatfit.fit.estimate import Estimate
from heatfit.fit.nonlinear import nonlinear_fit
from heatfit.fit.propagate import Shift, Varied, gather, vary
from heatfit.fit.regression import Regression
from heatfit.messages import InputError
from heatfit.physics.liquid import Liquid
from heatfit.studies.exchanger.points import IMBALANCE, Point, Values, declared_only
from heatfit.studies.exchanger.schema import ExchangerStudy, Tube

CONDENSING_EXPONENT = -1 / 3  # Nusselt's film thickens with the condensate that it carries
_VARIES = 1.3  # the factor by which a flow must vary to be fitted unasked
_WANDERS = 1.1  # the factor from which a film that is not fitted cannot pass as constant
_SAME = 0.015  # the relative change of flow within one trial
_CLEAR = 1.5  # standard uncertainties by which a film's share must exceed zero
_WILDEST_EXPONENT = 5.0  # beyond it, a free exponent only follows one point
_START_SHARE, _START_EXPONENT = 0.3, 0.8  # of the fixed resistance, and of a flow


@dataclass(frozen=True)
class Data:
    """1/kF = R + Σ c·factor·x^−n. x is a flow in kg/s; for the tube's stream it is Re, and `factors` has its factor."""

    resistance: Array
    x: Mapping[str, Array]
    factors: Mapping[str, Array]


@dataclass(frozen=True)
class Side:
    coefficient: Estimate
    exponent: Estimate
    film: Array
    """Its resistance at each point."""


@dataclass(frozen=True)
class Wilson:
    points: Sequence[Point]
    data: Data
    resistance: Estimate
    sides: Mapping[str, Side]

    @property
    def fitted(self) -> Array:
        return floats(self.resistance.value + sum(side.film for side in self.sides.values()))

    @property
    def deviations(self) -> Array:
        return self.data.resistance / self.fitted - 1

    @property
    def scatter(self) -> float:
        return relative_scatter(self.deviations)


def flows(points: Sequence[Point], name: str) -> Array:
    return floats([point.streams[name].flow for point in points])


def trials(points: Sequence[Point]) -> Indices:
    """Successive readings at the same flows share their errors, and count as one trial."""
    liquids = [name for name, state in points[0].streams.items() if np.isfinite(state.capacity_rate)]
    rates = floats([[point.streams[name].capacity_rate for name in liquids] for point in points])
    is_measured = np.array([[point.streams[name].measured for name in liquids] for point in points[1:]], bool)
    changes = np.abs(np.diff(np.log(rates), axis=0))
    is_measured = is_measured.reshape(changes.shape)
    # A flow from the heat balance scatters, so only a large change shows that it was turned.
    is_turned = changes > np.where(is_measured, _SAME, np.log(_WANDERS))
    is_same = is_measured.any(axis=1) & ~is_turned.any(axis=1)
    return np.concatenate([[0], np.cumsum(~is_same)])


def exponents(points: Sequence[Point], study: ExchangerStudy, context: StudyContext) -> dict[str, float | None]:
    """The streams to fit, each with its exponent, or None where that is free."""
    spread = {}
    for name in (name for name, stream in study.streams.items() if not stream.is_steam):
        rates = floats([point.streams[name].capacity_rate for point in points])
        spread[name] = float(rates.max() / rates.min())
    if all(point.setting.arrangement == "stirred-tank" for point in points):
        del spread[study.stirred_stream()]  # the stirrer makes its film, not the flow through the tank
    names = study.fit.wilson
    if names is None:
        names = tuple(n for n in spread if spread[n] > _VARIES and np.isfinite(flows(points, n)).all())
        names = names if len(set(trials(points))) > len(names) + 1 else ()
    for name in names:
        if not np.isfinite(flows(points, name)).all():
            raise InputError("missing_key", f"[streams.{name}]", "A Wilson fit needs its flow. Add fluid or cp.")
        if not all(point.streams[name].measured for point in points):
            message = "Its flow comes from the heat balance, so it shares kF's errors. Measure it for a sound fit."
            context.warn("flow_inferred", f"Wilson fit, stream {name}", message)
    for name in (name for name in spread if names and name not in names and spread[name] > _WANDERS):
        message = (
            f"Its flow varies by a factor of {spread[name]:.2f}, but its film is taken as "
            "constant. Hold it steady, or add it to wilson under [fit]."
        )
        context.warn("outer_film_varies", f"Wilson fit, stream {name}", message)
    usual = {n: CONDENSING_EXPONENT if study.streams[n].is_steam else study.fit.exponent for n in names}
    return {name: study.fit.exponents.get(name, usual[name]) for name in names}


@dataclass(frozen=True)
class _Term:
    """One film, c·factor·x^−n, written so that the solver's parameters are of order one.

    Over the mean of 1/kF it is share·(factor/mean_factor)·(x/centre)^−n, and the solver varies share and a free n.
    """

    name: str
    fixed_exponent: float | None
    centre: float
    mean_factor: float
    place: int
    """Of its share among the solver's parameters. A free exponent comes next."""

    def exponent(self, values: Array) -> float:
        return float(values[self.place + 1]) if self.fixed_exponent is None else self.fixed_exponent

    def film(self, values: Array, data: Data) -> Array:
        factor = data.factors.get(self.name, 1.0) / self.mean_factor
        return floats(values[self.place] * factor * (data.x[self.name] / self.centre) ** -self.exponent(values))


def _terms(data: Data, powers: Mapping[str, float | None]) -> tuple[list[_Term], dict[str, float]]:
    """The films, and the solver's parameters with their starting values."""
    terms = []
    start = {"the fixed resistance": _START_SHARE}
    for name, power in powers.items():
        centre = float(np.exp(np.log(data.x[name]).mean()))
        mean_factor = float(np.mean(data.factors.get(name, 1.0)))
        terms.append(_Term(name, power, centre, mean_factor, place=len(start)))
        start[f"the coefficient of {name}"] = (1 - _START_SHARE) / len(powers)
        if power is None:
            start[f"the exponent of {name}"] = _START_EXPONENT
    return terms, start


def _require_clear(term: _Term, fitted: Regression) -> None:
    share = fitted.parameter(term.place)
    # With a free exponent the share is vague even where the flow's effect is plain.
    is_vague = term.fixed_exponent is not None and share.value < _CLEAR * share.u
    if share.value <= 0 or is_vague or abs(term.exponent(fitted.values)) > _WILDEST_EXPONENT:
        message = (
            f"kF does not clearly follow the flow of {term.name}. Vary it more, fix its "
            "exponent, or leave it out of wilson under [fit]."
        )
        raise InputError("no_fit", "", message)


def _side(term: _Term, fitted: Regression, scale: float, data: Data) -> Side:
    """ln c = ln(scale·share/mean_factor) + n·ln(centre), with its uncertainty to first order."""
    share = fitted.values[term.place]
    ln_c = np.log(scale * share / term.mean_factor) + term.exponent(fitted.values) * np.log(term.centre)
    gradient = np.zeros(len(fitted.values))
    gradient[term.place] = 1 / share
    if term.fixed_exponent is None:
        gradient[term.place + 1] = np.log(term.centre)
        exponent = fitted.parameter(term.place + 1)
    else:
        exponent = Estimate.exact(term.fixed_exponent)
    coefficient = fitted.estimate(gradient, offset=ln_c - gradient @ fitted.values).exp()
    return Side(coefficient, exponent, scale * term.film(fitted.values, data))


def _relative_uncertainties(conductances: Sequence[Estimate]) -> Array:
    """The usual gap between the duties shows errors that all points have, also one whose balance closes by luck."""
    whole = floats([each.u / each.value for each in conductances])
    gaps = floats([sum(p.u for p in each.budget if p.source == IMBALANCE) / each.value for each in conductances])
    return floats(np.hypot(whole, np.median(gaps)))


def _weights(points: Sequence[Point], resistance: Array, study: ExchangerStudy) -> Array:
    """The factor on each point's miss in 1/kF, such that 1/kF itself comes out near one."""
    if study.fit.weights == "equal":
        return np.full(len(points), 1 / resistance.mean())
    if study.fit.weights == "relative":
        return 1 / resistance
    u = resistance * _relative_uncertainties([point.results["kF"] for point in points])
    if not u.all():
        message = (
            f"Point {points[int(u.argmin())].setting.id} has no uncertainty by which to weight it. Give the "
            "channels an uncertainty, or remove weights under [fit]."
        )
        raise InputError("bad_value", "", message)
    return floats(1 / u / np.mean(resistance / u))


def _wilson(
    points: Sequence[Point], data: Varied[Data], powers: Mapping[str, float | None], study: ExchangerStudy
) -> Wilson:
    """Least squares on 1/kF = R + Σ c·factor·x^−n. The solver's first parameter is R over the mean of 1/kF."""
    scale = float(data.nominal.resistance.mean())
    weights = _weights(points, data.nominal.resistance, study)
    terms, start = _terms(data.nominal, powers)

    def misses(values: Array, measured: Data) -> Array:
        modelled = scale * (values[0] + sum(term.film(values, measured) for term in terms))
        return floats(weights * (measured.resistance - modelled))

    fitted = nonlinear_fit(misses, data, start, trials(points))
    for term in terms:
        _require_clear(term, fitted)
    sides = {term.name: _side(term, fitted, scale, data.nominal) for term in terms}
    return Wilson(points, data.nominal, fitted.parameter(0).scaled(scale), sides)


def _by_flow(values: Sequence[Values]) -> Data:
    rates = {name: floats([each.streams[name].flow for each in values]) for name in values[0].streams}
    return Data(1 / floats([each.results["kF"] for each in values]), rates, {})


def fit_flows(points: Sequence[Point], powers: Mapping[str, float | None], study: ExchangerStudy) -> Wilson:
    return _wilson(points, gather([declared_only(point) for point in points], _by_flow), powers, study)


def fit_tube(
    points: Sequence[Point], powers: Mapping[str, float | None], study: ExchangerStudy, tube: Tube, fluid: Liquid
) -> Wilson:
    """The same fit with the tube's film as Nu = C·Re^a·Pr^b, so that its coefficient is 1/C."""
    sizes = vary(lambda shift: _sizes(tube, shift))
    states = gather([declared_only(point) for point in points], list)

    def data(values: Sequence[Values], diameter: float, length: float) -> Data:
        plain, mean = _by_flow(values), floats([each.streams[tube.stream].mean for each in values])
        reynolds = 4 * plain.x[tube.stream] * tube.passes / (np.pi * diameter * tube.count * fluid.viscosity(mean))
        factor = 1 / (np.pi * length * tube.count * fluid.conductivity(mean) * fluid.prandtl(mean) ** study.fit.b)
        return Data(plain.resistance, {**plain.x, tube.stream: reynolds}, {tube.stream: factor})

    return _wilson(points, states.paired(sizes).map(lambda pair: data(pair[0], *pair[1])), powers, study)


def _sizes(tube: Tube, shift: Shift) -> tuple[float, float]:
    return shift.of("diameter", tube.diameter), shift.of("length", tube.length)

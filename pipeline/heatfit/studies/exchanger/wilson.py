"""Wilson's separation of 1/kF into a fixed resistance and one power of each stream's flow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Indices, floats
from heatfit.campaign.work import Work
from heatfit.fit.checks import relative_scatter
from heatfit.fit.estimate import Estimate
from heatfit.fit.nonlinear import nonlinear_fit
from heatfit.fit.propagate import Shift, Varied, gather, vary
from heatfit.fit.regression import Regression
from heatfit.messages import InputError
from heatfit.physics.liquid import Liquid
from heatfit.studies.exchanger.points import Point, Values, declared_only
from heatfit.studies.exchanger.schema import ExchangerStudy, Tube

CONDENSING_EXPONENT = -1 / 3  # Nusselt's film thickens with the condensate that it carries
_VARIES, _WANDERS, _SAME = 1.3, 1.1, 0.015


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
    rates = floats([[p.streams[name].flow if p.streams[name].measured else np.nan for name in liquids] for p in points])
    changes = np.abs(np.diff(np.log(rates), axis=0))
    is_same = np.isfinite(changes).any(axis=1) & ~(changes > _SAME).any(axis=1)
    return np.concatenate([[0], np.cumsum(~is_same)])


def exponents(points: Sequence[Point], study: ExchangerStudy, work: Work) -> dict[str, float | None]:
    """The streams to fit, each with its exponent, or None where that is free."""
    spread = {}
    for name in (name for name, stream in study.streams.items() if not stream.is_steam):
        rates = floats([point.streams[name].capacity_rate for point in points])
        spread[name] = float(rates.max() / rates.min())
    names = study.fit.wilson
    if names is None:
        names = tuple(n for n in spread if spread[n] > _VARIES and np.isfinite(flows(points, n)).all())
        names = names if len(set(trials(points))) > len(names) + 1 else ()
    for name in names:
        if not np.isfinite(flows(points, name)).all():
            raise InputError("missing_key", f"[streams.{name}]", "A Wilson fit needs its flow. Add fluid or cp.")
        if not all(point.streams[name].measured for point in points):
            message = "Its flow comes from the heat balance, so it shares kF's errors. Measure it for a sound fit."
            work.warn("flow_inferred", f"Wilson fit, stream {name}", message)
    for name in (name for name in spread if names and name not in names and spread[name] > _WANDERS):
        message = (
            f"Its flow varies by a factor of {spread[name]:.2f}, but its film is taken as "
            "constant. Hold it steady, or add it to wilson under [fit]."
        )
        work.warn("outer_film_varies", f"Wilson fit, stream {name}", message)
    usual = {n: CONDENSING_EXPONENT if study.streams[n].is_steam else study.fit.exponent for n in names}
    return {name: study.fit.exponents.get(name, usual[name]) for name in names}


def _fit(data: Varied[Data], powers: Mapping[str, float | None], runs: Indices, relative: bool) -> Regression:
    """The parameters are R, then c and n of each stream; c as the film's share at the middle of its range."""
    nominal, scale = data.nominal, float(np.mean(data.nominal.resistance))
    weights = 1 / nominal.resistance if relative else 1 / scale
    centres = {n: float(np.exp(np.log(nominal.x[n]).mean())) for n in powers}
    sizes = {n: float(np.mean(nominal.factors.get(n, 1.0))) for n in powers}
    start = {"the fixed resistance": 0.3}
    for name, power in powers.items():
        start |= {f"the coefficient of {name}": 0.7 / len(powers)} | (
            {f"the exponent of {name}": 0.8} if power is None else {}
        )

    def residuals(values: Array, moved: Data) -> Array:
        rest, model = iter(values[1:]), values[0]
        for name, power in powers.items():
            share, exponent = next(rest), next(rest) if power is None else power
            model = (
                model
                + share * moved.factors.get(name, 1.0) / sizes[name] * (moved.x[name] / centres[name]) ** -exponent
            )
        return floats(weights * (moved.resistance - scale * model))

    fitted = nonlinear_fit(residuals, data, start, runs)
    # To R, ln c and n for every stream, to first order about the solution.
    rows, values, column = [scale * np.eye(len(start))[0]], [scale * fitted.values[0]], 1
    for name, power in powers.items():
        share, unit = fitted.values[column], np.eye(len(start))
        exponent, slope = (fitted.values[column + 1], unit[column + 1]) if power is None else (power, 0 * unit[0])
        if share <= 0 or share < 1.5 * fitted.parameter(column).u * (power is not None) or abs(exponent) > 5:
            message = (
                f"kF does not clearly follow the flow of {name}. Vary it more, fix its "
                "exponent, or leave it out of wilson under [fit]."
            )
            raise InputError("no_fit", "", message)
        rows += [unit[column] / share + np.log(centres[name]) * slope, slope]
        values += [np.log(scale * share / sizes[name]) + exponent * np.log(centres[name]), exponent]
        column += 1 + (power is None)
    return fitted.transformed(floats(rows), floats(values) - floats(rows) @ fitted.values)


def _wilson(
    points: Sequence[Point], data: Varied[Data], powers: Mapping[str, float | None], study: ExchangerStudy
) -> Wilson:
    fitted, nominal, sides = _fit(data, powers, trials(points), study.fit.weights == "relative"), data.nominal, {}
    for index, name in enumerate(powers):
        coefficient, exponent = fitted.parameter(1 + 2 * index).exp(), fitted.parameter(2 + 2 * index)
        film = coefficient.value * nominal.factors.get(name, 1.0) * nominal.x[name] ** -exponent.value
        sides[name] = Side(coefficient, exponent, film)
    return Wilson(points, nominal, fitted.parameter(0), sides)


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

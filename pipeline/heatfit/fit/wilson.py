"""Wilson's separation of 1/kF into a fixed resistance and one power of each flow or speed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, Indices, floats
from heatfit.fit.checks import PointName, check_exponent, check_outlier, check_scatter, relative_scatter
from heatfit.fit.estimate import Contribution, Estimate
from heatfit.fit.nonlinear import nonlinear_fit
from heatfit.fit.propagate import Varied
from heatfit.fit.regression import Regression
from heatfit.messages import InputError, Notice
from heatfit.sentences import say

SAME_FLOW = 0.015  # the relative change of flow within one trial
_USUAL_EXPONENTS = (0.25, 1.1)
_WIDEST_EXPONENT = 0.15
_CLEAR = 1.5  # standard uncertainties by which a film's share must exceed zero
_WILDEST_EXPONENT = 5.0  # beyond it, a free exponent only follows one point
_START_SHARE, _START_EXPONENT = 0.3, 0.8  # of the fixed resistance, and of a flow


@dataclass(frozen=True)
class Data:
    """1/kF = R + Σ c·factor·x^−n. x is a flow or a speed; or Re, and then `factors` has its factor."""

    resistance: Array
    x: Mapping[str, Array]
    factors: Mapping[str, Array]
    known: float | None = None
    """R, where it is not to be fitted."""


@dataclass(frozen=True)
class Side:
    coefficient: Estimate
    exponent: Estimate
    film: Array
    """The film's resistance at each point."""
    conductances: Sequence[Estimate]
    """Its reciprocal at the point with the lowest x, the one nearest the centre, and the one with the highest."""


def _covering(estimate: Estimate, others: Sequence[Estimate], source: str) -> Estimate:
    """The furthest of the other values enters the budget as the limit of a rectangular distribution."""
    furthest = max((abs(other.value - estimate.value) for other in others), default=0.0)
    if not furthest:
        return estimate
    widened = Estimate.combined(estimate.value, [*estimate.budget, Contribution(source, furthest / np.sqrt(3))])
    ends = [end for each in (estimate, *others) for end in each.ci95]
    return replace(widened, ci95=(min(ends), max(ends)))


@dataclass(frozen=True)
class Separation:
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

    def covering(self, others: Sequence["Separation"], source: str) -> "Separation":
        """The same constants, with intervals that also hold those of fits under other assumptions."""
        sides = {}
        for name, side in self.sides.items():
            coefficient = _covering(side.coefficient, [other.sides[name].coefficient for other in others], source)
            exponent = _covering(side.exponent, [other.sides[name].exponent for other in others], source)
            conductances = [
                _covering(each, [other.sides[name].conductances[place] for other in others], source)
                for place, each in enumerate(side.conductances)
            ]
            sides[name] = Side(coefficient, exponent, side.film, conductances)
        return Separation(self.data, _covering(self.resistance, [other.resistance for other in others], source), sides)

    def notices(self, places: Sequence[PointName]) -> list[Notice]:
        """`places` name the points."""
        found = []
        if self.resistance.value < 0:
            message = say(
                "The fixed resistance comes out negative, {resistance: K/W}. Check the exponents and the flow regime.",
                resistance=self.resistance,
            )
            found.append(Notice("negative_resistance", "Wilson fit", message))
        found += check_scatter(self.deviations, "Wilson fit", "Check the flows and the sensors.")
        for name, side in self.sides.items():
            exponent = side.exponent.scaled(-1.0 if side.exponent.value < 0 else 1.0)  # a condensing film's is negative
            where = f"Wilson fit, stream {name}"
            found += check_exponent(
                "n", exponent, _USUAL_EXPONENTS, where, "Widen the range, or fix it.", _WIDEST_EXPONENT
            )
        columns = [side.film for side in self.sides.values()]
        if self.data.known is None:
            columns.append(np.ones(len(places)))
        columns += [side.film * np.log(self.data.x[name]) for name, side in self.sides.items() if side.exponent.u]
        design = np.column_stack(columns) / self.fitted[:, None]
        return found + check_outlier(design, -np.log1p(self.deviations), places, "Check its readings.")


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
    """The place of its share among the solver's parameters. A free exponent comes next."""

    def exponent(self, values: Array) -> float:
        return float(values[self.place + 1]) if self.fixed_exponent is None else self.fixed_exponent

    def film(self, values: Array, data: Data) -> Array:
        factor = data.factors.get(self.name, 1.0) / self.mean_factor
        return floats(values[self.place] * factor * (data.x[self.name] / self.centre) ** -self.exponent(values))


def _terms(data: Data, powers: Mapping[str, float | None]) -> tuple[list[_Term], dict[str, float]]:
    """The films, and the solver's parameters with their starting values."""
    terms = []
    start = {"the fixed resistance": _START_SHARE} if data.known is None else {}
    for name, power in powers.items():
        centre = float(np.exp(np.log(data.x[name]).mean()))
        mean_factor = float(np.mean(data.factors.get(name, 1.0)))
        terms.append(_Term(name, power, centre, mean_factor, place=len(start)))
        start[f"the coefficient of {name}"] = (1 - _START_SHARE) / len(powers)
        if power is None:
            start[f"the exponent of {name}"] = _START_EXPONENT
    return terms, start


def _require_clear(term: _Term, fitted: Regression, how_to_omit: str) -> None:
    share = fitted.parameter(term.place)
    # With a free exponent the share is vague even where the flow's effect is plain.
    is_vague = term.fixed_exponent is not None and share.value < _CLEAR * share.u
    if share.value <= 0 or is_vague or abs(term.exponent(fitted.values)) > _WILDEST_EXPONENT:
        message = say(
            "`kF` does not clearly follow the flow of {name}. Vary it more, fix its exponent, or {how_to_omit}.",
            name=term.name,
            how_to_omit=how_to_omit,
        )
        raise InputError("no_fit", "", message)


def _side(term: _Term, fitted: Regression, scale: float, data: Data) -> Side:
    """ln c = ln(scale·share/mean_factor) + n·ln(centre), with its uncertainty to first order."""
    share = fitted.values[term.place]
    ln_c = np.log(scale * share / term.mean_factor) + term.exponent(fitted.values) * np.log(term.centre)

    def logarithm(value: float, x: float) -> Estimate:
        """Give the logarithm of the film's resistance at x its uncertainty. That of c is the one at x = 1."""
        gradient = np.zeros(len(fitted.values))
        gradient[term.place] = 1 / share
        if term.fixed_exponent is None:
            gradient[term.place + 1] = np.log(term.centre / x)
        return fitted.estimate(gradient, offset=float(value - gradient @ fitted.values))

    exponent = fitted.parameter(term.place + 1) if term.fixed_exponent is None else Estimate.exact(term.fixed_exponent)
    x, film = data.x[term.name], scale * term.film(fitted.values, data)
    rows = (x.argmin(), np.abs(np.log(x / term.centre)).argmin(), x.argmax())
    conductances = [logarithm(np.log(film[row]), x[row]).scaled(-1).exp() for row in rows]
    return Side(logarithm(ln_c, 1.0).exp(), exponent, film, conductances)


def plain_weights(resistance: Array, weights: str) -> Array:
    """The factor on each point's miss in 1/kF, "equal" or "relative", such that 1/kF itself comes out near one."""
    if weights == "equal":
        return np.full(len(resistance), 1 / resistance.mean())
    return 1 / resistance


def separate(
    data: Varied[Data], powers: Mapping[str, float | None], weights: Array, runs: Indices, how_to_omit: str
) -> Separation:
    """Least squares on 1/kF = R + Σ c·factor·x^−n. Unless R is known, the solver's first parameter is R/mean(1/kF)."""
    scale = float(data.nominal.resistance.mean())
    terms, start = _terms(data.nominal, powers)

    def misses(values: Array, measured: Data) -> Array:
        fixed = scale * values[0] if measured.known is None else measured.known
        modelled = fixed + scale * sum(term.film(values, measured) for term in terms)
        return floats(weights * (measured.resistance - modelled))

    fitted = nonlinear_fit(misses, data, start, runs)
    for term in terms:
        _require_clear(term, fitted, how_to_omit)
    sides = {term.name: _side(term, fitted, scale, data.nominal) for term in terms}
    if data.nominal.known is None:
        return Separation(data.nominal, fitted.parameter(0).scaled(scale), sides)
    known = Estimate.combined(data.nominal.known, data.contributions(lambda each: each.known or 0.0))
    return Separation(data.nominal, known, sides)

"""The Wilson fit of a study's points, against the flows or with the tube's film as a Nusselt correlation."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Varied, gather
from heatfit.fit.wilson import Data, Separation, plain_weights, separate
from heatfit.messages import InputError
from heatfit.studies.common.budgets import MODEL
from heatfit.studies.exchanger.correlation.flows import trials
from heatfit.studies.exchanger.correlation.model import Alternative, WilsonModel
from heatfit.studies.exchanger.points.operating_point import IMBALANCE, OperatingPoint, PointValues, declared_only


@dataclass(frozen=True)
class Wilson(Separation):
    model: WilsonModel
    others: Sequence[Separation]
    """The fits under the model's alternatives."""

    @property
    def points(self) -> Sequence[OperatingPoint]:
        return self.model.points


def _relative_uncertainties(conductances: Sequence[Estimate]) -> Array:
    """The usual gap between the duties shows errors that all points have, also one whose balance closes by luck."""
    whole = floats([each.u / each.value for each in conductances])
    gaps = floats([sum(p.u for p in each.budget if p.source == IMBALANCE) / each.value for each in conductances])
    return floats(np.hypot(whole, np.median(gaps)))


def _weights(points: Sequence[OperatingPoint], resistance: Array, weights: str) -> Array:
    """The factor on each point's miss in 1/kF, such that 1/kF itself comes out near one."""
    if weights != "uncertainty":
        return plain_weights(resistance, weights)
    u = resistance * _relative_uncertainties([point.results["kF"] for point in points])
    if not u.all():
        message = (
            f"Point {points[int(u.argmin())].setting.id} has no uncertainty by which to weight it. Give the "
            "channels an uncertainty, or remove weights under [fit]."
        )
        raise InputError("bad_value", "", message)
    return floats(1 / u / np.mean(resistance / u))


def _under(alternative: Alternative, data: Data) -> Data:
    factors = {name: shape * data.factors.get(name, 1.0) for name, shape in alternative.shapes.items()}
    known = data.known if alternative.resistance is None else alternative.resistance
    return replace(data, factors={**data.factors, **factors}, known=known)


def fit_model(model: WilsonModel, data: Varied[Data]) -> Wilson:
    """The fit, with intervals that also cover the model's alternatives."""
    if model.resistance:
        data = data.paired(model.resistance).map(lambda pair: replace(pair[0], known=pair[1]))
    weights = _weights(model.points, data.nominal.resistance, model.weights)
    runs = trials(model.points)

    def fitted(alternative: Alternative) -> Separation:
        moved = data.map(lambda each: _under(alternative, each))
        return separate(moved, model.powers, weights, runs, "leave it out of wilson under [fit]")

    found = fitted(Alternative())
    others = []
    for alternative in model.alternatives:
        with suppress(InputError):  # the points rule this one out
            others.append(fitted(alternative))
    found = found.covering(others, f"{MODEL} of the resistances")
    return Wilson(found.data, found.resistance, found.sides, model, others)


def by_flow(values: Sequence[PointValues]) -> Data:
    rates = {name: floats([each.streams[name].flow for each in values]) for name in values[0].streams}
    return Data(1 / floats([each.results["kF"] for each in values]), rates, {})


def fit_flows(model: WilsonModel) -> Wilson:
    return fit_model(model, gather([declared_only(point) for point in model.points], by_flow))

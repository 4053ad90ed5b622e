"""The Wilson fit of a study's points: which streams, which trials and which weights."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Indices, floats
from heatfit.campaign.context import StudyContext
from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Perturbation, Varied, gather, vary
from heatfit.fit.wilson import SAME_FLOW, Data, Separation, plain_weights, separate
from heatfit.messages import InputError
from heatfit.physics.fluids.liquid import Liquid
from heatfit.sentences import say
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy, Tube
from heatfit.studies.exchanger.points.operating_point import IMBALANCE, OperatingPoint, PointValues, declared_only

CONDENSING_EXPONENT = -1 / 3  # Nusselt's film thickens with the condensate that it carries
_VARIES = 1.3  # the factor by which a flow must vary to be fitted unasked
_WANDERS = 1.1  # the factor from which a film that is not fitted cannot pass as constant


@dataclass(frozen=True)
class Wilson(Separation):
    points: Sequence[OperatingPoint]


def flows(points: Sequence[OperatingPoint], name: str) -> Array:
    return floats([point.streams[name].flow for point in points])


def trials(points: Sequence[OperatingPoint]) -> Indices:
    """Successive readings at the same flows share their errors, and count as one trial."""
    liquids = [name for name, state in points[0].streams.items() if np.isfinite(state.capacity_rate)]
    rates = floats([[point.streams[name].capacity_rate for name in liquids] for point in points])
    is_measured = np.array([[point.streams[name].measured for name in liquids] for point in points[1:]], bool)
    changes = np.abs(np.diff(np.log(rates), axis=0))
    is_measured = is_measured.reshape(changes.shape)
    # A flow from the heat balance scatters, so only a large change shows that it was turned.
    is_turned = changes > np.where(is_measured, SAME_FLOW, np.log(_WANDERS))
    is_same = is_measured.any(axis=1) & ~is_turned.any(axis=1)
    return np.concatenate([[0], np.cumsum(~is_same)])


def exponents(
    points: Sequence[OperatingPoint], study: ExchangerStudy, context: StudyContext
) -> dict[str, float | None]:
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
            message = say(
                "Its flow comes from the heat balance, so it shares `kF`'s errors. Measure it for a sound fit."
            )
            context.warn("flow_inferred", f"Wilson fit, stream {name}", message)
    for name in (name for name in spread if names and name not in names and spread[name] > _WANDERS):
        message = (
            f"Its flow varies by a factor of {spread[name]:.2f}, but its film is taken as "
            "constant. Hold it steady, or add it to wilson under [fit]."
        )
        context.warn("outer_film_varies", f"Wilson fit, stream {name}", message)
    usual = {n: CONDENSING_EXPONENT if study.streams[n].is_steam else study.fit.exponent for n in names}
    return {name: study.fit.exponents.get(name, usual[name]) for name in names}


def _relative_uncertainties(conductances: Sequence[Estimate]) -> Array:
    """The usual gap between the duties shows errors that all points have, also one whose balance closes by luck."""
    whole = floats([each.u / each.value for each in conductances])
    gaps = floats([sum(p.u for p in each.budget if p.source == IMBALANCE) / each.value for each in conductances])
    return floats(np.hypot(whole, np.median(gaps)))


def _weights(points: Sequence[OperatingPoint], resistance: Array, study: ExchangerStudy) -> Array:
    """The factor on each point's miss in 1/kF, such that 1/kF itself comes out near one."""
    if study.fit.weights != "uncertainty":
        return plain_weights(resistance, study.fit.weights)
    u = resistance * _relative_uncertainties([point.results["kF"] for point in points])
    if not u.all():
        message = (
            f"Point {points[int(u.argmin())].setting.id} has no uncertainty by which to weight it. Give the "
            "channels an uncertainty, or remove weights under [fit]."
        )
        raise InputError("bad_value", "", message)
    return floats(1 / u / np.mean(resistance / u))


def _wilson(
    points: Sequence[OperatingPoint], data: Varied[Data], powers: Mapping[str, float | None], study: ExchangerStudy
) -> Wilson:
    weights = _weights(points, data.nominal.resistance, study)
    found = separate(data, powers, weights, trials(points), "leave it out of wilson under [fit]")
    return Wilson(found.data, found.resistance, found.sides, points)


def _by_flow(values: Sequence[PointValues]) -> Data:
    rates = {name: floats([each.streams[name].flow for each in values]) for name in values[0].streams}
    return Data(1 / floats([each.results["kF"] for each in values]), rates, {})


def fit_flows(points: Sequence[OperatingPoint], powers: Mapping[str, float | None], study: ExchangerStudy) -> Wilson:
    return _wilson(points, gather([declared_only(point) for point in points], _by_flow), powers, study)


def fit_tube(
    points: Sequence[OperatingPoint],
    powers: Mapping[str, float | None],
    study: ExchangerStudy,
    tube: Tube,
    fluid: Liquid,
) -> Wilson:
    """The same fit with the tube's film as Nu = C·Re^a·Pr^b, so that its coefficient is 1/C."""
    sizes = vary(lambda perturb: _sizes(tube, perturb))
    states = gather([declared_only(point) for point in points], list)

    def data(values: Sequence[PointValues], diameter: float, length: float) -> Data:
        plain, mean = _by_flow(values), floats([each.streams[tube.stream].mean for each in values])
        reynolds = 4 * plain.x[tube.stream] * tube.passes / (np.pi * diameter * tube.count * fluid.viscosity(mean))
        factor = 1 / (np.pi * length * tube.count * fluid.conductivity(mean) * fluid.prandtl(mean) ** study.fit.b)
        return Data(plain.resistance, {**plain.x, tube.stream: reynolds}, {tube.stream: factor})

    return _wilson(points, states.paired(sizes).map(lambda pair: data(pair[0], *pair[1])), powers, study)


def _sizes(tube: Tube, perturb: Perturbation) -> tuple[float, float]:
    return perturb.of("diameter", tube.diameter), perturb.of("length", tube.length)

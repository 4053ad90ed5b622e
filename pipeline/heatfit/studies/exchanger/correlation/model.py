"""What a Wilson fit takes as given: its points, each stream's exponent, and a fixed resistance that is known."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, product

import numpy as np

from heatfit.arrays import Array
from heatfit.campaign.context import StudyContext
from heatfit.fit.propagate import Perturbation, Varied, vary
from heatfit.messages import counted
from heatfit.physics.tube_flow import LAMINAR_LIMIT
from heatfit.studies.exchanger.correlation.flows import trials
from heatfit.studies.exchanger.correlation.regimes import (
    LAMINAR_EXPONENT,
    TURBULENT_EXPONENT,
    TURBULENT_FROM,
    Passage,
    Regime,
    passages,
)
from heatfit.studies.exchanger.inputs.areas import transfer_area
from heatfit.studies.exchanger.inputs.media import Medium
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy
from heatfit.studies.exchanger.points.operating_point import OperatingPoint
from heatfit.units import Quantity
from heatfit.units import dimensions as dim

CONDENSING_EXPONENT = -1 / 3  # Nusselt's film thickens with the condensate that it carries
LIKE_LAMINAR = (LAMINAR_EXPONENT + TURBULENT_EXPONENT) / 2  # an exponent below it is nearer to that of laminar flow


@dataclass(frozen=True)
class Alternative:
    """Other assumptions that may be true as well. The intervals also cover the fit that they give."""

    shapes: Mapping[str, Array] = field(default_factory=dict)
    """By stream, a factor on its film's resistance at each point."""
    resistance: float | None = None


@dataclass(frozen=True)
class WilsonModel:
    points: Sequence[OperatingPoint]
    powers: Mapping[str, float | None]
    """The streams to fit, each with its exponent, or None where that is free."""
    weights: str
    passages: Mapping[str, Passage]
    alternatives: Sequence[Alternative] = ()
    resistance: Varied[float] | None = None
    """None where it is fitted."""

    @property
    def regimes(self) -> dict[str, Regime | None]:
        """Each fitted stream's, or None where it is not known."""
        return {n: self.passages[n].regime(self.points) if n in self.passages else None for n in self.powers}

    def with_known(self, resistance: Varied[float], study: ExchangerStudy) -> "WilsonModel":
        """With R known, the points determine a lone stream's exponent, and are fitted as a power law is."""
        weights = study.fit.weights if "weights" in study.fit.model_fields_set else "relative"
        model = replace(self, resistance=resistance, weights=weights)
        name, *others = self.powers
        if others or study.fit.states_exponent(name):
            return model
        return replace(model, powers={name: None}, alternatives=())


def _stated_exponent(name: str, study: ExchangerStudy) -> float | None:
    """None if it is free, or left to heatfit."""
    return study.fit.exponents.get(name, study.fit.exponent) if study.fit.states_exponent(name) else None


def _of_one_regime(
    points: Sequence[OperatingPoint], passage: Passage, study: ExchangerStudy, context: StudyContext
) -> Sequence[OperatingPoint]:
    """No power of the flow spans the end of laminar flow, so only one side of it is fitted."""
    name, reynolds = passage.medium.name, passage.reynolds(points)
    is_laminar = reynolds < LAMINAR_LIMIT
    if passage.is_bound or is_laminar.all() or not is_laminar.any():
        return points
    trial = trials(points)
    if (stated := _stated_exponent(name, study)) is not None:
        keeps_laminar = stated < LIKE_LAMINAR
    else:
        keeps_laminar = len(set(trial[is_laminar])) > len(set(trial[~is_laminar]))
    kept = is_laminar if keeps_laminar else ~is_laminar
    ids = ", ".join(point.setting.id for point in compress(points, ~kept))
    message = (
        f"Re runs from {reynolds.min():.0f} to {reynolds.max():.0f}, and no one power of it holds on both sides of "
        f"{LAMINAR_LIMIT:.0f}. The fit is of the flow {'below' if keeps_laminar else 'above'} that, and leaves out "
        f"{counted(int((~kept).sum()), 'point')}: {ids}. To fit those, exclude the others."
    )
    context.warn("not_turbulent", f"stream {name}", message)
    return list(compress(points, kept))


def _regime_doubt(points: Sequence[OperatingPoint], passage: Passage, stated: float | None) -> str | None:
    reynolds, regime = passage.reynolds(points), passage.regime(points)
    if regime is None and reynolds.min() < LAMINAR_LIMIT:
        return (
            f"At its lowest flow Re is under {reynolds.min():.0f} in any annulus around this tube, so it is laminar "
            "there and perhaps throughout. Give the tube its outer_diameter and shell_diameter, which settle that."
        )
    if regime is Regime.TRANSITIONAL:
        return (
            f"Re falls to {reynolds.min():.0f}. Below {TURBULENT_FROM:.0f} the flow is transitional: it depends on the "
            "inlet, and one power of Re is only a mean. Points at higher flows give firmer constants."
        )
    if regime is Regime.LAMINAR and stated is not None and stated > LIKE_LAMINAR:
        return (
            f"Re is at most {reynolds.max():.0f}, so the flow is laminar and the stated exponent {stated:.3g} gives "
            'wrong constants. Remove it under [fit], or write exponent = "1/3".'
        )
    return None


def _power(name: str, points: Sequence[OperatingPoint], passage: Passage | None, study: ExchangerStudy) -> float | None:
    if study.streams[name].is_steam:
        return study.fit.exponents.get(name, CONDENSING_EXPONENT)
    if study.fit.states_exponent(name):
        return _stated_exponent(name, study)
    return passage.exponent(points) if passage else TURBULENT_EXPONENT


def _stated_resistance(stated: Quantity, study: ExchangerStudy, perturb: Perturbation) -> float:
    value = perturb.of("resistance", stated)
    area = transfer_area(study.exchanger, perturb) if stated.dimension == dim.RESISTANCE else None
    return value / area if area else value


def wilson_model(
    points: Sequence[OperatingPoint],
    names: Sequence[str],
    study: ExchangerStudy,
    media: Mapping[str, Medium],
    context: StudyContext,
) -> WilsonModel:
    """An exponent that the study leaves open follows the regime, and the published curves are its alternatives."""
    known = passages(points, names, study, media)
    for passage in known.values():
        points = _of_one_regime(points, passage, study, context)
    powers = {name: _power(name, points, known.get(name), study) for name in names}
    shapes: dict[str, list[Array]] = {}
    for name, passage in known.items():
        if doubt := _regime_doubt(points, passage, _stated_exponent(name, study)):
            context.warn("not_turbulent", f"stream {name}", doubt)
        if (power := powers[name]) and not study.fit.states_exponent(name):
            shapes[name] = [np.ones(len(points)), *passage.other_shapes(points, power)]
    _, *alternatives = (Alternative(dict(zip(shapes, each, strict=True))) for each in product(*shapes.values()))
    model = WilsonModel(points, powers, study.fit.weights, known, alternatives)
    if isinstance(stated := study.fit.resistance, Quantity):
        return model.with_known(vary(lambda perturb: _stated_resistance(stated, study, perturb)), study)
    return model

"""The film inside the tube as Nu = C·Re^a·Pr^b, beside the published correlations of its regime."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, Mask, floats
from heatfit.campaign.context import StudyContext
from heatfit.campaign.steady.point import suspected
from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Perturbation, Varied, gather, vary
from heatfit.fit.wilson import Data
from heatfit.messages import InputError, Notice
from heatfit.physics import tube_flow
from heatfit.sentences import say, symbols
from heatfit.studies.exchanger.correlation.flows import flows
from heatfit.studies.exchanger.correlation.model import WilsonModel
from heatfit.studies.exchanger.correlation.regimes import Regime, regime_at
from heatfit.studies.exchanger.correlation.wilson import Wilson, by_flow, fit_model
from heatfit.studies.exchanger.inputs.media import Medium
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy, Tube
from heatfit.studies.exchanger.points.films import film_key
from heatfit.studies.exchanger.points.operating_point import OperatingPoint, PointValues, declared_only

_PLAUSIBLE = (0.6, 1.5)  # times the published Nu; smooth tubes stay well within it


@dataclass(frozen=True)
class TubeFilm:
    """The arrays also hold the points of another regime, which were not fitted."""

    points: Sequence[OperatingPoint]
    is_fitted: Mask
    constants: Mapping[str, Estimate]
    """C, a and b."""
    resistance: Estimate | None
    """R; None where the wall's temperature gives the film without it."""
    reynolds: Array
    prandtl: Array
    nusselt: Array
    fitted: Array
    published: Mapping[str, Array]
    """NaN where a correlation does not apply."""
    over_range: Sequence[Estimate]
    """The film's conductance at both ends and in the middle of the range, which is as well known as Nu is there."""

    @property
    def is_from_wall(self) -> bool:
        return self.resistance is None

    @property
    def regime(self) -> Regime:
        return regime_at(self.reynolds[self.is_fitted].min())

    @property
    def applicable(self) -> dict[str, Array]:
        return {name: values for name, values in self.published.items() if np.isfinite(values).any()}

    def ratios(self) -> dict[str, float | None]:
        """The fit over each published correlation, as the geometric mean over the points."""
        logs = {name: np.log(self.fitted / each) for name, each in self.published.items()}
        return {name: float(np.exp(np.nanmean(x))) if np.isfinite(x).any() else None for name, x in logs.items()}


@dataclass(frozen=True)
class _Groups:
    """What turns each point's flow and resistance into Re, Pr and Nu."""

    reynolds_per_flow: Array
    prandtl: Array
    resistance_at_unit_nusselt: Array
    area: float


def _groups(points: Sequence[OperatingPoint], tube: Tube, medium: Medium, perturb: Perturbation) -> _Groups:
    means = [point.streams[tube.stream].mean for point in points]
    diameter, length = perturb.of("diameter", tube.diameter), perturb.of("length", tube.length)
    viscosity = floats([medium.viscosity(mean, perturb) for mean in means])
    conductivity = floats([medium.conductivity(mean, perturb) for mean in means])
    return _Groups(
        reynolds_per_flow=4 * tube.passes / (np.pi * diameter * tube.count * viscosity),
        prandtl=viscosity * floats([medium.cp(mean, perturb) for mean in means]) / conductivity,
        resistance_at_unit_nusselt=1 / (np.pi * length * tube.count * conductivity),
        area=np.pi * diameter * length * tube.count,
    )


def _data(points: Sequence[OperatingPoint], tube: Tube, medium: Medium, b: float, from_wall: bool) -> Varied[Data]:
    """The tube's film enters with Re in place of its flow, so that its coefficient is 1/C."""
    values = gather([declared_only(point) for point in points], list)

    def data(each: Sequence[PointValues], groups: _Groups) -> Data:
        plain = by_flow(each)
        resistance = plain.resistance
        if from_wall:
            resistance = 1 / (groups.area * floats([point.results[film_key(tube.stream)] for point in each]))
        x = {**plain.x, tube.stream: plain.x[tube.stream] * groups.reynolds_per_flow}
        return Data(resistance, x, {tube.stream: groups.resistance_at_unit_nusselt / groups.prandtl**b})

    return values.paired(vary(lambda perturb: _groups(points, tube, medium, perturb))).map(lambda pair: data(*pair))


def has_wall_in_tube(model: WilsonModel, study: ExchangerStudy) -> bool:
    tube = study.exchanger.tube
    return bool(tube and any(film_key(tube.stream) in point.results for point in model.points))


def _at_wall(model: WilsonModel, name: str, study: ExchangerStudy) -> WilsonModel:
    """The measured film is the whole resistance of this fit."""
    points = [point for point in model.points if film_key(name) in point.results]
    alone = replace(model, points=points, powers={name: model.powers[name]}, alternatives=())
    return alone.with_known(Varied(0.0, {}), study)


def _shown(wilson: Wilson, sound: Sequence[OperatingPoint], name: str, from_wall: bool) -> list[OperatingPoint]:
    """The points whose film is known: with a wall temperature, or with the other stream in its fitted regime."""
    if from_wall:
        return [point for point in sound if film_key(name) in point.results]
    is_shown = np.ones(len(sound), bool)
    for other, passage in wilson.model.passages.items():
        if other != name and not passage.is_bound:
            is_laminar = passage.reynolds(sound) < tube_flow.LAMINAR_LIMIT
            is_shown &= is_laminar == (wilson.model.regimes[other] is Regime.LAMINAR)
    return [point for point, shown in zip(sound, is_shown, strict=True) if shown]


def _published(reynolds: Array, prandtl: Array, is_heated: Array, tube: Tube) -> dict[str, Array]:
    conditions = (reynolds, prandtl, tube.diameter.value / tube.length.value)
    dittus_boelter = tube_flow.dittus_boelter(reynolds, prandtl, is_heated)
    return {
        "Gnielinski": tube_flow.gnielinski(*conditions),
        "Dittus-Boelter": np.where(reynolds < tube_flow.LAMINAR_LIMIT, np.nan, dittus_boelter),
        "Sieder-Tate": tube_flow.sieder_tate(*conditions),
        "Baehr-Stephan": tube_flow.baehr_stephan(*conditions),
    }


def _film(
    wilson: Wilson, points: Sequence[OperatingPoint], tube: Tube, medium: Medium, b: float, from_wall: bool
) -> TubeFilm:
    side = wilson.sides[tube.stream]
    low, high = side.coefficient.ci95
    inverse = side.coefficient.scaled(side.coefficient.value**-2)
    constants = {"C": replace(inverse, ci95=(1 / high, 1 / low)), "a": side.exponent, "b": Estimate.exact(b)}
    data, groups = _data(points, tube, medium, b, from_wall).nominal, _groups(points, tube, medium, Perturbation())
    own = data.resistance - wilson.resistance.value
    for name, other in wilson.sides.items():
        if name != tube.stream:
            own = own - other.coefficient.value * flows(points, name) ** -other.exponent.value
    reynolds = data.x[tube.stream]
    fitted_points = {id(point) for point in wilson.points}
    is_fitted = np.array([id(point) in fitted_points for point in points])
    is_heated = floats([point.streams[tube.stream].change > 0 for point in points])
    return TubeFilm(
        points,
        is_fitted,
        constants,
        resistance=None if from_wall else wilson.resistance,
        reynolds=reynolds,
        prandtl=groups.prandtl,
        nusselt=groups.resistance_at_unit_nusselt / np.where(own > 0, own, np.nan),
        fitted=np.where(is_fitted, inverse.value * reynolds**side.exponent.value * groups.prandtl**b, np.nan),
        published=_published(reynolds, groups.prandtl, is_heated, tube),
        over_range=side.conductances,
    )


def _check_level(film: TubeFilm) -> list[Notice]:
    is_laminar = film.regime is Regime.LAMINAR
    reference = "Baehr-Stephan" if is_laminar else "Gnielinski"
    ratio = film.ratios()[reference]
    if ratio is None:
        return []
    level = film.constants["C"]
    # Beside a fitted exponent, the interval of C says nothing about the level.
    low, high = (ratio, ratio) if film.constants["a"].u else level.scaled(ratio / level.value).ci95
    if high > _PLAUSIBLE[0] and low < _PLAUSIBLE[1]:
        return []
    message = (
        f"Nu is {ratio:.2f} times {reference}'s for a smooth tube. Check the tube's diameter, length, count and passes."
    )
    if is_laminar and ratio > 1:
        message += " In laminar flow, free convection or a coiled tube can also raise it that far."
    return [Notice("implausible_input", "exchanger.tube", message)]


def tube_film(
    model: WilsonModel,
    sound: Sequence[OperatingPoint],
    study: ExchangerStudy,
    tube: Tube,
    medium: Medium,
    context: StudyContext,
) -> TubeFilm | None:
    if medium.spec.is_steam:
        context.warn(
            "no_fit", "exchanger.tube", say("Steam condenses in the tube, so there is `k` but no `Nu` against `Re`.")
        )
        return None
    if tube.stream not in model.powers:
        message = say(
            "`Nu` against `Re` needs a fit on the flow of {name}. Measure that flow, and vary it.", name=tube.stream
        )
        context.warn("no_fit", "exchanger.tube", message)
        return None
    if not medium.has_transport_properties:
        message = f"Nu needs the properties of {tube.stream}. Add fluid or properties, or viscosity and conductivity."
        raise InputError("missing_key", context.file.place("exchanger", "tube"), message)
    from_wall = has_wall_in_tube(model, study)
    if from_wall:
        model = _at_wall(model, tube.stream, study)
    wilson = fit_model(model, _data(model.points, tube, medium, study.fit.b, from_wall))
    if from_wall:
        notices = wilson.notices([suspected(point.setting, symbols("α")) for point in wilson.points])
        context.warnings += [replace(each, where=each.where.replace("Wilson fit", "tube")) for each in notices]
    film = _film(wilson, _shown(wilson, sound, tube.stream, from_wall), tube, medium, study.fit.b, from_wall)
    context.warnings += _check_level(film)
    return film

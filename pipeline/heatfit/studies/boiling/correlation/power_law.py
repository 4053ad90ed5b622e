"""α = A·q^n·p^m for each series. Series that share an exponent are fitted together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import TYPE_CHECKING

import numpy as np

from heatfit.arrays import Array, Indices
from heatfit.fit.checks import relative_scatter
from heatfit.fit.estimate import Estimate
from heatfit.fit.log_linear import Factor, fit_log_linear
from heatfit.fit.propagate import gather
from heatfit.fit.regression import Regression, ordinary_fit
from heatfit.messages import InputError
from heatfit.physics.boiling.soviet import ATA, BAR, KCAL_PER_HOUR
from heatfit.studies.boiling.inputs.schema import FREE, PER_FLUID, SHARED, BoilingStudy
from heatfit.studies.boiling.points.regimes import SAME_PRESSURE, SortedPoints
from heatfit.studies.boiling.points.surface import SurfacePoints

if TYPE_CHECKING:
    import pandas as pd

_SAME_FLUX = 1.1  # largest over smallest
NARROWEST_FLUX = 1.3  # largest over smallest
_COLUMNS = {"A": None, "n": "flux", "m": "pressure"}

OwnedConstant = tuple[str, str]
"""A constant's letter, and the series or fluid that it belongs to ("" if to all)."""


@dataclass(frozen=True)
class BoilingCorrelation:
    series: SortedPoints
    regression: Regression
    index: Mapping[str, int]
    """Where ln A and the fitted exponents stand among the regression's parameters."""
    fixed: Mapping[str, float]

    def _terms(self, factors: Mapping[str, float]) -> tuple[Array, float]:
        weights = np.zeros(len(self.regression.values))
        for letter, position in self.index.items():
            weights[position] = factors.get(letter, 0.0)
        return weights, sum(value * factors.get(letter, 0.0) for letter, value in self.fixed.items())

    def _at(self, flux: float, pressure: float) -> tuple[Array, float]:
        return self._terms({"A": 1.0, "n": np.log(flux), "m": np.log(pressure / BAR)})

    def exponent(self, letter: str) -> Estimate | None:
        return self.regression.estimate(*self._terms({letter: 1.0})) if letter in {*self.index, *self.fixed} else None

    def alpha(self, flux: float, pressure: float, predict: bool = False) -> Estimate:
        return self.regression.estimate(*self._at(flux, pressure), predict).exp()

    def curve(self, flux: Array, pressure: Array | float) -> Array:
        n, m = (found.value if (found := self.exponent(letter)) else 0.0 for letter in "nm")
        return self.coefficient.value * flux**n * (pressure / BAR) ** m

    def over(self, other: "BoilingCorrelation", flux: float, pressures: tuple[float, float]) -> Estimate:
        """This series' α over another's, each at its own pressure."""
        (own, own_offset), (its, its_offset) = self._at(flux, pressures[0]), other._at(flux, pressures[1])
        if other.regression is self.regression:
            return self.regression.estimate(own - its, own_offset - its_offset).exp()
        first, second = self.regression.estimate(own, own_offset), other.regression.estimate(its, its_offset)
        return Estimate.combined(first.value - second.value, first.budget + second.budget).exp()

    @property
    def coefficient(self) -> Estimate:
        return self.alpha(1.0, BAR)

    @property
    def centre(self) -> tuple[float, float]:
        """The flux and the pressure at which α is best known."""
        points = self.series.fitted
        return float(np.exp(np.log(points.flux).mean())), float(np.exp(np.log(points.pressure).mean()))

    @property
    def results(self) -> dict[str, Estimate | None]:
        return {"alpha": self.alpha(*self.centre), "A": self.coefficient} | {k: self.exponent(k) for k in "nm"}

    @property
    def technical_coefficient(self) -> Estimate:
        """A for α and q in kcal/h and p in ata."""
        return self.alpha(KCAL_PER_HOUR, ATA).scaled(1 / KCAL_PER_HOUR)

    @property
    def reduced_coefficient(self) -> Estimate | None:
        """A for p/p_c in place of p."""
        critical = self.series.fluid.constants.get("critical_pressure")
        return self.alpha(1.0, critical) if critical and self.exponent("m") else None

    @property
    def deviations(self) -> Array:
        points = self.series.fitted
        return points.alpha / self.curve(points.flux, points.pressure) - 1

    @property
    def scatter(self) -> float:
        return relative_scatter(self.deviations)

    @property
    def superheat_scatter(self) -> float:
        """The scatter of the superheat in K. α is computed from q, so this is what the fit really predicts."""
        return float(np.sqrt(np.mean((self.series.fitted.superheat * self.deviations) ** 2)))

    def covers(self, pressure: float, margin: float = SAME_PRESSURE) -> bool:
        measured = self.series.fitted.pressure
        return bool(measured.min() / margin <= pressure <= measured.max() * margin)


def _name(parameter: OwnedConstant) -> str:
    return " of ".join(filter(None, parameter))


def _setting(letter: str, series: SortedPoints, study: BoilingStudy) -> float | str:
    own = getattr(study.series[series.name], letter)
    setting: float | str = getattr(study.fit, letter) if own is None else own
    return setting


class OneFlux(InputError):
    """All points have one flux, so the study gives α but no correlation. That is no mistake."""


def _parameters(series: SortedPoints, study: BoilingStudy) -> dict[str, OwnedConstant]:
    owners = {FREE: f"series {series.name}", PER_FLUID: series.fluid.name, SHARED: ""}
    settings = {"A": FREE} | {letter: _setting(letter, series, study) for letter in "nm"}
    return {letter: (letter, owners[setting]) for letter, setting in settings.items() if isinstance(setting, str)}


def fitting_groups(all_series: Sequence[SortedPoints], study: BoilingStudy) -> list[list[SortedPoints]]:
    groups: list[list[SortedPoints]] = []
    for series in all_series:
        own = set(_parameters(series, study).values())
        linked = [any(own & set(_parameters(other, study).values()) for other in group) for group in groups]
        merged = [other for group, link in zip(groups, linked, strict=True) if link for other in group]
        groups = [group for group, link in zip(groups, linked, strict=True) if not link] + [[*merged, series]]
    return groups


def _clusters(group: Sequence[SortedPoints]) -> Indices:
    """A run's points share their errors. Nothing is known of that for a table's rows, which count as independent."""
    keys = [
        f"{series.name}/{source if series.sources[source].log else f'row {row}'}"
        for series in group
        for row, source in enumerate(series.source[series.used])
    ]
    return np.unique(keys, return_inverse=True)[1]


def _fitted_parameters(group: Sequence[SortedPoints], study: BoilingStudy) -> list[dict[str, OwnedConstant]]:
    """The constants to fit for each series. m is left out where none of its series has a second pressure."""
    wanted = [_parameters(series, study) for series in group]
    spans: dict[OwnedConstant, float] = {}
    for series, parameters in zip(group, wanted, strict=True):
        for letter, values in (("n", series.fitted.flux), ("m", series.fitted.pressure)):
            if letter in parameters:
                spans[parameters[letter]] = max(spans.get(parameters[letter], 1.0), values.max() / values.min())
    if narrow := [span for (letter, _), span in spans.items() if letter == "n" and span < NARROWEST_FLUX]:
        message = f"The flux spans a factor of only {narrow[0]:.2f}. Add points at other fluxes, or fix n under [fit]."
        raise (OneFlux if narrow[0] < _SAME_FLUX else InputError)("narrow_range", "", message)
    return [{k: p for k, p in each.items() if k != "m" or spans[p] > SAME_PRESSURE**2} for each in wanted]


def _table(points: SurfacePoints) -> "pd.DataFrame":
    """The points in the correlation's units."""
    return points.to_frame().assign(alpha=points.alpha, pressure=points.pressure / BAR)


def fit_group(group: Sequence[SortedPoints], study: BoilingStudy) -> list[BoilingCorrelation]:
    own = _fitted_parameters(group, study)
    fixed = [{k: value for k in "nm" if not isinstance(value := _setting(k, series, study), str)} for series in group]
    member = np.repeat(np.arange(len(group)), [series.used.sum() for series in group])
    factors = {}
    for parameter in dict.fromkeys(parameter for each in own for parameter in each.values()):
        served = [position for position, each in enumerate(own) if parameter in each.values()]
        factors[_name(parameter)] = Factor(_COLUMNS[parameter[0]], rows=np.isin(member, served))
    for position, constants in enumerate(fixed):
        for letter, value in constants.items():
            factors[f"fixed {letter} of {group[position].name}"] = Factor(_COLUMNS[letter], value, member == position)
    points = gather([series.varied.map(itemgetter(series.used)) for series in group], SurfacePoints.joined)
    fit = fit_log_linear(points.map(_table), "alpha", factors, _clusters(group))
    correlations = []
    for series, parameters, constants in zip(group, own, fixed, strict=True):
        index = {letter: fit.names.index(_name(parameter)) for letter, parameter in parameters.items()}
        correlations.append(BoilingCorrelation(series, fit.regression, index, constants))
    return correlations


@dataclass(frozen=True)
class PressureLevel:
    pressure: float
    saturation: float
    n: Estimate | None


def exponent_by_pressure(series: SortedPoints) -> list[PressureLevel]:
    """Fits n at each pressure alone, with an uncertainty from the scatter of those points."""
    found = []
    for level in np.unique(series.level[series.used]):
        points = series.points[series.used & (series.level == level)]
        wide = len(points) > 2 and points.flux.max() / points.flux.min() >= NARROWEST_FLUX
        design = np.column_stack([np.ones(len(points)), np.log(points.flux)])
        n = ordinary_fit(design, np.log(points.alpha)).parameter(1) if wide else None
        found.append(PressureLevel(float(points.pressure.mean()), float(points.saturation.mean()), n))
    return found

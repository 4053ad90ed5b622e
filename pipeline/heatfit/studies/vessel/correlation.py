"""Nu = C·Re^a·Pr^b·(μ/μ_wall)^e for one series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter

import numpy as np

from heatfit.arrays import Array, Indices
from heatfit.fit.clustered import clustered_fit
from heatfit.fit.estimate import Estimate
from heatfit.fit.power_law import TIED_SHARE
from heatfit.fit.propagate import Source, Varied, gather
from heatfit.fit.regression import Regression, unexplained_share
from heatfit.messages import InputError, Notice, counted
from heatfit.physics.agitated import NusseltLaw
from heatfit.studies.vessel.outer import implied_outer
from heatfit.studies.vessel.points import Points
from heatfit.studies.vessel.run import RunResult
from heatfit.studies.vessel.schema import FitSpec

NARROWEST_REYNOLDS = 2.0  # largest over smallest


@dataclass(frozen=True)
class Correlation:
    series: str
    method: str
    free: tuple[str, ...]
    """The exponents that were fitted. They follow ln C among the regression's parameters."""
    exponents: dict[str, Estimate]
    regression: Regression
    points: Points
    runs: tuple[RunResult, ...]
    run_of_point: Indices
    outer: Mapping[str, Estimate]
    """By mode: the resistance beyond the batch's film, in m² K/W, at the runs' typical flow and load."""
    notices: tuple[Notice, ...] = ()
    effects: Mapping[Source, Array] = field(default_factory=dict)

    @property
    def centre(self) -> float:
        """The Re at which Y is best known."""
        return float(np.exp(np.log(self.points.reynolds).mean()))

    @property
    def law(self) -> NusseltLaw:
        a, b, e = (each.value for each in self.exponents.values())
        reynolds, prandtl = ((float(v.min()), float(v.max())) for v in (self.points.reynolds, self.points.prandtl))
        return NusseltLaw(self.series, (self.coefficient.value, a, b, e), False, reynolds, prandtl)

    @property
    def covariance(self) -> Array:
        """Of C and the free exponents."""
        scale = np.array([self.coefficient.value, *[1.0] * len(self.free)])
        return self.regression.covariance[: len(scale), : len(scale)] * np.outer(scale, scale)

    @property
    def coefficient(self) -> Estimate:
        return self.regression.parameter(0).exp()

    @property
    def reduced_nusselt(self) -> Array:
        return self.points.reduced_nusselt(self.exponents["b"].value, self.exponents["e"].value)

    @property
    def deviations(self) -> Array:
        """Measured over fitted Nu, minus one."""
        return self.reduced_nusselt / (self.coefficient.value * self.points.reynolds ** self.exponents["a"].value) - 1

    @property
    def scatter(self) -> float:
        return float(np.sqrt(np.mean(self.deviations**2)))

    def curve(self, reynolds: float, predict: bool = False) -> Estimate:
        """Y at this Re. Where b or e is free, its uncertainty is that at the points' mean Pr and viscosity ratio."""
        logs = {name: values.mean() for name, values in logarithms(self.points).items()} | {"a": np.log(reynolds)}
        weights = np.zeros(len(self.regression.values))
        weights[: 1 + len(self.free)] = [1.0, *(logs[name] for name in self.free)]
        offset = sum(logs[name] * self.exponents[name].value * ((name == "a") - (name in self.free)) for name in logs)
        return self.regression.estimate(weights, offset, predict).exp()


def logarithms(points: Points) -> dict[str, Array]:
    return {"a": np.log(points.reynolds), "b": np.log(points.prandtl), "e": np.log(points.viscosity_ratio)}


def gathered(runs: Sequence[RunResult]) -> tuple[Varied[Points], Indices]:
    run_of_point = np.repeat(np.arange(len(runs)), [len(run.points.nominal) for run in runs])
    return gather([run.points for run in runs], Points.joined), run_of_point


def free_and_fixed(fit: FitSpec) -> tuple[tuple[str, ...], dict[str, float]]:
    fixed = {name: value for name in "abe" if (value := getattr(fit, name)) is not None}
    return tuple(name for name in "abe" if name not in fixed), fixed


def check_range(series: str, points: Points, runs: Sequence[RunResult], fit: FitSpec) -> list[Notice]:
    low, high = points.reynolds.min(), points.reynolds.max()
    if fit.a is None and high / low < NARROWEST_REYNOLDS:
        message = (
            f"Re spans only {low:,.0f} to {high:,.0f}, and fitting a needs a factor of {NARROWEST_REYNOLDS:g}. "
            'Add runs at other speeds, or fix the exponent: a = "2/3" under [fit].'
        )
        raise InputError("narrow_range", "", message)
    notices = []
    if fit.a is None and points.speed.max() / points.speed.min() < 1.2:
        message = (
            "All runs have about the same speed, so Re changes through the viscosity alone, and a is only as good as "
            "b and the property data. Add runs at other speeds."
        )
        notices.append(Notice("one_speed", f"series {series}", message))
    if fit.b is None and len({run.input.rig.liquid.name for run in runs}) == 1:
        message = (
            "With one liquid, Pr changes only with the temperature, as Re does. "
            "b then rests on the property data, whose "
            "error is not in its interval. Add a second liquid, or fix b."
        )
        notices.append(Notice("exponents_tied", f"series {series}", message))
    if len(runs) < 3:
        message = (
            f"{counted(len(runs), 'run')} cannot show how runs scatter, so the intervals may be too narrow. Add runs."
        )
        notices.append(Notice("few_runs", f"series {series}", message))
    return notices


def _mean_outer(varied: Varied[Points], run_of_point: Indices) -> dict[str, Estimate]:
    outer, found = varied.map(lambda points: implied_outer(points, run_of_point)), {}
    for mode, sign in (("heating", 1), ("cooling", -1)):
        rows = (sign * varied.nominal.flux > 0) & np.isfinite(outer.nominal)
        if rows.sum() > 1:
            effects = outer.effects(itemgetter(rows))
            found[mode] = clustered_fit(
                np.ones((rows.sum(), 1)), outer.nominal[rows], run_of_point[rows], effects
            ).parameter(0)
    return found


def fit_by_alpha(series: str, runs: Sequence[RunResult], fit: FitSpec, method: str) -> Correlation:
    """For points whose α is known, from wall sensors or from stated resistances."""
    varied, run_of_point = gathered(runs)
    points, (free, fixed) = varied.nominal, free_and_fixed(fit)
    notices = check_range(series, points, runs, fit)
    if len(points) < len(free) + 2:
        message = (
            f"{counted(len(points), 'point')} cannot give {len(free) + 1} constants. Add runs, or fix an exponent."
        )
        raise InputError("too_few_points", "", message)

    def design(points: Points) -> Array:
        return np.column_stack([np.ones(len(points)), *(logarithms(points)[name] for name in free)])

    def ordinate(points: Points) -> Array:
        return np.log(points.nusselt) - sum(value * logarithms(points)[name] for name, value in fixed.items())

    if tied := [name for index, name in enumerate(free, 1) if unexplained_share(design(points), index) < TIED_SHARE]:
        message = f"These runs cannot separate the exponents {', '.join(tied)}. Fix one under [fit], or vary the speed."
        raise InputError("exponents_tied", "", message)
    values = np.linalg.lstsq(design(points), ordinate(points))[0]
    effects = varied.effects(lambda moved: ordinate(moved) - design(moved) @ values)
    regression = clustered_fit(design(points), ordinate(points), run_of_point, effects)
    exponents = {
        name: Estimate.exact(fixed[name]) if name in fixed else regression.parameter(1 + free.index(name))
        for name in "abe"
    }
    outer = _mean_outer(varied, run_of_point)
    return Correlation(
        series, method, free, exponents, regression, points, tuple(runs), run_of_point, outer, tuple(notices), effects
    )

"""Nu = C·Re^a·Pr^b·(μ/μ_wall)^e for one series."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from heatfit.arrays import Array, Indices, floats
from heatfit.fit.checks import relative_scatter
from heatfit.fit.clustered import WITHIN_RUNS
from heatfit.fit.curves.near_optimum import Gradient
from heatfit.fit.estimate import Contribution, Estimate, coverage_factor
from heatfit.fit.regression import Regression
from heatfit.messages import InputError, Notice, counted
from heatfit.physics.vessel.agitated import NusseltLaw
from heatfit.physics.vessel.side_heat import SideHeat
from heatfit.sentences import say
from heatfit.studies.common.nusselt import NusseltLine
from heatfit.studies.vessel.correlation.points import NusseltPoints, run_points
from heatfit.studies.vessel.correlation.separation import design_notices, free_exponents, logarithms
from heatfit.studies.vessel.energy_balance import priors
from heatfit.studies.vessel.energy_balance.fitting import EnergyFit
from heatfit.studies.vessel.energy_balance.grid import FitRun, Route
from heatfit.studies.vessel.inputs.rig import Rig

SIDE_HEAT_TERMS = ("loss", "loss_bend", "power_number", "laminar_power")
_POSSIBLE_EXPONENTS = (0.0, 1.5)


@dataclass(frozen=True)
class SeriesPoints:
    series: str
    method: Route
    runs: tuple[FitRun, ...]
    points: NusseltPoints
    run_of_point: Indices
    notices: tuple[Notice, ...]

    @property
    def rig(self) -> Rig:
        """The rig of the first run."""
        assert self.runs[0].rig
        return self.runs[0].rig

    def points_of(self, run_id: str) -> NusseltPoints:
        return self.points[np.array([run.id == run_id for run in self.runs])[self.run_of_point]]


@dataclass(frozen=True)
class VesselCorrelation(SeriesPoints):
    free: tuple[str, ...]
    """The exponents that have an uncertainty, because they were fitted or assumed."""
    values: Mapping[str, float]
    """The values of all three exponents."""
    regression: Regression
    """Its parameters are ln C, the free exponents, the values of `outer`, and those of `SIDE_HEAT_TERMS`."""
    gradients: Sequence[Gradient]
    """The derivatives of the regression's parameters by the parameters of the energy balance."""
    modes: Sequence[str]
    side_heat: SideHeat
    vortex: float
    """The area that the vortex adds, over that which the usual one does."""
    insert_capacity: float
    a_range: tuple[float, float] | None
    """The range of `a` that the readings allow, if they do not determine it and the usual value was taken."""

    @cached_property
    def exponents(self) -> dict[str, Estimate]:
        exact = {name: Estimate.exact(value) for name, value in self.values.items()}
        return exact | {name: self.regression.parameter(index) for index, name in enumerate(self.free, 1)}

    @cached_property
    def outer(self) -> Mapping[str, Estimate]:
        """The resistance R of each mode, in m² K/W, at the typical temperature, flow and load."""
        return {mode: self.regression.parameter(index) for index, mode in enumerate(self.modes, 1 + len(self.free))}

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
    def to_vessel_diameter(self) -> float:
        """The factor on Nu and C that puts the vessel's diameter in place of a tube's."""
        return self.rig.sizes.diameter.quantity.value / self.rig.sizes.nusselt_length.quantity.value

    @property
    def covariance(self) -> Array:
        """The covariance of C and the free exponents."""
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
    def line(self) -> NusseltLine:
        return NusseltLine(
            series=self.series,
            x=self.points.reynolds,
            y=self.reduced_nusselt,
            deviations=self.deviations,
            is_heating=self.points.flux > 0,
            run_ids=[run.id for run in self.runs],
            run_of_point=self.run_of_point,
            exponent=self.exponents["a"],
            curve=self.curve,
        )

    @property
    def scatter(self) -> float:
        return relative_scatter(self.deviations)

    def weights_at(self, reynolds: float) -> Array:
        """The derivatives of ln Nu by the parameters, at this Re and the points' mean Pr and viscosity ratio."""
        logs = {name: values.mean() for name, values in logarithms(self.points).items()} | {"a": np.log(reynolds)}
        weights = np.zeros(len(self.regression.values))
        weights[: 1 + len(self.free)] = [1.0, *(logs[name] for name in self.free)]
        return weights

    def gradient_at(self, reynolds: float) -> Gradient:
        """Return the derivatives of ln Nu at this Re by the parameters of the energy balance."""
        found = defaultdict[str, float](float)
        for weight, gradient in zip(self.weights_at(reynolds), self.gradients, strict=True):
            for name, slope in gradient.items():
                found[name] += weight * slope
        return found

    def curve(self, reynolds: float, predict: bool = False) -> Estimate:
        """Y at this Re. Where b or e is free, its uncertainty is that at the points' mean Pr and viscosity ratio."""
        weights = self.weights_at(reynolds)
        ln_y = self.regression.values[0] + self.values["a"] * np.log(reynolds)
        offset = float(ln_y - weights @ self.regression.values)
        return self.regression.estimate(weights, offset, predict).exp()


def series_points(series: str, method: Route, fit: EnergyFit) -> SeriesPoints:
    runs, parts, notices = [], [], []
    for run in fit.runs:
        if run.series != series or run.route is not method:
            continue
        with np.errstate(all="ignore"):
            points = run_points(run, fit, fit.model.fit.points_per_run)
        usable = (points.alpha > 0) & (points.flux * run.readings.sign > 0)
        if not usable.all():
            when = "" if run.is_steady else f", from {points.time[~usable][0]:.0f} s,"
            message = say(
                "{points} of {count}{when} cannot be drawn: the other resistances alone make up the measured `1/k` "
                "there. The readings still count in the fit.",
                points=counted(int((~usable).sum()), "point"),
                count=len(usable),
                when=when,
            )
            notices.append(Notice("points_left_out", f"run {run.id}", message))
        if usable.any():
            runs.append(run)
            parts.append(points[usable])
    if not runs:
        raise InputError("no_points", "", "No run of this series gave a point. Add runs, or mend those left out.")
    run_of_point = np.repeat(np.arange(len(runs)), [len(part) for part in parts])
    return SeriesPoints(series, method, tuple(runs), NusseltPoints.joined(parts), run_of_point, tuple(notices))


def allowed_range(series: str, fit: EnergyFit) -> tuple[float, float]:
    """The 95 % interval of `a` from the readings alone, within what is physically possible."""
    value, u = fit.near.without_prior(fit.series[series].name("a"))
    half_width = coverage_factor(fit.between_runs(series).dof) * u
    low, high = np.clip([value - half_width, value + half_width], *_POSSIBLE_EXPONENTS)
    return float(low), float(high)


def _outer(found: SeriesPoints, fit: EnergyFit, mode: str) -> tuple[float, dict[str, float]]:
    """R, and its derivative by the parameters. A stated R has none."""
    name = fit.series[found.series].outer_names[mode]
    if found.method is not Route.STATED:
        return fit.solution.values[name], {name: 1.0}
    runs = [fit.where_k_holds(run) for run in found.runs if run.readings.mode == mode]
    return float(np.mean([at @ state.outer for _, state, at in runs])), {}


def _within_runs(deviations: Array, run_of_point: Indices) -> Contribution:
    counts = np.bincount(run_of_point)
    left = deviations - (np.bincount(run_of_point, deviations) / counts)[run_of_point]
    dof = max(len(deviations) - len(counts), 1)
    return Contribution(WITHIN_RUNS, float(np.sqrt(left @ left / dof)), dof)


def correlation_of(found: SeriesPoints, fit: EnergyFit, a_range: tuple[float, float] | None) -> VesselCorrelation:
    """Read a series' correlation off the fit. If `a_range` is given, the fit has held `a` at its usual value."""
    parameters, spec = fit.series[found.series], fit.model.fit
    fitted = tuple(name for name in free_exponents(spec) if not (name == "a" and a_range))
    free = tuple(name for name in priors.FREE_EXPONENTS if name in fitted or spec.doubt_of(name))
    curve = fit.curves_of(found.runs[0])[0]
    values = {name: float(fit.settings[name][curve]) for name in priors.FREE_EXPONENTS}
    film_resistance = float(fit.settings["film_resistance"][curve])
    ln_coefficient = parameters.ln_coefficient - np.log(film_resistance)
    ln_coefficient -= sum(centre * values[name] for name, centre in parameters.centres.items())
    by_parameters = {parameters.name(name): -centre for name, centre in parameters.centres.items() if name in free}
    reported = [(ln_coefficient, by_parameters | {parameters.name("film_resistance"): -1 / film_resistance})]
    reported += [(values[name], {parameters.name(name): 1.0}) for name in free]
    modes: Sequence[str] = list(dict.fromkeys(run.readings.mode for run in found.runs))
    reported += [_outer(found, fit, mode) for mode in modes]
    reported += [fit.linear_sum({name: 1.0}, [curve]) for name in SIDE_HEAT_TERMS]
    side_heat = SideHeat(**{name: float(fit.settings[name][curve]) for name in ("room", *SIDE_HEAT_TERMS)})
    reduced = found.points.reduced_nusselt(values["b"], values["e"])
    deviations = np.log(reduced) - ln_coefficient - values["a"] * np.log(found.points.reynolds)
    gradients = [gradient for _, gradient in reported]
    regression = Regression(
        floats([value for value, _ in reported]),
        fit.errors.components(gradients),
        deviations,
        (fit.between_runs(found.series), _within_runs(deviations, found.run_of_point)),
    )
    design = [
        notice.within(f"series {found.series}") for notice in design_notices(found.points, found.runs, fitted, spec)
    ]
    shared = vars(replace(found, notices=(*found.notices, *design)))
    return VesselCorrelation(
        **shared,
        free=free,
        values=values,
        regression=regression,
        gradients=gradients,
        modes=modes,
        side_heat=side_heat,
        vortex=float(fit.settings["vortex"][curve]),
        insert_capacity=float(fit.settings["insert_capacity"][curve]),
        a_range=a_range,
    )

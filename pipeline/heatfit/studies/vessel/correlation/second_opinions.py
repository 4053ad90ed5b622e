"""The correlation as other reductions of the same readings give it.

There will always be physics that the energy balance lacks. It shows as a disagreement between parts of the curves, or
between the curves' shapes and the way in which k follows the speed. The intervals are then widened to take it in.
"""

from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, Mask, floats
from heatfit.fit.estimate import coverage_factor
from heatfit.fit.regression import Component, least_squares
from heatfit.messages import Notice
from heatfit.sentences import say
from heatfit.studies.vessel.correlation.power_law import VesselCorrelation
from heatfit.studies.vessel.correlation.separation import speed_count
from heatfit.studies.vessel.energy_balance import priors
from heatfit.studies.vessel.energy_balance.fitting import EnergyFit
from heatfit.studies.vessel.energy_balance.grid import FitCurve, Route
from heatfit.studies.vessel.energy_balance.noise import between_runs
from heatfit.studies.vessel.uncorrected.ln_time_line import LineEstimate

# How often a sound campaign may fail a comparison. That of the parts fails far less often than this, since the noise
# allows for shapes that sound readings lack.
_PARTS_BY_CHANCE = 0.05
_WILSON_BY_CHANCE = 0.01
_END_SHARE = 0.15  # of the largest driving force, where a spreadsheet's line usually ends
_FEWEST_BINS = 3  # that must be left of a curve


@dataclass(frozen=True)
class Opinion:
    key: str
    title: str
    a: float
    y: float
    """Y at the correlation's centre."""
    disagrees: bool | None = None
    """It is None where no agreement is expected."""


@dataclass(frozen=True)
class _OtherReduction:
    """The change that another reduction makes in the correlation's parameters, and its covariance by chance."""

    key: str
    title: str
    cause: str
    parameters: Array
    covariance: Array
    limit: float
    """The standard uncertainties beyond which it is no chance."""


def _parts(curve: FitCurve) -> tuple[Mask, Mask]:
    """The bins of a run's start-up, which lasts until the driving force has peaked, and those of its end."""
    time, force = curve.binned(curve.readings.time), np.abs(curve.binned(curve.readings.force))
    nothing = np.zeros(len(time), bool)
    if not (isinstance(curve.run.uncorrected, LineEstimate) and curve.is_main):
        return nothing, nothing
    start_up = (time <= time[force.argmax()]) | (time < curve.run.readings.window[0])
    end = ~start_up & (force < _END_SHARE * force.max())
    return (start_up if (~start_up).sum() >= _FEWEST_BINS else nothing), end


def _without_parts(correlation: VesselCorrelation, fit: EnergyFit) -> list[_OtherReduction]:
    start_up, end = map(np.concatenate, zip(*map(_parts, fit.model.curves), strict=True))
    with_all, covariance_with_all = fit.near.refit(np.ones(len(end), bool), correlation.gradients)
    others = []
    for key, part, left_out, cause in (
        ("without_start_ups", "start-ups", start_up, "a slow probe, poor mixing, a deadband or clocks that differ"),
        ("without_ends", "ends", end, "a loss that changes, evaporation or a thermometer that drifts"),
    ):
        if left_out.any():
            moved, covariance = fit.near.refit(~left_out, correlation.gradients)
            finding = f"The runs' {part} disagree with the rest of their curves. Look for {cause}."
            # Hausman's test: the difference of the two fits has the difference of their covariances.
            others.append(
                _OtherReduction(
                    key,
                    f"Without the runs' {part}",
                    finding,
                    moved - with_all,
                    covariance - covariance_with_all,
                    coverage_factor(np.inf, _PARTS_BY_CHANCE),
                )
            )
    return others


@dataclass(frozen=True)
class _WilsonPlot:
    """One entry for each run. The resistances are in m² K/W."""

    ln_reynolds: Array
    """ln Re, less its value at the correlation's centre."""
    modes: Array
    """A column for each mode, with 1 in its runs."""
    film: Array
    """1/α by the correlation."""
    by_correlation: Array
    corrected: Array
    uncorrected: Array
    """The last three are 1/k."""

    @classmethod
    def of(cls, correlation: VesselCorrelation, fit: EnergyFit) -> "_WilsonPlot":
        curves = [fit.curves_of(run)[0] for run in correlation.runs]
        law = fit.model(fit.solution.problem.settings(fit.solution.values, [])).results
        ln_reynolds = [at @ given.ln_reynolds for given, _, at in map(fit.where_k_holds, correlation.runs)]
        return cls(
            ln_reynolds=floats(ln_reynolds) - np.log(correlation.centre),
            modes=floats([[run.readings.mode == mode for mode in correlation.modes] for run in correlation.runs]),
            film=np.exp(law["ln_UA"] - law["ln_k"] - law["ln_film"])[curves],
            by_correlation=np.exp(-law["ln_k"][curves]),
            corrected=np.exp(-fit.output.results["ln_k"][curves]),
            uncorrected=floats([1 / run.uncorrected.k.value for run in correlation.runs]),
        )


def _plain_wilson(correlation: VesselCorrelation, plot: _WilsonPlot, a: float) -> list[Opinion]:
    """Fit the uncorrected 1/k against Re^−a as a spreadsheet would, with one slope and an intercept for each mode."""
    film = plot.film * np.exp((correlation.values["a"] - a) * plot.ln_reynolds)
    slope = least_squares(np.column_stack([film, plot.modes]), plot.uncorrected)[0]
    if not slope > 0:
        return []
    y = correlation.curve(correlation.centre).value / slope
    return [Opinion("plain_wilson", say("Wilson's plot of the uncorrected `k`"), a, float(y))]


def _corrected_wilson(correlation: VesselCorrelation, fit: EnergyFit, plot: _WilsonPlot) -> _OtherReduction:
    """Fit each run's corrected k against its speed alone, as a linear step from the correlation."""
    is_fitted = "a" in correlation.free
    slopes = [np.ones(len(plot.film)), plot.ln_reynolds] if is_fitted else [np.ones(len(plot.film))]
    design = np.column_stack([*slopes, -plot.modes / plot.film[:, None]])
    ln_alpha = (plot.by_correlation - plot.corrected) / plot.film  # each run's departure from the correlation
    step = least_squares(design, ln_alpha)
    left = ln_alpha - design @ step
    # The fit's own scatter would have grown with the disagreement, so it is estimated anew.
    usual = between_runs(correlation.series, fit.stated.is_ideal)
    dof = max(len(left) - len(step), 0) + usual.weight
    variance = (left @ left + usual.weight * usual.expected**2) / dof
    to_parameters = np.zeros((len(correlation.regression.values), len(step)))
    to_parameters[0, 0] = 1.0
    if is_fitted:
        to_parameters[:2, 1] = -np.log(correlation.centre), 1.0
    first_outer = 1 + len(correlation.free)
    to_parameters[first_outer : first_outer + len(correlation.modes), len(slopes) :] = np.eye(len(correlation.modes))
    covariance = variance * to_parameters @ np.linalg.pinv(design.T @ design) @ to_parameters.T
    finding = say(
        "The shapes of the curves disagree with the way in which `k` follows the speed. Check `b`, `e` and the "
        "viscosity, and look for anything else that changes with the speed."
    )
    return _OtherReduction(
        "corrected_wilson",
        say("Wilson's plot of the corrected `k`"),
        finding,
        to_parameters @ step,
        covariance,
        coverage_factor(dof, _WILSON_BY_CHANCE),
    )


def _disagrees(other: _OtherReduction, correlation: VesselCorrelation) -> bool:
    """Whether Y or `a` moves by more than chance explains, and by more than its standard uncertainty."""
    compared = [correlation.weights_at(correlation.centre)]
    if "a" in correlation.free:
        compared.append(np.eye(len(other.parameters))[1])
    for weights in compared:
        by_chance = Component("", other.covariance).contribution(weights).u
        if abs(weights @ other.parameters) > max(other.limit * by_chance, correlation.regression.estimate(weights).u):
            return True
    return False


def _opinion(other: _OtherReduction, correlation: VesselCorrelation) -> Opinion:
    a = correlation.values["a"] + (other.parameters[1] if "a" in correlation.free else 0.0)
    factor = np.exp(correlation.weights_at(correlation.centre) @ other.parameters)
    y = correlation.curve(correlation.centre).value * factor
    return Opinion(other.key, other.title, float(a), float(y), _disagrees(other, correlation))


def _widened(correlation: VesselCorrelation, other: _OtherReduction, opinion: Opinion) -> VesselCorrelation:
    """The truth is taken to lie anywhere between the two results."""
    moved = other.parameters / np.sqrt(3)
    component = Component("disagreement within the readings", np.outer(moved, moved), direction=moved)
    regression = replace(correlation.regression, components=(*correlation.regression.components, component))
    change = 100 * (opinion.y / correlation.curve(correlation.centre).value - 1)
    message = say(
        '{cause} The check "{title}" changes `Y` by {change:+.0f} % and gives `a` = {a:.2f}. The intervals have been '
        "widened to take that in.",
        cause=other.cause,
        title=other.title,
        change=change,
        a=opinion.a,
    )
    notice = Notice("fit_disagrees", f"series {correlation.series}", message)
    return replace(correlation, regression=regression, notices=(*correlation.notices, notice))


def with_second_opinions(correlation: VesselCorrelation, fit: EnergyFit) -> tuple[VesselCorrelation, list[Opinion]]:
    """The correlation, widened by the largest disagreement if there is one, and what each other reduction gives."""
    uncorrected: list[Opinion] = []
    others = _without_parts(correlation, fit)
    if speed_count(correlation.points) > 1:
        plot = _WilsonPlot.of(correlation, fit)
        uncorrected = _plain_wilson(correlation, plot, fit.model.fit.a or priors.ASSUMED_A.expected)
        if correlation.method is Route.WILSON:
            others.insert(0, _corrected_wilson(correlation, fit, plot))
    opinions = [_opinion(other, correlation) for other in others]
    if disagreeing := [(other, opinion) for other, opinion in zip(others, opinions, strict=True) if opinion.disagrees]:
        to_y = correlation.weights_at(correlation.centre)
        sizes = [abs(to_y @ other.parameters) for other, _ in disagreeing]
        correlation = _widened(correlation, *disagreeing[int(np.argmax(sizes))])
    return correlation, uncorrected + opinions

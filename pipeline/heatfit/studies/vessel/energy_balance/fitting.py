"""Running the fit, and running it again where the residuals call for more than the usual terms."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.clustered import WITHIN_RUNS
from heatfit.fit.curves.errors import Declared, Errors
from heatfit.fit.curves.near_optimum import NearOptimum
from heatfit.fit.curves.problem import CurveProblem, Output, Parameter, Role, Settings
from heatfit.fit.curves.resuming import fit_memory
from heatfit.fit.curves.solve import CurveSolution, solve
from heatfit.fit.estimate import SCATTER, Contribution, Estimate
from heatfit.fit.propagate import STEP, Perturbation
from heatfit.studies.vessel.energy_balance import resistance_parameters
from heatfit.studies.vessel.energy_balance.candidate_terms import CandidateTerm, carried_candidates, further_candidates
from heatfit.studies.vessel.energy_balance.conditions import Conditions
from heatfit.studies.vessel.energy_balance.equations import SETTING_NAMES, BalanceState
from heatfit.studies.vessel.energy_balance.grid import FitCurve, FitRun, Route, curves_of
from heatfit.studies.vessel.energy_balance.model import VesselModel
from heatfit.studies.vessel.energy_balance.noise import between_runs, runs_of, wander
from heatfit.studies.vessel.energy_balance.rig_parameters import correction_parameters, offsets, wall_capacity
from heatfit.studies.vessel.energy_balance.stated_rig import StatedRig
from heatfit.studies.vessel.inputs.schema import VesselFit
from heatfit.studies.vessel.uncorrected.ln_time_line import LineEstimate

NO_MODEL = 0.5  # the wander of the heat flow from which the energy balance explains nothing

MISFIT = 0.03  # the wander of the heat flow beyond which the model does not describe a run
_EVIDENCE = 3.0  # standard uncertainties, from which a candidate is tried
_RIVAL = 0.5  # of the strongest evidence, from which another is tried too
_CLEARLY_BETTER = 6.0  # in deviance, which is odds of 20 to 1
_ADMITTING = 12.0  # odds of 400 to 1, since the true cause may be none of the candidates
_MOST_ADMITTED = 3
_LAST_FIT = "energy balance"


@dataclass(frozen=True)
class EnergyFit:
    runs: Sequence[FitRun]
    stated: StatedRig
    series: Mapping[str, resistance_parameters.SeriesParameters]
    solution: CurveSolution[VesselModel]
    candidates: Mapping[str, CandidateTerm]
    """Each candidate term by its parameter's name, whether it was admitted or not."""
    shortened: frozenset[str] = frozenset()
    """The runs whose readings beside the window did not fit, and were left out."""

    @property
    def model(self) -> VesselModel:
        return self.solution.model

    @cached_property
    def settings(self) -> Settings:
        return self.solution.settings

    @cached_property
    def output(self) -> Output:
        return self.model(self.settings)

    @cached_property
    def _state(self) -> BalanceState:
        return self.model.state(self.settings)

    @cached_property
    def near(self) -> NearOptimum:
        return NearOptimum(self.solution)

    @cached_property
    def carried(self) -> list[Parameter]:
        """A vortex or another depth that the readings do not call for is carried only as far as they allow it."""
        carried = []
        for parameter in self.near.carried:
            if parameter.name in self.candidates:
                departure, u = self.near.if_fitted(parameter)
                departure = max(departure, (parameter.low - parameter.expected) / parameter.spread)
                parameter = replace(parameter, spread=parameter.spread * math.hypot(departure, u))
            carried.append(parameter)
        return carried

    @cached_property
    def errors(self) -> Errors:
        doubts_bare_values = self.model.fit.corrections and not self.stated.is_ideal
        return Errors(self.near, _declared_inputs(self.model, self.settings, doubts_bare_values), self.carried)

    @cached_property
    def _curves_by_run(self) -> Mapping[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, curve in enumerate(self.model.curves):
            found.setdefault(curve.run.id, []).append(index)
        return found

    def curves_of(self, run: FitRun) -> list[int]:
        """The first is the run's main stretch, as the service drives it."""
        return self._curves_by_run[run.id]

    def along(self, curve: int) -> tuple[Conditions, BalanceState]:
        rows = self.model.rows[curve]
        return self.model.conditions[rows], self._state[rows]

    def where_k_holds(self, run: FitRun) -> tuple[Conditions, BalanceState, Array]:
        """Return a run's main curve, and the weights that pick from it the moment for which k is stated."""
        curve = self.curves_of(run)[0]
        return *self.along(curve), self.model.curves[curve].at_temperature

    def logarithm(self, run: FitRun, key: str) -> Estimate:
        """`key` names one of the model's results, all of which are logarithms."""
        curve = self.curves_of(run)[0]
        value = float(self.output.results[key][curve])
        return self.errors.of_result(key, value, self.model.curves[curve].run_index, curve)

    def result(self, run: FitRun, key: str) -> Estimate:
        """Return k, UA or the rate, with the uncertainty that a misfit adds."""
        curve = self.curves_of(run)[0]
        found = self.logarithm(run, key)
        # Of one run, it is simply the scatter.
        budget = tuple(replace(part, source=SCATTER) if part.source == WITHIN_RUNS else part for part in found.budget)
        found = replace(found, budget=budget)
        more = []
        if self.wander(run) > MISFIT:  # what the model misses need not average out, as the fit supposes
            more.append(Contribution("misfit", self.wander(run)))
        is_lone_line = len(self.runs) == 1 and isinstance(run.uncorrected, LineEstimate)
        if is_lone_line and not (self.stated.wall_capacity or self.stated.probe_lag):
            # In one run a heavy wall and a slow probe give the same curve, and the fit finds only one of the two.
            as_lag = float(self.settings["lag"][curve]) * float(np.exp(self.output.results["ln_rate"][curve]))
            more.append(Contribution("wall or probe lag", max(as_lag, self._stored_share(run)) / np.sqrt(3)))
        return Estimate.combined(found.value, [*found.budget, *more]).exp() if more else found.exp()

    def fit_again(self, spec: VesselFit) -> "EnergyFit":
        """To the same readings and with the same terms, but with other exponents."""
        assume_a = [name for name, each in self.series.items() if each.name("a") not in self.solution.values]
        return _fit_once(self.runs, spec, self.stated, assume_a, [parameter.name for parameter in self.admitted])

    def _stored_share(self, run: FitRun) -> float:
        """Return the share of the flux that the wall's warming keeps from the batch."""
        _, state, at = self.where_k_holds(run)
        return abs(1 - float(at @ state.flux) / float(at @ ((state.service - state.batch) / state.total)))

    def linear_sum(self, factors: Mapping[str, float], curves: Sequence[int]) -> tuple[float, dict[str, float]]:
        """A weighted sum of settings, each as its mean over these curves, and its derivatives by the parameters."""
        rows, gradient = list(curves), defaultdict[str, float](float)
        for parameter in self.solution.problem.parameters:
            for name in factors.keys() & parameter.acts_on.keys():
                gradient[parameter.name] += factors[name] * float(parameter.acts_on[name][rows].mean())
        value = sum(factor * float(self.settings[name][rows].mean()) for name, factor in factors.items())
        return value, gradient

    def settings_sum(self, factors: Mapping[str, float], curves: Sequence[int]) -> Estimate:
        return self.errors.of_parameters(*self.linear_sum(factors, curves))

    def setting(self, name: str, curves: Sequence[int]) -> Estimate:
        return self.settings_sum({name: 1.0}, curves)

    def misses(self, curve: int) -> Array:
        """A curve's readings less the model's, bin by bin."""
        problem = self.solution.problem
        return (problem.readings - self.output.readings)[problem.curve_of_reading == curve]

    def between_runs(self, series: str) -> Contribution:
        return self.errors.deviation(between_runs(series, self.stated.is_ideal))

    def wander(self, run: FitRun, by_wall: bool = False) -> float:
        """Return the relative wander of a run's heat flow, as the service or the wall sensors drive it."""
        curves = [self.model.curves[index] for index in self.curves_of(run)]
        scatters = [wander(curve, self.stated.is_ideal) for curve in curves if curve.by_wall == by_wall]
        return float(np.sqrt(self.solution.variances[scatters[0]])) if scatters and not run.is_steady else 0.0

    @property
    def deviance(self) -> float:
        return self.near.deviance if self.solution.converged else np.inf

    @property
    def admitted(self) -> list[Parameter]:
        return [each for each in self.solution.problem.having(Role.FITTED) if each.name in self.candidates]


def _declared_inputs(model: VesselModel, settings: Settings, doubts_bare_values: bool) -> list[Declared]:
    """An input that runs state one by one is moved in all of them at once, since each run's readings are its own."""
    recording = [Perturbation(doubts_bare_values=doubts_bare_values) for _ in model.curves]
    base = replace(model, perturbations=recording)(settings)
    declared = []
    for name, is_own in dict.fromkeys((name, bool(run)) for perturb in recording for name, run in perturb.seen):
        perturbations = [
            Perturbation((name, curve.run.id if is_own else ""), doubts_bare_values=doubts_bare_values)
            for curve in model.curves
        ]
        moved = replace(model, perturbations=perturbations)(settings)
        results = {key: (moved.results[key] - value) / STEP for key, value in base.results.items()}
        declared.append(Declared(name, Output((moved.readings - base.readings) / STEP, results), is_own))
    return declared


def _problem(
    curves: Sequence[FitCurve], parameters: Sequence[Parameter], stated: StatedRig, corrections: bool
) -> CurveProblem:
    known = {name: np.zeros(len(curves)) for name in SETTING_NAMES}
    for name in ("typical_load", "typical_free_load", "typical_k", "typical_speed"):
        known[name] += 1.0
    known["outer"] += floats([curve.by_wall or curve.run.route is Route.STATED for curve in curves])
    sizes = dict.fromkeys(SETTING_NAMES, 1.0)
    for parameter in reversed(parameters):
        if parameter.spread and len(parameter.acts_on) == 1:
            ((name, weights),) = parameter.acts_on.items()
            sizes[name] = parameter.spread * float(np.abs(weights).max())
    return CurveProblem(
        readings=np.concatenate([curve.binned(curve.readings.body.mean()) for curve in curves]),
        curve_of_reading=np.repeat(np.arange(len(curves)), [len(curve.bins) for curve in curves]),
        runs=runs_of(curves, stated, corrections),
        parameters=parameters,
        known=known,
        sizes=sizes,
    )


def _fit_once(
    runs: Sequence[FitRun], fit: VesselFit, stated: StatedRig, assume_a: Collection[str], admitted: Collection[str]
) -> EnergyFit:
    curves = curves_of(runs)
    model = VesselModel.from_readings(curves, fit)
    names = dict.fromkeys(run.series for run in runs if run.rig)
    series = {
        name: resistance_parameters.series_parameters(model, name, str(key), name in assume_a, stated.is_ideal)
        for key, name in enumerate(names)
    }
    parameters = [
        parameter for each in series.values() for parameter in each.parameters
    ] or resistance_parameters.lone_run_parameters(model)
    parameters += [wall_capacity(curves, stated, fit.corrections), *offsets(curves, fit.corrections)]
    parameters += resistance_parameters.coil_parameters(model, stated)
    candidates: dict[str, CandidateTerm] = {}
    if fit.corrections:
        keys = {name: each.key for name, each in series.items()}
        terms = list(correction_parameters(curves, stated, keys, CandidateTerm.LARGE_LOSS.value in admitted))
        candidates = carried_candidates(terms)
        for candidate, term in further_candidates(curves, stated):
            candidates[term.name] = candidate
            terms.append(term)
        parameters += [replace(term, role=Role.FITTED) if term.name in admitted else term for term in terms]
    earlier = fit_memory().recall(_LAST_FIT)
    solution = solve(_problem(curves, parameters, stated, fit.corrections), model, earlier and earlier.solution)
    return EnergyFit(runs, stated, series, solution, candidates)


def _misfits(found: EnergyFit) -> bool:
    return not found.solution.converged or any(found.wander(run) > MISFIT for run in found.runs)


def _likely_candidates(found: EnergyFit) -> list[str]:
    evidence = {}
    for parameter in [*found.solution.problem.having(Role.CANDIDATE), *found.near.carried]:
        if parameter.name not in found.candidates:
            continue
        score = found.near.evidence_for(parameter)
        evidence[parameter.name] = score if parameter.low == 0 else abs(score)
    strongest = max(evidence.values(), default=0.0)
    # A misfit has widened the noise, against which the evidence is measured, so less of it must do.
    is_called_for = strongest >= (_EVIDENCE / 2 if _misfits(found) else _EVIDENCE)
    likely = [name for name, score in evidence.items() if is_called_for and score >= _RIVAL * strongest]
    # In the same way, a vortex hides in the scatter between runs that it causes.
    vortices = [
        name for name in evidence if found.candidates[name] is CandidateTerm.VORTEX and evidence[name] > _EVIDENCE / 2
    ]
    return list(dict.fromkeys([*likely, *vortices]))


def _window_only(run: FitRun) -> FitRun:
    return replace(run, uncorrected=replace(run.uncorrected, stretches=run.uncorrected.stretches.window_only()))


def _fit_with_candidates(
    runs: Sequence[FitRun], fit: VesselFit, stated: StatedRig, assume_a: Collection[str]
) -> EnergyFit:
    if earlier := fit_memory().recall(_LAST_FIT):
        return _fit_once(runs, fit, stated, assume_a, [parameter.name for parameter in earlier.admitted])
    admitted: list[str] = []
    found = _fit_once(runs, fit, stated, assume_a, admitted)
    while len(admitted) < _MOST_ADMITTED:
        trials = {name: _fit_once(runs, fit, stated, assume_a, [*admitted, name]) for name in _likely_candidates(found)}
        deviances = {name: trial.deviance for name, trial in trials.items()}
        best = min(deviances.values(), default=np.inf)
        if best < found.deviance - _ADMITTING:
            admitted.append(next(name for name, deviance in deviances.items() if deviance < best + _CLEARLY_BETTER))
        elif best < found.deviance and best == deviances.get(CandidateTerm.EVAPORATION.value) and not _misfits(found):
            admitted.append(CandidateTerm.EVAPORATION.value)  # an open vessel is so common that even odds will do
        else:
            break
        found = trials[admitted[-1]]
    if found.solution.converged:
        fit_memory().found.setdefault(_LAST_FIT, found)  # the first is the study's own, and the others check it
    return found


def fit_energy_balance(
    runs: Sequence[FitRun], fit: VesselFit, stated: StatedRig, assume_a: Collection[str] = ()
) -> EnergyFit:
    """`assume_a` names the series whose `a` is not to be fitted. The result's runs hold the stretches used."""
    if not fit.corrections:
        return _fit_once([_window_only(run) for run in runs], fit, stated, assume_a, ())
    found = _fit_with_candidates(runs, fit, stated, assume_a)
    # An event that was too slight to be found may lie beside the window. If so, the window alone fits.
    doubtful = {run.id for run in runs if run.uncorrected.stretches.go_beyond_window and found.wander(run) > MISFIT}
    if not doubtful:
        return found
    admitted = [parameter.name for parameter in found.admitted]
    shortened = [_window_only(run) if run.id in doubtful else run for run in runs]
    again = _fit_once(shortened, fit, stated, assume_a, admitted)
    is_mended = all(again.wander(run) < MISFIT / 3 for run in shortened if run.id in doubtful)
    # One short window fits almost anything, so only other runs can vouch for it.
    if again.solution.converged and is_mended and len(doubtful) < len(runs):
        return replace(again, shortened=frozenset(doubtful))
    return found

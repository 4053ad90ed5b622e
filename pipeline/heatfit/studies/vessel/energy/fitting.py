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
from heatfit.fit.curves.problem import Output, Problem, Role, Settings, Unknown
from heatfit.fit.curves.solve import Solution, solve
from heatfit.fit.estimate import SCATTER, Contribution, Estimate
from heatfit.fit.propagate import STEP, Perturbation
from heatfit.studies.vessel.energy import allowances, priors
from heatfit.studies.vessel.energy.conditions import Conditions
from heatfit.studies.vessel.energy.curves import Curve, FitRun, Route, curves_of
from heatfit.studies.vessel.energy.model import SETTING_NAMES, State, VesselModel
from heatfit.studies.vessel.energy.noise import between_runs, runs_of, wander
from heatfit.studies.vessel.energy.priors import KnownRig, Suspect
from heatfit.studies.vessel.energy.resistances import SeriesUnknowns, coil_unknowns, lone_run_unknowns, series_unknowns
from heatfit.studies.vessel.line import RunLine
from heatfit.studies.vessel.schema import FitSpec

MISFIT = 0.03  # the wander of the heat flow beyond which the model does not describe a run
_EVIDENCE = 3.0  # standard uncertainties, from which a suspect is tried
_RIVAL = 0.5  # of the strongest evidence, from which another is tried too
_CLEARLY_BETTER = 6.0  # in deviance, which is odds of 20 to 1
_ADMITTING = 12.0  # odds of 400 to 1, since the true cause may be none of the suspects
_MOST_SUSPECTS = 3


@dataclass(frozen=True)
class EnergyFit:
    runs: Sequence[FitRun]
    stated: KnownRig
    series: Mapping[str, SeriesUnknowns]
    solution: Solution[VesselModel]
    suspects: Mapping[str, Suspect]
    """By the name of the unknown, whether admitted or not."""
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
    def _state(self) -> State:
        return self.model.state(self.settings)

    @cached_property
    def near(self) -> NearOptimum:
        return NearOptimum(self.solution)

    @cached_property
    def held(self) -> list[Unknown]:
        """A vortex or another depth that the readings do not call for is carried only as far as they allow it."""
        held = []
        for unknown in self.near.held:
            if unknown.name in self.suspects:
                departure, u = self.near.if_fitted(unknown)
                departure = max(departure, (unknown.low - unknown.expected) / unknown.spread)
                unknown = replace(unknown, spread=unknown.spread * math.hypot(departure, u))
            held.append(unknown)
        return held

    @cached_property
    def errors(self) -> Errors:
        doubts_bare_values = self.model.fit.corrections and not self.stated.is_tidy
        return Errors(self.near, _declared_inputs(self.model, self.settings, doubts_bare_values), self.held)

    @cached_property
    def _curves_by_run(self) -> Mapping[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, curve in enumerate(self.model.curves):
            found.setdefault(curve.run.id, []).append(index)
        return found

    def curves_of(self, run: FitRun) -> list[int]:
        """The first is the run's main stretch, as the service drives it."""
        return self._curves_by_run[run.id]

    def along(self, curve: int) -> tuple[Conditions, State]:
        rows = self.model.rows[curve]
        return self.model.conditions[rows], self._state[rows]

    def result(self, run: FitRun, key: str) -> Estimate:
        """`key` names one of the model's results, all of which are logarithms."""
        curve = self.curves_of(run)[0]
        value = float(self.output.results[key][curve])
        found = self.errors.of_result(key, value, self.model.curves[curve].run_index, curve)
        # Of one run, it is simply the scatter.
        budget = tuple(replace(part, source=SCATTER) if part.source == WITHIN_RUNS else part for part in found.budget)
        found = replace(found, budget=budget)
        more = []
        if self.wander(run) > MISFIT:  # what the model misses need not average out, as the fit supposes
            more.append(Contribution("misfit", self.wander(run)))
        is_lone_line = len(self.runs) == 1 and isinstance(run.plain, RunLine)
        if is_lone_line and not (self.stated.wall_capacity or self.stated.probe_lag):
            # In one run a heavy wall and a slow probe give the same curve, and the fit finds only one of the two.
            as_lag = float(self.settings["lag"][curve]) * float(np.exp(self.output.results["ln_rate"][curve]))
            more.append(Contribution("wall or probe lag", max(as_lag, self._stored_share(curve)) / np.sqrt(3)))
        return Estimate.combined(value, [*found.budget, *more]).exp() if more else found.exp()

    def fit_again(self, spec: FitSpec) -> "EnergyFit":
        """To the same readings and with the same terms, but with other exponents."""
        assume_a = [name for name, each in self.series.items() if each.name("a") not in self.solution.values]
        return _fit_once(self.runs, spec, self.stated, assume_a, [unknown.name for unknown in self.admitted])

    def coil_conductance(self, run: FitRun) -> Estimate:
        """Of an unmetered coil."""
        curve = self.curves_of(run)[0]
        value = float(self.output.results["ln_coil"][curve])
        return self.errors.of_result("ln_coil", value, self.model.curves[curve].run_index, curve).exp()

    def _stored_share(self, curve: int) -> float:
        """Of the flux that k would give, the part that the wall's warming keeps from the batch."""
        _, state = self.along(curve)
        at = self.model.curves[curve].at_temperature
        return abs(1 - float(at @ state.flux) / float(at @ ((state.service - state.batch) / state.total)))

    def linear_sum(self, factors: Mapping[str, float], curves: Sequence[int]) -> tuple[float, dict[str, float]]:
        """A weighted sum of settings, each as its mean over these curves, and its derivatives by the unknowns."""
        rows, gradient = list(curves), defaultdict[str, float](float)
        for unknown in self.solution.problem.unknowns:
            for name in factors.keys() & unknown.acts_on.keys():
                gradient[unknown.name] += factors[name] * float(unknown.acts_on[name][rows].mean())
        value = sum(factor * float(self.settings[name][rows].mean()) for name, factor in factors.items())
        return value, gradient

    def settings_sum(self, factors: Mapping[str, float], curves: Sequence[int]) -> Estimate:
        return self.errors.of_unknowns(*self.linear_sum(factors, curves))

    def setting(self, name: str, curves: Sequence[int]) -> Estimate:
        return self.settings_sum({name: 1.0}, curves)

    def misses(self, curve: int) -> Array:
        """A curve's readings less the model's, bin by bin."""
        problem = self.solution.problem
        return (problem.readings - self.output.readings)[problem.curve_of_reading == curve]

    def between_runs(self, series: str) -> Contribution:
        return self.errors.deviation(between_runs(series, self.stated.is_tidy))

    def wander(self, run: FitRun, by_wall: bool = False) -> float:
        """Of the heat flow that the service gives, or that the wall sensors do; 0 if there are none."""
        curves = [self.model.curves[index] for index in self.curves_of(run)]
        scatters = [wander(curve, self.stated.is_tidy) for curve in curves if curve.by_wall == by_wall]
        return float(np.sqrt(self.solution.variances[scatters[0]])) if scatters and not run.is_steady else 0.0

    @property
    def deviance(self) -> float:
        return self.near.deviance if self.solution.converged else np.inf

    @property
    def admitted(self) -> list[Unknown]:
        return [each for each in self.solution.problem.having(Role.FITTED) if each.name in self.suspects]


def _declared_inputs(model: VesselModel, settings: Settings, doubts_bare_values: bool) -> list[Declared]:
    """An input that runs state one by one is moved in all of them at once, since each run's readings are its own."""
    recording = [Perturbation(doubts_bare_values=doubts_bare_values) for _ in model.curves]
    base = replace(model, shifts=recording)(settings)
    declared = []
    for name, is_own in dict.fromkeys((name, bool(run)) for shift in recording for name, run in shift.seen):
        shifts = [
            Perturbation((name, curve.run.id if is_own else ""), doubts_bare_values=doubts_bare_values)
            for curve in model.curves
        ]
        moved = replace(model, shifts=shifts)(settings)
        results = {key: (moved.results[key] - value) / STEP for key, value in base.results.items()}
        declared.append(Declared(name, Output((moved.readings - base.readings) / STEP, results), is_own))
    return declared


def _problem(curves: Sequence[Curve], unknowns: Sequence[Unknown], stated: KnownRig, corrections: bool) -> Problem:
    known = {name: np.zeros(len(curves)) for name in SETTING_NAMES}
    for name in ("typical_load", "typical_free_load", "typical_k", "typical_speed"):
        known[name] += 1.0
    known["outer"] += floats([curve.by_wall or curve.run.route is Route.STATED for curve in curves])
    sizes = dict.fromkeys(SETTING_NAMES, 1.0)
    for unknown in reversed(unknowns):
        if unknown.spread and len(unknown.acts_on) == 1:
            ((name, weights),) = unknown.acts_on.items()
            sizes[name] = unknown.spread * float(np.abs(weights).max())
    return Problem(
        readings=np.concatenate([curve.binned(curve.readings.batch.mean()) for curve in curves]),
        curve_of_reading=np.repeat(np.arange(len(curves)), [len(curve.bins) for curve in curves]),
        runs=runs_of(curves, stated, corrections),
        unknowns=unknowns,
        known=known,
        sizes=sizes,
    )


def _corrections(
    curves: Sequence[Curve], series: Mapping[str, SeriesUnknowns], stated: KnownRig, has_large_loss: bool
) -> tuple[list[Unknown], dict[str, Suspect]]:
    """The terms beyond the papers' model, and by name those that are fitted only if the readings call for them."""
    terms = [
        *priors.losses_and_lag(curves, stated, has_large_loss),
        *priors.steam_sag(curves),
        *allowances.delays(curves, stated),
        *allowances.inserts(curves, stated),
        *allowances.supply(curves, stated),
        *allowances.wall_depth(curves, stated),
    ]
    for name, each in series.items():
        terms += priors.stirrer_heat(curves, name, each.key, stated.is_tidy)
        terms += allowances.speed_effects(curves, stated, name, each.key)
    by_source = {allowances.WALL_DEPTH: Suspect.WALL_DEPTH, allowances.VORTEX: Suspect.VORTEX}
    suspects = {t.name: by_source[t.source] for t in terms if t.source in by_source and t.role is Role.HELD}
    for name, (suspect, term) in priors.suspects(curves, stated).items():
        suspects[name] = suspect
        terms.append(term)
    return terms, suspects


def _fit_once(
    runs: Sequence[FitRun], fit: FitSpec, stated: KnownRig, assume_a: Collection[str], admitted: Collection[str]
) -> EnergyFit:
    curves = curves_of(runs)
    model = VesselModel.from_readings(curves, fit)
    names = dict.fromkeys(run.series for run in runs if run.rig)
    series = {
        name: series_unknowns(model, name, str(key), name in assume_a, stated.is_tidy) for key, name in enumerate(names)
    }
    unknowns = [unknown for each in series.values() for unknown in each.unknowns] or lone_run_unknowns(model)
    unknowns += [priors.wall_capacity(curves, stated, fit.corrections), *priors.offsets(curves, fit.corrections)]
    unknowns += coil_unknowns(model, stated)
    suspects: dict[str, Suspect] = {}
    if fit.corrections:
        terms, suspects = _corrections(curves, series, stated, Suspect.LARGE_LOSS.value in admitted)
        unknowns += [replace(term, role=Role.FITTED) if term.name in admitted else term for term in terms]
    return EnergyFit(runs, stated, series, solve(_problem(curves, unknowns, stated, fit.corrections), model), suspects)


def _misfits(found: EnergyFit) -> bool:
    return not found.solution.converged or any(found.wander(run) > MISFIT for run in found.runs)


def _likely_suspects(found: EnergyFit) -> list[str]:
    evidence = {}
    for unknown in [*found.solution.problem.having(Role.SUSPECT), *found.near.held]:
        if unknown.name not in found.suspects:
            continue
        score = found.near.evidence_for(unknown)
        evidence[unknown.name] = score if unknown.low == 0 else abs(score)
    strongest = max(evidence.values(), default=0.0)
    # A misfit has widened the noise, against which the evidence is measured, so less of it must do.
    is_called_for = strongest >= (_EVIDENCE / 2 if _misfits(found) else _EVIDENCE)
    likely = [name for name, score in evidence.items() if is_called_for and score >= _RIVAL * strongest]
    # In the same way, a vortex hides in the scatter between runs that it causes.
    vortices = [name for name in evidence if found.suspects[name] is Suspect.VORTEX and evidence[name] > _EVIDENCE / 2]
    return list(dict.fromkeys([*likely, *vortices]))


def _window_only(run: FitRun) -> FitRun:
    return replace(run, plain=replace(run.plain, stretches=run.plain.stretches.window_only()))


def _fit_with_suspects(runs: Sequence[FitRun], fit: FitSpec, stated: KnownRig, assume_a: Collection[str]) -> EnergyFit:
    admitted: list[str] = []
    found = _fit_once(runs, fit, stated, assume_a, admitted)
    while len(admitted) < _MOST_SUSPECTS:
        trials = {name: _fit_once(runs, fit, stated, assume_a, [*admitted, name]) for name in _likely_suspects(found)}
        deviances = {name: trial.deviance for name, trial in trials.items()}
        best = min(deviances.values(), default=np.inf)
        if best < found.deviance - _ADMITTING:
            admitted.append(next(name for name, deviance in deviances.items() if deviance < best + _CLEARLY_BETTER))
        elif best < found.deviance and best == deviances.get(Suspect.EVAPORATION.value) and not _misfits(found):
            admitted.append(Suspect.EVAPORATION.value)  # an open vessel is so common that even odds will do
        else:
            break
        found = trials[admitted[-1]]
    return found


def fit_energy_balance(
    runs: Sequence[FitRun], fit: FitSpec, stated: KnownRig, assume_a: Collection[str] = ()
) -> EnergyFit:
    """`assume_a` names the series whose `a` is not to be fitted. The result's runs hold the stretches used."""
    if not fit.corrections:
        return _fit_once([_window_only(run) for run in runs], fit, stated, assume_a, ())
    found = _fit_with_suspects(runs, fit, stated, assume_a)
    # An event that was too slight to be found may lie beside the window. If so, the window alone fits.
    doubtful = {run.id for run in runs if run.plain.stretches.go_beyond_window and found.wander(run) > MISFIT}
    if not doubtful:
        return found
    admitted = [unknown.name for unknown in found.admitted]
    shortened = [_window_only(run) if run.id in doubtful else run for run in runs]
    again = _fit_once(shortened, fit, stated, assume_a, admitted)
    is_mended = all(again.wander(run) < MISFIT / 3 for run in shortened if run.id in doubtful)
    # One short window fits almost anything, so only other runs can vouch for it.
    if again.solution.converged and is_mended and len(doubtful) < len(runs):
        return replace(again, shortened=frozenset(doubtful))
    return found

"""The fit of many runs' curves, on straight lines, for which other methods give the answer."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from statsmodels.regression.mixed_linear_model import MixedLM

from heatfit.fit.curves.errors import Declared, Errors
from heatfit.fit.curves.near_optimum import NearOptimum
from heatfit.fit.curves.problem import CurveProblem, Output, Parameter, Role, RunEffect, RunRows, VarianceComponent
from heatfit.fit.curves.solve import solve

RUNS, ROWS = 12, 10
X = np.tile(np.linspace(-1, 1, ROWS), RUNS)
RUN = np.repeat(np.arange(RUNS), ROWS)
RANDOM = np.random.default_rng(5)
Y = 2 + 0.7 * X + RANDOM.normal(0, 0.3, RUNS)[RUN] + RANDOM.normal(0, 0.1, len(X))
EVERY = np.ones(RUNS)
LEVEL = Parameter("level", "prior", {"level": EVERY}, 0.0, 100.0)
SLOPE = Parameter("slope", "prior", {"slope": EVERY}, 0.0, 100.0)


@dataclass(frozen=True)
class Lines:
    def __call__(self, settings):
        level, slope, bend = (settings[name][..., RUN] for name in ("level", "slope", "bend"))
        readings = level + slope * X + bend * X**2
        return Output(readings, {"end": settings["level"] + settings["slope"]})

    def refreshed(self, settings):
        return self


def solved(unknowns, weight=1e-6, readings=Y):
    between, within = (
        VarianceComponent("between", "between", 0.3, weight),
        VarianceComponent("within", "within", 0.1, weight),
    )
    runs = [
        RunRows(slice(ROWS * i, ROWS * (i + 1)), [RunEffect("level", (i,), between)], [(within, np.eye(ROWS))])
        for i in range(RUNS)
    ]
    names = ("level", "slope", "bend")
    problem = CurveProblem(readings, RUN, runs, unknowns, dict.fromkeys(names, 0 * EVERY), dict.fromkeys(names, 1.0))
    solution = solve(problem, Lines())
    assert solution.converged
    return solution, between, within


def test_against_mixedlm():
    solution, between, within = solved([LEVEL, SLOPE])
    theirs = MixedLM(Y, np.column_stack([X**0, X]), RUN).fit()
    ours = [
        Errors(NearOptimum(solution), []).of_parameters(solution.values[name], {name: 1.0})
        for name in ("level", "slope")
    ]
    assert [each.value for each in ours] == pytest.approx(theirs.fe_params, rel=1e-4)
    assert [each.u for each in ours] == pytest.approx(theirs.bse_fe, rel=5e-3)
    assert solution.variances[between] == pytest.approx(theirs.cov_re[0, 0], rel=5e-3)
    assert solution.variances[within] == pytest.approx(theirs.scale, rel=5e-3)
    assert solution.effects[3][0] == pytest.approx(theirs.random_effects[3].iloc[0], rel=1e-3)


def test_a_runs_own_result_against_the_joint_normal_equations():
    solution, *_ = solved([LEVEL, replace(SLOPE, spread=0.02)], weight=math.inf)
    design = np.column_stack([X**0, X, np.eye(RUNS)[RUN]]) / 0.1
    covariance = np.linalg.inv(design.T @ design + np.diag(1 / np.r_[100, 0.02, 0.3 * EVERY] ** 2))
    wanted = np.r_[1, 1, np.eye(RUNS)[4]]
    found = Errors(NearOptimum(solution), []).of_result("end", 0.0, 4, 4)
    assert found.u == pytest.approx(np.sqrt(wanted @ covariance @ wanted), rel=1e-5)


@pytest.mark.parametrize(("each_runs_own", "expected"), [(False, 0.5), (True, 0.5 / np.sqrt(RUNS))])
def test_a_declared_input_that_shifts_the_readings(each_runs_own, expected):
    solution, *_ = solved([LEVEL, SLOPE])
    declared = Declared("ruler", Output(np.full(len(X), 0.5), {"end": 0 * EVERY}), each_runs_own)
    budget = {
        part.source: part.u
        for part in Errors(NearOptimum(solution), [declared]).of_parameters(0.0, {"level": 1.0}).budget
    }
    assert budget["ruler"] == pytest.approx(expected, rel=1e-4)


def test_a_bound_holds():
    assert solved([LEVEL, replace(SLOPE, high=0.5)])[0].values["slope"] == pytest.approx(0.5, abs=1e-3)


def test_the_evidence_for_a_candidate_is_its_t_value():
    bend = Parameter("bend", "bend", {"bend": EVERY}, 0.0, 100.0, role=Role.CANDIDATE)
    readings = Y + 0.2 * X**2
    left_out = NearOptimum(solved([LEVEL, SLOPE, bend], math.inf, readings)[0])
    admitted = solved([LEVEL, SLOPE, replace(bend, role=Role.FITTED)], math.inf, readings)[0]
    fitted = Errors(NearOptimum(admitted), []).of_parameters(admitted.values["bend"], {"bend": 1.0})
    assert left_out.evidence_for(bend) == pytest.approx(fitted.value / fitted.u, rel=1e-3)

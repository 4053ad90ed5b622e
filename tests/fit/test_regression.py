import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit
from scipy.stats import linregress

from heatfit import Estimate, InputError, fit_table
from heatfit.fit.clustered import clustered_fit
from heatfit.fit.estimate import Contribution
from heatfit.fit.propagate import vary

RANDOM = np.random.default_rng(3)
X = np.geomspace(1e3, 1e5, 12)
Y = 0.4 * X**0.7 * np.exp(RANDOM.normal(0, 0.05, 12))


def power_law(x, space="log"):
    return fit_table(pd.DataFrame({"y": Y, **x}), "y", list(x), space=space).fits[0]


def test_log_space_against_scipy():
    law, line = power_law({"x": X}), linregress(np.log(X), np.log(Y))
    assert (law.exponents["x"].value, law.exponents["x"].u) == pytest.approx((line.slope, line.stderr))
    assert law.coefficient.value == pytest.approx(np.exp(line.intercept))


def test_linear_space_against_scipy():
    law = power_law({"x": X}, "linear")
    values, covariance = curve_fit(lambda x, c, n: c * x**n, X, Y, [0.4, 0.7])
    assert (law.coefficient.value, law.exponents["x"].value) == pytest.approx(values, rel=1e-4)
    assert (law.coefficient.u, law.exponents["x"].u) == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)


def test_tied_columns_are_refused():
    with pytest.raises(InputError, match="cannot be told apart"):
        power_law({"x": X, "z": X**2})


def test_copies_of_a_point_within_a_run_add_no_confidence():
    runs = np.repeat(np.arange(12), 6)
    y = np.log(Y)[runs] + np.random.default_rng(0).normal(0, 1e-4, 72)
    slope = clustered_fit(np.column_stack([np.ones(72), np.log(X)[runs]]), y, runs, {}).parameter(1)
    assert slope.u == pytest.approx(linregress(np.log(X), np.log(Y)).stderr, rel=0.01)
    assert slope.dof == pytest.approx(10, rel=0.01)


def test_welch_satterthwaite_against_gum_g_4_1():
    parts = [Contribution("a", 0.25, 9), Contribution("b", 0.57, 4), Contribution("c", 0.82, 14)]
    estimate = Estimate.combined(100, parts)
    assert (estimate.u, estimate.dof) == pytest.approx((1.03, 19.0), abs=0.02)
    assert estimate.ci95[1] - 100 == pytest.approx(
        np.linalg.norm([2.262 * 0.25, 2.776 * 0.57, 2.145 * 0.82]), abs=0.002
    )


def test_propagation_through_a_product():
    varied = vary(lambda perturb: (2 + perturb("a", 0.02)) * (5 + perturb("b", 0.1)))
    assert [part.u for part in varied.contributions(float)] == pytest.approx([0.1, 0.2])


@pytest.mark.parametrize(
    ("value", "u", "text"), [(771.04, 5.53, "771.0 ± 5.5"), (12345.6, 996, "12300 ± 1000"), (0.24, 0, "0.24")]
)
def test_values_are_rounded_to_their_uncertainty(value, u, text):
    assert str(Estimate.combined(value, [Contribution("", u)])) == text


@pytest.mark.filterwarnings("ignore:The MLE may be on the boundary")
def test_runs_that_share_a_level_against_a_mixed_model():
    from statsmodels.regression.mixed_linear_model import MixedLM

    random = np.random.default_rng(5)
    runs = np.repeat(np.arange(12), 6)
    design = np.column_stack([np.ones(72), np.log(X)[runs]])
    y = design @ [-1.0, 0.7] + random.normal(0, 0.05, 12)[runs] + random.normal(0, 0.02, 72)
    ours, mixed = clustered_fit(design, y, runs, {}), MixedLM(y, design, runs).fit(reml=True)
    assert ours.values == pytest.approx(mixed.fe_params, rel=1e-6)
    assert [ours.parameter(index).u for index in (0, 1)] == pytest.approx(mixed.bse_fe, rel=0.01)


@pytest.mark.filterwarnings("ignore:The MLE may be on the boundary")
def test_runs_that_share_a_trend_too_are_less_certain_than_a_mixed_model_of_levels_says():
    """The reason for a variance model of our own: x moves within a run, and so does the run's error."""
    from statsmodels.regression.mixed_linear_model import MixedLM

    random = np.random.default_rng(6)
    runs, place = np.repeat(np.arange(8), 10), np.tile(np.linspace(-1, 1, 10), 8)
    design = np.column_stack([np.ones(80), 0.05 * runs + place])
    ours, mixed = [], []
    for _ in range(12):
        y = random.normal(0, 0.03, 8)[runs] + random.normal(0, 0.05, 8)[runs] * place + random.normal(0, 0.003, 80)
        slope = clustered_fit(design, y, runs, {}).parameter(1)
        ours.append(slope.u)
        mixed.append(MixedLM(y, design, runs).fit(method="powell").bse_fe[1])
    true_spread = 0.05 / np.sqrt(8)  # the mean of eight trends
    assert np.mean(ours) == pytest.approx(true_spread, rel=0.15)
    assert np.mean(mixed) < true_spread / 2

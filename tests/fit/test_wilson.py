import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress

import heatfit

SPEED = np.array([1.0, 1.5, 2, 3, 4, 6, 8])
K = 1 / (0.001 + 0.004 * SPEED ** (-2 / 3)) * (1 + 0.003 * np.array([1, -1, 0, 1, -1, 1, -1]))


def test_the_measured_double_pipe_gives_its_sources_coefficients(shared):
    rows = pd.read_csv(shared / "public/measured/double-pipe.csv")
    flows = rows[["Hot Flow (L/hr)", "Cold Flow (L/hr)"]]
    changes = np.column_stack([rows["H Inlet"] - rows["H Outlet"], rows["C Outlet"] - rows["C Inlet"]])
    duty = (flows * changes).mean(axis=1) * 4.18 / 3600
    mean = heatfit.log_mean_difference(
        rows["H Inlet"], rows["H Outlet"], rows["C Inlet"], rows["C Outlet"], "counterflow"
    )
    fit = heatfit.fit_wilson(duty / mean, flows, exponent=0.8)
    found = [each.value for each in (fit.resistance, *fit.coefficients.values())]
    assert found == pytest.approx([0.141716, 115.2922, 186.3468], rel=5e-6)
    labelled = heatfit.fit_wilson(duty / mean, flows, exponent=0.8, runs=np.repeat(list("abcdefgh"), 3))
    assert labelled.resistance.u == pytest.approx(fit.resistance.u)
    assert fit.resistance.dof < 8  # eight trials, not 24 independent readings


def test_a_fixed_exponent_gives_the_straight_line_and_its_errors():
    line = linregress(SPEED ** (-2 / 3), 1 / K)
    fit = heatfit.fit_wilson(list(K), list(SPEED), exponent=2 / 3)
    slope = fit.coefficients["flow"]
    assert (fit.resistance.value, fit.resistance.u) == pytest.approx((line.intercept, line.intercept_stderr), rel=1e-4)
    assert (slope.value, slope.u) == pytest.approx((line.slope, line.stderr), rel=1e-4)
    assert not fit.warnings


def test_a_free_exponent_is_found():
    fit = heatfit.fit_wilson(K, {"speed": SPEED}, exponent={"speed": "free"}, weights="relative")
    low, high = fit.exponents["speed"].ci95
    assert 0.6 < low < 2 / 3 < high < 0.73
    assert fit.fitted == pytest.approx(K, rel=0.006)


def test_an_outlier_is_named_by_its_place():
    fit = heatfit.fit_wilson(K * [1, 1, 1, 1.3, 1, 1, 1], SPEED, exponent=2 / 3)
    assert [each.where for each in fit.warnings if each.code == "outlying_run"] == ["element 3"]


def test_too_small_an_exponent_is_doubted():
    assert "negative_resistance" in [each.code for each in heatfit.fit_wilson(K, SPEED, exponent=0.3).warnings]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"conductance": -K}, "conductance"),
        ({"conductance": K[::-1]}, "leave it out of flows"),
        ({"flows": SPEED[1:]}, "flows"),
        ({"flows": [np.nan, *SPEED[1:]]}, "flows"),
        ({"flows": {"hot": SPEED, "cold": 2 * SPEED}}, "cannot determine"),
        ({"exponent": "fitted"}, "exponent"),
        ({"exponent": {"hot": 0.8}}, "exponent"),
        ({"runs": [1, 2]}, "runs"),
        ({"runs": [1] * 7}, "runs"),
        ({"weights": "none"}, "weights"),
    ],
)
def test_unusable_input_is_refused_by_name(change, named):
    with pytest.raises(heatfit.InputError, match=named):
        heatfit.fit_wilson(**{"conductance": K, "flows": SPEED, "exponent": 2 / 3} | change)

"""Refitting correlations from tables. All the tables but NIST's are simulated."""

import json
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit
from scipy.stats import f_oneway

import heatfit
from heatfit.fit.formulas.formula import Formula

# NIST StRD, DanWood: the points, and the certified values with their standard deviations.
DANWOOD = pd.DataFrame(
    {"y": [2.138, 3.421, 3.597, 4.340, 4.882, 5.660], "x": [1.309, 1.471, 1.490, 1.565, 1.611, 1.680]}
)
CERTIFIED = [7.6886226176e-01, 1.8281973860e-02, 3.8604055871e00, 5.1726610913e-02]


def holds(estimate, truth):
    return estimate.ci95[0] <= truth <= estimate.ci95[1]


def in_runs(seed, runs=8, each=6, level=0.04, noise=0.01, a=0.65, spread=0.0):
    """Nu = 0.5·Re^a. Each run has its own error, and its Re may spread about its set point."""
    random = np.random.default_rng(seed)
    run = np.repeat(np.arange(runs), each)
    reynolds = np.geomspace(1e3, 1e5, runs)[run] * np.exp(spread * np.tile(np.linspace(-1, 1, each), runs))
    errors = random.normal(0, level, runs)[run] + random.normal(0, noise, len(run))
    return pd.DataFrame({"Run": run, "Re": reynolds, "Nu": 0.5 * reynolds**a * np.exp(errors)})


def sphere(seed=0, noise=0.01):
    random = np.random.default_rng(seed)
    reynolds, prandtl = np.geomspace(1, 1e4, 40), random.choice([0.7, 7, 70], 40)
    nusselt = (2 + 0.6 * reynolds**0.5 * prandtl ** (1 / 3)) * np.exp(random.normal(0, noise, 40))
    return pd.DataFrame({"Re": reynolds, "Pr": prandtl, "Nu": nusselt})


def test_danwood_through_a_model_on_the_command_line(cli, tmp_path):
    DANWOOD.to_csv(tmp_path / "t.csv", index=False)
    answer = cli("fit", tmp_path / "t.csv", "--y", "y", "--model", "b1*x**b2", "--space", "linear", "--json")
    found = answer.json["fits"][0]["parameters"]
    assert [found[name][key] for name in ("b1", "b2") for key in ("value", "u")] == pytest.approx(CERTIFIED, rel=1e-7)


@pytest.mark.parametrize("space", ["log", "linear"])
def test_a_sum_of_terms_needs_no_starting_values(space):
    table, transform = sphere(), np.log if space == "log" else np.asarray
    found = heatfit.fit_table(table, "Nu", model="Nu = N0 + C * Re^a * Pr**b", space=space).fits[0].parameters
    values, covariance = curve_fit(
        lambda x, n, c, a, b: transform(n + c * x[0] ** a * x[1] ** b),
        [table.Re, table.Pr],
        transform(table.Nu),
        [2, 0.6, 0.5, 0.3],
    )
    assert [each.value for each in found.values()] == pytest.approx(values, rel=1e-4)
    assert [each.u for each in found.values()] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)


@pytest.mark.parametrize(
    ("model", "x", "truth"),
    [
        ("A * exp(B / x)", np.linspace(280, 400, 20), {"A": 2e-6, "B": 1800}),
        ("1 / (R + B * x**-a)", np.geomspace(50, 900, 12), {"R": 3e-4, "B": 0.01, "a": 0.67}),
        ("T + D * exp(-x / tau)", np.linspace(0, 3000, 30), {"T": 20, "D": 60, "tau": 700}),
        ("(L**3 + (C * x**a)**3)**(1/3)", np.geomspace(1, 1e5, 25), {"L": 3.66, "C": 0.2, "a": 0.6}),
        ("C * (x - x0)**a", np.geomspace(3e3, 1e5, 15), {"C": 0.02, "x0": 1000, "a": 0.8}),
    ],
)
def test_usual_forms_are_found_from_exact_points(model, x, truth):
    table = pd.DataFrame({"x": x, "y": Formula.parse(model)({"x": x, **truth})})
    found = heatfit.fit_table(table, "y", model=model).fits[0].parameters
    assert {name: each.value for name, each in found.items()} == pytest.approx(truth, rel=1e-5)


def test_a_formula_is_plain_arithmetic():
    assert Formula.parse("-2^2 + max(1, 3, 2) * ln(exp(2)) + `a b`/pi")({"a b": np.pi}) == pytest.approx(3)
    assert np.isinf(Formula.parse("9**9**9**9")({}))


@pytest.mark.parametrize(
    "model",
    [
        *(
            "__import__('os')",
            "Re.real",
            "open(Re)",
            "Re[0]",
            "(lambda: 1)()",
            "[x for x in Re]",
            "'a' * 9",
            "Re if C else 1",
        ),
        *(
            "C * Re; 1",
            "exp(x=Re)",
            "exp()",
            "exp(*Re)",
            "C Re",
            "(" * 300,
            "Re+" * 400,
            "1j * Re",
            "Re << 2",
            "C * Nu",
            "C",
            "",
        ),
    ],
)
def test_anything_else_is_refused(model):
    with pytest.raises(heatfit.InputError) as refusal:
        heatfit.fit_table(sphere(), "Nu", model=model)
    assert refusal.value.code == "bad_formula"


@pytest.mark.parametrize(
    ("model", "words"), [("A * B * Re**a", '"A", "B" cannot'), ("C * Re**(a + b)", '"a", "b" cannot')]
)
def test_constants_that_cannot_be_separated_are_named(model, words):
    with pytest.raises(heatfit.InputError, match=words):
        heatfit.fit_table(sphere(), "Nu", model=model)


def test_fixed_constants_and_bounds():
    result = heatfit.fit_table(sphere(), "Nu", model="N0 + C*Re**a*Pr**b", fix={"b": "1/3"}, bounds={"N0": (None, 1.5)})
    found = result.fits[0].parameters
    assert (found["b"].value, found["b"].u, found["N0"].value) == pytest.approx((1 / 3, 0, 1.5))
    assert [each.code for each in result.warnings] == ["poorly_determined"]


def test_a_y_that_is_not_always_positive_is_fitted_as_it_is():
    result = heatfit.fit_table(pd.DataFrame({"x": [0, 1, 2, 3], "y": [-1, 1, 3, 5.0]}), "y", model="p + q*x")
    assert [each.value for each in result.fits[0].parameters.values()] == pytest.approx([-1, 2])
    assert [each.code for each in result.warnings] == ["space_changed"]


@pytest.mark.parametrize("settings", [{"x": "Re"}, {"model": "C * Re**a"}])
def test_an_interval_by_runs_is_that_of_a_mixed_model(settings):
    from statsmodels.regression.mixed_linear_model import MixedLM

    table = in_runs(1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that a variance of 0.0016 is near zero
        mixed = MixedLM(np.log(table.Nu), np.column_stack([table.Re**0, np.log(table.Re)]), table.Run).fit(
            method="powell"
        )
    a = heatfit.fit_table(table, "Nu", run="Run", **settings).fits[0].parameters["a"]
    assert (a.value, a.u) == pytest.approx((mixed.fe_params.iloc[1], mixed.bse_fe.iloc[1]), rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("settings", [{"x": "Re"}, {"model": "C * Re**a", "guess": {"C": 1, "a": 0.5}}])
def test_intervals_by_runs_hold_where_those_by_rows_do_not(settings):
    tables = [in_runs(seed, runs=4 + seed % 6, spread=0.5) for seed in range(300)]
    fits = [heatfit.fit_table(table, "Nu", run="Run", **settings).fits[0].parameters for table in tables]
    assert np.mean([holds(each["a"], 0.65) for each in fits]) >= 0.92
    assert np.mean([holds(each["C"], 0.5) for each in fits]) >= 0.92
    by_rows = [heatfit.fit_table(table, "Nu", "Re").fits[0].parameters["a"] for table in tables[:60]]
    assert np.mean([holds(each, 0.65) for each in by_rows]) < 0.8


def test_uncertainties_of_y_weigh_the_points_as_in_weighted_least_squares():
    from statsmodels.regression.linear_model import WLS

    table = in_runs(2, each=2, level=0, noise=0.05)
    table["u (%)"] = np.tile([1.0, 4.0], 8)
    weighted = WLS(np.log(table.Nu), np.column_stack([table.Re**0, np.log(table.Re)]), table["u (%)"] ** -2).fit()
    a = heatfit.fit_table(table, "Nu", "Re", uncertainty={"Nu": "u"}).fits[0].exponents["Re"]
    assert (a.value, a.u) == pytest.approx((weighted.params.iloc[1], weighted.bse.iloc[1]), rel=1e-6)


def test_uncertainties_of_both_give_yorks_line_through_pearsons_points():
    """York (1966) weighted Pearson's points; the exact solution is 5.4799 and −0.48053."""
    table = pd.DataFrame(
        {"x": [0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4], "y": [5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5]}
    )
    table["ux"] = np.array([1000, 1000, 500, 800, 200, 80, 60, 20, 1.8, 1]) ** -0.5
    table["uy"] = np.array([1, 1.8, 4, 8, 20, 20, 70, 70, 100, 500]) ** -0.5
    found = heatfit.fit_table(table, "y", model="p + q*x", space="linear", uncertainty={"x": "ux", "y": "uy"}).fits[0]
    assert [each.value for each in found.parameters.values()] == pytest.approx([5.4799, -0.48053], rel=2e-5)


def two_rigs(a=0.65, factor=1.3):
    first, second = in_runs(3, each=1), in_runs(4, each=1, a=a)
    return first, second.assign(Nu=factor * second.Nu)


def test_pooled_tables_share_an_exponent_and_the_test_is_that_of_statsmodels():
    from statsmodels.formula.api import ols

    tables = two_rigs()
    result = heatfit.fit_table(list(tables), "Nu", "Re", by="table", share="Re")
    pooled = pd.concat([table.assign(rig=str(number)) for number, table in enumerate(tables)])
    parallel = ols("np.log(Nu) ~ rig + np.log(Re)", pooled).fit()
    apart = ols("np.log(Nu) ~ rig * np.log(Re)", pooled).fit()
    assert [fit.exponents["Re"].value for fit in result.fits] == pytest.approx([parallel.params["np.log(Re)"]] * 2)
    slope, level = result.differences
    assert (slope.parameters, slope.differ, level.parameters, level.differ) == (("Re",), False, ("C",), True)
    assert (slope.p, level.p) == pytest.approx((apart.pvalues.iloc[3], parallel.pvalues.iloc[1]), rel=1e-4)


def test_three_levels_differ_as_by_an_analysis_of_variance():
    table = in_runs(5, runs=12, each=1).assign(group=list("abc") * 4)
    (found,) = heatfit.fit_table(table, "Nu", fix={"Re": 0.65}, by="group").differences
    levels = np.log(table.Nu / table.Re**0.65)
    assert found.p == pytest.approx(f_oneway(*(levels[table.group == name] for name in "abc")).pvalue, rel=1e-5)


def test_tables_in_other_units_are_not_pooled():
    first, second = (
        table.rename(columns={"Re": name}) for table, name in zip(two_rigs(), ("q (W/m2)", "q (kW/m2)"), strict=True)
    )
    with pytest.raises(heatfit.InputError, match="Use one unit"):
        heatfit.fit_table([first, second], "Nu", "q")


def test_forms_are_compared_by_the_runs_that_they_have_not_seen():
    table = in_runs(6)
    result = heatfit.fit_table(table, "Nu", "Re", run="Run", compare=["Re=0.65", "Re=0.8", "bend"])
    assert [(each.as_good, each.preferred) for each in result.comparison][1:3] == [(True, True), (False, False)]
    misses = []
    for run in range(8):
        others, own = table[table.Run != run], table[table.Run == run]
        misses += list(np.log(own.Nu) - np.polyval(np.polyfit(np.log(others.Re), np.log(others.Nu), 1), np.log(own.Re)))
    assert result.comparison[0].left_out_miss == pytest.approx(np.sqrt(np.mean(np.square(misses))))


def test_a_real_bend_is_preferred():
    result = heatfit.fit_table(sphere(), "Nu", ["Re", "Pr"], compare=["bend", "N0 + C*Re**a*Pr**b"])
    assert [each.preferred for each in result.comparison] == [False, False, True]
    assert result.comparison[1].left_out_miss < result.comparison[0].left_out_miss


def test_deviations_and_ranges_are_those_of_the_points():
    table = pd.DataFrame({"x": [1.0, 2, 3, 4], "y": [1 / 1.05, 2 / 0.85, 3 / 1.25, 4 / 0.5]})
    (fit,) = heatfit.fit_table(table, "y", model="x").fits
    assert tuple(vars(fit.deviations).values()) == pytest.approx((0.2375, -0.0875, -0.5, 0.25, 0.5, 0.75))
    assert fit.ranges == {"x": (1, 4)}


def test_a_saved_correlation_gives_the_intervals_of_statsmodels(tmp_path):
    from statsmodels.regression.linear_model import OLS

    table, wanted = in_runs(7, each=1), np.array([500, 2e4])
    heatfit.fit_table(table, "Nu", "Re").correlation().save(tmp_path / "nu.json")
    loaded = heatfit.Correlation.load(tmp_path / "nu.json")
    line = OLS(np.log(table.Nu), np.column_stack([table.Re**0, np.log(table.Re)])).fit()
    expected = np.exp(line.get_prediction(np.column_stack([wanted**0, np.log(wanted)])).summary_frame())
    found = loaded(pd.DataFrame({"Re": wanted}))
    assert np.array([found.value, found.low]) == pytest.approx(expected[["mean", "mean_ci_lower"]].to_numpy().T)
    assert loaded.evaluate(Re=wanted, new_point=True).high == pytest.approx(expected["obs_ci_upper"].to_numpy())
    assert found.in_range.tolist() == [False, True]


@pytest.mark.parametrize("change", [{"formula": "open(Re)"}, {"fitted": ["z"]}, {"format": 2}, {"ranges": 3}])
def test_a_damaged_correlation_is_refused(tmp_path, change):
    data = json.loads(heatfit.fit_table(sphere(), "Nu", "Re").correlation().to_json())
    (tmp_path / "nu.json").write_text(json.dumps(data | change))
    with pytest.raises(heatfit.InputError, match=r"nu\.json"):
        heatfit.Correlation.load(tmp_path / "nu.json")


def test_the_command_pools_compares_draws_and_saves(cli, tmp_path):
    for name, table in zip("AB", two_rigs(), strict=True):
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    flags = ["--y", "Nu", "--x", "Re", "--by", "table", "--share", "Re", "--compare", "bend", "--run", "Run"]
    files = ["--plot", tmp_path / "fit.svg", "--save", tmp_path / "nu.json"]
    answer = cli("fit", tmp_path / "A.csv", tmp_path / "B.csv", *flags, *files)
    assert "The groups differ in C" in answer.out
    assert "Measured Nu" in (tmp_path / "fit.svg").read_text("utf-8")
    assert heatfit.Correlation.load(tmp_path / "nu-b.json")(Re=1e4).value == pytest.approx(
        1.3 * 0.5 * 1e4**0.65, rel=0.04
    )


def test_a_table_of_runs_without_run_is_pointed_out():
    assert [each.code for each in heatfit.fit_table(in_runs(0), "Nu", "Re").warnings] == ["rows_independent"]


def test_a_vessel_studys_own_points_give_its_correlation(oil):
    (own,) = oil.data["correlations"].values()
    (fit,) = heatfit.fit_table(oil.to_frame("points"), "Y", "Re", run="Run").fits
    centre = own["centre"]
    assert fit.exponents["Re"].value == pytest.approx(own["a"].value, abs=own["a"].u)
    refitted = fit.coefficient.value * centre["reynolds"] ** fit.exponents["Re"].value
    assert refitted == pytest.approx(centre["Y"].value, rel=0.003)
    exported = oil.correlation().evaluate(Re=centre["reynolds"], Pr=1, viscosity_ratio=1)
    assert exported.value == pytest.approx(centre["Y"].value, rel=1e-4)
    # A formula's interval is symmetric, so an error that can only go one way widens both of its ends.
    both_ways = [replace(part, u=part.u / centre["Y"].value, side=0) for part in centre["Y"].budget]
    expected = heatfit.Estimate.combined(np.log(centre["Y"].value), both_ways).exp()
    assert (exported.low, exported.high) == pytest.approx(expected.ci95, rel=1e-4)
    assert not exported.in_range


def test_a_boiling_studys_own_points_give_its_constants_and_intervals(root):
    changes = {"fit": {"n": "free", "m": "free"}}
    study = heatfit.reduce_study(root / "raw_data/danilova-1967", changes=changes)
    result = heatfit.fit_table(study.to_frame("points"), "α", ["Flux", "Pressure"], by="Series", run="Run")
    for fit in result.fits:
        own = study.data["correlations"][fit.group]
        refitted = [fit.coefficient, *fit.exponents.values()]
        assert [each.value for each in refitted] == pytest.approx([own[letter].value for letter in "Anm"], rel=1e-6)
        exported = study.correlation(fit.group).parameters
        assert [exported[letter].u for letter in "Anm"] == pytest.approx([own[letter].u for letter in "Anm"], rel=1e-6)

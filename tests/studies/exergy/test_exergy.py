import ht
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from mpmath import mp
from scipy.optimize import brentq, minimize_scalar

import heatfit
from oil_rig import codes

COSTS = 'ambient = "283 K"\nexergy_efficiency = 0.83\ncost_per_kw = 500\ncost_per_m2 = 500\nk = "2.6 kW/(m2 K)"\n'
COOLER = COSTS + 'cold_mean = "120 degC"\n'


@pytest.fixture
def solve(write, cli, tmp_path):
    def solve(*cases):
        entries = "".join(f'[[cases]]\nid = "{number}"\n{case}\n' for number, case in enumerate(cases))
        study = write(f'format = 1\nkind = "exergy"\n{entries}', "in/study.toml")
        result = heatfit.reduce_study(study)
        assert cli("run", study, "--out", tmp_path / "out", "--no-figures").status == bool(result.left_out)
        return result

    return solve


def cost_of_a_kilowatt(difference, k, cost_per_m2, cold=None, hot=None):
    """Lost power and area, with Tuma's ambient of 283 K, efficiency of 0.83 and price of 500 for a kW."""
    cold = 273.15 + (hot - difference if cold is None else cold)
    return 500 * 0.83 * 283 * (1 / cold - 1 / (cold + difference)) + cost_per_m2 / (k * difference)


def cheapest(**heater):
    """The mean difference at which the cost's slope vanishes, found by search."""
    return brentq(lambda d: cost_of_a_kilowatt(d + 1e-4, **heater) - cost_of_a_kilowatt(d - 1e-4, **heater), 1, 200)


@pytest.fixture(scope="module")
def tuma(root):
    return heatfit.reduce_study(root / "raw_data/tuma-1971").data


@pytest.mark.parametrize(
    ("name", "heater", "other_end"),
    [
        ("desuperheater", {"k": 1.0, "cost_per_m2": 1000, "cold": 250}, lambda end: 170),
        ("condensing", {"k": 4.5, "cost_per_m2": 500, "hot": 230}, lambda end: 30),
        ("drain-cooler", {"k": 2.6, "cost_per_m2": 500, "cold": 120}, lambda end: 27.5),
        ("drain-cooler-by-ratio", {"k": 2.6, "cost_per_m2": 500, "cold": 120}, lambda end: end + 18.4),
    ],
)
def test_tumas_heaters_against_a_search(tuma, name, heater, other_end):
    """The printed answers check nothing, because each k was inferred from them."""
    mean = cheapest(**heater)
    terminal = brentq(lambda end: ht.LMTD(other_end(end), end, 0, 0) - mean, 0.1, mean)
    case = next(case for case in tuma["cases"] if case["id"] == name)
    assert (case["mean_difference"], case["terminal_difference"]) == pytest.approx((mean, terminal))


def test_tumas_recomputed_values(tuma):
    cases = {case["id"]: case for case in tuma["cases"]}
    assert [round(cases[f"loss-at-{t}"]["existing_exergy_loss"], 6) for t in (0, 40)] == [0.009183, 0.010528]
    assert cases["drain-cooler-by-ratio"]["end_gap"] == pytest.approx(20 * (1 - 1 / 12.5))
    assert {each["verdict"] for each in tuma["published"] if "terminal" in each["result"]} == {"not checkable"}


@given(
    st.floats(200, 8000),
    st.floats(-20, 40),
    st.floats(0.3, 1),
    st.floats(0.05, 20),
    st.floats(-150, 500),
    st.booleans(),
)
def test_closed_form_is_the_minimum_of_the_cost(k, ambient, efficiency, cost_ratio, known, hot_is_known):
    parity = heatfit.parity_factor(k, ambient, efficiency, 1, cost_ratio)
    assume(parity > 1.5)
    kelvin = known + 273.15

    def cost(log_difference):
        difference = np.exp(log_difference)
        cold = kelvin - difference * hot_is_known
        return efficiency * (ambient + 273.15) * (1 / cold - 1 / (cold + difference)) + cost_ratio * 1000 / (
            k * difference
        )

    bounds = (-5, np.log(kelvin * (0.99 if hot_is_known else 10)))
    numerical = np.exp(minimize_scalar(cost, bounds=bounds, method="bounded", options={"xatol": 1e-10}).x)
    closed = heatfit.optimal_mean_difference(parity, **{"hot_mean" if hot_is_known else "cold_mean": known})
    assert closed == pytest.approx(numerical, rel=1e-5)


@pytest.mark.parametrize("gap", [0, 1e-14, 1e-9, 1e-5, 3e-3, 1, 15, 29.9, 30 - 1e-9])
def test_terminal_difference_against_exact_arithmetic(gap):
    terminal = 30 - gap
    with mp.workdps(60):
        mean = float((30 - mp.mpf(terminal)) / mp.log(30 / mp.mpf(terminal))) if gap else 30.0
    assert heatfit.terminal_difference(mean, inlet_difference=30) == pytest.approx(terminal, rel=1e-12)
    assert heatfit.terminal_difference(mean, end_gap=30 - terminal) == pytest.approx(terminal, rel=1e-12)


def test_costs_an_existing_design_and_uncertainty(solve):
    declared = COOLER.replace('"2.6 kW', '"2.6 +/- 0.26 kW').replace(
        "cost_per_kw = 500", 'cost_per_kw = "500 +/- 20 %"'
    )
    existing = ['existing.mean_difference = "10 K"', 'existing.area = "100 m2"', 'hot_mean = "130 degC"']
    cases = solve(*(f'{declared}duty = "2.6 MW"\n{each}' for each in existing)).data["cases"]
    parity = np.sqrt(0.83 * 283 * 2.6)
    mean = cheapest(k=2.6, cost_per_m2=500, cold=120)

    def cost(difference):
        return 2600 * cost_of_a_kilowatt(difference, k=2.6, cost_per_m2=500, cold=120)

    for case in cases:
        assert (case["area"], case["total_cost"]) == pytest.approx((1000 / mean, cost(mean)))
        assert case["extra_cost"] == pytest.approx(cost(10) - cost(mean))
        assert [cost(end) / cost(mean) for end in case["flat_range"]] == pytest.approx([1.05, 1.05])
        assert case["estimates"]["parity_factor"].u == pytest.approx(parity * np.hypot(0.05, 0.1), rel=1e-3)


def test_verdicts_in_a_train(solve):
    ends = ['inlet_difference = "27.5 K"\nheating_span = "12 K"', 'inlet_difference = "27.5 K"\nheating_span = "9 K"']
    result = solve(*(COOLER + each for each in [*ends, 'inlet_difference = "27.5 K"', 'inlet_difference = "10 K"']))
    assert [case["pays"] for case in result.data["cases"]] == [True, False, None, False]
    assert result.data["cases"][3]["terminal_difference"] is None
    assert codes(result.warnings) == {"does_not_pay", "no_terminal_difference"}


def test_tumas_charts_read_across_and_his_first_figure_defines_the_symbols(root):
    plots = {plot.name: plot for plot in heatfit.reduce_study(root / "raw_data/tuma-1971").report.content.plots()}
    for name in ("desuperheater", "condensing", "drain-cooler"):
        (left,), (right,) = plots[f"chart-{name}"].columns
        assert left.y.limits
        assert left.y == right.y
    marks = {getattr(layer, "text", "") for layer in plots["temperatures-drain-cooler-by-ratio"].columns[0][0].layers}
    assert marks >= {*(rf"$\vartheta_{i}$" for i in "eam"), "$T_D$", "$T_W$", r"$\Delta T_D$", r"$\Delta T_W$"}


def test_only_a_prescribed_span_is_tested(tuma, solve):
    """Tuma rejects none of his examples, though his drain cooler warms the water by only 20 K/12.5."""
    assert {case.get("pays") for case in tuma["cases"]} == {None}
    by_ratio = COOLER + 'capacity_ratio = 12.5\nhot_drop = "20 K"\n'
    assert not solve(by_ratio).warnings
    assert solve(by_ratio + 'heating_span = "5 K"').data["cases"][0]["pays"] is False


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (COOLER.replace("cost_per_m2 = 500", "cost_per_m2 = 500000"), "parity factor is 0.78"),
        (COOLER + 'hot_mean = "110 degC"', "colder than the cold side"),
        (COOLER.replace("0.83", "83"), "share from 0 to 1"),
        (COOLER.replace("cost_per_kw = 500", "cost_per_kw = -1"), "positive number"),
        (COSTS, "cold_mean or hot_mean"),
    ],
)
def test_explanations(solve, case, words):
    assert words in solve(case).left_out[0].message


def test_the_trends_against_a_search(tuma):
    cases = {case["id"]: case for case in tuma["cases"]}
    row = next(row for row in cases["condensing"]["by_temperature"] if row["temperature"] == 100)
    for field, k in (("terminal_difference", 3.2), ("terminal_at_constant_k", 4.5)):  # of k-condensing.csv
        assert ht.LMTD(30, row[field], 0, 0) == pytest.approx(cheapest(k=k, cost_per_m2=500, hot=100))
    rows = cases["drain-cooler-by-ratio"]["by_capacity_ratio"]
    means = [
        ht.LMTD(row["terminal_difference"] + gap, row["terminal_difference"], 0, 0)
        for row, gap in zip(rows, (16.8, 18.4, 19.2), strict=True)
    ]
    assert means == pytest.approx([cheapest(k=2.6, cost_per_m2=500, cold=120)] * 3)


def test_cases_that_share_a_title_keep_their_rows(solve):
    result = solve(COOLER + 'title = "Cooler"', COOLER + 'title = "Cooler"', COOLER)
    assert list(result.to_frame("optimum")["Case"]) == ["Cooler", "Cooler", "2"]

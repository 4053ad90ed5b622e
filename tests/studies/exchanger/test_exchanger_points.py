"""Which points of an exchanger count, and how much. All readings are simulated with the ht library."""

from itertools import product

import ht
import numpy as np
import pytest

import heatfit
from notices import only
from oil_rig import codes, csv_text

CONSTANT = 'cp = "4.18 kJ/(kg K)"\ndensity = "1 kg/L"\n'
NAMES = ["hi (°C)", "ho (°C)", "ci (°C)", "co (°C)", "hot (kg/s)", "cold (kg/s)"]
TRUTH = [1e-3, 2e-4, 3e-4]
GRID = list(product([0.03, 0.06, 0.12, 0.25], [0.04, 0.1, 0.2]))


def rated(hot, cold, arrangement="counterflow", exponent=0.8, size=1.0):
    resistance = (TRUTH[0] + TRUTH[1] * hot**-exponent + TRUTH[2] * cold**-exponent) / size
    found = ht.effectiveness_NTU_method(hot, cold, 4180, 4180, arrangement, Thi=80, Tci=20, UA=1 / resistance)
    return np.array([80, found["Tho"], 20, found["Tco"], hot, cold])


def study_text(source, arrangement="counterflow", more="", cold='"cold"'):
    return (
        f'format = 1\nkind = "exchanger"\nsource = "simulated"\n{source}\nexchanger.arrangement = "{arrangement}"\n'
        f'{more}\n[streams.hot]\ninlet = "hi"\noutlet = "ho"\nflow = "hot"\n{CONSTANT}'
        f'[streams.cold]\ninlet = "ci"\noutlet = "co"\nflow = {cold}\n{CONSTANT}'
    )


@pytest.fixture
def typed(write):
    def reduce(rows, **keys):
        write(csv_text(dict(zip(NAMES, np.transpose(rows), strict=True))), "table.csv")
        return heatfit.reduce_study(write(study_text('points = "table.csv"', **keys), "study.toml"))

    return reduce


def constants(result):
    wilson = result.data["wilson"]
    return [wilson["resistance"], *(side["coefficient"] for side in wilson["streams"].values())]


@pytest.mark.parametrize(
    ("balance", "words", "left_out"),
    [
        (1.18, "The heat given off is 1.18", None),
        (1.6, "far from closing", None),
        (0.6, "far from closing", None),
        (2.2, "impossible", "impossible heat balance"),
        (0.4, "impossible", "impossible heat balance"),
    ],
)
def test_an_uncertain_flow_excuses_no_bad_balance(typed, balance, words, left_out):
    result = typed([[80, 60, 20, 40, 0.1, 0.1 / balance]], cold='{ column = "cold", uncertainty = "40 %" }')
    assert words in only(result.warnings, "heat_balance").message
    assert result.data["points"][0]["left_out"] == left_out


def test_a_small_miss_within_the_uncertainty_passes(typed):
    result = typed([[80, 60, 20, 40, 0.11, 0.1]], cold='{ column = "cold", uncertainty = "5 %" }')
    assert result.warnings == ()


def test_an_impossible_balance_stays_in_the_table_and_out_of_the_fit(typed):
    rows = [rated(*flows) for flows in GRID]
    rows[4][5] /= 10
    result = typed(rows)
    assert [point["id"] for point in result.data["points"] if point["left_out"]] == ["5"]
    assert [each.value for each in constants(result)] == pytest.approx(TRUTH, rel=1e-3)


def test_a_named_duty_keeps_the_point_and_the_warning(typed):
    result = typed([[80, 60, 20, 40, 0.3, 0.1]], more='fit.duty = "cold"')
    (point,) = result.data["points"]
    assert (point["left_out"], point["kF"].value) == (None, pytest.approx(418 * 20 / 40))
    assert "impossible" in only(result.warnings, "heat_balance").message


@pytest.mark.parametrize("flow", [0, -0.002])
def test_a_typed_flow_of_nothing_comes_from_the_balance(typed, flow):
    result = typed([[80, 60, 20, 40, 0.1, flow]])
    (point,) = result.data["points"]
    assert (point["left_out"], point["kF"].value) == ("no flow reading", pytest.approx(418 * 20 / 40))
    assert "360 kg/h" in only(result.warnings, "no_flow").message


def test_the_dead_flow_meter_of_the_shared_faults(shared):
    result = heatfit.reduce_study(shared / "faults/steady/dead-flow-meter")
    (point,) = result.data["points"]
    assert (point["left_out"], point["kF"].value) == ("no flow reading", pytest.approx(60, rel=0.01))
    assert [notice.code for notice in result.warnings] == ["heat_balance"]


def test_six_points_at_a_dead_meter_leave_the_wilson_constants(write):
    """Below its range the cold meter gives noise about a small offset, with either sign."""
    random, runs = np.random.default_rng(3), []
    dead = list(product([0.06, 0.12, 0.25], [0.01, 0.015]))
    offsets = dict(zip(dead, [0.001, -0.001, 0.0, 0.002, 0.004, 0.0005], strict=True))
    for number, flows in enumerate(GRID + dead):
        rows = rated(*flows) + random.normal(0, [0.02] * 4 + [2e-4] * 2, (60, 6))
        if flows in dead:
            rows[:, 5] = offsets[flows] + random.normal(0, 0.005, 60)
        write(csv_text({"t (s)": np.arange(60.0), **dict(zip(NAMES, rows.T, strict=True))}), f"{number}.csv")
        runs.append(f'{{ id = "R{number}", logs = "{number}.csv" }}')
    result = heatfit.reduce_study(write(study_text(f"runs = [{', '.join(runs)}]"), "study.toml"))
    expected = [f"R{number}" for number in range(12, 18)]
    assert [point["id"] for point in result.data["points"] if point["left_out"]] == expected
    assert [n.where for n in result.warnings if n.code == "heat_balance"] == [f"point {name}" for name in expected]
    assert [each.value for each in constants(result)] == pytest.approx(TRUTH, rel=0.01)


def test_weights_by_uncertainty_are_weighted_least_squares(typed):
    random = np.random.default_rng(1)
    rows = np.array([rated(*flows) for flows in GRID])
    rows[:, :4] = np.round(rows[:, :4] + random.normal(0, 0.3, (12, 4)), 1)
    result = typed(rows, more='fit.weights = "uncertainty"', cold='{ column = "cold", uncertainty = "8 %" }')
    kF, u = np.transpose([[point["kF"].value, point["kF"].u] for point in result.data["points"]])
    design = np.column_stack([np.ones(12), rows[:, 4:] ** -0.8])
    expected = np.linalg.lstsq(design * (kF**2 / u)[:, None], kF / u)[0]
    assert [each.value for each in constants(result)] == pytest.approx(expected, rel=1e-6)
    assert constants(typed(rows))[0].value != pytest.approx(expected[0], rel=1e-3)


def test_a_balance_that_closes_by_luck_gets_no_great_weight(typed):
    rows = np.array([rated(*flows) for flows in GRID])
    rows[1:, 4:] *= np.resize([[1.01, 0.99], [0.99, 1.01]], (11, 2))
    rows[0, 4:] *= 1.05  # both meters high alike
    wilson = typed(rows, more='fit.weights = "uncertainty"').details.wilson
    assert wilson.deviations[0] < -0.003  # the line is not drawn through it


def noisy(seed, **keys):
    random = np.random.default_rng(seed)
    rows = np.array([rated(*flows, **keys) for flows in GRID])
    rows[:, :4] += random.normal(0, 0.1, (12, 4))
    rows[:, 4:] *= random.normal(1, 0.01, (12, 2))
    return rows


@pytest.mark.parametrize(("true", "stated", "size"), [("parallel", "counterflow", 1), ("counterflow", "parallel", 0.8)])
def test_the_other_arrangement_is_named(typed, true, stated, size):
    result = typed(noisy(0, arrangement=true, size=size), arrangement=stated)
    assert f'"{true}"' in only(result.warnings, "other_arrangement").message


@pytest.mark.parametrize("arrangement", ["counterflow", "parallel"])
@pytest.mark.parametrize("exponent", [0.5, 0.8])
def test_the_right_arrangement_is_not_doubted_even_with_a_wrong_exponent(typed, arrangement, exponent):
    for seed in range(3):
        rows = noisy(seed, arrangement=arrangement, exponent=exponent, size=0.3)
        assert "other_arrangement" not in codes(typed(rows, arrangement=arrangement).warnings)


@pytest.mark.parametrize("tank_flow", [0.05, 0.3])
def test_a_stirred_tank_with_a_coil(typed, tank_flow):
    """The coil's stream decays towards the tank's one temperature."""
    coil = 418 * -np.expm1(-300 / 418)
    tank = (coil * 80 + 4180 * tank_flow * 20) / (coil + 4180 * tank_flow)
    row = [80, 80 - coil * (80 - tank) / 418, 20, tank, 0.1, tank_flow]
    result = typed([row], arrangement="stirred tank", more='exchanger.mixed = "cold"')
    assert result.data["points"][0]["kF"].value == pytest.approx(300, rel=1e-4)
    assert 'mixed = "cold"' in only(typed([row], arrangement="stirred-tank").left_out, "missing_key").message

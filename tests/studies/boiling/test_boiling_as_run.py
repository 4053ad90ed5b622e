"""Ramps, crises, lossy rods and subcooled pools. All readings are simulated, or from ../shared."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.signal import lfilter

import heatfit
from boiling_rig import CRITICAL, HEAD, ROD, TUBE, N, ramp, rod_log, stairs, superheat_at, tube_log
from notices import only
from oil_rig import codes, csv_text

ZUBER = 1.107e6  # W/m² for water at 1 atm, with π/24 and the steam tables' properties


@pytest.fixture
def reduced(write):
    def reduce(log, rig):
        write(log)
        return heatfit.reduce_study(write(HEAD + 'runs = [{ id = "A", logs = "log.csv" }]\n' + rig, "study.toml"))

    return reduce


@pytest.fixture
def table(write):
    def reduce(columns, keys):
        write(csv_text(columns))
        return heatfit.reduce_study(write(HEAD + 'points = "log.csv"\n' + keys, "study.toml"))

    return reduce


def exponent(result):
    return result.data["correlations"]["water"]["n"]


def reasons(result):
    return [point["left_out"] for point in result.data["points"]]


@pytest.mark.parametrize("rig", ["tube", "rod", "rod without power"])
def test_a_ramp_into_the_crisis(reduced, rig):
    power = ramp([0, 60, 1260], [5e4, 5e4, 1.1e6])
    keys = {"tube": TUBE, "rod": ROD, "rod without power": ROD.replace('power = "P", ', "")}[rig]
    result = reduced((tube_log if rig == "tube" else rod_log)(power, 1260), keys)
    assert exponent(result).value == pytest.approx(N, abs=0.005)
    (crisis,) = result.data["critical_flux"]
    assert (crisis["series"], crisis["run"]) == ("water", "A")
    assert (crisis["flux"], crisis["zuber"]) == pytest.approx((CRITICAL, ZUBER), rel=0.02)
    assert "past the crisis" in reasons(result)
    assert codes(result.warnings) - {"ramp_too_fast"} == {"boiling_crisis", "points_left_out", "exponent_not_fitted"}


def test_steps_into_the_crisis_bracket_it(reduced):
    result = reduced(tube_log(stairs([1e5, 2e5, 4e5, 6e5, 8.5e5, 9.5e5], 60), 360), TUBE)
    (crisis,) = result.data["critical_flux"]
    assert (crisis["flux"], crisis["flux_beyond"]) == pytest.approx((8.5e5, 9.5e5), rel=0.01)
    assert reasons(result)[:6] == [None] * 5 + ["past the crisis"]
    assert exponent(result).value == pytest.approx(N, abs=0.003)


def test_a_ramp_up_and_down_shows_the_onset_and_no_hysteresis(reduced):
    result = reduced(tube_log(ramp([0, 3000, 6000], [1e3, 1e5, 1e3]), 6000, step=2, onset=True), TUBE)
    crossing = 1500 * (1500 / 3 ** (10 / 3)) ** (1.25 / (10 / 3 - 1.25))  # where 1500·θ^1.25 meets (3θ)^(10/3)
    onset, end = result.data["onset"]
    assert (onset["direction"], end["direction"]) == ("rising", "falling")
    assert crossing / 1.4 < onset["flux"] < 1.1 * crossing
    assert {point["direction"] for point in result.data["points"]} == {"rising", "falling"}
    assert exponent(result).value == pytest.approx(N, abs=0.005)
    assert not {"hysteresis", "boiling_crisis"} & codes(result.warnings)


@pytest.mark.parametrize("rig", [TUBE, ROD], ids=["tube", "rod"])
def test_a_fast_ramp_is_warned_of_and_its_interval_holds(reduced, rig):
    log, seconds = (tube_log, 20) if rig == TUBE else (rod_log, 30)
    result = reduced(log(ramp([0, seconds], [2e4, 7e5]), seconds, step=0.05), rig)
    low, high = exponent(result).ci95
    assert "ramp_too_fast" in codes(result.warnings)
    assert "ramp too fast" in reasons(result)
    assert low < N < high


def test_a_rods_flux_against_its_power(reduced):
    log = rod_log(stairs([1e5, 2e5, 4e5], 150), 450)
    assert [point["power_share"] for point in reduced(log, ROD).data["points"]] == pytest.approx([1] * 3, abs=0.01)
    assert "heat_balance" in codes(reduced(log, ROD.replace("390", "450")).warnings)
    assert "not_used" in codes(reduced(log, ROD.replace('diameter = "10 mm"', "")).warnings)


FLUXES = np.array([5e4, 1e5, 2e5, 4e5, 7e5])
SUPERHEATS = 'channels = { flux = "q", superheat = "s", saturation = "100 degC" }'


@pytest.mark.parametrize("order", [1, -1], ids=["rising", "falling"])
def test_transition_and_film_boiling_in_a_table(table, order):
    flux, superheat = np.append(FLUXES, [5e5, 1e5, 3e4]), np.append(superheat_at(FLUXES), [27, 60, 130])
    result = table({"q (W/m2)": flux[::order], "s (K)": superheat[::order]}, SUPERHEATS)
    assert reasons(result)[::order] == [None] * 5 + ["past the crisis"] * 3
    assert [crisis["flux"] for crisis in result.data["critical_flux"]] == [7e5]


def test_a_slipped_decimal_point_is_no_crisis(table):
    flux = np.geomspace(5e4, 7e5, 9)
    result = table({"q (W/m2)": flux, "s (K)": superheat_at(flux) * np.where(np.arange(9) == 4, 10, 1)}, SUPERHEATS)
    assert (result.data["critical_flux"], "outlying_run" in codes(result.warnings)) == ([], True)


def rod_table(depths, conductivity, side):
    """Integrates (λ·t′)′ = side·(t − 25 °C) from the face inwards."""
    rows = [
        solve_ivp(
            lambda _, y: [y[1] / conductivity(y[0]), side * (y[0] - 25)],
            (0, depths[-1]),
            [100 + superheat_at(flux), flux],
            t_eval=depths,
            rtol=1e-9,
        ).y[0]
        for flux in FLUXES / 4
    ]
    names = [f"T{index}" for index in range(len(depths))]
    keys = f'channels = {{ wall = {names}, saturation = "100 degC" }}\n[heater]\ntype = "rod"\n'
    keys += f"depths = {[f'{depth} m' for depth in depths]}\n"
    return {f"{name} (°C)": column for name, column in zip(names, np.transpose(rows), strict=True)}, keys


def assert_true_points(result, within):
    assert [point["flux"] for point in result.data["points"]] == pytest.approx(FLUXES / 4, rel=within)
    assert [point["superheat"] for point in result.data["points"]] == pytest.approx(
        superheat_at(FLUXES / 4), rel=within
    )


def test_a_stated_side_loss_and_a_conductivity_that_changes(table):
    columns, keys = rod_table([0.01, 0.03], lambda t: 100 + 0.2 * t, 4 * 10 / 0.02)
    keys += 'conductivities = { "0 degC" = "100 W/(m K)", "200 degC" = "140 W/(m K)" }\n'
    result = table(columns, keys + 'diameter = "20 mm"\nside_loss = "10 W/(m2 K)"\nroom_temperature = "25 degC"')
    assert_true_points(result, 0.005)


def test_a_side_loss_that_the_profile_shows(table):
    columns, keys = rod_table([0.02, 0.04, 0.06, 0.08, 0.1], lambda t: 390, 390 * 3**2)
    result = table(columns, keys + 'conductivity = "390 W/(m K)"\nroom_temperature = "25 degC"')
    assert_true_points(result, 0.002)
    assert "m = 3/m" in next(notice.message for notice in result.warnings if notice.code == "rod_side_loss")


def test_a_bend_that_three_sensors_cannot_prove_is_in_the_interval(table):
    columns, keys = rod_table([0.02, 0.06, 0.1], lambda t: 390, 390 * 2**2)
    result = table(columns, keys + 'conductivity = "390 W/(m K)"')
    centre = result.data["correlations"]["water"]["centre"]
    low, high = centre["alpha"].ci95
    assert low < 3 * centre["flux"] ** N < 0.95 * centre["alpha"].value < high
    assert "rod_side_loss" in codes(result.warnings)


@pytest.mark.parametrize(
    ("liquid", "pressure", "code", "boils"),
    [(90, "1.01325 bara", "subcooled", 99.97), (151.83, "5 barg", "saturation_mismatch", 151.83)],
    ids=["subcooled", "absolute taken as gauge"],
)
def test_a_liquid_below_its_boiling_point(table, liquid, pressure, code, boils):
    keys = f'channels = {{ flux = "q", wall = "w", saturation = "{liquid} degC", pressure = "{pressure}" }}'
    result = table({"q (W/m2)": FLUXES, "w (°C)": boils + superheat_at(FLUXES)}, keys)
    assert codes(result.warnings) == {code, "exponent_not_fitted"}
    assert exponent(result).value == pytest.approx(N, abs=0.001)
    assert result.data["points"][0]["subcooling"] == (pytest.approx(9.97, abs=0.01) if code == "subcooled" else None)


@pytest.mark.parametrize(("liquid", "pressure", "has_air"), [(102, "1.01325 bara", False), (151.83, "5 barg", True)])
def test_air_explains_only_a_pool_that_is_too_cold(table, liquid, pressure, has_air):
    keys = f'channels = {{ flux = "q", wall = "w", saturation = "{liquid} degC", pressure = "{pressure}" }}'
    result = table({"q (W/m2)": FLUXES, "w (°C)": liquid + superheat_at(FLUXES)}, keys)
    assert ("air" in only(result.warnings, "saturation_mismatch").message) == has_air


def shared_case(shared, name):
    return heatfit.reduce_study(shared / "faults/steady" / name)


def test_one_step_to_a_file(shared):
    points = shared_case(shared, "one-step-many-points").data["points"]
    assert [point["flux"] for point in points] == pytest.approx([1e4, 2e4, 4e4, 8e4, 1.6e5], abs=600)  # 0.03 K
    assert {(point["direction"], point["left_out"]) for point in points} == {("rising", None)}


def test_a_ramp_of_an_unknown_heater(shared):
    result = shared_case(shared, "ramp")
    fitted = result.data["correlations"]["s"]
    assert (fitted["n"].value, fitted["A"].value) == (pytest.approx(0.7, abs=0.002), pytest.approx(3, rel=0.02))
    assert "ramp_unchecked" in codes(result.warnings)


def test_the_last_row_is_past_the_crisis(shared):
    result = shared_case(shared, "past-critical-flux")
    assert result.data["correlations"]["s"]["n"].value == pytest.approx(0.7, abs=0.001)
    assert any("point 9 (past the crisis)" in notice.message for notice in result.warnings)


def test_a_fin_in_air(shared):
    points = shared_case(shared, "rod-side-loss").data["points"]
    assert [points[0]["flux"], points[-1]["flux"]] == pytest.approx([8e4, 2.4e5], rel=0.005)
    assert [points[0]["superheat"], points[-1]["superheat"]] == pytest.approx([9.86, 13.71], abs=0.05)


def test_each_pressure_has_its_own_limit(shared):
    low, high = (n.message for n in shared_case(shared, "zuber-one-number").warnings if n.code == "above_critical_flux")
    assert ("415 kW/m²" in low, "110" in high) == (True, True)


def test_a_hunting_flow(shared):
    (point,) = shared_case(shared, "hunting-flow").data["points"]
    low, high = point["kF"].ci95
    assert (point["settled"], np.ptp(point["window_s"]) > 100, low < 1000 < high) == (True, True, True)


STEPS = np.geomspace(3e4, 4e5, 6)
SURFACE = 'channels = { flux = "q", wall = "w", saturation = "s" }\n' + TUBE[TUBE.index("[heater]") :]


def stepped_columns(lag=5.0, rows=100):
    time = np.arange(float(rows * len(STEPS)))
    target = np.repeat(superheat_at(STEPS), rows)
    keep = np.exp(-1 / lag)
    superheat = target[0] + lfilter([1 - keep], [1, -keep], target - target[0])
    noise = np.random.default_rng(0).normal(0, 0.02, (2, len(time)))
    return {
        "t (s)": time,
        "q (W/m2)": np.repeat(STEPS, rows),
        "w (°C)": 100 + superheat + noise[0],
        "s (°C)": 100 + noise[1],
    }


@pytest.mark.parametrize("second", [0, 50, 97])
def test_a_power_that_is_noted_once_in_each_step(reduced, second):
    columns = stepped_columns()
    columns["q (W/m2)"] = np.where(columns["t (s)"] % 100 == second, columns["q (W/m2)"], np.nan)
    result = reduced(csv_text(columns), SURFACE)
    assert [point["flux"] for point in result.data["points"]] == pytest.approx(STEPS)
    assert ("flow_assumed" in codes(result.warnings)) == (second != 50)


def test_three_typed_rows_to_a_step(reduced):
    result = reduced(csv_text(stepped_columns(lag=0.01, rows=3)), SURFACE)
    assert [point["superheat"] for point in result.data["points"]] == pytest.approx(superheat_at(STEPS), abs=0.05)


def test_steps_that_end_while_a_slow_approach_goes_on(reduced):
    assert reasons(reduced(csv_text(stepped_columns(lag=90)), SURFACE)) == [None] + ["not settled"] * 5


def test_a_superheat_that_overshoots_before_the_onset(table):
    flux = np.geomspace(2e3, 3e5, 11)
    superheat = np.where(flux < 3e4, (flux / 600) ** 0.8, superheat_at(flux))
    result = table({"q (W/m2)": flux, "s (K)": superheat}, SUPERHEATS)
    assert reasons(result) == ["natural convection"] * 6 + [None] * 5
    assert result.data["onset"][0]["flux"] == pytest.approx(flux[5])


def test_a_lifted_pool_thermometer_does_not_pass_for_a_pressure(reduced):
    columns = stepped_columns()
    columns["s (°C)"] -= 5.0 * (abs(columns["t (s)"] - 275) < 25)
    result = reduced(csv_text(columns), SURFACE)
    assert [point["superheat"] for point in result.data["points"]] == pytest.approx(superheat_at(STEPS), abs=0.05)
    assert codes(result.warnings) == {"stretch_left_out", "exponent_not_fitted"}


def test_a_pool_thermometer_that_is_lifted_for_a_whole_step_is_suspected(reduced):
    columns = stepped_columns()
    columns["s (°C)"] -= 5.0 * (columns["t (s)"] // 100 == 2)
    notices = [notice for notice in reduced(csv_text(columns), SURFACE).warnings if notice.code == "unusual_exponent"]
    assert "lifted probe" in notices[0].message


def test_a_pressure_that_creeps_up_with_the_flux(table):
    bar = np.linspace(1, 1.14, 5)
    columns = {"q (W/m2)": FLUXES, "s (K)": superheat_at(FLUXES) / bar**0.2, "p (bara)": bar}
    assert "pressure_drifts" in codes(
        table(columns, SUPERHEATS.replace('saturation = "100 degC"', 'pressure = "p"')).warnings
    )


def test_a_stated_window_that_holds_the_approach(write):
    write(csv_text(stepped_columns(lag=15)))
    runs = ", ".join(
        f'{{ id = "{n}", logs = "log.csv", window = ["{100 * n} s", "{100 * n + 99} s"] }}' for n in range(3)
    )
    result = heatfit.reduce_study(write(f"{HEAD}runs = [{runs}]\n{SURFACE}", "study.toml"))
    assert [point["window_s"] for point in result.data["points"]] == [(0, 99), (100, 199), (200, 299)]
    assert [notice.where for notice in result.warnings if notice.code == "unsteady_window"] == ["run 1", "run 2"]

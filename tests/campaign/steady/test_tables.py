"""Rows of a table go the same way for every kind. All readings here are simulated."""

import numpy as np
import pytest

import heatfit
from oil_rig import codes, csv_text

FLUX = np.geomspace(2e4, 4e5, 12)
BOILING = """format = 1
kind = "boiling"
points = {points}
channels = {{ flux = "q", alpha = "a", pressure = "1 bara" }}
series.s.fluid = "water"
"""
EXCHANGER = """format = 1
kind = "exchanger"
points = "t.csv"
exchanger.arrangement = "counterflow"
streams.hot = { inlet = "hi", outlet = ["ho", "ho2"], flow = "h", cp = "4000 J/(kg K)" }
streams.cold = { inlet = "ci", outlet = "co", flow = "c", cp = "4000 J/(kg K)" }
"""
HEADER = "hi (°C),ho (°C),ho2 (°C),ci (°C),co (°C),h (kg/s),c (kg/s)\n"


def excluding(**keys):
    return "[[exclude]]\n" + "".join(f'{key} = "{value}"\n' for key, value in keys.items()) + 'reason = "Seen"\n'


@pytest.fixture
def mistyped(write):
    alpha = 3 * FLUX**0.68 * (1 + 0.004 * np.sin(np.arange(12) * 2.4))
    alpha[9] *= 0.6
    write(csv_text({"Trial": 100 + np.arange(12.0), "q (W/m2)": FLUX, "a (W/m2K)": alpha}), "t.csv")
    return lambda points='"t.csv"', more="": heatfit.reduce_study(
        write(BOILING.format(points=points) + more, "study.toml")
    )


def test_a_mistyped_row_is_named_with_the_way_to_exclude_it(mistyped):
    (notice,) = [notice for notice in mistyped().warnings if notice.code == "outlying_run"]
    assert (notice.where, 'run = "10"' in notice.message, "line 11" in notice.message) == ("point 10", True, True)
    result = mistyped(more=excluding(run=10))
    assert result.data["correlations"]["s"]["n"].value == pytest.approx(0.68, abs=0.003)
    assert "outlying_run" not in codes(result.warnings)
    assert "10" not in [point["id"] for point in result.data["points"]]


def test_an_exclusion_that_fits_no_row_is_an_error(mistyped):
    assert "no run 13" in mistyped(more=excluding(run=13)).left_out[0].message


def test_rows_numbered_beside_a_column_of_trials_say_so(mistyped):
    assert any("id_column" in notice.message for notice in mistyped(more=excluding(run=10)).warnings)


def test_a_blank_row_can_be_excluded(write):
    write(HEADER + "80,60,60,20,40,.1,.1\n80,,,20,40,.1,.1\n", "t.csv")
    assert codes(heatfit.reduce_study(write(EXCHANGER, "study.toml")).left_out) == {"no_readings"}
    result = heatfit.reduce_study(write(EXCHANGER + excluding(run=2), "study.toml"))
    (point,) = result.data["points"]
    assert not result.left_out
    assert point["kF"].value == pytest.approx(0.1 * 4000 * 20 / 40)


def test_a_sensor_can_be_excluded_from_a_table(write):
    write(HEADER + "80,60,45,20,40,.1,.1\n", "t.csv")
    result = heatfit.reduce_study(write(EXCHANGER + excluding(sensor="ho2"), "study.toml"))
    assert result.data["points"][0]["kF"].value == pytest.approx(200)


def test_a_run_without_a_flow_that_the_others_have(write):
    steady = {"hi (°C)": 80, "ho (°C)": 60, "ho2 (°C)": 60, "ci (°C)": 20, "co (°C)": 40, "h (kg/s)": 0.1}
    random, time = np.random.default_rng(0), np.arange(60.0)
    for name, levels in (("A", steady | {"c (kg/s)": 0.1}), ("B", steady)):
        columns = {key: level * (1 + random.normal(0, 2e-4, 60)) for key, level in levels.items()}
        write(csv_text({"t (s)": time} | columns), f"{name}.csv")
    runs = 'runs = [{ id = "A", logs = "A.csv" }, { id = "B", logs = "B.csv" }]'
    result = heatfit.reduce_study(write(EXCHANGER.replace('points = "t.csv"', runs), "study.toml"))
    assert [point["kF"].value for point in result.data["points"]] == pytest.approx([200, 200], rel=0.002)
    assert [notice.where for notice in result.warnings if notice.code == "flow_inferred"] == ["run B"]


def test_the_shared_cases(shared):
    blank = heatfit.reduce_study(shared / "faults/steady/exclude-a-blank-row")
    assert ([point["id"] for point in blank.data["points"]], blank.left_out) == (["1", "3"], ())
    mistyped = heatfit.reduce_study(shared / "faults/steady/one-mistyped-row")
    assert [notice.where for notice in mistyped.warnings if notice.code == "outlying_run"] == ["point 10"]


def test_a_lone_row_is_only_as_good_as_its_last_digits(write):
    write(HEADER + "80,79,79,20,21,.4,.4\n", "t.csv")
    (point,) = heatfit.reduce_study(write(EXCHANGER, "study.toml")).data["points"]
    # Four readings, each rounded to 1 K, enter the mean of two changes of 1 K.
    assert point["kF"].u / point["kF"].value == pytest.approx(1 / np.sqrt(12), rel=0.02)


@pytest.fixture
def two_days(write):
    for day, flux in (("day1", FLUX[::2]), ("day2", FLUX[1::2])):
        rows = [f"{q},{factor * q**0.68},water,{tube}" for tube, factor in (("plain", 3), ("rough", 5)) for q in flux]
        write("\n".join(["q (W/m2),a (W/m2K),Fluid,Tube", *rows, ""]), f"{day}.csv")
    return lambda points, more="": heatfit.reduce_study(write(BOILING.format(points=points) + more, "study.toml"))


def test_several_tables_and_a_series_named_by_two_columns(two_days):
    points = '{ path = ["day1.csv", "day2.csv"], series_column = ["Fluid", "Tube"] }'
    result = two_days(points, 'series."water rough".fluid = "water"\n' + excluding(run="day2.7"))
    assert result.data["correlations"]["water rough"]["A"].value == pytest.approx(5)
    ids = [point["id"] for point in result.data["points"]]
    assert ids == [f"day{day}.{row}" for day in (1, 2) for row in range(6 + day, 13)]
    (notice,) = [notice for notice in result.warnings if notice.code == "points_left_out"]
    assert ('"water plain"' in notice.message, "day2.csv, lines 2, 3" in notice.where) == (True, True)


def test_each_of_several_tables_has_its_own_units(write):
    write(HEADER + "60,50,50,20,30,1,1\n", "t.csv")
    write(HEADER.replace("kg/s", "kg/h") + "60,50,50,20,30,3600,3600\n", "u.csv")
    study = write(EXCHANGER.replace('"t.csv"', '["t.csv", { path = "u.csv" }]'), "study.toml")
    points = heatfit.reduce_study(study).data["points"]
    assert {point["id"]: point["kF"].value for point in points} == pytest.approx({"t.1": 4e4 / 30, "u.1": 4e4 / 30})


@pytest.mark.parametrize(
    ("points", "said"),
    [
        ("[]", "empty"),
        ('["day1.csv", "day1.csv"]', "twice"),
        ('["day1.csv", "day3.csv"]', "day3.csv"),
        ('["day1.csv", { path = "day2.csv", series_column = "Tube" }]', "same series_column"),
    ],
)
def test_a_wrong_list_of_tables(two_days, points, said):
    with pytest.raises(heatfit.InputError, match=said):
        two_days(points)


def test_an_exchangers_log_that_is_said_to_hold_one_point(write):
    flow = np.repeat([0.5, 1.0], 100)
    columns = {"t (s)": np.arange(200.0), "h (kg/s)": flow, "c (kg/s)": flow}
    temperatures = {"hi": 60, "ho": 50, "ho2": 50, "ci": 20, "co": 30}
    write(csv_text(columns | {f"{name} (°C)": np.full(200, value) for name, value in temperatures.items()}), "t.csv")
    keys = 'log_holds = "one point"\nruns = [{ id = "A", logs = "t.csv" }]'
    result = heatfit.reduce_study(write(EXCHANGER.replace('points = "t.csv"', keys), "study.toml"))
    assert [point["kF"].value for point in result.data["points"]] == pytest.approx([4e4 / 30])
    assert "stretch_left_out" in codes(result.warnings)

"""Vessels that lose heat, with slow probes and thermometers that disagree."""

import json
from dataclasses import replace

import numpy as np
import pytest

import heatfit
import oil_rig
from oil_rig import codes, csv_text, edit
from real_rig import BUCKET, LAB, assert_correlation_holds, history, holds, true_k, write_campaign


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    return heatfit.reduce_study(write_campaign(tmp_path_factory.mktemp("lab")))


def assert_k_is_right(result, rig, within):
    for run in result.data["runs"]:
        assert run["k"].value == pytest.approx(true_k(rig, run), rel=within)
        assert holds(run["k"], true_k(rig, run))


def test_a_glass_reactor(lab):
    assert not lab.warnings + lab.left_out
    assert_k_is_right(lab, LAB, within=0.01)
    assert_correlation_holds(lab.data["correlations"]["s"], widest=0.15)


def test_the_disturbances_are_found(lab):
    found = lab.data["disturbances"]
    assert found["heat_loss"].value == pytest.approx(LAB.loss, rel=0.1)
    assert holds(found["probe_lag"], LAB.lag)
    assert holds(found["offset"], LAB.offset)


def test_the_corrections_lead_from_the_plain_line_to_k(lab):
    for run in lab.data["runs"]:
        changes = run["corrections"]
        assert run["k_line"].value * np.prod([1 + each for each in changes.values()]) == pytest.approx(run["k"].value)
        assert abs(changes["rest"]) < 0.02
        # A loss and a jacket that reads high both slow a heating and speed a cooling.
        assert (changes["side_heat"] > 0.03, changes["offset"] > 0.02) == (run["mode"] == "heating",) * 2
        assert run["UA"].value == pytest.approx(run["k"].value * LAB.area)
        heat_capacity = LAB.mass * (3300 + 3 * run["temperature"])
        assert run["corrected_rate"].value == pytest.approx(run["UA"].value / heat_capacity, rel=1e-3)
        assert run["fitted_s"] == [(0, LAB.duration)]
    assert {"corrections", "disturbances"} <= set(lab.tables)
    assert {"k-speed-s", "wilson-s"} <= set(lab.figures)


def test_corrections_can_be_switched_off(tmp_path, lab):
    result = heatfit.reduce_study(write_campaign(tmp_path), changes={"fit": {"corrections": False}})
    assert [run["k"].value for run in result.data["runs"]] == [run["k_line"].value for run in lab.data["runs"]]
    assert set(result.data["disturbances"].values()) == {None}


def test_what_is_stated_is_the_prior(tmp_path):
    """Short heatings alone say little about the loss, so stating it narrows k."""
    study = write_campaign(tmp_path, modes="H", duration=900.0)
    edit(study, "[vessel]", "[vessel]\nbath_logged = false")  # the loss of its hoses would look just like the batch's
    unknown = heatfit.reduce_study(study).data
    stated = {"heat_loss": "1 +/- 0.03 W/K", "room_temperature": "19 degC", "probe_lag": "18 +/- 0 s"}
    known = heatfit.reduce_study(study, changes={"vessel": stated}).data
    assert known["disturbances"]["probe_lag"] == heatfit.Estimate.exact(18)
    assert known["disturbances"]["heat_loss"].u < 0.04 < unknown["disturbances"]["heat_loss"].u
    assert known["runs"][0]["own_uncertainty"] < 0.8 * unknown["runs"][0]["own_uncertainty"]
    for data in (known, unknown):
        assert holds(data["runs"][0]["k"], true_k(LAB, data["runs"][0]))


@pytest.mark.parametrize(("key", "value"), [("probe_lag", "60 s"), ("heat_loss", "2.5 W/K")])
def test_a_stated_value_that_is_far_off(tmp_path, key, value):
    result = heatfit.reduce_study(write_campaign(tmp_path), changes={"vessel": {key: value}})
    assert any(notice.code == "stated_value_off" and key in notice.message for notice in result.warnings)
    assert_k_is_right(result, LAB, within=0.02)
    assert_correlation_holds(result.data["correlations"]["s"], widest=0.15)


def test_a_stated_wall_that_is_far_off(tmp_path):
    """A heavy wall looks much like a delay, so the readings take back only a part of the error."""
    result = heatfit.reduce_study(write_campaign(tmp_path), changes={"vessel": {"wall_heat_capacity": "2 kJ/K"}})
    assert any(notice.code == "stated_value_off" and "wall_heat" in notice.message for notice in result.warnings)
    assert all(holds(run["k"], true_k(LAB, run)) for run in result.data["runs"])
    assert holds(result.data["correlations"]["s"]["a"], 0.64)


def test_a_jacket_probe_that_is_slower_than_the_batchs(tmp_path):
    def delayed(name, columns):
        columns["Jacket (°C)"] = np.interp(columns["Time (s)"] - 15, columns["Time (s)"], columns["Jacket (°C)"])

    result = heatfit.reduce_study(write_campaign(tmp_path, lag=3.0, tamper=delayed))
    assert_k_is_right(result, LAB, within=0.01)


def test_a_wrong_speed_leaves_the_runs_k_alone(tmp_path):
    study = write_campaign(tmp_path)
    edit(study, '"H2"\nspeed = "120', '"H2"\nspeed = "200')
    result = heatfit.reduce_study(study)
    assert (result.warnings[0].code, result.warnings[0].where) == ("outlying_run", "run H2")
    assert_k_is_right(result, LAB, within=0.015)


def test_wall_sensors_that_are_seldom_read(tmp_path):
    def thinned(name, columns):
        for header in [header for header in columns if header.startswith("W")]:
            columns[header] = np.where(columns["Time (s)"] % 120 == 0, columns[header], np.nan)

    data = heatfit.reduce_study(oil_rig.write_campaign(tmp_path, tamper=thinned)).data
    centre = data["correlations"]["turbine"]["centre"]
    assert holds(centre["Y"], oil_rig.C * centre["reynolds"] ** oil_rig.A)
    assert all(run["own_uncertainty"] < 0.02 for run in data["runs"])


@pytest.mark.parametrize("digit", [0.5, 1.0])
def test_nine_typed_readings_a_run(tmp_path, digit):
    result = heatfit.reduce_study(write_campaign(tmp_path, BUCKET, digit=digit))
    assert not result.warnings + result.left_out
    assert_k_is_right(result, BUCKET, within=0.05)
    assert_correlation_holds(result.data["correlations"]["s"], widest=0.35)


def test_stopwatch_times_at_round_temperatures(tmp_path):
    rig = replace(BUCKET, interval=2.0, duration=900.0)
    study = write_campaign(tmp_path, rig)
    time, _, _, probe, _ = history(rig)
    marks = np.arange(25.0, 56, 5)
    for index in range(4):
        stopwatch = np.round(np.interp(marks, probe[:, index], time))
        (tmp_path / f"H{index + 1}.csv").write_text(csv_text({"Batch (°C)": marks, "Time (s)": stopwatch}), "utf-8")
    edit(study, '"Jacket"', '"70 degC"')
    result = heatfit.reduce_study(study)
    assert_k_is_right(result, rig, within=0.04)
    assert_correlation_holds(result.data["correlations"]["s"], widest=0.35)


def lifted(name, columns):
    if name == "C1":
        out = (columns["Time (s)"] > 900) & (columns["Time (s)"] < 1050)
        columns["Batch (°C)"] = np.where(out, 27.0, columns["Batch (°C)"])


def reacting(name, columns):
    if name == "C1":
        columns["Batch (°C)"] = columns["Batch (°C)"] + 6 * -np.expm1(-np.maximum(columns["Time (s)"] - 2400, 0) / 200)


@pytest.mark.parametrize(
    ("changes", "during"),
    [({"pump_stops": (900.0, 1300.0)}, 1100), ({"tamper": lifted}, 1000), ({"tamper": reacting}, 2600)],
    ids=["a pump stops", "a probe is lifted", "a reaction starts"],
)
def test_an_event_is_kept_out_and_named(tmp_path, changes, during):
    result = heatfit.reduce_study(write_campaign(tmp_path, **changes))
    assert [(notice.code, notice.where) for notice in result.warnings] == [("stretch_left_out", "run C1")]
    assert not any(start <= during <= stop for start, stop in result.data["runs"][1]["fitted_s"])
    assert_k_is_right(result, LAB, within=0.015)
    assert_correlation_holds(result.data["correlations"]["s"], widest=0.15)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"source": 120.0}, "heat_source"),
        ({"evaporation": 150.0}, "evaporation"),
        ({"offset": 6.0}, "large_offset"),
        ({"loss": 12.0}, "large_loss"),
    ],
)
def test_more_than_the_usual_terms_is_named_and_allowed_for(tmp_path, changes, code):
    result = heatfit.reduce_study(write_campaign(tmp_path, **changes))
    assert code in codes(result.warnings)
    assert_k_is_right(result, LAB, within=0.03)


def test_a_run_that_the_model_does_not_describe(tmp_path):
    def hunting(name, columns):
        if name == "H2":
            columns["Batch (°C)"] = columns["Batch (°C)"] + 0.5 * np.sin(columns["Time (s)"] / 130)

    result = heatfit.reduce_study(write_campaign(tmp_path, tamper=hunting))
    assert ("model_misfit", "run H2") in [(notice.code, notice.where) for notice in result.warnings]
    runs = result.data["runs"]
    assert runs[2]["k"].u > 4 * runs[4]["k"].u
    assert all(holds(run["k"], true_k(LAB, run)) for run in runs)


def test_a_fit_that_does_not_converge_gives_only_the_plain_line(tmp_path, monkeypatch):
    monkeypatch.setattr("heatfit.fit.curves.solve._MOST_ROUNDS", 1)
    result = heatfit.reduce_study(write_campaign(tmp_path))
    assert (codes(result.left_out), result.data["correlations"]) == ({"no_fit"}, {})
    for run in result.data["runs"]:
        assert (run["k"].value, run["corrections"]) == (run["k_line"].value, None)
        assert holds(run["k"], true_k(LAB, run))


def test_a_film_that_the_speed_does_not_show(tmp_path):
    study = write_campaign(tmp_path, speeds=(500, 500, 500, 500))
    for index, rpm in enumerate((300, 400, 600, 700), 1):
        for mode in "HC":
            edit(study, f'"{mode}{index}"\nspeed = "500', f'"{mode}{index}"\nspeed = "{rpm}')
    result = heatfit.reduce_study(study)
    assert (codes(result.left_out), result.data["correlations"]) == ({"not_separated"}, {})
    assert {"k-speed-s", "wilson-s"} <= set(result.figures)


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        ('"12.0 kg"', '"120 kg"', "implausible_input", "Check the mass"),
        ('"12.0 kg"', '"120 kg"', "implausible_coefficient", "published agitators"),
        ('"16.0 W', '"0.16 W', "implausible_k", "the stated wall alone"),
        ('"0.24 m2"', '"0.24 cm2"', "implausible_input", "Check the area"),
        ('"0.25 m"', '"0.125 m"', "implausible_input", "radius"),
        (' rpm"', ' 1/s"', "implausible_speed", "rpm written as 1/s"),
        (' rpm"', ' 1/h"', "implausible_coefficient", "1/s written as rpm"),
        ('"Batch"\njacket = "Jacket"', '"Jacket"\njacket = "Batch"', "channels_swapped", "probably swapped"),
        ('jacket = "Jacket"', 'jacket = "Jacket"\ncoolant_in = "12 degC"', "not_used", "No run used coolant_in"),
        ('"Jacket"', '"10 degC"', "no_window", "never clearly approaches"),
    ],
)
def test_a_slip_is_named(tmp_path, old, new, code, words):
    study = write_campaign(tmp_path, BUCKET)
    study.write_text(study.read_text("utf-8").replace(old, new), "utf-8")
    result = heatfit.reduce_study(study)
    assert any(notice.code == code and words in notice.message for notice in result.warnings + result.left_out)


def test_gauge_taken_for_absolute(tmp_path):
    def as_gauge(name, columns):
        if "Steam (bara)" in columns:
            columns["Steam (bara)"] = np.maximum(columns["Steam (bara)"] - 1.013, 0.1)

    oil_rig.write_campaign(tmp_path, tamper=as_gauge)
    notices = [each for each in heatfit.reduce_study(tmp_path).warnings if each.code == "gauge_or_absolute"]
    assert "gauge and was taken as absolute" in notices[0].message


def test_steam_that_is_not_logged_may_sag(tmp_path):
    study = write_campaign(tmp_path, BUCKET, offset=0.0)
    edit(study, 'jacket = "Jacket"', 'steam_temperature = "70 degC"')
    doubted = heatfit.reduce_study(study)
    edit(study, '"70 degC"', '"70 +/- 0.5 degC"')
    vouched = heatfit.reduce_study(study)
    assert (codes(doubted.warnings), codes(vouched.warnings)) == ({"service_sags"}, set())
    assert doubted.data["runs"][0]["k"].u > 1.2 * vouched.data["runs"][0]["k"].u


def test_a_bend_in_log_y_against_log_re(tmp_path):
    """The slowest runs are given half their speed, so their Y lies above the others' line."""
    study = oil_rig.write_campaign(tmp_path) / "study.toml"
    study.write_text(study.read_text("utf-8").replace('"100 rpm"', '"50 rpm"'), "utf-8")
    assert "bent_correlation" in codes(heatfit.reduce_study(study).warnings)


def test_the_stirrers_heat_is_that_of_the_speed_in_the_window(write):
    """Po·ρn³d⁵ = 500 W, and dt/dτ = [300·(90 − t) + 500]/2e5, after a longer time at rest."""
    time = np.arange(0.0, 5400, 10)
    running = time >= 3000
    batch = np.where(running, 90 + 5 / 3 - (70 + 5 / 3) * np.exp(-1.5e-3 * (time - 3000)), 20)
    write(csv_text({"t (s)": time, "T (°C)": batch, "J (°C)": 20 + 70 * running, "n (rpm)": 600 * running}))
    write("t (°C),d (kg/m3),c (J/kgK),m (cP),k (W/mK)\n0,1000,4000,1,0.6\n100,1000,4000,1,0.6\n", "liquid.csv")
    study = write(
        'format = 1\nkind = "vessel"\nbatch = { mass = "50 kg", properties = "liquid.csv" }\n'
        'channels = { batch = "T", jacket = "J", speed = "n" }\nvessel = { diameter = "0.4 m", area = "0.5 m2" }\n'
        'series.a = { impeller_diameter = "0.1 m", power_number = 50 }\nruns = [{ id = "1", logs = "log.csv" }]\n',
        "study.toml",
    )
    assert heatfit.reduce_study(study).data["runs"][0]["k"].value == pytest.approx(600, rel=2e-3)


@pytest.mark.slow
def test_the_simulator_has_a_loss_a_lining_and_a_lag(root, tmp_path):
    recipe = (root / "raw_data/lab-reactor/simulation.toml").read_text("utf-8").split("[noise]")[0]
    recipe = recipe.replace("[vessel]", '[vessel]\nlining_resistance = "1e-3 m2 K/W"')
    (tmp_path / "recipe.toml").write_text(recipe, "utf-8")
    data = heatfit.reduce_study(heatfit.simulate(tmp_path / "recipe.toml", tmp_path)).data
    assert data["disturbances"]["heat_loss"].value == pytest.approx(0.8, rel=0.02)
    assert data["disturbances"]["probe_lag"].value == pytest.approx(15, abs=1)
    outer = 1e-3 + 0.065 / 1.2 * np.log(136 / 130) + 1 / 700
    assert data["correlations"]["turbine"]["outer_resistance"]["heating"].value == pytest.approx(outer, rel=0.01)


def test_a_heating_time_counts_the_loss_that_the_study_found(tmp_path, write):
    rig = replace(LAB, ramp_time=0.0)
    write_campaign(tmp_path / "lab", rig)
    case = 'id = "{0}"\ncorrelation.study = "../lab"\nspeed = "280 rpm"\nstart = "22 degC"\nservice = "70 degC"\n'
    cases = "".join(f'[[cases]]\n{case}end = "{{0}} degC"\n'.format(end) for end in (62, 69))
    result = heatfit.reduce_study(write(f'format = 1\nkind = "heating-time"\n{cases}', "time/study.toml"))
    time, _, batch, _, _ = history(rig)
    assert result.data["cases"][0]["time"] == pytest.approx(np.interp(62, batch[:, 4], time), rel=0.04)
    assert (batch[:, 4].max() < 69, codes(result.left_out)) == (True, {"unreachable"})


def test_a_series_without_runs_costs_the_others_nothing(tmp_path, cli):
    study = write_campaign(tmp_path / "lab", BUCKET)
    study.write_text(
        study.read_text("utf-8").replace("[[runs]]", '[[runs]]\nseries = "s"') + "[series.anchor]\n", "utf-8"
    )
    answer = cli("run", study, "--out", tmp_path / "out", "--no-figures")
    assert "No run of this series" in " ".join(answer.err.split())
    assert list(json.loads((tmp_path / "out/lab/results.json").read_bytes())["correlations"]) == ["s"]

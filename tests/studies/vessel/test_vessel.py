import json
import re

import numpy as np
import pytest

import heatfit
import oil_rig
from oil_rig import assert_recovers, codes, edit, write_campaign

CHECK = {"turbine": (0.71, 0.655, (5e3, 2.5e5)), "paddle": (0.41, 0.635, (7e3, 4.3e5))}


@pytest.fixture
def study(tmp_path):
    return write_campaign(tmp_path / "oil") / "study.toml"


def test_check_campaign(shared):
    result = heatfit.reduce_study(shared / "checks/vessel")
    assert not result.left_out
    assert not result.warnings
    for name, (coefficient, exponent, ends) in CHECK.items():
        assert_recovers(result.data["correlations"][name], coefficient, exponent, ends=ends)
    assert [run["heat_balance"] for run in result.data["runs"]] == pytest.approx([1] * 16, abs=0.03)
    assert [run["mode"] for run in result.data["runs"]] == ["heating", "cooling"] * 8


@pytest.mark.parametrize(
    "noise", [pytest.param(0, marks=pytest.mark.slow), 0.05, pytest.param(0.25, marks=pytest.mark.slow)]
)
def test_oil_in_a_thin_vessel(tmp_path, noise):
    result = heatfit.reduce_study(write_campaign(tmp_path, noise=noise))
    assert not result.left_out
    assert not result.warnings
    assert_recovers(result.data["correlations"]["turbine"])
    for run in result.data["runs"]:
        closes = oil_rig.history(run["id"][0], round(60 * run["speed"]))[-1]
        assert oil_rig.OPEN < run["window_s"][0] < run["window_s"][1] <= closes + oil_rig.STEP
        assert run["heat_balance"] == pytest.approx(1, abs=0.03)


def test_k_is_that_of_the_three_resistances(oil):
    result = oil.details
    for run in result.runs.values():
        points, mode = result.correlations["turbine"].points_of(run.id), run.id[0]
        film = oil_rig.inner_film(points.batch, points.surface, 60 * run.speed)
        assert points.alpha == pytest.approx(film, rel=0.03)
        time, batch, wall, *_ = oil_rig.history(mode, round(60 * run.speed))
        inner = oil_rig.AREA / (1 / oil_rig.inner_film(batch, wall, 60 * run.speed) + oil_rig.HALF_WALL)
        conductance = 1 / (1 / inner + 1 / oil_rig.outer_conductance(mode))
        if mode == "C":  # the paper's Eq. 7, solved for kF
            conductance = -oil_rig.FLOW * 4184 * np.log(1 - conductance / (oil_rig.FLOW * 4184))
        # A least-squares slope is the mean of the local slope, weighted by a parabola over the window.
        weight = np.maximum((time - run.readings.window[0]) * (run.readings.window[1] - time), 0)
        assert run.uncorrected.k.value == pytest.approx(
            np.average(conductance, weights=weight) / oil_rig.AREA, rel=0.025
        )
        there = np.argmin(np.abs(batch - run.corrected.temperature))
        assert run.corrected.k.value == pytest.approx(conductance[there] / oil_rig.AREA, rel=0.01)


def test_free_and_fixed_exponents(study):
    edit(study, "e = 0.14", 'e = "free"\na = 0.67')
    fitted = heatfit.reduce_study(study).data["correlations"]["turbine"]
    assert (fitted["a"].value, fitted["a"].u) == (0.67, 0)
    assert fitted["e"].value == pytest.approx(oil_rig.E, abs=0.005)
    edit(study, 'b = "1/3"', 'b = "free"')
    b = heatfit.reduce_study(study).data["correlations"]["turbine"]["b"]
    assert abs(b.value - 1 / 3) < b.u < 0.02


def test_overrides_of_one_run(study, oil):
    before = oil.data["runs"]
    edit(study, 'id = "H1"', 'id = "H1"\nwindow = ["2 min", 400]')
    edit(study, 'id = "H2"', 'id = "H2"\nbatch = { mass = "90 kg" }')
    edit(study, 'id = "H3"', 'id = "H3"\nwindow = ["200 s", "auto"]\nchannels = { steam_pressure = "3 bara" }')
    runs = heatfit.reduce_study(study).data["runs"]
    assert runs[0]["window_s"] == (120, 400)
    assert runs[2]["k_line"].value == pytest.approx(2 * before[2]["k_line"].value)
    assert runs[4]["window_s"][0] == 200
    assert 0.8 < runs[4]["window_s"][1] / oil_rig.history("H", 350)[-1] < 1


def test_logged_speed_and_a_run_sheet(tmp_path):
    def log_speed(name, columns):
        columns["n (rpm)"] = np.full(len(columns["Time (s)"]), oil_rig.SPEEDS[int(name[1]) - 1])

    study = write_campaign(tmp_path, tamper=log_speed) / "study.toml"
    stated = heatfit.reduce_study(study).data["correlations"]["turbine"]
    study.write_text('runs = "runs.csv"\n' + oil_rig.STUDY.replace("[channels]", '[channels]\nspeed = "n"'), "utf-8")
    rows = "".join(f"{mode}{i};{'100' if i == 1 else ''};45,0;{mode}{i}.csv\n" for i in (1, 2, 3, 4) for mode in "HC")
    (tmp_path / "runs.csv").write_text("Run;Speed (rpm);Mass (kg);Logs\n" + rows)
    assert heatfit.reduce_study(study).data["correlations"]["turbine"]["C"].value == pytest.approx(stated["C"].value)


def test_k_from_the_coolants_rise_when_its_flow_is_unknown(study, oil):
    with_flow = oil.data["runs"][1]["k"].value
    edit(study, 'coolant_flow = "Flow"', "")
    assert heatfit.reduce_study(study).data["runs"][1]["k"].value == pytest.approx(with_flow, rel=0.01)
    edit(study, 'coolant_out = "Out"', "")
    assert "coolant_rise_unknown" in codes(heatfit.reduce_study(study).warnings)


def test_a_property_table_that_is_too_short_is_reported(study):
    table = study.with_name("oil.csv")
    table.write_text("".join(table.read_text("utf-8").splitlines(True)[:12]), "utf-8")
    assert "property_range" in codes(heatfit.reduce_study(study).warnings)


@pytest.mark.parametrize(
    ("old", "new", "code", "words", "runs_left"),
    [
        ('"H2.csv"', '"H22.csv"', "missing_file", 'run H2, H22.csv: There is no such file. Did you mean "H2.csv"', 3),
        ('speed = "200 rpm"', 'sped = "200 rpm"', "unknown_key", r'line 44, runs.sped: .* Did you mean "speed"', 3),
        ('speed = "200 rpm"', 'speed = "200 rmp"', "unknown_unit", 'study.toml, line 44, runs.speed: "rmp"', 3),
        ('id = "H2"', 'id = "H1"', "bad_value", "same id", 3),
        ('id = "H2"', 'id = "H2"\nseries = "turbin"', "bad_value", 'Did you mean "turbine"', 3),
        ('id = "H2"', 'id = "H2"\nwindow = ["0 s", "40 s"]', "no_window", "run H2, H2.csv", 3),
        ('id = "H2"', 'id = "H2"\nmode = "cooling"', "wrong_mode", "the log holds heating", 3),
        ('id = "C2"', 'id = "C2"\nchannels.coolant_flow = "50 kg/h"', "impossible_slope", "Check the flow", 3),
        ('"Out"', '"Outt"', "missing_column", 'channels.coolant_out: .* Did you mean "Out"', 4),
        ('"T2"]', '"T3"]', "missing_column", 'H1.csv: There is no column "T3"', 0),
        ('area = "0.55 m2"', 'area = "0.55 m"', "wrong_dimension", "line 7, vessel.area", 0),
        ('mass = "45 kg"', 'mass = "-45 kg"', "bad_value", "must be positive", 0),
        ('mass = "45 kg"', "mass = 45 kg", "bad_toml", "line 13", 0),
        ("[fit]", "[fits]", "unknown_key", 'Did you mean "fit"', 0),
        ("format = 1", "format = 2", "bad_format", "Upgrade", 0),
        ('"vessel"', '"vesel"', "bad_value", 'Did you mean "vessel"', 0),
    ],
)
def test_bad_input_is_named_and_the_rest_finishes(cli, tmp_path, old, new, code, words, runs_left):
    study = write_campaign(tmp_path / "oil", speeds=[600, 200]) / "study.toml"
    edit(study, old, new)
    answer = cli("run", study.parent, "--out", tmp_path / "out", "--no-figures")
    results = json.loads((tmp_path / "out/oil/results.json").read_text())
    assert answer.status == 1
    assert re.search(words, answer.err)
    assert results["left_out"][0]["code"] == code
    assert len(results.get("runs", [])) == runs_left
    assert bool(results.get("correlations")) == bool(runs_left)
    assert code in (tmp_path / "out/oil/report.html").read_text("utf-8")


def test_too_narrow_a_range_of_re(tmp_path):
    study = write_campaign(tmp_path, speeds=[200]) / "study.toml"
    assert {"one_speed", "few_runs"} <= codes(heatfit.reduce_study(study).warnings)
    edit(study, 'id = "H1"', 'id = "H1"\nwindow = [140, 200]')
    edit(study, '"C1.csv"', '"none.csv"')
    result = heatfit.reduce_study(study)
    fitted = result.data["correlations"]["turbine"]
    assert (fitted["a"].value, fitted["a"].u) == (2 / 3, 0)
    assert fitted["a_range"][0] < oil_rig.A < fitted["a_range"][1]
    assert any(notice.code == "a_assumed" and "Re spans only" in notice.message for notice in result.warnings)
    assert result.data["runs"][0]["k"].value > 0

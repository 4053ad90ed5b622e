"""Vessels with a heater, a feed, a second coil or no stirring, from a simulator of their own."""

import numpy as np
import pytest

import heatfit
from metered_rig import OFFSET, simulate, true_value, write_log, write_study
from real_rig import assert_correlation_holds, holds

SPEEDS = (50, 120, 280, 650)


def codes(result):
    return {notice.code for notice in [*result.warnings, *result.left_out]}


def campaign(folder, speeds=SPEEDS, each_run="", **settings):
    truths, runs = {}, ""
    for rpm in speeds:
        truths[str(rpm)] = simulate(rpm=rpm, **settings)
        write_log(folder / f"{rpm}.csv", truths[str(rpm)], seed=rpm)
        runs += f'[[runs]]\nid = {rpm}\nspeed = "{rpm} rpm"\nlogs = "{rpm}.csv"\n{each_run}\n'
    return truths, runs


def assert_k_right(result, truths, within):
    assert len(result.data["runs"]) == len(truths)
    for run in result.data["runs"]:
        truth = true_value(truths[run["id"]], "k", run)
        assert run["k"].value == pytest.approx(truth, rel=within)
        assert holds(run["k"], truth)


def pulse(time):
    return 20.0 * (903 < time < 1503)


def test_a_short_stated_pulse_gives_k_before_the_batch_has_settled(tmp_path):
    truths, runs = campaign(
        tmp_path, [280], 'heater_on = ["15.05 min", "1503 s"]', duration=3000, start=40, jacket=40, heater=pulse
    )
    result = heatfit.reduce_study(write_study(tmp_path, 'heater = "20 W"', runs))
    assert_k_right(result, truths, 0.03)
    assert result.data["runs"][0]["mode"] == "cooling"
    assert codes(result) == {"narrow_range"}


def test_a_controlled_calorimeter_gives_a_run_for_each_logged_speed(tmp_path):
    """The batch stays where it is, and the jacket dips. The first speed has no pulse."""

    def speed(time):
        return (30, *SPEEDS)[min(int(time // 2400), 4)]

    def heater(time):
        return 30.0 * (time > 2400 and 602 < time % 2400 < 1502)

    true = simulate(12000, 40, speed, heater=heater)
    logged = {"Power (W)": [heater(time) for time in true["time"]], "Speed (rpm)": [speed(t) for t in true["time"]]}
    write_log(tmp_path / "log.csv", true, **logged)
    study = write_study(tmp_path, 'heater = "Power"\nspeed = "Speed"', '[[runs]]\nid = "cal"\nlogs = "log.csv"')
    result = heatfit.reduce_study(study)
    assert_k_right(result, {f"cal.{number}": true for number in (2, 3, 4, 5)}, 0.03)
    assert_correlation_holds(result.data["correlations"]["s"], widest=0.5)
    assert codes(result) == {"stretch_left_out"}
    result.figure("run-cal-2").save(tmp_path / "run.svg")
    assert "Heater" in (tmp_path / "run.svg").read_text("utf-8")


def test_a_fed_tank_gives_the_correlation_with_its_feed_by_volume(tmp_path):
    truths, runs = campaign(tmp_path, duration=2000, start=15, jacket=70, feed=0.005, interval=10)
    flow = 0.005 / (1010 - 0.45 * 12) * 6e4
    result = heatfit.reduce_study(
        write_study(tmp_path, f'feed_temperature = "12 °C"\nfeed_flow = "{flow} L/min"', runs)
    )
    assert_k_right(result, truths, 0.03)
    assert_correlation_holds(result.data["correlations"]["s"], widest=0.4)
    assert not codes(result)


@pytest.fixture(scope="module")
def two_surfaces(tmp_path_factory):
    folder = tmp_path_factory.mktemp("coil")
    return folder, *campaign(folder, duration=1500, start=70, jacket=30, coil_flow=0.02, interval=10)


def test_a_metered_coil_beside_the_jacket_gives_both_conductances(two_surfaces):
    folder, truths, runs = two_surfaces
    channels = 'coil_in = "12 °C"\ncoil_out = "Coil out"\ncoil_flow = "72 kg/h"'
    result = heatfit.reduce_study(write_study(folder, channels, runs))
    assert_k_right(result, truths, 0.05)
    for run in result.data["runs"]:
        assert run["coil_UA"].value == pytest.approx(true_value(truths[run["id"]], "coil", run), rel=0.05)


def test_a_coil_that_is_not_metered_is_fitted_and_widens_the_interval(two_surfaces):
    folder, truths, runs = two_surfaces
    result = heatfit.reduce_study(write_study(folder, 'coil_in = "12 °C"\ncoil_flow = "72 kg/h"', runs))
    for run in result.data["runs"]:
        assert holds(run["k"], true_value(truths[run["id"]], "k", run))
        assert holds(run["coil_UA"], true_value(truths[run["id"]], "coil", run))


def test_an_unstirred_run_gets_its_k_and_stays_out_of_the_correlation(tmp_path):
    truths, runs = campaign(tmp_path, (0, *SPEEDS), duration=3000, start=20, jacket=70, interval=10)
    result = heatfit.reduce_study(write_study(tmp_path, runs=runs))
    assert_k_right(result, truths, 0.03)
    assert result.data["runs"][0]["speed"] == 0
    assert_correlation_holds(result.data["correlations"]["s"], widest=0.4)
    assert result.data["correlations"]["s"]["reynolds_range"][0] > 500
    assert not codes(result)


def test_a_heater_that_is_off_leaves_an_ordinary_run(tmp_path):
    true = simulate(2000, 20, 280, jacket=70, interval=10)
    write_log(tmp_path / "log.csv", true, **{"Power (W)": np.zeros(len(true["time"]))})
    result = heatfit.reduce_study(write_study(tmp_path, 'heater = "Power"', '[[runs]]\nid = 1\nlogs = "log.csv"'))
    assert_k_right(result, {"1": true}, 0.06)
    assert codes(result) == {"not_used", "outside_correlation"}


@pytest.mark.parametrize(
    ("channels", "each_run", "code", "words"),
    [
        ("", 'heater_on = ["903 s", "1503 s"]', "missing_key", "needs the power"),
        ('heater = "20 W"', 'heater_on = ["903 min", "1503 min"]', "bad_value", "within the log"),
        ('feed_flow = "1 kg/h"', "", "missing_key", "feed_temperature and feed_flow"),
        ('coil_out = "Coil out"', "", "missing_key", "needs coil_in"),
        ('feed_flow = "9 kg/h"\nfeed_temperature = "5 °C"', 'channels.jacket = "20 °C"', "impossible_slope", "No k"),
        ('coil_in = "Coil out"\ncoil_out = "5 °C"\ncoil_flow = "9 kg/h"', "", "channels_swapped", "Exchange"),
        ('coil_in = "39 °C"', "", "not_separated", "about the same temperature"),
    ],
)
def test_metered_heat_that_cannot_be_is_refused(tmp_path, channels, each_run, code, words):
    _, runs = campaign(tmp_path, [280], each_run, duration=3000, start=40, jacket=40, heater=pulse, interval=30)
    (refusal,) = heatfit.reduce_study(write_study(tmp_path, channels, runs)).left_out
    assert refusal.code == code
    assert words in refusal.message


def test_an_outlets_offset_does_not_pass_for_a_stream_that_warms_up(tmp_path):
    true = simulate(3000, 40, 280, heater=pulse)
    write_log(tmp_path / "log.csv", true, **{"Out (°C)": true["jacket"] + OFFSET + 0.3})
    runs = '[[runs]]\nid = 1\nspeed = "280 rpm"\nlogs = "log.csv"\nheater_on = ["903 s", "1503 s"]'
    study = write_study(tmp_path, 'heater = "20 W"\ncoolant_out = "Out"', runs) / "study.toml"
    study.write_text(study.read_text("utf-8").replace("jacket =", "coolant_in ="), "utf-8")
    assert_k_right(heatfit.reduce_study(study), {"1": true}, 0.03)


def test_a_coils_conductance_is_that_of_the_time_in_which_it_flows(tmp_path):
    true = simulate(800, 70, 280, jacket=30, coil_flow=0.02)
    after = simulate(800, true["t"][-1], 280, jacket=30)
    flow = np.repeat([72.0, 0.0], len(true["time"]))
    joined = {key: np.append(true[key], after[key] + 800 * (key == "time")) for key in true}
    write_log(tmp_path / "log.csv", joined, **{"Flow (kg/h)": flow})
    channels = 'coil_in = "12 °C"\ncoil_out = "Coil out"\ncoil_flow = "Flow"'
    result = heatfit.reduce_study(write_study(tmp_path, channels, '[[runs]]\nid = 1\nlogs = "log.csv"'))
    assert result.data["runs"][0]["coil_UA"].value == pytest.approx(
        np.average(true["coil"], weights=(true["t"] - 12) ** 2), rel=0.05
    )


def test_a_probe_lifted_from_a_fed_tank_is_told_of(tmp_path):
    true = simulate(2000, 15, 280, jacket=70, feed=0.005, interval=10)
    true["probe"][100:112] -= 15
    write_log(tmp_path / "log.csv", true)
    channels = 'feed_temperature = "12 °C"\nfeed_flow = "18 kg/h"'
    result = heatfit.reduce_study(write_study(tmp_path, channels, '[[runs]]\nid = 1\nlogs = "log.csv"'))
    assert codes(result) & {"model_misfit", "poorly_determined"}


def test_without_a_mass_the_steps_with_the_heater_off_are_the_baseline(tmp_path):
    true = simulate(6000, 40, 280, heater=lambda time: 30.0 * (2002 < time < 4002))
    write_log(tmp_path / "log.csv", true, **{"Power (W)": 30.0 * ((true["time"] > 2002) & (true["time"] < 4002))})
    study = write_study(tmp_path, 'heater = "Power"', '[[runs]]\nid = "A"\nlogs = "log.csv"') / "study.toml"
    study.write_text(study.read_text("utf-8").replace('mass = "3.0 kg"', ""), "utf-8")
    result = heatfit.reduce_study(study)
    assert_k_right(result, {"A.2": true}, 0.03)
    assert result.data["runs"][0]["own_uncertainty"] < 0.03


def test_idle_channels_may_show_noise_about_zero(tmp_path):
    true = simulate(3000, 20, 0, jacket=70, interval=10)
    noise = np.random.default_rng(0).normal(0, 1, (2, len(true["time"])))
    write_log(tmp_path / "log.csv", true, **{"Power (W)": 0.05 * noise[0], "n (rpm)": noise[1]})
    result = heatfit.reduce_study(
        write_study(tmp_path, 'heater = "Power"\nspeed = "n"', '[[runs]]\nid = 1\nlogs = "log.csv"')
    )
    assert result.data["runs"][0]["speed"] == 0
    assert codes(result) == {"not_used"}

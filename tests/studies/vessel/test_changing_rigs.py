"""Simulated vessels that change with the speed or between runs, and what a study leaves unsaid."""

import numpy as np
import pytest

import heatfit
from heatfit.physics.vessel.shape import vortex_rise
from notices import only
from oil_rig import codes, edit
from real_rig import LAB, A, C, Rig, assert_correlation_holds, history, holds, true_k, write_campaign

BAFFLED = {"series": {"s": {"baffled": True}}}
EXACT = {
    "vessel": {"diameter": "0.15 +/- 0 m", "area": "0.095 +/- 0 m2", "insert_heat_capacity": "0 +/- 0 J/K"},
    "batch": {
        "mass": "3 +/- 0 kg",
        "uncertainty": dict.fromkeys(["density", "cp", "viscosity", "conductivity"], "0 %"),
    },
    "series": {"s": {"baffled": True, "impeller_diameter": "0.05 +/- 0 m"}},
}


def reduced(folder, rig=LAB, changes=BAFFLED, **options):
    return heatfit.reduce_study(write_campaign(folder, rig, **options), changes=changes)


def fitted(result):
    return result.data["correlations"]["s"]


def y_error(result):
    centre = fitted(result)["centre"]
    return centre["Y"].value / (C * centre["reynolds"] ** A) - 1


def shares(run):
    return {part["source"]: part["u"] / run["k"].value for part in run["budget"]}


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    return reduced(tmp_path_factory.mktemp("lab"))


@pytest.mark.parametrize(
    "rig",
    [Rig(lag_exponent=0.3), Rig(later_loss=1.6), Rig(free_film=True)],
    ids=["a lag that falls with the speed", "a loss that grows", "free convection in the jacket"],
)
def test_a_change_is_not_read_as_alpha(tmp_path, rig):
    result = reduced(tmp_path, rig)
    assert not result.warnings + result.left_out
    assert abs(y_error(result)) < 0.06
    assert_correlation_holds(fitted(result), widest=0.2)
    for run in result.data["runs"]:
        assert run["k"].value == pytest.approx(true_k(rig, run), rel=0.02)


def test_clocks_that_differ_from_run_to_run(tmp_path):
    late = iter([12, -9, 4, -15, 10, 0, -6, 14])

    def shifted(name, columns):
        time = columns["Time (s)"]
        columns["Jacket (°C)"] = np.interp(time - next(late), time, columns["Jacket (°C)"])

    result = reduced(tmp_path, tamper=shifted)
    assert abs(y_error(result)) < 0.06
    assert_correlation_holds(fitted(result), widest=0.2)


@pytest.mark.parametrize(("baffled", "warnings"), [({"baffled": False}, set()), ({}, {"vortex"})])
def test_a_vortex(tmp_path, baffled, warnings):
    rig = Rig(vortex=0.08)
    result = reduced(tmp_path, rig, {"series": {"s": baffled}})
    assert codes(result.warnings) == warnings
    assert abs(y_error(result)) < 0.06
    assert_correlation_holds(fitted(result), widest=0.25)
    fastest = result.data["runs"][-1]
    assert fastest["vortex_area"] / rig.area == pytest.approx(0.08, abs=0.02)
    assert fastest["k"].value == pytest.approx(true_k(rig, fastest), rel=0.02)
    assert fastest["UA"].value == pytest.approx(fastest["k"].value * (fastest["area"] + fastest["vortex_area"]))
    assert fastest["corrections"]["vortex"] == pytest.approx(1 / (1 + fastest["vortex_area"] / rig.area) - 1, rel=1e-3)


def test_a_vortex_that_is_only_possible_moves_no_value(tmp_path, lab):
    unsure, sure = fitted(reduced(tmp_path, changes={})), fitted(lab)
    assert unsure["centre"]["Y"].value == sure["centre"]["Y"].value
    # Area that is taken for α makes the film seem a larger part of 1/k, so the true Y can only be higher.
    assert unsure["centre"]["Y"].ci95[0] == pytest.approx(sure["centre"]["Y"].ci95[0])
    assert unsure["centre"]["Y"].ci95[1] > 1.01 * sure["centre"]["Y"].ci95[1]
    (step,) = [step for step in unsure["next_steps"] if "baffled" in step["message"]]
    assert step["a_u"] == pytest.approx(sure["a"].u, rel=1e-3)


def test_the_rise_of_a_vortex_against_its_integrated_surface():
    radius = np.linspace(1e-9, 0.25, 20001)
    velocity = 2 * np.pi * 6 * np.minimum(radius, 0.06**2 / radius)
    surface = np.cumsum(velocity**2 / radius) * radius[1] / 9.80665
    assert vortex_rise(6, 0.2, 0.5) == pytest.approx(surface[-1] - np.average(surface, weights=radius), rel=1e-3)


def test_a_logged_bath_and_inserts_can_only_make_k_read_low(tmp_path):
    rig = Rig(supply_rate=450.0, inserts=300.0)
    result = reduced(tmp_path, rig)
    assert_correlation_holds(fitted(result), widest=0.15)
    for run in result.data["runs"]:
        k = run["k"]
        assert 1.04 * k.value < true_k(rig, run) < k.ci95[1]
        assert k.ci95[0] > 0.94 * k.value


def test_stated_inserts_are_counted(tmp_path):
    rig = Rig(inserts=600.0)
    result = reduced(tmp_path, rig, BAFFLED | {"vessel": {"insert_heat_capacity": "600 J/K"}})
    for run in result.data["runs"]:
        assert run["k"].value == pytest.approx(true_k(rig, run), rel=0.01)


def test_bare_values_have_the_usual_uncertainties(tmp_path, lab):
    run = lab.data["runs"][0]
    for source, usual in {"batch mass": 0.01, "area": 0.015, "cp": 0.015}.items():
        assert shares(run)[f"{source} (undeclared)"] == pytest.approx(usual, rel=0.1)
    assert run["own_uncertainty"] < 0.015 < 0.03 < run["k"].u / run["k"].value
    changes = EXACT | {"vessel": EXACT["vessel"] | {"bath_logged": False}}
    exact = reduced(tmp_path, changes=changes).data["runs"][0]
    assert not any("undeclared" in source for source in shares(exact))
    assert exact["k"].u / exact["k"].value == pytest.approx(exact["own_uncertainty"])


def test_a_wall_sensor_whose_depth_is_not_stated(tmp_path):
    """It sits 1 mm deep in 3 mm of glass, and is taken to be in the middle."""

    def nearer(name, columns):
        flux = (columns["Jacket (°C)"] - LAB.offset - columns["Wall (°C)"]) / (1 / LAB.outer_film + 1.5e-3 / 1.2)
        columns["Wall (°C)"] -= flux * 0.5e-3 / 1.2

    found = fitted(reduced(tmp_path, Rig(wall_sensor=True), tamper=nearer))
    assert holds(found["centre"]["Y"], C * found["centre"]["reynolds"] ** A)


def test_an_ideal_rig_takes_bare_values_as_exact(tmp_path):
    ideal = {"vessel": {"heat_loss": "0 W/K", "probe_lag": "0 s"}}
    run = reduced(tmp_path, Rig(loss=0.0, lag=0.6), ideal).data["runs"][0]
    assert run["k"].u < 0.005 * run["k"].value


def test_an_area_from_the_filling_follows_the_mass(tmp_path):
    """F = πD²/4 + 4V/D, and the side's share of it rises with the mass, so k goes with the bottom's share alone."""
    study = write_campaign(tmp_path)
    edit(study, 'area = "0.095 m2"', 'bottom = "flat"')
    edit(study, '"3.0 kg"', '"3.0 kg +/- 5 %"')
    bottom_share = np.pi * 0.15**2 / 4 / heatfit.reduce_study(study).data["runs"][0]["area"]
    run = heatfit.reduce_study(study, changes={"fit": {"corrections": False}}).data["runs"][0]
    assert shares(run)["batch mass"] == pytest.approx(0.05 * bottom_share, rel=0.01)
    assert run["UA"].u / run["UA"].value == pytest.approx(0.05, rel=0.02)
    corrected = heatfit.reduce_study(study).data["runs"][0]
    assert shares(corrected)["batch mass"] == pytest.approx(0.05 * bottom_share, abs=0.003)


@pytest.mark.parametrize("line", ["", 'e = "0.14 +/- 0.06"'])
def test_an_exponent_that_is_only_assumed_has_a_prior(tmp_path, line):
    study = write_campaign(tmp_path, e=0.26, wall_sensor=True)
    edit(study, "e = 0.14", line)
    result = heatfit.reduce_study(study, changes=BAFFLED)
    assert codes(result.warnings) == (set() if line else {"exponent_assumed"})
    assert holds(fitted(result)["e"], 0.26)
    assert holds(fitted(result)["a"], A)


def test_an_assumed_b_stays_and_widens_a(tmp_path, lab):
    study = write_campaign(tmp_path)
    edit(study, 'b = "1/3"', "")
    found = fitted(heatfit.reduce_study(study, changes=BAFFLED))
    assert (found["b"].value, found["b"].u) == pytest.approx((1 / 3, 0.03))
    assert found["a"].value == fitted(lab)["a"].value
    assert found["a"].u > fitted(lab)["a"].u


@pytest.mark.parametrize("text", ["0.14 +/- free", "0.14 +/- -1", "free +/- 0.1", "+/- 0.1"])
def test_an_exponent_with_a_bad_uncertainty(tmp_path, text):
    with pytest.raises(heatfit.InputError, match="not an exponent"):
        reduced(tmp_path, changes={"fit": {"e": text}})


def test_a_stated_exponent_that_the_readings_contradict(tmp_path):
    result = reduced(tmp_path, Rig(e=0.4, wall_sensor=True))
    message = only(result.warnings, "stated_value_off").message
    assert float(message.split("the readings give ")[1].split()[0]) == pytest.approx(0.4, abs=0.04)
    assert float(message.split("a would be ")[1].split()[0]) == pytest.approx(A, abs=0.01)


def test_the_plain_wilson_result_is_that_of_a_spreadsheet(lab):
    points = lab.to_frame("points").groupby("Run", sort=False).median(numeric_only=True)
    alpha, reynolds, y = (points.filter(regex=name).iloc[:, 0].to_numpy() for name in ("^α", "^Re", "^Y"))
    heating = np.array([run["mode"] == "heating" for run in lab.data["runs"]])
    design = np.column_stack([y / alpha / reynolds ** (2 / 3), heating, ~heating])
    slope = np.linalg.lstsq(design, [1 / run["k_line"].value for run in lab.data["runs"]])[0][0]
    opinions = fitted(lab)["second_opinions"]
    assert opinions["plain_wilson"]["Y"] == pytest.approx(
        fitted(lab)["centre"]["reynolds"] ** (2 / 3) / slope, rel=0.03
    )
    assert [each["disagrees"] for each in opinions.values()] == [None, False, False, False]
    assert {"second-opinions", "next-steps"} <= set(lab.tables)


def test_start_ups_that_disagree_widen_the_intervals(tmp_path):
    def misread(name, columns):
        """During the ramp the jacket's probe gathers an error, which depends on the speed and fades afterwards."""
        time, sign = columns["Time (s)"], {"H": 1, "C": -1}[name[0]]
        gathered = np.minimum(time / 600, 1) * np.exp(-np.maximum(time - 600, 0) / 60)
        columns["Jacket (°C)"] += sign * gathered * (2.5 - int(name[1]))

    result = reduced(tmp_path, tamper=misread)
    assert "start-ups" in only(result.warnings, "fit_disagrees").message
    assert fitted(result)["second_opinions"]["without_start_ups"]["disagrees"]
    assert_correlation_holds(fitted(result), widest=0.5)


def test_speeds_that_disagree_with_the_shapes_widen_the_intervals(tmp_path):
    """The study rules out the vortex that the vessel has."""
    result = reduced(tmp_path, Rig(vortex=0.08))
    assert "follows the speed" in only(result.warnings, "fit_disagrees").message
    assert fitted(result)["budget"]["a"][0]["source"] == "disagreement within the readings"


def step_with(result, words):
    (step,) = [step for step in fitted(result)["next_steps"] if words in step["message"]]
    return step


def test_the_steps_are_ranked_and_each_gains(lab):
    promised = [step["a_u"] for step in fitted(lab)["next_steps"]]
    assert promised == sorted(promised)
    assert promised[-1] <= fitted(lab)["a"].u * (1 + 1e-9)


@pytest.mark.parametrize("speeds", [LAB.speeds, (120, 280)])
def test_the_advised_speed_keeps_its_promise(tmp_path, speeds):
    step = step_with(reduced(tmp_path / "before", speeds=speeds), "rpm")
    after = fitted(reduced(tmp_path / "after", speeds=(*speeds, round(60 * step["speed"]))))
    assert after["a"].u == pytest.approx(step["a_u"], rel=0.2)
    assert after["centre"]["Y"].u / after["centre"]["Y"].value == pytest.approx(step["Y_relative_u"], rel=0.2)


def test_the_advised_wall_sensor_keeps_its_promise(tmp_path):
    steel = Rig(thickness=0.002, wall_conductivity=16.0, wall_per_volume=3.8e6, outer_film=400.0)
    step = step_with(reduced(tmp_path / "before", steel), "thermocouple")
    at_its_depth = BAFFLED | {"vessel": {"wall_sensor_depth": "1 mm"}}
    after = fitted(reduced(tmp_path / "after", steel, at_its_depth, wall_sensor=True))
    assert after["a"].u == pytest.approx(step["a_u"], rel=0.4)


@pytest.mark.parametrize("rows", [slice(0, None, 2), slice(1, None, 2)])
def test_every_other_row_gives_the_same_a(tmp_path, rows):
    def thinned(name, columns):
        columns.update({header: values[rows] for header, values in columns.items()})

    rig = Rig(lag_exponent=0.3, later_loss=1.6, free_film=True)
    whole, half = fitted(reduced(tmp_path / "all", rig)), fitted(reduced(tmp_path / "half", rig, tamper=thinned))
    assert abs(half["a"].value - whole["a"].value) < 0.6 * whole["a"].u


def test_a_fault_in_the_model_is_not_taken_for_a_fit_that_does_not_converge(tmp_path, monkeypatch):
    def broken(*arguments):
        raise ValueError("a fault of ours")

    monkeypatch.setattr("heatfit.fit.curves.solve.estimate_variances", broken)
    with pytest.raises(ValueError, match="a fault of ours"):
        reduced(tmp_path)


def test_a_heating_time_counts_the_vortex_and_the_inserts(tmp_path, write):
    rig = Rig(ramp_time=0.0, vortex=0.08, inserts=600.0)
    study = write_campaign(tmp_path / "lab", rig)
    edit(study, "[series.s]", "[series.s]\nbaffled = false")
    edit(study, "[vessel]", '[vessel]\ninsert_heat_capacity = "600 J/K"')
    case = 'id = "a"\ncorrelation.study = "../lab"\nspeed = "650 rpm"\nstart = "22 degC"\nend = "60 degC"\n'
    text = f'format = 1\nkind = "heating-time"\n[[cases]]\n{case}service = "70 degC"\n'
    time, _, batch, _, _ = history(rig)
    found = heatfit.reduce_study(write(text, "time/study.toml")).data["cases"][0]["time"]
    assert found == pytest.approx(np.interp(60, batch[:, 6], time), rel=0.04)

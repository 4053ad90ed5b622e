"""Other people's boiling logs in ../shared, as they are and cut, thinned, joined or with more noise."""

import numpy as np
import pandas as pd
import pytest

import heatfit
from notices import only
from oil_rig import codes

AUTHORS_FLUXES = [-13.5, -7.2, 2.3, 10.7, 27.7, 43.4, 77.9, 114.8, 154.7, 195.0, 238.8]  # kW/m²
DEPARTURE = 1883e3  # W/m², where the authors of test 416 put the end of nucleate boiling


def noisy(log, sizes):
    random = np.random.default_rng(len(log))
    return log.assign(**{name: log[name] + random.normal(0, size, len(log)) for name, size in sizes.items()})


def thermometers(log):
    return [name for name in log if name.endswith("cal (C)")]


ROD_CHANGES = {
    "as logged": lambda log: log,
    "every second row": lambda log: log[::2],
    "every tenth row": lambda log: log[::10],
    "noise": lambda log: noisy(log, dict.fromkeys(thermometers(log), 0.1)),
    "noise, every third row": lambda log: noisy(log, dict.fromkeys(thermometers(log), 0.1))[::3],
    "in tenths": lambda log: log.round(dict.fromkeys(thermometers(log), 1)),
    "second half": lambda log: log[len(log) // 2 :],
    "ended early": lambda log: log[: int(0.85 * len(log))],
}


@pytest.fixture
def trial(shared, write):
    folder = shared / "public/measured/boiling-rod-trial"

    def reduce(change, is_joined=False, without=()):
        logs = [change(pd.read_csv(path)) for path in sorted(folder.glob("*.csv"))]
        for number, log in enumerate([pd.concat(logs)] if is_joined else logs):
            write(log.to_csv(index=False, lineterminator="\n"), f"{number:02}.csv")
        lines = (folder / "study.toml").read_text(encoding="utf-8").splitlines()
        return heatfit.reduce_study(write("\n".join(x for x in lines if not x.startswith(without)), "study.toml"))

    return reduce


def assert_authors_points(result):
    assert [point["flux"] / 1000 for point in result.data["points"]] == pytest.approx(AUTHORS_FLUXES, abs=2)
    assert max(point["superheat"] for point in result.data["points"]) < 3.7  # it is up to 6 K while the pool is cold
    assert sum(point["left_out"] == "not settled" for point in result.data["points"]) <= 1
    assert result.data["critical_flux"] == []


@pytest.mark.parametrize("is_joined", [False, True], ids=["eleven logs", "one log"])
@pytest.mark.parametrize("change", ROD_CHANGES)
def test_a_rods_trial_gives_one_point_to_a_setting(trial, change, is_joined):
    assert_authors_points(trial(ROD_CHANGES[change], is_joined))


@pytest.mark.parametrize("is_joined", [False, True], ids=["eleven logs", "one log"])
def test_the_trial_without_its_power_and_pressure(trial, is_joined):
    assert_authors_points(trial(lambda log: log, is_joined, without=("voltage", "current", "pressure")))


def test_the_trials_warnings(trial):
    result = trial(lambda log: log)
    told = {notice.where for notice in result.warnings if notice.code == "stretch_left_out"}
    assert {"run 04"} <= told <= {"run 04", "run 06", "run 10"}  # the fault, and the two in which the pool cools
    for code in ("rod_not_linear", "heat_balance", "saturation_mismatch"):
        assert "runs" in only(result.warnings, code).where


def test_logs_that_end_while_the_pool_cools_have_not_settled(trial):
    points = trial(lambda log: log[:330]).data["points"]
    assert [points[6]["left_out"], points[10]["left_out"]] == ["not settled"] * 2


HEAT_UP_CHANGES = {
    "as logged": lambda log: log,
    "every fourth row": lambda log: log[::4],
    "every tenth row": lambda log: log[::10],
    "noise": lambda log: noisy(log, {"wall_superheat_C": 0.3, "heat_flux_W_cm2": 2}),
    "ended at the crisis": lambda log: log[log["time_s"] < 162],
    "ended in the hold": lambda log: log[log["time_s"] < 300],
    "begun late": lambda log: log[log["time_s"] > 60],
}


@pytest.mark.parametrize("change", HEAT_UP_CHANGES)
def test_one_of_two_heat_ups_has_a_crisis(shared, write, change):
    folder = shared / "public/measured/boiling-heat-ups"
    log = HEAT_UP_CHANGES[change](pd.read_csv(folder / "curves.csv"))
    write(log.to_csv(index=False, lineterminator="\n"), "curves.csv")
    result = heatfit.reduce_study(write((folder / "study.toml").read_bytes(), "study.toml"))
    (crisis,) = result.data["critical_flux"]
    assert (crisis["run"], crisis["flux"]) == ("Boiling-416", pytest.approx(DEPARTURE, rel=0.02))
    fitted = [point for point in result.data["points"] if point["run"] == "Boiling-416" and not point["left_out"]]
    assert len(fitted) >= 3
    assert max(point["window_s"][1] for point in fitted) < 158


def stand_in(shared, name):
    return heatfit.reduce_study(shared / "faults/0.2/steady" / name)


@pytest.mark.parametrize(("name", "flux"), [("crisis-too-early", 1.7e6), ("rise-dropped", 1.8e6)])
def test_stand_ins_for_a_crisis(shared, name, flux):
    assert [crisis["flux"] for crisis in stand_in(shared, name).data["critical_flux"]] == [
        pytest.approx(flux, rel=0.01)
    ]


@pytest.mark.parametrize(
    ("name", "n"), [("approach-called-ramp", 0.7), ("rise-dropped", 0.6), ("surface-log-needs-heater", 0.7)]
)
def test_stand_ins_for_an_exponent(shared, name, n):
    assert stand_in(shared, name).data["correlations"]["surface"]["n"].value == pytest.approx(n, abs=0.005)


@pytest.mark.parametrize(
    ("name", "said", "not_said"),
    [
        ("bent-curve-blames-a-point", "curve_bent", "outlying_run"),
        ("crisis-too-early", "curve_bent", "outlying_run"),
        ("boiling-called-convection", "unusual_exponent", "points_left_out"),
        ("superheat-said-flat", "exponent_uncertain", "superheat_flat"),
        ("approach-called-ramp", "exponent_not_fitted", "points_left_out"),
    ],
)
def test_stand_ins_for_a_warning(shared, name, said, not_said):
    assert codes(stand_in(shared, name).warnings) & {said, not_said} == {said}

"""Crises, subcooling, convection and bent curves. All readings here are simulated."""

import numpy as np
import pytest
from scipy.signal import lfilter

import heatfit
from boiling_rig import BOILS, CRITICAL, HEAD, ROD, N, rod_log, stairs, superheat_at
from notices import only
from oil_rig import codes, csv_text

CHANNELS = 'channels = { flux = "q", superheat = "s", saturation = "100 degC" }\n'
RUN = 'runs = [{ id = "A", logs = "log.csv" }]\n'
TABLE = 'points = "log.csv"\n'


@pytest.fixture
def reduced(write):
    def reduce(flux, superheat, keys=RUN):
        clock = {"t (s)": np.arange(float(len(flux)))} if keys == RUN else {}
        write(csv_text(clock | {"q (W/m2)": flux, "s (K)": superheat}))
        return heatfit.reduce_study(write(HEAD + keys + CHANNELS, "study.toml"))

    return reduce


def reasons(result):
    return [point["left_out"] for point in result.data["points"]]


def flattening(flux):
    """From 4 K at 100 kW/m² to 34 K at 1700, ever more steeply."""
    return 0.4 * superheat_at(flux) + 24 * (flux / 1.7e6) ** 4


def test_a_ramp_whose_curve_flattens_runs_away_only_at_its_peak(reduced):
    time = np.arange(620.0)
    flux = np.interp(time, [0, 560, 620], [1e5, 1.7e6, 1.2e6])
    superheat = flattening(np.maximum.accumulate(flux)) + 2 * np.maximum(time - 560, 0)
    assert reduced(flux[:560], superheat[:560]).data["critical_flux"] == []
    (crisis,) = reduced(flux, superheat).data["critical_flux"]
    assert (crisis["flux"], crisis["superheat"]) == pytest.approx((1.7e6, flattening(1.7e6)), rel=0.02)


@pytest.mark.parametrize("keys", [RUN, TABLE], ids=["log", "table"])
def test_steps_along_a_curve_that_flattens_are_no_crisis(reduced, keys):
    flux = np.repeat([2e5, 4e5, 8e5, 1.1e6, 1.4e6, 1.7e6], 100 if keys == RUN else 1)
    result = reduced(flux, flattening(flux), keys)
    assert (result.data["critical_flux"], reasons(result)) == ([], [None] * 6)


def test_a_hold_after_the_crisis_is_not_fitted_although_its_flux_is_higher(reduced):
    time = np.arange(720.0)
    flux = np.interp(time, [0, 150, 156, 200, 708, 720], [1.5e5, 1.8e6, 1.4e6, 2.05e6, 2.05e6, 2.5e6])
    superheat = np.where(time <= 150, superheat_at(flux), np.interp(time, [150, 155], [superheat_at(1.8e6), 50]))
    result = reduced(flux, superheat)
    assert result.data["critical_flux"][0]["flux"] == pytest.approx(1.8e6, rel=0.005)
    assert {point["left_out"] for point in result.data["points"] if point["window_s"][0] > 150} == {"past the crisis"}
    assert result.data["correlations"]["water"]["n"].value == pytest.approx(N, abs=0.003)


def test_a_surface_that_answers_a_large_step_late_has_not_run_away(reduced):
    flux = felt = np.repeat([1e3, 8e5, 1e5, 8e5], 400)
    for _ in range(4):
        felt = 1e3 + lfilter([0.07], [1, -0.93], felt - 1e3)
    assert reduced(flux, 1.6 * superheat_at(felt)).data["critical_flux"] == []


def test_a_rods_step_into_the_crisis_is_bracketed(write):
    write(rod_log(stairs([1e5, 4e5, 1.2e6], 150), 450))
    result = heatfit.reduce_study(write(HEAD + RUN + ROD, "study.toml"))
    (crisis,) = result.data["critical_flux"]
    assert 4e5 < crisis["flux"] < CRITICAL < crisis["flux_beyond"] == pytest.approx(1.2e6, rel=0.02)
    assert "as high as the next step" in only(result.warnings, "boiling_crisis").message


@pytest.mark.parametrize(
    "below", [[8, 6, 5, 3, 2, -0.6], [0, 0, 4, 0, 0, 0], [5, 5, 0, 0, 0, 0]], ids=["one above", "one cold", "warming"]
)
def test_subcooling_is_judged_point_by_point(write, below):
    flux = np.geomspace(3e4, 6e5, 6)
    write(csv_text({"q (W/m2)": flux, "w (°C)": BOILS + superheat_at(flux), "l (°C)": BOILS - np.array(below)}))
    keys = 'channels = { flux = "q", wall = "w", saturation = "l", pressure = "1.01325 bara" }'
    result = heatfit.reduce_study(write(HEAD + TABLE + keys, "study.toml"))
    assert [point["superheat"] for point in result.data["points"]] == pytest.approx(superheat_at(flux), abs=0.01)
    assert [point["subcooling"] or 0 for point in result.data["points"]] == pytest.approx(below, abs=0.01)
    assert f"at {sum(each > 0 for each in below)} of the 6 points" in only(result.warnings, "subcooled").message
    assert ("saturation_mismatch" in codes(result.warnings)) == (min(below) < 0)


def test_a_constant_alpha_far_above_free_convection_is_not_called_that(reduced):
    flux = np.linspace(2e4, 6.5e5, 13)
    result = reduced(flux, flux / (9500 * np.maximum(flux / 3e5, 1) ** 0.5), TABLE)
    assert (reasons(result), result.data["onset"]) == ([None] * 13, [])
    assert "hardly rises" in only(result.warnings, "unusual_exponent").message


def test_a_bent_curve_is_named_and_can_be_fitted_in_part(reduced):
    flux = np.geomspace(2e4, 8e5, 15)
    superheat = superheat_at(flux) * np.maximum(flux / flux[7], 1) ** 0.5
    result = reduced(flux, superheat, TABLE)
    assert "n is 0.70 below 130000 W/m² and 0.20 above" in only(result.warnings, "curve_bent").message
    assert not {"outlying_run", "large_scatter"} & codes(result.warnings)
    result = reduced(flux, superheat, TABLE + 'fit.highest_flux = "130 kW/m2"\n')
    assert reasons(result) == [None] * 8 + ["above highest_flux"] * 7
    assert result.data["correlations"]["water"]["n"].value == pytest.approx(N, abs=1e-4)


def test_a_wrong_end_point_is_no_bend(reduced):
    flux = np.geomspace(2e4, 4e5, 10)
    result = reduced(flux, superheat_at(flux) * np.where(flux == flux[0], 0.7, 1), TABLE)
    assert only(result.warnings, "outlying_run").where == "point 1"
    assert "curve_bent" not in codes(result.warnings)


def test_a_refusal_for_scatter_says_so(reduced):
    result = reduced(np.array([1e5, 2e5, 4e5]), np.array([10, 16, 17]), TABLE + 'fit.lowest_flux = "1 W/m2"\n')
    assert "too few for their scatter" in only(result.warnings, "exponent_uncertain").message
    assert result.data["correlations"] == {}


def test_a_refusal_for_a_rods_side_loss_says_so(write):
    depths, flux = np.array([0.02, 0.055, 0.07, 0.085, 0.1]), np.linspace(3e4, 4.5e5, 8)
    walls = 100 + flux[:, None] / 2e4 + np.outer(flux, depths) / 390 + np.outer(flux / 2e5, [1, -1.2, -0.4, -0.6, 1.2])
    write(csv_text({f"T{number} (°C)": wall for number, wall in enumerate(walls.T)}))
    keys = 'channels = { wall = ["T0", "T1", "T2", "T3", "T4"], saturation = "100 degC" }\n[heater]\ntype = "rod"\n'
    keys += f'conductivity = "390 W/(m K)"\ndepths = {[f"{depth} m" for depth in depths]}'
    result = heatfit.reduce_study(write(HEAD + TABLE + keys, "study.toml"))
    assert "side_loss" in only(result.warnings, "exponent_uncertain").message
    assert "superheat_flat" not in codes(result.warnings)

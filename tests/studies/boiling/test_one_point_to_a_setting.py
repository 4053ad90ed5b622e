"""Logs that are hard to divide into settings. All readings here are simulated."""

import numpy as np
import pytest
from scipy.signal import lfilter

import heatfit
from boiling_rig import AREA, BOILS, DEPTHS, HEAD, ROD, TUBE, N, readings, superheat_at
from notices import only
from oil_rig import codes, csv_text

BARE_ROD = ROD.replace('power = "P", ', "")
LEVELS = [5e4, 1e5, 2e5, 4e5]


@pytest.fixture
def reduced(write):
    def reduce(columns, rig, keys="", run=""):
        time = np.arange(float(len(columns["P (W)"])))
        write(readings(time, columns, seed=0))
        runs = f'runs = [{{ id = "A", logs = "log.csv"{run} }}]\n'
        return heatfit.reduce_study(write(HEAD + keys + runs + rig, "study.toml"))

    return reduce


def lagging(values, lag=8):
    keep = np.exp(-1 / lag)
    return values[0] + lfilter([1 - keep], [1, -keep], values - values[0])


def tube(flux):
    return {"P (W)": flux * AREA, "Tube (°C)": BOILS + superheat_at(lagging(flux, 2))}


def rod(flux, power=None):
    walls = {f"R{n} (°C)": BOILS + superheat_at(flux) + flux * depth / 390 for n, depth in enumerate(DEPTHS)}
    return walls | {"P (W)": (flux if power is None else power) * np.pi * 0.01**2 / 4}


def fluxes(result):
    return [point["flux"] for point in result.data["points"]]


def reasons(result):
    return [point["left_out"] for point in result.data["points"]]


def test_a_controllers_approach_is_no_ramp_and_its_output_no_setting(reduced):
    climbs = [np.interp(np.arange(1200), [0, 160], [level / 2, level]) for level in LEVELS]
    flux = lagging(np.concatenate(climbs))
    since = np.arange(len(flux)) % 1200
    result = reduced(rod(flux, flux * (1 + 8 * np.exp(-since / 60) + 0.1 * np.sin(since / 150))), ROD)
    assert fluxes(result) == pytest.approx(LEVELS, abs=500)
    assert reasons(result) == [None] * 4
    assert not {"ramp_too_fast", "stretch_left_out"} & codes(result.warnings)


@pytest.mark.parametrize("period", [20, 90, 200])
@pytest.mark.parametrize("shape", [np.sin, lambda angle: np.sign(np.sin(angle))], ids=["sine", "on and off"])
def test_a_power_that_cycles_is_one_setting(reduced, period, shape):
    flux = np.repeat(LEVELS, 800) * (1 + 0.04 * shape(2 * np.pi * np.arange(3200) / period + 1))
    result = reduced(tube(flux), TUBE)
    assert fluxes(result) == pytest.approx(LEVELS, rel=0.045)
    assert result.data["correlations"]["water"]["n"].value == pytest.approx(N, abs=0.003)


def test_the_top_of_a_fine_sweep_is_no_cycle(reduced):
    levels = [1e5, 2e5, 3.8e5, 4e5, 3.8e5, 2e5]
    assert fluxes(reduced(tube(np.repeat(levels, 200)), TUBE)) == pytest.approx(levels, rel=0.002)


def test_a_sensor_that_falls_out_and_comes_back_with_an_offset_is_no_setting(reduced):
    columns = rod(lagging(np.repeat([1e5, 2e5, 2e5, 2e5, 4e5], 500)))
    columns["R2 (°C)"][1000:1150] = 40.0
    columns["R2 (°C)"][500:1000] -= 1.2
    result = reduced(columns, BARE_ROD)
    assert fluxes(result) == pytest.approx([1e5, 2e5, 4e5], rel=0.005)
    assert "from 5" in only(result.warnings, "stretch_left_out").message


def test_a_sensor_that_jumps_by_a_few_tenths_is_no_setting(reduced):
    columns = rod(np.full(1500, 5e4))
    columns["R2 (°C)"][:600] -= 0.3
    assert fluxes(reduced(columns, BARE_ROD)) == pytest.approx([5e4], rel=0.01)
    assert len(fluxes(reduced(columns, BARE_ROD, 'log_holds = "steps"\n'))) == 2


def test_a_rod_that_is_still_on_its_way_has_not_settled(reduced):
    flux = 4e5 - 3e5 * np.exp(-np.arange(150) / 50)
    assert reasons(reduced(rod(flux), BARE_ROD)) == ["not settled"]


@pytest.mark.parametrize("pressure", ["", ', pressure = "1.01325 bara"'], ids=["no gauge", "gauge"])
def test_a_pool_that_drifts_has_not_settled_although_the_superheat_has(write, pressure):
    time = np.arange(600.0)
    pool = BOILS + 0.3 - 0.0015 * time
    write(csv_text({"t (s)": time, "q (W/m2)": 1e5 + 0 * time, "w (°C)": pool + 10, "s (°C)": pool}))
    keys = 'runs = [{ id = "A", logs = "log.csv" }]\n'
    keys += f'channels = {{ flux = "q", wall = "w", saturation = "s"{pressure} }}'
    assert reasons(heatfit.reduce_study(write(HEAD + keys, "study.toml"))) == ["not settled"]


RISE_AND_HOLD = np.interp(np.arange(1500), [0, 300], [3e4, 5e5])


def test_a_rise_to_a_long_hold_is_an_approach_and_is_named(reduced):
    result = reduced(tube(RISE_AND_HOLD), TUBE)
    assert fluxes(result) == pytest.approx([5e5], rel=0.002)
    assert 'log_holds = "ramp"' in only(result.warnings, "stretch_left_out").message


@pytest.mark.parametrize("stated", [{"keys": 'log_holds = "ramp"\n'}, {"run": ', log_holds = "ramp"'}])
def test_a_stated_ramp(reduced, stated):
    result = reduced(tube(RISE_AND_HOLD), TUBE, **stated)
    assert result.data["correlations"]["water"]["n"].value == pytest.approx(N, abs=0.02)
    assert "stretch_left_out" not in codes(result.warnings)


def test_a_log_that_is_said_to_hold_one_point(reduced):
    result = reduced(tube(np.repeat([1e5, 2e5], 300)), TUBE, 'log_holds = "one point"\n')
    assert fluxes(result) == pytest.approx([2e5], rel=0.002)
    assert "from 0 to 299 s" in only(result.warnings, "stretch_left_out").message


def test_a_ramp_on_either_side_of_a_long_hold(reduced):
    result = reduced(tube(np.interp(np.arange(2400), [0, 700, 1700, 2400], [3e4, 2e5, 2e5, 7e5])), TUBE)
    assert sum(flux > 2.1e5 for flux in fluxes(result)) >= 4
    assert any(flux < 1.9e5 for flux in fluxes(result)) or "stretch_left_out" in codes(result.warnings)


def test_a_logged_surface_needs_no_heater(write, cli):
    flux = np.repeat(LEVELS, 20)
    log = write(csv_text({"t (s)": 5.0 * np.arange(80), "q (W/m2)": flux, "Surface (°C)": 100 + superheat_at(flux)}))
    assert cli("init", log.parent, "--kind", "boiling").status == 0
    assert "\n[heater]" not in (log.parent / "study.toml").read_text(encoding="utf-8")
    keys = (
        'runs = [{ id = "A", logs = "log.csv" }]\nchannels = { flux = "q", wall = "Surface", saturation = "100 degC" }'
    )
    fitted = heatfit.reduce_study(write(HEAD + keys, "study.toml")).data["correlations"]["water"]
    assert (fitted["A"].value, fitted["n"].value) == pytest.approx((3, N), rel=1e-3)


def test_one_cause_in_many_runs_is_one_warning(write):
    for number, level in enumerate([*LEVELS, 6e5]):
        write(readings(np.arange(100.0), rod(np.full(100, level), np.full(100, 2 * level)), number), f"{number}.csv")
    result = heatfit.reduce_study(write(HEAD + 'find_runs.logs = "*.csv"\n' + ROD, "study.toml"))
    assert only(result.warnings, "heat_balance").where == "5 runs of series water"

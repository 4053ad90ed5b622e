import json
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import heatfit
import oil_rig
from heatfit import PowerOfTemperature, heating_time
from heatfit.studies.vessel.correlation.prediction import predictions
from oil_rig import codes, edit, write_campaign

KCAL = 1.163
BATCH = {"mass": 1660, "cp": 2300, "area": 7}
PLAIN = (
    'mass = "1000 kg"\ncp = "4 kJ/(kg K)"\narea = "5 m2"\nstart = "20 degC"\nend = "80 degC"\nservice = "120 degC"\n'
)


@pytest.fixture
def solve(write):
    def solve(*cases):
        entries = "".join(f'[[cases]]\nid = "{number}"\n{case}\n' for number, case in enumerate(cases))
        return heatfit.reduce_study(write(f'format = 1\nkind = "heating-time"\n{entries}', "time/study.toml"))

    return solve


def test_lienerths_recomputed_values(root):
    cases = {case["id"]: case for case in heatfit.reduce_study(root / "raw_data/lienerth-1960").data["cases"]}
    minutes = {name: case["time"] / 60 for name, case in cases.items()}
    assert [round(minutes[name], 2) for name in ("example", "eq-19", "constant-k")] == [51.64, 52.54, 60.04]
    assert [round(minutes[name], 1) for name in ("to-160", "half-speed", "half-speed-eq-19")] == [42.1, 81.6, 78.8]
    assert round(float(heatfit.time_at_speed(42, 0.5)), 1) == 66.4
    assert [round(100 * state["approximation_error"], 1) for state in cases["eq-19"]["at"]] == [-7.5, -0.2, 8.3]
    assert round(3600 * cases["example"]["at"][0]["condensate"]) == 400
    assert cases["kraussold"]["at"][0]["outer_film"] / KCAL == pytest.approx(7594, rel=0.01)
    limits = [
        round(cases[name]["limits"][key], 1) for key in ("practical", "economic") for name in ("m-2", "example", "m-4")
    ]
    assert limits == [159.7, 165.5, 169.0, 134.4, 147.5, 155.4]


def test_kraussolds_film_follows_the_viscosity(solve, write):
    """The bundled oil cannot check this, because its viscosity was inferred from the paper's α."""
    viscosities = {t: 0.4 * (20 / t) ** 2.5 for t in range(10, 131, 5)}
    rows = "".join(f"{t},900,2000,{viscosity},0.13\n" for t, viscosity in viscosities.items())
    write(f"t (°C),d (kg/m3),c (J/kgK),m (Pa s),k (W/mK)\n{rows}", "time/liquid.csv")
    (case,) = solve(
        PLAIN.replace("4 kJ", "2 kJ") + 'correlation = "kraussold"\nproperties = "liquid.csv"\nspeed = "120 rpm"\n'
        'diameter = "1.2 m"\nimpeller_diameter = "0.5 m"\nouter_resistance = "0 m2K/W"\n'
        'report_at = ["30 degC", "70 degC"]'
    ).data["cases"]
    for state, viscosity in zip(case["at"], (viscosities[30], viscosities[70]), strict=True):
        reynolds = 0.5**2 * 2 * 900 / viscosity
        prandtl = viscosity * 2000 / 0.13
        assert state["alpha"] == pytest.approx(0.4 * reynolds**0.66 * prandtl**0.33 * 0.13 / 0.5, rel=1e-5)
    assert case["viscosity_exponent"] == pytest.approx(2.5, abs=0.001)


@given(st.floats(1, 150), st.floats(1, 300), st.floats(0.01, 0.9999), st.sampled_from([0, 1]))
def test_quadrature_matches_the_closed_forms(start, service, share, exponent):
    end, law = start + share * (service - start), PowerOfTemperature(4.0, exponent)
    if abs(service - start) > 1:
        closed = heating_time(law, start, end, service, **BATCH)
        assert heating_time(lambda t: law(t), start, end, service, **BATCH) == pytest.approx(closed, rel=1e-8)


def test_cooling_by_a_stream_against_the_differential_equation():
    def slope(time, t):
        return np.expm1(-30 * t**0.6 * 7 / 3000) * 3000 / (1660 * 2300) * (t + 10)

    time = heating_time(PowerOfTemperature(30, 0.6), 90, 15, -10, capacity_rate=3000, **BATCH)
    assert solve_ivp(slope, (0, time), [90.0], rtol=1e-10).y[0, -1] == pytest.approx(15, abs=1e-6)


def test_the_papers_steps():
    assert heatfit.viscosity_exponent([20, 50, 100], [5 * t**-2.5 for t in (20, 50, 100)]) == pytest.approx(2.5)
    law, error = heatfit.approximate_k(lambda t: 3 * t**0.8, 40, 170)
    assert (law.coefficient, law.exponent, error) == pytest.approx((3, 0.8, 0), abs=1e-9)
    assert heatfit.temperature_limit(400, 20, 120, 2) == pytest.approx(70)
    assert heatfit.temperature_limit(PowerOfTemperature(1, 1), 40, 180, 3) == pytest.approx(165.5, abs=0.05)
    assert heatfit.temperature_limit(PowerOfTemperature(1, 1), 60, -20, 3) == pytest.approx(-10 + np.sqrt(1700))


def test_forms_of_k_and_the_inverse_questions(solve, write):
    write("t (°F),k (Btu/h ft2 F)\n32,88.0551\n212,88.0551\n", "time/k.csv")
    exact = 1600 * np.log(2.5)
    result = solve(
        PLAIN + 'k = "500 +/- 25 W/m2K"\nspeed = "100 rpm"\nwithin = "20 min"',
        PLAIN + 'k = { table = "k.csv" }',
        PLAIN
        + 'alpha = "1000 W/m2K"\nouter_film = "2000 W/m2K"\nwall_thickness = "10 mm"\nwall_conductivity = "20 W/mK"',
        PLAIN.replace("120 degC", "1.9867 bara")
        + 'alpha = "1000 W/m2K"\nouter_resistance = "1e-3 m2K/W"\nspeed = "1 Hz"\nwithin = "10 min"',
    )
    first, *_, last = result.data["cases"]
    assert [case["time"] for case in result.data["cases"]] == pytest.approx([exact] * 4, rel=1e-4)
    assert first["time_estimate"].u == pytest.approx(0.05 * exact, rel=0.001)
    assert first["needed"]["speed"] == pytest.approx(100 / 60 * (exact / 1200) ** (1 / 0.66))
    assert first["needed"]["service"] == pytest.approx(80 + 60 / np.expm1(0.75))
    assert (last["needed"]["speed"], codes(result.warnings)) == (None, {"unreachable"})


@pytest.mark.parametrize(
    ("name", "c", "a", "b", "length"),
    [
        ("kraussold", 0.4, 0.66, 0.33, 0.5),
        ("chilton-drew-jebens", 0.36, 2 / 3, 1 / 3, 1.2),
        ("vimmer-impeller", 0.343, 2 / 3, 1 / 3, 1.2),
        ("vimmer-impeller-baffled", 0.39, 2 / 3, 1 / 3, 1.2),
        ("vimmer-anchor", 0.46, 0.62, 1 / 3, 1.2),
    ],
)
def test_named_correlations_each_with_its_own_length(solve, write, name, c, a, b, length):
    write("t (°C),d (kg/m3),c (J/kgK),m (cP),k (W/mK)\n0,1000,4000,5,0.5\n130,1000,4000,5,0.5\n", "time/liquid.csv")
    rig = (
        'properties = "liquid.csv"\nspeed = "60 rpm"\ndiameter = "1.2 '
        'm"\nimpeller_diameter = "0.5 m"\nouter_resistance = "0 m2K/W"'
    )
    (case,) = solve(f'{PLAIN}{rig}\ncorrelation = "{name}"').data["cases"]
    assert case["time"] == pytest.approx(8e5 * np.log(2.5) / (c * 5e4**a * 40**b * 0.5 / length))


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (PLAIN.replace("120 degC", "80 degC") + 'k = "500 W/m2K"', "can never heat"),
        (PLAIN.replace("120 degC", "10 degC") + 'k = "500 W/m2K"', "can never heat"),
        (PLAIN.replace('"20 degC', '"0 degC') + 'k = { coefficient = "4 W/m2K", exponent = 1 }', "at or below 0 °C"),
        (PLAIN + 'alpha = "500 W/m2K"', "Give outer_film"),
        (PLAIN + 'correlation = "chilton"', "chilton-drew-jebens"),
        (PLAIN + 'correlation = { study = "." }', 'not a study of kind "vessel"'),
    ],
)
def test_refusals_leave_the_other_cases(solve, case, words):
    result = solve(case, PLAIN + 'k = "500 W/m2K"')
    assert words in result.left_out[0].message
    assert "study.toml, line" in result.left_out[0].where
    assert [case["id"] for case in result.data["cases"]] == ["1"]


def case_for(run, study):
    start, end = run.readings.body.mean()[[0, -1]]
    flow = run.readings.others.get("coolant_flow")
    return (
        f'correlation = {{ study = "{study}", series = "{run.input.series}" }}\nspeed = "{run.speed} Hz"\n'
        f'start = "{start} degC"\nend = "{end} degC"\nservice = "{run.readings.service.mean().mean()} degC"\n'
        + (f'coolant_flow = "{flow.mean().mean()} kg/s"\n' if flow else "")
    )


@pytest.fixture(scope="module")
def check_runs(shared):
    return heatfit.reduce_study(shared / "checks/vessel").details.runs


@pytest.mark.slow
@pytest.mark.parametrize("method", ["wall", "wilson"])
@pytest.mark.parametrize("left_out", ["H01", "C04", "C05", "H08"])
def test_a_left_out_run_of_the_check_campaign(shared, check_runs, solve, tmp_path, left_out, method):
    study = shutil.copytree(shared / "checks/vessel", tmp_path / "vessel", copy_function=shutil.copyfile) / "study.toml"
    run = check_runs[left_out]
    edit(study, "[fit]", f'[[exclude]]\nrun = "{left_out}"\nreason = "to be predicted"\n[fit]\nmethod = "{method}"')
    (case,) = solve(case_for(run, "../vessel") + 'wall_start = "settled"').data["cases"]
    assert case["time"] == pytest.approx(np.ptp(run.readings.window), rel=0.03)


@pytest.mark.parametrize("mode", [pytest.param("H", marks=pytest.mark.slow), "C"])
def test_a_new_speed_on_the_oil_rig_from_a_cold_start(solve, tmp_path, cli, mode):
    oil_rig.edit(
        write_campaign(tmp_path / "oil") / "study.toml", "[series.turbine]", "[series.turbine]\nbaffled = true"
    )
    start, end, service = (25, 115, oil_rig.STEAM) if mode == "H" else (115, 35, oil_rig.WATER)
    case = f'correlation.study = "../oil"\nstart = "{start} degC"\nend = "{end} degC"\nservice = "{service} degC"\n'
    case += 'coolant_flow = "0.12 kg/s"\n' * (mode == "C")
    result = solve(case + 'speed = "280 rpm"', case + 'speed = "10 rpm"')
    time = result.data["cases"][0]["time_estimate"]
    assert time.value == pytest.approx(oil_rig.history(mode, 280)[-1] - oil_rig.OPEN, rel=0.01)
    assert 0 < time.u < 0.01 * time.value
    assert ("outside_fitted_range", "case 1") in [(notice.code, notice.where) for notice in result.warnings]
    assert not any("Re runs" in notice.message for notice in result.warnings if notice.where == "case 0")
    assert cli("run", tmp_path / "time", "--out", tmp_path / "out", "--no-figures").status == 0
    stored = json.loads((tmp_path / "out/time/results.json").read_text())
    assert stored["source"] == "simulated"
    assert "../oil/H1.csv" in [each["path"] for each in stored["inputs"]]


def test_the_vessel_report_predicts_each_run(oil):
    details = oil.details
    predicted = predictions(details.fit, ["turbine"])
    for run in details.runs.values():
        truth = np.interp(predicted[run.id].time, *oil_rig.history(run.id[0], round(60 * run.speed))[:2])
        assert predicted[run.id].probe == pytest.approx(truth, abs=0.4)


def test_lienerths_figures_follow_the_paper(root):
    plots = {plot.name: plot for plot in heatfit.reduce_study(root / "raw_data/lienerth-1960").report.content.plots()}
    paper = ["viscosity-kraussold", "coefficients-eq-19", "limits"]
    assert [name for name in plots if name in paper] == paper
    assert "generated" in plots["viscosity-kraussold"].columns[0][0].layers[0].label
    curves = plots["limits"].columns[0][0].layers[:3]
    assert [curve.label for curve in curves] == ["m = 2", "m = 3", "m = 4"]
    # Eq. 21 by hand, in thousandths: 40^p is 11.696, 40 and 136.80, and the steam is 140 K hotter.
    assert [curve.y[0] for curve in curves] == pytest.approx([0.6107, 0.17857, 0.05221], rel=1e-3)


def test_cases_of_one_exponent_are_told_apart_by_their_titles(solve):
    law = 'k = { coefficient = "4 W/(m2 K)", exponent = 1 }\n'
    plots = solve(f'{PLAIN}{law}title = "Oil"', PLAIN + law).report.content.plots()
    for plot in plots:
        assert [layer.label for layer in plot.columns[0][0].layers[:2]] == ["Oil", "1"]

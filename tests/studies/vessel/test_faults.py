from itertools import product

import numpy as np
import pytest

import heatfit
from oil_rig import A, C, assert_recovers, codes, edit, write_campaign

HALVES = {
    "all heating": ("H1", "H2", "H3", "H4"),
    "the slow": ("H1", "C1", "H2", "C2"),
    "the last": ("H3", "C3", "H4", "C4"),
}


def later(columns, share=0.4):
    return np.arange(len(columns["Time (s)"])) > share * len(columns["Time (s)"])


def spiking(values, columns):
    random = np.random.default_rng(len(values))
    return values + (random.random(len(values)) < 0.04) * random.choice([-30, 25], len(values))


FAULTS = {
    "stuck throughout": ("sensor_stuck", lambda w, c: np.full(len(w), w[0])),
    "stuck later": ("sensor_stuck", lambda w, c: np.where(later(c), w[np.argmax(later(c))], w)),
    "stuck with noise": (
        "sensor_stuck",
        lambda w, c: np.where(later(c), w[np.argmax(later(c))] + c["T1 (°C)"] - c["T2 (°C)"], w),
    ),
    "loose to the batch": ("sensor_loose", lambda w, c: c["T1 (°C)"] + 0.7 * (w - c["T1 (°C)"])),
    "loose to the room": ("sensor_loose", lambda w, c: np.where(later(c), 20 + 0.75 * (w - 20), w)),
    "offset": ("sensor_loose", lambda w, c: w + 8),
    "reversed": ("sensor_reversed", lambda w, c: 44 - w),
    "spiking": ("sensor_spikes", spiking),
    "overloading": ("missing_readings", lambda w, c: np.where(later(c), 9.9e37, w)),
    "pinned at full scale": ("sensor_open", lambda w, c: 1372 + c["T1 (°C)"] - c["T2 (°C)"]),
    "open": ("sensor_open", lambda w, c: w * np.nan),
}


def tampered(folder, column, change, runs):
    def tamper(name, columns):
        if name in runs:
            columns[column] = change(columns[column], columns)

    return write_campaign(folder, tamper=tamper)


# Each of the screening's verdicts once, and each half at least once.
QUICK = {
    ("stuck with noise", "all heating"),
    ("loose to the batch", "the slow"),
    ("reversed", "the last"),
    ("spiking", "the last"),
    ("pinned at full scale", "the slow"),
}


@pytest.mark.parametrize(
    ("fault", "half"),
    [pytest.param(*case, marks=() if case in QUICK else pytest.mark.slow) for case in product(FAULTS, HALVES)],
)
def test_one_bad_wall_sensor_in_half_of_the_runs(tmp_path, fault, half):
    sensor = "W1" if half == "the slow" else "W4"  # the lowest and the highest, whose loss would shift the mean most
    code, change = FAULTS[fault]
    result = heatfit.reduce_study(tampered(tmp_path, f"{sensor} (°C)", change, HALVES[half]))
    assert not result.left_out
    assert all(sensor in str(notice) for notice in result.warnings)
    for run in HALVES[half]:
        assert any(notice.code == code and run in notice.where for notice in result.warnings)
    correlation = result.details.correlations["turbine"]
    assert correlation.reduced_nusselt == pytest.approx(C * correlation.points.reynolds**A, rel=0.03)
    assert_recovers(result.data["correlations"]["turbine"], curve_within=0.005)


def test_two_batch_sensors(tmp_path):
    stuck = heatfit.reduce_study(tampered(tmp_path / "a", "T2 (°C)", FAULTS["stuck with noise"][1], ["H2"]))
    assert 'run H2, batch sensor "T2"' in [notice.where for notice in stuck.warnings if notice.code == "sensor_stuck"]
    assert_recovers(stuck.data["correlations"]["turbine"], curve_within=0.005)
    apart = heatfit.reduce_study(tampered(tmp_path / "b", "T2 (°C)", lambda t, c: t + 4, ["H2"]))
    assert [notice.where for notice in apart.warnings if notice.code == "sensors_disagree"] == ["run H2, batch"]


def test_a_glitch_in_the_only_service_sensor(tmp_path):
    result = heatfit.reduce_study(
        tampered(tmp_path, "In (°C)", lambda t, c: np.where(c["Time (s)"] == 400, 127, t), ["C1"])
    )
    (notice,) = result.warnings
    assert (notice.code, notice.where) == ("sensor_spikes", 'run C1, coolant_in sensor "In"')
    assert "at 400 s" in notice.message


@pytest.mark.parametrize(
    ("column", "change", "run", "code"),
    [
        ("Steam (bara)", lambda p, c: p * (1 + 0.05 * np.sin(c["Time (s)"] / 40)), "H1", "unsteady_steam"),
        ("Flow (kg/h)", lambda w, c: w * (1 + 0.15 * later(c)), "C1", "unsteady_flow"),
        ("Bucket (kg)", lambda m, c: 1.2 * m, "H3", "heat_balance"),
    ],
)
def test_faults_of_the_process(tmp_path, column, change, run, code):
    result = heatfit.reduce_study(tampered(tmp_path, column, change, [run]))
    assert [notice.where[:6] for notice in result.warnings if notice.code == code] == [f"run {run}"]


@pytest.mark.parametrize(
    ("old", "new", "code", "where"),
    [
        ('speed = "350 rpm"', 'speed = "280 rpm"', "outlying_run", "run H3"),
        ("e = 0.14", "e = 0", "modes_differ", "series turbine"),
        ('id = "H1"', 'id = "H1"\nchannels.steam_pressure = "1.8 bara"', "wall_beyond_service", "run H1"),
        ('"H2.csv"', '"H1.csv"', "same_readings", "run H2"),
        ('mass = "45 kg"', 'mass = "45 g"', "implausible_input", "study"),
        ('b = "1/3"', 'b = "free"', "exponents_tied", "series turbine"),
        ('["T1", "T2"]', '["T1", "W1"]', "bad_value", "run H1"),
    ],
)
def test_faults_of_the_study(tmp_path, old, new, code, where):
    edit(write_campaign(tmp_path) / "study.toml", old, new)
    result = heatfit.reduce_study(tmp_path)
    assert any(notice.code == code and notice.where.startswith(where) for notice in result.warnings + result.left_out)


def test_exponents_that_one_speed_cannot_separate(tmp_path):
    edit(write_campaign(tmp_path, speeds=[200, 200]) / "study.toml", 'b = "1/3"', 'b = "free"')
    result = heatfit.reduce_study(tmp_path)
    assert (result.data["correlations"], codes(result.left_out)) == ({}, {"exponents_tied"})


def test_exclusions_with_their_reasons(tmp_path, cli):
    study = tampered(tmp_path / "oil", "T2 (°C)", lambda t, c: t + 4, ["H2"]) / "study.toml"
    entries = [
        'run = "C4"\nreason = "The belt slipped"',
        'run = "H2"\nsensor = "t2"\nreason = "Pulled out"',
        'run = "C1"\nspan = ["0 s", "5 min"]\nreason = "Lid open"',
        'sensor = "W1"\nreason = "Never calibrated"',
    ]
    study.write_text(study.read_text() + "".join(f"[[exclude]]\n{entry}\n" for entry in entries))
    result = heatfit.reduce_study(study)
    assert [run["id"] for run in result.data["runs"]] == ["H1", "C1", "H2", "C2", "H3", "C3", "H4"]
    assert result.data["runs"][1]["window_s"][0] > 300
    assert codes(result.warnings) == {"excluded", "sensor_filled_in"}
    assert cli("run", study, "--out", tmp_path / "out", "--no-figures").status == 0
    assert "The belt slipped" in (tmp_path / "out/oil/report.html").read_text("utf-8")
    edit(study, 'run = "C4"', 'run = "C5"')
    assert "no run C5" in heatfit.reduce_study(study).left_out[0].message


def test_the_mugs_line_is_curved(shared):
    for window in ({}, {"start": 20, "stop": 120}):
        assert "curved_line" in codes(
            heatfit.transient(shared / "public/measured/cooling-mug.csv", "temp", 25, **window).warnings
        )


def test_heat_loss_and_stirrer_power(write):
    """dt/dτ = [300·(90 − t) − 40·(t − 20) + 500]/2e5 has a closed form."""
    time = np.arange(0.0, 2400, 10)
    final = (300 * 90 + 40 * 20 + 500) / 340
    write("t (s),T (°C)\n" + "".join(f"{s},{final - (final - 20) * np.exp(-340 * s / 2e5):.4f}\n" for s in time))
    write("t (°C),d (kg/m3),c (J/kgK),m (cP),k (W/mK)\n0,1000,4000,1,0.6\n100,1000,4000,1,0.6\n", "liquid.csv")
    study = write(
        'format = 1\nkind = "vessel"\nbatch = { mass = "50 kg", properties = "liquid.csv" }\n'
        'channels = { batch = "T", jacket = "90 degC" }\n[series.a]\nimpeller_diameter = "0.1 m"\npower_number = 50\n'
        '[vessel]\ndiameter = "0.4 m"\narea = "0.5 m2"\nheat_loss = "40 W/K"\nroom_temperature = "20 degC"\n'
        '[[runs]]\nid = "1"\nspeed = "600 rpm"\nlogs = "log.csv"\n',
        "study.toml",
    )
    assert heatfit.reduce_study(study).data["runs"][0]["k"].value == pytest.approx(600, rel=1e-3)
    edit(study, 'id = "1"', 'id = "1"\nstirrer_power = "0 W"')
    # Unexplained, the stirrer's 500 W pass in part for an offset, and in part for a larger k.
    assert heatfit.reduce_study(study).data["runs"][0]["k"].value != pytest.approx(600, rel=0.01)
    edit(study, "[series.a]", "fit.corrections = false\n[series.a]")
    assert "not_used" in codes(heatfit.reduce_study(study).warnings)


def test_a_coolants_inlet_and_outlet_exchanged_where_no_flow_tells(tmp_path):
    study = write_campaign(tmp_path, speeds=[200]) / "study.toml"
    edit(study, 'coolant_flow = "Flow"\n', "")
    assert "channels_swapped" not in codes(heatfit.reduce_study(study).warnings)
    edit(study, 'coolant_in = "In"\ncoolant_out = "Out"', 'coolant_in = "Out"\ncoolant_out = "In"')
    assert "channels_swapped" in codes(heatfit.reduce_study(study).warnings)

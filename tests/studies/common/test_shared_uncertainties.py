"""Stated uncertainties that reach a result through a channel. The expected values are central differences."""

import numpy as np
import pytest

import heatfit
from heatfit.physics.thermocouple import thermocouple_voltage
from oil_rig import csv_text, edit, write_campaign

TIME = np.arange(0.0, 1200, 5)
RIG = """format = 1
kind = "vessel"
batch = { mass = "100 kg", fluid = "water" }
vessel = { diameter = "0.5 m", area = "0.8 m2" }
series.a.impeller_diameter = "0.2 m"
runs = [{ id = "1", speed = "100 rpm", logs = "log.csv" }]
"""
HEATED = 90 - 70 * np.exp(-1.5e-3 * TIME)
VOLTS = thermocouple_voltage(HEATED, "K") - thermocouple_voltage(25, "K")
COLUMNS = {
    "t (s)": TIME,
    "Heated (°C)": HEATED,
    "Cooled (°C)": 20 + 60 * np.exp(-6e-4 * TIME),
    "U (mV)": 1000 * VOLTS,
    "U2 (mV)": 1000 * VOLTS,
    "p (barg)": 0 * TIME - 0.311,
    "R (%)": 50 + 0 * TIME,
}
CASES = {
    "cold junction": (
        'channels.jacket = "90 degC"\n'
        'channels.batch = {{ columns = ["U", "U2"], thermocouple = "K", cold_junction = "{} degC" }}',
        25,
        0.2,
    ),
    "ambient pressure": (
        'ambient_pressure = "{} bar"\nchannels = {{ batch = "Heated", steam_pressure = "p" }}',
        1.013,
        0.005,
    ),
    "full scale of R": (
        'channels.batch = "Cooled"\nchannels.coolant_in = "20 degC"\n'
        'channels.coolant_flow = {{ column = "R", full_scale = "{} kg/h" }}',
        720,
        10,
    ),
}


@pytest.mark.parametrize("source", CASES)
def test_a_channels_stated_input_reaches_k(write, source):
    lines, value, u = CASES[source]
    write(csv_text(COLUMNS))

    def k(text):
        return heatfit.reduce_study(write(RIG + lines.format(text), "study.toml")).data["runs"][0]["k_line"]

    budget = {part.source: part.u for part in k(f"{value} +/- {u}").budget}
    assert budget[source] == pytest.approx(abs(k(value + u).value - k(value - u).value) / 2, rel=0.02)


def test_the_condensates_uncertainty_reaches_the_heat_balance(tmp_path):
    edit(write_campaign(tmp_path) / "study.toml", '"cumulative"', '"cumulative", uncertainty = "4 %"')
    balance = heatfit.reduce_study(tmp_path).details.runs["H1"].heat_balance
    assert balance.u == pytest.approx(0.04 * balance.value, rel=1e-3)


@pytest.mark.parametrize(("case", "expected"), [("cold-junction", 60), ("full-scale", 15), ("ambient", 9)])
def test_the_shared_cases(shared, case, expected):
    result = heatfit.reduce_study(shared / f"faults/vessel/uncertain-{case}")
    assert result.data["runs"][0]["k_line"].u == pytest.approx(expected, rel=0.05)
    assert "uncertainty_ignored" not in [notice.code for notice in result.warnings]


def test_an_uncertainty_that_nothing_uses_is_named_by_its_key(write):
    write(csv_text(COLUMNS))
    study = RIG + 'ambient_pressure = "1 +/- 0.01 bar"\nchannels = { batch = "Heated", jacket = "90 +/- 0.2 degC" }'
    result = heatfit.reduce_study(write(study, "study.toml"))
    (notice,) = [notice for notice in result.warnings if notice.code == "uncertainty_ignored"]
    assert "ambient_pressure" in notice.where

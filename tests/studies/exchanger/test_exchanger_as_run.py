"""Simulated exchanger logs whose inlets drift or cycle, and whose flows are noted by hand."""

import ht
import numpy as np
import pytest
from scipy.signal import lfilter

import heatfit
from oil_rig import codes, csv_text

FLOWS = np.geomspace(0.05, 0.3, 6)
CONDUCTANCES = 1 / (1e-3 + 1.2e-4 * FLOWS**-0.8)
STUDY = """format = 1
kind = "exchanger"
source = "simulated"
exchanger.arrangement = "counterflow"
streams.hot = { cp = "4180 J/(kg K)", inlet = "hi", outlet = "ho", flow = "P" }
streams.cold = { cp = "4180 J/(kg K)", inlet = "ci", outlet = "co", flow = "p" }
"""


def columns_of(rows=200, hot_inlet=lambda time: 65 + 0 * time, lag=10.0, subtype="counterflow", hot_flow=0.4):
    time, step = 2.0 * np.arange(6 * rows), np.repeat(np.arange(6), rows)
    rates = 4180 * FLOWS
    weaker, stronger = np.minimum(rates, 4180 * hot_flow), np.maximum(rates, 4180 * hot_flow)
    shares = [
        ht.effectiveness_from_NTU(*each, subtype) for each in zip(CONDUCTANCES / weaker, weaker / stronger, strict=True)
    ]
    duty = (weaker * shares)[step] * (hot_inlet(time) - 15)
    keep, random = np.exp(-2 / lag), np.random.default_rng(1)
    truths = {"hi": hot_inlet(time), "ci": 15 + 0 * time}
    for name, steady in (("ho", hot_inlet(time) - duty / 4180 / hot_flow), ("co", 15 + duty / rates[step])):
        truths[name] = steady[0] + lfilter([1 - keep], [1, -keep], steady - steady[0])
    readings = {f"{name} (°C)": truth + random.normal(0, 0.03, len(time)) for name, truth in truths.items()}
    return {"t (s)": time, "P (kg/s)": hot_flow + 0 * time, "p (kg/s)": FLOWS[step]} | readings


def reduced(write, *logs):
    names = [write(csv_text(log), f"{index}.csv").name for index, log in enumerate(logs)]
    return heatfit.reduce_study(write(f'{STUDY}runs = [{{ id = "A", logs = {names} }}]', "study.toml"))


@pytest.mark.parametrize(
    "changes",
    [
        {"hot_inlet": lambda time: 65 - 0.1 * time / 60},
        {"hot_inlet": lambda time: 65 + np.sin(2 * np.pi * time / 200)},
        {"rows": 4, "lag": 0.01},
    ],
    ids=["a tank that cools", "a thermostat", "four typed rows"],
)
def test_each_flow_gives_a_fitted_point(write, changes):
    points = reduced(write, columns_of(**changes)).data["points"]
    assert [point["left_out"] for point in points] == [None] * 6
    assert [point["kF"].value for point in points] == pytest.approx(CONDUCTANCES, rel=0.01)


def test_flows_noted_just_before_each_change_beside_a_column_of_nearly_that_name(write):
    log = columns_of()
    del log["p (kg/s)"]
    result = reduced(write, log, {"t (s)": 380.0 + 400 * np.arange(6), "p (kg/s)": FLOWS})
    assert [point["streams"]["cold"]["flow"] for point in result.data["points"]] == pytest.approx(FLOWS, abs=1e-4)
    assert "flow_assumed" in codes(result.warnings)


def test_parallel_flow_that_is_stated_as_counterflow(write):
    assert "other_arrangement" in codes(reduced(write, columns_of(subtype="parallel", hot_flow=0.1)).warnings)
    assert "other_arrangement" not in codes(reduced(write, columns_of(hot_flow=0.1)).warnings)

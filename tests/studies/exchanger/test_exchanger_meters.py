"""An orifice, a bucket whose times rise from row to row, and the properties of a lab's handout."""

import numpy as np
import pytest

import heatfit
import pipe_rig as rig
from notices import only, refusal
from oil_rig import edit

DROPS = "Orifice dp (kPa),Air in (°C),Air out (°C)\n0.5,26.0,67.7\n2.0,26.0,63.9\n"
AIR = f"""{rig.HEAD}streams.steam.steam_temperature = "100 degC"
[streams.air]
fluid = "air"
gas_pressure = "1 bara"
inlet = "Air in"
outlet = "Air out"
flow = "Orifice dp"
"""


def through(write, orifice):
    write(DROPS, "table.csv")
    return heatfit.reduce_study(write(f"{AIR}{orifice}", "study.toml"))


@pytest.mark.parametrize(
    ("keys", "density", "approach"),
    [("", 1e5 / (287.05 * 299.15), 1), (', density = "1.3 kg/m3", pipe_diameter = "32 mm"', 1.3, 15 / 16)],
)
def test_an_orifices_drop_gives_the_flow(write, keys, density, approach):
    result = through(write, f'orifice = {{ bore = "16 mm", coefficient = "0.62 +/- 0.0124"{keys} }}')
    expected = 0.62 * np.pi * 0.008**2 * np.sqrt(2 * density * np.array([500, 2000]) / approach)
    assert [point["streams"]["air"]["flow"] for point in result.data["points"]] == pytest.approx(expected, rel=5e-4)
    conductance = result.data["points"][0]["kF"]
    (part,) = [part for part in conductance.budget if "coefficient" in part.source]
    assert (part.u / conductance.value, result.warnings) == (pytest.approx(0.02), ())


@pytest.mark.parametrize(
    ("orifice", "advice"),
    [
        ("", "orifice = {"),
        ('orifice = { bore = "16 mm", coefficient = 62 }', "0.62"),
        ('orifice = { bore = "16 mm", coefficient = 0.6, pipe_diameter = "12 mm" }', "wider"),
    ],
)
def test_an_orifice_that_is_missing_or_wrong(write, orifice, advice):
    assert advice in refusal(through, write, orifice).message


def test_a_draft_finds_the_orifice(write, tmp_path):
    write(DROPS, "table.csv")
    study = heatfit.draft_study(tmp_path, "exchanger")
    for key, value in {
        "steam_temperature": "100 degC",
        "bore": "16 mm",
        "coefficient": 0.62,
        "arrangement": "parallel",
    }.items():
        edit(study, f'{key} = "FILL IN"', f'{key} = "{value}"')
    assert heatfit.reduce_study(study).data["points"][0]["kF"].value == pytest.approx(3.57, rel=5e-3)


def buckets(write, header, times):
    rows = [[time, 70, 60 - 2 * row, 15, 17] for row, time in enumerate(times)]
    write(rig.table(f"{header},Hot in (°C),Hot out (°C),Cold in (°C),Cold out (°C)", rows), "table.csv")


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("Fill time (s)", [10, 20, 30, 40]),
        ("Time (s)", [10, 14, 21, 33]),
        ("Time (s)", [10, 33, 14, 12]),
        ("Time (min)", ["0:10", "0:14", "0:21", "0:33"]),
    ],
)
def test_a_draft_takes_bucket_times_for_durations(write, tmp_path, header, times):
    buckets(write, header, times)
    study = heatfit.draft_study(tmp_path, "exchanger")
    edit(study, 'arrangement = "FILL IN"', 'arrangement = "counterflow"')
    edit(study, 'flow = "FILL IN"', 'flow = "1 kg"')
    points = heatfit.reduce_study(study).data["points"]
    assert (len(points), points[0]["streams"]["hot"]["flow"]) == (4, pytest.approx(0.1))


@pytest.mark.parametrize(
    ("header", "times"),
    [("Time (s)", [0, 10, 25, 60]), ("Time (s)", [30, 60, 90, 120]), ("Time (min)", [2, 5, 10, 20])],
)
def test_a_short_log_keeps_its_clock(write, tmp_path, header, times):
    buckets(write, header, times)
    assert "[find_runs]" in heatfit.draft_study(tmp_path, "exchanger").read_text("utf-8")


STREAMS = """exchanger.arrangement = "counterflow"
streams.cold = { fluid = "water", inlet = "Cold in", outlet = "Cold out" }
streams.hot = { fluid = "water", inlet = "Hot in", outlet = "Hot out", flow = "1 kg", duration = "Fill time" }
"""


def test_bucket_times_in_a_run_are_named_as_its_clock(write):
    buckets(write, "Fill time (s)", [10, 14, 21, 33])
    text = rig.HEAD.replace("points =", "find_runs.logs =") + STREAMS
    assert 'points = "FILE"' in only(heatfit.reduce_study(write(text, "study.toml")).left_out, "missing_column").message


@pytest.mark.parametrize("viscosity", ["0.5 +/- 0.05 cP", "0.5 +/- 0.05 cSt"])
def test_a_stated_viscosity_outranks_the_fluids(write, viscosity):
    buckets(write, "Fill time (s)", [10, 14, 21, 33])
    stated = f'flow = "1 kg", density = "1 kg/L", viscosity = "{viscosity}"'
    tube = 'exchanger.tube = { stream = "hot", diameter = "5 mm", length = "1 m" }\nfit.exponent = 0.8\n'
    result = heatfit.reduce_study(write(rig.HEAD + tube + STREAMS.replace('flow = "1 kg"', stated), "study.toml"))
    film = result.data["nusselt"]
    assert film["Re_range"][1] == pytest.approx(0.4 / (np.pi * 0.005 * 5e-4))
    (part,) = [part for part in film["C"].budget if part.source == "hot viscosity"]
    assert part.u / film["C"].value == pytest.approx(0.1 * (0.8 - 1 / 3), rel=0.01)

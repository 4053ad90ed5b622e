"""Condensate as labs measure it. Apart from the two students' points, the readings are simulated."""

import numpy as np
import pytest

import heatfit
import oil_rig
from heatfit.units import dimensions as dim
from heatfit.units import parse_quantity
from notices import only, refusal
from oil_rig import codes, csv_text, edit

HEAD = 'format = 1\nkind = "exchanger"\n'
WATER = '[streams.water]\nfluid = "water"\ninlet = "in"\noutlet = "out"\n'
DENSITY = 998.2  # of water at 20 °C


@pytest.fixture
def typed(write):
    def reduce(table, steam, flow='"flow"', more=""):
        write(table, "table.csv")
        text = f'{HEAD}points = "table.csv"\n{more}\n{WATER}flow = {flow}\n'
        text += f'[streams.steam]\nsteam_temperature = "101 degC"\n{steam}\n'
        return heatfit.reduce_study(write(text, "study.toml"))

    return reduce


@pytest.mark.parametrize("level", ['column = "rise"', 'value = "12.5 cm"'])
def test_the_students_stirred_vessel(typed, level):
    steam = f'condensate = {{ {level}, tank_diameter = "0.28 +/- 0.0028 m" }}\nduration = "15 min"'
    table = "in (°C),out (°C),flow (L/min),rise (cm)\n24,36,12,12.5\n"
    flow = '"flow"\ncp = "1 kcal/(kg K)"\ndensity = "1 kg/L"'  # as the students take them
    result = typed(table, steam, flow, more='exchanger.arrangement = "stirred-tank"')
    (point,) = result.data["points"]
    assert point["streams"]["steam"]["flow"] / DENSITY * 3.6e6 == pytest.approx(30.79, abs=0.01)
    assert [point["duty"].value / 1.163, point["kF"].value] == pytest.approx([8640, 155], abs=0.5)
    (by_tank,) = [part.u for part in point["heat_balance"].budget if "tank" in part.source]
    assert by_tank / point["heat_balance"].value == pytest.approx(0.02, rel=1e-3)
    assert (codes(result.warnings), point["left_out"]) == ({"heat_balance"}, None)
    assert "far from closing" in result.warnings[0].message


@pytest.mark.parametrize("flow", ['column = "flow"', 'value = "30 %"'])
@pytest.mark.parametrize("duration", ["time", "5:04 min"])
def test_the_students_condenser(typed, flow, duration):
    table = "in (°C),out (°C),flow (%),V (L),time (min)\n25,52,30,2,5:04\n"
    steam = f'condensate = "V"\nduration = "{duration}"'
    result = typed(table, steam, f'{{ {flow}, full_scale = "18.5 L/min" }}')
    (point,) = result.data["points"]
    assert point["streams"]["water"]["flow"] / 997.05 * 3600 == pytest.approx(0.333, rel=1e-3)
    assert point["streams"]["steam"]["flow"] == pytest.approx(2e-3 * DENSITY / 304, rel=1e-4)
    assert point["kF"].value == pytest.approx(169, abs=0.5)
    assert codes(result.warnings) == {"heat_balance"}


def timed(typed, header, cells, keys=""):
    table = f"in (°C),out (°C),flow (L/min),m (kg),{header}\n" + "".join(f"25,52,6,1.5,{cell}\n" for cell in cells)
    return typed(table, f'condensate = "m"\nduration = {{ column = "time"{keys} }}')


@pytest.mark.parametrize(
    ("header", "cells", "keys", "seconds", "is_assumed"),
    [
        ("time", ["5:04", "4:10", "3:58"], "", [304, 250, 238], True),
        ("time", ["4:10", "5:04", "6:00"], "", [250, 304, 360], True),  # they rise, as a time axis would
        ("time", ["5:04", "4:10"], ', unit = "min"', [304, 250], False),
        ("time (mm:ss)", ["05:04.5", "04:10.0"], "", [304.5, 250], False),
        ("time (h)", ["0:05", "0:04"], "", [300, 240], False),
        ("time (min)", ["5:04", "5", "4.5"], "", [304, 300, 270], False),
        ("time", ["5:04 min", "58 s"], "", [304, 58], False),
        ("time", ["0:05:04", "0:04:10"], "", [304, 250], False),
        ("time (min)", ["05:04:00", "04:10:00"], "", [304, 250], True),  # as a spreadsheet saves 5:04
    ],
)
def test_a_stopwatch_in_a_column(typed, header, cells, keys, seconds, is_assumed):
    result = timed(typed, header, cells, keys)
    assert [1.5 / point["streams"]["steam"]["flow"] for point in result.data["points"]] == pytest.approx(seconds)
    assert ("time_assumed" in codes(result.warnings)) == is_assumed


@pytest.mark.parametrize("cell", ["5:74", "58"])
def test_a_stopwatch_cell_that_says_nothing_clear(typed, cell):
    error = refusal(timed, typed, "time", ["5:04", "4:10", cell])
    assert (error.code, error.where[-6:]) == ("bad_quantity", "line 4")


@pytest.mark.parametrize(
    ("text", "seconds", "u"),
    [("5:04 min", 304, 0), ("1:30 h", 5400, 0), ("1:05:04", 3904, 0), ("5:04,5 min +/- 0.5 s", 304.5, 0.5)],
)
def test_a_stated_stopwatch(text, seconds, u):
    found = parse_quantity(text, dim.TIME)
    assert (found.value, found.u) == pytest.approx((seconds, u))


@pytest.mark.parametrize(
    ("steam", "remedy"),
    [
        ('condensate = "2 L"\nduration = "5:04"', '"5:04 min"'),
        ('condensate = "12 cm"\nduration = "5 min"', "tank_diameter"),
        ('condensate = "2 L"', "duration"),
        ('condensate = { value = "12 cm", tank_diameter = "1 m" }', "duration"),
    ],
)
def test_an_incomplete_measurement_is_refused_with_its_remedy(typed, steam, remedy):
    assert remedy in refusal(typed, "in (°C),out (°C),flow (L/min)\n25,52,6\n", steam).message


@pytest.mark.parametrize(
    ("rate", "left_out"), [(54, None), (110, "impossible heat balance"), (7, "impossible heat balance")]
)
def test_surplus_condensate_is_losses_but_a_lack_is_impossible(typed, rate, left_out):
    """The water takes up the heat of 18 kg/h."""
    result = typed("in (°C),out (°C),flow (L/min)\n25,52,6\n", f'condensate = "{rate} kg/h"')
    assert result.data["points"][0]["left_out"] == left_out


def test_subcooled_condensate(typed):
    """Steam tables: 2677.2 kJ/kg for steam at 101 °C, and 251.2 kJ/kg for water at 60 °C."""
    result = typed("in (°C),out (°C),flow (L/min)\n25,52,6\n", 'condensate = "1 g/s"\noutlet = "60 degC"')
    assert result.data["points"][0]["streams"]["steam"]["duty"].value == pytest.approx(-2426.0, rel=3e-4)


@pytest.fixture
def logged(write):
    """Two steps of ten minutes against steam at 100 °C, whose latent heat is 2256.4 kJ/kg."""
    time = np.arange(0.0, 1200, 2)
    flow = np.where(time < 600, 0.05, 0.15)
    outlet = 100 - 80 * np.exp(-300 / (4182 * flow))
    rate = 4182 * flow * (outlet - 20) / 2256.4e3
    level = np.cumsum(2 * rate) / DENSITY / (np.pi * 0.1**2)
    outlet += np.random.default_rng(0).normal(0, 0.02, len(time))
    write(
        csv_text(
            {"t (s)": time, "in (°C)": 20 + 0 * time, "out (°C)": outlet, "flow (kg/s)": flow, "h (cm)": 100 * level}
        )
    )
    write(f"t (min),stopwatch (min),m (kg)\n5,1:30,{90 * rate[0]}\n15,1:05,{65 * rate[-1]}\n", "sheet.csv")

    def reduce(steam, logs='"log.csv"'):
        text = f'{HEAD}source = "simulated"\n{WATER}flow = "flow"\n[streams.steam]\nsteam_temperature = "100 degC"\n'
        text += f'[[runs]]\nid = "A"\nlogs = [{logs}]\n[runs.streams.steam]\n{steam}\n'
        result = heatfit.reduce_study(write(text.replace("TOTAL", f"{2 * rate.sum():.3f}"), "study.toml"))
        assert [point["heat_balance"].value for point in result.data["points"]] == pytest.approx([1, 1], abs=0.004)
        return result

    return reduce


def test_a_logged_level(logged):
    assert logged('condensate = { column = "h", reading = "cumulative", tank_diameter = "20 cm" }').warnings == ()


def test_a_stopwatch_on_a_sheet_beside_the_log(logged):
    assert logged('condensate = "m"\nduration = "stopwatch"', '"log.csv", "sheet.csv"').warnings == ()


def test_one_total_is_shared_among_the_steps(logged):
    result = logged('condensate = "TOTAL +/- 0.1 kg"')
    assert codes(result.warnings) == {"condensate_span_assumed"}
    assert "0 to 1198 s" in result.warnings[0].message


BUCKET = 'condensate = { column = "Bucket", reading = "cumulative" }'


def vessel_balance(folder, channels, run="", sheet=None, tamper=None):
    """The heat balance of the oil rig's first heating run, which closes."""
    study = oil_rig.write_campaign(folder, speeds=(100, 350), tamper=tamper) / "study.toml"
    edit(study, BUCKET, channels)
    if sheet:
        (folder / "sheet.csv").write_text(sheet, "utf-8")
    edit(study, '["H1.csv"]', '["H1.csv", "sheet.csv"]' if sheet else f'["H1.csv"]\n{run}')
    result = heatfit.reduce_study(folder)
    assert not result.left_out
    return result.details.runs["H1"].heat_balance, result


def condensed(start, stop):
    time, _, _, heat, *_ = oil_rig.history("H", 100)
    return float(np.diff(np.interp([start, stop], time, heat))[0]) / oil_rig.LATENT_HEAT


def test_a_vessels_level_of_subcooled_condensate(tmp_path):
    """Steam tables: 2724.9 kJ/kg for steam at 3 bar, and 335.0 kJ/kg for water at 80 °C."""

    def as_level(name, columns):
        if "Bucket (kg)" in columns:
            mass = columns.pop("Bucket (kg)") * oil_rig.LATENT_HEAT / (2724.9e3 - 335.0e3)
            columns["Level (mm)"] = 50 + 1000 * mass / DENSITY / (np.pi * 0.1**2)

    channels = 'condensate = { column = "Level", reading = "cumulative", tank_diameter = "200 +/- 2 mm" }'
    balance, result = vessel_balance(tmp_path, f'{channels}\ncondensate_temperature = "80 degC"', tamper=as_level)
    assert (balance.value, balance.u) == (pytest.approx(1, abs=0.01), pytest.approx(0.02, abs=0.001))
    assert not codes(result.warnings) & {"heat_balance", "uncertainty_ignored", "not_used"}


@pytest.mark.parametrize("window", [None, (200, 600)])
def test_a_vessels_total(tmp_path, window):
    run = f'channels.condensate = "{condensed(*window or (0, 1e5)):.3f} kg"'
    if window:
        run += f'\nwindow = ["{window[0]} s", "{window[1]} s"]'
    balance, result = vessel_balance(tmp_path, BUCKET, run)
    assert balance.value == pytest.approx(1, abs=0.01)
    assert only(result.warnings, "condensate_span_assumed").where == "run H1"


def test_a_vessels_bucket_and_stopwatch(tmp_path):
    rows = [(300, "1:04", 64), (450, "1:30", 90), (600, "1:15", 75)]
    sheet = "t (s),V (mL),Stopwatch (min)\n"
    sheet += "".join(f"{end},{1e6 * condensed(end - took, end) / DENSITY:.0f},{text}\n" for end, text, took in rows)
    balance, _ = vessel_balance(tmp_path, 'condensate = "V"\ncondensate_duration = "Stopwatch"', sheet=sheet)
    assert balance.value == pytest.approx(1, abs=0.01)

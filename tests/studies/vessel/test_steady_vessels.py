"""Steady vessel tests. The truth is 1/k = R + 1/α with Oldshue and Gretton's form on a coil of 8 mm tube."""

import numpy as np
import pytest

import heatfit
from oil_rig import csv_text
from real_rig import holds

AREA, TUBE, IMPELLER, OUTER = 0.05, 0.008, 0.07, 2.5e-4
SPEEDS = np.array([80, 160, 300, 500, 800])
FLOW = 0.025  # kg/s
# Water at 55 °C, and the coolant's cp, from the steam tables.
DENSITY, VISCOSITY, CONDUCTIVITY, PRANDTL, COOLANT_CP = 985.7, 5.04e-4, 0.646, 3.26, 4180.0
HEAD = 'format = 1\nkind = "vessel"\nsource = "simulated"\n'
STREAM = 'batch = "Bath"\ncoolant_in = "In"\ncoolant_out = "Out"\ncoolant_flow = "Flow"\nspeed = "Speed"\n'
COIL = '[coil]\ntube_diameter = "8 mm"\nlength = "1.989 m"\n'
AGITATOR = '[fit]\nb = "1/3"\ne = 0\n[series.s]\nimpeller_diameter = "70 mm"\n'


def true_k(rpm):
    reynolds = IMPELLER**2 * rpm / 60 * DENSITY / VISCOSITY
    return 1 / (OUTER + TUBE / (0.03 * reynolds**0.67 * PRANDTL ** (1 / 3) * CONDUCTIVITY))


def held_bath(rpm, bath=55.0, inlet=15.0):
    outlet = bath - (bath - inlet) * np.exp(-true_k(rpm) * AREA / (FLOW * COOLANT_CP))
    ones = np.ones(len(rpm))
    columns = {"Speed (rpm)": rpm, "Bath (°C)": bath * ones, "In (°C)": inlet * ones, "Out (°C)": outlet}
    return columns | {"Flow (kg/h)": 3600 * FLOW * ones}


def reduce_table(write, columns, sections=COIL + AGITATOR, channels=STREAM):
    write(csv_text({name: np.round(values, 2) for name, values in columns.items()}), "table.csv")
    text = f'{HEAD}points = "table.csv"\n{sections}[batch]\nfluid = "water"\n[channels]\n{channels}'
    return heatfit.reduce_study(write(text, "study.toml"))


def assert_points_right(result, speeds=SPEEDS, within=0.005):
    assert [run["k"].value for run in result.data["runs"]] == pytest.approx(true_k(speeds), rel=within)


def assert_correlation_right(fitted, length=TUBE):
    centre = fitted["centre"]
    assert fitted["nusselt_length"] == pytest.approx(length)
    assert centre["Y"].value == pytest.approx(0.03 * centre["reynolds"] ** 0.67 * length / TUBE, rel=0.05)
    assert holds(fitted["a"], 0.67)
    assert holds(fitted["outer_resistance"]["cooling"], OUTER)


def test_a_row_for_each_speed_gives_the_correlation_on_the_tube(write):
    result = reduce_table(write, held_bath(SPEEDS))
    assert_points_right(result)
    assert_correlation_right(result.data["correlations"]["s"])
    assert not result.warnings
    assert [result.data["runs"][0][key] for key in ("rate", "corrected_rate", "window_s")] == [None] * 3
    assert "on the tube" in result._repr_html_()


def test_the_length_in_nu_can_be_the_vessels(write):
    sections = '[vessel]\ndiameter = "0.2 m"\n' + COIL + AGITATOR.replace("[fit]", '[fit]\nnusselt_length = "vessel"')
    assert_correlation_right(reduce_table(write, held_bath(SPEEDS), sections).data["correlations"]["s"], 0.2)


def test_without_diameters_wilsons_plot_still_gives_r(write):
    result = reduce_table(write, held_bath(SPEEDS), '[coil]\narea = "0.05 m2"\n', STREAM.replace("coolant_", "coil_"))
    assert_points_right(result)
    assert result.data["wilson_lines"]["all"]["outer_resistance"]["cooling"].value == pytest.approx(OUTER, rel=0.05)
    assert not (result.data["correlations"] or result.warnings or result.left_out)


def test_a_bad_row_costs_only_itself(write):
    columns = held_bath(np.array([*SPEEDS, 200, 400]))
    columns["Out (°C)"][-2:] = [56.0, np.nan]
    result = reduce_table(write, columns)
    assert_points_right(result)
    assert {each.code: each.where for each in result.left_out} == {
        "impossible_slope": "point 6, table.csv, line 7",
        "no_readings": "point 7, table.csv, line 8",
    }


def test_a_mistyped_row_keeps_its_own_k_and_is_named(write):
    speeds = np.array([80, 120, 160, 220, 300, 400, 500, 800])
    columns = held_bath(speeds)
    columns["Out (°C)"][3] -= 4
    result = reduce_table(write, columns)
    own = FLOW * COOLANT_CP / AREA * np.log(40 / (55 - columns["Out (°C)"][3]))
    assert result.data["runs"][3]["k"].value == pytest.approx(own, rel=0.01)
    assert ("outlying_run", "run 4") in [(each.code, each.where) for each in result.warnings]


def test_a_steam_heated_fed_tank_from_a_table(write):
    conductance, feed = true_k(SPEEDS) * AREA, 0.035 * 4182
    tank = (conductance * 110 + feed * 10) / (conductance + feed)
    columns = {"Speed (rpm)": SPEEDS, "Tank (°C)": tank, "Steam (°C)": 110 + 0 * tank}
    channels = 'batch = "Tank"\nsteam_temperature = "Steam"\nspeed = "Speed"\n'
    channels += 'feed_temperature = "10 °C"\nfeed_flow = "0.035 kg/s"'
    result = reduce_table(write, columns, COIL, channels)
    assert_points_right(result, within=0.015)
    assert {run["mode"] for run in result.data["runs"]} == {"heating"}


def test_the_heaters_power_checks_the_streams_heat(write):
    columns = held_bath(SPEEDS)
    columns["Power (W)"] = 2 * FLOW * COOLANT_CP * (columns["Out (°C)"] - 15)
    result = reduce_table(write, columns, channels=STREAM + 'heater = "Power"')
    assert_points_right(result)
    assert result.data["runs"][0]["heat_balance"] == pytest.approx(0.5, rel=0.005)
    assert {each.code for each in result.warnings} == {"heat_balance"}


def test_a_table_without_a_heat_flow_is_refused(write):
    result = reduce_table(write, held_bath(SPEEDS), channels=STREAM.replace('coolant_flow = "Flow"\n', ""))
    assert "needs its heat flow" in result.left_out[0].message


@pytest.mark.parametrize(("mass", "said"), [("", []), ('mass = "6 kg"', ["taken_as_steady"])])
def test_a_log_of_a_hunting_bath_gives_a_point_for_each_speed(write, mass, said):
    time, random = np.arange(0.0, 3000, 2), np.random.default_rng(1)
    columns = held_bath(SPEEDS[(time // 600).astype(int)], bath=55 + 0.4 * np.sin(time / 25))
    outlet = columns["Out (°C)"]
    for row in range(1, len(time)):  # the outlet's probe lags by some 15 s
        outlet[row] = outlet[row - 1] + (outlet[row] - outlet[row - 1]) / 8
    noisy = {name: values + random.normal(0, 0.03, len(time)) for name, values in columns.items()}
    write(csv_text({"Time (s)": time} | noisy))
    text = f'{HEAD}{COIL}{AGITATOR}[batch]\nfluid = "water"\n{mass}\n[channels]\n{STREAM}'
    text += '[[runs]]\nid = "A"\nlogs = "log.csv"'
    result = heatfit.reduce_study(write(text, "study.toml"))
    assert [run["id"] for run in result.data["runs"]] == ["A.1", "A.2", "A.3", "A.4", "A.5"]
    assert_points_right(result)
    assert_correlation_right(result.data["correlations"]["s"])
    assert [each.code for each in result.warnings] == said
    assert result.figure("run-A")._repr_png_().startswith(b"\x89PNG")

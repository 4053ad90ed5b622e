"""Steam against air, where one film is all the resistance, and a condenser with thermocouples in its wall."""

import shutil

import ht
import numpy as np
import pytest

import heatfit
import pipe_rig as rig
from notices import only, refusal
from oil_rig import codes, csv_text, edit
from pipe_rig import AIR, WATER, holds

TUBE = 'stream = "cold", diameter = "10 mm", length = "1 m"'
REYNOLDS = np.geomspace(8000, 40000, 6)


def heated(write, fluid, resistance, exchanger=f"tube = {{ {TUBE} }}", fit=""):
    """The film is Nu = 0.02·Re^0.83·Pr^(1/3)."""
    films = rig.tube_resistance(REYNOLDS, fluid, lambda re, pr, _: 0.02 * re**0.83 * pr ** (1 / 3), 1.0)
    flows = rig.tube_flow(REYNOLDS, fluid)
    outlets = 100 - 80 * np.exp(-1 / ((films + resistance) * flows * fluid["cp"]))
    write(rig.table("out (°C),m (kg/s)", zip(outlets, flows, strict=True)), "table.csv")
    text = f'{rig.HEAD}[exchanger]\n{exchanger}\n[streams.steam]\nsteam_temperature = "100 degC"\n'
    text += f'[streams.cold]\n{rig.stated(fluid)}inlet = "20 degC"\noutlet = "out"\nflow = "m"\n'
    density = 1.2 if fluid is AIR else 1000
    return heatfit.reduce_study(write(f'{text}density = "{density} kg/m3"\n[fit]\n{fit}', "study.toml"))


@pytest.mark.parametrize("fit", ["", 'exponent = "free"'])
def test_air_against_steam_gives_c_and_a_directly(write, fit):
    result = heated(write, AIR, 0.0, fit=fit)
    film = result.data["nusselt"]
    assert [film["C"].value, film["a"].value, film["resistance"].value] == pytest.approx([0.02, 0.83, 0], rel=1e-5)
    assert codes(result.warnings) == {"resistance_neglected"}


@pytest.mark.parametrize("exchanger", [f"tube = {{ {TUBE} }}", ""])
def test_the_intervals_hold_what_was_neglected(write, exchanger):
    resistance = 1 / (5000 * np.pi * 0.01)
    wilson = heated(write, AIR, resistance, exchanger).data["wilson"]
    assert wilson["resistance"].value == 0
    assert holds(wilson["resistance"], resistance)
    assert holds(wilson["streams"]["cold"]["exponent"], 0.83)


def test_a_glass_tube_is_suspected(write):
    result = heated(write, AIR, 0.04)
    assert "glass" in only(result.warnings, "resistance_neglected").message


@pytest.mark.parametrize(
    ("fluid", "resistance", "exchanger", "fit"),
    [
        (WATER, 3e-3, f"tube = {{ {TUBE} }}", ""),
        (WATER, 3e-3, "", ""),
        (AIR, 0.1, "", ""),
        (AIR, 0.02, f"tube = {{ {TUBE} }}", 'resistance = "free"'),
        (AIR, 0.02, f"tube = {{ {TUBE} }}", "exponent = 0.83"),
    ],
)
def test_a_resistance_that_counts_or_is_asked_for_is_fitted(write, fluid, resistance, exchanger, fit):
    result = heated(write, fluid, resistance, exchanger, fit)
    assert result.data["wilson"]["resistance"].value > resistance / 2
    assert "resistance_neglected" not in codes(result.warnings)


@pytest.mark.parametrize("stated", ["3 +/- 0.3 K/kW", f"{3e-3 * np.pi * 0.01} m2 K/W +/- 10 %"])
def test_a_stated_resistance(write, stated):
    result = heated(write, WATER, 3e-3, fit=f'resistance = "{stated}"')
    film = result.data["nusselt"]
    assert [film["C"].value, film["a"].value, film["resistance"].u] == pytest.approx([0.02, 0.83, 3e-4], rel=1e-4)
    assert (film["a"].budget[0].source, result.warnings) == ("resistance", ())


def test_a_resistance_of_a_unit_area_needs_the_area(write):
    assert "area" in refusal(heated, write, WATER, 0, "", 'resistance = "1e-4 m2 K/W"').message


def test_the_measured_steam_tube(shared, tmp_path, write):
    shutil.copy(shared / "public/measured/steam-tube.csv", tmp_path)
    text = """format = 1
kind = "exchanger"
points = "steam-tube.csv"
exchanger.tube = { stream = "air", diameter = "16 mm", length = "1 m" }
streams.steam.steam_temperature = { columns = ["T_1", "T_2"], unit = "degC" }
[streams.air]
fluid = "air"
inlet = { column = "t_1", unit = "degC" }
outlet = { column = "t_2", unit = "degC" }
flow = { column = "q_v", unit = "m3/h" }
"""
    film = heatfit.reduce_study(write(text, "study.toml")).data["nusselt"]
    assert film["C"].value * film["Pr_range"][0] ** (1 / 3) == pytest.approx(0.0152, abs=1e-4)
    assert [film["a"].value, film["a"].ci95[0]] == pytest.approx([0.838, 0.818], abs=1e-3)


STEAM_FILM = 11000.0
CONDENSER = f"""{rig.HEAD}exchanger.tube = {{ {TUBE}, outer_diameter = "12 mm" }}
[streams.steam]
steam_temperature = "100 degC"
wall = ["o1", "o2", "o3", "o4"]
[streams.cold]
{rig.stated(WATER)}inlet = "20 degC"
outlet = "out"
flow = "m"
wall = ["i1", "i2", "i3", "i4"]
"""


def condenser_columns():
    """A steel tube with four thermocouples on each side, at the middles of its quarters."""
    inner = rig.tube_resistance(REYNOLDS, WATER, rig.colburn, 1.0)
    outer = 1 / (STEAM_FILM * np.pi * rig.OUTER)
    whole = inner + ht.R_cylinder(rig.INNER, rig.OUTER, 16, 1.0) + outer
    flows = rig.tube_flow(REYNOLDS, WATER)
    units = 1 / (whole * flows * WATER["cp"])
    columns = {"m (kg/s)": flows, "out (°C)": 100 - 80 * np.exp(-units)}
    for number, place in enumerate(np.arange(0.125, 1, 0.25), 1):
        difference = 80 * np.exp(-units * place)
        columns[f"o{number} (°C)"] = 100 - difference * outer / whole
        columns[f"i{number} (°C)"] = 100 - difference * (1 - inner / whole)
    return columns


@pytest.fixture
def condenser(write):
    def study(columns=None):
        columns = columns or condenser_columns()
        write(rig.table(",".join(columns), zip(*columns.values(), strict=True)).replace("nan", ""), "table.csv")
        return write(CONDENSER, "study.toml")

    return study


def test_wall_temperatures_give_both_films(condenser):
    result = heatfit.reduce_study(condenser())
    steam = [point["streams"]["steam"] for point in result.data["points"]]
    assert [each["alpha"].value for each in steam] == pytest.approx([STEAM_FILM] * 6, rel=2e-3)
    water = [point["streams"]["cold"]["alpha"].value for point in result.data["points"]]
    assert water == pytest.approx(ht.turbulent_Colburn(REYNOLDS, rig.prandtl(WATER)) * 0.63 / 0.01, rel=2e-3)
    film = result.data["nusselt"]
    assert [film["C"].value, film["a"].value] == pytest.approx([0.023, 0.8], rel=0.01)
    assert (film["method"], film["resistance"], result.warnings) == ("wall", None, ())
    assert list(result.to_frame("wall-steam"))[-3:-1] == [
        "Nusselt, horizontal (W/(m² K))",
        "Nusselt, vertical (W/(m² K))",
    ]


def test_nusselts_film_is_that_of_the_stated_orientation(condenser):
    study = condenser()
    edit(study, '"12 mm"', '"12 mm", orientation = "vertical"')
    steam = heatfit.reduce_study(study).data["points"][0]["streams"]["steam"]
    expected = ht.Nusselt_laminar(373.15, 273.15 + steam["wall"], 0.6, 962, 0.675, 2.98e-4, 2256.4e3, 1.0)  # at 95 °C
    assert steam["alpha_nusselt"] == {"vertical": pytest.approx(expected, rel=0.01)}


def test_doubtful_wall_readings_cost_only_their_film(condenser):
    columns = condenser_columns()
    columns["o1 (°C)"][0] = np.nan
    for number in range(1, 5):
        columns[f"o{number} (°C)"][1:3] = 100.4, 99.2
    result = heatfit.reduce_study(condenser(columns))
    assert [point["streams"]["steam"]["alpha"] is None for point in result.data["points"][:3]] == [True, True, False]
    assert only(result.warnings, "temperatures_cross").where == "point 2"
    assert only(result.warnings, "poorly_determined").where == "point 3"
    assert "missing_readings" in codes(result.warnings)
    assert (len(result.data["points"]), result.left_out) == (6, ())


def test_one_set_of_sensors_for_both_sides(condenser):
    study = condenser()
    edit(study, '["i1", "i2", "i3", "i4"]', '["o1", "o2", "o3", "o4"]')
    assert only(heatfit.reduce_study(study).warnings, "resistance_neglected").where == "wall"


def test_the_outer_film_needs_the_outer_area(condenser):
    study = condenser()
    edit(study, ', outer_diameter = "12 mm"', "")
    assert "outer_diameter" in refusal(heatfit.reduce_study, study).message


def test_a_logged_wall_temperature(write):
    random, step = np.random.default_rng(1), np.repeat(np.arange(6), 60)
    log = {name: values[step] * random.normal(1, 3e-4, 360) for name, values in condenser_columns().items()}
    write(csv_text({"t (s)": 5.0 * np.arange(360)} | log))
    text = CONDENSER.replace('points = "table.csv"', 'runs = [{ id = "A", logs = "log.csv" }]')
    points = heatfit.reduce_study(write(text, "study.toml")).data["points"]
    assert [point["streams"]["steam"]["alpha"].value for point in points] == pytest.approx([STEAM_FILM] * 6, rel=0.01)


@pytest.mark.parametrize(
    ("arrangement", "cold_flow"), [("counterflow", 0.02), ("counterflow", 0.05), ("parallel", 0.05)]
)
def test_a_wall_between_two_liquids(write, arrangement, cold_flow):
    """The wall lies a quarter of the way from hot to cold, in an exchanger of 100 W/K and 0.1 m²."""
    ends = ht.effectiveness_NTU_method(0.02, cold_flow, 4180, 4180, arrangement, Thi=80, Tci=20, UA=100)
    along = -1 if arrangement == "counterflow" else 1
    first = 80 - (ends["Tco"] if arrangement == "counterflow" else 20)
    difference = first * np.exp(-100 / 4180 * (1 / 0.02 + along / cold_flow) * (np.arange(2000) + 0.5) / 2000)
    hot = 80 - (np.cumsum(difference) - difference / 2) * 100 / 2000 / (4180 * 0.02)
    write(rig.table("ho (°C),co (°C),w (°C)", [[ends["Tho"], ends["Tco"], np.mean(hot - difference / 4)]]), "table.csv")
    text = f'{rig.HEAD}exchanger = {{ arrangement = "{arrangement}", area = "0.1 m2" }}\n'
    for name, inlet, flow in (("hot", 80, 0.02), ("cold", 20, cold_flow)):
        text += f'[streams.{name}]\ncp = "4180 J/(kg K)"\ninlet = "{inlet} degC"\noutlet = "{name[0]}o"\n'
        text += f'flow = "{flow} kg/s"\nwall = "w"\n'
    streams = heatfit.reduce_study(write(text, "study.toml")).data["points"][0]["streams"]
    assert [each["alpha"].value for each in streams.values()] == pytest.approx([4000, 4000 / 3], rel=1e-4)


def test_a_draft_knows_a_condenser_with_wall_sensors(write, tmp_path):
    write("Flow (kg/s),Steam (°C),Water in (°C),Water out (°C),Wall 1 (°C),Wall 2 (°C)\n0.1,100,20,30,79,81\n", "a.csv")
    study = heatfit.draft_study(tmp_path)
    edit(study, 'arrangement = "FILL IN"', 'area = "0.02 m2"')
    (point,) = heatfit.reduce_study(study).data["points"]
    assert point["streams"]["steam"]["alpha"].value == pytest.approx(4182 / (0.02 * 20), rel=1e-3)


def test_a_measured_film_that_the_wilson_fit_takes_as_constant(condenser):
    columns = condenser_columns()
    for number in range(1, 5):
        columns[f"o{number} (°C)"] = 100 - (100 - columns[f"o{number} (°C)"]) * np.linspace(1, 1.5, 6)
    warnings = heatfit.reduce_study(condenser(columns)).warnings
    assert only(warnings, "outer_film_varies").where == "Wilson fit, stream steam"

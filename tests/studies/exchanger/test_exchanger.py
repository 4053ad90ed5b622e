import shutil
from functools import cache

import ht
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.spatial.distance import squareform

import heatfit
from heatfit.physics.tube_flow import dittus_boelter, gnielinski
from heatfit.physics.two_stream import transfer_units
from oil_rig import codes, csv_text, edit

HEAD = 'format = 1\nkind = "exchanger"\n'
CONSTANT = 'cp = "4.18 kJ/(kg K)"\ndensity = "1 kg/L"\n'


def stream(name, inlet, outlet, flow=None, more=CONSTANT):
    return f"[streams.{name}]\ninlet = {inlet}\noutlet = {outlet}\n" + (f"flow = {flow}\n" if flow else "") + more


@pytest.fixture
def typed(write):
    """A table of hot and cold inlets, outlets and flows in kg/s."""

    def reduce(rows, exchanger='arrangement = "counterflow"', more=""):
        header = "hi (°C),ho (°C),ci (°C),co (°C),hot (kg/s),cold (kg/s)\n"
        write(header + "".join(",".join(map(str, row)) + "\n" for row in rows), "table.csv")
        streams = stream("hot", '"hi"', '"ho"', '"hot"') + stream("cold", '"ci"', '"co"', '"cold"')
        text = f'{HEAD}points = "table.csv"\n[exchanger]\n{exchanger}\n{streams}{more}'
        return heatfit.reduce_study(write(text, "study.toml"))

    return reduce


def test_the_measured_double_pipe_gives_its_sources_numbers(shared, tmp_path, write):
    shutil.copy(shared / "public/measured/double-pipe.csv", tmp_path)
    celsius = '{{ column = "{}", unit = "degC" }}'.format
    streams = [stream(n, celsius(f"{n[0]} Inlet"), celsius(f"{n[0]} Outlet"), f'"{n} Flow"') for n in ("Hot", "Cold")]
    text = f'{HEAD}points = "double-pipe.csv"\nexchanger.arrangement = "counterflow"\n{"".join(streams)}'
    result = heatfit.reduce_study(write(text, "study.toml"))
    data = result.data
    assert "other_arrangement" not in codes(result.warnings)
    assert (len(data["points"]), data["points"][0]["kF"].value) == (24, pytest.approx(604.97, abs=0.005))
    found = [1e3 * side["coefficient"].value * 3600**0.8 for side in data["wilson"]["streams"].values()]
    assert [1e3 * data["wilson"]["resistance"].value, *found] == pytest.approx([0.141716, 115.2922, 186.3468], rel=5e-6)
    assert data["wilson"]["resistance"].dof < 8  # eight trials, not 24 independent readings


@pytest.mark.parametrize("arrangement", ['"Title"', '{ column = "Title" }'])
def test_the_bucket_and_stopwatch_workbook(shared, tmp_path, write, arrangement):
    shutil.copy(shared / "public/loggers/sheet-double-pipe-bucket-stopwatch.xls", tmp_path / "lab.xls")
    text = f'{HEAD}points = "lab.xls"\nexchanger.arrangement = {arrangement}\n'
    text += stream(
        "water", '"Water in Temp"', '"Water Outlet Temp"', '"Water Mass"', 'fluid = "water"\nduration = "Time"\n'
    )
    result = heatfit.reduce_study(
        write(text + stream("air", '"Air Inlet Temp"', '"Air Outlet Temp"', more=""), "study.toml")
    )
    first, fifth = result.data["points"][0], result.data["points"][4]
    assert (first["arrangement"], fifth["arrangement"], first["heat_balance"]) == ("counterflow", "parallel", None)
    assert [first["kF"].value, fifth["kF"].value] == pytest.approx([27.7, 17.3], rel=0.01)
    assert (result.left_out, result.data["wilson"], "no_fit" in codes(result.warnings)) == ((), None, True)


@pytest.mark.parametrize(
    ("exchanger", "subtype"),
    [
        ('"counterflow"', "counterflow"),
        ('"Co-current"', "parallel"),
        ('"1-2 shell-and-tube"', "S&T"),
        ('"cross flow"', "crossflow"),
        ('"crossflow"\nmixed = "hot"', "crossflow, mixed Cmin"),
        ('"crossflow"\nmixed = "cold"', "crossflow, mixed Cmax"),
    ],
)
def test_each_arrangement_against_the_ht_library(typed, exchanger, subtype):
    effectiveness = ht.effectiveness_from_NTU(1.5, 0.6, subtype)
    row = [80, 80 - 60 * effectiveness, 20, 20 + 36 * effectiveness, 0.06, 0.1]
    (point,) = typed([row], f'area = "2 m2"\narrangement = {exchanger}').data["points"]
    expected = {"NTU": 1.5, "effectiveness": effectiveness, "kF": 376.2, "k": 188.1, "heat_balance": 1}
    assert {key: point[key].value for key in expected} == pytest.approx(expected, rel=1e-6)


def test_equal_capacity_rates_and_the_published_films():
    assert transfer_units(0.75, 1.0, "counterflow") == pytest.approx(3)
    friction = (1.82 * np.log10(3e4) - 1.64) ** -2
    assert gnielinski(3e4, 4.0) == pytest.approx(ht.turbulent_Gnielinski(3e4, 4.0, friction))
    for heated in (True, False):
        assert dittus_boelter(3e4, 4.0, heated) == pytest.approx(ht.turbulent_Dittus_Boelter(3e4, 4.0, heated))


@pytest.mark.parametrize(
    ("row", "arrangement", "code"),
    [
        ([80, 40, 20, 60, 0.1, 0.1], "parallel", "temperatures_cross"),
        ([80, 35, 20, 65, 0.1, 0.1], "shell-and-tube", "temperatures_cross"),
        ([80, 60, 20, 85, 0.1, 0.1], "counterflow", "temperatures_cross"),
        ([60, 80, 20, 40, 0.1, 0.1], "counterflow", "temperatures_cross"),
        ([80, 60, 20, 40, 0, 0], "counterflow", "no_flow"),
        ([80, "", 20, 40, 0.1, 0.1], "counterflow", "no_readings"),
    ],
)
def test_an_impossible_point_is_left_out_by_name(typed, row, arrangement, code):
    result = typed([[80.1, 60.1, 20.1, 40.1, 0.101, 0.101], row], f'arrangement = "{arrangement}"')
    assert [(n.code, n.where[:7]) for n in result.left_out] == [(code, "point 2")]
    assert [point["id"] for point in result.data["points"]] == ["1"]


def test_a_poor_balance_is_flagged_and_widens_the_interval(typed):
    result = typed([[80, 60, 20, 36, 0.1, 0.1]] * 2)  # a lone row would add its rounding
    point = result.data["points"][0]
    assert (codes(result.warnings), point["heat_balance"].value) == ({"heat_balance"}, pytest.approx(1.25))
    assert point["kF"].u / point["kF"].value == pytest.approx(2 / 18 / 3**0.5)
    assert typed([[80, 60, 20, 36, 0.1, 0.1]], more='[fit]\nduty = "cold"').data["points"][0][
        "duty"
    ].value == pytest.approx(6688)


def test_a_free_exponent_on_one_side(typed):
    rows = []
    for flow in (0.03, 0.05, 0.08, 0.12, 0.2, 0.3):
        units = 1 / (1e-3 + 2e-4 * flow**-0.7) / (4180 * flow)
        change = 60 * ht.effectiveness_from_NTU(units, flow / 0.4)
        rows.append([80, 80 - change, 20, 20 + change * flow / 0.4, flow, 0.4])
    wilson = typed(rows, more='[fit]\nexponent = "free"').data["wilson"]
    ((name, side),) = wilson["streams"].items()
    found = [wilson["resistance"].value, side["coefficient"].value, side["exponent"].value]
    assert (name, found) == ("hot", pytest.approx([1e-3, 2e-4, 0.7], rel=1e-6))
    assert codes(typed(rows, more='[fit]\nwilson = ["hot", "cold"]').left_out) == {"exponents_tied"}


def steam_study(write, drift=0.0):
    """1.05 bar gauge at 0.95 bar is 2 bar, where steam tables give 120.21 °C and 2201.6 kJ/kg."""
    time, noise = np.arange(0.0, 900, 5), np.random.default_rng(1).normal(0, 0.02, 180)
    outlet = 120.21 - 100.21 * np.exp(-300 / 418)
    columns = {"t (s)": time, "p (barg)": 1.05 + 0 * time, "in (°C)": 20 + 0 * time}
    columns["out (°C)"] = outlet - 30 * np.exp(-time / 40) + drift * time + noise
    write(csv_text(columns | {"bucket (kg)": 418 * (outlet - 20) / 2201.6e3 * time}))
    text = f'{HEAD}ambient_pressure = "0.95 bar"\n' + stream("water", '"in"', '"out"')
    text += '[streams.steam]\nsteam_pressure = "p"\ncondensate = { column = "bucket", reading = "cumulative" }\n'
    return write(text + '[[runs]]\nid = "S"\nlogs = "log.csv"\nstreams.water.flow = "360 L/h"\n', "study.toml")


def test_steam_at_a_gauge_pressure_with_its_condensate(write):
    study = steam_study(write)
    result = heatfit.reduce_study(study)
    (point,) = result.data["points"]
    assert [point["kF"].value, point["heat_balance"].value] == pytest.approx([300, 1], rel=1e-3)
    assert (point["window_s"][0] > 200, result.warnings) == (True, ())
    edit(study, 'streams.water.flow = "360 L/h"', "")
    assert heatfit.reduce_study(study).data["points"][0]["kF"].value == pytest.approx(300, rel=1e-3)


def test_a_point_that_never_settled(write):
    result = heatfit.reduce_study(steam_study(write, drift=0.004))
    assert ("not_settled", "point S") in [(notice.code, notice.where) for notice in result.warnings]


COLD_FLOWS = [0.04, 0.06, 0.1, 0.16, 0.3]


def stepped(write, flow, freeze=None):
    """Five steps of ten minutes in the cold flow, with 1/kF = 0.001 + 0.0003·ṁ^−0.8."""
    time, random = np.arange(0.0, 3000, 4), np.random.default_rng(2)
    truth, step = [1 / (1e-3 + 3e-4 * each**-0.8) for each in COLD_FLOWS], (time // 600).astype(int)
    duties = [
        50 * 4180 * m * ht.effectiveness_from_NTU(kF / 4180 / m, m / 0.4)
        for m, kF in zip(COLD_FLOWS, truth, strict=True)
    ]
    columns = {"t (s)": time, "m (kg/s)": np.take(COLD_FLOWS, step)}
    for name, inlet, rates in (("h", 65, -0.4), ("c", 15, np.array(COLD_FLOWS))):
        ends = inlet + np.array(duties) / 4180 / rates
        outlet = ends[step] + (np.append(inlet, ends)[step] - ends[step]) * np.exp(-(time % 600) / 40)
        columns |= {
            f"{name}{end} (°C)": values + random.normal(0, 0.03, len(time))
            for end, values in (("i", inlet), ("o", outlet))
        }
    if freeze:
        columns["co (°C)"][time >= freeze] = columns["co (°C)"][time >= freeze][0]
    write(csv_text(columns))
    streams = stream("hot", '"hi"', '"ho"', '"0.4 kg/s"') + stream("cold", '"ci"', '"co"', flow)
    runs = 'runs = [{ id = "A", logs = ["log.csv"' + ', "sheet.csv"' * (flow == '"noted"') + "] }]"
    return heatfit.reduce_study(
        write(f'{HEAD}{runs}\nexchanger.arrangement = "counterflow"\n{streams}', "study.toml")
    ), truth


@pytest.mark.parametrize(("flow", "minute"), [('"m"', 0), (None, 0), ('"noted"', 5), ('"noted"', 0)])
def test_steps_are_found_whether_the_flow_is_logged_noted_or_unknown(write, flow, minute):
    write("t (min),noted (kg/s)\n" + "".join(f"{10 * n + minute},{m}\n" for n, m in enumerate(COLD_FLOWS)), "sheet.csv")
    result, truth = stepped(write, flow)
    assert [point["kF"].value for point in result.data["points"]] == pytest.approx(truth, rel=0.01)
    assert all(point["settled"] for point in result.data["points"])
    assert ("flow_assumed" in codes(result.warnings)) == (flow is None or (flow, minute) == ('"noted"', 0))


def test_a_frozen_outlet(write):
    result, _ = stepped(write, '"m"', freeze=1790)
    assert [(n.code, n.where) for n in result.left_out[:2]] == [("sensor_stuck", f"point A.{n}") for n in (4, 5)]


def test_a_mistyped_row_is_named(typed):
    rows = []
    for flow in (0.03, 0.05, 0.08, 0.1, 0.15, 0.2, 0.3):
        change = 60 * ht.effectiveness_from_NTU(1 / (1e-3 + 2e-4 * flow**-0.8) / (4180 * flow), flow / 0.4) + 5 * (
            flow == 0.1
        )
        rows.append([80, 80 - change, 20, 20 + change * flow / 0.4, flow, 0.4])
    assert ("outlying_run", "point 4") in [(notice.code, notice.where) for notice in typed(rows).warnings]


def test_a_tube_of_the_wrong_length_is_unlike_gnielinskis(root):
    result = heatfit.reduce_study(root / "raw_data/double-pipe", changes={"exchanger": {"tube": {"length": "1 m"}}})
    assert codes(result.warnings) == {"implausible_input"}


def test_air_is_a_gas(write):
    write("a (°C),b (°C),c (°C),d (°C)\n60,30,10,12\n", "table.csv")
    streams = stream("air", '"a"', '"b"', '"100 m3/h"', 'fluid = "air"\n') + stream("w", '"c"', '"d"')
    result = heatfit.reduce_study(
        write(f'{HEAD}points = "table.csv"\nexchanger.arrangement = "crossflow"\n{streams}', "study.toml")
    )
    ideal = 100 / 3600 * 101325 / (287.05 * 333.15) * 1007 * 30
    assert result.data["points"][0]["duty"].value == pytest.approx(ideal, rel=2e-3)
    assert codes(result.warnings) == {"pressure_assumed_ambient"}


def test_the_bundled_example_recovers_its_recipe(root):
    result = heatfit.reduce_study(root / "raw_data/double-pipe")
    assert (len(result.data["points"]), result.warnings, result.left_out) == (18, (), ())
    for name, truth in {"C": 0.024, "a": 0.8, "resistance": 4e-4}.items():
        low, high = result.data["nusselt"][name].ci95
        assert low < truth < high
    assert result.data["nusselt"]["a"].u < 0.03


def test_a_draft_finds_the_columns(root, tmp_path):
    shutil.copytree(root / "raw_data/double-pipe/logs", tmp_path / "logs")
    edit(heatfit.draft_study(tmp_path, "exchanger"), 'arrangement = "FILL IN"', 'arrangement = "counterflow"')
    assert list(heatfit.reduce_study(tmp_path).data["wilson"]["streams"]) == ["hot", "cold"]


TRUE = {"I_II": 400.0, "I_III": 150.0, "II_III": 250.0}
INLETS = [[90, 50, 10], [90, 20, 15], [40, 85, 10], [80, 75, 12], [30, 20, 80], [60, 10, 70]]


@cache
def outlet_shares(cells=40):
    """The matrix from the inlets to the outlets of streams along +y, −y and +x, by finite volumes.

    The unknowns are the cells' outlets. A cell exchanges heat at the mean of its inlet and its outlet.
    """
    between = squareform(list(TRUE.values()))
    units = (np.diag(between.sum(axis=1)) - between) / np.array([[418], [627], [836]]) / cells
    same, before = sparse.eye(cells), sparse.eye(cells, k=-1)
    upstream = sparse.block_diag([sparse.kron(same, before), sparse.kron(same, before.T), sparse.kron(before, same)])
    entering, leaving = (
        sparse.block_diag(np.split(1 - np.asarray(links.sum(axis=1)), 3)) for links in (upstream, upstream.T)
    )
    one, half = sparse.eye(3 * cells**2), sparse.kron(units / 2, sparse.eye(cells**2))
    outlets = spsolve((one + half - (one - half) @ upstream).tocsc(), ((one - half) @ entering).toarray())
    return leaving.T @ outlets / cells


def three_streams(write, inlets, seed, more=""):
    random, rows, directions = np.random.default_rng(seed), [], ["+y", "-y", "+x"]
    for inlet in inlets:
        outlet = outlet_shares() @ inlet
        rows.append(np.append(inlet, outlet) + random.normal(0, 0.05, 6))
    write(
        csv_text({f"{name} (°C)": values for name, values in zip("abcABC", np.transpose(rows), strict=True)}),
        "table.csv",
    )
    text = f'{HEAD}source = "simulated"\npoints = "table.csv"\n{more}\n'
    for name, flow, direction in zip("abc", (0.1, 0.15, 0.2), directions, strict=True):
        text += stream(
            name, f'"{name}"', f'"{name.upper()}"', f'"{flow} kg/s"', f'{CONSTANT}direction = "{direction}"\n'
        )
    return heatfit.reduce_study(write(text, "study.toml"))


@pytest.mark.slow
def test_three_conductances_lie_within_their_intervals(write):
    held = []
    for seed in range(15):
        for surface, truth in zip(three_streams(write, INLETS, seed).data["conductances"], TRUE.values(), strict=True):
            held.append(surface["kF"].ci95[0] < truth < surface["kF"].ci95[1])
            assert surface["kF"].u < 0.02 * truth
    assert sum(held) >= 39  # 95 % intervals fall short of this once in 150 times


@pytest.mark.parametrize("repeats", [1, 5])
def test_one_setting_cannot_give_three_conductances(write, repeats):
    result = three_streams(write, INLETS[:1] * repeats, 0)
    assert (result.data["conductances"], codes(result.left_out)) == ([], {"not_determined"})


def test_one_setting_gives_two(write):
    surfaces = (
        'exchanger.surfaces = [{ between = ["a", "b"] }, { between = ["b", "c"] '
        '}, { between = ["a", "c"], kF = "150 W/K" }]'
    )
    found = three_streams(write, INLETS[:1] * 4, 0, more=surfaces).data["conductances"]
    assert [each["kF"].value for each in found] == pytest.approx([400, 250, 150], rel=0.02)

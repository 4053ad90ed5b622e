"""`init` on small folders: a kettle of 40 kg of water on 0.45 m², whose k is known for each speed."""

import re
import shutil
import tomllib

import numpy as np
import pytest
import xlsxwriter

import heatfit

K = {60: 800.0, 120: 1100.0, 240: 1450.0}
TIME = np.arange(0, 900, 15)
RIG = {"mass": "40 kg", "fluid": "water", "area": "0.45 m2", "diameter": "0.38 m", "impeller_diameter": "0.13 m"}
RIG["baffled"] = "true"


def rate(rpm):
    return K[rpm] * 0.45 / (40 * 4183)


def batch(rpm=60, start=20.0, service=80.0):
    return service - (service - start) * np.exp(-rate(rpm) * TIME)


def between(share, rpm=60):
    return batch(rpm) + share * (80 - batch(rpm))


def csv(columns, time=TIME, clock="Time (s)"):
    rows = zip(*(np.broadcast_to(values, len(time)) for values in (time, *columns.values())), strict=True)
    cells = [",".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row) for row in rows]
    return "\n".join([",".join([clock, *columns]), *cells]) + "\n"


def kettle(rpm=60):
    return csv({"Tr (°C)": batch(rpm), "Tj (°C)": 80})


def drafted(folder, kind=None):
    return tomllib.loads(heatfit.draft_study(folder, kind).read_text("utf-8"))


def reduced(folder, **answers):
    """Fills in the draft, which may ask for nothing but the rig and the answers."""
    study = heatfit.draft_study(folder)
    values = RIG | answers
    filled = re.sub(r'(\w+) = "FILL IN"', lambda key: f'{key[1]} = "{values[key[1]]}"', study.read_text("utf-8"))
    study.write_text(filled + "\n", "utf-8")
    result = heatfit.reduce_study(study)
    assert not result.left_out
    return result.data


def assert_kettle(data, repeats=1):
    assert [run["k"].value for run in data["runs"]] == pytest.approx(np.repeat(list(K.values()), repeats), rel=0.03)
    assert [60 * run["speed"] for run in data["runs"]] == pytest.approx(np.repeat(list(K), repeats))
    assert data["correlations"]


def test_files_named_by_speed_among_other_files(write, tmp_path):
    for rpm in K:
        write(kettle(rpm), f"kettle {rpm} rpm.csv")
    write(csv({"Room (°C)": 21, "RH (%)": 40}), "climate.csv")
    write(kettle(60), "kettle 60 rpm - Copy.csv")
    write("".join(kettle().splitlines(keepends=True)[:4]), "kettle 30 rpm.csv")
    write("Remember to drain the jacket.", "notes.txt")
    assert_kettle(reduced(tmp_path))
    assert "climate.csv" in (tmp_path / "study.toml").read_text("utf-8")


@pytest.mark.parametrize("label", [True, False])
def test_a_stacked_sheet(write, tmp_path, label):
    logs = [
        csv({"Speed (rpm)": rpm, "Tank (°C)": batch(rpm), "Jacket (°C)": 80} | ({"Run": name} if label else {}))
        for name, rpm in zip("ABC", K, strict=True)
    ]
    write(logs[0] + "".join(log.split("\n", 1)[1] for log in logs[1:]))
    assert_kettle(reduced(tmp_path))


def test_runs_below_each_other_without_a_label(write, tmp_path):
    write(kettle(60) + kettle(240).split("\n", 1)[1])
    assert [run["k"].value for run in reduced(tmp_path)["runs"]] == pytest.approx([K[60], K[240]], rel=0.03)


def test_the_optional_lines_may_be_deleted(write, tmp_path):
    for rpm in K:
        write(f"Stirrer: {rpm} rpm\n\n{kettle(rpm)}", f"test {rpm // 60}.csv")
    study = heatfit.draft_study(tmp_path)
    needed = [line for line in study.read_text("utf-8").splitlines() if "delete the line" not in line]
    study.write_text("\n".join(needed).replace('"FILL IN"', '"40 kg"', 1).replace('"FILL IN"', '"water"'), "utf-8")
    result = heatfit.reduce_study(study)
    assert not result.left_out
    assert [run["UA"].value for run in result.data["runs"]] == pytest.approx([0.45 * k for k in K.values()], rel=0.03)


def test_speeds_side_by_side(write, tmp_path):
    write(csv({f"{rpm} rpm (°C)": batch(rpm) for rpm in K}))
    assert_kettle(reduced(tmp_path, jacket="80 degC"))


def test_one_run_to_a_sheet(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "tests.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "Kettle tests")
        for rpm in K:
            sheet = book.add_worksheet(f"{rpm} rpm")
            sheet.write_row(0, 0, ["Time (s)", "Tr (°C)", "Tj (°C)"])
            for column, values in enumerate([TIME, batch(rpm).round(2), 80 + 0 * TIME]):
                sheet.write_column(1, column, values.tolist())
    assert_kettle(reduced(tmp_path))


def test_a_continuous_log(write, tmp_path):
    start, parts = 20.0, []
    for rpm in K:
        for service in (80.0, 15.0):
            parts.append([batch(rpm, start, service), service + 0 * TIME, rpm + 0 * TIME])
            start = service - (service - start) * np.exp(-rate(rpm) * 900)
    columns = dict(zip(["A (°C)", "B (°C)", "N (rpm)"], np.concatenate(parts, axis=1), strict=True))
    write(csv(columns, np.arange(0, 5400, 15)))
    assert_kettle(reduced(tmp_path), repeats=2)


def test_many_logs_give_a_short_draft(write, tmp_path):
    for number in range(72):
        write(kettle(), f"day {number // 24}/test{number}.csv")
        write(csv({"Flow (L/h)": 600}, TIME[::10]), f"day {number // 24}/test{number}-flow.csv")
    draft = heatfit.draft_study(tmp_path).read_text("utf-8")
    assert draft.count("\n") < 50
    assert tomllib.loads(draft)["find_runs"]["logs"] == "*/*.csv"
    assert draft.count('"FILL IN"') == 3


def test_a_log_with_another_header_gets_its_own_channels(write, tmp_path):
    write(kettle(60), "60 rpm.csv")
    write(kettle(120), "120 rpm.csv")
    write(csv({"Mantel (°C)": 80, "Kessel (°C)": batch(240)}), "240 rpm.csv")
    assert_kettle(reduced(tmp_path))


def test_one_file_to_a_sensor(write, tmp_path):
    stamps = [f"2026-03-02 10:{t // 60:02d}:{t % 60:02d}" for t in TIME]
    write(csv({"Temp (°C)": 80}, stamps, "Time"), "sensor 1.csv")
    write(csv({"Temp (°C)": batch()}, stamps, "Time"), "sensor 2.csv")
    (run,) = reduced(tmp_path)["runs"]
    assert run["k"].value == pytest.approx(K[60], rel=0.03)


def test_what_the_headers_leave_open_is_asked_once(write, tmp_path):
    for rpm in K:
        write(csv({"Tr": batch(rpm), "Tj": 80}, TIME / 60, "time"), f"{rpm}rpm.csv")
    assert_kettle(reduced(tmp_path, unit="degC", time_unit="min"))
    assert (tmp_path / "study.toml").read_text("utf-8").count("time_unit") == 1


def test_names_stay_text(write, tmp_path):
    for rpm in K:
        write(csv({"Tank #1 \\ 'a' (°C)": batch(rpm), "Tj (°C)": 80}), f"[a] #1 ü {rpm} rpm.csv")
    write(csv({"Room (°C)": 21}), "other.csv")
    assert_kettle(reduced(tmp_path))


@pytest.mark.parametrize(
    ("vessel", "jacket"),
    [("Tr", "Tj"), ("T_Behälter", "T_Mantel"), ("Tanque", "Chaqueta"), ("Cuve", "Double enveloppe"), ("Tw", "Tj")],
)
def test_roles_by_name_where_the_curves_tell_nothing(write, tmp_path, vessel, jacket):
    write(csv({f"{jacket} (°C)": 40, f"{vessel} (°C)": 42, f"{jacket} set (°C)": 40}))
    assert drafted(tmp_path, "vessel")["channels"] == {"batch": vessel, "jacket": jacket}


ASKED = "FILL IN"
DRIFT = 21 + TIME / 500


@pytest.mark.parametrize(
    ("columns", "channels"),
    [
        ({"A": 80, "B": batch(), "C": batch() + 0.2, "D": DRIFT}, {"batch": ["B", "C"], "jacket": "A"}),
        ({"A": batch(60, 70, 10), "B": 10, "C": 24}, {"batch": "A", "jacket": "B"}),
        ({"Tank": 80, "Reactor": batch()}, {"batch": "Reactor", "jacket": "Tank"}),
        ({"Bath": 80, "Oil": batch()}, {"batch": "Oil", "jacket": "Bath"}),
        ({"Tr": batch(), "Tw": 80}, {"batch": "Tr", "jacket": "Tw"}),
        ({"Tr": batch(), "Tw": between(0.5), "Tj": 80}, {"batch": "Tr", "jacket": "Tj", "wall": "Tw"}),
        ({"Tr": batch(), "Tj": 80, "Tr-Tj": batch() - 80}, {"batch": "Tr", "jacket": "Tj"}),
        ({"Temp in tank": batch(), "Tj": 80}, {"batch": "Temp in tank", "jacket": "Tj"}),
        (
            {"Innen": batch(), "Vorlauf": 80, "Rücklauf": between(0.8)},
            {"batch": "Innen", "coolant_in": "Vorlauf", "coolant_out": "Rücklauf"},
        ),
        ({"Tr": batch(), "Tj": 80, "Condenser in": 12, "Vapour": batch() - 5}, {"batch": "Tr", "jacket": "Tj"}),
        # Either a wall or an outlet lies between; only a wall is logged; only the room is; the names are swapped.
        ({"A": batch(), "B": between(0.6), "C": 80}, {"batch": "A", "jacket": ASKED}),
        ({"Tr": batch(), "Tw": between(0.5)}, {"batch": "Tr", "jacket": ASKED}),
        ({"A": batch(60, 70, 8), "B": 24}, {"batch": "A", "jacket": ASKED}),
        ({"Tj": batch(), "Tr": 80}, {"batch": ASKED, "jacket": ASKED}),
    ],
)
def test_roles_by_the_curves(write, tmp_path, columns, channels):
    write(csv({f"{name} (°C)": values for name, values in columns.items()}))
    assert drafted(tmp_path, "vessel")["channels"] == channels


def test_the_vessels_own_pressure_is_no_steam(write, tmp_path):
    write(csv({"Tr (°C)": batch(), "Reactor pressure (barg)": 1.5}))
    assert drafted(tmp_path)["channels"] == {"batch": "Tr", "jacket": ASKED}


def test_tw_is_the_water_below_hotter_thermometers(write, tmp_path):
    write(csv({"T1 (C)": 113, "T2 (C)": 116, "T3 (C)": 119, "Tw1 (C)": 100, "Tw2 (C)": 100.1}))
    study = drafted(tmp_path)
    assert (study["kind"], study["heater"]["type"]) == ("boiling", "rod")
    assert study["channels"] == {"wall": ["T1", "T2", "T3"], "saturation": ["Tw1", "Tw2"]}


def test_tw_is_the_wall_above_the_liquid(write, tmp_path):
    write(csv({"Power (W)": 200, "Tw1 (C)": 109, "Tw2 (C)": 110, "T3 (C)": 100}))
    assert drafted(tmp_path)["channels"] == {"power": "Power", "wall": ["Tw1", "Tw2"], "saturation": "T3"}


def test_a_held_bath_with_a_coil(write, tmp_path):
    outlets = [60 - 35 * np.exp(-k * 0.45 / (0.2 * 4180)) for k in K.values()]
    columns = {"Bath (°C)": 60, "Water in (°C)": 25, "Water out (°C)": outlets, "Flow (kg/s)": 0.2}
    write(csv(columns, list(K), "Speed (rpm)"))
    assert_kettle(reduced(tmp_path))


def test_an_unclear_folder_asks_for_the_kind(write, tmp_path, cli):
    write(csv({"A (°C)": 30, "B (°C)": 40}))
    answer = cli("init", tmp_path)
    assert answer.status == 1
    assert "--kind" in answer.err
    assert cli("init", tmp_path, "--kind", "vessel").status == 0


def test_an_empty_folder_is_refused(tmp_path, cli):
    assert "No log" in cli("init", tmp_path).err
    assert not list(tmp_path.iterdir())


@pytest.fixture
def case(shared, tmp_path):
    def copy(name):
        for file in (shared / "faults/set-up" / name).glob("*.csv"):
            shutil.copyfile(file, tmp_path / file.name)
        return tmp_path

    return copy


def test_the_stacked_kettle(case):
    runs = reduced(case("runs-stacked"))["runs"]
    assert [run["k"].value for run in runs] == pytest.approx([1116, 1397, 1664, 1838], rel=0.03)


def test_flows_that_support_no_wilson_fit(case):
    assert len(reduced(case("draft-asks-for-wilson"), arrangement="counterflow")["points"]) == 7


def test_the_steady_coil(case):
    runs = reduced(case("steady-coil"), area="0.064 m2")["runs"]
    assert [run["k"].value for run in runs] == pytest.approx([1290, 1677, 1906, 2125, 2271], rel=0.03)


def test_blocks_with_clock_times_and_their_own_masses_are_found(write, tmp_path):
    lines = []
    for hour, (rpm, mass) in enumerate([(50, 10), (100, 10), (200, 8)], 9):
        lines += [f"Test: {rpm} rpm", "Time,Tr (°C),Tj (°C),Mass (kg)"]
        lines += [f"{hour}:{minute:02}:00,{80 - 60 * np.exp(-0.06 * minute):.2f},80,{mass}" for minute in range(25)]
    write("\n".join(lines) + "\n")
    heatfit.draft_study(tmp_path)
    study = tmp_path / "study.toml"
    filled = study.read_text("utf-8").replace('fluid = "FILL IN"', 'fluid = "water"')
    study.write_text("\n".join(line for line in filled.splitlines() if '"FILL IN"' not in line), "utf-8")
    runs = heatfit.reduce_study(study, changes={"fit": {"corrections": False}}).data["runs"]
    assert [60 * run["speed"] for run in runs] == pytest.approx([50, 100, 200])
    assert [run["UA"].value for run in runs] == pytest.approx([41.8, 41.8, 33.5], rel=0.005)


def test_columns_that_say_nothing_get_hints_that_fit(write, tmp_path):
    write("q_v,t_1,t_2,T_1\n15.5,28.5,76.9,101.3\n14.6,29,77.5,101.8\n12.5,29.2,78.6,101.7\n9.5,30.1,80.1,101.8\n")
    draft = heatfit.draft_study(tmp_path, "exchanger").read_text("utf-8")
    assert "steam_temperature" in draft
    assert re.findall(r'(?m)^flow = .*unit = "(.+)"', draft) == ["L/h", "L/h"]

"""[find_runs]. Each run is 10 kg of water behind a known conductance, so its line's rate is known too."""

import numpy as np
import openpyxl
import pytest

import heatfit
from oil_rig import csv_text

RATES = {60: 1.0e-3, 120: 1.4e-3, 1000: 2.0e-3}
TIME = np.arange(0.0, 1210, 30)
CHANNELS = 'batch = "Tr"\njacket = "Tj"'


def heating(rpm, time=TIME):
    return (80 - 60 * np.exp(-RATES[rpm] * time)).round(2)


def log_text(rpm):
    return csv_text({"Time (s)": TIME, "Tr (°C)": heating(rpm), "Tj (°C)": 80 + 0 * TIME})


@pytest.fixture
def study(write):
    def study(find, channels=CHANNELS, more=""):
        text = 'format = 1\nkind = "vessel"\nsource = "simulated"\n[fit]\ncorrections = false\n'
        text += f'[batch]\nfluid = "water"\nmass = "10 kg"\n[channels]\n{channels}\n[find_runs]\n{find}\n{more}'
        return write(text, "study.toml")

    return study


def found(path):
    result = heatfit.reduce_study(path)
    return {run["id"]: run for run in result.data["runs"]}, [each.code for each in result.left_out + result.warnings]


def assert_runs(runs, ids, speeds=tuple(RATES)):
    assert list(runs) == ids
    assert [60 * run["speed"] for run in runs.values()] == pytest.approx(speeds)
    assert [run["rate"].value for run in runs.values()] == pytest.approx([RATES[rpm] for rpm in speeds], rel=0.005)


@pytest.mark.parametrize("name", ["kettle {} rpm", "n_{}rpm_a", "Versuch {} upm", "RPM{}", "run3_rpm_{}", "{}_rpm_2"])
def test_files_named_by_their_speed_come_in_natural_order(study, write, name):
    for rpm in RATES:
        write(log_text(rpm), f"tests/{name.format(rpm)}.csv")
    write("x", "tests/~$lock.csv")
    runs, said = found(study('logs = "tests/*.csv"'))
    assert_runs(runs, [name.format(rpm) for rpm in RATES])
    assert not said


def test_a_file_added_later_joins_the_study(study, write, tmp_path):
    write(log_text(60), "60 rpm.csv")
    study('logs = "**/*.csv"')
    for rpm, count in ((None, 1), (None, 1), (120, 2)):
        if rpm:
            write(log_text(rpm), f"later/{rpm} rpm.csv")
        heatfit.run(tmp_path, tmp_path / "results", figures=False)
        results = (tmp_path / "results" / tmp_path.name / "results.json").read_text("utf-8")
        assert results.count('"corrected_rate"') == count
        assert "not_a_run" not in results


def test_a_stranger_is_told_of_and_a_companion_is_joined(study, write):
    for rpm in RATES:
        write(csv_text({"Time (s)": TIME, "Tr (°C)": heating(rpm)}), f"{rpm}rpm.csv")
        write(csv_text({"Time (s)": TIME, "Tj (°C)": 80 + 0 * TIME}), f"{rpm}rpm-bath.csv")
    write("Item,Price\n1,20\n2,30\n3,40\n", "shopping.csv")
    runs, said = found(study('logs = "*.csv"\nwith_logs = "*-bath.csv"'))
    assert_runs(runs, ["60rpm", "120rpm", "1000rpm"])
    assert said == ["not_a_run"]


def stacked(write, clock, labels=("A", "B", "C"), first_only=False, speeds=tuple(RATES)):
    lines = [
        "Run,Speed (rpm),Time,Tr (°C),Tj (°C)" if ":" in clock(0, 0) else "Run,Speed (rpm),Time (s),Tr (°C),Tj (°C)"
    ]
    for number, (label, rpm) in enumerate(zip(labels, speeds, strict=True)):
        for time, value in zip(TIME, heating(rpm), strict=True):
            shown = "" if first_only and time else label
            lines.append(f"{shown},{rpm},{clock(number, int(time))},{value},80")
    write("\n".join(lines) + "\n", "sheet.csv")


@pytest.mark.parametrize(
    "clock",
    [
        lambda run, time: str(time),
        lambda run, time: str(time + 1230 * run),
        lambda run, time: f"{time // 60}:{time % 60:02}",
        lambda run, time: f"{14 - 2 * run}:{time // 60:02}:{time % 60:02}",
    ],
)
def test_runs_below_each_other_with_any_clock(study, write, clock):
    stacked(write, clock, first_only=True)
    runs, said = found(study('logs = "sheet.csv"\nby = "Run"\nspeed = { from = "column", name = "Speed" }'))
    assert_runs(runs, ["A", "B", "C"])
    assert set(said) <= {"label_carried_down", "time_assumed"}


@pytest.mark.parametrize(("by", "ids"), [("Speed", ["60.1", "60.2", "120"]), ("Time", ["1", "2", "3"])])
def test_a_restart_of_the_clock_ends_a_run(study, write, by, ids):
    stacked(write, lambda run, time: str(time), speeds=(60, 60, 120))
    channels = CHANNELS + '\nspeed = "Speed"' * (by == "Time")
    assert_runs(found(study(f'logs = "sheet.csv"\nby = "{by}"', channels))[0], ids, (60, 60, 120))


def test_runs_that_take_turns_row_by_row(study, write):
    rows = [f"{rpm},{time},{heating(rpm, time)},80" for time in TIME for rpm in RATES]
    write("\n".join(["n (rpm),Time (s),Tr (°C),Tj (°C)", *rows, ""]), "sheet.csv")
    assert_runs(found(study('logs = "sheet.csv"\nby = "n"'))[0], ["60", "120", "1000"])


@pytest.mark.parametrize(("batch", "ids"), [("*", ["60 rpm", "120 rpm", "1000 rpm"]), ("* rpm", ["60", "120", "1000"])])
def test_runs_side_by_side_share_a_column(study, write, batch, ids):
    columns = {f"{rpm} rpm (°C)": heating(rpm) for rpm in RATES}
    write(csv_text({"Time (s)": TIME, **columns, "Bath (°C)": 80 + 0 * TIME}), "sheet.csv")
    runs, said = found(study('logs = "sheet.csv"\nside_by_side = true', f'batch = "{batch}"\njacket = "Bath"'))
    assert_runs(runs, ids)
    assert not said


def test_sheets_with_their_settings_above_the_readings(study, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Summary"
    for row in (["n", "k"], [1, 2], [3, 4], [5, 6]):
        book.active.append(row)
    for number, rpm in enumerate(RATES):
        sheet = book.create_sheet(f"Test {number}")
        for row in (["Stirrer", rpm, "rpm"], ["Mass (kg)", 10 + number], [], ["Time (s)", "Tr (°C)", "Tj (°C)"]):
            sheet.append(row)
        for row in zip(TIME, heating(rpm), 80 + 0 * TIME, strict=True):
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    runs, said = found(study('logs = "book.xlsx"\nsheets = true\nbatch.mass = { from = "header", name = "Mass" }'))
    assert_runs(runs, ["Test 0", "Test 1", "Test 2"])
    assert runs["Test 2"]["UA"].value == pytest.approx(12 * 4185 * 2e-3, rel=0.005)
    assert {"not_a_run", "setting_from_header"} <= set(said)


def test_the_cycles_of_a_continuous_log(study, write):
    """The speed changes after each cooling, and the last batch is replaced by a cold one."""
    batch, jacket, speed = [20.0], [], []
    for rpm in RATES:
        for service in [80] * 150 + [20] * 150:
            jacket.append(service)
            speed.append(rpm)
            batch.append(service + (batch[-1] - service) * np.exp(-20 * RATES[rpm]))
    batch = [*batch[:-1], *np.linspace(20, 50, 30)]
    noise = np.random.default_rng(0).normal(0, 0.02, len(batch))
    columns = {"Tr (°C)": batch + noise, "Tj (°C)": jacket + [20] * 30, "n (rpm)": speed + [1000] * 30}
    write(csv_text({"Time (s)": 20.0 * np.arange(len(batch))} | columns))
    runs, said = found(study('logs = "log.csv"\ncycles = true', CHANNELS + '\nspeed = "n"'))
    assert_runs(runs, ["H1", "C1", "H2", "C2", "H3", "C3"], (60, 60, 120, 120, 1000, 1000))
    assert said == ["stretch_left_out"]


def test_single_runs_are_overridden_excluded_and_added(study, write):
    for name, rpm in (("a1 disc", 60), ("a2 disc", 120), ("a3 anchor", 60), ("extra", 1000)):
        write(log_text(rpm), f"{name}.csv")
    more = """[series.disc]\n[series.anchor]\n
[[runs]]\nid = "a2 disc"\nspeed = "120 rpm"
[[runs]]\nid = "x"\nlogs = "extra.csv"\nspeed = "1000 rpm"\nseries = "anchor"
[[runs]]\nid = "a1 disk"\nnote = "misspelt"
[[exclude]]\nrun = "a3 anchor"\nreason = "leak"
"""
    result = heatfit.reduce_study(study('logs = "a*.csv"\nspeed = "60 rpm"', more=more))
    assert_runs({run["id"]: run for run in result.data["runs"]}, ["a1 disc", "a2 disc", "x"])
    assert [run["series"] for run in result.data["runs"]] == ["disc", "disc", "anchor"]
    assert 'Did you mean "a1 disc"' in result.left_out[0].message


@pytest.mark.parametrize(
    ("find", "channels", "words"),
    [
        ('logs = "*.txt"', CHANNELS, "No file matches"),
        ('logs = "*.csv"\ncycle = true', CHANNELS, 'Did you mean "cycles"'),
        ('logs = "*.csv"', 'batch = "Trr"\njacket = "80 °C"', 'Did you mean "Tr"'),
        ('logs = "*.csv"\nby = "Tr"', CHANNELS, "from row to row"),
        ('logs = "*.csv"\nsheets = true', CHANNELS, "no workbook"),
        ('logs = "*.csv"\nside_by_side = true', CHANNELS, "needs a channel with"),
        ('logs = "*.csv"\nspeed = { from = "name", unit = "rpm" }', CHANNELS, "exactly one number"),
        ('logs = "*.csv"\nspeed = { from = "header", name = "n" }', CHANNELS, "No line above"),
        ('logs = "*.csv"\nspeed = { from = "column", name = "Tr" }', CHANNELS, "one value"),
    ],
)
def test_what_cannot_be_found_is_named(study, write, cli, tmp_path, find, channels, words):
    write(log_text(60), "day 2 run 3.csv")
    answer = cli("run", study(find, channels).parent, "--out", tmp_path / "out", "--no-figures")
    assert answer.status == 1
    assert words in answer.err


def test_an_exchangers_runs_are_found_too(write):
    time = np.arange(0.0, 200, 2)
    for outlet in (50, 40):
        values = {"Hin": 70, "Hout": outlet, "Cin": 10, "Cout": 80 - outlet}
        write(
            csv_text({"Time (s)": time} | {f"{name} (°C)": value + 0 * time for name, value in values.items()}),
            f"{outlet}.csv",
        )
    text = 'format = 1\nkind = "exchanger"\n[exchanger]\narrangement = "counterflow"\n[find_runs]\nlogs = "*.csv"\n'
    for name in "HC":
        text += f'[streams.{name}]\ncp = "4 kJ/(kg K)"\ninlet = "{name}in"\noutlet = "{name}out"\nflow = "0.1 kg/s"\n'
    points = heatfit.reduce_study(write(text, "study.toml")).data["points"]
    assert {point["id"]: point["kF"].value for point in points} == pytest.approx({"40": 400, "50": 200})


def test_each_block_has_its_own_header(study, write):
    lines = ["Pump speed: 2800 rpm", "Max. mass: 99 kg"]
    for number, rpm in enumerate(RATES):
        lines += [f"Stirrer: {rpm} rpm", f"Mass: {10 + number} kg", "Time,Tr (°C),Tj (°C)"]
        for time, value in zip(TIME.astype(int), heating(rpm), strict=True):
            lines.append(f"{9 + number}:{time // 60:02}:{time % 60:02},{value},80")
    write("\n".join(lines) + "\n")
    runs, _ = found(study('logs = "log.csv"\nby = "Time"\nbatch.mass = { from = "header", name = "Mass" }'))
    assert_runs(runs, ["1", "2", "3"])
    assert runs["3"]["UA"].value == pytest.approx(12 * 4185 * 2e-3, rel=0.005)


def test_a_runs_number_is_no_speed_and_a_pattern_ignores_case(study, write):
    for number, rpm in enumerate(RATES, 1):
        write(log_text(rpm), f"n{rpm}/" + f"run{number}.csv".upper())
    runs, _ = found(study('logs = "*/Run*.csv"\nspeed = { from = "name", unit = "rpm" }'))
    assert_runs(runs, ["RUN1", "RUN2", "RUN3"])


@pytest.mark.parametrize(
    ("name", "find"), [("n less than 60", 'speed = { from = "name", unit = "rpm" }'), ("under_60rpm", "")]
)
def test_a_limit_in_a_name_is_no_setting(study, write, name, find):
    write(log_text(60), f"{name}.csv")
    write(log_text(120), "cover 120 rpm.csv")
    find = f'logs = "*.csv"\n{find}'
    result = heatfit.reduce_study(study(find))
    assert [run["id"] for run in result.data["runs"]] == ["cover 120 rpm"]
    assert "60 rpm only as a limit" in result.left_out[0].message
    runs, _ = found(study(f'{find}\n[[runs]]\nid = "{name}"\nspeed = "45 rpm"'))
    assert 60 * runs[name]["speed"] == pytest.approx(45)


def test_a_speed_that_is_typed_only_where_it_changes_holds(study, write):
    lines = ["Time (s),Tr (°C),Tj (°C),n (rpm)"]
    batch = 20.0
    for number, rpm in enumerate(RATES):
        for row in range(100):
            service = (80, 20)[number % 2]
            lines.append(f"{2000 * number + 20 * row},{batch:.2f},{service},{'' if row else rpm}")
            batch = service + (batch - service) * np.exp(-20 * RATES[rpm])
    write("\n".join(lines) + "\n")
    assert_runs(found(study('logs = "log.csv"\ncycles = true', CHANNELS + '\nspeed = "n"'))[0], ["H1", "C1", "H2"])


def test_cycles_are_found_without_a_sensor_that_is_excluded_everywhere(study, write):
    batch = heating(60)
    columns = {"t (s)": TIME, "T (°C)": batch, "Loose (°C)": batch + 3, "J (°C)": np.full(len(TIME), 80.0)}
    write(csv_text(columns), "log.csv")
    more = '[[exclude]]\nsensor = "Loose"\nreason = "It came loose"\n'
    path = study('logs = "log.csv"\ncycles = true\nspeed = "60 rpm"', 'batch = ["T", "Loose"]\njacket = "J"', more=more)
    assert_runs(found(path)[0], ["H1"], (60,))

"""The warnings and errors of logs, channels and property tables, each from a small file."""

import errno
import sys
from pathlib import Path

import numpy as np
import pytest

import heatfit
from notices import only, refusal
from oil_rig import codes, csv_text

TIME = np.arange(0.0, 1200, 10)
HEATED = 90 - 70 * np.exp(-2e-3 * TIME)
ROWS = [f"{10 * n},{20.5 + n},{80.5 - n}" for n in range(12)]
FIRST, SECOND = [20.5 + n for n in range(12)], [80.5 - n for n in range(12)]


def lines(*rows, header="t (s),A (°C),B (°C)"):
    return "".join(f"{row}\n" for row in (header, *rows) if row)


def test_a_file_that_may_not_be_opened(write, monkeypatch):
    log, opened = write(lines(*ROWS)), Path.open

    def locked(path, *arguments, **options):  # file permissions would not stop an administrator
        if path == log:
            raise PermissionError(errno.EACCES, "Permission denied")
        return opened(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", locked)
    error = refusal(heatfit.read_log, log)
    assert error.code == "unreadable_file"
    assert "log.csv" in error.where
    assert "Permission denied" in error.message


def test_tdms_without_its_package(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "nptdms", None)
    error = refusal(heatfit.read_log, write(b"TDSm" + bytes(24), "log.tdms"))
    assert error.code == "missing_extra"
    assert "log.tdms" in error.where
    assert "npTDMS" in error.message


def test_columns_without_names_are_numbered(write):
    log = heatfit.read_log(write(lines(*ROWS, header="")))
    assert "log.csv" in only(log.warnings, "no_header").where
    assert log.column("column 2").values.tolist() == FIRST


def test_a_note_among_the_readings(write):
    log = heatfit.read_log(write(lines(*ROWS[:5], "valve opened", *ROWS[5:])))
    notice = only(log.warnings, "lines_skipped")
    assert notice.where.endswith("line 7")
    assert "valve opened" in notice.message
    assert log.column("A").values.tolist() == FIRST


def test_a_row_that_ends_early(write):
    log = heatfit.read_log(write(lines(*ROWS[:5], "50,25.5", *ROWS[6:])))
    assert only(log.warnings, "short_rows").where.endswith("line 7")
    assert log.column("A").values.tolist() == FIRST
    assert log.column("B").values == pytest.approx([*SECOND[:5], np.nan, *SECOND[6:]], nan_ok=True)


def test_a_temperature_that_never_changes(write):
    columns = {"t (s)": TIME, "Batch (°C)": HEATED, "Set (°C)": 90 + 0 * TIME, "Speed (rpm)": 200 + 0 * TIME}
    notice = only(heatfit.inspect_log(write(csv_text(columns))).warnings, "constant_channel")
    assert "log.csv" in notice.where
    assert [name for name in ("Batch", "Set", "Speed") if f'"{name}"' in notice.message] == ["Set"]


def test_a_comma_before_three_digits(write):
    log = heatfit.read_log(write("t (s);m (kg)\n0;1,250\n10;1,375\n20;1,500\n30;1,625\n"))
    notice = only(log.warnings, "decimal_assumed")
    assert "log.csv" in notice.where
    assert '"m"' in notice.message
    assert log.column("m").values.tolist() == [1.25, 1.375, 1.5, 1.625]


def test_a_group_that_is_named_on_its_first_row_only(write):
    table = write("set,x,y\na,1,3\n,2,12\n,3,27\nb,1,5\n,2,40\n,3,135\n")
    found = heatfit.fit_table(table, "y", ["x"], by="set")
    assert 'column "set"' in only(found.warnings, "label_carried_down").where
    assert found.to_frame()["Exponent of x"].tolist() == pytest.approx([2, 3])


def test_a_ditto_mark(write):
    log = heatfit.read_log(write(lines(*ROWS[:5], "50,25.5,〃", *ROWS[6:])))
    assert only(log.warnings, "label_carried_down").where.endswith("line 7")
    assert log.column("B").values[4:7].tolist() == [76.5, 76.5, 74.5]


def test_a_log_without_a_time(write):
    log = write(csv_text({"T (°C)": HEATED}))
    error = refusal(heatfit.transient, log, "T", "90 degC")
    assert error.code == "no_time"
    assert "log.csv" in error.where


def test_a_time_column_of_words(write):
    log = write("Time,T (°C)\nmorning,20.5\nnoon,25.5\nevening,23.5\nnight,19.5\n")
    assert '"Time"' in only(heatfit.inspect_log(log).warnings, "no_time").message
    error = refusal(heatfit.read_log, log, heatfit.ReadOptions(time="Time"))
    assert error.code == "no_time"
    assert 'column "Time"' in error.where


def test_two_readings_at_one_time_are_averaged(write):
    time, batch = np.insert(TIME, 30, TIME[30]), np.insert(HEATED, 30, HEATED[30])
    batch[30:32] += [-0.2, 0.2]
    found = heatfit.transient(write(csv_text({"t (s)": time, "T (°C)": batch})), "T", "90 degC")
    assert only(found.warnings, "time_repeated").where.endswith("line 33")
    assert found.rate.value == pytest.approx(2e-3, rel=1e-5)


def test_a_name_that_fits_two_columns(write):
    log = heatfit.read_log(write(lines(*ROWS, header="t (s),Steam (°C),Steam (bar)")))
    error = refusal(log.column, "Steam")
    assert error.code == "ambiguous_column"
    assert "log.csv" in error.where
    assert log.column("Steam (bar)").values.tolist() == SECOND


def test_a_column_of_text_named_as_readings(write):
    error = refusal(heatfit.fit_table, write("x,y,operator\n1,3,Ann\n2,12,Bob\n3,27,Ann\n"), "operator", ["x"])
    assert error.code == "not_numbers"
    assert 'column "operator"' in error.where
    assert "Ann" in error.message


@pytest.fixture
def vessel(write):
    """The errors of a study of one run, which is sound unless an argument spoils it."""
    write(csv_text({"t (s)": TIME, "T (°C)": HEATED, "p (bara)": 0 * TIME, "n": 100 + 0 * TIME}))

    def errors(service='jacket = "90 degC"', liquid='fluid = "water"', run='speed = "100 rpm"', logs='"log.csv"'):
        study = write(
            f'format = 1\nkind = "vessel"\nbatch = {{ mass = "100 kg", {liquid} }}\n'
            'vessel = { diameter = "0.5 m", area = "0.8 m2" }\nseries.a.impeller_diameter = "0.2 m"\n'
            f'channels = {{ batch = "T", {service} }}\n[[runs]]\nid = "R1"\nlogs = [{logs}]\n{run}\n',
            "study.toml",
        )
        try:
            return heatfit.reduce_study(study).left_out
        except heatfit.InputError as error:
            return [error]

    return errors


def test_a_logged_speed_without_a_unit(vessel):
    error = only(vessel(run='channels.speed = "n"'), "missing_unit")
    assert "run R1" in error.where
    assert '"n"' in error.where
    assert not vessel(run='channels.speed = { column = "n", unit = "rpm" }')


def test_steam_at_no_pressure(vessel):
    error = only(vessel(service='steam_pressure = "p"'), "bad_pressure")
    assert "run R1" in error.where
    assert "gauge" in error.message


def test_a_column_that_two_logs_of_a_run_hold(vessel, write):
    write(csv_text({"t (s)": TIME, "T (°C)": HEATED + 1}), "second.csv")
    error = only(vessel(logs='"log.csv", "second.csv"'), "ambiguous_column")
    assert all(place in error.where for place in ("run R1", "log.csv", "second.csv"))


def test_logs_of_different_days(vessel, write):
    for name, day, column in (("batch.csv", 14, "T"), ("jacket.csv", 21, "J")):
        rows = (f"2024-03-{day} 09:{minute:02}:00,{20.5 + minute}" for minute in range(30))
        write(lines(*rows, header=f"Time,{column} (°C)"), name)
    error = only(vessel(service='jacket = "J"', logs='"batch.csv", "jacket.csv"'), "logs_do_not_overlap")
    assert "run R1" in error.where
    assert "jacket.csv" in error.where
    assert "batch.csv" in error.message


@pytest.mark.parametrize(
    ("rows", "place", "words"),
    [
        (["0,1000,4000,1,0.6", "50,1000,4000,-1,0.6", "100,1000,4000,1,0.6"], 'column "m", line 3', "positive"),
        (["0,1000,4000,1,0.6", "50,1000,4000,,0.6", "100,1000,4000,,0.6"], 'column "m"', "two temperatures"),
    ],
    ids=["negative", "one value"],
)
def test_a_faulty_property_table(vessel, write, rows, place, words):
    write(lines(*rows, header="t (°C),d (kg/m3),c (J/kgK),m (cP),k (W/mK)"), "liquid.csv")
    error = only(vessel(liquid='properties = "liquid.csv"'), "bad_table")
    assert f"liquid.csv, {place}" in error.where
    assert words in error.message


def test_a_misspelt_liquid(vessel):
    errors = vessel(liquid='fluid = "ethanoll"')
    assert codes(errors) == {"unknown_fluid"}
    assert "study.toml, line 3" in errors[0].where
    assert "ethanol" in errors[0].message.replace("ethanoll", "").lower()

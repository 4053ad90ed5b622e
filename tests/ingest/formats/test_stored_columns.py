"""Parquet, MATLAB files and JSON Lines."""

import datetime
import json
import struct

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet
from scipy.io import savemat

from heatfit import InputError, ReadOptions, read_log
from heatfit.ingest import files, reader
from oil_rig import codes

TIMES, BATCH = [0.0, 10.0, 20.0, 30.0], [20.125, 21.125, 22.125, 23.125]


def values(table):
    return {channel.name: channel.values.tolist() for channel in table.channels}


@pytest.mark.parametrize("decimal", [None, ","])
@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2026-03-16 09:00", periods=4, freq="10s"),
        pd.date_range("2026-03-29 01:59:45", periods=4, freq="10s", tz="Europe/Berlin", unit="ns"),
        pd.to_timedelta(TIMES, "s").rename("time"),
        pd.to_timedelta(TIMES, "s"),
    ],
)
def test_parquet_from_pandas(tmp_path, index, decimal):
    pd.DataFrame({"T (°C)": BATCH, "101": np.float32([0.1, 0.2, 0.3, 0.4])}, index).to_parquet(tmp_path / "log")
    table = read_log(tmp_path / "log", ReadOptions(decimal=decimal))
    assert values(table) == {"T": BATCH, "101": [0.1, 0.2, 0.3, 0.4]}
    assert (table.duration, table.column("T").unit, table.details["format"]) == (30, "°C", "Parquet")


def test_parquet_with_units_gaps_and_nested_columns(tmp_path):
    columns = {
        "time (s)": TIMES,
        "T": [20, None, 22, 23],
        "oil": [{"inlet": value} for value in BATCH],
        "note": pa.array(['a\t"b"\n', "c", "c", None]).dictionary_encode(),
        "spectrum": [[1, 2]] * 4,
    }
    stored = pa.table(columns)
    parquet.write_table(stored.cast(stored.schema.set(1, stored.field(1).with_metadata({"unit": "K"}))), tmp_path / "a")
    table = read_log(tmp_path / "a")
    assert (table.column("T").unit, values(table)["oil.inlet"]) == ("K", BATCH)
    assert codes(table.warnings) == {"columns_skipped", "empty_cells"}


def test_a_long_parquet_file_is_read_in_bulk_and_exactly(tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "LONG_FILE", 1000)
    monkeypatch.setattr(reader, "source_grid", None)
    readings = np.random.default_rng(1).normal(size=2000) * 1e-5
    stamps = [datetime.datetime(2026, 3, 16) + datetime.timedelta(seconds=row) for row in range(2000)]
    parquet.write_table(pa.table({"time": stamps, "U (V)": readings}), tmp_path / "log")
    table = read_log(tmp_path / "log")
    assert (table.duration, values(table)) == (1999, {"U": readings.tolist()})


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"t": TIMES, "T": np.c_[BATCH], "mass": 4.0, "title": "run 1"}, {"T": BATCH}),
        ({"t": TIMES, "T": np.array([BATCH] * 5)}, {f"T_{number}": BATCH for number in range(1, 6)}),
        ({"t": TIMES, "T": np.c_[BATCH, BATCH]}, {"T_1": BATCH, "T_2": BATCH}),
        ({"t": TIMES, "rig": {"oil": {"T": BATCH}}}, {"rig.oil.T": BATCH}),
        ({"t": TIMES, "rig": np.array([(value,) for value in BATCH], [("T", float)])}, {"rig.T": BATCH}),
        ({"time": np.array([f"09:00:{time:02.0f}" for time in TIMES], object), "T": BATCH}, {"T": BATCH}),
        ({"log": {"time": TIMES, "T": BATCH}}, {"T": BATCH}),
    ],
)
def test_matlab_variables(tmp_path, variables, expected):
    savemat(tmp_path / "log.mat", variables, do_compression=True)
    table = read_log(tmp_path / "log.mat", ReadOptions(time_unit=None if "time" in variables else "s"))
    assert (table.duration, values(table), table.warnings) == (30, expected, [])


def test_matlab_variables_that_make_no_table_are_named(tmp_path):
    savemat(tmp_path / "a.mat", {"t": TIMES, "T": BATCH, "slow": [1, 2], "Z": np.array(BATCH) * 1j})
    table = read_log(tmp_path / "a.mat", ReadOptions(time_unit="s"))
    assert [(notice.code, notice.message.split('"')[1]) for notice in table.warnings] == [
        ("columns_skipped", "slow"),
        ("columns_skipped", "Z"),
    ]
    assert values(read_log(tmp_path / "a.mat", ReadOptions(sheet="slow"))) == {"slow": [1, 2]}
    savemat(tmp_path / "a.mat", {"mass": 4.0}, do_compression=True)
    with pytest.raises(InputError, match="writetable"):
        read_log(tmp_path / "a.mat")


@pytest.mark.parametrize(
    "save",
    [
        lambda path, column: savemat(path, {"T": column}, do_compression=True),
        lambda path, column: parquet.write_table(pa.table({"T": column}), path),
    ],
)
def test_stored_columns_cut_short_or_too_large(tmp_path, write, monkeypatch, save):
    save(tmp_path / "log.mat", np.full(5000, 20.5))
    with pytest.raises(InputError, match="damaged or cut short"):
        read_log(write((tmp_path / "log.mat").read_bytes()[:-20]))
    monkeypatch.setattr(files, "MOST_BYTES", 5000)
    with pytest.raises(InputError, match="unpacks to"):
        read_log(tmp_path / "log.mat")


def test_a_wrong_byte_in_an_uncompressed_matlab_file(tmp_path, write):
    savemat(tmp_path / "log.mat", {"T": BATCH})
    four_doubles, of_no_type = struct.pack("=II", 9, 32), struct.pack("=II", 0, 32)
    with pytest.raises(InputError, match="damaged"):
        read_log(write((tmp_path / "log.mat").read_bytes().replace(four_doubles, of_no_type)))


def test_json_lines(write):
    records = [{"time": f"2026-03-16T09:00:{t:02.0f}", "oil": {"T": T}} for t, T in zip(TIMES, BATCH, strict=True)]
    records[1] = {"oil": {"T": None}, "time": records[1]["time"]}
    records[2] |= {"pump": True, "wall": [50, 51]}
    table = read_log(write("\n".join(["Starting", *map(json.dumps, records), '{"time": "2026-03-16T09:00:40", "o'])))
    assert (table.duration, table.lines.tolist()) == (30, [2, 3, 4, 5])
    assert {name: column[2] for name, column in values(table).items()} == {
        "oil.T": 22.125,
        "pump": 1,
        "wall_1": 50,
        "wall_2": 51,
    }
    where = {notice.code: notice.where for notice in table.warnings}
    assert where["lines_skipped"].endswith("lines 1, 6") and where["missing_readings"].endswith("line 3")


def test_settings_in_json_above_delimited_rows(write):
    assert values(read_log(write('{"rig": 2}\nt (s),T (C)\n0,20\n1,21\n'))) == {"T": [20, 21]}

"""A DataFrame is read as a file would be, and a table's frame keeps its clock."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import heatfit

READINGS = [0.1 + 0.2, 1 / 3, 1.234]
NOON = 1773662400  # 2026-03-16 12:00 UTC, from `date -d`


def test_numbers_are_exact_and_the_frame_is_left_alone() -> None:
    frame = pd.DataFrame({"t (min)": [0, 1, 2], "T (°C)": READINGS, "p [bar]": [1, np.inf, -999]})
    before = frame.copy()
    table = heatfit.read_log(frame, heatfit.ReadOptions(missing=["-999"]))
    assert (table.column("T (°C)").values.tolist(), table.duration) == (READINGS, 120)
    assert [(column.name, column.unit) for column in table.channels] == [("T", "°C"), ("p", "bar")]
    assert [notice.where for notice in table.warnings] == ['the DataFrame, column "p", rows 1, 2']
    table.column("T").values[:] = 0
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2026-03-16", periods=3, freq="90s"),
        pd.date_range("2026-10-25 00:58", periods=3, freq="90s", tz="UTC").tz_convert("Europe/Berlin"),
        pd.to_timedelta([0, 90, 180], unit="s"),
        pd.to_timedelta([0, 90, 180], unit="s").rename("time (min)"),
        pd.Index([0, 1.5, 3], name="time (min)"),
    ],
)
def test_an_index_or_a_column_is_the_time(index: pd.Index) -> None:
    frame = pd.DataFrame({"T (°C)": READINGS}, index=index)
    for each in (frame, frame.reset_index()):
        table = heatfit.read_log(each)
        assert (table.duration, [column.name for column in table.channels], table.warnings) == (180, ["T"], [])


def test_durations_are_never_taken_for_dates() -> None:
    index = pd.to_timedelta([30_000_000_000, 30_000_000_500, 30_000_001_000], unit="us")
    assert heatfit.read_log(pd.DataFrame({"T": READINGS}, index=index)).duration == pytest.approx(1e-3)


def test_a_zone_is_kept() -> None:
    index = pd.date_range("2026-03-16 13:00", periods=3, freq="250ms", tz="Europe/Berlin")
    (axis,) = heatfit.read_log(pd.DataFrame({"T": READINGS}, index=index)).axes
    assert (axis.seconds - NOON).tolist() == [3600, 3600.25, 3600.5]
    assert axis.clock.utc_offset == 3600


@pytest.mark.parametrize("dtype", ["Int64", "Float32", "category", "object", "string", "double[pyarrow]"])
def test_any_dtype_of_numbers(dtype: str) -> None:
    frame = pd.DataFrame({"x": pd.Series([1, None, 3], dtype="Int64").astype(dtype)})
    np.testing.assert_array_equal(heatfit.read_log(frame).column("x").values, [1, np.nan, 3])


def test_odd_names_and_text() -> None:
    frame = pd.DataFrame([[1, 2, 3, "a", 1.234], [4, 5, 6, "b", "2,5"]], columns=[7, "T", "T", "run", "mixed"])
    table = heatfit.read_log(frame)
    assert [column.name for column in table.channels] == ["7", "T #1", "T #2", "mixed"]
    assert table.column("mixed").values.tolist() == [1.234, 2.5]
    assert list(table.column("run").cells) == ["a", "b"]


def test_rows_keep_the_numbers_that_pandas_prints() -> None:
    frame = pd.DataFrame({"x": [1, 2, 3, None]}).iloc[2:]
    assert heatfit.inspect_log(frame).warnings[0].where == 'the DataFrame, column "x", row 3'


def test_options_for_a_file_are_pointed_out() -> None:
    table = heatfit.read_log(pd.DataFrame({"x": READINGS}), heatfit.ReadOptions(last_line=2))
    assert [notice.code for notice in table.warnings] == ["option_unused"]


@pytest.mark.parametrize("given", [pd.DataFrame(), pd.DataFrame({"a": ["x", "y"]}), pd.Series([1.0])])
def test_what_holds_no_table_is_refused(given: object) -> None:
    with pytest.raises(heatfit.InputError, match="DataFrame"):
        heatfit.read_log(given)


@pytest.mark.parametrize(
    "text",
    [
        "Date,T (°C)\n2026-03-16 12:00:00.1,1\n2026-03-16 12:00:10.1,2\n,3\n2026-03-16 12:00:30.1,4\n",
        "Date,T (°C)\n2026-03-16T12:00:00-05:30,1\n2026-03-16T12:00:10-05:30,2\n",
        "Date,time (s),T (°C)\n2026-03-16 12:00:00,5,1\n2026-03-16 12:00:10,15,2\n",
        "Unix time,T (°C)\n1773662400,1\n1773662410,2\n",
        "Clock,T (°C)\n23:59:50,1\n00:00:00,2\n00:00:10.5,3\n",
        "Clock,T (°C)\n00:10:00,1\n00:11:00,2\n00:12:00,3\n",
        "t (min),T (°C)\n1,1\n2,2\n",
        "Time,A (°C),Time,B (°C)\n14:00:00,1,15:00:00,2\n14:00:10,2,15:00:30,3\n14:00:20,2,15:01:00,3\n",
    ],
)
def test_a_table_survives_its_frame(text: str, tmp_path: Path) -> None:
    (tmp_path / "log.csv").write_text(text, encoding="utf-8")
    table = heatfit.read_log(tmp_path / "log.csv")
    again = heatfit.read_log(table.to_frame())
    for old, new in zip(table.channels, again.channels, strict=True):
        assert (new.label, new.time.readings[0].kind) == (old.label, old.time.readings[0].kind)
        assert new.time.clock.utc_offset == old.time.clock.utc_offset
        np.testing.assert_array_equal(new.values, old.values)
        np.testing.assert_allclose(new.time.seconds, old.time.seconds, rtol=0, atol=1e-6)
    assert "timestamp" not in heatfit.inspect_log(tmp_path / "log.csv").to_csv()

"""Clocks written as numbers or without AM and PM, rows out of order, and times that only a neighbour gives away."""

import datetime
import random

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

import heatfit
from heatfit import ReadOptions, read_log
from oil_rig import codes


def moments(start, step, count):
    return [datetime.datetime.fromisoformat(start) + datetime.timedelta(seconds=step * i) for i in range(count)]


def log(write, header, times, **options):
    rows = [f"{time},{80.5 - row / 8}" for row, time in enumerate(times)]
    return read_log(write("\n".join([*filter(None, [header]), *rows]) + "\n"), ReadOptions(**options))


def since_1970(moment):
    return moment.replace(tzinfo=datetime.UTC).timestamp()


@pytest.mark.parametrize("options", [{}, {"time": "column 4"}, {"time": "column 4", "time_format": "h:mm"}])
@pytest.mark.parametrize("start", ["2026-03-17 11:45", "2026-03-17 09:05", "2024-12-31 23:45"])
@pytest.mark.parametrize("form", ["101,%Y,%j,%H%M", "101,%Y,%j,%H%M,%S"])
def test_a_year_a_day_and_hhmm(write, form, start, options):
    times = moments(start, 30, 60)
    rows = [",".join(str(int(cell)) for cell in time.strftime(form).split(",")) for time in times]
    table = log(write, "", rows, decimal=".", **options)
    assert table.axes[0].seconds.tolist() == list(map(since_1970, times))
    assert len(table.channels) == 2


@pytest.mark.parametrize(
    ("header", "start", "options", "assumed"),
    [
        ("Time,T", "11:45", {}, True),
        ("Time,T", "09:45", {}, True),
        ("Time,T", "23:45", {}, False),
        ("", "11:45", {}, True),
        ("Time (hhmm),T", "11:05", {}, False),
        ("HrMin,T", "11:05", {}, False),
        ("Time,T", "11:05", {"time_format": "h:mm"}, False),
        ("Time,T", "11:05", {"time_format": "time-of-day"}, False),
    ],
)
def test_a_clock_written_hhmm(write, header, start, options, assumed):
    table = log(write, header, [int(f"{time:%H%M}") for time in moments(f"2026-03-17 {start}", 300, 8)], **options)
    assert table.duration == 2100
    assert ("time_assumed" in codes(table.warnings)) == assumed


def test_hhmm_beside_a_date(write):
    assert log(write, "Day,At,T", ["2026-03-17,2350", "2026-03-18,10"], time=["Day", "At"]).duration == 1200


def test_hhmm_within_one_hour_is_suggested(write):
    assert "hhmm" in log(write, "Time,T", [1105, 1110, 1115]).warnings[0].message


@pytest.mark.parametrize("times", [[0, 10, 20, 30, 100], [0, 100, 200, 300, 400], [0, 50, 100, 150, 200, 250]])
def test_counted_seconds_are_no_clock(write, times):
    assert log(write, "Time,T", times).duration == times[-1]


def test_six_digits_just_after_midnight_have_seconds(write):
    assert log(write, "Time,T", ["001140", "001150", "001200", "001210"]).duration == 30


@pytest.mark.parametrize("form", ["%Y-%m-%d %I:%M:%S", "%m/%d/%Y %I:%M"])
@pytest.mark.parametrize(("start", "count"), [("11:30", 12), ("12:30", 9), ("23:30", 6), ("22:30", 30), ("15:00", 300)])
@pytest.mark.parametrize("direction", [1, -1])
def test_a_dated_12_hour_clock_without_am_or_pm(write, form, start, count, direction):
    times = moments(f"2026-03-17 {start}", 600, count)[::direction]
    table = log(write, "Time,T", [time.strftime(form) for time in times])
    assert list(map(since_1970, times)) in [reading.seconds.tolist() for reading in table.axes[0].readings]
    assert table.duration == 600 * (count - 1)
    assert codes(table.warnings) - {"newest_first"} == {"time_assumed"}


def test_mornings_on_a_24_hour_clock_stay_as_written(write):
    times = moments("2026-03-17 11:00", 60, 30) + moments("2026-03-18 12:10", 60, 30)
    assert log(write, "Time,T", times).axes[0].seconds.tolist() == list(map(since_1970, times))


ORDERS = {
    "swapped": [*range(20), 21, 20, *range(22, 60)],
    "late": [*range(20), *range(21, 60), 20],
    "blocks": [*range(30, 60), *range(30)],
    "shuffled": random.Random(1).sample(range(60), 60),
}


@pytest.mark.parametrize("order", ORDERS)
def test_dated_rows_out_of_order_are_all_used(write, order):
    times = moments("2026-03-17 14:00", 30, 60)
    rows = [f"{times[i]},{20 + 60 * np.exp(-30 * i / 600):.5f}\n" for i in ORDERS[order]]
    path = write("Time,T (°C)\n" + "".join(rows))
    table = read_log(path)
    assert table.duration == 1770
    assert ["out of order" in notice.message for notice in table.warnings] == [True]
    found = heatfit.transient(path, "T", "20 degC", corrections=False)
    in_order = heatfit.transient(
        write("Time,T (°C)\n" + "".join(sorted(rows)), "a.csv"), "T", "20 degC", corrections=False
    )
    assert found.rate.value == pytest.approx(1 / 600, rel=1e-3)
    assert found.rate == in_order.rate


@pytest.mark.parametrize("resumed", ["2026-03-17 14:05:00", "2026-03-17 14:05:13", "2026-03-17 13:10", "2000-01-01"])
def test_a_clock_that_was_set_back_is_not_sorted(write, resumed):
    table = log(write, "Time,T", moments("2026-03-17 14:00", 30, 20) + moments(resumed, 30, 20))
    assert any("longest unbroken stretch" in notice.message for notice in table.warnings)


def test_a_small_t_beside_its_capital_is_a_time(write):
    table = log(write, "t_tank,T_tank,t_jacket,T_jacket", [f"{50 * i},{20 + i},{40 * i}" for i in range(5)])
    assert [(column.name, column.time.duration) for column in table.channels] == [("T_tank", 200), ("T_jacket", 160)]
    assert log(write, "t_hot,m_hot", [40, 50, 60, 70]).duration is None


@pytest.mark.parametrize(("step", "duration"), [("50", 200), ("50 min", 12000), ("7", None)])
def test_a_first_column_that_rises_by_the_stated_step(write, step, duration):
    table = log(write, f"Time step: {step}\n\nx-data,y-data", range(0, 250, 50))
    assert table.duration == duration
    assert ("time_unit_assumed" in codes(table.warnings)) == (step == "50")


def test_parquet_keeps_a_range_index(tmp_path, monkeypatch):
    monkeypatch.setattr("heatfit.ingest.formats.parquet.BATCH_CELLS", 3)
    frame, path = pd.DataFrame({"T (°C)": np.arange(8) + 0.5}), tmp_path / "log.parquet"
    frame.to_parquet(path)
    assert [column.name for column in read_log(path).columns] == ["T"]
    frame.set_axis(pd.RangeIndex(4, 20, 2, name="time (min)")).to_parquet(path)
    assert read_log(path).axes[0].seconds.tolist() == list(range(240, 1200, 120))
    parquet.write_table(parquet.read_table(path).slice(2), path)
    assert (read_log(path).duration, codes(read_log(path).warnings)) == (None, {"columns_skipped"})


def test_parquet_in_an_unknown_zone_is_read_in_utc(tmp_path):
    noon, path = 1773662400, tmp_path / "log.parquet"  # 2026-03-16 12:00 UTC
    stamps = pa.array([noon, noon + 10, noon + 20]).cast(pa.timestamp("s", "Mars/Olympus"))
    parquet.write_table(pa.table({"time": stamps, "T": [1.5, 2.5, 3.5]}), path)
    table = read_log(path)
    assert (table.axes[0].seconds[0], table.axes[0].clock.utc_offset, table.duration) == (noon, 0, 20)
    assert codes(table.warnings) == {"missing_time_zone"}


def test_a_stated_step_in_a_file_parted_by_blanks(write):
    rows = "".join(f"{50 * i}.000  {80.5 - i}\n" for i in range(6))
    assert read_log(write(f"##TITLE  trial\n##Time step  50\n##x-data  y-data\n{rows}")).duration == 250

"""Which columns are the time, and which channels each time serves."""

import numpy as np
import pytest

from heatfit import InputError, ReadOptions, read_log
from heatfit.ingest.signals.join import join_logs
from heatfit.ingest.time.parts import stated_interval
from oil_rig import codes


def log(write, header, rows, **options):
    text = "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"
    return read_log(write(text), ReadOptions(**options))


def elapsed(column):
    return (column.time.seconds - column.time.seconds[0]).tolist()


@pytest.mark.parametrize(
    "header",
    [
        "Run 1: Time (s),Run 1: T (C),Latest: Time (s),Latest: T (C)",
        "Time (s),A (C),Time.1 (s),B (C)",
        "t1 (s),A (C),t2 (s),B (C)",
        "time_batch_s,batch (C),time_jacket_s,jacket (C)",
    ],
)
def test_each_group_keeps_its_own_time(write, header):
    table = log(write, header, [(20 * i, 80.5 - i, 10 * i, 70.5 - i) for i in range(4)])
    assert [elapsed(column) for column in table.channels] == [[0, 20, 40, 60], [0, 10, 20, 30]]
    assert not table.warnings


def test_groups_whose_time_comes_last(write):
    table = log(write, "A (C),Time (s),B (C),Time (s)", [(80.5 - i, 20 * i, 70.5 - i, 10 * i) for i in range(3)])
    assert [elapsed(column) for column in table.channels] == [[0, 20, 40], [0, 10, 20]]


def test_a_second_time_that_may_be_a_reading_is_pointed_out(write):
    header = "Time (s),A (C),Heater time (s),B (C)"
    table = log(write, header, [(20 * i, 80.5, 7 * i, 70.5) for i in range(3)])
    assert elapsed(table.column("B")) == [0, 20, 40]
    assert codes(table.warnings) == {"other_time"}
    assert not log(write, header, [(20 * i, 80.5, 20 * i + 3, 70.5) for i in range(3)]).warnings


@pytest.mark.parametrize(
    ("names", "cells"),
    [("h,m", lambda i: (900 + 7 * i, 2.5 + i)), ("D,h", lambda i: (2, 5 + i)), ("Dwell (s),n", lambda i: (3 + i, 1))],
)
def test_a_column_called_time_outranks_letters_and_units(write, names, cells):
    table = log(write, f"time,{names},T", [(10 * i, *cells(i), 80.5 - i) for i in range(6)])
    assert table.duration == 50
    assert len(table.channels) == 3


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("h,m", lambda i: (900 + 7 * i, 2.5 + i)),
        ("h,m", lambda i: (5.5 + i, 2.5)),
        ("h,s", lambda i: (2700, 7.25 + i)),
    ],
)
def test_letters_that_do_not_run_like_a_clock_are_readings(write, names, cells):
    assert log(write, f"{names},T", [(*cells(i), 80.5 - i) for i in range(6)]).duration is None


@pytest.mark.parametrize(("names", "duration"), [("h,m", 9600), ("m,s", 160), ("min,sec", 160)])
def test_pieces_that_run_like_a_clock(write, names, duration):
    assert log(write, f"{names},T", [(9, 50, 20.5), (11, 5, 30.5), (12, 30, 40.5)]).duration == duration


@pytest.mark.parametrize(("name", "quarter"), [("Fractional Seconds", 0.25), ("ms", 250), ("usec", 250000)])
@pytest.mark.parametrize("whole", ["2025-03-17 09:15:0{}", "174220290{}"])
def test_fractions_of_a_second_are_added_to_the_time(write, name, quarter, whole):
    table = log(write, f"T,Time,{name}", [(80.5, whole.format(i // 4), i % 4 * quarter) for i in range(12)])
    assert elapsed(table.column("T")) == pytest.approx(np.arange(12) / 4)
    assert not table.warnings


def test_a_reading_in_milliseconds_is_no_part_of_the_time(write):
    table = log(write, "Time,Delay (ms)", [("09:00:00", 900), ("09:00:10", 100), ("09:00:20", 500)])
    assert elapsed(table.column("Delay")) == [0, 10, 20]


@pytest.mark.parametrize("stated", [False, True])
@pytest.mark.parametrize(
    ("names", "before", "after"),
    [
        ("Time", "23:59:50 17/Mar/2025", "00:00:10 18/Mar/2025"),
        ("Time", "11:59:50 PM 3/17/2025", "12:00:10 AM 3/18/2025"),
        ("Time", "23:59:50.5 - 2025-03-17", "00:00:10.5 - 2025-03-18"),
        ("Time,Date", "23:59:50,17.03.2025", "00:00:10,18.03.2025"),
        ("Time,Half,Date", "11:59:50,PM,3/17/2025", "12:00:10,AM,3/18/2025"),
    ],
)
def test_a_clock_before_its_date(write, names, before, after, stated):
    options = {"time": names.split(",")} if stated else {}
    table = log(write, f"{names},T", [(before, 80.5), (after, 79.5)], **options)
    midnight = np.datetime64("2025-03-18T00:00:00").astype(float)
    assert np.floor(table.column("T").time.seconds).tolist() == [midnight - 10, midnight + 10]


@pytest.mark.parametrize(("header", "time"), [("t (s),n,T", ["t"]), ("h,m,T", ["h", "m"])])
def test_a_stated_time_without_values_is_refused(write, header, time):
    with pytest.raises(InputError) as refusal:
        log(write, header, [("", 1, 20.5), ("", 2, 21.5)], time=time)
    assert refusal.value.code == "no_time"


def test_a_month_in_turkish_capitals(write):
    assert log(write, "Time,T", [("31 MAİ 2026 23:00", 20.5), ("1 JUN 2026 01:00", 21.5)]).duration == 7200


@pytest.mark.parametrize("line", ["log" * 300_000, "interval" * 100_000, f"interval: {'9' * 400} s"], ids=len)
def test_an_endless_preamble_states_no_interval(line):
    assert stated_interval([[line]]) is None


@pytest.mark.parametrize("end", ["2026-02-31 09:00:00", "1e308 h"])
def test_an_impossible_window_is_refused(write, end):
    table = log(write, "Time,T", [("2026-02-28 09:00:00", 20.5), ("2026-02-28 09:00:10", 21.5)])
    with pytest.raises(InputError, match="window"):
        join_logs([table]).window([None, end])

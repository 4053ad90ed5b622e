"""Zones that a stamp, a heading or a preamble names, and logs of which only one names its zone."""

import numpy as np
import pytest

from heatfit import InputError, ReadOptions, read_log
from heatfit.ingest.reader import table_part
from heatfit.ingest.signals.join import join_logs
from oil_rig import codes

PLAIN = "2026-07-16 {:02}:00:00"


@pytest.fixture
def hourly(write):
    def make(hours, stamp=PLAIN, header="Time", **options):
        rows = "".join(f"{stamp.format(hour)};{hour}.5\n" for hour in hours)
        return read_log(write(f"{header};T\n{rows}"), ReadOptions(**options))

    return make


def start_and_codes(first, second):
    seconds, notices = join_logs([first, second]).times(second, second.channels[0])
    return seconds[0], codes(notices)


@pytest.mark.parametrize(
    ("stamp", "header", "ahead"),
    [
        (PLAIN + " GMT", "Time", 0),
        (PLAIN + " BST", "Time", 1),
        (PLAIN + " MESZ", "Time", 2),
        (PLAIN + " EDT", "Time", -4),
        (PLAIN + " GMT+1", "Time", 1),
        (PLAIN + " GMT-03:00", "Time", -3),
        ("Thu Jul 16 {:02}:00:00 GMT 2026", "Time", 0),
        ("{:02}:00:00 CET 16.07.2026", "Time", 1),
        ("{:02}:00:00 GMT", "Time", 0),
        (PLAIN, "Time (GMT)", 0),
        (PLAIN, "time_utc", 0),
        (PLAIN, "Date Time, GMT-08:00", -8),
        (PLAIN, "Time [CET]", 1),
        (PLAIN, "Time (Europe/London)", 1),
        (PLAIN, "Time zone: GMT\nTime", 0),
        (PLAIN + "Z", "Time (CET)", 0),
    ],
)
def test_a_named_zone_counts(hourly, stamp, header, ahead):
    marked = hourly(range(13 + ahead, 17 + ahead), stamp, header)
    # Berlin is two hours ahead of UTC in July, so both logs start at 13:00 UTC.
    assert start_and_codes(hourly(range(15, 20), time_zone="Europe/Berlin"), marked) == (0, set())
    assert start_and_codes(hourly(range(13, 18), PLAIN + "Z"), marked) == (0, set())
    assert start_and_codes(marked, hourly(range(14 + ahead, 16 + ahead))) == (3600, {"missing_time_zone"})


@pytest.mark.parametrize(
    ("stamp", "header"),
    [
        (PLAIN + " CST", "Time"),
        (PLAIN, "Time est"),
        (PLAIN, "Time zone: (UTC+01:00) Berlin\nTime"),
        (PLAIN, "TEST time"),
    ],
)
def test_an_unclear_zone_is_none(hourly, stamp, header):
    assert hourly(range(13, 16), stamp, header).axes[0].clock.utc_offset is None


def test_a_log_runs_on_into_summer_time(write):
    table = read_log(write("Time,T\n2026-03-29 00:59:00 GMT,1.5\n2026-03-29 02:00:00 BST,2.5\n"))
    assert table.duration == 60


def test_a_row_without_the_zone_is_in_that_of_the_others(write):
    assert read_log(write("Time,T\n2026-03-16 14:00:00 CET,1.5\n2026-03-16 14:01:00,2.5\n")).duration == 60


def test_utc_joins_an_unmarked_log_with_a_warning(hourly):
    assert start_and_codes(hourly(range(13, 17), PLAIN + "Z"), hourly(range(13, 17))) == (0, {"missing_time_zone"})
    assert start_and_codes(hourly(range(13, 17), PLAIN + "Z"), hourly(range(13, 17), time_zone="UTC")) == (0, set())


@pytest.mark.parametrize("local", [range(14, 18), range(20, 23)])
def test_logs_that_are_plainly_hours_apart_need_the_zone(hourly, local):
    with pytest.raises(InputError, match="time_zone"):
        start_and_codes(hourly(range(13, 17), PLAIN + " GMT"), hourly(local))


def test_without_a_date_only_an_offset_settles_the_zone(hourly):
    def joined(zone):
        marked = hourly(range(13, 17), "{:02}:00:00", "Time (UTC)", time_zone=zone)
        return start_and_codes(marked, hourly(range(15, 17), "{:02}:00:00", time_zone=zone))

    assert joined("+02:00") == (0, set())
    assert joined("Europe/Berlin") == (7200, {"missing_time_zone"})


def test_part_of_a_log_keeps_the_zone_of_the_preamble(hourly):
    whole = hourly(range(13, 17), PLAIN, "Time zone: GMT\nTime", time_zone="+02:00")
    part = table_part(whole, np.arange(2, 4), ReadOptions(time_zone="+02:00"))
    assert part.axes[0].timestamps()[0].isoformat() == "2026-07-16T17:00:00+02:00"


def test_a_long_table_heeds_the_zone_in_its_preamble(write):
    rows = "".join(f"2026-07-16 15:00:{10 * n:02},{tag},{20 + n}\n" for n in range(5) for tag in ("TI1", "TI2"))
    table = read_log(write(f"Time zone: GMT\n\nTime,Tag,Value\n{rows}"))
    assert table.column("TI2").time.timestamps()[0].isoformat() == "2026-07-16T15:00:00+00:00"

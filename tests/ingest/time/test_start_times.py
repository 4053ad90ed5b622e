"""LVM, TDMS and TOA5: each channel's own time, and logs joined by their start and their time zone."""

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter

from heatfit import InputError, ReadOptions, read_log
from heatfit.ingest.signals.join import join_logs
from oil_rig import codes

RISE = np.array([20.5, 21.5, 22.5])


def times(table, name):
    column = table.column(name)
    return np.round(column.time.seconds - np.nanmin(table.axes[0].seconds), 6)[np.isfinite(column.values)].tolist()


def joined(*paths, **options):
    """The last log's times on the run's clock."""
    tables = [read_log(path, ReadOptions(**options)) for path in paths]
    return join_logs(tables).times(tables[-1], tables[-1].channels[0])[0].tolist()


def lvm(rows, clocks=("09:00:00",), steps=(600,), samples=(3,), date="2026/03/16"):
    settings = {"Samples": samples, "Date": [date] * len(steps), "Time": clocks, "X0": [0] * len(steps)}
    head = "".join("\t".join([key, *map(str, cells)]) + "\n" for key, cells in (settings | {"Delta_X": steps}).items())
    names = "\t".join("AB"[: len(steps)])
    body = "".join("\t".join(map(str, row)) + "\n" for row in rows)
    top = f"LabVIEW Measurement\t\n***End_of_Header***\n\nChannels\t{len(steps)}\n"
    return f"{top}{head}***End_of_Header***\nX_Value\t{names}\tComment\n{body}"


@pytest.fixture
def lvm_from(write):
    def make(clock, **settings):
        rows = zip((0, 600, 1200), RISE, strict=True)
        return write(lvm(rows, [clock], **settings), f"{clock.replace(':', '')}.lvm")

    return make


@pytest.fixture
def tdms(tmp_path):
    def make(*channels, name="log.tdms"):
        with TdmsWriter(tmp_path / name) as file:
            file.write_segment([ChannelObject("Run", *channel) for channel in channels])
        return tmp_path / name

    return make


def waveform(start="2026-03-16T08:00:00", step=600.0, samples=3, **more):
    timing = {"wf_start_time": np.datetime64(start, "us"), "wf_increment": step, "wf_samples": samples}
    return timing | {"unit_string": "Deg C"} | more


def stamps(start, step):
    return np.datetime64(start, "us") + np.arange(3) * np.timedelta64(step, "s")


def csv(*cells):
    return "Time,T (C)\n" + "".join(f"{cell},20.5\n" for cell in cells)


@pytest.mark.parametrize("x", [["", "", "", ""], [0, 1, 2, 3]])
def test_lvm_channels_have_their_own_step(write, x):
    rows = zip(x, [1.5] * 4, [2.5, 3.5, "", ""], strict=True)
    table = read_log(write(lvm(rows, ["09:00:00"] * 2, (1, 2), (4, 2))))
    assert (times(table, "A"), times(table, "B")) == ([0, 1, 2, 3], [0, 2])


def test_lvm_blocks_under_one_header_start_from_their_own_x(write):
    rows = zip([0, 1, 2, 10, 11, 12], [1.5] * 6, [2.5, 3.5, ""] * 2, strict=True)
    assert times(read_log(write(lvm(rows, ["09:00:00"] * 2, (1, 1.5), (3, 2)))), "B") == [0, 1.5, 10, 11.5]


@pytest.mark.parametrize(("clock", "expected"), [("09:00:30", [30, 31]), ("09:00:00.0001", [0, 1])])
def test_lvm_channels_have_their_own_start(write, clock, expected):
    text = lvm([(0, 1.5, 2.5), (1, 1.5, 2.5)], ["09:00:00", clock], (1, 1), (2, 2))
    assert times(read_log(write(text)), "B") == expected


def test_lvm_logs_are_joined_by_their_start(lvm_from, write):
    first, earlier = lvm_from("09:00:00"), lvm_from("08:55:00")
    sheet = write(csv("09:05:00", "09:15:00"))
    assert joined(first, earlier) == [-300, 300, 900]
    assert joined(first, sheet) == [300, 900]
    assert joined(sheet, first) == [-300, 300, 900]
    assert joined(write("t (s),T\n0,1.5\n900,2.5\n", "typed.csv"), first, earlier) == [-300, 300, 900]


def test_a_single_log_keeps_its_elapsed_time_and_windows(lvm_from):
    path = lvm_from("09:00:00")
    assert joined(path) == [0, 600, 1200]
    assert join_logs([read_log(path)]).window(["5:00", 700]) == (300, 700)


def test_a_stated_start_replaces_the_recorded_one(lvm_from):
    first, later = lvm_from("09:00:00"), lvm_from("15:00:00")
    with pytest.raises(InputError, match=r"set ReadOptions\(start="):
        joined(first, later)
    assert joined(first, later, start="09:00:00") == [0, 600, 1200]


def test_a_start_in_1904_is_none(lvm_from, tdms):
    assert joined(lvm_from("09:00:00"), lvm_from("01:00:00", date="1904/01/01")) == [0, 600, 1200]
    assert joined(lvm_from("09:00:00"), tdms(("T", RISE, waveform("1904-01-01")))) == [0, 600, 1200]


def test_tdms_logs_are_joined_by_their_start(tdms):
    earlier = tdms(("U", RISE, waveform("2026-03-16T07:55:00")), name="earlier.tdms")
    assert joined(tdms(("T", RISE, waveform())), earlier) == [-300, 300, 900]


@pytest.mark.parametrize("logged", [False, True])
@pytest.mark.parametrize(
    ("day", "zone", "hour"),
    [("03-16", "Europe/Berlin", 9), ("07-16", "Europe/Berlin", 10), ("07-16", "-05:00", 3), ("07-16", "UTC", 8)],
)
def test_utc_is_joined_to_local_clocks_by_the_zone(tdms, write, logged, day, zone, hour):
    start = f"2026-{day}T08:00:00"
    path = tdms(("Time", stamps(start, 3600)), ("T", RISE)) if logged else tdms(("T", RISE, waveform(start, 3600.0)))
    for date in (f"2026-{day} ", ""):
        sheet = write(csv(f"{date}{hour:02}:10:00", f"{date}{hour:02}:50:00"))
        assert joined(path, sheet, time_zone=zone) == [600, 3000]
        assert joined(sheet, path, time_zone=zone) == [-600, 3000, 6600]
        only_there = read_log(sheet, ReadOptions(time_zone=zone))
        assert join_logs([read_log(path), only_there]).times(only_there, only_there.channels[0])[0][0] == 600
        unmarked = read_log(sheet)
        logs = join_logs([read_log(path), unmarked])
        if hour in (8, 9):  # as written, the two logs meet
            assert "missing_time_zone" in codes(logs.times(unmarked, unmarked.channels[0])[1])
            continue
        with pytest.raises(InputError, match="time_zone") as refusal:
            logs.times(unmarked, unmarked.channels[0])
        assert refusal.value.code == "missing_time_zone"


def test_no_zone_is_needed_where_it_cannot_matter(tdms, write):
    path = tdms(("T", RISE, waveform()))
    assert joined(path, write(csv("08:05:00", "08:15:00"))) == [300, 900]
    assert joined(path, write(csv("2026-03-16T10:05:00+02:00", "2026-03-16T10:15:00+02:00"))) == [300, 900]


def test_windows_are_in_the_stated_zone(tdms):
    path = tdms(("Time", stamps("2026-03-16T08:00:00", 600)), ("T", RISE))
    logs = join_logs([read_log(path, ReadOptions(time_zone="Asia/Kolkata"))])
    assert logs.window(["13:35:00", "2026-03-16T08:10:00Z"]) == (300, 600)


@pytest.mark.parametrize("zone", ["Berlin", "Europe", "+25:00", "../x", ""])
def test_an_unknown_zone_is_refused(cli, write, zone):
    answer = cli("inspect", write(csv("09:00:00", "09:00:10")), "--time-zone", zone)
    assert "is no time zone" in repr(answer)


@pytest.mark.parametrize("time", [("Time", stamps("2026-03-16T08:00:00", 5)), ("Time (s)", np.array([0.0, 5, 10]))])
def test_a_logged_time_outranks_the_waveform_of_its_own_rows_only(tdms, time):
    fast = ("Fast", np.arange(5) + 0.5, waveform(step=2.0, samples=5))
    table = read_log(tdms(("T", RISE, waveform(step=1.0, samples=1)), fast, time))
    assert (times(table, "T"), times(table, "Fast")) == ([0, 5, 10], [0, 2, 4, 6, 8])
    assert "time_assumed" not in codes(table.warnings)


def test_labviews_default_step_is_pointed_out(tdms):
    path = tdms(("T", RISE, waveform(step=1.0, samples=1)))
    assert codes(read_log(path).warnings) == {"time_assumed"}
    assert not read_log(path, ReadOptions(interval="5 s")).warnings


@pytest.mark.parametrize(("unit", "duration"), [("ms", 1), ("min", 60000), ("Hz", None)])
def test_the_waveforms_x_unit_counts(tdms, unit, duration):
    assert read_log(tdms(("T", RISE, waveform(step=500.0, wf_xunit_string=unit)))).duration == duration


def test_raw_values_never_pass_for_scaled_ones(tdms, caplog):
    scale = {"NI_Scaling_Status": "unscaled", "NI_Number_Of_Scales": 1, "NI_Scale[0]_Scale_Type": "Map Ranges"}
    linear = {
        "NI_Scale[0]_Scale_Type": "Linear",
        "NI_Scale[0]_Linear_Slope": 2.0,
        "NI_Scale[0]_Linear_Y_Intercept": 1.0,
    }
    table = read_log(tdms(("T", RISE, waveform(**scale)), ("U", RISE, waveform(**scale | linear))))
    assert [(column.name, column.unit) for column in table.channels] == [("unscaled T", None), ("U", "Deg C")]
    assert table.column("U").values.tolist() == [42, 44, 46]
    assert codes(table.warnings) == {"unscaled_channel"}
    with pytest.raises(InputError, match="cannot apply the scale"):
        read_log(tdms(("T", RISE, waveform(**scale))))
    assert not caplog.records


def test_a_torn_tdms_file_is_reported_once(tdms, caplog):
    path = tdms(("T", RISE, waveform()))
    path.write_bytes(path.read_bytes()[:-4])
    assert codes(read_log(path).warnings) == {"torn_line"}
    assert not caplog.records


@pytest.mark.parametrize("rows", [3, 12000])
def test_toa5_with_a_channel_called_ts_and_record_7999(write, rows):
    head = '"TOA5","S","CR1000"\n"TIMESTAMP","RECORD","TS"\n"TS","RN","Deg C"\n"","","Smp"\n'
    records = np.arange(rows) + 7999 - rows // 2
    clock = np.datetime64("2026-03-16T09:00:00") + np.arange(rows)
    body = "".join(f'"{t}",{n},{7999 if n == 7999 else 20.5125}\n' for t, n in zip(clock, records, strict=True))
    table = read_log(write(head + body))
    assert table.column("RECORD").values.tolist() == records.tolist()
    assert np.isnan(table.column("TS").values).sum() == 1


@pytest.mark.parametrize("date", ["2026/Mar03/16", f"2026/03/{'9' * 30}", ""])
def test_an_lvm_with_a_garbled_date_is_still_read(lvm_from, date):
    assert joined(lvm_from("09:00:00", date=date)) == [0, 600, 1200]

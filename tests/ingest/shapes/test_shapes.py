"""Long tables, units in a column of their own, sheets on their side, and values that cannot be."""

import numpy as np
import pytest

import heatfit


def stamp(seconds):
    return f"2026-03-16 09:{seconds // 60:02}:{seconds % 60:02}"


def channels(path, **options):
    table = heatfit.read_log(path, heatfit.ReadOptions(**options))
    return {column.label: column.values[np.isfinite(column.values)].tolist() for column in table.channels}


def codes(path):
    return [notice.code for notice in heatfit.inspect_log(path).warnings]


def long_rows(in_blocks=False):
    rows = [
        (tag, 10 * step + lag, first - step) for step in range(6) for tag, lag, first in (("A", 0, 80), ("B", 3, 20))
    ]
    return sorted(rows) if in_blocks else rows


BOTH = {"A": [80, 79, 78, 77, 76, 75], "B": [20, 19, 18, 17, 16, 15]}


@pytest.mark.parametrize("in_blocks", [False, True])
@pytest.mark.parametrize("header", ["Tag,Timestamp,Value", "Messstelle,Zeit,Wert", "Sensor,Time,Temperature"])
def test_each_tag_is_a_channel_on_its_own_times(write, header, in_blocks):
    path = write(
        "\n".join([header, *(f"{tag},{stamp(time)},{value}" for tag, time, value in long_rows(in_blocks)), ""])
    )
    assert channels(path) == BOTH
    assert codes(path) == ["long_table"]
    frame = heatfit.read_log(path).to_frame()
    assert frame["B time (s)"].tolist() == [3, 13, 23, 33, 43, 53]


def test_labels_that_take_turns_are_tags_whatever_their_column_is_called(write):
    rows = (f"{time},{tag},{value},{value / 2}" for tag, time, value in long_rows())
    path = write("\n".join(["Time (s),Where,T (°C),RH (%)", *rows, ""]))
    assert channels(path)["B RH (%)"] == [10, 9.5, 9, 8.5, 8, 7.5]
    assert list(channels(path, tags="none")) == ["T (°C)", "RH (%)"]


@pytest.mark.parametrize(
    "text",
    [
        "Time (s),Heater,T (°C)\n" + "".join(f"{t},{'on' if t % 7 < 3 else 'off'},{20 + t}\n" for t in range(40)),
        "Run,Time (s),T (°C)\n" + "".join(f"{run},{t},{20 + t}\n" for t in range(9) for run in "AB"),
        "Name,T (°C)\n" + "".join(f"{name},{t}\n" for t in range(9) for name in "AB"),
        "Point,Time (s),T (°C)\n" + "".join(f"{t + 1},{t},{20 + t}\n" for t in range(40)),
    ],
)
def test_an_ordinary_table_stays_as_it_is(write, text):
    assert "T (°C)" in channels(write(text))


def test_influx_joins_the_columns_that_tell_its_series_apart(write):
    lines = [
        "#group,false,false,true,true,false,false,true,true,true",
        ",result,table,_start,_stop,_time,_value,_field,_measurement,place",
    ]
    for tag, time, value in long_rows(in_blocks=True):
        moment = stamp(time).replace(" ", "T") + "Z"
        lines.append(
            f",,{int(tag == 'B')},2026-03-16T00:00:00Z,2026-03-17T00:00:00Z,{moment},{value:.1f},temp,rig,{tag}"
        )
    assert channels(write("\n".join([*lines, ""]))) == BOTH


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [("Quality", "Good", "Bad: comm"), ("Quality", 192, 24), ("Validity", 1, 0), ("Status", 0, 8)],
)
def test_units_and_flags_come_from_their_columns(write, name, good, bad):
    lines = [f"Tag,Time,Value,Unit,{name}"]
    for tag, time, value in long_rows():
        lines.append(f"{tag},{stamp(time)},{value},{'degF' if tag == 'A' else 'kg/h'},{bad if time == 20 else good}")
    path = write("\n".join([*lines, ""]))
    assert channels(path) == {"A (degF)": [80, 79, 77, 76, 75], "B (kg/h)": BOTH["B"]}
    assert "line 6" in heatfit.inspect_log(path).warnings[-1].where


def test_tags_behind_a_deadband_are_neither_gaps_nor_stuck(write):
    """The jacket is stored twice in an hour, and the batch whenever it has moved by 0.3 K."""
    lines, stored = ["Tag,Time (s),Value,Unit", "Jacket,0,20,°C", "Jacket,600,80,°C"], -np.inf
    for time in range(0, 3600, 2):
        batch = 80 - 60 * np.exp(-1e-3 * max(time - 600, 0))
        if batch - stored > 0.3:
            stored = batch
            lines.append(f"Batch,{time},{batch:.3f},°C")
    result = heatfit.transient(write("\n".join([*lines, ""])), "Batch", "Jacket")
    assert result.data["rate"].value == pytest.approx(1e-3, rel=0.002)
    assert result.data["window_s"][1] > 3000
    assert [notice.code for notice in result.warnings if notice.code != "logged_on_change"] in ([], ["long_table"])


def test_an_outage_of_all_tags_is_still_a_gap(write):
    times = [*range(0, 200, 10), *range(900, 1100, 10)]
    path = write("Tag,Time (s),Value\n" + "".join(f"{tag},{time},{time / 50}\n" for time in times for tag in "AB"))
    assert "time_gap" in codes(path)
    assert "logged_on_change" not in codes(path)


def test_a_unit_beside_its_readings_and_a_meter_that_was_switched(write):
    rows = [f"{time},{70 + time},°F,{time},{'K' if time == 4 else '°C'}" for time in range(6)]
    path = write("\n".join(["Time (s),Ch1,Ch1 unit,Ch2,Ch2 unit", *rows, ""]))
    assert channels(path) == {"Ch1 (°F)": [70, 71, 72, 73, 74, 75], "Ch2 (°C)": [0, 1, 2, 3, 5]}
    assert codes(path) == ["unreadable_cells"]


def test_a_time_that_runs_across_the_columns(write):
    path = write("Test 4\nTime,min,0,1,2,3,4\nBatch,°C,80,70,62,56,51\nJacket,°C,15,15,16,15,15\n")
    assert channels(path) == {"Batch (°C)": [80, 70, 62, 56, 51], "Jacket (°C)": [15, 15, 16, 15, 15]}
    assert heatfit.read_log(path).duration == 240
    assert codes(path) == ["table_turned"]


@pytest.mark.parametrize(("preamble", "code"), [("", "999999999"), ("Burnout: 32767\n", "32767")])
def test_a_code_for_over_range_is_no_reading(write, preamble, code):
    path = write(preamble + "Time (s),T (°C)\n" + "".join(f"{t},{code if t == 3 else 20 + t}\n" for t in range(6)))
    assert channels(path) == {"T (°C)": [20, 21, 22, 24, 25]}
    assert codes(path) == ["missing_readings"]


@pytest.mark.parametrize(
    ("header", "odd", "is_told"),
    [("T (°C)", -256, True), ("T (K)", -3, True), ("T", -890.25, True), ("Re", 15000, False), ("p (Pa)", -900, False)],
)
def test_inspect_tells_of_temperatures_that_cannot_be(write, header, odd, is_told):
    level = 290 if "K" in header else 20
    path = write(f"Time (s),{header}\n" + "".join(f"{t},{odd if t == 5 else level + t}\n" for t in range(12)))
    assert codes(path) == ["suspect_value"] * is_told


def test_a_file_without_any_channel_is_refused(write):
    with pytest.raises(heatfit.InputError, match="No column of readings"):
        heatfit.read_log(write("Time (s),Note\n" + "".join(f"{t},fine\n" for t in range(6))))


def test_groups_that_differ_only_in_case_are_pointed_out(write):
    rows = [f"{name},{x},{2 * x}" for name in ("Anchor", "anchor ") for x in (1, 2, 4, 8)]
    result = heatfit.fit_table(write("\n".join(["Series,x,y", *rows, ""])), "y", ["x"], by="Series")
    assert [notice.code for notice in result.warnings] == ["like_labels"]


def test_a_factor_in_the_times_header_is_applied_or_refused(write):
    rows = "".join(f"{1000 * t},{80 - 60 * np.exp(-0.01 * t):.2f}\n" for t in range(0, 300, 5))
    assert heatfit.read_log(write("Time (10^-3 s),T (°C)\n" + rows)).duration == 295
    with pytest.raises(heatfit.InputError, match="may be still to apply"):
        heatfit.transient(write("Time x10^3 (s),T (°C)\n" + rows), "T", "80 °C")

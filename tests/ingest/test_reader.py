import datetime

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from heatfit import InputError, ReadOptions, inspect_log, read_log
from oil_rig import codes

ROWS = "0,20.5,1\n5,21.5,2\n10,22.5,3\n"
HEAD = "t (s),T (°C),p (bar)\n"


@pytest.mark.parametrize(
    "text",
    [
        HEAD + ROWS,
        "Rig 2\nOperator,3\nDate,2026-03-16\n\n" + HEAD + "\n" + ROWS + "\nEnd of file\n",
        "t,T,p\ns,°C,bar\n" + ROWS,
        "t,T,p\n[s],[°C],[bar]\n---,---,---\n" + ROWS,
        "# t/s,T/°C,p/bar\n" + ROWS,
        "time_s,T_degC,p in bar\n" + ROWS,
        HEAD + ROWS.replace("\n", ",\n"),
        HEAD + ROWS.replace("\n10", "\n" + HEAD + "10"),
        HEAD + ROWS.replace("\n10", "\nvalve opened\n10"),
        HEAD + ROWS + "Mean,21.5,2\n",
        "sep=;\n" + (HEAD + ROWS).replace(",", ";").replace(".", ","),
        HEAD + '0,"20,5",1\n5,"21,5",2\n10,"22,5",3\n',
        "t (s)  T (°C)  p (bar)\n" + ROWS.replace(",", "   ").replace(".", ","),
        "t (s) T (°C) p (bar)\n" + ROWS.replace(",", " "),
        "| t (s) | T (°C) | p (bar) |\n|--|--|--|\n| 0 | 20.5 | 1 |\n| 5 | 21.5 | 2 |\n| 10 | 22.5 | 3 |\n",
        "t,T,p\n0 s,20.5 °C,1 bar\n5 s,21.5 °C,2 bar\n10 s,22.5 °C,3 bar\n",
        't (s),"T\n(°C)",p (bar)\n' + ROWS,
        "T (°C),p (bar),Zeit [min]\n20.5,1,0\n21.5,2,0.08333333333333\n22.5,3,0.16666666666667",
        "Sample interval: 5 s\nT (°C),p (bar)\n20.5,1\n21.5,2\n22.5,3\n",
        "".join(f'"{line}"\n' for line in (HEAD + ROWS).splitlines()),
        (HEAD + ROWS).replace("\n", "\r"),
        HEAD + ROWS + "15,2",
    ],
)
def test_each_layout_gives_the_clean_result(write, text):
    table = read_log(write(text))
    assert [(c.name, c.unit.replace("deg", "°"), c.values.tolist()) for c in table.channels] == [
        ("T", "°C", [20.5, 21.5, 22.5]),
        ("p", "bar", [1, 2, 3]),
    ]
    assert table.duration == pytest.approx(10)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((encoding, "Kühler") for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        ("cp850", "Wärme"),
        ("cp1250", "Płaszcz"),
        ("cp1251", "Рубашка"),
        ("cp932", "温度"),
    ],
)
def test_encodings(write, encoding, name):
    (channel,) = read_log(write(f"t (s),{name} (°C)\n0,1\n1,2\n", encoding=encoding)).channels
    assert (channel.name, channel.unit) == (name, "°C")


@pytest.mark.parametrize(
    ("header", "stamps", "duration"),
    [
        ("Time", ["2026-03-16T09:04:00.250Z", "2026-03-16T09:04:30.750Z"], 30.5),
        ("Time", ["2026-03-29T01:59:00+01:00", "2026-03-29T03:01:00+02:00"], 120),
        ("Time", ["01.02.2024 23:59", "02.02.2024 00:01"], 120),
        ("Time", ["01/02/2024 23:59", "02/02/2024 00:01"], 120),
        ("Time", ["01/02/24 11:59:00 PM", "01/03/24 12:01:00 AM"], 120),
        ("Time", ["24/01/02 23:59:00", "24/01/03 00:01:00"], 120),
        ("Time", ["01/02/2024 09:00", "01/02/2024 10:00"], 3600),
        ("Time", ["12/02/2024 09:00", "13/02/2024 10:00"], 90000),
        ("Time", ["1/2/2024 23:59", "1/3/2024", "1/3/2024 0:01"], 120),
        ("Time", ["16-Mar-2026 09:00:00", "16-Mar-2026 09:00:30"], 30),
        ("Time", ["4/19/2024 14:37:37:233", "4/19/2024 14:37:39:017"], 1.784),
        ("Date;Time", ["16.03.2026;23:59:00", "17.03.2026;00:00:30"], 90),
        ("Date;Time", ["16.03.2026;23:59:00", ";23:59:30"], 30),
        ("Time;Date", ["11:59:00 AM;3/16/2026", "12:00:30 PM;3/16/2026"], 90),
        ("Time;ms", ["2022-12-06 15:12:38;500", "2022-12-06 15:12:39;250"], 0.75),
        ("Time", ["23:59:00", "00:00:30"], 90),
        ("Time", ["12:58:00", "1:02:00"], 240),
        ("Time", ["23:00:00", "49:00:00"], 93600),
        ("Time", ["0:00.0", "2:05.7"], 125.7),
        ("Time", ["59:58", "1:00:02"], 4),
        ("Time", ["59:58.0", "00:02.0"], 4),
        ("Time (h:mm)", ["0:00", "1:30"], 5400),
        ("Timestamp", ["1773651840", "1773651870"], 30),
        ("Timestamp", ["1773651840000", "1773651870500"], 30.5),
        ("Time", ["46097.37777778", "46097.37812500"], 30),
        ("Date;Time", ["05.03.2024;12.57.00", "05.03.2024;13.03.30"], 390),
        ("Hour;Minute;Second", ["12;57;0", "13;3;30"], 390),
        ("min;sec", ["0;0", "6;30"], 390),
        ("Time", ["20240305125700", "20240305130330"], 390),
        ("Time", ["125740", "125750", "125800"], 20),
        ("Time", ["00:23:59:50:012", "01:00:00:10:012"], 20),
        ("Time", ["Tue Mar  5 12:57:00 2024", "Tue Mar  5 13:03:30 2024"], 390),
        ("Time", ["2024-03-05 오전 11:59:00", "2024-03-05 오후 12:01:00"], 120),
        ("millis", ["1200", "31200"], 30),
    ],
)
def test_time_in_each_form(write, header, stamps, duration):
    table = read_log(write(f"T (K);{header}\n" + "".join(f"300;{stamp}\n" for stamp in stamps)))
    assert table.duration == pytest.approx(duration, abs=2e-3)
    assert [channel.name for channel in table.channels] == ["T"]
    assert not codes(table.warnings) - {"empty_cells"}


@pytest.mark.parametrize(
    ("stamps", "code", "line"),
    [
        (["01/02/2024 09:00", "02/02/2024 10:00"], "ambiguous_date", ""),
        (["0:00", "0:30"], "time_assumed", ""),
        (["2024-02-28 09:00", "2024-02-30 09:00", "2024-03-01 09:00"], "time_unreadable", "line 3"),
        (["09:00:00", "09:61:00", "09:02:00"], "time_unreadable", "line 3"),
        ([f"09:00:0{second}" for second in (1, 2, 3, 4, 5, 3, 4)], "clock_jump", "line 7"),
        ([f"09:00:0{second}" for second in (0, 1, 2, 3, 4, 0, 1)], "clock_restart", "line 7"),
        ([f"09:00:{second:02}" for second in (0, 1, 2, 3, 4, 5, 50)], "time_gap", "line 8"),
        (["09:00:03", "09:00:02", "09:00:01"], "newest_first", ""),
    ],
)
def test_doubtful_time_is_reported(write, stamps, code, line):
    (warning,) = read_log(write("Time,T\n" + "".join(f"{stamp},1\n" for stamp in stamps))).warnings
    assert warning.code == code
    assert warning.where.endswith(line)


def test_a_clock_without_seconds_is_spread_over_its_rows(write):
    stamps = [datetime.datetime(2026, 3, 16, 9, 4, 30) + datetime.timedelta(seconds=10 * row) for row in range(20)]
    table = read_log(write("Time,T\n" + "".join(f"{stamp:%d/%m/%Y %H:%M},1\n" for stamp in stamps)))
    assert np.diff(table.axes[0].seconds) == pytest.approx(10)
    assert codes(table.warnings) == {"time_spread"}


def test_markers_become_missing_readings_and_are_counted(write):
    markers = ["", "NAN", "BURNOUT", "OPEN", "+++++++", "+9.9E+37", "-9.90000000E+37", "#DIV/0!", "ca. 20"]
    found = inspect_log(write("t (s),T\n" + "".join(f"{i},{cell}\n" for i, cell in enumerate(["1", *markers, "7999"]))))
    assert (found.channels[0].count, found.channels[0].missing, found.channels[0].max) == (2, 9, 7999)
    assert codes(found.warnings) == {"missing_readings", "empty_cells", "unreadable_cells", "suspect_value"}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234.5", "987.0"], [1234.5, 987]),
        (["1.234,5", "987,0"], [1234.5, 987]),
        (["1 234,5", "1'000"], [1234.5, 1000]),
        (["7,870", "12,896"], [7.87, 12.896]),
        (["0,123", "1,234"], [0.123, 1.234]),
        (["1.5", "2,5"], [1.5, 2.5]),
        (["−1,5", "+2,5E-1"], [-1.5, 0.25]),
    ],
)
def test_decimal_marks(write, cells, expected):
    assert read_log(write(f"a;b\n1;{cells[0]}\n2;{cells[1]}\n")).column("b").values.tolist() == expected


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("a;b\n1;987\n2;1,234\n", "ambiguous_number"),
        ('a,b\n1,"1,987"\n2,"1,234"\n', "ambiguous_number"),
        ("t,T\n0,20,5\n1,21,5\n2,22,5\n", "ragged_rows"),
        (
            "t (s),T (C),Note\n" + "".join(f"{i},{20 + 0.37 * i:.2f}\n".replace(".", ",") for i in range(9)),
            "ambiguous_number",
        ),
        ("t,T (°C)\n0,70 °F\n1,71 °F\n", "unit_conflict"),
        ("", "not_a_table"),
        (HEAD, "not_a_table"),
        ("Dear all, the rig ran for 3 hours and we will go on tomorrow.\n", "not_a_table"),
        (bytes(range(256)) * 50, "not_a_table"),
        (b"PK\x03\x04 not a workbook", "not_a_table"),
        (b"%PDF-1.4\n1 0 obj\n", "not_a_table"),
        (b"1" * 5_000_000, "too_large"),
        (b"1," * 6000, "too_large"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_refusals(write, content, code):
    with pytest.raises(InputError, match=r"log\.csv") as caught:
        read_log(write(content))
    assert caught.value.code == code


def test_a_second_table_with_other_columns_is_not_merged(write):
    table = read_log(write("t (s),A,B\n0,1,2\n1,1,2\n2,1,2\nt (s),B,A\n3,2,1\n4,2,1\n"))
    assert (table.column("A").values.tolist(), codes(table.warnings)) == ([1, 1, 1], {"other_table"})
    second = read_log(table.path, ReadOptions(first_line=6))
    assert second.column("A").values.tolist() == [1, 1]


def test_a_number_torn_in_half_is_left_out(write):
    table = read_log(write("t (s),T\n" + "".join(f"{i},2{i % 10}.25\n" for i in range(20)) + "20,2"))
    assert (len(table.lines), codes(table.warnings)) == (20, {"torn_line"})


def test_no_header_and_like_names(write):
    assert [channel.name for channel in read_log(write(ROWS)).channels] == ["column 2", "column 3"]
    assert [channel.name for channel in read_log(write("t (s),T,T\n" + ROWS)).channels] == ["T #1", "T #2"]
    assert [channel.unit for channel in read_log(write("t (s),Temp A,Temp F\n" + ROWS)).channels] == [None, None]
    assert [channel.name for channel in read_log(write("Time,101,102\n" + ROWS)).channels] == ["101", "102"]


def test_overrides_on_the_command_line(write, cli):
    log = write("junk\nn;été\nx;y\n1;1,234\n2;-1\n3;987\n4;5\n", encoding="mac-roman")
    flags = ("--encoding", "mac-roman", "--delimiter", "semicolon", "--decimal", ".", "--header-line", 2)
    flags += ("--unit-line", 0, "--last-line", 6, "--missing", "-1", "--time", "n", "--time-unit", "min")
    assert cli("inspect", log, "--csv", *flags).out == "time (s),été\n60,1234\n120,\n180,987\n"
    named = cli("inspect", log, "--json", "--decimal", ",", "--names", "a,b (K)", "--interval", "2 s").json
    assert (named["duration_s"], named["channels"][1]["unit"]) == (6, "K")


STAMPS = ["%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M:%S", "%m/%d/%y %I:%M:%S %p", "%d/%m/%Y %H:%M:%S", "%H:%M:%S"]


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    data=st.data(),
    delimiter=st.sampled_from([",", ";", "\t", "|", "   "]),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n"]),
    stamp=st.sampled_from(STAMPS),
    begin=st.datetimes(datetime.datetime(2001, 1, 1), datetime.datetime(2040, 1, 1)),
    step=st.sampled_from([1, 7, 300]),
    places=st.integers(1, 4),
    extras=st.sets(st.sampled_from(["title", "units", "footer", "blank", "trailing", "quoted", "again"])),
)
def test_tables_in_random_dialects(
    write, data, delimiter, decimal, encoding, line_end, stamp, begin, step, places, extras
):
    width = data.draw(st.integers(1, 4))
    number = st.integers(-99999, 9999999).map(lambda whole: whole / 10**places)
    values = data.draw(st.lists(st.lists(number, min_size=width, max_size=width), min_size=3, max_size=12))
    place = data.draw(st.integers(0, width))

    def line(time, cells):
        cells = [*cells[:place], time, *cells[place:]]
        cells = [f'"{cell}"' if "quoted" in extras or delimiter in cell else cell for cell in cells]
        return delimiter.join(cells) + delimiter * ("trailing" in extras)

    names = [f"T{column}" for column in range(width)]
    header = (
        [line("Time", names), line("-", ["°C"] * width)]
        if "units" in extras
        else [line("Time", [f"{n} (°C)" for n in names])]
    )
    times = [(begin + datetime.timedelta(seconds=step * row)).strftime(stamp) for row in range(len(values))]
    rows = [
        line(t, [f"{v:.{places}f}".replace(".", decimal) for v in row]) for t, row in zip(times, values, strict=True)
    ]
    rows[2:2] = [""] * ("blank" in extras) + header * ("again" in extras)
    lines = ["Heating test no. 3", ""] * ("title" in extras) + header + rows + ["End of data"] * ("footer" in extras)
    path = write(line_end.join([*lines, ""]), encoding=encoding)
    try:
        table = read_log(path)
    except InputError as error:
        assert (error.code, delimiter, decimal, places) == ("ambiguous_number", ",", ",", 3)
        table = read_log(path, ReadOptions(decimal=","))
    assert [(channel.name, channel.unit) for channel in table.channels] == [(name, "°C") for name in names]
    assert np.column_stack([channel.values for channel in table.channels]) == pytest.approx(np.array(values))
    assert table.duration == step * (len(values) - 1)


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(
        st.sampled_from([*'\n\n\n,,;\t "', "1", "2.5", "09:04", "1/2/24", "Time", "T (K)", "NAN", "-", "=", "ms"]),
        max_size=40,
    )
)
def test_any_text_is_read_or_refused(write, pieces):
    try:
        found = inspect_log(write("".join(pieces)))
    except InputError as error:
        assert error.where.startswith(str(write("")))
    else:
        assert found.to_csv().count("\n") == found.rows + 1


def test_ditto_marks(write):
    table = read_log(write('t (s),T,p,n\n0,20,1.5,3\n1,25,",4\n2,30,","\n3,35,2.5,"\n4,40,",5\n'))
    assert [channel.values.tolist() for channel in table.channels] == [
        [20, 25, 30, 35, 40],
        [1.5, 1.5, 1.5, 2.5, 2.5],
        [3, 4, 4, 4, 5],
    ]


def test_a_blank_in_aligned_columns_shifts_nothing(write):
    table = read_log(
        write(
            "t (s)  T1     T2     Flow\n0      20.5   21.5   500\n1      20.6          501\n2      20.7          502\n"
        )
    )
    assert np.isnan(table.column("T2").values[1:]).all()
    assert table.column("Flow").values.tolist() == [500, 501, 502]


@pytest.mark.parametrize(
    ("text", "options", "duration", "said"),
    [
        (",time,T\n0,0,1\n1,10,2\n2,20,3\n", {}, 20, {"time_unit_assumed"}),
        ("Time (mm:ss),T\n00:00:00,1\n01:30:00,2\n", {}, 90, {"time_assumed"}),
        ("Time,T\n00:00:00,1\n01:30:00,2\n", {"time_format": "m:ss"}, 90, set()),
        ("Time (min),T\n00:00,1\n00:19,2\n", {}, 19, {"time_assumed"}),
        ("Time (min),T\n0,1\n2,2\n", {"time_unit": "s"}, 120, {"unit_overridden"}),
        ("Time (m),T\n0,1\n2,2\n", {"time_unit": "min"}, 120, set()),
        ("Interval: 00:00:10\nT,U\n5,1\n2,2\n", {}, 10, set()),
        ("Logging interval: 1 min 30 s\nT,U\n5,1\n2,2\n", {}, 90, set()),
        ("Scan rate (Hz),4\n\nT,U,V\n5,1,1\n2,2,2\n", {}, 0.25, set()),
    ],
)
def test_time_that_is_easy_to_misread(write, text, options, duration, said):
    table = read_log(write(text), ReadOptions(**options))
    assert (table.duration, codes(table.warnings)) == (duration, said)

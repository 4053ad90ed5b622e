"""Headers, prefixes and footers of each kind that was once misread."""

import openpyxl
import pytest

from heatfit import InputError, read_log
from oil_rig import codes


def labels(table):
    return [(channel.name, channel.unit) for channel in table.channels]


def under(header):
    cells = ",7" * (header.count(",") + 1)
    return f"time (s),{header}\n0{cells}\n5{cells}\n"


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("wall_superheat_C,T_sat_C,DeltaT_K", [("wall_superheat", "C"), ("T_sat", "C"), ("DeltaT", "K")]),
        ("heat_flux_W_cm2,h_W_m2K", [("heat_flux", "W/cm2"), ("h", "W/(m2 K)")]),
        ("flow_L_min,cold_kg_s,power_W", [("flow", "L/min"), ("cold", "kg/s"), ("power", "W")]),
        ("T_in_F,T_C", [("T_in", "F"), ("T", "C")]),
        ("T1,T1_C", [("T1", None), ("T1_C", "C")]),
        ("T_W/°C,T_in/°C,U_A1 / V,UA_W/K", [("T_W", "°C"), ("T_in", "°C"), ("U_A1", "V"), ("UA", "W/K")]),
    ],
)
def test_a_unit_after_an_underscore(write, header, expected):
    table = read_log(write(under(header)))
    assert labels(table) == expected
    assert [table.column(text) for text in header.split(",")] == table.channels


@pytest.mark.parametrize(
    "header",
    [
        "T_in,T_out,Flow_Rate_A,Flow_Rate_C",
        "T_H,T_C",
        "T_in_H,T_in_C",
        "T_A,T_B,T_C",
        "Temp_A,Temp_B,Temp_C",
        "T_F,T_K,T_c,T_l_min,Q_W",
        "Current_A,Current_B",
        "Tank_C,Torque_F",
    ],
)
def test_a_subscript_is_no_unit(write, header):
    assert labels(read_log(write(under(header)))) == [(name, None) for name in header.split(",")]


FIVE = "0,80,75,15,19\n1,74,69,16,20\n2,68,63,17,21\n"
WATER = [(f"{side} water {end}", "°C") for side in ("Hot", "Cold") for end in ("In", "Out")]


@pytest.mark.parametrize(
    ("header", "warnings"),
    [
        ("Time (min),Hot water (°C),,Cold water (°C),\n,In,Out,In,Out\n", {"header_assumed"}),
        (",Hot water (°C),,Cold water (°C),\nTime (min),In,Out,In,Out\n", {"header_assumed"}),
        ("Time (min),Hot water (°C),Hot water (°C),Cold water (°C),Cold water (°C)\nTime (min),In,Out,In,Out\n", set()),
        ("Time,Hot water,,Cold water,\n,In,Out,In,Out\nmin,°C,°C,°C,°C\n", set()),
        ("Time,Hot water,Hot water,Cold water,Cold water\nTime,In,Out,In,Out\nmin,°C,°C,°C,°C\n", set()),
        ("Rig 2\nTime,Hot water,,Cold water,\nmin,In (°C),Out (°C),In (°C),Out (°C)\n", set()),
    ],
)
def test_a_header_of_two_rows(write, header, warnings):
    table = read_log(write(header + FIVE))
    assert labels(table) == WATER
    assert table.column("Hot water Out").values.tolist() == [75, 69, 63]
    assert (table.duration, codes(table.warnings)) == (120, warnings)


@pytest.mark.parametrize(
    "header",
    [
        "Time (s),Flow (kg/h),p (bar),Wall (K),\n,,,T1,T2\n",
        "Time,Flow,p,Wall (K),\ns,kg/h,bar,T1,T2\n",
        "Time (s),Flow (kg/h),p (bar),Wall (K),Wall (K)\nTime (s),Flow (kg/h),p (bar),T1,T2\n",
    ],
)
def test_a_group_beside_plain_columns(write, header):
    table = read_log(write(header + FIVE))
    assert labels(table) == [("Flow", "kg/h"), ("p", "bar"), ("Wall T1", "K"), ("Wall T2", "K")]
    assert (table.duration, table.column("T2").values[0]) == (2, 19)


def test_a_merged_label_ends_with_its_range(write):
    table = read_log(write(",Wall (K),Wall (K),,\nTime (s),T1,T2,Flow,p\n" + FIVE))
    assert labels(table) == [("Wall T1", "K"), ("Wall T2", "K"), ("Flow", None), ("p", None)]


@pytest.mark.parametrize("above", ["Cooling (°C)", "Operator,Ann", "Flow (kg/h),high", "Rig,Rig,Rig,Rig,Rig"])
def test_a_title_or_a_setting_is_no_group(write, above):
    table = read_log(write(f"{above}\nTime (s),T1,T2,T3,T4\n{FIVE}"))
    assert (labels(table), table.warnings) == ([(f"T{n}", None) for n in (1, 2, 3, 4)], [])


@pytest.mark.parametrize(
    ("header", "line"),
    [("Clock,batch,jacket,room,lid\nTime (s),T1,T2,T3,T4\n", 1), ("Time (s),T1,T2,T3,T4\n,top\n", 2)],
)
def test_an_unused_line_of_the_header_is_named(write, header, line):
    (notice,) = read_log(write(header + FIVE)).warnings
    assert notice.code == "header_line_unused"
    assert notice.where.endswith(f"line {line}")


@pytest.mark.parametrize("header", ["time (s),T (°C)\n", "time,T\ns,°C\n", "time (s)  T (°C)\n"])
def test_a_word_in_the_first_time_cell(write, header):
    rows = "start,80.0\n10,74.1\n20,68.9\n30,64.4\n"
    table = read_log(write(header + (rows if "," in header else rows.replace(",", "  "))))
    (notice,) = table.warnings
    assert (labels(table), table.duration) == ([("T", "°C")], 20)
    assert notice.code == "lines_skipped"
    assert "start 80.0" in notice.message


def test_numbers_as_names_are_pointed_out_unless_beside_a_time(write):
    rows = "10,74.1\n20,68.9\n30,64.4\n"
    assert "header_assumed" in codes(read_log(write("start,80.0\n" + rows)).warnings)
    table = read_log(write("Sensor,batch\nTime (s),101\n" + rows))
    assert (labels(table), table.warnings) == ([("101", None)], [])


THREE = [("0", "80.0", "15.0"), ("10", "74.1", "15.1"), ("20", "68.9", "15.2"), ("30", "64.4", "15.3")]


def joined(delimiter, prefix=""):
    return "".join(f"{prefix}{delimiter.join(row)}\n" for row in THREE)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Time T_in T_out\n", None),
        ("# t (s) T_in (°C) T_out (°C)\n", "°C"),
        ("Time T_in T_out\ns °C °C\n", "°C"),
        ("Time,T_in,T_out\n", None),
    ],
)
@pytest.mark.parametrize("ending", ["\n", "\t\n"])
def test_names_parted_otherwise_than_the_rows(write, header, unit, ending):
    table = read_log(write(header + joined("\t").replace("\n", ending)))
    assert (labels(table), table.duration) == ([("T_in", unit), ("T_out", unit)], 30)


@pytest.mark.parametrize("title", ["Cooling time test", "Time and temperature", "Rig B2 heating"])
def test_a_title_with_a_word_to_each_column_is_no_header(write, title):
    assert "no_header" in codes(read_log(write(f"{title}\n" + joined("\t"))).warnings)


@pytest.mark.parametrize("align", [str.rjust, str.ljust])
def test_fixed_widths_with_blanks_in_the_names(write, align):
    rows = [("Elapsed time", "Batch centre", "Jacket inlet"), ("[s]", "[°C]", "[°C]"), *THREE]
    table = read_log(write("".join("".join(align(cell, 13) for cell in row) + "\n" for row in rows)))
    assert labels(table) == [("Batch centre", "°C"), ("Jacket inlet", "°C")]
    assert (table.duration, table.warnings) == (30, [])


def test_names_that_cannot_be_cut_are_not_dropped_in_silence(write):
    table = read_log(write("run time hot side cold side\n[s] [°C] [°C]\n" + joined(" ")))
    assert "header_line_unused" in codes(table.warnings)


def test_cassy_names_its_columns_after_def(write):
    head = 'MIN=0\t0\t0\nDEC=1\t1\t1\nDEF="Zeit" t / min\t"Temperatur" &J_A1 / °C\t"Spannung" U_B1 / V\n'
    table = read_log(write(head + joined("\t").replace(".", ",")))
    assert labels(table) == [("Temperatur &J_A1", "°C"), ("Spannung U_B1", "V")]
    assert (table.duration, table.warnings) == (1800, [])


@pytest.mark.parametrize("prefix", ["INFO: ", "DATA:", "[rx] ", "> "])
def test_a_prefix_before_each_row(write, prefix):
    table = read_log(write(f"{prefix}t (s),T1,T2\n" + joined(",", prefix)))
    assert (labels(table), table.duration, table.warnings) == ([("T1", None), ("T2", None)], 30, [])


def test_rows_with_two_prefixes_keep_them(write):
    assert read_log(write(joined(",", "A: ") + joined(",", "B: "))).columns[0].cells[-1] == "B: 30"


@pytest.mark.parametrize("footer", ["-1\n0\nStandard\n7\n", "\n812345\n", "4\t\t\n"])
def test_stray_numbers_below_the_table_are_no_rows(write, footer):
    table = read_log(write("t (s)\tT1\tT2\n" + joined("\t") + footer))
    assert (len(table.lines), table.duration, codes(table.warnings)) == (4, 30, {"lines_skipped"})


def test_short_last_rows_that_are_readings_stay(write):
    assert read_log(write("t (s),T1,T2\n" + joined(",") + "40\n50\n")).duration == 50
    assert read_log(write("T1,T2\n80,70\n75,66\n71,63\n68,\n")).column("T1").values[-1] == 68


@pytest.mark.parametrize(
    ("values", "alternate"),
    [
        ([8000, 80, 8030, 74, 8060, 69, 8090, 64], True),
        ([20.1, 60, 1.5, 20.2, 60.1, 1.5, 20.3, 60.3, 1.6, 20.3, 60.4, 1.5], True),
        ([8000, 80, 8000, 80, 8000, 80, 8000, 79, 8000, 79], True),
        ([0, 1] * 6, False),
        ([0, 73.5, 74, 73, 74, 73.5, 74, 73.5, 74, 73.5, 74, 73.5, 0], False),
        ([20.1, 20.2, 20.1, 20.3, 20.2, 20.3, 20.2, 20.4], False),
    ],
)
def test_quantities_on_alternating_lines(write, values, alternate):
    table = read_log(write("capture\n" + "".join(f"{value}\n" for value in values)))
    assert ("alternating_lines" in codes(table.warnings)) == alternate


FORMER_NAMES = [
    ("Time T_in T_out\n" + joined("\t"), "column 3", "T_out"),
    ("Time (min),Hot (°C),,Cold (°C),\n,In,Out,In,Out\n" + FIVE, "column 3", "Hot Out"),
    ("Time (min),Hot (°C),,Cold (°C),\n,In,Out,In,Out\n" + FIVE, "Cold", "Cold In"),
    ("Time,batch,jacket\nt (s),T (°C),T (°C)\n" + joined(","), "T #2", "jacket T"),
]


@pytest.mark.parametrize(("text", "former", "name"), FORMER_NAMES)
def test_a_column_remembers_its_former_name(write, text, former, name):
    assert read_log(write(text)).column(former).name == name


def test_merged_cells_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Time (min)", "Hot water (°C)", None, "Cold water (°C)"])
    book.active.append([None, "In", "Out", "In", "Out"])
    for line in FIVE.splitlines():
        book.active.append([int(cell) for cell in line.split(",")])
    for cells in ("A1:A2", "B1:C1", "D1:E1"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "log.xlsx")
    table = read_log(tmp_path / "log.xlsx")
    assert (labels(table), table.duration) == (WATER, 120)


@pytest.mark.parametrize("piece", ["T (K)", "ms 2 ", "/a: ", "_C"])
def test_a_huge_name_is_not_searched_for_a_unit(write, piece):
    table = read_log(write(f"t (s),T (K),{piece * 20_000}\n" + joined(",")))
    assert [channel.unit for channel in table.channels] == ["K", None]


def test_more_labels_than_a_table_has_room_for(write):
    with pytest.raises(InputError, match="over 5,000 columns"):
        read_log(write("".join(f"a{n // 2}: 1\n" for n in range(10_010))))


@pytest.mark.parametrize("names", ["Time,T,T,T,T", "Time,Temp,,Flow,"])
def test_an_unknown_unit_does_not_turn_units_into_names(write, names):
    table = read_log(write(f"{names}\ns,°C,°F,l/h,Skt\n{FIVE}"))
    assert ([channel.unit for channel in table.channels], table.duration) == (["°C", "°F", "l/h", "Skt"], 2)


def test_a_note_above_like_names_is_no_group(write):
    table = read_log(write("Notes,,second probe loose,,\nTime (s),T,T,p,n\n" + FIVE))
    assert [channel.name for channel in table.channels] == ["T #1", "T #2", "p", "n"]

"""Headers, prefixes and footers of each kind that was once misread."""

import pytest

from heatfit import InputError, ReadOptions, read_log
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

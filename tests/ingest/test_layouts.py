"""Headers, prefixes and footers of each kind that was once misread."""

import pytest

from heatfit import read_log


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

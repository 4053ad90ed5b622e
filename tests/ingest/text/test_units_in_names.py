"""Units that are spelt out, or run into a column's name."""

import pytest

import heatfit
from heatfit.units import dimensions as dim
from heatfit.units import parse_quantity


def channels(write, header):
    rows = "".join(f"{10 * n}{f',{20 + n}' * header.count(',')},{n}\n" for n in range(6))
    return {column.name: column.unit for column in heatfit.read_log(write(f"time (s),{header}\n{rows}")).channels}


def test_units_in_names(write):
    found = channels(write, "kettleTempC,vazao_L_min,Pressure (mm of Hg)")
    assert found == {"kettleTemp": "C", "vazao": "L/min", "Pressure": "mmHg"}


def test_the_name_as_written_still_finds_its_column(write):
    table = heatfit.read_log(write("time (s),kettleTempC\n0,20\n1,21\n2,22\n"))
    assert list(table.column("kettleTempC").values) == [20, 21, 22]


def test_a_sensors_letter_is_no_unit(write):
    assert channels(write, "TempA,TempB,TempC") == dict.fromkeys(["TempA", "TempB", "TempC"])


@pytest.mark.parametrize(
    ("unit", "pascals"),
    [("mm of Hg", 133.322), ("mm Hg", 133.322), ("inches of mercury", 3386.39), ("mm of water", 9.80665)],
)
def test_a_column_of_liquid(unit, pascals):
    assert parse_quantity(f"1 {unit}", dim.PRESSURE).value == pytest.approx(pascals, rel=1e-5)

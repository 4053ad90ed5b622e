"""Tags that several reactors share, status codes, units under a merged label, and fixed widths that touch."""

import numpy as np
import pytest

import heatfit
from notices import refusal


def channels(path):
    return {each.label: each.values[np.isfinite(each.values)].tolist() for each in heatfit.read_log(path).channels}


def said(path):
    return " ".join(notice.message for notice in heatfit.read_log(path).warnings)


@pytest.mark.parametrize("reactors", [("R1", "R2"), ("1", "2")])
@pytest.mark.parametrize(("lag", "in_blocks"), [(0, False), (0, True), (3, False)])
@pytest.mark.parametrize("value", ["Value", "Temperature"])
def test_reactors_that_share_their_tags_are_not_mixed(write, value, reactors, lag, in_blocks):
    rows = [
        f"{name},{tag},{10 * step + lag * place},{first + place + step / 2}"
        for step in range(8)
        for place, name in enumerate(reactors)
        for tag, first in (("TI1", 20), ("TI2", 80))
    ]
    rows = sorted(rows, key=lambda row: row.split(",")[0]) if in_blocks else rows
    path = write("\n".join([f"Reactor,Tag,Time (s),{value}", *rows, ""]))
    assert channels(path)[f"{reactors[1]} TI1"] == [21 + step / 2 for step in range(8)]
    assert 'Without "Reactor"' in said(path)
    assert refusal(heatfit.read_log(path).column, "TI1").code == "ambiguous_column"


def test_milliseconds_are_no_part_of_the_tag(write):
    rows = [f"09:00:0{step // 2},{step % 2 * 500},{tag},{step / 2}" for step in range(16) for tag in "AB"]
    assert list(channels(write("\n".join(["Time,Millitm,Tagname,Value", *rows, ""])))) == ["A", "B"]


def test_a_phase_or_a_serial_number_is_no_part_of_the_tag(write):
    steps = [*((step, "heat") for step in range(9)), *((step, "hold") for step in range(8, 16))]
    rows = [f"{tag},{step},{step / 2},{phase},x{tag}{phase}{step}" for step, phase in steps for tag in "AB"]
    assert list(channels(write("\n".join(["Tag,Time (s),Value,Phase,Key", *rows, ""])))) == ["A", "B"]


@pytest.mark.parametrize(
    ("name", "good", "bad", "words"),
    [
        ("Status", 0, -1, "code 0"),
        ("Error", 0, 7, "code 0"),
        ("Error code", 0, 192, "code 0"),
        ("Quality", 192, 0, "192"),
        ("Status", 192, 0, "192"),
    ],
)
def test_a_good_code_is_trusted_however_rare(write, name, good, bad, words):
    rows = [f"{tag},{step},{step + 0.5},{good if step < 3 else bad}" for step in range(9) for tag in "AB"]
    path = write("\n".join([f"Tag,Time (s),Value,{name}", *rows, ""]))
    assert channels(path)["A"] == [0.5, 1.5, 2.5]
    assert words in said(path)


@pytest.mark.parametrize("labels", ["Temperature,Temperature", "Temperature,", "TC1,TC2"])
def test_a_name_with_its_unit_among_units(write, labels):
    rows = [f"{step},{68 + step},194,5" for step in range(6)]
    log = heatfit.read_log(write("\n".join([f"Time,{labels},P", "(min),Batch (°F),Jacket (°F),(psig)", *rows, ""])))
    assert [column.unit for column in log.channels] == ["°F", "°F", "psig"]
    assert (log.column("Batch").values[0], log.column("Jacket").values[0], log.duration) == (68, 194, 300)


def test_such_a_header_with_the_time_last(write):
    rows = [f"5,194,{68 + step},{step}" for step in range(6)]
    path = write("\n".join(["P,,Temperature,Time", "(psig),Jacket (°F),Batch (°F),(min)", *rows, ""]))
    assert list(channels(path)) == ["P (psig)", "Jacket (°F)", "Temperature Batch (°F)"]


def test_a_no_break_space_makes_no_other_unit(write):
    rows = [f"{tag},{step},{step},DEG{' ' if step else chr(0xA0)}C" for step in range(6) for tag in "AB"]
    assert len(channels(write("\n".join(["Tag,Time (s),Value,Units", *rows, ""])))["A (DEG C)"]) == 6


@pytest.mark.parametrize("header", ["Time(s)  Batch(C) Jack(C)\n", "   Time   Batch    Jack\n"])
@pytest.mark.parametrize("batch", [-79.5, 20.5])
@pytest.mark.parametrize("jacket", [[-110.25] * 6, [-99.5] * 5 + [-100.5], [999.5] * 2 + [1000.5] * 4])
def test_fields_that_touch(write, header, batch, jacket):
    path = write(header + "".join(f"{10 * i:7.1f}{batch + i:8.3f}{each:8.3f}\n" for i, each in enumerate(jacket)))
    assert list(channels(path).values()) == [[batch + i for i in range(6)], jacket]


@pytest.mark.parametrize("name", ["Band", "Set band"])
@pytest.mark.parametrize("cell", ["20.5-21.5", "-5.0-10.0", "10-20", "2026-03-16", "16.03.2026", "16.03-17.03"])
def test_dates_and_ranges_stay_whole(write, name, cell):
    path = write(f"Time (s)  T (°C)  {name}\n" + "".join(f"{i:8.1f}{20 + i:8.1f}  {cell}\n" for i in range(6)))
    assert list(channels(path)) == ["T (°C)"]

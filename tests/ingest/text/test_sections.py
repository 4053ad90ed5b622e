"""Stated lines pick one of several tables in a file."""

import pytest

import heatfit


def section(name, first, rows, width=2):
    header = ";".join(["Time (s)", *(f"{name}{column}" for column in range(width))])
    return [f"[{name}]", header, *(";".join([str(10 * t), *[str(first + t)] * width]) for t in range(rows)), ""]


def read(path, **options):
    return heatfit.read_log(path, heatfit.ReadOptions(**options))


@pytest.mark.parametrize("width", [1, 2, 4])
@pytest.mark.parametrize("last_rows", [4, 9, 40_000])
@pytest.mark.parametrize("options", [{"header_line": 10, "first_line": 11}, {"header_line": 10}, {"first_line": 11}])
def test_the_section_that_is_named_is_read(write, options, last_rows, width):
    path = write("\n".join([*section("A", 80, 5), *section("B", 70, 5), *section("C", 60, last_rows, width)]))
    log = read(path, **options)
    assert log.column("B0").values.tolist() == [70, 71, 72, 73, 74]
    assert "other_table" in [notice.code for notice in log.warnings]


def test_a_first_line_within_a_section_keeps_its_header(write):
    path = write("\n".join([*section("A", 80, 5), *section("B", 70, 5), *section("C", 60, 9)]))
    assert read(path, first_line=14).column("B0").values.tolist() == [73, 74]


def test_a_repeated_header_continues_the_table(write):
    path = write("\n".join([*section("A", 80, 4), *section("A", 84, 6)]))
    assert read(path, first_line=5).column("A0").values.tolist() == list(range(82, 90))


def test_names_from_another_section_are_pointed_out(write):
    path = write("\n".join([*section("A", 80, 5), *section("B", 70, 5)]))
    assert [notice.code for notice in read(path, header_line=2, first_line=11).warnings] == ["other_header"]


def test_a_much_narrower_section_is_neither_joined_nor_passed_over(write):
    log = read(write("\n".join([*section("A", 80, 5, width=5), *section("B", 70, 3, width=1)])))
    assert log.column("A0").values.tolist() == [80, 81, 82, 83, 84]
    assert "other_table" in [notice.code for notice in log.warnings]


def test_a_narrow_table_above_is_a_preamble(write):
    rows = [f"{t},{20 + t},30,40,50" for t in range(5)]
    log = read(write("\n".join(["Gain,Offset", "2,7", "Scan list", "Time (s),101,102,103,104", *rows, ""])))
    assert log.column("101").values.tolist() == [20, 21, 22, 23, 24]

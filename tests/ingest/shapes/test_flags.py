"""A flag that is not known to be good is never passed over in silence."""

import numpy as np
import pytest

import heatfit


def historian(write, name, good, odd, steps=6):
    rows = [f"{tag},{t},{t + 0.5},{odd if (tag, t) == ('A', 2) else good}" for t in range(steps) for tag in "AB"]
    return write("\n".join([f"Tag,Time (s),Value,{name}", *rows, ""]))


def read(path, channel, **options):
    log = heatfit.read_log(path, heatfit.ReadOptions(**options))
    codes = {notice.code for notice in log.warnings} - {"long_table"}
    return np.flatnonzero(np.isnan(log.column(channel).values)).tolist(), codes


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        *(("Quality", "Good", word) for word in ("Not Connected", "Last Known Value", "Out of Service", "Not Good")),
        ("Quality", "0xC0", "0x18"),
        ("Quality", "192", "Bad"),
        ("Quality", "Good", "24"),
        ("Quality", "0", "2147483648"),
        ("StatusCode", "0x00000000", "0x80000000"),
        ("status_code", "0x00000000", "0x40900000"),
        ("Status", "", "8"),
        ("Error", "No error", "Timeout"),
    ],
)
def test_a_bad_flag_takes_its_reading_out(write, name, good, bad):
    assert read(historian(write, name, good, bad), "A") == ([2], {"missing_readings"})


def test_a_bad_code_is_not_trusted_for_being_the_most_common(write):
    assert read(historian(write, "Quality", 24, 24), "A")[0] == [0, 1, 2, 3, 4, 5]


@pytest.mark.parametrize(("good", "odd"), [("Good", "Substituted"), ("Good", ""), ("192", ""), ("3", "3")])
def test_an_unknown_flag_is_kept_and_reported(write, good, odd):
    assert read(historian(write, "Quality", good, odd), "A") == ([], {"unknown_flag"})


def test_an_unknown_flag_can_be_listed_as_missing(write):
    path = historian(write, "Quality", "Good", "Substituted")
    assert 'missing="Substituted"' in heatfit.read_log(path).warnings[-1].message
    assert read(path, "A", missing=["Substituted"]) == ([2], {"missing_readings"})


@pytest.mark.parametrize("space", ["", " "])
def test_flags_in_a_file_that_is_read_in_bulk(write, space):
    rows = [f'{t},{t / 8},{space}"{"Not Connected" if t == 20_000 else "Good"}"' for t in range(30_000)]
    assert read(write("\n".join(["Time (s),T,Quality", *rows, ""])), "T") == ([20_000], {"missing_readings"})


@pytest.mark.parametrize(
    ("header", "good", "odd", "expected"),
    [
        ("A,B,A Quality", "Good", "Bad", ([2], {"missing_readings"})),
        ("A,B,A_status", "OK", "Held", ([], {"unknown_flag"})),
        ("A,B,B.Quality", "192", "0", ([], {"missing_readings"})),
        ("A,B,Quality", "Good", "Bad", ([], {"unknown_flag"})),
        ("A,B,Status", "0", "8", ([], {"unknown_flag"})),
        ("A,B,Status", "heating", "holding", ([], set())),
        ("A,B,Pump status", "true", "false", ([], set())),
        ("A,B,Quality", "0.2", "0.4", ([], set())),
    ],
)
def test_flags_in_an_ordinary_table(write, header, good, odd, expected):
    rows = [f"{t},{20 + t},{80 - t},{odd if t == 2 else good}" for t in range(6)]
    assert read(write("\n".join([f"Time (s),{header}", *rows, ""])), "A") == expected

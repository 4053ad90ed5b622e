"""The bulk reader must give the very table that the careful reader gives."""

import datetime
import os

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import heatfit
from heatfit.ingest import reader
from heatfit.ingest.text.long_file import read_long

ROWS = 1500
START = datetime.datetime(2026, 2, 28, 23, 50)
STYLES = {
    "iso": ("%Y-%m-%d %H:%M:%S", ",", "."),
    "zone": ("%Y-%m-%dT%H:%M:%S.250+01:00", ",", "."),
    "german": ("%d.%m.%Y %H:%M:%S", ";", ","),
    "two columns": ("%d.%m.%Y\t%H:%M:%S", "\t", ","),
    "american": ('"%m/%d/%y %I:%M:%S %p"', ",", "."),
    "padded": ("%H:%M:%S", "; ", "."),
    "elapsed": (None, ",", "."),
}


def rows_of(style):
    form, delimiter, mark = STYLES[style]
    rows = [[*(["Date"] * (style == "two columns")), "Time", "T1 (°C)", "T2 (°C)", "State", "p (bar)"]]
    for row in range(ROWS):
        stamp = (START + datetime.timedelta(seconds=row)).strftime(form) if form else str(row)
        numbers = [f"{20 + row / 70:.2f}", f"{np.sin(row):.3f}", "on", f"{1 + row % 7 / 9:.4e}"]
        rows.append([*stamp.split("\t"), *(number.replace(".", mark) for number in numbers)])
    return rows, delimiter


def damage(rows):
    for row, cell in enumerate(["OVLD", "9.9E+37", "NaN", "", "-9999", "12x4", "1.2.3", "−5", "+3", "1e999", "-127"]):
        rows[500 + 13 * row][-3] = cell
    rows[700] = rows[700][:-1]
    rows[710] = [*rows[710], "1", "2"]
    rows[720], rows[730], rows[740] = [""], [""] * len(rows[0]), rows[0]
    rows[750] = ["# the stirrer stopped"]
    rows[760][0] = "#" + rows[760][0]
    rows[770][0] = rows[770][0].replace("3", "9", 1).replace("01.03", "31.02")
    rows[780][-2] = "défaut"
    rows[790][0] = ""
    rows.append(["End of log"])


def described(table):
    columns = [(c.label, c.role, c.values.tobytes(), list(c.cells[495:800])) for c in table.columns]
    return table.details, table.lines.tolist(), columns, [a.seconds.tobytes() for a in table.axes], table.warnings


def both(path, monkeypatch, options=None):
    careful = described(heatfit.read_log(path, options))
    monkeypatch.setattr(reader, "LONG_FILE", 1000)
    monkeypatch.setattr("heatfit.ingest.text.bulk._BLOCK_BYTES", 4000)
    return described(heatfit.read_log(path, options)), careful


@pytest.mark.parametrize("damaged", [False, True])
@pytest.mark.parametrize("style", STYLES)
def test_both_readers_agree(write, monkeypatch, style, damaged):
    rows, delimiter = rows_of(style)
    if damaged:
        damage(rows)
    encoding, end = {"german": ("cp1252", "\r\n"), "two columns": ("utf-16", "\r\n")}.get(style, ("utf-8", "\n"))
    path = write(("Logger 7" + end + end.join(map(delimiter.join, rows)) + end).replace("−", "–"), encoding=encoding)
    options = heatfit.ReadOptions(missing=["-9999"])
    quick, careful = both(path, monkeypatch, options)
    assert quick == careful
    assert read_long(path.read_bytes(), options) is not None


def test_an_impossible_date_and_an_overload_are_caught_in_bulk(write, monkeypatch):
    rows, delimiter = rows_of("german")
    rows[900][0], rows[1000][1] = "30.02.2026 00:04:59", "9,9E+37"
    monkeypatch.setattr(reader, "LONG_FILE", 1000)
    found = heatfit.inspect_log(write("\n".join(map(delimiter.join, rows))))
    assert [(n.code, n.where.split()[-1]) for n in found.warnings] == [
        ("time_unreadable", "901"),
        ("missing_readings", "1001"),
    ]
    assert (found.channels[0].max, found.duration_s) == (41.41, ROWS - 1)


@pytest.mark.parametrize("change", ["another table", "late column", "other mark", "broken quote", "limits"])
def test_what_the_head_does_not_show(write, monkeypatch, change):
    rows, _ = rows_of("iso")
    options = heatfit.ReadOptions(first_line=300, last_line=1400) if change == "limits" else None
    if change == "another table":
        rows[600] = ["Time", "A", "B", "C", "D"]
    elif change == "broken quote":
        rows[600][3] = '"two\nlines"'
    for number, row in enumerate(rows[1:]):
        if change == "late column":
            row.append("4.5" * (600 < number < 900))
        elif change == "other mark" and number > 600:
            row[1] = row[1].replace(".", ",")
    quick, careful = both(write("\n".join(map(";".join, rows)) + "\n"), monkeypatch, options)
    assert quick == careful


ODD_CELLS = ['"', "ditto", "", " ", "n/a", "NaN", "inf", "-9999", "999999999", "1,5", "1.234", "1,234", "12 °C", "5e3"]
ODD_CELLS += [
    "warming up",
    '"7.5"',
    '"a;b,c"',
    "09:15",
    "+.5",
    "7.",
    "0x1F",
    "1_000",
    " 4 ",
    "#",
    "\x00",
    "é",
    "--",
    "3",
]
ODD_LINES = [
    "",
    " ",
    "Pause",
    "# note",
    "\x1a",
    "42",
    "Mean;1;2",
    "Mean,1,2",
    "{header}",
    "{row}{row}",
    "{row}{gap}",
    "{row}{gap}9",
]
SHORT = 260
STRETCHES = st.tuples(st.integers(1, SHORT), st.sampled_from([1, 1, 1, 2, 5, 40, 90]))
CELL_FAULTS = st.tuples(STRETCHES, st.integers(0, 4), st.sampled_from(ODD_CELLS))
LINE_FAULTS = st.tuples(st.integers(1, SHORT), st.sampled_from(ODD_LINES))


def outcome(path):
    try:
        table = heatfit.read_log(path)
    except heatfit.InputError as error:
        return error.code, error.message
    columns = [(c.label, c.role, repr(c.values.tolist()), list(c.cells)) for c in table.columns]
    return table.details, table.lines.tolist(), columns, [repr(a.seconds.tolist()) for a in table.axes], table.warnings


@settings(max_examples=int(os.environ.get("HEATFIT_EXAMPLES", 60)))
@given(st.sampled_from(list(STYLES)), st.lists(CELL_FAULTS, max_size=4), st.lists(LINE_FAULTS, max_size=3))
def test_both_readers_agree_on_irregular_lines(tmp_path_factory, style, cell_faults, line_faults):
    rows, delimiter = rows_of(style)
    rows = rows[: SHORT + 1]
    for (first, count), column, cell in cell_faults:
        for row in rows[first : first + count]:
            row[-1 - column] = cell
    lines = [delimiter.join(row) for row in rows]
    for place, text in line_faults:
        lines[place] = text.replace("{header}", lines[0]).replace("{row}", lines[place]).replace("{gap}", delimiter)
    path = tmp_path_factory.getbasetemp() / "irregular.csv"
    path.write_text("\n".join(lines) + "\n", "utf-8")
    careful = outcome(path)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reader, "LONG_FILE", 500)
        for name, value in (("bulk._BLOCK_BYTES", 2000), ("long_file._HEAD", 30), ("long_file._TAIL", 5)):
            patch.setattr(f"heatfit.ingest.text.{name}", value)
        assert outcome(path) == careful

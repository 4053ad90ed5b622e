"""What a workbook shows beyond its stored values: merged cells, hidden sheets, percentages and its epoch."""

import zipfile

import openpyxl
import pytest
import xlsxwriter

from heatfit import InputError, ReadOptions, read_log
from heatfit.ingest.formats import read_grid, sheet_names, workbook
from oil_rig import codes


def book_of(rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    return book


@pytest.fixture
def save(tmp_path):
    def save(book):
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def test_merged_names_cover_their_range_but_a_title_does_not(save):
    rows = [["Trial 4"], ["Time (s)", "Oil (degC)"], [None, "in", "out"], [0, 20, 21], [5, 22, 23]]
    grid = read_grid(save(book_of(rows, ["A1:C1", "A2:A3", "B2:C2"])), ReadOptions())
    assert grid.rows[:3] == [["Trial 4", "", ""], ["Time (s)", "Oil (degC)", "Oil (degC)"], ["Time (s)", "in", "out"]]
    assert not grid.notices


def test_a_merged_unit_and_a_merged_value(save):
    rows = [["Time", "T1", "T2", "Flow"], ["s", "degF", None, "kg/h"], [0, 70, 71, 600], [5, 72, 73], [10, 74, 75, 900]]
    table = read_log(save(book_of([*rows, [15, 76, 77]], ["B2:C2", "D3:D4", "D5:D900"])))
    assert table.column("T2").unit == "degF"
    assert table.column("Flow").values.tolist() == [600, 600, 900, 900]
    assert codes(table.warnings) == {"label_carried_down"}


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_visible_sheet_goes_before_a_larger_hidden_one(save, state):
    book = book_of([["t (s)", "T (C)"], [0, 20], [5, 21]])
    old = book.create_sheet("old")
    old.sheet_state = state
    for row in [["t (s)", "T (C)"], [0, 50], [5, 51], [10, 52]]:
        old.append(row)
    table = read_log(save(book))
    assert table.column("T").values.tolist() == [20, 21]
    assert 'Hidden sheets were not: "old"' in table.warnings[0].message
    assert sheet_names(save(book)) == ["Sheet"]
    assert read_log(save(book), ReadOptions(sheet="old")).column("T").values.tolist() == [50, 51, 52]
    book.active.delete_rows(2, 2)
    assert 'hidden sheet "old" was read' in read_log(save(book)).warnings[0].message


def formatted(path, heading, numbers, formats, **settings):
    """A workbook whose first column has these number formats, beside temperatures."""
    with xlsxwriter.Workbook(path / "book.xlsx", settings) as book:
        book.add_worksheet("Notes")
        sheet = book.add_worksheet("Log")
        sheet.write_row(1, 1, [heading, "T (C)"])
        for row, (number, code) in enumerate(zip(numbers, formats, strict=True), 2):
            sheet.write(row, 1, number, book.add_format({"num_format": code}))
            sheet.write(row, 2, 20 + row)
    return path / "book.xlsx"


@pytest.mark.parametrize(
    ("heading", "code", "expected"),
    [
        ("Valve (%)", 9, ("%", [50, 7, 12.125])),
        ("Valve (%)", "0.000 %;[Red]-0.000 %", ("%", [50, 7, 12.125])),
        ("Valve", "0.00%", ("%", [50, 7, 12.125])),
        ("Valve (-)", "0%", (None, [0.5, 0.07, 0.12125])),
        ("Valve (%)", '0.0"%"', ("%", [0.5, 0.07, 0.12125])),
        ("Valve (%)", r"0.0\%", ("%", [0.5, 0.07, 0.12125])),
    ],
)
def test_a_percent_cell_is_read_as_it_is_shown(tmp_path, heading, code, expected):
    table = read_log(formatted(tmp_path, heading, [0.5, 0.07, 0.12125], [code] * 3))
    assert (table.channels[0].unit, table.channels[0].values.tolist()) == expected
    assert "percent_assumed" not in codes(table.warnings)


def test_a_plain_fraction_among_percent_cells(tmp_path):
    table = read_log(formatted(tmp_path, "Valve (%)", ["-", 0.5, 0.6, 70], ["0%", "0%", "0.0", "0.0"]))
    assert table.column("Valve").values[-3:].tolist() == [50, 0.6, 70]
    assert [notice.where[-6:] for notice in table.warnings if notice.code == "percent_assumed"] == ["line 5"]


@pytest.mark.parametrize(("numbers", "doubtful"), [([0.5, 0.6], True), ([1, 60], False)])
def test_percentages_where_the_formats_cannot_be_seen(tmp_path, monkeypatch, numbers, doubtful):
    monkeypatch.setattr(workbook, "styles_of", lambda data, sheet: None)  # as in an xls, which we cannot write
    table = read_log(formatted(tmp_path, "Valve (%)", numbers, ["0%"] * 2))
    assert ("percent_assumed" in codes(table.warnings)) == doubtful


def test_percent_and_merged_cells_in_ods(tmp_path):
    def cell(value, kind="float", more=""):
        stored = "" if kind == "string" else f'office:value="{value}"'
        return (
            f'<table:table-cell office:value-type="{kind}" {stored} {more}><text:p>{value}</text:p></table:table-cell>'
        )

    rows = [
        "".join(cell(name, "string") for name in ("t (s)", "A (%)", "B (%)", "p (bar)")),
        cell(0)
        + cell(0.5, "percentage", 'table:number-columns-repeated="2"')
        + cell(2, more='table:number-rows-spanned="2"'),
        cell(5) + cell(0.6, "percentage") + cell(70) + "<table:covered-table-cell/>",
    ]
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    sheet = f'<office:spreadsheet><table:table table:name="a">{body}</table:table></office:spreadsheet>'
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    with zipfile.ZipFile(tmp_path / "book.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr("content.xml", f"<office:document-content {spaces}>{sheet}</office:document-content>")
    channels = read_log(tmp_path / "book.ods").channels
    assert [channel.values.tolist() for channel in channels] == [[50, 60], [50, 70], [2, 2]]


@pytest.mark.parametrize("from_1904", [False, True])
def test_a_clock_that_passes_midnight_in_either_epoch(tmp_path, from_1904):
    days = [seconds / 86400 for seconds in (86340, 86400, 86490)]
    table = read_log(formatted(tmp_path, "Time", days, ["hh:mm:ss"] * 3, date_1904=from_1904))
    assert (table.duration, len(table.lines)) == (150, 3)


@pytest.mark.parametrize("code", ["[h]:mm:ss", "h:mm:ss"])
@pytest.mark.parametrize("heading", ["Time", "Time (h:mm:ss)"])
def test_negative_times(tmp_path, heading, code):
    days = [seconds / 86400 for seconds in (-90, -30, 0, 45)]
    table = read_log(formatted(tmp_path, heading, days, [code] * 4, date_1904=True))
    assert table.column("T").time.seconds.tolist() == [-90, -30, 0, 45]


def test_a_stray_cell_far_away_whatever_the_sheet_claims(save, tmp_path):
    book = book_of([["t (s)", "T (C)"], [0, 20], [5, 21]])
    book.active["ZZ100000"] = 1
    with zipfile.ZipFile(save(book)) as true, zipfile.ZipFile(tmp_path / "false.xlsx", "w") as false:
        for name in true.namelist():
            false.writestr(name, true.read(name).replace(b"A1:ZZ100000", b"A1:B3"))
    with pytest.raises(InputError, match="stray cells"):
        read_log(tmp_path / "false.xlsx")

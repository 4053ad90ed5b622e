"""What a workbook shows beyond its stored values: merged cells, hidden sheets, percentages and its epoch."""

import openpyxl
import pytest

from heatfit import ReadOptions, read_log
from heatfit.ingest.formats import read_grid, sheet_names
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

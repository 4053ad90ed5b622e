"""Sheets with a quantity to each row and a run to each column."""

import json

import openpyxl
import pytest

import heatfit
from heatfit.ingest.folder import Folder
from heatfit.ingest.signals.specs import FileSpec
from notices import refusal

EXPECTED = {"Flow (g/s)": [25, 35, 45], "Hot in (°C)": [70.2, 70.4, 70.1], "Drop (kPa)": [3.1, 5.6, 8.9]}
PLAIN = "Quantity,Unit,A,B,C\nFlow,g/s,25,35,45\nHot in,°C,70.2,70.4,70.1\nDrop,kPa,3.1,5.6,8.9\n"


def turned(path, **options):
    return heatfit.read_log(path, heatfit.ReadOptions(transpose=True, **options))


def channels(table):
    return {column.label: column.values.tolist() for column in table.channels}


def test_a_workbook_with_a_preamble(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Readings"],
        [None, "Room:", 21.5, "(°C)", "by the door"],
        [None, "Heater:", 2.2, "(kW)", "name plate"],
        [],
        ["Quantity", None, "Units", "Run 1", "Run 2", "Run 3"],
        ["Flow", None, "(g/s)", 25, 35, 45],
        ["Hot in", None, "(°C)", 70.2, 70.4, 70.1],
        ["Drop", None, "(kPa)", 3.1, 5.6, 8.9],
    ):
        book.active.append(row)
    book.save(path := tmp_path / "sheet.xlsx")
    assert channels(turned(path)) == channels(turned(path, header_line=5)) == EXPECTED
    assert list(turned(path).column("Run").cells) == ["Run 1", "Run 2", "Run 3"]
    assert [notice.code for notice in turned(path).warnings] == ["table_turned", "lines_skipped"]
    assert "transpose=True" in refusal(heatfit.read_log(path).column, "Hot in").message


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "Flow (g/s);25;35;45\nHot in (°C);70,2;70,4;70,1\nDrop (kPa);3,1;5,6;8,9\n",
        ",A,B,C,Unit\nFlow,25,35,45,g/s\nHot in,70.2,70.4,70.1,°C\nDrop,3.1,5.6,8.9,kPa\n",
        PLAIN.replace("Hot in", "\nTemperatures\nPlate,-,flat,flat,ribbed\nHot in"),
    ],
)
def test_turning_is_suggested_and_gives_a_channel_to_each_row(write, text):
    assert "runs_in_columns" in [notice.code for notice in heatfit.read_log(write(text)).warnings]
    assert channels(turned(write(text))) == EXPECTED


def test_lines_are_those_of_the_typed_sheet(write):
    table = turned(write(PLAIN), header_line=1, first_line=3, last_line=3)
    assert channels(table) == {"Hot in (°C)": EXPECTED["Hot in (°C)"]}


def test_an_ordinary_table_is_neither_suggested_nor_turned(write):
    assert heatfit.read_log(write("Run,Flow (g/s),T (°C)\nA,25,70\nB,35,71\nC,45,72\n")).warnings == []
    assert refusal(turned, write("Time (s),T (°C)\n0,20\n1,21\n2,22\n")).code == "not_a_table"


def test_on_the_command_line(write, cli):
    assert "set --transpose." in cli("inspect", write(PLAIN), "--json").out
    found = json.loads(cli("inspect", write(PLAIN), "--transpose", "--json").out)["channels"]
    assert [(each["name"], each["last"]) for each in found] == [("Flow", 45), ("Hot in", 70.1), ("Drop", 8.9)]


def test_beside_a_path_in_a_study(write):
    spec = FileSpec.model_validate({"path": "log.csv", "transpose": True})
    assert channels(Folder(write(PLAIN).parent).table(spec)) == EXPECTED

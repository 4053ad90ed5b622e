"""Real exports where ../shared has them, and files written from each format's description."""

import datetime
import json
import zipfile

import numpy as np
import openpyxl
import pytest
from nptdms import ChannelObject, TdmsWriter

from heatfit import InputError, ReadOptions, read_log
from oil_rig import codes


def test_real_logger_files(shared, cli):
    folder = shared / "public/loggers"
    entries = json.loads((folder / "expected.json").read_text("utf-8"))
    assert len(entries) >= 17
    for entry in entries:
        found = cli("inspect", folder / entry["file"], "--json").json
        duration = entry["duration_s"] and pytest.approx(entry["duration_s"], rel=1e-7)
        assert found["duration_s"] == duration, entry["file"]
        wanted = pytest.approx((entry["count"], entry["first"], entry["last"]), rel=1e-6)
        assert any((c["count"], c["first"], c["last"]) == wanted for c in found["channels"] if c["count"]), entry[
            "file"
        ]


def readings(table, name):
    column = table.column(name)
    known = np.isfinite(column.values)
    time = column.time.seconds - np.nanmin(column.time.seconds)
    return column.unit, np.round(time[known], 6).tolist(), column.values[known].tolist()


def lvm_segment(clock, rows):
    settings = f"Channels\t1\nSamples\t2\nDate\t2026/03/16\nTime\t{clock}\nY_Unit_Label\tDeg C\nX_Dimension\tTime\n"
    return f"\n{settings}X0\t0,0E+0\nDelta_X\t0,500000\n***End_of_Header***\nX_Value\tT\tComment\n{rows}"


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("0,0\t20,125\n0,5\t21,125\n", "10,0\t22,125\n10,5\t23,125\n"),
        ("0,0\t20,125\n0,5\t21,125\n", "0,0\t22,125\n0,5\t23,125\n"),
        ("\t20,125\n\t21,125\n", "\t22,125\n\t23,125\n"),
    ],
)
def test_lvm_with_several_segments(write, first, second):
    head = "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\n"
    table = read_log(write(head + lvm_segment("09:00:00,25", first) + lvm_segment("09:00:10,25", second)))
    assert readings(table, "T") == ("Deg C", [0, 0.5, 10, 10.5], [20.125, 21.125, 22.125, 23.125])


TEXTS = {
    "toa5": '"TOA5","S","CR1000","1","OS","CPU:x","1","T1"\n"TIMESTAMP","RECORD","T"\n"TS","RN","C"\n"","","Smp"\n'
    '"2026-03-16 09:00:00",0,20.5\n"2026-03-16 09:00:01",1,-7999\n"2026-03-16 09:00:02",2,21.5\n'
    '"2026-03-16 09:00:03",3,"NAN"\n',
    "benchvue": "Address,USB0::1\nModel:,DAQ970A\nTotal Channels,1\n\nChannel,Name,Function\n101,,Temp\n\n"
    "Scan Sweep Time (Sec),Scan Number,T (C)\n2026-03-16 09:00:00.610,1,2.05E+01\n2026-03-16 09:00:02.610,2,2.15E+01\n",
    "lascar": "EasyLog USB,Time,T(C),High Alarm,Serial Number\n1,16/03/2026 09:00:00,20.5,40,010012345\n"
    "2,16/03/2026 09:00:02,21.5,40\n",
    "side by side": "Run 1,,Run 2,\nTime (s),U (C),Time (s),U (C)\n0,1,5,20.5\n1,2,7,21.5\n2,3,,\n",
    "serial": "09:00:00.100 -> Starting\n09:00:00.100 -> n,T (C)\n09:00:00.500 -> 1,20.5\n09:00:02.500 -> 2,21.5\n",
    "serial labels": "Booting v1.2\n[09:00:00] T: 20.5 C, RH: 40 %\n[09:00:02] T: 21.5 C, RH: 41 %\n",
    "serial lines": "Time = 0 ms\nT = 20.5 C\nTime = 2000 ms\nT = 21.5 C\n",
    "serial plotter": "millis:0\tT:20.5C\tT2:1\nmillis:2000\tT:21.5C\tT2:1\n",
}


@pytest.mark.parametrize("name", TEXTS)
def test_text_formats(write, name):
    column = "Run 2 U" if name == "side by side" else "T"
    assert readings(read_log(write(TEXTS[name], "log.bin")), column) == ("C", [0, 2], [20.5, 21.5])


def test_tdms_waveform(tmp_path):
    timing = {"wf_increment": 0.5, "wf_start_offset": 0.0, "unit_string": "Deg C"}
    with TdmsWriter(tmp_path / "log.dat") as file:
        file.write_segment([ChannelObject("Run", "T", np.float32([20.1, 21.125, np.nan]), timing)])
        file.write_segment([ChannelObject("Run", "U", np.array([1.0, 2.0]), timing | {"wf_increment": 2.0})])
    table = read_log(tmp_path / "log.dat")
    assert readings(table, "T") == ("Deg C", [0, 0.5], [20.1, 21.125])
    assert readings(table, "U")[1] == [0, 2]


@pytest.mark.parametrize(
    "times",
    [
        [datetime.datetime(2026, 3, 16, 23, 59, 58), datetime.datetime(2026, 3, 17)],
        [datetime.time(9, 0, 0), datetime.time(9, 0, 2)],
        [datetime.timedelta(hours=25), datetime.timedelta(hours=25, seconds=2)],
    ],
)
def test_xlsx_and_its_sheets(tmp_path, times):
    book = openpyxl.Workbook()
    for row in [["a", "b"], [1, 2], [3, 4]]:
        book.active.append(row)
    sheet = book.create_sheet("Log")
    for row in [["Run 1"], [], ["Time", "T (C)", "typed", "n"], [times[0], 1.234, "1,5", 1], [times[1], 2, "2,5", 2]]:
        sheet.append(row)
    book.save(tmp_path / "book.csv")
    table = read_log(tmp_path / "book.csv")
    assert readings(table, "T") == ("C", [0, 2], [1.234, 2])
    assert table.column("typed").values.tolist() == [1.5, 2.5]
    assert codes(table.warnings) == {"sheet_chosen"}
    assert read_log(tmp_path / "book.csv", ReadOptions(sheet=1)).column("b").values.tolist() == [2, 4]
    with pytest.raises(InputError, match='Did you mean "Log"'):
        read_log(tmp_path / "book.csv", ReadOptions(sheet="Logs"))


def test_ods(tmp_path):
    def cell(value):
        kind = f'"float" office:value="{value}"' if isinstance(value, float) else '"string"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    rows = [["t (s)", "T (C)"], [0.0, 20.5], [2.0, 21.5]]
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(tmp_path / "book.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        sheet = f'<office:spreadsheet><table:table table:name="a">{body}</table:table></office:spreadsheet>'
        book.writestr("content.xml", f"<office:document-content>{sheet}</office:document-content>")
    assert readings(read_log(tmp_path / "book.ods"), "T") == ("C", [0, 2], [20.5, 21.5])

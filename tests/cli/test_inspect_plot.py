import numpy as np
import pytest

import heatfit
from heatfit.quick.log_figure import log_plot
from heatfit.report.figures.plots import Note, Series
from oil_rig import csv_text

TIME = np.arange(0.0, 1000, 10)


def layers(path, kind):
    (panels,) = log_plot(heatfit.read_log(path)).columns
    return [layer for panel in panels for layer in panel.layers if isinstance(layer, kind)]


def test_cycles_are_named_and_faults_marked(write):
    batch = 50 - 30 * np.abs(TIME - 600) / 600
    batch[[20, 80]] = [-127, 70]
    path = write(csv_text({"Time (s)": TIME, "Flow (kg/h)": 5 + 0 * TIME, "Batch (°C)": batch}))
    assert [(note.text, note.x) for note in layers(path, Note)] == [
        ("heating", pytest.approx(300, abs=15)),
        ("cooling", pytest.approx(795, abs=15)),
    ]
    marked = {each.label: each.x.tolist() for each in layers(path, Series) if each.style == "cross"}
    assert marked == {"error code": [200], "spike": [800]}


def test_runs_below_each_other_are_drawn_along_the_lines(write):
    rows = [f"{run},{time},{20 + time / 10}" for run in "AB" for time in range(0, 100, 10)]
    path = write("\n".join(["Run,Time (s),T (°C)", *rows, ""]))
    assert [(note.text, note.x) for note in layers(path, Note)] == [("A", 6.5), ("B", 16.5)]


def test_the_command_saves_the_figure_with_names_as_text_and_spares_the_log(cli, write, tmp_path):
    path = write(csv_text({"Time (s)": TIME, "$x^$ (°C)": TIME / 20}), "log.svg")
    assert cli("inspect", path, "--plot", tmp_path / "plot.svg").status == 0
    assert "$x^$" in (tmp_path / "plot.svg").read_text("utf-8")
    assert "This is the input file" in cli("inspect", path, "--plot", path).err

"""Running out of memory is one clear line, and costs only the run or the study that needed it."""

import json
import pkgutil
import shutil

import pytest

from heatfit import InputError, read_log
from heatfit.ingest import reader

POINTS = "hot in (C),hot out (C),flow (kg/h),cold in (C),cold out (C)\n60,45,500,15,25\n"
STUDY = """format = 1
kind = "exchanger"
points = "points.csv"
exchanger = { arrangement = "counterflow" }
streams.hot = { fluid = "water", inlet = "hot in", outlet = "hot out", flow = "flow" }
streams.cold = { fluid = "water", inlet = "cold in", outlet = "cold out" }
"""


def exhausted(*_):
    raise MemoryError


def test_in_the_reader(write, monkeypatch):
    monkeypatch.setattr(reader, "untimed_table", exhausted)
    with pytest.raises(InputError) as caught:
        read_log(write(POINTS))
    assert (caught.value.code, caught.value.where) == ("out_of_memory", str(write(POINTS)))


def test_after_reading(write, cli, monkeypatch):
    monkeypatch.setattr("heatfit.inspect_log", exhausted)
    answer = cli("inspect", write(POINTS), "--json")
    assert (answer.status, answer.json["error"]["code"]) == (1, "out_of_memory")
    assert answer.err.splitlines()[-1].startswith("error: The computer ran out of memory")


@pytest.mark.parametrize(
    "step",
    [
        "heatfit.ingest.reader.untimed_table",
        "heatfit.studies.common.reduction.dropped_uncertainties",
        "heatfit.report.files.table_files",
    ],
)
def test_one_study_fails_and_is_tried_again(write, cli, tmp_path, monkeypatch, step):
    write(POINTS, "studies/a/points.csv")
    shutil.copytree(write(STUDY, "studies/a/study.toml").parent, tmp_path / "studies/b")
    real = pkgutil.resolve_name(step)

    def exhausted_once(*_):
        monkeypatch.setattr(step, real)
        raise MemoryError

    def left_out():
        cli("run", tmp_path / "studies", "--out", tmp_path / "out", "--jobs", 1, "--no-figures")
        results = sorted((tmp_path / "out").glob("*/results.json"))
        return [[notice["code"] for notice in json.loads(each.read_text("utf-8"))["left_out"]] for each in results]

    monkeypatch.setattr(step, exhausted_once)
    assert left_out() == [["out_of_memory"], []]
    assert left_out() == [[], []]

"""A fault of heatfit's own costs only the study in which it happens, and a script's fault is named."""

import pkgutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import heatfit

POINTS = "q (W/m2),alpha (W/m2K),p (bar)\n" + "".join(f"{q},{3 * q**0.7},1\n" for q in (2e4, 4e4, 8e4, 16e4))
STUDY = """format = 1
kind = "boiling"
points = "points.csv"
series.a.fluid = "water"
channels = { flux = "q", alpha = "alpha", pressure = { column = "p", reading = "absolute" } }
"""


@pytest.fixture
def studies(write, tmp_path):
    for name in "ab":
        write(POINTS, f"studies/{name}/points.csv")
        write(STUDY, f"studies/{name}/study.toml")
    return tmp_path / "studies"


def fail(monkeypatch, step, times):
    real, faults = pkgutil.resolve_name(step), [ZeroDivisionError()] * times

    def failing(*arguments):
        if faults:
            raise faults.pop()
        return real(*arguments)

    monkeypatch.setattr(step, failing)


def failures(summary):
    return [[notice.code for notice in study.left_out] for study in summary.studies]


@pytest.mark.parametrize("with_executor", [False, True])
@pytest.mark.parametrize(
    "step",
    [
        "heatfit.studies.boiling.study.fitting_groups",
        "heatfit.report.unit_systems.in_units",
        "heatfit.report.figures.drawing.draw",
        "heatfit.report.files.table_files",
        "heatfit.runner.output.swap_in",
    ],
)
def test_one_study_fails_and_is_tried_again(studies, tmp_path, monkeypatch, step, with_executor):
    monkeypatch.setattr("heatfit.report.figures.drawing.draw", lambda *_: {"png": b"\x89PNG" + bytes(40)})
    fail(monkeypatch, step, 1)
    with ThreadPoolExecutor(2) as threads:
        options = {"executor": threads, "jobs": 2} if with_executor else {}
        summary = heatfit.run(studies, tmp_path / "out", **options)
    assert sorted(failures(summary)) == [[], ["internal_error"]]
    assert summary.index.is_file()
    assert all(study.report.is_file() for study in summary.studies if study.written)
    assert heatfit.run(studies, tmp_path / "out").ok


def test_old_results_are_marked_if_not_even_the_failure_can_be_reported(studies, tmp_path, monkeypatch):
    heatfit.run(studies, tmp_path / "out", figures=False)
    fail(monkeypatch, "heatfit.report.files.table_files", 2)
    summary = heatfit.run(studies, tmp_path / "out", figures=False, force=True)
    assert failures(summary) == [["internal_error"], []]
    assert [study.written for study in summary.studies] == [False, True]
    assert (tmp_path / "out/a/report is OUT OF DATE.txt").is_file()


@pytest.mark.slow
def test_a_fault_that_cannot_be_sent_from_a_worker(studies, write, tmp_path):
    script = """
import heatfit, heatfit.report.figures.drawing

class Unsendable(Exception):
    def __init__(self, first, second):
        super().__init__(first)

def draw(plot, simulated, *_):
    if simulated:
        raise Unsendable(1, 2)
    return {"png": bytes(44)}

heatfit.report.figures.drawing.draw = draw
if __name__ == "__main__":
    print([[each.code for each in study.left_out] for study in heatfit.run("studies", "out", jobs=2).studies])
"""
    write('source = "simulated"\n' + STUDY, "studies/a/study.toml")
    assert run_script(write(script, "script.py")).stdout.strip() == "[['internal_error'], []]"


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["studies", "studies/a"])
def test_a_script_without_the_main_guard_is_told_so(studies, write, folder):
    done = run_script(write(f"import heatfit\nheatfit.run({folder!r}, 'out', jobs=2)\n", "script.py"))
    assert done.returncode == 1
    assert 'if __name__ == "__main__":' in done.stderr.partition("InputError: ")[2]


def run_script(path):
    return subprocess.run([sys.executable, path], cwd=path.parent, capture_output=True, text=True, timeout=300)

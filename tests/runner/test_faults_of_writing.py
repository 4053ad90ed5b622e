import errno
import json
import shutil
import subprocess
import sys
import threading
from itertools import count
from pathlib import Path

import pytest

import heatfit
from heatfit.runner import file_system as swap
from heatfit.runner import output
from oil_rig import edit

CASE = (
    'format = 1\nkind = "three-fluid"\ntitle = "{}"\n[[cases]]\nid = "a"\ndirection = ["+y", "-y", '
    '"+y"]\nparameters = {{ a = 1, b1 = 1, b2 = 1, c = 1 }}\nintermediate_inlet = 0.5\n'
)


def run(directory, out, **options):
    return heatfit.run(directory, out, figures=False, **options)


def titles(folder):
    """As the page and the data have it, which must be the same."""
    title = json.loads((folder / "results.json").read_text("utf-8"))["title"]
    assert f"<h1>{title}</h1>" in (folder / "report.html").read_text("utf-8")
    return title


@pytest.fixture
def stale(write, tmp_path):
    """Old results, with a file of the user's among them, and a study that has changed since."""
    study = write(CASE.format("old"), "s/study.toml")
    run(study, tmp_path / "out")
    write("mine", "out/s/tables/notes.txt")
    edit(study, '"old"', '"new"')
    return study


def assert_clean(out):
    assert (titles(out / "s"), (out / "s/tables/notes.txt").read_text()) == ("new", "mine")
    assert {path.name for path in out.iterdir()} - {".heatfit-lock"} == {"s", "index.html"}
    assert not list(out.rglob("*kept*"))


class Killed(BaseException):
    pass


@pytest.mark.slow
@pytest.mark.parametrize("in_one_step", [True, False])
def test_a_kill_at_any_step_leaves_the_old_results_or_the_new(stale, tmp_path, monkeypatch, in_one_step):
    if not in_one_step:
        monkeypatch.setattr(swap, "_exchanged", lambda *_: False)
    seen = set()
    for last in count():
        out, steps = shutil.copytree(tmp_path / "out", tmp_path / f"out{last}"), count()

        def dying(action, steps=steps, last=last):
            def act(path, *arguments, **options):
                if next(steps) >= last and path.name != ".heatfit-lock":  # once dead, it cannot clean up either
                    raise Killed
                return action(path, *arguments, **options)

            return act

        with monkeypatch.context() as patch:
            for name in ("write_bytes", "rename", "unlink", "rmdir"):
                patch.setattr(Path, name, dying(getattr(Path, name)))
            try:
                run(stale, out)
                break
            except Killed:
                pass
        between_renames = not (out / "s").exists()
        assert not (between_renames and in_one_step and sys.platform == "linux")
        seen.add(titles(out / (".s.heatfit-old" if between_renames else "s")))
        run(stale, out)
        assert_clean(out)
    assert seen == {"old", "new"}


@pytest.mark.slow
def test_a_process_that_is_killed_frees_the_folder(stale, tmp_path):
    script = (
        "import os, sys, heatfit, heatfit.runner.output as o; o.swap_in = lambda *_: "
        "os._exit(9); heatfit.run(*sys.argv[1:], figures=False)"
    )
    assert subprocess.run([sys.executable, "-c", script, stale, tmp_path / "out"]).returncode == 9
    assert titles(tmp_path / "out/s") == "old"
    run(stale, tmp_path / "out")
    assert_clean(tmp_path / "out")


def test_a_full_disk(stale, tmp_path, monkeypatch, cli):
    write_bytes = Path.write_bytes

    def fill(path, content):
        write_bytes(path, content[:10] if path.suffix == ".html" else content)
        if path.suffix == ".html":
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", fill)
        answer = cli("run", stale, "--out", tmp_path / "out", "--no-figures")
    assert (answer.status, "No space left" in answer.err, titles(tmp_path / "out/s")) == (1, True, "old")
    assert not list((tmp_path / "out").glob(".s.*"))


def test_a_second_run_waits(stale, tmp_path):
    waiting = threading.Event()
    second = threading.Thread(target=run, args=(stale, tmp_path / "out"), kwargs={"progress": lambda _: waiting.set()})
    with output.locked(tmp_path / "out", print):
        second.start()
        assert waiting.wait(30)
        second.join(0.3)
        assert (second.is_alive(), titles(tmp_path / "out/s")) == (True, "old")
    second.join()
    assert_clean(tmp_path / "out")


def test_studies_of_one_name_keep_their_own_results(write, tmp_path):
    first, second = (write(CASE.format(year), f"{year}/rig/study.toml").parent for year in ("a", "b"))
    for _ in range(2):
        assert [run(each, tmp_path / "out").studies[0].name for each in (first, second)] == ["rig", "rig-2"]
    assert [titles(tmp_path / "out" / name) for name in ("rig", "rig-2")] == ["a", "b"]


def test_a_study_inside_another(write, tmp_path):
    outer = write(CASE.format("outer"), "in/a/study.toml")
    write(CASE.format("inner"), "in/a/tables/study.toml")
    run(tmp_path / "in", tmp_path / "out")
    edit(outer, '"outer"', '"changed"')
    assert [study.unchanged for study in run(tmp_path / "in", tmp_path / "out").studies] == [False, True]
    assert [titles(tmp_path / "out" / name) for name in ("a", "a/tables")] == ["changed", "inner"]


def test_an_edited_file_outlives_its_table(stale, tmp_path):
    table = next(path for path in (tmp_path / "out/s/tables").glob("*.csv") if path.stem != "inputs")
    table.write_text("my edits")
    stale.write_text("broken")
    assert not run(stale, tmp_path / "out").ok
    assert (table.read_text(), table.with_suffix(".tex").exists()) == ("my edits", False)


def test_results_that_serve_as_an_input_are_not_replaced(stale, tmp_path):
    stale.write_text(
        'format = 1\nkind = "boiling"\npoints = '
        '"../out/s/tables/inputs.csv"\nchannels.flux = "q"\nseries.a.fluid = '
        '"water"\n'
    )
    with pytest.raises(heatfit.InputError, match="among a study's own files"):
        run(stale, tmp_path / "out")
    assert titles(tmp_path / "out/s") == "old"

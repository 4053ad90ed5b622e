"""Windows' rules for files, imposed on any system."""

import errno
import os
import stat
from pathlib import Path

import pytest

import heatfit
from heatfit.runner import file_system as swap
from heatfit.runner.cache import Manifest, digest
from heatfit.runner.output import write_folder
from heatfit.runner.summary import StudySummary
from oil_rig import edit

CASE = (
    'format = 1\nkind = "three-fluid"\ntitle = "old"\n[[cases]]\nid = "a"\ndirection = ["+y", "-y", "+y"]\n'
    "parameters = { a = 1, b1 = 1, b2 = 1, c = 1 }\nintermediate_inlet = 0.5\n"
)


@pytest.fixture
def held(monkeypatch):
    """The files that are open. They and their folders stay put, and a read-only file cannot be deleted."""
    files = set()

    def guarded(action, deletes):
        def act(*paths, **options):
            is_open = any(Path(path) in (file, *file.parents) for path in paths for file in files)
            if is_open or (deletes and Path(paths[-1]).exists() and not Path(paths[-1]).stat().st_mode & stat.S_IWUSR):
                raise PermissionError(errno.EACCES, "Access is denied", str(paths[0]))
            return action(*paths, **options)

        return act

    monkeypatch.setattr(swap, "_exchanged", lambda *_: False)
    for name in ("rename", "replace", "unlink"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name), name != "rename"))
    return files


@pytest.fixture
def again(write, tmp_path, cli):
    """Two studies that have changed since their results were written."""
    studies = [write(CASE, f"in/{name}/study.toml") for name in "st"]
    heatfit.run(tmp_path / "in", tmp_path / "out", figures=False)
    for study in studies:
        edit(study, '"old"', '"new"')
    return lambda: cli("run", tmp_path / "in", "--out", tmp_path / "out", "--no-figures", "--jobs", 1)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and "OUT OF" not in path.name}


def is_new(folder):
    return "<h1>new</h1>" in (folder / "report.html").read_text("utf-8")


def assert_tidy(out):
    assert not [*out.rglob("*OUT OF DATE*"), *out.glob(".*.heatfit-*"), *out.rglob("*kept*")]


@pytest.mark.parametrize("name", ["tables/inputs.csv", "mine.xlsx"])
def test_an_open_file_costs_only_its_study(again, held, write, tmp_path, name):
    out = tmp_path / "out"
    write("mine", "out/s/mine.xlsx")
    held.add(out / "s" / name)
    before = contents(out / "s")
    for _ in range(2):
        answer = again()
        assert (answer.status, contents(out / "s"), is_new(out / "t")) == (1, before, True)
        assert f"{out / 's' / name}: This file is open" in answer.err and "[cannot_write]" in answer.err
        assert f"Report: {out / 's'}" not in answer.out
        assert "out of date" in (out / "index.html").read_text("utf-8")
        assert (out / "s/report is OUT OF DATE.txt").exists()
    held.clear()
    assert (again().status, is_new(out / "s"), (out / "s/mine.xlsx").read_text()) == (0, True, "mine")
    assert_tidy(out)


def test_an_open_index(again, held, tmp_path):
    out = tmp_path / "out"
    held.add(out / "index.html")
    answer = again()
    assert (answer.status, is_new(out / "s"), "Index:" in answer.out) == (1, True, False)
    assert f"{out / 'index.html'}: This file is open" in answer.err
    assert (out / "index is OUT OF DATE.txt").exists()
    held.clear()
    assert again().status == 0
    assert_tidy(out)


@pytest.mark.parametrize("left_over", [False, True])
def test_a_read_only_file_is_kept_as_it_is(again, held, write, tmp_path, left_over):
    mine = write("mine", "out/s/notes.txt")
    mine.chmod(0o444)
    if left_over:  # as 0.1.0 left it
        (tmp_path / "out/.s.heatfit-old").mkdir()
        os.link(mine, tmp_path / "out/.s.heatfit-old/notes.txt")
    assert (again().status, is_new(mine.parent)) == (0, True)
    assert (mine.read_text(), stat.S_IMODE(mine.stat().st_mode)) == ("mine", 0o444)
    assert_tidy(tmp_path / "out")


@pytest.mark.parametrize("edited", [False, True])
def test_a_respelled_name_where_case_is_ignored(write, tmp_path, monkeypatch, edited):
    study, folder, join = write(CASE, "study.toml"), tmp_path / "out/s", Path.__truediv__

    def as_on_disk(parent, name):
        path = join(parent, name)
        alike = (each for each in path.parent.glob("*") if each.name.casefold() == path.name.casefold())
        return next(alike, path)

    def save(name):
        summary = StudySummary("", False, (), (), (), ())
        manifest = Manifest("", "", {}, {name: digest(name.encode())}, {}, summary)
        write_folder(folder, {name: name.encode()}, manifest, study)

    monkeypatch.setattr(Path, "__truediv__", as_on_disk)
    save("a.csv")
    if edited:
        (folder / "a.csv").write_text("mine")
    save("A.csv")
    found = {path.name.lower(): path.read_text() for path in folder.glob("*.csv")}
    assert found == {"a.csv": "A.csv"} | ({"a-kept.csv": "mine"} if edited else {})

"""The workbench without its page."""

import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
from heatfit.workbench.edits import changed
from heatfit.workbench.fields import as_typed, fields_of
from heatfit.workbench.roles import with_role
from heatfit.workbench.runs import PlottedColumn
from heatfit.workbench.session import Session
from heatfit.workbench.study_text import StudyText

import heatfit
from heatfit.ingest import folder as folders
from heatfit.report.json_text import json_text
from heatfit.schema import Length, Section
from notices import refusal

TEXT = """# Tuesday
format = 1

[vessel]
area = "1 m2"  # from the drawing

[channels]
batch = "A"  # guess: by its name
jacket = { column = "B", unit = "degF" }

[[runs]]
id = "one"
"""


@pytest.fixture
def session_at():
    opened = []

    def at(folder):
        opened.append(Session(folder))
        opened[-1].wait()
        return opened[-1]

    yield at
    for each in opened:
        each.close()


@pytest.fixture
def pipe(root, tmp_path):
    return shutil.copytree(root / "raw_data/double-pipe", tmp_path / "pipe")


def test_an_edit_keeps_comments_and_order():
    assert changed(TEXT, {("vessel", "area"): "2 m2"}) == TEXT.replace("1 m2", "2 m2")
    assert changed(TEXT, {("channels", "batch"): "C"}) == TEXT.replace('"A"  # guess: by its name', '"C"')


def test_new_keys_tables_and_entries():
    changes = {("title",): 'A "b"\n[c]', ("series", "a.b", "title"): "x", ("runs", 0, "window"): ["1 s", "9 s"]}
    changes |= {("exclude", 0): {"run": "one", "reason": "lid"}, ("channels", "wall"): {"column": "W"}}
    text = changed(TEXT, changes)
    data = tomllib.loads(text)
    assert (data["title"], data["series"]) == ('A "b"\n[c]', {"a.b": {"title": "x"}})
    assert data["runs"] == [{"id": "one", "window": ["1 s", "9 s"]}]
    assert "exclude" not in tomllib.loads(changed(text, {("exclude", 0): None}))
    lines = iter(text.splitlines())
    assert all(line in lines for line in TEXT.splitlines())


def test_saving_keeps_line_endings_and_undo_goes_back(write):
    path = write("", "study.toml")
    path.write_bytes(TEXT.replace("\n", "\r\n").encode())
    study = StudyText(path)
    study.edit({("title",): "Mine"})
    study.save()
    assert path.read_bytes().count(b"\n") == path.read_bytes().count(b"\r\n") > TEXT.count("\n")
    study.undo()
    assert (study.text, study.is_saved) == (TEXT, False)


@pytest.mark.parametrize("existed", [True, False])
def test_a_change_made_meanwhile_is_never_overwritten(tmp_path, existed):
    path = tmp_path / "study.toml"
    if existed:
        path.write_text(TEXT)
    study = StudyText(path)
    study.edit({("title",): "Mine"})
    path.write_text("# theirs")
    assert refusal(study.save).code == "would_overwrite"
    assert (path.read_text(), list(tmp_path.iterdir())) == ("# theirs", [path])


def test_a_failed_save_leaves_the_file_whole(write, tmp_path, monkeypatch):
    study = StudyText(write(TEXT, "study.toml"))
    study.edit({("title",): "Mine"})

    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    assert refusal(study.save).code == "cannot_write"
    assert (study.path.read_text(), list(tmp_path.iterdir())) == (TEXT, [study.path])


def test_a_new_key_of_a_schema_is_a_field_that_checks_its_unit():
    class Lid(Section):
        gap: Length | None = None

    class Study(Section):
        lid: Lid | None = None

    (field,) = fields_of(Study, {})
    assert (field.key, field.read(" 3 mm", Path()), field.read("", Path())) == (("lid", "gap"), "3 mm", None)
    assert "kg" in refusal(field.read, "3 kg", Path()).message
    assert refusal(field.read, "3", Path())


@pytest.mark.parametrize("study", ["double-pipe", "lab-reactor", "vimmer-1973", "danilova-1967"])
def test_every_stated_value_comes_back_from_its_field(root, study):
    from heatfit.workbench.edits import value_at

    from heatfit.studies import load_kind

    folder = root / "raw_data" / study
    data = tomllib.loads((folder / "study.toml").read_text("utf-8"))
    stated = [each for each in fields_of(load_kind(data["kind"]).spec, data) if each.info and value_at(data, each.key)]
    assert len(stated) > 10
    for field in stated:
        assert field.read(as_typed(value_at(data, field.key)), folder) == value_at(data, field.key)


def test_the_form_names_no_file_outside_the_folder(pipe, session_at):
    field = next(each for each in session_at(pipe).fields() if each.key[-1] == "properties")
    assert field.read("oil.csv", pipe) == "oil.csv"
    for typed in ("../oil.csv", '{ path = "../oil.csv" }'):
        assert "only this folder" in refusal(field.read, typed, pipe).message


def test_a_column_takes_another_role_and_the_channel_keeps_its_unit(write):
    columns = heatfit.read_log(write("t (s),A,B,C\n0,1,2,3\n1,2,3,4\n2,3,4,5\n")).channels
    batch, jacket = roles = [("channels", "batch"), ("channels", "jacket")]
    text = changed(TEXT, with_role(columns[0], jacket, columns, roles, tomllib.loads(TEXT)))
    assert tomllib.loads(text)["channels"] == {"jacket": {"columns": ["B", "A"], "unit": "degF"}}
    text = changed(text, with_role(columns[1], batch, columns, roles, tomllib.loads(text)))
    assert tomllib.loads(text)["channels"] == {"jacket": {"columns": ["A"], "unit": "degF"}, "batch": "B"}


def test_an_edit_reads_no_log_again_and_gives_the_numbers_of_the_saved_file(pipe, session_at, monkeypatch):
    session = session_at(pipe)
    with monkeypatch.context() as patched:
        patched.setattr(folders, "read_named", None)
        session.exclude({"run": "A.2"}, "A bubble")
        session.edit_run("B", {("window",): ["0 s", "1500 s"]})
        session.wait()
    assert session.failure is None
    assert "A.2" not in session.outcome.windows()
    session.study.save()
    again = dict(heatfit.reduce_study(pipe).data)
    assert json_text(session.outcome.data | {"inputs": []}) == json_text(again | {"inputs": []})


def test_a_log_that_has_changed_is_read_again(pipe, session_at):
    session = session_at(pipe)
    log = pipe / session.listing.runs["A"].spec.logs[0].path
    lines = log.read_text("utf-8").splitlines(keepends=True)
    log.write_text("".join(lines[: len(lines) // 2]), "utf-8")
    session.load()
    session.wait()
    assert "A.6" not in session.outcome.windows()


def test_a_broken_study_file_still_shows_the_logs(pipe, session_at):
    (pipe / "study.toml").write_text("kind = exchanger")
    session = session_at(pipe)
    assert (session.outcome.error.code, list(session.listing.runs)) == ("bad_toml", ["A", "B", "C"])
    assert refusal(session.edit, {("title",): "x"}).code == "bad_toml"


def test_zooming_keeps_a_spike_and_then_gives_every_reading():
    time, values = np.arange(1e6), np.zeros(1_000_000)
    values[654_321] = 9.0
    curve = PlottedColumn(None, time, values)
    shown = curve.within(0, 1e6)[1]
    assert (len(shown) < 2100, shown.max()) == (True, 9.0)
    assert curve.within(654_000, 654_500)[0].tolist() == list(range(653_999, 654_501))

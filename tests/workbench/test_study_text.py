"""The study's text: edited with its comments kept, undone, kept while unsaved, and saved whole."""

import tomllib

import pytest

from heatfit.workbench.study.edits import changed
from heatfit.workbench.study.study_text import StudyText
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
    study.replace(changed(study.text, {("title",): "Mine"}))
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
    study.replace(changed(study.text, {("title",): "Mine"}))
    path.write_text("# theirs")
    assert refusal(study.save).code == "would_overwrite"
    assert (path.read_text(), list(tmp_path.glob("*.tmp"))) == ("# theirs", [])


def test_a_failed_save_leaves_the_file_whole(write, tmp_path, monkeypatch):
    study = StudyText(write(TEXT, "study.toml"))
    study.replace(changed(study.text, {("title",): "Mine"}))

    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    assert refusal(study.save).code == "cannot_write"
    assert (study.path.read_text(), list(tmp_path.glob("*.tmp"))) == (TEXT, [])


def test_unsaved_edits_come_back_but_not_over_a_file_that_has_changed_since(write):
    path = write(TEXT, "study.toml")
    StudyText(path).replace(TEXT + "# mine\n")
    again = StudyText(path)
    assert (again.text, again.was_restored, again.was_changed_outside) == (TEXT + "# mine\n", True, False)
    path.write_text("# theirs")
    later = StudyText(path)
    assert (later.text, refusal(later.save).code) == (TEXT + "# mine\n", "would_overwrite")
    later.load()
    assert (StudyText(path).text, list(path.parent.iterdir())) == ("# theirs", [path])
